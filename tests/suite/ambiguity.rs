//! `ambiguities`, the search for conflicts, and `#[ambiguous]`.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use grammar_core::__compiler::Verdict;
use grammar_core::{Ambiguity, CompileError, Count, ErrorKind, Node};

use crate::reference::written::Written;
use crate::reference::{Part, Plain, letters_in};
use crate::{random_grammars, rules, scale, seeded};

fn ambiguities(text: &str, input: &str) -> Vec<Ambiguity> {
    rules(text).compile().unwrap().ambiguities(input).unwrap()
}

/// Each ambiguity as its rule and its text.
fn places(text: &str, input: &str) -> Vec<String> {
    let place = |found: Ambiguity| format!("{}: {}", found.rule(), &input[found.range()]);
    ambiguities(text, input).into_iter().map(place).collect()
}

/// By rule and stretch: two of the lists of nodes that it can have there, or as many as there are.
type Table = BTreeMap<(usize, usize, usize), BTreeSet<String>>;

fn lists(table: &Table, parts: &[Part], input: &[char], range: Range<usize>) -> BTreeSet<String> {
    let Some((first, rest)) = parts.split_first() else {
        return range.is_empty().then(String::new).into_iter().collect();
    };
    let mut all = BTreeSet::new();
    for middle in range.start..=range.end {
        let heads = match (*first, &input[range.start..middle]) {
            (Part::Rule(rule), _) => table.get(&(rule, range.start, middle)).cloned(),
            (Part::Letters(mask), [only]) if letters_in(mask).any(|it| it == *only) => {
                Some([String::new()].into())
            }
            _ => None,
        };
        for head in heads.unwrap_or_default() {
            let tails = lists(table, rest, input, middle..range.end);
            all.extend(tails.iter().map(|tail| format!("{head}{tail}")));
        }
    }
    all
}

/// Tries every rule on every stretch until nothing is new.
fn has_two_trees(plain: &Plain, is_hidden: &[bool], input: &[char]) -> bool {
    let (mut table, mut before) = (Table::new(), None);
    while before.as_ref() != Some(&table) {
        before = Some(table.clone());
        for (rule, right) in &plain.rules {
            for start in 0..=input.len() {
                for end in start..=input.len() {
                    for children in lists(&table, right, input, start..end) {
                        let known = table.entry((*rule, start, end)).or_default();
                        known.extend((known.len() < 2).then(|| match is_hidden[*rule] {
                            true => children,
                            false => format!("{rule}@{start}..{end}({children})"),
                        }));
                    }
                }
            }
        }
    }
    table[&(0, 0, input.len())].len() > 1
}

