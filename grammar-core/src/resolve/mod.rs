//! Finding the rule that each name means, across grammars and files. The result is a [`tree`] with
//! no prose, no unknown name and no error in it.
//!
//! A *unit* is one grammar of a macro, or one imported file. A *site* is a text that positions
//! refer to: the rules of a unit, or its attributes.

mod antlr;
mod applications;
mod expressions;
mod idle_settings;
pub(crate) mod nodes;
pub(crate) mod plan;
mod regex;
mod remembered;
pub(crate) mod scope;
mod settings;
mod shortcuts;
mod terminals;
pub(crate) mod tree;
mod utf8;
pub(crate) mod values;

use grammar_runtime::tables::alphabet::InputKind;
use grammar_support::hashing::Map;
use grammar_syntax::attributes::Head;
use grammar_syntax::mistakes::{NameList, Near};
use grammar_syntax::{Expr, ExprKind, Mistake};
use scope::{Scope, Unresolved};
use tree::{Layout, Located, Origin, Resolved, Rule, RuleId, Site, Term};

/// What was met on the way from syntax to rules.
#[derive(Debug, Default)]
pub struct Report {
    /// The mistakes, any of which stops the grammar from compiling.
    pub errors: Vec<Located>,
    /// The warnings about symbols of an NLTK file that have no rule.
    pub warnings: Vec<Located>,
    /// The warnings about attributes, levels, skips and tokens that do not do what they seem to.
    pub doubts: Vec<Located>,
    /// The rules that the start reaches, in the order they were found.
    pub reached: Vec<Origin>,
}

/// Whether a use of a rule makes a node. It is `Merged`, and makes none, where the user only stands
/// for an imported rule of the same name. The tree would otherwise have that name twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Use {
    Shown,
    Merged,
}

struct Resolver<'a> {
    scope: &'a Scope,
    result: Resolved,
    report: Report,
    ids: Map<(Origin, Use), RuleId>,
    /// The rules that are still to be resolved, each with its body.
    queue: Vec<(RuleId, &'a Expr)>,
    /// For each rule, whether it has ever been put in the queue.
    is_queued: Vec<bool>,
    /// For each unit, whether its attributes have been read.
    is_set_up: Vec<bool>,
    /// By unit and name, the rules that have no definition: the tokens of `#[indentation]`, and
    /// the symbols that an NLTK file lacks.
    undefined: Map<(usize, String), RuleId>,
    /// For each file, the names that it lacks. Each has the position of its first use, and a
    /// similar name to suggest.
    missing: Map<Site, Vec<(usize, String, Near)>>,
    /// The rule that is being resolved.
    current: RuleId,
    /// Whether the start leads to the present rule.
    is_reached: bool,
    /// Whether there has been an error, even one that another pass reported.
    is_broken: bool,
}

/// Resolves the rules that `start` reaches, and the rest of its unit. There is no result if there
/// is an error, even one that was reported before.
pub(crate) fn resolve(scope: &Scope, start: Origin, kind: InputKind) -> (Option<Resolved>, Report) {
    let units = scope.units.len();
    let mut resolver = Resolver {
        scope,
        result: Resolved {
            kind,
            rules: Vec::new(),
            start: RuleId(start.rule),
            layouts: vec![Layout::default(); units],
            captures: Vec::new(),
        },
        report: Report::default(),
        ids: Map::default(),
        queue: Vec::new(),
        is_queued: Vec::new(),
        is_set_up: vec![false; units],
        undefined: Map::default(),
        missing: Map::default(),
        current: RuleId(start.rule),
        is_reached: true,
        is_broken: false,
    };
    let own = (0..scope.rules(start.unit).len()).map(|rule| Origin { rule, ..start });
    // Numbering these first keeps the rules in the order they were written.
    for origin in own.clone() {
        resolver.id_of(origin, Use::Shown);
    }
    resolver.request(start, Use::Shown);
    resolver.drain();
    resolver.apply_names_in_settings();
    resolver.require_newline();
    resolver.report_idle_exceptions();
    resolver.is_reached = false;
    for origin in own {
        resolver.request(origin, Use::Shown);
    }
    resolver.drain();
    resolver.report_missing();
    (
        (!resolver.is_broken).then_some(resolver.result),
        resolver.report,
    )
}

/// The name in the `#[kind]` of each alternative, for a rule with this `body`.
fn kinds(body: &Expr) -> Vec<Option<String>> {
    let alternatives = match body.kind {
        ExprKind::Choice(_) | ExprKind::Levels(_) => body.parts(),
        _ => vec![body],
    };
    let kind_of = |alternative: &Expr| {
        let inner = match &alternative.kind {
            ExprKind::Action { item, .. } => item,
            _ => alternative,
        };
        match &inner.kind {
            ExprKind::Kind { kind, .. } => Some(kind.clone()),
            _ => None,
        }
    };
    alternatives.into_iter().map(kind_of).collect()
}

