//! Giving the last token of a rule with `#[gaps]` the gap of the rule's caller.
//!
//! A lexeme takes the gap after it along, so all lexemes of such a rule have the rule's gap at
//! first. But the gap after its last token is the caller's. Which token that is depends on the
//! derivation, as in `"@" name suffix?`. So the rules along the right edge are copied, and each
//! copy has a rule for each of its items that can be the last to read anything.

use grammar_runtime::tables::scanner::ModeId;
use grammar_support::hashing::{Map, Set};

use crate::analysis::symbols::nullable;
use crate::grammar::Symbol;
use crate::grammar::draft::{Draft, Terminal};
use crate::lexical::grammar::{LexicalGrammar, Unbroken};

/// A use of a rule whose gaps differ from those round it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Call {
    /// Its one rule derives the rule that is used.
    pub(super) placeholder: Symbol,
    /// The gap after it.
    pub(super) outer: ModeId,
}

/// Which derivations of a symbol a copy has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Part {
    /// Those that read nothing.
    Empty,
    /// The others, with this gap after them.
    Before(ModeId),
}

struct Copier<'a> {
    draft: &'a mut Draft,
    lexical: &'a mut LexicalGrammar,
    /// They count as items, so that one at the end of a rule sees the text before the caller's gap.
    look_aheads: &'a Set<Symbol>,
    is_nullable: Vec<bool>,
    copies: Map<(Symbol, Part), Symbol>,
}

/// Gives each of the `calls` its final rules.
pub(super) fn attach_gaps(
    calls: &[Call],
    look_aheads: &Set<Symbol>,
    draft: &mut Draft,
    lexical: &mut LexicalGrammar,
) {
    let mut items = draft.clone();
    for look_ahead in look_aheads.iter() {
        items.rules[look_ahead.index()].clear();
    }
    let mut copier = Copier {
        is_nullable: nullable(&items.finish(Symbol::nonterminal(0))),
        draft,
        lexical,
        look_aheads,
        copies: Map::default(),
    };
    let mut alternatives = Vec::new();
    for &Call { placeholder, outer } in calls {
        let callee = copier.draft.rules[placeholder.index()][0].right[0];
        let empty = copier.is_nullable(callee).then_some(Part::Empty);
        let parts = [Part::Before(outer)].into_iter().chain(empty);
        alternatives.push(Vec::from_iter(parts.map(|part| copier.copy(callee, part))));
    }
    let mut done = 0;
    while let Some(&(original, part)) = copier.copies.keys().get(done) {
        copier.define(original, part, copier.copies.values()[done]);
        done += 1;
    }
    // Copying needed the placeholders' first rules, so only now can those go.
    for (call, copies) in calls.iter().zip(alternatives) {
        let first = draft.rules[call.placeholder.index()].remove(0);
        for copy in copies {
            draft.rule_from(first.provenance, call.placeholder, [copy]);
        }
    }
}

impl Copier<'_> {
    fn is_nullable(&self, symbol: Symbol) -> bool {
        !symbol.is_terminal() && self.is_nullable[symbol.index()]
    }

    /// The symbol for a `part` of `symbol`. A nonterminal gets its rules later.
    fn copy(&mut self, symbol: Symbol, part: Part) -> Symbol {
        if let Part::Before(mode) = part {
            if symbol.is_terminal() {
                let Terminal::Lexeme(lexeme) = self.draft.terminals[symbol.index()] else {
                    return symbol;
                };
                let pattern = self.lexical.pattern(self.lexical.lexeme(lexeme).pattern);
                return self
                    .lexical
                    .terminal_before(self.draft, pattern.clone(), mode);
            }
            if self.lexical.gaps.values().contains(&symbol) {
                return self.lexical.gap(self.draft, mode);
            }
        }
        let draft = &mut *self.draft;
        let add = || draft.add_nonterminal(draft.nonterminals[symbol.index()].clone());
        *self.copies.entry((symbol, part)).or_insert_with(add)
    }

    fn define(&mut self, original: Symbol, part: Part, copy: Symbol) {
        if let Part::Before(mode) = part {
            if self.look_aheads.contains(&original) {
                let gap = self.lexical.gap(self.draft, mode);
                return self.draft.rule(copy, [original, gap]);
            }
            let mut unbroken = self.lexical.unbroken.iter();
            if let Some(&Unbroken { inner, .. }) = unbroken.find(|own| own.placeholder == original)
            {
                let placeholder = copy;
                return self.lexical.unbroken.push(Unbroken {
                    placeholder,
                    inner,
                    mode,
                });
            }
        }
        for rule in self.draft.rules[original.index()].clone() {
            let mut right = rule.right.clone();
            let mut is_empty = true;
            for (index, &item) in rule.right.iter().enumerate().rev() {
                if part != Part::Empty {
                    right[index] = self.copy(item, part);
                    self.draft.rule_from(rule.provenance, copy, right.clone());
                }
                is_empty = self.is_nullable(item);
                if !is_empty {
                    break;
                }
                right[index] = self.copy(item, Part::Empty);
            }
            if is_empty && part == Part::Empty {
                self.draft.rule_from(rule.provenance, copy, right);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use grammar_runtime::tables::alphabet::InputKind;

    use super::*;
    use crate::grammar::values::ValueSet;
    use crate::lexical::grammar::Pattern;

    #[test]
    fn whichever_item_reads_last_gets_the_callers_gap() {
        let (mut draft, mut lexical) = (Draft::new(InputKind::Text), LexicalGrammar::default());
        let class = |value: u32| Pattern::Class(Terminal::Values(ValueSet::single(value)));
        let skip = lexical.add_pattern(&class(0));
        let [outer, inner] = [vec![skip], Vec::new()].map(|skips| lexical.add_mode(skips, false));
        let [a, b] = [1, 2].map(|value| lexical.terminal_before(&mut draft, class(value), inner));
        let [placeholder, rule, option] =
            ["call", "rule", "b?"].map(|name| draft.nonterminal(name, true));
        draft.rule(placeholder, [rule]);
        draft.rule(rule, [a, option]);
        draft.rule(option, [b]);
        draft.rule(option, []);
        attach_gaps(
            &[Call { placeholder, outer }],
            &Set::default(),
            &mut draft,
            &mut lexical,
        );

        let [last_a, last_b] =
            [1, 2].map(|value| lexical.terminal_before(&mut draft, class(value), outer));
        let rights = |symbol: Symbol| -> Vec<Vec<Symbol>> {
            draft.rules[symbol.index()]
                .iter()
                .map(|rule| rule.right.clone())
                .collect()
        };
        let [with_b, without_b] = &rights(rights(placeholder)[0][0])[..] else {
            panic!("the copy should have two rules");
        };
        assert_eq!((with_b[0], rights(with_b[1])), (a, vec![vec![last_b]]));
        assert_eq!((without_b[0], rights(without_b[1])), (last_a, vec![vec![]]));
    }
}
