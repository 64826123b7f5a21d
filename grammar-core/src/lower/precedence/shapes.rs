//! The shapes that the alternatives of a rule with levels can take.
//!
//! `e ".." e?` is an infix operator in one shape and a postfix one in the other. So options,
//! choices and the rules that an operator is made of are written out, until each shape either
//! starts with an operand or does not, and likewise ends.
//!
//! Recursion here is bounded by the limit on nesting and by [`MOST_NESTED_RULES`].

use grammar_support::hashing::{Map, Set};
use grammar_syntax::attributes::Role;

use crate::grammar::draft::Terminal;
use crate::grammar::provenance::ActionId;
use crate::grammar::values::ValueSet;
use crate::resolve::tree::{Resolved, RuleId, Term, TermKind};

/// The most shapes of one alternative.
pub(crate) const MOST_SHAPES: usize = 128;
/// The most items of a counted repetition that are written out.
const MOST_ITEMS: u32 = 16;
/// The most signs that a class or a rule is split into.
const MOST_SIGNS: usize = 16;
/// How many rules deep an operator is followed.
const MOST_NESTED_RULES: usize = 6;

/// The index of a word in [`Expander::words`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct WordId(pub(super) usize);

/// Words that are spelt the same have the same sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SignId(pub(super) u32);

/// A part of an alternative that is not looked into.
pub(super) struct Word {
    pub(super) term: Term,
    pub(super) sign: SignId,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Spelling {
    Symbols(Vec<Terminal>),
    Rule(RuleId),
    Pattern(String),
    /// A word that is like no other.
    Unique(usize),
}

/// What must be kept of a part that was written out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Wrapper {
    /// The rule whose node it makes, and which alternative of that rule it is.
    pub(super) node: Option<(RuleId, u32)>,
    pub(super) action: Option<ActionId>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Item {
    Word(WordId),
    /// The rule itself. A finished shape numbers its operands from the left.
    Operand(usize),
    Group(Wrapper, Items),
    /// Any number of these, in any order. A finished shape has none at either end.
    Repeat(Vec<Items>),
}

pub(super) type Items = Vec<Item>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    First,
    Last,
}

/// The word, operand or repetition at one end of `items`.
pub(super) fn item_at(items: &[Item], end: End) -> Option<&Item> {
    let mut leaves = items.iter().filter_map(|item| match item {
        Item::Group(_, inner) => item_at(inner, end),
        leaf => Some(leaf),
    });
    match end {
        End::First => leaves.next(),
        End::Last => leaves.next_back(),
    }
}

/// `items` with `new` in place of what [`item_at`] finds.
fn replaced(items: &[Item], end: End, new: &[Item]) -> Items {
    let is_filled = |item: &Item| item_at(std::slice::from_ref(item), end).is_some();
    let place = match end {
        End::First => items.iter().position(is_filled),
        End::Last => items.iter().rposition(is_filled),
    };
    let Some(place) = place else {
        return items.to_vec();
    };
    let middle = match &items[place] {
        Item::Group(wrapper, inner) => vec![Item::Group(*wrapper, replaced(inner, end, new))],
        _ => new.to_vec(),
    };
    [&items[..place], &middle, &items[place + 1..]].concat()
}

/// Takes one item out of each repetition that stands at an end, so that the ends are known.
fn with_known_ends(mut pending: Vec<Items>) -> Option<Vec<Items>> {
    let mut done = Vec::new();
    pending.reverse();
    while let Some(items) = pending.pop() {
        let open = [End::Last, End::First]
            .into_iter()
            .find_map(|end| match item_at(&items, end) {
                Some(repeat @ Item::Repeat(choices)) => Some((end, repeat, choices)),
                _ => None,
            });
        let Some((end, repeat, choices)) = open else {
            done.push(items);
            continue;
        };
        pending.push(replaced(&items, end, &[]));
        for choice in choices.iter().rev() {
            let mut unrolled = choice.clone();
            unrolled.insert(
                if end == End::Last { 0 } else { choice.len() },
                repeat.clone(),
            );
            pending.push(replaced(&items, end, &unrolled));
        }
        if pending.len() + done.len() > MOST_SHAPES {
            return None;
        }
    }
    Some(done)
}

