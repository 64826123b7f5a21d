//! Trees for formatters, linters and editors: navigation, kinds, fields and lossless trees.

use std::ops::Range;

use grammar_core::{Grammar, GrammarFile, Node, Notation, Tree};
use grammar_macros::grammar;

use crate::reference::written::Written;
use crate::{inputs_for, rules, scale, seeded};

fn texts<'a>(nodes: impl IntoIterator<Item = Node<'a>>) -> Vec<&'a str> {
    nodes.into_iter().map(|node| node.text().unwrap()).collect()
}

/// Nodes are equal by content, but their names, ranges and sizes tell those of one tree apart well
/// enough.
fn key(node: Node<'_>) -> (&str, Range<usize>, usize) {
    (node.name(), node.range(), node.descendants().len())
}

/// Checks each way round `tree` against a walk down from its root.
fn assert_navigation(tree: &Tree, len: usize) {
    assert!(tree.root().parent().is_none() && tree.root().next_sibling().is_none());
    for parent in tree.nodes() {
        let children = Vec::from_iter(parent.children());
        for (index, child) in children.iter().enumerate() {
            let sibling = |index: usize| children.get(index).copied().map(key);
            assert_eq!(child.parent().map(key), Some(key(parent)));
            assert_eq!(child.next_sibling().map(key), sibling(index + 1));
            let previous = index.checked_sub(1).and_then(sibling);
            assert_eq!(child.previous_sibling().map(key), previous);
            assert_eq!(child.ancestors().count(), 1 + parent.ancestors().count());
        }
    }
    for offset in 0..len + 2 {
        let innermost = tree.nodes().rfind(|node| node.range().contains(&offset));
        assert_eq!(tree.node_at(offset).map(key), innermost.map(key));
    }
}

/// The children of each node cover it exactly, and each skip goes with at most one token.
fn assert_lossless(tree: &Tree, input: &str) {
    assert_eq!(texts(tree.root().leaves()).concat(), input, "{tree}");
    for node in tree.nodes().filter(|node| node.children().len() > 0) {
        assert_eq!(
            texts(node.children()).concat(),
            node.text().unwrap(),
            "{tree}"
        );
    }
    let filled = Vec::from_iter(tree.root().leaves().filter(|leaf| !leaf.range().is_empty()));
    let tokens = filled.iter().copied().filter(|leaf| !leaf.is_skip());
    let with_skips =
        tokens.flat_map(|token| token.leading().chain([token]).chain(token.trailing()));
    let attached = Vec::from_iter(with_skips);
    assert_eq!(attached, filled[..attached.len()], "{tree}");
    assert!(filled[attached.len()..].iter().all(|leaf| leaf.is_skip()));
}

#[test]
fn a_lossless_tree_is_the_plain_one_with_leaves_that_add_up_to_the_input() {
    let (mut below, mut sentences) = (seeded(241), 0);
    for case in 0..90 * scale() {
        let written = match case % 3 {
            0 => Written::random(true, &mut below),
            _ => Written::random_with_layout(&mut below),
        };
        let [Ok(plain), Ok(lossless)] = ["", "#![lossless]"]
            .map(|attribute| Grammar::parse(&format!("{attribute} {written}"), Notation::Macro))
        else {
            continue;
        };
        let (Ok(theirs), Ok(ours)) = (plain.compile(), lossless.compile()) else {
            continue;
        };
        for input in inputs_for(&plain, &mut below) {
            assert_eq!(ours.matches(&*input), theirs.matches(&*input), "{written}");
            let (Ok(tree), Ok(plain_tree)) = (ours.parse(&*input), theirs.parse(&*input)) else {
                continue;
            };
            sentences += 1;
            assert_lossless(&tree, &input);
            assert_navigation(&tree, input.len());
            assert_navigation(&plain_tree, input.len());
            let is_rule = |node: &Node<'_>| !node.is_skip() && !node.is_literal();
            let [own, others] = [&tree, &plain_tree].map(|tree| {
                let nodes = tree.nodes().skip(1).filter(is_rule);
                Vec::from_iter(nodes.map(|node| (node.name(), node.range())))
            });
            assert_eq!(own, others, "{input:?} in {written}");
            for other in ours.parses(&*input).unwrap().take(3) {
                assert_lossless(&other, &input);
            }
        }
    }
    assert!(sentences > 200, "only {sentences} inputs were sentences");
}

