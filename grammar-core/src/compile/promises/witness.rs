//! Looking for a sentence with two trees. Each candidate is parsed, so what is found is certain.

use grammar_runtime::any_input::Input;
use grammar_runtime::hashing::{Map, Set};
use grammar_runtime::limits::Limits;
use grammar_runtime::parse::forest::{Keep, NONE};
use grammar_runtime::parse::tables::ParseTables;
use grammar_runtime::parse::{Job, earley};

use crate::analysis::lengths::shortest;
use crate::grammar::sentence::Sentence;
use crate::grammar::{Grammar, Symbol};

const SENTENCES: usize = 600;
const STEPS: usize = 300_000;
const RANDOM_LENGTHS: [usize; 4] = [8, 24, 64, 200];

/// The sentence, and the rule where its trees differ. `suspects` are the indices of rules to try
/// first.
pub(super) fn find(
    grammar: &Grammar,
    view: &ParseTables,
    likely: Option<Sentence>,
    suspects: &[usize],
) -> Option<(Sentence, String)> {
    let confirm = |sentence: Sentence| {
        let trimmed = Some(sentence.trimmed()).filter(|trimmed| {
            *trimmed != sentence && forking_rule(grammar, view, trimmed).is_some()
        });
        forking_rule(grammar, view, &sentence).map(|rule| (trimmed.unwrap_or(sentence), rule))
    };
    let listed = |grammar: &Grammar| {
        grammar
            .sample_sentences()
            .within_steps(STEPS)
            .take(SENTENCES)
            .find_map(confirm)
    };
    let random = |grammar: &Grammar| {
        RANDOM_LENGTHS.into_iter().find_map(|len| {
            grammar
                .random_sentences(0, len)
                .take(SENTENCES / 4)
                .filter_map(confirm)
                .min_by_key(|found| found.0.len())
        })
    };
    let plain = grammar.with_specimen_tokens();
    likely
        .and_then(confirm)
        .or_else(|| listed(&around(grammar, suspects).with_specimen_tokens()))
        .or_else(|| listed(&plain))
        .or_else(|| random(&plain))
        .or_else(|| {
            grammar
                .terminals
                .scanner
                .as_ref()
                .and_then(|_| listed(grammar).or_else(|| random(grammar)))
        })
}

/// Just the `suspects`, the rules that lead to them from the start and from each other, and a
/// shortest way to finish.
fn around(grammar: &Grammar, suspects: &[usize]) -> Grammar {
    let mut kept: Set<usize> = shortest(grammar)
        .into_iter()
        .flatten()
        .map(|found| found.rule)
        .chain(suspects.iter().copied())
        .collect();
    for root in suspects
        .iter()
        .flat_map(|&rule| grammar.rules[rule].uses())
        .chain([grammar.start])
        .take(32)
    {
        // By nonterminal: the rule that it is first found in.
        let (mut found_in, mut order, mut done) = (
            Map::<Symbol, Option<usize>>::from_iter([(root, None)]),
            vec![root],
            0,
        );
        while let Some(&symbol) = order.get(done) {
            for rule in grammar.rule_range(symbol) {
                for used in grammar.rules[rule].uses() {
                    found_in.entry(used).or_insert_with(|| {
                        order.push(used);
                        Some(rule)
                    });
                }
            }
            done += 1;
        }
        let parent = |rule: &usize| *found_in.get(&grammar.rules[*rule].left)?;
        kept.extend(
            suspects
                .iter()
                .flat_map(|&rule| std::iter::successors(Some(rule), parent)),
        );
    }
    grammar.with_rules(
        (0..grammar.rules.len())
            .filter(|rule| kept.contains(rule))
            .map(|rule| grammar.rules[rule].clone())
            .collect::<Vec<_>>(),
    )
}

/// The written rule of the outermost part of `sentence` that has two derivations.
fn forking_rule(grammar: &Grammar, view: &ParseTables, sentence: &Sentence) -> Option<String> {
    let limits = Limits::new().work(200_000).work_per_symbol(2_000);
    let forest = sentence.with_content(|content| {
        earley::build(
            Job::whole(view, &content.read_as(grammar.input_kind()).ok()?),
            Keep::All,
            limits,
        )
        .ok()
    })?;
    let (mut pending, mut seen) = (vec![(forest.root, view.root_rule())], Set::default());
    while let Some((part, outer)) = pending.pop() {
        let Some(&link) = forest
            .links
            .get(part as usize)
            .filter(|_| seen.insert(part))
        else {
            continue;
        };
        let rule = forest.rule_of(link).unwrap_or(outer);
        if link.other != NONE {
            return Some(
                grammar
                    .written()
                    .name(Symbol::nonterminal(view.rule(rule).written as usize)),
            );
        }
        pending.extend(link.parts().map(|inner| (inner, rule)));
    }
    None
}
