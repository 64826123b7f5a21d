//! ANTLR's lexer as a setting of ours.
//!
//! Its rules are [`assemble`]d into a program, and [`automaton`] runs that on every input at once.
//! Each state then has at most one pattern, and each pattern has commands.

mod assemble;
mod automaton;

use assemble::Listing;
use automaton::Automaton;
use grammar_runtime::tables::scanner::commands::{Commands, Effect, ModeChange, Product};
use grammar_runtime::tables::scanner::program::{Address, Overflow, Program};
use grammar_runtime::tables::scanner::{DEAD_STATE, ModeId, PatternId, PatternInfo};
use grammar_support::hashing::{Map, Set};
use grammar_syntax::Definition;
use grammar_syntax::lexer_rules::{self, LexerRules, ModeCommand};

use super::automaton::Lexicon;
use super::context::Context;
use super::grammar::{LexicalGrammar, Pattern};
use super::letters::Letters;
use super::tables::class_sets;
use crate::automata::guarded::Guarded;
use crate::grammar::condition::Condition;
use crate::grammar::draft::{Draft, Terminal};
use crate::grammar::values::ValueSet;
use crate::resolve::tree::RuleId;
use crate::support::bits::{BitRows, insert};

/// A lexer whose characters are not yet in classes.
pub(crate) struct Assembled {
    listing: Listing,
    /// By mode: the starts of its rules.
    starts: Vec<Vec<Address>>,
    rules: Map<Address, RuleId>,
    /// By rule, then alternative. A fragment has none.
    patterns: Vec<Vec<PatternId>>,
    effects: Map<PatternId, (Effect, Vec<ModeChange>)>,
    /// The pattern of the states that are not built.
    unknown: PatternId,
}

fn mode_change(command: &ModeCommand) -> ModeChange {
    match *command {
        ModeCommand::Set(mode) => ModeChange::Set(ModeId(mode as u32)),
        ModeCommand::Push(mode) => ModeChange::Push(ModeId(mode as u32)),
        ModeCommand::Pop => ModeChange::Pop,
    }
}

impl Assembled {
    /// Adds the lexer's patterns to `lexical`, and its sets of characters to `draft`. `rule_of`
    /// knows every definition that is a token.
    pub(crate) fn new(
        lexer: &LexerRules,
        definitions: &[Definition],
        rule_of: &Map<usize, RuleId>,
        lexical: &mut LexicalGrammar,
        draft: &mut Draft,
    ) -> Self {
        let (mut effects, mut patterns, mut rules) = (Map::default(), Vec::new(), Map::default());
        let mut starts = vec![Vec::new(); lexer.mode_count];
        let mut add_pattern = |definition: usize, commands: &lexer_rules::Commands| {
            let (named, is_visible) = match commands.product {
                lexer_rules::Product::Token(token) => (token, commands.is_hidden != Some(true)),
                _ => (definition, false),
            };
            let rule = rule_of[&named];
            let own = lexical.add_pattern(&Pattern::Token { rule, group: None });
            let product = match commands.product {
                lexer_rules::Product::Token(_) => Product::Token(own),
                lexer_rules::Product::Skip => Product::Skip,
                lexer_rules::Product::More => Product::More,
            };
            let is_hidden = commands.is_hidden;
            let changes = commands.mode_changes.iter().map(mode_change).collect();
            let effect = (Effect { product, is_hidden }, changes);
            // A token's own pattern is the first that gives it, so that examples can find its text.
            let may_be_own = is_visible || lexer.visible.binary_search(&named).is_err();
            let pattern = if may_be_own && effects.get(&own).is_none_or(|known| *known == effect) {
                own
            } else {
                let number = lexical.patterns.len();
                lexical.add_pattern(&Pattern::Variant { rule, number })
            };
            effects.insert(pattern, effect);
            pattern
        };
        for (start, rule) in (0..).map(Address).zip(&lexer.rules) {
            let commands = rule.commands.iter().filter(|_| rule.mode.is_some());
            patterns.push(
                commands
                    .map(|own| add_pattern(rule.definition, own))
                    .collect(),
            );
            if let Some(mode) = rule.mode {
                starts[mode].push(start);
                rules.insert(start, rule_of[&rule.definition]);
            }
        }
        let listing = assemble::assemble(lexer, definitions, &patterns);
        for set in listing.sets.iter().flatten() {
            draft.terminal(&Terminal::Values(set.clone()));
        }
        let (unknown, product, is_hidden) = (
            lexical.add_pattern(&Pattern::Unknown),
            Product::Unknown,
            None,
        );
        effects.insert(unknown, (Effect { product, is_hidden }, Vec::new()));
        Self {
            listing,
            starts,
            rules,
            patterns,
            effects,
            unknown,
        }
    }

    /// The rule that is no fragment and has this `start`.
    pub(crate) fn rule_at(&self, start: Address) -> RuleId {
        self.rules[&start]
    }

