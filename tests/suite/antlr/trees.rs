//! The tree that ANTLR builds. `None` is a rejection.

use super::{combined, tree};

#[track_caller]
fn assert_trees(rules: &str, cases: &[(&str, Option<&str>)]) {
    let recognizer = combined(rules);
    for &(input, expected) in cases {
        assert_eq!(tree(&recognizer, input).as_deref(), expected, "{rules}");
    }
}

/// `operators` are the alternatives of `e` before its last, `'n'`. Brackets stand for `e( )`.
#[track_caller]
fn assert_grouping(operators: &str, bracketed: &str) {
    let input = bracketed.replace(['[', ']'], "");
    let expected = bracketed
        .replace('n', "[n]")
        .replace('[', "e(")
        .replace(']', ")");
    let rules = format!("s: e EOF; e: {operators} | 'n';");
    assert_trees(&rules, &[(&input, Some(&format!("s({expected})")))]);
}

#[test]
fn each_alternative_is_a_level_of_its_own() {
    assert_grouping("e '*' e | e '/' e", "[n/[n*n]]");
    assert_grouping("e ('*' | '/') e", "[[n/n]*n]");
    assert_grouping("e '*' e | '~' e | e '+' e", "[[n*[~[n*n]]]+n]");
}

#[test]
fn a_loose_suffix_or_prefix_may_stand_beside_a_tight_operator() {
    assert_grouping("e '/' e | e '?'", "[[n/n]?]");
    assert_grouping("e '/' e | e '?'", "[[n?]/n]");
    assert_grouping("e '/' e | e '-' e | '&' e", "[n/[&[n-n]]]");
}

#[test]
fn associativity_counts_only_at_the_start_of_an_alternative() {
    assert_grouping("<assoc=right> e '=' e", "[n=[n=n]]");
    assert_grouping("e '='<assoc=right> e", "[[n=n]=n]");
    assert_grouping("e '?' e ':' e | e ',' e", "[[n?[n,n]:n]?n:n]");
}

#[test]
fn only_a_bare_last_name_is_an_operand() {
    assert_grouping("e '/' right=e | e '-' e", "[[n/n]-n]");
    assert_grouping("e '/' (e | '_') | e '-' e", "[n/[n-n]]");
    assert_grouping("e ('/' e)+ | e '-' e", "[n/[n/[n-n]]]");
    assert_trees(
        "s: e EOF; e: e '/' other | e '-' e | 'n'; other: e;",
        &[("n/n-n", Some("s(e(e(n)/other(e(e(n)-e(n)))))"))],
    );
}

#[test]
fn binary_operators_come_before_suffixes_and_primaries_keep_their_place() {
    assert_grouping("e '.' 'n' | e '.' e", "[n.n]");
    assert_trees(
        "s: e; e: e '/' e | '&' 'n' | '&' e | 'n';",
        &[("&n", Some("s(e(&n))"))],
    );
    assert_trees(
        "s: e; e: e '/' e | '&' e | '&' 'n' | 'n';",
        &[("&n", Some("s(e(&e(n)))"))],
    );
}

#[test]
fn an_operand_gives_up_an_operator_that_leads_to_no_parse() {
    assert_grouping("e '/' e | e '-' e | e '/' '_'", "[[n-n]/_]");
    assert_grouping("e '/' e | e '-' e | e '/' '_'", "[n-[n/n]]");
    assert_trees(
        "s: e '-' 'n' '.' EOF; e: e '-' e | 'n';",
        &[("n-n-n.", Some("s(e(e(n)-e(n))-n.)"))],
    );
}

#[test]
fn decisions_go_from_the_left() {
    assert_trees(
        "s: a b EOF; a: 'x' | 'x' 'x'; b: 'x' 'x' | 'x';",
        &[
            ("xxx", Some("s(a(x)b(xx))")),
            ("xxxx", Some("s(a(xx)b(xx))")),
        ],
    );
    assert_trees(
        "s: a? b EOF; a: 'k'?; b: 'k'?;",
        &[("k", Some("s(a(k)b())")), ("", Some("s(a()b())"))],
    );
    assert_trees("s: ( | 'k') b EOF; b: 'k'?;", &[("k", Some("s(b(k))"))]);
    assert_trees(
        "s: i EOF; i: '?' i (':' i)? | 'x';",
        &[("??x:x", Some("s(i(?i(?i(x):i(x))))"))],
    );
}

