//! Rules with parameters, tuples, and errors of the user's own type.

use std::num::ParseIntError;

use grammar_core::{Error, ErrorKind};
use grammar_macros::grammar;

use crate::reference::written::{Below, Expr, Palette};
use crate::{assert_language, inputs_for, language, rules, scale, seeded};

/// Stand-ins for parameters and uses, which the text of a random expression has as `r7` and so on.
const X: usize = 7;
const Y: usize = 8;
const USE: usize = 9;

/// `text` with each `r9` replaced by what `make` gives next.
fn with_uses(text: &str, mut make: impl FnMut() -> String) -> String {
    let mut parts = text.split("r9");
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |so_far, part| so_far + &make() + part)
}

fn alternatives(palette: Palette<'_>, below: Below<'_>) -> String {
    let alternatives: Vec<Expr> = (0..1 + below(2)).map(|_| palette.expr(2, below)).collect();
    let texts: Vec<String> = alternatives.iter().map(Expr::to_string).collect();
    texts.join(" | ")
}

/// A random grammar with `outer<x, y>`, which uses itself and `inner<x, y>`, and the same with each
/// use written out as a rule whose name ends in a number.
fn grammar_and_expansion(below: Below<'_>) -> [String; 2] {
    let with = |other_rules| Palette {
        other_rules,
        ..Palette::PLAIN
    };
    let start = format!("r9 | {}", alternatives(with(&[0, USE]), below));
    let outer = alternatives(with(&[X, Y, USE]), below);
    let inner = alternatives(with(&[0, X, Y]), below);
    let given = |text: &str, [x, y]: [&str; 2]| text.replace("r7", x).replace("r8", y);
    let skip = ["", "#[skip] space = \" \";"][below(2)];

    let mut handed_on = Vec::new();
    let outer_with_uses = with_uses(&outer, || {
        let pair = (below(3) > 0).then(|| [0; 2].map(|_| with(&[X, Y]).expr(1, below).to_string()));
        handed_on.push(pair.clone());
        pair.map_or("outer<r7, r8>".into(), |[x, y]| format!("inner<{x}, {y}>"))
    });
    let mut pairs = Vec::new();
    let start_with_uses = with_uses(&start, || {
        let [x, y] = [0; 2].map(|_| with(&[0]).expr(below(3), below).to_string());
        pairs.push([x.clone(), y.clone()]);
        format!("outer<{x}, {y}>")
    });
    let written = format!(
        "r0 = {start_with_uses}; outer<x, y> = {}; inner<x, y> = {}; {skip}",
        given(&outer_with_uses, ["x", "y"]),
        given(&inner, ["x", "y"]),
    );

    let mut numbers = 0..;
    let mut expansion = with_uses(&start, || format!("outer{}", numbers.next().unwrap()));
    for (number, [x, y]) in pairs.iter().enumerate() {
        let mut uses = handed_on.iter().enumerate();
        let body = with_uses(&outer, || match uses.next().unwrap() {
            (_, None) => format!("outer{number}"),
            (index, Some([one, other])) => {
                let [one, other] = [one, other].map(|argument| given(argument, [x, y]));
                let body = given(&inner, [&one, &other]);
                expansion += &format!("; inner{number}_{index} = {body}");
                format!("inner{number}_{index}")
            }
        });
        expansion += &format!("; outer{number} = {}", given(&body, [x, y]));
    }
    [written, format!("r0 = {expansion}; {skip}")]
}

#[test]
fn rules_with_parameters_agree_with_their_expansion_written_out() {
    let (mut below, mut accepted) = (seeded(240), 0);
    for _ in 0..40 * scale() {
        let texts = grammar_and_expansion(&mut below);
        let [written, expanded] = texts.each_ref().map(|text| rules(text));
        let (Ok(ours), Ok(theirs)) = (written.compile(), expanded.compile()) else {
            assert!(written.compile().is_err() && expanded.compile().is_err());
            continue;
        };
        for input in inputs_for(&expanded, &mut below) {
            let [our_nodes, their_nodes] = [&ours, &theirs].map(|recognizer| {
                let tree = recognizer.parse(&*input).map_err(|error| error.span())?;
                let nodes = tree.nodes().map(|node| {
                    let name = node
                        .name()
                        .trim_end_matches(|end: char| !end.is_alphabetic());
                    (name.to_owned(), node.range(), node.children().len())
                });
                Ok::<Vec<_>, std::ops::Range<usize>>(nodes.collect())
            });
            accepted += usize::from(our_nodes.is_ok());
            // Equal uses share a rule, which a cycle in the tree can tell from its copies.
            let counts = [&ours, &theirs].map(|recognizer| recognizer.count_parses(&*input).ok());
            assert_eq!(counts[0], counts[1], "{input:?} in {texts:#?}");
            if counts[0] != Some(grammar_core::Count::Infinite) {
                assert_eq!(our_nodes, their_nodes, "{input:?} in {texts:#?}");
            }
        }
    }
    assert!(accepted > 100, "only {accepted} inputs were sentences");
}

language! {
    a_parameter_hides_a_rule_and_the_start_is_the_first_rule_with_none {
        twice<a> = a a;
        s = twice<"b" | twice<a>>;
        a = "a";
    }
    ["bb", "aab", "aaaa"], ["", "aa", "ab", "bbb"]
}

#[test]
fn a_token_can_have_parameters_and_until_gives_way() {
    let text = r#"
        s = quoted<"'"> until<quoted<"|">>;
        until<x> = x "!";
        #[token] quoted<mark> = mark (!mark [_])* mark;
        #[skip] space = " ";
    "#;
    let recognizer = rules(text).compile().unwrap();
    assert_language(
        |input| recognizer.matches(input),
        &["'a | b' |'|!", "''|| !"],
        &["'a' |b|", "'a'' ||!"],
    );
}

