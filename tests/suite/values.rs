//! Typed values and captures.

use std::cell::RefCell;

use grammar_core::{Chart, ErrorKind, Grammar, Node};
use grammar_macros::grammar;

#[derive(Debug, PartialEq)]
pub enum Term<'a> {
    Leaf(&'a str),
    Branch(&'static str, Vec<Term<'a>>),
}

use Term::{Branch, Leaf};

fn branch<'a>(name: &'static str, parts: impl IntoIterator<Item = Term<'a>>) -> Term<'a> {
    Branch(name, parts.into_iter().collect())
}

// Each block builds just what `walked` makes of its node.
grammar! {
    #[captures(word, first, either = word | number)]
    grammar Tangled {
        all -> Term<'input> = f:first r:(item ** ","?) => { branch("all", [f].into_iter().chain(r)) };
        first -> Term<'input> = w:word? => { branch("first", w) };
        item -> Term<'input> = l:item "+" r:item => { branch("item", [l, r]) }
            | "(" i:item* ")" n:number? => { branch("item", i.into_iter().chain(n)) }
            | l:item "[" a:item* "|" b:item? "]" => { branch("item", [l].into_iter().chain(a).chain(b)) }
            | i:item{1,2} "~" => { branch("item", i) }
            | w:word{1,3} => { branch("item", w) }
            | ("#" n:number | "!") (w:word "." )* => { branch("item", n.into_iter().chain(w)) };
        word -> Term<'input> = t:(['a'..='b']+) => { Leaf(t) };
        number -> Term<'input> = ['0' | '1']+ !"0" => |m| { Leaf(m.text()) };
    }

    #[captures(word, number)]
    grammar Spaced {
        all -> Term<'input> = i:item+ => { branch("all", i) };
        item -> Term<'input> = w:word => { branch("item", [w]) }
            | n:number => { branch("item", [n]) }
            | f:word "(" a:item ** "," ")" => { branch("item", [f].into_iter().chain(a)) }
            > "-" i:item => { branch("item", [i]) }
            > #[right] l:item ("^" | ">" | ">>") r:item => { branch("item", [l, r]) };
        #[token] word -> Term<'input> = t:(['a'..='b']+) => { Leaf(t) };
        #[token] number -> Term<'input> = ['0' | '1']+ => |m| { Leaf(m.text()) };
        #[skip] space = " "+;
    }
}

fn walked<'a>(node: Node<'_>, input: &'a str) -> Term<'a> {
    match ["all", "first", "item"]
        .into_iter()
        .find(|&name| name == node.name())
    {
        Some(name) => branch(name, node.children().map(|child| walked(child, input))),
        None => Leaf(&input[node.range()]),
    }
}

fn texts<'a>(root: Node<'_>, names: &[&str], input: &'a str) -> Vec<&'a str> {
    root.descendants()
        .filter(|node| names.contains(&node.name()))
        .map(|node| &input[node.range()])
        .collect()
}

fn sentences(rules: grammar_core::Rules) -> Vec<String> {
    Grammar::from(rules)
        .random_sentences(80, 24)
        .take(300)
        .map(|sentence| sentence.to_string())
        .collect()
}

#[test]
fn values_and_captures_agree_with_a_walk_of_the_tree() {
    let mut chart = Chart::new();
    for input in &sentences(Tangled::RULES) {
        let (tree, found) = (
            Tangled::parse(input).unwrap(),
            Tangled::captures(input).unwrap(),
        );
        assert_eq!(
            Tangled::value_with(&mut chart, input),
            Ok(walked(tree.root(), input)),
            "{input}"
        );
        assert_eq!(
            (found.word, vec![found.first]),
            (
                texts(tree.root(), &["word"], input),
                texts(tree.root(), &["first"], input)
            )
        );
        assert_eq!(found.either, texts(tree.root(), &["word", "number"], input));
    }
    for input in &sentences(Spaced::RULES) {
        let (tree, found) = (
            Spaced::parse(input).unwrap(),
            Spaced::captures_with(&mut chart, input).unwrap(),
        );
        assert_eq!(
            Spaced::value(input),
            Ok(walked(tree.root(), input)),
            "{input}"
        );
        assert_eq!(
            [found.word, found.number],
            ["word", "number"].map(|name| texts(tree.root(), &[name], input))
        );
    }
}

