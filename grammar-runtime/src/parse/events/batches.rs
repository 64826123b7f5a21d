//! Reading events forwards.

use super::lists::{GROUP, List, ListId, Lists};
use crate::chart::parse_buffers::Placed;
use crate::tables::packed::{Word, value};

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

    #[inline(always)]
    fn put_group(&mut self, index: usize, &[a, b, c, d]: &[Word; GROUP], at: u32) {
        let words = [value(a), value(b), value(c), value(d)];
        self.stored[index..index + GROUP].copy_from_slice(&words);
        self.places[index..index + GROUP].copy_from_slice(&[at; GROUP]);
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
                self.put_group(len, group, step.at);
                (steps, len) = (rest, len + id.short_len());
                continue;
            }
            let (count, added);
            match self.lists.of(step) {
                List::Shared(words) => {
                    self.put_group(len, &groups[id.group() + self.taken / GROUP], step.at);
                    (count, added) = (words.len(), GROUP.min(words.len() - self.taken));
                }
                List::General(events) => {
                    (count, added) = (events.len(), (BATCH - len).min(events.len() - self.taken));
                    for (index, event) in (len..).zip(&events[self.taken..][..added]) {
                        (self.stored[index], self.places[index]) = (event.stored, event.at);
                    }
                }
            }
            (len, self.taken) = (len + added, self.taken + added);
            if self.taken == count {
                (steps, self.taken) = (rest, 0);
            }
        }
        self.lists.steps = steps;
        len
    }
}