/// Numbers the operands from `next` on.
fn number_operands(items: &mut [Item], next: &mut usize) {
    for item in items {
        match item {
            Item::Word(_) => {}
            Item::Operand(number) => {
                *number = *next;
                *next += 1;
            }
            Item::Group(_, inner) => number_operands(inner, next),
            Item::Repeat(choices) => {
                for choice in choices {
                    number_operands(choice, next);
                }
            }
        }
    }
}

/// Each of `heads` followed by each of `tails`.
fn product(heads: &[Items], tails: &[Items]) -> Option<Vec<Items>> {
    let joined = |head: &Items| Vec::from_iter(tails.iter().map(|tail| [&head[..], tail].concat()));
    (heads.len() * tails.len() <= MOST_SHAPES).then(|| heads.iter().flat_map(joined).collect())
}

/// Any number of `choices`. An item that matches nothing adds nothing.
fn any_number_of(choices: &[Items]) -> Vec<Items> {
    let mut choices = choices.to_vec();
    choices.retain(|choice| item_at(choice, End::First).is_some());
    vec![Vec::from_iter(
        (!choices.is_empty()).then_some(Item::Repeat(choices)),
    )]
}

fn wrapped(shapes: Vec<Items>, wrapper: Wrapper) -> Vec<Items> {
    let wrap = |items| vec![Item::Group(wrapper, items)];
    shapes.into_iter().map(wrap).collect()
}

/// What a term can have at its ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Ends {
    pub(super) can_be_empty: bool,
    pub(super) can_start_with_operand: bool,
    pub(super) can_end_with_operand: bool,
}

impl Ends {
    const EMPTY: Self = Self {
        can_be_empty: true,
        can_start_with_operand: false,
        can_end_with_operand: false,
    };

    pub(super) fn has_operand(self) -> bool {
        self.can_start_with_operand || self.can_end_with_operand
    }

    fn or(self, other: Self) -> Self {
        Self {
            can_be_empty: self.can_be_empty || other.can_be_empty,
            can_start_with_operand: self.can_start_with_operand || other.can_start_with_operand,
            can_end_with_operand: self.can_end_with_operand || other.can_end_with_operand,
        }
    }

    fn then(self, next: Self) -> Self {
        Self {
            can_be_empty: self.can_be_empty && next.can_be_empty,
            can_start_with_operand: self.can_start_with_operand
                || (self.can_be_empty && next.can_start_with_operand),
            can_end_with_operand: next.can_end_with_operand
                || (next.can_be_empty && self.can_end_with_operand),
        }
    }
}

/// Writes out the alternatives of one rule.
pub(super) struct Expander<'a> {
    resolved: &'a Resolved,
    own: RuleId,
    /// By rule: its ends, where an operand is a use of `own`.
    ends: Vec<Ends>,
    pub(super) words: Vec<Word>,
    /// By the address of a term, and the member that was taken if it is a class.
    word_ids: Map<(*const Term, Option<u32>), WordId>,
    spellings: Set<Spelling>,
    /// The rules that are being written out.
    open: Vec<RuleId>,
    /// Whether choices between signs are written out too.
    splits_signs: bool,
}

impl<'a> Expander<'a> {
    pub(super) fn new(resolved: &'a Resolved, own: RuleId) -> Self {
        let mut expander = Self {
            resolved,
            own,
            ends: vec![Ends::default(); resolved.rules.len()],
            words: Vec::new(),
            word_ids: Map::default(),
            spellings: Set::default(),
            open: Vec::new(),
            splits_signs: true,
        };
        // Each round sees one rule further. An operand that lies deeper is no end of an operator.
        let mut near = Set::from_iter([own]);
        for _ in 0..MOST_NESTED_RULES {
            let used = near.iter().flat_map(|&rule| resolved[rule].body.uses());
            near.extend(Vec::from_iter(
                used.filter(|&rule| resolved[rule].head.role == Role::Plain),
            ));
        }
        for _ in 0..MOST_NESTED_RULES {
            let before = expander.ends.clone();
            for rule in near.iter().rev() {
                expander.ends[rule.0] = expander.ends_of(&resolved[*rule].body);
            }
            if expander.ends == before {
                break;
            }
        }
        expander
    }

