//! The lists that a derivation's events are stored in.
//!
//! Each move of the automaton has one list, which all its uses share. So a derivation is only a
//! step for each move that has events: the id of its list, and their place.

use super::event::Event;
use crate::chart::parse_buffers::{Placed, Step};
use crate::tables::packed::{Packed, Word, value};

/// Lists start at multiples of this in their pool, so that they can be copied a group at a time.
pub(super) const GROUP: usize = 4;

/// A list of events in the automaton's pool: its first group, and in the low byte its length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::parse) struct ListId(pub(in crate::parse) u32);

impl ListId {
    pub(in crate::parse) const EMPTY: Self = Self(0);
    /// Stands for this many events from the general parser, which are listed one by one.
    const GENERAL: u32 = 1 << 31;
    /// Marks a list that has a `Defer`.
    const DEFERS: u32 = 1 << 30;
    /// In place of the length of a list that is at least this long. It ends with a zero.
    const LONG: usize = 0xFF;

    /// Adds `events` to the `pool`.
    pub(in crate::parse) fn store(events: &[Event], pool: &mut Packed) -> Self {
        let (stored, words) = (Event::encode_list(events), pool.to_mut());
        if stored.is_empty() {
            return Self::EMPTY;
        }
        let start = words.len();
        for word in &stored {
            words.push(word.to_le_bytes());
        }
        let end = words.len() + usize::from(stored.len() >= Self::LONG);
        words.resize(end.next_multiple_of(GROUP), [0; 4]);
        let defers = events.iter().any(|event| matches!(event, Event::Defer(_)));
        let flag = if defers { Self::DEFERS } else { 0 };
        Self(flag | ((start / GROUP) << 8 | stored.len().min(Self::LONG)) as u32)
    }

    /// Whether it has a `Defer`. That is so of ids joined with `|` if it is of any of them.
    pub(in crate::parse) fn defers(self) -> bool {
        self.0 & (Self::GENERAL | Self::DEFERS) == Self::DEFERS
    }

    /// The step that stands for `len` of the general parser's events, from the one at `first`.
    pub(in crate::parse) fn general(first: usize, len: usize) -> Step {
        Step {
            code: Self::GENERAL + len as u32,
            at: first as u32,
        }
    }

    /// The index of its first group.
    #[inline(always)]
    pub(super) fn group(self) -> usize {
        (self.0 & !Self::DEFERS) as usize >> 8
    }

    /// Its length, unless it is long.
    #[inline(always)]
    pub(super) fn short_len(self) -> usize {
        self.0 as usize & Self::LONG
    }
}

/// The events of one step.
pub(super) enum List<'a> {
    /// They all have the step's place.
    Shared(&'a [Word]),
    General(&'a [Placed]),
}

impl List<'_> {
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Shared(words) => words.len(),
            Self::General(events) => events.len(),
        }
    }

    /// One event, if this is the list of `step`.
    #[inline(always)]
    pub(super) fn get(&self, index: usize, step: Step) -> Placed {
        match self {
            Self::Shared(words) => Placed {
                stored: value(words[index]),
                at: step.at,
            },
            Self::General(events) => events[index],
        }
    }
}

/// The steps of a derivation, and what they refer to.
#[derive(Clone, Copy)]
pub(super) struct Lists<'a> {
    pub(super) steps: &'a [Step],
    pub(super) pool: &'a [Word],
    pub(super) general: &'a [Placed],
}

impl<'a> Lists<'a> {
    #[inline(always)]
    pub(super) fn of(&self, step: Step) -> List<'a> {
        let id = ListId(step.code);
        if let Some(len) = step.code.checked_sub(ListId::GENERAL) {
            core::hint::cold_path();
            return List::General(&self.general[step.at as usize..][..len as usize]);
        }
        let (words, mut len) = (&self.pool[id.group() * GROUP..], id.short_len());
        if len == ListId::LONG {
            core::hint::cold_path();
            len = words.iter().take_while(|&&word| value(word) != 0).count();
        }
        List::Shared(&words[..len])
    }

    /// About how many events there are.
    pub(super) fn size_hint(&self) -> usize {
        let lens = self.steps.iter().map(|step| ListId(step.code).short_len());
        lens.sum::<usize>() + self.general.len()
    }
}
