//! The grammars in one `.g4` file, each as it is written.

use super::alternatives::{Alternative, BodyReader, CodeUse};
use super::scanning::{Name, Scanner};
use crate::mistakes::{Mistake, Problem};
use crate::readers::cursor::Cursor;

pub(super) const DEFAULT_MODE: &str = "DEFAULT_MODE";

/// The word before `grammar`, if there is one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Lexer,
    Parser,
    Combined,
}

pub(super) struct Declared<'a> {
    pub(super) name: Name<'a>,
    pub(super) sort: Sort,
    pub(super) options: Options<'a>,
    pub(super) imports: Vec<Name<'a>>,
    /// The names in `tokens { }`.
    pub(super) tokens: Vec<Name<'a>>,
    pub(super) channels: Vec<Name<'a>>,
    pub(super) modes: Vec<&'a str>,
    pub(super) rules: Vec<Rule<'a>>,
}

/// The options that bear on the language.
#[derive(Clone, Copy, Default)]
pub(super) struct Options<'a> {
    pub(super) vocabulary: Option<Name<'a>>,
    pub(super) superclass: Option<Name<'a>>,
    pub(super) ignores_case: Option<bool>,
}

pub(super) struct Rule<'a> {
    pub(super) name: Name<'a>,
    /// The mode of a lexer rule, or `None` for a fragment.
    pub(super) mode: Option<&'a str>,
    pub(super) ignores_case: Option<bool>,
    pub(super) alternatives: Vec<Alternative<'a>>,
    pub(super) code: Vec<CodeUse>,
}

/// Reads each grammar in a text. ANTLR has one to a file, but text with no folder beside it may
/// have the others after the first.
pub(super) fn read(cursor: Cursor<'_>) -> Result<Vec<Declared<'_>>, Problem> {
    let (mut scanner, mut grammars) = (Scanner::new(cursor), Vec::new());
    while grammars.is_empty() || scanner.peek().is_some() {
        grammars.push(grammar(&mut scanner)?);
    }
    Ok(grammars)
}

/// `grammar`, with the word before it, if that is here.
fn heading(scanner: &mut Scanner<'_>) -> Option<Sort> {
    let mut after = *scanner;
    let sort = match () {
        () if after.eat_word("lexer") => Sort::Lexer,
        () if after.eat_word("parser") => Sort::Parser,
        () => Sort::Combined,
    };
    after.eat_word("grammar").then(|| {
        *scanner = after;
        sort
    })
}

fn grammar<'a>(scanner: &mut Scanner<'a>) -> Result<Declared<'a>, Problem> {
    let sort = heading(scanner).ok_or_else(|| scanner.expected("`grammar Name;`"))?;
    let mut grammar = Declared {
        name: scanner.expect_name("the grammar's name")?,
        sort,
        options: Options::default(),
        imports: Vec::new(),
        tokens: Vec::new(),
        channels: Vec::new(),
        modes: Vec::new(),
        rules: Vec::new(),
    };
    scanner.expect("`;`")?;
    let mut mode = DEFAULT_MODE;
    while scanner.peek().is_some() && heading(&mut scanner.clone()).is_none() {
        if scanner.eat_section("options") {
            options(scanner, &mut grammar.options)?;
        } else if scanner.eat_section("tokens") {
            grammar.tokens.extend(names(scanner, "`}`")?);
        } else if scanner.eat_section("channels") {
            grammar.channels.extend(names(scanner, "`}`")?);
        } else if scanner.eat_word("import") {
            grammar.imports.extend(names(scanner, "`;`")?);
        } else if scanner.eat_word("mode") {
            mode = scanner.expect_name("the mode's name")?.text;
            grammar.modes.push(mode);
            scanner.expect("`;`")?;
        } else if scanner.eat("@") {
            pass_named_action(scanner)?;
        } else {
            grammar.rules.push(rule(scanner, mode)?);
        }
    }
    Ok(grammar)
}

