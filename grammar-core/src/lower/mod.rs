//! From resolved rules to a plain grammar, one pass to a file.
//!
//! [`operators`], [`precedence`], [`repetition`], [`layout`] and [`tokens`] write two grammars: a
//! syntactic one, in which differences and look-aheads are only placeholders, and a lexical one.
//! [`passes`] lists all that is then done to those.

mod antlr;
mod doubts;
mod finish;
mod layout;
mod lexer;
mod operators;
mod passes;
mod precedence;
mod regular;
mod repetition;
pub(crate) mod specimens;
pub(crate) mod spelling;
pub(crate) mod thread;
mod tokens;
mod trailing;

use grammar_runtime::hashing::Map;
use grammar_runtime::parse::policy::Policy;
use grammar_runtime::tables::alphabet::{InputKind, has_vocabulary, plural};
use grammar_runtime::tables::scanner::ModeId;
use regular::Deferred;
use repetition::Doubled;

use crate::expand::{blame_uses, expand};
use crate::grammar::counts::Growing;
use crate::grammar::draft::Draft;
use crate::grammar::provenance::Provenance;
use crate::grammar::{Grammar, Nonterminal, Promises, Symbol};
use crate::lexical::grammar::LexicalGrammar;

use crate::lexical::letters::DerivedPattern;
use crate::resolve::plan::Plan;
use crate::resolve::scope::{Origin, Scope};
use crate::resolve::tree::{Located, Resolved, Rule, RuleId};
use crate::resolve::{Report, nodes, resolve, values};
use crate::syntax::Mistake;
use crate::syntax::attributes::{Role, Settings};

/// A plain grammar, and all that generated code needs beside it.
#[derive(Debug)]
pub struct Lowered {
    /// The rules.
    pub grammar: Grammar,
    /// How to build its value.
    pub plan: Plan,
    /// The rules inside each token whose parts have values.
    pub inner: Vec<Grammar>,
    /// The rules of each field of `#[captures]`.
    pub captures: Vec<Vec<Symbol>>,
    /// The token patterns that were made, each after those it is made of.
    pub derived_patterns: Vec<DerivedPattern>,
    /// By pattern of the lexer: the rule of a token or a skip.
    pub pattern_rules: Vec<Option<Symbol>>,
    /// By nonterminal, as far as any has one.
    origins: Vec<Origin>,
    /// By written rule: whether it got rules of its own.
    is_defined: Vec<bool>,
}

impl Lowered {
    /// The rules as they were before any look-ahead was compiled away.
    pub fn written(&self) -> &Grammar {
        self.grammar.written()
    }

    /// The rule that a nonterminal is, or was generated for. Copies have none.
    pub fn origin(&self, symbol: Symbol) -> Option<Origin> {
        self.origins.get(symbol.index()).copied()
    }

    /// Whether `symbol` is a written rule that was lowered. One that only tokens use is not.
    pub fn is_defined(&self, symbol: Symbol) -> bool {
        self.is_defined.get(symbol.index()) == Some(&true)
    }
}

/// How a rule is read in one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Mode {
    /// With the gaps and tokens of its own grammar.
    Written,
    /// A token from a grammar with no skips, before the gap of the unit that uses it.
    TokenFor(usize),
    /// Symbol by symbol, with no gaps and no nodes.
    InToken,
    InDifference,
}

/// How far to go in copying rules for look-ahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Copying {
    /// Up to the limit, past which the grammar is refused.
    Thorough,
    /// Only while the copies are in proportion to the rules.
    Modest,
    /// The steps ran out.
    GivenUp,
}

struct Lowering<'a> {
    resolved: &'a Resolved,
    plan: Plan,
    draft: Draft,
    /// By nonterminal: the rule that it was made for. It lags behind what automata add.
    owners: Vec<RuleId>,
    /// Whether a scanner runs under the rules.
    is_scanned: bool,
    copying: Copying,
    /// Whether any rule says what its gaps are made of.
    has_gaps: bool,
    /// Whether the gap that starts the input is really that of the only rule which the start names.
    is_gap_hoisted: bool,
    /// A rule has a symbol for each way to read it, and for each kind of gap inside it.
    symbols: Map<(RuleId, Mode, ModeId), Symbol>,
    queue: Vec<(RuleId, Mode, ModeId)>,
    /// The rule being lowered, and by rule how many symbols have been generated for it.
    current: RuleId,
    mode: Mode,
    gap: ModeId,
    generated: Vec<usize>,
    deferred: Vec<Deferred>,
    doubled: Vec<Doubled>,
    lexical: LexicalGrammar,
    calls: Vec<trailing::Call>,
    /// Each use of a skip rule by name: the rule it is in, the place, and the skip rule.
    skip_uses: Vec<(RuleId, usize, RuleId)>,
    /// By rule and name: the symbols of a label that a `same` names.
    labels: Map<(RuleId, String), Vec<Symbol>>,
    /// The placeholder for ANTLR's `EOF`, once one is needed.
    end_of_input: Option<Symbol>,
    /// The starts of [`Lowered::inner`].
    inner: Vec<Symbol>,
    derived_patterns: Vec<DerivedPattern>,
    errors: Vec<Located>,
}