    /// A look-ahead counts as empty here, and a difference as its left side.
    pub(super) fn ends_of(&self, term: &Term) -> Ends {
        let parts = || term.parts().into_iter().map(|part| self.ends_of(part));
        let optional = |ends: Ends, is_optional: bool| Ends {
            can_be_empty: ends.can_be_empty || is_optional,
            ..ends
        };
        match &term.kind {
            TermKind::Rule(rule) if *rule == self.own => Ends {
                can_be_empty: false,
                can_start_with_operand: true,
                can_end_with_operand: true,
            },
            TermKind::Rule(rule) => self.ends[rule.0],
            TermKind::Sequence(_) => parts().fold(Ends::EMPTY, Ends::then),
            TermKind::Look { .. } | TermKind::Repeat { max: Some(0), .. } => Ends::EMPTY,
            TermKind::Literal { symbols, .. } => optional(Ends::default(), symbols.is_empty()),
            TermKind::Repeat { item, min, .. } => optional(self.ends_of(item), *min == 0),
            TermKind::Separated {
                item, may_be_empty, ..
            } => optional(self.ends_of(item), *may_be_empty),
            TermKind::Difference { kept, .. } => self.ends_of(kept),
            _ => parts().fold(Ends::default(), Ends::or),
        }
    }

    /// The alternative as it stands: only a bare use of the rule at an end is an operand.
    pub(super) fn as_written(&mut self, alternative: &Term) -> Items {
        let terms = alternative.items();
        let item = |(place, term): (usize, &&Term)| {
            let is_end = terms.len() > 1 && (place == 0 || place == terms.len() - 1);
            match term.kind {
                TermKind::Rule(rule) if rule == self.own && is_end => Item::Operand(0),
                _ => self.word(term, None),
            }
        };
        let mut items: Items = terms.iter().enumerate().map(item).collect();
        number_operands(&mut items, &mut 0);
        items
    }

    /// All the shapes of an alternative, unless they are too many.
    pub(super) fn shapes(&mut self, alternative: &Term) -> Option<Vec<Items>> {
        let mut shapes = [true, false].into_iter().find_map(|splits_signs| {
            self.splits_signs = splits_signs;
            self.open.clear();
            with_known_ends(self.expand(alternative)?)
        })?;
        for items in &mut shapes {
            number_operands(items, &mut 0);
        }
        Some(shapes)
    }

    /// The word for `term`, or for one `member` of it if it is a class.
    fn word(&mut self, term: &Term, member: Option<u32>) -> Item {
        let key = (std::ptr::from_ref(term), member);
        if let Some(&known) = self.word_ids.get(&key) {
            return Item::Word(known);
        }
        let term = match member {
            Some(value) => TermKind::Class(Terminal::Values(ValueSet::single(value))).at(term.at),
            None => term.clone(),
        };
        let id = WordId(self.words.len());
        let spelling = match &term.kind {
            TermKind::Literal { symbols, .. } => Spelling::Symbols(symbols.clone()),
            TermKind::Class(class) => Spelling::Symbols(vec![class.clone()]),
            TermKind::Rule(rule) => Spelling::Rule(*rule),
            TermKind::Pattern { text, .. } => Spelling::Pattern(text.clone()),
            _ => Spelling::Unique(id.0),
        };
        let sign = SignId(self.spellings.intern(&spelling));
        self.words.push(Word { term, sign });
        self.word_ids.insert(key, id);
        Item::Word(id)
    }

