//! Random tables of operators in every shape, and a Pratt parser for them.

use std::collections::BTreeSet;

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
    /// `e s e t?`, where `t` may be the sign of a postfix operator.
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
    pub level: usize,
    /// That of its level.
    pub grouping: Grouping,
    pub style: Style,
    pub words: [u8; 3],
}

impl Operator {
    fn starts_operand(self) -> bool {
        matches!(self.form, Form::Prefix | Form::Return | Form::If)
    }

    /// The levels below this bind tighter than it does, to its right.
    fn bound(self) -> usize {
        self.level + usize::from(self.grouping == Grouping::Right)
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

/// The operators by level, the tightest first. The atoms are `1` and brackets.
#[derive(Debug)]
pub struct Table(pub Vec<Operator>);

impl Table {
    pub fn random(forms: &[Form], count: usize, below: &mut impl FnMut(usize) -> usize) -> Self {
        let mut operators: Vec<Operator> = Vec::new();
        for index in 0..count as u8 {
            let mut form = forms[below(forms.len())];
            // Juxtaposition has no sign, so a second one would be the same operator.
            if form == Form::Juxtaposed && operators.iter().any(|other| other.form == form) {
                form = Form::Infix;
            }
            let grouping = match form {
                Form::Infix => [Grouping::Left, Grouping::Right, Grouping::Nonassoc][below(3)],
                Form::Prefix | Form::Postfix | Form::Return | Form::If => Grouping::Left,
                _ => [Grouping::Left, Grouping::Right][below(2)],
            };
            let can_join =
                |last: &&Operator| last.grouping != Grouping::Nonassoc || form == Form::Infix;
            let (level, grouping) = match operators.last().filter(can_join) {
                Some(last) if below(4) == 0 => (last.level, last.grouping),
                _ => (usize::from(index), grouping),
            };
            // Each further word has two spellings, so that some operators share theirs.
            let second = if form == Form::Marked { b"uv" } else { b"wx" };
            operators.push(Operator {
                form,
                level,
                grouping,
                style: [Style::Inline, Style::OwnRule, Style::Alternatives][below(3)],
                words: [b'A' + index, second[below(2)], b"yz"[below(2)]],
            });
        }
        // Some words are also the sign of an infix or a postfix operator.
        let signs_of = |form: Form| {
            let fits = |it: &&Operator| it.form == form && it.grouping != Grouping::Nonassoc;
            Vec::from_iter(operators.iter().filter(fits).map(|it| it.words[0]))
        };
        let (mut infix, postfix) = (signs_of(Form::Infix), signs_of(Form::Postfix));
        for operator in operators.iter_mut().filter(|it| it.form == Form::Prefix) {
            operator.words[0] = infix.pop().unwrap_or(operator.words[0]);
        }
        for operator in &mut operators {
            let signs = match operator.form {
                Form::Between => &infix,
                Form::Marked => &postfix,
                _ => continue,
            };
            operator.words[1] = *signs.get(below(2)).unwrap_or(&operator.words[1]);
        }
        Self(operators)
    }

    pub fn with_sign(&self, sign: u8) -> Option<&Operator> {
        self.0.iter().find(|operator| operator.words[0] == sign)
    }

    /// The grammar, or without `has_levels` the same alternatives as a plain choice.
    pub fn notation(&self, has_levels: bool) -> String {
        let (mut text, mut rules) = ("e = '1' | '(' e ')'".to_owned(), String::new());
        for (index, operator) in self.0.iter().enumerate() {
            let joins = index > 0 && self.0[index - 1].level == operator.level;
            text += match operator.grouping {
                _ if joins || !has_levels => " | ",
                Grouping::Left => " > ",
                Grouping::Right => " > #[right] ",
                Grouping::Nonassoc => " > #[nonassoc] ",
            };
            if operator.style == Style::OwnRule {
                text += &format!("own{index}");
                rules += &format!(" own{index} = {};", operator.notation());
            } else {
                text += &operator.notation();
            }
        }
        format!("{text};{rules}")
    }

    /// The trees of `input`, with square brackets round each node. There is one for each of its
    /// [`pairings`](Self::pairings), unless `#[nonassoc]` refuses it.
    pub fn parse(&self, input: &str) -> BTreeSet<String> {
        let tree = |closers: Vec<Option<usize>>| {
            let mut parser = Pratt {
                table: &self.0,
                input: input.as_bytes(),
                closers: &closers,
                at: 0,
                applied: None,
            };
            let tree = parser.expression(usize::MAX)?;
            (parser.at == input.len()).then_some(tree)
        };
        self.pairings(input).into_iter().filter_map(tree).collect()
    }

    /// The ways to pair the words of `input`. Each has, by offset, where the word is that closes
    /// the operand after this one.
    ///
    /// A word closes the nearest operand that awaits it, and so gives up the optional tails that
    /// are awaited inside that operand. If it is also an operator's sign, it can be read as that
    /// instead, but only to let one of those tails come. Nothing else gives a second way.
    pub fn pairings(&self, input: &str) -> Vec<Vec<Option<usize>>> {
        let mut ways = vec![Pairing {
            closers: vec![None; input.len()],
            ..Pairing::default()
        }];
        for (at, word) in input.bytes().enumerate() {
            let read = |way: &Pairing| [way.closing(at, word), way.continuing(self, at, word)];
            ways = ways.iter().flat_map(read).flatten().collect();
        }
        ways.retain(Pairing::is_complete);
        ways.into_iter().map(|way| way.closers).collect()
    }
}

/// An operand that `word` can close.
#[derive(Clone, Copy)]
struct Open {
    /// The offset of the word before the operand.
    after: usize,
    word: u8,
    is_optional: bool,
    /// The optional word that is awaited once this one has come.
    next: Option<u8>,
}

/// One way to pair the words so far.
#[derive(Clone, Default)]
struct Pairing {
    open: Vec<Open>,
    closers: Vec<Option<usize>>,
    /// For each word that could have closed an operand and did not: the tails of which one must come.
    debts: Vec<Vec<Open>>,
}

impl Pairing {
    /// The index of the open operand that `word` would close.
    fn awaiting(&self, word: u8) -> Option<usize> {
        let stops = |it: &Open| it.word == word || !it.is_optional;
        let index = self.open.iter().rposition(stops)?;
        (self.open[index].word == word).then_some(index)
    }

    fn closing(&self, at: usize, word: u8) -> Option<Self> {
        let (index, mut way) = (self.awaiting(word)?, self.clone());
        way.closers[self.open[index].after] = Some(at);
        way.open.truncate(index);
        way.open.extend(self.open[index].next.map(|word| Open {
            after: at,
            word,
            is_optional: true,
            next: None,
        }));
        Some(way)
    }

    /// Reads `word` as an atom, an opening bracket or an operator's sign.
    fn continuing(&self, table: &Table, at: usize, word: u8) -> Option<Self> {
        let mut way = self.clone();
        if let Some(index) = self.awaiting(word) {
            way.debts.push(self.open[index + 1..].to_vec());
        }
        let awaited = |word, is_optional, next| Open {
            after: at,
            word,
            is_optional,
            next,
        };
        match word {
            b'1' => {}
            b'(' => way.open.push(awaited(b')', false, None)),
            _ => {
                let operator = table.with_sign(word)?;
                let [_, t, u] = operator.words;
                way.open.extend(match operator.form {
                    // A mark that is also an operator closes nothing. It only follows an operand.
                    Form::Marked if table.with_sign(t).is_some() => None,
                    Form::Marked => Some(awaited(t, true, None)),
                    Form::Between => Some(awaited(t, false, None)),
                    Form::If => Some(awaited(t, false, Some(u))),
                    _ => None,
                });
            }
        }
        Some(way)
    }

    fn is_complete(&self) -> bool {
        let is_closed = |open: &Open| self.closers[open.after].is_some();
        self.open.iter().all(|open| open.is_optional)
            && self.debts.iter().all(|tails| tails.iter().any(is_closed))
    }
}

struct Pratt<'a> {
    table: &'a [Operator],
    input: &'a [u8],
    /// One of the input's [`Table::pairings`].
    closers: &'a [Option<usize>],
    at: usize,
    /// The level of the operator that was last applied, if no operand has been started since.
    applied: Option<usize>,
}

impl Pratt<'_> {
    /// The next word, unless it closes an operand.
    fn peek(&self) -> Option<u8> {
        let is_closer = self.closers.contains(&Some(self.at));
        self.input.get(self.at).copied().filter(|_| !is_closer)
    }

