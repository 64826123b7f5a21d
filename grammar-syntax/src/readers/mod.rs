//! One reader for each notation. A reader only cuts text into pieces; one assembler joins them.

mod abnf;
pub mod antlr;
mod cursor;
mod ebnf;
mod fences;
mod gbnf;
mod guess;
mod literal;
mod nltk;
pub mod notation;

pub use abnf::CORE_RULES;

use cursor::Cursor;

use crate::assemble::{Read, assemble, unless_problems};
use crate::attributes::Settings;
use crate::mistakes::{Mistake, Problem};
use crate::module::Module;
use crate::notation::Notation;
use crate::source::SourceText;

/// The rules of a file, or its problems in order.
pub fn read(source: &SourceText, notation: Notation) -> Read {
    if notation == Notation::Antlr {
        return antlr::read(source);
    }
    let text = &fences::without_fences(&source.text);
    let read_as = |notation| read_text(text, &source.lone_returns, notation);
    if matches!(notation, Notation::Ebnf | Notation::Bnf) {
        if let Some(problem) = guess::foreign(text) {
            return Err(vec![problem]);
        }
        if let Some(module) = guess::misfiled(text, read_as) {
            return Ok(module);
        }
    }
    read_as(notation).map_err(|problems| guess::explained(text, notation, problems, read_as))
}

/// Attributes such as `#[skip(WS)]`, from their text.
pub fn read_settings(source: &SourceText) -> Result<Settings, Vec<Problem>> {
    let tokens =
        notation::text::tokens(Cursor::new(&source.text)).map_err(|problem| vec![problem])?;
    let mut problems = Vec::new();
    let settings = notation::read_settings(&tokens, &mut problems);
    if problems.is_empty() {
        Ok(settings)
    } else {
        Err(problems)
    }
}

fn read_text(text: &str, lone_returns: &[usize], notation: Notation) -> Read {
    let (cursor, alone) = (Cursor::new(text), |problem| vec![problem]);
    let mut module = match notation {
        Notation::Abnf => assemble(&abnf::cut(cursor).map_err(alone)?, notation, |_| {})?,
        Notation::Gbnf => {
            let module = assemble(
                &gbnf::cut(cursor, lone_returns).map_err(alone)?,
                notation,
                |_| {},
            )?;
            Module {
                start: module.position("root").unwrap_or(0),
                ..module
            }
        }
        Notation::Nltk => {
            let (pieces, start) = nltk::cut(cursor).map_err(alone)?;
            let mut module = assemble(&pieces, notation, |_| {})?;
            if let Some((at, name)) = start {
                module.start = module
                    .position(&name)
                    .ok_or(vec![Mistake::NoStartRule { name }.at(at)])?;
            }
            module
        }
        Notation::Macro => {
            let (tokens, mut problems) =
                (notation::text::tokens(cursor).map_err(alone)?, Vec::new());
            let module = notation::read_rules(&tokens, &mut problems);
            unless_problems(module, problems)?
        }
        _ => return ebnf::read(text, notation),
    };
    module
        .findings
        .push(format!("read as {}", notation.title()));
    Ok(module)
}

impl Module {
    fn position(&self, name: &str) -> Option<usize> {
        self.rules.iter().position(|rule| rule.name == name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn printed(text: &str, notation: Notation) -> Vec<String> {
        let module = read(&SourceText::decode(text.as_bytes(), None), notation).unwrap();
        module.rules.iter().map(ToString::to_string).collect()
    }

    #[test]
    fn every_notation_gives_the_same_rule() {
        for (text, notation) in [
            ("s = %s\"a\" *s / %s\"b\"\n", Notation::Abnf),
            ("s ::= 'a' s* | 'b'", Notation::W3c),
            ("s = 'a', {s} | 'b';", Notation::Iso),
            ("s = \"a\" {s} | \"b\" .", Notation::Wirth),
            ("s ::= \"a\" s* | \"b\"\n", Notation::Gbnf),
            ("s = 'a' s* | 'b';", Notation::Macro),
        ] {
            assert_eq!(
                printed(text, notation),
                [r#"s = "a" s* | "b";"#],
                "{notation:?}"
            );
        }
    }
}
