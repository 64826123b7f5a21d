//! A grammar compiled at run time.

use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::{fmt, io};

use super::{CompileError, Compiled, Config, Refusal};
use crate::grammar::sentence::Input;
use crate::grammar::{Grammar, Symbol};
use crate::runtime::chart::Chart;
use crate::runtime::derive::tables::ParseTables;
use crate::runtime::input::{Content, Source};
use crate::runtime::limits::Limits;
use crate::runtime::reading::{ReadError, read_pieces};
use crate::runtime::report::error::{Cause, Error};
use crate::runtime::report::place::Place;
use crate::runtime::search::Search;
use crate::runtime::stream::{Stream, fed, stream};
use crate::runtime::tables::Tables;
use crate::runtime::tables::alphabet::InputKind;
use crate::runtime::tables::packed::Shared;
use crate::runtime::trees::count::Count;
use crate::runtime::trees::parses::Parses;
use crate::runtime::trees::tree::Tree;
use crate::runtime::{calls, trees};

/// What `grammar!` generates, for a grammar known only at run time: the same pipeline, tables and
/// calls. Clones share the tables.
///
/// Input of another kind than the grammar reads gives [`ErrorKind::WrongInput`](crate::ErrorKind).
#[derive(Clone)]
pub struct Recognizer {
    pub(super) tables: Shared<Tables>,
    parse_tables: Shared<ParseTables>,
    pub(super) lazy: Arc<Lazy>,
}

/// The tables that are made only if they are used.
pub(super) struct Lazy {
    pub(super) grammar: Grammar,
    pub(super) search: OnceLock<Result<Search, CompileError>>,
}

impl Grammar {
    /// A recognizer for exactly the sentences that the grammar `produces`.
    ///
    /// # Errors
    /// If the language is empty, the tables would pass a stated limit, or an attribute's promise
    /// does not hold.
    pub fn compile(&self) -> Result<Recognizer, CompileError> {
        match Compiled::new(self, Config::Usual) {
            Ok(compiled) => Ok(compiled.into_recognizer()),
            Err(Refusal::Other(error)) => Err(error),
            Err(Refusal::NotRegular(_)) => {
                unreachable!("only `Config::Regular` asks for an automaton")
            }
        }
    }
}

impl Compiled {
    /// Runs these tables.
    pub fn into_recognizer(self) -> Recognizer {
        Recognizer {
            tables: Shared::new(self.tables),
            parse_tables: Shared::new(self.parse_tables),
            lazy: Arc::new(Lazy {
                grammar: self.grammar,
                search: OnceLock::new(),
            }),
        }
    }
}

fn with_source<T>(
    tables: &Tables,
    place: Place,
    input: &(impl Input + ?Sized),
    call: impl FnOnce(&dyn Source) -> Result<T, Error>,
) -> Result<T, Error> {
    let wrong = |given: InputKind| Err(Error::bare(tables, place, Cause::WrongInput(given)));
    input.with_content(
        |content| match content.read_as(tables.input_alphabet().kind) {
            Ok(Content::Text(text)) => call(&text),
            Ok(Content::Bytes(bytes)) => call(&bytes),
            Ok(Content::Words(words)) => call(&words),
            Ok(Content::Tokens(_)) => wrong(InputKind::Tokens),
            Err(given) => wrong(given),
        },
    )
}

impl Recognizer {
    /// What the grammar reads.
    pub fn input_kind(&self) -> InputKind {
        self.tables.input_alphabet().kind
    }

    /// Whether the input is a sentence.
    ///
    /// # Panics
    /// Past the default [`Limits`], and on the wrong kind of input. [`check`](Self::check) never
    /// does.
    pub fn matches(&self, input: &(impl Input + ?Sized)) -> bool {
        let matches = if self.tables.is_chartless() {
            calls::matches::<true>
        } else {
            calls::matches::<false>
        };
        self.on(input, |source| Ok(matches(&self.tables, source)))
            .unwrap_or_else(|error| panic!("{error}"))
    }

    /// The verdict with a reason.
    ///
    /// # Errors
    /// If the input is no sentence, or a limit is reached.
    pub fn check(&self, input: &(impl Input + ?Sized)) -> Result<(), Error> {
        let check = if self.tables.is_chartless() {
            calls::check::<true>
        } else {
            calls::check::<false>
        };
        self.on(input, |source| check(&self.tables, source))
    }

    /// [`check`](Self::check), with the memory and limits of `chart`.
    ///
    /// # Errors
    /// As `check`.
    pub fn check_with(
        &self,
        chart: &mut Chart,
        input: &(impl Input + ?Sized),
    ) -> Result<(), Error> {
        self.on(input, |source| {
            calls::check_with(&self.tables, chart, source)
        })
    }

