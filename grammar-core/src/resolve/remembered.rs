//! `until<y>` and `same<label>`, and the labels whose text a token must remember for them.

use super::Resolver;
use super::tree::{Term, TermKind};
use crate::syntax::mistakes::Arguments;
use crate::syntax::{Expr, Mistake};

impl Resolver<'_> {
    /// `name` is `until` or `same`, and the user has no rule of that name.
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

/// Where there is a block, the label stays as well, so that the block sees its value.
fn mark(term: &mut Term, named: &[String], has_block: bool) {
    for part in term.parts_mut() {
        mark(part, named, has_block);
    }
    if let TermKind::Labelled { label, item } = &mut term.kind
        && named.contains(label)
    {
        let remembered = TermKind::Remembered {
            label: label.clone(),
            item: Box::new(item.take()),
        };
        if has_block {
            **item = remembered.at(term.at);
        } else {
            term.kind = remembered;
        }
    }
}
