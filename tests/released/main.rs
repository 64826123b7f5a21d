//! A program written against release 7cfa6c2, which uses each public item and form of its notation.
//!
//! Every later release must compile and pass it as it stands. Never edit it to make a change pass.

use std::collections::HashSet;

use grammar_core as renamed;
use grammar_core::*;
use grammar_macros::{grammar, grammar_source};

#[derive(Debug)]
enum Token<'a> {
    Word(&'a str),
    Number(i64),
    End,
}

grammar! {
    #![crate = renamed]

    /// Every form of expression.
    #[accepts("aSELECTé_x1bbb,,cc;d-e-ok")]
    #[rejects("", 'a')]
    #[derive(Default, PartialEq)]
    pub(crate) grammar Forms {
        /// The start.
        all = 'a' "select"i r"\p{L}"re "" () ['a'..='z' | '_'] [^ '"'] [_] counts lists type;
        counts = "b"{3} "?"* ","{2,} "c"{2,5} "!"{,2} "?"? (";" | ":")+;
        lists = ['d' | 'e'] ++ "-" "-" "x" ** ",";
        type = ['a'..='z']+ - "no";
        #[allow(dead_code)]
        unused = "u";
        _quiet = "q";
    }
    #[regular] #[accepts(b"\xffa\x80")]
    grammar Bytes for [u8] = b"\xff" b'a' [b'a' | 0x80..=0xFF] r"(?-u)\xFE?"re;
    #[regular] #[accepts("an x", ["A", "y"])]
    grammar Words for [&str] = ["an" | "a"i] [^ "z"];
    grammar Tokens for [Token<'_>] {
        order = [Token::Word("go")] [Token::Number(n) if *n > 0] | [^ Token::End]+ [Token::End];
    }
    #[cfg(any())] grammar Either = "never";
    #[cfg(test)] grammar Either = "always";
    grammar Sum { sum = sum "-" sum | digit; digit = ['0'..='9']; }
    grammar Row for str = Sum ++ "," Sum::digit?;

    use "tests/released/core.abnf" as base;
    use "tests/released/request.abnf" as request with base;
    use "tests/released/pi.ebnf" as pi;
    use "tests/released/list.bnf" as list;
    use "tests/released/line.gbnf" as line;
    #[allow(dead_code)] use "tests/released/cats.cfg" as cats;
    use "tests/released/pair.grammar" as pair;
    #[notation = "abnf"] use "tests/released/bit.txt" as bit;
    grammar Files = request::REQUEST_LINE | pi | list::"a list" | line | pair "." bit;
    grammar Cats for [&str] = cats;
}

/// Later features must leave these names free.
#[allow(dead_code)]
impl Sum {
    fn find() {}
    fn find_iter() {}
    fn prefix() {}
    fn value() {}
    fn value_with() {}
    fn captures() {}
}
#[allow(dead_code)]
struct SumCaptures;
#[allow(dead_code)]
struct SumError;

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn is_shareable<T: Send + Sync + Clone + std::fmt::Debug + 'static>(_: &T) {}

#[test]
fn notation() {
    const { assert!(Bytes::matches(b"\xffaa\xFE") && Words::matches(&["a", "b"])) };
    assert!(Forms == Forms && Either::matches("always") && Row::matches("1-2,34"));
    assert!(Tokens::matches(&[Token::Word("go"), Token::Number(1)]));
    assert!(!Tokens::matches(&[Token::Word("go"), Token::Number(0)]));
    assert!(Tokens::matches(&[Token::Number(0), Token::End]));
    for input in [
        "PUT a:1!001",
        "get b!101",
        "<on>",
        "((),)",
        "12\nx",
        "(()).1",
    ] {
        assert!(Files::matches(input), "{input}");
    }
    assert!(!Files::matches("<no>") && Cats::matches(&["cats", "purr"]));
    assert!(grammar_source! { pub grammar Bits = "0"+; }.contains("pub struct Bits;"));
}

