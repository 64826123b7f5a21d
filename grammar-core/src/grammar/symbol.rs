//! Symbols, and what a grammar knows of each nonterminal.

use std::sync::Arc;

use grammar_runtime::tables::conditions::ConditionId;

/// A terminal or nonterminal of one [`Grammar`](crate::Grammar). The passes keep a symbol's
/// identity; the closure operations do not.
///
/// ```
/// use grammar_core::{Grammar, Notation};
///
/// let grammar = Grammar::parse("s = '(' s ')' | 'x';", Notation::Macro)?;
/// let start = grammar.start();
/// assert!(!start.is_terminal());
/// assert_eq!(grammar.name(start), "s");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub(crate) u32);

impl Symbol {
    pub(crate) fn nonterminal(index: usize) -> Self {
        Self((index as u32) << 1)
    }

    pub(crate) fn terminal(index: u32) -> Self {
        Self(index << 1 | 1)
    }

    /// Whether it matches one input symbol, rather than naming rules.
    pub fn is_terminal(self) -> bool {
        self.0 & 1 != 0
    }

    /// Its place among the terminals, or among the nonterminals.
    pub(crate) fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// A nonterminal as a node of a graph.
    pub(crate) fn node(self) -> u32 {
        self.0 >> 1
    }
}

/// A name is only a label: two nonterminals may share one.
#[derive(Clone, Debug)]
pub(crate) struct Nonterminal {
    pub(crate) name: Arc<str>,
    pub(crate) is_generated: bool,
    /// Whether trees leave it out though a user wrote it.
    pub(crate) is_hidden: bool,
    /// Whether `#[ambiguous]` accepts the choice that `parse` makes among its readings.
    pub(crate) is_ambiguous: bool,
    /// Its name in errors.
    pub(crate) label: Option<Arc<str>>,
    /// It derives the empty string, but only where this holds of the rest of the input.
    pub(crate) test: Option<ConditionId>,
    /// Its place on a ladder of the optimiser's.
    pub(crate) rung: Option<Rung>,
}

impl Nonterminal {
    pub(crate) fn new(name: impl Into<Arc<str>>, is_generated: bool) -> Self {
        Self {
            name: name.into(),
            is_generated,
            is_hidden: false,
            is_ambiguous: false,
            label: None,
            test: None,
            rung: None,
        }
    }
}

/// A symbol for `count` items of a repetition, which can do all that those for more items can.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rung {
    pub(crate) ladder: Symbol,
    pub(crate) count: u32,
}

/// Adds a nonterminal that no user wrote.
pub(crate) fn generate(nonterminals: &mut Vec<Nonterminal>, name: impl Into<Arc<str>>) -> Symbol {
    nonterminals.push(Nonterminal::new(name, true));
    Symbol::nonterminal(nonterminals.len() - 1)
}
