//! Plain rules, written in the notation of `grammar!`.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use grammar_support::quoting::{Byte, Bytes, Char, Text};

use super::RuleTable;
use crate::tables::alphabet::{InputKind, Vocabulary, has_vocabulary};

/// One line for each nonterminal in use, the start first.
impl fmt::Display for RuleTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rules_of = alloc::vec![Vec::new(); self.names.len()];
        let mut is_used = alloc::vec![false; self.names.len()];
        for rule in 0..self.rules.len() as u32 {
            rules_of[self.left(rule) as usize].push(rule);
            for code in self.right(rule).filter(|code| code & 1 == 0) {
                is_used[code as usize / 2] = true;
            }
        }
        let start = self.start as usize;
        let others = (0..rules_of.len())
            .filter(|&other| other != start && (is_used[other] || !rules_of[other].is_empty()));
        for nonterminal in core::iter::once(start).chain(others) {
            let name = self.identifiers.get(nonterminal);
            write!(f, "{name} = ")?;
            if rules_of[nonterminal].is_empty() {
                // The notation has no other way to say "derives nothing".
                f.write_str(name)?;
            }
            for (index, &rule) in rules_of[nonterminal].iter().enumerate() {
                f.write_str(if index > 0 { " | " } else { "" })?;
                self.write_sequence(f, self.right(rule))?;
            }
            f.write_str(";\n")?;
        }
        Ok(())
    }
}

impl RuleTable {
    /// Joins neighbouring characters or bytes into one literal.
    pub(crate) fn write_sequence(
        &self,
        f: &mut fmt::Formatter<'_>,
        codes: impl Iterator<Item = u32>,
    ) -> fmt::Result {
        let codes: Vec<u32> = codes.collect();
        if codes.is_empty() {
            return f.write_str("\"\"");
        }
        let ranges_of = |code: u32| self.terminals.records(code / 2).collect::<Vec<[u32; 2]>>();
        let single = |code: u32| match (code & 1 != 0 && !has_vocabulary(self.kind))
            .then(|| ranges_of(code))?[..]
        {
            [[first, last]] if first == last => Some(first),
            _ => None,
        };
        let runs = codes.chunk_by(|&one, &next| single(one).is_some() && single(next).is_some());
        for (index, run) in runs.enumerate() {
            f.write_str(if index > 0 { " " } else { "" })?;
            let values = run.iter().filter_map(|&code| single(code));
            match (single(run[0]), self.kind) {
                (Some(_), InputKind::Text) => write!(
                    f,
                    "{}",
                    Text(&values.filter_map(char::from_u32).collect::<String>())
                ),
                (Some(_), _) => write!(
                    f,
                    "{}",
                    Bytes(&values.map(|value| value as u8).collect::<Vec<_>>())
                ),
                _ if run[0] & 1 == 0 => f.write_str(self.identifiers.get(run[0] as usize / 2)),
                _ => write_terminal(
                    f,
                    self.kind,
                    &self.vocabulary,
                    self.scanner.is_some(),
                    &ranges_of(run[0]),
                ),
            }?;
        }
        Ok(())
    }
}

/// Writes a set of values, given as ascending ranges.
pub fn write_terminal(
    f: &mut fmt::Formatter<'_>,
    kind: InputKind,
    vocabulary: &Vocabulary,
    are_lexemes: bool,
    ranges: &[[u32; 2]],
) -> fmt::Result {
    let has = |value: usize| {
        let range = ranges.get(ranges.partition_point(|range| (range[1] as usize) < value));
        range.is_some_and(|range| range[0] as usize <= value)
    };
    let only = match *ranges {
        [[first, last]] if first == last => Some(first),
        _ => None,
    };
    match kind {
        _ if ranges.is_empty() => f.write_str("[^ _]"),
        InputKind::Text if let Some(only) = only.and_then(char::from_u32) => {
            write!(f, "{}", Text(only.encode_utf8(&mut [0; 4])))
        }
        InputKind::Bytes if let Some(only) = only => write!(f, "{}", Bytes(&[only as u8])),
        InputKind::Text => write_ranges(f, ranges, char::MAX.into(), |f, value| {
            write!(f, "{}", Char(char::from_u32(value).unwrap_or_default()))
        }),
        InputKind::Bytes => write_ranges(f, ranges, 0xFF, |f, value| {
            write!(f, "{}", Byte(value as u8))
        }),
        InputKind::Words => write_words(f, vocabulary, has),
        InputKind::Tokens => {
            let mut patterns = Vec::new();
            for &[first, last] in ranges.iter() {
                patterns.extend(first..=last);
            }
            let brackets = if patterns.len() > 1 {
                ["(", ")"]
            } else {
                ["", ""]
            };
            write_choices(f, brackets, &patterns, |f, &pattern| {
                let name = vocabulary.names.get(pattern as usize);
                if are_lexemes {
                    f.write_str(name)
                } else {
                    write!(f, "[{name}]")
                }
            })
        }
    }
}

