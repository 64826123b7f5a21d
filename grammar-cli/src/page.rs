//! One self-contained HTML page. All of the user's text passes through [`escaped`], or through the
//! library's diagrams, which escape their own.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::Range;

use grammar_core::{Grammar, GrammarFile, Node, Sentence, Symbol, Tree};

use crate::{Failure, passes};

/// The longest input that gets a tree and a chart.
pub const LONGEST_INPUT: usize = 40;
/// How many rules a section shows, and how many symbols a cell of the chart.
const MOST_RULES: usize = 500;
const MOST_IN_CELL: usize = 8;

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

pub fn html(
    title: &str,
    file: &GrammarFile,
    grammar: &Grammar,
    input: Option<&Sentence>,
) -> Result<String, Failure> {
    let stages = passes::all(grammar)?;
    let diagrams: String = file
        .diagrams()
        .take(MOST_RULES)
        .map(|(name, svg)| format!("<h3>{}</h3><div class=wide>{svg}</div>\n", escaped(name)))
        .collect();
    let changes: String = (0..stages.len())
        .map(|index| {
            pass(
                stages[index].0,
                &stages[index.saturating_sub(1)].1,
                &stages[index].1,
            )
        })
        .collect();
    let input = match input.filter(|input| input.len() <= LONGEST_INPUT) {
        Some(input) => input_section(grammar, &stages[stages.len() - 1].1, input)?,
        None => format!(
            "<p>A tree and a chart are drawn for input of up to {LONGEST_INPUT} symbols.</p>"
        ),
    };
    Ok(format!(
        "<!doctype html>\n\
         <html lang=en><meta charset=utf-8><meta name=viewport content=\"width=device-width\">\n\
         <meta http-equiv=Content-Security-Policy \
         content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{title}</title><style>{}{}</style>\n<h1>{title}</h1>\n\
         <nav><a href=#rules>Rules</a><a href=#passes>Passes</a>\
         <a href=#input>Tree and chart</a></nav>\n\
         <h2 id=rules>Rules</h2>\n{diagrams}{}<h2 id=passes>Passes</h2>\n\
         <p>Each pass <ins>adds</ins> and <del>removes</del> alternatives.</p>\n\
         {changes}<h2 id=input>Tree and chart</h2>\n{input}</html>\n",
        GrammarFile::DIAGRAM_STYLE,
        include_str!("page.css"),
        left_out(file.rules().len()),
        title = escaped(title),
    ))
}

fn left_out(total: usize) -> String {
    if total > MOST_RULES {
        format!("<p>{} more are left out.</p>", total - MOST_RULES)
    } else {
        String::new()
    }
}

/// The name of `symbol` as HTML. The start that a pass adds has the old start's name, so it gets a
/// prime.
fn name(grammar: &Grammar, symbol: Symbol) -> String {
    escaped(&grammar.name(symbol))
        + if symbol == grammar.start() && grammar.is_generated(symbol) {
            "′"
        } else {
            ""
        }
}

/// Each rule as its two sides, the start's first.
fn sides(grammar: &Grammar) -> Vec<[String; 2]> {
    let mut rules: Vec<_> = grammar.rules().iter().collect();
    rules.sort_by_key(|rule| rule.left() != grammar.start());
    let right = |symbols: &[Symbol]| {
        if symbols.is_empty() {
            "ε".into()
        } else {
            symbols
                .iter()
                .map(|&symbol| name(grammar, symbol))
                .collect::<Vec<_>>()
                .join(" ")
        }
    };
    rules
        .iter()
        .map(|rule| [name(grammar, rule.left()), right(rule.right())])
        .collect()
}

/// One pass as HTML: the rules `after` it, with what it added and removed marked.
fn pass(title: &str, before: &Grammar, after: &Grammar) -> String {
    let (old, new) = (sides(before), sides(after));
    let [was, is] = [&old, &new].map(|rules| rules.iter().collect::<HashSet<_>>());
    let tagged = new
        .iter()
        .map(|rule| (rule, if was.contains(rule) { "span" } else { "ins" }));
    let (mut order, mut lines) = (Vec::new(), BTreeMap::<&str, Vec<String>>::new());
    for ([left, right], tag) in tagged.chain(
        old.iter()
            .filter(|rule| !is.contains(rule))
            .map(|rule| (rule, "del")),
    ) {
        if !lines.contains_key(&**left) {
            order.push(&**left);
        }
        lines
            .entry(left)
            .or_default()
            .push(format!("<{tag}>{right}</{tag}>"));
    }
    let text: String = order
        .iter()
        .take(MOST_RULES)
        .map(|left| format!("{left} → {}\n", lines[left].join(" | ")))
        .collect();
    let (added, removed, open) = (
        is.difference(&was).count(),
        was.difference(&is).count(),
        if order.len() <= 40 { " open" } else { "" },
    );
    format!(
        "<details{open}><summary>{title} <small>{} rules, {added} added, {removed} \
         removed</small></summary><pre>{text}</pre>{}</details>\n",
        new.len(),
        left_out(order.len())
    )
}

/// Each symbol of the input as HTML, by its offset.
type Symbols = BTreeMap<usize, String>;

