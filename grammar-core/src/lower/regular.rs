//! Differences and look-aheads, whose operands must be regular because they become automata.

use grammar_runtime::tables::alphabet::InputKind;
use grammar_support::hashing::Set;
use grammar_syntax::Mistake;

use super::errors::Errors;
use super::syntactic::SyntacticGrammar;
use crate::analysis::lengths::longest;
use crate::analysis::symbols::useful;
use crate::automata::guarded::without;
use crate::automata::machine::left_linear;
use crate::grammar::Symbol;
use crate::grammar::counts::Growing;
use crate::grammar::draft::Terminal;
use crate::lexical::context::{Context, test};
use crate::lexical::grammar::{Lexeme, LexicalGrammar, Pattern};
use crate::lexical::letters::Letters;
use crate::optimize::{Obstacle, difference};
use crate::resolve::tree::RuleId;
use crate::support::graph::Components;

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
    /// Whether its operand is made of lexemes, and so has to wait for the lexer.
    pub(super) is_over_lexer: bool,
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

/// Fills in the differences that have no look-ahead inside. Returns the other placeholders,
/// each after those that it needs.
pub(super) fn fill_in_plain_differences(
    mut deferred: Vec<Deferred>,
    grammar: &mut SyntacticGrammar,
    lexical: &LexicalGrammar,
    errors: &mut Errors,
) -> Vec<Deferred> {
    if deferred.is_empty() {
        return deferred;
    }
    let edges = grammar.draft.references();
    let components = Components::new(&edges);
    deferred.sort_by_key(|found| components.component_of[found.symbol.index()]);
    let (mut rest, mut waiting) = (Vec::new(), Set::default());
    for found in deferred {
        let (parts, [what, _]) = (
            grammar.draft.reached_from(found.symbol),
            found.operation.names(),
        );
        let result = match found.operation {
            _ if components.is_on_cycle(&edges, found.symbol.node()) => {
                let name = grammar.resolved[found.rule].name.clone();
                Err(Mistake::UsesOwnRule { what, name })
            }
            _ if lexical.remembers(&parts) => Err(Mistake::NeedsMemory { what }),
            Operation::Difference(sides) | Operation::Until(sides)
                if !parts.iter().any(|part| waiting.contains(part)) =>
            {
                plain_difference(found, sides, grammar)
            }
            _ => {
                waiting.insert(found.symbol);
                rest.push(found);
                Ok(())
            }
        };
        if let Err(mistake) = result {
            grammar.draft.rules[found.symbol.index()].clear();
            errors.refuse(found.rule, found.at, mistake);
        }
    }
    rest
}

fn blame(grammar: &SyntacticGrammar, found: Deferred, obstacle: Obstacle) -> Mistake {
    let [operands, what] = found.operation.names();
    let name = |symbol: Symbol| {
        let owner = grammar.owners.get(symbol.index()).unwrap_or(&found.rule);
        grammar.resolved[*owner].name.clone()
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

fn plain_difference(
    found: Deferred,
    sides: [Symbol; 2],
    grammar: &mut SyntacticGrammar,
) -> Result<(), Mistake> {
    let mut letters = match grammar.draft.kind {
        InputKind::Tokens => Some(Letters::combinations(
            &grammar.draft.terminals_from(found.symbol),
        )?),
        _ => None,
    };
    let mut convert = |terminal: &Terminal| {
        letters.as_ref().map_or_else(
            || terminal.clone(),
            |letters| Terminal::Values(letters.of(terminal)),
        )
    };
    let (part, originals) = grammar.draft.extract(found.symbol, &mut convert);
    grammar.draft.rules[found.symbol.index()].clear();
    let (useful, kept, removed) = (
        useful(&part),
        Symbol::nonterminal(1),
        Symbol::nonterminal(2),
    );
    let Some(part) = part
        .trimmed()
        .ok()
        .filter(|_| useful[kept.index()] && useful[removed.index()])
    else {
        grammar.writer(found.rule).add(found.symbol, vec![sides[0]]);
        return Ok(());
    };
    let original = |symbol: Symbol| {
        originals
            .get(symbol.index())
            .copied()
            .unwrap_or(found.symbol)
    };
    let (mut machine, sets) = difference(&part, kept, removed)
        .map_err(|obstacle| blame(grammar, found, obstacle.renamed(original)))?;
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
            grammar.draft.terminal(&terminal)
        });
    }
    if let Some(letters) = &mut letters {
        grammar.derived_patterns.extend(letters.take_derived());
    }
    let mut writer = grammar.writer(found.rule);
    for rule in left_linear(&machine, found.symbol, |_| writer.fresh()) {
        writer.add(rule.left, rule.right);
    }
    Ok(())
}

