//! Joining a grammar with its lexer and their imports.

use grammar_support::hashing::{Map, Set};

use super::alternatives::CodeUse;
use super::declarations::{Declared, Rule, Sort};
use super::scanning::Name;
use crate::mistakes::{Mistake, Problem};

/// The rules that count, after those of each grammar have overridden those that it imports.
pub(super) struct Linked<'a> {
    /// The first grammar, then its imports, then its lexer and that one's imports.
    pub(super) grammars: Vec<&'a Declared<'a>>,
    pub(super) parser_rules: Vec<&'a Rule<'a>>,
    pub(super) lexer_rules: Vec<&'a Rule<'a>>,
    /// Whether a literal in a parser rule defines a token, if no lexer rule is just that literal.
    pub(super) defines_literals: bool,
    /// Whether case is ignored in the lexer rules that have no option of their own.
    pub(super) ignores_case: bool,
    /// The code that may change the language, in the order of the files.
    pub(super) code: Vec<CodeUse>,
}

impl<'a> Linked<'a> {
    /// Links the first of `all`, which is the grammar that the user named.
    pub(super) fn new(all: &'a [Declared<'a>]) -> Result<Self, Problem> {
        let main = &all[0];
        let (name, at) = (main.name.text.to_owned(), main.name.at);
        let mut grammars = with_imports(main, all)?;
        let (mut lexer_rules, parser_rules): (Vec<_>, Vec<_>) = rules(&grammars)?
            .into_iter()
            .partition(|rule| rule.name.is_token());
        let mut lexer = main;
        match main.options.vocabulary {
            _ if main.sort == Sort::Lexer => return Err(Mistake::OnlyLexer { name }.at(at)),
            _ if parser_rules.is_empty() => return Err(Mistake::NoRules.at(at)),
            Some(vocabulary) if lexer_rules.is_empty() => {
                lexer = find(vocabulary, all)?;
                let parts = with_imports(lexer, all)?;
                lexer_rules = rules(&parts)?;
                lexer_rules.retain(|rule| rule.name.is_token());
                grammars.extend(parts);
            }
            None if main.sort == Sort::Parser => return Err(Mistake::NoLexer { name }.at(at)),
            _ => {}
        }

        let mut code: Vec<CodeUse> = Vec::new();
        for rule in parser_rules.iter().chain(&lexer_rules) {
            code.extend(&rule.code);
        }
        for grammar in [main, lexer] {
            code.extend(
                grammar
                    .options
                    .superclass
                    .map(|option| (option.at, "`superClass`")),
            );
        }
        code.sort_unstable();
        code.dedup();
        Ok(Self {
            grammars,
            parser_rules,
            lexer_rules,
            defines_literals: lexer.sort == Sort::Combined,
            ignores_case: lexer.options.ignores_case == Some(true),
            code,
        })
    }
}

fn find<'a>(name: Name<'_>, all: &'a [Declared<'a>]) -> Result<&'a Declared<'a>, Problem> {
    all.iter()
        .find(|grammar| grammar.name.text == name.text)
        .ok_or_else(|| {
            Mistake::NoGrammarFile {
                name: name.text.into(),
            }
            .at(name.at)
        })
}

/// `root`, then each grammar that it imports, depth first.
fn with_imports<'a>(
    root: &'a Declared<'a>,
    all: &'a [Declared<'a>],
) -> Result<Vec<&'a Declared<'a>>, Problem> {
    let (mut found, mut seen, mut pending) = (Vec::new(), Set::default(), vec![root]);
    while let Some(grammar) = pending.pop() {
        if seen.insert(grammar.name.at) {
            found.push(grammar);
            for &name in grammar.imports.iter().rev() {
                pending.push(find(name, all)?);
            }
        }
    }
    Ok(found)
}

/// The first rule of each name. One grammar may not have two.
fn rules<'a>(grammars: &[&'a Declared<'a>]) -> Result<Vec<&'a Rule<'a>>, Problem> {
    let (mut rules, mut seen) = (Vec::new(), Set::default());
    for grammar in grammars {
        let mut own = Map::default();
        for rule in &grammar.rules {
            let Name { text, at } = rule.name;
            let earlier = Some(*own.entry(text).or_insert(at));
            if earlier != Some(at) {
                let (name, bar) = (text.into(), "|");
                let mistake = Mistake::DefinedTwice { name, bar };
                return Err(Problem {
                    at,
                    mistake,
                    earlier,
                });
            }
            if seen.insert(text) {
                rules.push(rule);
            }
        }
    }
    Ok(rules)
}
