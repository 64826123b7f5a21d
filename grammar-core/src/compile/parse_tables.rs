//! Laying the user's own rules out for finding derivations.

use grammar_runtime::hashing::{Map, Set};
use grammar_runtime::parse::events::Event;
use grammar_runtime::parse::policy::Policy;
use grammar_runtime::parse::tables::{
    Next, NonterminalInfo, ParseTables, Position, Root, RuleInfo,
};
use grammar_runtime::parse::threads::Cache;
use grammar_runtime::tables::packed::Lists;

use super::{CompileError, alphabet};
use crate::analysis::lookahead::Lookahead;
use crate::analysis::symbols::{accessible, cyclic, has, useful};
use crate::grammar::provenance::Part;
use crate::grammar::{Grammar, Production, Symbol};
use crate::support::bits::{insert, unite};
use crate::support::graph::{Components, reachable};

/// The view in which each rule has the event that `event_of` gives it.
pub(super) fn build(
    whole: &Grammar,
    event_of: &dyn Fn(&Production) -> Option<Event>,
) -> Result<ParseTables, CompileError> {
    let grammar = whole.written();
    let policy = (grammar.rules.iter().map(|rule| rule.provenance.policy))
        .find(|&policy| policy == Policy::FromLeft)
        .unwrap_or_default();
    let (alphabet, lookahead) = alphabet::build(grammar)?;
    let events: Vec<Option<Event>> = grammar.rules.iter().map(event_of).collect();
    let nonterminals = nonterminals(grammar, &lookahead, &events);
    let mut layout = Layout {
        grammar,
        lookahead: &lookahead,
        sets: Set::default(),
        known: Map::default(),
        positions: Vec::new(),
    };
    let (useful, mut beginnings) = (useful(grammar), vec![Vec::new(); nonterminals.len()]);
    for (index, rule) in (0..).zip(&grammar.rules) {
        if rule.uses().all(|symbol| useful[symbol.index()]) {
            beginnings[rule.left.index()].push(layout.positions.len() as u32);
            layout.add_rule(index, rule);
        }
    }
    layout.add_root(alphabet.end_class());
    let is_reached = accessible(grammar);
    let name = |symbol: Symbol| {
        if grammar.is_generated(symbol) && symbol != grammar.start {
            ""
        } else {
            &*grammar.nonterminals[symbol.index()].name
        }
    };
    let root = match &grammar.nonterminals[grammar.start.index()] {
        start if start.is_generated => Root::AddedIfNeeded,
        start if start.is_hidden => Root::Added,
        _ => Root::Own,
    };
    Ok(ParseTables {
        alphabet,
        sets: alphabet::class_sets(&layout.sets, &lookahead),
        positions: layout
            .positions
            .into_iter()
            .flat_map(Position::pack)
            .collect(),
        beginnings: Lists::from_iter(beginnings),
        rules: rules(grammar, &nonterminals, &events)
            .into_iter()
            .flat_map(RuleInfo::pack)
            .collect(),
        has_cycles: is_reached
            .iter()
            .zip(&nonterminals)
            .any(|(&is_reached, info)| is_reached && info.is_cyclic),
        nonterminals: nonterminals
            .into_iter()
            .map(NonterminalInfo::pack)
            .collect(),
        names: grammar.all_nonterminals().map(name).chain([""]).collect(),
        start: grammar.start.node(),
        root,
        conditions: whole
            .unthreaded
            .as_ref()
            .map(|unthreaded| unthreaded.conditions.clone()),
        scanner: grammar.terminals.scanner.clone(),
        policy,
        machine: None,
        cache: Cache::new(),
    })
}

/// The positions so far, and the sets that they refer to.
struct Layout<'a> {
    grammar: &'a Grammar,
    lookahead: &'a Lookahead,
    sets: Set<Vec<u32>>,
    /// A symbol's first set, or its follow set if the flag is set.
    known: Map<(Symbol, bool), u32>,
    positions: Vec<Position>,
}

