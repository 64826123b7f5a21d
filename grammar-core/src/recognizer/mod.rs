//! A grammar compiled at run time.

mod recovery;
pub(crate) mod search;
mod slow_rules;

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use grammar_runtime::chart::Chart;
use grammar_runtime::input::Source;
use grammar_runtime::limits::Limits;
use grammar_runtime::parse::Job;
use grammar_runtime::parse::tables::ParseTables;
use grammar_runtime::recognize::dynamic_input::{Input, with_source};
use grammar_runtime::report::error::Error;
use grammar_runtime::report::place::Place;
use grammar_runtime::search::Search;
use grammar_runtime::stream::{Stream, fed, stream};
use grammar_runtime::tables::Tables;
use grammar_runtime::tables::alphabet::InputKind;
use grammar_runtime::tables::packed::Shared;
use grammar_runtime::tables::repairs::RepairTables;
use grammar_runtime::trees::count::Count;
use grammar_runtime::trees::parses::Parses;
use grammar_runtime::trees::tree::Tree;
use grammar_runtime::{recognize, trees};

use crate::ambiguity::forks::Difference;
use crate::ambiguity::in_forest;
use crate::ambiguity::report::Ambiguity;
use crate::ambiguity::search::Effort;
use crate::compile::error::CompileError;
use crate::compile::promises::{Verdict, verdict};
use crate::compile::{Compiled, Config, Refusal};
use crate::grammar::{Grammar, Symbol};

/// What `grammar!` generates, for a grammar known only at run time: the same pipeline, tables and
/// calls. Clones share the tables.
///
/// Input of another kind than the grammar reads gives [`ErrorKind::WrongInput`](crate::ErrorKind).
///
/// ```
/// use grammar_core::{Grammar, Notation};
///
/// let grammar = Grammar::parse("s = '(' s ')' | 'x';", Notation::Macro)?;
/// let recognizer = grammar.compile()?;
/// assert!(recognizer.matches("((x))"));
/// assert_eq!(recognizer.check("(x]").unwrap_err().offset(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Recognizer {
    tables: Shared<Tables>,
    parse_tables: Shared<ParseTables>,
    lazy: Arc<Lazy>,
}

/// The tables that are made only if they are used.
struct Lazy {
    grammar: Grammar,
    repairs: OnceLock<RepairTables>,
    search: OnceLock<Result<Search, CompileError>>,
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
                repairs: OnceLock::new(),
                search: OnceLock::new(),
            }),
        }
    }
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
            recognize::matches::<true>
        } else {
            recognize::matches::<false>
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
            recognize::check::<true>
        } else {
            recognize::check::<false>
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
            recognize::check_with(&self.tables, chart, source)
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
            trees::parse(&self.tables, &self.parse_tables, chart, source, true)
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

    /// Each innermost stretch of the input with two readings that differ in their nodes, in order.
    /// Those in a rule with `#[ambiguous]` are left out.
    ///
    /// # Errors
    /// As `check`.
    pub fn ambiguities(&self, input: &(impl Input + ?Sized)) -> Result<Vec<Ambiguity>, Error> {
        self.ambiguities_with(&mut Chart::new(), input)
    }

    /// [`ambiguities`](Self::ambiguities), with the limits of `chart`.
    ///
    /// # Errors
    /// As `check`.
    pub fn ambiguities_with(
        &self,
        chart: &mut Chart,
        input: &(impl Input + ?Sized),
    ) -> Result<Vec<Ambiguity>, Error> {
        self.on(input, |source| {
            let job = Job::whole(&self.parse_tables, source);
            trees::with_forest(&self.tables, job, chart, |forest| {
                Ok(in_forest(&self.lazy.grammar, &forest, source.content()))
            })
        })
    }

    /// The conflicts that the grammar alone shows, for `grammar ambiguities`.
    #[doc(hidden)]
    pub fn conflicts(&self) -> Verdict {
        let effort = Effort {
            difference: Difference::Nodes,
            most_conflicts: 50,
            steps: 1_500_000,
        };
        verdict(&self.lazy.grammar, &self.parse_tables, effort)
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
            .collect::<Vec<_>>())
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
