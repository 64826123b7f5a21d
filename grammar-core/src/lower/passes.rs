//! The passes that turn rules with placeholders into plain grammars, in the order that they run.

use grammar_runtime::hashing::Set;
use grammar_runtime::tables::alphabet::InputKind;

use super::finish::Starts;
use super::regular::Deferred;
use super::thread::Threader;
use super::{Copying, Lowered, Lowering, trailing};
use crate::automata::conditions::{Condition, Logic};
use crate::grammar::Symbol;
use crate::grammar::draft::Terminal;
use crate::lexical::context::Context;
use crate::lexical::letters::Letters;
use crate::lexical::network::Network;
use crate::lexical::patterns;
use crate::syntax::Mistake;

/// Steps of copying rules for look-ahead.
const MOST_STEPS: usize = 1_000_000;
const MODEST_STEPS: usize = 5_000;
const MODEST_STEPS_PER_SYMBOL: usize = 20;

/// Among lexemes, only a look-ahead is deferred.
fn look_aheads_over_lexemes(deferred: &[Deferred]) -> Set<Symbol> {
    let over_lexemes = deferred.iter().filter(|found| found.is_over_scanner);
    over_lexemes.map(|found| found.symbol).collect()
}

impl Lowering<'_> {
    /// `None` if there are errors.
    pub(super) fn run_passes(&mut self, start: Symbol) -> Option<Lowered> {
        // 1. The gap after a rule with `#[gaps]` goes to its last token.
        if !self.calls.is_empty() {
            self.put_items_in_order();
            let look_aheads = look_aheads_over_lexemes(&self.deferred);
            trailing::attach_gaps(
                &self.calls,
                &look_aheads,
                &mut self.draft,
                &mut self.lexical,
            );
        }
        let antlr_lexer = self.assemble_antlr_lexer();
        // 2. Differences become automata, and those become rules. Most grammars need no more.
        let waiting = self.fill_in_plain_differences();
        if !self.is_scanned && waiting.is_empty() {
            self.put_items_in_order();
            let plain = self.plain_grammar(start);
            return self.lowered(plain);
        }
        // 3. Look-aheads over characters become conditions, which the tokens need.
        let mut context = Context::new(Logic::new(), self.letters(&waiting)?);
        for &found in waiting.iter().filter(|found| !found.is_over_scanner) {
            self.fill_in(found, &mut context);
        }
        // 4. The lexical grammar becomes one automaton, which look-aheads over lexemes need.
        let mut network = Network::default();
        if let Some(assembled) = &antlr_lexer {
            self.build_antlr_lexer(assembled, &mut context);
        } else if self.is_scanned && self.errors.is_empty() {
            for &look_ahead in look_aheads_over_lexemes(&waiting).iter() {
                // What a look-ahead names and what follows it can both come at its place.
                self.draft.rule(look_ahead, []);
            }
            network = self.build_lexer(start, &mut context)?;
            for &found in waiting.iter().filter(|found| found.is_over_scanner) {
                self.fill_in(found, &mut context);
            }
        }
        if !self.errors.is_empty() {
            return None;
        }
        // 5. The recognizer gets a copy of the rules with the conditions compiled away.
        let starts = self.thread(start, &mut context)?;
        self.derived_patterns.extend(context.letters.take_derived());
        // 6. Trees get the rules as written, with a child for each item and for each condition.
        self.put_items_in_order();
        self.name_tests(&mut context.logic);
        // 7. The lexer and the conditions are packed into tables.
        let finished = self.grammars(starts, &network, &mut context);
        if finished.is_none() || context.logic.is_overflowed {
            self.refuse_size(
                "its look-aheads and tokens need an automaton of more than 28,672 states",
            );
        }
        self.lowered(finished?)
    }

    pub(super) fn refuse_size(&mut self, limit: &'static str) {
        self.current = self.resolved.start;
        self.refuse(self.rule().at, Mistake::TooLarge { limit });
    }

    fn letters(&mut self, waiting: &[Deferred]) -> Option<Letters> {
        if self.draft.kind != InputKind::Tokens {
            return Some(patterns::letters(&self.lexical, &self.draft));
        }
        let mut terminals = Vec::new();
        for found in waiting {
            terminals.extend(self.draft.terminals_from(found.symbol));
        }
        let letters = Letters::combinations(&terminals);
        self.current = waiting[0].rule;
        letters
            .map_err(|mistake| self.refuse(waiting[0].at, mistake))
            .ok()
    }

    fn thread(&mut self, written: Symbol, context: &mut Context) -> Option<Starts> {
        let mut starts = Starts {
            written,
            threaded: None,
            endings: Vec::new(),
        };
        let is_test = |terminal: &Terminal| matches!(terminal, Terminal::Test(_));
        if !self.draft.terminals_from(written).into_iter().any(is_test) {
            return Some(starts);
        }
        let rules = self.draft.rules.iter().flatten();
        let size: usize = rules.map(|rule| 1 + rule.right.len()).sum();
        let budget = match self.copying {
            Copying::Modest => MOST_STEPS.min(MODEST_STEPS + MODEST_STEPS_PER_SYMBOL * size),
            _ => MOST_STEPS,
        };
        let mut threader = Threader::new(&mut self.draft, context, budget);
        let Ok(whole) = threader.closed(written, Condition::TRUE) else {
            self.copying = Copying::GivenUp;
            self.refuse_size("compiling its look-ahead away takes more than 1,000,000 steps");
            return None;
        };
        let copies = threader
            .copies(written, Condition::TRUE)
            .unwrap_or_default();
        threader.finish();
        starts.threaded = Some(whole);
        let numbered = |(after, copy)| (context.logic.number(after), copy);
        starts.endings = copies.into_iter().map(numbered).collect();
        Some(starts)
    }
}
