//! The preferred derivation as one stream of events, in reading order.
//!
//! Trees, captures and values all consume this stream. Each event has a *place*: an offset in the
//! input, or over a lexer the number of tokens before it. The tokens are listed by place, in a
//! [`TokenLog`], and [`Places`] turns places into offsets.
//!
//! A left-recursive rule does not know how many nodes start at its first token until it has read
//! on. So one `Start` serves them all, and `1 + 2` gives
//!
//! ```text
//! Start 1 Leaf(number) Finish(sum) + 2 Leaf(number) Finish(sum) Release
//! ```

mod batches;
mod chains;
mod deferred;
mod event;
mod lists;

use alloc::vec::Vec;

pub use batches::Batches;
pub(crate) use chains::Chain;
pub use event::Event;
pub(super) use lists::ListId;
use lists::Lists;

use super::retreat::Retreat;
use crate::chart::parse_buffers::{Buffer, Placed, Scratch, Step};
use crate::input::Content;
use crate::limits::{Limit, Meter};
use crate::tables::packed::Packed;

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

    /// Puts each deferred event in its place. `lists` are the automaton's.
    pub(super) fn settle(&mut self, lists: &Packed, meter: &mut Meter) -> Result<(), Limit> {
        let steps = &mut self.steps.items_mut()[self.first..];
        deferred::settle(steps, lists.raw(), &mut self.general, meter)
    }

    /// Takes what it needs of `lists`, which belong to an automaton that other calls will add to.
    pub(super) fn copy_lists(
        &mut self,
        lists: &mut Packed,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        if lists.len() < 32 * (self.steps.len() - self.first + self.general.len()) {
            self.lists = lists.clone();
            return Ok(());
        }
        // The input is short, so its own events are far fewer.
        core::mem::swap(&mut self.lists, lists);
        let (mut batches, mut all) = (self.batches(), Vec::with_capacity(self.size_hint()));
        while let Some(batch) = batches.next_batch() {
            all.extend(batch);
        }
        core::mem::swap(&mut self.lists, lists);
        self.set(all, meter)
    }

    /// About how many events there are.
    pub(crate) fn size_hint(&self) -> usize {
        self.lists().size_hint()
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

    /// The events, a batch at a time. For many, this is the quickest way.
    #[inline(always)]
    pub(crate) fn batches(&self) -> Batches<'_> {
        Batches::new(self.lists())
    }

    /// Calls `each` with the events from the last to the first, in chains.
    #[inline(always)]
    pub(crate) fn try_for_each_chain<'a, E>(
        &'a self,
        each: impl FnMut(Chain<'a>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.lists().try_for_each_chain(each)
    }

    #[inline(always)]
    fn lists(&self) -> Lists<'_> {
        Lists {
            steps: &self.steps.items()[self.first..],
            pool: self.lists.raw(),
            general: &self.general,
        }
    }

    /// Calls `each` with every event. For a few events, this is the quickest way.
    #[inline(always)]
    pub(crate) fn try_for_each<E>(
        &self,
        mut each: impl FnMut(Placed) -> Result<(), E>,
    ) -> Result<(), E> {
        let lists = self.lists();
        for &step in lists.steps {
            let list = lists.of(step);
            for index in 0..list.len() {
                each(list.get(index, step))?;
            }
        }
        Ok(())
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
        let _ = events.try_for_each(|event| {
            all.extend(Event::decode(event.stored).map(|own| (own, event.at)));
            Ok::<(), ()>(())
        });
        all
    }

    #[test]
    fn lists_of_every_length_come_back_in_both_directions() {
        let (mut events, mut meter) = (Events::default(), Meter::new(Limits::new()));
        let (mut pool, mut wanted) = (Packed::default(), Vec::new());
        for len in (1..40).chain(250..260) {
            let kinds = [Event::Leaf, Event::Finish];
            let kind = |code: u32| kinds[usize::from(!code.is_multiple_of(37))];
            let list: Vec<Event> = (0..len).map(|code| kind(code)(code)).collect();
            let ListId(code) = ListId::store(&list, &mut pool);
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
        events.lists = pool;
        assert_eq!(listed(&events), wanted);

        let (mut batches, mut forwards) = (events.batches(), Vec::new());
        while let Some(batch) = batches.next_batch() {
            forwards.extend(batch.map(|event| (Event::decode(event.stored).unwrap(), event.at)));
        }
        assert_eq!(forwards, wanted);

        let mut backwards = Vec::new();
        let _ = events.try_for_each_chain(|chain| {
            let inner = chain.inner_codes().rev().map(Event::Finish);
            let all = Event::decode(chain.last.stored).into_iter().chain(inner);
            backwards.extend(all.map(|event| (event, chain.last.at)));
            Ok::<(), ()>(())
        });
        backwards.reverse();
        assert_eq!(backwards, wanted);
    }

    #[test]
    fn a_release_is_stored_with_the_finish_before_it() {
        let [stored] = Event::encode_list(&[Event::Finish(3), Event::Release])[..] else {
            panic!("a release joins the finish before it")
        };
        let event = Placed { stored, at: 2 };
        assert!(event.is_finish() && event.releases() && event.code() == 3);
    }
}
