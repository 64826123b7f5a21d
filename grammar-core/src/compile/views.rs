//! Which events each consumer of derivations wants: trees, values and captures.

use grammar_runtime::parse::automaton::machine::Machine;
use grammar_runtime::parse::automaton::tabulate::tabulate;
use grammar_runtime::parse::events::Event;
use grammar_runtime::parse::tables::ParseTables;
use grammar_runtime::tables::alphabet::InputKind;
use grammar_runtime::tables::runs::Runs;
use grammar_syntax::Code;

use super::error::CompileError;
use super::kinds::Codes;
use super::parse_tables;
use crate::analysis::lengths::{longest, shortest};
use crate::analysis::symbols::useful;
use crate::automata::runs;
use crate::grammar::{Grammar, Production, Symbol};
use crate::lower::Lowered;
use crate::resolve::plan::{Action, Body, Quantity};

pub(super) fn for_trees(grammar: &Grammar) -> Result<ParseTables, CompileError> {
    let written = grammar.written();
    let codes = grammar
        .nodes
        .as_deref()
        .map(|nodes| Codes::new(written, nodes));
    let view = parse_tables::build(grammar, &|rule| {
        let code = match &codes {
            Some(codes) => codes.of(rule)?,
            None => written.shown_node_of(rule)?.node(),
        };
        Some(if matches!(rule.right[..], [only] if only.is_terminal()) {
            Event::Leaf(code)
        } else {
            Event::Finish(code)
        })
    })?;
    Ok(match codes {
        Some(codes) => codes.add_to(view),
        None => view,
    })
}

/// `view` with its automaton, if that can be built within the budget for compile time.
pub fn tabulated(view: ParseTables) -> ParseTables {
    // Any of the user's patterns may overlap, so which moves are needed shows only at run time.
    let has_patterns = view.alphabet.kind == InputKind::Tokens && view.scanner.is_none();
    let machine = if has_patterns {
        None
    } else {
        tabulate(&view, &overlaps(&view))
    };
    let machine = machine.map(|machine| Machine {
        runs: runs_of(&machine, &view),
        ..machine
    });
    ParseTables { machine, ..view }
}

/// The sets of classes that one token can have, as a keyword that is also a name has.
fn overlaps(view: &ParseTables) -> Vec<Vec<u32>> {
    let Some(scanner) = &view.scanner else {
        return Vec::new();
    };
    let contests = &scanner.quick.contests;
    let classes = |contest: u32| {
        let lexemes = contests.list(contest).skip(1);
        let mut classes: Vec<u32> = lexemes.map(|lexeme| view.class_of(lexeme)).collect();
        classes.sort_unstable();
        classes.dedup();
        classes
    };
    (0..contests.len() as u32).map(classes).collect()
}

fn runs_of(machine: &Machine, view: &ParseTables) -> Runs {
    if view.scanner.is_some() {
        return Runs::default();
    }
    let width = machine.width;
    let stays = |state: usize, class: u32| {
        let row = state as u32 * width;
        machine.entry(row, class).is_idle(row)
    };
    runs::tabulate(
        &view.alphabet,
        machine.entries.len() / 2 / width as usize,
        &stays,
    )
}

/// One field of `#[captures]`.
#[derive(Clone, Debug)]
pub struct CaptureField {
    /// How often trees have its rules, unless none has.
    pub quantity: Option<Quantity>,
    /// The codes of their events.
    pub codes: Vec<u32>,
}

impl Lowered {
    /// The view for the grammar's actions, then that for each of [`inner`](Self::inner).
    /// `needs_range` says whether a block of a unit can look at the input that it covers.
    pub fn value_views(
        &self,
        needs_range: &dyn Fn(usize, Code) -> bool,
    ) -> Result<Vec<ParseTables>, CompileError> {
        let event_of = |rule: &Production, is_one_symbol: &dyn Fn(Symbol) -> bool| {
            let code = rule.provenance.action?.0;
            let Action {
                unit, inputs, body, ..
            } = &self.plan.actions[code as usize];
            let needs_time = inputs.iter().any(|input| input.quantity != Quantity::One)
                || self.plan.may_fall_back(code as usize);
            let needs_start = needs_time
                || inputs.iter().any(|input| input.stack.is_none())
                || match *body {
                    Body::Block(block) => needs_range(*unit, block),
                    Body::Pass => false,
                    Body::Nothing => return None,
                    _ => true,
                };
            Some(match rule.right[..] {
                _ if !needs_start => Event::Action(code),
                [only] if !needs_time && is_one_symbol(only) => Event::Leaf(code),
                _ => Event::Finish(code),
            })
        };
        let grammars = std::iter::once(&self.grammar).chain(&self.inner);
        let view = |grammar: &Grammar| {
            let (least, most) = (shortest(grammar.written()), longest(grammar.written()));
            let is_one_symbol = |symbol: Symbol| {
                symbol.is_terminal()
                    || (least[symbol.index()].is_some_and(|least| least.len == 1)
                        && most[symbol.index()] == Some(1))
            };
            let view = parse_tables::build(grammar, &|rule| event_of(rule, &is_one_symbol))?;
            Ok(tabulated(view))
        };
        grammars.map(view).collect()
    }

    /// The view for `#[captures]`, and its fields.
    pub fn capture_view(&self) -> Result<(ParseTables, Vec<CaptureField>), CompileError> {
        let written = self.grammar.written();
        let is_captured =
            |symbol: &Symbol| self.captures.iter().any(|rules| rules.contains(symbol));
        let view = parse_tables::build(&self.grammar, &|rule| {
            written
                .node_of(rule)
                .filter(is_captured)
                .map(|symbol| Event::Finish(symbol.node()))
        })?;
        let field = |rules: &Vec<Symbol>| CaptureField {
            quantity: quantity(written, rules),
            codes: rules.iter().map(|rule| rule.node()).collect::<Vec<_>>(),
        };
        Ok((
            tabulated(view),
            self.captures.iter().map(field).collect::<Vec<_>>(),
        ))
    }
}

/// How many nodes of the `captured` rules a tree can have.
fn quantity(grammar: &Grammar, captured: &[Symbol]) -> Option<Quantity> {
    const MANY: usize = 2;
    let useful = useful(grammar);
    let rules: Vec<&Production> = grammar
        .rules
        .iter()
        .filter(|rule| rule.uses().all(|symbol| useful[symbol.index()]))
        .collect();
    // By nonterminal, the fewest and the most. Each only ever moves one way, so this ends.
    let mut bounds = vec![[MANY, 0]; useful.len()];
    let mut has_changed = true;
    while has_changed {
        has_changed = false;
        for &rule in rules.iter().rev() {
            let own = usize::from(
                grammar
                    .node_of(rule)
                    .is_some_and(|symbol| captured.contains(&symbol)),
            );
            let bound = |side: usize| {
                MANY.min(
                    own + rule
                        .uses()
                        .map(|symbol| bounds[symbol.index()][side])
                        .sum::<usize>(),
                )
            };
            let (fewest, most) = (bound(0), bound(1));
            let known = &mut bounds[rule.left.index()];
            has_changed |= fewest < known[0] || most > known[1];
            *known = [fewest.min(known[0]), most.max(known[1])];
        }
    }
    match bounds[grammar.start.index()] {
        [_, 0] => None,
        [1, 1] => Some(Quantity::One),
        [_, 1] => Some(Quantity::Optional),
        _ => Some(Quantity::Many),
    }
}
