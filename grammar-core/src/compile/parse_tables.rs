//! Laying the user's own rules out for finding derivations.

use grammar_runtime::parse::events::Event;
use grammar_runtime::parse::policy::Policy;
use grammar_runtime::parse::tables::{
    Cache, Next, NonterminalInfo, ParseTables, Position, Root, RuleInfo,
};
use grammar_runtime::tables::packed::Lists;
use grammar_support::hashing::{Map, Set};

use super::alphabet;
use super::error::CompileError;
use crate::analysis::lookahead::Lookahead;
use crate::analysis::symbols::{accessible, cyclic, has, nullable, useful};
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
    let calls = Calls::new(grammar, &lookahead, policy);
    let nonterminals = nonterminals(&calls, &events);
    let mut layout = Layout {
        grammar,
        lookahead: &lookahead,
        calls: &calls,
        rests: Set::default(),
        empties: empties(grammar, &lookahead),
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
        positions: layout.positions.into_iter().map(Position::pack).collect(),
        beginnings: Lists::from_iter(beginnings),
        rules: rules(&calls, &nonterminals, &events)
            .into_iter()
            .map(RuleInfo::pack)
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
        kinds: None,
        start: grammar.start.node(),
        root,
        conditions: whole
            .with_tests
            .as_ref()
            .map(|with_tests| with_tests.conditions.clone()),
        scanner: grammar.terminals.scanner.clone(),
        policy,
        machine: None,
        cache: Cache::new(),
    })
}

/// Which rules are climbed into.
struct Calls<'a> {
    grammar: &'a Grammar,
    lookahead: &'a Lookahead,
    policy: Policy,
    /// Nonterminals that can start with each other.
    firsts: Components,
}

impl<'a> Calls<'a> {
    fn new(grammar: &'a Grammar, lookahead: &'a Lookahead, policy: Policy) -> Self {
        let mut firsts = vec![Vec::new(); grammar.nonterminals.len()];
        for rule in &grammar.rules {
            firsts[rule.left.index()].extend(first_call(grammar, rule).map(Symbol::node));
        }
        Self {
            grammar,
            lookahead,
            policy,
            firsts: Components::new(&firsts),
        }
    }

    /// The left corner that `rule` is climbed into from. From the left a rule is chosen before its
    /// first child is read, so only left recursion climbs.
    fn corner(&self, rule: &Production) -> Option<Symbol> {
        first_call(self.grammar, rule).filter(|first| {
            self.policy == Policy::FromRight
                || self.firsts.are_together(first.node(), rule.left.node())
        })
    }
}

/// The nonterminal that `rule` starts with, unless that is a look-ahead.
fn first_call(grammar: &Grammar, rule: &Production) -> Option<Symbol> {
    let first = rule.right.first().filter(|first| !first.is_terminal())?;
    (grammar.nonterminals[first.index()].test.is_none()).then_some(*first)
}

/// The positions so far, and the sets that they refer to.
struct Layout<'a> {
    grammar: &'a Grammar,
    lookahead: &'a Lookahead,
    calls: &'a Calls<'a>,
    /// Ends of rules, each as its first symbol and the number of the rest.
    rests: Set<(Symbol, u32)>,
    /// By nonterminal: whether it can be empty whatever follows.
    empties: Vec<bool>,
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
        let (follow, part) = (
            self.lookahead.follow.row(rule.left.node()),
            rule.provenance.part,
        );
        let viable =
            *(self.known.entry((rule.left, true))).or_insert_with(|| self.sets.intern(follow));
        let mut after = Position {
            prefers_long: part != Part::Sequence,
            needs_input: rule.is_loop(),
            ..plain(Next::End, viable, index)
        };
        let first = self.positions.len();
        self.positions.push(after);
        for (place, &symbol) in rule.right.iter().enumerate().rev() {
            let next = if symbol.is_terminal() {
                Next::Terminal
            } else {
                (self.grammar.nonterminals[symbol.index()].test)
                    .map_or(Next::Call(symbol.node()), Next::Test)
            };
            after = Position {
                prefers_long: part == Part::Items,
                is_climb: place == 0 && self.calls.corner(rule).is_some(),
                can_end: after.can_end && has(&self.empties, symbol),
                rest: match self.calls.policy {
                    Policy::FromLeft => 1 + self.rests.intern(&(symbol, after.rest)),
                    Policy::FromRight => 0,
                },
                ..plain(next, self.before(symbol, after.viable), index)
            };
            self.positions.push(after);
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
            let position = plain(next, viable, self.grammar.rules.len() as u32);
            self.positions.push(position);
        }
    }
}

/// A position that is nothing special.
fn plain(next: Next, viable: u32, rule: u32) -> Position {
    Position {
        next,
        viable,
        prefers_long: false,
        needs_input: false,
        is_climb: false,
        can_end: next == Next::End,
        rest: 0,
        rule,
    }
}

