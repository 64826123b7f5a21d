//! Which tree `parse` gives, and that it takes linear work to find.

use grammar_core::__compiler::Tuning;
use grammar_core::{Chart, ErrorKind, Grammar, GrammarFile, Limits, Notation, Tree};

use crate::reference::choosing::{Nodes, preferred};
use crate::reference::written::Written;
use crate::trees::{parsed, shape};
use crate::{random_grammars, rules, scale, seeded};

fn general() -> Chart {
    Chart::new().tuned(Tuning {
        threads: false,
        ..Tuning::default()
    })
}

fn nodes(tree: &Tree) -> Nodes {
    tree.nodes()
        .map(|node| {
            (
                node.name()[1..].parse().unwrap(),
                node.range(),
                node.descendants().len(),
            )
        })
        .collect()
}

#[test]
fn parse_follows_the_manuals_rules() {
    let (mut below, mut ambiguous) = (seeded(41), 0);
    for _ in 0..500 * scale() {
        let written = Written::random(false, &mut below);
        let grammar = rules(&written.to_string());
        let Ok(recognizer) = grammar.compile() else {
            continue;
        };
        for sentence in grammar.random_sentences(1, 6).take(5) {
            let (input, wanted) = (
                sentence.to_string(),
                preferred(&written, &sentence.to_string()),
            );
            for mut chart in [Chart::new(), general()] {
                let tree = recognizer.parse_with(&mut chart, &input).unwrap();
                assert_eq!(Some(nodes(&tree)), wanted, "{input:?}\n{written}");
            }
            ambiguous += recognizer.parses(&input).unwrap().skip(1).take(1).count();
        }
    }
    assert!(ambiguous > 300, "{ambiguous}");
}

#[test]
fn the_fast_way_and_the_general_way_give_one_tree() {
    let (mut below, mut compared) = (seeded(42), 0);
    let written = (0..300 * scale()).map(|index| match index % 3 {
        0 => Written::random_with_layout(&mut below),
        kind => Written::random(kind == 1, &mut below),
    });
    let written = written.filter_map(|written| {
        Grammar::parse(&written.to_string(), Notation::Macro)
            .ok()
            .map(|grammar| (written.to_string(), grammar))
    });
    let plain = random_grammars(43, 300 * scale())
        .map(|plain| (plain.grammar().to_string(), plain.grammar()));
    for (text, grammar) in written.chain(plain) {
        let Ok(recognizer) = grammar.compile() else {
            continue;
        };
        for sentence in grammar.random_sentences(2, 16).take(4) {
            let tree = recognizer.parse_with(&mut general(), &sentence);
            let tree = tree.unwrap_or_else(|error| panic!("{error}: {sentence:?}\n{text}"));
            assert_eq!(
                recognizer.parse(&sentence),
                Ok(tree),
                "{sentence:?}\n{text}"
            );
            compared += 1;
        }
    }
    assert!(compared > 1000, "{compared}");
}

#[test]
fn every_repetition_makes_its_last_item_longest() {
    let leaves = "num = ['0'..='9']+; w = ['a'..='z']+;";
    for (rule, input, tree) in [
        ("num ++ ','?", "10,20,30", "s(num(10) num(20) num(30))"),
        ("('-'? num)*", "2024", "s(num(2024))"),
        ("w{0,9}", "abcd", "s(w(abcd))"),
        ("w{2}", "wxyz", "s(w(w) w(xyz))"),
        ("w{3,}", "vwxyz", "s(w(v) w(w) w(xyz))"),
        ("w{2,900}", "wxyz", "s(w(w) w(xyz))"),
    ] {
        assert_eq!(parsed(&format!("s = {rule}; {leaves}"), input), tree);
    }
    let abnf = Grammar::parse("s = num *(*%x20 num)\nnum = 1*%x30-39", Notation::Abnf).unwrap();
    assert_eq!(
        shape(abnf.compile().unwrap().parse("10 20").unwrap().root()),
        "s(num(10) num(20))"
    );
}

#[test]
fn a_large_count_orders_its_items_whatever_they_are() {
    let marks = "one = '>'; two = \">>\";";
    for (rules, tree) in [
        (
            "s = (one | two){1,300}; #[skip] space = ' ';",
            "s(one(>) two(>>) two(>>))",
        ),
        ("s = (!'x' one | two){1,300};", "s(one(>) two(>>) two(>>))"),
        (
            "s = run{1,20}; run = '>' run | '(' run ')' | '>';",
            "s(run(run(run(run(run(>))))))",
        ),
    ] {
        assert_eq!(
            parsed(&format!("{rules} {marks}"), ">>>>>"),
            tree,
            "{rules}"
        );
    }
}

