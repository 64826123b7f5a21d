//! Telling the two readings of a fork apart, in the user's own rules and text.

use std::fmt;
use std::ops::Range;

use grammar_runtime::input::Content;
use grammar_support::hashing::Set;

use super::forks::{Fork, Readings};
use super::spans::{Alternative, Reading, Span, alternative, differences, parting, twin_of};
use crate::grammar::{Production, Symbol};

/// How many characters are shown of a stretch with no bracket in it.
const MOST_CHARACTERS: usize = 60;
/// How many pairs of brackets a reading shows.
const MOST_BRACKETS: usize = 12;

/// A stretch of input with two readings.
///
/// It displays as its rule, then both readings with brackets round the nodes that the other one
/// lacks. The reading that `parse` chooses comes first.
///
/// ```
/// use grammar_core::{Grammar, Notation};
///
/// let grammar = Grammar::parse("sum = sum '-' sum | ['0'..='9'];", Notation::Macro)?;
/// let found = grammar.compile()?.ambiguities("9-5-1")?;
/// assert_eq!((found[0].rule(), found[0].range()), ("sum", 0..5));
/// assert_eq!(found[0].readings(), ["[9-5]-1", "9-[5-1]"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ambiguity {
    rule: String,
    range: Range<usize>,
    readings: [String; 2],
    /// By reading: the rules of its brackets.
    names: [String; 2],
    cure: Cure,
    pub(crate) kind: Kind,
}

/// What the ambiguities that come from one conflict in a grammar have in common.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Kind {
    pub(crate) rule: Symbol,
    cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Cause {
    /// The readings cut the input differently. These are the names of the first tokens that differ,
    /// in order.
    Tokens([String; 2]),
    /// The alternatives in which the readings part ways, ascending.
    Alternatives(Vec<Alternative>),
}

/// The usual way to be rid of an ambiguity.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Cure {
    Levels,
    MaximalMunch {
        longer: String,
    },
    Reserve {
        word: String,
        token: String,
    },
    /// `rule` can stop before the token `next`, or take it.
    LookAhead {
        rule: String,
        next: String,
        is_literal: bool,
    },
    /// One of these two rules, which may be the same, must give the text up.
    Narrow([String; 2]),
}

impl Ambiguity {
    /// The rule in which the readings part ways. `#[ambiguous]` on it accepts the chosen one.
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// The stretch of input.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The stretch with brackets, as `parse` reads it and then another way.
    pub fn readings(&self) -> [&str; 2] {
        self.readings.each_ref().map(String::as_str)
    }

    /// Whether both come from the same conflict in one grammar: the same rule, and the same pair of
    /// readings but for their text.
    pub fn is_like(&self, other: &Self) -> bool {
        self.kind == other.kind
    }

    /// How to change the grammar so that only one reading is left.
    pub fn help(&self) -> String {
        let rule = &self.rule;
        let accept = format!("put `#[ambiguous]` on `{rule}` to accept the first reading");
        let cure = match &self.cure {
            Cure::Levels => format!("put the operators of `{rule}` on levels with `>`"),
            Cure::MaximalMunch { longer } => {
                format!("make `{longer}` one token everywhere with `#[maximal_munch]`")
            }
            Cure::Reserve { word, token } => {
                format!("reserve the word, with `- {word:?}` at the end of `{token}`")
            }
            Cure::LookAhead {
                rule,
                next,
                is_literal,
            } => {
                let spelt = if *is_literal {
                    &format!("{next:?}")
                } else {
                    next
                };
                format!(
                    "put the look-ahead `!{spelt}` where `{rule}` should not end before `{next}`"
                )
            }
            Cure::Narrow([one, other]) if one == other => {
                format!("change `{one}` so that it takes this text in only one way")
            }
            Cure::Narrow([one, other]) => {
                format!("change `{one}` or `{other}` so that only one takes this text")
            }
        };
        format!("{cure}, or {accept}")
    }

    /// Writes a line for each reading, each after a line break.
    pub(crate) fn write_readings(&self, f: &mut impl fmt::Write) -> fmt::Result {
        let widths = self.readings.iter().map(|text| text.chars().count());
        let width = widths.max().unwrap_or(0);
        for (index, label) in ["chosen:", "other: "].into_iter().enumerate() {
            let (text, names) = (&self.readings[index], &self.names[index]);
            match names.is_empty() {
                true => write!(f, "\n  {label} {text}")?,
                false => write!(f, "\n  {label} {text:width$}  as {names}")?,
            }
        }
        Ok(())
    }
}

impl fmt::Display for Ambiguity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "two readings in the rule `{}`", self.rule)?;
        self.write_readings(f)
    }
}

