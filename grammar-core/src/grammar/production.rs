//! One rule without operators.

use super::provenance::{Part, Provenance};
use super::symbol::Symbol;

/// A rule of a [`Grammar`](crate::Grammar): a nonterminal and one sequence that it derives.
///
/// ```
/// use grammar_core::{Grammar, Notation};
///
/// let grammar = Grammar::parse("s = '(' s ')' | 'x';", Notation::Macro)?;
/// let nesting = &grammar.rules()[0];
/// assert_eq!(nesting.right().len(), 3);
/// assert_eq!(nesting.right()[1], nesting.left());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Production {
    pub(crate) left: Symbol,
    pub(crate) right: Vec<Symbol>,
    pub(crate) provenance: Provenance,
}

/// Rules are equal if their sides are, wherever they came from.
impl PartialEq for Production {
    fn eq(&self, other: &Self) -> bool {
        (self.left, &self.right) == (other.left, &other.right)
    }
}

impl Eq for Production {}

impl std::hash::Hash for Production {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (self.left, &self.right).hash(state);
    }
}

impl Production {
    pub(crate) fn new(left: Symbol, right: impl Into<Vec<Symbol>>) -> Self {
        Self {
            left,
            right: right.into(),
            provenance: Provenance::default(),
        }
    }

    /// The left side.
    pub fn left(&self) -> Symbol {
        self.left
    }

    /// The right side.
    pub fn right(&self) -> &[Symbol] {
        &self.right
    }

    /// The written rule that it is part of.
    pub(crate) fn written(&self) -> Symbol {
        self.provenance.written.unwrap_or(self.left)
    }

    pub(crate) fn is_unit(&self) -> bool {
        matches!(self.right[..], [only] if !only.is_terminal())
    }

    /// Whether it adds one more item to a repetition that has no separator.
    pub(crate) fn is_loop(&self) -> bool {
        self.provenance.part == Part::LastItem
            && matches!(self.right[..], [first, _] if first == self.left)
    }

    /// The nonterminals on the right side.
    pub(crate) fn uses(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.right
            .iter()
            .copied()
            .filter(|symbol| !symbol.is_terminal())
    }
}
