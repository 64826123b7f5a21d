//! Going from one error to the next until the input is a sentence.

use alloc::vec;
use alloc::vec::Vec;

use super::candidate::Editor;
use super::ngrams::NgramModel;
use super::reader::Reader;
use super::search::{Budget, Exhausted, Refused, Search};
use super::terminals::Terminals;
use super::tokens::Tokens;
use super::window::Window;
use crate::chart::completion::Cheapest;
use crate::input::{Content, Source};
use crate::limits::Limits;
use crate::report::changes::Changes;
use crate::report::edit::Edit;
use crate::report::error::{Error, ErrorKind};
use crate::report::place::{Place, Span};
use crate::tables::roles::Role;

/// After so many errors, one more says that the rest of the input was not read.
const MOST_ERRORS: usize = 100;
/// Only the first errors get the whole search, so that steps are left for the later ones.
const MOST_THOROUGH: usize = 8;
const TOO_MANY: &str = "there are more errors, and the rest of the input was passed over";
/// The steps that the searches of one input may take in all.
const STEPS: u64 = 60_000_000;
/// The further steps that they may take for each byte or symbol of that input.
const STEPS_PER_SYMBOL: u64 = 16;
/// The n-gram model learns from at most this many tokens, at the start of the input.
const MOST_LEARNT: usize = 1 << 15;
/// Learning also ends after so many steps, which matters where each scan looks far ahead.
const STEPS_TO_LEARN: u64 = 1 << 21;

/// The state of recovery over one input: the errors so far, and the recognizer after their repairs.
pub(super) struct Diagnosis<'a> {
    terminals: Terminals<'a>,
    source: &'a dyn Source,
    model: NgramModel,
    cheapest: Cheapest,
    budget: Budget,
    window: Window,
    /// The recognizer after the last repair.
    floor: Reader<'a>,
    errors: Vec<Error>,
    changes: Changes,
    /// A place in the input near the last error. Lines are counted on from it, and not from the
    /// start.
    place: Place,
}

impl<'a> Diagnosis<'a> {
    pub(super) fn new(terminals: Terminals<'a>, source: &'a dyn Source, limits: Limits) -> Self {
        // A name or a number is cheaper to put in than a keyword such as `nil`, since a tree can
        // show it as missing.
        let cost_of = |class: u32| {
            let terminal = terminals.repairs.terminal_of(class)?;
            let is_variable = terminals.has(terminal, Role::Variable);
            Some(if is_variable { 3 } else { 4 })
        };
        let for_length = STEPS_PER_SYMBOL.saturating_mul(source.content().len() as u64);
        let budget = Budget(STEPS.min(limits.most_steps()).saturating_add(for_length));
        let mut all = Tokens::new(terminals, source, 0, 0, 0);
        let tokens =
            core::iter::from_fn(|| all.next().filter(|_| all.meter.steps < STEPS_TO_LEARN));
        Self {
            terminals,
            source,
            model: NgramModel::learn(tokens.take(MOST_LEARNT)),
            cheapest: Cheapest::new(terminals.tables, &cost_of),
            budget,
            window: Window::default(),
            floor: Reader::new(terminals.tables, source, limits),
            errors: Vec::new(),
            changes: Changes::default(),
            place: Place::START,
        }
    }

    /// Repairs the `first` error and each one after it, and returns them all with their edits.
    pub(super) fn run(mut self, first: Error) -> Vec<Error> {
        let mut next = Some(first);
        while let Some(mut error) = next.take() {
            if error.kind() == ErrorKind::Limit {
                self.errors.push(error);
                break;
            }
            let start = error.span().start.max(self.window.floor);
            let steps = self.window.read(self.terminals, self.source, start);
            let is_one_too_many = self.errors.len() == MOST_ERRORS && !self.repeats(&error);
            if is_one_too_many {
                error = error.with_message(TOO_MANY.into());
            }
            let repair = match self.budget.spend(steps) {
                Ok(()) if !is_one_too_many => self.repair(&error).ok().flatten(),
                _ => None,
            };
            match repair {
                Some(edits) => {
                    self.record(error, edits);
                    next = self.next_error();
                }
                None => self.end_at(error),
            }
        }
        self.errors
    }

