//! What a scanner and a search ask of the chart: reading single symbols, and keeping several
//! columns at once.

use alloc::vec::Vec;

use super::Chart;
use super::lone::{Lone, Outcome};
use super::origins::sort_tail;
use super::sparse::Entry;
use crate::limits::{Limit, Limits, Meter};
use crate::report::expected::Expected;
use crate::tables::Tables;
use crate::tables::automaton::Move;
use crate::token::Token;

/// A column that has been put aside.
#[derive(Clone, Debug)]
pub(crate) struct Fork(Vec<Entry>);

impl Fork {
    pub(crate) fn merge(&mut self, other: &Self) {
        self.0.extend_from_slice(&other.0);
        sort_tail(&mut self.0, 0);
    }
}

/// The classes that may come next, or a few more.
pub(crate) enum Wanted {
    /// Those on which this state has a move.
    ByState(u16),
    Listed(Expected),
    All,
}

impl Wanted {
    #[inline(always)]
    pub(crate) fn has(&self, tables: &Tables, class: u32) -> bool {
        match self {
            Self::ByState(state) => tables.automaton.step(*state, class) != Move::Dead,
            Self::All => true,
            Self::Listed(expected) => expected.has_class(class),
        }
    }
}

impl Chart {
    /// With `is_exact`, it also looks at the stack under a state.
    pub(crate) fn wanted(&self, tables: &Tables, is_exact: bool) -> Result<Wanted, Limit> {
        let mut meter = Meter::new(Limits::none());
        if self.graph.has_column() {
            return Ok(Wanted::All);
        }
        if !self.is_lone {
            let expected =
                self.column
                    .copy_of_entries()
                    .expected(tables, &self.origins, &mut meter)?;
            return Ok(Wanted::Listed(expected));
        }
        if !is_exact {
            return Ok(Wanted::ByState(self.lone.state));
        }
        let reads = |class: u32| {
            let mut trial = Lone {
                state: self.lone.state,
                base: 0,
                stack: &self.lone.stack[..],
            };
            trial.read_class(&tables.automaton, class, &mut meter) != Ok(Outcome::Dead)
        };
        Expected::from_classes(&tables.alphabet, reads).map(Wanted::Listed)
    }

    /// Whether the end, or a search's mark of this class, can come next. It reads nothing.
    pub(crate) fn allows(&mut self, tables: &Tables, class: u32) -> Result<bool, Limit> {
        if self.is_lone {
            let mut trial = Lone {
                state: self.lone.state,
                base: 0,
                stack: &self.lone.stack[..],
            };
            let outcome = trial.read_class(&tables.automaton, class, &mut self.meter)?;
            self.meter.spend(self.lone.stack.len() - trial.stack.len());
            if outcome != Outcome::NeedsChart {
                return Ok(outcome == Outcome::Read);
            }
        }
        self.leave_automaton(tables)?;
        let mut meter = Meter::new(Limits::none());
        let allows =
            self.column
                .copy_of_entries()
                .allows(tables, &self.origins, class, &mut meter)?;
        self.meter.spend(meter.steps as usize);
        Ok(allows)
    }

    /// The automaton's state and the height of its stack, if those are all that the chart holds.
    pub(crate) fn configuration(&self) -> Option<(u16, usize)> {
        (self.is_lone && self.lone.base == 0).then_some((self.lone.state, self.lone.stack.len()))
    }

    /// How many states at the bottom of the stack a symbol of this class would not look at.
    pub(crate) fn untouched_by(&self, tables: &Tables, class: u32) -> usize {
        let mut trial = Lone {
            state: self.lone.state,
            base: 0,
            stack: &self.lone.stack[..],
        };
        match trial.read_class(&tables.automaton, class, &mut Meter::new(Limits::none())) {
            Ok(Outcome::Read | Outcome::Dead) => trial.stack.len(),
            _ => 0,
        }
    }

    /// Reads one symbol that has these `classes`. Returns false if no sentence has it here.
    pub(crate) fn read_symbol(&mut self, tables: &Tables, classes: &[u32]) -> Result<bool, Limit> {
        if self.is_lone && self.tuning.automaton {
            match self
                .lone
                .read_classes(&tables.automaton, classes, &mut self.meter)?
            {
                Outcome::NeedsChart => {}
                settled => return Ok(settled == Outcome::Read),
            }
        }
        self.classes.clear();
        self.meter.reserve(&mut self.classes, classes.len())?;
        self.classes.extend_from_slice(classes);
        self.step(tables)
    }

    /// Returns the first token that no sentence has in its place, if there is one.
    pub(crate) fn read_tokens(
        &mut self,
        tables: &Tables,
        tokens: &[Token],
    ) -> Result<Option<Token>, Limit> {
        let class_of = |token: &Token| u32::from(tables.alphabet.byte_classes.get(token.lexeme()));
        let mut rest = tokens;
        while !rest.is_empty() {
            if self.is_lone && self.tuning.automaton {
                rest = &rest[self.lone.run_classes(
                    &tables.automaton,
                    rest.iter().map(class_of),
                    &mut self.meter,
                )?..];
            }
            if let [token, after @ ..] = rest {
                if !self.read_symbol(tables, &[class_of(token)])? {
                    return Ok(Some(*token));
                }
                rest = after;
            }
        }
        Ok(None)
    }

    /// Copies the column, and freezes the origins that it needs until
    /// [`end_forks`](Self::end_forks).
    pub(crate) fn fork(&mut self, tables: &Tables) -> Result<Fork, Limit> {
        self.leave_automaton(tables)?;
        self.column.make_sparse(&mut self.meter)?;
        self.floor = self.origins.len();
        self.meter.spend(8 + self.column.sparse.pending.len());
        Ok(Fork(self.column.sparse.pending.clone()))
    }

    pub(crate) fn take_up(&mut self, tables: &Tables, fork: &Fork) -> Result<(), Limit> {
        self.lone.stack.clear();
        self.graph.clear();
        self.is_lone = false;
        self.drop_origins_from(self.floor);
        self.column.load(fork.0.iter().copied(), &mut self.meter)?;
        self.enter_automaton(tables);
        Ok(())
    }

    pub(crate) fn end_forks(&mut self) {
        self.floor = 0;
    }
}
