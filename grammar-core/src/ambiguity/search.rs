//! Looking for sentences with two readings. Each candidate is parsed, so what is found is certain.
//!
//! Two readings part ways inside one rule, whatever stands around it. So samples have the shortest
//! context. They first put each rule straight inside each other, and then give each rule random
//! contents. A sentence that shows a new conflict is shrunk.

use std::fmt;

use grammar_runtime::limits::Limits;
use grammar_runtime::parse::forest::{Keep, NONE};
use grammar_runtime::parse::tables::ParseTables;
use grammar_runtime::parse::{Job, earley};
use grammar_runtime::recognize::dynamic_input::Input;
use grammar_support::hashing::{Map, Set};
use grammar_syntax::Mistake;

use super::forks::{Difference, Readings};
use super::report::{Ambiguity, Kind, Reporter};
use super::samples::{Derivation, Sampler, Step};
use crate::grammar::sentence::Sentence;
use crate::grammar::{Grammar, Symbol};
use crate::lower::Lowered;
use crate::resolve::scope::Scope;
use crate::resolve::tree::{Located, Site};

/// How many of the shortest sentences are tried, and the most steps that listing them may take.
const SHORTEST: usize = 300;
const STEPS_TO_LIST: usize = 100_000;
/// By round: how many terminals longer than the shortest a sample may be.
const SPARE: [usize; 6] = [2, 5, 10, 16, 24, 48];
/// The most work for one candidate.
const WORK: u64 = 200_000;
/// The steps that are charged for a sample that grew too large.
const FAILED_SAMPLE: usize = 1_000;

/// A short sentence that shows one conflict of a grammar. It displays with both readings and a
/// cure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    sentence: Sentence,
    ambiguity: Ambiguity,
}

impl Conflict {
    /// The written rule where the readings part ways.
    pub fn rule(&self) -> Symbol {
        self.ambiguity.kind.rule
    }

    /// The conflict as a problem at the name of its rule. `lowered` must have the searched grammar.
    pub fn located(&self, scope: &Scope, lowered: &Lowered) -> Option<Located> {
        let (origin, report) = (lowered.origin(self.rule())?, self.to_string());
        let problem = Mistake::Ambiguous { report }.at(scope.definition(origin).at);
        Some((Site::Rules(origin.unit), problem))
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "the grammar is ambiguous: {:?} has two trees, which part ways in the rule `{}`",
            self.sentence,
            self.ambiguity.rule()
        )?;
        self.ambiguity.write_readings(f)?;
        write!(f, "\nhelp: {}", self.ambiguity.help())
    }
}

/// What to look for, and for how long.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) difference: Difference,
    pub(crate) most_conflicts: usize,
    /// A step is one step of a sample's derivation, or one link of its forest.
    pub(crate) steps: usize,
}

pub(crate) struct Search<'a> {
    grammar: &'a Grammar,
    view: &'a ParseTables,
    effort: Effort,
    steps_left: usize,
    tried: Set<Sentence>,
    found: Map<Kind, Conflict>,
    /// The written rules that take part in the choices that `#[ambiguous]` accepts.
    pub(crate) accepted: Set<Symbol>,
}

impl<'a> Search<'a> {
    /// `view` is that for the trees of `grammar`. `likely` is tried first.
    pub(crate) fn run(
        grammar: &'a Grammar,
        view: &'a ParseTables,
        effort: Effort,
        likely: Option<Sentence>,
    ) -> Self {
        let mut search = Self {
            grammar,
            view,
            effort,
            steps_left: effort.steps,
            tried: Set::default(),
            found: Map::default(),
            accepted: Set::default(),
        };
        likely
            .into_iter()
            .for_each(|sentence| search.keep(sentence));
        let trimmed = grammar.trimmed().unwrap_or_else(|_| grammar.clone());
        let mut sampler = Sampler::new(&trimmed);
        search.try_pairs(&mut sampler);
        search.try_random(&mut sampler);
        // Samples give each token one text. These sentences vary the texts too.
        if search.found.is_empty() {
            let shortest = trimmed.sample_sentences().within_steps(STEPS_TO_LIST);
            let longer = [8, 24, 64].map(|len| trimmed.random_sentences(0, len).take(SHORTEST / 3));
            for sentence in shortest.take(SHORTEST).chain(longer.into_iter().flatten()) {
                if search.found.is_empty() {
                    search.keep(sentence);
                }
            }
        }
        search
    }

    /// The conflicts in the order of their rules, and in each rule the shortest first.
    pub(crate) fn conflicts(&self) -> Vec<Conflict> {
        let mut conflicts = self.found.values().to_vec();
        conflicts.sort_by_key(|conflict| (conflict.rule(), conflict.sentence.len()));
        // Each rule gets its turn before any has a second, so that one conflict hides no other.
        let turn = |index: usize| {
            let earlier = conflicts[..index].iter();
            earlier
                .filter(|it| it.rule() == conflicts[index].rule())
                .count()
        };
        let mut kept = Vec::from_iter(0..conflicts.len());
        kept.sort_by_cached_key(|&index| turn(index));
        kept.truncate(self.effort.most_conflicts);
        kept.sort_unstable();
        kept.into_iter()
            .map(|index| conflicts[index].clone())
            .collect()
    }

