//! The generated code, and a grammar after each pass. Review changes with `cargo insta review`.

use grammar_macros::grammar_source;

use crate::rules;

#[test]
fn generated_code() {
    let source = grammar_source! {
        /// Balanced brackets.
        pub grammar Brackets {
            /// One pair, or nothing.
            s = "(" s ")" | "";
        }
    };
    insta::assert_snapshot!(source);
}

#[test]
fn generated_code_for_tokens() {
    let source = grammar_source! {
        #![crate = my::runtime]
        #[regular]
        grammar Flags for [Option<bool>] = [Some(_)]+ [None];
    };
    let between = |start: &str, end: &str| {
        source[source.find(start).unwrap()..]
            .split(end)
            .next()
            .unwrap()
    };
    insta::assert_snapshot!(
        [
            between("use my", "static"),
            between("impl __rt::Patterns", "impl Flags"),
            between("pub const fn matches", "///")
        ]
        .join("…\n")
    );
}

#[test]
fn the_same_input_gives_the_same_source_with_no_absolute_path() {
    macro_rules! source {
        () => {
            grammar_source! { use "tests/grammars/list.ebnf" as list; use "tests/grammars/sum.gbnf" as sum; grammar Both = list | sum; }
        };
    }
    assert_eq!(source!(), source!());
    assert!(!source!().contains(env!("CARGO_MANIFEST_DIR")) && !source!().contains("unsafe"));
}

#[test]
fn each_pass() {
    let written = rules(
        "s = '(' list ')' | atom | stuck; list = s list | (); atom = 'a'; stuck = stuck 'x'; spare = 'y';",
    );
    let empty = written.without_empty_rules();
    let unit = empty.without_unit_rules();
    let useful = unit.without_useless_symbols().unwrap();
    let (accessible, cnf) = (
        useful.without_inaccessible_symbols(),
        written.to_cnf().unwrap(),
    );
    insta::assert_snapshot!(format!(
        "// written\n{written}\n// without empty rules\n{empty}\n// without unit rules\n{unit}\n// without useless symbols\n{useful}\n\
         // without inaccessible symbols\n{accessible}\n// Chomsky normal form\n{cnf}"
    ));
}

/// The code from `start` up to `end`.
fn part<'a>(source: &'a str, start: &str, end: &str) -> &'a str {
    source[source.find(start).unwrap()..]
        .split(end)
        .next()
        .unwrap()
}

#[test]
fn generated_code_for_values_and_captures() {
    let source = grammar_source! {
        #[captures(digit, sign)]
        grammar Sum(scale: u32) {
            sum -> u32 = sign? all:digit ++ "+" => { scale * all.iter().sum::<u32>() };
            digit -> u32 = ['0'..='9'] => |m| { m.text().parse()? };
            sign = "+";
        }
    };
    let parts = [
        part(source, "struct SumCaptures", "const _"),
        part(source, "fn __value", "const _"),
        part(source, "pub fn value<", "let _ = Sum"),
    ];
    insta::assert_snapshot!(parts.join("…\n"));
}

#[test]
fn generated_standalone_code() {
    let source =
        grammar_source! { #[standalone(depth = 8)] pub grammar Nest for [u8] { s = "(" s* ")"; } };
    insta::assert_snapshot!(source);
}

#[test]
fn generated_code_for_an_export_with_parameters_and_an_error() {
    let source = grammar_source! {
        #[export]
        #[error(Mine)]
        pub grammar Pairs(scale: u32) {
            pairs -> Vec<(u32, u32)> = list<digit ":" digit>;
            list<x> -> Vec<x> = items:x ++ "," => { sorted(items) };
            digit -> u32 = ['0'..='9'] => |m| { scale * m.text().parse::<u32>()? };
        }
    };
    let export = &source[source.find("#[doc(hidden)]").unwrap()..];
    insta::assert_snapshot!([part(source, "fn __value", "const _"), export].join("…\n"));
}

#[test]
fn generated_code_for_an_import() {
    let source = grammar_source! {
        use grammar crate::exports::numbers::Numbers as n;
        grammar Counted(count: usize, log: &mut Vec<String>) = n::counted;
    };
    insta::assert_snapshot!(part(source, "fn __value", "const _"));
}

#[test]
fn generated_code_for_kinds() {
    let source = grammar_source! {
        #[kinds(Kind)]
        pub grammar Sum { sum = digit > #[kind(plus_or_minus)] sum ['+' | '-'] sum; digit = "1"; }
    };
    let parts = [
        part(source, "/// The kinds of node", "const _"),
        part(source, "impl Kind", "const _: ()"),
    ];
    insta::assert_snapshot!(parts.join("…\n"));
}

#[test]
fn the_documentation_shows_a_long_rule_whole() {
    // The rule is over 500 characters long.
    let source = grammar_source! {
        pub grammar Months {
            month = "January" | "February" | "March" | "April" | "May" | "June" | "July" | "August"
                | "September" | "October" | "November" | "December" | "Vendemiaire" | "Brumaire"
                | "Frimaire" | "Nivose" | "Pluviose" | "Ventose" | "Germinal" | "Floreal"
                | "Muharram" | "Safar" | "Rajab" | "Shaban" | "Ramadan" | "Shawwal" | "Tishrei"
                | "Cheshvan" | "Kislev" | "Tevet" | "Shevat" | "Adar" | "Nisan" | "Iyar" | "Sivan"
                | "Tammuz" | "Elul" | "Chaitra" | "Vaisakha" | "Jyeshtha" | "Ashadha" | "Shravana"
                | "Prairial" | "Messidor" | "Thermidor" | "Fructidor";
        }
    };
    let documented = |word: &str| {
        let mut lines = source.lines();
        lines.any(|line| line.trim_start().starts_with("///") && line.contains(word))
    };
    assert!(documented("Fructidor"), "{source}");
}
