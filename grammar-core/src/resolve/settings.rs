//! Applying the attributes of grammars and imports to their rules.

use grammar_syntax::attributes::{Head, Role, RuleName};
use grammar_syntax::{ExprKind, Mistake};

use super::tree::{Gaps, IndentationToken, Origin, RuleId, Site};
use super::{Resolver, Use};

impl Resolver<'_> {
    /// Reads the attributes of the present rule's unit, and queues its skips, unless that has been
    /// done.
    pub(super) fn set_up_unit(&mut self) {
        let (scope, origin) = (self.scope, self.rule().origin);
        let unit = origin.unit;
        if self.is_set_up[unit] {
            return;
        }
        self.is_set_up[unit] = true;
        self.set_up_antlr(unit);
        let mut skips = Vec::new();
        for (rule, definition) in scope.rules(unit).iter().enumerate() {
            if definition.head.role == Role::Skip {
                skips.push(self.request(Origin { unit, rule }, Use::Shown));
            }
        }
        for (site, settings) in scope.settings(unit) {
            for expr in &settings.skips {
                let name = match &expr.kind {
                    ExprKind::Name { name, .. } => name,
                    _ => "comment",
                };
                let skip = self.add_rule(
                    name,
                    origin,
                    site,
                    expr.at,
                    Head {
                        role: Role::Skip,
                        ..Head::default()
                    },
                );
                self.enqueue(skip, expr);
                skips.push(skip);
            }
            let layout = &mut self.result.layouts[unit];
            layout.maximal_munch |= settings.maximal_munch || settings.indentation.is_some();
            layout
                .munch_exceptions
                .extend_from_slice(&settings.munch_exceptions);
            layout.indentation = settings.indentation.clone().or(layout.indentation.take());
            layout.any_case = settings.any_case.clone().or(layout.any_case.take());
        }
        self.result.layouts[unit].skips = skips;
    }

    /// The present rule's `#[gaps]`. The rules that it names are reached as its body's are.
    pub(super) fn gaps(&mut self) -> Option<Gaps> {
        let written = self.rule().head.gaps.clone()?;
        let mut skips = Vec::new();
        for RuleName { at, unit, name } in &written.skips {
            let term = match unit {
                Some(other) => self.qualified_name(*at, other, *at, name),
                None => self.name(*at, name),
            };
            skips.extend(term.uses());
        }
        Some(Gaps {
            skips,
            has_default: written.has_default,
        })
    }

    /// Applies `#[tokens]`, `#[nodes]` and `#[captures]`. They name rules, so this waits until all
    /// the rules that the start reaches are known.
    pub(super) fn apply_names_in_settings(&mut self) {
        let (scope, start_unit) = (self.scope, self.result[self.result.start].origin.unit);
        for unit in 0..scope.units.len() {
            if !self.is_set_up[unit] {
                continue;
            }
            let is_file = !scope.units[unit].is_inline();
            let lists_tokens = scope
                .settings(unit)
                .any(|(_, settings)| settings.tokens.is_some());
            for (site, settings) in scope.settings(unit) {
                match &settings.tokens {
                    Some(names) => self.mark_tokens(site, names),
                    None if !settings.skips.is_empty() && !lists_tokens => self.guess_tokens(unit),
                    None => {}
                }
                if let Some(names) = settings
                    .nodes
                    .as_ref()
                    .filter(|_| is_file || unit == start_unit)
                {
                    let shown = self.all_named(site, names);
                    for (index, rule) in self.result.rules.iter_mut().enumerate() {
                        let is_covered = unit == start_unit || rule.origin.unit == unit;
                        rule.head.is_hidden |= is_covered && !shown.contains(&RuleId(index));
                    }
                }
                for capture in settings
                    .captures
                    .iter()
                    .flatten()
                    .filter(|_| unit == start_unit)
                {
                    let rules = self.all_named(site, &capture.rules);
                    self.result.captures.push(rules);
                }
            }
        }
    }

    fn make_token(&mut self, origin: Origin) {
        if let Some(id) = self.ids.get(&(origin, Use::Shown)) {
            let role = &mut self.result.rules[id.0].head.role;
            if *role == Role::Plain {
                *role = Role::Token;
            }
        }
    }

    fn mark_tokens(&mut self, site: Site, names: &[RuleName]) {
        let has_indentation = self.result.layouts[site.unit()].indentation.is_some();
        for name in names {
            match self.scope.rule_named(site.unit(), &name.name) {
                Ok(origin) => self.make_token(origin),
                Err(_) if has_indentation && IndentationToken::named(&name.name).is_some() => {}
                Err(mistake) => self.refuse_in(site, name.at, Some(mistake)),
            }
        }
    }

    /// For a file with skips but no `#[tokens]`, marks the rules after `@terminals`, or else those
    /// named in capitals.
    fn guess_tokens(&mut self, unit: usize) {
        let terminals_from = self.scope.units[unit]
            .module
            .as_ref()
            .and_then(|module| module.terminals_from);
        for (rule, definition) in self.scope.rules(unit).iter().enumerate() {
            let is_in_capitals = definition.name.contains(char::is_uppercase)
                && !definition.name.contains(char::is_lowercase);
            if terminals_from.map_or(is_in_capitals, |from| definition.at > from) {
                self.make_token(Origin { unit, rule });
            }
        }
    }

    /// The reached rules that `name` means: the unit's own, or else those of others.
    fn named(&mut self, site: Site, name: &RuleName) -> Vec<RuleId> {
        let (scope, unit) = (self.scope, site.unit());
        let origins: Result<Vec<Origin>, Mistake> = match &name.unit {
            Some(other) => scope
                .resolve_unit(unit, other)
                .and_then(|other| scope.rule_named(other, &name.name))
                .map(|origin| vec![origin]),
            None if let Ok(own) = scope.rule_named(unit, &name.name) => Ok(vec![own]),
            None => scope.rules_anywhere(&name.name),
        };
        let reached = |origin: &Origin| {
            self.ids
                .get(&(*origin, Use::Shown))
                .copied()
                .filter(|&id| self.result[id].is_reached)
        };
        let found: Vec<RuleId> = origins.iter().flatten().filter_map(reached).collect();
        // A file's own list may name rules that only another start reaches.
        let may_be_idle =
            site == Site::Rules(unit) && !scope.units[unit].is_inline() && origins.is_ok();
        if found.is_empty() && !may_be_idle {
            let mistake = origins.err().unwrap_or(Mistake::Unreached {
                name: name.name.clone(),
            });
            self.refuse_in(site, name.at, Some(mistake));
        }
        found
    }

    /// The rules that any of `names` stands for.
    fn all_named(&mut self, site: Site, names: &[RuleName]) -> Vec<RuleId> {
        let mut rules = Vec::new();
        for name in names {
            rules.extend(self.named(site, name));
        }
        rules
    }
}