impl Layout<'_> {
    /// The set of what can be next before `symbol`, given that of what can be next after it.
    fn before(&mut self, symbol: Symbol, after: u32) -> u32 {
        let first = self.lookahead.first(symbol);
        if !has(&self.lookahead.nullable, symbol) {
            return *self
                .known
                .entry((symbol, false))
                .or_insert_with(|| self.sets.intern(first));
        }
        let mut row = self.sets[after as usize].clone();
        unite(&mut row, first);
        self.sets.intern(&row)
    }

    fn add_rule(&mut self, index: u32, rule: &Production) {
        let position = |place: usize, next: Next, viable: u32| {
            let is_last = place == rule.right.len();
            let prefers_long = rule.provenance.part == Part::Items
                || (rule.provenance.part == Part::LastItem && is_last);
            Position {
                next,
                viable,
                prefers_long,
                needs_input: is_last && rule.is_loop(),
                rule: index,
            }
        };
        let follow = self.lookahead.follow.row(rule.left.node());
        let mut viable = *self
            .known
            .entry((rule.left, true))
            .or_insert_with(|| self.sets.intern(follow));
        let first = self.positions.len();
        self.positions
            .push(position(rule.right.len(), Next::End, viable));
        for (place, &symbol) in rule.right.iter().enumerate().rev() {
            viable = self.before(symbol, viable);
            let next = if symbol.is_terminal() {
                Next::Terminal
            } else {
                self.grammar.nonterminals[symbol.index()]
                    .test
                    .map_or(Next::Call(symbol.node()), Next::Test)
            };
            self.positions.push(position(place, next, viable));
        }
        self.positions[first..].reverse();
    }

    fn add_root(&mut self, end_class: u32) {
        let mut row = vec![0; self.lookahead.follow.stride()];
        insert(&mut row, end_class);
        let (start, end) = (self.grammar.start, self.sets.intern(&row));
        for (next, viable) in [
            (Next::Call(start.node()), self.before(start, end)),
            (Next::Accept, end),
        ] {
            self.positions.push(Position {
                next,
                viable,
                prefers_long: false,
                needs_input: false,
                rule: self.grammar.rules.len() as u32,
            });
        }
    }
}

/// By rule, and last for the root rule.
fn rules(
    grammar: &Grammar,
    nonterminals: &[NonterminalInfo],
    events: &[Option<Event>],
) -> Vec<RuleInfo> {
    let ends = |rule: &Production| {
        let can_be_operator = rule.right.len() >= 2
            && rule.provenance.part == Part::Sequence
            && !nonterminals[rule.left.index()].is_cyclic;
        [rule.right.first(), rule.right.last()]
            .map(|end| can_be_operator && end == Some(&rule.left))
    };
    let has_infix: Vec<bool> = grammar
        .all_nonterminals()
        .map(|symbol| {
            grammar
                .rules_of(symbol)
                .iter()
                .any(|rule| ends(rule) == [true; 2])
        })
        .collect();
    let info = |(rule, &event): (&Production, &Option<Event>)| {
        let [starts_with_left, ends_with_left] =
            ends(rule).map(|end| end && has_infix[rule.left.index()]);
        RuleInfo {
            left: rule.left.node(),
            event,
            written: rule.provenance.written.unwrap_or(rule.left).node(),
            starts_with_left,
            ends_with_left,
        }
    };
    let root = RuleInfo {
        left: grammar.nonterminals.len() as u32,
        event: None,
        written: grammar.start.node(),
        starts_with_left: false,
        ends_with_left: false,
    };
    grammar
        .rules
        .iter()
        .zip(events)
        .map(info)
        .chain([root])
        .collect()
}

/// By nonterminal, and last for that of the root rule.
fn nonterminals(
    grammar: &Grammar,
    lookahead: &Lookahead,
    events: &[Option<Event>],
) -> Vec<NonterminalInfo> {
    let components = Components::new(&grammar.references());
    let mut is_recursive = vec![false; components.members.len()];
    let (mut parents, mut closers) = (vec![Vec::new(); grammar.nonterminals.len()], Vec::new());
    for (rule, event) in grammar.rules.iter().zip(events) {
        let left = rule.left.node();
        let leads_back =
            |symbol: &Symbol| !symbol.is_terminal() && components.are_together(symbol.node(), left);
        is_recursive[components.component_of[left as usize] as usize] |=
            rule.right.iter().skip(1).any(leads_back);
        if let Some(first) = rule.right.first().filter(|first| !first.is_terminal()) {
            parents[first.index()].push(left);
        }
        if matches!(event, Some(Event::Finish(_))) {
            closers.push(left);
        }
    }
    let (needs_open, cyclic) = (
        reachable(&parents, closers),
        cyclic(grammar, &lookahead.nullable),
    );
    let is_part = parts(grammar);
    let info = |index: usize| NonterminalInfo {
        is_cyclic: cyclic[index],
        is_recursive: is_recursive[components.component_of[index] as usize],
        needs_open: needs_open[index],
        is_part: is_part[index],
    };
    let root = NonterminalInfo {
        is_cyclic: false,
        is_recursive: false,
        needs_open: false,
        is_part: false,
    };
    (0..cyclic.len()).map(info).chain([root]).collect()
}

/// By nonterminal: whether it is generated, and can get back to itself only through a written rule
/// or as a loop.
fn parts(grammar: &Grammar) -> Vec<bool> {
    let mut edges = vec![Vec::new(); grammar.nonterminals.len()];
    for rule in grammar
        .rules
        .iter()
        .filter(|rule| grammar.is_generated(rule.left))
    {
        let is_list =
            rule.provenance.part == Part::LastItem && rule.right.first() == Some(&rule.left);
        edges[rule.left.index()].extend(rule.uses().skip(is_list.into()).map(Symbol::node));
    }
    let components = Components::new(&edges);
    let is_part = |symbol: Symbol| {
        grammar.is_generated(symbol) && !components.is_on_cycle(&edges, symbol.node())
    };
    grammar.all_nonterminals().map(is_part).collect::<Vec<_>>()
}
