//! Random grammars, against a parser that tries each decision in order and backtracks. It runs
//! left-recursive rules by precedence climbing, as ANTLR's generated code does.

use super::{file, tree};
use crate::{scale, seeded};

const NAMES: [&str; 3] = ["s", "e", "t"];

#[derive(Clone, Debug, PartialEq)]
enum Item {
    Token(u8),
    Call(usize),
    /// Alternatives that each start with a token, and an operator such as `*?`.
    Group(Vec<Vec<Item>>, &'static str),
}

/// Its items, and whether it is right-associative.
type Alternative = (Vec<Item>, bool);
/// Where a parse has got to, and its tree so far.
type Partial = (usize, String);

fn random_items(below: &mut impl FnMut(usize) -> usize, most: usize, may_nest: bool) -> Vec<Item> {
    let item = |_| match below(if may_nest { 6 } else { 5 }) {
        0..=2 => Item::Token(b"abc"[below(3)]),
        3 | 4 => Item::Call(1 + below(2)),
        _ => {
            let alternatives = (0..=below(2))
                .map(|_| after_token(below, 1, false))
                .collect();
            Item::Group(
                alternatives,
                ["", "?", "*", "+", "??", "*?", "+?"][below(7)],
            )
        }
    };
    (0..most).map(item).collect()
}

fn after_token(below: &mut impl FnMut(usize) -> usize, most: usize, may_nest: bool) -> Vec<Item> {
    let (first, len) = (Item::Token(b"abc"[below(3)]), below(most + 1));
    [vec![first], random_items(below, len, may_nest)].concat()
}

fn random_rules(below: &mut impl FnMut(usize) -> usize) -> Vec<Vec<Alternative>> {
    let mut rules = vec![Vec::from_iter(
        (0..2).map(|_| (random_items(below, 2, true), false)),
    )];
    for own in 1..NAMES.len() {
        let mut alternatives = vec![(after_token(below, 0, false), false)];
        for _ in 0..below(5) {
            let operand = |is_there: bool| Vec::from_iter(is_there.then_some(Item::Call(own)));
            let items = [
                operand(below(3) > 0),
                after_token(below, 1, true),
                operand(below(3) > 0),
            ];
            alternatives.insert(
                below(alternatives.len() + 1),
                (items.concat(), below(4) == 0),
            );
        }
        rules.push(alternatives);
    }
    rules
}

fn written(items: &[Item]) -> String {
    let item = |item: &Item| match item {
        Item::Token(token) => format!("'{}' ", char::from(*token)),
        Item::Call(rule) => format!("{} ", NAMES[*rule]),
        Item::Group(alternatives, operator) => {
            let alternatives = Vec::from_iter(alternatives.iter().map(|items| written(items)));
            format!("({}){operator} ", alternatives.join("| "))
        }
    };
    items.iter().map(item).collect()
}

/// Each method gives its parses in order of preference, and only the first for each end.
struct Parser<'a> {
    rules: &'a [Vec<Alternative>],
    input: &'a [u8],
}

fn firsts(mut parses: Vec<Partial>) -> Vec<Partial> {
    let mut ends = std::collections::HashSet::new();
    parses.retain(|(end, _)| ends.insert(*end));
    parses
}

