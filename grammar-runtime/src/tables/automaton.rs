//! The chart's moves, tabulated for columns that have one origin.
//!
//! A *state* is a cell (the symbols of such a column) with a context (the symbols awaited at its
//! origin). State 0 is the column before any input.

use super::packed::{Lists, Packed, Word, value};
use super::runs::Runs;

/// Codes below this are shifts to that state.
pub const STATE_LIMIT: u16 = 0x7000;
/// How many different pops can be encoded.
pub const POP_LIMIT: usize = (ACCEPT - STATE_LIMIT) as usize;
/// In `double_shifts`, which covers the states below this: go one byte at a time.
pub const NO_PAIR: usize = 0xFF;
const ACCEPT: u16 = 0x7FFC;
const DECODE: u16 = 0x7FFD;
const CHART: u16 = 0x7FFE;
const DEAD: u16 = 0x7FFF;
const PUSH: u16 = 0x8000;

/// What a state does on a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Read the symbol and keep the origin.
    Shift(u16),
    /// Read the symbol at a new origin, where the present state waits.
    Push(u16),
    /// Complete what the waiting state awaits, then look at the symbol again. The number names the
    /// set of completed symbols.
    Pop(u16),
    /// The input is a sentence. Only on the end of input.
    Accept,
    /// Look at the whole character.
    Decode,
    /// More than one move applies, or the table had no room for the move.
    Chart,
    /// No sentence goes on this way.
    Dead,
}

impl Move {
    #[inline(always)]
    pub(crate) const fn decode(code: u16) -> Self {
        match code {
            ..STATE_LIMIT => Self::Shift(code),
            PUSH.. => Self::Push(code - PUSH),
            STATE_LIMIT..ACCEPT => Self::Pop(code - STATE_LIMIT),
            ACCEPT => Self::Accept,
            DECODE => Self::Decode,
            CHART => Self::Chart,
            DEAD => Self::Dead,
        }
    }

    pub fn encode(self) -> u16 {
        match self {
            Self::Shift(state) => state,
            Self::Push(state) => PUSH + state,
            Self::Pop(completed) => STATE_LIMIT + completed,
            Self::Accept => ACCEPT,
            Self::Decode => DECODE,
            Self::Chart => CHART,
            Self::Dead => DEAD,
        }
    }
}

/// A deterministic pushdown automaton that hands over to the chart wherever it cannot decide.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// Whether it only ever shifts, and so needs neither stack nor chart.
    pub is_finite: bool,
    /// Whether it has every move, and so never hands over to the chart.
    pub is_deterministic: bool,
    /// One column of states for each class, then one for each pop. Columns keep the address
    /// arithmetic off the chain of dependent loads.
    pub moves: Packed<2>,
    /// The column of the first pop.
    pub first_pop: u32,
    /// By state: its symbols, ascending.
    pub cells: Lists,
    /// By state: its list in `awaited`.
    pub contexts: Packed<2>,
    /// The awaited symbols of each context, as a bit row.
    pub awaited: Lists,
    /// The states, sorted by cell.
    pub by_cell: Packed<2>,
    /// For two bytes, at `first class * first_pop + second class`: where their column starts in
    /// `double_shifts`. Empty if that table would be too large.
    pub pair_columns: Packed<2>,
    /// The state after two shifts, or `NO_PAIR`. One dependent load then reads two bytes.
    pub double_shifts: Packed<1>,
    /// For text and bytes, by byte: where its column starts in `moves`.
    pub byte_columns: Packed,
    /// For text and bytes.
    pub runs: Runs,
}

impl Automaton {
    /// The length of a column.
    #[inline(always)]
    pub const fn state_count(&self) -> usize {
        self.contexts.len()
    }

    #[inline(always)]
    pub const fn step(&self, state: u16, column: u32) -> Move {
        Move::decode(
            self.moves
                .get(column as usize * self.state_count() + state as usize),
        )
    }

