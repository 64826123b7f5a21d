//! Which trees of an ambiguous operator rule can be the preferred one, from the right.

use crate::parse::tables::RuleInfo;

/// A rule with its number. Rules are numbered in the order of their alternatives.
pub(in crate::parse) type Numbered<'a> = (u32, &'a RuleInfo);

/// The *floor* of the call that ends `rule`: the operators numbered below it are better applied
/// outside that call. `inherited` is the floor of the call that `rule` is in, if that has the same
/// goal.
pub(in crate::parse) fn floor((number, rule): Numbered<'_>, inherited: u32) -> u32 {
    if rule.ends_with_left {
        inherited.max(number + 1)
    } else {
        0
    }
}

/// Whether the preferred tree can have `inner` as the first child of `outer`, within a call of
/// `goal` that has this `floor`.
///
/// In `e = e "+" e | e "*" e`, moving an operator from an operand up to its parent gives another
/// tree of the same input. Where that one is preferred, the automaton need not follow this one,
/// which is what keeps such rules linear.
pub(in crate::parse) fn may_climb(
    inner: Numbered<'_>,
    outer: Numbered<'_>,
    goal: u32,
    floor: u32,
) -> bool {
    let ((inner_number, inner), (outer_number, outer)) = (inner, outer);
    let belongs_outside = outer.ends_with_left && outer.left == goal && outer_number < floor;
    let belongs_inside = inner.ends_with_left && inner_number < outer_number;
    !(outer.starts_with_left && (belongs_outside || belongs_inside))
}
