//! Plain rules for repetitions. They are left-recursive, so that the last item is a child of its
//! own, which trees make as long as they can.

use std::ops::Range;

use super::Lowering;
use crate::analysis::lengths::{longest, shortest};
use crate::grammar::Symbol;
use crate::grammar::counts::{Counted, Growing, WRITTEN_OUT};
use crate::grammar::draft::Terminal;
use crate::grammar::provenance::{Part, Provenance};
use crate::optimize::splitting::splits_one_way;
use crate::resolve::tree::{RuleId, Term, TermKind};

/// A counted repetition whose rules double its items.
pub(super) struct Doubled {
    counted: Counted,
    /// For `x{n,}`, whose last item is a list: that list.
    list: Option<Symbol>,
    rule: RuleId,
    /// The nonterminals that the doubling added.
    helpers: Range<usize>,
}

impl Lowering<'_> {
    fn add_part(&mut self, part: Part, left: Symbol, right: Vec<Symbol>) {
        self.draft.rule_from(
            Provenance {
                part,
                ..self.provenance()
            },
            left,
            right,
        );
    }

    pub(super) fn repeat(&mut self, item: &Term, min: u32, max: Option<u32>) -> Vec<Symbol> {
        if (min, max) == (0, Some(1)) {
            let option = self.group(item, None);
            self.add(option, Vec::new());
            return vec![option];
        }
        let item = self.single(item);
        let list = match (min, max) {
            (_, Some(0)) => return Vec::new(),
            (1, Some(1)) => return vec![item],
            (1, None) => return vec![self.list(item, None)],
            (0, None) => {
                let star = self.fresh();
                self.add(star, Vec::new());
                self.add_part(Part::LastItem, star, vec![star, item]);
                return vec![star];
            }
            (_, None) => Some(self.list(item, None)),
            (_, Some(_)) => None,
        };
        let first_helper = self.draft.nonterminals.len();
        let [min, max] = max.map_or([min.saturating_sub(1); 2], |max| [min, max]);
        let mut right = self.doubled(item, min, max);
        right.extend(list);
        // Items of one terminal each have no nodes, so their order does not show.
        if item.is_terminal() {
            return right;
        }
        let helpers = first_helper..self.draft.nonterminals.len();
        let symbol = self.with_rule(right);
        self.doubled.push(Doubled {
            counted: Counted {
                symbol,
                item,
                min,
                max,
            },
            list,
            rule: self.current,
            helpers,
        });
        vec![symbol]
    }

    /// `x??`, `x*?` or `x+?`. A choice from the left takes the empty rule first, and then needs the
    /// loop to be right-recursive, since it reads left recursion as greedy.
    pub(super) fn lazy(&mut self, repeat: &Term) -> Vec<Symbol> {
        let TermKind::Repeat { item, min, max } = &repeat.kind else {
            return vec![self.single(repeat)];
        };
        let (item, rest) = (self.single(item), self.with_rule(Vec::new()));
        let more = if max.is_some() {
            vec![item]
        } else {
            vec![item, rest]
        };
        self.add(rest, more.clone());
        if *min == 0 { vec![rest] } else { more }
    }

    pub(super) fn separated(
        &mut self,
        item: &Term,
        separator: &Term,
        may_be_empty: bool,
    ) -> Symbol {
        let (item, separator) = (self.single(item), self.single(separator));
        let list = self.list(item, Some(separator));
        if may_be_empty {
            self.up_to(list, 1)
        } else {
            list
        }
    }

    /// One item or more.
    fn list(&mut self, item: Symbol, separator: Option<Symbol>) -> Symbol {
        let list = self.with_rule(vec![item]);
        self.add_part(
            Part::LastItem,
            list,
            [list]
                .into_iter()
                .chain(separator)
                .chain([item])
                .collect::<Vec<_>>(),
        );
        list
    }

    /// Gives each counted repetition whose items can be cut in several ways a child for each item.
    pub(super) fn put_items_in_order(&mut self) {
        let mut doubled = std::mem::take(&mut self.doubled);
        doubled.retain(|doubled| !self.is_cut_one_way(doubled.counted));
        for Doubled {
            counted,
            list,
            rule,
            helpers,
        } in doubled
        {
            self.current = rule;
            let Counted {
                symbol,
                item,
                min,
                max,
            } = counted;
            for index in helpers.chain([symbol.index()]) {
                self.draft.rules[index].clear();
            }
            let mut optional = None;
            for _ in min..max {
                let more = self.with_rule(Vec::new());
                self.add_part(
                    Part::LastItem,
                    more,
                    optional.into_iter().chain([item]).collect::<Vec<_>>(),
                );
                optional = Some(more);
            }
            let needed = if min > WRITTEN_OUT && list.is_some() {
                self.fresh()
            } else {
                symbol
            };
            let items = std::iter::repeat_n(item, min as usize);
            if needed == symbol {
                self.add_part(
                    Part::Items,
                    symbol,
                    optional
                        .or(list)
                        .into_iter()
                        .chain(items)
                        .collect::<Vec<_>>(),
                );
            } else {
                self.add_part(Part::Items, needed, items.collect::<Vec<_>>());
                self.add_part(
                    Part::Items,
                    symbol,
                    list.into_iter().chain([needed]).collect::<Vec<_>>(),
                );
            }
            if max > WRITTEN_OUT {
                self.draft.counts.push(Counted {
                    symbol: needed,
                    ..counted
                });
            }
        }
    }

    fn is_cut_one_way(&self, Counted { item, max, .. }: Counted) -> bool {
        // Different lexemes may match the same text, which the rules do not show.
        if self
            .draft
            .terminals_from(item)
            .into_iter()
            .any(|terminal| matches!(terminal, Terminal::Lexeme(_)))
        {
            return false;
        }
        // Tests only take readings away, so what is cut one way without them is so with them.
        let mut untested = |terminal: &Terminal| match terminal {
            Terminal::Test(_) => None,
            _ => Some(terminal.clone()),
        };
        let Ok(part) = self.draft.extract_some(item, &mut untested).0.trimmed() else {
            return true;
        };
        let least = shortest(&part)[0].map(|shortest| shortest.len);
        let has_one_length = least == longest(&part)[0] && least != Some(0);
        has_one_length || (max > WRITTEN_OUT && splits_one_way(&part))
    }
}
