//! The right side of one rule. Recursion here is bounded by the limit on nesting.

use super::scanning::{Name, Scanner};
use crate::expr::{Expr, ExprKind, MOST_DEPTH, Member, Written};
use crate::mistakes::{Mistake, Problem};

/// How many expressions one pair of brackets can nest: a label, a loop, its laziness, a choice and
/// a sequence.
const DEPTH_OF_BRACKETS: usize = 4;

/// An alternative at the top of a rule.
#[derive(Clone)]
pub(super) struct Alternative<'a> {
    /// Its items, as a sequence.
    pub(super) items: Expr,
    pub(super) label: Option<Name<'a>>,
    pub(super) is_right_associative: bool,
    pub(super) commands: Vec<Command<'a>>,
}

/// A lexer command, such as `pushMode(Tag)`.
#[derive(Clone, Copy)]
pub(super) struct Command<'a> {
    pub(super) name: Name<'a>,
    pub(super) argument: Option<Name<'a>>,
}

/// Code that may change the language: where it is, and what a message calls it.
pub(super) type CodeUse = (usize, &'static str);

pub(super) struct BodyReader<'a, 'r> {
    pub(super) scanner: &'r mut Scanner<'a>,
    pub(super) code: &'r mut Vec<CodeUse>,
    pub(super) is_lexer_rule: bool,
}

impl<'a> BodyReader<'a, '_> {
    pub(super) fn alternatives(&mut self) -> Result<Vec<Alternative<'a>>, Problem> {
        let mut alternatives = vec![self.alternative()?];
        while self.scanner.eat("|") {
            alternatives.push(self.alternative()?);
        }
        Ok(alternatives)
    }

    fn alternative(&mut self) -> Result<Alternative<'a>, Problem> {
        let options = self.options()?;
        let mut alternative = Alternative {
            items: self.sequence(0)?,
            label: None,
            is_right_associative: options
                .replace(char::is_whitespace, "")
                .contains("assoc=right"),
            commands: Vec::new(),
        };
        if self.is_lexer_rule && self.scanner.eat("->") {
            alternative.commands.push(self.command()?);
            while self.scanner.eat(",") {
                alternative.commands.push(self.command()?);
            }
        } else if !self.is_lexer_rule && self.scanner.eat("#") {
            alternative.label = Some(self.scanner.expect_name("a label")?);
        }
        Ok(alternative)
    }

    fn command(&mut self) -> Result<Command<'a>, Problem> {
        let name = self.scanner.expect_name("a lexer command")?;
        let mut argument = None;
        if self.scanner.eat("(") {
            argument = Some(self.scanner.expect_name("a name or a number")?);
            self.scanner.expect("`)`")?;
        }
        Ok(Command { name, argument })
    }

    /// The text of any `<…>` here.
    fn options(&mut self) -> Result<&'a str, Problem> {
        match self.scanner.peek() {
            Some('<') => self.scanner.code(),
            _ => Ok(""),
        }
    }

    fn sequence(&mut self, depth: usize) -> Result<Expr, Problem> {
        let (at, mut items) = (self.scanner.at(), Vec::new());
        loop {
            match self.scanner.peek() {
                None | Some('|' | ')' | ';' | '#' | '-') => break,
                Some('{') => self.pass_code()?,
                Some(_) => items.push(self.element(depth)?),
            }
        }
        Ok(ExprKind::Sequence(items).at(at))
    }

    fn pass_code(&mut self) -> Result<(), Problem> {
        let at = self.scanner.at();
        let is_blank = self.scanner.code()?[1..].trim_start() == "}";
        if self.scanner.eat("?") {
            self.code.push((at, "predicate"));
        } else if self.is_lexer_rule && !is_blank {
            self.code.push((at, "lexer action"));
        }
        self.options().map(drop)
    }

    fn element(&mut self, depth: usize) -> Result<Expr, Problem> {
        let (at, label) = (self.scanner.at(), self.label());
        let mut element = self.atom(depth)?;
        if let Some(label) = label.filter(|_| !self.is_lexer_rule) {
            let (label, item) = (label.text.to_owned(), Box::new(element));
            element = ExprKind::Labelled { label, item }.at(at);
        }
        let (min, max) = match () {
            () if self.scanner.eat("?") => (0, Some(1)),
            () if self.scanner.eat("*") => (0, None),
            () if self.scanner.eat("+") => (1, None),
            () => return Ok(element),
        };
        let item = Box::new(element);
        let repeat = ExprKind::Repeat { item, min, max }.at(at);
        Ok(if self.scanner.eat("?") {
            ExprKind::Lazy(Box::new(repeat)).at(at)
        } else {
            repeat
        })
    }

    /// `name=` or `name+=`, if that is here.
    fn label(&mut self) -> Option<Name<'a>> {
        let mut after = *self.scanner;
        let name = after.name()?;
        if !after.eat("=") && !after.eat("+=") {
            return None;
        }
        *self.scanner = after;
        Some(name)
    }

    fn atom(&mut self, depth: usize) -> Result<Expr, Problem> {
        let at = self.scanner.at();
        if depth > MOST_DEPTH {
            return Err(Mistake::TooDeep.at(at));
        }
        let kind = match self.scanner.peek() {
            Some('(') => self.group(depth + DEPTH_OF_BRACKETS)?,
            Some('\'') => self.literal_or_range()?,
            Some('[') if self.is_lexer_rule => class(self.scanner.set()?, false),
            _ if self.scanner.eat(".") => class(Vec::new(), true),
            _ if self.scanner.eat("~") => {
                let removed = self.atom(depth + 1)?;
                self.complement(removed)?
            }
            _ => self.reference()?,
        };
        self.options()?;
        Ok(kind.at(at))
    }

    fn group(&mut self, depth: usize) -> Result<ExprKind, Problem> {
        let at = self.scanner.at();
        self.scanner.eat("(");
        let mut after = *self.scanner;
        if after.eat_word("options") && after.peek() == Some('{') && after.code().is_ok() {
            *self.scanner = after;
        }
        self.scanner.eat(":");
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.scanner.eat("|") {
            self.options()?;
            alternatives.push(self.sequence(depth)?);
        }
        match self.scanner.peek() {
            None | Some(';') => return Err(Mistake::Unclosed { opener: '(' }.at(at)),
            _ => self.scanner.expect("`)`")?,
        }
        Ok(ExprKind::Choice(alternatives))
    }

    fn reference(&mut self) -> Result<ExprKind, Problem> {
        let name = self
            .scanner
            .expect_name("a name, a literal, `(`, `|` or `;`")?;
        if self.scanner.peek() == Some(':') {
            return Err(Mistake::RuleInRule {
                name: name.text.into(),
            }
            .at(name.at));
        }
        if !self.is_lexer_rule && self.scanner.peek() == Some('[') {
            if name.is_token() {
                return Err(self
                    .scanner
                    .expected("a token, since only lexer rules have sets"));
            }
            self.scanner.code()?;
        }
        Ok(ExprKind::Name {
            unit: None,
            name: name.text.to_owned(),
        })
    }

    fn literal_or_range(&mut self) -> Result<ExprKind, Problem> {
        let (at, values) = (self.scanner.at(), self.scanner.literal()?);
        if self.is_lexer_rule && self.scanner.eat("..") {
            if self.scanner.peek() != Some('\'') {
                return Err(self.scanner.expected("a literal"));
            }
            let (&[first], &[last]) = (&values[..], &self.scanner.literal()?[..]) else {
                return Err(Mistake::NotOneCharacter.at(at));
            };
            let range = Member::range(at, first, last, Written::Char)?;
            return Ok(class(vec![range], false));
        }
        let text: Option<String> = values.iter().copied().map(char::from_u32).collect();
        match text {
            Some(text) if text.is_empty() => Err(Mistake::EmptyLiteral.at(at)),
            Some(text) => Ok(ExprKind::text(text)),
            // No text has a lone surrogate.
            None if self.is_lexer_rule => Ok(class(Vec::new(), false)),
            None => Ok(ExprKind::Choice(Vec::new())),
        }
    }

    /// `~removed`: any other character in a lexer rule, and any other token in a parser rule.
    fn complement(&self, removed: Expr) -> Result<ExprKind, Problem> {
        let mut members = Vec::new();
        for part in removed.descendants() {
            match &part.kind {
                ExprKind::Choice(_) => {}
                ExprKind::Sequence(items) if items.len() == 1 => {}
                ExprKind::Text { .. } if !self.is_lexer_rule => {}
                ExprKind::Name { name, .. }
                    if !self.is_lexer_rule && name.starts_with(char::is_uppercase) => {}
                _ if !self.is_lexer_rule => return Err(Mistake::NotOneToken.at(part.at)),
                ExprKind::Class {
                    members: listed,
                    is_negated: false,
                } => members.extend_from_slice(listed),
                ExprKind::Text { text, .. } if let [only] = Vec::from_iter(text.chars())[..] => {
                    let value = only.into();
                    members.push(Member::range(part.at, value, value, Written::Char)?);
                }
                _ => return Err(Mistake::NotOneCharacter.at(part.at)),
            }
        }
        if self.is_lexer_rule {
            return Ok(class(members, true));
        }
        Ok(ExprKind::Difference {
            kept: Box::new(class(Vec::new(), true).at(removed.at)),
            removed: Box::new(removed),
        })
    }
}

fn class(members: Vec<Member>, is_negated: bool) -> ExprKind {
    ExprKind::Class {
        members,
        is_negated,
    }
}
