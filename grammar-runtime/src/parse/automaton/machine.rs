//! The automaton as the tables that run.

use crate::parse::budgets::DENSE_CLASSES;
use crate::parse::events::ListId;
use crate::parse::retreat::Reason;
use crate::tables::conditions::ConditionId;
use crate::tables::packed::{Packed, Word, value};
use crate::tables::runs::Runs;

/// An [`Entry`] whose code is below this is a shift. From here on, codes number the [`Move`]s.
const FIRST_MOVE: u32 = 1 << 31;
/// This bit marks a shift back to the same state, of which only the last in a row needs to be
/// logged.
const REPEAT: u32 = 1 << 30;
/// The origins of a move that has no events and keeps each stack's index.
pub(in crate::parse) const NO_LOG: u32 = 0;

/// The fields of a record, by a load for each. Loaded as one word they would need a shift, for
/// which the next step would wait.
#[inline(always)]
pub(in crate::parse) fn load_apart([first, second]: &[Word; 2]) -> [u32; 2] {
    [value(*first), value(*second)]
}

/// A deterministic pushdown automaton. A state is known by where its row starts.
#[derive(Clone, Debug, Default)]
pub struct Machine {
    /// By row, then class: an [`Entry`]. Empty if there are too many classes.
    pub entries: Packed,
    /// The length of a row. Columns from here on stand for symbols that have several classes.
    pub width: u32,
    /// From a column and a greater class, to the column that has that class too.
    pub unions: Sparse,
    /// From a row and a column, to each entry that `entries` has no place for.
    pub overlaps: Sparse,
    /// From a segment and a pop, to the row after the two are joined and its origins.
    pub restores: Sparse,
    /// Each `Move`.
    pub moves: Packed,
    /// By move, then by stack after it: its `Origin`.
    pub origins: Packed,
    /// Lists of events, each known by its `ListId`.
    pub events: Packed,
    /// What the states, pops and segments stand for, so that more can be added at run time. Empty
    /// unless it was built at compile time.
    pub keys: Packed,
    /// By state: the bytes that it reads with no log. Empty unless it was built at compile time.
    pub runs: Runs,
}

impl Machine {
    /// The entry in a row and a column.
    #[inline]
    pub fn entry(&self, row: u32, column: u32) -> Entry {
        if self.is_dense(column) {
            Entry::unpack(load_apart(
                &self.entries.raw().as_chunks().0[(row + column) as usize],
            ))
        } else {
            (self.overlaps.get([row, column])).map_or(Entry::UNKNOWN, Entry::unpack)
        }
    }

    /// Whether `entries` has a place for this column.
    #[inline]
    pub(super) fn is_dense(&self, column: u32) -> bool {
        column < self.width && self.width <= DENSE_CLASSES
    }

    /// The column for a symbol with these `classes`, which are ascending, if it has one yet.
    pub(in crate::parse) fn column_of(&self, classes: &[u32]) -> Option<u32> {
        let (&first, rest) = classes.split_first()?;
        (rest.iter()).try_fold(first, |column, &class| {
            Some(self.unions.get([column, class])?[0])
        })
    }

    /// The move of an entry, unless that is a shift.
    pub(in crate::parse) fn move_of(&self, entry: Entry) -> Option<Move> {
        Some(Move::unpack(self.moves.record(entry.number()?)))
    }

    pub(super) fn bytes(&self) -> usize {
        let sparse =
            self.unions.slots.len() + self.overlaps.slots.len() + self.restores.slots.len();
        4 * (sparse
            + self.entries.len()
            + self.moves.len()
            + self.origins.len()
            + self.events.len())
    }
}

/// A hash table from a pair of numbers to another, in a form that can be a static.
#[derive(Clone, Debug, Default)]
pub struct Sparse {
    /// A power of two of keys with their values, at most half of them in use.
    pub slots: Packed,
    /// How many are in use.
    pub len: u32,
}

/// The first word of a slot that is not in use.
const VACANT: u32 = u32::MAX;

/// The index of `key` in `slots`, or else of the vacant slot where it belongs.
#[inline(always)]
pub(in crate::parse) fn look_up(slots: &[[Word; 4]], key: [u32; 2]) -> Result<[u32; 2], usize> {
    let hash = (u64::from(key[0]) << 20 ^ u64::from(key[1])).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mut index = (hash >> 40) as usize;
    loop {
        index &= slots.len().wrapping_sub(1);
        let Some(slot) = slots.get(index) else {
            return Err(0);
        };
        if value(slot[0]) == key[0] && value(slot[1]) == key[1] {
            return Ok([value(slot[2]), value(slot[3])]);
        }
        if value(slot[0]) == VACANT {
            return Err(index);
        }
        index += 1;
    }
}

