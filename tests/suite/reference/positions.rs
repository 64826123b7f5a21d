//! Look-ahead, tokens and gaps, just as the manual defines them: by the places where each form can
//! end.

use super::written::{Expr, Role, Written};

/// A bit for each place in an input of fewer than 64 bytes.
type Places = u64;

fn each(places: Places) -> impl Iterator<Item = usize> {
    (0..64).filter(move |place| places >> place & 1 != 0)
}

fn then(mut places: Places, next: impl Fn(usize) -> Places) -> Places {
    let mut all = 0;
    while places != 0 {
        all |= next(places.trailing_zeros() as usize);
        places &= places - 1;
    }
    all
}

/// The `places`, and all that any number of steps lead to from them.
fn closure(mut places: Places, step: impl Fn(usize) -> Places) -> Places {
    let mut fresh = places;
    while fresh != 0 {
        fresh = then(fresh, &step) & !places;
        places |= fresh;
    }
    places
}

fn last(places: Places) -> Places {
    places.checked_ilog2().map_or(0, |place| 1 << place)
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    /// In a token or a difference.
    Inside,
    Outside,
}

pub struct Positions<'a> {
    grammar: &'a Written,
    input: &'a str,
    /// The literals and tokens that the rules use outside tokens, and the skips.
    rivals: Vec<Expr>,
    /// By side, rule and start: where it can end.
    ends: [Vec<Vec<Places>>; 2],
}

impl<'a> Positions<'a> {
    pub fn new(grammar: &'a Written, input: &'a str) -> Self {
        let nothing = vec![vec![0; input.len() + 1]; grammar.rules.len()];
        let mut new = Self {
            grammar,
            input,
            rivals: Vec::new(),
            ends: [nothing.clone(), nothing],
        };
        new.rivals = new.skips().map(Expr::Rule).collect();
        new.add_rivals(&Expr::Rule(0), &mut Vec::new());
        // Only tokens stand in look-aheads, so they are settled first, and the rest can only grow.
        new.settle(Side::Inside, |role| role != Role::Plain);
        new.settle(Side::Outside, |role| role == Role::Plain);
        new
    }

    /// Where a sentence that starts at `start` can end.
    pub fn ends_from(&self, start: usize) -> impl Iterator<Item = usize> {
        each(then(self.gap(start), |at| {
            self.ends_of(&Expr::Rule(0), at, Side::Outside)
        }))
    }

    pub fn is_sentence(&self) -> bool {
        self.ends_from(0).any(|end| end == self.input.len())
    }

