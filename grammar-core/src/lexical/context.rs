//! Rules in which a terminal may be a test of the rest of the input, to and from automata.

use grammar_runtime::tables::scanner::{ModeId, PatternId};
use grammar_support::hashing::Map;

use super::automaton::Lexicon;
use super::grammar::{Lexeme, LexicalGrammar};
use super::letters::Letters;
use crate::automata::conditions::Logic;
use crate::automata::guarded::{Guarded, Part, State};
use crate::grammar::Symbol;
use crate::grammar::condition::Condition;
use crate::grammar::draft::{Draft, Terminal};
use crate::grammar::values::ValueSet;
use crate::optimize::{Obstacle, automaton_of};

/// All that gives tests and lexemes their meaning.
pub(crate) struct Context {
    pub(crate) logic: Logic,
    pub(crate) letters: Letters,
    /// This and the next are empty until the lexer's automaton is built.
    pub(crate) lexical: LexicalGrammar,
    pub(crate) lexicon: Lexicon,
    /// The patterns that have been spelt out as rules. Unless it is put here, a token that is not
    /// regular is spelt as its regular part.
    pub(crate) patterns: Map<PatternId, Symbol>,
    /// The gaps that have been spelt out.
    pub(crate) gaps: Map<ModeId, Symbol>,
}

impl Context {
    pub(crate) fn new(logic: Logic, letters: Letters) -> Self {
        Self {
            logic,
            letters,
            lexical: LexicalGrammar::default(),
            lexicon: Lexicon::default(),
            patterns: Map::default(),
            gaps: Map::default(),
        }
    }

    /// The automaton for `symbol`, which must have no lexeme under it. An obstacle is a symbol of
    /// `draft`.
    pub(crate) fn machine_of(&self, draft: &Draft, symbol: Symbol) -> Result<Guarded, Obstacle> {
        // The optimiser takes tests for further letters, which keeps all that they could mean.
        let count = self.letters.count();
        let (part, originals) = draft.extract(symbol, &mut |terminal| match terminal {
            Terminal::Test(condition) => Terminal::Values(ValueSet::single(count + condition.0)),
            _ => Terminal::Values(self.letters.of(terminal)),
        });
        let Ok(part) = part.trimmed() else {
            return Ok(Guarded {
                states: vec![State::default()],
            });
        };
        let (machine, sets) = automaton_of(&part).map_err(|obstacle| {
            obstacle.renamed(|own| originals.get(own.index()).copied().unwrap_or(symbol))
        })?;
        let mut states: Vec<State> = machine
            .is_final
            .iter()
            .map(|&is_final| State {
                is_final,
                ..State::default()
            })
            .collect();
        let real: ValueSet = [[0, count - 1]].into_iter().collect();
        for edge in &machine.edges {
            let (state, to) = (&mut states[edge.from as usize], edge.to as usize);
            let Some(set) = edge.label.map(|label| &sets[label.index()]) else {
                state.tests.push((Condition::TRUE, to));
                continue;
            };
            state.tests.extend(
                set.without(&real)
                    .values()
                    .map(|value| (Condition(value - count), to)),
            );
            state
                .edges
                .extend(Some((set.within(&real), to)).filter(|edge| !edge.0.is_empty()));
        }
        Ok(Guarded { states })
    }

    /// That `machine` matches some start of the rest of the input.
    pub(crate) fn starts_with(&mut self, machine: Guarded) -> Condition {
        Part::new(machine, &mut self.logic).matches_from(0, &mut self.logic)
    }

