//! Running the passes that fill in placeholders, and turning the draft into grammars.

use std::sync::Arc;

use grammar_runtime::hashing::Map;
use grammar_runtime::quoting::Text;
use grammar_runtime::tables::alphabet::{InputKind, Vocabulary};
use grammar_runtime::tables::conditions::ConditionId;
use grammar_runtime::tables::packed::Shared;

use super::context::Context;
use super::layout::Wanted;
use super::letters::Letters;
use super::regular::Deferred;
use super::thread::Threader;
use super::tokens::word_characters;
use super::{Lowered, Lowering, Mode, scanner_tables};
use crate::automata::conditions::{Condition, Logic};
use crate::automata::lexicon::Lexicon;
use crate::grammar::draft::{Draft, Terminal};
use crate::grammar::{Grammar, Nonterminal, OpenEnded, Symbol, Terminals, Unthreaded};
use crate::resolve::tree::RuleId;
use crate::syntax::Mistake;

/// Steps of copying rules for look-ahead.
const MOST_STEPS: usize = 1_000_000;

impl Lowering<'_> {
    pub(super) fn refuse_size(&mut self, limit: &'static str) {
        self.current = self.resolved.start;
        self.refuse(self.rule().at, Mistake::TooLarge { limit });
    }

    /// `None` if there are errors.
    pub(super) fn fill_in_and_finish(&mut self) -> Option<Lowered> {
        let start = Symbol::nonterminal(self.resolved.start.0);
        let waiting = self.fill_in_plain_differences();
        let (grammar, inner) = if self.is_scanned || !waiting.is_empty() {
            self.in_context(start, &waiting)?
        } else {
            self.put_items_in_order();
            (
                std::mem::replace(&mut self.draft, Draft::new(self.resolved.kind)).finish(start),
                Vec::new(),
            )
        };
        let is_defined = |rule: usize| {
            self.symbols.contains_key(&(RuleId(rule), Mode::Written))
                && (self.resolved.rules[rule].is_reached || grammar.unthreaded.is_none())
        };
        self.errors.is_empty().then(|| Lowered {
            is_defined: (0..self.resolved.rules.len())
                .map(is_defined)
                .collect::<Vec<_>>(),
            plan: std::mem::take(&mut self.plan),
            inner,
            captures: self
                .resolved
                .captures
                .iter()
                .map(|rules| {
                    rules
                        .iter()
                        .map(|rule| Symbol::nonterminal(rule.0))
                        .collect::<Vec<_>>()
                })
                .collect::<Vec<_>>(),
            derived_patterns: std::mem::take(&mut self.derived_patterns),
            origins: self
                .owners
                .iter()
                .map(|&owner| self.resolved[owner].origin)
                .collect::<Vec<_>>(),
            grammar: grammar.clone(),
        })
    }

    fn letters(&mut self, waiting: &[Deferred]) -> Option<Letters> {
        if self.draft.kind == InputKind::Tokens {
            let letters = Letters::combinations(
                waiting
                    .iter()
                    .flat_map(|found| self.draft.terminals_from(found.symbol)),
            );
            self.current = waiting[0].rule;
            return letters
                .map_err(|mistake| self.refuse(waiting[0].at, mistake))
                .ok();
        }
        let mut all = Draft::new(self.draft.kind);
        let in_patterns = self
            .lexemes
            .patterns
            .iter()
            .flat_map(|wanted| match wanted {
                Wanted::Literal { symbols, .. } => &symbols[..],
                Wanted::Class(class) => std::slice::from_ref(class),
                Wanted::Token { .. } => &[],
            });
        let has_skips = self
            .resolved
            .layouts
            .iter()
            .any(|layout| !layout.skips.is_empty());
        let word = has_skips.then(|| word_characters(self.draft.kind));
        for terminal in self.draft.terminals.iter().chain(in_patterns).chain(&word) {
            if !matches!(terminal, Terminal::Lexeme(_)) {
                all.terminal(terminal);
            }
        }
        let unused = all.nonterminal("", true);
        Some(Letters::classes(all.finish(unused).terminals))
    }

    /// The grammar and those inside its tokens, where there are tokens or look-aheads.
    fn in_context(
        &mut self,
        mut start: Symbol,
        waiting: &[Deferred],
    ) -> Option<(Grammar, Vec<Grammar>)> {
        let mut context = Context::new(Logic::new(), self.letters(waiting)?, Lexicon::default());
        for &found in waiting.iter().filter(|found| !found.is_over_scanner) {
            self.fill_in(found, &mut context, &[]);
        }
        if self.is_scanned && self.errors.is_empty() {
            let irregular = self.build_lexicon(&mut context);
            for &found in waiting
                .iter()
                .filter(|found| found.is_over_scanner && !context.lexicon.rows.is_empty())
                .collect::<Vec<_>>()
            {
                self.fill_in(found, &mut context, &irregular);
            }
            start = self.spell_out_gaps(
                start,
                &Vec::from_iter(irregular.iter().map(|skip| skip.0)),
                &mut context,
            );
        }
        if !self.errors.is_empty() {
            return None;
        }
        let (mut threaded, mut endings) = (None, Vec::new());
        if self
            .draft
            .terminals_from(start)
            .any(|terminal| matches!(terminal, Terminal::Test(_)))
        {
            let mut threader = Threader::new(&mut self.draft, &mut context, MOST_STEPS);
            let Ok(whole) = threader.closed(start, Condition::TRUE) else {
                self.refuse_size("compiling its look-ahead away takes more than 1,000,000 steps");
                return None;
            };
            let copies = threader.copies(start, Condition::TRUE).unwrap_or_default();
            threader.finish();
            threaded = Some(whole);
            if !self.is_scanned {
                endings.extend(
                    copies
                        .into_iter()
                        .map(|(after, copy)| (context.logic.number(after), copy)),
                );
            }
        }
        self.derived_patterns.extend(context.letters.take_derived());
        self.put_items_in_order();
        self.name_tests(&mut context.logic);
        let grammars = self.grammars(start, threaded, endings, &mut context);
        if context.logic.is_overflowed {
            self.refuse_size(
                "its look-aheads and tokens need an automaton of more than 28,672 states",
            );
        }
        grammars
    }

    /// Trees take a test for a nonterminal that derives the empty string.
    fn name_tests(&mut self, logic: &mut Logic) {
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

    fn grammars(
        &mut self,
        start: Symbol,
        threaded: Option<Symbol>,
        endings: Vec<(ConditionId, Symbol)>,
        context: &mut Context,
    ) -> Option<(Grammar, Vec<Grammar>)> {
        let whole = self.draft.clone().finish(start);
        let part = |start: Symbol| whole.starting_at(start).without_inaccessible_symbols();
        let mut written = part(start);
        let alphabet = context.letters.alphabet(&whole.terminals);
        let conditions = if self.is_scanned {
            let [in_rules, in_messages] = self.pattern_names(&whole);
            let scanner = Shared::new(scanner_tables::build(
                context,
                alphabet,
                &written,
                &in_messages,
            )?);
            let names = context
                .lexicon
                .lexemes
                .iter()
                .map(|lexeme| &*in_rules[lexeme.pattern as usize])
                .collect();
            let vocabulary = Shared::new(Vocabulary {
                names,
                exact: context.lexicon.lexemes.len(),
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
        let grammar = match threaded.map(part) {
            Some(threaded) => with_tests(threaded.trimmed().unwrap_or(threaded), written),
            None if self.is_scanned => written,
            // Only rules that the start does not reach look ahead.
            None => whole.clone(),
        };
        Some((grammar, inner))
    }

    /// By pattern: how `RULES` shows it, and how messages do.
    fn pattern_names(&self, whole: &Grammar) -> [Vec<String>; 2] {
        let names = |wanted: &Wanted| match wanted {
            Wanted::Literal { text, .. } => (
                Text(text).to_string(),
                format!("`{}`", text.escape_debug())
                    .replace("\\\"", "\"")
                    .replace("\\'", "'")
                    .replace("\\\\", "\\"),
            ),
            Wanted::Token { rule, .. } => {
                let rule = &self.resolved[*rule];
                (
                    format!("<{}>", rule.name),
                    rule.head.label.clone().unwrap_or(rule.name.clone()),
                )
            }
            Wanted::Class(Terminal::Values(values)) => {
                let class = whole.terminals.name_of(values);
                let inside = class
                    .strip_prefix('b')
                    .unwrap_or(&class)
                    .strip_prefix('"')
                    .and_then(|rest| rest.strip_suffix('"'));
                (class.clone(), format!("`{}`", inside.unwrap_or(&class)))
            }
            Wanted::Class(_) => Default::default(),
        };
        let (in_rules, in_messages) = self.lexemes.patterns.iter().map(names).unzip();
        [in_rules, in_messages]
    }
}
