//! Plain rules for sequences, choices and actions. No operator adds ambiguity of its own.
//!
//! Recursion here is bounded by the limit on nesting.

use grammar_syntax::Mistake;
use grammar_syntax::attributes::Role;

use super::translator::{Mode, Translator};
use crate::grammar::Symbol;
use crate::grammar::counts::Growing;
use crate::grammar::draft::Terminal;
use crate::grammar::provenance::{ActionId, Provenance};
use crate::lower::antlr::left_recursion;
use crate::lower::precedence;
use crate::lower::regular::{Deferred, Operation};
use crate::lower::repetition;
use crate::lower::syntactic::Writer;
use crate::lower::walk::Walk;
use crate::resolve::tree::{Term, TermKind};

impl Translator<'_, '_> {
    pub(super) fn define_rule(&mut self, left: Symbol) {
        let rule = self.rule();
        if self.is_over_lexer() && rule.head.role != Role::Plain {
            return self.define_token(left);
        }
        if let TermKind::Levels(levels) = &rule.body.kind {
            if self.resolved.is_antlr(self.current) {
                return left_recursion::define(self, left, levels);
            }
            return precedence::rules::define(self, left, levels);
        }
        self.define_alternatives(left, &rule.body);
    }

    pub(super) fn define_alternatives(&mut self, left: Symbol, body: &Term) {
        for (index, alternative) in (0..).zip(body.alternatives()) {
            let (alternative, action) = alternative.without_action();
            let right = self.sequence(&alternative.items());
            self.syntactic
                .draft
                .rule_from(self.whole_alternative(index, action), left, right);
        }
    }

    /// A new symbol with a rule for each alternative of `term`.
    pub(super) fn group(&mut self, term: &Term, action: Option<ActionId>) -> Symbol {
        let symbol = self.fresh();
        for alternative in term.alternatives() {
            let right = self.sequence(&alternative.items());
            self.syntactic.draft.rule_from(
                Provenance {
                    action,
                    ..self.provenance()
                },
                symbol,
                right,
            );
        }
        symbol
    }

    pub(super) fn group_in(&mut self, mode: Mode, term: &Term) -> Symbol {
        let outer = std::mem::replace(&mut self.mode, mode);
        let symbol = self.group(term, None);
        self.mode = outer;
        symbol
    }

    /// One symbol for `term`.
    pub(super) fn single(&mut self, term: &Term) -> Symbol {
        match self.sequence(&term.items())[..] {
            [only] => only,
            ref several => self.with_rule(several.to_vec()),
        }
    }

    fn append(&mut self, term: &Term, right: &mut Vec<Symbol>) {
        match &term.kind {
            TermKind::Repeat { item, min, max } => right.extend(self.repeat(item, *min, *max)),
            TermKind::Lazy(repeat) => right.extend(self.lazy(repeat)),
            // Only a lexer can read such a token, so inside another it matches nothing.
            TermKind::Lexed { .. } => right.push(self.fresh()),
            TermKind::End => {
                let end = self.pending.end_of_input.unwrap_or_else(|| self.fresh());
                self.pending.end_of_input = Some(end);
                right.push(end);
            }
            TermKind::Separated {
                item,
                separator,
                may_be_empty,
            } => {
                let (item, separator) = (self.single(item), self.single(separator));
                right.push(repetition::separated(
                    &mut self.writer(),
                    item,
                    separator,
                    *may_be_empty,
                ));
            }
            TermKind::Reduce { item, action } => right.push(self.group(item, Some(*action))),
            TermKind::Rule(rule) => self.append_rule(*rule, term.at, right),
            TermKind::Literal { text, symbols } => self.append_literal(text, symbols, right),
            TermKind::Class(class) => right.push(self.class(class)),
            TermKind::Pattern { text, .. } => {
                right.push(self.syntactic.draft.terminal(&Terminal::word(text, false)))
            }
            TermKind::Regex { .. } | TermKind::Difference { .. } if self.is_over_lexer() => {
                self.append_unbroken(term, right)
            }
            TermKind::Regex { item, is_lazy } => right.push(self.regex(item, *is_lazy, term.at)),
            TermKind::Difference { kept, removed } => {
                let sides = [self.group(kept, None), self.group(removed, None)];
                right.push(self.defer(Operation::Difference(sides), term.at));
            }
            TermKind::Look { item, is_negated } => {
                let item = self.group(item, None);
                right.push(self.defer(
                    Operation::Look {
                        item,
                        is_negated: *is_negated,
                    },
                    term.at,
                ));
            }
            // Only a use that has been refused leads here.
            TermKind::Indentation(_) => right.push(self.fresh()),
            TermKind::Until(ending) => right.push(self.until(ending, term.at)),
            TermKind::Same(label) => right.push(self.same(label, term.at)),
            TermKind::Remembered { label, item } => {
                right.push(self.remembered(label, item, term.at))
            }
            _ => right.push(self.group(term, None)),
        }
    }

    fn repeat(&mut self, item: &Term, min: u32, max: Option<u32>) -> Vec<Symbol> {
        if (min, max) == (0, Some(1)) {
            let option = self.group(item, None);
            self.add(option, Vec::new());
            return vec![option];
        }
        let item = self.single(item);
        repetition::repeat(&mut self.writer(), item, min, max)
    }

    fn lazy(&mut self, repeat: &Term) -> Vec<Symbol> {
        let TermKind::Repeat { item, min, max } = &repeat.kind else {
            return vec![self.single(repeat)];
        };
        let item = self.single(item);
        repetition::lazy(&mut self.writer(), item, *min, *max)
    }

    /// A placeholder. Until it is filled in, it derives its operands, which shows what must come
    /// first.
    pub(super) fn defer(&mut self, operation: Operation, at: usize) -> Symbol {
        let symbol = self.fresh();
        for operand in operation.operands() {
            self.add(symbol, vec![operand]);
        }
        self.pending.deferred.push(Deferred {
            symbol,
            operation,
            rule: self.current,
            at,
            is_over_lexer: self.is_over_lexer(),
        });
        symbol
    }
}

impl<'a> Walk<'a> for Translator<'a, '_> {
    fn writer(&mut self) -> Writer<'_, 'a> {
        self.syntactic.writer(self.current)
    }

    fn provenance(&self) -> Provenance {
        self.syntactic.provenance(self.current)
    }

    fn refuse(&mut self, at: usize, mistake: Mistake) {
        self.errors.refuse(self.current, at, mistake);
    }

    fn sequence(&mut self, items: &[&Term]) -> Vec<Symbol> {
        let mut right = Vec::new();
        for item in items {
            self.append(item, &mut right);
        }
        right
    }

    fn whole_alternative(&self, index: u32, action: Option<ActionId>) -> Provenance {
        let alternative = matches!(self.mode, Mode::Written | Mode::TokenFor(_)).then_some(index);
        Provenance {
            alternative,
            action,
            ..self.provenance()
        }
    }
}

impl Growing for Translator<'_, '_> {
    fn fresh(&mut self) -> Symbol {
        self.writer().fresh()
    }

    fn add(&mut self, left: Symbol, right: Vec<Symbol>) {
        self.writer().add(left, right);
    }
}
