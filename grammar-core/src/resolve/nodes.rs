//! The pass that notes kinds, and turns labels into fields and literals into leaves.
//!
//! A part whose extent a tree needs is wrapped in an action that builds no value. Later passes
//! already keep each action with its part, so they need to know nothing of fields.

use grammar_runtime::tables::kinds::{FieldId, NodeRole};
use grammar_syntax::Notation;
use grammar_syntax::attributes::{Role, Settings};

use super::scope::Scope;
use super::tree::{Resolved, Rule, RuleId, Term, TermKind};
use crate::grammar::Symbol;
use crate::grammar::nodes::{Alternative, Mark, Nodes};
use crate::grammar::provenance::ActionId;

struct Marker {
    nodes: Nodes,
    /// Whether a literal is one terminal anyway.
    has_lexer: bool,
    /// For each rule, whether it has no node.
    is_hidden: Vec<bool>,
    /// Whether the alternative that is being marked has a block.
    has_block: bool,
    /// Whether the labels of that alternative become fields.
    has_fields: bool,
    /// Whether its literals become leaves.
    has_leaves: bool,
}

/// Marks the parts of all rules, and returns what the marks mean, or nothing if the grammar's trees
/// are plain. Afterwards a label is left only where a block can see it, or where it is a mistake.
pub(crate) fn mark(resolved: &mut Resolved, scope: &Scope) -> Option<Nodes> {
    let unit_has = |unit: usize, asks: fn(&Settings) -> bool| {
        scope.settings(unit).any(|(_, settings)| asks(settings))
    };
    let allows_labels = |unit: usize| {
        scope.notation(unit) == Some(Notation::Antlr)
            || unit_has(unit, |own| own.lossless.is_some() || own.kinds.is_some())
    };
    let deciding = deciding_units(resolved, scope);
    let is_lossless = (deciding.iter()).any(|&unit| unit_has(unit, |own| own.lossless.is_some()));
    let wants_fields = deciding.iter().any(|&unit| allows_labels(unit));
    let role = |rule: &Rule| match rule.head.role {
        Role::Plain => NodeRole::Rule,
        Role::Token => NodeRole::Token,
        Role::Skip => NodeRole::Skip,
    };
    let mut marker = Marker {
        nodes: Nodes {
            is_lossless,
            roles: resolved.rules.iter().map(role).collect(),
            ..Nodes::default()
        },
        has_lexer: resolved.has_lexer(),
        is_hidden: Vec::from_iter(resolved.rules.iter().map(|rule| rule.head.is_hidden)),
        has_block: false,
        has_fields: false,
        has_leaves: false,
    };
    for (index, rule) in resolved.rules.iter_mut().enumerate() {
        let (unit, is_plain) = (rule.site.unit(), rule.head.role == Role::Plain);
        let is_antlr = scope.notation(unit) == Some(Notation::Antlr);
        marker.has_fields = is_plain && (wants_fields || is_antlr);
        marker.has_leaves = is_plain && is_lossless;
        let is_marked = marker.has_fields || allows_labels(unit);
        for (number, term) in rule.body.alternatives_mut().into_iter().enumerate() {
            let alternative = Alternative {
                kind: rule.kinds.get(number).cloned().flatten(),
                end_fields: match is_marked {
                    true => marker.alternative(term, RuleId(index)),
                    false => [None; 2],
                },
            };
            if alternative != Alternative::default() {
                let key = (Symbol::nonterminal(index), number as u32);
                marker.nodes.alternatives.insert(key, alternative);
            }
        }
    }
    let nodes = marker.nodes;
    (wants_fields || !nodes.alternatives.is_empty() || !nodes.marks.is_empty()).then_some(nodes)
}

/// The units whose attributes say what trees are wanted: that of the start, and in
/// `grammar Name = file;` the file too.
fn deciding_units(resolved: &Resolved, scope: &Scope) -> Vec<usize> {
    let start = &resolved[resolved.start];
    let mut units = vec![start.origin.unit];
    if let TermKind::Rule(named) = start.body.kind
        && scope.units[start.origin.unit].is_unnamed
        && !scope.units[resolved[named].origin.unit].is_inline()
    {
        units.push(resolved[named].origin.unit);
    }
    units
}