#[derive(Debug, PartialEq)]
enum Json<'a> {
    Number(u32),
    Array(Vec<Json<'a>>),
    Object(Vec<(&'a str, Json<'a>)>),
}

grammar! {
    grammar Lists {
        list<x, sep> -> Vec<x> = items:x ++ sep sep? => { items };
        within<open, x, close> -> x = open x close;
        maybe<x> -> Option<x> = x?;
        many<x> -> Vec<x> = x*;
    }

    #[captures(list)]
    grammar Nested {
        value -> Json<'input> = n:number => { Json::Number(n) }
            | items:Lists::within<"[", Lists::list<value, ",">, "]"> => { Json::Array(items) }
            | members:Lists::within<"{", Lists::list<key ":" value, comma>, "}"> => { Json::Object(members) };
        key -> &'input str = Lists::within<"<", name, comma>;
        comma -> char = "," => { ',' };
        #[token] number -> u32 = ['0'..='9']+ => |m| { m.text().parse()? };
        #[token] name = ['a'..='z']+;
        #[skip] space = " "+;
    }

    grammar Rows = Lists::many<Lists::maybe<"-"> "[" Lists::many<Digit*  ";"> "]">;
    grammar Digit { digit -> u8 = d:['0'..='9'] => { d.as_bytes()[0] - b'0' }; }
}

#[test]
fn a_parameter_in_a_type_is_the_type_of_its_argument() {
    use Json::{Array, Number, Object};
    let members = vec![("a", Number(2)), ("bc", Array(vec![Number(3)]))];
    assert_eq!(
        Nested::value(" [ 1 , { < a , : 2, <bc,: [3] } , ] "),
        Ok(Array(vec![Number(1), Object(members)]))
    );
    let rows = vec![(Some("-"), vec![vec![1, 2], vec![]]), (None, vec![])];
    assert_eq!(Rows::value("-[12;;][]"), Ok(rows));
}

#[test]
fn an_instance_has_the_name_of_its_rule() {
    let tree = Nested::parse("[1]").unwrap();
    let names: Vec<&str> = tree.nodes().map(|node| node.name()).collect();
    assert_eq!(names, ["value", "within", "list", "value", "number"]);
    assert_eq!(Nested::captures("[1, [2]]").unwrap().list, ["1, [2]", "2"]);
}

#[test]
fn a_rule_with_parameters_can_have_precedence() {
    grammar! {
        grammar Sum {
            top -> i32 = sums<number>;
            sums<atom> -> i32 = atom | "(" sums<atom> ")"
                > l:sums<atom> "*" r:sums<atom> => { l * r }
                > l:sums<atom> "-" r:sums<atom> => { l - r };
            number -> i32 = ['0'..='9'] => |m| { m.text().parse()? };
        }
    }
    assert_eq!(Sum::value("9-2*3-(1-2)"), Ok(4));
}

#[test]
fn a_labelled_group_with_several_typed_parts_is_a_tuple() {
    type Arms = Vec<(u8, Option<u8>)>;
    type Nest = (u8, Option<(Arms, u8)>);
    grammar! {
        grammar Case {
            case -> (Arms, Nest, (Vec<u8>, Vec<char>)) = a:arms n:(d ("(" arms d ")")?) ";" row:(d ++ sign)
                => { (a, n, row) };
            arms -> Arms = arms:("when" d ("then" d)? | "not" d "but" d?)+ => { arms };
            d -> u8 = d:['0'..='9'] => { d.as_bytes()[0] - b'0' };
            sign -> char = "+" => { '+' } | "-" => { '-' };
        }
    }
    let expected = (
        vec![(1, None), (2, Some(3)), (4, None)],
        (5, Some((vec![(6, Some(7))], 8))),
        (vec![1, 2, 3], vec!['+', '-']),
    );
    let input = "when1when2then3not4but5(when6then78);1+2-3";
    assert_eq!(Case::value(input), Ok(expected));
}

/// It is not `Display`, and need not be.
#[derive(Debug, PartialEq)]
enum Mine<'a> {
    Syntax(Error),
    Number(ParseIntError),
    Unknown(&'a str),
}

impl From<Error> for Mine<'_> {
    fn from(error: Error) -> Self {
        Self::Syntax(error)
    }
}

impl From<ParseIntError> for Mine<'_> {
    fn from(error: ParseIntError) -> Self {
        Self::Number(error)
    }
}

#[test]
fn a_grammar_can_fail_with_the_users_error() {
    grammar! {
        #[error(Mine<'input>)]
        grammar Byte {
            byte -> u8 = digits:(['0'..='9']+) => { digits.parse()? }
                | name:(['a'..='z']+) => { (name == "max").then_some(255).ok_or(Mine::Unknown(name))? }
                | "#" Plain;
        }
        grammar Plain { small -> u8 = digits:(['0'..='9']+) => { digits.parse()? }; }
    }
    assert_eq!(Byte::value("max"), Ok(255));
    assert_eq!(Byte::value("min"), Err(Mine::Unknown("min")));
    assert!(matches!(Byte::value("256"), Err(Mine::Number(_))));
    assert_eq!(
        Byte::value("1+"),
        Err(Byte::check("1+").unwrap_err().into())
    );
    // The blocks of another grammar fail as they do there.
    let Err(Mine::Syntax(error)) = Byte::value("#256") else {
        panic!("256 is no byte");
    };
    assert_eq!((error.kind(), error.span()), (ErrorKind::Invalid, 1..4));
}