#[test]
fn errors_and_limits() {
    let error: Error = Sum::check("1-\n").unwrap_err();
    is_shareable(&error);
    assert_eq!(
        error.to_string(),
        "line 1, column 3: expected '0'..='9', found '\\n'"
    );
    assert_eq!(
        (error.kind(), error.offset(), error.limit()),
        (ErrorKind::Unexpected, 2, None)
    );
    assert_eq!(error.line_and_column(), Some((1, 3)));
    let expected: &Expected = error.expected();
    fn has(expected: &Expected, symbol: impl InputSymbol) -> bool {
        expected.contains(symbol)
    }
    assert!(has(expected, '1') && has(expected, b'1') && !has(expected, "1"));
    assert!(!expected.contains_end() && !expected.is_empty());
    assert!(expected.iter().eq([ExpectedItem::Chars('0'..='9')]));
    let items = [
        ExpectedItem::Bytes(0..=1),
        ExpectedItem::Word("a"),
        ExpectedItem::AnyCaseWord("a"),
        ExpectedItem::OtherWord,
        ExpectedItem::Pattern("_"),
        ExpectedItem::End,
    ];
    assert_eq!(HashSet::from(items).len(), 6);
    assert_eq!(Sum::check("1-").unwrap_err().kind(), ErrorKind::Incomplete);

    grammar! { grammar Odd { odd = odd odd odd | "a"; } }
    const TIGHT: Limits = Limits::new().memory(1 << 20).work(1000).work_per_symbol(1);
    let mut chart = Chart::with_limits(TIGHT);
    is_shareable(&chart);
    let error = Odd::check_with(&mut chart, &"a".repeat(9999)).unwrap_err();
    assert_eq!(
        (error.kind(), error.limit()),
        (ErrorKind::Limit, Some(Limit::Work))
    );
    assert_ne!(Limit::Memory.to_string(), Limit::Allocation.to_string());
    assert!(chart.limits() == TIGHT && Chart::default().limits() == Limits::default());
    assert_ne!(Limits::none(), Limits::new());
}

#[test]
fn streams() -> Result<(), ReadError> {
    let mut text: Stream = Sum::stream_with(Limits::new());
    is_shareable(&text);
    text.feed("1")?;
    text.feed_bytes(b"-")?;
    assert!(!text.is_match() && text.expected().contains('2') && text.offset() == 2);
    assert!(matches!(
        text.read_from(&b"x"[..]),
        Err(ReadError::Refused(_))
    ));
    text.read_from(&b"2"[..])?;
    assert_eq!(text.limits(), Limits::new());
    let _: (&Stream<fed::Text>, fn(std::io::Error) -> ReadError) = (&text, ReadError::Io);
    let mut bytes: Stream<fed::Bytes> = Bytes::stream();
    bytes.feed(b"\xff")?;
    bytes.read_from(&b"aa"[..])?;
    let mut words: Stream<fed::Words> = Words::stream();
    words.feed(&["a", "b"])?;
    let mut tokens: Stream<fed::Tokens<Tokens>> = Tokens::stream();
    tokens.feed(&[Token::Word("a"), Token::End])?;
    Ok(text
        .finish()
        .and(bytes.finish())
        .and(words.finish())
        .and(tokens.finish())?)
}