    fn settle(&mut self, side: Side, is_wanted: impl Fn(Role) -> bool) {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (rule, (_, body)) in self
                .grammar
                .rules
                .iter()
                .enumerate()
                .filter(|(_, rule)| is_wanted(rule.0))
            {
                for at in (0..=self.input.len()).rev() {
                    let ends = self.ends_of(body, at, side);
                    has_grown |= ends != self.ends[side as usize][rule][at];
                    self.ends[side as usize][rule][at] = ends;
                }
            }
        }
    }

    fn add_rivals(&mut self, expr: &Expr, seen: &mut Vec<usize>) {
        match *expr {
            Expr::Literal(text) => {
                let words = self.words(text);
                self.rivals.extend(words.into_iter().map(Expr::Literal));
            }
            Expr::Rule(rule) if self.grammar.rules[rule].0 != Role::Plain => {
                self.rivals.push(expr.clone())
            }
            Expr::Rule(rule) if !seen.contains(&rule) => {
                seen.push(rule);
                self.add_rivals(&self.grammar.rules[rule].1, seen);
            }
            Expr::Difference(..) => {}
            _ => expr
                .parts()
                .into_iter()
                .for_each(|part| self.add_rivals(part, seen)),
        }
    }

    fn skips(&self) -> impl Iterator<Item = usize> {
        (0..self.grammar.rules.len()).filter(|&rule| self.grammar.rules[rule].0 == Role::Skip)
    }

    fn words(&self, literal: &'static str) -> Vec<&'static str> {
        let words = if self.skips().next().is_some() {
            literal.split(' ').collect()
        } else {
            vec![literal]
        };
        words.into_iter().filter(|word| !word.is_empty()).collect()
    }

    /// Only a nested comment names a rule inside a token.
    fn is_regular(&self, token: usize) -> bool {
        !self.grammar.rules[token].1.to_string().contains('r')
    }

    /// Where a word of a literal or a token ends, if nothing competes with it.
    fn alone(&self, lexeme: &Expr, at: usize) -> Places {
        let &Expr::Rule(token) = lexeme else {
            let is_word = |place: usize| {
                self.input
                    .as_bytes()
                    .get(place)
                    .is_some_and(u8::is_ascii_alphanumeric)
            };
            let runs_on =
                |end: usize| self.skips().next().is_some() && is_word(end - 1) && is_word(end);
            return then(self.ends_of(lexeme, at, Side::Inside), |end| {
                Places::from(!runs_on(end)) << end
            });
        };
        match &self.grammar.rules[token].1 {
            Expr::Difference(kept, removed) => {
                last(self.ends_of(kept, at, Side::Inside))
                    & !self.ends_of(removed, at, Side::Inside)
            }
            _ if self.is_regular(token) => last(self.ends_of(lexeme, at, Side::Inside)),
            _ => self.ends_of(lexeme, at, Side::Inside),
        }
    }

    fn lexeme(&self, lexeme: &Expr, at: usize) -> Places {
        let competes = |lexeme: &Expr| {
            self.grammar.maximal_munch
                && !matches!(*lexeme, Expr::Rule(token) if !self.is_regular(token))
        };
        let own = self.alone(lexeme, at);
        let is_beaten = competes(lexeme)
            && self
                .rivals
                .iter()
                .any(|rival| competes(rival) && self.alone(rival, at) > own);
        if is_beaten { 0 } else { own }
    }

    fn gap(&self, at: usize) -> Places {
        let skip = |rule: usize, at: usize| self.lexeme(&Expr::Rule(rule), at);
        let reached = closure(1 << at, |at| {
            self.skips().fold(0, |all, rule| all | skip(rule, at))
        });
        then(reached, |at| {
            Places::from(self.skips().all(|rule| skip(rule, at) == 0)) << at
        })
    }

    fn ends_of(&self, expr: &Expr, at: usize, side: Side) -> Places {
        let after = |places: Places, next: &Expr| then(places, |at| self.ends_of(next, at, side));
        let with_gap = |places: Places| {
            if side == Side::Outside {
                then(places, |at| self.gap(at))
            } else {
                places
            }
        };
        match expr {
            Expr::Literal(text) if side == Side::Inside => {
                Places::from(self.input[at..].starts_with(text)) << (at + text.len())
            }
            Expr::Literal(text) => self.words(text).into_iter().fold(1 << at, |places, word| {
                with_gap(then(places, |at| self.lexeme(&Expr::Literal(word), at)))
            }),
            Expr::Class(members) => with_gap(
                Places::from(self.input[at..].starts_with(|next| members.contains(next)))
                    << (at + 1),
            ),
            &Expr::Rule(rule)
                if side == Side::Outside && self.grammar.rules[rule].0 != Role::Plain =>
            {
                with_gap(self.lexeme(expr, at))
            }
            &Expr::Rule(rule) => self.ends[side as usize][rule][at],
            Expr::Sequence(items) => items.iter().fold(1 << at, after),
            Expr::Choice(alternatives) => alternatives
                .iter()
                .fold(0, |all, alternative| all | after(1 << at, alternative)),
            &Expr::Repeat { ref item, min, max } => {
                let needed = (0..min).fold(1 << at, |places, _| after(places, item));
                match max {
                    Some(max) => (min..max).fold(needed, |places, _| places | after(places, item)),
                    None => closure(needed, |at| after(1 << at, item)),
                }
            }
            Expr::Separated {
                item,
                separator,
                min,
            } => {
                closure(after(1 << at, item), |at| {
                    after(after(1 << at, separator), item)
                }) | Places::from(*min == 0) << at
            }
            Expr::Look { item, is_negated } => {
                Places::from((after(1 << at, item) == 0) == *is_negated) << at
            }
            Expr::Difference(kept, removed) => with_gap(
                self.ends_of(kept, at, Side::Inside) & !self.ends_of(removed, at, Side::Inside),
            ),
        }
    }
}
