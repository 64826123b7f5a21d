//! Knuth's LR(1) test. A grammar that passes it is unambiguous. It is tried first with the states
//! of LALR(1), which are far fewer.
//!
//! The helpers that operators lower to can fail it for no fault of the user's, as two copies of
//! `x*` at one place do. So it is tried again with equal helpers shared, and then with the optional
//! ones written out. Both changes keep the number of derivations.

use std::collections::{BTreeSet, VecDeque};

use grammar_support::hashing::{Map, Set};

use super::overlap::Overlaps;
use crate::analysis::lookahead::{Lookahead, classes};
use crate::analysis::symbols::has;
use crate::grammar::{Grammar, Production, Symbol, generate};
use crate::support::bits::{contains, insert, members, unite};

const MOST_STEPS: usize = 6_000_000;
/// A rule with more optional parts than this keeps the further ones.
const MOST_WRITTEN_OUT: usize = 6;
const MOST_ROUNDS: usize = 16;

/// A rule and a place in it.
type Item = (usize, usize);

/// Items, each with its look-ahead as a bit row of classes.
type Items = Map<Item, Vec<u32>>;
/// The same in ascending order, for telling states apart.
type Kernel = Vec<(Item, Vec<u32>)>;

/// Conflicts between two of the `waived` written rules do not count. The error has the indices of
/// rules in conflict, which are none if the test was too much work.
pub(super) fn prove(
    grammar: &Grammar,
    overlaps: &Overlaps,
    waived: &Set<Symbol>,
) -> Result<(), Vec<usize>> {
    let test = |grammar: &Grammar| {
        test(grammar, overlaps, waived, Pass::Merged)
            .or_else(|_| test(grammar, overlaps, waived, Pass::Canonical))
    };
    if overlaps.skips.is_some() {
        return Err(Vec::new());
    }
    let Err(suspects) = test(grammar) else {
        return Ok(());
    };
    let shared = with_helpers_shared(grammar).unwrap_or(grammar.clone());
    let passes = |grammar: &Grammar| test(grammar).is_ok();
    if passes(&shared) || with_options_written_out(&shared).is_some_and(|written| passes(&written))
    {
        Ok(())
    } else {
        Err(suspects)
    }
}

/// `None` if two of the `rules` are equal, since a grammar would keep only one.
fn with_all(grammar: &Grammar, rules: Vec<Production>) -> Option<Grammar> {
    let count = rules.len();
    Some(grammar.with_rules(rules))
        .filter(|changed| changed.rules.len() == count)?
        .trimmed()
        .ok()
}

fn with_helpers_shared(grammar: &Grammar) -> Option<Grammar> {
    let mut grammar = grammar.clone();
    for _ in 0..MOST_ROUNDS {
        let (mut first_with, mut renamed) = (Map::default(), Map::default());
        for helper in grammar
            .all_nonterminals()
            .filter(|&symbol| grammar.is_generated(symbol) && !grammar.rules_of(symbol).is_empty())
        {
            let shape_of = |rule: &Production| {
                Vec::from_iter(
                    rule.right
                        .iter()
                        .map(|&symbol| Some(symbol).filter(|&symbol| symbol != helper)),
                )
            };
            let first = *first_with
                .entry(Vec::from_iter(
                    grammar.rules_of(helper).iter().map(shape_of),
                ))
                .or_insert(helper);
            renamed.extend((first != helper).then_some((helper, first)));
        }
        if renamed.is_empty() {
            break;
        }
        let new_name = |symbol: &Symbol| *renamed.get(symbol).unwrap_or(symbol);
        let rename = |rule: &Production| Production {
            right: rule.right.iter().map(new_name).collect(),
            ..*rule
        };
        grammar = with_all(
            &grammar,
            grammar.rules.iter().map(rename).collect::<Vec<_>>(),
        )?;
    }
    Some(grammar)
}

fn with_options_written_out(grammar: &Grammar) -> Option<Grammar> {
    let (mut wider, mut rules) = (grammar.clone(), Vec::new());
    // By optional helper: a symbol for its other rules.
    let mut present: Map<Symbol, Symbol> = Map::default();
    for rule in grammar
        .rules
        .iter()
        .filter(|rule| rule.right.is_empty() && grammar.is_generated(rule.left))
    {
        let symbol = generate(&mut wider.nonterminals, "present");
        present.insert(rule.left, symbol);
        for right in [Vec::new(), vec![symbol]] {
            rules.push(Production { right, ..*rule });
        }
    }
    for rule in grammar
        .rules
        .iter()
        .filter(|rule| !(rule.right.is_empty() && present.contains_key(&rule.left)))
    {
        let mut rights: Vec<Vec<Symbol>> = vec![Vec::new()];
        for symbol in &rule.right {
            let other = present
                .get(symbol)
                .filter(|_| rights.len() < 1 << MOST_WRITTEN_OUT);
            let without = if other.is_some() {
                rights.clone()
            } else {
                Vec::new()
            };
            for right in &mut rights {
                right.push(*other.unwrap_or(symbol));
            }
            rights.extend(without);
        }
        let left = *present.get(&rule.left).unwrap_or(&rule.left);
        rules.extend(rights.into_iter().map(|right| Production {
            left,
            right,
            ..*rule
        }));
    }
    with_all(&wider, rules)
}

struct Tester<'a> {
    grammar: &'a Grammar,
    waived: &'a Set<Symbol>,
    sets: Lookahead,
    /// By class: the others that can match at the same place.
    rivals: Vec<Vec<u32>>,
    steps: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    /// States that differ only in their look-ahead are one.
    Merged,
    Canonical,
}