fn input_section(grammar: &Grammar, cnf: &Grammar, input: &Sentence) -> Result<String, Failure> {
    let visible = |text: String| escaped(&text).replace(' ', "␣");
    let symbols: Symbols = match input {
        Sentence::Text(text) => text
            .char_indices()
            .map(|(at, character)| {
                (
                    at,
                    visible(if character.is_control() {
                        character.escape_debug().to_string()
                    } else {
                        character.into()
                    }),
                )
            })
            .collect(),
        Sentence::Bytes(bytes) => bytes
            .iter()
            .map(|byte| visible(byte.escape_ascii().to_string()))
            .enumerate()
            .collect(),
        Sentence::Words(words) => words
            .iter()
            .map(|word| escaped(word) + " ")
            .enumerate()
            .collect(),
        _ => Symbols::new(),
    };
    let (recognizer, shown) = (
        grammar.compile().map_err(Failure::trouble)?,
        escaped(&format!("{input:?}")),
    );
    let verdict = match recognizer
        .parse(input)
        .and_then(|tree| Ok((tree, recognizer.count_parses(input)?)))
    {
        Ok((tree, count)) => format!(
            "<p><code>{shown}</code> is accepted. Parse trees: {count}. This is the \
             first.</p><div class=wide>{}</div>",
            boxes(&tree, &symbols)
        ),
        Err(error) => format!(
            "<p class=error><code>{shown}</code> is rejected: {}</p>",
            escaped(&error.to_string())
        ),
    };
    Ok(format!(
        "{verdict}\n\
         <h3>CYK chart</h3><p>The cell in row <i>i</i> and column <i>j</i> has the symbols of the \
         normal form that derive the input from <i>i</i> through <i>j</i> and pass both \
         filters.</p>{}\n",
        chart(cnf, input, &symbols)?
    ))
}

/// The tree as nested boxes over its input.
fn boxes(tree: &Tree, symbols: &Symbols) -> String {
    let leaf = |range: Range<usize>| {
        format!(
            "<span class=input>{}</span>",
            symbols
                .range(range)
                .map(|(_, html)| &**html)
                .collect::<String>()
        )
    };
    let open = |node: Node<'_>| format!("<div class=node><b>{}</b><div>", escaped(node.name()));
    let (mut html, mut path, mut at) = (
        open(tree.root()),
        vec![(tree.root(), tree.root().children())],
        tree.root().range().start,
    );
    while let Some((node, children)) = path.last_mut() {
        let child = children.next();
        let reached = child.map_or(node.range().end, |child| child.range().start);
        if at < reached {
            html += &leaf(at..reached);
        }
        at = reached;
        match child {
            Some(child) => {
                html += &open(child);
                path.push((child, child.children()));
            }
            None => {
                html += "</div></div>";
                path.pop();
            }
        }
    }
    html
}

/// The symbols of one tree in normal form, each with its first and last input symbol.
fn used_entries(cnf: &Grammar, tree: &Tree) -> Option<BTreeSet<(Symbol, usize, usize)>> {
    let (mut used, mut lengths) = (BTreeSet::new(), Vec::new());
    for step in cnf.leftmost_derivation(tree).ok()?.iter().rev() {
        let rule = &cnf.rules()[step.rule];
        let len = if rule.right().len() == 2 {
            lengths.pop()? + lengths.pop()?
        } else {
            1
        };
        lengths.push(len);
        used.insert((rule.left(), step.position, step.position + len - 1));
    }
    Some(used)
}

fn chart(cnf: &Grammar, input: &Sentence, symbols: &Symbols) -> Result<String, Failure> {
    let recognizer = cnf.compile().map_err(Failure::trouble)?;
    let used = recognizer
        .parse(input)
        .ok()
        .and_then(|tree| used_entries(cnf, &tree))
        .unwrap_or_default();
    let mut cells: BTreeMap<(usize, usize), Vec<(bool, String)>> = BTreeMap::new();
    for (symbol, range) in recognizer
        .chart_entries(input)
        .map_err(Failure::trouble)?
        .into_iter()
        .filter(|(_, range)| !range.is_empty())
    {
        let (first, last) = (
            symbols.range(..range.start).count(),
            symbols.range(..range.end).count() - 1,
        );
        cells
            .entry((first, last))
            .or_default()
            .push((!used.contains(&(symbol, first, last)), name(cnf, symbol)));
    }
    let header: String = symbols
        .values()
        .map(|symbol| format!("<th>{symbol}"))
        .collect();
    // There is no derivation to mark for rejected input, or with tokens or look-ahead.
    let legend = if used.is_empty() {
        ""
    } else {
        "<p>Those in one parse tree are marked.</p>"
    };
    let mut html =
        format!("{legend}<div class=wide><table><thead><tr><td class=none>{header}<tbody>");
    for (row, symbol) in symbols.values().enumerate() {
        html += &format!("<tr><th>{symbol}{}", "<td class=none>".repeat(row));
        for column in row..symbols.len() {
            let mut cell = cells.remove(&(row, column)).unwrap_or_default();
            cell.sort();
            let names = cell.iter().take(MOST_IN_CELL).map(|(is_unused, name)| {
                if *is_unused {
                    name.clone()
                } else {
                    format!("<b>{name}</b>")
                }
            });
            let more =
                (cell.len() > MOST_IN_CELL).then(|| format!("{} more", cell.len() - MOST_IN_CELL));
            html += &format!("<td>{}", names.chain(more).collect::<Vec<_>>().join("\n"));
        }
    }
    Ok(html + "</table></div>")
}
