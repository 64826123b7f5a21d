//! A grammar after each of the paper's passes.

use grammar_core::Grammar;

use crate::Failure;

/// The `written` grammar and the result of each pass on the one before, with their titles. The last
/// is the normal form.
pub fn all(written: &Grammar) -> Result<[(&'static str, Grammar); 6], Failure> {
    let no_empty = written.without_empty_rules();
    let no_unit = no_empty.without_unit_rules();
    let useful = no_unit
        .without_useless_symbols()
        .map_err(Failure::trouble)?;
    let accessible = useful.without_inaccessible_symbols();
    let cnf = accessible.to_cnf().map_err(Failure::trouble)?;
    Ok([
        ("As plain rules", written.clone()),
        ("Without empty rules", no_empty),
        ("Without unit rules", no_unit),
        ("Without useless symbols", useful),
        ("Without inaccessible symbols", accessible),
        ("In Chomsky normal form", cnf),
    ])
}
