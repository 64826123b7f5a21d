//! `#[gaps]`, as the manual defines it, by trying every derivation.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::fmt;

use super::written::{Below, Expr, Palette, pick};

/// The characters that a gap may hold.
type Gap = &'static str;

/// The `#[skip]` rule takes a space.
const DEFAULT: Gap = " ";

/// Where the last token ended, and the gap of the innermost rule that holds it and the place.
type Place = (usize, Gap);

type Places = BTreeSet<Place>;

/// Rule 0 is the start. A rule uses only later ones, and itself between brackets.
pub struct Gapped {
    rules: Vec<(Option<Gap>, Expr)>,
    /// For the present input: where each expression can end.
    known: RefCell<HashMap<(*const Expr, Gap, Place), Places>>,
}

impl Gapped {
    pub fn random(below: Below<'_>) -> Self {
        let count = 2 + below(3);
        let rule = |index: usize| {
            let later: Vec<usize> = (index + 1..count).collect();
            let palette = Palette {
                literals: &["+", "+", "-", "+-", ""],
                classes: &["+-"],
                other_rules: &later,
                ..Palette::PLAIN
            };
            let mut alternatives = vec![palette.expr(2, below)];
            if below(3) == 0 {
                let inner = Expr::Rule(below(index + 1));
                alternatives.push(Expr::Sequence(vec![
                    Expr::Literal("("),
                    inner,
                    Expr::Literal(")"),
                ]));
            }
            let gap = pick(
                &[
                    None,
                    None,
                    Some(""),
                    Some(""),
                    Some(" "),
                    Some("_"),
                    Some(" _"),
                ],
                below,
            );
            (gap, Expr::Choice(alternatives))
        };
        Self {
            rules: (0..count).map(rule).collect(),
            known: RefCell::default(),
        }
    }

    pub fn is_sentence(&self, input: &str) -> bool {
        self.known.take();
        let ends = self.ends(&Expr::Rule(0), DEFAULT, (0, DEFAULT), input);
        ends.into_iter()
            .any(|place| past_gap(place, input) == input.len())
    }

    /// The tokens of a sentence, with any gaps between them.
    pub fn near_sentence(&self, below: Below<'_>) -> String {
        let (mut pending, mut text) = (vec![&self.rules[0].1], String::new());
        while let Some(expr) = pending.pop().filter(|_| text.len() < 14) {
            match expr {
                Expr::Literal(token) => {
                    text.extend([pick(&["", "", "", "", " ", "_"], below), token])
                }
                Expr::Class(members) => text.push_str(&members[below(2)..][..1]),
                Expr::Rule(rule) => pending.push(&self.rules[*rule].1),
                Expr::Choice(alternatives) => {
                    pending.push(&alternatives[below(alternatives.len())])
                }
                Expr::Repeat { item, min, .. } => pending.extend(vec![&**item; min + below(2)]),
                _ => pending.extend(expr.parts().into_iter().rev()),
            }
        }
        text + pick(&["", "", "", " ", "_"], below)
    }

    /// Where `expr` can end, in a rule that has this `gap`.
    fn ends(&self, expr: &Expr, gap: Gap, from: Place, input: &str) -> Places {
        let key = (std::ptr::from_ref(expr), gap, from);
        let known = self.known.borrow().get(&key).cloned();
        let ends = known.unwrap_or_else(|| self.find_ends(expr, gap, from, input));
        self.known.borrow_mut().insert(key, ends.clone());
        ends
    }

    fn find_ends(&self, expr: &Expr, gap: Gap, from: Place, input: &str) -> Places {
        let then = |places: &Places, next: &Expr| -> Places {
            places
                .iter()
                .flat_map(|&place| self.ends(next, gap, place, input))
                .collect()
        };
        let repeated = |mut places: Places, step: &[&Expr], most: usize| {
            for _ in 0..most.min(input.len()) {
                let before = places.len();
                places.extend(
                    step.iter()
                        .fold(places.clone(), |places, next| then(&places, next)),
                );
                if places.len() == before {
                    break;
                }
            }
            places
        };
        let (start, at) = (BTreeSet::from([from]), past_gap(from, input));
        let token =
            |len: usize, matches: bool| BTreeSet::from_iter(matches.then_some((at + len, gap)));
        match expr {
            Expr::Literal("") => start,
            Expr::Literal(text) => token(text.len(), input[at..].starts_with(text)),
            Expr::Class(members) => {
                token(1, input[at..].starts_with(|next| members.contains(next)))
            }
            Expr::Rule(rule) => {
                let (own, body) = &self.rules[*rule];
                let ends = self.ends(body, own.unwrap_or(gap), from, input).into_iter();
                ends.map(|place| {
                    if place.0 == from.0 {
                        from
                    } else {
                        (place.0, gap)
                    }
                })
                .collect()
            }
            Expr::Sequence(items) => items.iter().fold(start, |places, item| then(&places, item)),
            Expr::Choice(alternatives) => alternatives
                .iter()
                .flat_map(|one| then(&start, one))
                .collect(),
            Expr::Repeat { item, min, max } => {
                let needed = (0..*min).fold(start, |places, _| then(&places, item));
                repeated(needed, &[item], max.map_or(usize::MAX, |max| max - min))
            }
            Expr::Separated {
                item,
                separator,
                min,
            } => {
                let mut places = repeated(then(&start, item), &[separator, item], usize::MAX);
                places.extend((*min == 0).then_some(from));
                places
            }
            Expr::Look { .. } | Expr::Difference(..) => unreachable!("the palette has neither"),
        }
    }
}

fn past_gap((at, gap): Place, input: &str) -> usize {
    input.len()
        - input[at..]
            .trim_start_matches(|next| gap.contains(next))
            .len()
}

impl fmt::Display for Gapped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (gap, body)) in self.rules.iter().enumerate() {
            let attribute = match *gap {
                None => "",
                Some("") => "#[gaps()]",
                Some(" ") => "#[gaps(..)]",
                Some("_") => "#[gaps(bar)]",
                Some(_) => "#[gaps(.., bar)]",
            };
            writeln!(f, "{attribute} r{index} = {body};")?;
        }
        writeln!(f, "#[skip] space = ' '; bar = '_'+;")
    }
}
