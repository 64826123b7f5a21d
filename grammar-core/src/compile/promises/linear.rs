//! Finding a short input on which the automaton has to hand over to the chart.

use std::collections::VecDeque;

use grammar_runtime::input::{Content, Source};
use grammar_runtime::parse::tables::ParseTables;
use grammar_runtime::parse::{Job, earley};
use grammar_runtime::tables::Tables;
use grammar_runtime::tables::alphabet::Alphabet;
use grammar_runtime::tables::automaton::{Automaton, Move};
use grammar_runtime::tables::labels::FIRST_LABEL;
use grammar_support::hashing::Set;

use super::names::{listed, only_terminal, written_name};
use super::overlap::Overlaps;
use crate::compile::parse_tables;
use crate::grammar::Grammar;
use crate::grammar::sentence::Sentence;
use crate::grammar::values::ValueSet;
use crate::spelling::specimens;

const MOST_VISITS: usize = 400_000;

/// A state, and the stack under it.
type Configuration = (u16, Vec<u16>);

/// Symbols, known by their values.
struct Values<'a>(&'a [u32]);

impl Source for Values<'_> {
    fn content(&self) -> Content<'_> {
        Content::Tokens(self.0.len())
    }

    fn read(&self, alphabet: &Alphabet, at: usize, classes: &mut Vec<u32>) -> usize {
        classes.push(alphabet.class_of(self.0[at]));
        at + 1
    }
}

/// Why the chart may be needed, if it may.
pub(super) fn obstacle(grammar: &Grammar, tables: &Tables) -> Option<String> {
    let overlaps = Overlaps::new(grammar);
    if let Some((scanner, [one, other])) = tables.scanner.as_ref().zip(overlaps.skips) {
        let (one, other) = (scanner.name(one), scanner.name(other));
        return Some(format!(
            "the skips `{one}` and `{other}` can take different stretches from one place"
        ));
    }
    let (automaton, alphabet) = (&tables.automaton, &tables.alphabet);
    let clashes_in = |state: u16| {
        let move_on = |value: u32| automaton.step(state, alphabet.class_of(value));
        let must_agree = tables.scanner.is_none();
        let clashes = |&(one, other): &(u32, u32)| {
            move_on(one) != Move::Dead
                && move_on(other) != Move::Dead
                && !(must_agree && move_on(one) == move_on(other))
        };
        Vec::from_iter(overlaps.pairs.iter().copied().filter(clashes))
    };
    let clashes = Vec::from_iter((0..automaton.state_count() as u16).map(clashes_in));
    if automaton.is_deterministic && clashes.iter().all(Vec::is_empty) {
        return None;
    }
    let grammar = &with_tokens_inlined(grammar);
    let mut view = parse_tables::build(&grammar.starting_at(grammar.start), &|_| None).ok();
    view.iter_mut().for_each(|view| view.scanner = None);
    let rules_at = |before: &[u32], next: u32| match &view {
        Some(view) => open_rules(grammar, view, &[before, &[next]].concat()),
        None => Vec::new(),
    };
    // A state does not know all that is on the stack, so it may allow what the input before it
    // rules out.
    let is_real = |Conflict { before, next }: &Conflict| {
        next.iter().all(|&next| !rules_at(before, next).is_empty())
    };
    let Some(Conflict {
        mut before,
        mut next,
    }) = shortest_conflict(tables, &clashes, &is_real)
    else {
        let why = if automaton.is_deterministic {
            "different terminals can match at one place"
        } else {
            "its automaton is past the limit on size"
        };
        return Some(why.into());
    };
    let input = shown(grammar, &before);
    let names: Vec<String> = next
        .iter()
        .map(|&value| grammar.terminals.name_of(&ValueSet::single(value)))
        .collect();
    let what = match &names[..] {
        [] => "the end of the input has two readings".to_owned(),
        [only] => format!("{only} has two readings"),
        several => format!("{} can both match", several.join(" and ")),
    };
    if next.is_empty() {
        next.extend(before.pop());
    }
    let mut rules = Vec::new();
    for &next in &next {
        rules.extend(rules_at(&before, next));
    }
    let is_written = |&rule: &usize| !grammar.is_generated(grammar.rules[rule].written());
    let rules = rules.into_iter().filter(is_written);
    let help = "help: the grammar works without this promise; to keep it, let the next symbol \
                decide between them";
    Some(format!(
        "after {input}, {what}, in {}\n{help}",
        listed(rules.map(|rule| written_name(grammar, rule)))
    ))
}

