//! Grammar files, read at run time.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs, io};

use crate::grammar::Grammar;
use crate::lower::lower;
use crate::lower::scope::{Origin, Scope, Unit};
use crate::runtime::tables::alphabet::InputKind;
use crate::syntax::readers::read;
use crate::syntax::source::{SourceText, SyntaxError};
use crate::syntax::{Module, Notation, Problem};

/// The rules of one file as written, from which a [`Grammar`] can start at any rule.
///
/// ```
/// use grammar_core::{GrammarFile, Notation};
///
/// let names = GrammarFile::parse("name = 1*ALPHA", Notation::Abnf)?;
/// let mail = GrammarFile::parse("at = \"@\"\nuser-id = <name> at name", Notation::Abnf)?;
/// assert!(mail.with(&names).starting_at("user-id")?.grammar()?.compile()?.matches("me@home"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct GrammarFile {
    /// This file, then those it is imported with, directly or not.
    units: Vec<Unit>,
    /// By unit.
    sources: Vec<Arc<SourceText>>,
    module: Arc<Module>,
    /// The index of the start rule.
    start: usize,
    kind: InputKind,
}

/// Why a file gives no grammar.
#[derive(Debug)]
#[non_exhaustive]
pub enum FileError {
    /// The file at this path could not be read.
    Io(PathBuf, io::Error),
    /// This path has no extension that names a notation.
    UnknownNotation(PathBuf),
    /// The text has these mistakes, and there is at least one.
    Syntax(Vec<SyntaxError>),
    /// The start asked for is no rule of the file, as the message says.
    NoSuchRule(String),
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(path, error) => write!(f, "cannot read `{}`: {error}", path.display()),
            Self::UnknownNotation(path) => {
                write!(
                    f,
                    "the extension of `{}` names no notation\nnote: the extensions are .abnf, .ebnf, .bnf, .gbnf, .cfg and .grammar",
                    path.display()
                )
            }
            Self::Syntax(errors) => f.write_str(
                &errors
                    .iter()
                    .map(SyntaxError::to_string)
                    .collect::<Vec<_>>()
                    .join("\n\n"),
            ),
            Self::NoSuchRule(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for FileError {}

impl Grammar {
    /// The grammar in `text`, from its own start. [`GrammarFile`] gives more choice.
    ///
    /// # Errors
    /// If the text has a mistake, or its start reaches a rule that it lacks.
    pub fn parse(text: &str, notation: Notation) -> Result<Self, FileError> {
        GrammarFile::parse(text, notation)?.grammar()
    }
}

impl GrammarFile {
    /// Reads text, or the bytes of a file in UTF-8, UTF-16 or Latin-1.
    ///
    /// # Errors
    /// If it has a mistake.
    pub fn parse(text: impl AsRef<[u8]>, notation: Notation) -> Result<Self, FileError> {
        Self::new(
            "the grammar".into(),
            SourceText::decode(text.as_ref(), None),
            notation,
        )
    }

    /// Reads a file in the notation that its extension gives.
    ///
    /// # Errors
    /// If it cannot be read, has an unknown extension, or has a mistake.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        Self::read_as(
            path,
            Notation::from_path(path).ok_or_else(|| FileError::UnknownNotation(path.into()))?,
        )
    }

    /// Reads a file in this notation.
    ///
    /// # Errors
    /// If it cannot be read, or has a mistake.
    pub fn read_as(path: impl AsRef<Path>, notation: Notation) -> Result<Self, FileError> {
        let path = path.as_ref();
        let bytes = fs::read(path).map_err(|error| FileError::Io(path.into(), error))?;
        let name = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        Self::new(
            name,
            SourceText::decode(&bytes, Some(path.display().to_string())),
            notation,
        )
    }

