//! Which lexemes can follow which, and so which patterns each mode must know.

use grammar_runtime::tables::scanner::{LexemeId, ModeId, PatternId};
use grammar_support::hashing::{Map, Set};

use super::grammar::{Group, LexicalGrammar, Pattern};
use crate::analysis::lookahead::{Lookahead, classes};
use crate::analysis::symbols::has;
use crate::grammar::Grammar;
use crate::support::bits::{BitRows, members, unite};

/// Some sentence has any of the lexemes `after` straight after each of those `before`.
pub(crate) struct Neighbours {
    /// `None` stands for the start of the input.
    pub(crate) before: Vec<Option<LexemeId>>,
    pub(crate) after: Vec<LexemeId>,
}

/// All the neighbours in `rules`, whose terminals must be lexemes.
pub(crate) fn neighbours(rules: &Grammar) -> Vec<Neighbours> {
    let partition = classes(rules);
    let sets = Lookahead::new(rules, &partition);
    let mut next = BitRows::new(rules.terminals.sets.len(), partition.classes.len() + 1);
    for rule in &rules.rules {
        let mut after = sets.follow.row(rule.left.node()).to_vec();
        for &symbol in rule.right.iter().rev() {
            if symbol.is_terminal() {
                unite(next.row_mut(symbol.node()), &after);
            }
            if !has(&sets.nullable, symbol) {
                after.fill(0);
            }
            unite(&mut after, sets.first(symbol));
        }
    }
    let lexemes_in = |classes: &[u32]| -> Vec<LexemeId> {
        let sets = classes
            .iter()
            .filter_map(|&class| partition.classes.get(class as usize));
        let mut lexemes = Vec::new();
        for set in sets {
            for value in set.values() {
                lexemes.push(LexemeId(value));
            }
        }
        lexemes
    };
    // Many lexemes have the same followers, and a list for each would be quadratic.
    let mut by_row: Map<&[u32], Vec<Option<LexemeId>>> = Map::default();
    by_row.insert(sets.first(rules.start), vec![None]);
    for (terminal, own) in (0..).zip(&partition.classes_of) {
        let before = by_row.entry(next.row(terminal)).or_default();
        before.extend(lexemes_in(own).into_iter().map(Some));
    }
    let groups = by_row.into_iter().map(|(row, before)| Neighbours {
        before,
        after: lexemes_in(&members(row.iter().copied())),
    });
    groups.collect()
}

/// By mode: the lexemes that can be read in it.
pub(crate) fn lexemes_by_mode(
    lexical: &LexicalGrammar,
    neighbours: &[Neighbours],
) -> Vec<Set<LexemeId>> {
    let mut by_mode = vec![Set::default(); lexical.modes.len()];
    for Neighbours { before, after } in neighbours {
        let mode_after = |lexeme: &Option<LexemeId>| {
            lexeme.map_or(ModeId::FIRST, |lexeme| lexical.lexeme(lexeme).mode)
        };
        for mode in before.iter().map(mode_after).collect::<Set<_>>().iter() {
            by_mode[mode.0 as usize].extend(after.iter().copied());
        }
    }
    by_mode
}

/// By mode: the patterns that its automaton needs, ascending. Those are the ones that can be read
/// there, its skips, and all that compete with either.
pub(crate) fn patterns_by_mode(lexical: &LexicalGrammar, rules: &Grammar) -> Vec<Vec<PatternId>> {
    let lexemes = lexemes_by_mode(lexical, &neighbours(rules));
    let read: Vec<Set<PatternId>> = (lexical.modes.iter().zip(&lexemes))
        .map(|(mode, lexemes)| {
            let patterns = lexemes.iter().map(|&lexeme| lexical.lexeme(lexeme).pattern);
            patterns.chain(mode.skips.iter().copied()).collect()
        })
        .collect();
    let needed = |index: usize| {
        let own = &read[index];
        let groups: Set<Group> = own
            .iter()
            .filter_map(|&id| lexical.pattern(id).group())
            .collect();
        let is_alike = |&other: &usize| lexical.modes[other].skips == lexical.modes[index].skips;
        let alike: Vec<usize> = (0..read.len()).filter(is_alike).collect();
        let competes = |id: PatternId| {
            lexical.pattern(id).group().is_some_and(|group| {
                let is_near = || alike.iter().any(|&other| read[other].contains(&id));
                groups.contains(&group) && (!lexical.modal_groups.contains(&group) || is_near())
            })
        };
        let is_needed = |&id: &PatternId| match *lexical.pattern(id) {
            Pattern::Indentation(_) => false,
            Pattern::LineBreak => true,
            Pattern::Trigger(token) => own.contains(&token) || competes(token),
            _ => own.contains(&id) || competes(id),
        };
        lexical.pattern_ids().filter(is_needed).collect()
    };
    (0..read.len()).map(needed).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::grammar;

    #[test]
    fn neighbours_are_the_pairs_that_some_sentence_has() {
        // Characters stand in for lexemes here.
        let grammar = grammar("s = 'a' t 'c'; t = 'b' t | ();");
        let letter = |lexeme: LexemeId| char::from(lexeme.0 as u8);
        let mut pairs = Vec::new();
        for Neighbours { before, after } in neighbours(&grammar) {
            for one in before {
                pairs.extend(
                    after
                        .iter()
                        .map(|&next| format!("{}{}", one.map_or('^', letter), letter(next))),
                );
            }
        }
        pairs.sort();
        pairs.dedup();
        assert_eq!(pairs, ["^a", "ab", "ac", "bb", "bc"]);
    }
}
