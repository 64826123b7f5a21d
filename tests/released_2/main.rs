//! A program written against release 887a7f9, which uses each public item and form of notation that
//! it added. Its command's flags are in `grammar-cli/tests/released_2.rs`.
//!
//! Every later release must compile and pass it as it stands. Never edit it to make a change pass.

use std::collections::{HashMap, HashSet};

use grammar_core::*;
use grammar_macros::grammar;

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn names_and_texts(node: Node<'_>) -> Vec<(&str, &str)> {
    node.children()
        .map(|child| (child.name(), child.text().unwrap_or_default()))
        .collect()
}

fn grammar_of(text: &str) -> Result<Grammar, FileError> {
    Grammar::parse(text, Notation::Macro)
}

#[test]
fn look_ahead() {
    grammar! {
        grammar Ahead = &"ab" ['a'..='z']+ !['0'..='9'] [_]* ![_];
        grammar Words for [&str] = (!"stop" [_])+ &("stop" !"stop") [_];
    }
    assert!(Ahead::matches("abc!") && !Ahead::matches("acb") && Ahead::matches("ab1"));
    assert!(Words::matches(&["go", "stop"]) && !Words::matches(&["stop", "stop"]));
}

#[test]
fn tokens_and_skips() -> Outcome {
    grammar! {
        #[ignore_case]
        grammar Query {
            query = "select" name ++ "," ("order by" name)?;
            #[token] name = r"\w+"re - ("select"i | "order"i);
            #[skip] space = [' ' | '\n']+;
            #[skip] line = "//" (!"\n" [_])*;
            #[skip] nested = "{" (nested | [^ '{' | '}'])* "}";
        }
        #[ignore_case("a")] grammar Only = "a" "b";
        #[ignore_case(except("a"))] grammar Except = "a" "b";
        grammar Loose { s = ">" ">" "." | ">>" "!"; #[skip] space = " "; }
        #[maximal_munch]
        grammar Munch { s = ">" ">" "." | ">>" "!"; #[skip] space = " "; }
        grammar Bytes for [u8] { s = word+; #[token] word = [0x80..=0xFF]+; #[skip] zero = b"\0"; }
    }
    let tree = Query::parse(" SELECT a, b {x {y}} ORDER\n BY c // end")?;
    let found = names_and_texts(tree.root());
    assert_eq!(found, [("name", "a"), ("name", "b"), ("name", "c")]);
    assert!(!Query::matches("selecta") && !Query::matches("select order"));
    assert!(Only::matches("Ab") && !Only::matches("aB"));
    assert!(Except::matches("aB") && !Except::matches("Ab"));
    assert!(Loose::matches(">>.") && !Munch::matches(">>.") && Munch::matches("> >."));
    assert_eq!(Bytes::count_parses(b"\xFF\xFE\0\x80")?, Count::Exactly(1));

    let mut stream = Query::stream();
    stream.feed("sel")?;
    stream.feed("ect a")?;
    assert!(stream.is_match() && stream.feed(" ;").is_err());
    Ok(stream.finish()?)
}

#[test]
fn attributes_on_files() -> Outcome {
    grammar! {
        #[skip(WS, "#" [^ '\n']*)] #[tokens(NAME)] #[ignore_case] #[maximal_munch]
        use "tests/released_2/query.ebnf" as query;
        #[nodes(query::order)]
        grammar Query = query;

        #[skip(" ")] use "tests/released_2/marked.ebnf" as marked;
        grammar Marked = marked;

        use "tests/released_2/sum.grammar" as sum;
        grammar Sum = sum;

        #[skip(" ")] use "tests/released_2/settings.ebnf" as settings with Supplied;
        grammar Supplied {
            any = ident | number;
            #[token] ident = r"[a-z]+"re;
            #[token] number = r"[0-9]+"re;
        }
        grammar Settings = settings;

        #[notation = "w3c"] use "tests/released_2/w3c.txt" as w3c;
        #[notation = "iso"] use "tests/released_2/iso.txt" as iso;
        #[notation = "wirth"] use concat!("tests/released_2/", "wirth.txt") as wirth;
        use concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released_2/address.abnf") as address;
        grammar Dialects = w3c "," iso "," wirth "," address;
    }
    let tree = Query::parse("SELECT a, b # note\nBY c")?;
    assert_eq!(names_and_texts(tree.root()), [("order", "BY c")]);
    assert!(Marked::matches("ab = c") && !Marked::matches("a b = c"));
    assert!(Sum::matches("1 MOD 2 + 3") && Settings::matches("set a = 1 set b=2"));
    assert!(Dialects::matches("19,10,01,a:1") && !Dialects::matches("00,10,01,a:1"));
    Ok(())
}

#[test]
fn precedence() -> Outcome {
    grammar! {
        grammar Logic {
            e -> String = c:['a'..='d'] => { c.into() }
                | "(" e ")"
                > x:e "?" => { format!("({x}?)") }
                > #[right] x:e "^" y:e => { format!("({x}^{y})") }
                > #[left] x:e "*" y:e => { format!("({x}*{y})") }
                > x:e "+" y:e => { format!("({x}+{y})") }
                > #[nonassoc] x:e "<" y:e => { format!("({x}<{y})") }
                > "!" x:e => { format!("(!{x})") };
        }
    }
    assert_eq!(Logic::value("a^b^c?*d*a")?, "(((a^(b^(c?)))*d)*a)");
    assert_eq!(Logic::value("a*!b<(c+d+a)")?, "(a*(!(b<((c+d)+a))))");
    assert_eq!(Logic::count_parses("a+b*c+d")?, Count::Exactly(1));
    assert!(!Logic::matches("a<b<c"));
    Ok(())
}

#[test]
fn spans_and_names_in_errors() {
    grammar! {
        grammar Let {
            statement = "let" name "=" value ";";
            #[label("a value")] value = name | "(" value ")";
            #[token] name = ['a'..='z']+;
            #[skip] space = " "+;
        }
    }
    let error = Let::check("let x = ;").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Unexpected, 8..9));
    assert!(error.expected_names().eq(["a value"]));
    assert_eq!(
        error.to_string(),
        "line 1, column 9: expected a value, found `;`"
    );
    assert!(
        Let::check("let x")
            .unwrap_err()
            .expected_names()
            .eq(["`=`"])
    );
}

#[test]
fn values() -> Outcome {
    enum Token {
        Number(i64),
        Plus,
    }
    grammar! {
        grammar Sum(names: &HashMap<&str, u32>, calls: &mut usize) {
            sum -> u32 = terms:term ++ "+" => { *calls += 1; terms.iter().sum() };
            term -> u32 = n:(['0'..='9']+) => { n.parse()? }
                | ['a'..='z']+ => |m| { *names.get(m.text()).ok_or("no such name")? }
                | "(" sum ")";
        }
        grammar Parts {
            parts -> (Option<&'input str>, Vec<&'input str>, Vec<u8>, Option<u8>) =
                sign:"-"? letters:['a'..='z']* list:("," digit)* (";" | "." last:digit)
                => { (sign, letters, list, last) };
            digit -> u8 = ['0'..='9'] => |m| { m.range().start as u8 };
        }
        grammar Digit = Parts::digit;
        grammar Tokens for [Token] {
            sum -> i64 = [Token::Number(n)] => { *n }
                | left:sum [Token::Plus] [Token::Number(n)] => { left + n };
        }
    }
    let names = HashMap::from([("ten", 10)]);
    let mut calls = 0;
    assert_eq!(Sum::value("1+(ten+31)", &names, &mut calls), Ok(42));
    let error = Sum::value_with(&mut Chart::new(), "1+two", &names, &mut calls).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Invalid, 2..5));
    assert!(calls == 2 && error.to_string().contains("no such name"));
    assert_eq!(
        Parts::value("-ab,7.7")?,
        (Some("-"), vec!["a", "b"], vec![4], Some(6))
    );
    assert_eq!(Digit::value("7")?, 0);
    let tokens = [Token::Number(1), Token::Plus, Token::Number(2)];
    assert_eq!(Tokens::value(&tokens)?, 3);
    Ok(())
}