    fn expand(&mut self, term: &Term) -> Option<Vec<Items>> {
        if !self.is_written_out(term) {
            return Some(vec![vec![self.word(term, None)]]);
        }
        match &term.kind {
            TermKind::Rule(rule) if *rule == self.own => Some(vec![vec![Item::Operand(0)]]),
            TermKind::Rule(rule) => self.expand_rule(*rule),
            TermKind::Class(Terminal::Values(values)) => Some(Vec::from_iter(
                values
                    .values()
                    .map(|value| vec![self.word(term, Some(value))]),
            )),
            TermKind::Choice(choices) => {
                let mut shapes = Vec::new();
                for choice in choices {
                    shapes.extend(self.expand(choice)?);
                    if shapes.len() > MOST_SHAPES {
                        return None;
                    }
                }
                Some(shapes)
            }
            TermKind::Reduce { item, action } => {
                let wrapper = Wrapper {
                    node: None,
                    action: Some(*action),
                };
                Some(wrapped(self.expand(item)?, wrapper))
            }
            TermKind::Repeat { item, min, max } => repeated(&self.expand(item)?, *min, *max),
            TermKind::Separated {
                item,
                separator,
                may_be_empty,
            } => {
                let item = self.expand(item)?;
                let further = product(&self.expand(separator)?, &item)?;
                let mut shapes = product(&item, &any_number_of(&further))?;
                shapes.extend(may_be_empty.then(Vec::new));
                Some(shapes)
            }
            // What is left is a sequence, or the empty literal.
            _ => term
                .parts()
                .into_iter()
                .try_fold(vec![Vec::new()], |heads, part| {
                    product(&heads, &self.expand(part)?)
                }),
        }
    }

    fn expand_rule(&mut self, rule: RuleId) -> Option<Vec<Items>> {
        self.open.push(rule);
        let mut shapes = Vec::new();
        for (index, alternative) in (0..).zip(self.resolved[rule].body.alternatives()) {
            let (alternative, action) = alternative.without_action();
            let node = Some((rule, index));
            shapes.extend(wrapped(self.expand(alternative)?, Wrapper { node, action }));
            if shapes.len() > MOST_SHAPES {
                return None;
            }
        }
        self.open.pop();
        Some(shapes)
    }

    fn is_written_out(&self, term: &Term) -> bool {
        let ends = self.ends_of(term);
        let decides_ends = ends.can_be_empty || ends.has_operand();
        match &term.kind {
            TermKind::Rule(rule) if *rule == self.own => true,
            TermKind::Rule(rule) => {
                let is_signs = self.splits_signs && is_choice_of_signs(&self.resolved[*rule].body);
                (decides_ends || is_signs) && self.can_be_written_out(*rule)
            }
            TermKind::Literal { symbols, .. } => symbols.is_empty(),
            TermKind::Class(Terminal::Values(values)) => {
                self.splits_signs && values.values().nth(MOST_SIGNS).is_none()
            }
            TermKind::Sequence(_)
            | TermKind::Choice(_)
            | TermKind::Reduce { .. }
            | TermKind::Repeat { .. }
            | TermKind::Separated { .. } => {
                self.splits_signs || decides_ends || term.uses().any(|rule| rule == self.own)
            }
            _ => false,
        }
    }

    /// Whether `rule` reads the same inside the rule with the levels as it does on its own.
    fn can_be_written_out(&self, rule: RuleId) -> bool {
        let (used, own) = (&self.resolved[rule], &self.resolved[self.own]);
        used.head.role == Role::Plain
            && used.origin.unit == own.origin.unit
            && used.gaps.is_none()
            && !matches!(used.body.kind, TermKind::Levels(_))
            && !used.body.uses().any(|inner| inner == rule)
            && !self.open.contains(&rule)
            && self.open.len() < MOST_NESTED_RULES
    }
}

/// Whether `body` is like `"+" | "-"`.
fn is_choice_of_signs(body: &Term) -> bool {
    let is_sign = |term: &&Term| {
        matches!(
            term.peeled().0.kind,
            TermKind::Literal { .. } | TermKind::Class(_) | TermKind::Pattern { .. }
        )
    };
    let alternatives = body.alternatives();
    alternatives.len() <= MOST_SIGNS && alternatives.iter().all(is_sign)
}

/// The shapes of `item{min,max}`, the longest first. The items that it needs come last.
fn repeated(item: &[Items], min: u32, max: Option<u32>) -> Option<Vec<Items>> {
    if max.unwrap_or(min) > MOST_ITEMS {
        return None;
    }
    let mut run = max.map_or_else(|| any_number_of(item), |_| vec![Vec::new()]);
    for _ in 0..min {
        run = product(&run, item)?;
    }
    let mut shapes = run.clone();
    for _ in min..max.unwrap_or(min) {
        run = product(&run, item)?;
        shapes.splice(..0, run.iter().cloned());
    }
    Some(shapes)
}
