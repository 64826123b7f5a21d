//! The languages' own parsers, each set up beforehand.

use std::cell::RefCell;

use crate::rows::building;
use crate::timing::{Rivals, Runner};

/// The rivals of the row that has this name.
pub fn of(row: &str) -> Rivals {
    match row {
        "Lua, `matches`" => vec![("mlua", lua_compiler())],
        "Lua, `parse`" => vec![
            ("mlua", lua_compiler()),
            ("full_moon", building(full_moon::parse)),
            ("tree-sitter", tree_sitter(tree_sitter_lua::LANGUAGE.into())),
        ],
        "Python, `matches`" => vec![("ruff", building(ruff_python_parser::parse_module))],
        "Python, `parse`" => vec![
            ("ruff", building(ruff_python_parser::parse_module)),
            (
                "tree-sitter",
                tree_sitter(tree_sitter_python::LANGUAGE.into()),
            ),
        ],
        "SQL, `parse`" => vec![("sqlparser", sqlparser())],
        _ => Vec::new(),
    }
}

/// Compiles to bytecode, and runs nothing.
fn lua_compiler() -> Runner {
    let lua = mlua::Lua::new();
    building(move |text| lua.load(text).into_function())
}

fn tree_sitter(language: tree_sitter::Language) -> Runner {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&language).unwrap();
    let parser = RefCell::new(parser);
    Box::new(move |text| {
        let tree = parser.borrow_mut().parse(text, None);
        tree.is_some_and(|tree| !tree.root_node().has_error())
    })
}

fn sqlparser() -> Runner {
    let dialect = sqlparser::dialect::GenericDialect;
    building(move |text| sqlparser::parser::Parser::parse_sql(&dialect, text))
}