#[test]
fn captures_and_nodes() -> Outcome {
    grammar! {
        use "tests/released_2/address.abnf" as abnf;
        #[captures(host, port, words = host | option, options = abnf::option)]
        grammar Address = abnf;

        grammar Hidden { list = item+; #[hidden] item = a | b; a = "a"; b = "b"; }
        #[nodes(b)]
        grammar Chosen { list = item+; item = a | b; a = "a"; b = "b"; }
    }
    let parts: AddressCaptures<'_> = Address::captures("home:80&x&y")?;
    let expected = AddressCaptures {
        host: "home",
        port: Some("80"),
        words: vec!["home", "x", "y"],
        options: vec!["x", "y"],
    };
    assert_eq!(parts.clone(), expected);
    assert_eq!(Address::captures_with(&mut Chart::new(), "a")?.port, None);

    let tree = Hidden::parse("aba")?;
    assert_eq!(tree.root().child("b").map(Node::range), Some(1..2));
    assert_eq!(tree.root().children_named("a").count(), 2);
    assert_eq!(names_and_texts(Chosen::parse("aba")?.root()), [("b", "b")]);
    Ok(())
}

#[test]
fn search() -> Outcome {
    grammar! {
        #[search] grammar Call { call = ['a'..='z']+ "(" (call | ['0'..='9']+) ** "," ")"; }
        #[search] grammar Bytes for [u8] = b"\xFF"* !b"!";
        #[search] grammar Words for [&str] = "very"* "good";
        #[search] grammar Pair { pair = n "=" n; #[token] n = ['a'..='z']+; #[skip] space = " "+; }
    }
    let found: Vec<Match<'_>> =
        Call::find_iter("x = f(g(1),2) + (h() * 3").collect::<Result<_, _>>()?;
    assert!(found.iter().map(Match::text).eq(["f(g(1),2)", "h()"]));
    assert_eq!(Call::find("1 f()")?.map(|found| found.range()), Some(2..5));
    assert!(Call::prefix("1 f()")?.is_none());
    assert_eq!(HashSet::from([found[0], found[0], found[1]]).len(), 2);
    let bytes: Option<Match<'_, [u8]>> = Bytes::prefix(b"\xFF!")?;
    assert_eq!(bytes.map(|found| found.range()), Some(0..0));
    let words = Words::find(&["so", "very", "good"])?;
    assert_eq!(words.map(|found| found.text()), Some(&["very", "good"][..]));
    assert_eq!(
        Pair::find("1; a = bc ;")?.map(|found| found.text()),
        Some(" a = bc ")
    );

    fn first<'a, H: Haystack + ?Sized>(
        recognizer: &Recognizer,
        input: &'a H,
    ) -> Option<&'a H::Slice> {
        Some(recognizer.find(input).ok()??.text())
    }
    let text = grammar_of("s = 'a'+;")?.compile()?;
    assert_eq!(first(&text, "baab"), Some("aa"));
    assert_eq!(text.find_iter(&String::from("a a")).count(), 2);
    assert_eq!(text.prefix("ab")?.map(|found| found.range()), Some(0..1));
    assert_eq!(text.find(&["a"]).unwrap_err().kind(), ErrorKind::WrongInput);
    let file = GrammarFile::parse("s = 'a'+;", Notation::Macro)?;
    let bytes = file
        .clone()
        .reading(InputKind::Bytes)
        .grammar()?
        .compile()?;
    assert!(first(&bytes, b"ba") == Some(b"a") && first(&bytes, &vec![b'b']).is_none());
    let words = file.reading(InputKind::Words).grammar()?.compile()?;
    assert_eq!(first(&words, &vec!["b", "a"]), Some(&["a"][..]));
    Ok(())
}

