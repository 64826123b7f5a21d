//! The one parser of the macro's notation, from tokens that the macro or a text lexer supplies.
//!
//! A mistake becomes an invalid piece and reading goes on, so that all are reported at once.

pub mod attributes;
mod class;
mod parameters;
mod single;
pub(super) mod text;
pub mod tokens;

use attributes::Attribute;
use grammar_support::hashing::{Map, Set};
use single::{count, piece};
use tokens::{Token, Tokens, eat, inside};

use crate::assemble::Assembler;
use crate::attributes::{Head, Settings};
use crate::expr::{Code, ExprKind};
use crate::mistakes::{Mistake, Problem};
use crate::module::{Definition, Module};
use crate::notation::Notation;
use crate::pieces::{Callee, Piece, Pieces};

/// The pieces for the assembler, and the attributes and types, which it does not read.
#[derive(Default)]
struct Cut {
    pieces: Pieces,
    /// The head of each rule and where that starts, by the position of the rule's name.
    heads: Map<usize, (usize, Head)>,
    settings: Settings,
    warnings: Vec<Problem>,
    /// The `(` and `<` that are open in the present rule. Inside a `<`, a `>` starts no level.
    open_brackets: Vec<char>,
}

/// The rules in a grammar's braces, or in a `.grammar` file.
pub fn read_rules(tokens: &Tokens, problems: &mut Vec<Problem>) -> Option<Module> {
    if let Some(problem) = other_tools_notation(tokens) {
        problems.push(problem);
        return None;
    }
    let cut = cut(tokens, problems);
    let module = Assembler::new(Notation::Macro, problems).module(&cut.pieces)?;
    Some(cut.complete(module, problems))
}

/// A grammar that is one expression, whose rule gets this `name`. `at` is the position of the `=`.
pub fn read_expression(
    name: String,
    at: usize,
    tokens: &Tokens,
    problems: &mut Vec<Problem>,
) -> Module {
    let cut = cut(tokens, problems);
    let body = Assembler::new(Notation::Macro, problems).expression(&cut.pieces, at);
    cut.complete(
        Module::new(Notation::Macro, vec![Definition::new(name, at, body)]),
        problems,
    )
}

/// Attributes that stand alone, as those of a `use` do.
pub fn read_settings(tokens: &Tokens, problems: &mut Vec<Problem>) -> Settings {
    let cut = cut(tokens, problems);
    let strays = cut
        .heads
        .values()
        .iter()
        .map(|head| head.0)
        .chain(cut.pieces.iter().map(|piece| piece.0));
    problems.extend(strays.min().map(|at| {
        Mistake::BadAttribute {
            example: "skip(WS)",
        }
        .at(at)
    }));
    cut.settings
}

/// One error for rules in the notation of pest or rust-peg. They would otherwise get a string of
/// errors that all miss the point.
fn other_tools_notation(tokens: &Tokens) -> Option<Problem> {
    (0..tokens.len()).find_map(|index| match &tokens[index..] {
        [(_, equals), (at, brace), ..] if equals.is("=") && brace.is("{") => {
            Some(Mistake::Pest.at(*at))
        }
        [(_, equals), (at, modifier), (_, brace), ..] if equals.is("=") && brace.is("{") => {
            let is_modifier = ["@", "$", "!"].iter().any(|mark| modifier.is(mark))
                || *modifier == Token::Name("_".into());
            is_modifier.then(|| Mistake::Pest.at(*at))
        }
        [
            (at, Token::Name(keyword)),
            (_, Token::Name(_)),
            (_, open),
            rest @ ..,
        ] if keyword == "rule" && open.is("(") => {
            let mut rest = rest;
            inside(&mut rest, "(", ")")?;
            let (_, next) = rest.first()?;
            (next.is("=") || next.is("->") || *next == Token::Type).then(|| Mistake::Peg.at(*at))
        }
        _ => None,
    })
}

/// The name of the rule that follows a `pub`, and the tokens from that name on.
fn after_visibility(mut tokens: &Tokens) -> Option<(&str, &Tokens)> {
    if eat(&mut tokens, "(") {
        inside(&mut tokens, "(", ")")?;
    }
    match tokens {
        [(_, Token::Name(name)), ..] => Some((name, tokens)),
        _ => None,
    }
}