/// The grammar that starts at `start`, unless there is an error, even one that was reported before.
pub fn lower(scope: &Scope, start: Origin, kind: InputKind) -> (Option<Lowered>, Report) {
    let (resolved, mut report) = resolve(scope, start, kind);
    let promised = |asks: fn(&Settings) -> bool| {
        scope
            .settings(start.unit)
            .any(|(_, settings)| asks(settings))
    };
    let promises = Promises {
        is_unambiguous: promised(|settings| settings.unambiguous.is_some()),
        is_linear: promised(|settings| settings.linear.is_some()),
    };
    let lowered = resolved.map(|mut resolved| {
        antlr::end::drop_final_ends(&mut resolved);
        let mut lowered = lower_resolved(&mut resolved, scope, start, promises)
            .map_err(|errors| blame_uses(&resolved, errors))?;
        report.doubts.extend(doubts::doubts(&resolved));
        lowered.grammar.promises = promises;
        Ok(lowered)
    });
    match lowered.transpose() {
        Ok(lowered) => (lowered, report),
        Err(errors) => {
            report.errors = errors;
            (None, report)
        }
    }
}

fn lower_resolved(
    resolved: &mut Resolved,
    scope: &Scope,
    start: Origin,
    promises: Promises,
) -> Result<Lowered, Vec<Located>> {
    expand(resolved)?;
    let nodes = nodes::mark(resolved, scope);
    let plan = values::plan(resolved, scope.units[start.unit].is_unnamed, nodes.as_ref())?;
    // `#[linear]` and the marks of nodes both depend on whether there is a lexer.
    let may_add_lexer = !promises.is_linear && nodes.is_none();
    let mut lowered = lower_rules(resolved, plan, may_add_lexer)?;
    lowered.grammar.nodes = nodes.map(|mut nodes| {
        nodes.pattern_rules = lowered.pattern_rules.clone();
        std::sync::Arc::new(nodes)
    });
    Ok(lowered)
}

/// Look-aheads are compiled away by copying rules, which for a tangle of them makes far too many.
/// A lexer can test them as it reads instead, so such a grammar gets one.
fn lower_rules(
    resolved: &Resolved,
    plan: Plan,
    may_add_lexer: bool,
) -> Result<Lowered, Vec<Located>> {
    let mut first = Lowering::new(resolved, plan.clone());
    if !may_add_lexer || first.is_scanned || has_vocabulary(resolved.kind) {
        return first.run();
    }
    first.copying = Copying::Modest;
    let result = first.run();
    if first.copying != Copying::GivenUp {
        return result;
    }
    let mut with_lexer = Lowering::new(resolved, plan.clone());
    with_lexer.is_scanned = true;
    with_lexer
        .run()
        .or_else(|_| Lowering::new(resolved, plan).run())
}

impl<'a> Lowering<'a> {
    fn new(resolved: &'a Resolved, plan: Plan) -> Self {
        let mut draft = Draft::new(resolved.kind);
        for Rule { name, head, .. } in &resolved.rules {
            let label = head.label.as_deref().map(Into::into);
            draft.add_nonterminal(Nonterminal {
                is_hidden: head.is_hidden,
                is_ambiguous: head.is_ambiguous,
                label,
                ..Nonterminal::new(&**name, false)
            });
        }
        Self {
            resolved,
            plan,
            draft,
            owners: (0..resolved.rules.len()).map(RuleId).collect::<Vec<_>>(),
            is_scanned: resolved.has_lexer(),
            copying: Copying::Thorough,
            has_gaps: resolved
                .rules
                .iter()
                .any(|rule| rule.is_reached && rule.gaps.is_some()),
            is_gap_hoisted: false,
            symbols: Map::default(),
            queue: Vec::new(),
            current: resolved.start,
            mode: Mode::Written,
            gap: ModeId::FIRST,
            generated: vec![0; resolved.rules.len()],
            deferred: Vec::new(),
            doubled: Vec::new(),
            lexical: LexicalGrammar::default(),
            calls: Vec::new(),
            skip_uses: Vec::new(),
            labels: Map::default(),
            end_of_input: None,
            inner: Vec::new(),
            derived_patterns: Vec::new(),
            errors: Vec::new(),
        }
    }

