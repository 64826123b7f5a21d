//! Differences and look-aheads, whose operands must be regular because they become automata.

use grammar_runtime::hashing::Set;
use grammar_runtime::tables::alphabet::InputKind;

use super::Lowering;
use crate::analysis::lengths::longest;
use crate::analysis::symbols::useful;
use crate::automata::guarded::without;
use crate::automata::machine::left_linear;
use crate::grammar::Symbol;
use crate::grammar::counts::Growing;
use crate::grammar::draft::Terminal;
use crate::lexical::context::{Context, test};
use crate::lexical::grammar::{Lexeme, Pattern};
use crate::lexical::letters::Letters;
use crate::optimize::{Obstacle, difference};
use crate::resolve::tree::RuleId;
use crate::support::graph::{Components, Edges};
use crate::syntax::Mistake;

#[derive(Clone, Copy)]
pub(super) enum Operation {
    /// What is kept, and what is removed.
    Difference([Symbol; 2]),
    /// An `until`, as the difference that it comes to.
    Until([Symbol; 2]),
    Look {
        item: Symbol,
        is_negated: bool,
    },
}

/// A placeholder that waits for its rules.
#[derive(Clone, Copy)]
pub(super) struct Deferred {
    pub(super) symbol: Symbol,
    pub(super) operation: Operation,
    pub(super) rule: RuleId,
    pub(super) at: usize,
    /// Whether its operand is made of lexemes, and so has to wait for the scanner.
    pub(super) is_over_scanner: bool,
}

impl Operation {
    pub(super) fn operands(self) -> Vec<Symbol> {
        match self {
            Self::Difference(sides) | Self::Until(sides) => sides.to_vec(),
            Self::Look { item, .. } => vec![item],
        }
    }

    /// What messages call its operands, and itself.
    fn names(self) -> [&'static str; 2] {
        match self {
            Self::Difference(_) => ["both sides of `-`", "difference"],
            Self::Until(_) => ["the ending of an `until`", "`until`"],
            Self::Look { .. } => ["a look-ahead", "look-ahead"],
        }
    }
}

