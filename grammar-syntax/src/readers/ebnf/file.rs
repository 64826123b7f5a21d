//! A file that has been cut into items, and the places in it that doubts ask about.

use std::cell::RefCell;

use grammar_support::hashing::Map;

use super::heads::Heads;
use crate::expr::ExprKind;
use crate::mistakes::{Mistake, Problem};
use crate::notation::Notation;
use crate::pieces::{Infix, Piece};
use crate::readers::cursor::is_blank;

/// A piece, or something whose meaning depends on its neighbours.
#[derive(Clone, Debug)]
pub enum Kind {
    Piece(Piece),
    /// A name, a terminal or a word for the empty string, with neither quotes nor angle brackets.
    Word(String),
    Comma,
    Ellipsis,
}

impl From<ExprKind> for Kind {
    fn from(atom: ExprKind) -> Self {
        Self::Piece(Piece::Atom(atom))
    }
}

#[derive(Clone, Debug)]
pub struct Item<'a> {
    pub(super) kind: Kind,
    pub(super) at: usize,
    /// The item as it was written.
    pub(super) text: &'a str,
    /// The blanks and comments between this item and the one before.
    pub(super) gap: &'a str,
    /// The indentation of its line.
    pub(super) indent: usize,
    /// The first comment that follows it on its line, or a block comment on a later one.
    pub(super) comment: Option<&'a str>,
}

impl Item<'_> {
    pub(super) fn piece(&self) -> Option<&Piece> {
        match &self.kind {
            Kind::Piece(piece) => Some(piece),
            _ => None,
        }
    }

    pub(super) fn word(&self) -> Option<&str> {
        match &self.kind {
            Kind::Word(word) => Some(word),
            _ => None,
        }
    }

    /// The name between its angle brackets.
    pub(super) fn angled_name(&self) -> Option<&str> {
        match self.piece()? {
            Piece::Name(name) => Some(name),
            _ => None,
        }
    }

    /// Its name, with or without angle brackets.
    pub(super) fn name(&self) -> Option<&str> {
        self.word().or(self.angled_name())
    }

    pub(super) fn atom(&self) -> Option<&ExprKind> {
        match self.piece()? {
            Piece::Atom(atom) => Some(atom),
            _ => None,
        }
    }

    /// What it matches, if it is a string in quotes.
    pub(super) fn literal(&self) -> Option<&str> {
        match self.atom()? {
            ExprKind::Text { text, .. } => Some(text),
            _ => None,
        }
    }

    pub(super) fn is_class(&self) -> bool {
        self.atom().is_some() && self.text.starts_with('[')
    }

    pub(super) fn is_bar(&self) -> bool {
        matches!(self.piece(), Some(Piece::Bar))
    }

    pub(super) fn is_postfix(&self) -> bool {
        matches!(self.piece(), Some(Piece::Postfix(_)))
    }

    pub(super) fn is_minus(&self) -> bool {
        matches!(self.piece(), Some(Piece::Infix(Infix::Minus)))
    }

    pub(super) fn is_comma(&self) -> bool {
        matches!(self.kind, Kind::Comma)
    }

    pub(super) fn is_ellipsis(&self) -> bool {
        matches!(self.kind, Kind::Ellipsis)
    }

    pub(super) fn is_open(&self) -> bool {
        matches!(self.piece(), Some(Piece::Open(_)))
    }

    pub(super) fn is_close(&self) -> bool {
        matches!(self.piece(), Some(Piece::Close(_)))
    }

    pub(super) fn starts_operand(&self) -> bool {
        self.name().is_some() || self.atom().is_some() || self.is_open()
    }

    pub(super) fn ends_operand(&self) -> bool {
        self.name().is_some() || self.atom().is_some() || self.is_close() || self.is_postfix()
    }

    /// Whether nothing stands between it and the item before.
    pub(super) fn touches(&self) -> bool {
        self.gap.is_empty()
    }

    pub(super) fn starts_line(&self) -> bool {
        self.gap.contains('\n')
    }
}

/// One definition.
pub struct Rule<'a> {
    pub(super) head: Item<'a>,
    pub(super) sign: Item<'a>,
    pub(super) body: Vec<Item<'a>>,
    /// The `;` or `.` after the body.
    pub(super) terminator: Option<Item<'a>>,
    /// For each item of the body, the index of the bracket that it would pair with if both were
    /// operators.
    partners: Vec<Option<usize>>,
}

impl<'a> Rule<'a> {
    pub(super) fn name(&self) -> &str {
        self.head.name().unwrap_or_default()
    }

    /// Whether its name has one of these `words` in it, in any case. A short one must be a whole
    /// part of the name.
    pub(super) fn is_named_for(&self, words: &[&str]) -> bool {
        let name = self.name().to_lowercase();
        let is_part = |word: &str| {
            name.split(|character: char| !character.is_alphabetic())
                .any(|part| part == word)
        };
        words
            .iter()
            .any(|word| is_part(word) || (word.len() > 3 && name.contains(word)))
    }

