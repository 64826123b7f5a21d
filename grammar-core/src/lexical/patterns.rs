//! The automaton of each pattern, in each mode.

use grammar_runtime::tables::alphabet::InputKind;
use grammar_runtime::tables::scanner::{PatternId, PatternInfo};
use regex_syntax::hir::{Class, HirKind};

use super::automaton::{Candidate, Lexicon};
use super::context::Context;
use super::grammar::{LexicalGrammar, Pattern};
use super::letters::Letters;
use super::tokens::{Token, Tokens};
use crate::automata::guarded::{Guarded, State, without};
use crate::grammar::condition::Condition;
use crate::grammar::draft::{Draft, Terminal};
use crate::grammar::values::ValueSet;

/// What `\w` matches.
pub(crate) fn word_characters(kind: InputKind) -> Terminal {
    let pattern = if kind == InputKind::Text {
        r"\w"
    } else {
        "[[:word:]]"
    };
    let ranges = match regex_syntax::parse(pattern).map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => class
            .iter()
            .map(|range| [u32::from(range.start()), u32::from(range.end())])
            .collect(),
        _ => ValueSet::default(),
    };
    Terminal::Values(ranges)
}

/// A line feed, a carriage return, and the white space that indents a line.
fn line_characters() -> [Terminal; 3] {
    let of =
        |bytes: &[u8]| Terminal::Values(bytes.iter().map(|&byte| [u32::from(byte); 2]).collect());
    [of(b"\n"), of(b"\r"), of(b" \t\x0C")]
}

/// The classes of characters that the rules of `draft` and the patterns tell apart.
pub(crate) fn letters(lexical: &LexicalGrammar, draft: &Draft) -> Letters {
    let mut all = Draft::new(draft.kind);
    for terminal in draft.terminals.iter() {
        if !matches!(terminal, Terminal::Lexeme(_)) {
            all.terminal(terminal);
        }
    }
    for pattern in lexical.patterns.iter() {
        let terminals = match pattern {
            Pattern::Literal { symbols, .. } => symbols.clone(),
            Pattern::Class(class) => vec![class.clone()],
            Pattern::LineBreak => line_characters().to_vec(),
            _ => Vec::new(),
        };
        for terminal in &terminals {
            all.terminal(terminal);
        }
    }
    let has_boundary = |own: &Pattern| {
        matches!(
            own,
            Pattern::Literal {
                has_boundary: true,
                ..
            }
        )
    };
    if lexical.patterns.iter().any(has_boundary) {
        all.terminal(&word_characters(draft.kind));
    }
    let unused = all.nonterminal("", true);
    Letters::classes(all.finish(unused).terminals)
}

/// Gives each token that is not regular its trigger.
pub(crate) fn add_triggers(lexical: &mut LexicalGrammar, tokens: &Tokens) {
    for id in lexical.pattern_ids() {
        if token_of(lexical, tokens, id).is_some_and(|token| token.irregular.is_some()) {
            lexical.add_pattern(&Pattern::Trigger(id));
        }
    }
}

fn token_of<'a>(lexical: &LexicalGrammar, tokens: &'a Tokens, id: PatternId) -> Option<&'a Token> {
    match lexical.pattern(id) {
        Pattern::Token { rule, .. } => tokens.by_rule.get(rule),
        _ => None,
    }
}

fn info_of(lexical: &LexicalGrammar, tokens: &Tokens, id: PatternId) -> PatternInfo {
    let pattern = lexical.pattern(id);
    let irregular = token_of(lexical, tokens, id).and_then(|token| token.irregular.as_ref());
    let only_nests = irregular.is_some_and(|own| !own.takes_longest);
    PatternInfo {
        group: pattern
            .group()
            .filter(|_| !only_nests)
            .map(|group| group.0 as u32),
        is_exempt: matches!(
            pattern,
            Pattern::Literal {
                is_exempt: true,
                ..
            }
        ),
        is_optional_skip: only_nests && lexical.named_skips.contains(&id),
        entry: irregular.map(|own| own.entry as u32),
        takes_longest: !only_nests,
        triggers: match *pattern {
            Pattern::Trigger(token) => Some(token),
            _ => None,
        },
    }
}