/// The same language, in which a token is read by the rules that use it. Those are the ones to
/// name.
fn with_tokens_inlined(grammar: &Grammar) -> Grammar {
    let mut rules = grammar.rules.clone();
    for rule in rules
        .iter_mut()
        .filter(|_| grammar.terminals.scanner.is_some())
    {
        for symbol in rule.right.iter_mut().filter(|it| !it.is_terminal()) {
            *symbol = only_terminal(grammar, *symbol).unwrap_or(*symbol);
        }
    }
    grammar.with_rules(rules)
}

struct Conflict {
    before: Vec<u32>,
    /// No value for the end of the input, and two if they are what clashes.
    next: Vec<u32>,
}

/// `clashes` has, by state, the pairs of terminals that can both match and both go on.
fn shortest_conflict(
    tables: &Tables,
    clashes: &[Vec<(u32, u32)>],
    is_real: &dyn Fn(&Conflict) -> bool,
) -> Option<Conflict> {
    let alphabet = &tables.alphabet;
    let values_of = |class: u32| -> ValueSet {
        alphabet
            .runs()
            .filter(|run| run.2 == class && run.0 < FIRST_LABEL)
            .map(|(first, last, _)| [first, last])
            .collect()
    };
    let symbols = (1..alphabet.end_class())
        .filter_map(|class| Some((class, Some(values_of(class).specimen(alphabet.kind)?))));
    let symbols: Vec<(u32, Option<u32>)> = symbols.chain([(alphabet.end_class(), None)]).collect();
    let (mut queue, mut seen) = (
        VecDeque::from([((0, Vec::new()), Vec::new())]),
        Set::default(),
    );
    while let Some((configuration, before)) = queue.pop_front().filter(|_| seen.len() < MOST_VISITS)
    {
        let real = |next: Vec<u32>| {
            let before = Vec::clone(&before);
            Some(Conflict { before, next }).filter(is_real)
        };
        let mut pairs = clashes[usize::from(configuration.0)].iter();
        if let Some(conflict) = pairs.find_map(|&(one, other)| real(vec![one, other])) {
            return Some(conflict);
        }
        for &(class, value) in &symbols {
            let mut after: Configuration = configuration.clone();
            match read(&tables.automaton, &mut after, class) {
                Move::Chart if let Some(conflict) = real(Vec::from_iter(value)) => {
                    return Some(conflict);
                }
                // Only the top of the stack matters for the next few symbols.
                Move::Shift(_) | Move::Push(_)
                    if seen.insert((after.0, after.1.last().copied())) =>
                {
                    queue.push_back((
                        after,
                        before.iter().copied().chain(value).collect::<Vec<_>>(),
                    ))
                }
                _ => {}
            }
        }
    }
    None
}

/// Returns the last move.
fn read(automaton: &Automaton, (state, stack): &mut Configuration, class: u32) -> Move {
    loop {
        let found = automaton.step(*state, class);
        match found {
            Move::Shift(next) => *state = next,
            Move::Push(next) => stack.push(std::mem::replace(state, next)),
            Move::Pop(pop) => {
                let Some(Move::Shift(next)) = stack
                    .pop()
                    .map(|waiting| automaton.step(waiting, automaton.first_pop + u32::from(pop)))
                else {
                    return Move::Chart;
                };
                *state = next;
                continue;
            }
            _ => {}
        }
        return found;
    }
}

fn shown(grammar: &Grammar, values: &[u32]) -> String {
    let Some(scanner) = &grammar.terminals.scanner else {
        return format!("{:?}", Sentence::from_values(&grammar.terminals, values));
    };
    let texts = specimens::of_lexemes(scanner);
    let sentence = specimens::sentence(grammar.input_kind(), &texts, values);
    format!("{:?}", sentence.trimmed())
}

/// The rules that the last of the `values` can be read by, and those that can end before it.
fn open_rules(grammar: &Grammar, view: &ParseTables, values: &[u32]) -> Vec<usize> {
    let rules = earley::last_readers(Job::whole(view, &Values(values)));
    rules
        .into_iter()
        .map(|rule| rule as usize)
        .filter(|&rule| rule < grammar.rules.len())
        .collect::<Vec<_>>()
}
