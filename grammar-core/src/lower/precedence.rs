//! Levels of operators as plain rules whose one tree is the one that a Pratt parser builds.
//!
//! [`shapes`] writes each alternative out in the forms that it can take, and [`table`] gathers those.
//! [`bans`] settles what levels alone leave open, such as the dangling else. [`tiers`] then works
//! out the nonterminals, and this file adds their rules to the grammar.

mod bans;
mod shapes;
pub(super) mod table;
mod tiers;

use grammar_runtime::hashing::Map;
use shapes::{Item, Word, Wrapper};
use table::{Fixity, Table};
use tiers::{Filler, Step, Tiers};

use super::Lowering;
use super::operators::without_action;
use crate::grammar::Symbol;
use crate::grammar::counts::Growing;
use crate::grammar::provenance::{Part, Provenance};
use crate::resolve::tree::Level;
use crate::syntax::Mistake;

/// The symbols that the parts of shapes have been given, so that equal parts share one.
struct Parts<'a> {
    words: &'a [Word],
    /// By word.
    of_words: Vec<Option<Vec<Symbol>>>,
    groups: Map<(Wrapper, Vec<Symbol>), Symbol>,
    repeats: Map<Vec<Vec<Symbol>>, Symbol>,
}

impl Lowering<'_> {
    pub(super) fn define_levels(&mut self, whole: Symbol, levels: &[Level]) {
        let table = Table::new(self.resolved, self.current, levels);
        for (number, level) in (1..).zip(levels) {
            let mut shapes = table.shapes.iter().filter(|shape| shape.level == number);
            let has_infix = shapes.any(|shape| shape.fixity() == Some(Fixity::Infix));
            if let Some((at, _)) = level.associativity.filter(|_| !has_infix) {
                self.refuse(at, Mistake::NoInfix);
            }
        }
        let tiers = Tiers::new(&table);
        let symbols = Vec::from_iter(tiers.steps.iter().map(|_| self.operand_symbol(whole)));
        for set in &tiers.mergeable {
            let set = set.iter().map(|tier| symbols[tier.0]);
            self.draft.mergeable.push(set.collect());
        }
        let mut parts = Parts {
            words: &table.words,
            of_words: vec![None; table.words.len()],
            groups: Map::default(),
            repeats: Map::default(),
        };
        self.add(whole, vec![symbols[tiers.loosest.0]]);
        for (&left, steps) in symbols.iter().zip(&tiers.steps) {
            for step in steps {
                let (shape, fillers) = match step {
                    Step::Down(tier) => {
                        self.add(left, vec![symbols[tier.0]]);
                        continue;
                    }
                    Step::Shape(shape, fillers) => (&table.shapes[*shape], fillers),
                };
                let operands = Vec::from_iter(fillers.iter().map(|filler| match filler {
                    Filler::Whole => Some(whole),
                    Filler::Tier(tier) => Some(symbols[tier.0]),
                    Filler::Nothing => None,
                }));
                if let Some(right) = self.symbols_of(&shape.items, &operands, &mut parts) {
                    let provenance = self.whole_alternative(shape.alternative, shape.action);
                    self.draft.rule_from(provenance, left, right);
                }
            }
        }
    }

    /// It has the label of the `whole` rule, since an operand is expected wherever the rule is.
    fn operand_symbol(&mut self, whole: Symbol) -> Symbol {
        let symbol = self.fresh();
        self.draft.nonterminals[symbol.index()].label =
            self.draft.nonterminals[whole.index()].label.clone();
        symbol
    }

    /// The symbols for `items`, unless they need an operand that nothing can stand for.
    fn symbols_of(
        &mut self,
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
                    right.extend(&*known.get_or_insert_with(|| self.sequence(&[term])));
                }
                Item::Group(wrapper, inner) => {
                    let key = (*wrapper, self.symbols_of(inner, operands, parts)?);
                    let entry = parts.groups.entry(key);
                    right.push(*entry.or_insert_with_key(|key| self.wrapped(key.0, &key.1)));
                }
                Item::Repeat(choices) => {
                    let of_choice = |choice: &Vec<Item>| self.symbols_of(choice, operands, parts);
                    let key = choices.iter().filter_map(of_choice).collect();
                    let entry = parts.repeats.entry(key);
                    right.push(*entry.or_insert_with_key(|key| self.any_number_of(key)));
                }
            }
        }
        Some(right)
    }

    /// A symbol for `right` that makes the node and runs the action of `wrapper`.
    fn wrapped(&mut self, Wrapper { node, action }: Wrapper, right: &[Symbol]) -> Symbol {
        let symbol = self.fresh();
        let mut provenance = Provenance {
            action,
            ..self.provenance()
        };
        if let Some((rule, alternative)) = node {
            let written = Symbol::nonterminal(rule.0);
            provenance = Provenance {
                written: Some(written),
                ..self.whole_alternative(alternative, action)
            };
            self.draft.nonterminals[symbol.index()].label =
                self.draft.nonterminals[written.index()].label.clone();
        }
        self.draft.rule_from(provenance, symbol, right);
        symbol
    }

    fn any_number_of(&mut self, choices: &[Vec<Symbol>]) -> Symbol {
        let (list, item) = (self.fresh(), self.fresh());
        for choice in choices {
            self.add(item, choice.clone());
        }
        self.add(list, Vec::new());
        let provenance = Provenance {
            part: Part::LastItem,
            ..self.provenance()
        };
        self.draft.rule_from(provenance, list, [list, item]);
        list
    }
}
