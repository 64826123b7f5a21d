//! Questions about a language, against brute force.

use grammar_core::{Count, Grammar, Notation, Sentence};

use crate::reference::Part;
use crate::reference::earley::Earley;
use crate::reference::enumerate::Language;
use crate::{random_grammars, rules};

fn by_length(language: Language) -> Vec<String> {
    let mut sorted: Vec<String> = language.into_iter().collect();
    sorted.sort_by_key(|sentence| sentence.chars().count());
    sorted
}

fn texts(sentences: impl Iterator<Item = Sentence>) -> Vec<String> {
    sentences.map(|sentence| sentence.to_string()).collect()
}

#[test]
fn sentences_come_once_each_in_order_of_length() {
    for plain in random_grammars(20, 200) {
        let (grammar, expected) = (plain.grammar(), by_length(plain.sentences(4)));
        assert_eq!(texts(grammar.sentences().up_to(4)), expected, "{grammar}");
        let shortest = grammar
            .shortest_sentence()
            .filter(|sentence| sentence.len() <= 4);
        assert_eq!(
            shortest.as_ref().map(Sentence::len),
            expected.first().map(|first| first.chars().count())
        );
        assert!(shortest.is_none_or(|sentence| expected.contains(&sentence.to_string())));
    }
}

#[test]
fn a_language_is_finite_when_its_lengths_stop() {
    let mut finite = 0;
    for mut plain in random_grammars(21, 300) {
        // With one letter, brute force reaches lengths that no finite language here has.
        for part in plain.rules.iter_mut().flat_map(|(_, right)| right) {
            if let Part::Letters(mask) = part {
                *mask = 1;
            }
        }
        let (grammar, sentences) = (plain.grammar(), plain.sentences(60));
        assert_eq!(
            grammar.is_finite(),
            sentences.iter().all(|sentence| sentence.len() < 35),
            "{grammar}"
        );
        if grammar.is_finite() {
            assert_eq!(texts(grammar.sentences()), by_length(sentences));
            finite += 1;
        }
    }
    assert!(finite > 50);
}

#[test]
fn random_sentences_are_seeded_bounded_and_right() {
    for plain in random_grammars(22, 100) {
        let grammar = plain.grammar();
        let sentences = texts(grammar.random_sentences(5, 12).take(8));
        assert_eq!(sentences, texts(grammar.random_sentences(5, 12).take(8)));
        assert_eq!(
            sentences.is_empty(),
            grammar.shortest_len().is_none_or(|len| len > 12)
        );
        for sentence in sentences {
            let verdict = Earley::verdict(&plain, &sentence);
            assert!(
                sentence.chars().count() <= 12
                    && verdict.offset == sentence.len()
                    && verdict.can_end,
                "{sentence}\n{grammar}"
            );
        }
    }
    let dyck = rules("s = s s | '(' s ')' | ();");
    assert_eq!(
        Language::from_iter(texts(dyck.random_sentences(1, 6).take(3000))),
        Language::from_iter(texts(dyck.sentences().up_to(6)))
    );
    assert!(
        dyck.random_sentences(2, 1000)
            .take(10)
            .any(|sentence| sentence.len() > 300)
    );
}

#[test]
fn the_shortest_difference_is_one() {
    for (index, plain) in random_grammars(23, 200).enumerate() {
        let mut other = plain.clone();
        other.rules.remove(index % plain.rules.len());
        let differences = by_length(&plain.sentences(4) ^ &other.sentences(4));
        let found = other
            .grammar()
            .shortest_difference(&plain.grammar(), 4)
            .map(|sentence| sentence.to_string());
        assert_eq!(
            found.as_ref().map(|found| found.chars().count()),
            differences.first().map(|first| first.chars().count()),
            "{plain:?}"
        );
        assert!(found.is_none_or(|found| differences.contains(&found)));
    }
    assert_eq!(
        rules("s = [_]*;").shortest_difference(&rules("s = [^ 'é']* | [_];"), 9),
        Some(Sentence::Text("aé".into()))
    );
}

#[test]
fn the_shortest_ambiguity_is_one() {
    for plain in random_grammars(24, 80) {
        let is_ambiguous = |sentence: &String| plain.count_trees(sentence) != Count::Exactly(1);
        let first = by_length(plain.sentences(3)).into_iter().find(is_ambiguous);
        let found = plain
            .grammar()
            .shortest_ambiguity(3)
            .unwrap()
            .map(|sentence| sentence.to_string());
        assert_eq!(
            found.as_ref().map(|found| found.chars().count()),
            first.map(|first| first.chars().count()),
            "{plain:?}"
        );
        assert!(found.iter().all(is_ambiguous));
    }
}

#[test]
fn sparse_huge_and_wordy_languages() {
    assert_eq!(
        rules("s = 'a'{300} | 'b'{200} s;")
            .sentences()
            .nth(1)
            .unwrap()
            .len(),
        500
    );
    let huge = rules("s = ('a'{100000}){100000};");
    assert_eq!(
        (
            huge.shortest_len(),
            huge.shortest_sentence(),
            huge.is_finite()
        ),
        (Some(10_000_000_000), None, true)
    );
    assert_eq!(
        texts(rules("s = ['0'..='9']+;").sample_sentences().take(2)),
        ["0", "00"]
    );
    let words = |text| Grammar::parse(text, Notation::Nltk).unwrap();
    assert_eq!(
        texts(
            words("S -> 'z' | 'b'")
                .concat(&words("S -> 'a'"))
                .sentences()
        ),
        ["b a", "z a"]
    );
}
