//! One reader for each notation. A reader only cuts text into pieces; one assembler joins them.

mod abnf;
mod bnf;
mod cursor;
mod ebnf;
mod gbnf;
mod nltk;
pub(crate) mod notation;
mod notation_text;

use super::assemble::{Assembler, Pieces};
use super::source::SourceText;
use super::{Module, Notation, Problem};
pub(crate) use abnf::CORE_RULES;
use cursor::Cursor;

/// The name that a file gives its start, and where it does.
type Start = Option<(usize, String)>;

/// The rules of a file, or its problems in order.
pub fn read(source: &SourceText, notation: Notation) -> Result<Module, Vec<Problem>> {
    let notation = if notation == Notation::Bnf && !bnf::has_angle_brackets(&source.text) {
        Notation::Ebnf
    } else {
        notation
    };
    let mut problems = Vec::new();
    let (pieces, start) =
        cut(Cursor::new(&source.text), notation, &mut problems).map_err(|problem| vec![problem])?;
    let module = Assembler {
        notation,
        problems: &mut problems,
    }
    .module(&pieces);
    if !problems.is_empty() {
        problems.sort_by_key(|problem| problem.at);
        return Err(problems);
    }
    let mut module =
        module.ok_or_else(|| vec![Problem::new(0, "there is no rule in this grammar")])?;
    let position = |name: &str| module.rules.iter().position(|rule| rule.name == name);
    module.start = match (notation, start) {
        (_, Some((at, name))) => position(&name).ok_or_else(|| {
            vec![Problem::new(
                at,
                format!("the start symbol `{name}` has no rule"),
            )]
        })?,
        (Notation::Gbnf, None) => position("root").unwrap_or(0),
        (_, None) => 0,
    };
    Ok(module)
}

fn cut(
    cursor: Cursor<'_>,
    notation: Notation,
    problems: &mut Vec<Problem>,
) -> Result<(Pieces, Start), Problem> {
    let pieces = match notation {
        Notation::Abnf => abnf::cut(cursor)?,
        Notation::Ebnf => ebnf::cut(cursor)?,
        Notation::Gbnf => gbnf::cut(cursor)?,
        Notation::Bnf => bnf::cut(cursor)?,
        Notation::Macro => notation::cut(&notation_text::tokens(cursor)?, problems),
        Notation::Nltk => return nltk::cut(cursor),
    };
    Ok((pieces, None))
}