    /// Takes input in pieces.
    pub fn stream(&self) -> Stream<fed::Any> {
        self.stream_with(Limits::new())
    }

    /// [`stream`](Self::stream), with these limits.
    pub fn stream_with(&self, limits: Limits) -> Stream<fed::Any> {
        self.stream_in(Chart::with_limits(limits))
    }

    #[doc(hidden)]
    pub fn stream_in(&self, chart: Chart) -> Stream<fed::Any> {
        stream(self.tables.clone(), chart)
    }

    /// One [`Tree`], chosen as its documentation says.
    ///
    /// # Errors
    /// As `check`.
    pub fn parse(&self, input: &(impl Input + ?Sized)) -> Result<Tree, Error> {
        self.parse_with(&mut Chart::new(), input)
    }

    /// [`parse`](Self::parse), with the limits of `chart`.
    ///
    /// # Errors
    /// As `check`.
    pub fn parse_with(
        &self,
        chart: &mut Chart,
        input: &(impl Input + ?Sized),
    ) -> Result<Tree, Error> {
        self.on(input, |source| {
            trees::parse(&self.tables, &self.parse_tables, chart, source)
        })
    }

    /// Every tree, lazily.
    ///
    /// # Errors
    /// As `check`.
    pub fn parses(&self, input: &(impl Input + ?Sized)) -> Result<Parses, Error> {
        self.parses_with(&mut Chart::new(), input)
    }

    /// [`parses`](Self::parses), with the limits of `chart`.
    ///
    /// # Errors
    /// As `check`.
    pub fn parses_with(
        &self,
        chart: &mut Chart,
        input: &(impl Input + ?Sized),
    ) -> Result<Parses, Error> {
        self.on(input, |source| {
            trees::parses(&self.tables, &self.parse_tables, chart, source)
        })
    }

    /// The number of trees, without listing them.
    ///
    /// # Errors
    /// As `check`.
    pub fn count_parses(&self, input: &(impl Input + ?Sized)) -> Result<Count, Error> {
        self.count_parses_with(&mut Chart::new(), input)
    }

    /// [`count_parses`](Self::count_parses), with the limits of `chart`.
    ///
    /// # Errors
    /// As `check`.
    pub fn count_parses_with(
        &self,
        chart: &mut Chart,
        input: &(impl Input + ?Sized),
    ) -> Result<Count, Error> {
        self.on(input, |source| {
            trees::count_parses(&self.tables, &self.parse_tables, chart, source)
        })
    }

    /// A chart of the input, for looking at: nonterminals of the grammar, each with a range that it
    /// derives. It has every node of every tree. Of the other entries, it has those that the input
    /// before them and the symbol after them do not rule out. The input need not be a sentence.
    ///
    /// # Errors
    /// At the default limits, and on the wrong kind of input.
    pub fn chart_entries(
        &self,
        input: &(impl Input + ?Sized),
    ) -> Result<Vec<(Symbol, Range<usize>)>, Error> {
        let spans = self.on(input, |source| {
            trees::spans(&self.tables, &self.parse_tables, source)
        })?;
        Ok(spans
            .into_iter()
            .map(|(index, range)| (Symbol::nonterminal(index as usize), range))
            .collect())
    }

    fn on<T>(
        &self,
        input: &(impl Input + ?Sized),
        call: impl FnOnce(&dyn Source) -> Result<T, Error>,
    ) -> Result<T, Error> {
        with_source(&self.tables, Place::START, input, call)
    }
}

impl fmt::Debug for Recognizer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recognizer")
            .field("input_kind", &self.input_kind())
            .finish_non_exhaustive()
    }
}

impl Stream<fed::Any> {
    /// Takes the next piece.
    ///
    /// # Errors
    /// At the first symbol that no sentence has there, at a limit, or on the wrong kind of input.
    pub fn feed(&mut self, input: &(impl Input + ?Sized)) -> Result<(), Error> {
        with_source(
            &self.tables.clone(),
            self.place,
            input,
            |source| match source.content() {
                Content::Text(text) => self.feed_text(text),
                _ => self.feed_parts(&[source], None),
            },
        )
    }

    /// Takes bytes, which for a text grammar are UTF-8 that may be cut inside a character.
    ///
    /// # Errors
    /// As [`feed`](Self::feed), and at invalid UTF-8.
    pub fn feed_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if self.tables.input_alphabet().kind == InputKind::Text {
            self.feed_utf8(bytes)
        } else {
            self.feed(bytes)
        }
    }

    /// Feeds all of `reader` as bytes. Call [`finish`](Self::finish) for the verdict.
    ///
    /// # Errors
    /// When the reader fails or a piece is refused. The pieces before it stay taken.
    pub fn read_from(&mut self, reader: impl io::Read) -> Result<(), ReadError> {
        read_pieces(reader, |piece| self.feed_bytes(piece))
    }
}
