//! Building the lexer's automaton, and the rules that read characters or skips one at a time.

use grammar_syntax::Mistake;

use super::errors::Errors;
use super::syntactic::SyntacticGrammar;
use crate::grammar::Symbol;
use crate::grammar::draft::{Draft, Terminal};
use crate::lexical::context::{Context, any_number_of, test};
use crate::lexical::grammar::{Lexeme, LexicalGrammar, Memory, Pattern, Unbroken};
use crate::lexical::network::{Fault, Network};
use crate::lexical::{modes, patterns, tokens};
use crate::resolve::tree::{Resolved, RuleId};

/// A use of a skip rule by name, at the position `at` in the rule `user`.
pub(super) struct SkipUse {
    pub(super) user: RuleId,
    pub(super) at: usize,
    pub(super) skip: RuleId,
}

/// Hands the lexical grammar and its automaton to the `context`, and returns the network of the
/// tokens that are not regular. `None` if there are errors.
pub(super) fn build(
    mut lexical: LexicalGrammar,
    skip_uses: &[SkipUse],
    grammar: &mut SyntacticGrammar,
    start: Symbol,
    context: &mut Context,
    errors: &mut Errors,
) -> Option<Network> {
    let (resolved, draft) = (grammar.resolved, &mut grammar.draft);
    let tokens = match tokens::build(&lexical, draft, context) {
        Ok(tokens) => tokens,
        Err(faults) => {
            for (token, fault) in faults {
                let (rule, at, mistake) = blame(resolved, &lexical, token, &fault);
                errors.refuse(rule, at, mistake);
            }
            return None;
        }
    };
    for &SkipUse { user, at, skip } in skip_uses {
        let irregular = tokens.by_rule[&skip].irregular.as_ref();
        if irregular.is_none_or(|own| own.takes_longest) {
            let name = resolved[skip].name.clone();
            errors.refuse(user, at, Mistake::SkipByName { name });
        }
    }
    patterns::add_triggers(&mut lexical, &tokens);
    spell_unbroken(&mut lexical, draft);
    spell_gaps(&mut lexical, draft);
    let lexemes_only =
        &mut |own: &Terminal| matches!(own, Terminal::Lexeme(_)).then(|| own.clone());
    let (rules, _) = draft.extract_some(start, lexemes_only);
    let by_mode = modes::patterns_by_mode(&lexical, &rules);
    let Some(lexicon) = patterns::lexicon(&lexical, &tokens, &by_mode, draft.kind, context) else {
        errors.refuse_size(
            "its literals and tokens need a lexer of more than 60,000 states\n\
             help: if many keywords are alike to the rules, make them one `#[token]`",
        );
        return None;
    };
    (context.lexical, context.lexicon) = (lexical, lexicon);
    end_gaps(context, draft);
    Some(tokens.network)
}

/// The rule and the position to blame for the `fault` of a `token`, and the mistake.
fn blame(
    resolved: &Resolved,
    lexical: &LexicalGrammar,
    token: RuleId,
    fault: &Fault,
) -> (RuleId, usize, Mistake) {
    let (name, token_at) = (resolved[token].name.clone(), resolved[token].at);
    let memory = match fault {
        Fault::LabelInDoubt(symbol) | Fault::NotRegular(symbol) => lexical.memories.get(symbol),
        Fault::TooLarge | Fault::Empty => None,
    };
    match (fault, memory) {
        (Fault::LabelInDoubt(_), Some(Memory::Label { name, rule, at, .. })) => (
            *rule,
            *at,
            Mistake::LabelInDoubt {
                label: name.clone(),
            },
        ),
        (_, Some(Memory::Label { rule, at, .. })) => (
            *rule,
            *at,
            Mistake::NotRegularToRemember {
                what: "a label that `same` names",
            },
        ),
        (_, Some(Memory::Until { rule, at })) => (
            *rule,
            *at,
            Mistake::NotRegularToRemember {
                what: "the ending of an `until`",
            },
        ),
        (Fault::Empty, _) => (token, token_at, Mistake::EmptyToken { name }),
        _ => (
            token,
            token_at,
            Mistake::AutomatonTooLarge {
                what: "token",
                name,
            },
        ),
    }
}

/// Gives each regular expression and difference outside tokens a lexeme for each character.
fn spell_unbroken(lexical: &mut LexicalGrammar, draft: &mut Draft) {
    for Unbroken {
        placeholder,
        inner,
        mode,
    } in std::mem::take(&mut lexical.unbroken)
    {
        let spelt = lexical.spelt(mode);
        let copy = draft.copy(
            inner,
            &mut |draft, symbol| match &draft.terminals[symbol.index()] {
                Terminal::Test(_) => vec![symbol],
                class => {
                    let pattern = Pattern::Class(class.clone());
                    vec![lexical.terminal_before(draft, pattern, spelt)]
                }
            },
        );
        let gap = (spelt != mode).then(|| lexical.gap(draft, mode));
        draft.rule(placeholder, Vec::from_iter([copy].into_iter().chain(gap)));
    }
}

/// Makes each gap that stands in the rules any number of its skips.
fn spell_gaps(lexical: &mut LexicalGrammar, draft: &mut Draft) {
    for (mode, gap) in lexical.gaps.clone() {
        let spelt = lexical.spelt(mode);
        let mut skips = Vec::new();
        for pattern in lexical.mode(mode).skips.clone() {
            let lexeme = Lexeme {
                is_in_gap: true,
                ..Lexeme::new(pattern, spelt)
            };
            skips.push(lexical.terminal(draft, lexeme));
        }
        let run = (!skips.is_empty()).then(|| any_number_of(draft, &skips));
        draft.rule(gap, Vec::from_iter(run));
    }
}

/// Keeps each of those gaps from ending where a skip matches.
fn end_gaps(context: &mut Context, draft: &mut Draft) {
    for (mode, gap) in context.lexical.gaps.clone() {
        let end = test(draft, context.ends_gap(mode));
        draft.rules[gap.index()][0].right.extend(end);
    }
}

#[cfg(test)]
mod tests {

    use crate::testing::{error_of, grammar};

    #[test]
    fn a_token_that_can_be_empty_is_refused_by_name() {
        assert!(
            error_of("s = word; #[token] word = 'a'*;").contains("the token `word` can be empty")
        );
    }

    #[test]
    fn only_a_token_that_nests_needs_the_network() {
        for (token, has_network) in [("'(' 'a'* ')'", false), ("'(' word* ')'", true)] {
            let grammar = grammar(&format!("s = word+; #[token] word = {token};"));
            let scanner = grammar.terminals.scanner.as_ref().unwrap();
            assert_eq!(scanner.network.is_some(), has_network);
        }
    }
}
