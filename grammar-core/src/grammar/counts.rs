//! Counted repetitions as plain rules.
//!
//! Doubling takes room logarithmic in the count, but hides the order of the items, which trees need
//! where the input can be cut into items in more than one way. Such a repetition has a rule for
//! each item instead, and is listed as [`Counted`] so that all but trees can double it again.

use super::symbol::Symbol;

/// Counts up to this are written out.
pub(crate) const WRITTEN_OUT: u32 = 8;

/// `symbol` derives from `min` to `max` times `item`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counted {
    pub(crate) symbol: Symbol,
    pub(crate) item: Symbol,
    pub(crate) min: u32,
    pub(crate) max: u32,
}

/// Something that rules can be added to.
pub(crate) trait Growing {
    fn fresh(&mut self) -> Symbol;
    fn add(&mut self, left: Symbol, right: Vec<Symbol>);

    fn with_rule(&mut self, right: Vec<Symbol>) -> Symbol {
        let symbol = self.fresh();
        self.add(symbol, right);
        symbol
    }

    /// The symbols for just `count` items.
    fn exactly(&mut self, mut item: Symbol, mut count: u32) -> Vec<Symbol> {
        let mut right = Vec::new();
        while count > WRITTEN_OUT {
            right.extend((count % 2 == 1).then_some(item));
            (item, count) = (self.with_rule(vec![item, item]), count / 2);
        }
        right.extend(std::iter::repeat_n(item, count as usize));
        right
    }

    /// Up to `2n + 1` items are up to `n` pairs and perhaps one more.
    fn up_to(&mut self, mut item: Symbol, mut count: u32) -> Symbol {
        let whole = self.fresh();
        let mut left = whole;
        while count > 1 {
            let rest = self.fresh();
            if count <= WRITTEN_OUT || count.is_multiple_of(2) {
                self.add(left, vec![item, rest]);
                self.add(left, Vec::new());
                count -= 1;
            } else {
                self.add(left, vec![rest, item]);
                self.add(left, vec![rest]);
                (item, count) = (self.with_rule(vec![item, item]), count / 2);
            }
            left = rest;
        }
        self.add(left, vec![item]);
        self.add(left, Vec::new());
        whole
    }

    /// The symbols for `min` to `max` items.
    fn doubled(&mut self, item: Symbol, min: u32, max: u32) -> Vec<Symbol> {
        let mut right = self.exactly(item, min);
        if max > min {
            right.push(self.up_to(item, max - min));
        }
        right
    }
}
