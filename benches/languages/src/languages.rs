//! Lua and SQL through the macro, and Python from the grammar in its own library.

use std::path::Path;

use grammar_core::{GrammarFile, Notation, Recognizer};

use crate::antlr::Yardstick;
use crate::files::{folder, texts};
use crate::rows::{building, compare};
use crate::timing::{Runner, is_wanted};

grammar_macros::grammar! {
    use concat!(env!("GRAMMAR_LANGUAGES"), "/lua.grammar") as lua;
    use concat!(env!("GRAMMAR_LANGUAGES"), "/sql.grammar") as sql;

    pub grammar Lua = lua;
    pub grammar Sql = sql;
}

const PYTHON_LAYOUT: &str =
    r##"#[indentation] #[skip(r"[ \t\x0c]+"re, r"\\\r?\n"re, r"#[^\r\n]*"re)]"##;

/// The folders of Python's library that hold tests, which have mistakes on purpose, or others' code.
const NOT_THE_LIBRARY: [&str; 4] = ["test", "tests", "idle_test", "site-packages"];

fn race(row: &str, ours: Runner, texts: &[String]) {
    #[cfg(feature = "rivals")]
    let rivals = crate::rivals::of(row);
    #[cfg(not(feature = "rivals"))]
    let rivals = Vec::new();
    compare(row, ours, rivals, texts);
}

pub fn lua_files() -> Option<Vec<String>> {
    Some(texts(&folder("LUA_FILES")?, "lua", &[]))
}

pub fn sql_files() -> Option<Vec<String>> {
    Some(texts(&folder("SQL_FILES")?, "sql", &[]))
}

pub fn lua() {
    if let Some(files) = lua_files() {
        race("Lua, `matches`", Box::new(Lua::matches), &files);
        race("Lua, `parse`", building(Lua::parse), &files);
    }
}

/// Our Lua parser on its files, which the large grammars are measured against.
pub fn lua_yardstick() -> Option<Yardstick> {
    let mut files = lua_files()?;
    files.retain(|text| Lua::matches(text));
    Some(Yardstick {
        parse: |text| std::hint::black_box(Lua::parse(text)).is_ok(),
        files,
    })
}

pub fn sql() {
    if let Some(files) = sql_files() {
        race("SQL, `parse`", building(Sql::parse), &files);
        let parse = vec![("our `parse`", building(Sql::parse))];
        compare("SQL, `matches`", Box::new(Sql::matches), parse, &files);
    }
}

pub fn python() {
    if !is_wanted("Python, `matches`") && !is_wanted("Python, `parse`") {
        return;
    }
    let Some(library) = folder("PYTHON_LIBRARY") else {
        return;
    };
    let files = texts(&library, "py", &NOT_THE_LIBRARY);
    let recognizer = python_recognizer(&library).unwrap();
    let parser = recognizer.clone();
    race(
        "Python, `matches`",
        Box::new(move |text| recognizer.matches(text)),
        &files,
    );
    race(
        "Python, `parse`",
        building(move |text| parser.parse(text)),
        &files,
    );
}

fn python_recognizer(library: &Path) -> Result<Recognizer, Box<dyn std::error::Error>> {
    let tokens = GrammarFile::read(concat!(env!("GRAMMAR_LANGUAGES"), "/python-tokens.grammar"))?;
    let rules = GrammarFile::read_as(library.join("lib2to3/Grammar.txt"), Notation::Ebnf)?;
    let file = rules.with(&tokens).with_attributes(PYTHON_LAYOUT)?;
    Ok(file.grammar()?.compile()?)
}
