//! Reading text or bytes that have no scanner.

use core::ops::Range;

use super::cache::Automaton;
use super::halt::Halt;
use super::moves::{Run, SAMPLE};
use super::quick::Slices;
use crate::input::byte_runs::{Kernel, SHORTEST, Skipping, dispatch};
use crate::parse::automaton::machine::Machine;
use crate::tables::alphabet::Alphabet;

/// The steps that the log has room for when the quick loop starts. It stops if they run out.
const LEAST_ROOM: usize = 8;

/// Gives a byte's class with no check of bounds.
#[inline(always)]
fn byte_classes(alphabet: &Alphabet) -> Result<impl Fn(&u8) -> u32 + Copy, Halt> {
    let classes = alphabet
        .byte_classes
        .raw()
        .first_chunk::<256>()
        .ok_or(Halt::Refused)?;
    Ok(|&byte: &u8| u32::from(u16::from_le_bytes(classes[usize::from(byte)])))
}

impl Run<'_, '_> {
    pub(super) fn read_text(
        &mut self,
        automaton: &mut Automaton<'_>,
        bytes: &[u8],
    ) -> Result<(), Halt> {
        let (start, end) = (self.offset, self.job.end);
        let sampled = end.min(start + SAMPLE);
        self.read_bytes(automaton, start..sampled, bytes)?;
        if sampled < end {
            self.expect(sampled - self.job.start);
            self.read_bytes(automaton, sampled..end, bytes)?;
        }
        Ok(())
    }

    fn read_bytes(
        &mut self,
        automaton: &mut Automaton<'_>,
        range: Range<usize>,
        whole: &[u8],
    ) -> Result<(), Halt> {
        let (alphabet, mut at, bytes) = (&self.job.view.alphabet, range.start, &whole[..range.end]);
        while at < bytes.len() {
            let machine = automaton.machine();
            // A machine that is still growing has no sets.
            let set_of = if bytes.len() - at < SHORTEST {
                &[]
            } else {
                machine.runs.set_of.raw()
            };
            let reading = Reading {
                run: self,
                machine,
                set_of,
                bytes,
                at,
            };
            at = dispatch(reading, &machine.runs, !set_of.is_empty())?;
            if at < bytes.len() {
                self.read_slowly(automaton, alphabet.class_at(whole, at), at as u32, at)?;
                at += 1;
            }
        }
        Ok(())
    }
}

/// The loop of [`Run::read_bytes`].
struct Reading<'a, 'r, 'j> {
    run: &'a mut Run<'r, 'j>,
    machine: &'a Machine,
    /// By state: its set of bytes to skip. Empty if nothing is to be skipped.
    set_of: &'a [[u8; 1]],
    bytes: &'a [u8],
    at: usize,
}

/// Reads up to the end, or to a byte that takes more than the tables say, and returns that place.
impl Skipping for Reading<'_, '_, '_> {
    type Output = Result<usize, Halt>;

    #[inline(always)]
    fn run(self, kernel: impl Kernel) -> Self::Output {
        let Self {
            run,
            machine,
            set_of,
            bytes,
            mut at,
        } = self;
        let alphabet = &run.job.view.alphabet;
        let class_of = byte_classes(alphabet)?;
        let width = alphabet.decode_class() + 1;
        let tables = Slices::new(machine);
        run.quickly(
            LEAST_ROOM,
            #[inline(always)]
            |quick| {
                while let Some(byte) = bytes.get(at) {
                    let (row, class) = (quick.row, class_of(byte));
                    let entry = tables.entry(row, class);
                    if entry.target == row {
                        if entry.is_idle(row)
                            && let Some(&[set]) = set_of.get((row / width) as usize)
                        {
                            at = kernel.skip(set, bytes, at + 1);
                            continue;
                        }
                        if (entry.is_idle(row) || entry.is_repeat()) && quick.steps.room() > 0 {
                            // No step of a run waits for the one before, so the processor overlaps
                            // them.
                            while let Some(next) = bytes.get(at + 1)
                                && tables.entry(row, class_of(next)) == entry
                            {
                                at += 1;
                            }
                        }
                    }
                    if quick.steps.room() == 0 || !quick.read(&tables, entry, class, at as u32, 1) {
                        break;
                    }
                    at += 1;
                }
                at
            },
        )
    }
}