#[test]
fn promises_and_standalone_code() -> Outcome {
    grammar! {
        #[linear] #[unambiguous] grammar Nest { nest = "(" nest* ")"; }
        #[standalone] grammar Version = (['0'..='9']+) ++ ".";
        #[standalone(depth = 8)] grammar List { list = "[" (list | Version) ** "," "]"; }
    }
    const { assert!(Version::matches("1.95") && List::check("[1.0,[]]").is_ok()) };
    assert!(Nest::matches("(()())"));
    // These matches are exhaustive, so the enums can gain no variant.
    let version = |input| match Version::check(input) {
        Ok(()) | Err(VersionError::Incomplete) => None,
        Err(VersionError::Unexpected(offset)) => Some(offset),
    };
    assert_eq!([version("1..0"), version("1.")], [Some(2), None]);
    let error: ListError = List::check(&"[".repeat(99)).unwrap_err();
    assert!(match error {
        ListError::TooDeep(offset) => offset >= 8,
        ListError::Unexpected(_) | ListError::Incomplete => false,
    });
    let _: Box<dyn std::error::Error> = Box::new(error);

    let broken = [
        ("#![linear] s = 'a' s 'a' | 'a';", Promise::Linear),
        ("#![unambiguous] s = s s | 'a';", Promise::Unambiguous),
    ];
    for (text, promise) in broken {
        let Err(CompileError::BrokenPromise(error)) = grammar_of(text)?.compile() else {
            return Err(text.into());
        };
        let copy: BrokenPromise = error.clone();
        assert!(copy == error && error.promise() == promise);
        let _: Box<dyn std::error::Error + Send + Sync> = Box::new(error);
    }
    Ok(())
}

