//! Replacing each use of a rule with parameters by an ordinary rule, its *instance*.
//!
//! Uses with equal arguments share an instance, which is what lets such a rule use itself.
//! Recursion here is bounded by the limits on nesting, of expressions and of arguments.

mod blame;
pub(crate) mod exports;
mod growth;

pub(crate) use blame::blame_uses;

use grammar_support::hashing::Map;
use grammar_syntax::Mistake;
use grammar_syntax::attributes::Role;

use crate::resolve::tree::{Instance, Located, Resolved, Rule, RuleId, Site, Term, TermKind};

/// How deep an argument may nest, counting the arguments of the instances in it.
const MOST_ARGUMENT_DEPTH: usize = 128;
/// How many terms all instances may have together, counted in the same way.
const MOST_TERMS: usize = 200_000;

/// What decides whether two uses share an instance.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    template: RuleId,
    /// The unit whose gaps and tokens the instance has.
    unit: usize,
    /// With no positions.
    arguments: Vec<Term>,
}

/// The size of a term, as if each instance in it were written with its arguments.
#[derive(Clone, Copy, Default)]
struct Extent {
    terms: usize,
    depth: usize,
}

struct Expander<'a> {
    resolved: &'a mut Resolved,
    instances: Map<Key, RuleId>,
    /// By instance: that of its arguments together.
    extents: Map<RuleId, Extent>,
    /// The rules whose bodies may still have uses to replace.
    pending: Vec<RuleId>,
    terms: usize,
}

/// Afterwards no rule has a `Parameter` or an `Apply` in it. The rules with parameters keep their
/// numbers, but nothing uses them.
pub(crate) fn expand(resolved: &mut Resolved) -> Result<(), Vec<Located>> {
    let needs_arguments = |(index, rule): &(usize, &Rule)| {
        rule.has_parameters() && (*index == resolved.start.0 || rule.head.role == Role::Skip)
    };
    if let Some((_, rule)) = resolved.rules.iter().enumerate().find(needs_arguments) {
        let name = rule.name.clone();
        return Err(vec![(
            rule.site,
            Mistake::NeedsArguments { name }.at(rule.at),
        )]);
    }
    replace_uses(resolved)
}

fn replace_uses(resolved: &mut Resolved) -> Result<(), Vec<Located>> {
    let (templates, mut others): (Vec<RuleId>, Vec<RuleId>) = (0..resolved.rules.len())
        .map(RuleId)
        .partition(|&rule| resolved[rule].has_parameters());
    if templates.is_empty() {
        return Ok(());
    }
    growth::check(resolved)?;

    // An instance is reached if its first user is, so the users that are reached go first.
    others.sort_by_key(|&rule| !resolved[rule].is_reached);
    let mut expander = Expander {
        resolved,
        instances: Map::default(),
        extents: Map::default(),
        pending: others.into_iter().rev().collect(),
        terms: 0,
    };
    while let Some(user) = expander.pending.pop() {
        let mut body = expander.resolved.rules[user.0].body.take();
        let outcome = expander.replace_uses(&mut body, user);
        expander.resolved.rules[user.0].body = body;
        outcome.map_err(|error| vec![*error])?;
    }

    for (key, &instance) in expander.instances.iter() {
        let fields = expander.resolved.captures.iter_mut();
        for rules in fields.filter(|rules| rules.contains(&key.template)) {
            rules.push(instance);
        }
    }
    for template in templates {
        let rule = &mut resolved.rules[template.0];
        rule.body = Term::nothing(rule.at);
        rule.head.value_type = None;
        rule.is_reached = false;
    }
    Ok(())
}

