//! Reading the attributes of rules, levels, grammars and imports.

use super::tokens::{Token, Tokens, inside, split};
use crate::attributes::{
    AnyCase, Capture, GapNames, Head, Indentation, Kinds, Role, RuleName, Settings,
};
use crate::expr::{Associativity, Code, Expr};
use crate::mistakes::{Mistake, Problem};

/// The attributes that [`Settings::add`] reads.
pub const SETTINGS: [&str; 13] = [
    "ignore_case",
    "maximal_munch",
    "skip",
    "tokens",
    "nodes",
    "captures",
    "unambiguous",
    "linear",
    "indentation",
    "recover",
    "ignore_code",
    "lossless",
    "kinds",
];

/// What is between `#[` and `]`.
#[derive(Clone, Copy)]
pub(super) struct Attribute<'a> {
    at: usize,
    name: &'a str,
    arguments: &'a Tokens,
}

impl<'a> Attribute<'a> {
    /// Reads the `tokens` between the brackets, which are `at` this position.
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

    /// The name in `#[kind(name)]`, unless it is another attribute.
    pub(super) fn kind(self) -> Option<Result<String, Problem>> {
        (self.name == "kind").then(|| {
            let (_, name) = self.only_name().ok_or(self.misshapen("kind(call)"))?;
            Ok(name)
        })
    }

    /// The one name in its round brackets, and where that is.
    fn only_name(self) -> Option<(usize, String)> {
        match self.list()?[..] {
            [[(at, Token::Name(name))]] => Some((*at, name.clone())),
            _ => None,
        }
    }

    /// The literals in `#[name(except("a", "b"))]`.
    fn exceptions(self) -> Option<Vec<String>> {
        let [only] = self.list()?[..] else {
            return None;
        };
        let inner = Attribute::new(self.at, only).ok()?;
        inner.each(text).filter(|_| inner.name == "except")
    }

    /// Whether it is for a whole grammar or import. `#[skip]` is only if it has a list, since a
    /// bare one marks a rule.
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
            "ambiguous" => {
                attribute.bare("ambiguous")?;
                self.is_ambiguous = true;
            }
            "gaps" => {
                let misshapen = attribute.misshapen("gaps(.., comment)");
                self.gaps = Some(gap_names(attribute).ok_or(misshapen)?);
            }
            // The macro hands over the code in the brackets as a block.
            "fallback" => match arguments {
                [(code_at, Token::Block)] => self.fallback = Some(Code(*code_at)),
                [(_, Token::Invalid)] => {}
                [] => return Err(attribute.misshapen("fallback(value)")),
                _ => {
                    let mark = "#[fallback]".into();
                    return Err(Mistake::RustInFile { mark }.at(at));
                }
            },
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
                    "regular" | "accepts" | "rejects" | "search" | "standalone" | "export"
                    | "error" => Mistake::MisplacedAttribute {
                        name,
                        owner: "a grammar",
                    },
                    _ => Mistake::UnknownAttribute { name },
                };
                return Err(mistake.at(at));
            }
        }
        Ok(())
    }
}

impl Settings {
    /// `read_expression` reads one item of `#[skip(…)]`.
    pub(super) fn try_add(
        &mut self,
        attribute: Attribute<'_>,
        read_expression: &mut dyn FnMut(&Tokens) -> Expr,
    ) -> Result<(), Problem> {
        let names = |example| {
            attribute
                .each(rule_name)
                .ok_or(attribute.misshapen(example))
        };
        match attribute.name {
            "maximal_munch" => {
                if !attribute.arguments.is_empty() {
                    let example = "maximal_munch]` or `#[maximal_munch(except(\">\"))";
                    let listed = attribute.exceptions().ok_or(attribute.misshapen(example))?;
                    self.munch_exceptions.extend(listed);
                    self.munch_exceptions_at = attribute.at;
                }
                self.maximal_munch = true;
            }
            "indentation" => {
                let example = "indentation]` or `#[indentation(brackets = \"()<>\")";
                self.indentation = Some(Indentation {
                    at: attribute.at,
                    brackets: brackets(attribute).ok_or(attribute.misshapen(example))?,
                });
            }
            "recover" => self.recover = Some(attribute.bare("recover")?),
            "ignore_code" => self.ignore_code = Some(attribute.bare("ignore_code")?),
            "lossless" => self.lossless = Some(attribute.bare("lossless")?),
            "kinds" => {
                let enum_name = attribute.only_name();
                if enum_name.is_none() {
                    attribute.bare("kinds]` or `#[kinds(Kind)")?;
                }
                self.kinds = Some(Kinds {
                    at: attribute.at,
                    enum_name,
                });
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
                    self.skips.push(read_expression(item));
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
    match attribute.exceptions() {
        Some(listed) => Some(AnyCase::AllExcept(listed)),
        None => attribute.each(text).map(AnyCase::Only),
    }
}

/// The pairs of brackets that `#[indentation]` names, or else the usual ones.
fn brackets(attribute: Attribute<'_>) -> Option<Vec<(char, char)>> {
    let listed = match attribute.list().as_deref() {
        None if attribute.arguments.is_empty() => "()[]{}".to_owned(),
        Some([[(_, Token::Name(key)), (_, equals), value @ ..]])
            if key == "brackets" && equals.is("=") =>
        {
            text(value)?
        }
        _ => return None,
    };
    let characters: Vec<char> = listed.chars().collect();
    let (pairs, unpaired) = characters.as_chunks::<2>();
    let are_pairs = unpaired.is_empty() && pairs.iter().all(|[opener, closer]| opener != closer);
    are_pairs.then(|| pairs.iter().map(|&pair| pair.into()).collect())
}

fn gap_names(attribute: Attribute<'_>) -> Option<GapNames> {
    let mut gaps = GapNames {
        skips: Vec::new(),
        has_default: false,
    };
    for item in attribute.list()? {
        match item {
            [(_, dots)] if dots.is("..") => gaps.has_default = true,
            _ => gaps.skips.push(rule_name(item)?),
        }
    }
    Some(gaps)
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