    fn take(&mut self, word: u8) -> Option<char> {
        self.peek().filter(|&next| next == word)?;
        self.at += 1;
        Some(word.into())
    }

    /// The operator whose sign is next, among those that start an operand or the rest.
    fn next_operator(&self, starts_operand: bool) -> Option<Operator> {
        self.table.iter().copied().find(|operator| {
            operator.starts_operand() == starts_operand && self.peek() == Some(operator.words[0])
        })
    }

    fn is_before_operand(&self) -> bool {
        matches!(self.peek(), Some(b'1' | b'(')) || self.next_operator(true).is_some()
    }

    fn node(&mut self, operator: Operator, inside: String) -> String {
        self.applied = Some(operator.level);
        match operator.style {
            Style::OwnRule => format!("[[{inside}]]"),
            _ => format!("[{inside}]"),
        }
    }

    /// An expression whose operators are on levels below `bound`.
    fn expression(&mut self, bound: usize) -> Option<String> {
        let mut left = self.operand()?;
        loop {
            let juxtaposed = self.table.iter().find(|it| it.form == Form::Juxtaposed);
            let next = self
                .next_operator(false)
                .or(juxtaposed.copied().filter(|_| self.is_before_operand()));
            let Some(operator) = next.filter(|it| it.level < bound) else {
                return Some(left);
            };
            let rest = self.continuation(operator)?;
            left = self.node(operator, left + &rest);
        }
    }

