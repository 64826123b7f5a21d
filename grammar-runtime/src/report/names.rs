//! What was expected, in the words of the grammar's author.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use grammar_support::quoting::Found;

use super::expected::{Expected, ExpectedItem};
use crate::tables::Tables;
use crate::tables::labels::FIRST_LABEL;

pub(crate) const END_OF_INPUT: &str = "the end of the input";

/// Splits what is `expected` in two: the outermost labels, and the ranges of values that no
/// expected label covers.
pub(crate) fn labels_and_rest(
    tables: &Tables,
    expected: &Expected,
) -> (Vec<String>, Vec<(u32, u32)>) {
    let mut ranges: Vec<(u32, u32)> = expected.value_ranges().collect();
    let Some(labels) = &tables.labels else {
        return (Vec::new(), ranges);
    };
    let is_expected =
        |&label: &u32| expected.has_class(tables.alphabet.class_of(FIRST_LABEL + label));
    let present: Vec<u32> = (0..labels.names.len() as u32).filter(is_expected).collect();
    for &label in &present {
        for [low, high] in labels.firsts.records(label) {
            for (first, last) in core::mem::take(&mut ranges) {
                if first < low {
                    ranges.push((first, last.min(low - 1)));
                }
                if last > high {
                    ranges.push((first.max(high + 1), last));
                }
            }
        }
    }
    let covers = |outer: u32, inner: u32| {
        labels
            .firsts
            .records(outer)
            .any(|[low, high]| (low..=high).contains(&(FIRST_LABEL + inner)))
    };
    let is_outermost = |&&label: &&u32| {
        !present
            .iter()
            .any(|&other| covers(other, label) && (other < label || !covers(label, other)))
    };
    (
        present
            .iter()
            .filter(is_outermost)
            .map(|&label| labels.names.get(label as usize).into())
            .collect::<Vec<_>>(),
        ranges,
    )
}

/// The names of all that is `expected`, for a grammar with labels and no lexer.
pub(super) fn names(tables: &Tables, expected: &Expected) -> Vec<String> {
    let (mut names, ranges) = labels_and_rest(tables, expected);
    names.extend(expected.items_to_show(&ranges).into_iter().map(|item| {
        match item {
            ExpectedItem::Chars(range) if range.start() == range.end() => {
                format!("`{}`", range.start().escape_debug())
                    .replace("\\'", "'")
                    .replace("\\\"", "\"")
            }
            ExpectedItem::Word(word) | ExpectedItem::AnyCaseWord(word) => {
                format!("`{}`", word.escape_debug())
            }
            other => other.to_string(),
        }
    }));
    names
}

/// Lists the `names` and the end, as in ``a name, `(` or the end of the input``.
pub(crate) fn expectation(names: &[String], can_end: bool) -> String {
    let end = can_end.then(|| END_OF_INPUT.into());
    listed(&Vec::from_iter(names.iter().cloned().chain(end)))
}

/// Joins the `things`, as in `a, b or c`.
pub(super) fn listed(things: &[String]) -> String {
    match things.split_last() {
        None => "nothing".into(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

/// `text` in back quotes, cut short if it is longer than `most_bytes`.
pub(crate) fn excerpt(text: &str, most_bytes: usize) -> String {
    match text.split_at(text.floor_char_boundary(most_bytes)) {
        (whole, "") => Found(whole).to_string(),
        (start, _) => Found(&format!("{start}…")).to_string(),
    }
}

/// A printable ASCII character in back quotes. It comes from a table, since these errors must not
/// allocate.
pub(super) fn quoted_ascii(byte: u8) -> Option<&'static str> {
    static QUOTED: [[u8; 3]; 128] = {
        let (mut table, mut byte) = ([[b'`'; 3]; 128], 0);
        while byte < table.len() {
            table[byte][1] = byte as u8;
            byte += 1;
        }
        table
    };
    str::from_utf8(
        QUOTED
            .get(usize::from(byte))
            .filter(|_| byte.is_ascii_graphic())?,
    )
    .ok()
}
