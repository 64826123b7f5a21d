//! Verdicts over a lexer, on whole input and on input in pieces.

use alloc::vec::Vec;

use super::brackets::Brackets;
use super::{Lattice, Progress, Purpose, Scanned};
use crate::chart::checkpoint::Checkpoint;
use crate::chart::{Chart, Stop};
use crate::input::Content;
use crate::lex::{Cursor, Lexer, Memory, Text};
use crate::limits::Limit;
use crate::report::error::{Cause, Error};
use crate::report::expected::Expected;
use crate::report::place::Place;
use crate::tables::alphabet::InputKind;

/// If the input is refused, the offset is the one that [`explain`] needs.
pub(crate) fn recognize(grammar: Scanned<'_>, chart: &mut Chart, bytes: &[u8]) -> Result<(), Stop> {
    chart.restart();
    let mut lexer = Lexer::new(grammar.scanner, Text::whole(bytes), chart.tuning.vectors);
    let (mut lattice, base) = (Lattice::new(Cursor::START), Checkpoint::START);
    let progress = lattice.run(grammar, chart, &mut lexer, &base, Purpose::Verdict);
    lexer.memory.release(&mut chart.meter);
    match progress {
        Ok(Progress::Accepted) => Ok(()),
        Ok(_) => Err(Stop::Dead(lattice.clean_cut)),
        Err(limit) => Err(Stop::Limit(limit, lattice.cursor.at)),
    }
}

/// The error for input that [`recognize`] refused. It is the one that a stream gives.
#[cold]
pub(crate) fn explain(
    grammar: Scanned<'_>,
    chart: &mut Chart,
    bytes: &[u8],
    clean_cut: usize,
) -> Error {
    chart.restart();
    let mut lexer = Lexer::new(grammar.scanner, Text::whole(bytes), chart.tuning.vectors);
    let error = Settled::START.refusal(grammar, chart, &mut lexer, clean_cut);
    lexer.memory.release(&mut chart.meter);
    error
}

/// The state after the input that has been taken for good, which every reading starts from.
#[derive(Clone, Debug)]
pub(super) struct Settled {
    pub(super) lattice: Lattice,
    /// The chart's column.
    pub(super) column: Checkpoint,
    /// The place of the lattice's cursor.
    place: Place,
    pub(super) brackets: Brackets,
}

/// The `bytes` as the grammar's kind of input. They must not cut a character.
pub(super) fn content<'a>(grammar: Scanned<'_>, bytes: &'a [u8]) -> Content<'a> {
    match grammar.scanner.conditions.alphabet.kind {
        InputKind::Text => Content::Text(str::from_utf8(bytes).unwrap_or_default()),
        _ => Content::Bytes(bytes),
    }
}

/// The place of the offset `at`, which must not be before `from`.
fn place_after(grammar: Scanned<'_>, text: Text<'_>, from: Place, at: usize) -> Place {
    let after = |place: Place, part| place.after(content(grammar, part), part.len());
    text.parts(from.offset..at).fold(from, after)
}

impl Settled {
    const START: Self = Self {
        lattice: Lattice::new(Cursor::START),
        column: Checkpoint::START,
        place: Place::START,
        brackets: Brackets::NONE,
    };

    pub(super) fn place_of(&self, grammar: Scanned<'_>, text: Text<'_>, at: usize) -> Place {
        place_after(grammar, text, self.place, at)
    }

    pub(super) fn at_limit(
        &self,
        grammar: Scanned<'_>,
        text: Text<'_>,
        limit: Limit,
        at: usize,
    ) -> Error {
        let place = self.place_of(grammar, text, at);
        Error::bare(grammar.tables, place, Cause::Limit(limit))
    }

    /// Reads the lexer's text from here. Returns where the lattice got to, beside how it ended.
    pub(super) fn read(
        &self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        lexer: &mut Lexer<'_>,
        purpose: Purpose<'_>,
    ) -> (Lattice, Result<Progress, Limit>) {
        self.read_pairing(grammar, chart, lexer, purpose, None)
    }

    /// As [`read`](Self::read), but the lattice also has these `brackets` and keeps them up to
    /// date.
    pub(super) fn read_pairing(
        &self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        lexer: &mut Lexer<'_>,
        purpose: Purpose<'_>,
        brackets: Option<Brackets>,
    ) -> (Lattice, Result<Progress, Limit>) {
        chart.roll_back(&self.column);
        let mut lattice = self.lattice.clone();
        lattice.brackets = brackets;
        let progress = lattice.run(grammar, chart, lexer, &self.column, purpose);
        (lattice, progress)
    }

