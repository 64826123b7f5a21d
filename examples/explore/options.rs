//! The command line, and the grammar and input that it names.

use std::io::Read;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use grammar_core::{GrammarFile, InputKind, Notation, Sentence};

use crate::Failure;

/// Tries a grammar file without compiling it. Exits with 1 if input is rejected, and 2 on trouble.
#[derive(Parser)]
#[command(name = "explore")]
pub struct Options {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// The grammar file [default: a built-in grammar]
    #[arg(short, long, global = true, value_name = "FILE")]
    pub grammar: Option<PathBuf>,
    /// The rule to start at [default: the file's own]
    #[arg(short, long, global = true, value_name = "RULE")]
    start: Option<String>,
    /// A file that has the rules this one lacks; may be repeated
    #[arg(short, long, global = true, value_name = "FILE")]
    with: Vec<PathBuf>,
    /// abnf, ebnf, bnf, gbnf, cfg or grammar [default: by extension]
    #[arg(long, global = true, value_parser = |name: &str| Notation::from_name(name).ok_or("no such notation"))]
    notation: Option<Notation>,
    /// What the grammar reads [default: words for NLTK, else text]
    #[arg(long, global = true)]
    reads: Option<Reads>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Reads {
    Text,
    Bytes,
    Words,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check the grammar, and describe its language
    Check {
        /// Also look for an ambiguous sentence of up to this many symbols
        #[arg(long, value_name = "LENGTH")]
        ambiguity: Option<usize>,
    },
    /// Print the grammar after each pass
    Passes,
    /// Test input, and point at the error
    Test(Input),
    /// Print the input's parse trees
    Trees {
        #[command(flatten)]
        input: Input,
        /// How many at most
        #[arg(short = 'n', long, default_value_t = 10)]
        most: usize,
        /// Print Graphviz DOT
        #[arg(long)]
        dot: bool,
    },
    /// Count the input's parse trees
    Count(Input),
    /// Print sentences, the shortest first
    Generate {
        /// How many at most
        #[arg(short = 'n', long, default_value_t = 10)]
        most: usize,
        /// Print random ones, from this seed
        #[arg(long, value_name = "SEED")]
        random: Option<u64>,
        /// The most symbols in one
        #[arg(long, default_value_t = 80)]
        max_len: usize,
    },
    /// Write one self-contained HTML page of diagrams, passes, and an input's tree and chart
    Html {
        /// A short input [default: a short sentence]
        #[arg(allow_hyphen_values = true)]
        text: Option<String>,
        /// Where to write it [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
}

#[derive(Args)]
pub struct Input {
    /// The input; words are separated by white space [default: standard input]
    #[arg(allow_hyphen_values = true)]
    text: Option<String>,
    /// Read the input from this file
    #[arg(short, long, conflicts_with = "text")]
    file: Option<PathBuf>,
}

impl Options {
    pub fn grammar_file(&self) -> Result<GrammarFile, Failure> {
        let file = match (&self.grammar, self.notation) {
            (None, _) => GrammarFile::parse(include_str!("built-in.grammar"), Notation::Macro),
            (Some(path), None) => GrammarFile::read(path),
            (Some(path), Some(notation)) => GrammarFile::read_as(path, notation),
        };
        let others = self
            .with
            .iter()
            .map(GrammarFile::read)
            .collect::<Result<Vec<_>, _>>()
            .map_err(Failure::trouble)?;
        // Each may in turn need those after it.
        let chained = |(index, other): (usize, &GrammarFile)| {
            others[index + 1..]
                .iter()
                .fold(other.clone(), GrammarFile::with)
        };
        let mut file = others
            .iter()
            .enumerate()
            .map(chained)
            .fold(file.map_err(Failure::trouble)?, |file, other| {
                file.with(&other)
            });
        if let Some(rule) = &self.start {
            file = file.starting_at(rule).map_err(Failure::trouble)?;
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
            (None, Some(path)) => {
                bytes = std::fs::read(path).map_err(|error| {
                    Failure::Trouble(format!("cannot read `{}`: {error}", path.display()))
                })?
            }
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
