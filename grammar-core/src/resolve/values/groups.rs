//! The value of a group: that of its one typed part, a tuple of several, or else its text.

use grammar_syntax::{Mistake, Problem};

use super::pending::{Owner, Pending, Unlabelled, in_sequence};
use super::planner::Planner;
use crate::resolve::plan::{ActionInput, Body, Quantity, ValueType};
use crate::resolve::tree::{Term, TermKind};

impl Planner {
    /// Gives `label:x` its actions. Returns the values of that label and of any inside it.
    pub(super) fn labelled(
        &mut self,
        term: &mut Term,
        unlabelled: Unlabelled,
    ) -> Result<Vec<Pending>, Problem> {
        let at = term.at;
        let TermKind::Labelled { label, item } = term.take().kind else {
            return Ok(Vec::new());
        };
        if !self.has_block {
            return Err(Mistake::LabelWithoutBlock { label }.at(at));
        }
        *term = *item;
        if unlabelled != Unlabelled::Dropped && self.has_value(term) {
            return Err(Mistake::LabelOverLabel { label }.at(at));
        }
        if let TermKind::Argument { item, .. } = &mut term.kind {
            *term = item.take();
        }
        let (mut labels, source) = self.source(term)?;
        let is_text = |value_type: ValueType| value_type == ValueType::Text;
        let gives_text = source
            .as_ref()
            .is_none_or(|source| is_text(self.plan.type_of(source)));
        let found = self.keep_whole(term, Owner::Label(label.clone()), label.clone(), source);
        if gives_text != is_text(self.plan.stacks[found.stack.0].value_type.clone()) {
            return Err(Mistake::LabelTypes { label }.at(at));
        }
        labels.push(Pending { at, ..found });
        in_sequence(vec![labels])
    }

    /// Makes an argument the value of `group`. An argument has one value, as a rule has, however
    /// many its parts have.
    pub(super) fn argument(&mut self, term: &mut Term, group: usize) -> Result<Pending, Problem> {
        let at = term.at;
        if let TermKind::Argument { item, .. } = &mut term.kind {
            *term = item.take();
        }
        let name = self.typed(term).map(|(name, _)| name);
        let (_, source) = self.source(term)?;
        let name = name.unwrap_or_else(|| "an argument".into());
        let found = self.keep_whole(term, Owner::Group(group), name, source);
        Ok(Pending { at, ..found })
    }

    /// What a parameter stands for in a type, if `argument` is given for it.
    pub(super) fn type_of_argument(&self, argument: &Term) -> ValueType {
        let mut trial = self.clone();
        match trial.source(&mut argument.clone()) {
            Ok((_, Some(source))) => trial.plan.type_of(&source),
            _ => ValueType::Text,
        }
    }

    /// Gives the parts of the group `term` their actions. Returns the labels in it, and where its
    /// value is, unless that is its text.
    fn source(&mut self, term: &mut Term) -> Result<(Vec<Pending>, Option<ActionInput>), Problem> {
        if let Some((_, stack)) = self.typed(term) {
            return Ok((Vec::new(), Some(ActionInput::one_of(stack))));
        }
        let group = Unlabelled::Joined(self.new_group());
        let (passed, labels): (Vec<Pending>, _) = self
            .walk(term, group)?
            .into_iter()
            .partition(|found| matches!(found.owner, Owner::Group(_)));
        Ok((labels, passed.first().map(Pending::input)))
    }

    /// Gives `owner` the value of `term`, which comes from `source`, or without one is its text.
    fn keep_whole(
        &mut self,
        term: &mut Term,
        owner: Owner,
        name: String,
        source: Option<ActionInput>,
    ) -> Pending {
        let body = match source {
            Some(_) => Body::Pass,
            None => Body::Text,
        };
        self.keep(term, owner, name, Vec::from_iter(source), body)
    }

    /// Whether `term` is a row of parts of which several have values.
    pub(super) fn is_tuple(&self, term: &Term) -> bool {
        let typed_parts = term.parts().into_iter().filter(|part| self.has_value(part));
        !matches!(term.kind, TermKind::Choice(_)) && typed_parts.count() > 1
    }

    /// Makes the tuple of the parts of `term` the value of `group`. A member becomes an `Option` or
    /// a `Vec` if `least` says so.
    pub(super) fn tuple(
        &mut self,
        term: &mut Term,
        group: usize,
        least: Quantity,
    ) -> Result<Vec<Pending>, Problem> {
        let (mut members, mut labels) = (Vec::new(), Vec::new());
        for part in term.parts_mut() {
            let own_group = Unlabelled::Joined(self.new_group());
            for mut found in self.walk(part, own_group)? {
                found.quantity = found.quantity.max(least);
                match found.owner {
                    Owner::Group(_) => members.push(found.input()),
                    Owner::Label(_) => labels.push(found),
                }
            }
        }
        let owner = Owner::Group(group);
        let tuple = self.keep(term, owner, String::new(), members, Body::Tuple);
        in_sequence(vec![labels, vec![tuple]])
    }

    fn has_value(&self, term: &Term) -> bool {
        term.has_value(&|rule| self.rules[rule.0].1.is_some())
    }
}
