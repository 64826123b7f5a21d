//! The first pass: a walk over the written rules, which gives a syntactic and a lexical grammar.
//!
//! [`terms`] is the walk. It goes on in [`layout`] for literals and gaps, and in [`tokens`].

mod layout;
mod terms;
mod tokens;
pub(super) mod translator;

use grammar_runtime::tables::alphabet::{has_vocabulary, plural};
use grammar_syntax::Mistake;
use grammar_syntax::attributes::Role;
use translator::{Mode, Pending, Translator};

use super::errors::Errors;
use super::syntactic::SyntacticGrammar;
use crate::grammar::Symbol;
use crate::lexical::grammar::LexicalGrammar;
use crate::resolve::plan::Plan;
use crate::resolve::tree::{Resolved, Rule, RuleId};

pub(super) struct Translated<'a> {
    pub(super) syntactic: SyntacticGrammar<'a>,
    pub(super) start: Symbol,
    pub(super) lexical: LexicalGrammar,
    pub(super) pending: Pending,
    /// By written rule: whether its own symbol got rules.
    pub(super) is_defined: Vec<bool>,
}

/// Adds to `plan` an action for each token whose parts have values. `None` if the grammar needs a
/// lexer that its kind of input cannot have.
pub(super) fn translate<'a>(
    resolved: &'a Resolved,
    has_lexer: bool,
    plan: &mut Plan,
    errors: &mut Errors<'a>,
) -> Option<Translated<'a>> {
    if has_lexer && has_vocabulary(resolved.kind) {
        let needs_lexer = |rule: &Rule| rule.is_reached && rule.head.role != Role::Plain;
        let culprit = resolved.rules.iter().position(needs_lexer);
        let own = plural(resolved.kind);
        errors.refuse_rule(
            culprit.map_or(resolved.start, RuleId),
            Mistake::LayoutIn { own },
        );
        return None;
    }
    let mut translator = Translator::new(resolved, has_lexer, plan, errors);
    let start = if has_lexer {
        translator.begin_layout();
        let outer = translator.default_gap(resolved[resolved.start].origin.unit);
        translator.call(resolved.start, outer)
    } else {
        translator.request(resolved.start, Mode::Written)
    };
    // Rules that the start does not reach are shown in `RULES`, but must not add to a lexer.
    for (index, rule) in resolved.rules.iter().enumerate() {
        let is_plain = rule.head.role == Role::Plain && !has_lexer;
        if is_plain && !rule.is_reached && !rule.has_parameters() {
            translator.request(RuleId(index), Mode::Written);
        }
    }
    while let Some(key) = translator.queue.pop() {
        (translator.current, translator.mode, translator.gap) = key;
        translator.define_rule(translator.symbols[&key]);
    }
    let mut is_defined = vec![false; resolved.rules.len()];
    for symbol in translator.symbols.values() {
        if let Some(is_defined) = is_defined.get_mut(symbol.index()) {
            *is_defined = true;
        }
    }
    Some(Translated {
        syntactic: translator.syntactic,
        start,
        lexical: translator.lexical,
        pending: translator.pending,
        is_defined,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lexical::grammar::Pattern;
    use crate::testing::resolved;
    use grammar_syntax::Notation;

    fn translated(resolved: &Resolved) -> Translated<'_> {
        let (mut plan, mut errors) = (Plan::default(), Errors::new(resolved));
        translate(resolved, resolved.has_lexer(), &mut plan, &mut errors).unwrap()
    }

    #[test]
    fn tokens_skips_and_literals_go_to_the_lexical_grammar() {
        let rules = "s = 'k' name 'k'; #[token] name = 'a'+; #[skip] space = ' ';";
        let lexical = translated(&resolved(rules, Notation::Macro)).lexical;
        let is_literal = |pattern: &&Pattern| matches!(pattern, Pattern::Literal { .. });
        assert_eq!(lexical.patterns.iter().filter(is_literal).count(), 1);
        assert_eq!((lexical.tokens.len(), lexical.lexemes.len()), (2, 2));
    }

    #[test]
    fn differences_and_look_aheads_are_left_as_placeholders() {
        let resolved = resolved("s = !'a' ('b'* - 'b');", Notation::Macro);
        let translated = translated(&resolved);
        assert_eq!(translated.pending.deferred.len(), 2);
        assert_eq!(translated.lexical.patterns.len(), 0);
    }
}
