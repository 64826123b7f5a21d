//! The symbols that can come next.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::ops::RangeInclusive;

use grammar_support::quoting::{Byte, Char, Text};

use crate::limits::Limit;
use crate::tables::alphabet::{Alphabet, InputKind, has_vocabulary};
use crate::tables::labels::FIRST_LABEL;
use crate::tables::packed::Shared;

/// `Display` lists up to this many items in full. Of more, it leaves out some that are neither
/// punctuation nor words.
const SHOWN: usize = 10;
/// The most punctuation marks and words that `Display` lists.
const MOST_TELLING: usize = 64;
/// How many words of the bit set of classes are stored inline.
const INLINE_WORDS: usize = 4;

/// Exactly the symbols that some sentence has next, and whether the input could end instead.
///
/// `Display` gives a short list such as `',' or '}'`; [`iter`](Self::iter) gives all of it.
///
/// ```
/// grammar_macros::grammar! { grammar List { list = "[" list* "]"; } }
///
/// let error = List::check("[x").unwrap_err();
/// assert_eq!(error.expected().to_string(), "'[' or ']'");
/// assert!(!error.expected().contains_end());
/// ```
#[derive(Clone)]
pub struct Expected {
    alphabet: Shared<Alphabet>,
    /// The first classes are inline, so that most grammars report an error without allocating.
    low_classes: [u32; INLINE_WORDS],
    high_classes: Box<[u32]>,
    end: bool,
}

