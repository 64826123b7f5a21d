//! The user's rules, laid out for finding derivations.

use core::any::Any;

use super::automaton::machine::Machine;
use super::events::Event;
use super::policy::Policy;
use crate::tables::alphabet::{Alphabet, ClassSets};
use crate::tables::conditions::{ConditionId, Conditions};
use crate::tables::kinds::Kinds;
use crate::tables::packed::{Lists, Names, Packed, Shared};
use crate::tables::pool::Pool;
use crate::tables::scanner::Scanner;

/// What stands after a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    Terminal,
    Call(u32),
    Test(ConditionId),
    /// The end of its rule.
    End,
    /// The end of the root rule, which derives the start and is the last rule.
    Accept,
}

/// A place in a rule: before one of its symbols, or at its end.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub next: Next,
    /// The set of classes that can be next. Before a terminal, those of the terminal.
    pub viable: u32,
    /// Of two ways to get here, whether to keep the one whose last child is longer, or shorter.
    pub prefers_long: bool,
    /// Whether that child is a further item of a loop, which would go round for ever if it could be
    /// empty.
    pub needs_input: bool,
    /// Whether it starts its rule with a left corner, which is read before the rule is chosen.
    pub is_climb: bool,
    /// Whether the rest of its rule can be empty, whatever follows.
    pub can_end: bool,
    /// From the left, positions with the same symbols after them have the same number here.
    pub rest: u32,
    pub rule: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct RuleInfo {
    pub left: u32,
    pub event: Option<Event>,
    /// The written rule that it is part of.
    pub written: u32,
    /// Whether it has its own left side first, and last, as an ambiguous operator has.
    pub starts_with_left: bool,
    pub ends_with_left: bool,
    /// Whether its first position is a climb.
    pub climbs: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct NonterminalInfo {
    /// Whether it can derive itself and nothing else, other than by an empty item of a loop.
    pub is_cyclic: bool,
    /// Whether it can occur inside itself, other than at its very start.
    pub is_recursive: bool,
    /// Whether its calls get a `Start` and a `Release`, as they must if a rule's event needs those.
    pub needs_start: bool,
    /// Whether it is only a group or a repetition. Those may stand inside themselves, with a rule
    /// between.
    pub is_part: bool,
    /// Whether some rule climbs from it.
    pub is_corner: bool,
}

/// What the root of a tree is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Root {
    /// The start's own node.
    Own,
    /// A node for the start, which is otherwise hidden.
    Added,
    /// The same, unless just one node spans the input.
    AddedIfNeeded,
}

/// One view of a grammar: its rules, and the events that one consumer wants of them.
#[derive(Clone, Debug)]
pub struct ParseTables {
    /// The classes of input symbols.
    pub alphabet: Alphabet,
    /// The sets that `positions` refers to.
    pub sets: ClassSets,
    /// By position: its `Position`.
    pub positions: Packed,
    /// By nonterminal: the first position of each of its rules.
    pub beginnings: Lists,
    /// By rule: its `RuleInfo`.
    pub rules: Packed,
    /// By nonterminal: its `NonterminalInfo`.
    pub nonterminals: Packed<1>,
    /// By nonterminal; empty for a generated one.
    pub names: Names,
    /// What its nodes are beside their names, if the grammar says.
    pub kinds: Option<Shared<Kinds>>,
    /// The start symbol.
    pub start: u32,
    /// How its node is made.
    pub root: Root,
    /// What the tests ask.
    pub conditions: Option<Shared<Conditions>>,
    /// What finds the terminals.
    pub scanner: Option<Shared<Scanner>>,
    /// Whether the start reaches a cyclic nonterminal, which only the general parser can handle.
    pub has_cycles: bool,
    /// Which tree is preferred.
    pub policy: Policy,
    /// The automaton, if it was built at compile time. It may lack moves that are rare.
    pub machine: Option<Machine>,
    /// The automata that calls have built on it, or from nothing.
    pub cache: Cache,
}

/// Keeps what one call has built for the next, on any thread. No call waits for another.
///
/// It holds builders of the automaton. Those are made from these tables, which do not know them.
#[derive(Debug, Default)]
pub struct Cache(pub(super) Pool<dyn Any + Send>);