/// Rules that only pass a value on share a stack, on which a block's lists wait side by side.
#[test]
fn passed_values_and_waiting_lists_keep_their_places() {
    grammar! {
        #[nodes(all, item, word)]
        grammar Passing {
            all -> Term<'input> = a:padded* ";" m:maybe b:either* c:padded? => { branch("all", a.into_iter().chain([m]).chain(b).chain(c)) };
            padded -> Term<'input> = " "? either " "?;
            either -> Term<'input> = item | word | "<" padded ">";
            maybe -> Term<'input> = item;
            item -> Term<'input> = "(" a:word* b:padded ** "," "|" c:maybe d:either+ ")" => { branch("item", a.into_iter().chain(b).chain([c]).chain(d)) }
                | "!"? => { branch("item", []) };
            word -> Term<'input> = t:['a'..='z'] => { Leaf(t) };
        }
    }
    for input in &sentences(Passing::RULES) {
        let tree = Passing::parse(input).unwrap();
        assert_eq!(
            Passing::value(input),
            Ok(walked(tree.root(), input)),
            "{input}"
        );
    }
}

#[test]
fn a_field_has_the_type_that_its_count_allows() {
    grammar! {
        use "tests/grammars/version.BNF" as version;
        #[captures(r#type, port, part, numbers = version::a_number)]
        grammar Address { s = r#type (":" port)? ("/" part)* "@" version::"whole version"; r#type = "a"+; port = "1"+; part = "p"*; }
    }
    let wanted = AddressCaptures {
        r#type: "aa",
        port: None,
        part: vec!["p", ""],
        numbers: vec!["1", "0"],
    };
    assert_eq!(Address::captures("aa/p/@1.0"), Ok(wanted.clone()));
    assert_eq!(
        Address::captures("a:11@1").map(|found| found.port),
        Ok(Some("11"))
    );
    assert_eq!(
        Address::captures("a:@1").err(),
        Address::check("a:@1").err()
    );
}

#[test]
fn captures_of_a_regular_grammar_allocate_nothing() {
    grammar! { #[captures(key, value)] grammar Pair { s = key ("=" value)?; key = ['a'..='z']+; value = ([^ '%'] | "%" [_])*; } }
    let (mut chart, long) = (Chart::new(), "k=".to_owned() + &"v%%".repeat(5000));
    Pair::captures_with(&mut chart, &long).unwrap();
    let counted = allocation_counter::measure(|| {
        assert_eq!(Pair::captures("key=a%20b").unwrap().value, Some("a%20b"));
        assert_eq!(Pair::captures_with(&mut chart, &long).unwrap().key, "k");
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn groups_pass_values_on() {
    type All<'a> = (Vec<u8>, Option<u8>, Vec<&'a str>, Vec<Vec<u8>>);
    grammar! {
        grammar Lists {
            all -> All<'input> = l:list ";" o:("=" digit)? ";" t:['a' | 'b']* ";" n:("[" digit* "]")+ => { (l, o, t, n) };
            list -> Vec<u8> = "(" digit ** "," ")";
            digit -> u8 = d:['0'..='9'] => { d.parse()? } | "<" digit ">";
        }
        grammar One = Lists::digit;
        grammar Inferred { s -> usize = o:outer => { o.len() }; outer -> Vec<_> = "<" inner; inner -> Vec<_> = Lists::digit*; }
    }
    assert_eq!(
        Lists::value("(1,<2>);=3;ab;[45][]"),
        Ok((
            vec![1, 2],
            Some(3),
            vec!["a", "b"],
            vec![vec![4, 5], vec![]]
        ))
    );
    assert_eq!(
        Lists::value("();;;[]"),
        Ok((vec![], None, vec![], vec![vec![]]))
    );
    assert_eq!(One::value("<<7>>"), Ok(7));
    assert_eq!(Inferred::value("<12"), Ok(2));
}

#[test]
fn blocks_run_once_children_first_and_only_on_sentences() {
    grammar! {
        grammar Logged(log: &mut Vec<std::ops::Range<usize>>, unused: u8) {
            e -> () = e "+" e => |m| { log.push(m.range()) } | "1" => |m| { log.push(m.range()); let _ = unused; };
            #[skip] space = " ";
        }
    }
    let mut log = Vec::new();
    assert_eq!(
        Logged::value("1+1+", &mut log, 0).map_err(|error| error.kind()),
        Err(ErrorKind::Incomplete)
    );
    assert_eq!(Logged::value(" 1 +1+ 1 ", &mut log, 0), Ok(()));
    assert_eq!(log, [1..2, 4..5, 1..5, 7..8, 1..8]);
}

#[test]
fn a_failed_block_gives_its_message_and_its_range() {
    grammar! { grammar Bytes { all -> Vec<u8> = byte*; byte -> u8 = "#" n:digits => { n.parse()? }; #[token] digits = ['0'..='9']+; #[skip] space = [' ' | '\n']; } }
    let error = Bytes::value("#1\n # 256 #3").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Invalid, 4..9));
    assert_eq!(
        error.to_string(),
        "line 2, column 2: number too large to fit in target type"
    );
}

/// It is not `Clone`, `Default` or `Debug`.
struct Noted<'a>(&'a str, &'a RefCell<String>);

impl Drop for Noted<'_> {
    fn drop(&mut self) {
        self.1.borrow_mut().push_str(self.0);
    }
}

#[test]
fn values_are_dropped_once_whatever_happens() {
    grammar! {
        grammar Notes(dropped: &'input RefCell<String>) {
            all -> Vec<Noted<'input>> = note* ("." ignored)?;
            ignored = note;
            note -> Noted<'input> = t:['a'..='z'] => { Noted(t, dropped) } | "?" => { Err("asked")? } | "!" => { panic!("told to") };
        }
    }
    for input in ["abc", "ab.c", "abc?d", "abc!d"] {
        let dropped = RefCell::default();
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            Notes::value(input, &dropped).is_ok()
        }));
        assert_eq!(
            result.ok(),
            (!input.contains('!')).then_some(!input.contains('?'))
        );
        let mut letters: Vec<char> = dropped.take().chars().collect();
        letters.sort_unstable();
        assert_eq!(letters, ['a', 'b', 'c']);
    }
}