    fn run(&mut self) -> Result<Lowered, Vec<Located>> {
        let resolved = self.resolved;
        if self.is_scanned && has_vocabulary(resolved.kind) {
            let culprit = resolved
                .rules
                .iter()
                .position(|rule| rule.is_reached && rule.head.role != Role::Plain);
            self.current = culprit.map_or(resolved.start, RuleId);
            self.refuse(
                self.rule().at,
                Mistake::LayoutIn {
                    own: plural(resolved.kind),
                },
            );
            return Err(std::mem::take(&mut self.errors));
        }
        let start = if self.is_scanned {
            self.begin_layout();
            let outer = self.default_gap(self.rule().origin.unit);
            self.call(resolved.start, outer)
        } else {
            self.request(resolved.start, Mode::Written)
        };
        // Rules that the start does not reach are shown in `RULES`, but must not add to a scanner.
        for (index, rule) in resolved.rules.iter().enumerate() {
            let is_plain = rule.head.role == Role::Plain && !self.is_scanned;
            if is_plain && !rule.is_reached && !rule.has_parameters() {
                self.request(RuleId(index), Mode::Written);
            }
        }
        while let Some(key) = self.queue.pop() {
            (self.current, self.mode, self.gap) = key;
            self.define_rule(self.symbols[&key]);
        }
        let lowered = self.run_passes(start);
        lowered.ok_or_else(|| std::mem::take(&mut self.errors))
    }

    fn rule(&self) -> &'a Rule {
        &self.resolved[self.current]
    }

    /// Whether the present rule is from an ANTLR file.
    fn is_antlr(&self) -> bool {
        self.resolved.layouts[self.rule().origin.unit]
            .antlr
            .is_some()
    }

    /// The symbol for `rule` where it has no gaps.
    fn request(&mut self, rule: RuleId, mode: Mode) -> Symbol {
        self.request_with_gap(rule, mode, ModeId::FIRST)
    }

    /// The symbol for `rule`, read in `mode` with this `gap` inside it. It gets its rules later.
    fn request_with_gap(&mut self, rule: RuleId, mode: Mode, gap: ModeId) -> Symbol {
        let key = (rule, mode, gap);
        if let Some(&known) = self.symbols.get(&key) {
            return known;
        }
        // The rule's own symbol goes to the first of its kinds of gap, and the others get copies.
        let own = Symbol::nonterminal(rule.0);
        let is_taken = self.has_gaps && self.symbols.values().contains(&own);
        let symbol = if mode == Mode::Written && !is_taken {
            own
        } else {
            let has_nodes = matches!(mode, Mode::Written | Mode::TokenFor(_));
            let label = self.draft.nonterminals[rule.0]
                .label
                .clone()
                .filter(|_| has_nodes);
            let copy = Nonterminal::new(&*self.resolved[rule].name, true);
            self.add_symbol(rule, Nonterminal { label, ..copy })
        };
        self.symbols.insert(key, symbol);
        self.queue.push(key);
        symbol
    }

    fn add_symbol(&mut self, owner: RuleId, nonterminal: Nonterminal) -> Symbol {
        self.owners.resize(self.draft.nonterminals.len() + 1, owner);
        self.draft.add_nonterminal(nonterminal)
    }

    /// That of a rule which is only a part of the present one.
    fn provenance(&self) -> Provenance {
        let policy = if self.is_antlr() {
            Policy::FromLeft
        } else {
            Policy::FromRight
        };
        Provenance {
            written: Some(Symbol::nonterminal(self.current.0)),
            policy,
            ..Provenance::default()
        }
    }

    fn refuse(&mut self, at: usize, mistake: Mistake) {
        let (rule, problem) = (self.rule(), mistake.at(at));
        if rule.counts_mistakes && !self.errors.contains(&(rule.site, problem.clone())) {
            self.errors.push((rule.site, problem));
        }
    }
}

impl Growing for Lowering<'_> {
    fn fresh(&mut self) -> Symbol {
        self.generated[self.current.0] += 1;
        let name = format!("{}_{}", self.rule().name, self.generated[self.current.0]);
        self.add_symbol(self.current, Nonterminal::new(name, true))
    }

    fn add(&mut self, left: Symbol, right: Vec<Symbol>) {
        self.draft.rule_from(self.provenance(), left, right);
    }
}
