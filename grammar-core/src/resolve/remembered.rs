//! `until<y>` and `same<label>`, and the labels whose text a token must remember for them.

use grammar_syntax::mistakes::Arguments;
use grammar_syntax::{Expr, Mistake};

use super::Resolver;
use super::tree::{Term, TermKind};

impl Resolver<'_> {
    /// Resolves `until<…>` or `same<…>`, where the user has no rule of that `name`.
    pub(super) fn built_in(&mut self, at: usize, name: &str, arguments: &[Expr]) -> Term {
        let [argument] = arguments else {
            let mistake = Mistake::ArgumentCount {
                name: name.into(),
                wanted: Arguments(1),
                given: arguments.len(),
            };
            return self.refuse(at, Some(mistake));
        };
        if name == "until" {
            return TermKind::Until(Box::new(self.term(argument))).at(at);
        }
        match argument.bare_name() {
            Some(label) => TermKind::Same(label.into()).at(at),
            None => self.refuse(argument.at, Some(Mistake::SameNeedsLabel)),
        }
    }

    /// Marks each label in a rule's `body` that a `same` names.
    pub(super) fn remember_labels(&mut self, body: &mut Term) {
        for alternative in body.alternatives_mut() {
            let mut earlier = Vec::new();
            let mut named = Vec::new();
            for term in alternative.descendants() {
                match &term.kind {
                    TermKind::Labelled { label, .. } => earlier.push(label),
                    TermKind::Same(label) if earlier.contains(&label) => named.push(label.clone()),
                    TermKind::Same(label) => {
                        let label = label.clone();
                        self.refuse(term.at, Some(Mistake::NoEarlierLabel { label }));
                    }
                    _ => {}
                }
            }
            if !named.is_empty() {
                let has_block = matches!(alternative.kind, TermKind::Action { .. });
                mark(alternative, &named, has_block);
            }
        }
    }
}

/// Turns the `named` labels in `term` into `Remembered` terms. If there is a block, the label stays
/// as well, so that the block sees its value.
fn mark(term: &mut Term, named: &[String], has_block: bool) {
    let label = label_of(term)
        .filter(|&label| named.contains(label))
        .cloned();
    let Some(label) = label else {
        for part in term.parts_mut() {
            mark(part, named, has_block);
        }
        return;
    };
    let is_repeated = !matches!(term.kind, TermKind::Labelled { .. });
    let labelled = labelled_in(term);
    let TermKind::Labelled { item, .. } = &mut labelled.kind else {
        return;
    };
    mark(item, named, has_block);
    if has_block && !is_repeated {
        return remember(item, label, labelled.at);
    }
    if !has_block {
        labelled.kind = item.take().kind;
    }
    remember(term, label, term.at);
}

fn remember(term: &mut Term, label: String, at: usize) {
    let item = Box::new(term.take());
    *term = TermKind::Remembered { label, item }.at(at);
}

/// The label of `label:x`. In `label:x+` it counts as the label of the whole repetition, as it does
/// for values.
fn label_of(term: &Term) -> Option<&String> {
    match &term.kind {
        TermKind::Labelled { label, .. } => Some(label),
        TermKind::Repeat { item, .. } | TermKind::Separated { item, .. } => label_of(item),
        _ => None,
    }
}

/// The term that [`label_of`] found its label on.
fn labelled_in(term: &mut Term) -> &mut Term {
    if matches!(term.kind, TermKind::Labelled { .. }) {
        return term;
    }
    labelled_in(term.parts_mut().swap_remove(0))
}
