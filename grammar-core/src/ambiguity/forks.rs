//! Finding the parts of a forest whose readings differ.
//!
//! Each part has a digest of the nodes of its first reading. If no other way to derive any part
//! gives another digest, then by induction all trees have the same nodes.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use grammar_runtime::parse::forest::{Forest, Link, NONE};

use crate::grammar::{Grammar, Production, Symbol};

/// When two readings count as different.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Difference {
    /// Their nodes differ.
    Nodes,
    /// They are different derivations, as `count_parses` has it.
    Derivations,
}

/// The index of a link in a forest. The first link of a part stands for the part.
pub(super) type LinkId = u32;

/// A part of a forest, and a second way to derive it.
#[derive(Clone, Debug)]
pub(super) struct Fork {
    /// The chosen way, then the other.
    pub(super) ways: [LinkId; 2],
    /// The link of the span that the part is, or is the start of.
    pub(super) span: LinkId,
    /// The written rule that it is in.
    pub(super) rule: Symbol,
    /// The parts at its start and its end that both readings share, and that are left out.
    pub(super) shared: [Option<LinkId>; 2],
    pub(super) range: Range<usize>,
}

/// A hash of a sequence of nodes, such that sequences can be joined in constant time.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Digest {
    hash: u64,
    /// The base of the hash, raised to the number of nodes.
    scale: u64,
    /// Where its first token starts and its last one ends. With no token, these are the wrong way
    /// round.
    tokens: [u32; 2],
}

impl Digest {
    const EMPTY: Self = Self {
        hash: 0,
        scale: 1,
        tokens: [u32::MAX, 0],
    };
    const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

    fn then(self, next: Self) -> Self {
        Self {
            hash: self.hash.wrapping_mul(next.scale).wrapping_add(next.hash),
            scale: self.scale.wrapping_mul(next.scale),
            tokens: [
                self.tokens[0].min(next.tokens[0]),
                self.tokens[1].max(next.tokens[1]),
            ],
        }
    }
}

/// Where two readings share more input than this at one end, a report leaves it out.
const MOST_SHARED: usize = 200;

/// A forest, and a digest for each part that its root leads to.
pub(super) struct Readings<'a> {
    /// The rules that trees are in.
    pub(super) grammar: &'a Grammar,
    pub(super) forest: &'a Forest,
    digests: Vec<Digest>,
}

impl<'a> Readings<'a> {
    /// Also returns the innermost forks in order, and then those in rules with `#[ambiguous]`.
    pub(super) fn new(
        grammar: &'a Grammar,
        forest: &'a Forest,
        difference: Difference,
    ) -> (Self, [Vec<Fork>; 2]) {
        let mut readings = Self {
            grammar,
            forest,
            digests: vec![Digest::EMPTY; forest.links.len()],
        };
        let (mut open, mut accepted) = (Vec::new(), Vec::new());
        for (part, span) in readings.digest_all() {
            let first = readings.digests[part as usize].hash;
            let differs = |&way: &LinkId| {
                difference == Difference::Derivations || readings.digest(way).hash != first
            };
            if let Some(other) = forest.ways(part).skip(1).find(differs) {
                let fork = readings.fork([part, other], span);
                match readings.is_accepted(span) {
                    true => accepted.push(fork),
                    false => open.push(fork),
                }
            }
        }
        (readings, [innermost(open), innermost(accepted)])
    }

    pub(super) fn link(&self, id: LinkId) -> Link {
        self.forest.links[id as usize]
    }