    fn editor<'e>(&self, window: &'e Window, model: &'e NgramModel) -> Editor<'e>
    where
        'a: 'e,
    {
        let content = self.source.content();
        Editor {
            terminals: self.terminals,
            window,
            model,
            bytes: content.bytes().unwrap_or_default(),
            is_text: matches!(content, Content::Text(_)),
        }
    }

    /// Finds a repair for `error`, and moves the floor past it. Returns its edits, unless none
    /// works.
    fn repair(&mut self, error: &Error) -> Result<Option<Vec<Edit>>, Exhausted> {
        let alphabet = self.terminals.tables.input_alphabet();
        let mut expected: Vec<u8> = (b'!'..=b'~')
            .filter(|&one| error.expected().contains(one))
            .collect();
        expected.sort_by_key(|&one| alphabet.class_of(one.into()));
        expected.dedup_by_key(|&mut one| alphabet.class_of(one.into()));
        let refused = Refused {
            offset: error.offset(),
            expected: &expected,
        };
        let editor = self.editor(&self.window, &self.model);
        let found = Search::run(
            editor,
            refused,
            &self.floor,
            &self.cheapest,
            &mut self.budget,
            self.errors.len() >= MOST_THOROUGH,
        )?;
        let Some((repair, mut reader)) = found else {
            return Ok(None);
        };
        if !reader.advance(&repair.edits, repair.end())? {
            return Ok(None);
        }
        self.floor = reader;
        self.window.settle(
            self.terminals,
            repair.removed.start,
            &repair.inserted,
            repair.end(),
        );
        Ok(Some(repair.edits))
    }

    /// Whether `error` is at the place of the last one. The last repair then mended only part of
    /// the mistake, and the two are reported as one.
    fn repeats(&self, error: &Error) -> bool {
        self.errors
            .last()
            .is_some_and(|last| error.span().start <= last.span().start)
    }

    /// Adds `error` to the report, with the `edits` that repair it.
    fn record(&mut self, error: Error, mut edits: Vec<Edit>) {
        edits.retain(|edit| !edit.range.is_empty() || edit.inserted.len() > 0);
        for edit in &mut edits {
            self.place = self.place.moved_to(self.source.content(), edit.range.start);
            edit.describe(self.source.content(), self.place);
            self.changes.push(edit);
        }
        if !self.repeats(&error) {
            self.errors.push(error);
        }
        if let Some(last) = self.errors.last_mut() {
            last.edits_mut().append(&mut edits);
        }
    }

    /// The first error after the floor, with its ranges moved back to the original input.
    fn next_error(&mut self) -> Option<Error> {
        let error = self.floor.check_rest().err()?;
        Some(error.moved(|range| {
            let start = self.changes.start(range.start);
            self.place = self.place.moved_to(self.source.content(), start);
            Span {
                start: self.place,
                end: self.changes.end(range.end).max(start),
            }
        }))
    }

    /// Records `error` with the repair of last resort, which drops the rest of the input.
    fn end_at(&mut self, error: Error) {
        let editor = self.editor(&self.window, &self.model);
        if let Some(edits) = editor.ending(&self.floor, &self.cheapest) {
            return self.record(error, edits);
        }
        // The tokens that would finish the input cannot be written side by side. So the earlier
        // edits are dropped, and one edit replaces the whole input with a known sentence.
        let sentence = self.terminals.repairs.sentence.raw().as_flattened();
        let edits = vec![Edit::new(0..self.window.len, sentence.into())];
        self.changes = Changes::default();
        self.errors
            .iter_mut()
            .for_each(|error| error.edits_mut().clear());
        self.record(error, edits);
    }
}
