//! All the trees of one input, with their parts shared.
//!
//! A *span* is a nonterminal over a stretch of input. A *prefix* is the children of a rule up to
//! one of its nonterminals; up to the first, it is just that span. Each is a [`Link`], chained to
//! the other ways of deriving the same.

use alloc::vec::Vec;

use super::tables::{ParseTables, VISIBLE};
use super::tree::{Branch, Leaves, Tree};
use crate::runtime::limits::{Limit, Meter};
use crate::runtime::tables::packed::Shared;

pub(super) const NONE: u32 = u32::MAX;
const TAG: u32 = 1 << 31;

/// Which derivations of an ambiguous part to store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keep {
    Preferred,
    All,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    /// For a span, the prefix of all its children. For a prefix, the one before it.
    pub(super) prefix: u32,
    /// For a span, its tagged rule. For a prefix, its last child.
    last: u32,
    /// The next way to derive the same part.
    pub(super) other: u32,
    /// Where the span, or the prefix's last child, starts and ends.
    pub(super) start: u32,
    end: u32,
}

impl Link {
    #[inline(always)]
    pub(super) fn span(rule: u32, prefix: u32, start: u32, end: u32) -> Self {
        Self {
            prefix,
            last: rule | TAG,
            other: NONE,
            start,
            end,
        }
    }

    #[inline(always)]
    pub(super) fn prefix(prefix: u32, child: u32, start: u32, end: u32) -> Self {
        Self {
            prefix,
            last: child,
            other: NONE,
            start,
            end,
        }
    }

    pub(super) fn rule(self) -> u32 {
        self.last & !TAG
    }

    /// The parts whose derivations multiply to give this link's, or [`NONE`].
    pub(super) fn parts(self) -> [u32; 2] {
        [
            self.prefix,
            if self.last & TAG == 0 {
                self.last
            } else {
                NONE
            },
        ]
    }
}

#[derive(Clone, Debug)]
pub(super) struct Forest {
    pub(super) links: Vec<Link>,
    pub(super) root: u32,
    pub(super) meter: Meter,
}

impl Forest {
    /// The rule and the range of every span.
    #[cfg(feature = "compiler")]
    pub(super) fn spans(&self) -> impl Iterator<Item = (u32, core::ops::Range<usize>)> {
        self.links
            .iter()
            .filter(|link| link.last & TAG != 0)
            .map(|link| (link.rule(), link.start as usize..link.end as usize))
    }

    /// Builds one tree. Given the first link of each part in turn, `choose` says which to follow.
    pub(super) fn tree(
        &self,
        tables: &Shared<ParseTables>,
        leaves: Leaves,
        mut choose: impl FnMut(u32) -> u32,
    ) -> Result<Tree, Limit> {
        let mut meter = self.meter.clone();
        let (mut branches, mut rules): (Vec<Branch>, Vec<u32>) = (Vec::new(), Vec::new());
        // Spans to visit, and tagged branches whose descendants are then complete.
        let mut pending = Vec::new();
        meter.push(&mut pending, self.root)?;
        while let Some(next) = pending.pop() {
            if next & TAG != 0 {
                let index = (next & !TAG) as usize;
                branches[index].size = (branches.len() - index) as u32;
                continue;
            }
            let span = self.links[choose(next) as usize];
            meter.push(&mut rules, span.rule())?;
            let name = tables.left_sides.get(span.rule() as usize);
            if branches.is_empty() || tables.has_flag(name, VISIBLE) {
                meter.push(&mut pending, branches.len() as u32 | TAG)?;
                meter.push(
                    &mut branches,
                    Branch {
                        name,
                        start: span.start,
                        end: span.end,
                        size: 1,
                    },
                )?;
            }
            let mut prefix = span.prefix;
            while self
                .links
                .get(prefix as usize)
                .is_some_and(|link| link.last & TAG == 0)
            {
                let link = self.links[choose(prefix) as usize];
                meter.push(&mut pending, link.last)?;
                prefix = link.prefix;
            }
            if prefix != NONE {
                meter.push(&mut pending, prefix)?;
            }
        }
        Ok(Tree::new(tables.clone(), branches, rules, leaves))
    }
}