/// By nonterminal: whether it can be empty without passing a look-ahead.
fn empties(grammar: &Grammar, lookahead: &Lookahead) -> Vec<bool> {
    let is_test = |rule: &Production| grammar.nonterminals[rule.left.index()].test.is_some();
    if !grammar.rules.iter().any(is_test) {
        return lookahead.nullable.clone();
    }
    let untested = grammar.rules.iter().filter(|rule| !is_test(rule));
    nullable(&grammar.with_rules(untested.cloned().collect::<Vec<_>>()))
}

/// By rule, and last for the root rule.
fn rules(
    calls: &Calls<'_>,
    nonterminals: &[NonterminalInfo],
    events: &[Option<Event>],
) -> Vec<RuleInfo> {
    let grammar = calls.grammar;
    let ends = |rule: &Production| {
        let can_be_operator = rule.right.len() >= 2
            && calls.policy == Policy::FromRight
            && rule.provenance.part == Part::Sequence
            && !nonterminals[rule.left.index()].is_cyclic;
        let is_operand = |end: Option<&Symbol>| can_be_operator && end == Some(&rule.left);
        [
            is_operand(rule.right.first()),
            is_operand(rule.right.last()),
        ]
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
            climbs: calls.corner(rule).is_some(),
        }
    };
    let root = RuleInfo {
        left: grammar.nonterminals.len() as u32,
        event: None,
        written: grammar.start.node(),
        starts_with_left: false,
        ends_with_left: false,
        climbs: false,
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
fn nonterminals(calls: &Calls<'_>, events: &[Option<Event>]) -> Vec<NonterminalInfo> {
    let (grammar, lookahead) = (calls.grammar, calls.lookahead);
    let components = Components::new(&grammar.references());
    let mut is_recursive = vec![false; components.members.len()];
    let (mut parents, mut closers) = (vec![Vec::new(); grammar.nonterminals.len()], Vec::new());
    for (rule, event) in grammar.rules.iter().zip(events) {
        let left = rule.left.node();
        let leads_back =
            |symbol: &Symbol| !symbol.is_terminal() && components.are_together(symbol.node(), left);
        is_recursive[components.component_of[left as usize] as usize] |=
            rule.right.iter().skip(1).any(leads_back);
        if let Some(first) = calls.corner(rule) {
            parents[first.index()].push(left);
        }
        if matches!(event, Some(Event::Finish(_))) {
            closers.push(left);
        }
    }
    let (needs_start, cyclic) = (
        reachable(&parents, closers),
        cyclic(grammar, &lookahead.nullable),
    );
    let (is_part, is_open_ended) = (parts(grammar), open_ended(grammar, lookahead));
    let info = |index: usize| NonterminalInfo {
        is_cyclic: cyclic[index],
        is_recursive: is_recursive[components.component_of[index] as usize],
        needs_start: needs_start[index] || is_open_ended[index],
        is_part: is_part[index],
        is_corner: !parents[index].is_empty(),
    };
    let root = NonterminalInfo {
        is_cyclic: false,
        is_recursive: false,
        needs_start: false,
        is_part: false,
        is_corner: false,
    };
    (0..cyclic.len()).map(info).chain([root]).collect()
}

/// By nonterminal: whether it is right recursive, and the next symbol may not show that it has
/// ended. The automaton drops the frames of such recursion, for which its calls need a `Start`.
fn open_ended(grammar: &Grammar, lookahead: &Lookahead) -> Vec<bool> {
    let tail_of = |rule: &Production| {
        rule.right
            .last()
            .filter(|last| !last.is_terminal())
            .copied()
    };
    let mut tails = vec![Vec::new(); grammar.nonterminals.len()];
    for rule in &grammar.rules {
        tails[rule.left.index()].extend(tail_of(rule).map(Symbol::node));
    }
    let components = Components::new(&tails);
    let mut is_open = vec![false; components.members.len()];
    for rule in &grammar.rules {
        let left = rule.left.node();
        let is_recursive =
            tail_of(rule).is_some_and(|tail| components.are_together(tail.node(), left));
        if !is_recursive || rule.right[0] == rule.left {
            continue;
        }
        let follow = lookahead.follow.row(left);
        let can_follow = |&symbol: &Symbol| {
            let mut words = lookahead.first(symbol).iter().zip(follow);
            words.any(|(first, follow)| first & follow != 0)
        };
        let skipped = usize::from(!has(&lookahead.nullable, rule.left));
        is_open[components.component_of[left as usize] as usize] |=
            rule.right[skipped..].iter().any(can_follow);
    }
    let of_component = |&component: &u32| is_open[component as usize];
    components.component_of.iter().map(of_component).collect()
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
