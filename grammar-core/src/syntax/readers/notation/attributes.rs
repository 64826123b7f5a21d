//! Reading the attributes of rules, levels, grammars and imports.

use super::{Token, Tokens, cut, inside, split};
use crate::syntax::assemble::Assembler;
use crate::syntax::attributes::{AnyCase, Capture, Head, Role, RuleName, Settings};
use crate::syntax::{Associativity, Mistake, Notation, Problem};

/// The attributes that [`Settings::add`] reads.
pub const SETTINGS: [&str; 8] = [
    "ignore_case",
    "maximal_munch",
    "skip",
    "tokens",
    "nodes",
    "captures",
    "unambiguous",
    "linear",
];

/// What is between `#[` and `]`.
#[derive(Clone, Copy)]
pub(super) struct Attribute<'a> {
    at: usize,
    name: &'a str,
    arguments: &'a Tokens,
}

impl<'a> Attribute<'a> {
    /// `at` is the position of the brackets.
    pub(super) fn new(at: usize, tokens: &'a Tokens) -> Result<Self, Problem> {
        match tokens {
            [(at, Token::Name(name)), arguments @ ..] => Ok(Self {
                at: *at,
                name,
                arguments,
            }),
            _ => Err(Mistake::EmptyAttribute.at(at)),
        }
    }

    pub(super) fn associativity(self) -> Option<Associativity> {
        match (self.name, self.arguments) {
            ("left", []) => Some(Associativity::Left),
            ("right", []) => Some(Associativity::Right),
            ("nonassoc", []) => Some(Associativity::None),
            _ => None,
        }
    }

    /// A bare `#[skip]` marks a rule. With a list, it gives a file its skips.
    pub(super) fn is_setting(self) -> bool {
        SETTINGS.contains(&self.name) && !(self.name == "skip" && self.arguments.is_empty())
    }

    /// The items in its round brackets, if that is all it has.
    fn list(self) -> Option<Vec<&'a Tokens>> {
        let (_, mut rest) = self
            .arguments
            .split_first()
            .filter(|(first, _)| first.1.is("("))?;
        let listed = inside(&mut rest, "(", ")").filter(|_| rest.is_empty())?;
        Some(
            split(listed, ",")
                .into_iter()
                .filter(|item| !item.is_empty())
                .collect::<Vec<_>>(),
        )
    }

    fn each<T>(self, read: impl Fn(&'a Tokens) -> Option<T>) -> Option<Vec<T>> {
        self.list()?.into_iter().map(read).collect()
    }

    fn misshapen(self, example: &'static str) -> Problem {
        Mistake::BadAttribute { example }.at(self.at)
    }

    fn bare(self, example: &'static str) -> Result<usize, Problem> {
        match self.arguments {
            [] => Ok(self.at),
            _ => Err(self.misshapen(example)),
        }
    }
}

impl Head {
    pub(super) fn add(&mut self, attribute: Attribute<'_>) -> Result<(), Problem> {
        let Attribute {
            at,
            name,
            arguments,
        } = attribute;
        match name {
            "doc" => self.docs.extend(arguments.get(1..).and_then(text)),
            "allow" | "expect" => {
                let is_dead_code = |lint: &str| ["dead_code", "unused", "warnings"].contains(&lint);
                self.allows_dead_code |= arguments
                    .iter()
                    .any(|(_, token)| matches!(token, Token::Name(lint) if is_dead_code(lint)));
            }
            "warn" | "deny" | "forbid" => {}
            "skip" => self.role = Role::Skip,
            "token" => {
                attribute.bare("token")?;
                if self.role == Role::Plain {
                    self.role = Role::Token;
                }
            }
            "hidden" => {
                attribute.bare("hidden")?;
                self.is_hidden = true;
            }
            "label" => match attribute.each(text).as_deref() {
                Some([label]) => self.label = Some(label.clone()),
                _ => return Err(attribute.misshapen("label(\"an expression\")")),
            },
            _ => {
                let name = name.to_owned();
                let mistake = match &*name {
                    "cfg" | "cfg_attr" => Mistake::ConditionOnRule { name },
                    "notation" => Mistake::MisplacedAttribute {
                        name,
                        owner: "a `use`",
                    },
                    "regular" | "accepts" | "rejects" | "search" | "standalone" => {
                        Mistake::MisplacedAttribute {
                            name,
                            owner: "a grammar",
                        }
                    }
                    _ => Mistake::UnknownAttribute { name },
                };
                return Err(mistake.at(at));
            }
        }
        Ok(())
    }
}

