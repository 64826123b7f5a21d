//! From input symbols to classes.
//!
//! Every symbol has a *value*: a character's code point, a byte, or the index of a word or token
//! pattern in the [`Vocabulary`]. A *class* is a set of values that no rule tells apart.

use core::cmp::Ordering;

use super::packed::{Names, Packed, Shared};

/// What a grammar reads.
///
/// ```
/// use grammar_core::{GrammarFile, InputKind, Notation};
///
/// let file = GrammarFile::parse("mark = %xFF %xFE", Notation::Abnf)?;
/// let recognizer = file.reading(InputKind::Bytes).grammar()?.compile()?;
/// assert!(recognizer.matches(&b"\xFF\xFE"[..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InputKind {
    /// `str`, by Unicode scalar value.
    Text,
    /// `[u8]`.
    Bytes,
    /// `[&str]`.
    Words,
    /// A slice of the user's own type, matched by Rust patterns.
    Tokens,
}

/// Whether the symbols of `kind` are known by name, and not by value.
pub fn has_vocabulary(kind: InputKind) -> bool {
    matches!(kind, InputKind::Words | InputKind::Tokens)
}

/// What messages call input of `kind`.
pub fn plural(kind: InputKind) -> &'static str {
    match kind {
        InputKind::Text => "text",
        InputKind::Bytes => "bytes",
        InputKind::Words => "words",
        InputKind::Tokens => "tokens",
    }
}

/// The words or token patterns that a grammar names. Any other word has the value `names.len()`.
#[derive(Clone, Debug)]
pub struct Vocabulary {
    /// Words are sorted: first those matched exactly, then in lower case those that ignore case.
    pub names: Names,
    /// How many are matched exactly.
    pub exact: usize,
}

impl Vocabulary {
    pub const fn value_of(&self, word: &str) -> u32 {
        match self.search(word.as_bytes(), 0, self.exact, false) {
            Some(index) => index as u32,
            None => match self.any_case_value(word) {
                Some(index) => index as u32,
                None => self.names.len() as u32,
            },
        }
    }

    pub const fn any_case_value(&self, word: &str) -> Option<usize> {
        self.search(word.as_bytes(), self.exact, self.names.len(), true)
    }

    const fn search(
        &self,
        word: &[u8],
        mut low: usize,
        mut high: usize,
        fold: bool,
    ) -> Option<usize> {
        while low < high {
            let middle = low.midpoint(high);
            match compare(word, self.names.get(middle).as_bytes(), fold) {
                Ordering::Less => high = middle,
                Ordering::Greater => low = middle + 1,
                Ordering::Equal => return Some(middle),
            }
        }
        None
    }
}

const fn compare(word: &[u8], known: &[u8], fold: bool) -> Ordering {
    let mut at = 0;
    while at < word.len() && at < known.len() {
        let byte = if fold {
            word[at].to_ascii_lowercase()
        } else {
            word[at]
        };
        if byte != known[at] {
            return if byte < known[at] {
                Ordering::Less
            } else {
                Ordering::Greater
            };
        }
        at += 1;
    }
    match (at < word.len(), at < known.len()) {
        (true, _) => Ordering::Greater,
        (_, true) => Ordering::Less,
        _ => Ordering::Equal,
    }
}

/// The class of every value.
#[derive(Clone, Debug)]
pub struct Alphabet {
    /// What the values stand for.
    pub kind: InputKind,
    /// The text of words and patterns.
    pub vocabulary: Shared<Vocabulary>,
    /// The number of classes of real symbols.
    pub class_count: u32,
    /// The first value of each run of one class, ascending from 0.
    pub run_starts: Packed,
    /// The class of each run.
    pub run_classes: Packed<2>,
    /// For text and bytes, the class of each byte. A UTF-8 lead byte has a real class when all of
    /// its characters share it, so most grammars read any text without decoding it. Over a scanner,
    /// the class of each lexeme.
    pub byte_classes: Packed<2>,
}

impl Alphabet {
    /// The class of the end of input.
    pub const fn end_class(&self) -> u32 {
        self.class_count
    }

    /// The class of UTF-8 continuation bytes.
    pub const fn skip_class(&self) -> u32 {
        self.class_count + 1
    }

    /// The class of UTF-8 lead bytes whose characters differ in class.
    pub const fn decode_class(&self) -> u32 {
        self.class_count + 2
    }

    pub const fn class_of(&self, value: u32) -> u32 {
        let (mut low, mut len) = (0, self.run_starts.len());
        while len > 1 {
            let half = len / 2;
            low += if self.run_starts.get(low + half) <= value {
                half
            } else {
                0
            };
            len -= half;
        }
        self.run_classes.get(low) as u32
    }

    /// The class of the character at `text[at]`, in valid UTF-8.
    #[inline]
    pub(crate) const fn class_at(&self, text: &[u8], at: usize) -> u32 {
        let class = self.byte_classes.get(text[at] as usize) as u32;
        if class != self.decode_class() {
            return class;
        }
        let width = utf8_width(text[at]);
        let mut code_point = (text[at] & (0x7F >> width)) as u32;
        let mut next = 1;
        while next < width {
            code_point = code_point << 6 | (text[at + next] & 0x3F) as u32;
            next += 1;
        }
        self.class_of(code_point)
    }

    /// Each run as its first value, last value and class.
    pub fn runs(&self) -> impl Iterator<Item = (u32, u32, u32)> + '_ {
        let count = self.run_starts.len();
        (0..count).map(move |run| {
            let last = if run + 1 < count {
                self.run_starts.get(run + 1) - 1
            } else {
                u32::MAX
            };
            (
                self.run_starts.get(run),
                last,
                u32::from(self.run_classes.get(run)),
            )
        })
    }
}

/// The length of the UTF-8 sequence that starts with `lead`.
#[inline]
pub const fn utf8_width(lead: u8) -> usize {
    if lead < 0x80 {
        1
    } else {
        lead.leading_ones() as usize
    }
}

/// Numbered sets of classes, as bit rows.
#[derive(Clone, Debug)]
pub struct ClassSets {
    /// 32-bit words in one set.
    pub stride: usize,
    /// All the sets, end to end.
    pub bits: Packed,
}

impl ClassSets {
    #[inline(always)]
    pub fn contains(&self, set: u32, class: u32) -> bool {
        self.bits
            .get(set as usize * self.stride + class as usize / 32)
            >> (class % 32)
            & 1
            != 0
    }

    /// Whether a symbol is in the set. A token has a class for each pattern that it matches.
    #[inline(always)]
    pub(crate) fn meets(&self, set: u32, classes: &[u32]) -> bool {
        match *classes {
            [class] => self.contains(set, class),
            _ => classes.iter().any(|&class| self.contains(set, class)),
        }
    }

    pub fn words(&self, set: u32) -> impl ExactSizeIterator<Item = u32> + '_ {
        (0..self.stride).map(move |word| self.bits.get(set as usize * self.stride + word))
    }
}