grammar! {
    #[lossless]
    #[kinds(Kind)]
    grammar Script {
        program = statement*;
        statement = #[kind(if_else)] "if" cond:expr then:block ("else" otherwise:block)?
            | expr end:";";
        #[hidden] block = "{" inner:statement* "}";
        expr = name | "(" expr ")"
            > #[kind(call)] callee:expr "(" all:(args:expr ** ",") ")"
            > #[kind(range)] from:expr ".." to:expr?
            > #[kind(sum)] left:expr sign:("+" | "-") right:expr;
        #[token] name = letter+ - ("if" | "else");
        letter = ['a'..='z'];
        #[skip] space = [' ' | '\n']+;
        #[skip] comment = "#" [^ '\n']*;
    }
}

#[test]
fn kinds_and_fields_tell_the_parts_of_a_node_apart() {
    let tree = Script::parse("if f(a, b - c) { x..; y; } else {}").unwrap();
    let branch = tree.root().child("statement").unwrap();
    assert_eq!(
        (branch.kind(), Kind::of(branch)),
        ("if_else", Some(Kind::IfElse))
    );
    assert_eq!(texts(branch.fields("then")), ["{", "x..;", "y;", "}"]);
    assert_eq!(texts(branch.fields("inner")), ["x..;", "y;"]);
    assert_eq!(texts(branch.fields("otherwise")), ["{", "}"]);
    assert!(branch.field("left").is_none() && branch.field("unknown").is_none());

    let call = branch.field("cond").unwrap();
    assert_eq!((call.name(), call.kind()), ("expr", "call"));
    assert_eq!(texts(call.fields("callee")), ["f"]);
    assert_eq!(texts(call.fields("args")), ["a", "b - c"]);
    assert_eq!(texts(call.fields("all")), ["a", ",", "b - c"]);

    let sum = call.fields("args").last().unwrap();
    let parts = ["left", "sign", "right"].map(|label| sum.field(label).unwrap());
    assert_eq!(texts(parts), ["b", "-", "c"]);
    assert_eq!(
        parts.map(Kind::of),
        [Some(Kind::Expr), None, Some(Kind::Expr)]
    );
    let range = tree.nodes().find(|node| node.kind() == "range").unwrap();
    assert!(range.field("from").is_some() && range.field("to").is_none());
}

