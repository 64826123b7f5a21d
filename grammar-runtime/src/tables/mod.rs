//! A grammar in Chomsky normal form, laid out for the chart.
//!
//! In a rule `A → B C`, `A` is the *parent*, `B` the left child and `C` the right child. If `C`
//! only ever derives one input symbol the rule is a *shift*. Otherwise a finished `B` *waits* for
//! `C`, which is then *awaited*. Symbols that can be awaited are numbered first.

pub mod alphabet;
pub mod automaton;
pub mod cache;
pub mod conditions;
pub mod kinds;
pub mod labels;
pub mod packed;
mod pair_map;
pub mod pool;
pub mod repairs;
pub mod roles;
pub mod runs;
pub mod scanner;

use alphabet::{Alphabet, ClassSets, has_vocabulary};
use automaton::Automaton;
use cache::Caches;
use labels::Labels;
use packed::{Lists, Packed, Shared};
use roles::Roles;
use runs::Runs;
use scanner::Scanner;

/// The start symbol, which is awaited before any input.
pub const START: u32 = 0;

/// All that the recognizer knows of a grammar.
#[derive(Clone, Debug)]
pub struct Tables {
    /// The classes of input symbols.
    pub alphabet: Shared<Alphabet>,
    /// The sets that the other tables refer to.
    pub sets: ClassSets,
    /// By left child: `[classes of the right child, parent]`. The last symbol stands for the empty
    /// prefix, and shifts to whatever a sentence can start with.
    pub shifts: Lists,
    /// By left child: `[first classes of the right child, right child, parent]`.
    pub waits: Lists,
    /// By class: the symbols that derive it directly.
    pub seeds: Lists,
    /// By awaited symbol: the classes that can follow it as a right child.
    pub follows: Packed,
    /// By symbol: its list in `ancestors`.
    pub groups: Packed,
    /// The awaited symbols that a group is a left corner of: `[word, mask]` of a bit row.
    pub ancestors: Lists,
    /// Whether the empty string is a sentence.
    pub accepts_empty: bool,
    /// The chart's moves while a column has one origin.
    pub automaton: Automaton,
    /// The chart's other moves, as far as input has needed them.
    pub caches: Caches,
    /// By symbol, `[ladder, count]` if it is on a ladder and else zeros. Empty if there are none.
    pub rungs: Packed,
    /// What finds the terminals, if they are lexemes.
    pub scanner: Option<Shared<Scanner>>,
    /// The names that errors give rules.
    pub labels: Option<Labels>,
    /// What the messages of a grammar with a lexer know of its terminals.
    pub roles: Option<Shared<Roles>>,
}

impl Tables {
    /// Whether the input is text or bytes, and the automaton always decides.
    pub fn is_chartless(&self) -> bool {
        self.automaton.is_deterministic && !has_vocabulary(self.alphabet.kind)
    }

    /// Just what `matches` reads of tables that are chartless, so that the linker can drop the
    /// rest.
    pub const fn without_chart(&'static self) -> Self {
        let automaton = &self.automaton;
        Self {
            alphabet: Shared::Static(self.alphabet.in_static()),
            sets: ClassSets {
                stride: 1,
                bits: Packed::new(&[]),
            },
            shifts: Lists::NONE,
            waits: Lists::NONE,
            seeds: Lists::NONE,
            follows: Packed::new(&[]),
            groups: Packed::new(&[]),
            ancestors: Lists::NONE,
            accepts_empty: self.accepts_empty,
            automaton: Automaton {
                is_finite: automaton.is_finite,
                is_deterministic: automaton.is_deterministic,
                moves: automaton.moves.borrowed(),
                first_pop: automaton.first_pop,
                cells: Lists::NONE,
                contexts: automaton.contexts.borrowed(),
                awaited: Lists::NONE,
                by_cell: Packed::new(&[]),
                pair_columns: automaton.pair_columns.borrowed(),
                double_shifts: automaton.double_shifts.borrowed(),
                byte_columns: automaton.byte_columns.borrowed(),
                runs: Runs {
                    sets: automaton.runs.sets.borrowed(),
                    set_of: automaton.runs.set_of.borrowed(),
                },
            },
            caches: Caches(None),
            rungs: Packed::new(&[]),
            scanner: None,
            labels: None,
            roles: None,
        }
    }

    /// The classes of the symbols of the input, which over a scanner are not those of the rules.
    pub fn input_alphabet(&self) -> &Shared<Alphabet> {
        self.scanner
            .as_ref()
            .map_or(&self.alphabet, |scanner| &scanner.conditions.alphabet)
    }

    /// The symbol that stands for the empty prefix.
    pub fn begin(&self) -> u32 {
        self.groups.len() as u32 - 1
    }

    /// The rules that have two children.
    pub(crate) fn rule_count(&self) -> usize {
        self.shifts.items.len() / 2 + self.waits.items.len() / 3
    }

    /// The length of a bit row of awaited symbols.
    pub fn awaited_stride(&self) -> usize {
        self.follows.len().div_ceil(32)
    }

    /// The left-corner filter: whether `symbol` can start one of the `awaited` symbols.
    #[inline(always)]
    pub fn predicts(&self, awaited: &[u32], symbol: u32) -> bool {
        let mut ancestors = self.ancestors.records(self.groups.get(symbol as usize));
        ancestors.any(|[word, mask]| awaited[word as usize] & mask != 0)
    }

    /// The look-ahead filter: whether `symbol` can end as a right child before `next`, or before
    /// anything if `next` is unknown.
    #[inline(always)]
    pub(crate) fn completes(&self, symbol: u32, next: Option<&[u32]>) -> bool {
        let symbol = symbol as usize;
        symbol < self.follows.len()
            && next.is_none_or(|classes| self.sets.meets(self.follows.get(symbol), classes))
    }

    /// Whether a completed column that holds `symbol` has read a sentence.
    pub fn accepts(&self, symbol: u32) -> bool {
        symbol == START || (self.accepts_empty && symbol == self.begin())
    }
}
