//! The plain rules of a rule with levels of operators: a nonterminal for each of its tiers.

use grammar_support::hashing::Map;
use grammar_syntax::Mistake;

use super::fixity::Fixity;
use super::shapes::{Item, Word, Wrapper};
use super::table::Table;
use super::tiers::{Filler, Step, Tiers};
use crate::grammar::Symbol;
use crate::grammar::provenance::{Part, Provenance};
use crate::lower::walk::Walk;
use crate::resolve::tree::Level;

/// The symbols that the parts of shapes have been given, so that equal parts share one.
struct Parts<'a> {
    words: &'a [Word],
    /// By word.
    of_words: Vec<Option<Vec<Symbol>>>,
    groups: Map<(Wrapper, Vec<Symbol>), Symbol>,
    repeats: Map<Vec<Vec<Symbol>>, Symbol>,
}

pub(in crate::lower) fn define<'a>(walk: &mut impl Walk<'a>, whole: Symbol, levels: &[Level]) {
    let (resolved, rule) = (walk.writer().grammar.resolved, walk.writer().rule);
    let table = Table::new(resolved, rule, levels);
    for (number, level) in (1..).zip(levels) {
        let mut shapes = table.shapes.iter().filter(|shape| shape.level == number);
        let has_infix = shapes.any(|shape| shape.fixity() == Some(Fixity::Infix));
        if let Some((at, _)) = level.associativity.filter(|_| !has_infix) {
            walk.refuse(at, Mistake::NoInfix);
        }
    }
    let tiers = Tiers::new(&table);
    let symbols = Vec::from_iter(tiers.steps.iter().map(|_| operand_symbol(walk, whole)));
    for set in &tiers.mergeable {
        let set = set.iter().map(|tier| symbols[tier.0]);
        walk.draft().mergeable.push(set.collect());
    }
    let mut parts = Parts {
        words: &table.words,
        of_words: vec![None; table.words.len()],
        groups: Map::default(),
        repeats: Map::default(),
    };
    walk.add(whole, vec![symbols[tiers.loosest.0]]);
    for (&left, steps) in symbols.iter().zip(&tiers.steps) {
        for step in steps {
            let (shape, fillers) = match step {
                Step::Down(tier) => {
                    walk.add(left, vec![symbols[tier.0]]);
                    continue;
                }
                Step::Shape(shape, fillers) => (&table.shapes[*shape], fillers),
            };
            let operands = Vec::from_iter(fillers.iter().map(|filler| match filler {
                Filler::Whole => Some(whole),
                Filler::Tier(tier) => Some(symbols[tier.0]),
                Filler::Nothing => None,
            }));
            if let Some(right) = symbols_of(walk, &shape.items, &operands, &mut parts) {
                let provenance = walk.whole_alternative(shape.alternative, shape.action);
                walk.draft().rule_from(provenance, left, right);
            }
        }
    }
}

/// It has the label of the `whole` rule, since an operand is expected wherever the rule is.
fn operand_symbol<'a>(walk: &mut impl Walk<'a>, whole: Symbol) -> Symbol {
    let symbol = walk.fresh();
    walk.draft().nonterminals[symbol.index()].label =
        walk.draft().nonterminals[whole.index()].label.clone();
    symbol
}

/// The symbols for `items`, unless they need an operand that nothing can stand for.
fn symbols_of<'a>(
    walk: &mut impl Walk<'a>,
    items: &[Item],
    operands: &[Option<Symbol>],
    parts: &mut Parts,
) -> Option<Vec<Symbol>> {
    let mut right = Vec::new();
    for item in items {
        match item {
            Item::Operand(number) => right.push(operands[*number]?),
            Item::Word(word) => {
                let term = &parts.words[word.0].term;
                let known = &mut parts.of_words[word.0];
                right.extend(&*known.get_or_insert_with(|| walk.sequence(&[term])));
            }
            Item::Group(wrapper, inner) => {
                let key = (*wrapper, symbols_of(walk, inner, operands, parts)?);
                let entry = parts.groups.entry(key);
                right.push(*entry.or_insert_with_key(|key| wrapped(walk, key.0, &key.1)));
            }
            Item::Repeat(choices) => {
                let of_choice = |choice: &Vec<Item>| symbols_of(walk, choice, operands, parts);
                let key = choices.iter().filter_map(of_choice).collect();
                let entry = parts.repeats.entry(key);
                right.push(*entry.or_insert_with_key(|key| any_number_of(walk, key)));
            }
        }
    }
    Some(right)
}

/// A symbol for `right` that makes the node and runs the action of `wrapper`.
fn wrapped<'a>(
    walk: &mut impl Walk<'a>,
    Wrapper { node, action }: Wrapper,
    right: &[Symbol],
) -> Symbol {
    let symbol = walk.fresh();
    let mut provenance = Provenance {
        action,
        ..walk.provenance()
    };
    if let Some((rule, alternative)) = node {
        let written = Symbol::nonterminal(rule.0);
        provenance = Provenance {
            written: Some(written),
            ..walk.whole_alternative(alternative, action)
        };
        walk.draft().nonterminals[symbol.index()].label =
            walk.draft().nonterminals[written.index()].label.clone();
    }
    walk.draft().rule_from(provenance, symbol, right);
    symbol
}

fn any_number_of<'a>(walk: &mut impl Walk<'a>, choices: &[Vec<Symbol>]) -> Symbol {
    let (list, item) = (walk.fresh(), walk.fresh());
    for choice in choices {
        walk.add(item, choice.clone());
    }
    walk.add(list, Vec::new());
    let provenance = Provenance {
        part: Part::LastItem,
        ..walk.provenance()
    };
    walk.draft().rule_from(provenance, list, [list, item]);
    list
}
