//! Derivations that go through a given rule, and smaller ones made from them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use grammar_runtime::tables::scanner::{LexemeId, PatternId, Scanner};
use grammar_support::hashing::Map;

use crate::analysis::lengths::{Shortest, shortest};
use crate::analysis::lookahead::classes;
use crate::grammar::sentence::Sentence;
use crate::grammar::{Grammar, Symbol};
use crate::spelling::specimens;
use crate::support::graph::Components;
use crate::support::random::SplitMix;

/// No derivation has more steps.
const MOST_STEPS: usize = 4_000;
/// The most terminals in one round of a deep derivation.
const MOST_AROUND: usize = 32;
/// No rule is more likely than this many others.
const MOST_WEIGHT: usize = 64;

/// One step of a leftmost derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Rule(usize),
    Value(u32),
}

/// A leftmost derivation, in which each subtree is one run of steps.
pub(crate) type Derivation = Vec<Step>;

/// The best way down from one nonterminal to another.
#[derive(Clone, Copy)]
struct Route {
    /// How many terminals stand around the nonterminal.
    len: usize,
    /// The last rule on the way, and the nonterminal's place in it.
    last: Option<(usize, usize)>,
}

pub(crate) struct Sampler<'a> {
    grammar: &'a Grammar,
    random: SplitMix,
    shortest: Vec<Option<Shortest>>,
    /// By rule: the length of its shortest string, if it has one.
    lens: Vec<Option<usize>>,
    /// By rule: how many alternatives it stands for. A level of operators stands for all that are
    /// tighter, which would otherwise hardly ever be reached.
    weights: Vec<usize>,
    /// From the start.
    routes: Map<Symbol, Route>,
    /// By nonterminal, once it is asked for: a shortest derivation for each rule that can be all of
    /// it.
    forms: Map<Symbol, Vec<Derivation>>,
    /// By terminal: one value of each class in it.
    values: Vec<Vec<u32>>,
    /// By lexeme, if there is a lexer.
    texts: Vec<Vec<u32>>,
    /// By lexeme: the others whose texts it also matches, as a name may match keywords.
    twins: Vec<Vec<u32>>,
}

impl<'a> Sampler<'a> {
    pub(crate) fn new(grammar: &'a Grammar) -> Self {
        let partition = classes(grammar);
        let specimen =
            |&class: &u32| partition.classes[class as usize].specimen(grammar.terminals.kind);
        let of_classes = |classes: &Vec<u32>| classes.iter().filter_map(specimen).collect();
        let scanner = grammar.terminals.scanner.as_ref();
        let mut sampler = Self {
            grammar,
            random: SplitMix(0),
            shortest: shortest(grammar),
            lens: Vec::new(),
            weights: weights(grammar),
            routes: Map::default(),
            forms: Map::default(),
            values: partition.classes_of.iter().map(of_classes).collect(),
            texts: scanner.map_or(Vec::new(), |scanner| specimens::of_lexemes(scanner)),
            twins: scanner.map_or(Vec::new(), |scanner| twins(scanner)),
        };
        let len_of = |right: &[Symbol]| {
            let add = |len: usize, &symbol| Some(len.saturating_add(sampler.len_of(symbol)?));
            right.iter().try_fold(0, add)
        };
        sampler.lens = grammar
            .rules
            .iter()
            .map(|rule| len_of(&rule.right))
            .collect();
        sampler.routes = sampler.routes_from(grammar.start, MOST_STEPS);
        sampler
    }

    fn len_of(&self, symbol: Symbol) -> Option<usize> {
        match symbol.is_terminal() {
            true => Some(1),
            false => self.shortest[symbol.index()].map(|found| found.len),
        }
    }

    /// The routes with at most `most` terminals around them, by Dijkstra's algorithm.
    fn routes_from(&self, top: Symbol, most: usize) -> Map<Symbol, Route> {
        let mut routes = Map::default();
        let mut queue = BinaryHeap::from([Reverse((0usize, None, top))]);
        while let Some(Reverse((len, last, symbol))) = queue.pop() {
            if len > most || routes.contains_key(&symbol) {
                continue;
            }
            routes.insert(symbol, Route { len, last });
            for rule in self.grammar.rule_range(symbol) {
                let Some(whole) = self.lens[rule] else {
                    continue;
                };
                for (place, &inner) in self.grammar.rules[rule].right.iter().enumerate() {
                    if !inner.is_terminal() {
                        let around = len.saturating_add(whole - self.len_of(inner).unwrap_or(0));
                        queue.push(Reverse((around, Some((rule, place)), inner)));
                    }
                }
            }
        }
        routes
    }

