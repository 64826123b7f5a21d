//! Changes to a [`Plan`] that give the same values with fewer moves.

use super::plan::{Action, Body, Plan, Quantity, StackId, ValueType};

/// If `action` only passes on this `quantity` of values, the stack that it takes them from.
fn passed_from(action: &Action, quantity: Quantity) -> Option<StackId> {
    match (&action.body, &action.inputs[..]) {
        (Body::Pass, [input]) if input.quantity == quantity => input.stack,
        _ => None,
    }
}

impl Plan {
    /// Leaves the items of a list on their stack until the block that takes the list runs, which
    /// saves moving them. Only their count is pushed. `list` is the stack of one of the block's
    /// inputs, and `first` is the first action of its alternative.
    pub(super) fn defer_list(&mut self, list: StackId, first: usize) {
        if !matches!(
            self.stacks[list.0].value_type,
            ValueType::Several(Quantity::Many, _)
        ) {
            return;
        }
        let mut writers = self.actions[first..]
            .iter_mut()
            .filter(|action| action.output == Some(list));
        if let (Some(writer), None) = (writers.next(), writers.next())
            && let Some(items) = passed_from(writer, Quantity::Many)
        {
            writer.body = Body::Count;
            self.stacks[list.0].value_type = ValueType::Count(items);
        }
    }

    /// Gives two rules one stack where one only passes on the other's value, and `is_same` holds of
    /// their types. The value then stays where it is.
    pub fn share_stacks(&mut self, is_same: &dyn Fn(&ValueType, &ValueType) -> bool) {
        let mut homes: Vec<usize> = (0..self.stacks.len()).collect();
        for index in 0..self.actions.len() {
            let is_needed = self.may_fall_back(index);
            let action = &mut self.actions[index];
            if let (Some(from), Some(to)) = (passed_from(action, Quantity::One), action.output)
                && !is_needed
                && self.rule_stacks > from.0.max(to.0)
                && is_same(
                    &self.stacks[from.0].value_type,
                    &self.stacks[to.0].value_type,
                )
            {
                let (old, new) = (homes[from.0], homes[to.0]);
                for home in homes.iter_mut().filter(|home| **home == old) {
                    *home = new;
                }
                self.stacks[new].is_timed |= self.stacks[old].is_timed;
                (action.body, action.inputs, action.output) = (Body::Nothing, Vec::new(), None);
            }
        }
        let rehome = |stack: &mut StackId| stack.0 = homes[stack.0];
        for action in &mut self.actions {
            let inputs = action
                .inputs
                .iter_mut()
                .filter_map(|input| input.stack.as_mut());
            inputs.chain(&mut action.output).for_each(rehome);
        }
        for (index, stack) in self.stacks.iter_mut().enumerate() {
            stack.is_abandoned = homes[index] != index;
            if let ValueType::Count(items) = &mut stack.value_type {
                rehome(items);
            }
        }
        self.result.iter_mut().for_each(rehome);
    }
}
