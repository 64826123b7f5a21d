//! ANTLR's grammars: the reader, the lexer and the trees.

mod backtracking;
mod imports;
mod lexer;
mod mistakes;
mod trees;

use grammar_core::{GrammarFile, Node, Notation, Recognizer};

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

/// The text of `node`, with that of each parser rule's node in it as `name(text)`.
fn bracketed(node: Node<'_>, input: &str) -> String {
    let (mut shown, mut at) = (format!("{}(", node.name()), node.range().start);
    for child in node.children() {
        if child.name().starts_with(char::is_lowercase) {
            shown += &input[at..child.range().start];
            shown += &bracketed(child, input);
            at = child.range().end;
        }
    }
    shown + &input[at..node.range().end] + ")"
}

/// The tree of `input`, if it is a sentence. `matches` must agree.
fn tree(recognizer: &Recognizer, input: &str) -> Option<String> {
    let tree = recognizer.parse(input).ok();
    assert_eq!(recognizer.matches(input), tree.is_some(), "{input:?}");
    Some(bracketed(tree?.root(), input))
}