    /// The indices of the rules that are in some short enough sentence.
    pub(crate) fn usable_rules(&self) -> Vec<usize> {
        let is_usable = |&rule: &usize| {
            let route = self.routes.get(&self.grammar.rules[rule].left);
            let lens = route.map(|route| route.len).zip(self.lens[rule]);
            lens.is_some_and(|(around, len)| around.saturating_add(len) < MOST_STEPS)
        };
        (0..self.lens.len()).filter(is_usable).collect()
    }

    /// Each of those rules that is more than one symbol, with each place in it of a nonterminal.
    pub(crate) fn usable_places(&self) -> Vec<(usize, usize)> {
        let mut places = Vec::new();
        for rule in self.usable_rules() {
            let right = &self.grammar.rules[rule].right;
            for place in (0..right.len()).filter(|&place| !right[place].is_terminal()) {
                places.extend((right.len() > 1).then_some((rule, place)));
            }
        }
        places
    }

    /// A shortest derivation that starts with `rule`, and has another rule as all of its symbol at
    /// `place`. Each `turn` gives another, until there is none left.
    pub(super) fn nested(&mut self, rule: usize, place: usize, turn: usize) -> Option<Derivation> {
        let symbol = self.grammar.rules[rule].right[place];
        if !self.forms.contains_key(&symbol) {
            let forms = self.forms_of(symbol);
            self.forms.insert(symbol, forms);
        }
        let forms = &self.forms[&symbol];
        // Rules start at different forms, so that all forms are seen where there are few turns.
        let inner = (turn < forms.len()).then(|| &forms[(turn + rule) % forms.len()])?;
        self.around(rule, place, inner)
    }

    fn forms_of(&self, symbol: Symbol) -> Vec<Derivation> {
        let (routes, mut forms) = (self.routes_from(symbol, 0), Vec::new());
        for &inner in routes.keys() {
            for rule in self.grammar.rule_range(inner) {
                let production = &self.grammar.rules[rule];
                if let Some(parts) = self.least(&production.right)
                    && !production.is_unit()
                {
                    let steps = [vec![Step::Rule(rule)], parts].concat();
                    forms.extend(self.along(&routes, &steps));
                }
            }
        }
        forms
    }

    /// `steps` with a keyword in place of some of its names, if any name can be a keyword.
    pub(super) fn disguised(&mut self, steps: &[Step]) -> Option<Derivation> {
        let mut all = Vec::new();
        for value in values(steps) {
            all.extend_from_slice(self.twins.get(value as usize)?);
        }
        // A keyword that the sentence has anyway can change places with the name.
        let mut present = all.clone();
        present.retain(|&twin| steps.contains(&Step::Value(twin)));
        let is_present = !present.is_empty() && self.random.between(0, 2) > 0;
        let twin = *self.random.pick(if is_present { &present } else { &all })?;
        let mut changed = steps.to_vec();
        for step in &mut changed {
            if let Step::Value(value) = step
                && self.twins[*value as usize].contains(&twin)
                && self.random.between(0, 1) == 0
            {
                *value = twin;
            }
        }
        Some(changed)
    }

    /// A derivation that starts with `rule`, and is up to `spare` terminals longer than it must be.
    pub(crate) fn random(&mut self, rule: usize, spare: usize) -> Option<Derivation> {
        let (mut steps, mut pending) = (Vec::new(), Vec::new());
        self.apply(rule, spare, &mut steps, &mut pending);
        self.finish(steps, pending)
    }

