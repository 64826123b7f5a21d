//! The family of BNF and EBNF: the W3C's, ISO 14977, Wirth's, Go's, and mixtures of them.
//!
//! The same text means different things in different members: `[abc]` is a class in one and an
//! option in another. Such a form is a *doubt*. [`doubts`] has one function for each, and the
//! [`ledger`] settles it by the file's own evidence, or refuses it. The evidence may be a *habit*:
//! something that the file does elsewhere, such as joining sequences with commas.
//!
//! 1. [`heads`] finds the rules' names and the sign that defines them.
//! 2. [`quoted`] or [`unquoted`] cuts the text into items, twice. The first cut is a trial, which
//!    gathers the evidence that the second needs. Backslashes are tried both ways.
//! 3. [`pieces`] settles what depends on an item's neighbours, and the assembler joins the result.
//! 4. [`meanings`] settles what depends on other rules.

mod cut;
mod doubts;
mod file;
pub(super) mod heads;
mod ledger;
mod meanings;
mod notes;
mod pieces;
mod quoted;
mod spacing;
mod strict;
mod terminals;
mod unquoted;

use cut::Cut;
use doubts::backslashes::backslash;
use doubts::habits::{CLASSES, COMMAS, OPTIONS};
use file::File;
use heads::Heads;
use ledger::{Ledger, Reading};

use crate::assemble::{Read, assemble};
use crate::definitions::Repeats;
use crate::mistakes::Problem;
use crate::module::Module;
use crate::notation::Notation;

/// How a file writes its terminals.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Terminals {
    Bare,
    Quoted,
    QuotedWithEscapes,
}

/// One way of reading a file.
struct Attempt<'a> {
    /// What the trial cut found.
    trial: File<'a>,
    result: Result<(Module, Ledger), Vec<Problem>>,
}

pub(super) fn read(text: &str, notation: Notation) -> Read {
    let mut heads = Heads::new(text);
    heads.are_angled &= matches!(notation, Notation::Ebnf | Notation::Bnf);
    let unread = File::new(text, notation, &heads);
    let (mut module, ledger) = match heads.are_angled && !has_quotes(&unread) {
        true => attempt(&unread, Terminals::Bare).result,
        false => read_quoted(&unread),
    }?;
    module.findings.extend(ledger.into_findings(text));
    Ok(module)
}

fn has_quotes(unread: &File<'_>) -> bool {
    let mut trial = Cut::new(unread, Ledger::for_trial());
    let is_stuck = unquoted::cut(&mut trial).is_err();
    // A string such as `"<a"` stops a cutter that knows no quotes.
    unquoted::has_quotes(&trial.items) || (is_stuck && trial.cursor.rest().contains(['"', '\'']))
}

fn read_quoted(unread: &File<'_>) -> Result<(Module, Ledger), Vec<Problem>> {
    let plain = attempt(unread, Terminals::Quoted);
    if matches!(unread.notation, Notation::W3c | Notation::Iso) || !unread.text.contains('\\') {
        return plain.result;
    }
    let escaped = attempt(unread, Terminals::QuotedWithEscapes).result;
    if let (Err(plain), Err(escaped)) = (&plain.result, &escaped) {
        // The reading that gets further is likelier to be the one meant.
        return Err(if escaped[0].at > plain[0].at {
            escaped
        } else {
            plain
        }
        .clone());
    }
    let doubt = || backslash(&plain.trial, plain.result.is_ok(), escaped.is_ok());
    let reading = Ledger::default()
        .settle_any(doubt())
        .map_err(|problem| vec![problem])?;
    let doubt = doubt();
    let (module, mut ledger) = match reading {
        Some(Reading::Backslash) => plain.result,
        None => plain.result.or(escaped),
        _ => escaped,
    }?;
    ledger.settle_any(doubt).map_err(|problem| vec![problem])?;
    Ok((module, ledger))
}

fn attempt<'a>(unread: &File<'a>, terminals: Terminals) -> Attempt<'a> {
    let (trial, ..) = cut(unread, terminals, Ledger::for_trial());
    let (mut file, mut ledger, result) = cut(&trial, terminals, Ledger::default());
    let result = result
        .map_err(|problem| vec![problem])
        .and_then(|()| module(&mut file, &mut ledger));
    Attempt {
        trial,
        result: result.map(|module| (module, ledger)),
    }
}

/// Cuts the text into rules, up to the first problem, with the evidence that is `known` so far.
fn cut<'a>(
    known: &File<'a>,
    terminals: Terminals,
    ledger: Ledger,
) -> (File<'a>, Ledger, Result<(), Problem>) {
    let mut cut = Cut::new(known, ledger);
    let result = match terminals {
        Terminals::Bare => unquoted::cut(&mut cut),
        _ => quoted::cut(&mut cut, terminals == Terminals::QuotedWithEscapes),
    };
    let mut file = File::new(known.text, known.notation, known.heads);
    file.is_unquoted = terminals == Terminals::Bare;
    file.w3c_note = cut.w3c_note;
    file.terminals_from = cut.terminals_from;
    let sorted = file.add_rules(cut.items);
    (file, cut.ledger, result.and(sorted))
}

fn module(file: &mut File<'_>, ledger: &mut Ledger) -> Read {
    let alone = |problem| vec![problem];
    if file.is_unquoted {
        unquoted::find_operators(file, ledger).map_err(alone)?;
    }
    let pieces = pieces::of(file, ledger).map_err(alone)?;
    let Heads {
        sign, are_angled, ..
    } = *file.heads;
    let mut module = assemble(&pieces, file.notation, |assembler| {
        let adds = are_angled || !["::=", "="].contains(&sign);
        assembler.repeats = if adds {
            Repeats::Add
        } else {
            Repeats::WordForWord
        };
    })?;
    meanings::keep_within_char(&mut module, file, ledger).map_err(alone)?;
    meanings::simplify_empty_exceptions(&mut module);
    Ok(Module {
        terminals_from: file.terminals_from,
        assumes_tokenizer: file.terminals_from.is_some() || spacing::assumes_tokenizer(&pieces),
        findings: vec![format!(
            "read as {}, with `{sign}` defining rules",
            title(file)
        )],
        ..module
    })
}

fn title(file: &File<'_>) -> &'static str {
    match file.heads.sign {
        _ if file.is_strict() => file.notation.title(),
        _ if file.is_unquoted => "BNF without quotes",
        _ if file.heads.are_angled => "BNF",
        "::=" if !OPTIONS.is_in(file) => Notation::W3c.title(),
        "=" if COMMAS.is_in(file) && !CLASSES.is_in(file) => Notation::Iso.title(),
        "=" if !CLASSES.is_in(file) => Notation::Wirth.title(),
        _ => "a mixture of kinds of EBNF",
    }
}
