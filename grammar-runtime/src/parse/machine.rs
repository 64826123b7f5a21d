//! The automaton of threads, as the tables that run.

use crate::tables::conditions::ConditionId;
use crate::tables::packed::{Packed, Word, value};
use crate::tables::runs::Runs;

/// An [`Entry`] whose code is below this is a shift. From here on, codes number the [`Move`]s.
const FIRST_MOVE: u32 = 1 << 31;
/// This bit marks a shift back to the same state, of which only the last in a row needs to be logged.
const REPEAT: u32 = 1 << 30;
/// In `thaws`: not worked out yet. No thaw leads to the first state.
pub(super) const UNKNOWN_ROW: u32 = 0;
/// For a move or a thaw that has no events and keeps each thread's number.
pub(super) const NO_LOG: u32 = 0;

/// The fields of a record, by a load for each. Loaded as one word they would need a shift, for
/// which the next step would wait.
#[inline(always)]
pub(super) fn load_apart([first, second]: &[Word; 2]) -> [u32; 2] {
    [value(*first), value(*second)]
}

/// What a state does on a class. Most are shifts, which one load gives in full.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    code: u32,
    /// The row that a shift or a push leads to, or the column of a pop.
    pub(super) target: u32,
}

impl Entry {
    /// Those of the moves that every machine starts with.
    pub(super) const UNKNOWN: Self = Self::of_move(0, 0);
    pub(super) const DEAD: Self = Self::of_move(1, 0);
    pub(super) const TOO_HARD: Self = Self::of_move(2, 0);

    /// `back` is where its records in `backs` start, or [`NO_LOG`].
    #[inline(always)]
    pub(super) const fn shift(target: u32, back: u32) -> Self {
        Self { code: back, target }
    }

    pub(super) const fn repeat(target: u32, back: u32) -> Self {
        Self::shift(target, back | REPEAT)
    }

    pub(super) const fn of_move(number: u32, target: u32) -> Self {
        Self {
            code: FIRST_MOVE + number,
            target,
        }
    }

    #[inline(always)]
    pub(super) fn unpack([code, target]: [u32; 2]) -> Self {
        Self { code, target }
    }

    pub(super) fn pack(self) -> [u32; 2] {
        [self.code, self.target]
    }

    /// The number of its move, unless it is a shift.
    #[inline(always)]
    pub(super) fn number(self) -> Option<u32> {
        self.code.checked_sub(FIRST_MOVE)
    }

    /// That of a shift.
    #[inline(always)]
    pub(super) fn back(self) -> u32 {
        self.code & !REPEAT
    }

    /// Whether it is a shift that leaves `row` as it is, and logs nothing.
    #[inline(always)]
    pub fn is_idle(self, row: u32) -> bool {
        self == Self::shift(row, NO_LOG)
    }

    /// For a shift.
    #[inline(always)]
    pub(super) fn is_repeat(self) -> bool {
        self.code & REPEAT != 0
    }
}

/// What a state does, other than to shift. `back` is as for a shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Move {
    Unknown,
    Dead,
    /// The threads would be too many or too deep.
    TooHard,
    /// A shift that puts the lower part of every thread on the stack, as one record.
    Push {
        back: u32,
        record: u32,
    },
    /// A thread has ended, and needs its lower part back before the symbol is looked at again.
    Pop {
        back: u32,
    },
    /// The next state depends on whether a condition holds here.
    Ask {
        condition: ConditionId,
        yes: u32,
        no: u32,
    },
    Accept {
        back: u32,
    },
}

/// Where a thread was before a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Back {
    /// It was this thread, and the list of events in between starts there.
    From { thread: u32, events: u32 },
    /// It is this thread on one of several lower parts.
    Thawed { thread: u32, lower: u32 },
    /// That depends on its lower part, by whose number the records from `first` go.
    Frozen { first: u32 },
}

const THAWED: u32 = 1 << 30;
const FROZEN: u32 = 1 << 31;

/// A deterministic pushdown automaton. A state is known by where its row starts.
#[derive(Clone, Debug, Default)]
pub struct Machine {
    /// By row, then column: those of the alphabet, then any for symbols of several classes. Each
    /// is an [`Entry`].
    pub entries: Packed,
    /// Each `Move`.
    pub moves: Packed,
    /// By move and by thread after it: its `Back`.
    pub backs: Packed,
    /// Lists of events, each known by its `ListId`.
    pub events: Packed,
    /// By record, then pop: the row after the two are joined, and its `back`.
    pub thaws: Packed,
    /// The length of a record's row in `thaws`.
    pub pops: u32,
    /// By state: the bytes that it reads with no log. Empty unless all its moves are tabulated.
    pub runs: Runs,
}

impl Machine {
    /// The entry in a row and a column.
    pub fn entry(&self, row: u32, column: u32) -> Entry {
        Entry::unpack(self.entries.record(row + column))
    }
}

impl Move {
    /// With only two kinds to tell apart, hot loops need no jump table.
    #[inline(always)]
    pub(super) fn unpack_push_or_pop([kind, back, record, _]: [u32; 4]) -> Option<Self> {
        match kind {
            0 => Some(Self::Push { back, record }),
            1 => Some(Self::Pop { back }),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn unpack(stored: [u32; 4]) -> Self {
        if let Some(usual) = Self::unpack_push_or_pop(stored) {
            return usual;
        }
        let [kind, first, second, third] = stored;
        match kind {
            2 => Self::Ask {
                condition: ConditionId(first as u16),
                yes: second,
                no: third,
            },
            3 => Self::Accept { back: first },
            4 => Self::Unknown,
            5 => Self::Dead,
            _ => Self::TooHard,
        }
    }

    pub(super) fn pack(self) -> [u32; 4] {
        match self {
            Self::Push { back, record } => [0, back, record, 0],
            Self::Pop { back } => [1, back, 0, 0],
            Self::Ask { condition, yes, no } => [2, condition.0.into(), yes, no],
            Self::Accept { back } => [3, back, 0, 0],
            Self::Unknown => [4, 0, 0, 0],
            Self::Dead => [5, 0, 0, 0],
            Self::TooHard => [6, 0, 0, 0],
        }
    }
}

impl Back {
    #[inline(always)]
    pub(super) fn unpack([first, second]: [u32; 2]) -> Self {
        match first {
            ..THAWED => Self::From {
                thread: first,
                events: second,
            },
            FROZEN => Self::Frozen { first: second },
            _ => Self::Thawed {
                thread: first - THAWED,
                lower: second,
            },
        }
    }

    pub(super) fn pack(self) -> [u32; 2] {
        match self {
            Self::From { thread, events } => [thread, events],
            Self::Thawed { thread, lower } => [THAWED + thread, lower],
            Self::Frozen { first } => [FROZEN, first],
        }
    }
}