impl<'a> Resolver<'a> {
    fn add_rule(
        &mut self,
        name: &str,
        origin: Origin,
        site: Site,
        at: usize,
        head: Head,
    ) -> RuleId {
        let body = Term::nothing(at);
        self.result.rules.push(Rule {
            name: name.to_owned(),
            origin,
            site,
            at,
            head,
            body,
            gaps: None,
            kinds: Vec::new(),
            is_reached: false,
            counts_mistakes: false,
            instance: None,
        });
        self.is_queued.push(false);
        RuleId(self.result.rules.len() - 1)
    }

    fn id_of(&mut self, origin: Origin, usage: Use) -> RuleId {
        if let Some(&id) = self.ids.get(&(origin, usage)) {
            return id;
        }
        let definition = self.scope.definition(origin);
        let mut head = definition.head.clone();
        head.is_hidden |= usage == Use::Merged;
        let id = self.add_rule(
            &definition.name,
            origin,
            Site::Rules(origin.unit),
            definition.at,
            head,
        );
        self.ids.insert((origin, usage), id);
        id
    }

    /// The id of the rule at `origin`, which is queued if it is new.
    fn request(&mut self, origin: Origin, usage: Use) -> RuleId {
        let id = self.id_of(origin, usage);
        if !self.is_queued[id.0] && self.is_reached {
            self.report.reached.push(origin);
        }
        self.enqueue(id, &self.scope.definition(origin).body);
        id
    }

    fn enqueue(&mut self, id: RuleId, body: &'a Expr) {
        if !self.is_queued[id.0] {
            self.is_queued[id.0] = true;
            let rule = &mut self.result.rules[id.0];
            rule.is_reached = self.is_reached;
            rule.counts_mistakes =
                self.is_reached || self.scope.units[rule.origin.unit].is_inline();
            self.queue.push((id, body));
        }
    }

    /// Resolves the queued rules, and all that they lead to.
    fn drain(&mut self) {
        let mut done = 0;
        while let Some(&(id, body)) = self.queue.get(done) {
            self.current = id;
            if self.is_reached {
                self.set_up_unit();
            }
            let mut resolved = self.term(body);
            self.remember_labels(&mut resolved);
            let gaps = self.gaps();
            let rule = &mut self.result.rules[id.0];
            rule.body = resolved;
            rule.gaps = gaps;
            rule.kinds = kinds(body);
            done += 1;
        }
        self.queue.clear();
    }

    fn rule(&self) -> &Rule {
        &self.result[self.current]
    }

    fn unit(&self) -> usize {
        self.rule().origin.unit
    }

    /// Reports a problem in the present rule, and returns a term that matches nothing.
    fn refuse(&mut self, at: usize, mistake: Unresolved) -> Term {
        if self.rule().counts_mistakes {
            self.refuse_in(self.rule().site, at, mistake);
        }
        Term::nothing(at)
    }

    fn refuse_in(&mut self, site: Site, at: usize, mistake: Unresolved) {
        self.is_broken = true;
        self.report
            .errors
            .extend(mistake.map(|mistake| (site, mistake.at(at))));
    }

    /// Reports the missing rules. Each file gets one error, since the rules that it lacks are
    /// usually supplied together.
    fn report_missing(&mut self) {
        for (site, mut missing) in std::mem::take(&mut self.missing) {
            missing.sort_by_key(|&(at, ..)| at);
            let (at, name, near) = missing[0].clone();
            let mistake = match near {
                _ if missing.len() > 1 => {
                    let near = Near(missing.iter().find_map(|(_, _, near)| near.0.clone()));
                    Mistake::MissingRules {
                        names: NameList(
                            missing
                                .into_iter()
                                .map(|(_, name, _)| name)
                                .collect::<Vec<_>>(),
                        ),
                        near,
                    }
                }
                Near(None) => Mistake::MissingRule { name },
                near => Mistake::NoRule { name, near },
            };
            self.refuse_in(site, at, Some(mistake));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{error_of, resolved};
    use grammar_syntax::Notation;

    #[test]
    fn only_what_the_start_leads_to_is_reached() {
        let resolved = resolved("s = t; apart = t; t = 'a' s?;", Notation::Macro);
        let reached = resolved.rules.iter().filter(|rule| rule.is_reached);
        assert_eq!(Vec::from_iter(reached.map(|rule| &rule.name)), ["s", "t"]);
    }

    #[test]
    fn an_unknown_name_gets_the_nearest_as_a_hint() {
        let error = error_of("s = nubmer; number = 'a';");
        assert!(
            error.contains("`nubmer`") && error.contains("`number`"),
            "{error}"
        );
    }
}
