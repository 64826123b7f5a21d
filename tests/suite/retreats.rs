//! Which stretches `parse` leaves to the general parser, and that the tree does not depend on it.

use grammar_core::__compiler::{Compiled, Config, Reason, Tuning, tabulated};
use grammar_core::{Chart, Error, ErrorKind, Grammar, Limits, Notation, Recognizer, Tree};

use crate::reference::written::Written;
use crate::{rules, scale, seeded};

const LEXICAL: &str = r#"#[token] n = r"[a-z]+"re; #[skip] sp = " "+;"#;

fn compiled(text: &str) -> Recognizer {
    rules(text).compile().unwrap()
}

/// The reason, the rule and the text of each retreat.
fn retreats<'a>(recognizer: &'a Recognizer, input: &'a str) -> Vec<(Reason, &'a str, &'a str)> {
    let found = recognizer.retreats(input).unwrap().into_iter();
    found
        .map(|(rule, retreat)| (retreat.reason, rule, &input[retreat.range]))
        .collect()
}

/// A chart in which the automaton hands over to the general parser once in so many moves.
pub fn retreating(retreat_every: usize) -> Chart {
    Chart::new().tuned(Tuning {
        retreat_every,
        ..Tuning::default()
    })
}

/// Parses `input` with only linear work allowed.
fn parse_frugally(recognizer: Recognizer, input: &str) -> Result<Tree, Error> {
    let mut chart = Chart::with_limits(Limits::new().work(200_000).work_per_symbol(40));
    recognizer.parse_with(&mut chart, input)
}

#[test]
fn the_tree_is_the_same_wherever_the_parsers_change_places() {
    let (mut below, mut compared) = (seeded(44), 0);
    for index in 0..400 * scale() {
        let text = match index % 3 {
            0 => Written::random_with_layout(&mut below),
            kind => Written::random(kind == 1, &mut below),
        }
        .to_string();
        let Ok(grammar) = Grammar::parse(&text, Notation::Macro) else {
            continue;
        };
        let Ok(mut compiled) = Compiled::new(&grammar, Config::Usual) else {
            continue;
        };
        // The macro's tables are added to at run time, which a retreat brings about.
        if index % 4 == 0 {
            compiled.parse_tables = tabulated(compiled.parse_tables);
        }
        let recognizer = compiled.into_recognizer();
        for sentence in grammar.random_sentences(3, 20).take(4) {
            let Some(tree) = recognizer
                .parses(&sentence)
                .ok()
                .and_then(|mut all| all.next())
            else {
                continue;
            };
            for every in [0, 1, 2, 3, 5, 8] {
                let found = recognizer.parse_with(&mut retreating(every), &sentence);
                assert_eq!(found.as_ref(), Ok(&tree), "{every} {sentence:?}\n{text}");
            }
            compared += 1;
        }
    }
    assert!(compared > 600, "{compared}");
}

#[test]
fn rival_tokens_cost_only_their_statement() {
    let operators = r#"s = (e ";")*; e = n | "(" e ")" > "*" e > e "**" e > e "*" e;"#;
    let grammar = compiled(&format!("{operators} {LEXICAL}"));
    let plain = "a * (b * c); ".repeat(3000);
    assert_eq!(retreats(&grammar, &plain), []);
    let input = format!("{plain}(a**b); {plain}");
    let [found] = retreats(&grammar, &input)[..] else {
        panic!("there is one fork")
    };
    assert_eq!(found, (Reason::RivalTokens, "e", "**b)"));
    parse_frugally(grammar, &input).unwrap();
}

