//! Any bytes in any notation: no panic, and a grammar that is read prints as one that reads back.

#![no_main]

use grammar_core::Notation::{Abnf, Antlr, Bnf, Ebnf, Gbnf, Iso, Macro, Nltk, W3c, Wirth};
use grammar_core::{GrammarFile, InputKind};

/// ANTLR's tokens have no rules to read back. The heading lets short inputs reach the rules.
fn read_antlr(bytes: &[u8]) {
    for heading in [&b""[..], b"grammar G; s:", b"grammar G; s: .*; T:"] {
        let read = GrammarFile::parse([heading, bytes].concat(), Antlr)
            .and_then(|file| file.with_attributes("#[ignore_code]"))
            .and_then(|file| file.grammar());
        if let Err(error) = read {
            assert!(error.to_string().starts_with("line "));
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    read_antlr(bytes);
    for notation in [Abnf, Ebnf, W3c, Iso, Wirth, Gbnf, Bnf, Nltk, Macro] {
        let kind = [InputKind::Text, InputKind::Bytes, InputKind::Words][bytes.len() % 3];
        let grammar = match GrammarFile::parse(bytes, notation)
            .and_then(|file| file.reading(kind).grammar())
        {
            Ok(grammar) => grammar,
            Err(error) => {
                assert!(error.to_string().starts_with("line "));
                continue;
            }
        };
        // Tokens print by name, with no rule to read back.
        let text = String::from_utf8_lossy(bytes);
        let has_tokens = ["token", "skip", "munch"]
            .iter()
            .any(|word| text.contains(word));
        if notation == Macro && has_tokens {
            continue;
        }
        let printed = grammar.to_string();
        let again =
            GrammarFile::parse(&printed, Macro).and_then(|file| file.reading(kind).grammar());
        let again = again.unwrap_or_else(|error| panic!("{error}\n{printed}"));
        assert_eq!(again.shortest_len(), grammar.shortest_len(), "{printed}");
    }
});
