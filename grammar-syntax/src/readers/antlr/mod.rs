//! ANTLR 4's `.g4` files.
//!
//! A parser grammar, its lexer and all that they import become one module. Its definitions are the
//! parser rules, then the lexer rules in the order of their priority, then the token types that
//! have no rule.

mod alternatives;
mod declarations;
mod linking;
mod parser_rules;
mod scanning;
mod starts;
mod vocabulary;

use std::io;
use std::path::Path;

use declarations::Declared;
use linking::Linked;

use super::cursor::Cursor;
use crate::mistakes::{Mistake, Others, Problem};
use crate::module::Module;
use crate::notation::Notation;
use crate::source::SourceText;

/// The most text in all the files of one grammar. The largest public ones have a quarter of this.
const MOST_BYTES: usize = 2 << 20;

pub(super) fn read(source: &SourceText) -> Result<Module, Vec<Problem>> {
    let alone = |problem| vec![problem];
    let grammars = declared(source).map_err(alone)?;
    let linked = Linked::new(&grammars).map_err(alone)?;
    let mut problems = Vec::new();
    let rules = linked
        .parser_rules
        .iter()
        .map(|rule| parser_rules::definition(rule));
    let mut module = Module::new(Notation::Antlr, rules.collect());
    starts::choose(&mut module);
    module.lexer = Some(vocabulary::add(&linked, &mut module, &mut problems));
    module.code = linked.code.first().map(|&(at, what)| {
        let others = Others(linked.code.len() - 1);
        Mistake::AntlrCode { what, others }.at(at)
    });
    module.findings.push("read as ANTLR 4".into());
    Problem::sort(&mut problems);
    if problems.is_empty() {
        Ok(module)
    } else {
        Err(problems)
    }
}

/// The grammars in all the files of `source`.
fn declared(source: &SourceText) -> Result<Vec<Declared<'_>>, Problem> {
    if source.text.len() > MOST_BYTES {
        let limit = "its `.g4` files have more than 2 MiB of text";
        return Err(Mistake::TooLarge { limit }.at(0));
    }
    let mut grammars = Vec::new();
    for file in source.files() {
        let cursor = Cursor::new(&source.text[..file.end]).moved_to(file.start);
        grammars.extend(declarations::read(cursor)?);
    }
    Ok(grammars)
}

/// Appends to `source`, the text of the file at `path`, each file beside it that `tokenVocab` or
/// `import` names, directly or not. Returns their names. Reading the rules reports a missing one.
///
/// # Errors
/// If such a file is there, but cannot be read.
pub fn add_named_files(source: &mut SourceText, path: &Path) -> io::Result<Vec<String>> {
    let (mut added, mut newest) = (Vec::new(), 0);
    let (mut known, mut wanted) = (Vec::new(), Vec::new());
    while source.text.len() <= MOST_BYTES {
        let cursor = Cursor::new(&source.text).moved_to(newest);
        for grammar in declarations::read(cursor).unwrap_or_default() {
            known.push(grammar.name.text.to_owned());
            let named = grammar
                .options
                .vocabulary
                .into_iter()
                .chain(grammar.imports);
            wanted.extend(named.map(|name| name.text.to_owned()));
        }
        let is_beside = |name: &String| path.with_file_name(format!("{name}.g4")).is_file();
        wanted.retain(|name| !known.contains(name) && is_beside(name));
        let Some(name) = wanted.pop() else { break };
        let file = format!("{name}.g4");
        let bytes = std::fs::read(path.with_file_name(&file))
            .map_err(|error| io::Error::new(error.kind(), format!("`{file}`: {error}")))?;
        newest = source.append(&file, &bytes);
        known.push(name);
        added.push(file);
    }
    Ok(added)
}
