//! Grammar files, read at run time.

pub mod idle_rules;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs, io};

use grammar_runtime::tables::alphabet::InputKind;
use grammar_syntax::readers::antlr::add_named_files;
use grammar_syntax::readers::{read, read_settings};
use grammar_syntax::source::{SourceText, SyntaxError};
use grammar_syntax::{Definition, ExprKind, Module, Notation};

use crate::ambiguity::report::Ambiguity;
use crate::ambiguity::search::Conflict;
use crate::grammar::Grammar;
use crate::lower::{Lowered, lower};
use crate::resolve::Report;
use crate::resolve::scope::{Scope, Unit};
use crate::resolve::tree::{Located, Origin, Site};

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
    /// By unit: the text of its attributes.
    attributes: Vec<Arc<SourceText>>,
    module: Arc<Module>,
    /// The index of the rule that was asked for in place of the file's own start.
    start: Option<usize>,
    kind: InputKind,
}

/// Why a file gives no grammar.
///
/// ```
/// use grammar_core::{FileError, GrammarFile};
///
/// let error = GrammarFile::read("notes.txt").unwrap_err();
/// assert!(matches!(error, FileError::UnknownNotation(_)));
/// ```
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
                    "the extension of `{}` names no notation\n\
                     note: the extensions are .abnf, .ebnf, .bnf, .gbnf, .cfg, .g4 and .grammar",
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
    /// Reads text, or the bytes of a file in UTF-8, UTF-16 or Windows-1252.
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
        let mut source = SourceText::decode(&bytes, Some(path.display().to_string()));
        if notation == Notation::Antlr {
            add_named_files(&mut source, path)
                .map_err(|error| FileError::Io(path.into(), error))?;
        }
        Self::new(name, source, notation)
    }

    fn new(name: String, source: SourceText, notation: Notation) -> Result<Self, FileError> {
        let module = Arc::new(
            read(&source, notation)
                .map_err(|problems| FileError::Syntax(source.locate(&problems)))?,
        );
        let unit = Unit::new(name, Some(module.clone()));
        let kind = if notation == Notation::Nltk {
            InputKind::Words
        } else {
            InputKind::Text
        };
        Ok(Self {
            units: vec![unit],
            sources: vec![Arc::new(source)],
            attributes: vec![Arc::new(SourceText::decode(b"", None))],
            start: None,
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
            with: unit
                .with
                .iter()
                .map(|index| first + index)
                .collect::<Vec<_>>(),
            ..unit.clone()
        };
        self.units.extend(other.units.iter().map(moved));
        self.sources.extend_from_slice(&other.sources);
        self.attributes.extend_from_slice(&other.attributes);
        self
    }

    /// Gives the file the attributes that a `use` or a grammar can have, in place of any from an
    /// earlier call.
    ///
    /// ```
    /// use grammar_core::{GrammarFile, Notation};
    ///
    /// let file = GrammarFile::parse("pair ::= NAME '=' NAME  NAME ::= [a-z]+", Notation::Ebnf)?;
    /// let spaced = file.with_attributes(r#"#[skip(" ")]"#)?;
    /// assert!(spaced.grammar()?.compile()?.matches("left = right"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If they have a mistake.
    pub fn with_attributes(mut self, attributes: &str) -> Result<Self, FileError> {
        let source = SourceText::decode(attributes.as_bytes(), Some("attributes".into()));
        self.units[0].settings = read_settings(&source)
            .map_err(|problems| FileError::Syntax(source.locate(&problems)))?;
        self.attributes[0] = Arc::new(source);
        Ok(self)
    }

    /// Which notation the file was found to be in, and how each doubtful form in it was settled.
    pub fn findings(&self) -> impl Iterator<Item = &str> {
        self.module.findings.iter().map(String::as_str)
    }

    /// Whether the rules plainly leave white space to a tokenizer, though the file has been given
    /// no `#[skip]`.
    pub fn assumes_tokenizer(&self) -> bool {
        self.module.assumes_tokenizer && self.units[0].settings.skips.is_empty()
    }

    /// The text of each literal in the file's own rules.
    #[doc(hidden)]
    pub fn literals(&self) -> Vec<&str> {
        let mut literals = Vec::new();
        let mut pending = Vec::from_iter(self.module.rules.iter().map(|rule| &rule.body));
        while let Some(expr) = pending.pop() {
            if let ExprKind::Text { text, .. } = &expr.kind {
                literals.push(text.as_str());
            }
            pending.extend(expr.parts());
        }
        literals
    }

    /// The grammar with this index among the items of an invocation, which have no mistakes.
    #[doc(hidden)]
    pub fn from_units(mut units: Vec<Unit>, index: usize) -> Option<Self> {
        units.swap(0, index);
        for other in units
            .iter_mut()
            .flat_map(|unit| &mut unit.with)
            .filter(|other| [0, index].contains(other))
        {
            *other = index - *other;
        }
        let (module, kind) = (units[0].module.clone()?, units[0].kind?);
        let no_text = Arc::new(SourceText::decode(b"", None));
        let blank = vec![no_text; units.len()];
        Some(Self {
            units,
            sources: blank.clone(),
            attributes: blank,
            start: None,
            module,
            kind,
        })
    }

    /// Starts at this rule rather than at the file's own start. `_` matches `-`, and ABNF names
    /// ignore case.
    ///
    /// # Errors
    /// If there is no such rule.
    pub fn starting_at(self, rule: &str) -> Result<Self, FileError> {
        let start = Scope::new(self.units.clone())
            .rule_named(0, rule)
            .map_err(|mistake| FileError::NoSuchRule(mistake.to_string()))?;
        Ok(Self {
            start: Some(start.rule),
            ..self
        })
    }

    /// Reads this kind of input. The default is words for NLTK, and otherwise text.
    #[must_use]
    pub fn reading(self, kind: InputKind) -> Self {
        Self { kind, ..self }
    }

    /// Each rule's name, and the rule in the notation of `grammar!`, in the file's order. Where a
    /// name is no Rust identifier, the rule has one made from it.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = (&str, String)> {
        let identifiers = self.module.identifiers();
        self.module.rules.iter().map(move |rule| {
            let rename = |name: &str| identifiers[&self.module.notation.key(name)].clone();
            let mut renamed = Definition {
                name: rename(&rule.name),
                ..rule.clone()
            };
            renamed.body.rename(&rename);
            (&*rule.name, renamed.to_string())
        })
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
    pub const DIAGRAM_STYLE: &'static str = grammar_syntax::diagram::STYLE;

    /// The plain grammar. A rule that the start does not reach may lack what it needs, and then
    /// matches nothing.
    ///
    /// # Errors
    /// If the start reaches prose or an undefined rule, or something that the input kind cannot
    /// have.
    pub fn grammar(&self) -> Result<Grammar, FileError> {
        self.grammar_and_warnings().map(|(grammar, _)| grammar)
    }

    /// The [`grammar`](Self::grammar), and what is allowed in it but likely a slip.
    ///
    /// # Errors
    /// As `grammar`.
    pub fn grammar_and_warnings(&self) -> Result<(Grammar, Vec<SyntaxError>), FileError> {
        let (lowered, mut report) = self.lowered(&Scope::new(self.units.clone()))?;
        report.warnings.append(&mut report.doubts);
        report.warnings.extend(
            self.module
                .warnings
                .iter()
                .map(|warning| (Site::Rules(0), warning.clone())),
        );
        Ok((lowered.grammar, self.locate(&report.warnings)))
    }

    /// Words each of the grammar's `conflicts`, under the line of its rule where there is one.
    #[doc(hidden)]
    pub fn describe(&self, conflicts: &[Conflict]) -> Result<Vec<String>, FileError> {
        let scope = Scope::new(self.units.clone());
        let (lowered, _) = self.lowered(&scope)?;
        let describe = |conflict: &Conflict| {
            let has_text = |(site, _): &Located| !self.sources[site.unit()].text.is_empty();
            let located = conflict.located(&scope, &lowered).filter(has_text);
            let placed = self.locate(located.as_slice()).pop();
            placed.map_or_else(|| conflict.to_string(), |placed| placed.to_string())
        };
        Ok(conflicts.iter().map(describe).collect())
    }

    /// Where the rule of each of the `ambiguities` is defined, as `path:line:column`, if it is in a
    /// grammar file.
    #[doc(hidden)]
    pub fn rule_places(
        &self,
        ambiguities: &[&Ambiguity],
    ) -> Result<Vec<Option<String>>, FileError> {
        let scope = Scope::new(self.units.clone());
        let (lowered, _) = self.lowered(&scope)?;
        let place = |ambiguity: &&Ambiguity| {
            let origin = lowered.origin(ambiguity.kind.rule)?;
            self.sources[origin.unit].place(scope.definition(origin).at)
        };
        Ok(ambiguities.iter().map(place).collect())
    }

    /// The notation of the file's own rules.
    #[doc(hidden)]
    pub fn notation(&self) -> Notation {
        self.module.notation
    }

    fn lowered(&self, scope: &Scope) -> Result<(Lowered, Report), FileError> {
        let rule = self.start()?;
        match lower(scope, Origin { unit: 0, rule }, self.kind) {
            (Some(lowered), report) => Ok((lowered, report)),
            (None, report) => Err(FileError::Syntax(self.locate(&report.errors))),
        }
    }

    fn start(&self) -> Result<usize, FileError> {
        let own = self.module.start;
        match (self.start, self.module.unclear_start.clone()) {
            (None, Some(mistake)) => {
                let problem = mistake.at(self.module.rules[own].at);
                Err(FileError::Syntax(self.locate(&[(Site::Rules(0), problem)])))
            }
            (asked, _) => Ok(asked.unwrap_or(own)),
        }
    }

    fn locate(&self, problems: &[Located]) -> Vec<SyntaxError> {
        let rules = (0..).map(Site::Rules).zip(&self.sources);
        let texts = rules.chain((0..).map(Site::Attributes).zip(&self.attributes));
        let mut found = Vec::new();
        for (site, source) in texts {
            let here = problems.iter().filter(|(own, _)| *own == site);
            found.extend(source.locate(here.map(|(_, problem)| problem)));
        }
        found
    }
}
