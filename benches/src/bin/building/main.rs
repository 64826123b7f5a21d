//! Trees, values and captures, beside rivals that build the same. Results are checked to be equal.

mod json;
mod pratt;
mod script;
mod uri;

fn main() {
    grammar_benches::print_heading();
    let groups: [(&str, fn()); 4] = [
        ("RFC", json::trees),
        ("JSON", json::values),
        ("Script", script::values),
        ("Five", uri::captures),
    ];
    // Checking a group's results takes time, so it is only run if a wanted row starts with its
    // word.
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    for (word, run) in groups {
        if wanted.is_empty() || wanted.iter().any(|row| row.starts_with(word)) {
            run();
        }
    }
}
