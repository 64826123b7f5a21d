//! Small random grammars, whose terminals are those that notations most easily mistake.

pub type Below<'a> = &'a mut dyn FnMut(usize) -> usize;

pub fn pick<T: Copy>(below: Below<'_>, choices: &[T]) -> T {
    choices[below(choices.len())]
}

#[derive(Clone, Debug)]
pub enum Part {
    Text(&'static str),
    Range(char, char),
    Rule(usize),
    Group(Choice),
    Optional(Choice),
    Any(Choice),
    Some(Choice),
}

/// Alternatives, any one of which may be blank.
pub type Choice = Vec<Vec<Part>>;

const WORDS: [&str; 10] = ["a", "b", "x", "0", "7", "if", "end", "GO", "=", "%"];
const SIGNS: [&str; 24] = [
    "\"",
    "'",
    "it's",
    "say \"hi\"",
    "\\",
    "\n",
    "\t",
    " ",
    "]",
    "[",
    "{",
    "}",
    "(",
    ")",
    "|",
    ",",
    ";",
    ".",
    "-",
    "*",
    "+",
    "/",
    "#",
    "...",
];
const RANGES: [(char, char); 4] = [('a', 'z'), ('0', '9'), ('A', 'F'), ('1', '7')];

/// The rules of a grammar, each of which can finish. With `is_plain` they have only alternatives
/// and sequences, and no terminal that needs quotes.
pub fn random_rules(below: Below<'_>, is_plain: bool) -> Vec<Choice> {
    let count = 2 + below(3);
    let mut rules = Vec::new();
    for index in 0..count {
        let mut maker = Maker {
            below,
            is_plain,
            rules: index + 1..count,
        };
        let mut rule = maker.choice(2);
        if index + 1 < count {
            rule.last_mut().unwrap().push(Part::Rule(index + 1));
        }
        if (maker.below)(3) == 0 {
            maker.rules = 0..count;
            let recursive = vec![maker.text(), Part::Rule(index), maker.part(0)];
            rule.push(recursive);
        }
        if below(4) == 0 {
            rule.insert(below(rule.len() + 1), Vec::new());
        }
        rules.push(rule);
    }
    rules
}

struct Maker<'a> {
    below: Below<'a>,
    is_plain: bool,
    /// The rules that may be used.
    rules: std::ops::Range<usize>,
}

impl Maker<'_> {
    fn choice(&mut self, depth: usize) -> Choice {
        let sequence =
            |maker: &mut Self| (0..=(maker.below)(3)).map(|_| maker.part(depth)).collect();
        (0..=(self.below)(depth + 1))
            .map(|_| sequence(self))
            .collect()
    }

    fn text(&mut self) -> Part {
        Part::Text(match (self.below)(3) {
            0 if self.is_plain => pick(self.below, &["+", "*", ",", "-", "=", "&&", "!"]),
            0 => pick(self.below, &SIGNS),
            _ => pick(self.below, &WORDS),
        })
    }

    fn part(&mut self, depth: usize) -> Part {
        let kinds = if depth == 0 || self.is_plain { 6 } else { 10 };
        match (self.below)(kinds) {
            0 | 1 if !self.rules.is_empty() => {
                Part::Rule(self.rules.start + (self.below)(self.rules.len()))
            }
            2 if !self.is_plain => {
                let (first, last) = pick(self.below, &RANGES);
                Part::Range(first, last)
            }
            6 => Part::Group(self.choice(depth - 1)),
            7 => Part::Optional(self.choice(depth - 1)),
            8 => Part::Any(self.choice(depth - 1)),
            9 => Part::Some(self.choice(depth - 1)),
            _ => self.text(),
        }
    }
}

/// A last rule that is only a range, which is where BNF with no quotes has them.
pub fn add_range_rule(below: Below<'_>, rules: &mut Vec<Choice>) {
    let ((first, last), index) = (pick(below, &RANGES), rules.len());
    rules[0].push(vec![Part::Text("x"), Part::Rule(index)]);
    rules.push(vec![vec![Part::Range(first, last)]]);
}

/// The grammar in the macro's notation, which leaves nothing in doubt.
pub fn in_macro_notation(rules: &[Choice]) -> String {
    let rule = |(index, choice): (usize, &Choice)| format!("r{index} = {};\n", exact(choice));
    rules.iter().enumerate().map(rule).collect()
}

fn exact(choice: &Choice) -> String {
    let part = |part: &Part| match part {
        Part::Text(text) => format!(" {text:?}"),
        Part::Range(first, last) => format!(" [{first:?}..={last:?}]"),
        Part::Rule(index) => format!(" r{index}"),
        Part::Group(inner) => format!(" ({})", exact(inner)),
        Part::Optional(inner) => format!(" ({})?", exact(inner)),
        Part::Any(inner) => format!(" ({})*", exact(inner)),
        Part::Some(inner) => format!(" ({})+", exact(inner)),
    };
    let sequence = |parts: &Vec<Part>| format!("\"\"{}", String::from_iter(parts.iter().map(part)));
    Vec::from_iter(choice.iter().map(sequence)).join(" | ")
}
