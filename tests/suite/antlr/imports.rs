//! ANTLR's files in the macro, with the attributes that any grammar can have.

use grammar_core::{GrammarFile, Notation};

grammar_macros::grammar! {
    use "tests/grammars/antlr/TagsParser.g4" as tags;
    grammar Page = tags;
    #[captures(attribute)]
    grammar Content = tags::content;
    #[nodes(attribute)]
    grammar Attributes = tags;
    #[lossless]
    grammar Lossless = tags;

    use "examples/grammars/Query.g4" as file;
    #[kinds(Kind)]
    grammar Query = file;
}

const PAGE: &str = r#"a {x {y {z}}}<b é="<">c"#;

#[test]
fn a_grammar_in_three_files_parses_with_modes_and_nested_notes() {
    let tree = Page::parse(PAGE).unwrap();
    let page = tree.root().children().next().unwrap();
    let texts = Vec::from_iter(page.children().map(|node| node.text().unwrap()));
    assert_eq!(texts, ["a ", r#"<b é="<">"#, "c"]);
    assert_eq!(
        Attributes::parse(PAGE).unwrap().root().children().count(),
        1
    );
    let found = Content::captures(r#"<b i="1" j="2">"#).unwrap();
    assert_eq!(found.attribute, [r#"i="1""#, r#"j="2""#]);
}

#[test]
fn labels_are_kinds_and_fields() {
    let tree = Query::parse("SELECT price * 2 + tax, 1 FROM items").unwrap();
    let query = tree.root().children().next().unwrap();
    let kinds = Vec::from_iter(query.fields("columns").map(|column| column.kind()));
    assert_eq!(kinds, ["Sum", "Atom"]);
    assert_eq!(query.field("columns").and_then(Kind::of), Some(Kind::Sum));
    assert_eq!(query.field("table").unwrap().text(), Some("items"));

    let recognizer = super::combined("s: left=s op=('*' | D) right=s | 'n'; D: '/';");
    let tree = recognizer.parse("n*n/n").unwrap();
    let texts = ["left", "op", "right"].map(|label| tree.root().field(label)?.text());
    assert_eq!(texts, [Some("n*n"), Some("/"), Some("n")]);
}

#[test]
fn a_lossless_tree_has_the_skips_of_each_mode() {
    let tree = Lossless::parse(PAGE).unwrap();
    let text: String = tree
        .root()
        .leaves()
        .filter_map(|leaf| leaf.text())
        .collect();
    assert_eq!(text, PAGE);
    let skips = tree.root().leaves().filter(|leaf| leaf.is_skip());
    assert_eq!(
        Vec::from_iter(skips.map(|skip| skip.name())),
        ["NOTE", "SPACE"]
    );
}

#[test]
fn errors_name_tokens_as_the_file_does() {
    let message = |input| Page::check(input).unwrap_err().to_string();
    assert!(
        message("<b i>").starts_with("line 1, column 5: expected `=`"),
        "{}",
        message("<b i>")
    );
    assert!(
        message("{a {b {c}").contains("unclosed NOTE"),
        "{}",
        message("{a {b {c}")
    );
}

#[test]
fn no_other_text_can_stand_beside_an_antlr_lexer() {
    let tags = GrammarFile::read("tests/grammars/antlr/TagsParser.g4").unwrap();
    let file = GrammarFile::parse(r#"all = "!" page;"#, Notation::Macro).unwrap();
    let message = file.with(&tags).grammar().unwrap_err().to_string();
    assert!(message.contains("reads all the input"), "{message}");
}
