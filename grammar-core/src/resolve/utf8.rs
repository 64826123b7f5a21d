//! ABNF that spells UTF-8 out as bytes, as in `%xC2-DF tail`, read as the characters that it means.

use grammar_runtime::tables::alphabet::{InputKind, utf8_width};
use grammar_syntax::{Expr, ExprKind, Member};

use crate::grammar::draft::Terminal;
use crate::grammar::values::ValueSet;

/// How many names and brackets are looked through.
const MOST_STEPS: usize = 32;

/// The class for `expr`, if it is a sequence of a lead byte and just the bytes that continue it.
pub(super) fn characters<'a>(
    expr: &'a Expr,
    body_of: impl Fn(&str) -> Option<&'a Expr>,
) -> Option<Terminal> {
    let (ExprKind::Sequence(_) | ExprKind::Joined(_)) = expr.kind else {
        return None;
    };
    let ranges = byte_ranges(expr, body_of)?;
    let (&[first, last], tails) = ranges.split_first()?;
    let has_width =
        |lead: u32| (0xC2..=0xF4).contains(&lead) && utf8_width(lead as u8) == ranges.len();
    let continues = |range: &[u32; 2]| 0x80 <= range[0] && range[1] <= 0xBF;
    if !has_width(first) || !has_width(last) || !tails.iter().all(continues) {
        return None;
    }
    let (&[low, high], middle) = tails.split_last()?;
    let mut starts: Vec<u32> = (first..=last)
        .map(|lead| lead & (0x7F >> ranges.len()))
        .collect();
    for &[low, high] in middle {
        for start in std::mem::take(&mut starts) {
            for byte in low..=high {
                starts.push(start << 6 | byte & 0x3F);
            }
        }
    }
    let values: ValueSet = starts
        .iter()
        .map(|start| [start << 6 | low & 0x3F, start << 6 | high & 0x3F])
        .collect();
    Some(Terminal::Values(
        values.within(&ValueSet::all(InputKind::Text)),
    ))
}

/// The range of each byte that `expr` matches, if it is a fixed row of bytes outside ASCII.
fn byte_ranges<'a>(
    expr: &'a Expr,
    body_of: impl Fn(&str) -> Option<&'a Expr>,
) -> Option<Vec<[u32; 2]>> {
    let (mut ranges, mut pending) = (Vec::new(), vec![expr]);
    for _ in 0..MOST_STEPS {
        let Some(next) = pending.pop() else {
            return Some(ranges);
        };
        match &next.kind {
            ExprKind::Class { members, .. }
                if let [Member::Range { first, last, .. }] = members[..]
                    && first > 0x7F =>
            {
                ranges.push([first, last])
            }
            ExprKind::Sequence(items) | ExprKind::Joined(items) => {
                pending.extend(items.iter().rev())
            }
            ExprKind::Choice(only) if only.len() == 1 => pending.extend(only),
            ExprKind::Repeat {
                item,
                min: count @ ..=3,
                max,
            } if *max == Some(*count) => pending.extend(vec![&**item; *count as usize]),
            ExprKind::Name { name, .. } => pending.push(body_of(name)?),
            _ => return None,
        }
    }
    None
}