/// The part of a sequence at its start, or if `is_last` at its end.
fn end_of(mut term: &mut Term, is_last: bool) -> &mut Term {
    while matches!(&term.kind, TermKind::Sequence(items) if !items.is_empty()) {
        let mut parts = term.parts_mut();
        term = parts.swap_remove(if is_last { parts.len() - 1 } else { 0 });
    }
    term
}

impl Marker {
    /// Marks the parts of an alternative of `rule`, and returns the fields of its ends.
    fn alternative(&mut self, term: &mut Term, rule: RuleId) -> [Option<FieldId>; 2] {
        self.has_block = matches!(term.kind, TermKind::Action { .. });
        let items = match &mut term.kind {
            TermKind::Action { item, .. } => item,
            _ => term,
        };
        let ends = [
            self.take_end(end_of(items, false), rule),
            self.take_end(end_of(items, true), rule),
        ];
        self.walk(items);
        // An action round all of an alternative would become that of the node's own production.
        if matches!(items.kind, TermKind::Reduce { .. }) {
            items.kind = TermKind::Sequence(vec![items.take()]);
        }
        let mut fields = [None; 2];
        for (is_last, end) in [false, true].into_iter().zip(ends) {
            let Some((at, label)) = end else { continue };
            let is_wanted = self.has_fields && !self.is_hidden[rule.0];
            fields[usize::from(is_last)] = is_wanted.then(|| self.field(&label));
            if self.has_block {
                let end = end_of(items, is_last);
                let item = Box::new(end.take());
                *end = TermKind::Labelled { label, item }.at(at);
            }
        }
        fields
    }

    /// Takes the label off `end`, if it names exactly one child of the node of `rule`, and returns
    /// it with its position. Such a label needs no action, which would hide an operand from the
    /// pass for precedence. So an operand of a hidden rule loses its label too, though it has no
    /// node to be a field of.
    fn take_end(&self, end: &mut Term, rule: RuleId) -> Option<(usize, String)> {
        let TermKind::Labelled { label, item } = &mut end.kind else {
            return None;
        };
        let mut named = &**item;
        while let TermKind::Argument { item, .. } = &named.kind {
            named = item;
        }
        let TermKind::Rule(child) = named.kind else {
            return None;
        };
        if child != rule && (self.is_hidden[rule.0] || self.is_hidden[child.0]) {
            return None;
        }
        let taken = (end.at, std::mem::take(label));
        *end = item.take();
        Some(taken)
    }

    fn field(&mut self, label: &str) -> FieldId {
        FieldId(self.nodes.fields.intern(label))
    }

    /// Marks the labels and the leaves in `term`. The recursion is bounded by the limit on nesting.
    fn walk(&mut self, term: &mut Term) {
        let is_leaf = match &term.kind {
            TermKind::Look { .. } => return,
            TermKind::Regex { .. } | TermKind::Difference { .. } => true,
            TermKind::Literal { symbols, .. } => symbols.len() > 1 && !self.has_lexer,
            _ => false,
        };
        if is_leaf {
            return self.wrap(term, self.has_leaves.then_some(Mark::Leaf));
        }
        for part in term.parts_mut() {
            self.walk(part);
        }
        if let TermKind::Labelled { label, item } = &mut term.kind {
            let mark = self.has_fields.then(|| Mark::Label(self.field(label)));
            if !self.has_block {
                *term = item.take();
            }
            self.wrap(term, mark);
        }
    }

    /// Wraps `term` in the action that stands for `mark`.
    fn wrap(&mut self, term: &mut Term, mark: Option<Mark>) {
        let Some(mark) = mark else { return };
        let marks = &mut self.nodes.marks;
        let index = marks.iter().position(|&known| known == mark);
        let action = ActionId(index.unwrap_or(marks.len()) as u32);
        if index.is_none() {
            marks.push(mark);
        }
        let item = Box::new(term.take());
        term.kind = TermKind::Reduce { item, action };
    }
}