fn test(
    original: &Grammar,
    overlaps: &Overlaps,
    waived: &Set<Symbol>,
    pass: Pass,
) -> Result<(), Vec<usize>> {
    // The new rule comes last, so the others keep their indices.
    let grammar = &original.extended([], |start, _| {
        vec![Production::new(start, [original.start])]
    });
    let partition = classes(grammar);
    let rivals_of = |class| {
        let values = overlaps.rivals_of(class);
        (0..)
            .zip(&partition.classes)
            .filter(|(_, other)| !other.within(&values).is_empty())
            .map(|(index, _)| index)
            .collect::<Vec<_>>()
    };
    let rivals = partition
        .classes
        .iter()
        .map(rivals_of)
        .chain([Vec::new()])
        .collect::<Vec<_>>();
    let mut tester = Tester {
        grammar,
        waived,
        sets: Lookahead::new(grammar, &partition),
        rivals,
        steps: 0,
    };
    let mut end = vec![0; tester.sets.follow.stride()];
    insert(&mut end, partition.classes.len() as u32);
    // Each state by what tells it apart, and the states that are new or have gained look-ahead.
    let first = vec![((original.rules.len(), 0), end)];
    let mut kernels = Map::<Kernel, Kernel>::from_iter([(first.clone(), first.clone())]);
    let (mut queue, mut queued) = (VecDeque::from([first]), BTreeSet::new());
    while let Some(key) = queue.pop_front() {
        queued.remove(&key);
        let items = tester.closure(kernels[&key].iter().cloned().collect());
        if let Some(rules) = tester.conflict(&items) {
            let mut suspects = rules.to_vec();
            suspects.retain(|&rule| rule < original.rules.len());
            return Err(suspects);
        }
        if tester.steps > MOST_STEPS {
            return Err(Vec::new());
        }
        for (_, mut kernel) in tester.successors(&items) {
            kernel.sort_unstable();
            let mut key = kernel.clone();
            if pass != Pass::Canonical {
                key.iter_mut().for_each(|(_, after)| after.clear());
            }
            let known = kernels.entry(key.clone()).or_default();
            for ((_, after), (_, before)) in kernel.iter_mut().zip(&*known) {
                unite(after, before);
            }
            if *known != kernel {
                *known = kernel;
                if queued.insert(key.clone()) {
                    queue.push_back(key);
                }
            }
        }
    }
    Ok(())
}

impl Tester<'_> {
    fn next_of(&self, (rule, dot): Item) -> Option<Symbol> {
        self.grammar.rules[rule].right.get(dot).copied()
    }

    fn closure(&mut self, mut items: Items) -> Items {
        let mut pending: Vec<Item> = items.keys().to_vec();
        while let Some(item @ (rule, dot)) = pending.pop() {
            let Some(called) = self.next_of(item) else {
                continue;
            };
            let mut after = items[&item].clone();
            for &symbol in self.grammar.rules[rule].right[dot + 1..]
                .iter()
                .rev()
                .filter(|_| !called.is_terminal())
            {
                if !has(&self.sets.nullable, symbol) {
                    after.fill(0);
                }
                unite(&mut after, self.sets.first(symbol));
                self.steps += 1;
            }
            for inner in self.grammar.rule_range(called) {
                self.steps += 1;
                let known = items
                    .entry((inner, 0))
                    .or_insert_with(|| vec![0; after.len()]);
                if known
                    .iter()
                    .zip(&after)
                    .any(|(known, more)| more & !known != 0)
                {
                    unite(known, &after);
                    pending.push((inner, 0));
                }
            }
        }
        items
    }

    /// The rules of two items that cannot be told apart.
    fn conflict(&mut self, items: &Items) -> Option<[usize; 2]> {
        // Each item that acts on the next symbol, with the classes that it acts on, and whether it
        // reduces.
        let acting = items
            .iter()
            .filter_map(|(&item, after)| match self.next_of(item) {
                None => Some((item.0, &after[..], true)),
                Some(symbol) => symbol
                    .is_terminal()
                    .then(|| (item.0, self.sets.first(symbol), false)),
            });
        let acting: Vec<(usize, &[u32], bool)> = acting.collect();
        let is_waived = |rule: usize| self.waived.contains(&self.grammar.rules[rule].written());
        let mut steps = 0;
        for (index, &(rule, classes, reduces)) in acting.iter().enumerate() {
            let mut rivals: Vec<u32> = Vec::new();
            for class in members(classes.iter().copied()) {
                rivals.extend(&self.rivals[class as usize]);
            }
            if reduces {
                rivals.extend(members(classes.iter().copied()));
            }
            // Two reductions that are the same differ in nothing, whichever terminal comes next.
            let others = acting
                .iter()
                .enumerate()
                .filter(|&(other, _)| !rivals.is_empty() && (other != index || !reduces));
            for (_, &(other_rule, other_classes, _)) in others {
                steps += 1;
                if rivals.iter().any(|&class| contains(other_classes, class))
                    && !(is_waived(rule) && is_waived(other_rule))
                {
                    return Some([rule, other_rule]);
                }
            }
        }
        self.steps += steps;
        None
    }

    fn successors(&mut self, items: &Items) -> Map<Result<Symbol, u32>, Kernel> {
        // By nonterminal, or by class.
        let mut kernels: Map<_, Kernel> = Map::default();
        for (&item, after) in items.iter() {
            let labels = match self.next_of(item) {
                Some(terminal) if terminal.is_terminal() => {
                    members(self.sets.first(terminal).iter().copied())
                        .into_iter()
                        .map(Err)
                        .collect::<Vec<_>>()
                }
                other => Vec::from_iter(other.map(Ok)),
            };
            self.steps += labels.len();
            for label in labels {
                kernels
                    .entry(label)
                    .or_default()
                    .push(((item.0, item.1 + 1), after.clone()));
            }
        }
        kernels
    }
}
