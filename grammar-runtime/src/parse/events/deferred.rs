//! Moving the events that the automaton has [deferred](super::Event::Defer) to where they belong.

use alloc::vec::Vec;

use super::lists::{ListId, Lists};
use crate::chart::parse_buffers::{Placed, Step};
use crate::limits::{Limit, Meter};
use crate::tables::packed::Word;

/// A deferred event, and the index of the next in its queue.
#[derive(Clone, Copy)]
struct Queued {
    event: Placed,
    next: Option<u32>,
}

/// The indices of the first and the last event that wait for one call to return.
type Queue = Option<[u32; 2]>;

#[derive(Default)]
struct Deferred {
    queued: Vec<Queued>,
    /// By open `Start`, from the outermost one that anything waits for.
    open: Vec<Queue>,
}

impl Deferred {
    fn joined(&mut self, one: Queue, other: Queue) -> Queue {
        let (Some([first, end]), Some([next, last])) = (one, other) else {
            return one.or(other);
        };
        self.queued[end as usize].next = Some(next);
        Some([first, last])
    }

    /// Takes the `events` of one `Defer`, which has this many open `Start`s `above` its own.
    fn defer(&mut self, above: usize, events: &[Placed], meter: &mut Meter) -> Result<(), Limit> {
        while self.open.len() < above + 2 {
            meter.reserve(&mut self.open, 1)?;
            self.open.insert(0, None);
        }
        let outer = self.open.len() - above - 2;
        let mut queue = self.open.remove(outer + 1);
        for &event in events {
            let index = self.queued.len() as u32;
            meter.push(&mut self.queued, Queued { event, next: None })?;
            queue = self.joined(queue, Some([index; 2]));
        }
        self.open[outer] = self.joined(queue, self.open[outer]);
        Ok(())
    }

    /// Adds one step's `events` to `out`, without those that they defer and with those that are
    /// due.
    fn pass(
        &mut self,
        mut events: &[Placed],
        out: &mut Vec<Placed>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        while let Some(&event) = events.split_off_first() {
            if let Some(above) = event.defers() {
                let len = 1 + events.iter().take_while(|own| !own.releases()).count();
                self.defer(above as usize, &events[..len], meter)?;
                events = &events[len..];
                continue;
            }
            meter.push(out, event)?;
            if event.is_start() && !self.open.is_empty() {
                meter.push(&mut self.open, None)?;
            } else if event.releases() {
                let mut next = self.open.pop().flatten().map(|[first, _]| first);
                while let Some(index) = next {
                    let queued = self.queued[index as usize];
                    meter.push(
                        out,
                        Placed {
                            at: event.at,
                            ..queued.event
                        },
                    )?;
                    next = queued.next;
                }
            }
        }
        Ok(())
    }
}

/// Leaves no `Defer` in `steps`, whose lists are in `pool` and `general`. Only the steps from a
/// `Defer` to the return that it waits for are rewritten.
#[cold]
pub(super) fn settle(
    steps: &mut [Step],
    pool: &[Word],
    general: &mut Vec<Placed>,
    meter: &mut Meter,
) -> Result<(), Limit> {
    let (mut deferred, mut own) = (Deferred::default(), Vec::new());
    for step in steps {
        if deferred.open.is_empty() && !ListId(step.code).defers() {
            continue;
        }
        own.clear();
        let lists = Lists {
            steps: &[],
            pool,
            general,
        };
        let list = lists.of(*step);
        meter.reserve(&mut own, list.len())?;
        own.extend((0..list.len()).map(|index| list.get(index, *step)));
        let first = general.len();
        deferred.pass(&own, general, meter)?;
        *step = ListId::general(first, general.len() - first);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::parse::events::Event::{self, Defer, Finish, Leaf, Release, Start};

    #[test]
    fn deferred_events_follow_the_release_of_the_call_that_replaced_them() {
        let steps: [&[Event]; 4] = [
            &[Start, Start, Defer(0), Finish(1), Release],
            &[Start, Start, Defer(1), Finish(2), Release],
            &[Leaf(4), Release],
            &[Finish(3), Release, Leaf(5)],
        ];
        let (mut deferred, mut out) = (Deferred::default(), Vec::new());
        for (at, events) in (0..).zip(steps) {
            let events: Vec<Placed> = events.iter().map(|&it| Placed::new(it, at)).collect();
            let mut meter = Meter::new(Limits::new());
            deferred.pass(&events, &mut out, &mut meter).unwrap();
        }
        let last = out.iter().filter(|event| event.at == 3);
        let last: Vec<Event> = last
            .filter_map(|event| Event::decode(event.stored))
            .collect();
        let wanted = [
            Finish(3),
            Release,
            Finish(2),
            Release,
            Finish(1),
            Release,
            Leaf(5),
        ];
        assert_eq!((&last[..], out.len()), (&wanted[..], 13));
        assert!(deferred.open.is_empty());
    }
}