    /// The indices of the items in `range` that are outside all brackets. An outermost opener
    /// counts as outside.
    pub(super) fn outermost(&self, range: std::ops::Range<usize>) -> impl Iterator<Item = usize> {
        let after = |&index: &usize| match self.partners.get(index)? {
            Some(closer) if self.body[index].is_open() => Some(index.max(*closer) + 1),
            _ => Some(index + 1),
        };
        std::iter::successors(Some(range.start), after).take_while(move |&index| index < range.end)
    }

    /// The alternatives at its top.
    pub(super) fn alternatives(&self) -> Vec<&[Item<'a>]> {
        let (mut found, mut start) = (Vec::new(), 0);
        for index in self.outermost(0..self.body.len()) {
            if self.body[index].is_bar() {
                found.push(&self.body[start..index]);
                start = index + 1;
            }
        }
        found.push(&self.body[start..]);
        found
    }

    /// Whether the `items` have this rule's own name among them.
    pub(super) fn recurs_in(&self, items: &[Item<'_>]) -> bool {
        items.iter().any(|item| item.text == self.head.text)
    }

    /// Takes the last character of the body, which ends a bare word, as the terminator.
    pub(super) fn make_last_sign_terminator(&mut self) {
        let Some(last) = self.body.pop() else {
            return;
        };
        let (word, sign) = last.text.split_at(last.text.len() - 1);
        self.terminator = Some(Item {
            kind: Kind::Piece(Piece::End),
            at: last.at + word.len(),
            text: sign,
            ..last
        });
        if !word.is_empty() {
            self.body.push(Item {
                kind: Kind::Word(word.to_owned()),
                text: word,
                ..last
            });
        }
    }

    fn pair_brackets(&mut self) {
        self.partners = vec![None; self.body.len()];
        for [opener, closer] in [["(", ")"], ["[", "]"], ["{", "}"]] {
            let mut open = Vec::new();
            for (index, item) in self.body.iter().enumerate() {
                if item.text == opener {
                    open.push(index);
                } else if item.text == closer
                    && let Some(partner) = open.pop()
                {
                    self.partners[partner] = Some(index);
                    self.partners[index] = Some(partner);
                }
            }
        }
    }
}

/// What is known of a file: nothing but its heads before the trial cut, and then its rules.
pub(crate) struct File<'a> {
    pub(super) text: &'a str,
    pub(super) notation: Notation,
    pub(super) heads: &'a Heads,
    pub(super) is_unquoted: bool,
    pub(super) rules: Vec<Rule<'a>>,
    /// The first rule number or note, which only the W3C's notation has.
    pub(super) w3c_note: Option<usize>,
    /// Where `@terminals` stands.
    pub(super) terminals_from: Option<usize>,
    /// The position of the first item with each spelling, among all the bodies.
    spellings: Map<&'a str, usize>,
    /// Where each habit that has been looked for was found, by its wording.
    pub(super) habits: RefCell<Map<&'static str, Option<usize>>>,
}

impl<'a> File<'a> {
    pub(super) fn new(text: &'a str, notation: Notation, heads: &'a Heads) -> Self {
        Self {
            text,
            notation,
            heads,
            is_unquoted: false,
            rules: Vec::new(),
            w3c_note: None,
            terminals_from: None,
            spellings: Map::default(),
            habits: RefCell::default(),
        }
    }

    /// Sorts the `items` into rules. It keeps all the rules even if some item is in none.
    pub(super) fn add_rules(&mut self, items: Vec<Item<'a>>) -> Result<(), Problem> {
        let (mut items, mut stray) = (items.into_iter().peekable(), None);
        let is_sign = |item: &Item<'_>| matches!(item.piece(), Some(Piece::Define));
        let sign = self.heads.sign;
        while let Some(item) = items.next() {
            let is_end = matches!(item.piece(), Some(Piece::End));
            let open_rule = self
                .rules
                .last_mut()
                .filter(|rule| rule.terminator.is_none());
            if item.name().is_some()
                && let Some(sign) = items.next_if(is_sign)
            {
                self.rules.push(Rule {
                    head: item,
                    sign,
                    body: Vec::new(),
                    terminator: None,
                    partners: Vec::new(),
                });
            } else if let Some(rule) = open_rule {
                if is_end {
                    rule.terminator = Some(item);
                } else {
                    self.spellings.entry(item.text).or_insert(item.at);
                    rule.body.push(item);
                }
            } else if let Some(name) = item.name() {
                let at = items.peek().map_or(item.at, |next| next.at);
                let name = name.to_owned();
                stray.get_or_insert(Mistake::NoDefiningSign { sign, name }.at(at));
            } else if !is_end {
                stray.get_or_insert(Mistake::NoRuleHere { sign }.at(item.at));
            }
        }
        self.rules.iter_mut().for_each(Rule::pair_brackets);
        stray.map_or(Ok(()), Err)
    }