#[test]
fn trees_and_rules() -> Outcome {
    let (tree, mut chart): (Tree, _) = (Sum::parse("9-5-1")?, Chart::new());
    is_shareable(&tree);
    let root: Node<'_> = tree.root();
    let children: Children<'_> = root.children();
    assert!(
        children
            .map(|node| (node.name(), node.range(), node.text()))
            .eq([("sum", 0..3, Some("9-5")), ("sum", 4..5, Some("1"))])
    );
    assert_eq!(
        (
            tree.nodes().len(),
            root.descendants().next_back().map(Node::name)
        ),
        (8, Some("digit"))
    );
    assert!(
        tree.to_string().starts_with("sum 0..5\n") && tree.dot().to_string().starts_with("digraph")
    );
    let mut all: Parses = Sum::parses("9-5-1")?;
    assert_eq!((all.total(), all.limit()), (Count::Exactly(2), None));
    assert_eq!(all.next(), Some(Sum::parse_with(&mut chart, "9-5-1")?));
    assert_eq!(Sum::parses_with(&mut chart, "1")?.count(), 1);
    assert!(
        Sum::count_parses("1")? < Count::Overflow
            && Sum::count_parses_with(&mut chart, "1")? < Count::Infinite
    );

    let (rules, mut iter): (Rules, RuleIter) = (Sum::RULES, Sum::RULES.iter());
    assert!((rules.len(), rules.start()) == (3, "sum") && !Sum::CNF.is_empty());
    let rule: Rule = iter.next().ok_or("no rule")?;
    assert_eq!(
        (rule.name(), rule.is_generated(), rule.to_string()),
        ("sum", false, "sum = sum \"-\" sum;".into())
    );
    let symbols: Vec<RuleSymbol> = rule.symbols().collect();
    assert!(
        symbols[1].is_terminal()
            && symbols[0].name() == Some("sum")
            && rules.into_iter().len() == 3
    );

    let grammar = Grammar::from(rules);
    let steps: Vec<Step> = grammar.leftmost_derivation(&tree)?;
    grammar.check_derivation(&steps, "9-5-1")?;
    assert_eq!(grammar.derive(&[grammar.start()], &steps)?.len(), 5);
    let error: DerivationError = grammar
        .apply(
            &[],
            Step {
                position: 0,
                rule: 0,
            },
        )
        .unwrap_err();
    assert_eq!(error.step(), 0);
    let tokens = Tokens::parse(&[Token::Number(0), Token::End])?;
    assert_eq!(
        Grammar::from(Tokens::RULES)
            .leftmost_derivation(&tokens)?
            .len(),
        2
    );
    Ok(())
}

#[test]
fn theory() -> Outcome {
    let mut builder: Builder = Grammar::builder(InputKind::Text);
    let [s, a, b]: [Symbol; 3] = [
        builder.nonterminal("s"),
        builder.char('a'),
        builder.chars(['b'..='b']),
    ];
    builder.rule(s, [a, s, b]).rule(s, []);
    let nested = builder.build(s)?;
    let _ = [builder.byte(0), builder.bytes([0..=1]), builder.word("w")];
    let _: BuildError = builder.build(s).unwrap_err();
    let rule: &Production = &nested.rules()[0];
    assert!(rule.left() == s && rule.right()[0].is_terminal() && nested.rules_of(s).len() == 2);
    assert!(
        nested.nonterminal("s") == Some(s) && nested.name(a) == "\"a\"" && !nested.is_generated(s)
    );
    assert_eq!(
        (nested.input_kind(), nested.to_string()),
        (InputKind::Text, "s = \"a\" s \"b\" | \"\";\n".into())
    );

    let simple = nested
        .without_empty_rules()
        .without_unit_rules()
        .without_useless_symbols()?
        .without_inaccessible_symbols();
    assert!(
        simple.generates_empty() && simple.has_one_empty_rule() && !simple.has_no_empty_rules()
    );
    assert!(
        simple.has_no_unit_rules()
            && simple.has_no_useless_symbols()
            && simple.has_no_inaccessible_symbols()
    );
    assert!(
        nested.simplify()?.start_symbol_not_in_rhs()
            && nested.to_cnf()?.is_cnf_with_empty_rule()
            && !nested.is_cnf()
    );
    let empty = Grammar::parse("s = s;", Notation::Macro)?;
    let _: EmptyLanguage = empty.to_cnf().unwrap_err();
    assert!(empty.is_empty() && matches!(empty.compile(), Err(CompileError::EmptyLanguage(_))));
    assert!(CompileError::TooLarge("why").to_string().contains("why"));

    let text = |text: &str| Some(Sentence::Text(text.into()));
    assert!(
        !nested.is_finite()
            && nested.shortest_len() == Some(0)
            && nested.shortest_sentence() == text("")
    );
    let (mut sentences, mut random): (Sentences, RandomSentences) =
        (nested.sentences(), nested.random_sentences(1, 4));
    assert!(sentences.nth(1) == text("ab") && nested.sample_sentences().up_to(4).count() == 3);
    assert!(random.next().is_some_and(|sentence| sentence.len() <= 4));
    assert!(Sentence::Bytes(vec![]).is_empty() && Sentence::Words(vec![]).is_empty());
    assert_eq!(
        nested
            .union(&nested)
            .shortest_difference(&nested.concat(&nested.star()), 4),
        text("abab")
    );
    assert_eq!(nested.shortest_ambiguity(6)?, None);
    let pumping: Pumping = nested.pump("aaabbb")?;
    assert!(
        pumping.pumped(1) == Sentence::Text("aaabbb".into())
            && pumping.parts().len() == 5
            && nested.pumping_length() > 1
    );
    assert!(matches!(
        (nested.pump("ab"), nested.pump("b"), empty.pump("")),
        (
            Err(PumpError::TooShort),
            Err(PumpError::Input(_)),
            Err(PumpError::Compile(_))
        )
    ));
    Ok(())
}