    /// The whole expressions that follow the last word, each with the word that closes it.
    fn middles(&mut self) -> Option<String> {
        let mut text = String::new();
        while let Some(closer) = self.closers[self.at - 1] {
            text += &self.expression(usize::MAX).filter(|_| self.at == closer)?;
            text.push(self.input[closer].into());
            self.at += 1;
        }
        Some(text)
    }

    fn optional(&mut self, bound: usize) -> Option<String> {
        if self.is_before_operand() {
            self.expression(bound)
        } else {
            Some(String::new())
        }
    }

    fn operand(&mut self) -> Option<String> {
        let Some(operator) = self.next_operator(true) else {
            let inside = match self.take(b'1') {
                Some(digit) => digit.to_string(),
                None => format!("{}{}", self.take(b'(')?, self.middles()?),
            };
            self.applied = None;
            return Some(format!("[{inside}]"));
        };
        let mut text = self.take(operator.words[0])?.to_string();
        text += &self.middles()?;
        text += &match operator.form {
            Form::Return => self.optional(operator.bound())?,
            _ => self.expression(operator.bound())?,
        };
        Some(self.node(operator, text))
    }

    /// All of an operator that follows its left operand.
    fn continuation(&mut self, operator: Operator) -> Option<String> {
        let Operator {
            form,
            level,
            grouping,
            words: [sign, mark, _],
            ..
        } = operator;
        if grouping == Grouping::Nonassoc && self.applied == Some(level) {
            return None;
        }
        let bound = operator.bound();
        let mut text = String::from_iter(self.take(sign));
        let middles = self.middles()?;
        text += &middles;
        match form {
            Form::Postfix => {}
            Form::Marked if !middles.is_empty() => {}
            Form::Marked => {
                text += &self.expression(bound)?;
                text.extend(self.take(mark));
            }
            Form::Range => text += &self.optional(bound)?,
            _ => text += &self.expression(bound)?,
        }
        while form == Form::Chain
            && let Some(sign) = self.take(sign)
        {
            text += &format!("{sign}{}", self.expression(bound)?);
        }
        Some(text)
    }
}
