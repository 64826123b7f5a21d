//! Literals, classes and uses of rules, with the gaps that follow them.
//!
//! Over a scanner each terminal is a *lexeme*, which takes the gap after it along. Only a gap that
//! follows no lexeme is a symbol in the rules.

use grammar_runtime::hashing::Set;
use grammar_runtime::tables::alphabet::has_vocabulary;

use super::tokens::Token;
use super::{Lowering, Mode};
use crate::automata::lexicon::Lexeme;
use crate::grammar::counts::Growing;
use crate::grammar::draft::Terminal;
use crate::grammar::values::ValueSet;
use crate::grammar::{Nonterminal, Symbol};
use crate::resolve::tree::{RuleId, Term, TermKind};
use crate::syntax::Mistake;
use crate::syntax::attributes::Role;

/// What the scanner is to look for. Under maximal munch, `group` is the unit that it competes in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Wanted {
    Literal {
        text: String,
        symbols: Vec<Terminal>,
        has_boundary: bool,
        group: Option<usize>,
    },
    Class(Terminal),
    Token {
        rule: RuleId,
        group: Option<usize>,
    },
}

/// All that waits for the scanner to be built.
#[derive(Default)]
pub(super) struct Lexemes {
    pub(super) patterns: Set<Wanted>,
    pub(super) lexemes: Set<Lexeme>,
    pub(super) tokens: Vec<Token>,
    /// Each placeholder for something read symbol by symbol, and the symbol that has its rules.
    pub(super) unbroken: Vec<(Symbol, Symbol)>,
    /// The units whose gaps stand in the rules as symbols, and those symbols.
    pub(super) gaps: Vec<(usize, Symbol)>,
    /// The unit whose gap starts the input.
    pub(super) first_gap: Option<usize>,
    /// Whether that gap is really the one before the only rule that the start names.
    is_gap_hoisted: bool,
    /// Each use of a skip rule by name: the rule it is in, the place, and the skip rule.
    pub(super) named_skips: Vec<(RuleId, usize, RuleId)>,
}