#[test]
fn chains_of_optional_tails_need_no_general_parser() {
    let name = r#"#[token] k = r"[a-z]+"re - ("if" | "else" | "elif"); #[skip] sp = " "+;"#;
    for (rule, link) in [
        (r#""if" k st ("else" st)?"#, "if a b; else "),
        (r#""if" k st | "if" k st "else" st"#, "if a b; else "),
        (
            r#""if" k st tail?; tail = "else" st | "elif" st"#,
            "if a b; else if a b; elif ",
        ),
        (r#""if" k st ("else" st)? "!"*"#, "if a b; else "),
    ] {
        let grammar = compiled(&format!(
            r#"s = st*; st = k ";" | "{{" s "}}" | {rule}; {name}"#
        ));
        let input = format!("{{ {0}z; }} {0}z;", link.repeat(3000));
        assert_eq!(retreats(&grammar, &input), [], "{rule}");
        parse_frugally(grammar, &input).unwrap();
    }
}

#[test]
fn right_recursion_that_may_end_anywhere_needs_no_general_parser() {
    let name = r#"#[token] k = r"[a-z]+"re - ("if" | "else"); #[skip] sp = " "+;"#;
    let statements = r#"s = t*; t = k ";" | "#;
    for (rules, [start, link, end]) in [
        (r#"s = "[" l ","? "]"; l = k | k "," l;"#, ["[", "a, ", "]"]),
        (
            r#"s = "[" l ","? "]"; l = e ("," l)?; e = k | s;"#,
            ["[", "a, [b,], ", "c]"],
        ),
        (
            r#"s = l ("," "*")?; l = k | m; m = k "," l;"#,
            ["", "a, ", "*"],
        ),
        (r#"s = l k?; l = k "=" k l | "";"#, ["", "a=b ", "z"]),
        (
            &format!(r#"{statements} "if" k t ("else" t)?;"#),
            ["if q ", "if a b; else ", "z;"],
        ),
        (
            &format!(r#"{statements} "if" k t | "if" k t "else" t;"#),
            ["if q ", "if a b; else ", "z;"],
        ),
    ] {
        let grammar = compiled(&format!("{rules} {name}"));
        let input = |links: usize| format!("{start}{}{end}", link.repeat(links));
        for short in (1..40).map(input) {
            let wanted = grammar.parses(&short).unwrap().next();
            assert_eq!(grammar.parse(&short).ok(), wanted, "{rules} {short}");
        }
        assert_eq!(retreats(&grammar, &input(3000)), [], "{rules}");
        parse_frugally(grammar, &input(3000)).unwrap();
    }
}

/// Most of these rules end in a call, so stacks have long chains of tail calls, and often several.
#[test]
fn dropping_tail_calls_changes_no_tree() {
    let (mut below, mut compared) = (seeded(45), 0);
    for _ in 0..150 * scale() {
        let mut pick = |choices: &[&'static str]| choices[below(choices.len())];
        let mut text = format!("s = t {};", pick(&[r#""a"?"#, r#"("a" "c")?"#, "u", "t"]));
        for name in ["t", "u"] {
            let mut alternative = |tails: &[&'static str]| {
                let head = pick(&[
                    r#""a""#,
                    r#""b""#,
                    r#""a" "b""#,
                    r#""a"? "b""#,
                    r#""c" t "b""#,
                ]);
                format!("{head} {}", pick(tails))
            };
            let mut all = [
                alternative(&["t", "u", "t?", r#"("a" t)?"#]),
                alternative(&["", "t", "u"]),
                alternative(&[""]),
            ];
            all.rotate_left(pick(&["", ".", ".."]).len());
            text += &format!(
                "{} {name} = {};",
                pick(&["", "", "#[hidden]"]),
                all.join(" | ")
            );
        }
        let grammar = rules(&text);
        let Ok(recognizer) = grammar.compile() else {
            continue;
        };
        for sentence in grammar.random_sentences(5, 60).take(6) {
            let wanted = recognizer.parses(&sentence).unwrap().next();
            for every in [0, 31] {
                let found = recognizer.parse_with(&mut retreating(every), &sentence);
                assert_eq!(found.ok(), wanted, "{every} {sentence:?}\n{text}");
            }
            compared += usize::from(sentence.len() > 20);
        }
    }
    assert!(compared > 150, "{compared}");
}

#[test]
fn each_obstacle_has_its_reason_and_its_own_stretch() {
    let open = "if ".repeat(400);
    for (item, hard, reason) in [
        (r#"c = c | "x""#, "x", Reason::Cycle),
        (r#"c = "x" | "y"? c "!""#, "x!!", Reason::DeepReadings),
        (
            r#"c = "x" | "if" c ("else" c)?"#,
            &format!("{open}x else x"),
            Reason::DeepReadings,
        ),
    ] {
        let grammar = compiled(&format!(
            r#"s = ("a" | "[" c "]")*; {item}; #[skip] sp = " "+;"#
        ));
        let input = format!("{0}[{hard}]{0}", "a ".repeat(1000));
        let found = retreats(&grammar, &input);
        assert!(!found.is_empty(), "{item}");
        for (found, rule, text) in found {
            assert_eq!((found, rule), (reason, "c"), "{item}");
            assert!(text.len() < 40, "{item}: {text}");
        }
    }
}

#[test]
fn a_call_adds_to_the_automaton_only_what_its_memory_limit_allows() {
    // The last letters decide the state, so there are thousands, and the word makes each row long.
    let word: String = ('Ā'..='Ȭ').collect();
    let text = &format!(r#"s = ("a" | "b")* "a" ("a" | "b"){{12}} | "{word}";"#);
    let mut below = seeded(46);
    let letters: String = (0..3000).map(|_| ['a', 'b'][below(2)]).collect();
    let input = letters + &"a".repeat(13);
    let (limit, grammar) = (4_000_000, compiled(text));
    let (mut chart, mut tree) = (Chart::with_limits(Limits::new().memory(limit)), None);
    let used = allocation_counter::measure(|| tree = grammar.parse_with(&mut chart, &input).ok());
    assert!(used.bytes_max < limit as u64, "{used:?}");
    let mut wanted = None;
    let grammar = compiled(text);
    let free = allocation_counter::measure(|| wanted = grammar.parse(&input).ok());
    assert!(free.bytes_max > limit as u64, "{free:?}");
    assert!(wanted.is_some() && tree == wanted);
}

#[test]
fn earlier_inputs_do_not_send_later_ones_to_the_general_parser() {
    let keys: Vec<String> = (b'a'..=b'z')
        .flat_map(|last| ["k", "q", "x"].map(|first| format!("{first}{}", last as char)))
        .collect();
    let key = format!("{keys:?}")
        .replace(',', " |")
        .replace(['[', ']'], "");
    let grammar = compiled(&format!(
        r#"s = (key "=" n ";" | n ":" n ";")*; key = {key}; {LEXICAL}"#
    ));
    for key in &keys {
        assert_eq!(retreats(&grammar, &format!("{key} = a; {key} : b;")), []);
    }
}

#[test]
fn a_limit_blames_readings_only_where_there_are_several() {
    let message = |text: &str| {
        let error = (parse_frugally(compiled(text), &"a".repeat(3001))).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        error.to_string()
    };
    assert!(!message(r#"s = "a" s "a" | "a";"#).contains("readings"));
    assert!(message(r#"s = s s s | "a" s "a" | "a";"#).contains("readings of the rule `s`"));
}

#[test]
fn work_that_reads_no_input_is_limited() {
    let grammar = compiled(r#"s = ((&"k"){6000}){6000} "k";"#);
    let error = parse_frugally(grammar, "k").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

/// Three of ANTLR's rules, with loops, options and much ambiguity. Left recursion is only direct.
fn random_antlr(below: &mut impl FnMut(usize) -> usize) -> String {
    let mut text = "grammar G;".to_owned();
    for (name, firsts) in [
        ("s", ["e", "t", "e?"]),
        ("e", ["t", "e 'a'", "e t"]),
        ("t", ["'a'", "'b'", "t 'b'"]),
    ] {
        text += &format!("\n{name}: ");
        for _ in 0..=below(3) {
            text += firsts[below(3)];
            for _ in 0..below(3) {
                text += [" 'a'", " 'b'", " e", " t", " ('a' e)", " ('b' | t 'a')"][below(6)];
                text += ["", "", "", "", "?", "*", "+", "*?"][below(8)];
            }
            text += " | ";
        }
        text += ["'a';", "'b';"][below(2)];
    }
    text
}

#[test]
fn from_the_left_too_the_tree_is_the_same_wherever_they_change_places() {
    let (mut below, mut compared) = (seeded(45), 0);
    for _ in 0..30 * scale() {
        let text = random_antlr(&mut below);
        let grammar = Grammar::parse(&text, Notation::Antlr).unwrap();
        let recognizer = grammar.compile().unwrap();
        for sentence in grammar.random_sentences(3, 12).take(4) {
            let tree = recognizer.parses(&sentence).unwrap().next().unwrap();
            for every in [0, 1, 2, 3, 5, 8] {
                let found = recognizer.parse_with(&mut retreating(every), &sentence);
                assert_eq!(found.as_ref(), Ok(&tree), "{every} {sentence:?}\n{text}");
            }
            compared += 1;
        }
    }
    assert!(compared > 60, "{compared}");
}

#[test]
fn a_retreat_inside_a_batch_keeps_the_indentation() {
    let grammar = compiled(&format!(
        r#"#![indentation] s = entry*; entry = (n | c)+ NEWLINE (INDENT entry+ DEDENT)?;
           c = c | "!"; {LEXICAL}"#
    ));
    let input = "a\n  b\n    c ! d\n  e\nf\n".repeat(20);
    let found = retreats(&grammar, &input);
    assert!(found.len() > 1 && found.iter().all(|found| found.0 == Reason::Cycle));
    let recognizer = grammar;
    assert_eq!(
        recognizer.parse(&input).ok(),
        recognizer.parses(&input).unwrap().next()
    );
}

#[test]
fn hundreds_of_keywords_give_the_same_tree() {
    let pairs: Vec<String> = (0..400)
        .map(|n| format!(r#""k{n}" item* "e{n}""#))
        .collect();
    let text = format!(
        r#"s = item*; item = "x" | {}; #[skip] sp = " "+;"#,
        pairs.join(" | ")
    );
    let (grammar, input) = (compiled(&text), "k7 x k399 k0 e0 x e399 e7 x ".repeat(30));
    assert_eq!(retreats(&grammar, &input), []);
    let recognizer = grammar;
    assert_eq!(
        recognizer.parse(&input).ok(),
        recognizer.parses(&input).unwrap().next()
    );
    assert!(recognizer.parse("k7 x e8").is_err());
}
