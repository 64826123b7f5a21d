//! Laying the user's own rules out for building trees.

use super::{CompileError, alphabet};
use crate::analysis::symbols::{cyclic, has, useful};
use crate::grammar::{Grammar, Production};
use crate::runtime::tables::packed::Lists;
use crate::runtime::trees::tables::{
    CYCLIC, END, PREFER_FIRST, PREFER_LONG, PREFER_SHORT, ParseTables, TERMINAL, VISIBLE,
};
use crate::support::bits::unite;
use crate::support::hashing::Interner;

pub(super) fn build(grammar: &Grammar) -> Result<ParseTables, CompileError> {
    let (alphabet, lookahead) = alphabet::build(grammar)?;
    let (useful, cyclic) = (useful(grammar), cyclic(grammar, &lookahead.nullable));
    let mut sets = Interner::<Vec<u32>>::default();
    let mut first_sets =
        vec![None; 2 * grammar.nonterminals.len().max(grammar.terminals.sets.len())];
    let mut follow_sets = vec![None; grammar.nonterminals.len()];
    let (mut positions, mut beginnings) =
        (Vec::new(), vec![Vec::new(); grammar.nonterminals.len()]);
    for (index, rule) in (0..)
        .zip(&grammar.rules)
        .filter(|(_, rule)| rule.uses().all(|symbol| useful[symbol.index()]))
    {
        let preference = |place: usize| match has(&cyclic, rule.left) {
            true => PREFER_FIRST,
            false if is_after_item_of_loop(grammar, rule, place) => PREFER_LONG,
            false => PREFER_SHORT,
        };
        let first = positions.len();
        beginnings[rule.left.index()].push(first as u32);
        let mut viable = *follow_sets[rule.left.index()]
            .get_or_insert_with(|| sets.intern(lookahead.follow.row(rule.left.node())));
        positions.push([END, viable, preference(rule.right.len()), index]);
        for (place, &symbol) in rule.right.iter().enumerate().rev() {
            viable = if has(&lookahead.nullable, symbol) {
                let mut row = sets[viable as usize].clone();
                unite(&mut row, lookahead.first(symbol));
                sets.intern(&row)
            } else {
                *first_sets[symbol.0 as usize]
                    .get_or_insert_with(|| sets.intern(lookahead.first(symbol)))
            };
            positions.push([
                if symbol.is_terminal() {
                    TERMINAL
                } else {
                    symbol.node()
                },
                viable,
                preference(place),
                index,
            ]);
        }
        positions[first..].reverse();
    }
    let is_shown = |symbol| !grammar.is_generated(symbol);
    let flags = |symbol| if is_shown(symbol) { VISIBLE } else { 0 } | if has(&cyclic, symbol) { CYCLIC } else { 0 };
    let name = |symbol| {
        if is_shown(symbol) || symbol == grammar.start {
            &*grammar.nonterminals[symbol.index()].name
        } else {
            ""
        }
    };
    Ok(ParseTables {
        alphabet,
        sets: alphabet::class_sets(&sets, &lookahead),
        positions: positions.into_iter().flatten().collect(),
        beginnings: Lists::from_iter(beginnings),
        left_sides: grammar.rules.iter().map(|rule| rule.left.node()).collect(),
        flags: grammar.all_nonterminals().map(flags).collect(),
        names: grammar.all_nonterminals().map(name).collect(),
        start: grammar.start.node(),
    })
}

/// Whether `place` decides where the last round of a repetition starts.
fn is_after_item_of_loop(grammar: &Grammar, rule: &Production, place: usize) -> bool {
    let is_loop = grammar.is_generated(rule.left) && rule.right.first() == Some(&rule.left);
    is_loop
        && rule.right[1..]
            .iter()
            .position(|symbol| !symbol.is_terminal())
            .is_some_and(|item| item + 2 == place)
}
