//! Wording a refusal in terms of tokens.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::exact::{Scan, Text};
use super::lattice::{Scanned, Witness};
use super::tail::{Frontier, Tail};
use crate::chart::Chart;
use crate::hashing::Set;
use crate::input::Content;
use crate::limits::Limit;
use crate::report::error::{Cause, Details, Error};
use crate::report::expected::Expected;
use crate::report::names::{expectation, labels_and_rest};

/// How many characters of what was found are shown.
const LONGEST_SHOWN: usize = 32;

/// What was tried at the last places.
struct Inquest<'a> {
    grammar: Scanned<'a>,
    from: usize,
    /// The scan that got furthest.
    furthest: Scan,
    /// The last place where a gap could end, and the chart there, once for each gap.
    last: usize,
    charts: Vec<Chart>,
}

impl Witness for Inquest<'_> {
    const IS_EXACT: bool = true;

    fn watches_from(&self) -> usize {
        self.from
    }

    fn see(&mut self, scan: &Scan, chart: &Chart) -> Result<(), Limit> {
        let is_open = |scan: &Scan| self.grammar.scanner.open.get(scan.state as usize) != 0;
        if (scan.reach, is_open(scan)) > (self.furthest.reach, is_open(&self.furthest)) {
            self.furthest = scan.clone();
        }
        // A place with a way on is not the last, unless the chart then refuses that way.
        if scan.start >= self.from && scan.edges.iter().all(|edge| edge.lexeme.is_some()) {
            if scan.start > self.last {
                self.charts.clear();
            }
            self.last = scan.start;
            self.charts.push(chart.snapshot());
        }
        Ok(())
    }
}

impl Tail {
    /// Reads the bytes again with `chart`, which had taken the first `kept`, and watches the
    /// `frontier`.
    pub(super) fn refusal(
        &self,
        grammar: Scanned<'_>,
        chart: &Chart,
        frontier: &Frontier<'_>,
        kept: usize,
        is_complete: bool,
    ) -> Result<Error, Limit> {
        let (Scanned { tables, scanner }, text) = (
            grammar,
            Text {
                bytes: &self.bytes,
                is_complete,
            },
        );
        let mut inquest = Inquest {
            grammar,
            from: frontier.start,
            furthest: Scan::default(),
            last: 0,
            charts: Vec::new(),
        };
        self.lattice
            .clone()
            .run(grammar, &mut chart.snapshot(), text, &mut inquest)?;
        let Inquest {
            furthest,
            last,
            mut charts,
            ..
        } = inquest;
        let sets: Vec<Expected> = charts
            .iter_mut()
            .map(|chart| chart.expected(tables))
            .collect::<Result<_, _>>()?;
        let offset = furthest.reach.max(last).max(kept);
        let (mut names, mut insides, mut is_outside) = (Vec::new(), Vec::new(), false);
        for expected in &sets {
            let (labels, ranges) = labels_and_rest(tables, expected);
            is_outside |= expected.contains_end() || !labels.is_empty();
            names.extend(labels);
            for lexeme in ranges
                .into_iter()
                .flat_map(|(first, last)| first..=last)
                .map(|index| scanner.lexeme(index))
            {
                insides.extend(lexeme.inside);
                is_outside |= lexeme.inside.is_none();
                names.extend((!lexeme.is_in_gap).then(|| {
                    String::from(
                        scanner
                            .names
                            .get(lexeme.inside.unwrap_or(lexeme.pattern) as usize),
                    )
                }));
            }
        }
        // Labels and tokens come before literals.
        names.sort_by_key(|name| name.starts_with('`'));
        let mut seen = Set::default();
        names.retain(|name| seen.insert(name.clone()));

        let stop = match self.bytes.get(offset) {
            None => Some("the end of the input"),
            Some(b'\n' | b'\r') => Some("the end of the line"),
            Some(_) => None,
        };
        let open_pattern = scanner
            .open
            .get(furthest.state as usize)
            .checked_sub(1)
            .filter(|_| furthest.at == offset);
        let unclosed = match (open_pattern, insides.first(), frontier.inside) {
            (Some(pattern), ..) => Some((pattern, self.place_at(grammar, furthest.start))),
            (None, Some(&pattern), Some([start, _])) if !is_outside => {
                Some((pattern, self.opening(grammar, start)))
            }
            _ => None,
        };
        let (start, end, message) = match unclosed.zip(stop) {
            Some(((pattern, start), stop)) => (
                start,
                offset,
                format!(
                    "unclosed {}, found {stop}",
                    scanner.names.get(pattern as usize)
                ),
            ),
            None => {
                let end = self.end_of_found(grammar, last, offset);
                let can_end = sets.iter().any(Expected::contains_end);
                (
                    self.place_at(grammar, last),
                    end,
                    format!(
                        "expected {}, found {}",
                        expectation(&names, can_end),
                        shown(self.content(grammar, last..end))
                    ),
                )
            }
        };
        let cause = Cause::found(self.content(grammar, offset..self.bytes.len()), 0);
        let error = Error::new(
            tables,
            self.place_at(grammar, offset),
            cause,
            self.expected_at(grammar, chart, offset),
        );
        Ok(error.with_details(Details {
            start,
            end: self.place.offset + end,
            names,
            message,
        }))
    }

    /// The end of the longest lexeme at `start`, or else of the symbol at `offset`.
    fn end_of_found(&self, grammar: Scanned<'_>, start: usize, offset: usize) -> usize {
        let mut scan = Scan::default();
        scan.restart(start, None);
        scan.run(
            grammar.scanner,
            Text {
                bytes: &self.bytes,
                is_complete: true,
            },
            &|_| true,
        );
        let is_symbol_left = |at: usize| {
            at < self.bytes.len() && (at == start || !self.bytes[at].is_ascii_whitespace())
        };
        match scan.edges.last() {
            Some(edge) if edge.end >= offset => edge.end,
            _ if is_symbol_left(offset) => grammar.scanner.letter_at(&self.bytes, offset).1,
            _ => offset,
        }
    }
}

/// In back quotes, with no control character.
fn shown(found: Content<'_>) -> String {
    let text = String::from_utf8_lossy(found.bytes().unwrap_or_default());
    if text.is_empty() {
        return "the end of the input".into();
    }
    let mut shown = String::from("`");
    for character in text.chars().take(LONGEST_SHOWN) {
        match character {
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    shown
        + if text.chars().nth(LONGEST_SHOWN).is_some() {
            "…`"
        } else {
            "`"
        }
}