fn cut(mut tokens: &Tokens, problems: &mut Vec<Problem>) -> Cut {
    let mut cut = Cut::default();
    while let [(at, _), ..] = tokens {
        if let Err(problem) = cut.read(&mut tokens, problems) {
            problems.push(problem);
            cut.pieces.push((*at, Piece::Atom(ExprKind::Invalid)));
        }
    }
    cut
}

impl Cut {
    /// Gives the rules their heads, and the module its settings.
    fn complete(self, mut module: Module, problems: &mut Vec<Problem>) -> Module {
        for rule in &mut module.rules {
            if let Some((_, head)) = self.heads.get(&rule.at) {
                rule.head = head.clone();
            }
        }
        if problems.is_empty() {
            let owners: Set<usize> = module.rules.iter().map(|rule| rule.at).collect();
            let strays = self
                .heads
                .iter()
                .filter(|(owner, _)| !owners.contains(*owner));
            problems.extend(strays.map(|(_, &(at, _))| Mistake::StrayAttribute.at(at)));
        }
        let can_start = |rule: &Definition| rule.head.parameters.is_empty();
        Module {
            start: module.rules.iter().position(can_start).unwrap_or(0),
            settings: self.settings,
            warnings: self.warnings,
            ..module
        }
    }

    /// Reads the next piece or attribute. It takes at least one of the `tokens`, even if it fails.
    fn read(&mut self, tokens: &mut &Tokens, problems: &mut Vec<Problem>) -> Result<(), Problem> {
        if starts_attribute(tokens).is_some() {
            self.read_attributes(tokens, problems);
            return Ok(());
        }
        let [(at, token), rest @ ..] = *tokens else {
            return Ok(());
        };
        let mut at = *at;
        *tokens = rest;
        let piece = match (token, rest) {
            (
                Token::Name(unit),
                [
                    (_, colons),
                    (name_at, Token::Name(name) | Token::Text { text: name, .. }),
                    rest @ ..,
                ],
            ) if colons.is("::") => {
                let unit = Some((at, unit.clone()));
                let name = name.clone();
                at = *name_at;
                *tokens = rest;
                if eat(tokens, "<") {
                    Piece::Apply(Callee { unit, name })
                } else {
                    Piece::Atom(ExprKind::Name { unit, name })
                }
            }
            (Token::Name(label), [(_, colon), rest @ ..]) if colon.is(":") => {
                *tokens = rest;
                Piece::Label(label.clone())
            }
            (Token::Name(keyword), _)
                if keyword == "pub"
                    && matches!(self.pieces.last(), None | Some((_, Piece::End)))
                    && let Some((name, rule)) = after_visibility(rest) =>
            {
                *tokens = rule;
                problems.push(Mistake::PublicRule { name: name.into() }.at(at));
                return Ok(());
            }
            (Token::Name(name), _) if name != "_" => self.read_name(at, name, tokens, problems)?,
            _ if token.is(">") && self.is_in_arguments() => Piece::Close('>'),
            _ if token.is(",") && self.is_in_arguments() => Piece::Comma,
            (
                Token::Char(_) | Token::Byte(_) | Token::Number { .. } | Token::Text { .. },
                [(_, dots), _, rest @ ..],
            ) if dots.is("..=") || dots.is("..") => {
                *tokens = rest;
                return Err(Mistake::BareRange.at(at));
            }
            _ if token.is("[") => {
                let members =
                    inside(tokens, "[", "]").ok_or(Mistake::Unclosed { opener: '[' }.at(at))?;
                Piece::Atom(class::class(at, members, problems))
            }
            _ if token.is("{") => Piece::Postfix(count(at, inside(tokens, "{", "}"))?),
            _ if token.is("::=") => {
                self.pieces.push((at, Piece::Define));
                return Err(Mistake::ColonsEquals.at(at));
            }
            _ => piece(at, token)?,
        };
        if let Token::Text {
            text,
            suffix,
            is_raw: true,
        } = token
            && suffix.is_empty()
            && looks_like_regex(text)
        {
            self.warnings.push(Mistake::LooksLikeRegex.at(at));
        }
        match piece {
            Piece::Open(bracket) => self.open_brackets.push(bracket),
            Piece::Apply(_) => self.open_brackets.push('<'),
            Piece::Close(_) => drop(self.open_brackets.pop()),
            Piece::Define | Piece::End => self.open_brackets.clear(),
            _ => {}
        }
        self.pieces.push((at, piece));
        Ok(())
    }

