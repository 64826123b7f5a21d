//! Tokens and skips: their automata, the scanner that joins them, and rules for those that have
//! none.

use grammar_runtime::hashing::Map;
use grammar_runtime::tables::alphabet::InputKind;
use regex_syntax::hir::{Class, HirKind};

use super::context::{Context, define_gap};
use super::layout::Wanted;
use super::{Lowering, Mode};
use crate::automata::conditions::Condition;
use crate::automata::guarded::{Guarded, without};
use crate::automata::lexicon::{Lexeme, Pattern};
use crate::grammar::Symbol;
use crate::grammar::counts::Growing;
use crate::grammar::draft::Terminal;
use crate::grammar::provenance::{ActionId, Provenance};
use crate::grammar::values::ValueSet;
use crate::optimize::Obstacle;
use crate::resolve::plan::{Action, Body};
use crate::resolve::tree::{RuleId, TermKind};
use crate::syntax::Mistake;

/// A token or a skip, waiting to learn whether it is regular.
pub(super) struct Token {
    rule: RuleId,
    /// The unit whose gap follows it, and whose tokens it competes with.
    unit: usize,
    /// The nonterminal that stands for it in rules. A skip in a gap has none.
    symbol: Option<Symbol>,
    /// Its whole rule, symbol by symbol.
    whole: Symbol,
    /// `x` and `y`, if that is `x - y`.
    sides: Option<[Symbol; 2]>,
}

/// A regular token's automaton, before and after the rule of the longest match.
struct Machines {
    plain: Option<Guarded>,
    longest: Guarded,
}

/// What `\w` matches.
pub(super) fn word_characters(kind: InputKind) -> Terminal {
    let pattern = if kind == InputKind::Text {
        r"\w"
    } else {
        "[[:word:]]"
    };
    let ranges = match regex_syntax::parse(pattern).map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => class
            .iter()
            .map(|range| [range.start(), range.end()].map(u32::from))
            .collect(),
        _ => ValueSet::default(),
    };
    Terminal::Values(ranges)
}

