//! Literals, classes and uses of rules, with the gaps that follow them.
//!
//! Over a lexer each terminal is a *lexeme*, which takes the gap after it along. Only a gap that
//! follows no lexeme is a symbol in the rules.

use grammar_runtime::tables::alphabet::has_vocabulary;
use grammar_runtime::tables::scanner::{ModeId, PatternId};
use grammar_syntax::Mistake;
use grammar_syntax::attributes::Role;

use super::translator::{Mode, Translator};
use crate::grammar::Symbol;
use crate::grammar::counts::Growing;
use crate::grammar::draft::Terminal;
use crate::grammar::values::ValueSet;
use crate::lexical::grammar::{Group, Pattern, Unbroken};
use crate::lower::lexer::SkipUse;
use crate::lower::trailing::Call;
use crate::lower::walk::Walk;
use crate::resolve::tree::{IndentationToken, RuleId, Term, TermKind};

impl Translator<'_, '_> {
    pub(super) fn is_over_lexer(&self) -> bool {
        self.has_lexer && matches!(self.mode, Mode::Written | Mode::TokenFor(_))
    }

    /// The group of `unit`, if it is under maximal munch.
    pub(super) fn group_of(&self, unit: usize) -> Option<Group> {
        self.resolved.layouts[unit]
            .maximal_munch
            .then_some(Group(unit))
    }

    /// Starts the lexical grammar with all that belongs to no one rule, and makes the gap at the
    /// start of the input the first.
    pub(super) fn begin_layout(&mut self) {
        let (resolved, start) = (self.resolved, self.resolved.start);
        let mut layouts = resolved.layouts.iter();
        if let Some(indentation) = layouts.find_map(|layout| layout.indentation.as_ref()) {
            self.lexical.brackets = Some(indentation.brackets.clone());
            self.lexical.add_pattern(&Pattern::LineBreak);
            for token in [
                IndentationToken::Newline,
                IndentationToken::Indent,
                IndentationToken::Dedent,
            ] {
                self.lexical.add_pattern(&Pattern::Indentation(token));
            }
        }
        let with_gaps = resolved
            .rules
            .iter()
            .filter(|rule| rule.is_reached && rule.gaps.is_some());
        self.lexical.modal_groups = with_gaps
            .filter_map(|rule| self.group_of(rule.origin.unit))
            .collect();
        let mut unit = resolved[start].origin.unit;
        if resolved.layouts[unit].skips.is_empty()
            && let TermKind::Rule(only) = resolved[start].body.peeled().0.kind
            && !resolved
                .rules
                .iter()
                .any(|rule| rule.body.uses().any(|used| used == start))
        {
            (unit, self.is_gap_hoisted) = (resolved[only].origin.unit, true);
        }
        self.default_gap(unit);
    }

    /// The skips that `..` stands for in `unit`.
    fn default_skips(&mut self, unit: usize) -> Vec<PatternId> {
        let layout = &self.resolved.layouts[unit];
        let mut skips: Vec<PatternId> = layout
            .skips
            .iter()
            .map(|&skip| self.token_pattern(skip, unit))
            .collect();
        // Between brackets a line break is one more skip, except in a grammar that has no gaps.
        if layout.indentation.is_some() || !skips.is_empty() {
            skips.extend(self.lexical.find_pattern(&Pattern::LineBreak));
        }
        skips
    }

    pub(super) fn default_gap(&mut self, unit: usize) -> ModeId {
        let skips = self.default_skips(unit);
        self.lexical.add_mode(skips, false)
    }

    /// The gap inside `rule`, where its caller has the gap `outer`.
    pub(super) fn gap_inside(&mut self, rule: RuleId, outer: ModeId) -> ModeId {
        let (own, unit) = (&self.resolved[rule], self.resolved[rule].origin.unit);
        let Some(gaps) = own.gaps.as_ref().filter(|_| self.has_lexer) else {
            return outer;
        };
        let mut skips = if gaps.has_default {
            self.default_skips(unit)
        } else {
            Vec::new()
        };
        skips.extend(
            gaps.skips
                .iter()
                .map(|&skip| self.token_pattern(skip, unit)),
        );
        self.lexical.add_mode(skips, false)
    }

