//! What the lattice asks of the chart: reading single symbols, and what may come next.

use super::Chart;
use super::lone::{Lone, Outcome};
use crate::lex::token::Token;
use crate::limits::Limit;
use crate::report::expected::Expected;
use crate::tables::Tables;
use crate::tables::automaton::Move;

/// The classes that may come next, or a few more.
pub(crate) enum Wanted {
    /// The classes on which this state of the automaton has a move.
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
    /// The classes that may come next, and any others that it would cost time to rule out.
    #[inline]
    pub(crate) fn likely_classes(&self) -> Wanted {
        if self.is_lone {
            Wanted::ByState(self.lone.state)
        } else {
            Wanted::All
        }
    }

    /// Exactly the classes that can come next. It reads nothing.
    pub(crate) fn next_classes(&mut self, tables: &Tables) -> Result<Expected, Limit> {
        let expected = self.ask_copy(tables, |column, origins, meter| {
            column.expected(tables, origins, meter)
        })?;
        if !self.column.is_dense {
            self.enter_automaton(tables);
        }
        Ok(expected)
    }

    /// What the automaton would make of a symbol of this class, if it is running.
    #[inline]
    pub(super) fn try_class(&mut self, tables: &Tables, class: u32) -> Outcome {
        if !self.is_lone || !self.tuning.automaton {
            return Outcome::NeedsChart;
        }
        let mut trial = Lone {
            state: self.lone.state,
            base: 0,
            stack: &self.lone.stack[..],
        };
        let outcome = trial.read_class(&tables.automaton, class, &mut self.meter);
        self.meter.spend(self.lone.stack.len() - trial.stack.len());
        outcome.unwrap_or(Outcome::NeedsChart)
    }

    /// Whether it is plain, without a step of the chart, that this class can come next.
    pub(crate) fn surely_takes(&mut self, tables: &Tables, class: u32) -> bool {
        self.try_class(tables, class) == Outcome::Read
    }

    /// Whether it is plain, without a step of the chart, that this class cannot come next.
    pub(crate) fn surely_refuses(&mut self, tables: &Tables, class: u32) -> bool {
        self.try_class(tables, class) == Outcome::Dead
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

    /// Reads tokens up to the first that no sentence has in its place, and returns that one.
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
}
