//! Awkward work at one size and at ten times that: its result, its time and its peak memory.

use std::time::{Duration, Instant};

use grammar_benches::{duration, figure, is_wanted, published_with};
use grammar_core::{Chart, Error, ErrorKind, Limits, Recognizer};

use crate::{INTERPOLATED_STATEMENTS, STARS, compile, lua, lua_source, with_names};

/// One way to use a grammar on an input.
type Call = fn(&Recognizer, &str) -> Result<(), Error>;

const CHECK: Call = |recognizer, input| recognizer.check(input);
const PARSE: Call = |recognizer, input| recognizer.parse(input).map(drop);
const SEARCH: Call = |recognizer, input| {
    recognizer
        .find_iter(input)
        .try_for_each(|found| found.map(drop))
};

fn stream<const PIECE: usize>(recognizer: &Recognizer, input: &str) -> Result<(), Error> {
    let mut stream = recognizer.stream();
    for piece in input.as_bytes().chunks(PIECE) {
        stream.feed_bytes(piece)?;
    }
    stream.finish()
}

struct Measurement {
    result: &'static str,
    seconds: f64,
    peak_bytes: u64,
}

/// A quick call is repeated for its best time, and a slow one is made once.
fn measure(recognizer: &Recognizer, call: Call, input: &str) -> Measurement {
    let mut seconds = f64::MAX;
    let mut result = Ok(());
    let mut peak_bytes = 0;
    let first_start = Instant::now();
    while first_start.elapsed() < Duration::from_millis(300) {
        let start = Instant::now();
        let allocations = allocation_counter::measure(|| result = call(recognizer, input));
        seconds = seconds.min(start.elapsed().as_secs_f64());
        peak_bytes = peak_bytes.max(allocations.bytes_max);
    }
    let result = match result.map_err(|error| error.kind()) {
        Ok(()) => "ok",
        Err(ErrorKind::Limit) => "`Limit`",
        Err(_) => "refused",
    };
    Measurement {
        result,
        seconds,
        peak_bytes,
    }
}

fn grow(
    row: &str,
    grammar: impl FnOnce() -> Option<Recognizer>,
    call: Call,
    size: usize,
    input: impl Fn(usize) -> String,
) {
    let Some(recognizer) = is_wanted(row).then(grammar).flatten() else {
        return;
    };
    let small = measure(&recognizer, call, &input(size));
    let large = measure(&recognizer, call, &input(10 * size));
    println!(
        "| {row} | {size} | {}, {} | {} | {} | {} | {} | {} |",
        small.result,
        large.result,
        duration(small.seconds),
        duration(large.seconds),
        figure(large.seconds / small.seconds),
        small.peak_bytes,
        large.peak_bytes
    );
}

fn repeated(piece: &str) -> impl Fn(usize) -> String {
    move |count| piece.repeat(count)
}

fn sparql() -> Option<Recognizer> {
    let layout = r##"#[skip(WS, "#" [^ '\r' | '\n']*)] #[maximal_munch] #[ignore_case]"##;
    let grammar = published_with("sparql/sparql.bnf", "QueryUnit", layout)?;
    Some(grammar.compile().unwrap())
}

fn trees() {
    let forked = |count| "a * (b * c); ".repeat(count) + "a**b;";
    grow(
        "`parse` with one fork",
        || with_names(STARS),
        PARSE,
        50_000,
        forked,
    );

    let chain = r#"
        s = st*; st = "if" k st ("else" st)? | k ";";
        #[token] k = r"[a-z]+"re - ("if" | "else"); #[skip] sp = " "+;"#;
    let branches = |count| "if a b; else ".repeat(count) + "z;";
    grow(
        "`parse` of an `else if` chain",
        || compile(chain),
        PARSE,
        2_000,
        branches,
    );

    let list = r#"s = "[" list ","? "]"; list = n | n "," list;"#;
    let items = |count| format!("[{}]", "a, ".repeat(count));
    let row = "`parse` of a right-recursive list that may end in a comma";
    grow(row, || with_names(list), PARSE, 20_000, items);

    let far = r#"s = c* "\n"; c = !([^ '\n']* "TODO") [^ '\n'];"#;
    let line = |len| "a".repeat(len) + "\n";
    grow(
        "`parse` with a far look-ahead",
        || compile(far),
        PARSE,
        5_000,
        line,
    );

    grow("`parse` of Lua", lua, PARSE, 400_000, lua_source);
}

fn tokens() {
    let tags = r#"s = ("<" | n | tag)*; #[token] tag = "<" [^ '>']* ">";"#;
    let row = "`check` with a token that fails late";
    grow(row, || with_names(tags), CHECK, 5_000, repeated("a < b "));

    let munch = r#"#![linear] #![maximal_munch]
        s = (x | y)*; #[token] x = "a"; #[token] y = "a"+ "b";"#;
    let row = "The same under `#[linear]`";
    grow(row, || compile(munch), CHECK, 2_000, repeated("a"));

    let comments = r#"s = "a"; #[skip] c = "/*" (c | !"*/" [_])* "*/";"#;
    let nested = |depth| "/* ".repeat(depth) + &"*/ ".repeat(depth - 1) + "*/a";
    let row = "Comments whose opener can be text";
    grow(row, || compile(comments), CHECK, 10_000, nested);
}

