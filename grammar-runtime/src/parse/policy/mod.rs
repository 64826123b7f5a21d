//! Choosing between two readings of one input. Both parsers ask here.
//!
//! From the right, the choice compares only where a child starts and which alternative it took. So
//! it is made as soon as two readings meet, by [`Policy::prefers`].
//!
//! From the left, it compares all the decisions so far. The automaton keeps its stacks in that
//! order, so the first to get anywhere stays, and [`is_covered`] drops those that can never win.
//! The general parser finds its readings in no order, so it keeps them all for [`leftmost`].

pub(super) mod leftmost;
pub(super) mod operators;

/// Which of an input's trees is preferred.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Policy {
    /// The manual's. A rule takes its earliest alternative that fits, and within it settles where
    /// the last child starts, then the one before.
    #[default]
    FromRight,
    /// ANTLR's. Each decision, from the left, takes the first alternative that leads to a parse.
    /// Direct left recursion is a greedy loop.
    FromLeft,
}

/// One of several children that end at the same place, after the same symbols of their parent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Child {
    /// Any number that is greater for a later start.
    pub(super) start: u32,
    /// Any number that is greater for a later alternative.
    pub(super) rule: u32,
}

impl Policy {
    /// Whether `new` should replace `known`. The items of a repetition had better be long, and any
    /// other child short.
    #[inline(always)]
    pub(super) fn prefers(self, new: Child, known: Child, prefers_long: bool) -> bool {
        match self {
            Self::FromLeft => false,
            Self::FromRight if new.start == known.start => new.rule < known.rule,
            Self::FromRight => (new.start < known.start) == prefers_long,
        }
    }
}

/// A piece of what a stack has yet to read. Equal pieces match the same input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Piece {
    pub(super) id: [u32; 2],
    pub(super) can_be_empty: bool,
}

/// Whether `earlier` is `later` with pieces added that can be empty. It then reads all that `later`
/// does, so from the left `later` never wins. This gives an `else` to the nearest `if` at once.
pub(super) fn is_covered(later: &[Piece], earlier: &[Piece]) -> bool {
    let mut matched = 0;
    for piece in earlier {
        if later.get(matched) == Some(piece) {
            matched += 1;
        } else if !piece.can_be_empty {
            return false;
        }
    }
    matched == later.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_start_decides_before_the_alternative() {
        let child = |start, rule| Child { start, rule };
        let prefers = |new, known, long| Policy::FromRight.prefers(new, known, long);
        assert!(prefers(child(2, 9), child(1, 0), false));
        assert!(prefers(child(1, 9), child(2, 0), true));
        assert!(
            prefers(child(1, 0), child(1, 1), false) && prefers(child(1, 0), child(1, 1), true)
        );
        assert!(!Policy::FromLeft.prefers(child(2, 0), child(1, 1), false));
    }

    #[test]
    fn only_optional_pieces_may_be_left_out() {
        let [needed, optional] = [false, true].map(|can_be_empty| Piece {
            id: [can_be_empty.into(), 0],
            can_be_empty,
        });
        assert!(is_covered(&[needed], &[optional, needed, optional]));
        assert!(!is_covered(&[needed], &[needed, needed]));
        assert!(!is_covered(&[needed, optional], &[optional, needed]));
    }
}