impl Lowering<'_> {
    /// Fills in the differences that have no look-ahead inside. Returns the other placeholders,
    /// each after those that it needs.
    pub(super) fn fill_in_plain_differences(&mut self) -> Vec<Deferred> {
        let mut deferred = std::mem::take(&mut self.deferred);
        if deferred.is_empty() {
            return deferred;
        }
        let uses = |rules: &Vec<crate::grammar::Production>| {
            rules
                .iter()
                .flat_map(|rule| rule.uses())
                .map(Symbol::node)
                .collect::<Vec<_>>()
        };
        let edges: Edges = self.draft.rules.iter().map(uses).collect::<Vec<_>>();
        let components = Components::new(&edges);
        deferred.sort_by_key(|found| components.component_of[found.symbol.index()]);
        let (mut rest, mut waiting) = (Vec::new(), Set::default());
        for found in deferred {
            self.current = found.rule;
            let result = match found.operation {
                _ if components.is_on_cycle(&edges, found.symbol.node()) => {
                    Err(Mistake::UsesOwnRule {
                        what: found.operation.names()[0],
                        name: self.rule().name.clone(),
                    })
                }
                _ if self.remembers(found.symbol) => Err(Mistake::NeedsMemory {
                    what: found.operation.names()[0],
                }),
                Operation::Difference(sides) | Operation::Until(sides)
                    if !self
                        .draft
                        .reached_from(found.symbol)
                        .iter()
                        .any(|symbol| waiting.contains(symbol)) =>
                {
                    self.plain_difference(found, sides)
                }
                _ => {
                    waiting.insert(found.symbol);
                    rest.push(found);
                    Ok(())
                }
            };
            self.settle(found, result);
        }
        rest
    }

    /// Whether a `same`, or a label that one names, is under `symbol`.
    fn remembers(&self, symbol: Symbol) -> bool {
        let memories = &self.lexical.memories;
        !memories.is_empty()
            && self
                .draft
                .reached_from(symbol)
                .iter()
                .any(|part| memories.contains_key(part))
    }

    fn settle(&mut self, found: Deferred, result: Result<(), Mistake>) {
        if let Err(mistake) = result {
            self.draft.rules[found.symbol.index()].clear();
            self.refuse(found.at, mistake);
        }
    }

    fn blame(&self, found: Deferred, obstacle: Obstacle) -> Mistake {
        let [operands, what] = found.operation.names();
        let name = |symbol: Symbol| {
            self.resolved[self
                .owners
                .get(symbol.index())
                .copied()
                .unwrap_or(found.rule)]
            .name
            .clone()
        };
        match obstacle {
            Obstacle::SelfEmbedding(symbol) => Mistake::NotRegular {
                what: operands,
                name: name(symbol),
            },
            Obstacle::TooLarge(symbol) => Mistake::AutomatonTooLarge {
                what,
                name: name(symbol),
            },
        }
    }

    fn plain_difference(&mut self, found: Deferred, sides: [Symbol; 2]) -> Result<(), Mistake> {
        let mut letters = match self.draft.kind {
            InputKind::Tokens => Some(Letters::combinations(
                &self.draft.terminals_from(found.symbol),
            )?),
            _ => None,
        };
        let mut convert = |terminal: &Terminal| {
            letters.as_ref().map_or_else(
                || terminal.clone(),
                |letters| Terminal::Values(letters.of(terminal)),
            )
        };
        let (part, originals) = self.draft.extract(found.symbol, &mut convert);
        self.draft.rules[found.symbol.index()].clear();
        let (useful, [kept, removed]) = (useful(&part), [1, 2].map(Symbol::nonterminal));
        let Some(part) = part
            .trimmed()
            .ok()
            .filter(|_| useful[kept.index()] && useful[removed.index()])
        else {
            self.add(found.symbol, vec![sides[0]]);
            return Ok(());
        };
        let original = |symbol: Symbol| {
            originals
                .get(symbol.index())
                .copied()
                .unwrap_or(found.symbol)
        };
        let (mut machine, sets) = difference(&part, kept, removed)
            .map_err(|obstacle| self.blame(found, obstacle.renamed(original)))?;
        let mut terminals = vec![None; sets.len()];
        for label in machine
            .edges
            .iter_mut()
            .filter_map(|edge| edge.label.as_mut())
        {
            *label = *terminals[label.index()].get_or_insert_with(|| {
                let terminal = match &mut letters {
                    Some(letters) => letters.terminal(&sets[label.index()], None),
                    None => Terminal::of(&part.terminals, &sets[label.index()]),
                };
                self.draft.terminal(&terminal)
            });
        }
        if let Some(letters) = &mut letters {
            self.derived_patterns.extend(letters.take_derived());
        }
        for rule in left_linear(&machine, found.symbol, |_| self.fresh()) {
            self.add(rule.left, rule.right);
        }
        Ok(())
    }

    /// Fills in a look-ahead, or a difference that has one inside.
    pub(super) fn fill_in(&mut self, found: Deferred, context: &mut Context) {
        self.current = found.rule;
        let result = self.try_fill_in(found, context);
        self.settle(found, result);
    }

    fn try_fill_in(&mut self, found: Deferred, context: &mut Context) -> Result<(), Mistake> {
        self.draft.rules[found.symbol.index()].clear();
        match found.operation {
            Operation::Difference(sides) | Operation::Until(sides) => {
                let [kept, removed] = sides.map(|side| {
                    context
                        .machine_of(&self.draft, side)
                        .map_err(|obstacle| self.blame(found, obstacle))
                });
                let machine = without(
                    kept?,
                    Some(removed?),
                    false,
                    context.letters.count(),
                    &mut context.logic,
                );
                let machine = machine.ok_or(self.blame(found, Obstacle::TooLarge(found.symbol)))?;
                context.add_rules(&mut self.draft, found.symbol, &machine);
            }
            Operation::Look {
                mut item,
                is_negated,
            } => {
                if found.is_over_scanner {
                    self.require_regular_lexemes(found, item, context)?;
                    item = context.spelt(&mut self.draft, item);
                }
                let machine = context
                    .machine_of(&self.draft, item)
                    .map_err(|obstacle| self.blame(found, obstacle))?;
                let matches = context.starts_with(machine);
                let condition = if is_negated {
                    context.logic.not(matches)
                } else {
                    matches
                };
                let right = Vec::from_iter(test(&mut self.draft, condition));
                self.add(found.symbol, right);
            }
        }
        Ok(())
    }

    /// A condition cannot see a token that nests or remembers, or the indentation. A gap can always
    /// end, so the one after a look-ahead's last lexeme does not matter. Any other does.
    fn require_regular_lexemes(
        &self,
        found: Deferred,
        item: Symbol,
        context: &Context,
    ) -> Result<(), Mistake> {
        let (lexical, what) = (&context.lexical, found.operation.names()[0]);
        let lexemes: Vec<Lexeme> = self
            .draft
            .terminals_from(item)
            .into_iter()
            .filter_map(|terminal| match *terminal {
                Terminal::Lexeme(index) => Some(lexical.lexemes[index as usize]),
                _ => None,
            })
            .collect();
        let mut patterns: Vec<_> = lexemes.iter().map(|lexeme| lexeme.pattern).collect();
        if let Ok(part) = self.draft.extract(item, &mut Terminal::clone).0.trimmed()
            && longest(&part)[0].is_none_or(|most| most > 1)
        {
            patterns.extend(
                lexemes
                    .iter()
                    .flat_map(|lexeme| &lexical.mode(lexeme.mode).skips),
            );
        }
        for pattern in patterns {
            let info = context.lexicon.pattern(pattern);
            return Err(match *lexical.pattern(pattern) {
                Pattern::Token { .. } if info.entry.is_none() => continue,
                Pattern::Token { .. } if info.takes_longest => Mistake::NeedsMemory { what },
                Pattern::Token { rule, .. } => Mistake::NotRegular {
                    what,
                    name: self.resolved[rule].name.clone(),
                },
                Pattern::LineBreak if lexical.brackets.as_deref() == Some(&[]) => continue,
                Pattern::LineBreak | Pattern::Indentation(_) => Mistake::LookAcrossLines,
                _ => continue,
            });
        }
        Ok(())
    }
}