fn streams() {
    let comment = |len| format!("x = 1 --[[{}]] y = 2", "a".repeat(len));
    grow(
        "Stream of one Lua comment",
        lua,
        stream::<80>,
        20_000,
        comment,
    );
    let string = |len| format!("x = '{}'", "a".repeat(len));
    grow(
        "Stream of one Lua string",
        lua,
        stream::<80>,
        20_000,
        string,
    );

    let query = |len| format!("ASK {{ ?s ?p \"{}\" }}", "a".repeat(len));
    grow(
        "Stream of one SPARQL string",
        sparql,
        stream::<80>,
        20_000,
        query,
    );

    let nest = || with_names(r#"e = "(" e ")" | n;"#);
    let deep = |depth| "(".repeat(depth) + "a" + &")".repeat(depth);
    grow(
        "Stream of deep nesting, by bytes",
        nest,
        stream::<1>,
        10_000,
        deep,
    );
}

fn searches() {
    let far = || compile(r#"s = ['a'..='z'] !([_]* "!");"#);
    grow(
        "Search with a far look-ahead",
        far,
        SEARCH,
        2_000,
        repeated("a"),
    );

    let counted = || compile(r#"s = ("a"+ " "?){1,1000} "!";"#);
    let row = "Search with a count";
    grow(row, counted, SEARCH, 50_000, repeated("aaa "));

    let calls = || with_names(r#"s = n "(" s ** "," ")" | n;"#);
    grow(
        "Search for calls",
        calls,
        SEARCH,
        100_000,
        repeated("f(a, g(b)) + "),
    );
    grow(
        "Search for calls that never close",
        calls,
        SEARCH,
        10_000,
        repeated("f("),
    );

    let pair = || with_names(r#"s = n "=" n;"#);
    grow(
        "Search in one run of spaces",
        pair,
        SEARCH,
        100_000,
        repeated(" "),
    );

    let marked = || with_names(r#"s = p "!"; p = "(" p? ")";"#);
    let balanced = |depth| "(".repeat(depth) + &")".repeat(depth);
    grow(
        "Search that fails after deep nesting",
        marked,
        SEARCH,
        10_000,
        balanced,
    );

    let prose = |size| lua_source(size).replace("end\nend", "end $\nend");
    grow("Search with Lua", lua, SEARCH, 100_000, prose);
    let queries = repeated("so ASK { ?s ?p 'o' } and ");
    grow("Search with SPARQL", sparql, SEARCH, 2_000, queries);
}

/// Each of these must give an answer or `Limit` soon, and stay within its memory.
fn limits() {
    let forks = || compile(r#"s = (i ";")*; i = "x" | [_] s "+"; #[skip] sp = " "+;"#);
    grow(
        "Limit: a fork at each token",
        forks,
        CHECK,
        4_000,
        repeated("x;"),
    );

    let counts = || compile(r#"s = ((&"k"){60000}){60000} "k";"#);
    grow("Limit: counts of a look-ahead", counts, PARSE, 1, |_| {
        "k".into()
    });

    let in_a_megabyte: Call = |recognizer, input| {
        let limits = Limits::new().memory(1_000_000);
        recognizer.check_with(&mut Chart::with_limits(limits), input)
    };
    let string = |len| format!("x = '{}' $", "a".repeat(len));
    let row = "Limit: 1 MB for a refusal after a long string";
    grow(row, lua, in_a_megabyte, 2_000_000, string);

    let nest = || with_names(r#"s = "(" s ")" | n;"#);
    let deep = |depth| "(".repeat(depth) + "a$";
    grow(
        "Limit: a refusal deep in brackets",
        nest,
        CHECK,
        10_000_000,
        deep,
    );
}

fn layout() {
    let strings = || with_names(INTERPOLATED_STATEMENTS);
    let flat = repeated("a + 'one ${ b + 'two' } three'; ");
    grow("Gaps by rule, `parse`", strings, PARSE, 10_000, flat);
    let nested = |depth| "'${".repeat(depth) + "a" + &"}'".repeat(depth) + ";";
    grow("Gaps by rule, nested", strings, PARSE, 10_000, nested);

    let raw = r##"s = (n | raw)*; #[token] raw = "r" marks:("#"*) "\"" until<"\"" same<marks>>;"##;
    let closed = repeated(r###"a r##"b "# c"## "###);
    grow(
        "Raw strings, `parse`",
        || with_names(raw),
        PARSE,
        10_000,
        closed,
    );
    let open = |count| r###"r##""###.to_owned() + &r##"a"# r#"##.repeat(count);
    grow(
        "A raw string that never closes",
        || with_names(raw),
        CHECK,
        10_000,
        open,
    );
    grow(
        "The same, streamed",
        || with_names(raw),
        stream::<80>,
        10_000,
        open,
    );

    let outline = "#![indentation] s = entry*; entry = n+ NEWLINE (INDENT entry+ DEDENT)?;";
    let blocks = repeated("a b\n  c\n    d\n  e\n");
    grow(
        "Indentation, `parse`",
        || with_names(outline),
        PARSE,
        10_000,
        blocks,
    );
    // The size is in bytes. Ten times this one makes 10,000 levels.
    let stairs = |size: usize| {
        let levels = (2 * size).isqrt();
        (0..levels).map(|level| " ".repeat(level) + "a\n").collect()
    };
    grow(
        "Levels of indentation",
        || with_names(outline),
        PARSE,
        5_000_000,
        stairs,
    );
}

pub fn rows() {
    println!("| Work | Size | Results | Time | At 10× | Growth | Peak bytes | At 10× |");
    println!("|---|--:|---|--:|--:|--:|--:|--:|");
    trees();
    tokens();
    streams();
    searches();
    layout();
    limits();
}
