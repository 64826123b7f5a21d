//! The automaton of threads, as the tables that run.

use crate::tables::conditions::ConditionId;
use crate::tables::packed::Packed;
use crate::tables::runs::Runs;

/// An entry below this is a shift that needs no log, and is the row that it leads to. From here on,
/// entries number the [`Move`]s.
pub(super) const FIRST_MOVE: u32 = 1 << 31;
/// The moves that every machine starts with. The first is never an entry: it is a shift with no
/// log, for code that looks a move up before it knows whether it needs one.
pub(super) const UNKNOWN: u32 = FIRST_MOVE + 1;
pub(super) const DEAD: u32 = FIRST_MOVE + 2;
pub(super) const TOO_HARD: u32 = FIRST_MOVE + 3;
/// In `thaws`: not worked out yet. No thaw leads to the first state.
pub(super) const UNKNOWN_ROW: u32 = 0;
/// For a move or a thaw that has no events and keeps each thread's number.
pub(super) const NO_LOG: u32 = 0;

/// How many events are copied at a time.
pub(crate) const GROUP: usize = 4;

/// What a state does on a class. `back` is where its records in `backs` start, or [`NO_LOG`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Move {
    Unknown,
    Dead,
    /// The threads would be too many or too deep.
    TooHard,
    Shift {
        row: u32,
        back: u32,
    },
    /// A shift back to the same state, of which only the last in a row needs to be logged.
    Repeat {
        row: u32,
        back: u32,
    },
    /// A shift that puts the lower part of every thread on the stack, as one record.
    Push {
        row: u32,
        back: u32,
        record: u32,
    },
    /// A thread has ended, and needs its lower part back before the symbol is looked at again.
    Pop {
        column: u32,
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
    /// is an entry, then where it leads: a row, or for a pop its column. That is in the move too,
    /// but the next symbol would have to wait for a second load.
    pub entries: Packed,
    /// Each `Move`.
    pub moves: Packed,
    /// By move and by thread after it: its `Back`.
    pub backs: Packed,
    /// Lists of events, each in the order that the view is read in, and ending in zero.
    /// Those that are read forwards have more zeros, up to a multiple of `GROUP`.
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
    pub fn entry(&self, row: u32, column: u32) -> u32 {
        self.entries.get(2 * (row + column) as usize)
    }
}

/// A [`Move`] as it is stored, for code that must not branch on its kind.
#[derive(Clone, Copy)]
pub(super) struct StoredMove {
    kind: u32,

    pub(super) back: u32,
    /// The record of a push.
    pub(super) extra: u32,
}

impl StoredMove {
    #[inline(always)]
    pub(super) fn new([kind, _, back, extra]: [u32; 4]) -> Self {
        Self { kind, back, extra }
    }

    /// Whether it is a shift, a repeat or a push.
    #[inline(always)]
    pub(super) fn is_forward(self) -> bool {
        self.kind <= PUSH
    }

    /// A repeat is a shift too.
    #[inline(always)]
    pub(super) fn is_shift(self) -> bool {
        self.kind <= REPEAT
    }

    #[inline(always)]
    pub(super) fn is_repeat(self) -> bool {
        self.kind == REPEAT
    }

    #[inline(always)]
    pub(super) fn is_push(self) -> bool {
        self.kind == PUSH
    }

    #[inline(always)]
    pub(super) fn is_pop(self) -> bool {
        self.kind == POP
    }
}

const SHIFT: u32 = 0;
const REPEAT: u32 = 1;
const PUSH: u32 = 2;
const POP: u32 = 3;

impl Move {
    #[inline(always)]
    pub(super) fn unpack([kind, first, back, extra]: [u32; 4]) -> Self {
        match kind {
            SHIFT => Self::Shift { row: first, back },
            PUSH => Self::Push {
                row: first,
                back,
                record: extra,
            },
            POP => Self::Pop {
                column: first,
                back,
            },
            REPEAT => Self::Repeat { row: first, back },
            4 => Self::Ask {
                condition: ConditionId(first as u16),
                yes: back,
                no: extra,
            },
            5 => Self::Accept { back },
            6 => Self::Unknown,
            7 => Self::Dead,
            _ => Self::TooHard,
        }
    }

    pub(super) fn pack(self) -> [u32; 4] {
        match self {
            Self::Shift { row, back } => [SHIFT, row, back, 0],
            Self::Push { row, back, record } => [PUSH, row, back, record],
            Self::Pop { column, back } => [POP, column, back, 0],
            Self::Repeat { row, back } => [REPEAT, row, back, 0],
            Self::Ask { condition, yes, no } => [4, condition.0.into(), yes, no],
            Self::Accept { back } => [5, 0, back, 0],
            Self::Unknown => [6, 0, 0, 0],
            Self::Dead => [7, 0, 0, 0],
            Self::TooHard => [8, 0, 0, 0],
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