/// Fills in a look-ahead, or a difference that has one inside.
pub(super) fn fill_in(
    found: Deferred,
    grammar: &mut SyntacticGrammar,
    context: &mut Context,
    errors: &mut Errors,
) {
    if let Err(mistake) = try_fill_in(found, grammar, context) {
        errors.refuse(found.rule, found.at, mistake);
    }
}

fn try_fill_in(
    found: Deferred,
    grammar: &mut SyntacticGrammar,
    context: &mut Context,
) -> Result<(), Mistake> {
    grammar.draft.rules[found.symbol.index()].clear();
    match found.operation {
        Operation::Difference(sides) | Operation::Until(sides) => {
            let machine_of = |side: Symbol| {
                let machine = context.machine_of(&grammar.draft, side);
                machine.map_err(|obstacle| blame(grammar, found, obstacle))
            };
            let machine = without(
                machine_of(sides[0])?,
                Some(machine_of(sides[1])?),
                false,
                context.letters.count(),
                &mut context.logic,
            );
            let machine = machine.ok_or(blame(grammar, found, Obstacle::TooLarge(found.symbol)))?;
            context.add_rules(&mut grammar.draft, found.symbol, &machine);
        }
        Operation::Look {
            mut item,
            is_negated,
        } => {
            if found.is_over_lexer {
                require_regular_lexemes(grammar, found, item, context)?;
                item = context.spelt(&mut grammar.draft, item);
            }
            let machine = context
                .machine_of(&grammar.draft, item)
                .map_err(|obstacle| blame(grammar, found, obstacle))?;
            let matches = context.starts_with(machine);
            let condition = if is_negated {
                context.logic.not(matches)
            } else {
                matches
            };
            let right = Vec::from_iter(test(&mut grammar.draft, condition));
            grammar.writer(found.rule).add(found.symbol, right);
        }
    }
    Ok(())
}

/// A condition cannot see a token that nests or remembers, or the indentation. A gap can always
/// end, so the one after a look-ahead's last lexeme does not matter. Any other does.
fn require_regular_lexemes(
    grammar: &SyntacticGrammar,
    found: Deferred,
    item: Symbol,
    context: &Context,
) -> Result<(), Mistake> {
    let (lexical, what) = (&context.lexical, found.operation.names()[0]);
    let lexemes: Vec<Lexeme> = grammar
        .draft
        .terminals_from(item)
        .into_iter()
        .filter_map(|terminal| match *terminal {
            Terminal::Lexeme(lexeme) => Some(lexical.lexeme(lexeme)),
            _ => None,
        })
        .collect();
    let mut patterns: Vec<_> = lexemes.iter().map(|lexeme| lexeme.pattern).collect();
    if let Ok(part) = grammar
        .draft
        .extract(item, &mut Terminal::clone)
        .0
        .trimmed()
        && longest(&part)[0].is_none_or(|most| most > 1)
    {
        for lexeme in &lexemes {
            patterns.extend(&lexical.mode(lexeme.mode).skips);
        }
    }
    for pattern in patterns {
        let info = context.lexicon.pattern(pattern);
        return Err(match *lexical.pattern(pattern) {
            Pattern::Token { .. } if info.entry.is_none() => continue,
            Pattern::Token { .. } if info.takes_longest => Mistake::NeedsMemory { what },
            Pattern::Token { rule, .. } => Mistake::NotRegular {
                what,
                name: grammar.resolved[rule].name.clone(),
            },
            Pattern::LineBreak if lexical.brackets.as_deref() == Some(&[]) => continue,
            Pattern::LineBreak | Pattern::Indentation(_) => Mistake::LookAcrossLines,
            _ => continue,
        });
    }
    Ok(())
}

#[cfg(test)]
mod tests {

    use crate::testing::{error_of, grammar, language};

    #[test]
    fn a_difference_becomes_plain_rules() {
        let grammar = grammar("s = ('a' | 'b')+ - ('a'+ | 'b' 'a');");
        assert_eq!(language(&grammar, 2), ["ab", "b", "bb"]);
    }

    #[test]
    fn an_operand_that_nests_is_refused_by_name() {
        let error = error_of("s = 'a'* - nested; nested = 'a' nested 'b' | ();");
        assert!(
            error.contains("regular") && error.contains("`nested`"),
            "{error}"
        );
    }
}
