//! Reading the grammar and the input that the command line names.

use std::io::Read;
use std::path::Path;

use grammar_codegen::command::{Fault, grammar_in};
use grammar_core::{GrammarFile, InputKind, Notation, Sentence};

use crate::Failure;
use crate::options::{Input, Layout, Options, Reads};
use crate::underline::underlined;

fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    std::fs::read(path)
        .map_err(|error| Failure::Trouble(format!("cannot read `{}`: {error}", path.display())))
}

/// `start` is `Name` or `Name::rule`.
fn from_rust(path: &Path, start: Option<&str>) -> Result<GrammarFile, Failure> {
    let source = String::from_utf8_lossy(&read(path)?).into_owned();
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
        let (before, after) = text.split_at(
            text.char_indices()
                .nth(column)
                .map_or(text.len(), |(at, _)| at),
        );
        format!(
            "{}:{line}:{}: {message}\n{}",
            path.display(),
            column + 1,
            underlined(before, "", after)
        )
    };
    let file = grammar_in(&source, name, root).map_err(|faults| {
        Failure::Trouble(Vec::from_iter(faults.iter().map(located)).join("\n\n"))
    })?;
    Ok(rule.into_iter().try_fold(file, GrammarFile::starting_at)?)
}

impl Layout {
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
            self.maximal_munch.then(|| "maximal_munch".into()),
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
    pub fn grammar_file(&self) -> Result<GrammarFile, Failure> {
        let is_rust = |path: &&Path| {
            self.notation.is_none() && path.extension().is_some_and(|extension| extension == "rs")
        };
        if let Some(path) = self.grammar.as_deref().filter(is_rust) {
            if !self.with.is_empty() || self.reads.is_some() || !self.layout.attributes().is_empty()
            {
                return Err(Failure::trouble(
                    "a grammar in a Rust file takes its imports, its input and its layout from that file, not from flags",
                ));
            }
            return from_rust(path, self.start.as_deref());
        }
        let file = match (&self.grammar, self.notation) {
            (None, _) => GrammarFile::parse(include_str!("built-in.grammar"), Notation::Macro),
            (Some(path), None) => GrammarFile::read(path),
            (Some(path), Some(notation)) => GrammarFile::read_as(path, notation),
        };
        let others = self
            .with
            .iter()
            .map(GrammarFile::read)
            .collect::<Result<Vec<_>, _>>()?;
        // Each may in turn need those after it.
        let chained = |(index, other): (usize, &GrammarFile)| {
            others[index + 1..]
                .iter()
                .fold(other.clone(), GrammarFile::with)
        };
        let mut file = others.iter().enumerate().map(chained).fold(
            file?.with_attributes(&self.layout.attributes())?,
            |file, other| file.with(&other),
        );
        if let Some(rule) = &self.start {
            file = file.starting_at(rule)?;
        }
        Ok(match self.reads {
            None => file,
            Some(Reads::Text) => file.reading(InputKind::Text),
            Some(Reads::Bytes) => file.reading(InputKind::Bytes),
            Some(Reads::Words) => file.reading(InputKind::Words),
        })
    }
}

impl Input {
    pub fn read(&self, kind: InputKind) -> Result<Sentence, Failure> {
        let mut bytes = Vec::new();
        match (&self.text, &self.file) {
            (Some(text), _) => bytes.extend(text.bytes()),
            (None, Some(path)) => bytes = read(path)?,
            (None, None) => _ = std::io::stdin().read_to_end(&mut bytes)?,
        }
        as_input(bytes, kind)
    }
}

pub fn as_input(bytes: Vec<u8>, kind: InputKind) -> Result<Sentence, Failure> {
    if kind == InputKind::Bytes {
        return Ok(Sentence::Bytes(bytes));
    }
    let text = String::from_utf8(bytes)
        .map_err(|error| Failure::Rejected(format!("the input is not text: {error}")))?;
    Ok(if kind == InputKind::Text {
        Sentence::Text(text)
    } else {
        Sentence::Words(text.split_whitespace().map(String::from).collect())
    })
}
