//! Trees, values and captures, beside rivals that build the same. Results are checked to be equal.

mod json;
mod pratt;
mod script;
mod uri;

fn main() {
    grammar_benches::print_heading();
    json::trees();
    json::values();
    script::values();
    uri::captures();
}