    /// The characters that would not be refused at the offset `at` of the lexer's text. The
    /// lexer's memory must hold nothing of the text after that.
    pub(super) fn expected_at(
        &self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        lexer: &mut Lexer<'_>,
        at: usize,
    ) -> Result<Expected, Limit> {
        let (alphabet, text) = (&grammar.scanner.conditions.alphabet, lexer.text);
        lexer.switch_to(text.cut(at, &[], false));
        let (lattice, progress) = self.read(grammar, chart, lexer, Purpose::Piece);
        lexer.switch_to(text);
        if progress? != Progress::NeedsInput {
            return Ok(Expected::nothing(alphabet));
        }
        let there = Self {
            lattice,
            column: chart.save(grammar.tables)?,
            place: self.place,
            brackets: Brackets::NONE,
        };
        Expected::from_classes(alphabet, |class| {
            let (is_end, mut buffer) = (class == alphabet.end_class(), [0; 4]);
            let tried: &[u8] = match alphabet.runs().find(|run| run.2 == class && class != 0) {
                Some((first, ..)) if alphabet.kind == InputKind::Bytes => &[first as u8],
                Some((first, ..)) => {
                    let character = char::from_u32(first).unwrap_or_default();
                    character.encode_utf8(&mut buffer).as_bytes()
                }
                None if is_end => &[],
                None => return false,
            };
            let mut trial = Lexer::new(grammar.scanner, text.cut(at, tried, is_end), false);
            trial.memory = lexer.memory.copy();
            let (_, progress) = there.read(grammar, chart, &mut trial, Purpose::Piece);
            trial.memory.release(&mut chart.meter);
            progress != Ok(Progress::Dead)
        })
    }
}

/// What a stream keeps between pieces.
#[derive(Clone, Debug)]
pub(crate) struct Tail {
    settled: Settled,
    /// The input from the first token that is not yet decided.
    kept: Vec<u8>,
    memory: Memory,
}

impl Default for Tail {
    fn default() -> Self {
        Self {
            settled: Settled::START,
            kept: Vec::new(),
            memory: Memory::default(),
        }
    }
}

impl Tail {
    /// Takes a `piece`, or refuses it and stays as it was. `joined` comes before it, and is a
    /// character that was cut in two, or nothing.
    pub(crate) fn feed(
        &mut self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        joined: &[u8],
        piece: &[u8],
    ) -> Result<(), Error> {
        let (start, old_len) = (self.settled.place.offset, self.kept.len());
        let room = match (start + old_len).checked_add(joined.len() + piece.len()) {
            Some(_) => chart.meter.reserve(&mut self.kept, joined.len()),
            None => Err(Limit::Allocation),
        };
        if let Err(limit) = room {
            let text = Text::continued(start, &self.kept, &[], false);
            return Err(self.settled.at_limit(grammar, text, limit, text.end()));
        }
        self.kept.extend_from_slice(joined);
        let mut text = Text::continued(start, &self.kept, piece, false);
        text.new_start = start + old_len;
        let mut lexer = Lexer::new(grammar.scanner, text, chart.tuning.vectors);
        core::mem::swap(&mut lexer.memory, &mut self.memory);
        let result = self
            .settled
            .advance(grammar, chart, &mut lexer, self.kept.capacity());
        self.memory = lexer.memory;
        if result.is_err() {
            chart.roll_back(&self.settled.column);
            self.settled.brackets.roll_back();
            self.memory.forget();
            self.kept.truncate(old_len);
        }
        let mut larger = result?;
        let dropped = self.settled.place.offset - start;
        let from_kept = dropped.min(self.kept.len());
        self.kept.drain(..from_kept);
        if larger.capacity() > 0 {
            larger.extend_from_slice(&self.kept);
            chart.meter.bytes = chart.meter.bytes.saturating_sub(self.kept.capacity());
            self.kept = larger;
        }
        self.kept.extend_from_slice(&piece[dropped - from_kept..]);
        Ok(())
    }

