//! Laying a normal form out for the chart.

use grammar_runtime::tables::cache::{CachePool, Caches};
use grammar_runtime::tables::packed::{Lists, Packed, Shared};
use grammar_runtime::tables::{START, Tables};
use grammar_support::hashing::Set;

use super::alphabet::{self, MOST_BITS};
use super::automaton;
use super::error::CompileError;
use crate::analysis::lookahead::Lookahead;
use crate::grammar::{Grammar, Symbol};
use crate::support::bits::{BitRows, contains, insert, members, unite};
use crate::support::graph::gather;

/// The symbols that columns can hold: the start, those that are awaited, then other left children.
struct Numbering {
    symbols: Vec<Symbol>,
    /// By nonterminal.
    numbers: Vec<u32>,
    awaited: usize,
    /// By nonterminal: whether it only ever derives one input symbol.
    is_lexical: Vec<bool>,
}

impl Numbering {
    fn new(cnf: &Grammar) -> Self {
        let is_lexical = cnf
            .all_nonterminals()
            .map(|symbol| {
                cnf.rules_of(symbol)
                    .iter()
                    .all(|rule| rule.right.len() == 1)
            })
            .collect::<Vec<_>>();
        let mut new = Self {
            symbols: Vec::new(),
            numbers: vec![u32::MAX; cnf.nonterminals.len()],
            awaited: 0,
            is_lexical,
        };
        new.add(cnf.start);
        for [_, _, right] in pairs(cnf) {
            if !new.is_lexical[right.index()] {
                new.add(right);
            }
        }
        new.awaited = new.symbols.len();
        pairs(cnf).for_each(|[_, left, _]| new.add(left));
        new
    }

    fn add(&mut self, symbol: Symbol) {
        if self.numbers[symbol.index()] == u32::MAX {
            self.numbers[symbol.index()] = self.symbols.len() as u32;
            self.symbols.push(symbol);
        }
    }

    fn of(&self, symbol: Symbol) -> u32 {
        self.numbers[symbol.index()]
    }
}

/// Each rule with two children, as the parent and the two.
fn pairs(cnf: &Grammar) -> impl Iterator<Item = [Symbol; 3]> + '_ {
    cnf.rules
        .iter()
        .filter(|rule| rule.right.len() == 2)
        .map(|rule| [rule.left, rule.right[0], rule.right[1]])
}

/// The result's automaton is still empty.
pub(super) fn build(cnf: &Grammar) -> Result<Tables, CompileError> {
    let (alphabet, lookahead) = alphabet::build(cnf)?;
    let numbering = Numbering::new(cnf);
    let ancestors = ancestors(cnf, &numbering)?;
    let begin = numbering.symbols.len();
    let mut sets = Set::<Vec<u32>>::default();

    let (mut shifts, mut waits) = (vec![Vec::new(); begin + 1], vec![Vec::new(); begin + 1]);
    let mut follows = BitRows::new(numbering.awaited, alphabet.end_class() as usize + 1);
    let mut first_sets = vec![None; cnf.nonterminals.len()];
    for [parent, left, right] in pairs(cnf) {
        let first =
            *first_sets[right.index()].get_or_insert_with(|| sets.intern(lookahead.first(right)));
        if numbering.is_lexical[right.index()] {
            shifts[numbering.of(left) as usize].extend([first, numbering.of(parent)]);
        } else {
            waits[numbering.of(left) as usize].extend([
                first,
                numbering.of(right),
                numbering.of(parent),
            ]);
            unite(
                follows.row_mut(numbering.of(right)),
                lookahead.follow.row(parent.node()),
            );
        }
    }

    let mut seeds = vec![Vec::new(); alphabet.class_count as usize];
    for (number, &symbol) in (0..).zip(&numbering.symbols) {
        let Some(classes) = derived_directly(cnf, &lookahead, symbol) else {
            continue;
        };
        let row = ancestors.row(number);
        if contains(row, START) {
            shifts[begin].extend([sets.intern(&classes[..]), number]);
        }
        if row[0] > 1 << START || row[1..].iter().any(|&word| word != 0) {
            members(classes.into_iter())
                .into_iter()
                .for_each(|class| seeds[class as usize].push(number));
        }
    }

    let mut groups = Set::<Vec<u32>>::default();
    let group_of: Packed = (0..=begin as u32)
        .map(|symbol| groups.intern(ancestors.row(symbol)))
        .collect();
    let sparse = |row: &Vec<u32>| {
        let mut pairs = Vec::new();
        for (word, &mask) in (0..).zip(row) {
            if mask != 0 {
                pairs.extend([word, mask]);
            }
        }
        pairs
    };
    let rung = |symbol: &Symbol| {
        cnf.nonterminals[symbol.index()]
            .rung
            .map_or([0; 2], |rung| [rung.ladder.node() + 1, rung.count])
    };
    let mut rungs: Vec<u32> = Vec::new();
    for symbol in &numbering.symbols {
        rungs.extend(rung(symbol));
    }
    rungs.extend([0; 2]);
    if rungs.iter().all(|&number| number == 0) {
        rungs.clear();
    }
    Ok(Tables {
        caches: Caches(Some(Shared::new(CachePool::new()))),
        rungs: rungs.into_iter().collect(),
        scanner: cnf.terminals.scanner.clone(),
        labels: None,
        roles: None,
        follows: (0..numbering.awaited as u32)
            .map(|symbol| sets.intern(follows.row(symbol)))
            .collect(),
        sets: alphabet::class_sets(&sets, &lookahead),
        alphabet: Shared::new(alphabet),
        shifts: Lists::from_iter(shifts),
        waits: Lists::from_iter(waits),
        seeds: Lists::from_iter(seeds),
        groups: group_of,
        ancestors: groups.iter().map(sparse).collect(),
        accepts_empty: !cnf.has_no_empty_rules(),
        automaton: automaton::empty(),
    })
}

/// The classes in the rules of `symbol` that are one terminal, if it has any.
fn derived_directly(cnf: &Grammar, lookahead: &Lookahead, symbol: Symbol) -> Option<Vec<u32>> {
    let mut lexical = cnf
        .rules_of(symbol)
        .iter()
        .filter(|rule| rule.right.len() == 1)
        .map(|rule| lookahead.first(rule.right[0]));
    let mut classes = lexical.next()?.to_vec();
    lexical.for_each(|more| unite(&mut classes, more));
    Some(classes)
}

/// By symbol, and for the empty prefix: the awaited symbols that it is a left corner of.
fn ancestors(cnf: &Grammar, numbering: &Numbering) -> Result<BitRows, CompileError> {
    let count = numbering.symbols.len() + 1;
    if count.saturating_mul(numbering.awaited) > MOST_BITS {
        return Err(CompileError::TooLarge(
            "its left-corner table needs more than 256 MiB",
        ));
    }
    let mut rows = BitRows::new(count, numbering.awaited);
    (0..numbering.awaited as u32).for_each(|symbol| insert(rows.row_mut(symbol), symbol));
    let mut parents = vec![Vec::new(); count];
    pairs(cnf).for_each(|[parent, left, _]| {
        parents[numbering.of(left) as usize].push(numbering.of(parent))
    });
    gather(&parents, &mut rows);
    Ok(rows)
}
