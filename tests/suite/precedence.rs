//! Levels of operators, against a Pratt parser.

use grammar_core::{Count, Node};

use crate::trees::parsed;
use crate::{rules, scale, seeded};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Prefix,
    Postfix,
    Left,
    Right,
    Nonassoc,
}

/// Each level has one letter as its operator, from `a` for the tightest.
fn letter(level: usize) -> char {
    char::from(b'a' + level as u8)
}

fn notation(levels: &[Kind]) -> String {
    let levels = levels
        .iter()
        .enumerate()
        .map(|(level, kind)| match (kind, letter(level)) {
            (Kind::Prefix, sign) => format!(" > '{sign}' e"),
            (Kind::Postfix, sign) => format!(" > e '{sign}'"),
            (infix, sign) => format!(" > #[{}] e '{sign}' e", format!("{infix:?}").to_lowercase()),
        });
    format!("e = '1' | '(' e ')'{};", levels.collect::<String>())
}

struct Pratt<'a> {
    levels: &'a [Kind],
    rest: &'a [u8],
    /// The level of the operator that was last applied, if no operand has been started since.
    applied: Option<usize>,
}

impl Pratt<'_> {
    fn next_operator(&self) -> Option<(usize, Kind)> {
        let level = usize::from(self.rest.first()?.checked_sub(b'a')?);
        Some((level, self.levels[level]))
    }

    /// An expression whose operators are on levels below `bound`, with brackets round each node.
    fn expression(&mut self, bound: usize) -> Option<String> {
        let operator = self.next_operator();
        let first = self.rest.split_off_first()?;
        let mut left = match (first, operator) {
            (b'1', _) => "[1]".to_owned(),
            (b'(', _) => {
                let inner = self.expression(usize::MAX)?;
                self.rest
                    .split_off_first()
                    .filter(|&&closer| closer == b')')?;
                format!("[({inner})]")
            }
            (_, Some((level, Kind::Prefix))) => {
                let operand = self.expression(level)?;
                self.applied = Some(level);
                format!("[{}{operand}]", letter(level))
            }
            _ => return None,
        };
        if operator.is_none() {
            self.applied = None;
        }
        while let Some((level, kind)) = self.next_operator().filter(|&(level, _)| level < bound) {
            self.rest.split_off_first();
            let right = match kind {
                Kind::Prefix => return None,
                Kind::Nonassoc if self.applied == Some(level) => return None,
                Kind::Postfix => String::new(),
                Kind::Right => self.expression(level + 1)?,
                Kind::Left | Kind::Nonassoc => self.expression(level)?,
            };
            left = format!("[{left}{}{right}]", letter(level));
            self.applied = Some(level);
        }
        Some(left)
    }
}

fn bracketed(node: Node<'_>, input: &str) -> String {
    let (mut text, mut at) = (String::from("["), node.range().start);
    for child in node.children() {
        text += &input[at..child.range().start];
        text += &bracketed(child, input);
        at = child.range().end;
    }
    text + &input[at..node.range().end] + "]"
}

/// Operands and operators in turn, whatever their levels.
fn random_expression(
    levels: &[Kind],
    depth: usize,
    below: &mut impl FnMut(usize) -> usize,
) -> String {
    let level = below(levels.len());
    let (sign, kind) = (
        letter(level),
        (depth > 0 && below(6) > 0).then_some(levels[level]),
    );
    let is_bracketed = kind.is_some() && below(8) == 0;
    let mut operand = || random_expression(levels, depth - 1, below);
    match kind {
        None => "1".into(),
        _ if is_bracketed => format!("({})", operand()),
        Some(Kind::Prefix) => format!("{sign}{}", operand()),
        Some(Kind::Postfix) => format!("{}{sign}", operand()),
        Some(_) => format!("{}{sign}{}", operand(), operand()),
    }
}

#[test]
fn the_one_tree_is_a_pratt_parsers() {
    let (mut below, mut verdicts) = (seeded(60), [0; 2]);
    for _ in 0..120 * scale() {
        let kinds = [
            Kind::Prefix,
            Kind::Postfix,
            Kind::Left,
            Kind::Right,
            Kind::Nonassoc,
        ];
        let levels: Vec<Kind> = (0..1 + below(6)).map(|_| kinds[below(5)]).collect();
        let recognizer = rules(&notation(&levels)).compile().unwrap();
        for _ in 0..25 {
            let input = random_expression(&levels, 4, &mut below);
            let mut pratt = Pratt {
                levels: &levels,
                rest: input.as_bytes(),
                applied: None,
            };
            let wanted = pratt
                .expression(usize::MAX)
                .filter(|_| pratt.rest.is_empty());
            let tree = recognizer
                .parse(&input)
                .ok()
                .map(|tree| bracketed(tree.root(), &input));
            assert_eq!(tree, wanted, "{input}: {}", notation(&levels));
            assert_eq!(recognizer.matches(&input), wanted.is_some());
            assert_eq!(
                recognizer.count_parses(&input).ok(),
                wanted.as_ref().map(|_| Count::Exactly(1)),
                "{input}: {}",
                notation(&levels)
            );
            verdicts[usize::from(wanted.is_some())] += 1;
        }
    }
    assert!(verdicts[0] > 100 && verdicts[1] > 1500, "{verdicts:?}");
}

#[test]
fn a_loose_prefix_operator_may_follow_a_tight_infix_one() {
    let text = "e = ['a'..='c'] > e '*' e > e '+' e > #[nonassoc] e '<' e > '!' e;";
    assert_eq!(parsed(text, "a*!b+c"), "e(e(a) e(e(e(b) e(c))))");
    crate::assert_language(
        |input| rules(text).compile().unwrap().matches(input),
        &["a<!b<c"],
        &["a<b<c", "!a<b<c"],
    );
}

#[test]
fn levels_work_for_words_and_tokens() {
    grammar_macros::grammar! {
        grammar Words for [&str] { e = "x" > e "and" e > e "or" e; }
        grammar Tokens for [char] { e = ['x'] > #[right] e ['^'] e; }
    }
    let ranges = |tree: grammar_core::Tree| {
        tree.root()
            .children()
            .map(|node| node.range())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        ranges(Words::parse(&["x", "or", "x", "and", "x"]).unwrap()),
        [0..1, 2..5]
    );
    assert_eq!(
        ranges(Tokens::parse(&['x', '^', 'x', '^', 'x']).unwrap()),
        [0..1, 2..5]
    );
}