#[test]
fn loops_are_greedy_unless_marked() {
    let with = |operator: &str| format!("s: a b EOF; a: 'k'{operator}; b: 'k'*;");
    assert_trees(&with("*"), &[("kkk", Some("s(a(kkk)b())"))]);
    assert_trees(&with("*?"), &[("kkk", Some("s(a()b(kkk))"))]);
    assert_trees(&with("+?"), &[("kkk", Some("s(a(k)b(kk))")), ("", None)]);
    assert_trees(&with("??"), &[("k", Some("s(a()b(k))"))]);
    assert_trees(
        "s: a b EOF; a: .*?; b: 'k'*; M: 'm';",
        &[("kmkmk", Some("s(a(kmkm)b(k))"))],
    );
}

#[test]
fn the_end_matches_any_number_of_times() {
    assert_trees(
        "s: p p EOF EOF; p: 'k' | EOF;",
        &[
            ("", Some("s(p()p())")),
            ("k", Some("s(p(k)p())")),
            ("kkk", None),
        ],
    );
    assert_trees(
        "s: l+ EOF; l: 'k' ('.' | EOF); W: ' ' -> skip;",
        &[
            ("k. k ", Some("s(l(k.) l(k))")),
            ("k.", Some("s(l(k.))")),
            ("k k", None),
        ],
    );
    assert_trees("s: 'k' end? EOF; end: EOF;", &[("k", Some("s(kend())"))]);
}

#[test]
fn a_way_that_reads_the_end_beats_one_that_stops_before_it() {
    assert_trees("s: a | b; a: 'k'; b: 'k' EOF;", &[("k", Some("s(b(k))"))]);
    assert_trees("s: 'k' (a | b); a: ; b: EOF;", &[("k", Some("s(kb())"))]);
    assert_trees(
        "s: (a | b) EOF; a: 'k'; b: 'k' EOF;",
        &[("k", Some("s(a(k))"))],
    );
}

#[test]
fn the_whole_input_must_match_with_or_without_an_end() {
    assert_trees(
        "s: 'k' 'l'?; M: 'm';",
        &[("kl", Some("s(kl)")), ("km", None), ("kll", None)],
    );
    assert_trees("s: 'k' .*?; L: 'l';", &[("kll", Some("s(kll)"))]);
    assert_trees("s: 'k' | 'k' 'l';", &[("kl", Some("s(kl)"))]);
}

#[test]
fn a_wildcard_or_a_complement_is_one_visible_token() {
    assert_trees(
        "s: 'k' . | 'l' ~('k' | M); M: 'm'; N: 'n'; H: '#' -> channel(HIDDEN);",
        &[
            ("km", Some("s(km)")),
            ("ln", Some("s(ln)")),
            ("k", None),
            ("k#", None),
            ("l", None),
            ("lk", None),
            ("lm", None),
        ],
    );
}

#[test]
fn what_antlr_refuses_and_has_one_meaning_is_read() {
    assert_trees(
        "s: a EOF; a: b '!' | 'k'; b: a;",
        &[("k!", Some("s(a(b(a(k))!))")), ("!", None)],
    );
    assert_trees("s: a* EOF; a: 'k'?;", &[("kk", Some("s(a(k)a(k))"))]);
}

#[test]
fn what_only_serves_the_generated_code_is_passed_over() {
    assert_trees(
        r#"@header { import a.B; } @parser::members { char c = '}'; }
           s[int[] n] returns [int v] throws a.B, C locals [String t = "]"] options { k = 1; }
             @init { /* } */ } : {go();} (options {greedy = false;} : a[$n]<x = 'y'>) {stop();} ;
             catch [E e] { } finally { }
           a[int n] : 'k' ;"#,
        &[("k", Some("s(a(k))"))],
    );
}
