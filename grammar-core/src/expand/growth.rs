//! Whether expansion ends.
//!
//! Each parameter has an edge to every parameter whose argument has it inside. Expansion goes on
//! for ever exactly when a cycle has an edge whose argument is more than the bare parameter.

use grammar_syntax::Mistake;

use crate::resolve::tree::{Located, Resolved, TermKind};
use crate::support::graph::{Components, Edges};

/// Refuses each use whose argument grows on the way round a cycle.
pub(super) fn check(resolved: &Resolved) -> Result<(), Vec<Located>> {
    // By rule: the node of its first parameter.
    let mut first_nodes = Vec::new();
    let mut edges = Edges::new();
    for rule in &resolved.rules {
        first_nodes.push(edges.len() as u32);
        edges.extend(rule.head.parameters.iter().map(|_| Vec::new()));
    }

    let mut growing = Vec::new();
    for (user, &first_node) in resolved.rules.iter().zip(&first_nodes) {
        for term in user.body.descendants() {
            let TermKind::Apply { rule, arguments } = &term.kind else {
                continue;
            };
            for (to, argument) in (first_nodes[rule.0]..).zip(arguments) {
                for inner in argument.descendants() {
                    let TermKind::Parameter(index) = inner.kind else {
                        continue;
                    };
                    let from = first_node + index as u32;
                    edges[from as usize].push(to);
                    if !matches!(argument.kind, TermKind::Parameter(_)) {
                        let name = resolved[*rule].name.clone();
                        let error = (user.site, Mistake::ArgumentsGrow { name }.at(term.at));
                        growing.push((from, to, error));
                    }
                }
            }
        }
    }

    let components = Components::new(&edges);
    let mut errors: Vec<Located> = growing
        .into_iter()
        .filter(|&(from, to, _)| components.are_together(from, to))
        .map(|(.., error)| error)
        .collect();
    errors.dedup();
    if errors.is_empty() {
        Ok(())
    } else {
        Err(errors)
    }
}
