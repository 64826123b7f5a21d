//! Rules in which every name means a rule and every literal is terminals of the right kind.

use std::sync::Arc;

use grammar_runtime::tables::alphabet::InputKind;
use grammar_support::hashing::Set;
use grammar_syntax::attributes::{AnyCase, Head, Indentation, Role};
use grammar_syntax::walk::preorder;
use grammar_syntax::{Associativity, Code, Module, Problem};

use crate::grammar::draft::Terminal;
use crate::grammar::provenance::ActionId;

/// The index of a rule in [`Resolved`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub(crate) usize);

/// The text that a position is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Site {
    /// The rules of the unit with this index.
    Rules(usize),
    /// The attributes that stand outside them.
    Attributes(usize),
    /// The rules of that unit, as they were expanded for this instance.
    Instance(usize, RuleId),
}

impl Site {
    /// The unit's index.
    pub fn unit(self) -> usize {
        let (Self::Rules(unit) | Self::Attributes(unit) | Self::Instance(unit, _)) = self;
        unit
    }

    /// The same text, apart from any expansion.
    pub(crate) fn text(self) -> Self {
        match self {
            Self::Instance(unit, _) => Self::Rules(unit),
            _ => self,
        }
    }
}

/// A problem, and the text that it is in.
pub type Located = (Site, Problem);

/// All the rules that one grammar needs.
#[derive(Clone, Debug)]
pub(crate) struct Resolved {
    pub(crate) kind: InputKind,
    pub(crate) rules: Vec<Rule>,
    pub(crate) start: RuleId,
    /// The layout of each unit.
    pub(crate) layouts: Vec<Layout>,
    /// The rules of each field of `#[captures]`.
    pub(crate) captures: Vec<Vec<RuleId>>,
}

/// The settings of a unit that decide how its input is cut into tokens.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub(crate) skips: Vec<RuleId>,
    pub(crate) any_case: Option<AnyCase>,
    /// Whether the longest token wins, which `#[indentation]` implies.
    pub(crate) maximal_munch: bool,
    /// The literals that may match though a longer one does.
    pub(crate) munch_exceptions: Vec<String>,
    pub(crate) indentation: Option<Indentation>,
    /// The unit's module, if that is ANTLR's. Its lexer then takes the place of all the above.
    pub(crate) antlr: Option<Arc<Module>>,
}

impl Layout {
    /// Whether the unit says nothing of gaps, tokens or case.
    pub(crate) fn is_plain(&self) -> bool {
        self.skips.is_empty() && self.any_case.is_none() && !self.maximal_munch
    }
}

/// What the gaps inside a rule with `#[gaps]` are made of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Gaps {
    /// The rules that act as skips there, whether or not they are marked so.
    pub(crate) skips: Vec<RuleId>,
    /// Whether the `#[skip]` rules of its unit do too.
    pub(crate) has_default: bool,
}

/// A token that `#[indentation]` defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum IndentationToken {
    Newline,
    Indent,
    Dedent,
}

impl IndentationToken {
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name {
            "NEWLINE" => Some(Self::Newline),
            "INDENT" => Some(Self::Indent),
            "DEDENT" => Some(Self::Dedent),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) name: String,
    /// Where the rule is defined. A rule with no definition has the origin of the rule that needs
    /// it. The origin's unit gives the rule its layout, so an instance that takes its user's layout
    /// has its user's origin.
    pub(crate) origin: Origin,
    pub(crate) site: Site,
    pub(crate) at: usize,
    pub(crate) head: Head,
    pub(crate) body: Term,
    pub(crate) gaps: Option<Gaps>,
    /// The name in the `#[kind]` of each alternative, counted through all levels.
    pub(crate) kinds: Vec<Option<String>>,
    /// Whether the start leads to it.
    pub(crate) is_reached: bool,
    /// Whether its mistakes are reported. A file may have wrong rules, as long as the start does
    /// not lead to them.
    pub(crate) counts_mistakes: bool,
    pub(crate) instance: Option<Instance>,
}

impl Rule {
    pub(crate) fn has_parameters(&self) -> bool {
        !self.head.parameters.is_empty()
    }
}

/// How a rule was made from one with parameters.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    /// The rule with parameters.
    pub(crate) template: RuleId,
    pub(crate) arguments: Vec<Term>,
    /// The site of the first use with these arguments.
    pub(crate) used_in: Site,
    /// The position of that use in its site.
    pub(crate) used_at: usize,
}

