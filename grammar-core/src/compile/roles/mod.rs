//! Working out from the rules which terminals are brackets, separators and operators.
//!
//! These are guesses. They choose the words of a message and the order in which repairs are tried,
//! and never change a verdict.

mod brackets;
pub(crate) mod terminals;

use grammar_runtime::tables::Tables;
use grammar_runtime::tables::alphabet::ClassSets;
use grammar_runtime::tables::packed::Shared;
use grammar_runtime::tables::roles::{Role, Roles};
use grammar_support::hashing::Map;
use terminals::{Spelling, Terminals};

use crate::analysis::symbols::{has, nullable};
use crate::grammar::provenance::Part;
use crate::grammar::{Grammar, Production, Symbol};
use crate::support::bits::{BitRows, insert, members};
use crate::support::graph::{Components, Edges, gather};

/// A rule that starts with fewer terminals says no more than a list of them would.
const FEWEST_SUMMED_UP: usize = 3;

/// The roles for messages, which only a grammar with a lexer needs. `tables` recognise it.
pub(super) fn for_messages(grammar: &Grammar, tables: &Tables) -> Option<Shared<Roles>> {
    let written = tables.scanner.as_ref().map(|_| useful_rules(grammar))?;
    let terminals = Terminals::new(&written, &tables.alphabet);
    Some(Shared::new(find(&written, &terminals)))
}

/// The rules that roles are found in: those that the author wrote, and that some sentence uses.
pub(super) fn useful_rules(grammar: &Grammar) -> Grammar {
    let written = grammar.written();
    written.trimmed().unwrap_or_else(|_| written.clone())
}

/// Every symbol of `grammar` must be useful.
pub(super) fn find(grammar: &Grammar, terminals: &Terminals) -> Roles {
    let starts = Starts::new(grammar, terminals);
    let mut flags: Vec<u8> = terminals.spellings.iter().map(spelt_roles).collect();
    let mut mark = |marked: Vec<u32>, role: Role| {
        for terminal in marked {
            flags[terminal as usize] |= role as u8;
        }
    };
    let pairs = brackets::find(grammar, terminals);
    for rule in &grammar.rules {
        let mut joiners = starts.joiners(rule);
        joiners.retain(|&joiner| !terminals.spellings[joiner as usize].is_separator());
        mark(joiners, Role::Operator);
        mark(starts.clauses(rule, &pairs.closers), Role::Clause);
    }
    for (opener, partners) in (0..)
        .zip(&pairs.partners)
        .filter(|(_, all)| !all.is_empty())
    {
        mark([&[opener], &partners[..]].concat(), Role::Paired);
    }
    mark(pairs.closers, Role::Closer);
    let summaries = starts.summaries();
    let name = |symbol: &Symbol| &*grammar.nonterminals[symbol.index()].name;
    let mut rows = Vec::new();
    for rule in &summaries {
        rows.extend_from_slice(starts.first.row(rule.node()));
    }
    Roles {
        flags: flags.into_iter().collect(),
        partners: pairs.partners.into_iter().collect(),
        rules: summaries.iter().map(name).collect(),
        firsts: ClassSets {
            stride: starts.first.stride(),
            bits: rows.into_iter().collect(),
        },
    }
}

/// The roles that show in a terminal's text.
fn spelt_roles(spelling: &Spelling) -> u8 {
    let roles = [
        (Role::Keyword, spelling.is_keyword()),
        (Role::Name, spelling.is_word() && spelling.is_variable),
        (Role::Separator, spelling.is_separator()),
        (Role::Variable, spelling.is_variable),
    ];
    let held = roles.into_iter().filter(|&(_, holds)| holds);
    held.fold(0, |flags, (role, _)| flags | role as u8)
}

/// How the nonterminals of a grammar can start.
struct Starts<'a> {
    grammar: &'a Grammar,
    terminals: &'a Terminals,
    nullable: Vec<bool>,
    /// By nonterminal: the terminals that can start it.
    first: BitRows,
    /// Of the graph in which each nonterminal leads to those that can start it.
    corners: Components,
}

