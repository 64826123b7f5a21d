//! The operators of a rule with levels.

use grammar_syntax::Associativity;
use grammar_syntax::attributes::Role;

use super::bans::{self, Bans, Operand, Place};
use super::fixity::{Fixity, Shape};
use super::shapes::{End, Expander, Item, Word, item_at};
use crate::resolve::tree::{Level, Resolved, RuleId, Term, TermKind};

/// Why the level of an alternative does less than it seems to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ignored {
    /// It has too many shapes.
    TooManyShapes,
    /// It can start or end with the rule, but only through this kind of part.
    Behind(Screen),
    /// It starts or ends with this other rule.
    OtherOperand(RuleId),
}

/// A part that an operand is not looked for in or behind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Screen {
    Rule(RuleId),
    /// A look-ahead or a difference.
    Test,
}

/// The shapes of one rule.
pub(crate) struct Table {
    pub(super) words: Vec<Word>,
    pub(super) shapes: Vec<Shape>,
    /// By shape: its operands, or nothing if it has no rules because another stands for it.
    pub(super) operands: Vec<Option<Vec<Operand>>>,
    ignored: Vec<(usize, Ignored)>,
}

/// An alternative as it was written, and the indices of its shapes if it could stand for them.
struct Written {
    shape: Shape,
    stands_for: Option<std::ops::Range<usize>>,
}

impl Table {
    pub(super) fn new(resolved: &Resolved, own: RuleId, levels: &[Level]) -> Self {
        let (mut table, written) = Self::unbanned(resolved, own, levels);
        let operands = bans::operands(&table.shapes, &table.words);
        table.operands = operands.into_iter().map(Some).collect();
        table.keep_as_written(written);
        table
    }

    /// The position of each alternative that looks like more of an operator than it is.
    pub(crate) fn ignored(
        resolved: &Resolved,
        own: RuleId,
        levels: &[Level],
    ) -> Vec<(usize, Ignored)> {
        Self::unbanned(resolved, own, levels).0.ignored
    }

    /// All the shapes, with no operands yet.
    fn unbanned(resolved: &Resolved, own: RuleId, levels: &[Level]) -> (Self, Vec<Written>) {
        let mut expander = Expander::new(resolved, own);
        let (mut shapes, mut written, mut ignored) = (Vec::new(), Vec::new(), Vec::new());
        let alternatives = (1..).zip(levels).flat_map(|(number, level)| {
            let associativity = level.associativity.map_or(Associativity::Left, |it| it.1);
            let with_level = move |term| (number, associativity, term);
            level.alternatives.iter().map(with_level)
        });
        for (alternative, (level, associativity, term)) in (0..).zip(alternatives) {
            let (term, action) = term.without_action();
            let shape = |items| Shape {
                items,
                level,
                associativity,
                alternative,
                action,
            };
            let whole = shape(expander.as_written(term));
            let expanded = expander.shapes(term);
            let is_expanded = expanded.is_some();
            let mut forms = Vec::from_iter(expanded.unwrap_or_default().into_iter().map(shape));
            let has_one_fixity = forms
                .iter()
                .all(|form| form.fixity() == whole.fixity() && !form.is_bare());
            forms.retain(|form| !form.is_bare());
            let read = if is_expanded {
                &forms[..]
            } else {
                std::slice::from_ref(&whole)
            };
            let why = why_ignored(resolved, &expander, term, read, is_expanded);
            ignored.extend(why.map(|why| (term.at, why)));
            let range = shapes.len()..shapes.len() + forms.len();
            written.push(Written {
                shape: whole,
                stands_for: (has_one_fixity || forms.is_empty()).then_some(range),
            });
            shapes.extend(forms);
        }
        let table = Self {
            words: expander.words,
            shapes,
            operands: Vec::new(),
            ignored,
        };
        (table, written)
    }

    /// Puts alternatives back as they were written where their shapes are all treated alike, which
    /// takes fewer rules.
    fn keep_as_written(&mut self, written: Vec<Written>) {
        let mut is_special = vec![false; self.shapes.len()];
        for (shape, operands) in self.operands.iter().enumerate() {
            for Operand { place, bans } in operands.iter().flatten() {
                let is_link = matches!(place, Place::Between { .. } | Place::Nowhere);
                is_special[shape] |= is_link || *bans != Bans::default();
                bans.all().for_each(|banned| is_special[banned] = true);
            }
        }
        for Written { shape, stands_for } in written {
            let Some(range) = stands_for.filter(|it| !is_special[it.clone()].contains(&true))
            else {
                continue;
            };
            let places: &[Place] = match shape.fixity() {
                Some(Fixity::Infix) => &[Place::First, Place::Last],
                Some(Fixity::Postfix) => &[Place::First],
                Some(Fixity::Prefix) => &[Place::Last],
                None => &[],
            };
            let unbanned = |&place: &Place| Operand {
                place,
                bans: Bans::default(),
            };
            self.operands[range].fill(None);
            self.operands
                .push(Some(places.iter().map(unbanned).collect()));
            self.shapes.push(shape);
        }
    }

    /// The indices of the shapes that get rules, in the order they were written.
    pub(super) fn in_use(&self) -> Vec<usize> {
        let mut used = Vec::from_iter(0..self.shapes.len());
        used.retain(|&shape| self.operands[shape].is_some());
        used.sort_by_key(|&shape| self.shapes[shape].alternative);
        used
    }
}

