//! The preferred derivation as one stream of events, in reading order.
//!
//! Trees, captures and values all consume this stream. Each event has a *place*: an offset in the
//! input, or over a lexer the number of tokens before it. [`Places`] turns those into offsets.
//!
//! A left-recursive rule does not know how many nodes start at its first token until it has read
//! on. So one `Start` serves them all, and `1 + 2` gives
//!
//! ```text
//! Start Token Leaf(number) Finish(sum) Token Token Leaf(number) Finish(sum) Release
//! ```

use alloc::vec::Vec;

use super::retreat::Retreat;
use crate::chart::parse_buffers::{Buffer, Placed, Scratch, Step};
use crate::input::Content;
use crate::limits::{Limit, Meter};
use crate::tables::packed::{Packed, Word, value};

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
    /// The token after this place, by its lexeme. Only a job that keeps lexemes has these.
    Token(u32),
}

/// A stored event has one of these bits, and its number above them. Tests of separate bits stay
/// branches, which processors predict better than the jump that a `match` would become.
const START: u32 = 1;
const RELEASE: u32 = 1 << 1;
const FINISH: u32 = 1 << 2;
const LEAF: u32 = 1 << 3;
const ACTION: u32 = 1 << 4;
const KIND_BITS: u32 = 5;

impl Event {
    /// Zero is no event.
    #[inline(always)]
    pub(crate) fn decode(stored: u32) -> Option<Self> {
        let code = (stored >> KIND_BITS).wrapping_sub(Placed::FIRST_CODE);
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
            Self::Token(_) => unreachable!("tokens are stored apart from the events of rules"),
        };
        number << KIND_BITS | kind
    }

    /// Stores a list of events. A `Release` becomes a bit of the `Finish` before it, which saves
    /// consumers a turn of their loop.
    pub(super) fn encode_list(events: &[Self]) -> Vec<u32> {
        let mut stored = Vec::new();
        for &event in events {
            match stored.last_mut() {
                Some(last) if event == Self::Release && *last & (FINISH | RELEASE) == FINISH => {
                    *last |= RELEASE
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
        self.stored >> KIND_BITS
    }

    #[inline(always)]
    pub(crate) fn code(self) -> u32 {
        self.number().wrapping_sub(Self::FIRST_CODE)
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

/// How many events are copied at a time.
pub(super) const GROUP: usize = 4;

/// A list of events in the automaton's tables: where it starts, which is a multiple of [`GROUP`],
/// plus its length if that is less than a group. A longer list ends with a zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ListId(pub(super) u32);

impl ListId {
    pub(super) const EMPTY: Self = Self(0);
    /// Stands for this many events from the general parser, which are listed one by one.
    const GENERAL: u32 = 1 << 31;

    pub(super) fn new(start: usize, len: usize) -> Self {
        Self((start + if len < GROUP { len } else { 0 }) as u32)
    }

    /// The step that stands for `len` of the general parser's events, from the one at `first`.
    pub(super) fn general(first: usize, len: usize) -> Step {
        Step {
            code: Self::GENERAL + len as u32,
            at: first as u32,
        }
    }
}

/// The tokens that a derivation has read, by place.
#[derive(Clone, Debug, Default)]
pub(crate) struct TokenLog {
    /// Once all are read there is one more, which is empty and at the end of the input.
    pub(crate) ranges: Vec<[u32; 2]>,
    /// Empty unless the job keeps lexemes.
    pub(crate) lexemes: Vec<u32>,
}

/// The events of one derivation.
#[derive(Default)]
pub struct Events {
    /// Each step from `first` on has the [`ListId`] of some events, and their place.
    pub(super) steps: Buffer<Step, 128>,
    pub(super) first: usize,
    pub(super) lists: Packed,
    /// The events that the general parser found.
    pub(super) general: Vec<Placed>,
    pub(crate) tokens: TokenLog,
    pub(super) retreats: Vec<Retreat>,
}

impl Events {
    /// Takes the buffers of `scratch` to grow into.
    #[inline]
    pub(super) fn reuse(&mut self, scratch: &mut Scratch) {
        self.steps.reuse(core::mem::take(&mut scratch.steps));
        self.tokens.ranges = core::mem::take(&mut scratch.ranges);
    }

    /// Gives the buffers back for the next call.
    #[inline]
    pub(crate) fn recycle(&mut self, scratch: &mut Scratch) {
        scratch.steps = self.steps.take_heap();
        scratch.ranges = core::mem::take(&mut self.tokens.ranges);
    }

    pub(super) fn clear(&mut self) {
        self.steps.truncate(0);
        self.first = 0;
        self.general.clear();
        self.retreats.clear();
        self.tokens.ranges.clear();
        self.tokens.lexemes.clear();
    }

    /// Replaces the events with a plain list of them. The tokens stay.
    pub(crate) fn set(&mut self, events: Vec<Placed>, meter: &mut Meter) -> Result<(), Limit> {
        self.steps.truncate(0);
        self.steps.push(ListId::general(0, events.len()), meter)?;
        (self.first, self.general) = (0, events);
        Ok(())
    }

    /// Takes what it needs of `lists`, which belong to an automaton that other calls will add to.
    pub(super) fn copy_lists(
        &mut self,
        lists: &mut Packed,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        if lists.len() < 32 * self.size_hint() {
            self.lists = lists.clone();
            return Ok(());
        }
        // The input is short, so its own events are far fewer.
        core::mem::swap(&mut self.lists, lists);
        let (mut batches, mut all) = (self.batches(), Vec::with_capacity(4 * self.size_hint()));
        while let Some(batch) = batches.next_batch() {
            all.extend(batch);
        }
        core::mem::swap(&mut self.lists, lists);
        self.set(all, meter)
    }

    /// About how many events there are.
    pub(crate) fn size_hint(&self) -> usize {
        self.steps.len() - self.first + self.general.len()
    }

    /// The meaning of its places. `content` is the input.
    #[inline(always)]
    pub(crate) fn places<'a>(&'a self, content: Content<'a>) -> Places<'a> {
        match content {
            _ if !self.tokens.ranges.is_empty() => Places::Tokens(&self.tokens.ranges),
            Content::Text(text) => Places::Text(text.as_bytes()),
            _ => Places::Symbols,
        }
    }

    /// The events of rules, a batch at a time. This is the quickest way to read them.
    #[inline(always)]
    pub(crate) fn batches(&self) -> Batches<'_> {
        Batches {
            steps: &self.steps.items()[self.first..],
            lists: self.lists.raw().as_chunks().0,
            general: &self.general,
            taken: 0,
            stored: [0; BATCH + GROUP],
            places: [0; BATCH + GROUP],
        }
    }

    /// Calls `each` with every event and its place, and with the tokens if their lexemes were kept.
    #[inline(always)]
    pub(crate) fn try_for_each<E>(
        &self,
        mut each: impl FnMut(Event, u32) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut tokens = (0..).zip(&self.tokens.lexemes).peekable();
        let mut batches = self.batches();
        while let Some(batch) = batches.next_batch() {
            for placed in batch {
                while let Some((at, &lexeme)) = tokens.next_if(|&(at, _)| at < placed.at) {
                    each(Event::Token(lexeme), at)?;
                }
                if let Some(event) = Event::decode(placed.stored) {
                    each(event, placed.at)?;
                }
                if placed.is_finish() && placed.releases() {
                    each(Event::Release, placed.at)?;
                }
            }
        }
        tokens.try_for_each(|(at, &lexeme)| each(Event::Token(lexeme), at))
    }
}

/// How many events are looked up at a time.
pub(crate) const BATCH: usize = 128;

/// Reads [`Events`] from the first to the last.
///
/// No processor can predict which event comes next, and it starts afresh after each wrong guess.
/// So events are looked up by a loop that does not branch on them, and finding the next one is
/// then a single load.
pub struct Batches<'a> {
    steps: &'a [Step],
    lists: &'a [[Word; GROUP]],
    general: &'a [Placed],
    /// How many of the first step's events have been taken.
    taken: usize,
    /// The fields of the batch's events. Apart, a group of either is written by one instruction.
    stored: [u32; BATCH + GROUP],
    places: [u32; BATCH + GROUP],
}

impl Batches<'_> {
    /// The next events, unless there are no more.
    #[inline(always)]
    pub fn next_batch(&mut self) -> Option<impl ExactSizeIterator<Item = Placed>> {
        let len = self.fill();
        let fields = self.stored[..len].iter().zip(&self.places);
        (len > 0).then(|| fields.map(|(&stored, &at)| Placed { stored, at }))
    }

    #[inline(never)]
    fn fill(&mut self) -> usize {
        let (mut steps, mut taken, mut len) = (self.steps, self.taken, 0);
        while let [Step { code, at }, ref rest @ ..] = *steps
            && len < BATCH
        {
            let is_over;
            if let Some(group) = self.lists.get((code as usize + taken) / GROUP) {
                let group = group.map(value);
                self.stored[len..len + GROUP].copy_from_slice(&group);
                self.places[len..len + GROUP].copy_from_slice(&[at; GROUP]);
                if !(code as usize).is_multiple_of(GROUP) {
                    (steps, len) = (rest, len + code as usize % GROUP);
                    continue;
                }
                len += group.iter().filter(|&&event| event != 0).count();
                (taken, is_over) = (taken + GROUP, group[GROUP - 1] == 0);
            } else {
                core::hint::cold_path();
                let all = &self.general[at as usize..][..(code - ListId::GENERAL) as usize];
                for event in all[taken..].iter().take(BATCH - len) {
                    (self.stored[len], self.places[len]) = (event.stored, event.at);
                    (len, taken) = (len + 1, taken + 1);
                }
                is_over = taken == all.len();
            }
            if is_over {
                (steps, taken) = (rest, 0);
            }
        }
        (self.steps, self.taken) = (steps, taken);
        len
    }
}

/// How the places of events are counted.
#[derive(Clone, Copy)]
pub(crate) enum Places<'a> {
    /// As offsets in text.
    Text(&'a [u8]),
    /// As offsets in a slice.
    Symbols,
    /// As tokens, each with its range. There is one more, at the end of the input.
    Tokens(&'a [[u32; 2]]),
}

impl Places<'_> {
    /// The offsets between two places, without the gaps at both ends.
    #[inline(always)]
    pub(crate) fn between(self, from: u32, to: u32) -> [u32; 2] {
        let Self::Tokens(ranges) = self else {
            return [from, to];
        };
        let start = ranges[from as usize][0];
        // With no token between the places, this is the end of one before `start`.
        let end = ranges.get((to as usize).wrapping_sub(1));
        [start, end.map_or(start, |range| range[1].max(start))]
    }

    /// As [`between`](Self::between), where `from` may be inside a character.
    #[inline(always)]
    pub(crate) fn around(self, mut from: u32, to: u32) -> [u32; 2] {
        while let Self::Text(text) = self
            && text
                .get(from as usize)
                .is_some_and(|byte| byte & 0xC0 == 0x80)
        {
            from -= 1;
        }
        self.between(from, to)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    fn listed(events: &Events) -> Vec<(Event, u32)> {
        let mut all = Vec::new();
        let _ = events.try_for_each(|event, at| {
            all.push((event, at));
            Ok::<(), ()>(())
        });
        all
    }

    #[test]
    fn lists_of_every_length_come_back_across_batches() {
        let (mut events, mut meter) = (Events::default(), Meter::new(Limits::new()));
        let (mut pool, mut wanted) = (Vec::from([0; GROUP]), Vec::new());
        for len in 1..40 {
            let list: Vec<Event> = (0..len).map(Event::Leaf).collect();
            let ListId(code) = ListId::new(pool.len(), list.len());
            pool.extend(list.iter().map(|event| event.encode()));
            pool.resize((pool.len() + 1).next_multiple_of(GROUP), 0);
            events
                .steps
                .push(Step { code, at: len }, &mut meter)
                .unwrap();
            wanted.extend(list.iter().map(|&event| (event, len)));

            let step = ListId::general(events.general.len(), 7 * len as usize);
            events.steps.push(step, &mut meter).unwrap();
            for at in 0..7 * len {
                events.general.push(Placed::new(Event::Action(at), at));
                wanted.push((Event::Action(at), at));
            }
        }
        events.lists = pool.into_iter().collect();
        assert_eq!(listed(&events), wanted);
    }

    #[test]
    fn tokens_stand_between_the_events_of_rules() {
        let mut events = Events::default();
        let [stored] = Event::encode_list(&[Event::Finish(3), Event::Release])[..] else {
            panic!("a release joins the finish before it")
        };
        let list = Vec::from([Placed::new(Event::Start, 1), Placed { stored, at: 2 }]);
        events.set(list, &mut Meter::new(Limits::new())).unwrap();
        events.tokens.lexemes = Vec::from([7, 8, 9]);
        let wanted = [
            (Event::Token(7), 0),
            (Event::Start, 1),
            (Event::Token(8), 1),
            (Event::Finish(3), 2),
            (Event::Release, 2),
            (Event::Token(9), 2),
        ];
        assert_eq!(listed(&events), wanted);
    }
}
