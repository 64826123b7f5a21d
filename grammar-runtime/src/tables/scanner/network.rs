//! The tokens that nest or remember, as a recursive transition network (Woods, 1970).

use crate::tables::alphabet::ClassSets;
use crate::tables::conditions::ConditionId;
use crate::tables::packed::Lists;

/// Automata that may call one another.
#[derive(Clone, Debug)]
pub struct Network {
    /// By state: the packed [`Transition`]s that leave it.
    pub transitions: Lists,
    /// The sets of character classes that transitions refer to.
    pub sets: ClassSets,
}

/// What must happen for a transition to be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// A character of this set is read.
    Read { set: u32 },
    /// The condition holds of the rest of the input.
    Test(ConditionId),
    /// The automaton at `entry` matches. If it cannot be empty, `first` has its first characters.
    Call { entry: u32, first: Option<u32> },
    /// The automaton at `entry` matches for the first time. It sees the caller's labels.
    Until { entry: u32 },
    /// The automaton that this state is in has matched. The target is unused.
    Return,
    /// The text of a label starts.
    Open,
    /// The text of this label ends.
    Close { label: u32 },
    /// The text of this label is read again. The automaton at `like` matches all that it can be.
    Same { label: u32, like: u32 },
}

/// An edge of the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transition {
    pub action: Action,
    pub to: u32,
}

impl Transition {
    pub fn pack(self) -> [u32; 4] {
        let [tag, one, other] = match self.action {
            Action::Read { set } => [0, set, 0],
            Action::Test(condition) => [1, condition.0.into(), 0],
            Action::Call { entry, first } => [2, entry, first.map_or(0, |set| set + 1)],
            Action::Until { entry } => [3, entry, 0],
            Action::Return => [4, 0, 0],
            Action::Open => [5, 0, 0],
            Action::Close { label } => [6, label, 0],
            Action::Same { label, like } => [7, label, like],
        };
        [tag, one, other, self.to]
    }

    #[inline(always)]
    fn unpack([tag, one, other, to]: [u32; 4]) -> Self {
        let action = match tag {
            0 => Action::Read { set: one },
            1 => Action::Test(ConditionId(one as u16)),
            2 => Action::Call {
                entry: one,
                first: other.checked_sub(1),
            },
            3 => Action::Until { entry: one },
            4 => Action::Return,
            5 => Action::Open,
            6 => Action::Close { label: one },
            _ => Action::Same {
                label: one,
                like: other,
            },
        };
        Self { action, to }
    }
}

impl Network {
    #[inline(always)]
    pub fn transitions_from(&self, state: u32) -> impl Iterator<Item = Transition> + '_ {
        self.transitions.records(state).map(Transition::unpack)
    }
}
