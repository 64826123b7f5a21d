//! The command line.

use std::path::PathBuf;

use clap::error::{ContextKind, ErrorKind};
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;
use grammar_core::Notation;

/// Tries, searches with and embeds a grammar. Exits with 1 if input is rejected or nothing is
/// found, and 2 on trouble.
#[derive(Parser)]
#[command(name = "grammar", version, after_help = EXAMPLES)]
pub struct Options {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A grammar file, or a Rust file with a `grammar!` in it [default: a built-in grammar]
    #[arg(short, long, global = true, value_name = "FILE")]
    pub grammar: Option<PathBuf>,
    /// The rule to start at; in a Rust file, `Name` or `Name::rule` [default: the file's own]
    #[arg(short, long, global = true, value_name = "RULE")]
    pub start: Option<String>,
    /// A file that has the rules this one lacks; may be repeated
    #[arg(short, long, global = true, value_name = "FILE")]
    pub with: Vec<PathBuf>,
    /// abnf, ebnf, w3c, iso, wirth, bnf, gbnf, cfg, antlr or grammar [default: by extension]
    #[arg(long, global = true, value_parser = notation)]
    pub notation: Option<Notation>,
    /// What the grammar reads [default: words for NLTK, else text]
    #[arg(long, global = true)]
    pub reads: Option<Reads>,
    #[command(flatten)]
    pub layout: Layout,
}

impl Options {
    /// Reads the command line, and exits if it has a mistake.
    ///
    /// Input may start with a hyphen, as `-1` does. So clap would take for input both a mistyped
    /// flag and one that touches its value, such as `-n1`. To find those, the line is first read
    /// with such input forbidden.
    pub fn from_command_line() -> Self {
        let without_hyphens = |command: clap::Command| {
            command.mut_args(|arg| {
                if arg.is_positional() {
                    arg.allow_hyphen_values(false)
                } else {
                    arg
                }
            })
        };
        let strict = Self::command()
            .mut_subcommands(without_hyphens)
            .try_get_matches()
            .and_then(|matches| Self::from_arg_matches(&matches));
        match (strict, Self::try_parse()) {
            (Err(error), _) if is_unknown_long_flag(&error) => error.exit(),
            (Ok(strict), Ok(lenient)) if lenient.has_count_as_input() => strict,
            (_, Ok(options)) | (Ok(options), _) => options,
            (_, Err(error)) => error.exit(),
        }
    }

    /// Whether the input of `trees` is like `-n1`.
    fn has_count_as_input(&self) -> bool {
        let Some(Command::Trees { input, .. }) = &self.command else {
            return false;
        };
        let count = input.text.as_ref().and_then(|text| text.strip_prefix("-n"));
        count.is_some_and(|count| count.bytes().all(|byte| byte.is_ascii_digit()))
    }
}

fn is_unknown_long_flag(error: &clap::Error) -> bool {
    let argument = error.get(ContextKind::InvalidArg).map(ToString::to_string);
    let name = argument.as_ref().and_then(|it| it.strip_prefix("--"));
    error.kind() == ErrorKind::UnknownArgument && name.is_some_and(is_flag_name)
}

/// Whether `name`, with hyphens before it, would look like a flag.
pub fn is_flag_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name
            .chars()
            .all(|next| next.is_ascii_alphanumeric() || matches!(next, '-' | '_'))
}

const EXAMPLES: &str = "Examples:
  grammar check -g uri.abnf
  grammar passes -g sum.ebnf
  grammar test -g uri.abnf https://example.com/
  grammar trees -g src/main.rs --start Script 'let x = 1;'
  grammar count -g sum.ebnf 1+2+3
  grammar ambiguities -g sum.ebnf
  grammar explain -g sum.ebnf input.txt
  grammar generate -g uri.abnf --random 7
  grammar html -g sum.ebnf -o page.html
  grammar find -g dates.abnf logs/
  grammar emit -g uri.abnf --name Uri > src/uri.rs
  grammar completions bash";

fn notation(name: &str) -> Result<Notation, &'static str> {
    Notation::from_name(name).ok_or("no such notation")
}

/// Refuses a blank `--skip`. A shell removes one pair of quotes, which easily leaves a space where
/// a literal was meant.
fn skip_expression(text: &str) -> Result<String, &'static str> {
    if text.trim().is_empty() {
        return Err(r#"this is an expression, so a literal needs quotes of its own: --skip '" "'"#);
    }
    Ok(text.to_owned())
}

