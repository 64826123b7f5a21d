//! The grammars of antlr/grammars-v4, against the answers of ANTLR itself.
//!
//! `GRAMMAR_ANTLR` names a checkout of that collection, and `GRAMMAR_ANTLR_KEY` the answers. Each
//! line of those has a `grammar`, its `start` and its `examples`. An example has its `path`, the
//! digest of its `tree`, the range of a token to `cut`, and whether it is then still accepted.

use std::path::Path;
use std::{env, fs};

use grammar_core::{GrammarFile, Node};
use serde_json::Value;

/// FNV-1a of a line `name start end` for each parser rule's node that is not empty, in pre-order.
fn digest(root: Node<'_>) -> String {
    let (mut hash, mut pending) = (0xCBF2_9CE4_8422_2325_u64, vec![root]);
    while let Some(node) = pending.pop() {
        let (name, range) = (node.name(), node.range());
        if !name.starts_with(char::is_uppercase) && !range.is_empty() {
            for byte in format!("{name} {} {}\n", range.start, range.end).bytes() {
                hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
            }
        }
        pending.extend(Vec::from_iter(node.children()).into_iter().rev());
    }
    format!("{hash:016x}")
}

/// Fails at the first difference from ANTLR.
fn compare(folder: &Path, entry: &Value) -> Result<(), Box<dyn std::error::Error>> {
    let file = GrammarFile::read(folder.join(entry["grammar"].as_str().unwrap()))?;
    let recognizer = file
        .starting_at(entry["start"].as_str().unwrap())?
        .grammar()?
        .compile()?;
    for example in entry["examples"].as_array().unwrap() {
        let path = example["path"].as_str().unwrap();
        let mut text = fs::read_to_string(folder.join(path))?;
        if example["tree"] != digest(recognizer.parse(&text)?.root()) {
            return Err(format!("{path} has another tree").into());
        }
        if let Some([start, end]) = example["cut"].as_array().map(Vec::as_slice) {
            let [start, end] = [start, end].map(|offset| offset.as_u64().unwrap() as usize);
            text.replace_range(start..end, "");
            if example["cut_accepted"] != recognizer.matches(&text) {
                return Err(format!("{path} gets another verdict once it is cut").into());
            }
        }
    }
    Ok(())
}

#[test]
#[ignore = "needs GRAMMAR_ANTLR and GRAMMAR_ANTLR_KEY"]
fn every_example_gets_antlrs_tree_and_every_cut_copy_its_verdict() {
    let [folder, key] = ["GRAMMAR_ANTLR", "GRAMMAR_ANTLR_KEY"].map(|name| env::var(name).unwrap());
    let (key, mut wrong) = (fs::read_to_string(key).unwrap(), Vec::new());
    for line in key.lines() {
        let entry: Value = serde_json::from_str(line).unwrap();
        if let Err(error) = compare(Path::new(&folder), &entry) {
            wrong.push(format!("{}: {error}", entry["grammar"]));
        }
    }
    println!("{} grammars, {} wrong", key.lines().count(), wrong.len());
    assert!(!key.is_empty() && wrong.is_empty(), "{wrong:#?}");
}
