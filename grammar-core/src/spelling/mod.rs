//! A grammar with a scanner or tests, spelt out again in the symbols of its input.
//!
//! Questions about sentences, search and code without a runtime all want plain rules over symbols.
//! For a real language those can be very many, so each caller sets a budget.

pub(crate) mod markers;
pub(crate) mod specimens;
pub(crate) mod tables;

use grammar_runtime::tables::alphabet::InputKind;
use grammar_runtime::tables::scanner::{LexemeId, ModeId};

use crate::automata::conditions::Logic;
use crate::grammar::condition::Condition;
use crate::grammar::draft::{Draft, Terminal};
use crate::grammar::{Grammar, Symbol};
use crate::lexical::context::{Context, test};
use crate::lexical::elimination::{Eliminator, OverBudget};
use crate::lexical::letters::Letters;
use crate::spelling::tables::Style;

/// Steps for when the answer is optional, and for when it is needed.
pub(crate) const QUICK: usize = 20_000;
pub(crate) const THOROUGH: usize = 1_000_000;

/// Rules over symbols and tests.
pub(crate) struct Spelling {
    pub(crate) draft: Draft,
    pub(crate) start: Symbol,
    pub(crate) context: Context,
}

impl Spelling {
    /// `None` if the grammar is plain already, or looks ahead over the user's own tokens.
    pub(crate) fn new(grammar: &Grammar) -> Option<Self> {
        Self::in_style(grammar, Style::Widely)
    }

    pub(crate) fn in_style(grammar: &Grammar, style: Style) -> Option<Self> {
        let scanner = grammar.terminals.scanner.as_ref();
        let table = scanner.map(|scanner| &scanner.conditions).or(grammar
            .with_tests
            .as_ref()
            .map(|with_tests| &with_tests.conditions))?;
        if table.alphabet.kind == InputKind::Tokens {
            return None;
        }
        let (logic, conditions) = Logic::from_table(table);
        let mut context = Context::new(logic, Letters::of_alphabet(&table.alphabet));
        let (written, mut draft) = (grammar.written().compact(), Draft::new(table.alphabet.kind));
        if let Some(scanner) = scanner {
            tables::restore(scanner, &conditions, style, &mut context, &mut draft);
        }
        let mut start = draft.import_with(&written, &mut |draft, set| match scanner {
            Some(_) => {
                // Terminals that only tokens use are in no rule here, and their values mean
                // nothing.
                let index = set
                    .least_from(0)
                    .filter(|&index| (index as usize) < context.lexical.lexemes.len());
                let lexeme = index.map(LexemeId);
                draft.terminal(&lexeme.map_or(Terminal::Values(set.clone()), Terminal::Lexeme))
            }
            None => draft.terminal(&Terminal::of(&written.terminals, set)),
        });
        for index in 0..draft.nonterminals.len() {
            if let Some(id) = draft.nonterminals[index].test.take() {
                let right = Vec::from_iter(test(&mut draft, conditions[usize::from(id.0)]));
                draft.rules[index]
                    .iter_mut()
                    .for_each(|rule| rule.right.clone_from(&right));
            }
        }
        if scanner.is_some() {
            let gap = context.spelt_gap(&mut draft, ModeId::FIRST);
            let right: Vec<Symbol> = gap
                .into_iter()
                .chain([context.spelt(&mut draft, start)])
                .collect();
            start = draft.nonterminal(written.name(written.start), true);
            draft.rule(start, right);
        }
        Some(Self {
            draft,
            start,
            context,
        })
    }

    /// Just the sentences.
    pub(crate) fn exact(mut self, budget: usize) -> Result<Grammar, OverBudget> {
        let mut eliminator = Eliminator::new(&mut self.draft, &mut self.context, budget);
        let start = eliminator.closed(self.start, Condition::TRUE)?;
        eliminator.finish();
        Ok(self.draft.finish(start).without_inaccessible_symbols())
    }

    /// The sentences, and the strings that only a test rules out.
    pub(crate) fn loose(mut self) -> Grammar {
        self.draft
            .replace_terminals(&mut |draft, symbol| match draft.terminals[symbol.index()] {
                Terminal::Test(_) => Vec::new(),
                _ => vec![symbol],
            });
        self.draft.finish(self.start).without_inaccessible_symbols()
    }
}

impl Grammar {
    /// Whether plain rules over characters can have just its language.
    pub(crate) fn can_be_spelt_out(&self) -> bool {
        let scanner = self.terminals.scanner.as_ref();
        scanner.is_none_or(|scanner| scanner.is_context_free)
    }

    /// The same language with no scanner. No budget is enough unless it
    /// [can be spelt out](Self::can_be_spelt_out).
    pub(crate) fn spelt_out(&self, budget: usize) -> Result<Self, OverBudget> {
        if !self.can_be_spelt_out() {
            return Err(OverBudget);
        }
        match self
            .terminals
            .scanner
            .as_ref()
            .and_then(|_| Spelling::new(self))
        {
            Some(spelling) => spelling.exact(budget),
            None => Ok(self.clone()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grammar, language};

    #[test]
    fn spelling_keeps_the_longest_match_and_the_gaps() {
        let grammar = grammar("s = name name; #[token] name = 'a'+; #[skip] space = ' ';");
        let spelt = grammar.spelt_out(QUICK).unwrap();
        assert_eq!(
            language(&spelt, 4),
            [" a a", "a  a", "a a", "a a ", "a aa", "aa a"]
        );
    }

    #[test]
    fn what_remembers_has_no_plain_rules() {
        let grammar = grammar("s = raw; #[token] raw = fence:'='+ 'x' same<fence>;");
        assert!(grammar.spelt_out(THOROUGH).is_err());
    }
}
