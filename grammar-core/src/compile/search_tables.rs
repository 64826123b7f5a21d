//! The tables for searching, which `grammar_runtime::search` explains.

use grammar_runtime::input::byte_sets::{ByteSet, Probe};
use grammar_runtime::search::{ANY, FIRST_MARK, Search};
use grammar_runtime::tables::Tables;
use grammar_runtime::tables::alphabet::{Alphabet, has_vocabulary};
use grammar_runtime::tables::automaton::Move;
use grammar_runtime::tables::conditions::{ConditionId, Conditions};
use grammar_runtime::tables::packed::{Packed, Shared};
use grammar_runtime::tables::scanner::{LexemeId, ModeId, PatternId, Scanner};

use super::automaton;
use super::error::CompileError;
use super::normal_form::lay_out;
use crate::analysis::emptiness::EmptyLanguage;
use crate::analysis::lengths::shortest;
use crate::grammar::draft::Terminal;
use crate::grammar::{Grammar, OpenEnded, Production, Symbol};
use crate::lexical::patterns::word_characters;
use crate::optimize::optimize;
use crate::transform::Branching;

/// How far into a match the probes may look.
const FURTHEST_PROBE: usize = 16;
/// Over a lexer, the lexer takes most of a search's time, and a larger automaton would not pay.
const CELLS_OVER_LEXER: usize = 1 << 14;

/// The tables for searching with `grammar`.
pub fn search_tables(grammar: &Grammar) -> Result<Search, CompileError> {
    let (OpenEnded { rules, endings }, conditions) = open_ended(grammar);
    let marks = FIRST_MARK..FIRST_MARK + endings.len() as u32;
    let marked = rules
        .extended(marks.clone(), |start, marks| {
            endings
                .iter()
                .zip(marks)
                .map(|(&(_, symbol), &mark)| Production::new(start, [symbol, mark]))
                .collect()
        })
        .trimmed()?;
    let scanner = grammar.terminals.scanner.as_deref();
    let cells = scanner.map_or(automaton::USUAL_CELLS, |_| CELLS_OVER_LEXER);
    let (_, tables) = lay_out(&optimize(&marked), cells)?;
    // Each symbol of the backward pass has several classes, which the automaton cannot read anyway.
    let (_, backward) = lay_out(&optimize(&reversed(&marked)?), automaton::STARVED_CELLS)?;
    let probes = match scanner {
        Some(scanner) => vec![probe_over_lexer(&tables, scanner); 3],
        None => probes(&tables, endings.len() as u32),
    };
    let stored = |probe: Probe| [probe.offset as u8].into_iter().chain(probe.set.0);
    Ok(Search {
        probes: probes.into_iter().flat_map(stored).collect(),
        marks: endings.iter().map(|(condition, _)| condition.0).collect(),
        mark_classes: marks.map(|mark| tables.alphabet.class_of(mark)).collect(),
        word_bounds: scanner.map(word_bounds).unwrap_or_default(),
        forward: tables,
        backward,
        conditions,
    })
}

fn open_ended(grammar: &Grammar) -> (OpenEnded, Option<Shared<Conditions>>) {
    if let Some(with_tests) = &grammar.with_tests
        && let Some(mut open) = with_tests.open.clone()
    {
        open.rules.terminals = grammar.terminals.clone();
        return (open, Some(with_tests.conditions.clone()));
    }
    let whole = OpenEnded {
        rules: grammar.clone(),
        endings: vec![(ConditionId::TRUE, grammar.start)],
    };
    (whole, None)
}

/// Any symbols, then the reverse of a string of `marked` that is more than its mark.
fn reversed(marked: &Grammar) -> Result<Grammar, EmptyLanguage> {
    let mut mirror = marked.clone();
    for rule in &mut mirror.rules {
        rule.right.reverse();
    }
    if shortest(&mirror)[mirror.start.index()].is_some_and(|own| own.len == 1) {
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

/// As in [`Search::word_bounds`]. It is empty unless the grammar has skips.
fn word_bounds(scanner: &Scanner) -> Packed {
    let is_in_gap = |lexeme| scanner.lexeme(LexemeId(lexeme)).is_in_gap;
    let has_skips = scanner.skips.items.len() > 0 || (0..scanner.lexeme_count()).any(is_in_gap);
    let alphabet = &scanner.conditions.alphabet;
    let (Terminal::Values(word), true) = (word_characters(alphabet.kind), has_skips) else {
        return Packed::default();
    };
    let ranges = word.ranges().iter();
    ranges.map(|&[first, last]| [first, last + 1]).collect()
}

/// The bytes that can start a skip, or a token that a sentence starts with.
fn probe_over_lexer(tables: &Tables, scanner: &Scanner) -> Probe {
    let is_first = |lexeme: LexemeId| {
        let class = tables.alphabet.byte_classes.get(lexeme.0 as usize);
        tables.automaton.step(0, class.into()) != Move::Dead
    };
    let is_useful = |pattern: PatternId| {
        scanner.is_skip(pattern, ModeId::FIRST) || scanner.lexemes_of(pattern).any(is_first)
    };
    let start = scanner.start(ModeId::FIRST);
    // The automaton does not show how these tokens start, nor what follows an empty one.
    let is_opaque = scanner.network.is_some()
        || scanner.commands.is_some()
        || scanner.indentation.is_some()
        || scanner.marks_at(start).next().is_some();
    let reads =
        |class: u32| is_opaque || scanner.alive_at(scanner.step(start, class)).any(is_useful);
    Probe {
        offset: 0,
        set: first_bytes(&scanner.conditions.alphabet, &reads),
    }
}

/// The bytes that can start a symbol whose class an automaton `reads`, or a few more.
fn first_bytes(alphabet: &Alphabet, reads: &dyn Fn(u32) -> bool) -> ByteSet {
    let has_high = alphabet
        .runs()
        .any(|(first, last, class)| last >= 0x80 && first < ANY && reads(class));
    ByteSet::new(|byte| {
        if byte.is_ascii() {
            reads(alphabet.class_of(byte.into()))
        } else {
            has_high
        }
    })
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
        let set = first_bytes(alphabet, &reads);
        found.push(Probe { offset, set });
        let (mut next, mut only_reads) = (Vec::new(), true);
        for byte in 0..0x80 {
            for found in moves_on(alphabet.class_of(byte)) {
                match found {
                    Move::Shift(state) | Move::Push(state) => next.push(state),
                    _ => only_reads = false,
                }
            }
        }
        if !only_reads || set.contains(0x80) {
            break;
        }
        next.sort_unstable();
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