#[test]
fn the_enum_has_just_the_kinds_that_nodes_can_have() {
    let name = |kind: Kind| match kind {
        Kind::Program => "program",
        Kind::Statement => "statement",
        Kind::IfElse => "if_else",
        Kind::Expr => "expr",
        Kind::Call => "call",
        Kind::Range => "range",
        Kind::Sum => "sum",
        Kind::Name => "name",
        Kind::Space => "space",
        Kind::Comment => "comment",
    };
    let tree = Script::parse("if a..b {f(a+b);} # done").unwrap();
    for node in tree.nodes() {
        assert_eq!(Kind::of(node).map_or("", name), node.kind());
    }
    grammar! { #[kinds(OtherKind)] grammar Other { program = #[kind(only)] "a"; } }
    let other = Other::parse("a").unwrap();
    assert_eq!(Kind::of(other.root()), None);
    let Some(OtherKind::Only) = OtherKind::of(other.root()) else {
        panic!("the root has a kind");
    };
}

#[test]
fn the_alternatives_of_a_token_have_no_kinds() {
    let text = r#"s = t; #[token] t = "a" | #[kind(b)] "b";"#;
    let error = Grammar::parse(text, Notation::Macro).unwrap_err();
    assert!(error.to_string().contains("cannot have kinds"), "{error}");
}

#[test]
fn fields_go_with_values_and_need_no_leaves() {
    grammar! {
        #[kinds]
        grammar Sum {
            sum -> i32 = digit | "(" inner:sum ")" | #[kind(list)] "[" all:sum ** "," "]" => { all.iter().sum() }
                > #[kind(minus)] left:sum "-" right:sum => { left - right };
            digit -> i32 = ['0'..='9'] => |m| { m.text().parse()? };
        }
    }
    let input = "9-[1,2]-(3)";
    assert_eq!(Sum::value(input), Ok(3));
    let tree = Sum::parse(input).unwrap();
    let [left, right] = ["left", "right"].map(|label| tree.root().field(label).unwrap());
    assert_eq!(texts(tree.root().children()), ["9-[1,2]", "(3)"]);
    assert_eq!(
        texts(left.field("right").unwrap().fields("all")),
        ["1", "2"]
    );
    assert_eq!(texts(right.field("inner")), ["3"]);
}

#[test]
fn an_antlr_file_has_kinds_and_fields() {
    let text = "grammar G; s: e EOF; e: l=e op=('*'|'/') r=e # Times | '[' xs+=e (',' xs+=e)* ']' # List | N # Number; N: [0-9]+;";
    let grammar = GrammarFile::parse(text, Notation::Antlr)
        .unwrap()
        .grammar()
        .unwrap();
    let tree = grammar.compile().unwrap().parse("1*2/[3,4]").unwrap();
    let top = tree.root().child("e").unwrap();
    assert_eq!(top.kind(), "Times");
    assert_eq!(
        texts(["l", "r"].map(|label| top.field(label).unwrap())),
        ["1*2", "[3,4]"]
    );
    assert_eq!(texts(top.field("r").unwrap().fields("xs")), ["3", "4"]);

    let text = "grammar G; s: N+ EOF; N: [0-9]+; WS: ' '+ -> skip; NOTE: '#' -> channel(HIDDEN);";
    let file = GrammarFile::parse(text, Notation::Antlr).unwrap();
    let grammar = file
        .with_attributes("#[lossless]")
        .unwrap()
        .grammar()
        .unwrap();
    let tree = grammar.compile().unwrap().parse(" 1 #2#").unwrap();
    assert_eq!(texts(tree.root().leaves()), [" ", "1", " ", "#", "2", "#"]);
}

#[test]
fn a_skip_belongs_to_the_innermost_node_round_it_and_goes_with_one_side() {
    let input = "# head\na + b; # tail\n\n# next\nc;\n# last";
    let tree = Script::parse(input).unwrap();
    assert_lossless(&tree, input);
    let [first, second] = Vec::from_iter(tree.root().children_named("statement"))[..] else {
        panic!("{tree}");
    };
    assert_eq!(
        texts(first.child("expr").unwrap().children()),
        ["a", " ", "+", " ", "b"]
    );
    assert_eq!(texts(first.leading()), ["# head", "\n"]);
    assert_eq!(texts(first.trailing()), [" ", "# tail"]);
    assert_eq!(texts(second.leading()), ["\n\n", "# next", "\n"]);
    assert_eq!(second.trailing().count(), 0);
    let last = tree.root().children().last().unwrap();
    assert_eq!((last.name(), last.is_skip()), ("comment", true));
}

#[test]
fn with_no_lexer_each_literal_and_class_is_a_leaf() {
    let grammar = rules(r#"#![lossless] s = "ab" "é" ['c' | 'é']* r"\d+"re t; t = "xy";"#);
    let tree = grammar.compile().unwrap().parse("abéécc12xy").unwrap();
    let leaves = texts(tree.root().leaves());
    assert_eq!(leaves, ["ab", "é", "é", "c", "c", "12", "xy"]);
}

#[test]
fn a_lossless_tree_with_indentation_adds_up() {
    let recognizer = rules(
        r##"#![lossless] #![indentation]
        outline = entry*;
        entry = (word | "(" word* ")")+ NEWLINE (INDENT entry+ DEDENT)?;
        #[token] word = ['a'..='z']+;
        #[skip] space = " "+;
        #[skip] comment = "#" [^ '\r' | '\n']*;"##,
    );
    let (recognizer, mut below) = (recognizer.compile().unwrap(), seeded(242));
    for _ in 0..200 * scale() {
        let (mut input, mut depth) = (String::new(), None);
        for _ in 0..below(8) {
            input += ["", "", "\n", "  # note\n", " \r\n"][below(5)];
            let next = below(depth.map_or(1, |depth| depth + 2));
            input += &"  ".repeat(next);
            input += ["a", "a b ", "(a\n b) # c"][below(3)];
            input += ["\n", "\r\n"][below(2)];
            depth = Some(next);
        }
        input.truncate(
            input
                .trim_end()
                .len()
                .max(input.len().saturating_sub(below(3))),
        );
        let tree = recognizer.parse(&*input).unwrap();
        assert_lossless(&tree, &input);
        let comments = tree.nodes().filter(|node| node.name() == "comment");
        assert_eq!(comments.count(), input.matches('#').count(), "{tree}");
    }
}

#[test]
fn lines_and_columns_are_those_of_errors() {
    grammar! { grammar Any = [^ '!']*; }
    let mut below = seeded(243);
    let pieces = ["a", "é", "😀", "\n", "\r\n", "\r", &"long ".repeat(70)];
    let input: String = (0..120).map(|_| pieces[below(pieces.len())]).collect();
    let tree = Any::parse(&input).unwrap();
    for offset in (0..=input.len()).filter(|&offset| input.is_char_boundary(offset)) {
        let error = Any::check(&format!("{}!", &input[..offset])).unwrap_err();
        assert_eq!(tree.line_column(offset), error.line_and_column());
    }
    assert_eq!(tree.line_column(input.len() + 1), None);
}

#[test]
fn a_deep_tree_is_climbed_in_jumps() {
    grammar! {
        #[lossless] grammar Nest { nest = "(" nest? ")"; }
        grammar Plain = Nest;
    }
    let depth = 100_000;
    let tree = Nest::parse(&("(".repeat(depth) + &")".repeat(depth))).unwrap();
    let plain = Plain::parse(tree.root().text().unwrap()).unwrap();
    for level in 0..depth {
        let (closer, range) = (2 * depth - 1 - level, level..2 * depth - level);
        assert_eq!(
            tree.node_at(closer).unwrap().parent().unwrap().range(),
            range
        );
        assert_eq!(plain.node_at(closer).unwrap().range(), range);
    }
}

#[test]
fn a_recovered_lossless_tree_adds_up() {
    grammar! {
        #[lossless] #[recover]
        grammar Calls {
            program = (call ";")*;
            call = callee:name "(" (args:call | args:string) ** "," ")";
            #[token] name = ['a'..='z']+;
            #[token] string = '"' [^ '"' | '\n']* '"';
            #[skip] space = [' ' | '\n']+;
            #[skip] comment = "#" [^ '\n']*;
        }
        #[lossless] #[recover]
        grammar Letters { list = "(" (list | "ab" | 'f') ** "," ")"; }
    }
    let (mut below, mut errors) = (seeded(244), 0);
    let noise = ["", "", "(", ")", " ? ", "é", "\"", ";", " x ", "#", "\n"];
    for _ in 0..150 * scale() {
        let mut inputs = ["f( g(), \"s\" ); # c\n h ( ) ;", "(ab,(f,()),ab)"].map(String::from);
        for input in &mut inputs {
            for _ in 0..1 + below(3) {
                let at = input.floor_char_boundary(below(input.len() + 1));
                let end = input.ceil_char_boundary(at + below(3));
                input.replace_range(at..end, noise[below(noise.len())]);
            }
        }
        let results = [
            Calls::parse_recovering(&inputs[0]),
            Letters::parse_recovering(&inputs[1]),
        ];
        for (recovered, input) in results.into_iter().zip(&inputs) {
            errors += recovered.errors.len();
            assert_lossless(&recovered.output.unwrap(), input);
        }
    }
    assert!(errors > 150, "only {errors} errors");
}