    /// A lexer for what is kept and then a `piece`, with a memory of its own.
    fn lexer<'a>(&'a self, grammar: Scanned<'a>, piece: &'a [u8], is_complete: bool) -> Lexer<'a> {
        let text = Text::continued(self.settled.place.offset, &self.kept, piece, is_complete);
        let mut lexer = Lexer::new(grammar.scanner, text, false);
        lexer.memory = self.memory.copy();
        lexer
    }

    /// Reads a `piece` without taking it, and returns the offset where it is refused, if it is. The
    /// chart stays after the last token that was decided, until it is [rolled
    /// back](Self::roll_back).
    pub(crate) fn try_piece(
        &self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        piece: &[u8],
        is_last: bool,
    ) -> Result<Option<usize>, Limit> {
        let mut lexer = self.lexer(grammar, piece, is_last);
        let (lattice, progress) = self
            .settled
            .read(grammar, chart, &mut lexer, Purpose::Verdict);
        lexer.memory.release(&mut chart.meter);
        Ok((progress? == Progress::Dead).then_some(lattice.cursor.at))
    }

    /// Puts the chart back to where the last piece that was taken left it.
    pub(crate) fn roll_back(&self, chart: &mut Chart) {
        chart.roll_back(&self.settled.column);
    }

    /// Whether the input so far is a sentence.
    pub(crate) fn accepts(&self, grammar: Scanned<'_>, chart: &Chart) -> Result<bool, Limit> {
        Ok(self
            .try_piece(grammar, &mut chart.clone(), &[], true)?
            .is_none())
    }

    /// The verdict on the input so far, were it to end here.
    pub(crate) fn finish(&self, grammar: Scanned<'_>, chart: &Chart) -> Result<(), Error> {
        self.finish_with(grammar, &mut chart.clone(), &[])
    }

    /// The verdict on the input, were it to end with this `piece`. The chart must then be rolled
    /// back.
    pub(crate) fn finish_with(
        &self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        piece: &[u8],
    ) -> Result<(), Error> {
        let (settled, mut lexer) = (&self.settled, self.lexer(grammar, piece, true));
        let verdict = match settled.read(grammar, chart, &mut lexer, Purpose::Verdict) {
            (_, Ok(Progress::Accepted)) => Ok(()),
            (lattice, Ok(_)) => Err(settled.refusal(grammar, chart, &mut lexer, lattice.clean_cut)),
            (lattice, Err(limit)) => {
                Err(settled.at_limit(grammar, lexer.text, limit, lattice.cursor.at))
            }
        };
        lexer.memory.release(&mut chart.meter);
        verdict
    }

    /// The characters that would not be refused next.
    pub(crate) fn expected(&self, grammar: Scanned<'_>, chart: &Chart) -> Result<Expected, Limit> {
        let (chart, lexer) = (&mut chart.clone(), &mut self.lexer(grammar, &[], false));
        self.settled
            .expected_at(grammar, chart, lexer, lexer.text.end())
    }
}

impl Settled {
    /// Reads the lexer's new piece and moves on past it, unless there is an error. If the undecided
    /// rest does not fit in `capacity` bytes, it returns an empty buffer that holds it.
    fn advance(
        &mut self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        lexer: &mut Lexer<'_>,
        capacity: usize,
    ) -> Result<Vec<u8>, Error> {
        let text = lexer.text;
        let lent = Some(core::mem::replace(&mut self.brackets, Brackets::NONE));
        let (mut lattice, progress) =
            self.read_pairing(grammar, chart, lexer, Purpose::Piece, lent);
        self.brackets = lattice.brackets.take().unwrap_or(Brackets::NONE);
        let at = lattice.cursor.at;
        let committed = match progress {
            Ok(Progress::Dead) => {
                return Err(self.refusal(grammar, chart, lexer, lattice.clean_cut));
            }
            Ok(_) => self.commit(grammar, chart, &lattice, text.end() - at, capacity),
            Err(limit) => Err(limit),
        };
        let larger = committed.map_err(|limit| self.at_limit(grammar, text, limit, at))?;
        let mut place = self.place;
        self.brackets.settle(|start| {
            place = place_after(grammar, text, place, start);
            place
        });
        let mut place = self.place;
        let only = (!lattice.has_rivals()).then_some(&mut lattice.cursor);
        lexer.memory.settle(only, |start| {
            place = place_after(grammar, text, place, start);
            place.line
        });
        (self.place, self.lattice) = (place_after(grammar, text, place, at), lattice);
        Ok(larger)
    }

    /// Does all that can fail in taking a piece, of which `undecided` bytes must be kept.
    fn commit(
        &mut self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        lattice: &Lattice,
        undecided: usize,
        capacity: usize,
    ) -> Result<Vec<u8>, Limit> {
        let mut larger = Vec::new();
        if undecided > capacity {
            // Doubling keeps the copying linear, but only what is needed may pass the limit.
            let doubled = chart
                .meter
                .reserve(&mut larger, undecided.max(2 * capacity));
            doubled.or_else(|_| chart.meter.reserve(&mut larger, undecided))?;
        }
        let committed = if lattice.has_rivals() {
            chart
                .save(grammar.tables)
                .map(|column| self.column = column)
        } else {
            chart.commit(grammar.tables, &mut self.column)
        };
        if committed.is_err() {
            chart.meter.bytes -= larger.capacity();
        }
        committed.map(|()| larger)
    }
}
