//! Laying a lexicon out for the runtime.

use grammar_runtime::tables::alphabet::{Alphabet, ClassSets};
use grammar_runtime::tables::packed::{Lists, Shared};
use grammar_runtime::tables::scanner::{DEAD_STATE, LexemeInfo, START_STATE, Scanner};
use grammar_runtime::token::Emit;

use super::context::Context;
use crate::analysis::lookahead::{Lookahead, classes};
use crate::analysis::symbols::has;
use crate::automata::conditions::Condition;
use crate::automata::lexicon::Lexicon;
use crate::automata::runs;
use crate::grammar::Grammar;
use crate::grammar::values::ValueSet;
use crate::support::bits::{BitRows, contains, insert, members, unite};
use crate::support::graph::Components;

/// `rules` are over the lexemes, and `names` are by pattern. `None` if the logic overflows.
pub(super) fn build(
    context: &mut Context,
    alphabet: Alphabet,
    rules: &Grammar,
    names: &[String],
) -> Option<Scanner> {
    let followers = followers(&context.lexicon, rules, names.len(), alphabet.class_count);
    let mut lexemes_of = vec![Vec::new(); names.len()];
    for (index, lexeme) in (0..).zip(context.lexicon.lexemes.iter()) {
        lexemes_of[lexeme.pattern as usize].push(index);
    }
    let (quick, emits) = quick_table(context, &followers, &lexemes_of);
    let width = alphabet.decode_class() as usize + 1;
    let stays = |state: usize, letter: u32| {
        let index = state * width + letter as usize;
        state != DEAD_STATE as usize
            && quick[index] as usize == state * width
            && matches!(emits[index], Emit::Nothing)
    };
    let runs = runs::tabulate(&alphabet, quick.len() / width, &stays);
    let mut emits: Vec<u16> = emits.into_iter().map(Emit::encode).collect();
    for (row, set) in emits.chunks_mut(width).zip(runs.set_of.raw()) {
        row[alphabet.end_class() as usize] = set[0].into();
    }
    let space = alphabet.class_of(b' '.into());
    let Context { logic, lexicon, .. } = context;
    let marks = lexicon
        .marks
        .iter()
        .map(|marks| {
            marks
                .iter()
                .flat_map(|&(pattern, condition)| [pattern, logic.number(condition).0.into()])
                .collect::<Vec<_>>()
        })
        .collect();
    let infos = lexicon.lexemes.iter().map(|lexeme| LexemeInfo {
        pattern: lexeme.pattern,
        gap: lexeme.gap,
        guard: logic.number(lexeme.guard),
        is_in_gap: lexeme.is_in_gap,
        inside: lexeme.inside,
    });
    let lexemes = infos.flat_map(LexemeInfo::pack).collect();
    let conditions = Shared::new(logic.table(alphabet));
    (!logic.is_overflowed).then(|| Scanner {
        conditions,
        moves: lexicon
            .rows
            .iter()
            .flatten()
            .map(|&state| state as u16)
            .collect(),
        marks,
        alive: Lists::from_iter(lexicon.alive.clone()),
        open: open_tokens(lexicon, space)
            .into_iter()
            .map(|pattern| pattern.map_or(0, |pattern| pattern + 1))
            .collect(),
        lexemes_of: Lists::from_iter(lexemes_of),
        lexemes,
        skips: Lists::from_iter(lexicon.skips.clone()),
        first_gap: lexicon.first_gap,
        names: names.iter().map(String::as_str).collect(),
        followers: ClassSets {
            stride: followers.stride(),
            bits: (0..names.len() as u32)
                .flat_map(|pattern| followers.row(pattern))
                .copied()
                .collect(),
        },
        quick: quick.into_iter().collect(),
        emits: emits.into_iter().collect(),
        runs,
    })
}