/// Names with commas between, up to the `closer`. Of `alias = name`, only the name counts.
fn names<'a>(scanner: &mut Scanner<'a>, closer: &'static str) -> Result<Vec<Name<'a>>, Problem> {
    let mut names = Vec::new();
    while let Some(mut name) = scanner.name() {
        if scanner.eat("=") {
            name = scanner.expect_name("a name")?;
        }
        names.push(name);
        if !scanner.eat(",") {
            break;
        }
    }
    scanner.expect(closer)?;
    Ok(names)
}

/// What follows `options {`.
fn options<'a>(scanner: &mut Scanner<'a>, options: &mut Options<'a>) -> Result<(), Problem> {
    while !scanner.eat("}") {
        let option = scanner.expect_name("an option or `}`")?;
        scanner.expect("`=`")?;
        let value = option_value(scanner)?;
        match (option.text, value.text) {
            ("tokenVocab", _) => options.vocabulary = Some(value),
            ("superClass", _) => options.superclass = Some(option),
            ("caseInsensitive", "true") => options.ignores_case = Some(true),
            ("caseInsensitive", "false") => options.ignores_case = Some(false),
            ("caseInsensitive", found) => {
                let (wanted, found) = ("`true` or `false`", format!("`{found}`"));
                return Err(Mistake::Expected { wanted, found }.at(value.at));
            }
            _ => {}
        }
        scanner.expect("`;`")?;
    }
    Ok(())
}

/// The last name in a value such as `a.b.Name` or `'Name'`.
fn option_value<'a>(scanner: &mut Scanner<'a>) -> Result<Name<'a>, Problem> {
    let at = scanner.at();
    match scanner.peek() {
        Some('{') => scanner.code().map(|text| Name { text, at }),
        Some('\'') => {
            let mut inside = *scanner;
            inside.eat("'");
            scanner.literal()?;
            Ok(inside.name().unwrap_or(Name { text: "", at }))
        }
        _ => loop {
            let name = scanner.expect_name("a value")?;
            if !scanner.eat(".") {
                return Ok(name);
            }
        },
    }
}

/// What follows `@`, as in `@lexer::members { … }`.
fn pass_named_action(scanner: &mut Scanner<'_>) -> Result<(), Problem> {
    scanner.expect_name("the action's name")?;
    if scanner.eat("::") {
        scanner.expect_name("the action's name")?;
    }
    pass_code(scanner, '{')
}

fn pass_code(scanner: &mut Scanner<'_>, opener: char) -> Result<(), Problem> {
    if scanner.peek() != Some(opener) {
        return Err(scanner.expected(if opener == '{' { "`{`" } else { "`[`" }));
    }
    scanner.code().map(drop)
}

fn rule<'a>(scanner: &mut Scanner<'a>, mode: &'a str) -> Result<Rule<'a>, Problem> {
    let is_fragment = scanner.eat_word("fragment");
    let name = scanner.expect_name("a rule")?;
    let (mut own, mut code) = (Options::default(), Vec::new());
    while !scanner.eat(":") {
        if scanner.eat_section("options") {
            options(scanner, &mut own)?;
        } else if scanner.eat("@") {
            pass_named_action(scanner)?;
        } else if scanner.eat_word("throws") || scanner.eat(",") {
            option_value(scanner)?;
        } else if scanner.peek() == Some('[')
            || scanner.eat_word("returns")
            || scanner.eat_word("locals")
        {
            pass_code(scanner, '[')?;
        } else {
            let name = name.text.into();
            return Err(Mistake::NoDefiningSign { sign: ":", name }.at(scanner.at()));
        }
    }
    let mut reader = BodyReader {
        scanner,
        code: &mut code,
        is_lexer_rule: name.is_token(),
    };
    let alternatives = reader.alternatives()?;
    scanner.expect("`;`")?;
    while scanner.eat_word("catch") {
        pass_code(scanner, '[')?;
        pass_code(scanner, '{')?;
    }
    if scanner.eat_word("finally") {
        pass_code(scanner, '{')?;
    }
    Ok(Rule {
        name,
        mode: (!is_fragment).then_some(mode),
        ignores_case: own.ignores_case,
        alternatives,
        code,
    })
}
