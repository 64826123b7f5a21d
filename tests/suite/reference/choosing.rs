//! The manual's rules for choosing a tree, by trying every way in the order that they give.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use super::written::{Expr, Written};

/// Nodes, each before its children: the rule, its range, and how many nodes it has in all.
pub type Nodes = Vec<(usize, Range<usize>, usize)>;

/// The parts that stand above over the same input, each by its address.
type Above<'a> = &'a [*const Expr];

type Question = (*const Expr, Range<usize>, Vec<*const Expr>);

struct Chooser<'a> {
    grammar: &'a Written,
    input: &'a str,
    answers: RefCell<HashMap<Question, Option<Nodes>>>,
}

/// The grammar must have no look-ahead, difference or token.
pub fn preferred(grammar: &Written, input: &str) -> Option<Nodes> {
    Chooser {
        grammar,
        input,
        answers: RefCell::default(),
    }
    .best(&Expr::Rule(0), 0..input.len(), &[])
}

fn flattened(expr: &Expr) -> Vec<&Expr> {
    match expr {
        Expr::Sequence(items) => items.iter().flat_map(flattened).collect(),
        _ => vec![expr],
    }
}

/// Cuts `range` at the first of `places` where both halves fit.
fn cut(
    range: &Range<usize>,
    above: Above<'_>,
    mut places: impl Iterator<Item = usize>,
    before: impl Fn(Range<usize>, Above<'_>) -> Option<Nodes>,
    last: impl Fn(Range<usize>, Above<'_>) -> Option<Nodes>,
) -> Option<Nodes> {
    let above_of = |half: &Range<usize>| if half == range { above } else { &[] };
    places.find_map(|place| {
        let (left, right) = (range.start..place, place..range.end);
        let last = last(right.clone(), above_of(&right))?;
        Some([before(left.clone(), above_of(&left))?, last].concat())
    })
}

impl Chooser<'_> {
    fn best(&self, expr: &Expr, range: Range<usize>, above: Above<'_>) -> Option<Nodes> {
        let question = (std::ptr::from_ref(expr), range.clone(), above.to_vec());
        if let Some(known) = self.answers.borrow().get(&question) {
            return known.clone();
        }
        let answer = self.choose(expr, range, above);
        self.answers.borrow_mut().insert(question, answer.clone());
        answer
    }

    fn choose(&self, expr: &Expr, range: Range<usize>, above: Above<'_>) -> Option<Nodes> {
        let text = &self.input[range.clone()];
        match expr {
            Expr::Literal(literal) => (text == *literal).then(Vec::new),
            Expr::Class(members) => (text.len() == 1 && members.contains(text)).then(Vec::new),
            &Expr::Rule(rule) => {
                let body = &self.grammar.rules[rule].1;
                let address = std::ptr::from_ref(body);
                if above.contains(&address) {
                    return None;
                }
                let children = self.best(body, range.clone(), &[above, &[address]].concat())?;
                Some([vec![(rule, range, children.len() + 1)], children].concat())
            }
            Expr::Sequence(_) => self.sequence(&flattened(expr), range, above),
            Expr::Choice(alternatives) => alternatives
                .iter()
                .find_map(|alternative| self.best(alternative, range.clone(), above)),
            Expr::Repeat {
                item,
                min: 0,
                max: Some(1),
            } => self
                .best(item, range, above)
                .or(text.is_empty().then(Vec::new)),
            Expr::Repeat {
                item,
                min: 1,
                max: Some(1),
            } => self.best(item, range, above),
            &Expr::Repeat { ref item, min, max } => self.items(item, min, max, range, above),
            Expr::Separated {
                item,
                separator,
                min,
            } => self
                .separated(item, separator, range, above)
                .or((*min == 0 && text.is_empty()).then(Vec::new)),
            Expr::Look { .. } | Expr::Difference(..) => unreachable!("these grammars have none"),
        }
    }

    /// The last child is as short as it can be.
    fn sequence(&self, items: &[&Expr], range: Range<usize>, above: Above<'_>) -> Option<Nodes> {
        let Some((last, others)) = items.split_last() else {
            return range.is_empty().then(Vec::new);
        };
        let places = (range.start..=range.end).rev();
        cut(
            &range,
            above,
            places,
            |range, above| self.sequence(others, range, above),
            |range, above| self.best(last, range, above),
        )
    }

    /// The last item is as long as it can be, and empty only where the minimum needs it.
    fn items(
        &self,
        item: &Expr,
        min: usize,
        max: Option<usize>,
        range: Range<usize>,
        above: Above<'_>,
    ) -> Option<Nodes> {
        if (range.is_empty() && min == 0) || max == Some(0) {
            return range.is_empty().then(Vec::new);
        }
        let places = range.start..range.end + usize::from(min > 0);
        let others = |range: Range<usize>, above: Above<'_>| {
            self.items(
                item,
                min.saturating_sub(1),
                max.map(|max| max - 1),
                range,
                above,
            )
        };
        cut(&range, above, places, others, |range, above| {
            self.best(item, range, above)
        })
    }

    /// The last item is as long as it can be, and the separator before it as short.
    fn separated(
        &self,
        item: &Expr,
        separator: &Expr,
        range: Range<usize>,
        above: Above<'_>,
    ) -> Option<Nodes> {
        let others = |before: Range<usize>, above: Above<'_>| {
            let places = (before.start..=before.end)
                .rev()
                .filter(|&place| place < range.end);
            cut(
                &before,
                above,
                places,
                |range, above| self.separated(item, separator, range, above),
                |range, above| self.best(separator, range, above),
            )
        };
        let last = |range: Range<usize>, above: Above<'_>| self.best(item, range, above);
        last(range.clone(), above)
            .or_else(|| cut(&range, above, range.start..=range.end, others, last))
    }
}