/// What the attributes of a `use` would say.
#[derive(Args)]
#[command(next_help_heading = "Tokens and layout")]
pub struct Layout {
    /// What may stand between tokens, in the macro's notation: `--skip WS` or `--skip '" "'`; may
    /// be repeated
    #[arg(long, global = true, value_name = "EXPR")]
    #[arg(allow_hyphen_values = true, value_parser = skip_expression)]
    pub skip: Vec<String>,
    /// The rules that are tokens [default: those after `@terminals`, else those in capitals]
    #[arg(long, global = true, value_name = "RULES", value_delimiter = ',')]
    pub tokens: Vec<String>,
    /// Let the longest token or literal win, as a lexer does
    #[arg(long, global = true)]
    pub maximal_munch: bool,
    /// Define NEWLINE, INDENT and DEDENT, as Python does
    #[arg(long, global = true)]
    pub indentation: bool,
    /// Ignore the ASCII case of literals outside tokens: all of them, or only these
    #[arg(long, global = true, value_name = "WORDS", value_delimiter = ',')]
    #[arg(num_args = 0.., require_equals = true)]
    pub ignore_case: Option<Vec<String>>,
    /// Ignore the case of all such literals but these
    #[arg(long, global = true, value_name = "WORDS", value_delimiter = ',')]
    pub exact_case: Vec<String>,
    /// Take the predicates of an ANTLR grammar as true, and drop its other code
    #[arg(long, global = true)]
    pub ignore_code: bool,
    /// Show only these rules in trees
    #[arg(long, global = true, value_name = "RULES", value_delimiter = ',')]
    pub nodes: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Reads {
    Text,
    Bytes,
    Words,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check the grammar, and describe its language
    #[command(after_help = "Example:\n  grammar check -g sum.ebnf --ambiguity 8")]
    Check {
        /// Also look for an ambiguous sentence of up to this many symbols
        #[arg(long, value_name = "LENGTH")]
        ambiguity: Option<usize>,
    },
    /// Print the grammar after each pass
    #[command(after_help = "Example:\n  grammar passes -g sum.ebnf")]
    Passes,
    /// Test input, and point at the error
    #[command(
        after_help = "Example:\n  grammar test -g query.ebnf --skip WS --ignore-case -f input.txt"
    )]
    Test(Input),
    /// Print the input's parse trees
    #[command(after_help = "Example:\n  grammar trees -g sum.ebnf --dot 1+2+3")]
    Trees {
        #[command(flatten)]
        input: Input,
        /// How many at most; 1 gives the tree of `parse`, at its speed
        #[arg(short = 'n', long, default_value_t = 10)]
        most: usize,
        /// Print Graphviz DOT
        #[arg(long)]
        dot: bool,
    },
    /// Count the input's parse trees
    #[command(after_help = "Example:\n  grammar count -g sum.ebnf 1+2+3")]
    Count(Input),
    /// Show where input has two readings, or with no file look for the grammar's conflicts
    #[command(after_help = "It exits with 1 if there is any.\n\nExamples:\n  \
                      grammar ambiguities -g lua.grammar\n  \
                      grammar ambiguities -g lua.grammar src/*.lua")]
    Ambiguities {
        /// Files of input; `-` is standard input
        files: Vec<PathBuf>,
    },
    /// Say what `check` and `parse` run and what that costs, and with files, where the time goes
    #[command(after_help = "Example:\n  grammar explain -g lua.grammar src/*.lua")]
    Explain {
        /// Files of input; `-` is standard input
        files: Vec<PathBuf>,
    },
    /// Print sample sentences, the shortest first, with one symbol standing for each class
    #[command(after_help = "Example:\n  grammar generate -g uri.abnf -n 100 --random 7")]
    Generate {
        /// How many at most
        #[arg(short = 'n', long, default_value_t = 10)]
        most: usize,
        /// Print random ones, from this seed
        #[arg(long, value_name = "SEED")]
        random: Option<u64>,
        /// The most symbols in one
        #[arg(long, default_value_t = 80)]
        max_len: usize,
    },
    /// Write one self-contained HTML page of diagrams, passes, and an input's tree and chart
    #[command(after_help = "Example:\n  grammar html -g sum.ebnf -o page.html 1+2")]
    Html {
        /// A short input [default: a short sentence]
        #[arg(allow_hyphen_values = true)]
        text: Option<String>,
        /// Where to write it [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Print each match as `path:line:column:text`
    #[command(after_help = "Example:\n  grammar find -g dates.abnf --start date-time logs/")]
    Find(Haystacks),
    /// Print Rust code that recognises the language and needs no dependency
    #[command(
        after_help = "Example:\n  grammar emit -g json.abnf --name Json --depth 64 > src/json.rs"
    )]
    Emit {
        /// The name of the type
        #[arg(long)]
        name: String,
        /// How deep input may nest, for a grammar that is not regular
        #[arg(long, value_name = "N")]
        depth: Option<usize>,
    },
    /// Print a shell's completions for this command
    #[command(after_help = "Example:\n  \
                      grammar completions fish > ~/.config/fish/completions/grammar.fish")]
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[derive(Args)]
pub struct Input {
    /// The input; words are separated by white space; put `--` before input that looks like a flag
    /// [default: standard input]
    #[arg(allow_hyphen_values = true)]
    pub text: Option<String>,
    /// Read the input from this file; `-` is standard input
    #[arg(short, long, conflicts_with = "text")]
    pub file: Option<PathBuf>,
}

/// What `find` searches.
#[derive(Args)]
pub struct Haystacks {
    /// Files and folders; `-` is standard input [default: standard input]
    pub paths: Vec<PathBuf>,
    /// In folders, also search hidden files and folders
    #[arg(long)]
    pub hidden: bool,
    /// In folders, also search what `.gitignore` and `.ignore` files exclude
    #[arg(long)]
    pub no_ignore: bool,
    /// In folders, also search files with a zero byte in them, as a grammar of bytes always does
    #[arg(long)]
    pub binary: bool,
}