    fn new(name: String, source: SourceText, notation: Notation) -> Result<Self, FileError> {
        let module = Arc::new(
            read(&source, notation)
                .map_err(|problems| FileError::Syntax(source.locate(&problems)))?,
        );
        let unit = Unit {
            name,
            module: Some(module.clone()),
            kind: None,
            with: Vec::new(),
            is_unnamed: false,
        };
        let kind = if notation == Notation::Nltk {
            InputKind::Words
        } else {
            InputKind::Text
        };
        Ok(Self {
            units: vec![unit],
            sources: vec![Arc::new(source)],
            start: module.start,
            module,
            kind,
        })
    }

    /// Takes the rules that this file lacks, or cites in prose, from `other`.
    #[must_use]
    pub fn with(mut self, other: &Self) -> Self {
        let first = self.units.len();
        self.units[0].with.push(first);
        let moved = |unit: &Unit| Unit {
            with: unit.with.iter().map(|index| first + index).collect(),
            ..unit.clone()
        };
        self.units.extend(other.units.iter().map(moved));
        self.sources.extend_from_slice(&other.sources);
        self
    }

    /// Starts at this rule rather than at the file's own start. `_` matches `-`, and ABNF names
    /// ignore case.
    ///
    /// # Errors
    /// If there is no such rule.
    pub fn starting_at(self, rule: &str) -> Result<Self, FileError> {
        let start = Scope::new(self.units.clone())
            .rule_named(0, rule)
            .map_err(FileError::NoSuchRule)?;
        Ok(Self {
            start: start.rule,
            ..self
        })
    }

    /// Reads this kind of input. The default is words for NLTK, and otherwise text.
    #[must_use]
    pub fn reading(self, kind: InputKind) -> Self {
        Self { kind, ..self }
    }

    /// Each rule's name, and the rule in the notation of `grammar!`, in the file's order.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = (&str, String)> {
        self.module
            .rules
            .iter()
            .map(|rule| (&*rule.name, rule.to_string()))
    }

    /// Each rule's name, and its railroad diagram as an `svg` element of class `railroad`. A page
    /// that shows them needs [`DIAGRAM_STYLE`](Self::DIAGRAM_STYLE).
    #[cfg(feature = "diagrams")]
    pub fn diagrams(&self) -> impl ExactSizeIterator<Item = (&str, String)> {
        self.module
            .rules
            .iter()
            .map(|rule| (&*rule.name, rule.diagram()))
    }

    /// The CSS for [`diagrams`](Self::diagrams).
    #[cfg(feature = "diagrams")]
    pub const DIAGRAM_STYLE: &'static str = railroad::DEFAULT_CSS;

    /// The plain grammar. A rule that the start does not reach may lack what it needs, and then
    /// matches nothing.
    ///
    /// # Errors
    /// If the start reaches prose or an undefined rule, or something that the input kind cannot have.
    pub fn grammar(&self) -> Result<Grammar, FileError> {
        self.grammar_and_warnings().map(|(grammar, _)| grammar)
    }

    /// The [`grammar`](Self::grammar), and the first of an NLTK file's symbols that have no rule.
    ///
    /// # Errors
    /// As `grammar`.
    pub fn grammar_and_warnings(&self) -> Result<(Grammar, Vec<SyntaxError>), FileError> {
        let scope = Scope::new(self.units.clone());
        let lowered = lower(
            &scope,
            Origin {
                unit: 0,
                rule: self.start,
            },
            self.kind,
        );
        let locate = |problems: &[(usize, Problem)]| -> Vec<SyntaxError> {
            let of_unit = |unit: usize| {
                problems
                    .iter()
                    .filter(move |(own, _)| *own == unit)
                    .map(|(_, problem)| problem)
            };
            self.sources
                .iter()
                .enumerate()
                .flat_map(|(unit, source)| source.locate(of_unit(unit)))
                .collect()
        };
        let grammar = lowered
            .grammar
            .ok_or_else(|| FileError::Syntax(locate(&lowered.errors)))?;
        Ok((grammar, locate(&lowered.warnings)))
    }
}
