//! Turning the draft into grammars, and the lexical grammar into tables.

use std::sync::Arc;

use grammar_runtime::tables::alphabet::{InputKind, Vocabulary};
use grammar_runtime::tables::packed::Shared;
use grammar_support::quoting::Text;

use super::look_ahead::Starts;
use crate::grammar::draft::{Draft, Terminal};
use crate::grammar::{Grammar, OpenEnded, Symbol, Terminals, WithTests};
use crate::lexical::context::Context;
use crate::lexical::grammar::{LexicalGrammar, Pattern};
use crate::lexical::network::Network;
use crate::lexical::tables;
use crate::resolve::tree::{IndentationToken, Resolved, TermKind};

/// The grammars that one draft holds, with their tables.
pub(super) struct Finished {
    pub(super) grammar: Grammar,
    /// The rules inside each token whose parts have values.
    pub(super) inner: Vec<Grammar>,
    /// By pattern of the lexer: the rule of a token or a skip.
    pub(super) pattern_rules: Vec<Option<Symbol>>,
}

/// The grammar of a draft that has no token and no look-ahead.
pub(super) fn plain(draft: Draft, start: Symbol) -> Finished {
    Finished {
        grammar: draft.finish(start),
        inner: Vec::new(),
        pattern_rules: Vec::new(),
    }
}

/// Packs the conditions, and the lexer if there is a `network`. `None` if the tables are too large.
pub(super) fn with_tables(
    resolved: &Resolved,
    draft: Draft,
    starts: Starts,
    inner: &[Symbol],
    network: Option<&Network>,
    context: &mut Context,
) -> Option<Finished> {
    let Starts {
        written,
        without_tests,
        endings,
    } = starts;
    let whole = draft.finish(written);
    let part = |start: Symbol| whole.starting_at(start).without_inaccessible_symbols();
    let (mut written, without_tests) = (part(written), without_tests.map(part));
    let alphabet = context.letters.alphabet(&whole.terminals);
    let conditions = if let Some(network) = network {
        let [in_rules, in_messages] = pattern_names(resolved, &context.lexical, &whole);
        let readers: Vec<&Grammar> = [&written].into_iter().chain(&without_tests).collect();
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
        plain.with_tests = Some(Arc::new(WithTests {
            written,
            conditions: conditions.clone(),
            open: open.clone(),
        }));
        plain
    };
    let inner = inner
        .iter()
        .map(|&start| with_tests(part(start), part(start)))
        .collect::<Vec<_>>();
    let grammar = match without_tests {
        Some(without_tests) => {
            with_tests(without_tests.trimmed().unwrap_or(without_tests), written)
        }
        None if network.is_some() => written,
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
fn pattern_names(
    resolved: &Resolved,
    lexical: &LexicalGrammar,
    whole: &Grammar,
) -> [Vec<String>; 2] {
    let names = |pattern: &Pattern| match pattern {
        Pattern::Literal { text, .. } => (Text(text).to_string(), quoted(text)),
        Pattern::Token { rule, .. } | Pattern::Variant { rule, .. }
            if let TermKind::Lexed {
                literal: Some(text),
            } = &resolved[*rule].body.peeled().0.kind =>
        {
            (Text(text).to_string(), quoted(text))
        }
        Pattern::Token { rule, .. } | Pattern::Variant { rule, .. } => {
            let rule = &resolved[*rule];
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

#[cfg(test)]
mod tests {
    use super::quoted;

    #[test]
    fn a_backslash_is_doubled_only_where_it_would_look_like_an_escape() {
        assert_eq!(quoted("\"a\n"), r#"`"a\n`"#);
        assert_eq!(quoted(r"\("), r"`\(`");
        assert_eq!(quoted(r"\n"), r"`\\n`");
    }
}
