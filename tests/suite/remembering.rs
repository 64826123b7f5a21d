//! `until` and `same`.

use grammar_core::{Grammar, Notation};
use grammar_macros::grammar;

use crate::gaps::verdict;
use crate::readers::{reads, refuses};
use crate::reference::written::pick;
use crate::{assert_language, rules, scale, seeded};

/// Where a token ends that starts `input`.
type Reference = fn(&str) -> Option<usize>;

/// The end of the first `ending` that starts at `from` or later.
fn until(input: &str, from: usize, ending: &str) -> Option<usize> {
    Some(from + input[from..].find(ending)? + ending.len())
}

fn run_of(input: &str, members: &str) -> usize {
    input.len()
        - input
            .trim_start_matches(|next| members.contains(next))
            .len()
}

const TOKENS: [(&str, Reference); 6] = [
    (r#""[" until<"]=]">"#, |input| until(input, 1, "]=]")),
    (r#""[" until<"==" | "]=]" | "=]"> "x""#, |input| {
        let ends = ["==", "]=]", "=]"].map(|ending| until(input, 1, ending));
        let end = ends.into_iter().flatten().min()?;
        input[end..].starts_with('x').then_some(end + 1)
    }),
    (
        r#""[" level:("="*) "[" until<"]" same<level> "]">"#,
        |input| {
            let level = &input[1..1 + run_of(&input[1..], "=")];
            input[1 + level.len()..].starts_with('[').then_some(())?;
            until(input, 2 + level.len(), &format!("]{level}]"))
        },
    ),
    (
        r#""[" tag:['x' | '=']+ "]" until<"]" same<tag> &"[">"#,
        |input| {
            let tag = &input[1..1 + run_of(&input[1..], "x=")];
            (!tag.is_empty() && input[1 + tag.len()..].starts_with(']')).then_some(())?;
            Some(until(input, 2 + tag.len(), &format!("]{tag}["))? - 1)
        },
    ),
    (
        r#""[" a:("="*) "x" b:("]"+) "x" (same<a> same<b>)+"#,
        |input| {
            let (a, rest) = input[1..].split_at(run_of(&input[1..], "="));
            let rest = rest.strip_prefix('x')?;
            let (b, rest) = rest.split_at(run_of(rest, "]"));
            let rest = rest.strip_prefix('x').filter(|_| !b.is_empty())?;
            let after = rest.trim_start_matches(&format!("{a}{b}"));
            (after.len() < rest.len()).then_some(input.len() - after.len())
        },
    ),
    (r#""[" marks:("="+) "x" until<same<marks>>"#, |input| {
        let marks = &input[1..1 + run_of(&input[1..], "=")];
        (!marks.is_empty() && input[1 + marks.len()..].starts_with('x')).then_some(())?;
        until(input, 2 + marks.len(), marks)
    }),
];

#[test]
fn until_and_same_agree_with_their_definitions() {
    let mut below = seeded(221);
    for (body, reference) in TOKENS {
        // Under maximal munch the token beats `[`, so there is one way to cut any input.
        let text =
            format!("#![maximal_munch] s = (t | '[' | ']' | '=' | 'x')* '.'; #[token] t = {body};");
        let (recognizer, mut found) = (rules(&text).compile().unwrap(), 0);
        for _ in 0..500 * scale() {
            let parts = [
                "[", "[", "]", "=", "=", "x", "[=", "]=]", "=x]x", "]x[", "[=x]x=]",
            ];
            let input: String = (0..below(14))
                .map(|_| pick(&parts, &mut below))
                .chain(["."])
                .collect();
            let (mut at, mut expected) = (0, Vec::new());
            while at < input.len() {
                let len = Some(&input[at..])
                    .filter(|rest| rest.starts_with('['))
                    .and_then(reference);
                expected.extend(len.map(|len| at..at + len));
                at += len.unwrap_or(1);
            }
            assert_eq!(
                verdict(&recognizer, &input, 1 + below(4)),
                Ok(true),
                "{input}\n{text}"
            );
            let tree = recognizer.parse(&input).unwrap();
            let tokens: Vec<_> = tree.root().children().map(|node| node.range()).collect();
            assert_eq!(tokens, expected, "{input}\n{text}");
            let cut = &input[..input.len() - 1];
            assert_eq!(
                verdict(&recognizer, cut, 1 + below(4)),
                Ok(false),
                "{cut}\n{text}"
            );
            found += expected.len();
        }
        assert!(found > 10, "{found} of {body}");
    }
}

