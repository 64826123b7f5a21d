//! ANTLR's grammars: the reader, the lexer and the trees.

mod mistakes;

use grammar_core::{GrammarFile, Notation, Recognizer};

fn file(text: &str) -> GrammarFile {
    GrammarFile::parse(text, Notation::Antlr).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn compiled(file: GrammarFile) -> Recognizer {
    let grammar = file.starting_at("s").and_then(|file| file.grammar());
    let grammar = grammar.unwrap_or_else(|error| panic!("{error}"));
    grammar.compile().unwrap()
}