impl Sparse {
    #[inline(always)]
    pub(in crate::parse) fn get(&self, key: [u32; 2]) -> Option<[u32; 2]> {
        look_up(self.slots.raw().as_chunks().0, key).ok()
    }

    /// Adds a key that it lacks.
    pub(super) fn insert(&mut self, key: [u32; 2], [first, second]: [u32; 2]) {
        // A collision costs a wrong guess of the processor's, so small tables are kept emptier.
        let words_each = if self.len < 1024 { 16 } else { 8 };
        if words_each * self.len as usize >= self.slots.len() {
            let old = core::mem::take(self);
            let words = 64.max(2 * old.slots.len());
            self.slots.to_mut().resize(words, VACANT.to_le_bytes());
            for index in 0..old.slots.len() as u32 / 4 {
                let [a, b, c, d] = old.slots.record(index);
                if a != VACANT {
                    self.insert([a, b], [c, d]);
                }
            }
        }
        let slots = self.slots.to_mut().as_chunks_mut().0;
        if let Err(index) = look_up(slots, key) {
            slots[index] = [key[0], key[1], first, second].map(u32::to_le_bytes);
            self.len += 1;
        }
    }
}

/// What a state does on a class. Most are shifts, which one load gives in full.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    code: u32,
    /// The row that a shift or a push leads to, or the number of a pop or of a probe's pop.
    pub(in crate::parse) target: u32,
}

impl Entry {
    /// Those of the moves that every machine starts with.
    pub(in crate::parse) const UNKNOWN: Self = Self::of_move(0, 0);
    pub(in crate::parse) const DEAD: Self = Self::of_move(1, 0);

    /// `origins` is where its records in that table start, or [`NO_LOG`].
    #[inline(always)]
    pub(in crate::parse) const fn shift(target: u32, origins: u32) -> Self {
        Self {
            code: origins,
            target,
        }
    }

    pub(super) const fn repeat(target: u32, origins: u32) -> Self {
        Self::shift(target, origins | REPEAT)
    }

    pub(super) const fn of_move(number: u32, target: u32) -> Self {
        Self {
            code: FIRST_MOVE + number,
            target,
        }
    }

    #[inline(always)]
    pub(in crate::parse) fn unpack([code, target]: [u32; 2]) -> Self {
        Self { code, target }
    }

    pub(super) fn pack(self) -> [u32; 2] {
        [self.code, self.target]
    }

    /// As it stands in a row.
    pub(super) fn stored(self) -> [Word; 2] {
        [self.code.to_le_bytes(), self.target.to_le_bytes()]
    }

    /// The number of its move, unless it is a shift.
    #[inline(always)]
    pub(in crate::parse) fn number(self) -> Option<u32> {
        self.code.checked_sub(FIRST_MOVE)
    }

    /// The origins of a shift.
    #[inline(always)]
    pub(in crate::parse) fn origins(self) -> u32 {
        self.code & !REPEAT
    }

    /// Whether it is a shift that leaves `row` as it is, and logs nothing.
    #[inline(always)]
    pub fn is_idle(self, row: u32) -> bool {
        self == Self::shift(row, NO_LOG)
    }

    /// Whether it is a shift that is marked with [`REPEAT`].
    #[inline(always)]
    pub(in crate::parse) fn is_repeat(self) -> bool {
        self.code & REPEAT != 0
    }
}

/// Something that a move depends on, other than the symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::parse) enum Question {
    /// Whether a look-ahead holds here.
    Holds(ConditionId),
    /// Whether any spilled caller can read the symbol once the calls of the entry's pop return.
    CallerReads,
}

/// What a state does, other than to shift. `origins` is as for a shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::parse) enum Move {
    /// It has not been worked out.
    Unknown,
    Dead,
    /// A shift that spills a segment.
    Push {
        origins: u32,
        segment: u32,
    },
    /// A call has returned, so the top segment is restored and the symbol is looked at again.
    Pop {
        origins: u32,
        has_readers: bool,
    },
    /// The symbol is looked at again from one of two rows.
    Ask {
        question: Question,
        yes: u32,
        no: u32,
    },
    Accept {
        origins: u32,
    },
    /// The general parser takes over in this written rule.
    Retreat {
        reason: Reason,
        rule: u32,
    },
}

