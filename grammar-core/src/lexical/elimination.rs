//! Compiling tests away, by carrying what must still hold through the rules.
//!
//! A test leaves a condition on the rest of the input, and each symbol that is read turns the
//! condition into another. So each nonterminal is copied for each condition that it can meet and
//! each that it can leave. Which condition is left depends only on the derivation, so the copies
//! have just the derivations whose tests hold, once each.

use grammar_support::hashing::Map;

use super::context::Context;
use super::grammar::Lexeme;
use crate::grammar::Symbol;
use crate::grammar::condition::Condition;
use crate::grammar::draft::{Draft, Terminal};

/// A longer start of a rule gets a symbol of its own, so that copying stays linear.
const LONGEST_COPIED: usize = 32;

/// The copies would take more steps than were allowed.
#[derive(Debug)]
pub(crate) struct OverBudget;

/// A nonterminal, looked for under one condition.
struct Call {
    symbol: Symbol,
    /// Its copies, by the condition that they leave.
    copies: Vec<(Condition, Symbol)>,
    waiters: Vec<usize>,
}

/// A rule of a call, read up to `dot`, with `condition` left.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    call: usize,
    rule: usize,
    dot: usize,
    condition: Condition,
}

/// The item before, and the symbol between, unless that was a test.
type Way = (usize, Option<Symbol>);

/// What a terminal reads, unless it is a test, and the condition that is left after it.
type Step = (Option<Symbol>, Condition);

pub(crate) struct Eliminator<'a> {
    pub(crate) draft: &'a mut Draft,
    pub(crate) context: &'a mut Context,
    calls: Vec<Call>,
    call_of: Map<(Symbol, Condition), usize>,
    items: Vec<(Item, Vec<Way>)>,
    index_of: Map<Item, usize>,
    done: usize,
    steps: Map<(Symbol, Condition), Vec<Step>>,
    budget: usize,
}

impl<'a> Eliminator<'a> {
    pub(crate) fn new(draft: &'a mut Draft, context: &'a mut Context, budget: usize) -> Self {
        Self {
            draft,
            context,
            budget,
            calls: Vec::new(),
            call_of: Map::default(),
            items: Vec::new(),
            index_of: Map::default(),
            done: 0,
            steps: Map::default(),
        }
    }

    /// The copies of `symbol` for when `before` must hold, each with the condition that it leaves.
    /// They get their rules from [`finish`](Self::finish).
    pub(crate) fn copies(
        &mut self,
        symbol: Symbol,
        before: Condition,
    ) -> Result<Vec<(Condition, Symbol)>, OverBudget> {
        let call = self.call(symbol, before);
        while self.done < self.items.len() {
            if self.budget == 0 || self.context.logic.is_overflowed {
                return Err(OverBudget);
            }
            self.advance(self.done);
            self.done += 1;
        }
        Ok(self.calls[call].copies.clone())
    }

    /// A new symbol for what `symbol` derives from where `before` must hold to the end of the
    /// input.
    pub(crate) fn closed(
        &mut self,
        symbol: Symbol,
        before: Condition,
    ) -> Result<Symbol, OverBudget> {
        let whole = self
            .draft
            .nonterminal(self.draft.nonterminals[symbol.index()].name.clone(), true);
        for (after, copy) in self.copies(symbol, before)? {
            if self.context.logic.holds_at_end(after) {
                self.draft.rule(whole, [copy]);
            }
        }
        Ok(whole)
    }

    fn call(&mut self, symbol: Symbol, condition: Condition) -> usize {
        let call = *self
            .call_of
            .entry((symbol, condition))
            .or_insert(self.calls.len());
        if call == self.calls.len() {
            self.calls.push(Call {
                symbol,
                copies: Vec::new(),
                waiters: Vec::new(),
            });
            for rule in 0..self.draft.rules[symbol.index()].len() {
                self.reach(
                    Item {
                        call,
                        rule,
                        dot: 0,
                        condition,
                    },
                    None,
                );
            }
        }
        call
    }

    fn reach(&mut self, item: Item, way: Option<Way>) {
        self.budget = self.budget.saturating_sub(1);
        let index = *self.index_of.entry(item).or_insert(self.items.len());
        if index == self.items.len() {
            self.items.push((item, Vec::new()));
        }
        self.items[index].1.extend(way);
    }

    fn pass(&mut self, index: usize, symbol: Option<Symbol>, condition: Condition) {
        let item = self.items[index].0;
        self.reach(
            Item {
                dot: item.dot + 1,
                condition,
                ..item
            },
            Some((index, symbol)),
        );
    }

    fn next_of(&self, item: Item) -> Option<Symbol> {
        self.draft.rules[self.calls[item.call].symbol.index()][item.rule]
            .right
            .get(item.dot)
            .copied()
    }