    /// The symbol for a gap of `mode`, unless nothing can ever stand in that place.
    fn spelt_gap(&mut self, mode: ModeId) -> Option<Symbol> {
        // Under `#[gaps]`, the end of a rule can turn an empty gap into its caller's.
        let is_needed = self.has_gaps || !self.lexical.mode(mode).skips.is_empty();
        is_needed.then(|| self.lexical.gap(&mut self.syntactic.draft, mode))
    }

    pub(super) fn lexeme(&mut self, pattern: Pattern) -> Symbol {
        self.lexical
            .terminal_before(&mut self.syntactic.draft, pattern, self.gap)
    }

    /// The symbol for `rule` in a place whose gaps are of the kind `outer`.
    pub(super) fn call(&mut self, rule: RuleId, outer: ModeId) -> Symbol {
        let inner = self.gap_inside(rule, outer);
        let callee = self.request_with_gap(rule, Mode::Written, inner);
        if inner == outer {
            return callee;
        }
        let placeholder = self.with_rule(vec![callee]);
        self.pending.calls.push(Call { placeholder, outer });
        placeholder
    }

    pub(super) fn append_rule(&mut self, rule: RuleId, at: usize, right: &mut Vec<Symbol>) {
        let (unit, used) = (self.rule().origin.unit, &self.resolved[rule]);
        if !self.is_over_lexer() {
            if matches!(used.body.peeled().0.kind, TermKind::Indentation(_)) {
                self.refuse(at, Mistake::IndentationInToken);
            }
            return right.push(self.request(rule, self.mode));
        }
        let other = used.origin.unit;
        let outer = if other == unit {
            self.gap
        } else {
            self.default_gap(other)
        };
        if used.head.role == Role::Skip {
            let pattern = self.token_pattern(rule, other);
            if self.lexical.mode(outer).skips.contains(&pattern) {
                self.lexical.named_skips.push(pattern);
                self.pending.skip_uses.push(SkipUse {
                    user: self.current,
                    at,
                    skip: rule,
                });
            }
        }
        if other == unit {
            right.push(self.call(rule, outer));
        } else if used.head.role == Role::Token && !self.lexical.has_skips(outer) {
            right.push(self.request_with_gap(rule, Mode::TokenFor(unit), self.gap));
        } else {
            if !(self.is_gap_hoisted && self.current == self.resolved.start) {
                right.extend(self.spelt_gap(outer));
            }
            right.push(self.call(rule, outer));
            right.extend(self.spelt_gap(self.gap));
        }
    }

    pub(super) fn class(&mut self, class: &Terminal) -> Symbol {
        if self.is_over_lexer() {
            self.lexeme(Pattern::Class(class.clone()))
        } else {
            self.syntactic.draft.terminal(class)
        }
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
        if !self.is_over_lexer() {
            return right.extend(
                cased(text, symbols)
                    .iter()
                    .map(|symbol| self.syntactic.draft.terminal(symbol)),
            );
        }
        let space = Terminal::Values(ValueSet::single(b' '.into()));
        let parts = if self.lexical.has_skips(self.gap) {
            let texts = split_at_single(text.as_bytes(), &b' ');
            split_at_single(symbols, &space)
                .into_iter()
                .zip(texts)
                .collect()
        } else {
            vec![(symbols, text.as_bytes())]
        };
        let literal = |(symbols, text): (&[Terminal], &[u8])| {
            let text = String::from_utf8_lossy(text).into_owned();
            Pattern::Literal {
                symbols: cased(&text, symbols),
                is_exempt: self.resolved.layouts[unit].munch_exceptions.contains(&text),
                text,
                has_boundary: false,
                group: self.group_of(unit),
            }
        };
        let parts = parts.into_iter().filter(|(symbols, _)| !symbols.is_empty());
        let literals: Vec<Pattern> = parts.map(literal).collect();
        right.extend(literals.into_iter().map(|literal| self.lexeme(literal)));
    }

    /// A regular expression or a difference outside tokens, which has no gaps inside and may end
    /// anywhere.
    pub(super) fn append_unbroken(&mut self, term: &Term, right: &mut Vec<Symbol>) {
        let (placeholder, inner) = (self.fresh(), self.group_in(Mode::InDifference, term));
        let mode = self.gap;
        self.lexical.unbroken.push(Unbroken {
            placeholder,
            inner,
            mode,
        });
        right.push(placeholder);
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
