//! One event, and the word that it is stored as.

use alloc::vec::Vec;

use crate::chart::parse_buffers::Placed;

/// What a consumer is told about a derivation. The view chooses the code of each rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Event {
    /// Any number of nested rules start here.
    Start,
    /// A rule ends here that began at the innermost `Start`.
    Finish(u32),
    /// No more rules began at the innermost `Start`, so the one before it is now the innermost.
    Release,
    /// A rule ends here that is just the symbol before.
    Leaf(u32),
    /// A rule ends here whose start nobody asks for.
    Action(u32),
    /// The events up to the next `Release` close a `Start` early, and are due only after the
    /// `Release` of the one inside that. This many more are open. Consumers never see it.
    Defer(u32),
}

/// A stored event has one of these bits. Tests of separate bits stay
/// branches, which processors predict better than the jump that a `match` would become.
const START: u32 = 1;
const RELEASE: u32 = 1 << 1;
const FINISH: u32 = 1 << 2;
const LEAF: u32 = 1 << 3;
const ACTION: u32 = 1 << 4;
const DEFER: u32 = START | ACTION;
/// Above those, a `Finish` in a list counts the `Finish`es straight before it, up to this many.
const MOST_CHAINED: u32 = 31;
const CHAIN_SHIFT: u32 = 5;
/// The event's number is in the bits from this one on.
const NUMBER_SHIFT: u32 = 10;

impl Event {
    /// Zero is no event.
    #[inline(always)]
    pub(crate) fn decode(stored: u32) -> Option<Self> {
        let code = (stored >> NUMBER_SHIFT).wrapping_sub(Placed::FIRST_CODE);
        if stored & LEAF != 0 {
            Some(Self::Leaf(code))
        } else if stored & FINISH != 0 {
            Some(Self::Finish(code))
        } else if stored & START != 0 {
            Some(Self::Start)
        } else if stored & RELEASE != 0 {
            Some(Self::Release)
        } else {
            (stored != 0).then_some(Self::Action(code))
        }
    }

    #[inline(always)]
    pub(crate) fn encode(self) -> u32 {
        let (number, kind) = match self {
            Self::Start => (0, START),
            Self::Release => (1, RELEASE),
            Self::Finish(code) => (Placed::FIRST_CODE + code, FINISH),
            Self::Leaf(code) => (Placed::FIRST_CODE + code, LEAF),
            Self::Action(code) => (Placed::FIRST_CODE + code, ACTION),
            Self::Defer(above) => (above, DEFER),
        };
        number << NUMBER_SHIFT | kind
    }

    /// Stores a list of events. A `Release` becomes a bit of the `Finish` before it, which saves
    /// consumers a turn of their loop.
    pub(super) fn encode_list(events: &[Self]) -> Vec<u32> {
        let mut stored: Vec<u32> = Vec::with_capacity(events.len());
        for &event in events {
            let open_finish = stored
                .last_mut()
                .filter(|last| **last & (FINISH | RELEASE) == FINISH);
            match (event, open_finish) {
                (Self::Release, Some(last)) => *last |= RELEASE,
                (Self::Finish(_), Some(&mut last)) => {
                    let chained = ((last >> CHAIN_SHIFT) + 1) & MOST_CHAINED;
                    stored.push(event.encode() | chained << CHAIN_SHIFT);
                }
                _ => stored.push(event.encode()),
            }
        }
        stored
    }
}

impl Placed {
    /// The [`number`](Self::number) of an event whose code is 0.
    pub const FIRST_CODE: u32 = 2;

    pub(crate) fn new(event: Event, at: u32) -> Self {
        let stored = event.encode();
        Self { stored, at }
    }

    /// One number to branch on: 0 for `Start`, 1 for `Release`, and otherwise the event's code plus
    /// [`FIRST_CODE`](Self::FIRST_CODE).
    #[inline(always)]
    pub fn number(self) -> u32 {
        self.stored >> NUMBER_SHIFT
    }

    #[inline(always)]
    pub(crate) fn code(self) -> u32 {
        self.number().wrapping_sub(Self::FIRST_CODE)
    }

    /// If it is a `Defer`: its number.
    pub(super) fn defers(self) -> Option<u32> {
        (self.stored & DEFER == DEFER).then_some(self.number())
    }

    /// How many `Finish`es straight before this one belong to its chain.
    #[inline(always)]
    pub(super) fn chained(self) -> usize {
        (self.stored >> CHAIN_SHIFT & MOST_CHAINED) as usize
    }

    #[inline(always)]
    pub(crate) fn is_start(self) -> bool {
        self.stored & START != 0
    }

    #[inline(always)]
    pub(crate) fn is_finish(self) -> bool {
        self.stored & FINISH != 0
    }

    #[inline(always)]
    pub(crate) fn is_leaf(self) -> bool {
        self.stored & LEAF != 0
    }

    /// Whether it is a `Release`, or a `Finish` with one joined to it.
    #[inline(always)]
    pub(crate) fn releases(self) -> bool {
        self.stored & RELEASE != 0
    }
}