    /// Whether `#[notation]` has asked for one member of the family.
    pub(super) fn is_strict(&self) -> bool {
        !matches!(self.notation, Notation::Ebnf | Notation::Bnf)
    }

    pub(super) fn defines(&self, name: &str) -> bool {
        self.heads.names.contains(name)
    }

    /// Where a body first has an item that is spelt so.
    pub(super) fn has(&self, spelling: &str) -> Option<usize> {
        self.spellings.get(spelling).copied()
    }

    /// Where `text` first stands in quotes.
    pub(super) fn quotes(&self, text: &str) -> Option<usize> {
        ['"', '\'', '`']
            .iter()
            .find_map(|quote| self.has(&format!("{quote}{text}{quote}")))
    }

    /// Every item of every body, in order.
    pub(super) fn sites(&self) -> impl Iterator<Item = Site<'_>> {
        self.rules.iter().flat_map(|rule| self.sites_of(rule))
    }

    pub(super) fn sites_of<'b>(&'b self, rule: &'b Rule<'a>) -> impl Iterator<Item = Site<'b>> {
        (0..rule.body.len()).map(move |index| Site {
            file: self,
            rule,
            index,
        })
    }

    /// The position of the first item for which `shows` is true.
    pub(super) fn find(&self, shows: fn(Site<'_>) -> bool) -> Option<usize> {
        self.sites().find(|&site| shows(site)).map(|site| site.at)
    }
}

/// An item of a rule's body, with its surroundings.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub(super) file: &'a File<'a>,
    pub(super) rule: &'a Rule<'a>,
    pub(super) index: usize,
}

impl<'a> std::ops::Deref for Site<'a> {
    type Target = Item<'a>;

    fn deref(&self) -> &Item<'a> {
        self.item()
    }
}

impl<'a> Site<'a> {
    pub(super) fn item(self) -> &'a Item<'a> {
        &self.rule.body[self.index]
    }

    fn moved_to(self, index: usize) -> Option<Self> {
        (index < self.rule.body.len()).then_some(Self { index, ..self })
    }

    pub(super) fn previous(self) -> Option<Self> {
        self.moved_to(self.index.checked_sub(1)?)
    }

    pub(super) fn next(self) -> Option<Self> {
        self.moved_to(self.index + 1)
    }

    /// The bracket that pairs with this one.
    pub(super) fn partner(self) -> Option<Self> {
        self.moved_to(self.rule.partners[self.index]?)
    }

    /// The items between this opening bracket and its partner.
    pub(super) fn inside(self) -> &'a [Item<'a>] {
        let end = self.partner().map_or(0, |closer| closer.index);
        self.rule.body.get(self.index + 1..end).unwrap_or_default()
    }

    /// Whether this opening bracket holds a choice.
    pub(super) fn holds_choice(self) -> bool {
        let inside = self.index + 1..self.index + 1 + self.inside().len();
        let mut outermost = self.rule.outermost(inside);
        outermost.any(|index| self.rule.body[index].is_bar())
    }

    pub(super) fn follows(self, test: impl FnOnce(&Item<'a>) -> bool) -> bool {
        self.previous().is_some_and(|previous| test(&previous))
    }

    pub(super) fn precedes(self, test: impl FnOnce(&Item<'a>) -> bool) -> bool {
        self.next().is_some_and(|next| test(&next))
    }

    pub(super) fn starts_alternative(self) -> bool {
        self.previous()
            .is_none_or(|previous| previous.is_bar() || previous.is_open())
    }

    pub(super) fn ends_alternative(self) -> bool {
        self.next()
            .is_none_or(|next| next.is_bar() || next.is_close())
    }

    /// Whether it is a whole alternative.
    pub(super) fn is_alone(self) -> bool {
        self.starts_alternative() && self.ends_alternative()
    }

    /// The file's text from this item to the end of `last`.
    pub(super) fn text_to(self, last: Self) -> &'a str {
        &self.file.text[self.at..last.at + last.text.len()]
    }
}

/// Whether `text` is a word as prose has them, perhaps with punctuation round it.
pub(super) fn is_plain_word(text: &str) -> bool {
    let letters = text.trim_matches(['(', ')', ',', '.', ':']);
    letters.starts_with(char::is_alphabetic)
        && letters
            .chars()
            .all(|character| character.is_alphabetic() || "-'’".contains(character))
}

/// The most plain words that `text` has in a row.
pub(super) fn longest_phrase(text: &str) -> usize {
    let words = Vec::from_iter(text.split(is_blank).filter(|word| !word.is_empty()));
    let phrases = words.split(|word| !is_plain_word(word));
    phrases.map(<[_]>::len).max().unwrap_or(0)
}
