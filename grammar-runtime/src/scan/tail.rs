//! Verdicts over a scanner, on whole input and on input in pieces.

use alloc::vec::Vec;

use super::exact::{Scan, Text};
use super::lattice::{Hasty, Lattice, Progress, Scanned, Witness};
use crate::chart::{Chart, Stop};
use crate::input::Content;
use crate::limits::Limit;
use crate::report::error::{Cause, Error};
use crate::report::expected::Expected;
use crate::report::place::Place;
use crate::tables::alphabet::InputKind;

pub(crate) fn recognize(grammar: Scanned<'_>, chart: &mut Chart, bytes: &[u8]) -> Result<(), Stop> {
    chart.restart();
    let mut lattice = Lattice::new(grammar.scanner);
    match lattice.run(
        grammar,
        chart,
        Text {
            bytes,
            is_complete: true,
        },
        &mut Hasty,
    ) {
        Ok(Progress::Accepted) => Ok(()),
        Ok(_) => Err(Stop::Dead(lattice.scan.start)),
        Err(limit) => Err(Stop::Limit(limit, lattice.scan.start)),
    }
}

/// The error for input that is known to be no sentence: the one that a stream gives.
#[cold]
pub(crate) fn explain(grammar: Scanned<'_>, chart: &mut Chart, bytes: &[u8]) -> Result<(), Error> {
    chart.restart();
    Tail::new(grammar).read(grammar, chart, &[bytes], true)
}

/// Notes where the first of the places starts that an error may be about.
pub(super) struct Frontier<'a> {
    grammar: Scanned<'a>,
    reach: usize,
    pub(super) start: usize,
    /// Where the run of symbols of a token that is not regular starts and ends.
    pub(super) inside: Option<[usize; 2]>,
    /// Only a grammar with such tokens needs every place to be seen.
    sees_all: bool,
}

impl<'a> Frontier<'a> {
    fn new(grammar: Scanned<'a>, inside: Option<[usize; 2]>) -> Self {
        let sees_all = (0..grammar.scanner.lexeme_count())
            .any(|lexeme| grammar.scanner.lexeme(lexeme).inside.is_some());
        Self {
            grammar,
            reach: 0,
            start: 0,
            inside,
            sees_all,
        }
    }
}

impl Witness for Frontier<'_> {
    const IS_EXACT: bool = true;

    fn watches_from(&self) -> usize {
        if self.sees_all { 0 } else { usize::MAX }
    }

    fn see(&mut self, scan: &Scan, _: &Chart) -> Result<(), Limit> {
        if scan.reach > self.reach {
            (self.reach, self.start) = (scan.reach, scan.start);
        }
        let is_inside = |lexeme: u32| self.grammar.scanner.lexeme(lexeme).inside.is_some();
        if let Some(edge) = scan
            .edges
            .iter()
            .find(|edge| edge.lexeme.is_some_and(is_inside))
        {
            let start = self
                .inside
                .filter(|&[_, end]| end == scan.start)
                .map_or(scan.start, |[start, _]| start);
            self.inside = Some([start, edge.end]);
        }
        Ok(())
    }
}

/// The end of a stream's input, from the start of the lexeme that is not yet decided.
#[derive(Clone, Debug)]
pub(crate) struct Tail {
    pub(super) bytes: Vec<u8>,
    /// That of the first byte.
    pub(super) place: Place,
    pub(super) lattice: Lattice,
    /// Where a token that is not regular opened, if the bytes go on with it.
    pub(super) opened: Option<Place>,
}

impl Tail {
    pub(crate) fn new(grammar: Scanned<'_>) -> Self {
        Self {
            bytes: Vec::new(),
            place: Place::START,
            lattice: Lattice::new(grammar.scanner),
            opened: None,
        }
    }

    /// The place after the first `len` bytes.
    pub(super) fn place_at(&self, grammar: Scanned<'_>, len: usize) -> Place {
        self.place.after(self.content(grammar, 0..len), len)
    }

