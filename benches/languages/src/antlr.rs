//! Large ANTLR grammars, unchanged, on their own examples.

use std::error::Error;
use std::hint::black_box;
use std::path::Path;

use grammar_core::{GrammarFile, Recognizer};

use crate::files::{folder, texts};
use crate::rows::{building, bytes_in, compare};
use crate::timing::{Runner, best_times, duration, figure, is_wanted};

/// A parser whose time for a byte the others are compared with.
pub struct Yardstick {
    pub parse: fn(&str) -> bool,
    pub files: Vec<String>,
}

struct Language {
    name: &'static str,
    /// Its parser grammar. The examples are in the same folder, or below it.
    path: &'static str,
    start: &'static str,
    extension: &'static str,
}

const LANGUAGES: [Language; 4] = [
    Language {
        name: "SQLite",
        path: "sql/sqlite/SQLiteParser.g4",
        start: "parse",
        extension: "sql",
    },
    Language {
        name: "Java 8",
        path: "java/java8/Java8Parser.g4",
        start: "compilationUnit",
        extension: "java",
    },
    Language {
        name: "T-SQL",
        path: "sql/tsql/TSqlParser.g4",
        start: "tsql_file",
        extension: "sql",
    },
    Language {
        name: "Verilog",
        path: "verilog/verilog/VerilogParser.g4",
        start: "source_text",
        extension: "v",
    },
];

fn compile(path: &Path, start: &str) -> Result<Recognizer, Box<dyn Error>> {
    let file = GrammarFile::read(path)?.starting_at(start)?;
    Ok(file.grammar()?.compile()?)
}

pub fn rows(lua: Option<Yardstick>) {
    let Some(root) = folder("ANTLR_GRAMMARS") else {
        return;
    };
    for language in LANGUAGES {
        let matches_row = format!("{}, `matches`", language.name);
        let parse_row = format!("{}, `parse`", language.name);
        if !is_wanted(&matches_row) && !is_wanted(&parse_row) {
            continue;
        }
        let path = root.join(language.path);
        let recognizer = compile(&path, language.start).unwrap();
        let mut files = texts(path.parent().unwrap(), language.extension, &[]);

        let parser = recognizer.clone();
        let checker = recognizer.clone();
        let ours: Runner = Box::new(move |text| checker.matches(text));
        let parse = vec![("our `parse`", building(move |text| parser.parse(text)))];
        compare(&matches_row, ours, parse, &files);

        if let Some(lua) = lua.as_ref().filter(|_| is_wanted(&parse_row)) {
            files.retain(|text| recognizer.matches(text));
            beside_lua(&parse_row, recognizer, files, lua);
        }
    }
}

fn beside_lua(row: &str, recognizer: Recognizer, files: Vec<String>, lua: &Yardstick) {
    let count = files.len() as f64;
    let bytes = bytes_in(&files);
    let lua_files = lua.files.clone();
    let parse_lua = lua.parse;
    // The two read different files, so each runner brings its own.
    let ours: Runner = Box::new(move |_| {
        files
            .iter()
            .all(|text| black_box(recognizer.parse(text)).is_ok())
    });
    let theirs: Runner = Box::new(move |_| lua_files.iter().all(|text| parse_lua(text)));
    let times = best_times(&[&ours, &theirs], &[String::new()]);
    let for_a_byte = times[0] / bytes;
    println!(
        "| {row} | {} | {} | a byte of our Lua {} |",
        duration(times[0] / count),
        figure(for_a_byte * 1e9),
        figure(times[1] / bytes_in(&lua.files) / for_a_byte)
    );
}
