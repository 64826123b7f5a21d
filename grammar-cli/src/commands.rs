//! What each command prints.

use std::io::{self, Write};

use clap::CommandFactory;
use grammar_codegen::command::standalone_source;
use grammar_core::{CompileError, Grammar, GrammarFile, Sentence};

use crate::input::as_input;
use crate::loading::Loaded;
use crate::options::{Command, Options};
use crate::underline::refusal;
use crate::{Failure, ambiguities, explain, find, page, passes, trees};

pub fn run(options: &Options, out: &mut impl Write) -> Result<(), Failure> {
    let Loaded {
        file,
        macro_warnings,
    } = options.load()?;
    // How a file was read matters most when it then has mistakes.
    if let Some(Command::Check { .. }) = options.command {
        explain_reading(&file, out)?;
    }
    let (mut grammar, warnings) = file.grammar_and_warnings()?;
    if let Some(Command::Ambiguities { .. } | Command::Explain { .. }) = options.command {
        grammar = grammar.without_promises();
    }
    let recognizer = grammar.compile().map_err(|error| match &error {
        CompileError::BrokenPromise(broken) if !broken.conflicts().is_empty() => file
            .describe(broken.conflicts())
            .map_or_else(Failure::from, |all| Failure::Trouble(all.join("\n\n"))),
        _ => Failure::trouble(error),
    })?;
    let kind = grammar.input_kind();
    match &options.command {
        None => {
            file.rules()
                .try_for_each(|(_, rule)| writeln!(out, "{rule}"))?;
            writeln!(out)?;
            describe(&file, &grammar, out)?;
            writeln!(
                out,
                "\nTry `test '1+f(2,)'`, `trees 1+2+3`, `html -o page.html` or `--help`."
            )?;
        }
        Some(Command::Check { ambiguity }) => {
            let warnings = macro_warnings.unwrap_or_else(|| {
                let idle_rules = file.idle_rules(options.start.is_some());
                warnings
                    .iter()
                    .chain(&idle_rules)
                    .map(ToString::to_string)
                    .collect()
            });
            for warning in warnings {
                // The underline of a Rust file is in colour, which only standard error filters.
                writeln!(out, "warning: {}", anstream::adapter::strip_str(&warning))?;
            }
            describe(&file, &grammar, out)?;
            if let Some(max_len) = *ambiguity {
                match grammar
                    .shortest_ambiguity(max_len)
                    .map_err(Failure::trouble)?
                {
                    Some(sentence) => writeln!(out, "ambiguous: {sentence:?}"),
                    None => writeln!(out, "no sentence of up to {max_len} symbols is ambiguous"),
                }?;
            }
        }
        Some(Command::Ambiguities { files }) if files.is_empty() => {
            ambiguities::of_grammar(&file, &recognizer, out)?;
        }
        Some(Command::Ambiguities { files }) => {
            ambiguities::in_files(&file, &recognizer, files, out)?
        }
        Some(Command::Explain { files }) => explain::run(&grammar, files, out)?,
        Some(Command::Find(haystacks)) => find::run(&recognizer, haystacks, out)?,
        Some(Command::Emit { name, depth }) => out.write_all(
            standalone_source(&grammar, name, *depth)
                .map_err(Failure::Trouble)?
                .as_bytes(),
        )?,
        Some(Command::Completions { shell }) => {
            // The generator panics if a write fails, as one to a closed pipe does.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Options::command(), "grammar", &mut script);
            out.write_all(&script)?;
        }
        Some(Command::Passes) => passes::all(&grammar)?
            .iter()
            .try_for_each(|(title, grammar)| writeln!(out, "// {title}\n{grammar}"))?,
        Some(Command::Test(input)) => {
            input.apply(&recognizer, |input| recognizer.check(input))?;
            writeln!(out, "accepted")?;
        }
        Some(Command::Count(input)) => {
            let count = input.apply(&recognizer, |input| recognizer.count_parses(input))?;
            writeln!(out, "{count}")?;
        }
        Some(Command::Trees { input, most, dot }) => {
            trees::run(&recognizer, input, *most, *dot, out)?;
        }
        Some(Command::Generate {
            most,
            random,
            max_len,
        }) => {
            let sentences: Box<dyn Iterator<Item = Sentence>> = match *random {
                Some(seed) => Box::new(grammar.random_sentences(seed, *max_len)),
                None => Box::new(grammar.sample_sentences().up_to(*max_len)),
            };
            if grammar.shortest_len().is_some_and(|len| len > *max_len) {
                return Err(Failure::Trouble(format!(
                    "every sentence is longer than {max_len} symbols; raise `--max-len`"
                )));
            }
            sentences
                .take(*most)
                .try_for_each(|sentence| writeln!(out, "{sentence:?}"))?;
        }
        Some(Command::Html { text, output }) => {
            let input = match text {
                Some(text) => Some(as_input(text.clone().into_bytes(), kind)?),
                None => grammar
                    .sample_sentences()
                    .up_to(page::LONGEST_INPUT)
                    .take(12)
                    .last(),
            };
            let title = options
                .grammar
                .as_ref()
                .and_then(|path| path.file_name())
                .map_or("The built-in grammar".into(), |name| name.to_string_lossy());
            let html = page::html(&title, &file, &grammar, input.as_ref())?;
            match output.as_ref().filter(|path| path.as_os_str() != "-") {
                Some(path) => std::fs::write(path, html).map_err(|error| {
                    Failure::Trouble(format!("cannot write `{}`: {error}", path.display()))
                })?,
                None => out.write_all(html.as_bytes())?,
            }
            input.map_or(Ok(()), |input| {
                recognizer
                    .check(&input)
                    .map_err(|error| refusal(&[error], &input, None))
            })?;
        }
    }
    Ok(())
}

fn explain_reading(file: &GrammarFile, out: &mut impl Write) -> io::Result<()> {
    file.findings()
        .try_for_each(|finding| writeln!(out, "{finding}"))?;
    if file.assumes_tokenizer() {
        writeln!(
            out,
            "hint: these rules leave white space to a tokenizer, so as they stand they allow none"
        )?;
        writeln!(
            out,
            r#"  put `#[skip(" ", "\n")]` on the `use`, or pass `--skip '" "'` here"#
        )?;
    }
    out.flush()
}

fn describe(file: &GrammarFile, grammar: &Grammar, out: &mut impl Write) -> io::Result<()> {
    let size = if grammar.is_finite() {
        "finite"
    } else {
        "infinite"
    };
    writeln!(
        out,
        "{} rules, starting at `{}`; the language is {size}",
        file.rules().len(),
        grammar.name(grammar.start())
    )?;
    grammar.shortest_sentence().map_or(Ok(()), |sentence| {
        writeln!(out, "a shortest sentence: {sentence:?}")
    })
}
