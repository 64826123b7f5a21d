//! Pairing openers with the terminals that must follow them.
//!
//! Marks pair by their shapes, as `(` and `)` do. Keywords pair by the rules: `while` opens
//! something if `do` and `end` follow it in every rule that has it.

use super::terminals::{Spelling, Terminals};
use crate::grammar::{Grammar, Symbol};
use crate::support::graph::{Components, Edges};

/// A longer outline is not copied into the rules that use it.
const LONGEST_INLINED: usize = 24;

/// A right side, with `None` for each stretch that is not one fixed terminal.
type Outline = Vec<Option<u32>>;

pub(super) struct Pairs {
    /// By terminal.
    pub(super) partners: Vec<Vec<u32>>,
    /// The last partners with which a rule ends.
    pub(super) closers: Vec<u32>,
}

pub(super) fn find(grammar: &Grammar, terminals: &Terminals) -> Pairs {
    let (outlines, spellings) = (outlines(grammar, terminals), &terminals.spellings[..]);
    // By terminal: what follows each of its uses.
    let mut tails: Vec<Vec<&[Option<u32>]>> = vec![Vec::new(); spellings.len()];
    for outline in &outlines {
        for (index, terminal) in outline.iter().enumerate() {
            if let Some(terminal) = terminal {
                tails[*terminal as usize].push(&outline[index + 1..]);
            }
        }
    }
    let partners_of = |(spelling, tails): (&Spelling, &Vec<&[Option<u32>]>)| {
        if spelling.is_keyword() {
            common_keywords(tails, spellings)
        } else {
            Vec::from_iter(mirror_image(spelling, tails, spellings))
        }
    };
    let mut partners: Vec<Vec<u32>> = spellings.iter().zip(&tails).map(partners_of).collect();
    for outline in &outlines {
        drop_second_openers(outline, &mut partners);
    }
    let ends_a_rule = |&last: &u32| {
        !spellings[last as usize].is_keyword()
            || grammar.rules.iter().any(|rule| {
                let last_symbol = rule.right.last().filter(|_| rule.right.len() > 1);
                last_symbol.is_some_and(|&symbol| terminals.of(symbol) == [last])
            })
    };
    let mut closers: Vec<u32> = partners
        .iter()
        .filter_map(|all| all.last())
        .copied()
        .collect();
    closers.sort_unstable();
    closers.dedup();
    closers.retain(ends_a_rule);
    Pairs { partners, closers }
}

/// The outline of each rule. A nonterminal with one rule is written out where it is used, so that
/// `"function" body` shows the `end` of that body.
fn outlines(grammar: &Grammar, terminals: &Terminals) -> Vec<Outline> {
    let mut inlined: Vec<Option<Outline>> = vec![None; grammar.nonterminals.len()];
    let outline_of = |right: &[Symbol], inlined: &[Option<Outline>]| {
        let mut outline = Outline::new();
        for &symbol in right {
            match terminals.of(symbol) {
                &[only] => outline.push(Some(only)),
                [] if !symbol.is_terminal() => {
                    outline.extend(inlined[symbol.index()].as_deref().unwrap_or(&[None]));
                }
                _ => outline.push(None),
            }
        }
        outline.dedup_by(|one, other| one.is_none() && other.is_none());
        outline
    };
    let only_rule = |symbol: Symbol| match grammar.rules_of(symbol) {
        [only] if symbol != grammar.start => Some(only),
        _ => None,
    };
    let uses = |symbol: Symbol| {
        only_rule(symbol).map_or(Vec::new(), |rule| rule.uses().map(Symbol::node).collect())
    };
    let edges: Edges = grammar.all_nonterminals().map(uses).collect();
    for node in Components::new(&edges).members.concat() {
        inlined[node as usize] = only_rule(Symbol::nonterminal(node as usize))
            .map(|rule| outline_of(&rule.right, &inlined))
            .filter(|outline| outline.len() <= LONGEST_INLINED);
    }
    let rules = grammar.rules.iter();
    rules
        .filter(|rule| inlined[rule.left.index()].is_none())
        .map(|rule| outline_of(&rule.right, &inlined))
        .collect()
}

/// The keywords that all the `tails` have, in order. Keywords that only ever come straight after
/// one another, as in `order by`, are one phrase and enclose nothing.
fn common_keywords(tails: &[&[Option<u32>]], spellings: &[Spelling]) -> Vec<u32> {
    let is_keyword = |terminal: &u32| spellings[*terminal as usize].is_keyword();
    let Some(first) = tails.first() else {
        return Vec::new();
    };
    let after_phrase = first
        .iter()
        .skip_while(|item| item.as_ref().is_some_and(is_keyword));
    let mut common: Vec<u32> = after_phrase
        .filter_map(|item| item.filter(is_keyword))
        .collect();
    for tail in &tails[1..] {
        let mut rest = *tail;
        common.retain(|&keyword| {
            let index = rest.iter().position(|&item| item == Some(keyword));
            rest = &rest[index.map_or(0, |index| index + 1)..];
            index.is_some()
        });
    }
    common.truncate(u8::MAX.into());
    common
}

/// The mark that closes this one. `<` is often an operator too, so it needs its `>` in every rule.
fn mirror_image(opener: &Spelling, tails: &[&[Option<u32>]], all: &[Spelling]) -> Option<u32> {
    let pairs = [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')];
    let (_, shape) = pairs.into_iter().find(|&(open, close)| {
        !opener.is_variable && opener.text.contains(open) && !opener.text.contains(close)
    })?;
    let closes = |terminal: &u32| {
        let spelling = &all[*terminal as usize];
        !spelling.is_variable && spelling.text.contains(shape)
    };
    let mut found = tails
        .iter()
        .map(|tail| tail.iter().flatten().copied().find(closes));
    if shape == '>' {
        let first = found.next()?;
        return first.filter(|_| found.all(|other| other == first));
    }
    let alone = (0..)
        .zip(all)
        .find(|(_, other)| other.text.chars().eq([shape]));
    found.flatten().next().or(alone.map(|(index, _)| index))
}

/// In `for … in … do … end`, both `for` and `in` are always followed by `do` and `end`. Only the
/// first of them may count as an opener, or one would be left open.
fn drop_second_openers(outline: &Outline, partners: &mut [Vec<u32>]) {
    // For each opener so far, the partners that are still due.
    let mut open: Vec<Vec<u32>> = Vec::new();
    for (index, &terminal) in outline.iter().enumerate() {
        let Some(terminal) = terminal else { continue };
        if let Some(due) = open.last_mut().filter(|due| due[0] == terminal) {
            due.remove(0);
            open.pop_if(|due| due.is_empty());
            continue;
        }
        let own = &mut partners[terminal as usize];
        let Some(&last) = own.last() else { continue };
        let wanted = open.iter().flatten().filter(|&&due| due == last).count();
        let left = outline[index + 1..]
            .iter()
            .filter(|&&item| item == Some(last));
        if wanted > 0 && left.count() <= wanted {
            own.clear();
        } else {
            open.push(own.clone());
        }
    }
}
