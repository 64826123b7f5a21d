//! Listing the trees of a forest.

use alloc::vec::Vec;
use core::fmt;

use super::building::build;
use super::count::{Count, count};
use super::tree::{Derivation, Leaves, Tree};
use crate::input::Content;
use crate::limits::{Limit, Meter};
use crate::parse::events::Events;
use crate::parse::forest::{Forest, NONE};
use crate::parse::tables::ParseTables;
use crate::tables::packed::Shared;

/// The link taken at one ambiguous part.
#[derive(Clone, Copy)]
struct Choice {
    link: u32,
    is_preferred: bool,
}

/// Every parse tree of an input, each built when it is asked for. The first is that of `parse`.
///
/// If there are endlessly many the iterator never ends, but reaches each tree in time.
///
/// ```
/// grammar_macros::grammar! { grammar Sum { sum = sum "+" sum | digit; digit = ['0'..='9']; } }
///
/// let trees: Vec<_> = Sum::parses("1+2+3")?.collect();
/// assert_eq!(trees.len(), 2);
/// assert_eq!(trees[0], Sum::parse("1+2+3")?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Parses {
    forest: Forest,
    tables: Shared<ParseTables>,
    leaves: Leaves,
    total: Count,
    len: usize,
    /// The preferred tree, and whether it is still to be given.
    first: Option<Tree>,
    is_first_due: bool,
    /// Whether the choices are still those from before any tree.
    is_fresh: bool,
    /// The last tree's choices, which advance like an odometer.
    choices: Vec<Choice>,
    /// Endlessly many trees are listed in rounds. This is how many choices of a tree in the present
    /// round are not the preferred one.
    round: usize,
    limit: Option<Limit>,
}

impl Parses {
    pub(super) fn new(
        forest: Forest,
        tables: Shared<ParseTables>,
        leaves: Leaves,
        len: usize,
    ) -> Result<Self, Limit> {
        let total = count(&forest)?;
        let mut parses = Self {
            forest,
            tables,
            leaves,
            total,
            len,
            first: None,
            is_first_due: true,
            is_fresh: true,
            choices: Vec::new(),
            round: 0,
            limit: None,
        };
        parses.first = Some(parses.tree(None, &mut parses.forest.meter.clone())?);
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

    fn tree(
        &self,
        choose: Option<&mut dyn FnMut(u32) -> u32>,
        meter: &mut Meter,
    ) -> Result<Tree, Limit> {
        let (walk, mut events) = (
            self.forest.walk(&self.tables, choose, meter)?,
            Events::default(),
        );
        let rules = walk.fill(&mut events, self.tables.is_lossless(), meter)?;
        let content = match &self.leaves {
            Leaves::Text(text) => Content::Text(text),
            Leaves::Bytes(bytes) => Content::Bytes(bytes),
            _ => Content::Tokens(self.len),
        };
        let branches = build(&self.tables, &events, content, meter)?;
        Ok(Tree::new(
            self.tables.clone(),
            branches,
            Derivation::Rules(rules),
            self.leaves.try_clone(meter)?,
        ))
    }

    /// Builds the tree that takes the recorded choices, and after those the first link of each
    /// part.
    fn build(&mut self) -> Result<Tree, Limit> {
        let (mut choices, mut meter) = (
            core::mem::take(&mut self.choices),
            self.forest.meter.clone(),
        );
        let (mut made, mut recorded) = (0, Ok(()));
        let mut choose = |part: u32| {
            if self.forest.links[part as usize].other == NONE {
                return part;
            }
            if made == choices.len() {
                recorded = recorded.and(meter.push(
                    &mut choices,
                    Choice {
                        link: part,
                        is_preferred: true,
                    },
                ));
            }
            made += 1;
            choices.get(made - 1).map_or(part, |choice| choice.link)
        };
        let tree = self.tree(Some(&mut choose), &mut self.forest.meter.clone());
        self.choices = choices;
        recorded.and(tree)
    }

    /// Whether `tree` is the preferred one, which has already been given. Where rules are cyclic,
    /// that need not be the tree of the first links.
    fn is_first(&self, tree: &Tree) -> bool {
        let is_same = |first: &Tree| first.derivation == tree.derivation && first == tree;
        if self.tables.has_cycles {
            self.first.as_ref().is_some_and(is_same)
        } else {
            self.round == 0 && self.departures() == 0
        }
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
        if core::mem::take(&mut self.is_first_due) {
            return self.first.clone();
        }
        while self.limit.is_none() && (core::mem::take(&mut self.is_fresh) || self.advance()) {
            match self.build() {
                Ok(tree) if self.is_first(&tree) => {}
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
