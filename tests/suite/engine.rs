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
            grammar_core::__private::Compiled::new(&plain.grammar(), Default::default())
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
