//! Every kernel, with the optimiser on and off, against the references.

use crate::reference::earley::{Earley, Verdict};
use crate::reference::enumerate::all_strings;
use crate::reference::kernels::{Kernels, long_input};
use crate::reference::{LETTERS, Plain};
use crate::{random_grammars, rules, seeded};

#[test]
fn verdicts_errors_and_streams_agree_with_brute_force() {
    let (mut below, mut kernels, mut accepted) = (seeded(1), None, 0);
    let strings: Vec<String> = all_strings(4).into_iter().collect();
    for plain in random_grammars(2, 250) {
        kernels = Kernels::new(&plain, kernels);
        let Some(kernels) = &mut kernels else {
            continue;
        };
        let (sentences, prefixes) = (plain.sentences(4), plain.prefixes(5));
        let viable: Vec<&String> = strings
            .iter()
            .filter(|&string| prefixes.contains(string))
            .collect();
        for round in 0..16 {
            let input = if round % 4 == 0 {
                &strings[below(strings.len())]
            } else {
                viable[below(viable.len())]
            };
            let good = (0..=input.len())
                .rev()
                .filter_map(|len| input.get(..len))
                .find(|&prefix| prefixes.contains(prefix))
                .unwrap();
            let next = LETTERS
                .into_iter()
                .filter(|letter| prefixes.contains(&format!("{good}{letter}")))
                .collect();
            let verdict = Verdict {
                offset: good.len(),
                next,
                can_end: sentences.contains(good),
            };
            assert_eq!(
                Earley::verdict(&plain, input),
                verdict,
                "the references disagree on {input:?}: {plain:?}"
            );
            kernels.assert_agree(&plain, input, &verdict, &mut below);
            accepted += usize::from(sentences.contains(input));
        }
    }
    assert!(accepted > 500, "too few sentences were tried: {accepted}");
}

#[test]
fn longer_inputs_agree_with_earley() {
    let (mut below, mut kernels) = (seeded(3), None);
    for (index, plain) in random_grammars(4, 120).enumerate() {
        kernels = Kernels::new(&plain, kernels);
        let Some(kernels) = &mut kernels else {
            continue;
        };
        let input = long_input(&plain, if index % 8 == 0 { 70 } else { 24 }, &mut below);
        kernels.assert_agree(&plain, &input, &Earley::verdict(&plain, &input), &mut below);
    }
}

#[test]
fn rows_cross_word_and_vector_boundaries() {
    let run = |len: usize| "a".repeat(len);
    let cases = [
        (
            r#"s = "a" s "a" | "b" s "b" | "a" | "b" | "";"#,
            vec![
                run(63),
                run(129),
                run(300),
                run(130) + "b" + &run(130),
                run(130) + "b" + &run(131),
            ],
        ),
        (r#"s = s s s | "a";"#, vec![run(64), run(65), run(129)]),
        (
            r#"s = "a" s | "a" s "b" | "é";"#,
            vec![
                run(270) + "é" + &"b".repeat(270),
                run(70) + "é" + &"b".repeat(71),
            ],
        ),
        (
            r#"s = "a" s t | "é"; t = "b" | "b" t "😀" | "";"#,
            vec![run(66) + "é" + &"b".repeat(70) + "😀😀"],
        ),
        (
            r#"s = "a" s "b" s | "";"#,
            vec![
                run(70) + &"ab".repeat(70) + &"b".repeat(70),
                "aabb".repeat(70) + "b",
            ],
        ),
    ];
    let (mut below, mut kernels) = (seeded(5), None);
    for (text, inputs) in cases {
        let plain = Plain::of(&rules(text));
        kernels = Kernels::new(&plain, kernels);
        for input in inputs {
            kernels.as_mut().unwrap().assert_agree(
                &plain,
                &input,
                &Earley::verdict(&plain, &input),
                &mut below,
            );
        }
    }
}

#[test]
fn textbook_cyk_on_the_pipelines_normal_form_gives_the_language() {
    for plain in random_grammars(6, 150) {
        let Ok(compiled) =
            grammar_core::__compiler::Compiled::new(&plain.grammar(), Default::default())
        else {
            continue;
        };
        let (cnf, sentences) = (Plain::of(&compiled.cnf), plain.sentences(3));
        for input in all_strings(3) {
            assert_eq!(
                cnf.textbook_cyk(&input),
                sentences.contains(&input),
                "{input:?}\n{}",
                plain.grammar()
            );
        }
    }
}

/// Runs are skipped only in long input, and only while they are long.
#[test]
fn skipping_runs_changes_no_verdict_and_no_place() {
    use grammar_core::__compiler::Tuning;
    use grammar_core::Chart;
    let pieces = ["a", "é", "😀", "7", " ", "\t", "\"", "[", "]", "\u{FFFF}"];
    let text = r#"s = ("[" s "]" | '"' [^ '"' | '\u{FFFF}']* '"' | word | " ")*; word = r"[\p{L}0-9]+"re;"#;
    let scanned = r#"s = ("[" s "]" | string | word)*; #[token] string = '"' [^ '"' | '\u{FFFF}']* '"'; #[token] word = r"\w+"re; #[skip] space = " "+;"#;
    let (mut below, mut accepted) = (seeded(7), 0);
    let [recognizer, over_scanner] = [text, scanned].map(|text| rules(text).compile().unwrap());
    for round in 0..120 {
        let mut run = |kinds: usize| pieces[below(kinds)].repeat(below([90, 90, 4][round % 3]));
        let mut input: String = (0..12)
            .map(|_| {
                format!(
                    "[\"{}{}\"{}{}]",
                    run(6),
                    run(6),
                    " ".repeat(round % 40),
                    run(2)
                )
            })
            .collect();
        let at = input.floor_char_boundary(below(input.len()));
        input.insert_str(
            at,
            if round % 2 == 0 {
                ""
            } else {
                pieces[below(pieces.len())]
            },
        );
        let check = |tuning: Tuning| {
            recognizer
                .check_with(&mut Chart::new().tuned(tuning), &input)
                .map_err(|error| error.offset())
        };
        let plain = check(Tuning {
            automaton: false,
            ..Tuning::default()
        });
        for vectors in [false, true] {
            let tuning = Tuning {
                vectors,
                ..Tuning::default()
            };
            assert_eq!(check(tuning), plain, "{input}");
            assert_eq!(
                over_scanner
                    .check_with(&mut Chart::new().tuned(tuning), &input)
                    .map_err(|error| error.offset()),
                plain,
                "{input}"
            );
        }
        assert_eq!(
            [
                recognizer.matches(&input),
                over_scanner.parse(&input).is_ok()
            ],
            [plain.is_ok(); 2]
        );
        accepted += usize::from(plain.is_ok());
    }
    assert!((70..110).contains(&accepted), "{accepted}");
}