#[test]
fn tokens_words_and_bytes_have_values() {
    enum Token<'a> {
        Number(i64),
        Name { text: &'a str },
        Minus,
    }
    grammar! {
        grammar Sum for [Token<'a>] {
            e -> i64 = [Token::Number(n)] => { *n } | [Token::Name { text }]+ => { text.iter().map(|text| text.len() as i64).sum() }
                > l:e [Token::Minus] r:e => { l - r };
        }
        grammar Words for [&str] { s -> &'input [&'input str] = "say" w:([_]+) => { w }; }
        grammar Bytes for [u8] { s -> &'input [u8] = b"\xFF" b:([_]{2}) => { b }; }
    }
    let (name, minus) = (|text| Token::Name { text }, || Token::Minus);
    assert_eq!(
        Sum::value(&[
            Token::Number(9),
            minus(),
            name("ab"),
            name("c"),
            minus(),
            Token::Number(1)
        ]),
        Ok(5)
    );
    assert_eq!(Words::value(&["say", "a", "b"]), Ok(&["a", "b"][..]));
    assert_eq!(Bytes::value(b"\xFFab"), Ok(&b"ab"[..]));
}

#[test]
fn the_parts_of_a_token_have_values() {
    grammar! {
        grammar Strings {
            all -> Vec<String> = string*;
            #[token] string -> String = '"' c:character* '"' => { c.into_iter().collect() };
            character -> char = c:[^ '"' | '\\'] => { c.parse()? } | "\\n" => { '\n' };
            #[skip] space = " ";
        }
    }
    assert_eq!(
        Strings::value(r#" "é \n" """#),
        Ok(vec!["é \n".into(), String::new()])
    );
}

#[test]
fn a_million_levels_fit_on_a_small_stack() {
    grammar! { grammar Depth { s -> u32 = "(" d:s ")" => { d + 1 } | "" => { 0 }; } }
    let input = "(".repeat(1_000_000) + &")".repeat(1_000_000);
    let both = move || {
        (
            Depth::value(&input),
            Depth::parse(&input).map(|tree| tree.nodes().len()),
        )
    };
    let thread = std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(both);
    assert_eq!(
        thread.unwrap().join().unwrap(),
        (Ok(1_000_000), Ok(1_000_001))
    );
}
