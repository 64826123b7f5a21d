//! What spelling needs to know of a lexer, read from its tables.
//!
//! Tables are the one form of a lexer that every grammar has: the `RULES` of a macro hold nothing
//! else, and a user may ask questions of those. Nothing that is read here is ever packed again.

use grammar_runtime::tables::conditions::ConditionId;
use grammar_runtime::tables::scanner::network::{Action, Network};
use grammar_runtime::tables::scanner::{LexemeId, ModeId, PatternId, Scanner};

use super::markers::Marker;
use crate::grammar::Symbol;
use crate::grammar::condition::Condition;
use crate::grammar::draft::{Draft, Terminal};
use crate::grammar::values::ValueSet;
use crate::lexical::automaton::Lexicon;
use crate::lexical::context::{Context, test};
use crate::lexical::grammar::Lexeme;

/// How to spell what no plain rules can say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// As all that it could be, so that no sentence is lost.
    Widely,
    /// As [`Marker`]s, so that most texts of the rules can be made sentences. A gap is one
    /// character.
    WithMarkers,
}

/// Gives `context` the lexemes and the automaton of `scanner`, and rules in `draft` for the
/// patterns that the automaton does not match by itself. `conditions` are by their number.
pub(crate) fn restore(
    scanner: &Scanner,
    conditions: &[Condition],
    style: Style,
    context: &mut Context,
    draft: &mut Draft,
) {
    let condition = |id: ConditionId| conditions[usize::from(id.0)];
    let lexeme = |index: u32| {
        let own = scanner.lexeme(LexemeId(index));
        Lexeme {
            guard: condition(own.guard),
            is_in_gap: own.is_in_gap,
            ..Lexeme::new(own.pattern, own.mode)
        }
    };
    context.lexical.lexemes = (0..scanner.lexeme_count()).map(lexeme).collect();
    context.lexicon = lexicon(scanner, &condition);
    if let Some(network) = &scanner.network {
        let states = network_rules(network, &condition, style, context, draft);
        for (pattern, info) in (0..).zip(&context.lexicon.patterns) {
            let entry = info.entry.map(|entry| states[entry as usize]);
            context
                .patterns
                .extend(entry.map(|entry| (PatternId(pattern), entry)));
        }
    }
    if let Some(indentation) = &scanner.indentation {
        let patterns = [indentation.newline, indentation.indent, indentation.dedent];
        let symbols = patterns.map(|_| draft.nonterminal("token", true));
        context.patterns.extend(patterns.into_iter().zip(symbols));
        if style == Style::WithMarkers {
            for (symbol, marker) in
                symbols
                    .into_iter()
                    .zip([Marker::Newline, Marker::Indent, Marker::Dedent])
            {
                let marker = marker.terminal(draft);
                draft.rule(symbol, [marker]);
            }
        } else {
            let machine = context
                .lexicon
                .machine_of(indentation.line_break, ModeId::FIRST);
            let line_break = draft.nonterminal("line_break", true);
            context.add_rules(draft, line_break, &machine);
            // Blank lines may follow a `NEWLINE`, and the last one needs no line break.
            draft.rule(symbols[0], [symbols[0], line_break]);
            for symbol in symbols {
                draft.rule(symbol, []);
            }
        }
    }
    if style == Style::WithMarkers {
        for mode in scanner.modes() {
            let gap = plain_gap(scanner, mode, draft);
            context.gaps.extend(gap.map(|gap| (mode, gap)));
        }
    }
}

/// A symbol for one space or one line feed, as far as those are skips of `mode`.
fn plain_gap(scanner: &Scanner, mode: ModeId, draft: &mut Draft) -> Option<Symbol> {
    let line_break = scanner.indentation.as_ref().map(|own| own.line_break);
    let is_skip = |&value: &u32| {
        let class = scanner.conditions.alphabet.class_of(value);
        let mut marks = scanner.marks_at(scanner.step(scanner.start(mode), class));
        marks.any(|(pattern, _)| scanner.is_skip(pattern, mode) && Some(pattern) != line_break)
    };
    let values = [u32::from(b' '), u32::from(b'\n')]
        .into_iter()
        .filter(is_skip);
    let values: ValueSet = values.map(|value| [value; 2]).collect();
    (!values.is_empty()).then(|| draft.terminal(&Terminal::Values(values)))
}

fn lexicon(scanner: &Scanner, condition: &dyn Fn(ConditionId) -> Condition) -> Lexicon {
    let letters = 0..scanner.conditions.alphabet.class_count;
    let row = |state| {
        letters
            .clone()
            .map(|letter| scanner.step(state, letter))
            .collect()
    };
    let marks = |state| {
        scanner
            .marks_at(state)
            .map(|(id, own)| (id, condition(own)))
            .collect()
    };
    let states = || 0..scanner.marks.len() as u32;
    let patterns = (0..scanner.names.len() as u32).map(PatternId);
    Lexicon {
        rows: states().map(row).collect(),
        marks: states().map(marks).collect(),
        alive: states()
            .map(|state| scanner.alive_at(state).collect())
            .collect(),
        is_in_skip: Vec::new(),
        starts: scanner.modes().map(|mode| scanner.start(mode)).collect(),
        skips: scanner
            .modes()
            .map(|mode| scanner.skips_of(mode).collect())
            .collect(),
        patterns: patterns.map(|id| scanner.pattern(id)).collect(),
        commands: scanner.commands.as_deref().cloned(),
        winners: Vec::new(),
        line_break: scanner.indentation.as_ref().map(|own| own.line_break),
    }
}

/// By state: a symbol for what is read from there until its automaton has matched. An `until`
/// stands for any text with its ending.
fn network_rules(
    network: &Network,
    condition: &dyn Fn(ConditionId) -> Condition,
    style: Style,
    context: &mut Context,
    draft: &mut Draft,
) -> Vec<Symbol> {
    let count = network.transitions.len();
    let states: Vec<Symbol> = (0..count)
        .map(|_| draft.nonterminal("token", true))
        .collect();
    for (state, &left) in (0..).zip(&states) {
        for transition in network.transitions_from(state) {
            let first = match transition.action {
                Action::Return => {
                    draft.rule(left, []);
                    continue;
                }
                Action::Read { set } => {
                    let letters =
                        (0..context.letters.count()).filter(|&own| network.sets.contains(set, own));
                    let letters: ValueSet = letters.map(|letter| [letter; 2]).collect();
                    Some(draft.terminal(&context.letters.terminal(&letters, None)))
                }
                Action::Test(id) => test(draft, condition(id)),
                Action::Call { entry, .. } | Action::Until { entry } => {
                    Some(states[entry as usize])
                }
                Action::Open if style == Style::WithMarkers => Some(Marker::Open.terminal(draft)),
                Action::Close { label } if style == Style::WithMarkers => {
                    Some(Marker::Close(label).terminal(draft))
                }
                Action::Same { label, .. } if style == Style::WithMarkers => {
                    Some(Marker::Same(label).terminal(draft))
                }
                Action::Same { like, .. } => Some(states[like as usize]),
                Action::Open | Action::Close { .. } => None,
            };
            let rest = states[transition.to as usize];
            draft.rule(left, Vec::from_iter(first.into_iter().chain([rest])));
        }
    }
    states
}
