//! Writes our grammars in `rusty_lr`'s notation, so that it runs the same rules, and notes whether
//! there is a corpus.

#[path = "src/bin/race/plain.rs"]
mod plain;

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use grammar_core::GrammarFile;
use plain::{Part, PlainRules};

fn main() {
    println!("cargo::rerun-if-changed=grammars");
    println!("cargo::rerun-if-env-changed=GRAMMAR_CORPUS");
    println!("cargo::rustc-check-cfg=cfg(has_corpus)");
    if env::var_os("GRAMMAR_CORPUS").is_some() {
        println!("cargo::rustc-cfg=has_corpus");
    }
    let mut code = String::new();
    for name in ["json", "arithmetic", "uri", "palindrome"] {
        let plain = PlainRules::new(
            &GrammarFile::read(format!("grammars/{name}.grammar"))
                .unwrap()
                .grammar()
                .unwrap(),
        );
        writeln!(
            code,
            "pub mod {name} {{ rusty_lr::lr1! {{ %glr; %tokentype u8; %start Whole; Whole: N0;"
        )
        .unwrap();
        for (left, alternatives) in plain.alternatives.iter().enumerate() {
            let part = |part: &Part| match part {
                Part::Rule(index) => format!("N{index} "),
                Part::Bytes(bytes) => format!(
                    "[{}] ",
                    bytes
                        .iter()
                        .map(|byte| format!("b'\\x{byte:02X}'"))
                        .collect::<Vec<_>>()
                        .join(" ")
                ),
            };
            let alternatives: Vec<String> = alternatives
                .iter()
                .map(|parts| parts.iter().map(part).collect())
                .collect();
            writeln!(code, "N{left}: {};", alternatives.join("| ")).unwrap();
        }
        code += "} }\n";
    }
    fs::write(
        PathBuf::from(env::var_os("OUT_DIR").unwrap()).join("glr.rs"),
        code,
    )
    .unwrap();
}
