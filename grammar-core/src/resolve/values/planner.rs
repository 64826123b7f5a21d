//! The walk over one alternative, which wraps its parts in actions.

use grammar_syntax::{Code, Mistake, Problem};

use super::pending::{Owner, Pending, Unlabelled, in_choice, in_sequence};
use crate::resolve::plan::{
    Action, ActionInput, Body, Fallback, Plan, Quantity, StackId, ValueType,
};
use crate::resolve::tree::{Resolved, Rule, RuleId, Term, TermKind};

#[derive(Clone, Default)]
pub(super) struct Planner {
    pub(super) plan: Plan,
    /// The name of each rule, and its stack if it is typed.
    pub(super) rules: Vec<(String, Option<StackId>)>,
    /// The fallback of the rule that is being planned.
    pub(super) fallback: Option<Fallback>,
    /// The unit of the alternative that is being planned.
    pub(super) unit: usize,
    /// Whether that alternative has a block.
    pub(super) has_block: bool,
    /// The stacks that its labels and groups have been given so far.
    pub(super) stacks: Vec<(Owner, StackId)>,
    /// How many groups have been numbered.
    pub(super) groups: usize,
    /// Whether the values of the part at hand can wait on their rule's own stack.
    pub(super) leaves_values: bool,
}

impl Planner {
    /// The type of `rule`, if it has one. An instance's arguments only name rules that come before
    /// it, so their types are already known.
    pub(super) fn type_of_rule(&self, resolved: &Resolved, rule: &Rule) -> Option<ValueType> {
        let code = rule.head.value_type?;
        let mut arguments = Vec::new();
        if let Some(instance) = &rule.instance {
            let parameters = &resolved[instance.template].head.parameters;
            for ((_, name), argument) in parameters.iter().zip(&instance.arguments) {
                if rule.head.type_parameters.contains(name) {
                    arguments.push((name.clone(), self.type_of_argument(argument)));
                }
            }
        }
        Some(ValueType::Written {
            unit: rule.site.unit(),
            code,
            arguments,
        })
    }

    /// Adds the action for the `code` of a typed rule's `#[fallback]`.
    pub(super) fn start_fallback(&mut self, rule: RuleId, code: Option<Code>) -> Option<Fallback> {
        let action = self.plan.add(Action {
            unit: self.unit,
            inputs: Vec::new(),
            body: Body::Block(code?),
            output: Some(self.rules[rule.0].1?),
        });
        Some(Fallback {
            action: action.0 as usize,
            ends: Vec::new(),
        })
    }

    /// Gives one alternative of `rule` its actions.
    pub(super) fn alternative(&mut self, rule: RuleId, term: &mut Term) -> Result<(), Problem> {
        let (name, output) = self.rules[rule.0].clone();
        self.has_block = matches!(term.kind, TermKind::Action { .. });
        match (&mut term.kind, output) {
            (TermKind::Action { block, .. }, None) => {
                Err(Mistake::BlockWithoutType { name }.at(block.0))
            }
            (TermKind::Action { item, block }, Some(_)) => {
                let (block, first_action) = (*block, self.plan.actions.len());
                *term = item.take();
                let mut inputs = self
                    .children(term, Unlabelled::Dropped)?
                    .iter()
                    .map(Pending::input)
                    .collect::<Vec<_>>();
                self.take_own_text(term, &mut inputs);
                for stack in inputs.iter().filter_map(|input| input.stack) {
                    self.plan.defer_list(stack, first_action);
                }
                self.reduce(term, inputs, Body::Block(block), output);
                Ok(())
            }
            (_, None) => self.walk(term, Unlabelled::Dropped).map(drop),
            (_, Some(stack)) => {
                let group = Unlabelled::Passed(self.new_group());
                let Some(found) = self.children(term, group)?.pop() else {
                    return Err(Mistake::NoValue { name }.at(term.at));
                };
                // In `"(" expr ")"` the value is already on the right stack, so no action is
                // needed. A rule with a fallback gets one all the same, to mark its end.
                if self.fallback.is_some()
                    || (found.stack != stack && !self.redirect(found.stack, stack))
                {
                    self.reduce(term, vec![found.input()], Body::Pass, output);
                }
                Ok(())
            }
        }
    }

