//! Reading imported files, and putting all the items in one scope.

use std::sync::Arc;

use grammar_core::__compiler::{self as compiler, Module, Scope, SourceText, Unit};
use grammar_core::{FileError, Notation};

use super::built::Built;
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::parse::items::{Import, Item, ItemKind};
use crate::parse::tokens::unraw;

/// A larger file is refused unread.
const MOST_BYTES: u64 = 64 << 20;

/// Makes a unit of each item. The result has no compiled grammars yet.
pub(super) fn read(items: &[Item], diagnostics: &mut Diagnostics) -> Built {
    let (mut units, mut sources, mut is_duplicate) = (Vec::new(), Vec::new(), Vec::new());
    let names: Vec<String> = items.iter().map(|item| unraw(&item.name)).collect();
    for (index, item) in items.iter().enumerate() {
        let mut errors = Vec::new();
        let mut unit = Unit {
            settings: item.attributes.settings.clone(),
            invocation: item.invocation,
            ..Unit::new(names[index].clone(), None)
        };
        let is_conditional = |other: usize| !items[other].attributes.conditions.is_empty();
        is_duplicate.push(
            (item.invocation..index)
                .filter(|&earlier| items[earlier].invocation == item.invocation)
                .any(|earlier| {
                    names[earlier] == unit.name
                        && !(is_conditional(earlier) && is_conditional(index))
                }),
        );
        if is_duplicate[index] {
            let name = &names[index];
            let message = format!("the name `{name}` is defined twice in this invocation");
            errors.push(Diagnostic::new(item.name.span(), message));
            // With no name, the duplicate cannot be referred to.
            unit.name.clear();
        }
        let mut source = None;
        match &item.kind {
            ItemKind::Grammar(grammar) => {
                unit = Unit {
                    module: grammar.body.module.clone(),
                    kind: Some(grammar.input),
                    is_unnamed: grammar.body.is_unnamed,
                    ..unit
                };
            }
            ItemKind::GrammarImport(import) => unit.stands_for = import.target,
            // The exporter has no use for this file, or has reported why it cannot be read.
            ItemKind::Import(import) if item.foreign.is_some() && import.delivered.is_none() => {}
            ItemKind::Import(import) => {
                unit.with = suppliers(import, item.invocation, items, &names, &mut errors);
                match file(import, item.attributes.notation) {
                    Ok((text, module)) => {
                        let has_all_suppliers = unit.with.len() == import.with.len();
                        source = Some(text);
                        unit.module = has_all_suppliers.then(|| Arc::new(module));
                    }
                    Err(messages) => errors.extend(
                        messages
                            .into_iter()
                            .map(|message| Diagnostic::new(import.path.span, message)),
                    ),
                }
            }
        }
        for error in errors.into_iter().filter(|_| item.foreign.is_none()) {
            diagnostics.error(Some(index), error);
        }
        units.push(unit);
        sources.push(source);
    }
    Built {
        scope: Scope::new(units),
        sources,
        grammars: Vec::new(),
        exports: Vec::new(),
        is_duplicate,
    }
}

/// The indices of the items that `import` names after `with`.
fn suppliers(
    import: &Import,
    invocation: usize,
    items: &[Item],
    names: &[String],
    errors: &mut Vec<Diagnostic>,
) -> Vec<usize> {
    let found = import.with.iter().filter_map(|other| {
        let named: Vec<usize> = (0..items.len())
            .filter(|&index| items[index].invocation == invocation && names[index] == unraw(other))
            .collect();
        let message = match named[..] {
            [only] if let ItemKind::GrammarImport(import) = &items[only].kind => {
                return import.target;
            }
            [only] => return Some(only),
            [] => format!("there is no import or grammar `{other}` in this invocation"),
            _ => format!("more than one item is called `{other}`"),
        };
        errors.push(Diagnostic::new(other.span(), message));
        None
    });
    found.collect()
}

/// Reads and parses the file of `import`. It fails with no messages if `#[notation]` was wrong,
/// since that has been reported.
fn file(
    import: &Import,
    notation: Option<Option<Notation>>,
) -> Result<(SourceText, Module), Vec<String>> {
    let (written, path) = (import.path.written.clone(), import.path.resolved());
    let unreadable = |error: std::io::Error| {
        vec![format!(
            "{}\nnote: the path is relative to the crate's `Cargo.toml`",
            FileError::Io(path.clone(), error)
        )]
    };
    if import.delivered.is_none() {
        let metadata = path.metadata().map_err(unreadable)?;
        if !metadata.is_file() || metadata.len() > MOST_BYTES {
            return Err(vec![format!(
                "`{written}` is not a plain file of at most 64 MiB"
            )]);
        }
    }
    let unknown = || {
        vec![format!(
            "{}\nhelp: name it with `#[notation = \"abnf\"]`",
            FileError::UnknownNotation(written.clone().into())
        )]
    };
    let notation = notation.map_or_else(
        || Notation::from_path(&path).ok_or_else(unknown),
        |named| named.ok_or_else(Vec::new),
    )?;
    let mut source;
    if let Some(bytes) = &import.delivered {
        source = SourceText::decode(bytes, Some(written));
    } else {
        source = SourceText::decode(&std::fs::read(&path).map_err(unreadable)?, Some(written));
        if notation == Notation::Antlr {
            compiler::add_named_files(&mut source, &path).map_err(unreadable)?;
        }
    }
    match compiler::read(&source, notation) {
        Ok(module) => Ok((source, module)),
        Err(problems) => Err(source
            .locate(&problems)
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()),
    }
}