    fn is_in_arguments(&self) -> bool {
        self.open_brackets.last() == Some(&'<')
    }

    /// Takes what belongs to the `name` at `at`: a rule's parameters and type, or the `<` that
    /// opens the arguments of a use.
    fn read_name(
        &mut self,
        at: usize,
        name: &str,
        tokens: &mut &Tokens,
        problems: &mut Vec<Problem>,
    ) -> Result<Piece, Problem> {
        let name = name.to_owned();
        if let Some(parameters) = parameters::take(tokens, problems) {
            self.head_of(at).parameters = parameters;
        } else if eat(tokens, "<") {
            return Ok(Piece::Apply(Callee { unit: None, name }));
        }
        match *tokens {
            [(type_at, Token::Type), rest @ ..] => {
                *tokens = rest;
                let (_, head) = self.heads.entry(at).or_insert((*type_at, Head::default()));
                head.value_type = Some(Code(*type_at));
            }
            [(arrow_at, arrow), ..] if arrow.is("->") => {
                *tokens = &[];
                return Err(Mistake::RustInFile { mark: "->".into() }.at(*arrow_at));
            }
            _ => {}
        }
        Ok(Piece::Name(name))
    }

    fn head_of(&mut self, name_at: usize) -> &mut Head {
        let fresh = (name_at, Head::default());
        &mut self.heads.entry(name_at).or_insert(fresh).1
    }

    /// Takes a run of attributes, each of which is for the grammar, a level, an alternative or the
    /// next rule.
    fn read_attributes(&mut self, tokens: &mut &Tokens, problems: &mut Vec<Problem>) {
        let mut head: Option<(usize, Head)> = None;
        while let Some((at, rest)) = starts_attribute(tokens) {
            *tokens = rest;
            let Some(content) = inside(tokens, "[", "]") else {
                return problems.push(Mistake::Unclosed { opener: '[' }.at(at));
            };
            match Attribute::new(at, content) {
                Err(problem) => problems.push(problem),
                Ok(attribute) if attribute.is_setting() => self.settings.add(at, content, problems),
                Ok(attribute) if let Some(kind) = attribute.kind() => match kind {
                    Ok(kind) => self.pieces.push((at, Piece::Kind(kind))),
                    Err(problem) => problems.push(problem),
                },
                Ok(attribute) => match attribute.associativity() {
                    Some(associativity) => {
                        self.pieces.push((at, Piece::Associativity(associativity)))
                    }
                    None => {
                        let (_, head) = head.get_or_insert((at, Head::default()));
                        problems.extend(head.add(attribute).err());
                    }
                },
            }
        }
        let owner = tokens.first().map_or(usize::MAX, |&(at, _)| at);
        self.heads.extend(head.map(|head| (owner, head)));
    }
}

/// The position of the bracket in `#[` or `#![`, and what follows it.
fn starts_attribute(tokens: &Tokens) -> Option<(usize, &Tokens)> {
    match tokens {
        [(_, pound), (at, open), rest @ ..] if pound.is("#") && open.is("[") => Some((*at, rest)),
        [(_, pound), (_, bang), (at, open), rest @ ..]
            if pound.is("#") && bang.is("!") && open.is("[") =>
        {
            Some((*at, rest))
        }
        _ => None,
    }
}

/// Whether `text` has a range, a repeated class or the like, which few literals would.
fn looks_like_regex(text: &str) -> bool {
    let is_repeated = |atom: &str| {
        ['+', '*', '{']
            .iter()
            .any(|mark| text.contains(&format!("{atom}{mark}")))
    };
    let has_range = text
        .split('[')
        .skip(1)
        .filter_map(|rest| rest.split_once(']'))
        .any(|(members, _)| members.trim_matches('-').contains('-'));
    has_range || text.contains("\\p{") || ["]", "\\d", "\\w", "\\s"].into_iter().any(is_repeated)
}

impl Settings {
    /// Takes in one attribute, whose `tokens` are what stands between the brackets at `at`.
    pub fn add(&mut self, at: usize, tokens: &Tokens, problems: &mut Vec<Problem>) {
        let read_expression = &mut |item: &Tokens| {
            let pieces = cut(item, problems).pieces;
            Assembler::new(Notation::Macro, problems).expression(&pieces, item[0].0)
        };
        let added = Attribute::new(at, tokens)
            .and_then(|attribute| self.try_add(attribute, read_expression));
        problems.extend(added.err());
    }
}
