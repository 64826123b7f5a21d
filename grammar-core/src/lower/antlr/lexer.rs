//! Giving the rules of an ANTLR grammar its lexer.

use grammar_runtime::tables::scanner::program::Overflow;
use grammar_support::hashing::Map;
use grammar_syntax::Mistake;

use crate::automata::guarded::Guarded;
use crate::grammar::Symbol;
use crate::grammar::condition::Condition;
use crate::grammar::values::ValueSet;
use crate::lexical::antlr::Assembled;
use crate::lexical::context::{Context, test};
use crate::lexical::grammar::{LexicalGrammar, Pattern};
use crate::lower::errors::Errors;
use crate::lower::regular::Deferred;
use crate::lower::syntactic::SyntacticGrammar;
use crate::resolve::tree::RuleId;

/// The lexer of the ANTLR file that the grammar uses, if it uses one and nothing beside it.
pub(in crate::lower) fn assemble(
    grammar: &mut SyntacticGrammar,
    lexical: &mut LexicalGrammar,
    deferred: &[Deferred],
    errors: &mut Errors,
) -> Option<Assembled> {
    let resolved = grammar.resolved;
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
        && deferred.is_empty();
    if !is_alone {
        errors.refuse_rule(resolved.start, Mistake::BesideAntlr);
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
        lexical,
        &mut grammar.draft,
    ))
}

/// Gives the `context` the automaton of its lexical grammar, and fills in the placeholder of `EOF`.
pub(in crate::lower) fn build(
    assembled: &Assembled,
    end_of_input: Option<Symbol>,
    grammar: &mut SyntacticGrammar,
    context: &mut Context,
    errors: &mut Errors,
) {
    match assembled.lexicon(context) {
        Ok(lexicon) => context.lexicon = lexicon,
        Err(Overflow(start)) => {
            let rule = assembled.rule_at(start);
            let name = grammar.resolved[rule].name.clone();
            return errors.refuse_rule(rule, Mistake::EndlessLexerRule { name });
        }
    }
    if let Some(end) = end_of_input {
        let any = ValueSet::from_iter([[0, context.letters.count() - 1]]);
        let goes_on = context.starts_with(Guarded::chain(vec![any], Condition::TRUE));
        let right = Vec::from_iter(test(&mut grammar.draft, context.logic.not(goes_on)));
        grammar.draft.rule(end, right);
    }
}