impl Move {
    /// With only two kinds to tell apart, hot loops need no jump table.
    #[inline(always)]
    pub(in crate::parse) fn unpack_push_or_pop(
        [kind, origins, other, _]: [u32; 4],
    ) -> Option<Self> {
        match kind {
            0 => Some(Self::Push {
                origins,
                segment: other,
            }),
            1 => Some(Self::Pop {
                origins,
                has_readers: other != 0,
            }),
            _ => None,
        }
    }

    #[inline(always)]
    pub(in crate::parse) fn unpack(stored: [u32; 4]) -> Self {
        let [kind, first, yes, no] = stored;
        let ask = |question| Self::Ask { question, yes, no };
        Self::unpack_push_or_pop(stored).unwrap_or_else(|| match kind {
            2 => ask(Question::Holds(ConditionId(first as u16))),
            3 => ask(Question::CallerReads),
            4 => Self::Accept { origins: first },
            5 => Self::Retreat {
                reason: Reason::ALL[first as usize],
                rule: stored[2],
            },
            6 => Self::Dead,
            _ => Self::Unknown,
        })
    }

    pub(super) fn pack(self) -> [u32; 4] {
        match self {
            Self::Push { origins, segment } => [0, origins, segment, 0],
            Self::Pop {
                origins,
                has_readers,
            } => [1, origins, has_readers.into(), 0],
            Self::Ask { question, yes, no } => match question {
                Question::Holds(condition) => [2, condition.0.into(), yes, no],
                Question::CallerReads => [3, 0, yes, no],
            },
            Self::Accept { origins } => [4, origins, 0, 0],
            Self::Retreat { reason, rule } => [5, reason as u32, rule, 0],
            Self::Dead => [6, 0, 0, 0],
            Self::Unknown => [7, 0, 0, 0],
        }
    }
}

/// Where a stack was before a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::parse) enum Origin {
    /// It had this index, and these events lie between.
    From { stack: u32, events: ListId },
    /// It is this upper part, joined to one of several lower parts.
    Restored { stack: u32, choice: u32 },
    /// That depends on the choice of its lower part, by which the records from `first` go.
    Spilled { first: u32 },
}

const RESTORED: u32 = 1 << 30;
const SPILLED: u32 = 1 << 31;

impl Origin {
    #[inline(always)]
    pub(in crate::parse) fn unpack([first, second]: [u32; 2]) -> Self {
        match first {
            ..RESTORED => Self::From {
                stack: first,
                events: ListId(second),
            },
            SPILLED => Self::Spilled { first: second },
            _ => Self::Restored {
                stack: first - RESTORED,
                choice: second,
            },
        }
    }

    pub(super) fn pack(self) -> [u32; 2] {
        match self {
            Self::From { stack, events } => [stack, events.0],
            Self::Restored { stack, choice } => [RESTORED + stack, choice],
            Self::Spilled { first } => [SPILLED, first],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sparse_table_keeps_its_pairs_as_it_grows() {
        let mut sparse = Sparse::default();
        assert_eq!(sparse.get([0, 0]), None);
        for number in 0..3000 {
            sparse.insert([number % 50, number / 50], [number, !number]);
        }
        assert!((0..3000).all(|it| sparse.get([it % 50, it / 50]) == Some([it, !it])));
        assert_eq!(sparse.get([50, 0]), None);
    }

    #[test]
    fn every_move_is_stored_and_comes_back() {
        let ask = |question| Move::Ask {
            question,
            yes: 8,
            no: 9,
        };
        let retreats = Reason::ALL.map(|reason| Move::Retreat { reason, rule: 7 });
        let others = [
            Move::Unknown,
            Move::Dead,
            Move::Push {
                origins: 1,
                segment: 2,
            },
            Move::Pop {
                origins: 3,
                has_readers: true,
            },
            Move::Accept { origins: 4 },
            ask(Question::CallerReads),
            ask(Question::Holds(ConditionId(5))),
        ];
        for found in others.into_iter().chain(retreats) {
            assert_eq!(Move::unpack(found.pack()), found);
        }
    }
}
