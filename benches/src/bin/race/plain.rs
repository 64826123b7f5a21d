//! One of our grammars as rules over bytes, which is what the general rivals take.

use grammar_core::{Grammar, Notation, Symbol};

pub enum Part {
    Rule(usize),
    Bytes(Vec<u8>),
}

pub struct PlainRules {
    /// By nonterminal. The start is 0.
    pub alternatives: Vec<Vec<Vec<Part>>>,
}

impl PlainRules {
    pub fn new(grammar: &Grammar) -> Self {
        let (mut symbols, mut alternatives) = (vec![grammar.start()], Vec::new());
        while let Some(&left) = symbols.get(alternatives.len()) {
            let mut part = |&symbol: &Symbol| {
                if symbol.is_terminal() {
                    return Part::Bytes(bytes_of(&grammar.name(symbol)));
                }
                if !symbols.contains(&symbol) {
                    symbols.push(symbol);
                }
                Part::Rule(symbols.iter().position(|&known| known == symbol).unwrap())
            };
            alternatives.push(
                grammar
                    .rules_of(left)
                    .iter()
                    .map(|rule| rule.right().iter().map(&mut part).collect())
                    .collect(),
            );
        }
        Self { alternatives }
    }
}

/// Every byte above ASCII counts as a letter, which spares the rival from decoding.
fn bytes_of(terminal: &str) -> Vec<u8> {
    let recognizer = Grammar::parse(&format!("t = {terminal};"), Notation::Macro)
        .unwrap()
        .compile()
        .unwrap();
    (0..=u8::MAX)
        .filter(|&byte| {
            recognizer.matches(&String::from(if byte.is_ascii() {
                char::from(byte)
            } else {
                'é'
            }))
        })
        .collect()
}