/// One entry in an [`Expected`].
///
/// ```
/// use grammar_core::ExpectedItem;
///
/// grammar_macros::grammar! { grammar Number = ['0'..='9']+; }
///
/// let error = Number::check("1x").unwrap_err();
/// let items: Vec<_> = error.expected().iter().collect();
/// assert_eq!(items, [ExpectedItem::Chars('0'..='9'), ExpectedItem::End]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExpectedItem<'a> {
    /// Any of these characters.
    Chars(RangeInclusive<char>),
    /// Any of these bytes.
    Bytes(RangeInclusive<u8>),
    /// This word.
    Word(&'a str),
    /// This word in any ASCII case, except spellings that the grammar names exactly.
    AnyCaseWord(&'a str),
    /// Any word that the grammar does not name.
    OtherWord,
    /// A token that matches this pattern.
    Pattern(&'a str),
    /// The end of the input.
    End,
}

/// What [`Expected::contains`] takes: a `char`, a `u8`, or a `&str` for a word or a token pattern.
///
/// ```
/// grammar_macros::grammar! { grammar Greeting for [&str] = "good" ("day" | "night"); }
///
/// let error = Greeting::check(&["good", "grief"]).unwrap_err();
/// assert!(error.expected().contains("night"));
/// ```
pub trait InputSymbol {
    #[doc(hidden)]
    fn value_in(&self, alphabet: &Alphabet) -> Option<u32>;
}

impl InputSymbol for char {
    fn value_in(&self, alphabet: &Alphabet) -> Option<u32> {
        let fits = alphabet.kind == InputKind::Text
            || (alphabet.kind == InputKind::Bytes && self.is_ascii());
        fits.then_some(u32::from(*self))
    }
}

impl InputSymbol for u8 {
    fn value_in(&self, alphabet: &Alphabet) -> Option<u32> {
        let fits = alphabet.kind == InputKind::Bytes
            || (alphabet.kind == InputKind::Text && self.is_ascii());
        fits.then_some(u32::from(*self))
    }
}

impl InputSymbol for &str {
    fn value_in(&self, alphabet: &Alphabet) -> Option<u32> {
        has_vocabulary(alphabet.kind).then(|| alphabet.vocabulary.value_of(self))
    }
}

impl Expected {
    pub(crate) fn nothing(alphabet: &Shared<Alphabet>) -> Self {
        Self {
            alphabet: alphabet.clone(),
            low_classes: [0; INLINE_WORDS],
            high_classes: Box::default(),
            end: false,
        }
    }

    /// The set of the classes for which `can_follow` is true. The end of the input has a class too.
    pub(crate) fn from_classes(
        alphabet: &Shared<Alphabet>,
        mut can_follow: impl FnMut(u32) -> bool,
    ) -> Result<Self, Limit> {
        let end = alphabet.end_class();
        let mut expected = Self {
            end: can_follow(end),
            ..Self::nothing(alphabet)
        };
        let word = |index: u32| {
            (index * 32..end.min(index * 32 + 32)).fold(0, |word, class| {
                word | u32::from(can_follow(class)) << (class % 32)
            })
        };
        expected.add_classes((0..end.div_ceil(32)).map(word))?;
        Ok(expected)
    }

    pub(crate) fn add_end(&mut self) {
        self.end = true;
    }

    /// Adds a bit row of classes.
    pub(crate) fn add_classes(
        &mut self,
        words: impl ExactSizeIterator<Item = u32>,
    ) -> Result<(), Limit> {
        let high = words.len().saturating_sub(INLINE_WORDS);
        if high > self.high_classes.len() {
            let mut zeros = Vec::new();
            zeros
                .try_reserve_exact(high)
                .map_err(|_| Limit::Allocation)?;
            zeros.resize(high, 0);
            self.high_classes = zeros.into();
        }
        for (word, more) in self
            .low_classes
            .iter_mut()
            .chain(&mut self.high_classes)
            .zip(words)
        {
            *word |= more;
        }
        Ok(())
    }

    pub(crate) fn input_kind(&self) -> InputKind {
        self.alphabet.kind
    }

    pub(crate) fn has_class(&self, class: u32) -> bool {
        let index = class as usize / 32;
        let word = self
            .low_classes
            .get(index)
            .or_else(|| self.high_classes.get(index - INLINE_WORDS));
        word.is_some_and(|word| word >> (class % 32) & 1 != 0)
    }

    /// Whether this character, byte, word or token pattern can come next.
    pub fn contains(&self, symbol: impl InputSymbol) -> bool {
        symbol
            .value_in(&self.alphabet)
            .is_some_and(|value| self.has_class(self.alphabet.class_of(value)))
    }

    /// Whether the input could end here.
    pub fn contains_end(&self) -> bool {
        self.end
    }

    /// Whether nothing is listed, as in an error that is about a limit.
    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    /// Everything expected, ascending, with ranges merged and the end of input last.
    pub fn iter(&self) -> impl Iterator<Item = ExpectedItem<'_>> {
        let items = self.value_ranges().flat_map(|range| self.items_in(range));
        items.chain(self.end.then_some(ExpectedItem::End))
    }

    /// The items for `ranges` of values. A range of two symbols is two items, which reads better.
    pub(super) fn items_to_show(&self, ranges: &[(u32, u32)]) -> Vec<ExpectedItem<'_>> {
        use ExpectedItem::{Bytes, Chars};
        let mut items = Vec::new();
        for &range in ranges {
            for item in self.items_in(range) {
                match item {
                    Chars(pair) if pair.clone().count() == 2 => {
                        for one in pair {
                            items.push(Chars(one..=one));
                        }
                    }
                    Bytes(pair) if pair.len() == 2 => {
                        for one in pair {
                            items.push(Bytes(one..=one));
                        }
                    }
                    whole => items.push(whole),
                }
            }
        }
        items
    }

    fn items_in(&self, (first, last): (u32, u32)) -> impl Iterator<Item = ExpectedItem<'_>> {
        let (kind, vocabulary) = (self.alphabet.kind, &*self.alphabet.vocabulary);
        let last_item = if has_vocabulary(kind) { last } else { first };
        (first..=last_item).filter_map(move |value| {
            let name = || vocabulary.names.get(value as usize);
            Some(match kind {
                InputKind::Text => {
                    ExpectedItem::Chars(char::from_u32(first)?..=char::from_u32(last)?)
                }
                InputKind::Bytes => ExpectedItem::Bytes(first as u8..=last as u8),
                _ if value as usize == vocabulary.names.len() => ExpectedItem::OtherWord,
                InputKind::Tokens => ExpectedItem::Pattern(name()),
                InputKind::Words if (value as usize) < vocabulary.exact => {
                    ExpectedItem::Word(name())
                }
                InputKind::Words => ExpectedItem::AnyCaseWord(name()),
            })
        })
    }

    /// The expected values, as inclusive ranges in ascending order. No rule matches a surrogate, so
    /// the ranges on both sides of the surrogates are joined.
    pub(super) fn value_ranges(&self) -> impl Iterator<Item = (u32, u32)> {
        let mut runs = self
            .alphabet
            .runs()
            .filter(|&(first, _, class)| first < FIRST_LABEL && self.has_class(class))
            .peekable();
        let is_text = self.alphabet.kind == InputKind::Text;
        core::iter::from_fn(move || {
            let (first, mut last, _) = runs.next()?;
            while let Some(run) = runs
                .next_if(|run| run.0 == last + 1 || (is_text && (last, run.0) == (0xD7FF, 0xE000)))
            {
                last = run.1;
            }
            Some((first, last))
        })
    }
}

