//! The spans and tokens of each reading of a fork, and where the two readings part ways.

use std::ops::Range;

use grammar_support::hashing::Map;

use super::forks::{Fork, LinkId, Readings};
use crate::grammar::{Production, Symbol};

/// A written rule, and which of its alternatives if it is a whole one.
pub(super) type Alternative = (Symbol, Option<u32>);

/// A span of one reading.
#[derive(Clone)]
pub(super) struct Span<'a> {
    pub(super) id: LinkId,
    pub(super) production: &'a Production,
    /// The rule whose node it makes.
    pub(super) node: Option<Symbol>,
    pub(super) range: Range<usize>,
}

impl Span<'_> {
    pub(super) fn alternative(&self) -> Alternative {
        alternative(self.production)
    }
}

pub(super) fn alternative(production: &Production) -> Alternative {
    (production.written(), production.provenance.alternative)
}

/// One reading of a fork.
#[derive(Default)]
pub(super) struct Reading<'a> {
    /// Each before those inside it.
    pub(super) spans: Vec<Span<'a>>,
    /// The range and the lexeme of each token, in order.
    pub(super) tokens: Vec<(Range<usize>, u32)>,
}

impl<'a> Reading<'a> {
    pub(super) fn new(readings: &Readings<'a>, fork: &Fork, way: LinkId) -> Self {
        let (mut reading, mut pending) = (Self::default(), vec![way]);
        while let Some(id) = pending.pop() {
            if fork.shared.contains(&Some(id)) {
                continue;
            }
            if let Some((lexeme, [start, end])) = readings.forest.token_of(readings.link(id)) {
                let token = (start as usize..end as usize, lexeme);
                reading.tokens.extend((start < end).then_some(token));
            } else if let Some(production) = readings.production(id) {
                let whole = if id == way {
                    fork.range.clone()
                } else {
                    readings.range(id)
                };
                let clamped = |at: usize| at.clamp(fork.range.start, fork.range.end);
                let (start, end) = (clamped(whole.start), clamped(whole.end));
                reading.spans.push(Span {
                    id,
                    production,
                    node: readings.node(id),
                    range: start..end,
                });
            }
            pending.extend(readings.parts(id).rev());
        }
        reading
    }

    /// The spans with a `key` that `other` has fewer of.
    pub(super) fn beside<K: Eq + std::hash::Hash>(
        &self,
        other: &Self,
        key: impl Fn(&Span) -> Option<K>,
    ) -> Vec<Span<'a>> {
        let mut left: Map<K, usize> = Map::default();
        for key in other.spans.iter().filter_map(&key) {
            *left.entry(key).or_default() += 1;
        }
        let mut own = self.spans.clone();
        own.retain(|span| {
            key(span).is_some_and(|key| {
                let count = left.entry(key).or_default();
                std::mem::replace(count, count.saturating_sub(1)) == 0
            })
        });
        own
    }
}

/// By reading: the spans that the other lacks. They are nodes, if any nodes differ.
pub(super) fn differences<'a>([one, other]: &[Reading<'a>; 2]) -> [Vec<Span<'a>>; 2] {
    let pairs = [(one, other), (other, one)];
    let node = |span: &Span| Some((span.node?, span.range.clone()));
    let nodes = pairs.map(|(own, rival)| own.beside(rival, node));
    if nodes.iter().any(|spans| !spans.is_empty()) {
        return nodes;
    }
    pairs.map(|(own, rival)| own.beside(rival, |span| Some(span.id)))
}

/// The spans where the readings first part ways: one that ends first, and the innermost of the
/// other reading that goes further, or else as far.
pub(super) fn parting<'s, 'a>(
    spans: &'s [Vec<Span<'a>>; 2],
) -> Option<(&'s Span<'a>, Option<&'s Span<'a>>)> {
    let order = |span: &&Span| (span.range.end, std::cmp::Reverse(span.range.start));
    let filled = |side: usize| {
        spans[side]
            .iter()
            .rev()
            .filter(|span| !span.range.is_empty())
    };
    let firsts = [0, 1].map(|side| Some((filled(side).min_by_key(order)?, side)));
    let (first, side) = firsts
        .into_iter()
        .flatten()
        .min_by_key(|it| it.0.range.end)?;
    let end = first.range.end;
    let around = |least: usize| {
        let reaches = |span: &&Span| span.range.start < end && span.range.end >= least;
        filled(1 - side).filter(reaches).min_by_key(order)
    };
    Some((first, around(end + 1).or_else(|| around(end))))
}

/// The innermost span that has just the text of `span`, in the other reading.
pub(super) fn twin_of<'s, 'a>(span: &Span, spans: &'s [Vec<Span<'a>>; 2]) -> Option<&'s Span<'a>> {
    let others = &spans[usize::from(spans[0].iter().any(|own| own.id == span.id))];
    others.iter().rfind(|other| other.range == span.range)
}
