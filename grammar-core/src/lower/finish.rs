//! Turning the draft into grammars, and the lexical grammar into tables.

use std::sync::Arc;

use grammar_runtime::hashing::{Map, Set};
use grammar_runtime::report::quoting::Text;
use grammar_runtime::tables::alphabet::{InputKind, Vocabulary};
use grammar_runtime::tables::conditions::ConditionId;
use grammar_runtime::tables::packed::Shared;

use super::{Lowered, Lowering};
use crate::automata::conditions::{Condition, Logic};
use crate::grammar::draft::{Draft, Terminal};
use crate::grammar::{Grammar, Nonterminal, OpenEnded, Symbol, Terminals, Unthreaded};
use crate::lexical::context::Context;
use crate::lexical::grammar::{LexicalGrammar, Pattern};
use crate::lexical::network::Network;
use crate::lexical::tables;
use crate::resolve::tree::{IndentationToken, RuleId, TermKind};

/// Where the grammars in one draft start.
pub(super) struct Starts {
    /// The rules as written.
    pub(super) written: Symbol,
    /// The same with their conditions compiled away, if they have any.
    pub(super) threaded: Option<Symbol>,
    /// As in [`OpenEnded`].
    pub(super) endings: Vec<(ConditionId, Symbol)>,
}

/// The parts of [`Lowered`] that the last pass makes.
pub(super) struct Finished {
    grammar: Grammar,
    inner: Vec<Grammar>,
    pattern_rules: Vec<Option<Symbol>>,
}

