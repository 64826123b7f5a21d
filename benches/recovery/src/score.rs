//! Judging the recovery of broken texts against the texts that were meant.

use std::collections::HashSet;
use std::ops::Range;
use std::time::Duration;
use std::{env, fmt};

use grammar_core::{Error, Recognizer, Recovered, Tree};

use crate::timed;

#[derive(Default)]
pub struct Score {
    pub files: u32,
    one_error: u32,
    statements_kept: u32,
    authors_fix: u32,
    short_message: u32,
    slowest: Duration,
}

impl Score {
    pub const HEADING: &str = "| Mistake | Files | One error | Statements kept | The author's fix | Message within 140 bytes | Slowest |\n|---|--:|--:|--:|--:|--:|--:|";

    pub fn add(&mut self, recognizer: &Recognizer, name: &str, broken: &str, fixed: &str) {
        let (time, Recovered { output, errors }) = timed(3, || recognizer.parse_recovering(broken));
        let mut repaired = broken.to_owned();
        for edit in errors.iter().flat_map(Error::edits).rev() {
            repaired.replace_range(edit.range(), edit.text());
        }
        assert!(
            recognizer.matches(&repaired),
            "the repair of {name} is no sentence"
        );
        let squeezed = |text: &str| text.split_whitespace().collect::<String>();
        let is_authors = squeezed(&repaired) == squeezed(fixed);
        let meant = recognizer.parse(fixed).unwrap();
        let is_kept = keeps_statements(&output.unwrap(), broken, &meant, fixed);
        if env::var_os("SHOW").is_some() && !(is_authors && is_kept) {
            let line = &broken[faulty_lines(broken, fixed)];
            println!("{name} (statements kept: {is_kept}): {}", line.trim());
            for error in &errors {
                println!("  {error}");
                error.edits().for_each(|edit| println!("    {edit}"));
            }
        }
        self.files += 1;
        self.one_error += u32::from(errors.len() == 1);
        self.statements_kept += u32::from(is_kept);
        self.authors_fix += u32::from(is_authors);
        self.short_message += u32::from(errors[0].to_string().len() <= 140);
        self.slowest = self.slowest.max(time);
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} |", self.files)?;
        for count in [
            self.one_error,
            self.statements_kept,
            self.authors_fix,
            self.short_message,
        ] {
            write!(
                f,
                " {:.1}% |",
                100.0 * f64::from(count) / f64::from(self.files)
            )?;
        }
        write!(f, " {:.0?} |", self.slowest)
    }
}

/// The whole lines of `text` in which it differs from `other`.
fn faulty_lines(text: &str, other: &str) -> Range<usize> {
    let (own, other) = (text.as_bytes(), other.as_bytes());
    let head = own.iter().zip(other).take_while(|(a, b)| a == b).count();
    let ends = own[head..].iter().rev().zip(other[head..].iter().rev());
    let end = own.len() - ends.take_while(|(a, b)| a == b).count();
    let start = own[..head].iter().rposition(|&byte| byte == b'\n');
    let rest = own[end..].iter().take_while(|&&byte| byte != b'\n').count();
    start.map_or(0, |at| at + 1)..end + rest
}

/// Whether each statement of `meant` that starts off the faulty lines is in `tree`, at the same
/// place and inside as many other statements.
fn keeps_statements(tree: &Tree, broken: &str, meant: &Tree, fixed: &str) -> bool {
    let (found, faulty) = (statements(tree), faulty_lines(fixed, broken));
    statements(meant)
        .into_iter()
        .all(|(start, depth)| match start {
            _ if start < faulty.start => found.contains(&(start, depth)),
            _ if start < faulty.end => true,
            _ => found.contains(&(start + broken.len() - fixed.len(), depth)),
        })
}

/// Where each statement starts, and how many others hold it.
fn statements(tree: &Tree) -> HashSet<(usize, usize)> {
    let name = env::var("STATEMENT").unwrap_or("stat".into());
    let (mut found, mut pending) = (HashSet::new(), vec![(tree.root(), 0)]);
    while let Some((node, depth)) = pending.pop() {
        let is_statement = node.name() == name;
        if is_statement {
            found.insert((node.range().start, depth));
        }
        pending.extend(
            node.children()
                .map(|child| (child, depth + usize::from(is_statement))),
        );
    }
    found
}