impl Settings {
    /// Takes in one attribute, whose `tokens` are what stands between the brackets at `at`.
    pub fn add(&mut self, at: usize, tokens: &Tokens, problems: &mut Vec<Problem>) {
        let added =
            Attribute::new(at, tokens).and_then(|attribute| self.try_add(attribute, problems));
        problems.extend(added.err());
    }

    fn try_add(
        &mut self,
        attribute: Attribute<'_>,
        problems: &mut Vec<Problem>,
    ) -> Result<(), Problem> {
        let names = |example| {
            attribute
                .each(rule_name)
                .ok_or(attribute.misshapen(example))
        };
        match attribute.name {
            "maximal_munch" => {
                attribute.bare("maximal_munch")?;
                self.maximal_munch = true;
            }
            "unambiguous" => self.unambiguous = Some(attribute.bare("unambiguous")?),
            "linear" => self.linear = Some(attribute.bare("linear")?),
            "tokens" => self
                .tokens
                .get_or_insert_default()
                .extend(names("tokens(NAME, NUMBER)")?),
            "nodes" => self
                .nodes
                .get_or_insert_default()
                .extend(names("nodes(one, other)")?),
            "ignore_case" => {
                let example =
                    "ignore_case]`, `#[ignore_case(\"a\")]` or `#[ignore_case(except(\"a\"))";
                self.any_case = Some(any_case(attribute).ok_or(attribute.misshapen(example))?);
            }
            "captures" => {
                let fields = attribute.each(capture).filter(|fields| !fields.is_empty());
                let misshapen = attribute.misshapen("captures(host, path = one | other)");
                self.captures
                    .get_or_insert_default()
                    .extend(fields.ok_or(misshapen)?);
            }
            "skip" => {
                for item in attribute
                    .list()
                    .ok_or(attribute.misshapen("skip(WS, \"#\" [^ '\\n']*)"))?
                {
                    let pieces = cut(item, problems).pieces;
                    let mut assembler = Assembler::new(Notation::Macro, problems);
                    self.skips.push(assembler.expression(&pieces, item[0].0));
                }
            }
            name => return Err(Mistake::UnknownAttribute { name: name.into() }.at(attribute.at)),
        }
        Ok(())
    }
}

fn text(tokens: &Tokens) -> Option<String> {
    match tokens {
        [(_, Token::Text { text, .. })] => Some(text.clone()),
        [(_, Token::Char(character))] => Some(character.to_string()),
        [(_, Token::Bytes { bytes, .. })] => String::from_utf8(bytes.clone()).ok(),
        _ => None,
    }
}

fn any_case(attribute: Attribute<'_>) -> Option<AnyCase> {
    if attribute.arguments.is_empty() {
        return Some(AnyCase::AllExcept(Vec::new()));
    }
    if let [only] = attribute.list()?[..]
        && let Ok(inner @ Attribute { name: "except", .. }) = Attribute::new(attribute.at, only)
    {
        return inner.each(text).map(AnyCase::AllExcept);
    }
    attribute.each(text).map(AnyCase::Only)
}

fn rule_name(tokens: &Tokens) -> Option<RuleName> {
    let (unit, last) = match tokens {
        [(_, Token::Name(unit)), (_, colons), last] if colons.is("::") => {
            (Some(unit.clone()), last)
        }
        [only] => (None, only),
        _ => return None,
    };
    let (at, Token::Name(name) | Token::Text { text: name, .. }) = last else {
        return None;
    };
    Some(RuleName {
        at: *at,
        unit,
        name: name.clone(),
    })
}

fn capture(tokens: &Tokens) -> Option<Capture> {
    if let [(at, Token::Name(field)), (_, equals), rules @ ..] = tokens
        && equals.is("=")
    {
        let rules = split(rules, "|")
            .into_iter()
            .map(rule_name)
            .collect::<Option<_>>()?;
        return Some(Capture {
            field: field.clone(),
            at: *at,
            rules,
        });
    }
    let (_, Token::Name(field)) = tokens.last()? else {
        return None;
    };
    let rule = rule_name(tokens)?;
    Some(Capture {
        field: field.clone(),
        at: rule.at,
        rules: vec![rule],
    })
}