impl Parser<'_> {
    fn items(&self, items: &[Item], from: Partial) -> Vec<Partial> {
        items.iter().fold(vec![from], |parses, item| {
            firsts(
                parses
                    .into_iter()
                    .flat_map(|from| self.item(item, from))
                    .collect(),
            )
        })
    }

    fn item(&self, item: &Item, (at, shown): Partial) -> Vec<Partial> {
        match item {
            &Item::Token(token) if self.input.get(at) == Some(&token) => {
                vec![(at + 1, format!("{shown}{}", char::from(token)))]
            }
            Item::Token(_) => Vec::new(),
            &Item::Call(rule) => self.call(rule, 0, (at, shown)),
            Item::Group(alternatives, operator) => {
                let once = alternatives
                    .iter()
                    .flat_map(|items| self.items(items, (at, shown.clone())));
                let again = match *operator {
                    "*" | "+" => vec![Item::Group(alternatives.clone(), "*")],
                    "*?" | "+?" => vec![Item::Group(alternatives.clone(), "*?")],
                    _ => Vec::new(),
                };
                let mut parses: Vec<Partial> =
                    once.flat_map(|from| self.items(&again, from)).collect();
                match *operator {
                    "?" | "*" => parses.push((at, shown)),
                    "??" | "*?" => parses.insert(0, (at, shown)),
                    _ => {}
                }
                parses
            }
        }
    }

    fn call(&self, rule: usize, least: usize, (at, shown): Partial) -> Vec<Partial> {
        let starts = (0..self.rules[rule].len()).filter(|&index| !self.is_operator(rule, index));
        let primaries = starts.flat_map(|index| self.alternative(rule, index, (at, String::new())));
        let parses = firsts(primaries.collect())
            .into_iter()
            .flat_map(|left| self.climb(rule, least, left));
        firsts(
            parses
                .map(|(end, node)| (end, format!("{shown}{node}")))
                .collect(),
        )
    }

    fn is_operator(&self, rule: usize, index: usize) -> bool {
        self.rules[rule][index].0[0] == Item::Call(rule)
    }

    fn climb(&self, rule: usize, least: usize, left: Partial) -> Vec<Partial> {
        let alternatives = &self.rules[rule];
        let is_allowed =
            |&index: &usize| self.is_operator(rule, index) && alternatives.len() - index >= least;
        let mut operators: Vec<usize> = (0..alternatives.len()).filter(is_allowed).collect();
        operators.sort_by_key(|&index| alternatives[index].0.last() != Some(&Item::Call(rule)));
        let applied = operators
            .into_iter()
            .flat_map(|index| self.alternative(rule, index, left.clone()));
        let further = firsts(applied.collect())
            .into_iter()
            .flat_map(|left| self.climb(rule, least, left));
        firsts(further.chain([left]).collect())
    }

    /// The nodes of one alternative. `from` has its left operand, if it takes one.
    fn alternative(&self, rule: usize, index: usize, from: Partial) -> Vec<Partial> {
        let (items, is_right) = &self.rules[rule][index];
        let is_operator = self.is_operator(rule, index);
        let parses = match &items[is_operator.into()..] {
            [middle @ .., last] if *last == Item::Call(rule) => {
                let least = self.rules[rule].len() - index + usize::from(is_operator && !is_right);
                let before = self.items(middle, from).into_iter();
                before
                    .flat_map(|from| self.call(rule, least, from))
                    .collect()
            }
            rest => self.items(rest, from),
        };
        let node = |(end, inside)| (end, format!("{}({inside})", NAMES[rule]));
        parses.into_iter().map(node).collect()
    }
}

#[test]
fn the_tree_is_the_first_that_backtracking_finds() {
    let (mut below, mut accepted) = (seeded(25), 0);
    for _ in 0..120 * scale() {
        let (rules, mut text) = (random_rules(&mut below), "grammar G;".to_owned());
        for (name, alternatives) in NAMES.iter().zip(&rules) {
            let shown = |(items, is_right): &Alternative| {
                format!(
                    "{}{}",
                    if *is_right { "<assoc=right> " } else { "" },
                    written(items)
                )
            };
            text += &format!(
                "\n{name}: {};",
                Vec::from_iter(alternatives.iter().map(shown)).join("| ")
            );
        }
        let grammar = file(&text).grammar().unwrap();
        let recognizer = grammar.compile().unwrap();
        let sentences = grammar
            .random_sentences(1, 8)
            .take(8)
            .map(|sentence| sentence.to_string());
        let others =
            (1..6).map(|len| String::from_iter((0..len).map(|_| ['a', 'b', 'c'][below(3)])));
        for input in sentences.chain(others).filter(|input| input.len() <= 9) {
            let parser = Parser {
                rules: &rules,
                input: input.as_bytes(),
            };
            let parses = parser.call(0, 0, (0, String::new()));
            let expected = parses.into_iter().find(|parse| parse.0 == input.len());
            accepted += usize::from(expected.is_some());
            assert_eq!(
                tree(&recognizer, &input),
                expected.map(|parse| parse.1),
                "{text}\n{input}"
            );
        }
    }
    assert!(accepted > 500, "{accepted}");
}