/// Why `term`, which is read as these `shapes`, is less of an operator than it looks.
fn why_ignored(
    resolved: &Resolved,
    expander: &Expander,
    term: &Term,
    shapes: &[Shape],
    is_expanded: bool,
) -> Option<Ignored> {
    let ends = expander.ends_of(term);
    let expected = [
        (End::First, ends.can_start_with_operand),
        (End::Last, ends.can_end_with_operand),
    ];
    let outermost = |end: End| {
        let items = shapes.iter().map(move |shape| item_at(&shape.items, end));
        items.map(|item| match item {
            Some(Item::Word(word)) => Some(&expander.words[word.0].term.kind),
            _ => None,
        })
    };
    let level = shapes.first()?.level;
    let is_atom = shapes.iter().all(|shape| shape.fixity().is_none());
    // The first level is where atoms belong, whatever they end with.
    if level == 1 && is_atom && shapes[0].associativity == Associativity::Left {
        return None;
    }
    for (end, can_be_operand) in expected {
        if !can_be_operand || outermost(end).any(|word| word.is_none()) {
            continue;
        }
        return Some(match outermost(end).next()?? {
            _ if !is_expanded => Ignored::TooManyShapes,
            TermKind::Rule(rule) => Ignored::Behind(Screen::Rule(*rule)),
            _ => Ignored::Behind(Screen::Test),
        });
    }
    let alternatives = match term.kind {
        TermKind::Rule(rule) if resolved[rule].head.role == Role::Plain => {
            resolved[rule].body.alternatives()
        }
        _ => vec![term],
    };
    // A rule of its own looks like an operator only if all its alternatives do.
    let others: Option<Vec<RuleId>> = alternatives.into_iter().map(operand_at_both_ends).collect();
    let other = *others?.first().filter(|_| is_atom)?;
    Some(Ignored::OtherOperand(other))
}

/// The rule that `alternative` starts and ends with, if there is something between.
fn operand_at_both_ends(alternative: &Term) -> Option<RuleId> {
    let [first, _, .., last] = alternative.peeled().0.items()[..] else {
        return None;
    };
    match (&first.kind, &last.kind) {
        (TermKind::Rule(one), TermKind::Rule(other)) if one == other => Some(*one),
        _ => None,
    }
}

#[cfg(test)]
impl Table {
    /// The table of the first rule of `text`.
    pub(super) fn of(text: &str) -> Self {
        let resolved = crate::testing::resolved(text, grammar_syntax::Notation::Macro);
        let TermKind::Levels(levels) = &resolved[resolved.start].body.kind else {
            panic!("the first rule has no levels");
        };
        Self::new(&resolved, resolved.start, levels)
    }

    /// `items` with `e` for an operand, `_` for a word that is no literal, `<>` round a group, and
    /// `{}` round a repetition.
    pub(super) fn spelt(&self, items: &[Item]) -> String {
        let spelt = |item: &Item| match item {
            Item::Operand(_) => "e".to_owned(),
            Item::Word(word) => match &self.words[word.0].term.kind {
                TermKind::Literal { text, .. } => text.clone(),
                _ => "_".to_owned(),
            },
            Item::Group(_, inner) => format!("<{}>", self.spelt(inner)),
            Item::Repeat(choices) => {
                let choices = Vec::from_iter(choices.iter().map(|choice| self.spelt(choice)));
                format!("{{{}}}", choices.join("|"))
            }
        };
        items.iter().map(spelt).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lower::precedence::fixity::Fixity::{Infix, Postfix, Prefix};

    /// Checks the shapes that get rules on the second level of `e = "x" > …`.
    #[track_caller]
    fn assert_shapes(rest: &str, wanted: &[(&str, Option<Fixity>)]) {
        let table = Table::of(&format!(r#"e = "x" > {rest};"#));
        let used = table.in_use().into_iter().map(|shape| &table.shapes[shape]);
        let second = used.filter(|shape| shape.level == 2);
        let found = Vec::from_iter(second.map(|it| (table.spelt(&it.items), it.fixity())));
        let found = Vec::from_iter(found.iter().map(|(text, fixity)| (&**text, *fixity)));
        assert_eq!(found, wanted);
    }

    #[test]
    fn an_optional_end_gives_a_shape_with_it_and_one_without() {
        assert_shapes(
            r#"e "." e?"#,
            &[("e.e", Some(Infix)), ("e.", Some(Postfix))],
        );
        assert_shapes(r#""^" e?"#, &[("^e", Some(Prefix)), ("^", None)]);
    }

    #[test]
    fn a_repetition_gives_up_one_item_to_show_its_end() {
        assert_shapes(r#"e ("," e)*"#, &[("e{,e},e", Some(Infix))]);
    }

    #[test]
    fn a_rule_of_its_own_is_written_out_as_a_group() {
        assert_shapes(r#"sum; sum = e "+" e"#, &[("<e+e>", Some(Infix))]);
    }

    #[test]
    fn signs_that_are_treated_alike_stay_one_word() {
        assert_shapes(r#"e ("+" | "-") e"#, &[("e_e", Some(Infix))]);
    }
}
