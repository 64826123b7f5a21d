//! Typed rules, labels and blocks, as a plan of actions on stacks.
//!
//! Values are built from the bottom up. Each typed rule has a stack of its own type, and so does
//! each label that cannot leave its values there. When an alternative has been read, its action
//! takes its inputs off those stacks and pushes its value. A label under a repetition has pushed
//! any number of values by then, so each carries the time it was pushed, and the action takes those
//! that are younger than its own start. Rules that only pass on a value of the same type can share
//! a stack.

use grammar_support::hashing::Map;
use grammar_syntax::Code;
use grammar_syntax::walk::preorder;

use super::tree::Site;
use crate::grammar::provenance::ActionId;

/// The index of a stack in a [`Plan`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StackId(pub usize);

/// How many values there can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Quantity {
    One,
    Optional,
    Many,
}

/// The type of a stack's values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ValueType {
    /// The type of a rule.
    Written {
        /// The index of the unit that it is written in.
        unit: usize,
        /// Its position there.
        code: Code,
        /// Each parameter that it names, with the type of its argument.
        arguments: Vec<(String, ValueType)>,
    },
    /// The values of a group's typed parts.
    Tuple(Vec<ValueType>),
    /// A slice of the input.
    Text,
    /// Whatever a pattern binds.
    Bound,
    /// An `Option` or a `Vec`.
    Several(Quantity, Box<ValueType>),
    /// How many values on top of another stack make up a list.
    Count(StackId),
}

impl ValueType {
    /// The types that it is directly made of.
    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Written { arguments, .. } => arguments.iter().map(|(_, part)| part).collect(),
            Self::Tuple(members) => members.iter().collect(),
            Self::Several(_, item) => vec![item],
            Self::Text | Self::Bound | Self::Count(_) => Vec::new(),
        }
    }

    /// This type and all inside it.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        preorder(self, Self::parts)
    }
}

/// Values of one type that wait for an action.
#[derive(Clone, Debug)]
pub struct Stack {
    /// The type of its values.
    pub value_type: ValueType,
    /// Whether each carries the time it was pushed.
    pub is_timed: bool,
    /// Whether its values have gone to another stack, so that it is not needed.
    pub is_abandoned: bool,
}

/// What an action takes off one stack.
#[derive(Clone, Debug)]
pub struct ActionInput {
    /// The label that the block sees it by, and where that is.
    pub label: Option<(usize, String)>,
    /// The stack. Without one, the value is the text that the action covers.
    pub stack: Option<StackId>,
    /// How many values.
    pub quantity: Quantity,
}

impl ActionInput {
    pub(super) fn one_of(stack: StackId) -> Self {
        Self {
            label: None,
            stack: Some(stack),
            quantity: Quantity::One,
        }
    }
}

/// Where an action's value comes from.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum Body {
    /// The user's block.
    Block(Code),
    /// Its one input.
    Pass,
    /// Its inputs together.
    Tuple,
    /// How many values its one input has. They stay where they are.
    Count,
    /// It has no value, and is never run.
    Nothing,
    /// The input that it covers.
    Text,
    /// What the pattern binds to this name.
    Binding { pattern: String, name: String },
    /// The parts of a token, which are parsed by themselves with the rules that have this index.
    Inner(usize),
}

/// One step in building a value.
#[derive(Clone, Debug)]
pub struct Action {
    /// The index of the unit that it is written in.
    pub unit: usize,
    /// The values that it takes, from left to right.
    pub inputs: Vec<ActionInput>,
    /// How it makes its value.
    pub body: Body,
    /// The stack for its value, unless that is dropped.
    pub output: Option<StackId>,
}

/// The `#[fallback]` of a rule.
#[derive(Clone, Debug)]
pub struct Fallback {
    /// The index of the action with its code. No event has that action's number.
    pub action: usize,
    /// The indices of the actions with which the rule's alternatives end.
    pub ends: Vec<usize>,
}

/// How to build a grammar's value.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// The stacks, indexed by [`StackId`].
    pub stacks: Vec<Stack>,
    /// How many stacks belong to rules. They come first, and those of labels and groups follow.
    pub(super) rule_stacks: usize,
    /// The actions, indexed by the number that the parser's events carry.
    pub actions: Vec<Action>,
    /// The rules' fallbacks. If there are any, every stack is timed, so that a failed rule's values
    /// can be dropped.
    pub fallbacks: Vec<Fallback>,
    /// For each action in a rule with parameters, the site and position of the use that led to it.
    pub uses: Map<usize, (Site, usize)>,
    /// Where the start rule's value ends up, if it has one.
    pub result: Option<StackId>,
}

impl Plan {
    pub(crate) fn add(&mut self, action: Action) -> ActionId {
        for input in &action.inputs {
            if let Some(stack) = input.stack
                && input.quantity != Quantity::One
            {
                self.stacks[stack.0].is_timed = true;
            }
        }
        self.actions.push(action);
        ActionId(self.actions.len() as u32 - 1)
    }

    /// Whether the action with this index ends a rule that has a fallback.
    pub(crate) fn may_fall_back(&self, action: usize) -> bool {
        self.fallbacks.iter().any(|one| one.ends.contains(&action))
    }

    /// The type of what an action gets for `input`.
    pub fn type_of(&self, input: &ActionInput) -> ValueType {
        let Some(stack) = input.stack else {
            return ValueType::Text;
        };
        match (&self.stacks[stack.0].value_type, input.quantity) {
            (ValueType::Count(items), _) => {
                let item = self.stacks[items.0].value_type.clone();
                ValueType::Several(Quantity::Many, Box::new(item))
            }
            (item, Quantity::One) => item.clone(),
            (item, quantity) => ValueType::Several(quantity, Box::new(item.clone())),
        }
    }

    pub(super) fn add_stack(&mut self, value_type: ValueType) -> StackId {
        self.stacks.push(Stack {
            value_type,
            is_timed: false,
            is_abandoned: false,
        });
        StackId(self.stacks.len() - 1)
    }
}
