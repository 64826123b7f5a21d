//! JSON as a tree and as a value.

use grammar_benches::*;
use pest::Parser;

/// Strings keep their quotes and escapes.
#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    Word(Option<bool>),
    Number(f64),
    Text(&'a str),
    List(Vec<Value<'a>>),
    Record(Vec<(&'a str, Value<'a>)>),
}

grammar_macros::grammar! {
    grammar WithTokens {
        item -> Value<'input> = t:text => { Value::Text(t) }
            | n:number => { Value::Number(n.parse()?) }
            | "{" f:field ** "," "}" => { Value::Record(f) }
            | "[" i:item ** "," "]" => { Value::List(i) }
            | "true" => { Value::Word(Some(true)) } | "false" => { Value::Word(Some(false)) } | "null" => { Value::Word(None) };
        field -> (&'input str, Value<'input>) = k:text ":" v:item => { (k, v) };
        #[token] text = r#""([^"\\\x00-\x1F]|\\(["\\/bfnrt]|u[[:xdigit:]]{4}))*""#re;
        #[token] number = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?"re;
        #[skip] gap = [' ' | '\t' | '\n' | '\r']+;
    }

    grammar Plain {
        padded -> Value<'input> = gap item gap;
        item -> Value<'input> = t:text => { Value::Text(t) }
            | n:number => { Value::Number(n.parse()?) }
            | "{" (f:field ++ "," | gap) "}" => { Value::Record(f) }
            | "[" (i:padded ++ "," | gap) "]" => { Value::List(i) }
            | "true" => { Value::Word(Some(true)) } | "false" => { Value::Word(Some(false)) } | "null" => { Value::Word(None) };
        field -> (&'input str, Value<'input>) = gap k:text gap ":" v:padded => { (k, v) };
        text = r#""([^"\\\x00-\x1F]|\\(["\\/bfnrt]|u[[:xdigit:]]{4}))*""#re;
        number = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?"re;
        gap = [' ' | '\t' | '\n' | '\r']*;
    }
}

peg::parser! {
    grammar ordered() for str {
        pub rule document() -> Value<'input> = gap() i:item() gap() { i }
        rule item() -> Value<'input> = t:text() { Value::Text(t) }
            / n:$("-"? ("0" / digits()) ("." digits())? (['e' | 'E'] ['-' | '+']? digits())?) {? n.parse().map(Value::Number).or(Err("a number")) }
            / "{" gap() f:field() ** comma() gap() "}" { Value::Record(f) }
            / "[" gap() i:item() ** comma() gap() "]" { Value::List(i) }
            / "true" { Value::Word(Some(true)) } / "false" { Value::Word(Some(false)) } / "null" { Value::Word(None) }
        rule field() -> (&'input str, Value<'input>) = k:text() gap() ":" gap() v:item() { (k, v) }
        rule text() -> &'input str = $("\"" ([^ '\0'..='\x1F' | '"' | '\\'] / "\\" escape())* "\"")
        rule escape() = "u" [digit if digit.is_ascii_hexdigit()]*<4> / ['n' | '"' | '\\' | 't' | 'r' | '/' | 'b' | 'f']
        rule digits() = ['0'..='9']+
        rule comma() = gap() "," gap()
        rule gap() = quiet! { [' ' | '\n' | '\r' | '\t']* }
    }
}

#[derive(pest_derive::Parser)]
#[grammar = "../grammars/tree.pest"]
struct Pest;

/// The rules of RFC 8259 that have pairs in pest's tree.
const PESTS_NODES: &str =
    r#"#[nodes(object, member, array, string, number, "true", "false", null)]"#;

pub fn trees() {
    for (row, attributes) in [("every node", ""), ("pest's nodes", PESTS_NODES)] {
        let Some(grammar) = published_with("json/rfc8259.abnf", "JSON-text", attributes) else {
            return;
        };
        let recognizer = grammar.compile().unwrap();
        for (name, text) in files::json() {
            // We have a root, and pest has a pair for the end of the input.
            let pairs = Pest::parse(Rule::document, &text)
                .unwrap()
                .flatten()
                .count();
            assert!(
                attributes.is_empty() || recognizer.parse(&text).unwrap().nodes().len() == pairs
            );
            let recognizer = recognizer.clone();
            let pest: Runner = Box::new(|input| Pest::parse(Rule::document, input).is_ok());
            race(
                &format!("RFC 8259 to a tree of {row}, {name}"),
                Box::new(move |input| recognizer.parse(input).is_ok()),
                vec![("pest", pest)],
                &[text],
                ",",
            );
        }
    }
}

pub fn values() {
    for (name, text) in files::json() {
        let wanted = ordered::document(&text).ok();
        assert!(WithTokens::value(&text).ok() == wanted && Plain::value(&text).ok() == wanted);
        let ours: [(&str, Runner); 2] = [
            (
                "with tokens",
                Box::new(|input| WithTokens::value(input).is_ok()),
            ),
            (
                "without tokens",
                Box::new(|input| Plain::value(input).is_ok()),
            ),
        ];
        for (how, ours) in ours {
            let rivals: Rivals = vec![
                ("peg", Box::new(|input| ordered::document(input).is_ok())),
                (
                    "serde_json's `Value`",
                    Box::new(|input| serde_json::from_str::<serde_json::Value>(input).is_ok()),
                ),
            ];
            race(
                &format!("JSON to a value {how}, {name}"),
                ours,
                rivals,
                std::slice::from_ref(&text),
                ",",
            );
        }
    }
}