/// The cause, where the readings have the same tokens. `tops` are the rules at their tops.
fn different_alternatives(spans: &[Vec<Span>; 2], tops: [Option<&Production>; 2]) -> Cause {
    let mut alternatives = Vec::from_iter(tops.into_iter().flatten().map(alternative));
    if let Some((first, rival)) = parting(spans) {
        // Where two rules take the same text, what stands around it only follows from that.
        if let Some(twin) = twin_of(first, spans) {
            alternatives = vec![first.alternative(), twin.alternative()];
        } else {
            let goes_on = rival.is_some_and(|rival| rival.range.end > first.range.end);
            alternatives.extend(rival.map(Span::alternative));
            alternatives.extend((!goes_on).then(|| first.alternative()));
        }
    }
    alternatives.sort_unstable();
    alternatives.dedup();
    Cause::Alternatives(alternatives)
}

/// Whether `production` is an alternative of a rule with levels, which gives each tier a symbol.
fn is_on_a_level(production: &Production) -> bool {
    production.left != production.written() && production.provenance.alternative.is_some()
}

/// Describes the forks of one input.
pub(super) struct Reporter<'a> {
    pub(super) readings: &'a Readings<'a>,
    pub(super) content: Content<'a>,
}

impl Reporter<'_> {
    fn both(&self, fork: &Fork) -> [Reading<'_>; 2] {
        fork.ways.map(|way| Reading::new(self.readings, fork, way))
    }

    fn name(&self, symbol: Symbol) -> String {
        self.readings.grammar.name(symbol)
    }

    /// The written rules of the spans that only one reading has.
    pub(super) fn rules_in(&self, fork: &Fork) -> Set<Symbol> {
        let [one, other] = self.both(fork);
        let id = |span: &Span| Some(span.id);
        let spans = [one.beside(&other, id), other.beside(&one, id)].concat();
        spans.iter().map(|span| span.production.written()).collect()
    }

    pub(super) fn ambiguity(&self, fork: &Fork) -> Ambiguity {
        let both = self.both(fork);
        let spans = differences(&both);
        let tops = fork.ways.map(|way| {
            let production = self.readings.production(way);
            production.or(self.readings.production(fork.span))
        });
        let (cause, cure) = self.different_tokens(&both).unwrap_or_else(|| {
            let cure = self.cure_for_rules(fork, &both, &spans, tops);
            (different_alternatives(&spans, tops), cure)
        });
        let filled = |spans: &[Span]| {
            let mut filled = spans.to_vec();
            filled.retain(|span| !span.range.is_empty());
            self.bracketed(fork, if filled.is_empty() { spans } else { &filled })
        };
        let mut shown = [filled(&spans[0]), filled(&spans[1])];
        // Empty spans are clutter, unless only they tell the readings apart.
        if shown[0] == shown[1] {
            shown = [
                self.bracketed(fork, &spans[0]),
                self.bracketed(fork, &spans[1]),
            ];
        }
        let [(one, one_names), (other, other_names)] = shown;
        Ambiguity {
            rule: self.name(fork.rule),
            range: fork.range.clone(),
            readings: [one, other],
            names: [one_names, other_names],
            cure,
            kind: Kind {
                rule: fork.rule,
                cause,
            },
        }
    }

    /// The stretch with brackets round the outermost of `spans`, and the names of those.
    fn bracketed(&self, fork: &Fork, spans: &[Span]) -> (String, String) {
        let mut shown = Vec::from_iter(spans);
        shown.dedup_by(|inner, outer| {
            inner.range.start < outer.range.end || inner.range == outer.range
        });
        shown.truncate(MOST_BRACKETS);
        let (mut pieces, mut at) = (Vec::new(), fork.range.start);
        for span in &shown {
            pieces.push(self.excerpt(at..span.range.start));
            pieces.push(format!("[{}]", self.excerpt(span.range.clone())));
            at = span.range.end;
        }
        pieces.push(self.excerpt(at..fork.range.end));
        pieces.retain(|piece| !piece.is_empty());
        let is_words = matches!(self.content, Content::Words(_));
        let text = pieces.join(if is_words { " " } else { "" });
        let name = |span: &&Span| match span.node {
            Some(node) => self.name(node),
            None => format!("a part of {}", self.name(span.production.written())),
        };
        let mut names = Vec::from_iter(shown.iter().map(name));
        if names.windows(2).all(|pair| pair[0] == pair[1]) {
            names.truncate(1);
        }
        (text, names.join(", "))
    }

    /// The input in `range` on one line, with the middle left out if it is long.
    fn excerpt(&self, range: Range<usize>) -> String {
        let mut line = String::new();
        for character in self.text(range).chars() {
            let is_blank = character.is_whitespace() || character.is_control();
            if !(is_blank && line.ends_with(' ')) {
                line.push(if is_blank { ' ' } else { character });
            }
        }
        let characters: Vec<char> = line.chars().collect();
        if characters.len() <= MOST_CHARACTERS {
            return line;
        }
        let (head, tail) = (MOST_CHARACTERS / 2, characters.len() - MOST_CHARACTERS / 2);
        String::from_iter([&characters[..head], &['…'], &characters[tail..]].concat())
    }

    fn text(&self, range: Range<usize>) -> String {
        match self.content {
            Content::Text(text) => text.get(range).unwrap_or_default().to_owned(),
            Content::Bytes(bytes) => bytes
                .get(range)
                .unwrap_or_default()
                .escape_ascii()
                .to_string(),
            Content::Words(words) => words.get(range).unwrap_or_default().join(" "),
            Content::Tokens(_) => "•".repeat(range.len()),
        }
    }

    fn lexeme_name(&self, lexeme: u32) -> &str {
        let names = &self.readings.grammar.terminals.vocabulary.names;
        names.get(lexeme as usize)
    }

    /// The name of the rule of a token, unless it is a literal or a class.
    fn token_name(&self, lexeme: u32) -> Option<&str> {
        self.lexeme_name(lexeme)
            .strip_prefix('<')?
            .strip_suffix('>')
    }

    /// The cause and the cure, if the readings cut the input into different tokens.
    fn different_tokens(&self, [one, other]: &[Reading; 2]) -> Option<(Cause, Cure)> {
        let mut pairs = one.tokens.iter().zip(&other.tokens);
        let (one, other) = pairs.find(|(one, other)| {
            one.0 != other.0 || self.token_name(one.1) != self.token_name(other.1)
        })?;
        let cure = match (self.token_name(one.1), self.token_name(other.1)) {
            _ if one.0 != other.0 => Cure::MaximalMunch {
                longer: self.text(one.0.start..one.0.end.max(other.0.end)),
            },
            (Some(one), Some(other)) => Cure::Narrow([one.to_owned(), other.to_owned()]),
            (one_name, other_name) => Cure::Reserve {
                word: self.text(one.0.clone()),
                token: one_name.or(other_name)?.to_owned(),
            },
        };
        let [one, other] = [self.lexeme_name(one.1), self.lexeme_name(other.1)];
        let names = [one.min(other).to_owned(), one.max(other).to_owned()];
        Some((Cause::Tokens(names), cure))
    }

    fn cure_for_rules(
        &self,
        fork: &Fork,
        both: &[Reading; 2],
        spans: &[Vec<Span>; 2],
        tops: [Option<&Production>; 2],
    ) -> Cure {
        // One reading has an operator as its left operand, and the other as its right one.
        let has_operand = |side: usize, at_start: bool| {
            spans[side].iter().any(|span| {
                let touches = [
                    span.range.end == fork.range.end,
                    span.range.start == fork.range.start,
                ];
                span.node == Some(fork.rule)
                    && touches[usize::from(at_start)]
                    && span.range != fork.range
            })
        };
        let is_operators = [0, 1]
            .iter()
            .any(|&side| has_operand(side, true) && has_operand(1 - side, false));
        let has_levels = tops.into_iter().flatten().any(is_on_a_level);
        if is_operators && !has_levels {
            return Cure::Levels;
        }
        let first = parting(spans).map(|(first, _)| first);
        let twin = first.and_then(|first| twin_of(first, spans));
        if twin.is_none()
            && let Some(first) = first
            && let Some(cure) = self.look_ahead(both, spans, first.range.end)
        {
            return cure;
        }
        let outermost = |side: usize| {
            let is_around = |span: &&Span| {
                twin.is_none_or(|twin| span.range == twin.range) && !span.range.is_empty()
            };
            let span = spans[side].iter().find(is_around);
            self.name(span.map_or(fork.rule, |span| span.production.written()))
        };
        Cure::Narrow([outermost(0), outermost(1)])
    }

    /// The cure, if a rule stops at `end` in one reading, and from the same start goes on in the other.
    fn look_ahead(&self, both: &[Reading; 2], spans: &[Vec<Span>; 2], end: usize) -> Option<Cure> {
        let stopping = |side: usize| {
            let goes_on = |span: &Span| {
                spans[1 - side].iter().any(|longer| {
                    longer.production.written() == span.production.written()
                        && longer.range.start == span.range.start
                        && longer.range.end > end
                })
            };
            // The look-ahead is safest on the outermost such rule, which comes first.
            let mut ending = spans[side].iter().filter(|span| span.range.end == end);
            // A look-ahead at the end of an operator would hide its operand from the levels.
            ending.find(|span| goes_on(span) && !is_on_a_level(span.production))
        };
        let rule = stopping(0).or_else(|| stopping(1))?.production.written();
        let (next, lexeme) = both[0].tokens.iter().find(|token| token.0.start >= end)?;
        let name = self.token_name(*lexeme);
        Some(Cure::LookAhead {
            rule: self.name(rule),
            next: name.map_or_else(|| self.text(next.clone()), str::to_owned),
            is_literal: name.is_none(),
        })
    }
}