impl Expander<'_> {
    fn replace_uses(&mut self, term: &mut Term, user: RuleId) -> Result<(), Box<Located>> {
        for part in term.parts_mut() {
            self.replace_uses(part, user)?;
        }
        if let TermKind::Apply { rule, arguments } = &mut term.kind {
            let arguments = arguments.drain(..).map(unwrapped).collect();
            term.kind = TermKind::Rule(self.instance(*rule, arguments, user, term.at)?);
        }
        Ok(())
    }

    /// The instance for the use at `at` in the rule `user`.
    fn instance(
        &mut self,
        template: RuleId,
        arguments: Vec<Term>,
        user: RuleId,
        at: usize,
    ) -> Result<RuleId, Box<Located>> {
        let (definition, user) = (&self.resolved[template], &self.resolved[user]);
        // A library of lists and brackets has no skips of its own, and must have its user's.
        let has_layout = |rule: &Rule| !self.resolved.layouts[rule.origin.unit].is_plain();
        let origin = if has_layout(user) && !has_layout(definition) {
            user.origin
        } else {
            definition.origin
        };
        let key = Key {
            template,
            unit: origin.unit,
            arguments: arguments.iter().map(|term| moved(term, 0)).collect(),
        };
        if let Some(&known) = self.instances.get(&key) {
            return Ok(known);
        }

        let extent = self.extent(arguments.iter());
        let is_parameter = |term: &&Term| matches!(term.kind, TermKind::Parameter(_));
        let copies = 1 + definition.body.descendants().filter(is_parameter).count();
        self.terms += definition.body.descendants().count() + copies * extent.terms;
        if extent.depth > MOST_ARGUMENT_DEPTH || self.terms > MOST_TERMS {
            let name = definition.name.clone();
            return Err(Box::new((
                user.site,
                Mistake::ArgumentsTooLarge { name }.at(at),
            )));
        }

        let id = RuleId(self.resolved.rules.len());
        let mut rule = Rule {
            origin,
            site: Site::Instance(definition.site.unit(), id),
            body: self.body_of(definition, &arguments, user.site),
            is_reached: user.is_reached,
            counts_mistakes: user.counts_mistakes,
            instance: Some(Instance {
                template,
                arguments,
                used_in: user.site,
                used_at: at,
            }),
            ..definition.clone()
        };
        rule.head.parameters.clear();
        self.resolved.rules.push(rule);
        self.instances.insert(key, id);
        self.extents.insert(id, extent);
        self.pending.push(id);
        Ok(id)
    }

    fn extent<'t>(&self, terms: impl Iterator<Item = &'t Term>) -> Extent {
        let mut sum = Extent::default();
        for term in terms {
            let inner = match term.kind {
                TermKind::Rule(rule) => self.extents.get(&rule).copied().unwrap_or_default(),
                _ => self.extent(term.parts().into_iter()),
            };
            sum.terms += inner.terms + 1;
            sum.depth = sum.depth.max(inner.depth + 1);
        }
        sum
    }

    /// The body of `template` with these `arguments`, whose positions are in `site`.
    fn body_of(&self, template: &Rule, arguments: &[Term], site: Site) -> Term {
        let head = &template.head;
        let is_in_type = |index: usize| head.type_parameters.contains(&head.parameters[index].1);
        let mut body = template.body.clone();
        for alternative in body.alternatives_mut() {
            // `within<open, x, close> -> x = open x close` passes on `x`, whatever the others are.
            let passes_one = !matches!(alternative.kind, TermKind::Action { .. })
                && alternative.descendants().any(
                    |term| matches!(term.kind, TermKind::Parameter(index) if is_in_type(index)),
                );
            alternative.for_each_mut(&mut |term| {
                let TermKind::Parameter(index) = term.kind else {
                    return;
                };
                let item = if site.text() == template.site {
                    arguments[index].clone()
                } else {
                    moved(&arguments[index], term.at)
                };
                term.kind = TermKind::Argument {
                    has_value: is_in_type(index) || (!passes_one && self.has_value(&item)),
                    item: Box::new(item),
                };
            });
        }
        body
    }

    fn has_value(&self, argument: &Term) -> bool {
        argument.has_value(&|rule| self.resolved[rule].head.value_type.is_some())
    }
}

/// An argument that only hands on a parameter is the same as the argument that it was given.
fn unwrapped(argument: Term) -> Term {
    match argument.kind {
        TermKind::Argument { item, .. } => *item,
        _ => argument,
    }
}

/// A copy of `term` with all its parts at one position.
fn moved(term: &Term, at: usize) -> Term {
    let mut copy = term.clone();
    copy.for_each_mut(&mut |part| part.at = at);
    copy
}

#[cfg(test)]
mod tests {
    use crate::testing::{error_of, grammar};

    #[test]
    fn a_rule_may_use_itself_with_its_arguments_in_any_order() {
        let rules = r#"s = turns<"a", "b">; turns<x, y> = x turns<y, x>?;"#;
        let recognizer = grammar(rules).compile().unwrap();
        assert!(recognizer.matches("ababa"));
        assert!(!recognizer.matches("abb"));
    }

    #[test]
    fn arguments_that_grow_round_a_cycle_are_refused() {
        for rules in [
            r#"s = f<"a">; f<x> = x | f<x x>;"#,
            r#"s = f<"a">; f<x> = x | f<g<x>>; g<y> = y;"#,
            r#"s = f<"a", "b">; f<x, y> = x | g<y, x>; g<x, y> = f<x?, y>;"#,
        ] {
            assert!(error_of(rules).contains("grow without end"), "{rules}");
        }
    }

    #[test]
    fn arguments_that_double_are_refused_at_the_limit() {
        let steps = (0..60).map(|step| format!("f{step}<x> = f{}<x x>;", step + 1));
        let rules = format!(r#"s = f0<"a">; {} f60<x> = x;"#, String::from_iter(steps));
        assert!(error_of(&rules).contains("grow past the limit"));
    }

    #[test]
    fn a_mistake_is_shown_in_the_rule_and_at_the_use() {
        let error = error_of("s = outer<\"a\"?>;\nouter<x> = word<x>;\n#[token] word<x> = x;");
        assert!(error.contains("line 3, column 10: the token `word` can be empty"));
        assert!(error.contains("line 1, column 5: in this use of `outer`: the token"));
    }
}