impl Lowering<'_> {
    pub(super) fn is_over_scanner(&self) -> bool {
        self.is_scanned && matches!(self.mode, Mode::Written | Mode::TokenFor(_))
    }

    /// `unit`, if it has skip rules.
    pub(super) fn gap_of(&self, unit: usize) -> Option<usize> {
        Some(unit).filter(|&unit| !self.resolved.layouts[unit].skips.is_empty())
    }

    /// `unit`, if it is under maximal munch.
    pub(super) fn group_of(&self, unit: usize) -> Option<usize> {
        Some(unit).filter(|&unit| self.resolved.layouts[unit].maximal_munch)
    }

    pub(super) fn choose_first_gap(&mut self) {
        let (resolved, start) = (self.resolved, self.resolved.start);
        self.lexemes.first_gap = self.gap_of(resolved[start].origin.unit);
        if self.lexemes.first_gap.is_none()
            && let TermKind::Rule(only) = resolved[start].body.peeled().0.kind
            && !resolved
                .rules
                .iter()
                .any(|rule| rule.body.uses().any(|used| used == start))
        {
            self.lexemes.first_gap = self.gap_of(resolved[only].origin.unit);
            self.lexemes.is_gap_hoisted = true;
        }
    }

    /// The symbol for the gap of `unit`, if it has one.
    pub(super) fn gap(&mut self, unit: usize) -> Option<Symbol> {
        self.gap_of(unit)?;
        if let Some(&(_, known)) = self.lexemes.gaps.iter().find(|gap| gap.0 == unit) {
            return Some(known);
        }
        let symbol = self.add_symbol(self.current, Nonterminal::new("gap", true));
        self.lexemes.gaps.push((unit, symbol));
        Some(symbol)
    }

    pub(super) fn lexeme(&mut self, wanted: &Wanted, gap: Option<usize>) -> Symbol {
        let lexeme = Lexeme::new(
            self.lexemes.patterns.intern(wanted),
            gap.map(|unit| unit as u32),
        );
        self.draft
            .terminal(&Terminal::Lexeme(self.lexemes.lexemes.intern(&lexeme)))
    }

    pub(super) fn append_rule(&mut self, rule: RuleId, at: usize, right: &mut Vec<Symbol>) {
        let (unit, used) = (self.rule().origin.unit, &self.resolved[rule]);
        if !self.is_over_scanner() {
            return right.push(self.request(rule, self.mode));
        }
        if used.head.role == Role::Skip {
            self.lexemes.named_skips.push((self.current, at, rule));
        }
        let other = used.origin.unit;
        if other == unit {
            right.push(self.request(rule, Mode::Written));
        } else if used.head.role == Role::Token && self.gap_of(other).is_none() {
            right.push(self.request(rule, Mode::TokenFor(unit)));
        } else {
            if !(self.lexemes.is_gap_hoisted && self.current == self.resolved.start) {
                right.extend(self.gap(other));
            }
            right.push(self.request(rule, Mode::Written));
            right.extend(self.gap(unit));
        }
    }

    pub(super) fn class(&mut self, class: &Terminal) -> Symbol {
        if !self.is_over_scanner() {
            return self.draft.terminal(class);
        }
        self.lexeme(
            &Wanted::Class(class.clone()),
            self.gap_of(self.rule().origin.unit),
        )
    }

    pub(super) fn append_literal(
        &mut self,
        text: &str,
        symbols: &[Terminal],
        right: &mut Vec<Symbol>,
    ) {
        let unit = self.rule().origin.unit;
        let any_case = self.resolved.layouts[unit]
            .any_case
            .as_ref()
            .filter(|_| self.mode != Mode::InToken);
        let cased = |part: &str, symbols: &[Terminal]| -> Vec<Terminal> {
            match any_case.filter(|any_case| any_case.covers(text, part)) {
                Some(_) if has_vocabulary(self.resolved.kind) && !part.is_empty() => {
                    vec![Terminal::word(part, true)]
                }
                Some(_) => symbols
                    .iter()
                    .map(Terminal::in_any_case)
                    .collect::<Vec<_>>(),
                None => symbols.to_vec(),
            }
        };
        if !self.is_over_scanner() {
            return right.extend(
                cased(text, symbols)
                    .iter()
                    .map(|symbol| self.draft.terminal(symbol)),
            );
        }
        let (gap, space) = (
            self.gap_of(unit),
            Terminal::Values(ValueSet::single(b' '.into())),
        );
        let parts = match gap {
            Some(_) => split_at_single(symbols, &space)
                .into_iter()
                .zip(split_at_single(text.as_bytes(), &b' '))
                .collect::<Vec<_>>(),
            None => vec![(symbols, text.as_bytes())],
        };
        let literal = |(symbols, text): (&[Terminal], &[u8])| {
            let text = String::from_utf8_lossy(text).into_owned();
            Wanted::Literal {
                symbols: cased(&text, symbols),
                text,
                has_boundary: gap.is_some(),
                group: self.group_of(unit),
            }
        };
        let literals: Vec<Wanted> = parts
            .into_iter()
            .filter(|(symbols, _)| !symbols.is_empty())
            .map(literal)
            .collect();
        right.extend(literals.iter().map(|literal| self.lexeme(literal, gap)));
    }

    /// A regular expression or a difference outside tokens, which has no gaps inside and may end
    /// anywhere.
    pub(super) fn append_unbroken(&mut self, term: &Term, right: &mut Vec<Symbol>) {
        let (placeholder, inner) = (self.fresh(), self.group_in(Mode::InDifference, term));
        self.lexemes.unbroken.push((placeholder, inner));
        right.push(placeholder);
        right.extend(self.gap(self.rule().origin.unit));
    }

    /// The literals that a regular expression is made of are not the grammar's, so they keep their
    /// case.
    pub(super) fn regex(&mut self, body: &Term, is_lazy: bool, at: usize) -> Symbol {
        if is_lazy && self.mode == Mode::InToken {
            self.refuse(at, Mistake::LazyInToken);
        }
        self.group_in(Mode::InToken, body)
    }
}

/// Cuts at each `space` that has something else on both sides.
fn split_at_single<'a, T: PartialEq>(items: &'a [T], space: &T) -> Vec<&'a [T]> {
    let (mut parts, mut start) = (Vec::new(), 0);
    for (index, window) in items.windows(3).enumerate() {
        if window[0] != *space && window[1] == *space && window[2] != *space {
            parts.push(&items[start..=index]);
            start = index + 2;
        }
    }
    parts.push(&items[start..]);
    parts
}

#[cfg(test)]
mod tests {
    use super::split_at_single;

    #[test]
    fn only_a_single_inner_space_splits() {
        assert_eq!(
            split_at_single(b" a b  c d ", &b' '),
            [&b" a"[..], b"b  c", b"d "]
        );
    }
}