    /// If the last action gathered a list onto the stack `from`, makes it use `to` instead, and
    /// returns true. So the list in `"{" statement* "}"` is built straight on its rule's stack.
    fn redirect(&mut self, from: StackId, to: StackId) -> bool {
        let is_gathered = matches!(self.plan.stacks[from.0].value_type, ValueType::Several(..))
            && from.0 + 1 == self.plan.stacks.len();
        let has_one_writer = self
            .stacks
            .iter()
            .filter(|(_, stack)| *stack == from)
            .count()
            == 1;
        match self.plan.actions.last_mut() {
            Some(last) if is_gathered && has_one_writer && last.output == Some(from) => {
                last.output = Some(to);
                self.plan.stacks.pop();
                true
            }
            _ => false,
        }
    }

    /// Drops the action of a label whose text is that of the whole alternative, as in `n:number =>
    /// { … }`. The block can slice the input itself.
    fn take_own_text(&mut self, term: &mut Term, inputs: &mut [ActionInput]) {
        if let TermKind::Reduce { item, .. } = &mut term.kind
            && let [input] = inputs
            && self
                .plan
                .actions
                .pop_if(|last| matches!(last.body, Body::Text))
                .is_some()
        {
            self.plan.stacks.pop();
            input.stack = None;
            *term = item.take();
        }
    }

    pub(super) fn new_group(&mut self) -> usize {
        self.groups += 1;
        self.groups
    }

    /// Wraps `term` in a new action, which runs when `term` has been read.
    fn reduce(
        &mut self,
        term: &mut Term,
        inputs: Vec<ActionInput>,
        body: Body,
        output: Option<StackId>,
    ) {
        let action = self.plan.add(Action {
            unit: self.unit,
            inputs,
            body,
            output,
        });
        *term = TermKind::Reduce {
            item: Box::new(term.take()),
            action,
        }
        .at(term.at);
    }

    /// If `term` is a typed rule, that rule's name and stack.
    pub(super) fn typed(&self, term: &Term) -> Option<(String, StackId)> {
        match &term.kind {
            TermKind::Rule(rule) => {
                let (name, stack) = &self.rules[rule.0];
                Some((name.clone(), (*stack)?))
            }
            TermKind::Argument { item, has_value } if *has_value => self.typed(item),
            _ => None,
        }
    }

    /// Like [`walk`](Self::walk), but for the top of an alternative. There a typed rule occurs
    /// exactly once, so its value can stay on its own stack.
    fn children(
        &mut self,
        term: &mut Term,
        unlabelled: Unlabelled,
    ) -> Result<Vec<Pending>, Problem> {
        let at = term.at;
        if let Some((name, stack)) = self.typed(term) {
            let group = unlabelled.group().unwrap_or_else(|| self.new_group());
            return Ok(vec![Pending {
                owner: Owner::Group(group),
                name,
                at,
                stack,
                quantity: Quantity::One,
            }]);
        }
        match &mut term.kind {
            TermKind::Sequence(items) => {
                let parts = items
                    .iter_mut()
                    .map(|item| self.children(item, unlabelled))
                    .collect::<Result<_, _>>()?;
                in_sequence(parts)
            }
            TermKind::Labelled { label, item }
                if self.has_block
                    && let Some((_, stack)) = self.typed(item) =>
            {
                let found = Pending {
                    owner: Owner::Label(label.clone()),
                    name: label.clone(),
                    at,
                    stack,
                    quantity: Quantity::One,
                };
                *term = item.take();
                Ok(vec![found])
            }
            _ => {
                self.leaves_values = self.has_one_source(term);
                let all = self.walk(term, unlabelled);
                self.leaves_values = false;
                let all = all?;
                Ok(all
                    .into_iter()
                    .map(|found| self.gather(term, found))
                    .collect::<Vec<_>>())
            }
        }
    }

    /// Whether `term` has one typed rule and at most one label, as most lists do. Then all that it
    /// adds to that rule's stack is its own, and need not be moved aside.
    fn has_one_source(&self, term: &Term) -> bool {
        let (mut typed, mut labels) = (0, 0);
        for inner in term.descendants() {
            match &inner.kind {
                TermKind::Labelled { .. } => labels += 1,
                TermKind::Pattern { bindings, .. } => labels += bindings.len(),
                TermKind::Argument { .. } if self.typed(inner).is_some() => {}
                TermKind::Argument { has_value, .. } => typed += usize::from(*has_value),
                _ => typed += usize::from(self.typed(inner).is_some()),
            }
        }
        typed == 1 && labels <= 1
    }

