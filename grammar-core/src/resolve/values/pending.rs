//! The values that the parts of an alternative leave on stacks.

use grammar_syntax::{Mistake, Problem};

use crate::resolve::plan::{ActionInput, Quantity, StackId};

/// What becomes of a typed rule's value where it has no label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unlabelled {
    Dropped,
    /// It is the value of the group with this number.
    Passed(usize),
    /// The same, but several in a row make a tuple.
    Joined(usize),
}

impl Unlabelled {
    pub(super) fn group(self) -> Option<usize> {
        match self {
            Self::Dropped => None,
            Self::Passed(group) | Self::Joined(group) => Some(group),
        }
    }
}

/// Whose stack a value waits on.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Owner {
    Label(String),
    Group(usize),
}

/// Values that a part of an alternative leaves on a stack, for the alternative's action to take.
pub(super) struct Pending {
    pub(super) owner: Owner,
    /// The label or the rule, for messages.
    pub(super) name: String,
    pub(super) at: usize,
    pub(super) stack: StackId,
    pub(super) quantity: Quantity,
}

impl Pending {
    pub(super) fn input(&self) -> ActionInput {
        let label = matches!(self.owner, Owner::Label(_)).then(|| (self.at, self.name.clone()));
        ActionInput {
            label,
            stack: Some(self.stack),
            quantity: self.quantity,
        }
    }
}

/// Joins the values of a choice's `alternatives`. One that some alternative lacks becomes optional.
pub(super) fn in_choice(alternatives: Vec<Vec<Pending>>) -> Vec<Pending> {
    let mut all: Vec<(Pending, usize)> = Vec::new();
    let count = alternatives.len();
    for found in alternatives.into_iter().flatten() {
        match all.iter_mut().find(|(known, _)| known.owner == found.owner) {
            Some((known, times)) => {
                (known.quantity, *times) = (known.quantity.max(found.quantity), *times + 1)
            }
            None => all.push((found, 1)),
        }
    }
    let widened = |(found, times): (Pending, usize)| {
        let least = if times < count {
            Quantity::Optional
        } else {
            Quantity::One
        };
        Pending {
            quantity: found.quantity.max(least),
            ..found
        }
    };
    all.into_iter().map(widened).collect()
}

/// Joins the values of a sequence's `parts`. Two with the same label, or two for one group, are a
/// mistake.
pub(super) fn in_sequence(parts: Vec<Vec<Pending>>) -> Result<Vec<Pending>, Problem> {
    let mut all: Vec<Pending> = Vec::new();
    for found in parts.into_iter().flatten() {
        if let Some(known) = all.iter().find(|known| known.owner == found.owner) {
            let mistake = match found.owner {
                Owner::Label(label) => Mistake::LabelTwice { label },
                Owner::Group(_) => Mistake::TwoValues {
                    one: known.name.clone(),
                    other: found.name,
                },
            };
            return Err(mistake.at(found.at));
        }
        all.push(found);
    }
    Ok(all)
}