    fn advance(&mut self, index: usize) {
        let item = self.items[index].0;
        match self.next_of(item) {
            Some(terminal) if terminal.is_terminal() => {
                for (symbol, condition) in self.read(terminal, item.condition) {
                    self.pass(index, symbol, condition);
                }
            }
            Some(nonterminal) => {
                let call = self.call(nonterminal, item.condition);
                self.calls[call].waiters.push(index);
                for (condition, copy) in self.calls[call].copies.clone() {
                    self.pass(index, Some(copy), condition);
                }
            }
            None if self.calls[item.call]
                .copies
                .iter()
                .any(|copy| copy.0 == item.condition) => {}
            None => {
                let original =
                    self.draft.nonterminals[self.calls[item.call].symbol.index()].clone();
                let copy = self.draft.add_nonterminal(original);
                self.calls[item.call].copies.push((item.condition, copy));
                for waiter in self.calls[item.call].waiters.clone() {
                    self.pass(waiter, Some(copy), item.condition);
                }
            }
        }
    }

    /// The ways past a terminal, each with the condition that it leaves.
    fn read(&mut self, symbol: Symbol, before: Condition) -> Vec<(Option<Symbol>, Condition)> {
        if let Some(known) = self.steps.get(&(symbol, before)) {
            return known.clone();
        }
        let Context {
            logic,
            letters,
            lexical,
            lexicon,
            ..
        } = &mut *self.context;
        let mut ways = match self.draft.terminals[symbol.index()].clone() {
            Terminal::Test(test) => {
                let both = logic.and(before, test);
                vec![(None, logic.settled(both, letters.count()))]
            }
            _ if before == Condition::TRUE => vec![(Some(symbol), before)],
            // ANTLR's only test is `EOF`, which no token follows.
            Terminal::Lexeme(_) if lexicon.commands.is_some() => Vec::new(),
            // The scanner can see the input, so a lexeme takes the whole condition with it.
            Terminal::Lexeme(lexeme) => {
                let guarded = Lexeme {
                    guard: before,
                    ..lexical.lexeme(lexeme)
                };
                vec![(Some(lexical.terminal(self.draft, guarded)), Condition::TRUE)]
            }
            terminal => {
                let mut groups: Map<Condition, Vec<[u32; 2]>> = Map::default();
                for letter in letters.of(&terminal).values() {
                    let after = logic.step(before, letter);
                    groups
                        .entry(logic.settled(after, letters.count()))
                        .or_default()
                        .push([letter; 2]);
                }
                let is_whole = groups.len() == 1;

                let mut part = |group: Vec<[u32; 2]>| {
                    if is_whole {
                        symbol
                    } else {
                        self.draft.terminal(
                            &letters.terminal(&group.into_iter().collect(), Some(&terminal)),
                        )
                    }
                };
                groups
                    .into_iter()
                    .filter(|group| group.0 != Condition::FALSE)
                    .map(|(after, group)| (Some(part(group)), after))
                    .collect::<Vec<_>>()
            }
        };
        ways.retain(|&(_, after)| after != Condition::FALSE);
        self.steps.insert((symbol, before), ways.clone());
        ways
    }

    /// Gives the copies their rules. Where several ways meet within a rule, they get a symbol.
    pub(crate) fn finish(self) {
        let mut order: Vec<usize> = (0..self.items.len()).collect();
        order.sort_by_key(|&index| (self.items[index].0.rule, self.items[index].0.dot));
        let mut starts: Vec<Vec<Symbol>> = vec![Vec::new(); self.items.len()];
        for index in order {
            let (item, ref ways) = self.items[index];
            let mut rights: Vec<Vec<Symbol>> = ways
                .iter()
                .map(|&(before, symbol)| {
                    starts[before]
                        .iter()
                        .copied()
                        .chain(symbol)
                        .collect::<Vec<_>>()
                })
                .collect();
            if rights.is_empty() {
                rights.push(Vec::new());
            }
            let call = &self.calls[item.call];
            let left = match self.next_of(item) {
                None if let Some(&(_, copy)) =
                    call.copies.iter().find(|copy| copy.0 == item.condition) =>
                {
                    copy
                }
                _ if rights.len() == 1 && rights[0].len() < LONGEST_COPIED => {
                    starts[index] = rights.remove(0);
                    continue;
                }
                _ => self.draft.nonterminal(
                    format!(
                        "{}_start",
                        self.draft.nonterminals[call.symbol.index()].name
                    ),
                    true,
                ),
            };
            starts[index] = vec![left];
            for right in rights {
                self.draft.rule(left, right);
            }
        }
    }
}
