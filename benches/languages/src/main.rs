//! Whole programming languages on real files, beside those languages' own parsers.
//!
//! Each variable names a folder. The rows that need one are left out if it is not set.
//!
//! | Variable | Holds |
//! |---|---|
//! | `GRAMMAR_LANGUAGES` | `lua.grammar`, `sql.grammar` and `python-tokens.grammar`. It is read when this is built. |
//! | `LUA_FILES`, `SQL_FILES` | `.lua` and `.sql` files, at any depth. |
//! | `PYTHON_LIBRARY` | Python 3.11's standard library, with `lib2to3/Grammar.txt`. |
//! | `ANTLR_GRAMMARS` | A checkout of antlr/grammars-v4. |

// Most of the helpers serve only the rows that need the grammars.
#![cfg_attr(not(has_languages), allow(dead_code))]

mod antlr;
mod files;
#[cfg(has_languages)]
mod first_call;
#[cfg(has_languages)]
mod languages;
#[cfg(all(has_languages, feature = "rivals"))]
mod rivals;
mod rows;
#[allow(dead_code)]
#[path = "../../src/timing.rs"]
mod timing;
#[cfg(has_languages)]
mod trees;

#[cfg(has_languages)]
fn main() {
    if first_call::run_if_child() {
        return;
    }
    timing::print_heading();
    languages::lua();
    trees::rows();
    languages::python();
    languages::sql();
    first_call::rows();
    antlr::rows(languages::lua_yardstick());
}

#[cfg(not(has_languages))]
fn main() {
    eprintln!("Lua, Python and SQL are left out: GRAMMAR_LANGUAGES was not set for the build");
    timing::print_heading();
    antlr::rows(None);
}