impl Lowering<'_> {
    pub(super) fn request_skips(&mut self) {
        for (unit, layout) in self.resolved.layouts.iter().enumerate() {
            for &rule in &layout.skips {
                self.current = rule;
                self.add_token(unit, None);
            }
        }
    }

    pub(super) fn define_token(&mut self, symbol: Symbol) {
        let unit = match self.mode {
            Mode::TokenFor(user) => user,
            _ => self.rule().origin.unit,
        };
        self.add_token(unit, Some(symbol));
    }

    fn add_token(&mut self, unit: usize, symbol: Option<Symbol>) {
        let whole = self.request(self.current, Mode::InToken);
        let sides = match &self.rule().body.peeled().0.kind {
            TermKind::Difference { kept, removed } => {
                Some([kept, removed].map(|side| self.group_in(Mode::InToken, side)))
            }
            _ => None,
        };
        self.lexemes.tokens.push(Token {
            rule: self.current,
            unit,
            symbol,
            whole,
            sides,
        });
    }

    /// `None` if the token is not regular, or has an error.
    fn machines(&mut self, token: &Token, context: &mut Context) -> Option<Machines> {
        let (name, at) = (self.rule().name.clone(), self.rule().at);
        let too_large = Mistake::AutomatonTooLarge {
            what: "token",
            name: name.clone(),
        };
        let machine = context.machine_of(
            &self.draft,
            token.sides.map_or(token.whole, |[kept, _]| kept),
        );
        let kept = match machine {
            Ok(kept) => kept,
            Err(Obstacle::TooLarge(_)) => {
                self.refuse(at, too_large);
                return None;
            }
            Err(Obstacle::SelfEmbedding(_)) => {
                let (rules, _) = self.draft.extract(token.whole, &mut Terminal::clone);
                if rules.generates_empty() {
                    self.refuse(at, Mistake::EmptyToken { name });
                }
                return None;
            }
        };
        let removed = token
            .sides
            .and_then(|[_, removed]| context.machine_of(&self.draft, removed).ok());
        let plain = removed.is_none().then(|| kept.clone());
        let Some(longest) = without(
            kept,
            removed,
            true,
            context.letters.count(),
            &mut context.logic,
        ) else {
            self.refuse(at, too_large);
            return None;
        };
        if !longest.states[0].tests.is_empty() {
            self.refuse(at, Mistake::EmptyToken { name });
        }
        Some(Machines { plain, longest })
    }

    /// A copy of the rules under `root` whose terminals are lexemes of one symbol each, like
    /// `model`.
    fn symbol_by_symbol(&mut self, root: Symbol, model: Lexeme) -> Symbol {
        let lexemes = &mut self.lexemes;
        self.draft.copy(
            root,
            &mut |draft, symbol| match &draft.terminals[symbol.index()] {
                Terminal::Test(_) => vec![symbol],
                class => {
                    let pattern = lexemes.patterns.intern(&Wanted::Class(class.clone()));
                    vec![draft.terminal(&Terminal::Lexeme(
                        lexemes.lexemes.intern(&Lexeme { pattern, ..model }),
                    ))]
                }
            },
        )
    }

    /// Gives a regular token its one rule, with the actions that its value needs.
    fn define_as_lexeme(&mut self, symbol: Symbol, mut right: Symbol, whole: Symbol) {
        let (core, mut actions) = self.rule().body.peeled();
        if core
            .descendants()
            .any(|term| matches!(term.kind, TermKind::Reduce { .. }))
        {
            let body = Body::Inner(self.inner.len());
            self.inner.push(whole);
            actions = vec![self.plan.add(Action {
                unit: self.rule().origin.unit,
                inputs: Vec::new(),
                body,
                output: None,
            })];
        }
        let outermost: Option<ActionId> = actions.first().copied();
        for &action in actions.iter().skip(1).rev() {
            let wrapper = self.fresh();
            self.draft.rule_from(
                Provenance {
                    action: Some(action),
                    ..self.provenance()
                },
                wrapper,
                [right],
            );
            right = wrapper;
        }
        self.draft
            .rule_from(self.whole_alternative(0, outermost), symbol, [right]);
    }

    /// Fills in the tokens and the gaps, and builds the scanner. Returns, for each unit that has a
    /// skip that is not regular, one such rule.
    pub(super) fn build_lexicon(&mut self, context: &mut Context) -> Vec<(usize, RuleId)> {
        let mut machines: Map<RuleId, Option<Machines>> = Map::default();
        let (mut skips, mut irregular) =
            (vec![Vec::new(); self.resolved.layouts.len()], Vec::new());
        context.lexicon.skips = vec![Vec::new(); skips.len()];
        self.mode = Mode::Written;
        for token in std::mem::take(&mut self.lexemes.tokens) {
            self.current = token.rule;
            if !machines.contains_key(&token.rule) {
                machines.insert(token.rule, self.machines(&token, context));
            }
            let group = self
                .group_of(token.unit)
                .or(self.group_of(self.rule().origin.unit));
            let wanted = Wanted::Token {
                rule: token.rule,
                group,
            };
            let in_gap = Lexeme {
                is_in_gap: token.symbol.is_none(),
                ..Lexeme::new(0, None)
            };
            match (machines[&token.rule].is_some(), token.symbol) {
                (true, Some(symbol)) => {
                    let lexeme = self.lexeme(&wanted, self.gap_of(token.unit));
                    self.define_as_lexeme(symbol, lexeme, token.whole);
                }
                (true, None) => {
                    let pattern = self.lexemes.patterns.intern(&wanted);
                    let lexeme = self.lexemes.lexemes.intern(&Lexeme { pattern, ..in_gap });
                    context.lexicon.skips[token.unit].push(pattern);
                    skips[token.unit].push(self.draft.terminal(&Terminal::Lexeme(lexeme)));
                }
                (false, symbol) => {
                    // Its pattern matches nothing, and is there for its name.
                    let inside = Some(self.lexemes.patterns.intern(&wanted));
                    let copy = self.symbol_by_symbol(token.whole, Lexeme { inside, ..in_gap });
                    if let Some(symbol) = symbol {
                        let right: Vec<Symbol> =
                            [copy].into_iter().chain(self.gap(token.unit)).collect();
                        self.draft
                            .rule_from(self.whole_alternative(0, None), symbol, right);
                    } else {
                        skips[token.unit].push(copy);
                        irregular.push((token.unit, token.rule));
                        self.gap(token.unit);
                    }
                }
            }
        }
        for (rule, at, skip) in std::mem::take(&mut self.lexemes.named_skips) {
            self.current = rule;
            if machines.get(&skip).is_some_and(Option::is_some) {
                self.refuse(
                    at,
                    Mistake::SkipByName {
                        name: self.resolved[skip].name.clone(),
                    },
                );
            }
        }
        for (placeholder, inner) in std::mem::take(&mut self.lexemes.unbroken) {
            let copy = self.symbol_by_symbol(inner, Lexeme::new(0, None));
            self.draft.rule(placeholder, [copy]);
        }
        if self.join_patterns(&machines, context) {
            for (unit, gap) in self.lexemes.gaps.clone() {
                define_gap(
                    &mut self.draft,
                    gap,
                    &skips[unit],
                    context.ends_gap(unit as u32),
                );
            }
        }
        irregular
    }

    /// Returns whether the scanner could be built.
    fn join_patterns(
        &mut self,
        machines: &Map<RuleId, Option<Machines>>,
        context: &mut Context,
    ) -> bool {
        let word = context.letters.of(&word_characters(self.resolved.kind));
        let before_word = context.starts_with(Guarded::chain(vec![word.clone()], Condition::TRUE));
        let boundary = context.logic.not(before_word);
        let pattern = |wanted: &Wanted| match wanted {
            Wanted::Class(class) => Pattern {
                machine: Guarded::chain(vec![context.letters.of(class)], Condition::TRUE),
                group: None,
            },
            &Wanted::Literal {
                ref symbols,
                has_boundary,
                group,
                ..
            } => {
                let sets: Vec<ValueSet> = symbols
                    .iter()
                    .map(|symbol| context.letters.of(symbol))
                    .collect();
                let ends_word = has_boundary
                    && sets
                        .last()
                        .is_some_and(|last| last.without(&word).is_empty());
                Pattern {
                    machine: Guarded::chain(
                        sets,
                        if ends_word { boundary } else { Condition::TRUE },
                    ),
                    group,
                }
            }
            &Wanted::Token { rule, group } => {
                let longest = machines[&rule]
                    .as_ref()
                    .map(|machines| machines.longest.clone());
                Pattern {
                    machine: longest.unwrap_or(Guarded::chain(Vec::new(), Condition::FALSE)),
                    group,
                }
            }
        };
        let patterns = self
            .lexemes
            .patterns
            .iter()
            .map(pattern)
            .collect::<Vec<_>>();
        let first_skips = self
            .lexemes
            .first_gap
            .iter()
            .flat_map(|&unit| &self.resolved.layouts[unit].skips);
        let first_skips = first_skips
            .filter_map(|skip| machines[skip].as_ref()?.plain.clone())
            .collect::<Vec<_>>();
        context.lexicon.lexemes = std::mem::take(&mut self.lexemes.lexemes);
        context.lexicon.first_gap = self.lexemes.first_gap.map(|unit| unit as u32);
        let is_built = context.lexicon.build(
            patterns,
            first_skips,
            context.letters.count(),
            &mut context.logic,
        );
        if !is_built {
            self.refuse_size("its tokens need a scanner of more than 28,672 states");
        }
        is_built
    }

    /// The scanner can only pass a gap whose skips are all regular. So in these `units`, each
    /// lexeme gives its gap up to the rules. Returns the new start.
    pub(super) fn spell_out_gaps(
        &mut self,
        start: Symbol,
        units: &[usize],
        context: &mut Context,
    ) -> Symbol {
        let gaps = self.lexemes.gaps.clone();
        let symbol_of = |gap: u32| {
            gaps.iter()
                .find(|known| known.0 == gap as usize && units.contains(&known.0))
                .map(|known| known.1)
        };
        self.draft.replace_terminals(&mut |draft, symbol| {
            let Terminal::Lexeme(index) = draft.terminals[symbol.index()] else {
                return vec![symbol];
            };
            let lexeme = context.lexicon.lexemes[index as usize];
            let Some(gap) = lexeme.gap.and_then(symbol_of) else {
                return vec![symbol];
            };
            let bare = context.lexicon.lexemes.intern(&Lexeme {
                gap: None,
                ..lexeme
            });
            vec![draft.terminal(&Terminal::Lexeme(bare)), gap]
        });
        let Some(gap) = context.lexicon.first_gap.and_then(symbol_of) else {
            return start;
        };
        context.lexicon.first_gap = None;
        let whole = self
            .draft
            .nonterminal(self.draft.nonterminals[start.index()].name.clone(), true);
        self.draft.rule(whole, [gap, start]);
        whole
    }
}