    /// The automaton, with its commands. The `context` must have the lexical grammar.
    pub(crate) fn lexicon(&self, context: &mut Context) -> Result<Lexicon, Overflow> {
        let pattern_count = context.lexical.patterns.len();
        let program = self.program(&context.letters);
        let mut lexicon = Lexicon::new(context.letters.count());
        lexicon.winners.push(None);
        let mut marker = Marker {
            context,
            before: Map::default(),
        };
        let mut needs_program = false;
        for (mode, starts) in (0..).map(ModeId).zip(&self.starts) {
            let automaton = automaton::build(&program, mode, lexicon.rows.len(), self.unknown)?;
            needs_program |= automaton.winners.contains(&Some(self.unknown));
            self.add_states(&automaton, &mut marker, &mut lexicon);
            let patterns = starts
                .iter()
                .flat_map(|start| &self.patterns[start.0 as usize]);
            let skips = patterns
                .copied()
                .filter(|pattern| self.effects[pattern].0.is_skip());
            lexicon.skips.push(skips.collect::<Set<_>>().to_vec());
        }
        // A token that no rule gives has no states, so its effect is never asked for.
        let effect_of = |pattern| {
            self.effects
                .get(&PatternId(pattern))
                .unwrap_or(&self.effects[&self.unknown])
        };
        let effects = (0..pattern_count as u32).map(effect_of);
        lexicon.patterns = vec![PatternInfo::default(); pattern_count];
        lexicon.commands = Some(Commands {
            effects: effects.clone().map(|(effect, _)| effect.pack()).collect(),
            mode_changes: effects
                .map(|(_, changes)| changes.iter().flat_map(|own| own.pack()))
                .collect(),
            program: needs_program.then_some(program),
        });
        Ok(lexicon)
    }

    fn program(&self, letters: &Letters) -> Program {
        let (sets, end_class) = (&self.listing.sets, letters.count());
        let mut rows = BitRows::new(sets.len(), end_class as usize + 1);
        for (index, set) in (0..).zip(sets.iter()) {
            let classes = set.clone().map_or(ValueSet::single(end_class), |set| {
                letters.of(&Terminal::Values(set))
            });
            classes
                .values()
                .for_each(|class| insert(rows.row_mut(index), class));
        }
        let first = |patterns: &Vec<PatternId>| patterns.first().unwrap_or(&self.unknown).0;
        Program {
            instructions: self
                .listing
                .instructions
                .iter()
                .map(|own| own.pack())
                .collect(),
            sets: class_sets(&rows),
            starts: self
                .starts
                .iter()
                .map(|starts| starts.iter().map(|start| start.0))
                .collect(),
            patterns: self.patterns.iter().map(first).collect(),
            end_class,
        }
    }

    fn add_states(&self, automaton: &Automaton, marker: &mut Marker<'_>, lexicon: &mut Lexicon) {
        let offset = lexicon.rows.len() as u32 - 1;
        lexicon.starts.push(offset + 1);
        for (state, row) in automaton.rows.iter().enumerate().skip(1) {
            let renumbered = |&next: &u32| {
                if next == DEAD_STATE {
                    next
                } else {
                    next + offset
                }
            };
            let mut alive = Vec::from_iter(automaton.winners[state]);
            for start in &automaton.rules[state] {
                alive.extend(&self.patterns[start.0 as usize]);
            }
            alive.sort_unstable();
            alive.dedup();
            lexicon
                .rows
                .push(row[..row.len() - 1].iter().map(renumbered).collect());
            lexicon.marks.push(marker.marks(automaton, state));
            lexicon.winners.push(automaton.winners[state]);
            lexicon.alive.push(alive);
            lexicon.is_in_skip.push(false);
        }
    }
}

/// Makes the conditions under which a state's pattern is worth noting.
struct Marker<'a> {
    context: &'a mut Context,
    /// The conditions that the next character is in a set of classes.
    before: Map<ValueSet, Condition>,
}

impl Marker<'_> {
    /// A match does not count if the next character makes a longer one, or if one that reads the
    /// end of the input beats it.
    fn marks(&mut self, automaton: &Automaton, state: usize) -> Vec<(PatternId, Condition)> {
        let winner = |state: u32| automaton.winners[state as usize];
        let (row, own) = (&automaton.rows[state], automaton.winners[state]);
        let end_class = row.len() as u32 - 1;
        let at_end = winner(row[end_class as usize]).filter(|&last| Some(last) != own);
        let goes_on = self.before(ValueSet::from_iter([[0, end_class - 1]]));
        let mut marks = Vec::from_iter(at_end.map(|last| (last, self.context.logic.not(goes_on))));
        if let Some(own) = own {
            let longer = (0..end_class).filter(|&class| winner(row[class as usize]).is_some());
            let is_beaten = self.before(longer.map(|class| [class; 2]).collect());
            let may_end = if at_end.is_some() {
                goes_on
            } else {
                Condition::TRUE
            };
            marks.push((own, self.context.logic.unless(may_end, is_beaten)));
        }
        marks
    }

    fn before(&mut self, classes: ValueSet) -> Condition {
        if classes.is_empty() {
            return Condition::FALSE;
        }
        let make = |classes: &ValueSet| {
            self.context
                .starts_with(Guarded::chain(vec![classes.clone()], Condition::TRUE))
        };
        *self.before.entry(classes).or_insert_with_key(make)
    }
}
