//! What a generated type says about itself in rustdoc. The user's text goes only into code blocks
//! and escaped SVG, so none of it is read as Markdown or HTML.

use grammar_core::__compiler::{Definition, Origin};
use grammar_core::Sentence;

use super::emitter::{Emitter, Purpose};
use crate::build::built::BuiltGrammar;
use crate::parse::items::Item;

const MOST_RULES: usize = 150;
/// A longer rule gets a line for each alternative.
const LONGEST_LINE: usize = 100;
const LONGEST_SENTENCE: usize = 400;
const SENTENCES: usize = 5;
/// Every build pays for the search for sentences, so it is kept small.
const SEARCH_STEPS: usize = 20_000;
const MOST_SEARCHED_RULES: usize = 1_000;

/// Lines of Markdown, each starting with a space as a doc comment does.
pub(super) fn lines(
    emitter: Emitter<'_>,
    built: Option<&BuiltGrammar>,
    purpose: Purpose,
) -> Vec<String> {
    let summary = emitter
        .item
        .attributes
        .docs
        .is_empty()
        .then(|| "A recognizer made by `grammar!`.".to_owned());
    let mut lines = Vec::from_iter(summary);
    if let Some(built) = built {
        let mut origins = built.report.reached.clone();
        origins.sort_unstable_by_key(|origin| {
            (origin.unit != emitter.index, origin.unit, origin.rule)
        });
        let unlisted = origins.split_off(origins.len().min(MOST_RULES)).len();
        let mut rules = Vec::new();
        for &origin in &origins {
            rules.extend(rule_lines(emitter, origin));
        }
        rules.extend((unlisted > 0).then(|| format!("// and {unlisted} more")));
        lines.extend(section("Rules", code_block(rules)));
        if purpose == Purpose::Compiling {
            lines.extend(diagrams(
                origins
                    .iter()
                    .map(|&origin| emitter.built.scope.definition(origin)),
            ));
        }
        let sentences = sentences(built);
        if !sentences.is_empty() {
            let quoted = sentences.iter().map(|sentence| format!("{sentence:?}"));
            lines.extend(section("Shortest sentences", code_block(quoted.collect())));
        }
        lines.extend([String::new(), built.compiled.strategy()]);
    }
    lines
        .into_iter()
        .map(|line| {
            if line.is_empty() {
                line
            } else {
                format!(" {line}")
            }
        })
        .collect()
}

/// A rule, after the comments that it has in the invocation.
fn rule_lines(emitter: Emitter<'_>, origin: Origin) -> Vec<String> {
    let (definition, owner) = (
        emitter.built.scope.definition(origin),
        emitter.invocation.items.get(origin.unit),
    );
    let mut lines = Vec::new();
    for doc in &definition.head.docs {
        for line in doc.lines() {
            lines.push(format!("// {}", line.trim()));
        }
    }
    let is_qualified = |item: &&Item| {
        origin.unit != emitter.index
            && item
                .grammar()
                .is_none_or(|grammar| !grammar.body.is_unnamed)
    };
    let unit = owner
        .filter(is_qualified)
        .map(|item| format!("{}::", item.name));
    let unit = unit.unwrap_or_default();
    let mut rule = format!("{unit}{definition}");
    if rule.chars().count() > LONGEST_LINE {
        rule = format!("{unit}{definition:#}");
    }
    lines.extend(rule.lines().map(String::from));
    lines
}

fn section(title: &str, lines: Vec<String>) -> Vec<String> {
    [
        vec![String::new(), format!("# {title}"), String::new()],
        lines,
    ]
    .concat()
}

/// The `lines` as a Markdown code block, whose fence is longer than any run of backticks inside.
fn code_block(lines: Vec<String>) -> Vec<String> {
    // rustc refuses the marks that reorder text in a doc comment.
    let is_unsafe = |character: char| {
        character.is_control()
            || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    let lines = Vec::from_iter(lines.iter().map(|line| line.replace(is_unsafe, "\u{FFFD}")));
    let mut fence = String::from("```");
    for line in &lines {
        while line.contains(&fence) {
            fence.push('`');
        }
    }
    [vec![format!("{fence}text")], lines, vec![fence]].concat()
}

/// A few of the grammar's shortest sentences.
fn sentences(built: &BuiltGrammar) -> Vec<Sentence> {
    let grammar = built.lowered.grammar.with_specimen_tokens();
    let mut found: Vec<Sentence> = Vec::new();
    if grammar.rules().len() <= MOST_SEARCHED_RULES {
        found.extend(
            grammar
                .sample_sentences()
                .within_steps(SEARCH_STEPS)
                .take(SENTENCES),
        );
    }
    if found.is_empty()
        && grammar
            .shortest_len()
            .is_some_and(|len| len <= LONGEST_SENTENCE)
    {
        found.extend(grammar.shortest_sentence());
    }
    if built.compiled.tables.scanner.is_some() {
        let recognizer = built.compiled.clone().into_recognizer();
        found = found
            .iter()
            .map(Sentence::trimmed)
            .filter(|sentence| recognizer.check(sentence).is_ok())
            .collect::<Vec<_>>();
    }
    found
}

/// The railroad diagrams, as one HTML block. In Markdown such a block runs to the next blank line,
/// so it has none.
#[cfg(feature = "diagrams")]
fn diagrams<'a>(rules: impl Iterator<Item = &'a Definition>) -> Vec<String> {
    let style = format!(
        "<div style=\"overflow-x: auto\"><style>{}</style>",
        grammar_core::GrammarFile::DIAGRAM_STYLE
    );
    let figures = rules.map(|rule| {
        let name = rule
            .name
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        format!("<p><code>{name}</code></p>{}", rule.diagram())
    });
    let html = [style]
        .into_iter()
        .chain(figures)
        .chain(["</div>".into()])
        .map(|html| html.replace(['\n', '\r'], " "));
    section("Diagrams", html.collect())
}

#[cfg(not(feature = "diagrams"))]
fn diagrams<'a>(_: impl Iterator<Item = &'a Definition>) -> Vec<String> {
    Vec::new()
}
