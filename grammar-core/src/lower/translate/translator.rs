//! The state of the walk over the written rules.

use grammar_runtime::tables::scanner::ModeId;
use grammar_support::hashing::Map;

use crate::grammar::{Nonterminal, Symbol};
use crate::lexical::grammar::LexicalGrammar;
use crate::lower::errors::Errors;
use crate::lower::lexer::SkipUse;
use crate::lower::regular::Deferred;
use crate::lower::syntactic::SyntacticGrammar;
use crate::lower::trailing::Call;
use crate::resolve::plan::Plan;
use crate::resolve::tree::{Resolved, Rule, RuleId};

/// How a rule is read in one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Mode {
    /// With the gaps and tokens of its own grammar.
    Written,
    /// A token from a grammar with no skips, before the gap of the unit that uses it.
    TokenFor(usize),
    /// Symbol by symbol, with no gaps and no nodes.
    InToken,
    InDifference,
}

/// What the walk leaves to later passes.
#[derive(Default)]
pub(in crate::lower) struct Pending {
    /// The placeholders of differences and look-aheads.
    pub(in crate::lower) deferred: Vec<Deferred>,
    /// The placeholders of the uses of rules with `#[gaps]`.
    pub(in crate::lower) calls: Vec<Call>,
    /// The placeholder of ANTLR's `EOF`, once one is needed.
    pub(in crate::lower) end_of_input: Option<Symbol>,
    pub(in crate::lower) skip_uses: Vec<SkipUse>,
    /// The start of the rules inside each token whose parts have values.
    pub(in crate::lower) inner: Vec<Symbol>,
}

pub(super) struct Translator<'a, 'e> {
    pub(super) resolved: &'a Resolved,
    pub(super) plan: &'e mut Plan,
    pub(super) errors: &'e mut Errors<'a>,
    pub(super) syntactic: SyntacticGrammar<'a>,
    pub(super) lexical: LexicalGrammar,
    pub(super) pending: Pending,
    /// Whether a lexer runs under the rules.
    pub(super) has_lexer: bool,
    /// Whether any rule says what its gaps are made of.
    pub(super) has_gaps: bool,
    /// Whether the gap that starts the input is really that of the only rule which the start names.
    pub(super) is_gap_hoisted: bool,
    /// A rule has a symbol for each way to read it, and for each kind of gap inside it.
    pub(super) symbols: Map<(RuleId, Mode, ModeId), Symbol>,
    /// The keys of `symbols` that have no rules yet.
    pub(super) queue: Vec<(RuleId, Mode, ModeId)>,
    /// The rule being translated, how it is read, and the gap inside it.
    pub(super) current: RuleId,
    pub(super) mode: Mode,
    pub(super) gap: ModeId,
    /// By rule and name: the symbols of a label that a `same` names.
    pub(super) labels: Map<(RuleId, String), Vec<Symbol>>,
}

impl<'a, 'e> Translator<'a, 'e> {
    pub(super) fn new(
        resolved: &'a Resolved,
        has_lexer: bool,
        plan: &'e mut Plan,
        errors: &'e mut Errors<'a>,
    ) -> Self {
        let has_gaps = |rule: &Rule| rule.is_reached && rule.gaps.is_some();
        Self {
            resolved,
            plan,
            errors,
            syntactic: SyntacticGrammar::new(resolved),
            lexical: LexicalGrammar::default(),
            pending: Pending::default(),
            has_lexer,
            has_gaps: resolved.rules.iter().any(has_gaps),
            is_gap_hoisted: false,
            symbols: Map::default(),
            queue: Vec::new(),
            current: resolved.start,
            mode: Mode::Written,
            gap: ModeId::FIRST,
            labels: Map::default(),
        }
    }

    pub(super) fn rule(&self) -> &'a Rule {
        &self.resolved[self.current]
    }

    /// The symbol for `rule` where it has no gaps.
    pub(super) fn request(&mut self, rule: RuleId, mode: Mode) -> Symbol {
        self.request_with_gap(rule, mode, ModeId::FIRST)
    }

    /// The symbol for `rule`, read in `mode` with this `gap` inside it. It gets its rules later.
    pub(super) fn request_with_gap(&mut self, rule: RuleId, mode: Mode, gap: ModeId) -> Symbol {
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
            let label = self.syntactic.draft.nonterminals[rule.0]
                .label
                .clone()
                .filter(|_| has_nodes);
            let copy = Nonterminal::new(&*self.resolved[rule].name, true);
            self.syntactic
                .add_symbol(rule, Nonterminal { label, ..copy })
        };
        self.symbols.insert(key, symbol);
        self.queue.push(key);
        symbol
    }
}
