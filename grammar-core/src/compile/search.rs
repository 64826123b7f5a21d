//! The tables for searching, which `grammar_runtime::search` explains.

use grammar_runtime::byte_sets::{ByteSet, Probe};
use grammar_runtime::search::{ANY, FIRST_MARK, Search};
use grammar_runtime::tables::Tables;
use grammar_runtime::tables::alphabet::has_vocabulary;
use grammar_runtime::tables::automaton::Move;
use grammar_runtime::tables::conditions::{ConditionId, Conditions};
use grammar_runtime::tables::packed::Shared;

use super::{CompileError, automaton, lay_out};
use crate::analysis::emptiness::EmptyLanguage;
use crate::grammar::{Grammar, OpenEnded, Production, Symbol};
use crate::lower::spelling::Spelling;
use crate::optimize::optimize;
use crate::transform::Branching;

/// How far into a match the probes may look.
const FURTHEST_PROBE: usize = 16;

/// The tables for searching with `grammar`.
pub fn search_tables(grammar: &Grammar) -> Result<Search, CompileError> {
    let (OpenEnded { rules, endings }, conditions) = open_ended(grammar)?;
    let marks = FIRST_MARK..FIRST_MARK + endings.len() as u32;
    let marked = rules
        .extended(marks, |start, marks| {
            endings
                .iter()
                .zip(marks)
                .map(|(&(_, symbol), &mark)| Production::new(start, [symbol, mark]))
                .collect::<Vec<_>>()
        })
        .trimmed()?;
    let (_, forward) = lay_out(&optimize(&marked), automaton::USUAL_CELLS)?;
    // Symbols of several classes go to the chart anyway.
    let (_, backward) = lay_out(&optimize(&reversed(&marked)?), automaton::STARVED_CELLS)?;
    let probes = probes(&forward, endings.len() as u32)
        .into_iter()
        .flat_map(|probe| [probe.offset as u8].into_iter().chain(probe.set.0));
    Ok(Search {
        probes: probes.collect(),
        marks: endings.iter().map(|(condition, _)| condition.0).collect(),
        forward,
        backward,
        conditions,
    })
}

fn open_ended(grammar: &Grammar) -> Result<(OpenEnded, Option<Shared<Conditions>>), CompileError> {
    if let Some((scanner, spelling)) = grammar
        .terminals
        .scanner
        .as_ref()
        .zip(Spelling::new(grammar))
    {
        let too_large = |_| {
            CompileError::TooLarge(
                "spelling its tokens out for a search takes more than 1,000,000 steps",
            )
        };
        let (open, conditions) = spelling
            .open_ended((*scanner.conditions.alphabet).clone())
            .map_err(too_large)?;
        return Ok((open, Some(Shared::new(conditions))));
    }
    Ok(
        match grammar
            .unthreaded
            .as_deref()
            .and_then(|unthreaded| unthreaded.open.clone().zip(Some(&unthreaded.conditions)))
        {
            Some((open, conditions)) => (open, Some(conditions.clone())),
            None => (
                OpenEnded {
                    rules: grammar.clone(),
                    endings: vec![(ConditionId::TRUE, grammar.start)],
                },
                None,
            ),
        },
    )
}

/// Any symbols, then the reverse of a string of `marked` that is more than its mark.
fn reversed(marked: &Grammar) -> Result<Grammar, EmptyLanguage> {
    let mut mirror = marked.clone();
    for rule in &mut mirror.rules {
        rule.right.reverse();
    }
    if mirror.shortest_len() == Some(1) {
        let solid = mirror
            .compact()
            .with_rules_split(Branching::Right, &|_| true)
            .without_empty_rules();
        let is_mark = |symbol: Symbol| {
            symbol.is_terminal() && solid.set_of(symbol).least_from(0) >= Some(FIRST_MARK)
        };
        mirror = solid.filtered(&|rule| !matches!(rule.right[..], [only] if is_mark(only)));
    }
    let skipping = mirror.extended([ANY], |skipped, any| {
        vec![
            Production::new(skipped, []),
            Production::new(skipped, [skipped, any[0]]),
        ]
    });
    // No symbol is read as this terminal, so the second rule only keeps the language from being
    // empty.
    let whole = skipping.extended([2 * ANY], |start, never| {
        vec![
            Production::new(start, [skipping.start, mirror.start]),
            Production::new(start, [skipping.start, never[0]]),
        ]
    });
    whole.trimmed()
}

/// Of the sets of bytes that every match has at some offset, the three that text is least likely to
/// have.
fn probes(tables: &Tables, marks: u32) -> Vec<Probe> {
    let (automaton, alphabet) = (&tables.automaton, &tables.alphabet);
    let (mut found, mut states) = (Vec::new(), vec![0]);
    for offset in (0..FURTHEST_PROBE).filter(|_| !has_vocabulary(alphabet.kind)) {
        let moves_on = |class: u32| {
            states
                .iter()
                .map(move |&state| automaton.step(state, class))
                .filter(|&found| found != Move::Dead)
        };
        let reads = |class: u32| moves_on(class).next().is_some();
        if offset > 0 && (0..marks).any(|mark| reads(alphabet.class_of(FIRST_MARK + mark))) {
            break;
        }
        let has_high = alphabet
            .runs()
            .any(|(first, last, class)| last >= 0x80 && first < ANY && reads(class));
        found.push(Probe {
            offset,
            set: ByteSet::new(|byte| {
                if byte.is_ascii() {
                    reads(alphabet.class_of(byte.into()))
                } else {
                    has_high
                }
            }),
        });
        let target = |found: Move| {
            if let Move::Shift(next) | Move::Push(next) = found {
                Some(next)
            } else {
                None
            }
        };
        let next: Option<Vec<u16>> = (0..0x80)
            .flat_map(|byte| moves_on(alphabet.class_of(byte)))
            .map(target)
            .collect();
        let Some(mut next) = next.filter(|_| !has_high) else {
            break;
        };
        next.sort();
        next.dedup();
        states = next;
    }
    found.sort_by_key(|probe| commonness(&probe.set));
    found.iter().cycle().take(3).copied().collect()
}

/// A rough share of ordinary text and data.
fn commonness(set: &ByteSet) -> u32 {
    let weight = |byte: u8| match byte {
        b' ' => 40,
        b'a'..=b'z' | b'0'..=b'9' => 10,
        b'A'..=b'Z' | b'\n' | b'.' | b',' | b'"' => 3,
        _ => 1,
    };
    (0..=0xFF)
        .filter(|&byte| set.contains(byte))
        .map(weight)
        .sum()
}