/// By pattern: the letters that can come straight after it in some sentence.
fn followers(lexicon: &Lexicon, rules: &Grammar, patterns: usize, letters: u32) -> BitRows {
    let mut firsts = BitRows::new(patterns, letters as usize);
    for (letter, &state) in (0..).zip(&lexicon.rows[START_STATE as usize]) {
        for &pattern in &lexicon.alive[state as usize] {
            insert(firsts.row_mut(pattern), letter);
        }
    }
    let partition = classes(rules);
    let sets = Lookahead::new(rules, &partition);
    let mut next = BitRows::new(rules.terminals.sets.len(), partition.classes.len() + 1);
    for rule in &rules.rules {
        let mut after = sets.follow.row(rule.left.node()).to_vec();
        for &symbol in rule.right.iter().rev() {
            if symbol.is_terminal() {
                unite(next.row_mut(symbol.node()), &after);
            }
            if !has(&sets.nullable, symbol) {
                after.fill(0);
            }
            unite(&mut after, sets.first(symbol));
        }
    }
    let mut followers = BitRows::new(patterns, letters as usize);
    for (terminal, own) in (0..).zip(&partition.classes_of) {
        let lexemes_in = |classes: &[u32]| -> Vec<_> {
            classes
                .iter()
                .filter_map(|&class| partition.classes.get(class as usize))
                .flat_map(ValueSet::values)
                .map(|index| lexicon.lexemes[index as usize])
                .collect::<Vec<_>>()
        };
        let after = lexemes_in(&members(next.row(terminal).iter().copied()));
        for lexeme in lexemes_in(own) {
            let skips = lexeme
                .gap
                .iter()
                .flat_map(|&gap| &lexicon.skips[gap as usize]);
            for &pattern in after.iter().map(|next| &next.pattern).chain(skips) {
                unite(followers.row_mut(lexeme.pattern), firsts.row(pattern));
            }
        }
    }
    for &skip in lexicon.skips.iter().flatten() {
        followers.row_mut(skip).fill(u32::MAX);
    }
    followers
}

/// The table of the quick scanner: for each state and letter, the next row and what ends there.
fn quick_table(
    context: &mut Context,
    followers: &BitRows,
    lexemes_of: &[Vec<u32>],
) -> (Vec<u32>, Vec<Emit>) {
    let Context {
        logic,
        lexicon,
        letters,
        ..
    } = context;
    let (letters, skips) = (
        letters.count(),
        lexicon
            .first_gap
            .map_or(&[][..], |gap| &lexicon.skips[gap as usize]),
    );
    let emit_of = |pattern: u32| match lexemes_of[pattern as usize][..] {
        _ if skips.contains(&pattern) => Some(Emit::Skip),
        [only] if lexicon.lexemes[only as usize].gap == lexicon.first_gap => {
            Some(Emit::Lexeme(only))
        }
        _ => None,
    };
    let emit_by_pattern: Vec<Option<Emit>> = (0..lexemes_of.len() as u32).map(emit_of).collect();
    // The columns after the letters are those of the end, of continuation bytes and of undecoded
    // ones.
    let width = letters + 3;
    let (mut quick, mut emits) = (Vec::new(), Vec::new());
    for (state, row) in lexicon.rows.iter().enumerate() {
        for (letter, &next) in (0..).zip(row) {
            let mut ending = Vec::new();
            for &(pattern, condition) in &lexicon.marks[state] {
                let yields_to_skip = lexicon.first_gap.is_some()
                    && lexicon.is_in_skip[next as usize]
                    && !skips.contains(&pattern);
                let rest = logic.step(condition, letter);
                let rest = logic.settled(rest, letters);
                if rest != Condition::FALSE
                    && contains(followers.row(pattern), letter)
                    && !yields_to_skip
                {
                    ending.push((pattern, rest));
                }
            }
            let (next, emit) = match ending[..] {
                [] => (next, Emit::Nothing),
                [(pattern, Condition::TRUE)]
                    if lexicon.alive[next as usize].is_empty()
                        && let Some(emit) = emit_by_pattern[pattern as usize] =>
                {
                    (lexicon.rows[START_STATE as usize][letter as usize], emit)
                }
                _ => (DEAD_STATE, Emit::Nothing),
            };
            quick.push(next * width);
            emits.push(emit);
        }
        quick.extend([DEAD_STATE, state as u32 * width, DEAD_STATE]);
        emits.extend([Emit::Nothing; 3]);
    }
    let (width, start) = (width as usize, (START_STATE * width) as usize);
    quick.copy_within(start..start + width, DEAD_STATE as usize);
    emits[..width].fill(Emit::Stopped);
    (quick, emits)
}

/// By state: the string or comment that it is in the middle of. That is a pattern that has not
/// ended, in a loop that takes spaces.
fn open_tokens(lexicon: &Lexicon, space: u32) -> Vec<Option<u32>> {
    let components = Components::new(&lexicon.rows);
    let mut takes_spaces = vec![false; components.members.len()];
    for (state, row) in (0..).zip(&lexicon.rows) {
        takes_spaces[components.component_of[state as usize] as usize] |=
            components.are_together(state, row[space as usize]);
    }
    let open = |state: usize| {
        let has_ended = |pattern: &u32| lexicon.marks[state].iter().any(|mark| mark.0 == *pattern);
        let unended = lexicon.alive[state]
            .iter()
            .copied()
            .find(|pattern| !has_ended(pattern));
        unended.filter(|_| takes_spaces[components.component_of[state] as usize])
    };
    (0..lexicon.rows.len()).map(open).collect::<Vec<_>>()
}