impl<'a> Starts<'a> {
    fn new(grammar: &'a Grammar, terminals: &'a Terminals) -> Self {
        let (count, nullable) = (grammar.nonterminals.len(), nullable(grammar));
        let mut first = BitRows::new(count, terminals.spellings.len());
        let mut edges: Edges = vec![Vec::new(); count];
        for rule in &grammar.rules {
            for &symbol in leading(&rule.right, &nullable) {
                if !symbol.is_terminal() {
                    edges[rule.left.index()].push(symbol.node());
                }
                for &terminal in terminals.of(symbol) {
                    insert(first.row_mut(rule.left.node()), terminal);
                }
            }
        }
        gather(&edges, &mut first);
        Self {
            grammar,
            terminals,
            nullable,
            first,
            corners: Components::new(&edges),
        }
    }

    /// The terminals that can start `symbols`.
    fn of(&self, symbols: &[Symbol]) -> Vec<u32> {
        let mut firsts = Vec::new();
        for &symbol in leading(symbols, &self.nullable) {
            if symbol.is_terminal() {
                firsts.extend_from_slice(self.terminals.of(symbol));
            } else {
                firsts.extend(members(self.first.row(symbol.node()).iter().copied()));
            }
        }
        firsts
    }

    /// The terminals by which `rule` continues a complete operand.
    fn joiners(&self, rule: &Production) -> Vec<u32> {
        let [head, rest @ ..] = &rule.right[..] else {
            return Vec::new();
        };
        if head.is_terminal() {
            return Vec::new();
        }
        if rule.is_loop() {
            // Many grammars write `term ("+" term)*`.
            let items = self.grammar.rules_of(rest[0]);
            let is_tail = |item: &Production| item.right.len() == 2 && item.uses().count() > 0;
            let joins = self.grammar.is_generated(rest[0]) && items.iter().all(is_tail);
            return if joins { self.of(rest) } else { Vec::new() };
        }
        // The levels of a rule with `>` are nonterminals that were all made for that rule.
        let is_own_level = |inner: &Production| {
            rule.provenance.alternative.is_some()
                && inner.provenance.alternative.is_some()
                && inner.provenance.written == rule.provenance.written
        };
        let joins = self.corners.are_together(rule.left.node(), head.node())
            || (rest.len() > 1 && rest.last() == Some(head))
            || self.grammar.rules_of(*head).iter().any(is_own_level);
        let is_plain_list = rule.provenance.part != Part::Sequence && rest.len() < 2;
        if joins && !is_plain_list {
            self.of(rest)
        } else {
            Vec::new()
        }
    }

    /// If `rule` ends with a closer, the keywords that start its parts after a body.
    fn clauses(&self, rule: &Production, closers: &[u32]) -> Vec<u32> {
        let is_closer =
            |&last: &Symbol| self.terminals.of(last).iter().any(|t| closers.contains(t));
        if !rule.right.last().is_some_and(is_closer) {
            return Vec::new();
        }

        let mut found = Vec::new();
        for pair in rule.right.windows(2) {
            if !pair[0].is_terminal() && !pair[1].is_terminal() {
                found.extend(self.of(&pair[1..]));
            }
        }
        found.retain(|&terminal| self.terminals.spellings[terminal as usize].is_keyword());
        found
    }

    /// The written rules that are worth naming in a message, one for each set of first terminals.
    /// Of several, it is the one that most rules use: an expression, and not a list of them.
    fn summaries(&self) -> Vec<Symbol> {
        let grammar = self.grammar;
        let mut uses = vec![0_usize; grammar.nonterminals.len()];
        for symbol in grammar.rules.iter().flat_map(Production::uses) {
            uses[symbol.index()] += 1;
        }
        let mut candidates: Vec<Symbol> = grammar
            .all_nonterminals()
            .filter(|&symbol| !grammar.is_generated(symbol) && !has(&self.nullable, symbol))
            .filter(|&symbol| self.of(&[symbol]).len() >= FEWEST_SUMMED_UP)
            .collect();
        candidates.sort_by_key(|symbol| std::cmp::Reverse(uses[symbol.index()]));
        let mut named = Map::default();
        candidates.retain(|&symbol| {
            *named.entry(self.first.row(symbol.node())).or_insert(symbol) == symbol
        });
        candidates
    }
}

/// The `symbols` up to the first that cannot be empty, and that one.
fn leading<'a>(symbols: &'a [Symbol], nullable: &[bool]) -> &'a [Symbol] {
    let firm = symbols.iter().position(|&symbol| !has(nullable, symbol));
    &symbols[..firm.map_or(symbols.len(), |index| index + 1)]
}
