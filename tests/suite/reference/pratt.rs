//! Random tables of operators in every shape, and a Pratt parser for them.

/// What an operator looks like. Here `s` is its sign, and `t` and `u` are its further words.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// `s e`
    Prefix,
    /// `e s`
    Postfix,
    /// `e s e`
    Infix,
    /// `e s e?`
    Range,
    /// `s e?`
    Return,
    /// `e (s e)+`
    Chain,
    /// `e s e t?`
    Marked,
    /// `e e`
    Juxtaposed,
    /// `e s e t e`, where `t` may be the sign of an infix operator.
    Between,
    /// `s e t e (u e)?`
    If,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grouping {
    Left,
    Right,
    Nonassoc,
}

/// How an operator is written down, which makes no difference to its place in the tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Inline,
    /// In a rule of its own, which has a node.
    OwnRule,
    /// An optional part is written as two alternatives.
    Alternatives,
}

#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub form: Form,
    pub grouping: Grouping,
    pub style: Style,
    pub words: [u8; 3],
}

impl Operator {
    fn starts_operand(self) -> bool {
        matches!(self.form, Form::Prefix | Form::Return | Form::If)
    }

    fn notation(self) -> String {
        let [s, t, u] = self.words.map(|word| format!("'{}'", char::from(word)));
        let optional = |head: String, tail: String| match self.style {
            Style::Alternatives => format!("{head} | {head} {tail}"),
            _ => format!("{head} ({tail})?"),
        };
        match self.form {
            Form::Prefix => format!("{s} e"),
            Form::Postfix => format!("e {s}"),
            Form::Infix => format!("e {s} e"),
            Form::Range => optional(format!("e {s}"), "e".into()),
            Form::Return => optional(s, "e".into()),
            Form::Chain => format!("e ({s} e)+"),
            Form::Marked => optional(format!("e {s} e"), t),
            Form::Juxtaposed => "e e".into(),
            Form::Between => format!("e {s} e {t} e"),
            Form::If => optional(format!("{s} e {t} e"), format!("{u} e")),
        }
    }
}

/// One operator for each level, the tightest first. The atoms are `1` and brackets.
#[derive(Debug)]
pub struct Table(pub Vec<Operator>);

impl Table {
    /// At most one operator is made of parts that can lie far apart, since the manual does not say
    /// which yields where the parts of two such cross.
    pub fn random(forms: &[Form], levels: usize, below: &mut impl FnMut(usize) -> usize) -> Self {
        let is_wide = |form| matches!(form, Form::Marked | Form::Between | Form::If);
        let mut operators: Vec<Operator> = Vec::new();
        for level in 0..levels as u8 {
            let mut form = forms[below(forms.len())];
            let clashes = |other: &Operator| {
                (is_wide(form) && is_wide(other.form))
                    || (form == Form::Juxtaposed && other.form == form)
            };
            if operators.iter().any(clashes) {
                form = Form::Infix;
            }
            let grouping = match form {
                Form::Infix => [Grouping::Left, Grouping::Right, Grouping::Nonassoc][below(3)],
                Form::Prefix | Form::Postfix | Form::Return | Form::If => Grouping::Left,
                _ => [Grouping::Left, Grouping::Right][below(2)],
            };
            operators.push(Operator {
                form,
                grouping,
                style: [Style::Inline, Style::OwnRule, Style::Alternatives][below(3)],
                words: [b'A' + level, b'x', b'y'],
            });
        }
        // Some words are also the sign of an infix operator.
        let mut signs: Vec<u8> = operators
            .iter()
            .filter(|it| it.form == Form::Infix && it.grouping != Grouping::Nonassoc)
            .map(|it| it.words[0])
            .collect();
        for operator in &mut operators {
            let word = match operator.form {
                Form::Prefix => &mut operator.words[0],
                Form::Between => &mut operator.words[1],
                _ => continue,
            };
            *word = signs.pop().unwrap_or(*word);
        }
        Self(operators)
    }

    /// The grammar, or without `has_levels` the same alternatives as a plain choice.
    pub fn notation(&self, has_levels: bool) -> String {
        let (mut text, mut rules) = ("e = '1' | '(' e ')'".to_owned(), String::new());
        for (level, operator) in self.0.iter().enumerate() {
            text += match operator.grouping {
                _ if !has_levels => " | ",
                Grouping::Left => " > ",
                Grouping::Right => " > #[right] ",
                Grouping::Nonassoc => " > #[nonassoc] ",
            };
            if operator.style == Style::OwnRule {
                text += &format!("own{level}");
                rules += &format!(" own{level} = {};", operator.notation());
            } else {
                text += &operator.notation();
            }
        }
        format!("{text};{rules}")
    }

