//! Naming the function for a block, so that an exporter and its importers agree on it.
//!
//! That name is the function's *signature*. A block in a rule with parameters has a function for
//! each set of types that its labels take.

use grammar_core::__compiler::{Action, ActionInput, Code, Plan, ValueType};

use crate::parse::items::Numbers;

/// The inputs of `action` that its block can see.
pub(crate) fn labelled(action: &Action) -> impl Iterator<Item = (usize, &str, &ActionInput)> {
    action.inputs.iter().filter_map(|input| {
        let (at, name) = input.label.as_ref()?;
        Some((*at, &**name, input))
    })
}

/// The types of the labels of `action`, then that of its value.
pub(crate) fn types_of(plan: &Plan, action: &Action) -> Vec<ValueType> {
    let inputs = labelled(action).map(|(.., input)| plan.type_of(input));
    let output = action.output.map(|stack| &plan.stacks[stack.0].value_type);
    inputs.chain(output.cloned()).collect()
}

/// The signature of the function that is generic over the parameters of the block's rule. `unit` is
/// the index of the block's grammar among the exporter's items.
pub(crate) fn generic(unit: usize, Code(at): Code) -> String {
    format!("{unit}:{at}")
}

/// The signature of the function for exactly these `types`, unless the exporter lacks one of them.
/// `first` is the index of the exporter's first item, in the invocation that planned the types.
pub(crate) fn concrete(
    generic: &str,
    types: &[ValueType],
    numbers: &Numbers,
    first: usize,
) -> Option<String> {
    Some(format!("{generic}{}", list(types.iter(), numbers, first)?))
}

/// Spells the `types` for a signature. The recursion here is bounded by the limits on nesting.
fn list<'a>(
    types: impl Iterator<Item = &'a ValueType>,
    numbers: &Numbers,
    first: usize,
) -> Option<String> {
    let spell = |value_type: &ValueType| {
        let head = match value_type {
            ValueType::Written { unit, code, .. } => {
                let number = numbers.types.get(&(unit.checked_sub(first)?, *code))?;
                number.to_string()
            }
            ValueType::Several(quantity, _) => format!("{quantity:?}"),
            ValueType::Tuple(_) => String::new(),
            simple => format!("{simple:?}"),
        };
        Some(head + &list(value_type.parts().into_iter(), numbers, first)?)
    };
    let spelled: Vec<String> = types.map(spell).collect::<Option<_>>()?;
    Some(match spelled[..] {
        [] => String::new(),
        _ => format!("({})", spelled.join(",")),
    })
}
