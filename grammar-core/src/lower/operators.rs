//! Plain rules for sequences, choices and actions. No operator adds ambiguity of its own.
//!
//! Recursion here is bounded by the limit on nesting.

use super::regular::{Deferred, Operation};
use super::{Lowering, Mode};
use crate::grammar::Symbol;
use crate::grammar::counts::Growing;
use crate::grammar::draft::Terminal;
use crate::grammar::provenance::{ActionId, Provenance};
use crate::resolve::tree::{Term, TermKind};
use crate::syntax::attributes::Role;

/// The action of an alternative at the top of a rule, and the rest of it.
pub(super) fn without_action(alternative: &Term) -> (&Term, Option<ActionId>) {
    match &alternative.kind {
        TermKind::Reduce { item, action } => (item, Some(*action)),
        _ => (alternative, None),
    }
}

impl Lowering<'_> {
    pub(super) fn define_rule(&mut self, left: Symbol) {
        let rule = self.rule();
        if self.is_over_scanner() && rule.head.role != Role::Plain {
            return self.define_token(left);
        }
        if let TermKind::Levels(levels) = &rule.body.kind {
            if self.is_antlr() {
                return self.define_left_recursive(left, levels);
            }
            return self.define_levels(left, levels);
        }
        self.define_alternatives(left, &rule.body);
    }

    pub(super) fn define_alternatives(&mut self, left: Symbol, body: &Term) {
        for (index, alternative) in (0..).zip(body.alternatives()) {
            let (alternative, action) = without_action(alternative);
            let right = self.sequence(&alternative.items());
            self.draft
                .rule_from(self.whole_alternative(index, action), left, right);
        }
    }

    /// The provenance of an alternative of the present rule. Inside a token it makes no node.
    pub(super) fn whole_alternative(&self, index: u32, action: Option<ActionId>) -> Provenance {
        let alternative = matches!(self.mode, Mode::Written | Mode::TokenFor(_)).then_some(index);
        Provenance {
            alternative,
            action,
            ..self.provenance()
        }
    }

    /// A new symbol with a rule for each alternative of `term`.
    pub(super) fn group(&mut self, term: &Term, action: Option<ActionId>) -> Symbol {
        let symbol = self.fresh();
        for alternative in term.alternatives() {
            let right = self.sequence(&alternative.items());
            self.draft.rule_from(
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

    pub(super) fn sequence(&mut self, items: &[&Term]) -> Vec<Symbol> {
        let mut right = Vec::new();
        for item in items {
            self.append(item, &mut right);
        }
        right
    }

    fn append(&mut self, term: &Term, right: &mut Vec<Symbol>) {
        match &term.kind {
            TermKind::Repeat { item, min, max } => right.extend(self.repeat(item, *min, *max)),
            TermKind::Lazy(repeat) => right.extend(self.lazy(repeat)),
            // Only a lexer can read such a token, so inside another it matches nothing.
            TermKind::Lexed { .. } => right.push(self.fresh()),
            TermKind::End => {
                let end = self.end_of_input.unwrap_or_else(|| self.fresh());
                self.end_of_input = Some(end);
                right.push(end);
            }
            TermKind::Separated {
                item,
                separator,
                may_be_empty,
            } => right.push(self.separated(item, separator, *may_be_empty)),
            TermKind::Reduce { item, action } => right.push(self.group(item, Some(*action))),
            TermKind::Rule(rule) => self.append_rule(*rule, term.at, right),
            TermKind::Literal { text, symbols } => self.append_literal(text, symbols, right),
            TermKind::Class(class) => right.push(self.class(class)),
            TermKind::Pattern { text, .. } => {
                right.push(self.draft.terminal(&Terminal::word(text, false)))
            }
            TermKind::Regex { .. } | TermKind::Difference { .. } if self.is_over_scanner() => {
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

    /// A placeholder. Until it is filled in, it derives its operands, which shows what must come
    /// first.
    pub(super) fn defer(&mut self, operation: Operation, at: usize) -> Symbol {
        let symbol = self.fresh();
        for operand in operation.operands() {
            self.add(symbol, vec![operand]);
        }
        self.deferred.push(Deferred {
            symbol,
            operation,
            rule: self.current,
            at,
            is_over_scanner: self.is_over_scanner(),
        });
        symbol
    }
}
