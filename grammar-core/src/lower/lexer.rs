//! Building the lexer's automaton, and the rules that read characters or skips one at a time.

use grammar_runtime::tables::scanner::ModeId;

use super::Lowering;
use crate::grammar::Symbol;
use crate::grammar::draft::{Draft, Terminal};
use crate::lexical::context::{Context, any_number_of, test};
use crate::lexical::grammar::{Lexeme, LexicalGrammar, Memory, Pattern, Unbroken};
use crate::lexical::network::{Fault, Network};
use crate::lexical::{modes, patterns, tokens};
use crate::resolve::tree::RuleId;
use crate::syntax::Mistake;

impl Lowering<'_> {
    /// Hands the lexical grammar and its automaton to the `context`, and returns the network of the
    /// tokens that are not regular. `None` if there are errors.
    pub(super) fn build_lexer(&mut self, start: Symbol, context: &mut Context) -> Option<Network> {
        let mut lexical = std::mem::take(&mut self.lexical);
        let tokens = match tokens::build(&lexical, &self.draft, context) {
            Ok(tokens) => tokens,
            Err(faults) => {
                for (rule, fault) in faults {
                    self.refuse_token(rule, &fault, &lexical);
                }
                return None;
            }
        };
        for (user, at, skip) in std::mem::take(&mut self.skip_uses) {
            if tokens.by_rule[&skip]
                .irregular
                .as_ref()
                .is_none_or(|own| own.takes_longest)
            {
                self.current = user;
                let name = self.resolved[skip].name.clone();
                self.refuse(at, Mistake::SkipByName { name });
            }
        }
        patterns::add_triggers(&mut lexical, &tokens);
        spell_unbroken(&mut lexical, &mut self.draft);
        spell_gaps(&mut lexical, &mut self.draft);
        let lexemes_only =
            &mut |own: &Terminal| matches!(own, Terminal::Lexeme(_)).then(|| own.clone());
        let (rules, _) = self.draft.extract_some(start, lexemes_only);
        let by_mode = modes::patterns_by_mode(&lexical, &rules);
        let Some(lexicon) =
            patterns::lexicon(&lexical, &tokens, &by_mode, self.draft.kind, context)
        else {
            self.refuse_size(
                "its literals and tokens need a lexer of more than 60,000 states\n\
                 help: if many keywords are alike to the rules, make them one `#[token]`",
            );
            return None;
        };
        (context.lexical, context.lexicon) = (lexical, lexicon);
        end_gaps(context, &mut self.draft);
        Some(tokens.network)
    }

    fn refuse_token(&mut self, token: RuleId, fault: &Fault, lexical: &LexicalGrammar) {
        let (name, token_at) = (self.resolved[token].name.clone(), self.resolved[token].at);
        let memory = match fault {
            Fault::LabelInDoubt(symbol) | Fault::NotRegular(symbol) => lexical.memories.get(symbol),
            Fault::TooLarge | Fault::Empty => None,
        };
        let (rule, at, mistake) = match (fault, memory) {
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
        };
        self.current = rule;
        self.refuse(at, mistake);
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
    let gaps: Vec<(ModeId, Symbol)> = lexical
        .gaps
        .iter()
        .map(|(&mode, &gap)| (mode, gap))
        .collect();
    for (mode, gap) in gaps {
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