/// How much an item tells a reader when there are too many to show.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Weight {
    /// Punctuation, words and patterns, which are what the grammar is made of.
    Telling,
    Ordinary,
    WhiteSpace,
}

impl ExpectedItem<'_> {
    fn weight(&self) -> Weight {
        let mut ascii = match self {
            Self::Chars(range) => u32::from(*range.start())..=u32::from(*range.end()).min(0x80),
            Self::Bytes(range) => u32::from(*range.start())..=u32::from(*range.end()),
            _ => return Weight::Telling,
        };
        if ascii
            .clone()
            .any(|value| (value as u8).is_ascii_punctuation())
        {
            Weight::Telling
        } else if !ascii.is_empty() && ascii.all(|value| matches!(value, 9..=13 | 32)) {
            Weight::WhiteSpace
        } else {
            Weight::Ordinary
        }
    }
}

impl fmt::Display for ExpectedItem<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Chars(range) if *range == ('\0'..=char::MAX) => f.write_str("any character"),
            Self::Chars(range) if range.start() == range.end() => Char(*range.start()).fmt(f),
            Self::Chars(range) => write!(f, "{}..={}", Char(*range.start()), Char(*range.end())),
            Self::Bytes(range) if range.len() == 256 => f.write_str("any byte"),
            Self::Bytes(range) if range.len() == 1 => Byte(*range.start()).fmt(f),
            Self::Bytes(range) => write!(f, "{}..={}", Byte(*range.start()), Byte(*range.end())),
            Self::Word(word) => Text(word).fmt(f),
            Self::AnyCaseWord(word) => write!(f, "{}i", Text(word)),
            Self::OtherWord => f.write_str("any other word"),
            Self::Pattern(pattern) => write!(f, "`{pattern}`"),
            Self::End => f.write_str("end of input"),
        }
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let items = self.items_to_show(&Vec::from_iter(self.value_ranges()));
        let weighing = |weight: Weight| items.iter().filter(|item| item.weight() == weight).count();
        let (count, is_short) = (items.len(), items.len() <= SHOWN);
        let telling = weighing(Weight::Telling).min(MOST_TELLING);
        let ordinary = weighing(Weight::Ordinary).min(SHOWN - 2);
        let spaces = if is_short {
            0
        } else {
            weighing(Weight::WhiteSpace)
        };
        let listed = if is_short { count } else { telling + ordinary };
        let unlisted = count - listed - spaces;
        let parts =
            listed + usize::from(unlisted > 0) + usize::from(spaces > 0) + usize::from(self.end);
        let mut written = 0;
        let mut write = |part: &dyn fmt::Display| {
            written += 1;
            let separator = match written {
                1 => "",
                _ if written == parts => " or ",
                _ => ", ",
            };
            write!(f, "{separator}{part}")
        };
        let mut room = [telling, ordinary, 0];
        for item in items {
            let left = &mut room[item.weight() as usize];
            if is_short || *left > 0 {
                *left = left.saturating_sub(1);
                write(&item)?;
            }
        }
        let endings: [(bool, &dyn fmt::Display); 4] = [
            (unlisted > 0, &format_args!("{unlisted} more")),
            (spaces > 0, &"white space"),
            (self.end, &ExpectedItem::End),
            (parts == 0, &"nothing"),
        ];
        endings
            .into_iter()
            .filter(|ending| ending.0)
            .try_for_each(|(_, part)| write(part))
    }
}

impl fmt::Debug for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

impl PartialEq for Expected {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Expected {}