/// The lexer's automaton, with the given patterns in each mode. `None` if it is too large.
pub(crate) fn lexicon(
    lexical: &LexicalGrammar,
    tokens: &Tokens,
    by_mode: &[Vec<PatternId>],
    kind: InputKind,
    context: &mut Context,
) -> Option<Lexicon> {
    let word = context.letters.of(&word_characters(kind));
    let before_word = context.starts_with(Guarded::chain(vec![word.clone()], Condition::TRUE));
    let boundary = context.logic.not(before_word);
    let machine_of = |id: PatternId, letters: &Letters| match lexical.pattern(id) {
        Pattern::Class(class) => Some(Guarded::chain(vec![letters.of(class)], Condition::TRUE)),
        Pattern::Literal {
            symbols,
            has_boundary,
            ..
        } => {
            let sets: Vec<ValueSet> = symbols.iter().map(|symbol| letters.of(symbol)).collect();
            let ends_word = *has_boundary && sets.last()?.without(&word).is_empty();
            let after = if ends_word { boundary } else { Condition::TRUE };
            Some(Guarded::chain(sets, after))
        }
        Pattern::Token { rule, .. } => Some(tokens.by_rule[rule].machine.clone()),
        &Pattern::Trigger(token) => {
            let irregular = token_of(lexical, tokens, token)?.irregular.as_ref();
            Some(irregular?.trigger.clone())
        }
        _ => None,
    };
    let mut lexicon = Lexicon::new(context.letters.count());
    lexicon.patterns = lexical
        .pattern_ids()
        .map(|id| info_of(lexical, tokens, id))
        .collect();
    lexicon.line_break = lexical.find_pattern(&Pattern::LineBreak);
    for (mode, patterns) in lexical.modes.iter().zip(by_mode) {
        let candidate = |&pattern: &PatternId| {
            let machine = machine_of(pattern, &context.letters)?;
            Some(Candidate { pattern, machine })
        };
        let mut candidates: Vec<Candidate> = patterns.iter().filter_map(candidate).collect();
        if let Some(pattern) = lexicon.line_break {
            let is_class =
                |own: &&Candidate| matches!(lexical.pattern(own.pattern), Pattern::Class(_));
            let rivals = candidates
                .iter()
                .filter(|own| !is_class(own))
                .map(|own| &own.machine);
            let machine = line_break(rivals, context)?;
            candidates.push(Candidate { pattern, machine });
        }
        let skips = if mode.is_spelt { &[][..] } else { &mode.skips };
        let sure_starts = skips
            .iter()
            .filter(|skip| !lexicon.patterns[skip.0 as usize].is_optional_skip)
            .filter_map(|&skip| token_of(lexical, tokens, skip)?.sure_start.clone())
            .collect();
        lexicon.add_mode(candidates, skips.to_vec(), sure_starts, &mut context.logic)?;
    }
    Some(lexicon)
}

/// A line break and all the white space after it, where none of the `rivals` matches.
fn line_break<'a>(
    rivals: impl Iterator<Item = &'a Guarded>,
    context: &mut Context,
) -> Option<Guarded> {
    let [feed, carriage_return, white] = line_characters().map(|own| context.letters.of(&own));
    let mut is_free = Condition::TRUE;
    for rival in rivals {
        let is_break = |letters: &ValueSet| {
            !letters.within(&feed).is_empty() || !letters.within(&carriage_return).is_empty()
        };
        let first = &rival.states[0];
        if !first.tests.is_empty() || first.edges.iter().any(|(letters, _)| is_break(letters)) {
            let matches = context.starts_with(rival.clone());
            is_free = context.logic.unless(is_free, matches);
        }
    }
    let state = |edges: Vec<(ValueSet, usize)>, is_final: bool| State {
        edges,
        tests: Vec::new(),
        is_final,
    };
    let start = State {
        tests: vec![(is_free, 1)],
        ..State::default()
    };
    let states = vec![
        start,
        state(vec![(carriage_return, 2), (feed.clone(), 3)], false),
        state(vec![(feed, 3), (white.clone(), 3)], true),
        state(vec![(white, 3)], true),
    ];
    without(
        Guarded { states },
        None,
        true,
        context.letters.count(),
        &mut context.logic,
    )
}
