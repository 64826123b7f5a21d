//! Plain rules for sequences, choices and repetitions. No operator adds ambiguity of its own.

use super::difference::Difference;
use super::{Lowering, regex};
use crate::grammar::Symbol;
use crate::syntax::{Expr, ExprKind};

/// Counts up to this are written out. Larger ones double, and so take logarithmic room.
const WRITTEN_OUT: u32 = 8;

/// What a symbol's rules are to make of an expression.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Once,
    Optional,
    Loop,
}

type Tasks<'e> = Vec<(Symbol, Shape, &'e Expr)>;

impl Lowering<'_> {
    /// Gives `left` the rules for `body`, and generates the symbols that they need.
    pub(super) fn define(&mut self, left: Symbol, body: &Expr) {
        let mut tasks = vec![(left, Shape::Once, body)];
        let mut done = 0;
        while let Some(&(left, shape, body)) = tasks.get(done) {
            let alternatives = match &body.kind {
                ExprKind::Choice(alternatives) => &alternatives[..],
                _ => std::slice::from_ref(body),
            };
            for alternative in alternatives {
                let mut right = if shape == Shape::Loop {
                    vec![left]
                } else {
                    Vec::new()
                };
                let mut pending = vec![alternative];
                while let Some(next) = pending.pop() {
                    match &next.kind {
                        ExprKind::Sequence(items) => pending.extend(items.iter().rev()),
                        _ => self.append(next, &mut right, &mut tasks),
                    }
                }
                self.draft.rule(left, right);
            }
            if shape != Shape::Once {
                self.draft.rule(left, []);
            }
            done += 1;
        }
    }

    fn append<'e>(&mut self, expr: &'e Expr, right: &mut Vec<Symbol>, tasks: &mut Tasks<'e>) {
        let symbol = match &expr.kind {
            ExprKind::Repeat {
                max: Some(0), item, ..
            } => {
                // A file writes `0<prose>` for nothing at all. In a macro its names are still checked.
                if self.scope.units[self.current.unit].kind.is_some() {
                    self.deferred(Shape::Once, item, tasks);
                }
                return;
            }
            ExprKind::Repeat {
                item,
                min: 0,
                max: Some(1),
            } => self.deferred(Shape::Optional, item, tasks),
            ExprKind::Repeat {
                item,
                min: 0,
                max: None,
            } => self.deferred(Shape::Loop, item, tasks),
            ExprKind::Repeat { item, min, max } => {
                let item = self.single(item, tasks);
                self.exactly(item, min - u32::from(max.is_none()), right);
                match max {
                    None => self.list(item, None),
                    Some(max) if max == min => return,
                    Some(max) => self.up_to(item, max - min),
                }
            }
            ExprKind::Separated {
                item,
                separator,
                may_be_empty,
            } => {
                let (item, separator) = (self.single(item, tasks), self.single(separator, tasks));
                let list = self.list(item, Some(separator));
                if *may_be_empty {
                    self.up_to(list, 1)
                } else {
                    list
                }
            }
            ExprKind::Difference { kept, removed } => {
                let (symbol, sides) = (
                    self.generate(),
                    [kept, removed].map(|side| self.deferred(Shape::Once, side, tasks)),
                );
                self.differences.push(Difference {
                    symbol,
                    sides,
                    origin: self.current,
                    at: expr.at,
                    is_spare: self.is_spare,
                });
                symbol
            }
            ExprKind::Regex(pattern) => {
                match regex::expression(pattern, self.draft.kind, expr.at) {
                    Ok(body) => {
                        let symbol = self.generate();
                        self.define(symbol, &body);
                        symbol
                    }
                    Err(message) => self.refuse(expr.at, Some(message)),
                }
            }
            ExprKind::Sequence(_) | ExprKind::Choice(_) => self.deferred(Shape::Once, expr, tasks),
            _ => return self.append_leaf(expr, right),
        };
        right.push(symbol);
    }

    fn append_leaf(&mut self, expr: &Expr, right: &mut Vec<Symbol>) {
        let symbol = match &expr.kind {
            ExprKind::Name { unit, name } => self.name(expr.at, unit.as_ref(), name),
            ExprKind::Prose { text, cited } => self.prose(expr.at, text, cited.as_deref()),
            ExprKind::Inherited(name) => self.inherited(expr.at, name),
            leaf => match super::terminals::of(leaf, self.draft.kind) {
                Ok(terminals) => {
                    return right.extend(
                        terminals
                            .iter()
                            .map(|terminal| self.draft.terminal(terminal)),
                    );
                }
                Err(message) => self.refuse(expr.at, message),
            },
        };
        right.push(symbol);
    }

    fn deferred<'e>(&mut self, shape: Shape, expr: &'e Expr, tasks: &mut Tasks<'e>) -> Symbol {
        let symbol = self.generate();
        tasks.push((symbol, shape, expr));
        symbol
    }

    /// One symbol for `expr`.
    fn single<'e>(&mut self, expr: &'e Expr, tasks: &mut Tasks<'e>) -> Symbol {
        let mut symbols = Vec::new();
        match expr.kind {
            ExprKind::Name { .. }
            | ExprKind::Text { .. }
            | ExprKind::Bytes(_)
            | ExprKind::Class { .. }
            | ExprKind::Pattern(_) => self.append_leaf(expr, &mut symbols),
            _ => return self.deferred(Shape::Once, expr, tasks),
        }
        if let [only] = symbols[..] {
            only
        } else {
            self.with_rule(symbols)
        }
    }

    fn with_rule(&mut self, right: Vec<Symbol>) -> Symbol {
        let symbol = self.generate();
        self.draft.rule(symbol, right);
        symbol
    }

    /// One item or more. It is left-recursive, which the chart runs in constant room.
    fn list(&mut self, item: Symbol, separator: Option<Symbol>) -> Symbol {
        let list = self.with_rule(vec![item]);
        self.draft.rule(
            list,
            [list]
                .into_iter()
                .chain(separator)
                .chain([item])
                .collect::<Vec<_>>(),
        );
        list
    }

    fn exactly(&mut self, mut item: Symbol, mut count: u32, right: &mut Vec<Symbol>) {
        while count > WRITTEN_OUT {
            right.extend((count % 2 == 1).then_some(item));
            (item, count) = (self.with_rule(vec![item, item]), count / 2);
        }
        right.extend(std::iter::repeat_n(item, count as usize));
    }

    /// Up to `2n + 1` items are up to `n` pairs and perhaps one more.
    fn up_to(&mut self, mut item: Symbol, mut count: u32) -> Symbol {
        let whole = self.generate();
        let mut left = whole;
        while count > 1 {
            let rest = self.generate();
            if count <= WRITTEN_OUT || count.is_multiple_of(2) {
                self.draft.rule(left, [item, rest]);
                self.draft.rule(left, []);
                count -= 1;
            } else {
                self.draft.rule(left, [rest, item]);
                self.draft.rule(left, [rest]);
                (item, count) = (self.with_rule(vec![item, item]), count / 2);
            }
            left = rest;
        }
        self.draft.rule(left, [item]);
        self.draft.rule(left, []);
        whole
    }
}
