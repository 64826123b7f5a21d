//! Rule tables for people to read: a grammar's `RULES` and `CNF`.

pub mod printing;

use core::fmt;
use core::ops::Range;

use crate::tables::alphabet::{InputKind, Vocabulary};
use crate::tables::packed::{Lists, Names, Packed, Shared};
use crate::tables::scanner::Scanner;

/// A plain grammar, laid out for a static.
#[derive(Clone, Debug)]
pub struct RuleTable {
    /// What the grammar reads.
    pub kind: InputKind,
    /// Its words or token patterns.
    pub vocabulary: Shared<Vocabulary>,
    /// By nonterminal: its name as written.
    pub names: Names,
    /// By nonterminal: a Rust identifier that no other has.
    pub identifiers: Names,
    /// By nonterminal: its `Standing`.
    pub standings: Packed<1>,
    /// By rule, two numbers that say where it came from. Empty if no rule was written.
    pub provenance: Packed,
    /// `[symbol, item, least, most]` of each repetition with a rule for each of many items.
    pub counts: Packed,
    /// What finds the terminals, if they are tokens of the grammar's own.
    pub scanner: Option<Shared<Scanner>>,
    /// By terminal: `[first, last]` ranges of values.
    pub terminals: Lists,
    /// By rule: the left side, then each symbol as `index << 1 | is_terminal`. Sorted by left side.
    pub rules: Lists,
    /// The start symbol.
    pub start: u32,
}

/// A static table of plain rules, with no operators.
///
/// It displays in the notation of `grammar!`. With the `compiler` feature, `Grammar::from` turns
/// it into a value.
///
/// ```
/// grammar_macros::grammar! { grammar Bits { bits = "0" bits | "1"; } }
///
/// assert_eq!((Bits::RULES.start(), Bits::RULES.len()), ("bits", 2));
/// assert_eq!(Bits::RULES.to_string().trim(), r#"bits = "0" bits | "1";"#);
/// ```
#[derive(Clone, Copy)]
pub struct Rules(pub(crate) &'static RuleTable);

/// The table that [`rules`] wrapped.
pub fn table_of(rules: Rules) -> &'static RuleTable {
    rules.0
}

/// Wraps a generated table.
pub const fn rules(table: &'static RuleTable) -> Rules {
    Rules(table)
}

impl Rules {
    /// The number of rules. Each alternative is a rule.
    pub fn len(self) -> usize {
        self.0.rules.len()
    }

    /// Whether there are no rules.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The name of the start symbol.
    pub fn start(self) -> &'static str {
        self.0.identifiers.get(self.0.start as usize)
    }

    /// The rules, in order.
    pub fn iter(self) -> RuleIter {
        RuleIter {
            table: self.0,
            indices: 0..self.len() as u32,
        }
    }
}

impl IntoIterator for Rules {
    type Item = Rule;
    type IntoIter = RuleIter;

    fn into_iter(self) -> RuleIter {
        self.iter()
    }
}

impl IntoIterator for &Rules {
    type Item = Rule;
    type IntoIter = RuleIter;

    fn into_iter(self) -> RuleIter {
        self.iter()
    }
}

/// The iterator over [`Rules`].
///
/// ```
/// grammar_macros::grammar! { grammar Bits { bits = "0" bits | "1"; } }
///
/// let lengths: Vec<_> = Bits::RULES.iter().map(|rule| rule.symbols().len()).collect();
/// assert_eq!(lengths, [2, 1]);
/// ```
#[derive(Clone, Debug)]
pub struct RuleIter {
    table: &'static RuleTable,
    indices: Range<u32>,
}

impl Iterator for RuleIter {
    type Item = Rule;

    fn next(&mut self) -> Option<Rule> {
        self.indices.next().map(|index| Rule {
            table: self.table,
            index,
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl ExactSizeIterator for RuleIter {}

/// One of the [`Rules`]: a nonterminal and one sequence that it derives.
///
/// ```
/// grammar_macros::grammar! { grammar Bits { bits = "0" bits | "1"; } }
///
/// let first = Bits::RULES.iter().next().unwrap();
/// assert!(first.name() == "bits" && !first.is_generated());
/// ```
#[derive(Clone, Copy)]
pub struct Rule {
    table: &'static RuleTable,
    index: u32,
}

impl Rule {
    /// The name of the left side: an identifier that no other nonterminal has.
    pub fn name(self) -> &'static str {
        self.table
            .identifiers
            .get(self.table.left(self.index) as usize)
    }

    /// Whether the left side was made for an operator or by a pass, rather than written.
    pub fn is_generated(self) -> bool {
        self.table.standing(self.table.left(self.index) as usize) == Standing::Generated
    }

    /// The right side.
    pub fn symbols(self) -> impl ExactSizeIterator<Item = RuleSymbol> {
        self.table.right(self.index).map(move |code| RuleSymbol {
            table: self.table,
            code,
        })
    }
}

/// A symbol on the right side of a [`Rule`].
///
/// ```
/// grammar_macros::grammar! { grammar Bits { bits = "0" bits | "1"; } }
///
/// let first = Bits::RULES.iter().next().unwrap();
/// let names: Vec<_> = first.symbols().map(|symbol| symbol.name()).collect();
/// assert_eq!(names, [None, Some("bits")]);
/// ```
#[derive(Clone, Copy)]
pub struct RuleSymbol {
    table: &'static RuleTable,
    code: u32,
}

impl RuleSymbol {
    /// Whether it matches one input symbol, rather than naming rules.
    pub fn is_terminal(self) -> bool {
        self.code & 1 != 0
    }

    /// The name of a nonterminal.
    pub fn name(self) -> Option<&'static str> {
        (!self.is_terminal()).then(|| self.table.identifiers.get(self.code as usize / 2))
    }
}

/// Who made a nonterminal, and whether trees show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Written,
    Generated,
    Hidden,
}

impl RuleTable {
    pub fn standing(&self, nonterminal: usize) -> Standing {
        [Standing::Written, Standing::Generated, Standing::Hidden]
            [usize::from(self.standings.get(nonterminal))]
    }

    pub fn left(&self, rule: u32) -> u32 {
        self.rules
            .items
            .get(self.rules.bounds.get(rule as usize) as usize)
    }

    pub fn right(&self, rule: u32) -> impl ExactSizeIterator<Item = u32> + '_ {
        self.rules.list(rule).skip(1)
    }
}

impl fmt::Display for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} = ",
            self.table
                .identifiers
                .get(self.table.left(self.index) as usize)
        )?;
        self.table.write_sequence(f, self.table.right(self.index))?;
        f.write_str(";")
    }
}

impl fmt::Display for RuleSymbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.table.write_sequence(f, core::iter::once(self.code))
    }
}

macro_rules! debug_as_display {
    ($($name:ty),*) => {$(
        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}
debug_as_display!(Rules, Rule, RuleSymbol);
