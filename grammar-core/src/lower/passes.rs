//! The passes that turn written rules into plain grammars, in the order that they run.

use grammar_runtime::tables::alphabet::InputKind;
use grammar_support::hashing::Set;

use super::errors::Errors;
use super::finish::{self, Finished};
use super::look_ahead::{self, Copying};
use super::lowered::Lowered;
use super::regular::{self, Deferred};
use super::syntactic::SyntacticGrammar;
use super::translate::{Translated, translate};
use super::{antlr, lexer, repetition, trailing};
use crate::automata::conditions::Logic;
use crate::grammar::Symbol;
use crate::grammar::draft::Draft;
use crate::lexical::context::Context;
use crate::lexical::grammar::LexicalGrammar;
use crate::lexical::letters::Letters;
use crate::lexical::network::Network;
use crate::lexical::patterns;
use crate::resolve::plan::Plan;
use crate::resolve::tree::{Resolved, RuleId};

/// Why the passes gave no grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    /// The rules have errors.
    Refused,
    /// Compiling look-ahead away took too many steps. That is among the errors too.
    TooManyCopies,
}

/// Runs every pass.
pub(super) fn run<'a>(
    resolved: &'a Resolved,
    mut plan: Plan,
    has_lexer: bool,
    copying: Copying,
    errors: &mut Errors<'a>,
) -> Result<Lowered, Failure> {
    // 1. The written rules become a syntactic and a lexical grammar, with placeholders.
    let Translated {
        mut syntactic,
        start,
        mut lexical,
        pending,
        is_defined,
    } = translate(resolved, has_lexer, &mut plan, errors).ok_or(Failure::Refused)?;
    let grammar = &mut syntactic;

    // 2. The gap after a rule with `#[gaps]` goes to its last token.
    if !pending.calls.is_empty() {
        repetition::put_items_in_order(grammar);
        let look_aheads = look_aheads_over_lexemes(&pending.deferred);
        trailing::attach_gaps(
            &pending.calls,
            &look_aheads,
            &mut grammar.draft,
            &mut lexical,
        );
    }

    // 3. An ANTLR file's lexer rules join the lexical grammar.
    let antlr_lexer = antlr::lexer::assemble(grammar, &mut lexical, &pending.deferred, errors);

    // 4. Differences become automata, and those become rules. Most grammars need no more.
    let waiting = regular::fill_in_plain_differences(pending.deferred, grammar, &lexical, errors);
    let finished = if !has_lexer && waiting.is_empty() {
        repetition::put_items_in_order(grammar);
        finish::plain(take_draft(grammar), start)
    } else {
        // 5. Look-aheads over characters become conditions, which the tokens need.
        let letters = letters(grammar, &lexical, &waiting, errors).ok_or(Failure::Refused)?;
        let context = &mut Context::new(Logic::new(), letters);
        for &found in waiting.iter().filter(|found| !found.is_over_lexer) {
            regular::fill_in(found, grammar, context, errors);
        }

        // 6. The lexical grammar becomes one automaton, which look-aheads over lexemes need.
        let mut network = Network::default();
        if let Some(assembled) = &antlr_lexer {
            context.lexical = lexical;
            antlr::lexer::build(assembled, pending.end_of_input, grammar, context, errors);
        } else if has_lexer && errors.is_empty() {
            for &look_ahead in look_aheads_over_lexemes(&waiting).iter() {
                // What a look-ahead names and what follows it can both come at its place.
                grammar.draft.rule(look_ahead, []);
            }
            network = lexer::build(lexical, &pending.skip_uses, grammar, start, context, errors)
                .ok_or(Failure::Refused)?;
            for &found in waiting.iter().filter(|found| found.is_over_lexer) {
                regular::fill_in(found, grammar, context, errors);
            }
        }
        if !errors.is_empty() {
            return Err(Failure::Refused);
        }

        // 7. The recognizer gets a copy of the rules with the conditions compiled away.
        let Ok(starts) = look_ahead::compile_away(&mut grammar.draft, start, copying, context)
        else {
            errors.refuse_size("compiling its look-ahead away takes more than 1,000,000 steps");
            return Err(Failure::TooManyCopies);
        };
        grammar
            .derived_patterns
            .extend(context.letters.take_derived());

        // 8. Trees get the rules as written, with a child for each item and for each condition.
        repetition::put_items_in_order(grammar);
        look_ahead::name_tests(&mut grammar.draft, &mut context.logic);

        // 9. The lexer and the conditions are packed into tables.
        let (draft, network) = (take_draft(grammar), has_lexer.then_some(&network));
        let finished =
            finish::with_tables(resolved, draft, starts, &pending.inner, network, context);
        if finished.is_none() || context.logic.is_overflowed {
            errors.refuse_size(
                "its look-aheads and tokens need an automaton of more than 28,672 states",
            );
        }
        finished.ok_or(Failure::Refused)?
    };
    if !errors.is_empty() {
        return Err(Failure::Refused);
    }
    let has_copies = !pending.calls.is_empty();
    Ok(lowered(finished, syntactic, plan, is_defined, has_copies))
}

/// Among lexemes, only a look-ahead is deferred.
fn look_aheads_over_lexemes(deferred: &[Deferred]) -> Set<Symbol> {
    let over_lexemes = deferred.iter().filter(|found| found.is_over_lexer);
    over_lexemes.map(|found| found.symbol).collect()
}

fn take_draft(grammar: &mut SyntacticGrammar) -> Draft {
    std::mem::replace(&mut grammar.draft, Draft::new(grammar.resolved.kind))
}

/// The classes of input symbols that the lexer and the `waiting` placeholders tell apart.
fn letters(
    grammar: &SyntacticGrammar,
    lexical: &LexicalGrammar,
    waiting: &[Deferred],
    errors: &mut Errors,
) -> Option<Letters> {
    if grammar.draft.kind != InputKind::Tokens {
        return Some(patterns::letters(lexical, &grammar.draft));
    }
    let mut terminals = Vec::new();
    for found in waiting {
        terminals.extend(grammar.draft.terminals_from(found.symbol));
    }
    Letters::combinations(&terminals)
        .map_err(|mistake| errors.refuse(waiting[0].rule, waiting[0].at, mistake))
        .ok()
}

/// `has_copies` is whether, under `#[gaps]`, copies of a rule may have taken its place everywhere.
fn lowered(
    finished: Finished,
    syntactic: SyntacticGrammar,
    plan: Plan,
    mut is_defined: Vec<bool>,
    has_copies: bool,
) -> Lowered {
    let (grammar, resolved) = (finished.grammar, syntactic.resolved);
    let in_use = grammar.written().in_use();
    for (index, rule) in resolved.rules.iter().enumerate() {
        is_defined[index] &=
            (!has_copies || in_use[index]) && (rule.is_reached || grammar.with_tests.is_none());
    }
    let symbol = |rule: &RuleId| Symbol::nonterminal(rule.0);
    let captures = resolved.captures.iter();
    let origins = syntactic.owners.iter().map(|&owner| resolved[owner].origin);
    Lowered {
        grammar,
        plan,
        inner: finished.inner,
        captures: captures
            .map(|rules| rules.iter().map(symbol).collect())
            .collect(),
        derived_patterns: syntactic.derived_patterns,
        pattern_rules: finished.pattern_rules,
        origins: origins.collect(),
        is_defined,
    }
}
