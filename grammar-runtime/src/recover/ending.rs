//! Ending the input at an error: the repair that is left when no other works.

use alloc::vec::Vec;

use super::candidate::Editor;
use super::input::Part;
use super::reader::{Reach, Reader};
use super::terminals::UNKNOWN;
use super::terminals::{Spacing, might_merge};
use crate::chart::completion::Cheapest;
use crate::input::Content;
use crate::limits::Limit;
use crate::report::edit::{Edit, Inserted};
use crate::tables::roles::TerminalId;

/// The most terminals that are put in to finish an input. A repair that needs more, as after a
/// great many open brackets, takes those out instead.
const LONGEST_ENDING: usize = 1 << 16;

impl Editor<'_> {
    /// The first terminals of the shortest way to finish a sentence before the token at `index`.
    /// `reader` must stand where the token before it ends.
    pub(super) fn completion(
        self,
        reader: &mut Reader<'_>,
        index: usize,
        cheapest: &Cheapest,
        most: usize,
    ) -> Result<Option<Vec<TerminalId>>, Limit> {
        let repairs = self.terminals.repairs;
        let last = self.window.tokens[..index]
            .last()
            .map(|token| token.terminal);
        let known = last.filter(|&terminal| terminal != UNKNOWN);
        let gap: Vec<u8> = known.map_or(Vec::new(), |last| repairs.gap(last).collect());
        let classes = reader.completion(&Part::Written(Content::Bytes(&gap)), cheapest, most)?;
        Ok(classes.and_then(|all| {
            all.into_iter()
                .map(|class| repairs.terminal_of(class))
                .collect()
        }))
    }

    /// Edits that drop the input from the error on, or from a little before, and finish the rules
    /// that are open there. `floor` is the recognizer at the first place that they may touch.
    pub(super) fn ending(self, floor: &Reader<'_>, cheapest: &Cheapest) -> Option<Vec<Edit>> {
        let window = self.window;
        let before =
            [0, 1, 2, 4, 16].map(|back| window.error.saturating_sub(back).max(window.first));
        let mut cuts: Vec<(usize, usize)> =
            before.map(|index| (index, window.gap_start(index))).into();
        cuts.push((0, floor.at));
        cuts.dedup_by_key(|&mut (_, offset)| offset);
        for (index, offset) in cuts {
            match self.ending_at(floor, index, offset, cheapest) {
                Ok(Some(edits)) => return Some(edits),
                Ok(None) => {}
                // Cutting a few tokens earlier would reach the same limit, so the cut goes straight
                // to the floor.
                Err(_) => return self.ending_at(floor, 0, floor.at, cheapest).ok()?,
            }
        }
        None
    }

    /// Cuts the input at `offset`, which is where the gap before the token at `index` starts.
    fn ending_at(
        self,
        floor: &Reader<'_>,
        index: usize,
        offset: usize,
        cheapest: &Cheapest,
    ) -> Result<Option<Vec<Edit>>, Limit> {
        let (window, mut reader) = (self.window, floor.clone());
        if !reader.advance(&[], offset)? {
            return Ok(None);
        }
        let Some(terminals) = self.completion(&mut reader, index, cheapest, LONGEST_ENDING)? else {
            return Ok(None);
        };
        if terminals.len() == LONGEST_ENDING {
            return Err(Limit::Work);
        }
        let spacings: [Spacing; 3] = [might_merge, |_, _| true, |_, _| false];
        // The gap at the cut is kept if it can be, since it may hold comments.
        let is_at_token = window.gap_start(index.max(window.first)) == offset;
        let kept_to = if is_at_token {
            window.start(index.max(window.first))
        } else {
            offset
        };
        for (spacing, kept_to) in spacings
            .into_iter()
            .flat_map(|one| [(one, kept_to), (one, offset)])
        {
            let inserted = self.write(&terminals, index, &(offset..window.len), spacing);
            let mut edits = alloc::vec![Edit::new(offset..window.len, inserted)];
            if kept_to > offset {
                edits[0].range.end = offset;
                edits.push(Edit::new(kept_to..window.len, Inserted::default()));
            }
            if reader.try_edits(&edits, window.len)? == Reach::Unrefused {
                return Ok(Some(edits));
            }
        }
        Ok(None)
    }
}
