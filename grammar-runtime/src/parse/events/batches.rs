//! Reading events forwards.

use super::lists::{GROUP, List, ListId, Lists};
use crate::chart::parse_buffers::Placed;
use crate::tables::packed::value;

/// How many events are looked up at a time.
const BATCH: usize = 128;

/// Reads the events of a derivation from the first to the last.
///
/// No processor can predict which event comes next, and it starts afresh after each wrong guess.
/// So events are looked up by a loop that does not branch on them, and finding the next one is
/// then a single load.
pub struct Batches<'a> {
    lists: Lists<'a>,
    /// How many of the first step's events have been taken.
    taken: usize,
    /// The fields of the batch's events. Apart, a group of either is written by one instruction.
    stored: [u32; BATCH + GROUP],
    places: [u32; BATCH + GROUP],
}

impl<'a> Batches<'a> {
    #[inline(always)]
    pub(super) fn new(lists: Lists<'a>) -> Self {
        Self {
            lists,
            taken: 0,
            stored: [0; BATCH + GROUP],
            places: [0; BATCH + GROUP],
        }
    }

    /// The next events, unless there are no more.
    #[inline(always)]
    pub fn next_batch(&mut self) -> Option<impl ExactSizeIterator<Item = Placed>> {
        let len = self.fill();
        let fields = self.stored[..len].iter().zip(&self.places);
        (len > 0).then(|| fields.map(|(&stored, &at)| Placed { stored, at }))
    }

    #[inline(never)]
    fn fill(&mut self) -> usize {
        let (mut steps, mut len) = (self.lists.steps, 0);
        let groups = self.lists.pool.as_chunks::<GROUP>().0;
        while let [step, ref rest @ ..] = *steps
            && len < BATCH
        {
            let id = ListId(step.code);
            if let Some(group) = groups.get(id.group())
                && id.short_len() <= GROUP
            {
                let [a, b, c, d] = *group;
                let words = [value(a), value(b), value(c), value(d)];
                self.stored[len..len + GROUP].copy_from_slice(&words);
                self.places[len..len + GROUP].copy_from_slice(&[step.at; GROUP]);
                (steps, len) = (rest, len + id.short_len());
                continue;
            }
            let list = self.lists.of(step);
            let count = match list {
                List::Shared(words) => words.len(),
                List::General(events) => events.len(),
            };
            let end = count.min(self.taken + BATCH - len);
            for index in self.taken..end {
                (self.stored[len], self.places[len]) = match list {
                    List::Shared(words) => (value(words[index]), step.at),
                    List::General(events) => (events[index].stored, events[index].at),
                };
                len += 1;
            }
            self.taken = end;
            if end == count {
                (steps, self.taken) = (rest, 0);
            }
        }
        self.lists.steps = steps;
        len
    }
}
