//! `grammar ambiguities`.

use std::io::{self, Write};
use std::path::PathBuf;

use grammar_core::__compiler::Verdict;
use grammar_core::{Ambiguity, GrammarFile, Notation, Recognizer};

use crate::Failure;
use crate::input::InputFile;

/// The ambiguities that come from one conflict.
struct Group {
    first: Ambiguity,
    /// That of the first, as `path:line:column`.
    place: String,
    count: usize,
}

/// A file that is refused is reported, and the others are still read.
pub fn in_files(
    grammar: &GrammarFile,
    recognizer: &Recognizer,
    paths: &[PathBuf],
    out: &mut impl Write,
) -> Result<(), Failure> {
    let (mut groups, mut code) = (Vec::<Group>::new(), 0);
    for path in paths {
        let found = InputFile::read(path, recognizer)
            .and_then(|file| Ok((file.apply(|input| recognizer.ambiguities(input))?, file)));
        let (ambiguities, file) = match found {
            Ok(found) => found,
            Err(failure) => {
                code = code.max(failure.report());
                continue;
            }
        };
        for ambiguity in ambiguities {
            match groups.iter_mut().find(|it| it.first.is_like(&ambiguity)) {
                Some(group) => group.count += 1,
                None => groups.push(Group {
                    place: file.place(ambiguity.range().start),
                    first: ambiguity,
                    count: 1,
                }),
            }
        }
    }
    groups.sort_by_key(|group| std::cmp::Reverse(group.count));
    let firsts = Vec::from_iter(groups.iter().map(|group| &group.first));
    for (group, rule_place) in groups.iter().zip(grammar.rule_places(&firsts)?) {
        let Group {
            first,
            place,
            count,
        } = group;
        let times = match count {
            1 => "1 place".to_owned(),
            _ => format!("{count} places, of which this is the first"),
        };
        writeln!(out, "{place}: {first}\nnote: {times}")?;
        if let Some(rule_place) = rule_place {
            writeln!(out, "note: `{}` is at {rule_place}", first.rule())?;
        }
        writeln!(out, "help: {}\n", first.help())?;
    }
    if !groups.is_empty() {
        note_notation(grammar, out)?;
    }
    match code.max(u8::from(!groups.is_empty())) {
        0 => Ok(writeln!(out, "no input has two readings")?),
        code => Err(Failure::Quiet(code)),
    }
}

pub fn of_grammar(
    file: &GrammarFile,
    recognizer: &Recognizer,
    out: &mut impl Write,
) -> Result<(), Failure> {
    match recognizer.conflicts() {
        Verdict::Unambiguous => writeln!(
            out,
            "no conflict is left open: each input has one tree, but for any that \
             `#[ambiguous]` accepts"
        )?,
        Verdict::Unknown(note) => writeln!(
            out,
            "could neither find a conflict nor rule one out{note}\n\
             help: name files of input to check those"
        )?,
        Verdict::Ambiguous(conflicts) => {
            writeln!(out, "{}", file.describe(&conflicts)?.join("\n\n"))?;
            note_notation(file, out)?;
            return Err(Failure::Quiet(1));
        }
    }
    Ok(())
}

/// The cures are worded for the macro's notation, which a standard's file cannot use.
fn note_notation(file: &GrammarFile, out: &mut impl Write) -> io::Result<()> {
    if file.notation() == Notation::Macro {
        return Ok(());
    }
    writeln!(
        out,
        "note: levels, look-aheads and `#[ambiguous]` need the macro's notation; `grammar -g \
         FILE` prints these rules in it"
    )
}
