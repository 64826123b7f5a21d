//! Compiles and runs every Rust sample in the manual as a documentation test.

#![cfg(doctest)]

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(#[doc = include_str!($path)] mod $name {})*};
}

pages! {
    readme: "../README.md",
    tutorial: "tutorial.md",
    notation: "notation.md",
    languages: "languages.md",
    layout: "layout.md",
    values: "values.md",
    ambiguity: "ambiguity.md",
    trees: "trees.md",
    reuse: "reuse.md",
    recovery: "recovery.md",
    embedding: "embedding.md",
    command: "command.md",
    files: "files.md",
    antlr: "antlr.md",
    runtime: "runtime.md",
    theory: "theory.md",
    performance: "performance.md",
    architecture: "architecture.md",
}
