
#[test]
fn a_rule_that_is_defined_later_in_a_line_is_evidence_too() {
    let text = "n ::= [sign] [0-9]+  sign ::= '+' | '-'";
    crate::readers::reads(grammar_core::Notation::Ebnf, text, &["-12", "1"], &["g0"]);
}