grammar! {
    #[maximal_munch]
    grammar Quoted {
        items -> Vec<&'input str> = items:item* => { items };
        item -> &'input str = text:raw => { text } | text:here => { text } | text:name => { text };
        #[token] raw -> &'input str = "r" marks:("#"*) "\"" rest:until<"\"" same<marks>>
            => { &rest[..rest.len() - marks.len() - 1] };
        #[token] here = "<<" tag:r"\w+"re "\n" until<"\n" same<tag> &"\n">;
        #[token] name = ['a'..='z']+;
        #[skip] space = [' ' | '\n']+;
        #[skip] comment = "/*" until<"*/"> | "--" long;
        long = "[" level:("="*) "[" until<"]" same<level> "]">;
    }
}

#[test]
fn raw_strings_here_documents_and_long_comments() {
    let (open, close) = ("=".repeat(300), "=".repeat(299));
    assert_language(
        Quoted::matches,
        &[
            "r r\"\" r##\"\"#\"##",
            "<<END\nx\nENDS\n END\nEND\n",
            "<<é\n\né\n",
            "a /* * / **/ b --[==[ ]] ]=] ]==] c",
            &format!("--[{open}[ ]{close}] ]{open}]"),
        ],
        &[
            "r#\"a\"",
            "r\"a\"#",
            "<<END\nx\nEND",
            "/* */ */",
            "--[=[ ]]",
            "--[[ ]] ]]",
        ],
    );
    assert_eq!(Quoted::value("r#\"a\"b\"# c").unwrap(), ["a\"b", "c"]);
}

#[test]
fn what_is_not_closed_is_reported_where_it_opened() {
    for (input, message) in [
        ("a r#\"b\"\nc", "line 1, column 3: unclosed raw"),
        ("a\n <<X\nb\nXY\n", "line 2, column 2: unclosed here"),
        ("a --[=[ b ]]", "line 1, column 3: unclosed comment"),
        ("a /* b", "line 1, column 3: unclosed comment"),
    ] {
        let expected = format!("{message}, found the end of the input");
        assert_eq!(Quoted::check(input).unwrap_err().to_string(), expected);
        let mut stream = Quoted::stream();
        input
            .as_bytes()
            .chunks(2)
            .for_each(|piece| stream.feed_bytes(piece).unwrap());
        assert_eq!(stream.finish().unwrap_err().to_string(), expected);
    }
}

#[test]
fn a_plain_until_is_regular() {
    let text = "s = !c 'x' | c; #[token] c = ('<' until<'>'>) - \"<>\";";
    reads(Notation::Macro, text, &["x", "<<a>"], &["<>", "<a>>"]);
    let shortest = rules(text).sample_sentences().nth(1).unwrap();
    assert_eq!(shortest.len(), 3);
}

#[test]
fn mistakes_are_named_in_place() {
    for (text, column, cause) in [
        (
            "s = until<'x'>;",
            5,
            "`until` can only be used inside a token",
        ),
        (
            "s = a:'x' same<a>;",
            11,
            "`same` can only be used inside a token",
        ),
        (
            "s = t; #[token] t = a:('x'+) until<same<a>>;",
            21,
            "where the label `a` ends is in doubt",
        ),
        ("s = t; #[token] t = a:('x'+) 'x' same<a>;", 21, "in doubt"),
        (
            "s = t; #[token] t = 'a' until<p>; p = '(' p? ')';",
            25,
            "`until` must be regular",
        ),
        (
            "s = t; #[token] t = a:p same<a>; p = '(' p? ')';",
            21,
            "must be regular",
        ),
        (
            "s = !t 'x'; #[token] t = a:['x' | 'y'] same<a>;",
            5,
            "`same`",
        ),
    ] {
        refuses(
            Notation::Macro,
            text,
            &format!("line 1, column {column}:"),
            cause,
        );
    }
    let settled = "s = t; #[token] t = a:('x'+) !'x' until<same<a>>;";
    reads(Notation::Macro, settled, &["xx-x-xx"], &["xx-x", "xxxx"]);
}

#[test]
fn generated_sentences_repeat_their_labels() {
    let grammar = Grammar::from(Quoted::RULES);
    let sentences = grammar
        .random_sentences(2, 40)
        .take(200)
        .map(|sentence| sentence.to_string());
    let sentences: Vec<String> = sentences.collect();
    assert!(sentences.iter().all(|sentence| Quoted::matches(sentence)));
    assert!(
        ["<<", "r#"]
            .iter()
            .all(|part| sentences.iter().any(|sentence| sentence.contains(part)))
    );
}

#[test]
fn a_closer_that_does_not_repeat_the_label_leaves_the_token_unclosed() {
    let text = "s = t; #[token] t = '<' n:['a'..='z']+ '>' t* \"</\" same<n> '>';";
    let recognizer = rules(text).compile().unwrap();
    assert!(recognizer.matches("<a><bc></bc></a>"));
    let error = recognizer.check("<a></b>").unwrap_err();
    assert_eq!(error.to_string(), "line 1, column 1: unclosed t, found `b`");
}