    /// Gives `symbol` the language of `machine`. Each state derives what leads to it.
    pub(crate) fn add_rules(&mut self, draft: &mut Draft, symbol: Symbol, machine: &Guarded) {
        let name = draft.nonterminals[symbol.index()].name.clone();
        let states: Vec<Symbol> = (0..machine.states.len())
            .map(|state| draft.nonterminal(format!("{name}_q{state}"), true))
            .collect();
        draft.rule(states[0], []);
        for (&from, state) in states.iter().zip(&machine.states) {
            for (letters, to) in &state.edges {
                let terminal = draft.terminal(&self.letters.terminal(letters, None));
                draft.rule(states[*to], [from, terminal]);
            }
            for &(condition, to) in &state.tests {
                let right: Vec<Symbol> = [from].into_iter().chain(test(draft, condition)).collect();
                draft.rule(states[to], right);
            }
            if state.is_final {
                draft.rule(symbol, [from]);
            }
        }
    }

    /// The skips of `mode` that the user wrote.
    fn skips_of(&self, mode: ModeId) -> Vec<PatternId> {
        let skips = self.lexicon.skips[mode.0 as usize].iter().copied();
        skips
            .filter(|&skip| Some(skip) != self.lexicon.line_break)
            .collect()
    }

    /// That no skip of `mode` matches which a gap must take.
    pub(crate) fn ends_gap(&mut self, mode: ModeId) -> Condition {
        let mut none = Condition::TRUE;
        for skip in self.skips_of(mode) {
            if !self.lexicon.pattern(skip).is_optional_skip {
                let matches = self.starts_with(self.lexicon.machine_of(skip, mode));
                none = self.logic.unless(none, matches);
            }
        }
        none
    }

    fn spelt_pattern(&mut self, draft: &mut Draft, pattern: PatternId, mode: ModeId) -> Symbol {
        if let Some(&known) = self.patterns.get(&pattern) {
            return known;
        }
        let symbol = draft.nonterminal("token", true);
        self.add_rules(draft, symbol, &self.lexicon.machine_of(pattern, mode));
        self.patterns.insert(pattern, symbol);
        symbol
    }

    /// A symbol for the gap that the lexer passes in `mode`, if it passes any.
    pub(crate) fn spelt_gap(&mut self, draft: &mut Draft, mode: ModeId) -> Option<Symbol> {
        let skips = self.skips_of(mode);
        if skips.is_empty() || self.gaps.contains_key(&mode) {
            return self.gaps.get(&mode).copied();
        }
        let spelt = |skip| self.spelt_pattern(draft, skip, mode);
        let skips: Vec<Symbol> = skips.into_iter().map(spelt).collect();
        let (symbol, run) = (draft.nonterminal("gap", true), any_number_of(draft, &skips));
        let end = test(draft, self.ends_gap(mode));
        draft.rule(symbol, Vec::from_iter([run].into_iter().chain(end)));
        self.gaps.insert(mode, symbol);
        Some(symbol)
    }

    /// A copy of the rules under `root`, in which each lexeme is spelt out in symbols and tests.
    pub(crate) fn spelt(&mut self, draft: &mut Draft, root: Symbol) -> Symbol {
        draft.copy(root, &mut |draft, symbol| {
            let Terminal::Lexeme(lexeme) = draft.terminals[symbol.index()] else {
                return vec![symbol];
            };
            let Lexeme {
                pattern,
                mode,
                guard,
                ..
            } = self.lexical.lexeme(lexeme);
            let mut right = Vec::from_iter(test(draft, guard));
            right.push(self.spelt_pattern(draft, pattern, mode));
            right.extend(self.spelt_gap(draft, mode));
            right
        })
    }
}

/// The terminal for `condition`, unless it always holds.
pub(crate) fn test(draft: &mut Draft, condition: Condition) -> Option<Symbol> {
    (condition != Condition::TRUE).then(|| draft.terminal(&Terminal::Test(condition)))
}

/// A symbol for any number of `skips`.
pub(crate) fn any_number_of(draft: &mut Draft, skips: &[Symbol]) -> Symbol {
    let run = draft.nonterminal("skips", true);
    draft.rule(run, []);
    for &skip in skips {
        draft.rule(run, [run, skip]);
    }
    run
}
