//! Details of a grammar or an input that could make it many times slower, or make it pass a limit.
//!
//! The rows for Lua need `GRAMMAR_LANGUAGES` to name a folder with a `lua.grammar` in it.

mod growth;
mod pairs;

use std::path::Path;

use grammar_core::{Grammar, GrammarFile, Notation, Recognizer};

/// Most grammars here end in these: a name, and spaces between tokens.
const NAME_AND_SPACE: &str = r#"#[token] n = r"[a-z]+"re; #[skip] sp = " "+;"#;

/// In `a**b`, the two stars may be one operator or two.
const STARS: &str = r#"s = (e ";")*; e = n | "(" e ")" > "*" e > e "**" e > e "*" e;"#;

/// Statements of words, with no strings.
const PLAIN_STATEMENTS: &str = r#"s = (e ";")*; e = n | "(" e ")" > e "+" e;"#;

/// The same with strings, which have expressions in them and no skips.
const INTERPOLATED_STATEMENTS: &str = r#"
    s = (e ";")*; e = n | string | "(" e ")" > e "+" e;
    #[gaps()] string = "'" (text | hole)* "'";
    #[gaps(..)] hole = "${" e "}";
    #[token] text = [^ '\'' | '$']+;"#;

/// A grammar that does not compile is reported, so that the other rows still run.
fn compile(rules: &str) -> Option<Recognizer> {
    let compiled = match Grammar::parse(rules, Notation::Macro) {
        Ok(grammar) => grammar.compile().map_err(|error| error.to_string()),
        Err(error) => Err(error.to_string()),
    };
    compiled
        .inspect_err(|error| eprintln!("a row is left out: {error}"))
        .ok()
}

fn with_names(rules: &str) -> Option<Recognizer> {
    compile(&format!("{rules} {NAME_AND_SPACE}"))
}

fn lua() -> Option<Recognizer> {
    let Some(folder) = std::env::var_os("GRAMMAR_LANGUAGES") else {
        eprintln!("a row is left out: GRAMMAR_LANGUAGES is not set");
        return None;
    };
    let file = GrammarFile::read(Path::new(&folder).join("lua.grammar")).unwrap();
    Some(file.grammar().unwrap().compile().unwrap())
}

/// About `size` bytes of Lua.
fn lua_source(size: usize) -> String {
    let function = "local function f(a, b)\n  if a.x > 1 then return g(b, {1, k = 'v'}) end\nend\n";
    function.repeat(size.div_ceil(function.len()))
}

fn main() {
    pairs::rows();
    println!();
    growth::rows();
}
