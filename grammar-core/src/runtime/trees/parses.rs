//! Listing the trees of a forest.

use alloc::vec::Vec;
use core::fmt;

use super::count::{Count, count};
use super::forest::{Forest, NONE};
use super::tables::ParseTables;
use super::tree::{Leaves, Tree};
use crate::runtime::limits::Limit;
use crate::runtime::tables::packed::Shared;

/// The link taken at one ambiguous part.
#[derive(Clone, Copy)]
struct Choice {
    link: u32,
    is_preferred: bool,
}

/// Every parse tree of an input, each built when it is asked for. The first is that of `parse`.
///
/// If there are endlessly many the iterator never ends, but reaches each tree in time.
#[derive(Clone)]
pub struct Parses {
    forest: Forest,
    tables: Shared<ParseTables>,
    leaves: Leaves,
    total: Count,
    first: Option<Tree>,
    /// The last tree's choices, which advance like an odometer.
    choices: Vec<Choice>,
    /// Endless trees are listed in rounds, by how many of their choices are not the preferred one.
    round: usize,
    limit: Option<Limit>,
}

impl Parses {
    pub(super) fn new(
        forest: Forest,
        tables: Shared<ParseTables>,
        leaves: Leaves,
    ) -> Result<Self, Limit> {
        let total = count(&forest)?;
        let mut parses = Self {
            forest,
            tables,
            leaves,
            total,
            first: None,
            choices: Vec::new(),
            round: 0,
            limit: None,
        };
        parses.first = Some(parses.build()?);
        Ok(parses)
    }

    /// How many trees there are in all.
    pub fn total(&self) -> Count {
        self.total
    }

    /// The limit that ended the iterator early, if a tree was too large to build.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// Follows the recorded choices, then the preferred ones.
    fn build(&mut self) -> Result<Tree, Limit> {
        let mut meter = self.forest.meter.clone();
        let leaves = self.leaves.try_clone(&mut meter)?;
        let (mut made, mut recorded) = (0, Ok(()));
        let tree = self.forest.tree(&self.tables, leaves, |part| {
            if self.forest.links[part as usize].other == NONE {
                return part;
            }
            if made == self.choices.len() {
                recorded = recorded.and(meter.push(
                    &mut self.choices,
                    Choice {
                        link: part,
                        is_preferred: true,
                    },
                ));
            }
            made += 1;
            self.choices
                .get(made - 1)
                .map_or(part, |choice| choice.link)
        });
        recorded.and(tree)
    }

    fn departures(&self) -> usize {
        self.choices
            .iter()
            .filter(|choice| !choice.is_preferred)
            .count()
    }

    /// Moves to the next choices. Returns false if there are none.
    fn advance(&mut self) -> bool {
        let is_endless = self.total == Count::Infinite;
        let mut departures = self.departures();
        while let Some(choice) = self.choices.pop() {
            departures -= usize::from(!choice.is_preferred);
            let link = self.forest.links[choice.link as usize].other;
            if link != NONE && (!is_endless || departures < self.round) {
                self.choices.push(Choice {
                    link,
                    is_preferred: false,
                });
                return true;
            }
        }
        self.round += 1;
        is_endless
    }
}

impl Iterator for Parses {
    type Item = Tree;

    fn next(&mut self) -> Option<Tree> {
        if let Some(first) = self.first.take() {
            return Some(first);
        }
        while self.limit.is_none() && self.advance() {
            match self.build() {
                Ok(tree) if self.total != Count::Infinite || self.departures() == self.round => {
                    return Some(tree);
                }
                Ok(_) => {}
                Err(limit) => self.limit = Some(limit),
            }
        }
        None
    }
}

impl core::iter::FusedIterator for Parses {}

impl fmt::Debug for Parses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parses")
            .field("total", &self.total)
            .finish_non_exhaustive()
    }
}