#[test]
fn files_and_combinations() -> Outcome {
    use Notation::{Iso, W3c, Wirth};
    assert_eq!(
        ["w3c", "iso", "wirth"].map(Notation::from_name),
        [W3c, Iso, Wirth].map(Some)
    );
    let file = GrammarFile::read("tests/released_2/marked.ebnf")?;
    assert!(file.assumes_tokenizer() && file.findings().any(|finding| !finding.is_empty()));
    assert!(file.clone().with_attributes("#[skip(").is_err());
    let spaced = file.with_attributes(r#"#[skip(" ")]"#)?;
    assert!(!spaced.assumes_tokenizer() && spaced.grammar()?.compile()?.matches("a = b"));

    let (one, other) = (grammar_of("s = 'a';")?, spaced.grammar()?);
    let joined = one.try_union(&other)?.try_concat(&one.try_star()?)?;
    assert!(joined.compile()?.matches("x = y aa"));
    assert_eq!(one.try_shortest_difference(&one, 3)?, None);
    let words = Grammar::parse("S -> 'a'", Notation::Nltk)?;
    assert_eq!(
        one.try_union(&words).unwrap_err(),
        CombineError::MixedInput(InputKind::Text, InputKind::Words)
    );
    assert!(!CombineError::TooLarge.to_string().is_empty());
    assert_eq!(HashSet::from([&one.rules()[0], &one.rules()[0]]).len(), 1);
    Ok(())
}

grammar! {
    /// Later features must leave these rule names to their users.
    #[search]
    #[captures(same)]
    grammar Free {
        all -> usize = until same NEWLINE INDENT DEDENT EOF error => |m| { m.range().len() };
        until = "u"; same = "s"; NEWLINE = "n"; INDENT = "i"; DEDENT = "d"; EOF = "e"; error = "r";
        #[skip] space = " ";
    }
}

/// Later features must leave these names free too.
#[allow(dead_code)]
impl Free {
    fn diagnose() {}
    fn parse_recovering() {}
    fn value_recovering() {}
    fn ambiguities() {}
    fn find_with() {}
    fn find_iter_with() {}
    fn prefix_with() {}
}
#[allow(dead_code)]
struct Kind;
#[allow(dead_code)]
struct FreeKind;

#[test]
fn names_stay_free() {
    assert_eq!(Free::value("u s n i d e r"), Ok(13));
}
