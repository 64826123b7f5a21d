//! Grammar files, through the macro.

use grammar_macros::grammar;

use crate::assert_language;

grammar! {
    use "tests/grammars/greeting.abnf" as greeting with names;
    use "tests/grammars/names.abnf" as names;
    use "tests/grammars/list.ebnf" as list;
    use "tests/grammars/sum.gbnf" as sum;
    use "tests/grammars/version.BNF" as version;
    #[allow(dead_code)]
    use "tests/grammars/pets.cfg" as pets;
    #[notation = "abnf"]
    use "tests/grammars/names.txt" as plain;

    #[regular]
    grammar Greeting = greeting;
    grammar Mixed = list | sum | "v" version::"whole version" | ":" names::PORT_NUMBER | "#" plain names::HEXDIG version::a_number;
    grammar Pets for [&str] = pets;
    grammar Octets for [u8] = names::octets names::name;
}

#[test]
fn each_notation_is_imported() {
    assert_language(
        Greeting::matches,
        &["HELLO  you", "Hi me!?.", "yo\tx"],
        &["hi me", "Hi me!!!", "YO x", "hello"],
    );
    assert_language(
        Mixed::matches,
        &["(a,B\\)", "()", "1+(22-333)", "v1.0", ":8080", "#xyF1"],
        &["(nil)", "(D)", "1234", "v2", ":123456"],
    );
    assert!(
        Pets::matches(&["it", "sees", "the", "dog"])
            && !Pets::matches(&["barks"])
            && !Pets::matches(&["NAME", "barks"])
    );
}

#[test]
fn a_files_values_are_bytes_in_a_byte_grammar() {
    assert!(Octets::matches(b"\x80\xffa") && !Octets::matches(b"a"));
}

#[test]
fn trees_keep_a_files_names() {
    let tree = Mixed::parse("v1").unwrap();
    assert_eq!(
        tree.nodes().map(|node| node.name()).collect::<Vec<_>>(),
        ["Mixed", "whole version", "a number"]
    );
}
