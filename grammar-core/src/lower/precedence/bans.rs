//! The choices that levels leave open, made as a Pratt parser makes them.
//!
//! Each is made by banning some shapes from an operand. A shape is banned only where the same text
//! can then be read the other way, so no sentence is lost.

use grammar_support::hashing::Map;

use super::fixity::Shape;
use super::shapes::{Item, SignId, Word};

/// The shapes that an operand may not have, by their indices, ascending.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Bans {
    /// Down its left edge.
    pub(super) first: Vec<usize>,
    /// Down its right edge.
    pub(super) last: Vec<usize>,
    /// Anywhere outside the brackets and middle operands that it has itself.
    pub(super) inside: Vec<usize>,
}

impl Bans {
    pub(super) fn all(&self) -> impl Iterator<Item = usize> {
        [&self.first, &self.last, &self.inside]
            .into_iter()
            .flatten()
            .copied()
    }
}

/// Where an operand stands in its shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    First,
    Last,
    /// Between words, where any level may stand.
    Enclosed,
    /// Like `b` in the chain `a < b < c`: the right operand of one shape, and the left operand of
    /// another.
    Between {
        before: usize,
        after: usize,
    },
    /// In a chain that never goes on, because the operand itself takes the next link.
    Nowhere,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Operand {
    pub(super) place: Place,
    pub(super) bans: Bans,
}

/// One symbol of the text of a shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Part {
    Operand,
    Sign(SignId),
}

/// One way to spell a shape, and the number of each operand in it.
#[derive(Clone, Default)]
struct Sample {
    parts: Vec<Part>,
    operands: Vec<usize>,
}

impl Sample {
    fn then(&self, next: &Self) -> Self {
        Self {
            parts: [&self.parts[..], &next.parts].concat(),
            operands: [&self.operands[..], &next.operands].concat(),
        }
    }
}

/// The shortest spelling of `items`, and then one for each item that a repetition can add to it.
fn samples(items: &[Item], words: &[Word]) -> Vec<Sample> {
    let mut all = vec![Sample::default()];
    for item in items {
        let next = match item {
            Item::Word(word) => vec![Sample {
                parts: vec![Part::Sign(words[word.0].sign)],
                operands: Vec::new(),
            }],
            Item::Operand(number) => vec![Sample {
                parts: vec![Part::Operand],
                operands: vec![*number],
            }],
            Item::Group(_, inner) => samples(inner, words),
            Item::Repeat(choices) => {
                let mut all = vec![Sample::default()];
                for choice in choices {
                    all.extend(samples(choice, words));
                }
                all
            }
        };
        let longer: Vec<Sample> = next[1..].iter().map(|more| all[0].then(more)).collect();
        all = all.iter().map(|head| head.then(&next[0])).collect();
        all.extend(longer);
    }
    all
}

/// The places in `text` where `items` can end, if they start at one of `places`.
fn ends_in(text: &[Part], items: &[Item], words: &[Word], mut places: Vec<usize>) -> Vec<usize> {
    for item in items {
        let part = match item {
            _ if places.is_empty() => break,
            Item::Word(word) => Part::Sign(words[word.0].sign),
            Item::Operand(_) => Part::Operand,
            Item::Group(_, inner) => {
                places = ends_in(text, inner, words, places);
                continue;
            }
            Item::Repeat(choices) => {
                let mut done = 0;
                while let Some(&place) = places.get(done) {
                    for choice in choices {
                        let mut further = ends_in(text, choice, words, vec![place]);
                        further.retain(|end| !places.contains(end));
                        places.extend(further);
                    }
                    done += 1;
                }
                continue;
            }
        };
        places.retain(|&place| text.get(place) == Some(&part));
        places.iter_mut().for_each(|place| *place += 1);
    }
    places
}

/// One spelling of a shape, cut after one of its operands.
#[derive(Clone, Copy)]
struct Cut<'a> {
    head: &'a [Part],
    tail: &'a [Part],
}

/// The shapes of one rule, as texts that can be compared.
struct Texts<'a> {
    shapes: &'a [Shape],
    words: &'a [Word],
    /// By shape.
    samples: Vec<Vec<Sample>>,
    /// The shapes that can start with these two parts, or that can be this one part or none.
    by_start: Map<Vec<Part>, Vec<usize>>,
    /// By shape: the [`signature`] of all its signs.
    signatures: Vec<u128>,
}

/// A bit for each sign in `parts`. Comparing these rules most shapes out without reading them.
fn signature(parts: &[Part]) -> u128 {
    parts.iter().fold(0, |bits, part| match part {
        Part::Sign(sign) => bits | 1 << (sign.0 % u128::BITS),
        Part::Operand => bits,
    })
}

