//! Plain rules for repetitions. They are left-recursive, so that the last item is a child of its
//! own, which trees make as long as they can.

use super::syntactic::{Doubled, SyntacticGrammar, Writer};
use crate::analysis::lengths::{longest, shortest};
use crate::grammar::Symbol;
use crate::grammar::counts::{Counted, Growing, WRITTEN_OUT};
use crate::grammar::draft::{Draft, Terminal};
use crate::grammar::provenance::Part;
use crate::optimize::splitting::splits_one_way;

/// The symbols for `min` to `max` items.
pub(super) fn repeat(writer: &mut Writer, item: Symbol, min: u32, max: Option<u32>) -> Vec<Symbol> {
    let list = match (min, max) {
        (_, Some(0)) => return Vec::new(),
        (1, Some(1)) => return vec![item],
        (1, None) => return vec![list(writer, item, None)],
        (0, None) => {
            let star = writer.with_rule(Vec::new());
            writer.add_part(Part::LastItem, star, vec![star, item]);
            return vec![star];
        }
        (_, None) => Some(list(writer, item, None)),
        (_, Some(_)) => None,
    };
    let first_helper = writer.grammar.draft.nonterminals.len();
    let [min, max] = max.map_or([min.saturating_sub(1); 2], |max| [min, max]);
    let mut right = writer.doubled(item, min, max);
    right.extend(list);
    // Items of one terminal each have no nodes, so their order does not show.
    if item.is_terminal() {
        return right;
    }
    let helpers = first_helper..writer.grammar.draft.nonterminals.len();
    let symbol = writer.with_rule(right);
    writer.grammar.doubled.push(Doubled {
        counted: Counted {
            symbol,
            item,
            min,
            max,
        },
        list,
        rule: writer.rule,
        helpers,
    });
    vec![symbol]
}

/// `x??`, `x*?` or `x+?`. A choice from the left takes the empty rule first, and then needs the
/// loop to be right-recursive, since it reads left recursion as greedy.
pub(super) fn lazy(writer: &mut Writer, item: Symbol, min: u32, max: Option<u32>) -> Vec<Symbol> {
    let rest = writer.with_rule(Vec::new());
    let more = if max.is_some() {
        vec![item]
    } else {
        vec![item, rest]
    };
    writer.add(rest, more.clone());
    if min == 0 { vec![rest] } else { more }
}

/// `item ** separator`, or `item ++ separator`.
pub(super) fn separated(
    writer: &mut Writer,
    item: Symbol,
    separator: Symbol,
    may_be_empty: bool,
) -> Symbol {
    let list = list(writer, item, Some(separator));
    if may_be_empty {
        writer.up_to(list, 1)
    } else {
        list
    }
}

/// One item or more.
fn list(writer: &mut Writer, item: Symbol, separator: Option<Symbol>) -> Symbol {
    let list = writer.with_rule(vec![item]);
    let right = match separator {
        Some(separator) => vec![list, separator, item],
        None => vec![list, item],
    };
    writer.add_part(Part::LastItem, list, right);
    list
}

/// Gives each counted repetition whose items can be cut in several ways a child for each item.
pub(super) fn put_items_in_order(grammar: &mut SyntacticGrammar) {
    let mut doubled = std::mem::take(&mut grammar.doubled);
    doubled.retain(|doubled| !is_cut_one_way(&grammar.draft, doubled.counted));
    for doubled in doubled {
        for helper in doubled.helpers {
            grammar.draft.rules[helper].clear();
        }
        grammar.draft.rules[doubled.counted.symbol.index()].clear();
        write_out(
            &mut grammar.writer(doubled.rule),
            doubled.counted,
            doubled.list,
        );
    }
}

/// Gives a counted repetition a rule with all its needed items, after its optional ones or its
/// `list`.
fn write_out(writer: &mut Writer, counted: Counted, list: Option<Symbol>) {
    let Counted {
        symbol,
        item,
        min,
        max,
    } = counted;
    let after = |first: Option<Symbol>, item: Symbol, count: u32| {
        let mut right = Vec::from_iter(first);
        right.resize(right.len() + count as usize, item);
        right
    };
    let mut optional = None;
    for _ in min..max {
        let more = writer.with_rule(Vec::new());
        writer.add_part(Part::LastItem, more, after(optional, item, 1));
        optional = Some(more);
    }
    let mut needed = symbol;
    if min > WRITTEN_OUT && list.is_some() {
        needed = writer.fresh();
        writer.add_part(Part::Items, needed, after(None, item, min));
        writer.add_part(Part::Items, symbol, after(list, needed, 1));
    } else {
        writer.add_part(Part::Items, symbol, after(optional.or(list), item, min));
    }
    if max > WRITTEN_OUT {
        writer.grammar.draft.counts.push(Counted {
            symbol: needed,
            ..counted
        });
    }
}

fn is_cut_one_way(draft: &Draft, Counted { item, max, .. }: Counted) -> bool {
    // Different lexemes may match the same text, which the rules do not show.
    if draft
        .terminals_from(item)
        .into_iter()
        .any(|terminal| matches!(terminal, Terminal::Lexeme(_)))
    {
        return false;
    }
    // Tests only take readings away, so what is cut one way without them is so with them.
    let mut untested = |terminal: &Terminal| match terminal {
        Terminal::Test(_) => None,
        _ => Some(terminal.clone()),
    };
    let Ok(part) = draft.extract_some(item, &mut untested).0.trimmed() else {
        return true;
    };
    let least = shortest(&part)[0].map(|shortest| shortest.len);
    let has_one_length = least == longest(&part)[0] && least != Some(0);
    has_one_length || (max > WRITTEN_OUT && splits_one_way(&part))
}

#[cfg(test)]
mod tests {

    use crate::testing::{grammar, language};

    #[test]
    fn a_count_allows_just_its_numbers_of_items() {
        for (min, max) in [(0, 3), (2, 2), (3, 20), (9, 9), (11, 27)] {
            // Items of several lengths are written out, and the others are doubled.
            for (item, longest) in [("'a'", max), ("('a' | 'a' 'a')", 2 * max)] {
                let grammar = grammar(&format!("s = {item}{{{min},{max}}};"));
                let expected = Vec::from_iter((min..=longest).map(|len| "a".repeat(len)));
                assert_eq!(language(&grammar, 60), expected, "{item} {min} {max}");
            }
        }
    }

    #[test]
    fn a_separator_stands_only_between_items() {
        assert_eq!(
            language(&grammar("s = 'a' ** ',';"), 5),
            ["", "a", "a,a", "a,a,a"]
        );
    }
}