#[test]
fn files_and_recognizers() -> Outcome {
    use Notation::{Abnf, Bnf, Ebnf, Gbnf, Macro, Nltk};
    let named = ["abnf", "ebnf", "gbnf", "bnf", "cfg", "nltk", "grammar"].map(Notation::from_name);
    assert_eq!(named, [Abnf, Ebnf, Gbnf, Bnf, Nltk, Nltk, Macro].map(Some));
    assert!(Notation::from_path("a.ABNF") == Some(Abnf) && Notation::from_name("w3c").is_some());
    let base = GrammarFile::read("tests/released/core.abnf")?;
    let file = GrammarFile::read_as("tests/released/request.abnf", Abnf)?.with(&base);
    assert!(
        file.rules().len() == 2
            && file.diagrams().len() == 2
            && GrammarFile::DIAGRAM_STYLE.contains("railroad")
    );
    assert!(matches!(
        GrammarFile::read("none.abnf"),
        Err(FileError::Io(..))
    ));
    assert!(matches!(
        GrammarFile::read("none.txt"),
        Err(FileError::UnknownNotation(_))
    ));
    assert!(matches!(
        base.starting_at("none"),
        Err(FileError::NoSuchRule(_))
    ));
    let Err(FileError::Syntax(errors)) = GrammarFile::parse("a = (", Abnf) else {
        return Err("read".into());
    };
    let error: &SyntaxError = &errors[0];
    assert!(error.line_and_column() == (1, 5) && error.message().contains("never closed"));

    let file = file.starting_at("verb")?.reading(InputKind::Bytes);
    let (recognizer, mut chart): (Recognizer, _) = (file.grammar()?.compile()?, Chart::new());
    is_shareable(&recognizer);
    fn accepts(recognizer: &Recognizer, input: &(impl Input + ?Sized)) -> bool {
        recognizer.matches(input)
    }
    assert!(
        accepts(&recognizer, "put")
            && accepts(&recognizer, b"get")
            && file.grammar_and_warnings()?.1.is_empty()
    );
    assert_eq!(
        recognizer.check(&["put"]).unwrap_err().kind(),
        ErrorKind::WrongInput
    );
    assert!(![InputKind::Words, InputKind::Tokens].contains(&recognizer.input_kind()));
    recognizer.check_with(&mut chart, "put")?;
    assert_eq!(
        recognizer.parse("put")?,
        recognizer.parse_with(&mut chart, "put")?
    );
    assert!(
        recognizer
            .parses("put")?
            .eq(recognizer.parses_with(&mut chart, "put")?)
    );
    assert_eq!(
        recognizer.count_parses("put")?,
        recognizer.count_parses_with(&mut chart, "put")?
    );
    assert_eq!(recognizer.chart_entries("put")?[0].1, 0..3);
    let mut stream: Stream<fed::Any> = recognizer.stream();
    stream.feed("p")?;
    stream.feed_bytes(b"u")?;
    stream.read_from(&b"t"[..])?;
    assert!(stream.is_match() && !recognizer.stream_with(Limits::new()).is_match());
    Ok(())
}