    pub(crate) fn awaited_in(&self, state: u16) -> impl Iterator<Item = u32> + '_ {
        self.awaited
            .list(u32::from(self.contexts.get(usize::from(state))))
    }

    /// The state with this ascending `cell` and this context, if it was tabulated.
    pub(crate) fn find(
        &self,
        cell: impl Iterator<Item = u32> + Clone,
        awaited: &[u32],
    ) -> Option<u16> {
        let order = |state: &[u8; 2]| {
            let known = self.cells.raw(u32::from(u16::from_le_bytes(*state)));
            known.iter().map(|&word| value(word)).cmp(cell.clone())
        };
        let states = self.by_cell.raw();
        states[states.partition_point(|state| order(state).is_lt())..]
            .iter()
            .take_while(|state| order(state).is_eq())
            .map(|&state| u16::from_le_bytes(state))
            .find(|&state| self.awaited_in(state).eq(awaited.iter().copied()))
    }

    /// `None` unless the input is text or bytes.
    #[inline(always)]
    pub(crate) const fn on_bytes<'a>(&'a self, byte_classes: &'a Packed<2>) -> Option<OnBytes<'a>> {
        let (Some(classes), Some(columns)) = (
            byte_classes.raw().first_chunk(),
            self.byte_columns.raw().first_chunk(),
        ) else {
            return None;
        };
        Some(OnBytes {
            classes,
            columns,
            moves: self.moves.raw(),
            states: self.state_count(),
            first_pop: self.first_pop as usize,
            pair_columns: self.pair_columns.raw(),
            double_shifts: self.double_shifts.raw().as_flattened(),
        })
    }
}

/// An automaton's tables as slices, which stay in registers.
#[derive(Clone, Copy)]
pub(crate) struct OnBytes<'a> {
    classes: &'a [[u8; 2]; 256],
    columns: &'a [Word; 256],
    moves: &'a [[u8; 2]],
    states: usize,
    pub(crate) first_pop: usize,
    pair_columns: &'a [[u8; 2]],
    double_shifts: &'a [u8],
}

impl OnBytes<'_> {
    /// The encoded move.
    #[inline(always)]
    pub(crate) const fn code(self, state: usize, column: usize) -> usize {
        small(self.moves[column * self.states + state])
    }

    /// The same for a byte.
    #[inline(always)]
    pub(crate) const fn code_on(self, state: usize, byte: u8) -> usize {
        // The column's address does not wait for the state, as a sum of the two would.
        let start = value(self.columns[byte as usize]) as usize;
        small(self.moves.split_at(start).1[state])
    }

    #[inline(always)]
    const fn class_of(self, byte: u8) -> usize {
        small(self.classes[byte as usize])
    }

    /// Shifts through `bytes` from `at`. Returns the state and place where it stops, which is the
    /// end or a byte with another kind of move.
    #[inline(always)]
    pub(crate) const fn shift(self, state: u16, bytes: &[u8], at: usize) -> (u16, usize) {
        let pair_columns = if (state as usize) < NO_PAIR {
            self.pair_columns
        } else {
            &[]
        };
        let (mut state, mut rest) = (state as usize, bytes.split_at(at).1);
        while let [first, second, after @ ..] = rest {
            let pair = self.class_of(*first) * self.first_pop + self.class_of(*second);
            if pair >= pair_columns.len() {
                break;
            }
            let next = self.double_shifts.split_at(small(pair_columns[pair])).1[state] as usize;
            if next == NO_PAIR {
                break;
            }
            (state, rest) = (next, after);
        }
        while let [byte, after @ ..] = rest {
            let next = self.code_on(state, *byte);
            if next >= STATE_LIMIT as usize {
                break;
            }
            (state, rest) = (next, after);
        }
        (state as u16, bytes.len() - rest.len())
    }
}

#[inline(always)]
const fn small(stored: [u8; 2]) -> usize {
    u16::from_le_bytes(stored) as usize
}
