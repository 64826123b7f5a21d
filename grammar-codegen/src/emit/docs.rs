//! What a generated type says about itself in rustdoc. The user's text goes only into code blocks
//! and escaped SVG, so none of it is read as Markdown or HTML.

use grammar_core::__compiler::{Definition, Origin};
use grammar_core::Sentence;

use super::{Emitter, Purpose};
use crate::build::BuiltGrammar;
use crate::parse::Item;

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
        origins.sort_by_key(|origin| (origin.unit != emitter.index, origin.unit, origin.rule));
        let unlisted = origins.split_off(origins.len().min(MOST_RULES)).len();
        lines.extend(["", "# Rules", ""].map(String::from));
        lines.extend(code_block(
            origins
                .iter()
                .flat_map(|&origin| rule_lines(emitter, origin))
                .chain((unlisted > 0).then(|| format!("// and {unlisted} more"))),
        ));
        if purpose == Purpose::Compiling {
            lines.extend(diagrams(
                origins
                    .iter()
                    .map(|&origin| emitter.built.scope.definition(origin)),
            ));
        }
        let sentences = sentences(built);
        if !sentences.is_empty() {
            lines.extend(["", "# Shortest sentences", ""].map(String::from));
            lines.extend(code_block(
                sentences.iter().map(|sentence| format!("{sentence:?}")),
            ));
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
    let comments = definition
        .head
        .docs
        .iter()
        .flat_map(|doc| doc.lines())
        .map(|line| format!("// {}", line.trim()));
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
    comments.chain(rule.lines().map(String::from)).collect()
}

/// The `lines` as a Markdown code block, whose fence is longer than any run of backticks inside.
fn code_block(lines: impl Iterator<Item = String>) -> Vec<String> {
    // rustc refuses the marks that reorder text in a doc comment.
    let is_unsafe = |character: char| {
        character.is_control()
            || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    let lines = Vec::from_iter(lines.map(|line| line.replace(is_unsafe, "\u{FFFD}")));
    let longest_run = lines
        .iter()
        .flat_map(|line| line.split(|character| character != '`'))
        .map(str::len)
        .max();
    let fence = "`".repeat(longest_run.unwrap_or(0).max(2) + 1);
    [vec![format!("{fence}text")], lines, vec![fence]].concat()
}

/// A few of the grammar's shortest sentences.
fn sentences(built: &BuiltGrammar) -> Vec<Sentence> {
    let grammar = built.lowered.grammar.with_specimen_tokens();
    let search = (grammar.rules().len() <= MOST_SEARCHED_RULES)
        .then(|| grammar.sample_sentences().within_steps(SEARCH_STEPS));
    let mut found: Vec<Sentence> = search.into_iter().flatten().take(SENTENCES).collect();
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
    ["", "# Diagrams", ""]
        .map(String::from)
        .into_iter()
        .chain(html)
        .collect()
}

#[cfg(not(feature = "diagrams"))]
fn diagrams<'a>(_: impl Iterator<Item = &'a Definition>) -> Vec<String> {
    Vec::new()
}