    /// Whether to stop, and leave this many steps for later.
    fn is_done(&self, steps_kept: usize) -> bool {
        self.steps_left <= steps_kept || self.found.len() >= 4 * self.effort.most_conflicts
    }

    /// Tries each rule straight inside each other, with up to half of the effort.
    fn try_pairs(&mut self, sampler: &mut Sampler) {
        let (mut places, mut turn) = (sampler.usable_places(), 0);
        while !places.is_empty() {
            let mut unfinished = Vec::new();
            for (rule, place) in places {
                if self.is_done(self.effort.steps / 2) {
                    return;
                }
                if let Some(inner) = sampler.nested(rule, place, turn) {
                    self.try_in_context(sampler, &inner);
                    unfinished.push((rule, place));
                }
            }
            (places, turn) = (unfinished, turn + 1);
        }
    }

    fn try_random(&mut self, sampler: &mut Sampler) {
        let rules = sampler.usable_rules();
        for spare in SPARE.into_iter().cycle().take_while(|_| !rules.is_empty()) {
            for &rule in &rules {
                if self.is_done(0) {
                    return;
                }
                match sampler.random(rule, spare) {
                    Some(inner) => self.try_in_context(sampler, &inner),
                    None => self.spend(FAILED_SAMPLE),
                }
            }
        }
    }

    fn try_in_context(&mut self, sampler: &mut Sampler, inner: &[Step]) {
        let Some(plain) = sampler.in_context(inner) else {
            return self.spend(FAILED_SAMPLE);
        };
        self.spend(plain.len());
        let disguised = sampler.disguised(&plain);
        let mut pending = Vec::from_iter(disguised.into_iter().chain([plain]));
        while let Some(steps) = pending.pop() {
            let sentence = sampler.text(&steps);
            if !self.tried.insert(sentence.clone()) {
                continue;
            }
            for kind in self.ambiguities(&sentence).into_iter().map(|it| it.kind) {
                if !self.found.contains_key(&kind) {
                    let least = self.shrunk(sampler, steps.clone(), &kind);
                    self.keep(sampler.text(&least));
                    // This conflict may only follow from a simpler one.
                    for at in 0..least.len() {
                        pending.extend(sampler.smaller(&least, at));
                    }
                }
            }
        }
    }

    fn spend(&mut self, steps: usize) {
        self.steps_left = self.steps_left.saturating_sub(steps);
    }

    /// A derivation that still shows this `kind` of conflict, and that no one change can shorten.
    fn shrunk(&mut self, sampler: &Sampler, mut steps: Derivation, kind: &Kind) -> Derivation {
        let (mut at, mut tried) = (0, Set::default());
        while at < steps.len() {
            let shows_it = |smaller: &Derivation| {
                let sentence = sampler.text(smaller);
                tried.insert(sentence.clone())
                    && self
                        .ambiguities(&sentence)
                        .iter()
                        .any(|it| it.kind == *kind)
            };
            (steps, at) = match sampler.smaller(&steps, at).into_iter().find(shows_it) {
                Some(smaller) => (smaller, 0),
                None => (steps, at + 1),
            };
        }
        steps
    }

    /// Records the conflicts that `sentence` shows, where it is the shortest yet to do so.
    fn keep(&mut self, padded: Sentence) {
        for sentence in [tidied(&padded), padded.trimmed(), padded] {
            for ambiguity in self.ambiguities(&sentence) {
                let conflict = Conflict {
                    sentence: sentence.clone(),
                    ambiguity,
                };
                let known = self.found.entry(conflict.ambiguity.kind.clone());
                let known = known.or_insert_with(|| conflict.clone());
                if sentence.len() < known.sentence.len() {
                    *known = conflict;
                }
            }
        }
    }

    /// There are none if `sentence` is no sentence, or takes too much work.
    fn ambiguities(&mut self, sentence: &Sentence) -> Vec<Ambiguity> {
        let limits = Limits::new().work(WORK).work_per_symbol(WORK / 100);
        let found = sentence.with_content(|content| {
            let content = content.read_as(self.grammar.input_kind()).ok()?;
            let forest = earley::build(Job::whole(self.view, &content), Keep::All, limits).ok();
            self.spend(
                forest
                    .as_ref()
                    .map_or(WORK as usize / 10, |it| it.links.len()),
            );
            let forest = forest.filter(|forest| forest.root != NONE)?;
            let written = self.grammar.written();
            let (readings, [open, accepted]) =
                Readings::new(written, &forest, self.effort.difference);
            let reporter = Reporter {
                readings: &readings,
                content,
            };
            for fork in &accepted {
                self.accepted
                    .extend(reporter.rules_in(fork).iter().copied());
            }
            Some(open.iter().map(|fork| reporter.ambiguity(fork)).collect())
        });
        found.unwrap_or_default()
    }
}

/// Samples have a skip after each token. This keeps only the spaces that a person would type.
fn tidied(padded: &Sentence) -> Sentence {
    let Sentence::Text(text) = padded else {
        return padded.trimmed();
    };
    let mut tidy: String = text.trim_end().replace(['\t', '\n', '\r'], "");
    for opener in ["(", "["] {
        tidy = tidy.replace(&format!("{opener} "), opener);
    }
    for closer in [")", "]", ",", ";"] {
        tidy = tidy.replace(&format!(" {closer}"), closer);
    }
    Sentence::Text(tidy)
}