fn write_choices<T>(
    f: &mut fmt::Formatter<'_>,
    [open, close]: [&str; 2],
    items: &[T],
    write: impl Fn(&mut fmt::Formatter<'_>, &T) -> fmt::Result,
) -> fmt::Result {
    f.write_str(open)?;
    for (index, item) in items.iter().enumerate() {
        f.write_str(if index > 0 { " | " } else { "" })?;
        write(f, item)?;
    }
    f.write_str(close)
}

fn write_ranges(
    f: &mut fmt::Formatter<'_>,
    ranges: &[[u32; 2]],
    top: u32,
    write_value: impl Fn(&mut fmt::Formatter<'_>, u32) -> fmt::Result,
) -> fmt::Result {
    let after = |value: u32| if value == 0xD7FF { 0xE000 } else { value + 1 };
    let before = |value: u32| if value == 0xE000 { 0xD7FF } else { value - 1 };
    let (mut gaps, mut next) = (Vec::new(), 0);
    for &[first, last] in ranges {
        if next < first {
            gaps.push([next, before(first)]);
        }
        next = after(last);
    }
    // A set that reaches the last value reads better as what it lacks.
    let (open, listed) = match (
        next > top && ranges[0][0] <= u32::from(b' '),
        gaps.is_empty(),
    ) {
        (true, true) => return f.write_str("[_]"),
        (true, false) => ("[^ ", &gaps[..]),
        (false, _) => ("[", ranges),
    };
    write_choices(f, [open, "]"], listed, |f, &[first, last]| {
        write_value(f, first)?;
        if first < last {
            f.write_str("..=")?;
            write_value(f, last)?;
        }
        Ok(())
    })
}

/// `"w"i` covers the exact spellings of `w` too, so those that differ from it are exceptions.
fn write_words(
    f: &mut fmt::Formatter<'_>,
    vocabulary: &Vocabulary,
    has: impl Fn(usize) -> bool,
) -> fmt::Result {
    let count = vocabulary.names.len();
    let is_negated = has(count);
    let is_listed = |value: usize| has(value) != is_negated;
    let is_covered = |value: usize| {
        value < vocabulary.exact
            && vocabulary
                .any_case_value(vocabulary.names.get(value))
                .is_some_and(is_listed)
    };
    let listed: Vec<usize> = (0..count)
        .filter(|&value| is_listed(value) && !is_covered(value))
        .collect();
    let exceptions: Vec<usize> = (0..count)
        .filter(|&value| !is_listed(value) && is_covered(value))
        .collect();
    let write_word = |f: &mut fmt::Formatter<'_>, &value: &usize| {
        write!(
            f,
            "{}{}",
            Text(vocabulary.names.get(value)),
            if value < vocabulary.exact { "" } else { "i" }
        )
    };
    let brackets = match (is_negated, &listed[..]) {
        (true, []) => return f.write_str("[_]"),
        (true, _) => ["[^ ", "]"],
        (false, &[word]) if !vocabulary.names.get(word).is_empty() => ["", ""],
        (false, _) => ["[", "]"],
    };
    if exceptions.is_empty() {
        return write_choices(f, brackets, &listed, write_word);
    }
    f.write_str("(")?;
    write_choices(f, brackets, &listed, write_word)?;
    write_choices(
        f,
        [if is_negated { " | [" } else { " - [" }, "])"],
        &exceptions,
        write_word,
    )
}