    /// A derivation in which `rule` lies inside its own symbol at `place`, `depth` times over. The
    /// way down is as short as can be, and each symbol on the way back is up to `spare` terminals
    /// longer than it must be.
    pub(crate) fn deep(
        &mut self,
        (rule, place): (usize, usize),
        depth: usize,
        spare: usize,
    ) -> Option<Derivation> {
        let rules = &self.grammar.rules;
        let routes = self.routes_from(rules[rule].right[place], MOST_AROUND);
        // The way from the rule down to itself, the innermost step first.
        let (mut cycle, mut symbol) = (Vec::new(), rules[rule].left);
        while let Some(last) = routes.get(&symbol)?.last {
            cycle.push(last);
            symbol = rules[last.0].left;
        }
        cycle.push((rule, place));
        let mut random = |symbols: &[Symbol], spare: usize| {
            let pending = symbols.iter().rev().map(|&symbol| (symbol, spare));
            self.finish(Vec::new(), pending.collect())
        };
        let (mut heads, mut tail) = (Vec::new(), random(&[rules[rule].left], 0)?);
        for &(rule, place) in cycle.iter().cycle().take(depth * cycle.len()) {
            let right = &rules[rule].right;
            heads.push([vec![Step::Rule(rule)], random(&right[..place], 0)?].concat());
            tail.extend(random(&right[place + 1..], spare)?);
        }
        heads.reverse();
        Some([heads.concat(), tail].concat())
    }

    /// Adds random derivations of the `pending` symbols, the last first. Each has a share of spare
    /// terminals.
    fn finish(
        &mut self,
        mut steps: Derivation,
        mut pending: Vec<(Symbol, usize)>,
    ) -> Option<Derivation> {
        // What one symbol does not use of its share goes to the next.
        let mut unused = 0;
        while let Some((symbol, share)) = pending.pop() {
            unused += share;
            if symbol.is_terminal() {
                steps.push(Step::Value(
                    *self.random.pick(&self.values[symbol.index()])?,
                ));
                continue;
            }
            let least = self.len_of(symbol)?;
            let rule = self.pick_rule(symbol, least + unused)?;
            let spare = std::mem::take(&mut unused) + least - self.lens[rule]?;
            unused = self.apply(rule, spare, &mut steps, &mut pending);
            if steps.len() > MOST_STEPS {
                return None;
            }
        }
        Some(steps)
    }

    /// Shares `spare` out among the symbols of `rule`. Returns it if there are none.
    fn apply(
        &mut self,
        rule: usize,
        spare: usize,
        steps: &mut Derivation,
        pending: &mut Vec<(Symbol, usize)>,
    ) -> usize {
        steps.push(Step::Rule(rule));
        let right = &self.grammar.rules[rule].right;
        let mut left = spare;
        for (place, &symbol) in right.iter().enumerate().rev() {
            let share = match place {
                0 => left,
                _ => self.random.between(0, 2 * left / (place + 1)),
            };
            left -= share;
            pending.push((symbol, share));
        }
        left
    }

    fn pick_rule(&mut self, symbol: Symbol, most: usize) -> Option<usize> {
        let fits = |rule: &usize| self.lens[*rule].is_some_and(|len| len <= most);
        let rules = self.grammar.rule_range(symbol).filter(fits);
        let total: usize = rules.clone().map(|rule| self.weights[rule]).sum();
        let mut left = self.random.between(0, total.checked_sub(1)?);
        rules.into_iter().find(|&rule| {
            let is_picked = left < self.weights[rule];
            left = left.saturating_sub(self.weights[rule]);
            is_picked
        })
    }

    /// A shortest derivation of `symbols`.
    fn least(&self, symbols: &[Symbol]) -> Option<Derivation> {
        let (mut steps, mut pending) = (Vec::new(), Vec::from_iter(symbols.iter().rev()));
        while let Some(symbol) = pending.pop() {
            if symbol.is_terminal() {
                steps.push(Step::Value(*self.values[symbol.index()].first()?));
                continue;
            }
            let rule = self.shortest[symbol.index()]?.rule;
            steps.push(Step::Rule(rule));
            pending.extend(self.grammar.rules[rule].right.iter().rev());
            if steps.len() > MOST_STEPS {
                return None;
            }
        }
        Some(steps)
    }

    fn left_of(&self, step: Step) -> Option<Symbol> {
        match step {
            Step::Rule(rule) => Some(self.grammar.rules[rule].left),
            Step::Value(_) => None,
        }
    }

    /// A derivation from the start that has `inner` in it, and as little else as can be.
    pub(crate) fn in_context(&self, inner: &[Step]) -> Option<Derivation> {
        self.along(&self.routes, inner)
    }

    /// The same, from the top of the `routes`.
    fn along(&self, routes: &Map<Symbol, Route>, inner: &[Step]) -> Option<Derivation> {
        let mut steps = inner.to_vec();
        while let Some((rule, place)) = routes.get(&self.left_of(*steps.first()?)?)?.last {
            steps = self.around(rule, place, &steps)?;
        }
        Some(steps)
    }