impl Lowering<'_> {
    /// The grammar of a draft that has no token and no look-ahead.
    pub(super) fn plain_grammar(&mut self, start: Symbol) -> Finished {
        let draft = std::mem::replace(&mut self.draft, Draft::new(self.resolved.kind));
        Finished {
            grammar: draft.finish(start),
            inner: Vec::new(),
            pattern_rules: Vec::new(),
        }
    }

    /// `None` if there are errors.
    pub(super) fn lowered(&mut self, finished: Finished) -> Option<Lowered> {
        let Finished {
            grammar,
            inner,
            pattern_rules,
        } = finished;
        let requested: Set<Symbol> = self.symbols.values().iter().copied().collect();
        // Under `#[gaps]`, copies of a rule may have taken its place everywhere.
        let in_use = grammar.written().in_use();
        let is_defined = |rule: usize| {
            requested.contains(&Symbol::nonterminal(rule))
                && (self.calls.is_empty() || in_use[rule])
                && (self.resolved.rules[rule].is_reached || grammar.unthreaded.is_none())
        };
        let symbols = |rules: &Vec<RuleId>| {
            rules
                .iter()
                .map(|rule| Symbol::nonterminal(rule.0))
                .collect()
        };
        if !self.errors.is_empty() {
            return None;
        }
        Some(Lowered {
            is_defined: (0..self.resolved.rules.len()).map(is_defined).collect(),
            plan: std::mem::take(&mut self.plan),
            inner,
            captures: self.resolved.captures.iter().map(symbols).collect(),
            derived_patterns: std::mem::take(&mut self.derived_patterns),
            pattern_rules,
            origins: self
                .owners
                .iter()
                .map(|&owner| self.resolved[owner].origin)
                .collect(),
            grammar,
        })
    }

    /// Trees take a test for a nonterminal that derives the empty string.
    pub(super) fn name_tests(&mut self, logic: &mut Logic) {
        let mut named: Map<Symbol, Symbol> = Map::default();
        self.draft.replace_terminals(&mut |draft, symbol| {
            let Terminal::Test(condition) = draft.terminals[symbol.index()] else {
                return vec![symbol];
            };
            vec![*named.entry(symbol).or_insert_with(|| {
                let test = draft.add_nonterminal(Nonterminal {
                    test: Some(logic.number(Condition(condition))),
                    ..Nonterminal::new("look_ahead", true)
                });
                draft.rule(test, []);
                test
            })]
        });
    }

    /// `None` if the tables are too large.
    pub(super) fn grammars(
        &mut self,
        starts: Starts,
        network: &Network,
        context: &mut Context,
    ) -> Option<Finished> {
        let Starts {
            written,
            threaded,
            endings,
        } = starts;
        let whole = self.draft.clone().finish(written);
        let part = |start: Symbol| whole.starting_at(start).without_inaccessible_symbols();
        let (mut written, threaded) = (part(written), threaded.map(part));
        let alphabet = context.letters.alphabet(&whole.terminals);
        let conditions = if self.is_scanned {
            let [in_rules, in_messages] = self.pattern_names(&context.lexical, &whole);
            let readers: Vec<&Grammar> = [&written].into_iter().chain(&threaded).collect();
            let scanner = Shared::new(tables::pack(
                context,
                network,
                &readers,
                alphabet,
                &in_messages,
            )?);
            let names = context
                .lexical
                .lexemes
                .iter()
                .map(|lexeme| &*in_rules[lexeme.pattern.0 as usize])
                .collect();
            let vocabulary = Shared::new(Vocabulary {
                names,
                exact: context.lexical.lexemes.len(),
            });
            written.terminals = Arc::new(Terminals {
                kind: InputKind::Tokens,
                vocabulary,
                sets: whole.terminals.sets.clone(),
                scanner: Some(scanner.clone()),
            });
            scanner.conditions.clone()
        } else {
            Shared::new(context.logic.table(alphabet))
        };
        let open = (!endings.is_empty()).then(|| OpenEnded {
            rules: whole.clone(),
            endings,
        });
        let with_tests = |mut plain: Grammar, written: Grammar| {
            plain.terminals = written.terminals.clone();
            plain.unthreaded = Some(Arc::new(Unthreaded {
                written,
                conditions: conditions.clone(),
                open: open.clone(),
            }));
            plain
        };
        let inner = self
            .inner
            .iter()
            .map(|&start| with_tests(part(start), part(start)))
            .collect::<Vec<_>>();
        let grammar = match threaded {
            Some(threaded) => with_tests(threaded.trimmed().unwrap_or(threaded), written),
            None if self.is_scanned => written,
            // Only rules that the start does not reach look ahead.
            None => whole.clone(),
        };
        let rule_of = |pattern: &Pattern| match pattern {
            Pattern::Token { rule, .. } | Pattern::Variant { rule, .. } => {
                Some(Symbol::nonterminal(rule.0))
            }
            _ => None,
        };
        let pattern_rules = context.lexical.patterns.iter().map(rule_of).collect();
        Some(Finished {
            grammar,
            inner,
            pattern_rules,
        })
    }

    /// By pattern: how `RULES` shows it, and how messages do.
    fn pattern_names(&self, lexical: &LexicalGrammar, whole: &Grammar) -> [Vec<String>; 2] {
        let names = |pattern: &Pattern| match pattern {
            Pattern::Literal { text, .. } => (Text(text).to_string(), quoted(text)),
            Pattern::Token { rule, .. } | Pattern::Variant { rule, .. }
                if let TermKind::Lexed {
                    literal: Some(text),
                } = &self.resolved[*rule].body.peeled().0.kind =>
            {
                (Text(text).to_string(), quoted(text))
            }
            Pattern::Token { rule, .. } | Pattern::Variant { rule, .. } => {
                let rule = &self.resolved[*rule];
                (
                    format!("<{}>", rule.name),
                    rule.head.label.clone().unwrap_or(rule.name.clone()),
                )
            }
            Pattern::Class(Terminal::Values(values)) => {
                let class = whole.terminals.name_of(values);
                let inside = class
                    .strip_prefix('b')
                    .unwrap_or(&class)
                    .strip_prefix('"')
                    .and_then(|rest| rest.strip_suffix('"'));
                (class.clone(), format!("`{}`", inside.unwrap_or(&class)))
            }
            Pattern::Indentation(token) => {
                let (in_rules, in_messages) = match token {
                    IndentationToken::Newline => ("<NEWLINE>", "the end of the line"),
                    IndentationToken::Indent => ("<INDENT>", "an indented block"),
                    IndentationToken::Dedent => ("<DEDENT>", "the end of the block"),
                };
                (in_rules.into(), in_messages.into())
            }
            Pattern::LineBreak => ("<line break>".into(), "a line break".into()),
            Pattern::Class(_) | Pattern::Trigger(_) | Pattern::Unknown => Default::default(),
        };
        let (in_rules, in_messages) = lexical.patterns.iter().map(names).unzip();
        [in_rules, in_messages]
    }
}

/// A literal in back quotes, with its control characters escaped. A backslash stands as it is,
/// unless it would then look like one of those escapes.
fn quoted(text: &str) -> String {
    let mut quoted = String::from("`");
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let is_like_escape = |next: &char| "nrt0u\\".contains(*next) || next.is_control();
        match character {
            '"' | '\'' => quoted.push(character),
            '\\' if !characters.peek().is_some_and(is_like_escape) => quoted.push(character),
            _ => quoted.extend(character.escape_debug()),
        }
    }
    quoted + "`"
}
