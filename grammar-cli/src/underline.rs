//! Showing errors under the lines that they are about.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Patch, Renderer, Snippet};
use anstyle::{AnsiColor, Style};
use grammar_core::{Edit, Error, ErrorKind, Sentence, SyntaxError};

use crate::Failure;

pub const ALARM: Style = AnsiColor::Red.on_default().bold();

/// A repair is drawn into its line only if that line and the repair are within so many bytes.
const LONGEST_PATCHED: usize = 160;

/// The line with this number, and a caret under the character at `offset`.
pub fn underlined(line: &str, number: usize, offset: usize) -> String {
    let line = harmless(line);
    let end = line.ceil_char_boundary(offset + 1);
    let snippet = Snippet::source(&line)
        .line_start(number)
        .annotation(AnnotationKind::Primary.span(offset..end));
    Renderer::styled().render(&[Group::with_level(Level::ERROR).element(snippet)])
}

/// A mistake in a grammar, with its line underlined again. The library's own `Display` places the
/// caret by counting characters, since it does not know their widths.
pub fn syntax_error(error: &SyntaxError) -> String {
    let whole = error.to_string();
    let lines: Vec<&str> = whole.lines().collect();
    let [headline, excerpt, _, notes @ ..] = &lines[..] else {
        return whole;
    };
    let excerpt = excerpt.split_once(" | ").map_or("", |(_, line)| line);
    let offset = error.before_caret().len().min(excerpt.len());
    let marked = underlined(excerpt, error.line_and_column().0, offset);
    [&[*headline, &marked], notes].concat().join("\n")
}

/// The `errors` of an input, each with its span, its open bracket and its repair.
pub fn refusal(errors: &[Error], input: &Sentence, path: Option<&str>) -> Failure {
    let is_verdict =
        |error: &Error| matches!(error.kind(), ErrorKind::Unexpected | ErrorKind::Incomplete);
    if let Some(first) = errors.first().filter(|first| !is_verdict(first)) {
        return Failure::trouble(first);
    }
    let shown = Shown::new(input, path);
    let reports: Vec<String> = errors.iter().map(|error| shown.report(error)).collect();
    Failure::Rejected(reports.join(&format!("\n\n{ALARM}rejected:{ALARM:#} ")))
}

/// An input as text that can be printed.
struct Shown<'a> {
    text: String,
    /// Where each byte or word starts in the text, and where the last ends. It is empty for text
    /// input, whose offsets need no mapping.
    starts: Vec<usize>,
    path: Option<&'a str>,
}

impl<'a> Shown<'a> {
    fn new(input: &Sentence, path: Option<&'a str>) -> Self {
        let (mut text, mut starts) = (String::new(), Vec::new());
        let mut add = |symbol: &str| {
            starts.push(text.len());
            text += symbol;
        };
        match input {
            Sentence::Text(whole) => text.clone_from(whole),
            Sentence::Bytes(bytes) => {
                for &byte in bytes {
                    match byte {
                        b'\n' | b' '..=b'~' => add(char::from(byte).encode_utf8(&mut [0])),
                        _ => add(&byte.escape_ascii().to_string()),
                    }
                }
                add("");
            }
            Sentence::Words(words) => {
                words.iter().for_each(|word| add(&format!("{word} ")));
                add("");
            }
            _ => {}
        }
        let text = harmless(&text);
        Self { text, starts, path }
    }

    /// Maps a range of the input to one of the text.
    fn range(&self, range: Range<usize>) -> Range<usize> {
        let Some((&start, &end)) = self.starts.get(range.start).zip(self.starts.get(range.end))
        else {
            return range;
        };
        // The space after a word is no part of it.
        let len = self.text[start..end].trim_end_matches(' ').len();
        start..if len > 0 { start + len } else { end }
    }

    fn report(&self, error: &Error) -> String {
        let opener = error.opener().map(|opener| self.range(opener));
        let snippet = Snippet::source(&self.text)
            .path(self.path)
            .annotation(AnnotationKind::Primary.span(self.range(error.span())))
            .annotations(
                opener.map(|span| AnnotationKind::Context.span(span).label("opened here")),
            );
        let mut groups = vec![Group::with_level(Level::ERROR).element(snippet)];
        groups.extend(error.edits().map(|edit| self.help(edit)));
        format!("{error}\n{}", Renderer::styled().render(&groups))
    }

    fn help<'e>(&'e self, edit: &'e Edit) -> Group<'e> {
        let (group, range) = (
            Group::with_title(Level::HELP.secondary_title(edit.to_string())),
            edit.range(),
        );
        if !self.starts.is_empty() {
            return group;
        }
        let start = self.text[..range.start].rfind('\n').unwrap_or(0);
        let rest = self.text[range.end..]
            .find('\n')
            .unwrap_or(self.text.len() - range.end);
        if range.end + rest - start + edit.text().len() > LONGEST_PATCHED {
            return group;
        }
        group.element(
            Snippet::source(&self.text)
                .path(self.path)
                .patch(Patch::new(range, edit.text())),
        )
    }
}

/// Replaces each control character outside ASCII, which could drive a terminal, with a sign of the
/// same length in bytes. The renderer itself shows ASCII's as pictures.
fn harmless(text: &str) -> String {
    text.replace(|one: char| one.is_control() && !one.is_ascii(), "¿")
}