#[test]
fn it_is_empty_exactly_when_all_trees_have_the_same_nodes() {
    let (mut below, mut outcomes) = (seeded(70), [0; 3]);
    for plain in random_grammars(71, 300 * scale()) {
        let is_hidden = Vec::from_iter((0..plain.count).map(|rule| rule > 0 && below(3) > 0));
        let part = |part: &Part| match *part {
            Part::Rule(rule) => format!(" n{rule}"),
            Part::Letters(mask) => {
                let letters = Vec::from_iter(letters_in(mask).map(|it| format!("{it:?}")));
                format!(" [{}]", letters.join(" | "))
            }
        };
        let rule = |left: usize| {
            let own = plain.rules.iter().filter(|rule| rule.0 == left);
            let rights =
                own.map(|rule| format!("\"\"{}", String::from_iter(rule.1.iter().map(part))));
            let attribute = if is_hidden[left] { "#[hidden]" } else { "" };
            format!(
                "{attribute} n{left} = {};",
                Vec::from_iter(rights).join(" | ")
            )
        };
        let text: String = (0..plain.count).map(rule).collect();
        let grammar = rules(&text);
        let Ok(recognizer) = grammar.compile() else {
            continue;
        };
        for sentence in grammar.random_sentences(2, 5).take(4) {
            let input: Vec<char> = sentence.to_string().chars().collect();
            let found = recognizer.ambiguities(&sentence).unwrap();
            let wanted = has_two_trees(&plain, &is_hidden, &input);
            assert_eq!(!found.is_empty(), wanted, "{sentence:?}\n{text}");
            for pair in found.windows(2) {
                let [one, next] = [pair[0].range(), pair[1].range()];
                assert!(
                    one.start < next.start && one.end < next.end,
                    "{sentence:?}\n{text}"
                );
            }
            let has_several = recognizer.count_parses(&sentence).unwrap() > Count::Exactly(1);
            outcomes[usize::from(has_several) + usize::from(wanted)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
}

fn outline(node: Node<'_>) -> String {
    let children: String = node.children().map(outline).collect();
    format!("{}@{:?}({children})", node.name(), node.range())
}

#[test]
fn with_tokens_and_operators_it_agrees_with_the_list_of_trees() {
    let (mut below, mut outcomes) = (seeded(72), [0; 2]);
    for index in 0..200 * scale() {
        let text = match index % 2 {
            0 => Written::random_with_layout(&mut below).to_string(),
            _ => Written::random(true, &mut below).to_string(),
        };
        let grammar = rules(&text);
        let Ok(recognizer) = grammar.compile() else {
            continue;
        };
        for sentence in grammar.random_sentences(3, 7).take(5) {
            let parses = recognizer.parses(&sentence).unwrap();
            if parses.total() <= Count::Exactly(300) {
                let trees: BTreeSet<String> = parses.map(|tree| outline(tree.root())).collect();
                let found = recognizer.ambiguities(&sentence).unwrap();
                assert_eq!(found.is_empty(), trees.len() == 1, "{sentence:?}\n{text}");
                outcomes[usize::from(found.is_empty())] += 1;
            }
        }
    }
    assert!(outcomes[0] > 10 && outcomes[1] > 100, "{outcomes:?}");
}

const LEXICON: &str = "#[token] name = ['a'..='z']+; #[skip] space = [' ' | '\\n']+;";

#[test]
fn only_the_innermost_stretches_are_given_in_order() {
    let text = "s = e ++ ';'; e = e '+' e | '(' e ')' | ['0'..='9'];";
    assert_eq!(
        places(text, "1+2;(3+4+5)+6+7;1+2+3+4"),
        ["e: 3+4+5", "e: 1+2+3", "e: 2+3+4"]
    );
    let error = rules(text)
        .compile()
        .unwrap()
        .ambiguities("1+")
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Incomplete);
}

#[test]
fn a_stretch_in_a_list_leaves_out_the_items_before_it() {
    let text = format!(
        "block = stat*; stat = name '=' e | e '(' ')'; e = name | '(' e ')' | e '(' e? ')'; {LEXICON}"
    );
    let found = places(&text, "x = y\na = b (f)()\nx = y\nc = d (g)()\nx = y");
    assert_eq!(found, ["block: a = b (f)()", "block: c = d (g)()"]);
}

#[test]
fn the_chosen_reading_comes_first_and_the_help_fits() {
    let check = |text: &str, input: &str, readings: [&str; 2], help: &str| {
        let found = ambiguities(&format!("{text} {LEXICON}"), input);
        assert_eq!(found[0].readings(), readings);
        assert!(found[0].help().contains(help), "{}", found[0].help());
    };
    check(
        r#"e = name | e "-" e;"#,
        "a - b\n - c",
        ["[a - b] - c", "a - [b - c]"],
        "levels",
    );
    check(
        r#"s = "if" name s ("else" s)? | name ";";"#,
        "if a if b c; else d;",
        ["if a [if b c; else d;]", "if a [if b c;] else d;"],
        r#"`!"else"`"#,
    );
    check(
        r#"e = name > "&" e > e "&" e > e "&&" e;"#,
        "a && b",
        ["a &[& b]", "a && b"],
        "maximal_munch",
    );
    check(
        r#"s = "return" name | name name;"#,
        "return x",
        ["return x", "[return] x"],
        r#"`- "return"` at the end of `name`"#,
    );
    // A look-ahead after `kind` would refuse every cast.
    check(
        r#"e = name | "(" e ")" > "-" e | "(" kind ")" e > e "-" e; kind = name;"#,
        "(a) - b",
        ["([a]) [- b]", "[(a)] - b"],
        "change `kind` or `e` so that only one",
    );
}

#[test]
fn words_and_bytes_are_shown_too() {
    let reading = |kind, input: &grammar_core::Sentence| {
        let file =
            grammar_core::GrammarFile::parse(r#"e = e e | "x";"#, grammar_core::Notation::Macro);
        let recognizer = file
            .unwrap()
            .reading(kind)
            .grammar()
            .unwrap()
            .compile()
            .unwrap();
        recognizer.ambiguities(input).unwrap()[0].to_string()
    };
    assert_eq!(
        reading(
            grammar_core::InputKind::Words,
            &grammar_core::Sentence::Words(vec!["x".into(); 3])
        ),
        "two readings in the rule `e`\n  chosen: [x x] x  as e\n  other:  x [x x]  as e"
    );
    let bytes = grammar_core::Sentence::Bytes(b"xxx".into());
    assert!(reading(grammar_core::InputKind::Bytes, &bytes).contains("x[xx]"));
}

/// It has a dangling else, a call that can also start a statement, and a sum with no levels.
fn language(accepted: &[&str]) -> String {
    let rule = |(name, body): (&str, &str)| {
        let attribute = if accepted.contains(&name) {
            "#[ambiguous]"
        } else {
            ""
        };
        format!("{attribute} {name} = {body};")
    };
    let all = [
        ("block", "stat*"),
        ("stat", r#""let" name "=" sum | call | choice"#),
        (
            "choice",
            r#""if" name "{" block "}" | "when" name ":" step"#,
        ),
        ("step", r#""if" name step ("else" step)? | ";""#),
        ("sum", r#"callee | sum "+" sum"#),
        ("callee", r#"name | "(" sum ")" | call"#),
        ("call", r#"callee "(" sum? ")""#),
    ];
    let name = r#"#[token] name = ['a'..='c']+; #[skip] space = ' '+;"#;
    String::from_iter(all.map(rule)) + name
}

fn conflicts(text: &str) -> Vec<String> {
    match rules(&format!("#![unambiguous] {text}")).compile() {
        Ok(_) => Vec::new(),
        Err(CompileError::BrokenPromise(broken)) if !broken.conflicts().is_empty() => {
            broken.to_string().split("\n\n").map(String::from).collect()
        }
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn each_conflict_is_found_and_accepting_one_hides_no_other() {
    let names = ["block", "step", "sum"];
    for count in 0..=names.len() {
        let found = conflicts(&language(&names[..count]));
        let rule_of = |report: &String| report.split('`').nth(1).unwrap().to_owned();
        let rules: BTreeSet<String> = found.iter().map(rule_of).collect();
        assert_eq!(Vec::from_iter(rules), names[count..], "{found:#?}");
    }
    let found = conflicts(&language(&["block", "sum"]));
    assert!(
        found[0].contains(r#""when a : if a if a; else;""#),
        "{found:#?}"
    );
    assert_eq!(places(&language(&["sum"]), "let a = a + b + c"), [""; 0]);
    assert_eq!(
        places(&language(&["step"]), "let a = a + b + c"),
        ["sum: a + b + c"]
    );
}

#[test]
fn one_clash_of_tokens_is_one_conflict() {
    let levels = r#"e = name > "&" e > e "*" e > e "+" e > e "&" e > e "&&" e;"#;
    let found = conflicts(&format!("{levels} {LEXICON}"));
    assert_eq!(found.len(), 1, "{found:#?}");
}

#[test]
fn a_conflict_that_needs_a_rare_operand_or_a_keyword_as_a_name_is_found() {
    let signs = Vec::from_iter((0..40).map(|index| format!("e \"+{index}\" e")));
    let loose = format!(
        r#"#![maximal_munch] e = test > {} > e "&" e; test = name | name "?" e "&" name;"#,
        signs.join(" > ")
    );
    let stat = r#"block = stat*; stat = "break" | call ";"; call = (name | "(" name ")" | call) "(" name? ")";"#;
    for (text, words) in [(&*loose, "a ? a & a & a"), (stat, r#"- "break""#)] {
        let found = conflicts(&format!("{text} {LEXICON}"));
        assert!(found.iter().any(|it| it.contains(words)), "{found:#?}");
    }
}

#[test]
fn there_are_at_most_ten_errors() {
    let choices = Vec::from_iter((0..14).map(|index| format!("'<' \"{index}\" r{index}")));
    let sums = (0..14).map(|index| format!("r{index} = r{index} '+' r{index} | 'x';"));
    let text = format!("s = {}; {}", choices.join(" | "), String::from_iter(sums));
    assert_eq!(conflicts(&text).len(), 10);
}

#[test]
fn the_grammar_alone_gives_one_of_three_verdicts() {
    let verdict = |text: &str| rules(text).compile().unwrap().conflicts();
    assert!(matches!(verdict("s = '(' s* ')';"), Verdict::Unambiguous));
    assert!(matches!(verdict("s = s s | 'a';"), Verdict::Ambiguous(_)));
    let palindromes = "s = 'a' s 'a' | 'b' s 'b' | \"\";";
    assert!(matches!(verdict(palindromes), Verdict::Unknown(_)));
}