    /// A derivation that starts with `rule`, has `inner` at `place`, and is otherwise shortest.
    fn around(&self, rule: usize, place: usize, inner: &[Step]) -> Option<Derivation> {
        let right = &self.grammar.rules[rule].right;
        let before = self.least(&right[..place])?;
        let after = self.least(&right[place + 1..])?;
        Some([&[Step::Rule(rule)], &before[..], inner, &after].concat())
    }

    /// The subtree whose first step is at `start`.
    fn subtree<'s>(&self, steps: &'s [Step], start: usize) -> &'s [Step] {
        let (mut end, mut missing) = (start, 1);
        while missing > 0 {
            if let Step::Rule(rule) = steps[end] {
                missing += self.grammar.rules[rule].right.len();
            }
            missing -= 1;
            end += 1;
        }
        &steps[start..end]
    }

    /// Derivations with fewer terminals than `steps`, made by changing it at the step `at`: the
    /// subtree there on its own, or in its place a shortest one or one from inside it.
    pub(super) fn smaller(&self, steps: &[Step], at: usize) -> Vec<Derivation> {
        let Some(symbol) = self.left_of(steps[at]) else {
            return Vec::new();
        };
        let old = self.subtree(steps, at);
        let with = |new: &[Step]| [&steps[..at], new, &steps[at + old.len()..]].concat();
        let alike = (1..old.len()).filter(|&inner| self.left_of(old[inner]) == Some(symbol));
        let mut all = Vec::from_iter(self.in_context(old));
        all.extend(self.least(&[symbol]).map(|least| with(&least)));
        all.extend(alike.map(|inner| with(self.subtree(old, inner))));
        all.retain(|changed| values(changed).count() < values(steps).count());
        all
    }

    /// Over a lexer each token gets one fixed text, so the result may be no sentence.
    pub(crate) fn text(&self, steps: &[Step]) -> Sentence {
        let values = Vec::from_iter(values(steps));
        if self.texts.is_empty() {
            return Sentence::from_values(&self.grammar.terminals, &values);
        }
        specimens::sentence(self.grammar.input_kind(), &self.texts, &values)
    }
}

fn values(steps: &[Step]) -> impl Iterator<Item = u32> {
    steps.iter().filter_map(|step| match step {
        Step::Value(value) => Some(*value),
        Step::Rule(_) => None,
    })
}

/// See [`Sampler::twins`].
fn twins(scanner: &Scanner) -> Vec<Vec<u32>> {
    let mut twins = vec![Vec::new(); scanner.lexeme_count() as usize];
    for (pattern, text) in (0..).map(PatternId).zip(specimens::of_patterns(scanner)) {
        let (Some(text), Some(LexemeId(twin))) = (text, scanner.lexemes_of(pattern).next()) else {
            continue;
        };
        for mode in scanner.modes() {
            let step =
                |state, &value| scanner.step(state, scanner.conditions.alphabet.class_of(value));
            let state = text.iter().fold(scanner.start(mode), step);
            for (other, _) in scanner.marks_at(state).filter(|mark| mark.0 != pattern) {
                for LexemeId(lexeme) in scanner.lexemes_of(other) {
                    twins[lexeme as usize].push(twin);
                }
            }
        }
    }
    twins
}

/// By rule: 1, or if it only names another nonterminal, the weight of all that one's rules.
fn weights(grammar: &Grammar) -> Vec<usize> {
    let mut edges = vec![Vec::new(); grammar.nonterminals.len()];
    for rule in grammar.rules.iter().filter(|rule| rule.is_unit()) {
        edges[rule.left.index()].push(rule.right[0].node());
    }
    let mut weights = vec![1; grammar.rules.len()];
    for member in Components::new(&edges).members.concat() {
        let symbol = Symbol::nonterminal(member as usize);
        // Whether an option is taken or a list goes on should not depend on what its items are.
        let is_option = grammar
            .rules_of(symbol)
            .iter()
            .any(|it| it.right.is_empty());
        if is_option || grammar.is_list(symbol) {
            continue;
        }
        for rule in grammar.rule_range(symbol) {
            let production = &grammar.rules[rule];
            if production.is_unit() {
                let inner: usize = weights[grammar.rule_range(production.right[0])]
                    .iter()
                    .sum();
                weights[rule] = inner.clamp(1, MOST_WEIGHT);
            }
        }
    }
    weights
}