    /// The tree of `input`, with square brackets round each node.
    pub fn parse(&self, input: &str) -> Option<String> {
        let mut parser = Pratt {
            table: &self.0,
            rest: input.as_bytes(),
            applied: None,
        };
        let tree = parser.expression(usize::MAX, None)?;
        parser.rest.is_empty().then_some(tree)
    }
}

#[derive(Clone, Copy)]
struct Pratt<'a> {
    table: &'a [Operator],
    rest: &'a [u8],
    /// The level of the operator that was last applied, if no operand has been started since.
    applied: Option<usize>,
}

impl Pratt<'_> {
    fn take(&mut self, word: u8) -> Option<char> {
        self.rest = self.rest.strip_prefix(&[word])?;
        Some(word.into())
    }

    /// The level of the operator whose sign is next, among those that start an operand or the rest.
    fn next_level(&self, starts_operand: bool) -> Option<usize> {
        self.table.iter().position(|operator| {
            operator.starts_operand() == starts_operand
                && self.rest.first() == Some(&operator.words[0])
        })
    }

    fn is_before_operand(&self) -> bool {
        matches!(self.rest.first(), Some(b'1' | b'(')) || self.next_level(true).is_some()
    }

    fn node(&mut self, level: usize, inside: String) -> String {
        self.applied = Some(level);
        match self.table[level].style {
            Style::OwnRule => format!("[[{inside}]]"),
            _ => format!("[{inside}]"),
        }
    }

    /// An expression whose operators are on levels below `bound`, and which ends at a `stop`.
    fn expression(&mut self, bound: usize, stop: Option<u8>) -> Option<String> {
        let mut left = self.operand(stop)?;
        while self.rest.first().copied() != stop || stop.is_none() {
            let juxtaposed = self.table.iter().position(|it| it.form == Form::Juxtaposed);
            let next = self
                .next_level(false)
                .or(juxtaposed.filter(|_| self.is_before_operand()));
            let Some(level) = next.filter(|&level| level < bound) else {
                break;
            };
            let rest = self.continuation(level, stop)?;
            left = self.node(level, left + &rest);
        }
        Some(left)
    }

    /// A whole expression and then `word`, if that is what comes next.
    fn closed_by(&mut self, word: u8) -> Option<String> {
        let mut trial = *self;
        let text = format!(
            "{}{}",
            trial.expression(usize::MAX, Some(word))?,
            trial.take(word)?
        );
        *self = trial;
        Some(text)
    }

    fn optional(&mut self, bound: usize, stop: Option<u8>) -> Option<String> {
        if self.is_before_operand() {
            self.expression(bound, stop)
        } else {
            Some(String::new())
        }
    }

    fn operand(&mut self, stop: Option<u8>) -> Option<String> {
        let Some(level) = self.next_level(true) else {
            let inside = match self.take(b'1') {
                Some(digit) => digit.to_string(),
                None => format!("{}{}", self.take(b'(')?, self.closed_by(b')')?),
            };
            self.applied = None;
            return Some(format!("[{inside}]"));
        };
        let [s, t, u] = self.table[level].words;
        let mut text = self.take(s)?.to_string();
        text += &match self.table[level].form {
            Form::Return => self.optional(level, stop)?,
            Form::If => {
                let head = self.closed_by(t)? + &self.closed_by(u).unwrap_or_default();
                head + &self.expression(level, stop)?
            }
            _ => self.expression(level, stop)?,
        };
        Some(self.node(level, text))
    }

    /// All of an operator that follows its left operand.
    fn continuation(&mut self, level: usize, stop: Option<u8>) -> Option<String> {
        let Operator {
            form,
            grouping,
            words: [s, t, _],
            ..
        } = self.table[level];
        if grouping == Grouping::Nonassoc && self.applied == Some(level) {
            return None;
        }
        let bound = level + usize::from(grouping == Grouping::Right);
        let mut text = String::from_iter(self.take(s));
        match form {
            Form::Postfix => {}
            Form::Range => text += &self.optional(bound, stop)?,
            Form::Marked if let Some(closed) = self.closed_by(t) => text += &closed,
            Form::Between => text += &(self.closed_by(t)? + &self.expression(bound, stop)?),
            _ => text += &self.expression(bound, stop)?,
        }
        while form == Form::Chain
            && let Some(sign) = self.take(s)
        {
            text += &format!("{sign}{}", self.expression(bound, stop)?);
        }
        Some(text)
    }
}