impl Cache {
    /// Holds nothing.
    pub const fn new() -> Self {
        Self(Pool::new())
    }
}

impl Clone for Cache {
    fn clone(&self) -> Self {
        Self::new()
    }
}

/// Flags as the bits of a number, the first lowest.
fn bits<const LEN: usize>(flags: [bool; LEN]) -> u32 {
    (flags.iter().rev()).fold(0, |bits, &flag| bits << 1 | u32::from(flag))
}

/// The low bits of a stored `Next` say which kind it is.
const KIND_BITS: u32 = 3;

impl Position {
    pub fn pack(self) -> [u32; 4] {
        let next = match self.next {
            Next::Terminal => 0,
            Next::Call(nonterminal) => nonterminal << KIND_BITS | 1,
            Next::Test(condition) => u32::from(condition.0) << KIND_BITS | 2,
            Next::End => 3,
            Next::Accept => 4,
        };
        let flags = [
            self.prefers_long,
            self.needs_input,
            self.is_climb,
            self.can_end,
        ];
        [next, self.viable, self.rest << 4 | bits(flags), self.rule]
    }
}

impl RuleInfo {
    pub fn pack(self) -> [u32; 3] {
        let ends = bits([self.starts_with_left, self.ends_with_left, self.climbs]);
        [
            self.left,
            self.event.map_or(0, Event::encode),
            self.written << 3 | ends,
        ]
    }
}

impl NonterminalInfo {
    pub fn pack(self) -> u8 {
        bits([
            self.is_cyclic,
            self.is_recursive,
            self.needs_start,
            self.is_part,
            self.is_corner,
        ]) as u8
    }
}

impl ParseTables {
    pub(crate) fn is_lossless(&self) -> bool {
        self.kinds.as_ref().is_some_and(|kinds| kinds.is_lossless)
    }

    #[inline(always)]
    pub(crate) fn position(&self, index: u32) -> Position {
        let [next, viable, flags, rule] = self.positions.record(index);
        let next = match next % (1 << KIND_BITS) {
            0 => Next::Terminal,
            1 => Next::Call(next >> KIND_BITS),
            2 => Next::Test(ConditionId((next >> KIND_BITS) as u16)),
            3 => Next::End,
            _ => Next::Accept,
        };
        Position {
            next,
            viable,
            prefers_long: flags & 1 != 0,
            needs_input: flags & 2 != 0,
            is_climb: flags & 4 != 0,
            can_end: flags & 8 != 0,
            rest: flags >> 4,
            rule,
        }
    }

    #[inline(always)]
    pub fn rule(&self, index: u32) -> RuleInfo {
        let [left, event, rest] = self.rules.record(index);
        RuleInfo {
            left,
            event: Event::decode(event),
            written: rest >> 3,
            starts_with_left: rest & 1 != 0,
            ends_with_left: rest & 2 != 0,
            climbs: rest & 4 != 0,
        }
    }

    #[inline(always)]
    pub(crate) fn nonterminal(&self, index: u32) -> NonterminalInfo {
        let flags = self.nonterminals.get(index as usize);
        NonterminalInfo {
            is_cyclic: flags & 1 != 0,
            is_recursive: flags & 2 != 0,
            needs_start: flags & 4 != 0,
            is_part: flags & 8 != 0,
            is_corner: flags & 16 != 0,
        }
    }

    /// The class of a token with this lexeme.
    #[inline(always)]
    pub fn class_of(&self, lexeme: u32) -> u32 {
        self.alphabet.byte_classes.get(lexeme as usize).into()
    }

    pub fn root_rule(&self) -> u32 {
        (self.rules.len() / 3) as u32 - 1
    }

    /// The position before the start symbol, in the root rule.
    pub(crate) fn root_position(&self) -> u32 {
        (self.positions.len() / 4) as u32 - 2
    }

    #[inline(always)]
    pub(crate) fn is_viable(&self, position: u32, classes: &[u32]) -> bool {
        self.sets.meets(self.position(position).viable, classes)
    }
}
