//! Resolving one rule's expression. Recursion here is bounded by the limit on nesting.

use grammar_runtime::tables::alphabet::{InputKind, plural};
use grammar_syntax::attributes::{Head, Role};
use grammar_syntax::{Expr, ExprKind, Mistake, Notation};

use super::scope::Unresolved;
use super::tree::{IndentationToken, Level, Origin, Term, TermKind};
use super::{Resolver, Use, regex, terminals, utf8};

impl Resolver<'_> {
    pub(super) fn term(&mut self, expr: &Expr) -> Term {
        if let Some(term) = self.antlr_term(expr) {
            return term;
        }
        if let Some(supplied) = self.supplied_in_place_of(expr) {
            return self.reference(expr.at, Ok(supplied), Use::Merged);
        }
        if self.result.kind == InputKind::Text
            && self.scope.notation(self.unit()) == Some(Notation::Abnf)
            && let Some(class) = utf8::characters(expr, |name| {
                self.scope
                    .own(self.unit(), name)
                    .map(|origin| &self.scope.definition(origin).body)
            })
        {
            return TermKind::Class(class).at(expr.at);
        }
        let kind = match &expr.kind {
            ExprKind::Sequence(items) => TermKind::Sequence(self.terms(items)),
            ExprKind::Choice(alternatives) => TermKind::Choice(self.terms(alternatives)),
            ExprKind::Levels(levels) => TermKind::Levels(
                levels
                    .iter()
                    .map(|level| Level {
                        associativity: level.associativity,
                        alternatives: self.terms(&level.alternatives),
                    })
                    .collect::<Vec<_>>(),
            ),
            // A file writes `0<prose>` for nothing at all. In a macro its names are still checked.
            ExprKind::Repeat { max: Some(0), .. } if !self.scope.units[self.unit()].is_inline() => {
                TermKind::Sequence(Vec::new())
            }
            &ExprKind::Repeat { ref item, min, max } => TermKind::Repeat {
                item: self.boxed(item),
                min,
                max,
            },
            ExprKind::Lazy(repeat) => TermKind::Lazy(self.boxed(repeat)),
            ExprKind::Separated {
                item,
                separator,
                may_be_empty,
            } => TermKind::Separated {
                item: self.boxed(item),
                separator: self.boxed(separator),
                may_be_empty: *may_be_empty,
            },
            ExprKind::Difference { .. } if let Some(spelling) = self.hyphenated_name(expr) => {
                return self.refuse(expr.at, Some(Mistake::HyphenInName { spelling }));
            }
            ExprKind::Difference { kept, removed } => TermKind::Difference {
                kept: self.boxed(kept),
                removed: self.boxed(removed),
            },
            ExprKind::Look { item, is_negated } => TermKind::Look {
                item: self.boxed(item),
                is_negated: *is_negated,
            },
            ExprKind::Action { item, block } => TermKind::Action {
                item: self.boxed(item),
                block: *block,
            },
            ExprKind::Labelled { label, item } => TermKind::Labelled {
                label: label.clone(),
                item: self.boxed(item),
            },
            ExprKind::Kind { .. } if self.rule().head.role != Role::Plain => {
                return self.refuse(expr.at, Some(Mistake::KindInToken));
            }
            ExprKind::Kind { item, .. } => return self.term(item),
            ExprKind::Apply {
                unit,
                name,
                arguments,
            } => return self.application(expr.at, unit.as_ref(), name, arguments),
            _ => return self.leaf(expr),
        };
        kind.at(expr.at)
    }

    fn terms(&mut self, exprs: &[Expr]) -> Vec<Term> {
        exprs.iter().map(|expr| self.term(expr)).collect()
    }

    fn boxed(&mut self, expr: &Expr) -> Box<Term> {
        Box::new(self.term(expr))
    }

    fn leaf(&mut self, expr: &Expr) -> Term {
        let (at, kind) = (expr.at, self.result.kind);
        match &expr.kind {
            ExprKind::Name {
                unit: Some((unit_at, other)),
                name,
            } => self.qualified_name(*unit_at, other, at, name),
            ExprKind::Name { unit: None, name } => match self.parameter(name) {
                Some(index) => TermKind::Parameter(index).at(at),
                None => self.name(at, name),
            },
            ExprKind::Prose { text, cited } => self.prose(
                expr,
                cited.as_deref().map(|name| (name, name == text.trim())),
                Mistake::Prose { text: text.clone() },
            ),
            ExprKind::Special(text) => self.special(expr, text),
            ExprKind::Inherited(name) => {
                let base = self.scope.outside(self.unit(), name);
                let unresolved = self
                    .scope
                    .blame(self.unit(), Mistake::NoBase { name: name.clone() });
                self.reference(at, base.ok_or(unresolved), Use::Merged)
            }
            ExprKind::Regex(pattern) => match regex::expression(pattern, kind, at) {
                Ok((body, is_lazy)) => TermKind::Regex {
                    item: self.boxed(&body),
                    is_lazy,
                }
                .at(at),
                Err(mistake) => self.refuse(at, Some(mistake)),
            },
            leaf => match terminals::of(leaf, kind) {
                Ok(terminals) => terminals.at(at),
                Err(mistake) => self.refuse(at, mistake),
            },
        }
    }

    /// `other::name`, whose two parts are at `other_at` and `at`.
    pub(super) fn qualified_name(
        &mut self,
        other_at: usize,
        other: &str,
        at: usize,
        name: &str,
    ) -> Term {
        match self.scope.resolve_unit(self.unit(), other) {
            Ok(other) if let Some(token) = self.indentation_token(other, at, name) => token,
            Ok(other) => self.reference(at, self.scope.resolve_in(other, name), Use::Shown),
            Err(mistake) => self.refuse(other_at, Some(mistake)),
        }
    }

    /// The token that `#[indentation]` gives `unit` under this `name`, unless the unit has a rule
    /// of its own for it.
    fn indentation_token(&mut self, unit: usize, at: usize, name: &str) -> Option<Term> {
        let token = IndentationToken::named(name)?;
        let (site, attribute_at) = self
            .scope
            .settings(unit)
            .find_map(|(site, settings)| Some((site, settings.indentation.as_ref()?.at)))?;
        if self.scope.own(unit, name).is_some() {
            return None;
        }
        let key = (unit, name.to_owned());
        if !self.undefined.contains_key(&key) {
            let head = Head {
                role: Role::Token,
                ..Head::default()
            };
            let id = self.add_rule(name, self.scope.start(unit)?, site, attribute_at, head);
            let rule = &mut self.result.rules[id.0];
            rule.body = TermKind::Indentation(token).at(attribute_at);
            rule.is_reached = self.is_reached;
            rule.counts_mistakes = true;
            self.undefined.insert(key.clone(), id);
        }
        Some(TermKind::Rule(self.undefined[&key]).at(at))
    }

    pub(super) fn name(&mut self, at: usize, name: &str) -> Term {
        let unit = self.unit();
        if let Some(token) = self.indentation_token(unit, at, name) {
            return token;
        }
        if let Some(&undefined) = self.undefined.get(&(unit, name.to_owned())) {
            return TermKind::Rule(undefined).at(at);
        }
        let (origin, site) = (self.rule().origin, self.rule().site);
        match self.scope.resolve(unit, name) {
            Err(Some(mistake @ Mistake::SymbolWithoutRule { .. })) => {
                if self.is_reached {
                    self.report.warnings.push((site, mistake.at(at)));
                }
                let undefined = self.add_rule(name, origin, site, at, Head::default());
                self.undefined.insert((unit, name.to_owned()), undefined);
                TermKind::Rule(undefined).at(at)
            }
            // A missing `NEWLINE` is more often an ordinary rule, so it gets the usual error.
            Err(Some(Mistake::NoRule { name, .. })) if matches!(&*name, "INDENT" | "DEDENT") => {
                self.refuse(at, Some(Mistake::NoIndentation { name }))
            }
            Err(Some(Mistake::NoRule { name, near }))
                if self.is_reached && !self.scope.units[unit].is_inline() =>
            {
                let missing = self.missing.entry(site).or_default();
                match missing.iter_mut().find(|(_, known, _)| *known == name) {
                    Some((first, ..)) => *first = at.min(*first),
                    None => missing.push((at, name, near)),
                }
                Term::nothing(at)
            }
            resolved => self.reference(at, resolved, Use::Shown),
        }
    }

    /// The imported rule of the same name, if `expr` is the whole body of a rule that has a
    /// description anywhere in it.
    fn supplied_in_place_of(&self, expr: &Expr) -> Option<Origin> {
        let definition = self.scope.definition(self.rule().origin);
        let is_special = |part: &Expr| matches!(part.kind, ExprKind::Special(_));
        if !std::ptr::eq(expr, &definition.body) || !expr.descendants().any(is_special) {
            return None;
        }
        self.scope.imported(self.unit(), &definition.name)
    }

    /// Resolves a description. `? letter ?` means an import's rule `letter`. A comment in place of
    /// a body can only mean an import's rule with this rule's name.
    fn special(&mut self, expr: &Expr, text: &str) -> Term {
        let name = self.rule().name.clone();
        let text = text.to_owned();
        if !text.starts_with('?') {
            return self.prose(expr, None, Mistake::OnlyComment { text, name });
        }
        let words = text.trim_matches(['?', ' ']).to_owned();
        self.prose(expr, Some((&words, false)), Mistake::Special { text, name })
    }

    /// Resolves prose to the rule that it cites. If the prose is a whole rule, it may also mean an
    /// imported rule with this rule's name. `cited` has the cited name, and whether the prose is
    /// only that name.
    fn prose(&mut self, expr: &Expr, cited: Option<(&str, bool)>, mistake: Mistake) -> Term {
        let (scope, origin) = (self.scope, self.rule().origin);
        let definition = scope.definition(origin);
        let is_whole_rule =
            matches!(definition.body.parts()[..], [only] if std::ptr::eq(only, expr));
        let own = cited
            .filter(|&(_, is_bare)| is_bare)
            .and_then(|(name, _)| scope.own(origin.unit, name))
            .filter(|&own| own != origin);
        let found = own
            .or_else(|| scope.outside(origin.unit, cited?.0))
            .or_else(|| {
                scope
                    .imported(origin.unit, &definition.name)
                    .filter(|_| is_whole_rule)
            });
        let is_alias = is_whole_rule
            && found.is_some_and(|other| {
                scope
                    .definition(other)
                    .name
                    .eq_ignore_ascii_case(&definition.name)
            });
        let usage = if is_alias { Use::Merged } else { Use::Shown };
        self.reference(
            expr.at,
            found.ok_or(scope.blame(origin.unit, mistake)),
            usage,
        )
    }

    /// A use of the `resolved` rule, if this grammar can use it without arguments.
    fn reference(&mut self, at: usize, resolved: Result<Origin, Unresolved>, usage: Use) -> Term {
        match resolved {
            Ok(origin) if let Some(mistake) = self.mismatch(origin.unit) => {
                self.refuse(at, Some(mistake))
            }
            Ok(origin) if let Some(mistake) = self.miscount(origin, 0) => {
                self.refuse(at, Some(mistake))
            }
            Ok(origin) => TermKind::Rule(self.request(origin, usage)).at(at),
            Err(mistake) => self.refuse(at, mistake),
        }
    }

    /// If `difference` is really a name with hyphens, as in `rfc::date-time`, the right spelling of
    /// that name.
    fn hyphenated_name(&self, difference: &Expr) -> Option<String> {
        let (mut first, mut words) = (difference, Vec::new());
        while let ExprKind::Difference { kept, removed } = &first.kind {
            let word = std::iter::successors(Some(&**removed), |word| match &word.kind {
                ExprKind::Repeat { item, .. } => Some(item),
                _ => None,
            });
            let ExprKind::Name { unit: None, name } = &word.last()?.kind else {
                return None;
            };
            words.insert(0, &**name);
            first = kept;
        }
        let ExprKind::Name {
            unit: Some((_, other)),
            name,
        } = &first.kind
        else {
            return None;
        };
        let (unit, joined) = (
            self.scope.resolve_unit(self.unit(), other).ok()?,
            format!("{name}_{}", words.join("_")),
        );
        let is_difference = self.scope.resolve_in(unit, name).is_ok()
            && words
                .iter()
                .all(|word| self.scope.resolve(self.unit(), word).is_ok());
        (!is_difference && self.scope.rule_named(unit, &joined).is_ok())
            .then(|| format!("{other}::{joined}"))
    }

    /// Why the grammar being made cannot use the rules of `unit`.
    pub(super) fn mismatch(&self, unit: usize) -> Option<Mistake> {
        let (kind, other) = (self.result.kind, &self.scope.units[unit]);
        let reads = match other.kind {
            Some(reads) => reads,
            None if self.scope.notation(unit) == Some(Notation::Nltk) => InputKind::Words,
            None if kind == InputKind::Tokens
                || (kind == InputKind::Words && self.scope.core == Some(unit)) =>
            {
                InputKind::Text
            }
            None => kind,
        };
        let help = match reads {
            InputKind::Words => "write `for [&str]` after this grammar's name",
            _ => "give both the same `for [ … ]`, or neither",
        };
        (reads != kind && unit != self.unit()).then(|| Mistake::MixedUnits {
            other: other.name.clone(),
            reads: plural(reads),
            own: plural(kind),
            help,
        })
    }
}