    /// The range must not cut a character.
    pub(super) fn content(
        &self,
        grammar: Scanned<'_>,
        range: core::ops::Range<usize>,
    ) -> Content<'_> {
        match grammar.scanner.conditions.alphabet.kind {
            InputKind::Text => {
                Content::Text(str::from_utf8(&self.bytes[range]).unwrap_or_default())
            }
            _ => Content::Bytes(&self.bytes[range]),
        }
    }

    /// Where the token that is not regular opened, whose symbols run from `start`.
    pub(super) fn opening(&self, grammar: Scanned<'_>, start: usize) -> Place {
        self.opened
            .filter(|_| start == 0)
            .unwrap_or_else(|| self.place_at(grammar, start))
    }

    /// Takes all the `parts` or none. With `is_last`, the input ends after them.
    pub(crate) fn read(
        &mut self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        parts: &[&[u8]],
        is_last: bool,
    ) -> Result<(), Error> {
        let (kept, len) = (
            self.bytes.len(),
            parts.iter().map(|part| part.len()).sum::<usize>(),
        );
        let at_limit = |tail: &Self, limit: Limit, at: usize| {
            Error::bare(
                grammar.tables,
                tail.place_at(grammar, at),
                Cause::Limit(limit),
            )
        };
        if kept > chart.limits().most_bytes() {
            return Err(at_limit(self, Limit::Memory, kept));
        }
        self.bytes
            .try_reserve(len)
            .map_err(|_| at_limit(self, Limit::Allocation, kept))?;
        for part in parts {
            self.bytes.extend_from_slice(part);
        }
        let (mut lattice, before) = (self.lattice.clone(), chart.snapshot());
        let mut frontier = Frontier::new(grammar, self.opened.map(|_| [0, 0]));
        let error = match lattice.run(
            grammar,
            chart,
            Text {
                bytes: &self.bytes,
                is_complete: is_last,
            },
            &mut frontier,
        ) {
            Ok(Progress::Accepted) => return Ok(()),
            Ok(Progress::NeedsInput) => {
                let run = frontier
                    .inside
                    .filter(|&[_, end]| end == lattice.scan.start);
                self.opened = run.map(|[start, _]| self.opening(grammar, start));
                let len = lattice.drop_text();
                (self.place, self.lattice) = (self.place_at(grammar, len), lattice);
                self.bytes.drain(..len);
                return Ok(());
            }
            Ok(Progress::Dead) => {
                if frontier.reach < lattice.scan.start {
                    frontier.start = lattice.scan.start;
                }
                self.refusal(grammar, &before, &frontier, kept, is_last)
                    .unwrap_or_else(|limit| at_limit(self, limit, frontier.start))
            }
            Err(limit) => at_limit(self, limit, lattice.scan.start),
        };
        self.bytes.truncate(kept);
        *chart = before;
        Err(error)
    }

    /// The symbols that would not be refused after the first `len` bytes, of which `chart` has read
    /// none since the last piece.
    pub(crate) fn expected_at(
        &self,
        grammar: Scanned<'_>,
        chart: &Chart,
        len: usize,
    ) -> Result<Expected, Limit> {
        let (mut lattice, mut chart) = (self.lattice.clone(), chart.snapshot());
        let (alphabet, mut frontier) = (
            &grammar.scanner.conditions.alphabet,
            Frontier::new(grammar, None),
        );
        if lattice.run(
            grammar,
            &mut chart,
            Text {
                bytes: &self.bytes[..len],
                is_complete: false,
            },
            &mut frontier,
        )? != Progress::NeedsInput
        {
            return Ok(Expected::nothing(alphabet));
        }
        let mut bytes = self.bytes[lattice.drop_text()..len].to_vec();
        let len = bytes.len();
        Expected::from_classes(alphabet, |letter| {
            let is_complete = letter == alphabet.end_class();
            bytes.truncate(len);
            match alphabet.runs().find(|run| run.2 == letter && letter != 0) {
                Some((first, ..)) if alphabet.kind == InputKind::Bytes => bytes.push(first as u8),
                Some((first, ..)) => bytes.extend(
                    char::from_u32(first)
                        .unwrap_or_default()
                        .encode_utf8(&mut [0; 4])
                        .bytes(),
                ),
                None if is_complete => {}
                None => return false,
            }
            lattice.clone().run(
                grammar,
                &mut chart.snapshot(),
                Text {
                    bytes: &bytes,
                    is_complete,
                },
                &mut frontier,
            ) != Ok(Progress::Dead)
        })
    }

    pub(crate) fn accepts(&self, grammar: Scanned<'_>, chart: &Chart) -> Result<bool, Limit> {
        let text = Text {
            bytes: &self.bytes,
            is_complete: true,
        };
        Ok(self
            .lattice
            .clone()
            .run(grammar, &mut chart.snapshot(), text, &mut Hasty)?
            == Progress::Accepted)
    }

    pub(crate) fn len(&self) -> usize {
        self.bytes.len()
    }
}
