//! `grammar trees`: the parse trees of one input.

use std::io::{self, Write};

use grammar_core::{Chart, Count, Limits, Recognizer, Tree};

use crate::Failure;
use crate::options::Input;

/// What may be spent on counting trees, where the count only serves as a heading.
const COUNTING_LIMITS: Limits = Limits::new()
    .memory(4 << 20)
    .work(1_000_000)
    .work_per_symbol(0);

pub fn run(
    recognizer: &Recognizer,
    input: &Input,
    most: usize,
    as_dot: bool,
    out: &mut impl Write,
) -> Result<(), Failure> {
    // Listing needs a forest of all the trees, which costs far more than the chosen tree does.
    if most == 1 {
        let (tree, total) = input.apply(recognizer, |input| {
            let tree = recognizer.parse(input)?;
            let mut chart = Chart::with_limits(COUNTING_LIMITS);
            Ok((tree, recognizer.count_parses_with(&mut chart, input).ok()))
        })?;
        return Ok(print(&tree, 1, total, as_dot, out)?);
    }
    let listing = input.apply(recognizer, |input| match recognizer.parses(input) {
        Err(error) if error.limit().is_none() => Err(error),
        listed_or_limited => Ok(listed_or_limited),
    })?;
    let mut trees = listing.map_err(|limit| {
        Failure::trouble(limit).with_help("`-n 1` prints the chosen tree, and needs far less")
    })?;
    let total = trees.total();
    for (number, tree) in (1..).zip(trees.by_ref().take(most)) {
        print(&tree, number, Some(total), as_dot, out)?;
    }
    match trees.limit() {
        Some(limit) => Err(Failure::trouble(limit)),
        None => Ok(()),
    }
}

fn print(
    tree: &Tree,
    number: usize,
    total: Option<Count>,
    as_dot: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    match total {
        Some(total) => writeln!(out, "// tree {number} of {total}")?,
        None => writeln!(out, "// tree {number}")?,
    }
    if as_dot {
        write!(out, "{}", tree.dot())
    } else {
        write!(out, "{tree}")
    }
}