const OPERAND: &[Part] = &[Part::Operand];

/// By shape and by operand: what may stand there.
pub(super) fn operands(shapes: &[Shape], words: &[Word]) -> Vec<Vec<Operand>> {
    let samples = Vec::from_iter(shapes.iter().map(|shape| samples(&shape.items, words)));
    let mut by_start: Map<Vec<Part>, Vec<usize>> = Map::default();
    let mut signatures = vec![0; shapes.len()];
    for (shape, samples) in samples.iter().enumerate() {
        for sample in samples {
            let start = sample.parts.iter().copied().take(2).collect();
            let shapes = by_start.entry(start).or_default();
            shapes.extend((shapes.last() != Some(&shape)).then_some(shape));
            signatures[shape] |= signature(&sample.parts);
        }
    }
    let texts = Texts {
        shapes,
        words,
        samples,
        by_start,
        signatures,
    };
    let of_shape = |shape: usize| {
        let numbers = texts.samples[shape].iter().flat_map(|it| &it.operands);
        let count = numbers.max().map_or(0, |last| last + 1);
        Vec::from_iter((0..count).map(|number| texts.operand(shape, number)))
    };
    (0..shapes.len()).map(of_shape).collect()
}

impl Texts<'_> {
    fn shortest(&self, shape: usize) -> &[Part] {
        &self.samples[shape][0].parts
    }

    /// What follows the left operand of a shape, if it has one.
    fn continuation(&self, shape: usize) -> Option<&[Part]> {
        self.shortest(shape).strip_prefix(OPERAND)
    }

    /// The first shape that can be spelt as these `pieces`, one after the other.
    fn spelt(&self, pieces: &[&[Part]]) -> Option<usize> {
        let text = pieces.concat();
        let candidates = self.by_start.get(&text[..text.len().min(2)])?;
        let signs = signature(&text);
        let has_signs = |&shape: &usize| signs & !self.signatures[shape] == 0;
        candidates.iter().copied().filter(has_signs).find(|&shape| {
            ends_in(&text, &self.shapes[shape].items, self.words, vec![0]).contains(&text.len())
        })
    }

    fn is_shape(&self, pieces: &[&[Part]]) -> bool {
        self.spelt(pieces).is_some()
    }

    fn shapes_where(&self, holds: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.shapes.len()).filter(|&it| holds(it)).collect()
    }

    fn cuts(&self, shape: usize, number: usize) -> Vec<Cut<'_>> {
        let mut cuts = Vec::new();
        for Sample { parts, operands } in &self.samples[shape] {
            let places = (0..parts.len()).filter(|&place| parts[place] == Part::Operand);
            for (place, _) in places.zip(operands).filter(|(_, it)| **it == number) {
                let (head, tail) = parts.split_at(place + 1);
                cuts.push(Cut { head, tail });
            }
        }
        cuts
    }

    fn operand(&self, shape: usize, number: usize) -> Operand {
        let cuts = self.cuts(shape, number);
        let mut bans = Bans::default();
        if cuts.iter().all(|cut| self.is_juxtaposed(cut.head)) {
            bans.first = self.shapes_where(|other| self.is_also_continuation(other));
        }
        let place = match cuts[0] {
            Cut { head: [_], tail } => {
                bans.last = self.takers_of(tail);
                Place::First
            }
            Cut { tail: [], .. } => Place::Last,
            _ => self.middle(shape, &cuts, &mut bans),
        };
        Operand { place, bans }
    }

    /// Whether the operand that ends `head` comes straight after a whole expression.
    fn is_juxtaposed(&self, head: &[Part]) -> bool {
        let before = &head[..head.len() - 1];
        before == OPERAND || (before.ends_with(OPERAND) && self.is_shape(&[before]))
    }

    /// Whether `shape` starts an operand with a text that could continue the one before, as the
    /// `- b` of `a - b` does. It is then read as a continuation.
    fn is_also_continuation(&self, shape: usize) -> bool {
        let continues = |Sample { parts, .. }: &Sample| {
            let as_postfix = parts.strip_suffix(OPERAND).unwrap_or(parts);
            self.is_shape(&[OPERAND, parts]) || self.is_shape(&[OPERAND, as_postfix])
        };
        self.continuation(shape).is_none() && self.samples[shape].iter().all(continues)
    }

    /// The shapes that take `tail` as a part of themselves when it follows them. `"return" e?`
    /// takes a tail that could start an operand, so `return - a` is no subtraction.
    fn takers_of(&self, tail: &[Part]) -> Vec<usize> {
        let can_be_operand = !tail.starts_with(OPERAND)
            && (self.is_shape(&[tail])
                || self.is_shape(&[tail.strip_suffix(OPERAND).unwrap_or(tail)]));
        self.shapes_where(|shape| {
            let text = self.shortest(shape);
            self.is_shape(&[text, tail])
                || (can_be_operand && !text.ends_with(OPERAND) && self.is_shape(&[text, OPERAND]))
        })
    }

    /// Adds the `bans` of a middle operand of `shape`, and returns its place.
    fn middle(&self, shape: usize, cuts: &[Cut], bans: &mut Bans) -> Place {
        let can_end = cuts.iter().all(|cut| self.is_shape(&[cut.head]));
        let Cut { head, tail } = cuts[0];
        if can_end
            && let Some(before) = self.spelt(&[head])
            && let Some(after) = self.link(cuts)
        {
            let (earlier, later) = (&self.shapes[before], &self.shapes[after]);
            if later.level > earlier.loosest_after() {
                bans.last = self.takers_of(self.continuation(after).unwrap_or(tail));
                return Place::Between { before, after };
            } else if earlier.level == self.shapes[shape].level {
                return Place::Nowhere;
            }
            return Place::Enclosed;
        }
        for other in 0..self.shapes.len() {
            let text = self.shortest(other);
            // A tail that may be left out goes to the nearest shape that can take it.
            let takes_tail = can_end && cuts.iter().all(|cut| self.is_shape(&[text, cut.tail]));
            if (takes_tail && text.ends_with(OPERAND)) || self.closes(other, cuts) {
                bans.inside.push(other);
            } else if takes_tail {
                bans.last.push(other);
            }
        }
        Place::Enclosed
    }

    /// The operator that the tail after an operand starts with, if each tail is only operators.
    fn link(&self, cuts: &[Cut]) -> Option<usize> {
        let mut links = cuts.iter().map(|cut| self.spelt(&[OPERAND, cut.tail]));
        let first = links.next()?;
        first.filter(|_| links.all(|link| link.is_some()))
    }

    /// Whether the sign of `operator` also closes the operand, as `and` does after `between`, and
    /// what is left of the shape can then take the rest. The operand ends at the first such sign.
    fn closes(&self, operator: usize, cuts: &[Cut]) -> bool {
        let Some(sign) = self.continuation(operator) else {
            return false;
        };
        cuts.iter().all(|&Cut { head, tail }| {
            tail == sign
                || (sign.ends_with(OPERAND) && tail.starts_with(sign))
                || self.is_shape(&[head, sign, tail])
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::table::Table;
    use super::*;

    /// The place of one operand of the shape that is spelt `shape`, and the shapes that are banned
    /// first, last and inside.
    fn operand(levels: &str, shape: &str, number: usize) -> (Place, [String; 3]) {
        let table = Table::of(&format!(r#"e = "x" > {levels};"#));
        let spelt = |index: &usize| table.spelt(&table.shapes[*index].items);
        let index = table.in_use().into_iter().find(|it| spelt(it) == shape);
        let Operand { place, bans } = &table.operands[index.unwrap()].as_ref().unwrap()[number];
        let listed = |shapes: &Vec<usize>| Vec::from_iter(shapes.iter().map(spelt)).join(" ");
        (*place, [&bans.first, &bans.last, &bans.inside].map(listed))
    }

    #[test]
    fn a_juxtaposed_operand_does_not_start_with_an_infix_sign() {
        let (place, bans) = operand(r#"e e > "-" e | "!" e > e "-" e"#, "ee", 1);
        assert_eq!(place, Place::Last);
        assert_eq!(bans, ["-e", "", ""]);
    }

    #[test]
    fn a_left_operand_does_not_end_where_it_could_take_what_follows() {
        let (place, bans) = operand(r#""^" e? > "-" e > e "-" e"#, "e-e", 0);
        assert_eq!(place, Place::First);
        assert_eq!(bans, ["", "^", ""]);
    }

    #[test]
    fn a_middle_operand_holds_nothing_that_could_take_its_closing_word() {
        let between = operand(r#"e "?" e "&" e > e "&" e > e "|" e"#, "e?e&e", 1);
        assert_eq!(between.0, Place::Enclosed);
        assert_eq!(between.1, ["", "", "e&e"]);
        let branch = operand(r#""?" e ":" e ("|" e)?"#, "?e:e|e", 1);
        assert_eq!(branch.1, ["", "", "?e:e"]);
    }

    #[test]
    fn a_mark_that_a_tighter_operator_takes_first_never_comes() {
        for marked in [r#"e "*" e "!"?"#, r#"e "*" e | e "*" e "!""#] {
            let (place, _) = operand(&format!(r#"e "!" > {marked}"#), "e*e!", 1);
            assert_eq!(place, Place::Nowhere);
        }
    }
}