#[test]
fn a_gap_that_the_rules_read_is_in_no_node() {
    let text = "s = 'a' 'b'; #[skip] note = '<' note* '>'; #[skip] space = ' '+;";
    let recognizer = rules(text).compile().unwrap();
    for (input, range) in [("  a<>b", 2..6), (" <<>> a b <> ", 6..9)] {
        let tree = recognizer.parse(input).unwrap();
        assert_eq!((tree.root().range(), tree.nodes().len()), (range, 1));
    }
}

#[test]
fn a_rule_that_only_cites_its_namesake_is_one_node() {
    let [own, other] = [
        "s = host\nhost = <host, see [URI], Section 3.2.2>",
        "host = 1*%x61",
    ]
    .map(|text| GrammarFile::parse(text, Notation::Abnf).unwrap());
    let recognizer = own.with(&other).grammar().unwrap().compile().unwrap();
    assert_eq!(shape(recognizer.parse("aa").unwrap().root()), "s(host(aa))");
}

#[test]
fn trees_take_linear_work() {
    let count = 20_000;
    let cases = [
        (
            "doc = (text | tag)*; text = [^ '<']+; tag = '<' [^ '>']* '>';",
            "a".repeat(count) + "<b>",
            3,
        ),
        (
            "s = w ('[' s ']' | 'a') w; w = ' '*;",
            ["", "[", "a", "]", ""].join(&" ".repeat(count)),
            6,
        ),
        (
            "name = word+; word = w atom w; atom = ['a'..='z']+; w = ' '*;",
            "a".repeat(count),
            5,
        ),
        (
            "e = e '+' e | e '*' e | '1';",
            "1+1*".repeat(count) + "1",
            4 * count + 1,
        ),
        (
            "e = '1' | '(' e ')' > #[right] e '^' e > '-' e > e '+' e;",
            "-1^1+".repeat(count) + "1",
            5 * count + 1,
        ),
        (
            "list = 'a' ',' list | 'a';",
            "a,".repeat(count) + "a",
            count + 1,
        ),
    ];
    for (text, input, nodes) in cases {
        let mut chart =
            Chart::with_limits(Limits::new().work(0).work_per_symbol(10).memory(40 << 20));
        let tree = rules(text)
            .compile()
            .unwrap()
            .parse_with(&mut chart, &input);
        assert_eq!(tree.map(|tree| tree.nodes().len()), Ok(nodes), "{text}");
    }
}

#[test]
fn a_limit_names_the_ambiguous_rule() {
    let recognizer =
        rules("s = '<' knot '>'; knot = knot knot knot | 'a' knot 'a' | knot knot | 'a';")
            .compile()
            .unwrap();
    let mut chart = Chart::with_limits(Limits::new().work(200_000).work_per_symbol(0));
    let error = recognizer
        .parse_with(&mut chart, &format!("<{}>", "a".repeat(300)))
        .unwrap_err();
    assert!(
        error.kind() == ErrorKind::Limit && error.to_string().ends_with("the rule `knot`"),
        "{error}"
    );
}

#[test]
fn only_the_nodes_that_are_asked_for_are_made() {
    grammar_macros::grammar! {
        grammar Pairs { list = pair ** ","; #[hidden] pair = key "=" value; key = letter+; value = letter*; #[hidden] letter = ['a'..='z']; }
        #[nodes(value)] grammar Values = Pairs;
    }
    let tree = Pairs::parse("a=bc,de=").unwrap();
    assert_eq!(shape(tree.root()), "list(key(a) value(bc) key(de) value())");
    assert_eq!(
        tree.root().child("value").and_then(|node| node.text()),
        Some("bc")
    );
    assert_eq!(
        tree.root()
            .children_named("key")
            .map(|node| node.range())
            .collect::<Vec<_>>(),
        [0..1, 5..7]
    );
    assert_eq!(tree.root().child("pair"), None);
    assert_eq!(
        shape(Values::parse("a=bc").unwrap().root()),
        "Values(value(bc))"
    );
}