/// A resolved expression, and its position.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    pub(crate) kind: TermKind,
    pub(crate) at: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TermKind {
    Sequence(Vec<Term>),
    /// With no alternatives, it matches nothing.
    Choice(Vec<Term>),
    Levels(Vec<Level>),
    Repeat {
        item: Box<Term>,
        min: u32,
        max: Option<u32>,
    },
    /// A `Repeat` that takes as few items as it can.
    Lazy(Box<Term>),
    Separated {
        item: Box<Term>,
        separator: Box<Term>,
        may_be_empty: bool,
    },
    Difference {
        kept: Box<Term>,
        removed: Box<Term>,
    },
    Look {
        item: Box<Term>,
        is_negated: bool,
    },
    Rule(RuleId),
    Literal {
        text: String,
        symbols: Vec<Terminal>,
    },
    Class(Terminal),
    Pattern {
        text: String,
        bindings: Vec<String>,
    },
    Regex {
        item: Box<Term>,
        is_lazy: bool,
    },
    /// The whole body of a token that `#[indentation]` defines.
    Indentation(IndentationToken),
    /// The whole body of a token that ANTLR's lexer gives.
    Lexed {
        /// The literal that stands for it in parser rules, if one does.
        literal: Option<String>,
    },
    /// ANTLR's `EOF`: nothing, where only skips are left.
    End,
    /// `until<y>`: the shortest text that ends with a match of `y`.
    Until(Box<Term>),
    /// `same<label>`: the text of the `Remembered` with this label, earlier in the alternative.
    Same(String),
    /// `label:item`, where a `Same` names the label.
    Remembered {
        label: String,
        item: Box<Term>,
    },
    /// The parameter with this index. Expansion replaces it by an `Argument`.
    Parameter(usize),
    /// `rule<arguments>`. Expansion replaces it by a `Rule`.
    Apply {
        rule: RuleId,
        arguments: Vec<Term>,
    },
    /// What was given for a parameter. The pass for values leaves only the item.
    Argument {
        item: Box<Term>,
        /// Whether it counts as one typed part, even if its value is only its text.
        has_value: bool,
    },
    /// `item => { block }`. The pass for values replaces it by a `Reduce`.
    Action {
        item: Box<Term>,
        block: Code,
    },
    /// `label:item`. The pass for values replaces it by a `Reduce`, or by the item.
    Labelled {
        label: String,
        item: Box<Term>,
    },
    /// The action runs when the item has been read.
    Reduce {
        item: Box<Term>,
        action: ActionId,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Level {
    pub(crate) associativity: Option<(usize, Associativity)>,
    pub(crate) alternatives: Vec<Term>,
}

impl TermKind {
    pub(crate) fn at(self, at: usize) -> Term {
        Term { kind: self, at }
    }
}

/// The terms directly inside a term, by shared or by mutable reference.
macro_rules! parts {
    ($kind:expr, $iter:ident) => {{
        use TermKind::*;
        match $kind {
            Sequence(parts) | Choice(parts) => parts.$iter().collect::<Vec<_>>(),
            Apply { arguments, .. } => arguments.$iter().collect::<Vec<_>>(),
            Levels(levels) => {
                let mut alternatives = Vec::new();
                for level in levels {
                    alternatives.extend(level.alternatives.$iter());
                }
                alternatives
            }
            Separated {
                item: one,
                separator: other,
                ..
            }
            | Difference {
                kept: one,
                removed: other,
            } => vec![one, other],
            Repeat { item, .. } | Look { item, .. } | Regex { item, .. } => vec![item],
            Action { item, .. } | Labelled { item, .. } | Reduce { item, .. } => vec![item],
            Lazy(item) | Until(item) | Remembered { item, .. } | Argument { item, .. } => {
                vec![item]
            }
            Rule(_) | Literal { .. } | Class(_) | Pattern { .. } => Vec::new(),
            Indentation(_) | Lexed { .. } | End | Same(_) | Parameter(_) => Vec::new(),
        }
    }};
}

impl Term {
    pub(crate) fn nothing(at: usize) -> Self {
        TermKind::Choice(Vec::new()).at(at)
    }

    /// Moves it out, and leaves a term that matches nothing.
    pub(crate) fn take(&mut self) -> Self {
        std::mem::replace(self, Self::nothing(self.at))
    }

    pub(crate) fn parts(&self) -> Vec<&Self> {
        parts!(&self.kind, iter)
    }

    pub(crate) fn parts_mut(&mut self) -> Vec<&mut Self> {
        parts!(&mut self.kind, iter_mut)
    }

    /// This term and all inside it.
    pub(crate) fn descendants(&self) -> impl Iterator<Item = &Self> {
        preorder(self, Self::parts)
    }

    /// Visits each term inside it, then itself. What `visit` puts in is not visited.
    pub(crate) fn for_each_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        for part in self.parts_mut() {
            part.for_each_mut(visit);
        }
        visit(self);
    }

    /// Whether it has a typed part whose value no label has taken.
    pub(crate) fn has_value(&self, is_typed: &impl Fn(RuleId) -> bool) -> bool {
        match self.kind {
            TermKind::Rule(rule) => is_typed(rule),
            TermKind::Argument { has_value, .. } => has_value,
            TermKind::Labelled { .. } | TermKind::Difference { .. } | TermKind::Look { .. } => {
                false
            }
            _ => self.parts().iter().any(|part| part.has_value(is_typed)),
        }
    }

    /// The rules that it names.
    pub(crate) fn uses(&self) -> impl Iterator<Item = RuleId> {
        self.descendants().filter_map(|term| match term.kind {
            TermKind::Rule(rule) => Some(rule),
            _ => None,
        })
    }

    /// Its alternatives, or itself if it is no choice.
    pub(crate) fn alternatives(&self) -> Vec<&Self> {
        match self.kind {
            TermKind::Choice(_) | TermKind::Levels(_) => self.parts(),
            _ => vec![self],
        }
    }

    pub(crate) fn alternatives_mut(&mut self) -> Vec<&mut Self> {
        match self.kind {
            TermKind::Choice(_) | TermKind::Levels(_) => self.parts_mut(),
            _ => vec![self],
        }
    }

    /// The items of a sequence, where brackets round a sequence make no item of their own.
    pub(crate) fn items(&self) -> Vec<&Self> {
        let (mut items, mut pending) = (Vec::new(), vec![self]);
        while let Some(next) = pending.pop() {
            match &next.kind {
                TermKind::Sequence(inner) => pending.extend(inner.iter().rev()),
                _ => items.push(next),
            }
        }
        items
    }

    /// An alternative at the top of a rule, apart from its action, and that action.
    pub(crate) fn without_action(&self) -> (&Self, Option<ActionId>) {
        match &self.kind {
            TermKind::Reduce { item, action } => (item, Some(*action)),
            _ => (self, None),
        }
    }

    /// Looks through the actions, and the choices of one alternative, that cover this whole term.
    /// Returns what is under them, and those actions from the outermost in.
    pub(crate) fn peeled(&self) -> (&Self, Vec<ActionId>) {
        let (mut core, mut actions) = (self, Vec::new());
        loop {
            match &core.kind {
                TermKind::Reduce { item, action } => {
                    actions.push(*action);
                    core = item;
                }
                TermKind::Choice(only) if only.len() == 1 => core = &only[0],
                _ => return (core, actions),
            }
        }
    }
}

impl Resolved {
    /// Whether `rule` is from an ANTLR file.
    pub(crate) fn is_antlr(&self, rule: RuleId) -> bool {
        self.layouts[self[rule].origin.unit].antlr.is_some()
    }

    /// How the rule at `site` was made, if it is an instance.
    pub(crate) fn instance_at(&self, site: Site) -> Option<&Instance> {
        match site {
            Site::Instance(_, rule) => self[rule].instance.as_ref(),
            _ => None,
        }
    }

    /// Follows the instance at `site` back through the instances that use it, to the one that an
    /// ordinary rule uses.
    pub(crate) fn outermost_instance(&self, site: Site) -> Option<&Instance> {
        let user = |inner: &&Instance| self.instance_at(inner.used_in);
        std::iter::successors(self.instance_at(site), user).last()
    }

    /// Whether a lexer runs under the rules.
    pub(crate) fn has_lexer(&self) -> bool {
        self.rules
            .iter()
            .filter(|rule| rule.is_reached)
            .any(|rule| {
                rule.head.role != Role::Plain
                    || rule.gaps.is_some()
                    || self.layouts[rule.origin.unit].antlr.is_some()
                    || self.layouts[rule.origin.unit].maximal_munch
            })
    }
}

impl std::ops::Index<RuleId> for Resolved {
    type Output = Rule;

    fn index(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.0]
    }
}

/// One rule of one unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    /// The unit's index.
    pub unit: usize,
    /// The rule's index in it.
    pub rule: usize,
}

/// The `roots`, and the rules that they lead to through those that `passes` accepts.
pub(crate) fn reached(
    resolved: &Resolved,
    roots: impl Iterator<Item = RuleId>,
    passes: impl Fn(&Rule) -> bool,
) -> Set<RuleId> {
    let (mut found, mut done) = (Set::from_iter(roots), 0);
    while let Some(&rule) = found.get(done) {
        if passes(&resolved[rule]) {
            found.extend(resolved[rule].body.uses());
        }
        done += 1;
    }
    found
}
