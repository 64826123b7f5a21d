//! Reading the grammar that the command line names.

use std::path::Path;

use grammar_codegen::command::{Fault, grammar_in};
use grammar_core::{GrammarFile, InputKind, Notation};

use crate::Failure;
use crate::options::{Layout, Options, Reads};
use crate::underline::underlined;

pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    std::fs::read(path)
        .map_err(|error| Failure::Trouble(format!("cannot read `{}`: {error}", path.display())))
}

/// The grammar that the command line names.
pub struct Loaded {
    pub file: GrammarFile,
    /// For a Rust file, the warnings that the macro gives. Only the macro knows their places in
    /// that file.
    pub macro_warnings: Option<Vec<String>>,
}

/// Reads a grammar out of a Rust file. `start` is `Name` or `Name::rule`.
fn from_rust(path: &Path, start: Option<&str>) -> Result<Loaded, Failure> {
    // rustc turns CRLF into LF before it reads anything, raw strings included.
    let source = String::from_utf8_lossy(&read(path)?).replace("\r\n", "\n");
    let (name, rule) = start
        .and_then(|start| start.split_once("::"))
        .map_or((start, None), |(name, rule)| (Some(name), Some(rule)));
    let absolute = std::path::absolute(path)?;
    let folders = || absolute.ancestors().skip(1);
    let root = folders()
        .find(|folder| folder.join("Cargo.toml").is_file())
        .or(folders().next())
        .unwrap_or(path);
    let located = |Fault { place, message }: &Fault| {
        let Some((line, column)) = *place else {
            return format!("{}: {message}", path.display());
        };
        let text = source
            .lines()
            .nth(line.saturating_sub(1))
            .unwrap_or_default();
        let offset = text
            .char_indices()
            .nth(column)
            .map_or(text.len(), |(at, _)| at);
        let (headline, notes) = message.split_at(message.find('\n').unwrap_or(message.len()));
        format!(
            "{}:{line}:{}: {headline}\n{}{notes}",
            path.display(),
            column + 1,
            underlined(text, line, offset)
        )
    };
    let (file, warnings) = grammar_in(&source, name, root).map_err(|faults| {
        Failure::Trouble(Vec::from_iter(faults.iter().map(located)).join("\n\n"))
    })?;
    Ok(Loaded {
        file: rule.into_iter().try_fold(file, GrammarFile::starting_at)?,
        macro_warnings: Some(warnings.iter().map(located).collect()),
    })
}

impl Layout {
    /// Refuses a word in `--ignore-case` or `--exact-case` that would have no effect.
    fn check_listed_words(&self, file: &GrammarFile) -> Result<(), Failure> {
        let ignored = self.ignore_case.as_deref().unwrap_or_default();
        if !ignored.is_empty() && !self.exact_case.is_empty() {
            return Err(Failure::trouble(
                "`--exact-case` ignores the case of all other literals, so `--ignore-case` cannot \
                 list some too",
            ));
        }
        // A literal with spaces in it may be listed whole, or word by word.
        let mut known = file.literals();
        known.extend(file.literals().into_iter().flat_map(str::split_whitespace));
        let unknown = |flag: &str, word: &str| {
            Failure::Trouble(format!(
                "`{flag}` lists `{word}`, but the grammar has no such literal"
            ))
        };
        for word in ignored {
            if !known
                .iter()
                .any(|literal| literal.eq_ignore_ascii_case(word))
            {
                return Err(unknown("--ignore-case", word));
            }
        }
        match self
            .exact_case
            .iter()
            .find(|word| !known.contains(&word.as_str()))
        {
            Some(word) => Err(unknown("--exact-case", word)),
            None => Ok(()),
        }
    }

    /// The flags as the attributes that a `use` would have.
    fn attributes(&self) -> String {
        let quoted = |words: &[String]| {
            Vec::from_iter(words.iter().map(|word| format!("{word:?}"))).join(", ")
        };
        let any_case = self.ignore_case.as_deref();
        let attributes = [
            (!self.skip.is_empty()).then(|| format!("skip({})", self.skip.join(", "))),
            (!self.tokens.is_empty()).then(|| format!("tokens({})", quoted(&self.tokens))),
            (!self.nodes.is_empty()).then(|| format!("nodes({})", quoted(&self.nodes))),
            self.ignore_code.then(|| "ignore_code".into()),
            self.maximal_munch.then(|| "maximal_munch".into()),
            self.indentation.then(|| "indentation".into()),
            match any_case {
                _ if !self.exact_case.is_empty() => {
                    Some(format!("ignore_case(except({}))", quoted(&self.exact_case)))
                }
                Some([]) => Some("ignore_case".into()),
                only => only.map(|words| format!("ignore_case({})", quoted(words))),
            },
        ];
        attributes
            .into_iter()
            .flatten()
            .map(|attribute| format!("#[{attribute}]\n"))
            .collect()
    }
}

impl Options {
    pub fn load(&self) -> Result<Loaded, Failure> {
        let is_rust = |path: &&Path| {
            self.notation.is_none() && path.extension().is_some_and(|extension| extension == "rs")
        };
        if let Some(path) = self.grammar.as_deref().filter(is_rust) {
            if !self.with.is_empty() || self.reads.is_some() || !self.layout.attributes().is_empty()
            {
                return Err(Failure::trouble(
                    "a grammar in a Rust file takes its imports, its input and its layout from \
                     that file, not from flags",
                ));
            }
            return from_rust(path, self.start.as_deref());
        }
        let file = match (&self.grammar, self.notation) {
            (None, _) => GrammarFile::parse(include_str!("built-in.grammar"), Notation::Macro),
            (Some(path), None) => GrammarFile::read(path),
            (Some(path), Some(notation)) => GrammarFile::read_as(path, notation),
        }?;
        self.layout.check_listed_words(&file)?;
        let others = self
            .with
            .iter()
            .map(GrammarFile::read)
            .collect::<Result<Vec<_>, _>>()?;
        // A file after `--with` may itself lack rules, which it takes from the files after it.
        let chained = |(index, other): (usize, &GrammarFile)| {
            others[index + 1..]
                .iter()
                .fold(other.clone(), GrammarFile::with)
        };
        let mut file = others.iter().enumerate().map(chained).fold(
            file.with_attributes(&self.layout.attributes())?,
            |file, other| file.with(&other),
        );
        if let Some(rule) = &self.start {
            file = file.starting_at(rule)?;
        }
        let file = match self.reads {
            None => file,
            Some(Reads::Text) => file.reading(InputKind::Text),
            Some(Reads::Bytes) => file.reading(InputKind::Bytes),
            Some(Reads::Words) => file.reading(InputKind::Words),
        };
        Ok(Loaded {
            file,
            macro_warnings: None,
        })
    }
}
