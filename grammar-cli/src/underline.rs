//! Pointing at a place in a line, by the columns that a terminal gives its characters.

use anstyle::{AnsiColor, Style};
use grammar_core::{Error, ErrorKind, Sentence, SyntaxError};
use unicode_width::UnicodeWidthStr;

use crate::Failure;

pub const ALARM: Style = AnsiColor::Red.on_default().bold();

/// How many characters are shown of each part of a line.
const CONTEXT: usize = 50;

/// A tab's width would depend on the terminal, and other control characters could drive it.
fn printable(text: impl Iterator<Item = char>) -> String {
    text.collect::<String>()
        .replace('\t', "    ")
        .replace(char::is_control, " ")
}

/// The line that `marked` starts in, and carets under that part of it.
pub fn underlined(before: &str, marked: &str, after: &str) -> String {
    let in_line = |&character: &char| character != '\n';
    let mut lead: Vec<char> = before
        .chars()
        .rev()
        .take_while(in_line)
        .take(CONTEXT)
        .collect();
    lead.reverse();
    let lead = printable(lead.into_iter());
    let rest = printable(
        marked
            .chars()
            .chain(after.chars())
            .take_while(in_line)
            .take(CONTEXT),
    );
    let carets = "^".repeat(
        printable(marked.chars().take_while(in_line).take(CONTEXT))
            .width()
            .max(1),
    );
    format!(
        "  {lead}{rest}\n  {}{ALARM}{carets}{ALARM:#}",
        " ".repeat(lead.width())
    )
}

/// The library counts characters to place its caret, since it does not know their widths.
pub fn syntax_error(error: &SyntaxError) -> String {
    let mut lines: Vec<String> = error.to_string().lines().map(String::from).collect();
    if let Some(carets) = lines.get_mut(2) {
        let gutter = error.line_and_column().0.to_string().len();
        *carets = format!(
            "{:gutter$} | {}{ALARM}^{ALARM:#}",
            "",
            " ".repeat(error.before_caret().width())
        );
    }
    lines.join("\n")
}

/// The error, with its span underlined.
pub fn refusal(error: &Error, input: &Sentence) -> Failure {
    let ranges = |len: usize| [0..error.span().start, error.span(), error.span().end..len];
    let [before, marked, after] = match input {
        _ if !matches!(error.kind(), ErrorKind::Unexpected | ErrorKind::Incomplete) => {
            return Failure::trouble(error);
        }
        Sentence::Text(text) => ranges(text.len()).map(|range| text[range].to_owned()),
        Sentence::Bytes(bytes) => {
            ranges(bytes.len()).map(|range| bytes[range].escape_ascii().to_string())
        }
        Sentence::Words(words) => {
            let [before, marked, after] = ranges(words.len()).map(|range| words[range].join(" "));
            [
                if before.is_empty() {
                    before
                } else {
                    before + " "
                },
                marked,
                format!(" {after}"),
            ]
        }
        _ => Default::default(),
    };
    Failure::Rejected(format!("{error}\n{}", underlined(&before, &marked, &after)))
}
