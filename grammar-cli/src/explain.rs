//! `grammar explain`.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use grammar_codegen::command::table_sizes;
use grammar_core::__compiler::{Compiled, Config};
use grammar_core::{Error, Grammar, Recognizer, Sentence};

use crate::Failure;
use crate::input::InputFile;

/// How many causes are listed, the costliest first.
const MOST_CAUSES: usize = 10;
/// How often each call is timed. The first builds states that the others find ready.
const RUNS: usize = 3;

pub fn run(grammar: &Grammar, paths: &[PathBuf], out: &mut impl Write) -> Result<(), Failure> {
    let compiled = Compiled::new(grammar, Config::Usual)
        .map_err(|_| Failure::trouble("the grammar cannot be compiled"))?;
    describe(grammar, &compiled, out)?;
    // A copy, so that the states which the samples build do not shorten the first timed run.
    list_slow_rules(&compiled.clone().into_recognizer(), out)?;
    if paths.is_empty() {
        return Ok(());
    }
    let (recognizer, mut totals) = (compiled.into_recognizer(), Totals::default());
    let mut code = 0;
    for path in paths {
        let file = InputFile::read(path, &recognizer);
        if let Err(failure) = file.and_then(|file| totals.add(&file, &recognizer)) {
            code = code.max(failure.report());
        }
    }
    totals.write(out)?;
    match code {
        0 => Ok(()),
        code => Err(Failure::Quiet(code)),
    }
}

/// What can be told without input.
fn describe(grammar: &Grammar, compiled: &Compiled, out: &mut impl Write) -> Result<(), Failure> {
    let (tables, automaton) = (&compiled.tables, &compiled.tables.automaton);
    let [lexer_kib, check_kib, parse_kib] = table_sizes(compiled).map(|size| size.div_ceil(1024));
    let lexer = if tables.scanner.is_some() {
        "a lexer, then "
    } else {
        ""
    };
    let (runs, time) = if automaton.is_finite {
        ("a finite automaton", "linear, in constant space")
    } else if compiled.is_linear() {
        ("an automaton with a stack", "linear")
    } else {
        (
            "an automaton with a stack, and the CYK chart where several readings are open",
            "linear while few readings stay open, and cubic at worst",
        )
    };
    writeln!(out, "check\n  runs:   {lexer}{runs}\n  time:   {time}")?;
    writeln!(
        out,
        "  tables: {check_kib} KiB, for {} states and {} rules in normal form",
        automaton.state_count(),
        compiled.cnf.rules().len()
    )?;
    writeln!(
        out,
        "parse\n  runs:   {lexer}an automaton over all open readings, \
         and the general parser on stretches that it cannot follow"
    )?;
    writeln!(
        out,
        "  time:   linear in the automaton, and cubic at worst in the general parser"
    )?;
    writeln!(
        out,
        "  tables: {parse_kib} KiB more, for {} plain rules; \
         states that are not in them are built as input needs them",
        grammar.rules().len()
    )?;
    if let Some(scanner) = &tables.scanner {
        let states = scanner.marks.len();
        writeln!(
            out,
            "the lexer\n  tables: {lexer_kib} KiB more, for {states} states"
        )?;
    }
    Ok(())
}

fn list_slow_rules(recognizer: &Recognizer, out: &mut impl Write) -> Result<(), Failure> {
    writeln!(out, "rules that can need the general parser")?;
    let found = recognizer.slow_rules();
    for group in found.chunk_by(|one, next| one.0 == next.0) {
        let names = Vec::from_iter(group.iter().map(|(_, name)| name.as_str()));
        writeln!(out, "  `{}`: {}", names.join("`, `"), group[0].0)?;
    }
    if found.is_empty() {
        writeln!(out, "  none did, on short and on deeply nested samples")?;
    }
    Ok(())
}

/// The stretches that the general parser read for one reason, in one rule.
struct Cause {
    len: usize,
    count: usize,
    /// That of the first, as `path:line:column`.
    place: String,
}

#[derive(Default)]
struct Totals {
    /// In bytes, or for a grammar of words in words.
    len: usize,
    unit: &'static str,
    /// For `check` and for `parse`: the time of the first run, and of the quickest.
    times: [[Duration; 2]; 2],
    /// By rule and reason.
    causes: BTreeMap<(String, String), Cause>,
}

fn timed(call: impl Fn() -> Result<(), Error>) -> Result<[Duration; 2], Error> {
    let mut times = [Duration::ZERO; RUNS];
    for time in &mut times {
        let start = Instant::now();
        call()?;
        *time = start.elapsed();
    }
    Ok([times[0], times.into_iter().min().unwrap_or_default()])
}

impl Totals {
    fn add(&mut self, file: &InputFile, recognizer: &Recognizer) -> Result<(), Failure> {
        let (times, retreats, (len, unit)) = file.apply(|input| {
            let check = timed(|| recognizer.check(input))?;
            let parse = timed(|| recognizer.parse(input).map(drop))?;
            let size = match input {
                Sentence::Text(text) => (text.len(), "byte"),
                Sentence::Bytes(bytes) => (bytes.len(), "byte"),
                words => (words.len(), "word"),
            };
            Ok(([check, parse], recognizer.retreats(input)?, size))
        })?;
        (self.len, self.unit) = (self.len + len, unit);
        for (total, time) in self.times.iter_mut().flatten().zip(times.as_flattened()) {
            *total += *time;
        }
        for (rule, retreat) in retreats {
            let cause = self
                .causes
                .entry((rule.to_owned(), retreat.reason.to_string()));
            let cause = cause.or_insert_with(|| Cause {
                len: 0,
                count: 0,
                place: file.place(retreat.range.start),
            });
            cause.len += retreat.range.len();
            cause.count += 1;
        }
        Ok(())
    }

    fn write(&self, out: &mut impl Write) -> Result<(), Failure> {
        if self.len == 0 {
            return Ok(());
        }
        let (unit, share) = (self.unit, |len: usize| 100.0 * len as f64 / self.len as f64);
        writeln!(out, "input of {} {unit}s", self.len)?;
        for (call, times) in ["check", "parse"].into_iter().zip(self.times) {
            let [first, best] = times.map(|time| time.as_nanos() as f64 / self.len as f64);
            writeln!(
                out,
                "  {call}: {best:.1} ns a {unit}, and {first:.1} the first time"
            )?;
        }
        let general = self.causes.values().map(|cause| cause.len).sum();
        writeln!(
            out,
            "  the general parser read {:.1}% of it",
            share(general)
        )?;
        let mut causes = Vec::from_iter(&self.causes);
        causes.sort_by_key(|(_, cause)| std::cmp::Reverse(cause.len));
        for ((rule, reason), Cause { len, count, place }) in causes.into_iter().take(MOST_CAUSES) {
            let others = match count {
                1 => String::new(),
                _ => format!(" and {} more", count - 1),
            };
            writeln!(
                out,
                "  {:5.1}% in `{rule}`, at {place}{others}: {reason}",
                share(*len)
            )?;
        }
        Ok(())
    }
}
