//! `#[unambiguous]` and `#[linear]`.

use grammar_core::{Chart, CompileError, Count, Limits};

use crate::reference::written::Written;
use crate::{inputs_for, random_grammars, rules, scale, seeded};

fn refusal(attribute: &str, text: &str) -> Option<String> {
    match rules(&format!("#![{attribute}] {text}")).compile() {
        Err(CompileError::BrokenPromise(broken)) => Some(broken.to_string()),
        _ => None,
    }
}

#[test]
fn no_ambiguous_grammar_passes() {
    let (mut below, mut outcomes) = (seeded(90), [0; 3]);
    let written = (0..150 * scale()).map(|index| match index % 3 {
        0 => Written::random_with_layout(&mut below),
        kind => Written::random(kind == 1, &mut below),
    });
    let texts = written
        .map(|written| written.to_string())
        .chain(random_grammars(91, 150 * scale()).map(|plain| plain.grammar().to_string()));
    for text in texts {
        let grammar = rules(&text);
        let Ok(recognizer) = grammar.compile() else {
            continue;
        };
        match &refusal("unambiguous", &text) {
            None => {
                for sentence in grammar
                    .sample_sentences()
                    .up_to(6)
                    .take(40)
                    .chain(grammar.random_sentences(1, 14).take(10))
                {
                    assert_eq!(
                        recognizer.count_parses(&sentence),
                        Ok(Count::Exactly(1)),
                        "{sentence:?}\n{text}"
                    );
                }
                outcomes[0] += 1;
            }
            Some(message) if let Some(witness) = message.split('"').nth(1) => {
                assert!(
                    recognizer.count_parses(witness).unwrap() > Count::Exactly(1),
                    "{message}\n{text}"
                );
                outcomes[1] += 1;
            }
            Some(_) => outcomes[2] += 1,
        }
    }
    assert!(
        outcomes[0] > 40 && outcomes[1] > 40 && outcomes[2] * 10 < outcomes[1],
        "{outcomes:?}"
    );
}

#[test]
fn what_lr_or_an_automaton_can_prove_is_proved() {
    for text in [
        // LR(1), but not LALR(1).
        "s = 'a' e 'c' | 'a' f 'd' | 'b' f 'c' | 'b' e 'd'; e = 'e' | '(' s ')'; f = 'e';",
        // Regular, but no fixed look-ahead decides it.
        "s = x* 'b' | y* 'c'; x = 'a'; y = 'a';",
        "e = '1' | '(' e ')' > #[right] e '^' e > '-' e > e '*' e > e '+' e > #[nonassoc] e '<' e;",
        // Only the look-ahead decides it.
        "p = s*; s = \"if\" n s (\"else\" s | !\"else\") | n ';'; #[token] n = 'a'+; #[skip] w = ' ';",
        // No fixed look-ahead decides `e`, so its author vouches for it.
        "s = '[' e ']'; #[ambiguous] e = '1' | '(' e ')' > e '*' e '!'? > e '+' e;",
        "e = '1' | '(' e ')' > e '*' e > '!' e > e '&' e > e '?';",
        "s = (\"let\" name '=' v ';')*; v = name | '[' v ** ',' ']'; #[token] name = ['a'..='z']+ - \"let\"; #[skip] space = ' '+;",
    ] {
        assert_eq!(refusal("unambiguous", text), None, "{text}");
    }
}

#[test]
fn a_refusal_shows_a_sentence_or_says_that_it_cannot() {
    let message = refusal("unambiguous", "s = 'x' e; e = e '+' e | '1';").unwrap();
    assert!(
        message.contains(r#""x1+1+1" has two trees"#) && message.contains("`e`"),
        "{message}"
    );
    let message = refusal("unambiguous", "s = 'x'* 'x'*;").unwrap();
    assert!(
        message.contains("chosen: [x][] ") && message.contains("other:  [x] "),
        "{message}"
    );
    let message = refusal("unambiguous", "s = 'a'{40} | ('a' 'a')+;").unwrap();
    assert!(message.contains(&"a".repeat(40)), "{message}");
    let message = refusal("unambiguous", "s = 'a' s 'a' | 'b' s 'b' | \"\";").unwrap();
    assert!(message.contains("can prove neither"), "{message}");
}

#[test]
fn a_linear_grammar_never_needs_the_chart() {
    let (mut below, mut outcomes) = (seeded(92), [0; 2]);
    for index in 0..200 * scale() {
        let text = Written::random(index % 2 == 0, &mut below).to_string();
        let Ok(recognizer) = rules(&text).compile() else {
            continue;
        };
        let is_linear = refusal("linear", &text).is_none();
        for input in inputs_for(&rules(&text), &mut below)
            .iter()
            .filter(|_| is_linear)
        {
            // Only the chart's steps count as work.
            let mut chart = Chart::with_limits(Limits::new().work(0).work_per_symbol(0));
            assert!(
                !recognizer.matches(input) || recognizer.check_with(&mut chart, input).is_ok(),
                "{input:?}\n{text}"
            );
        }
        outcomes[usize::from(is_linear)] += 1;
    }
    assert!(outcomes[0] > 10 && outcomes[1] > 50, "{outcomes:?}");
}

#[test]
fn a_conflict_is_shown_with_its_rules_and_an_input() {
    let message = refusal(
        "linear",
        "s = 'x' mirror; mirror = 'a' mirror 'a' | 'b' mirror 'b' | 'a';",
    )
    .unwrap();
    assert!(
        message.contains("after \"x\", \"a\"") && message.contains("`mirror`"),
        "{message}"
    );
    // Look-ahead copies the rules, and the copies have made-up names.
    let copied = "file = (m !'x')*; m = 'a' m 'a' | 'b' m 'b' | 'a';";
    let message = refusal("linear", copied).unwrap();
    assert!(message.contains("the rules `file` and `m`\n"), "{message}");
    let tokens = "s = n s n | n; #[token] n = 'a'+; #[skip] w = ' ';";
    let message = refusal("linear", tokens).unwrap();
    assert!(message.contains("in the rule `s`\n"), "{message}");
    assert_eq!(
        refusal("linear", "s = w ('[' s ** ',' ']' | '1') w; w = ' '*;"),
        None
    );
}
