//! ANTLR's grammars: the reader, the lexer and the trees.

mod imports;
mod lexer;
mod mistakes;

use grammar_core::{GrammarFile, Notation, Recognizer};

fn file(text: &str) -> GrammarFile {
    GrammarFile::parse(text, Notation::Antlr).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// `rules` are those of a combined grammar that starts at `s`.
fn combined(rules: &str) -> Recognizer {
    compiled(file(&format!("grammar G; {rules}")))
}

fn compiled(file: GrammarFile) -> Recognizer {
    let grammar = file.starting_at("s").and_then(|file| file.grammar());
    let grammar = grammar.unwrap_or_else(|error| panic!("{error}"));
    grammar.compile().unwrap()
}