    /// The rule of a span, unless it is a token or the root.
    pub(super) fn production(&self, id: LinkId) -> Option<&'a Production> {
        self.grammar
            .rules
            .get(self.forest.rule_of(self.link(id))? as usize)
    }

    /// The written rule whose node a span makes, unless trees leave it out.
    pub(super) fn node(&self, id: LinkId) -> Option<Symbol> {
        let symbol = self.grammar.node_of(self.production(id)?)?;
        (!self.grammar.nonterminals[symbol.index()].is_hidden).then_some(symbol)
    }

    fn written(&self, span: LinkId) -> Symbol {
        self.production(span)
            .map_or(self.grammar.start, Production::written)
    }

    fn is_accepted(&self, span: LinkId) -> bool {
        self.grammar.nonterminals[self.written(span).index()].is_ambiguous
    }

    pub(super) fn parts(&self, way: LinkId) -> impl DoubleEndedIterator<Item = LinkId> + use<> {
        let parts = self.link(way).parts();
        parts.into_iter().filter(|&part| part != NONE)
    }

    /// The input under the first reading of a span, without the gaps at its ends.
    pub(super) fn range(&self, span: LinkId) -> Range<usize> {
        self.range_with(self.link(span), self.digests[span as usize].tokens)
    }

    fn range_with(&self, span: Link, [first, last]: [u32; 2]) -> Range<usize> {
        let start = self.forest.offset(span.start);
        match self.grammar.terminals.scanner {
            None => start..self.forest.offset(span.end),
            Some(_) if first > last => start..start,
            Some(_) => first as usize..last as usize,
        }
    }

    /// The digest of one way, whose parts must have theirs.
    fn digest(&self, way: LinkId) -> Digest {
        let link = self.link(way);
        if let Some((_, tokens)) = self.forest.token_of(link) {
            return Digest {
                tokens,
                ..Digest::EMPTY
            };
        }
        let parts = self.parts(way).map(|part| self.digests[part as usize]);
        let children = parts.fold(Digest::EMPTY, Digest::then);
        let Some(node) = self.node(way) else {
            return children;
        };
        let range = self.range_with(link, children.tokens);
        Digest {
            hash: BuildHasherDefault::<DefaultHasher>::new().hash_one((node, range, children.hash)),
            scale: Digest::BASE,
            ..children
        }
    }

    /// Gives a digest to each part that the root leads to. Returns the parts with several ways,
    /// inner ones first, each with its span. Only a first link never leads back to its own part.
    fn digest_all(&mut self) -> Vec<(LinkId, LinkId)> {
        let (forest, mut several) = (self.forest, Vec::new());
        let mut is_seen = vec![false; forest.links.len()];
        // Each part comes with its span, and with whether its own parts are done.
        let mut roots = vec![(forest.root, forest.root, false)];
        let mut pending = Vec::new();
        while let Some((part, outer, is_ready)) = pending.pop().or_else(|| roots.pop()) {
            let span_of = |way: LinkId| {
                if forest.links[way as usize].is_span() {
                    way
                } else {
                    outer
                }
            };
            if is_ready {
                self.digests[part as usize] = self.digest(part);
                if self.link(part).other != NONE {
                    several.push((part, span_of(part)));
                }
            } else if !std::mem::replace(&mut is_seen[part as usize], true) {
                pending.push((part, outer, true));
                pending.extend(self.parts(part).map(|inner| (inner, span_of(part), false)));
                for way in forest.ways(part).skip(1) {
                    roots.extend(self.parts(way).map(|inner| (inner, span_of(way), false)));
                }
            }
        }
        several
    }

    fn fork(&self, ways: [LinkId; 2], span: LinkId) -> Fork {
        let [chosen, other] = ways.map(|way| self.digest(way).tokens);
        let mut whole = self.link(span);
        whole.end = self.link(ways[0]).end;
        let tokens = [chosen[0].min(other[0]), chosen[1].max(other[1])];
        let mut range = self.range_with(whole, tokens);
        let is_long = |&part: &LinkId| {
            let link = self.link(part);
            self.forest.offset(link.end) - self.forest.offset(link.start) > MOST_SHARED
        };
        let is_list = |part: &LinkId| {
            self.production(*part)
                .is_some_and(|rule| self.grammar.is_list(rule.left))
        };
        let head = self
            .shared_at(ways, 0)
            .filter(|part| is_list(part) || is_long(part));
        let tail = self.shared_at(ways, 1).filter(is_long);
        if let Some(part) = head {
            range.start = self
                .forest
                .offset(self.link(part).end)
                .clamp(range.start, range.end);
        }
        if let Some(part) = tail {
            range.end = self
                .forest
                .offset(self.link(part).start)
                .clamp(range.start, range.end);
        }
        Fork {
            ways,
            span,
            rule: self.written(span),
            shared: [head, tail],
            range,
        }
    }

    /// The longest span that both `ways` have at their start, if `side` is 0, or else at their end.
    fn shared_at(&self, ways: [LinkId; 2], side: usize) -> Option<LinkId> {
        let inner = |id: LinkId| match side {
            0 => self.parts(id).next(),
            _ => self.parts(id).next_back(),
        };
        let spans = |way: LinkId| {
            let edge = std::iter::successors(inner(way), move |&id| inner(id));
            edge.filter(|&id| self.link(id).is_span())
        };
        let len = |id: LinkId| self.link(id).end - self.link(id).start;
        // Both edges get shorter as they go down, so they are merged by length.
        let mut others = spans(ways[1]).peekable();
        let mut as_long = Vec::new();
        spans(ways[0]).find(|&span| {
            as_long.retain(|&other| len(other) == len(span));
            as_long.extend(std::iter::from_fn(|| {
                others.next_if(|&other| len(other) >= len(span))
            }));
            as_long.contains(&span)
        })
    }
}

/// The `forks` with no other inside them, in order. Of those with one range, the first stays.
fn innermost(mut forks: Vec<Fork>) -> Vec<Fork> {
    forks.sort_by_key(|fork| (fork.range.end, std::cmp::Reverse(fork.range.start)));
    let mut latest_start = None;
    forks.retain(|fork| {
        let holds_none = latest_start < Some(fork.range.start);
        latest_start = latest_start.max(Some(fork.range.start));
        holds_none
    });
    forks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fork_with_another_inside_it_is_dropped() {
        let fork = |range| Fork {
            ways: [0; 2],
            span: 0,
            rule: Symbol::nonterminal(0),
            shared: [None; 2],
            range,
        };
        let kept = innermost([0..9, 2..7, 0..5, 0..7, 2..7, 8..9].map(fork).into());
        let ranges = Vec::from_iter(kept.into_iter().map(|fork| fork.range));
        assert_eq!(ranges, [0..5, 2..7, 8..9]);
    }

    #[test]
    fn a_digest_depends_on_order_and_not_on_grouping() {
        let [a, b, c] = [3, 5, 7].map(|hash| Digest {
            hash,
            scale: Digest::BASE,
            ..Digest::EMPTY
        });
        assert!(a.then(b).then(c) == a.then(b.then(c)));
        assert!(a.then(b) != b.then(a));
    }
}
