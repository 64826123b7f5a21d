//! Lossless trees beside plain ones, and the ways round a large tree.

use std::hint::black_box;
use std::time::Instant;

use grammar_core::{Node, Tree};

use crate::languages::{Lua, lua_files};
use crate::rows::{building, compare};
use crate::timing::{duration, is_wanted};

grammar_macros::grammar! {
    use concat!(env!("GRAMMAR_LANGUAGES"), "/lua.grammar") as lua;
    #[lossless]
    grammar Lossless = lua;

    grammar Wide { list = item*; item = "a"; }
    grammar Deep { nest = "(" nest? ")"; }
}

const NODES: usize = 1_000_000;

pub fn rows() {
    let Some(mut files) = lua_files() else {
        return;
    };
    let plain = vec![("our plain tree", building(Lua::parse))];
    compare("Lua, lossless", building(Lossless::parse), plain, &files);
    if !is_wanted("Navigation") {
        return;
    }
    files.retain(|text| Lua::matches(text) && !text.starts_with('#'));
    let mut text = String::from_iter(files.iter().map(|file| format!("do {file}\nend\n")));
    text = text.repeat(NODES.div_ceil(Lua::parse(&text).unwrap().nodes().len()));
    navigate("Lua", &Lua::parse(&text).unwrap());
    navigate("one list", &Wide::parse(&"a".repeat(NODES)).unwrap());
    let nest = "(".repeat(NODES) + &")".repeat(NODES);
    navigate("one nest", &Deep::parse(&nest).unwrap());
}

/// Asks each question once for every node, in an order that defeats the processor's caches.
fn navigate(name: &str, tree: &Tree) {
    let mut nodes = Vec::from_iter(tree.nodes());
    nodes.sort_by_key(|node| (node.range().start as u32).wrapping_mul(0x9E37_79B9));
    let questions: [(&str, &dyn Fn(Node<'_>) -> bool); 3] = [
        ("parent", &|node| node.parent().is_some()),
        ("node_at", &|node| tree.node_at(node.range().end).is_some()),
        ("line_column", &|node| {
            tree.line_column(node.range().end).is_some()
        }),
    ];
    for (question, ask) in questions {
        let start = Instant::now();
        black_box(ask(nodes[1]));
        let first = start.elapsed().as_secs_f64();
        let pass = |_| {
            let start = Instant::now();
            black_box(nodes.iter().filter(|&&node| ask(node)).count());
            start.elapsed().as_secs_f64() / nodes.len() as f64
        };
        let each = (0..5).map(pass).fold(f64::MAX, f64::min);
        println!(
            "| Navigation, `{question}` in {name}, {} nodes | {} | | the first call takes {} |",
            nodes.len(),
            duration(each),
            duration(first),
        );
    }
}