    /// Collects optional or repeated values into an `Option` or a `Vec` as soon as their part ends.
    /// Then the parser has to note the start of only that part, and not of every use of the rule.
    fn gather(&mut self, term: &mut Term, found: Pending) -> Pending {
        if found.quantity == Quantity::One {
            return found;
        }
        let (group, input) = (
            Owner::Group(self.new_group()),
            ActionInput {
                label: None,
                ..found.input()
            },
        );
        let Pending {
            stack, quantity, ..
        } = self.keep(term, group, String::new(), vec![input], Body::Pass);
        Pending {
            stack,
            quantity,
            ..found
        }
    }

    /// Wraps `term` in an action that pushes its value on the stack of `owner`.
    pub(super) fn keep(
        &mut self,
        term: &mut Term,
        owner: Owner,
        name: String,
        inputs: Vec<ActionInput>,
        body: Body,
    ) -> Pending {
        if self.leaves_values
            && let [input] = &inputs[..]
            && let (Some(stack), Quantity::One) = (input.stack, input.quantity)
        {
            return Pending {
                owner,
                name,
                at: term.at,
                stack,
                quantity: Quantity::One,
            };
        }
        let mut types = inputs.iter().map(|input| self.plan.type_of(input));
        let value_type = match body {
            Body::Tuple => ValueType::Tuple(types.collect()),
            Body::Text => ValueType::Text,
            _ => types.next().unwrap_or(ValueType::Bound),
        };
        let stack = match self.stacks.iter().find(|(known, _)| *known == owner) {
            Some(&(_, stack)) => stack,
            None => self.plan.add_stack(value_type.clone()),
        };
        self.stacks.push((owner.clone(), stack));
        self.reduce(term, inputs, body, Some(stack));
        Pending {
            owner,
            name,
            at: term.at,
            stack,
            quantity: Quantity::One,
        }
    }

    /// Gives the parts of `term` their actions, and returns what they leave on stacks.
    pub(super) fn walk(
        &mut self,
        term: &mut Term,
        unlabelled: Unlabelled,
    ) -> Result<Vec<Pending>, Problem> {
        if let Some((name, stack)) = self.typed(term) {
            let inputs = vec![ActionInput::one_of(stack)];
            let Some(group) = unlabelled.group() else {
                self.reduce(term, inputs, Body::Pass, None);
                return Ok(Vec::new());
            };
            let found = self.keep(term, Owner::Group(group), name, inputs, Body::Pass);
            return Ok(vec![found]);
        }
        let least = match &term.kind {
            TermKind::Labelled { .. } => return self.labelled(term, unlabelled),
            &TermKind::Argument { has_value, .. } => match unlabelled.group() {
                Some(group) if has_value => return Ok(vec![self.argument(term, group)?]),
                _ => return self.walk(term.parts_mut()[0], Unlabelled::Dropped),
            },
            TermKind::Pattern { text, bindings } if self.has_block => {
                let (pattern, names) = (text.clone(), bindings.clone());
                let bind = |name: String| {
                    self.keep(
                        term,
                        Owner::Label(name.clone()),
                        name.clone(),
                        Vec::new(),
                        Body::Binding {
                            pattern: pattern.clone(),
                            name,
                        },
                    )
                };
                return Ok(names.into_iter().map(bind).collect::<Vec<_>>());
            }
            TermKind::Difference { .. } | TermKind::Look { .. } => {
                return term
                    .descendants()
                    .try_fold(Vec::new(), |none, inner| match &inner.kind {
                        TermKind::Labelled { label, .. } => Err(Mistake::LabelInside {
                            label: label.clone(),
                        }
                        .at(inner.at)),
                        _ => Ok(none),
                    });
            }
            TermKind::Repeat {
                min: 0,
                max: Some(1),
                ..
            } => Quantity::Optional,
            TermKind::Repeat { .. } | TermKind::Separated { .. } => Quantity::Many,
            _ => Quantity::One,
        };
        if let Unlabelled::Joined(group) = unlabelled
            && self.is_tuple(term)
        {
            return self.tuple(term, group, least);
        }
        let is_choice = matches!(term.kind, TermKind::Choice(_));
        let parts = term
            .parts_mut()
            .into_iter()
            .map(|part| self.walk(part, unlabelled))
            .collect::<Result<_, _>>()?;
        let mut all = if is_choice {
            in_choice(parts)
        } else {
            in_sequence(parts)?
        };
        for found in &mut all {
            found.quantity = found.quantity.max(least);
        }
        Ok(all)
    }
}
