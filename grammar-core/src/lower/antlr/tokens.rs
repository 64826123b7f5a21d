//! Each token as plain rules for the texts that it wins in the default mode.

use super::machine::{Overflow, Program};
use grammar_runtime::hashing::Map;
use grammar_runtime::tables::alphabet::ClassSets;

use super::{automaton, program};
use crate::grammar::Symbol;
use crate::grammar::counts::Growing;
use crate::grammar::draft::Terminal;
use crate::grammar::values::{Partition, ValueSet};
use crate::lower::Lowering;
use crate::support::bits::{BitRows, insert};
use crate::syntax::attributes::Role;
use crate::syntax::lexer_rules::Product;
use crate::syntax::{Mistake, Module};

impl Lowering<'_> {
    /// The rules of the present token, or of all the skips.
    pub(in crate::lower) fn lexed(&mut self) -> Symbol {
        let rule = self.rule();
        if self.lexed.is_empty()
            && let Some(module) = &self.resolved.layouts[rule.origin.unit].antlr
        {
            self.define_states(module);
        }
        let token = Some(rule.origin.rule).filter(|_| rule.head.role == Role::Token);
        let symbol = self.fresh();
        for state in self.lexed.get(&token).cloned().unwrap_or_default() {
            self.add(symbol, vec![state]);
        }
        symbol
    }

    fn define_states(&mut self, module: &Module) {
        let Some(lexer) = &module.lexer else { return };
        let listing = program::assemble(lexer, &module.rules);
        let nothing = ValueSet::default();
        let sets = Vec::from_iter(
            listing
                .sets
                .iter()
                .map(|set| set.as_ref().unwrap_or(&nothing)),
        );
        let partition = Partition::new(&sets);
        let end_class = partition.classes.len() as u32;
        let mut bits = BitRows::new(sets.len(), end_class as usize + 1);
        for (set, classes) in (0..).zip(&partition.classes_of) {
            classes
                .iter()
                .for_each(|&class| insert(bits.row_mut(set), class));
            if listing.sets[set as usize].is_none() {
                insert(bits.row_mut(set), end_class);
            }
        }
        let in_mode = |mode| {
            (0..)
                .zip(&lexer.rules)
                .filter(move |(_, rule)| rule.mode.map(|id| id.0) == Some(mode))
                .map(|(start, _)| start)
        };
        let program = Program {
            instructions: listing
                .instructions
                .iter()
                .flat_map(|one| one.pack())
                .collect(),
            sets: ClassSets {
                stride: bits.stride(),
                bits: (0..sets.len() as u32)
                    .flat_map(|set| bits.row(set))
                    .copied()
                    .collect(),
            },
            starts: (0..lexer.mode_count as u32).map(in_mode).collect(),
            end_class,
        };
        self.lexed.insert(None, Vec::new());
        let automaton = match automaton::build(&program) {
            Ok(automaton) => automaton,
            Err(Overflow(start)) => {
                let rule = &module.rules[lexer.rules[start.0 as usize].definition];
                return self.refuse(
                    rule.at,
                    Mistake::EndlessLexerRule {
                        name: rule.name.clone(),
                    },
                );
            }
        };
        let states = Vec::from_iter(automaton.rows.iter().map(|_| self.fresh()));
        self.add(states[automaton.starts[0] as usize], Vec::new());
        for (from, row) in automaton.rows.iter().enumerate() {
            let mut classes: Map<u32, Vec<u32>> = Map::default();
            for (class, &to) in (0..end_class)
                .zip(row)
                .filter(|(_, to)| **to != 0 && Some(**to) != automaton.unbuilt)
            {
                classes.entry(to).or_default().push(class);
            }
            for (to, classes) in classes {
                let read = self
                    .draft
                    .terminal(&Terminal::Values(partition.union_of(&classes)));
                self.add(states[to as usize], vec![states[from], read]);
            }
            if let Some(outcome) =
                automaton.outcomes[from].filter(|_| from != automaton.starts[0] as usize)
            {
                let commands = &listing.outcomes[outcome as usize].1;
                let token = match commands.product {
                    Product::Token(token) if commands.is_hidden != Some(true) => Some(token),
                    _ => None,
                };
                self.lexed.entry(token).or_default().push(states[from]);
            }
        }
    }
}
