//! Giving the rules of an ANTLR grammar its lexer.

use grammar_runtime::hashing::Map;
use grammar_runtime::tables::scanner::program::Overflow;

use crate::automata::conditions::Condition;
use crate::automata::guarded::Guarded;
use crate::grammar::values::ValueSet;
use crate::lexical::antlr::Assembled;
use crate::lexical::context::{Context, test};
use crate::lexical::grammar::Pattern;
use crate::lower::Lowering;
use crate::resolve::tree::RuleId;
use crate::syntax::Mistake;

impl Lowering<'_> {
    /// The lexer of the ANTLR file that the grammar uses, if it uses one and nothing beside it.
    pub(in crate::lower) fn assemble_antlr_lexer(&mut self) -> Option<Assembled> {
        let (resolved, lexical) = (self.resolved, &self.lexical);
        let layouts = resolved.layouts.iter().enumerate();
        let mut files = layouts.filter_map(|(unit, layout)| Some((unit, layout.antlr.as_ref()?)));
        let (unit, module) = files.next()?;
        let is_alone = files.next().is_none()
            && lexical
                .patterns
                .iter()
                .all(|own| matches!(own, Pattern::Token { .. }))
            && lexical.tokens.is_empty()
            && lexical.unbroken.is_empty()
            && self.deferred.is_empty();
        if !is_alone {
            self.current = resolved.start;
            self.refuse(self.rule().at, Mistake::BesideAntlr);
            return None;
        }
        let mut rule_of = Map::default();
        for (id, rule) in (0..).map(RuleId).zip(&resolved.rules) {
            if rule.origin.unit == unit {
                rule_of.entry(rule.origin.rule).or_insert(id);
            }
        }
        let lexer = module.lexer.as_ref()?;
        Some(Assembled::new(
            lexer,
            &module.rules,
            &rule_of,
            &mut self.lexical,
            &mut self.draft,
        ))
    }

    /// Hands the lexical grammar and its automaton to the `context`, and fills in `EOF`.
    pub(in crate::lower) fn build_antlr_lexer(
        &mut self,
        assembled: &Assembled,
        context: &mut Context,
    ) {
        context.lexical = std::mem::take(&mut self.lexical);
        match assembled.lexicon(context) {
            Ok(lexicon) => context.lexicon = lexicon,
            Err(Overflow(start)) => {
                self.current = assembled.rule_at(start);
                let name = self.rule().name.clone();
                return self.refuse(self.rule().at, Mistake::EndlessLexerRule { name });
            }
        }
        if let Some(end) = self.end_of_input {
            let any = ValueSet::from_iter([[0, context.letters.count() - 1]]);
            let goes_on = context.starts_with(Guarded::chain(vec![any], Condition::TRUE));
            let right = Vec::from_iter(test(&mut self.draft, context.logic.not(goes_on)));
            self.draft.rule(end, right);
        }
    }
}
