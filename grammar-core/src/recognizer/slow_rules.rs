//! Which rules leave input to the general parser, for `grammar explain`.
//!
//! That depends on the automaton's budgets as much as on the grammar, so no test of the rules can
//! tell. The parser itself is run instead, on short samples of each rule and on deeply nested ones.

use grammar_runtime::chart::Chart;
use grammar_runtime::parse::retreat::{Reason, Retreat};
use grammar_runtime::parse::retreats;
use grammar_runtime::recognize::dynamic_input::{Input, with_source};
use grammar_runtime::report::error::Error;
use grammar_runtime::report::place::Place;
use grammar_support::hashing::Set;

use super::Recognizer;
use crate::ambiguity::samples::{Derivation, Sampler};
use crate::grammar::Symbol;
use crate::grammar::sentence::Sentence;

/// How many terminals longer than the shortest the short samples of a rule may be.
const SPARE: [usize; 3] = [0, 4, 12];
/// More frames than the automaton keeps in one stack.
const DEPTH: usize = 200;
/// The most input symbols in all samples.
const MOST_SYMBOLS: usize = 1_000_000;

/// What the samples so far have shown.
struct Trials<'a> {
    recognizer: &'a Recognizer,
    tried: Set<Sentence>,
    symbols: usize,
    found: Vec<(Reason, String)>,
}

impl Trials<'_> {
    fn try_in_context(&mut self, sampler: &Sampler, inner: Option<Derivation>) {
        let Some(steps) = inner.and_then(|inner| sampler.in_context(&inner)) else {
            return;
        };
        let spaced = sampler.text(&steps);
        // Some tokens have rivals only where they touch.
        let touching = match &spaced {
            Sentence::Text(text) if text.len() < DEPTH => Sentence::Text(text.replace(' ', "")),
            other => other.clone(),
        };
        for sentence in [spaced, touching] {
            if self.tried.insert(sentence.clone()) {
                self.symbols += sentence.len();
                for (rule, retreat) in self.recognizer.retreats(&sentence).unwrap_or_default() {
                    self.found.push((retreat.reason, rule.to_owned()));
                }
            }
        }
    }
}

impl Recognizer {
    /// The stretches that `parse` leaves to the general parser, each with the name of its rule.
    #[doc(hidden)]
    pub fn retreats(&self, input: &(impl Input + ?Sized)) -> Result<Vec<(&str, Retreat)>, Error> {
        let view = &self.parse_tables;
        let found = with_source(&self.tables, Place::START, input, |source| {
            retreats(&self.tables, view, &mut Chart::new(), source)
        })?;
        // The parser meets rival tokens while it is still in the rule before them.
        let has_rivals = |retreat: &Retreat| retreat.reason == Reason::RivalTokens;
        let tree = found.iter().any(has_rivals).then(|| self.parse(input));
        let tree = tree.transpose()?;
        let named = |retreat: Retreat| {
            let tree = tree.as_ref().filter(|_| has_rivals(&retreat));
            let node = tree.and_then(|tree| tree.node_at(retreat.range.start));
            let around = node.and_then(|node| self.lazy.grammar.written().nonterminal(node.name()));
            let rule = around.map_or(retreat.rule as usize, Symbol::index);
            (view.names.get(rule), retreat)
        };
        Ok(found.into_iter().map(named).collect())
    }

    /// Each reason and rule for which `parse` needs the general parser on some sample, ascending.
    #[doc(hidden)]
    pub fn slow_rules(&self) -> Vec<(Reason, String)> {
        let Ok(grammar) = self.lazy.grammar.trimmed() else {
            return Vec::new();
        };
        let mut sampler = Sampler::new(&grammar);
        let mut trials = Trials {
            recognizer: self,
            tried: Set::default(),
            symbols: 0,
            found: Vec::new(),
        };
        for spare in SPARE {
            for rule in sampler.usable_rules() {
                let inner = sampler.random(rule, spare);
                trials.try_in_context(&sampler, inner);
            }
        }
        for spare in [0, 4] {
            for place in sampler.usable_places() {
                // Deep samples of a slow rule are slow, and would show nothing new.
                let name = grammar.name(grammar.rules[place.0].written());
                if trials.symbols < MOST_SYMBOLS && trials.found.iter().all(|it| it.1 != name) {
                    let inner = sampler.deep(place, DEPTH, spare);
                    trials.try_in_context(&sampler, inner);
                }
            }
        }
        // The budget is used up by all samples together, so it says nothing of one rule.
        trials.found.retain(|it| it.0 != Reason::AutomatonFull);
        trials.found.sort_unstable();
        trials.found.dedup();
        trials.found
    }
}
