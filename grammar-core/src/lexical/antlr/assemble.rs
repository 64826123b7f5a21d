//! ANTLR's lexer rules as instructions, by Thompson's construction.
//!
//! Recursion here is bounded by the limit on nesting.

use grammar_runtime::tables::alphabet::InputKind;
use grammar_runtime::tables::scanner::PatternId;
use grammar_runtime::tables::scanner::program::{Address, Instruction};
use grammar_support::hashing::{Map, Set};
use grammar_syntax::lexer_rules::LexerRules;
use grammar_syntax::{Definition, Expr, ExprKind, Member, Written};

use crate::grammar::values::ValueSet;

/// The instructions of a lexer, before its characters have been put in classes.
pub(super) struct Listing {
    /// The first ones are the starts of the rules, in their order.
    pub(super) instructions: Vec<Instruction>,
    /// What each `Read` takes. `None` is the end of the input.
    pub(super) sets: Set<Option<ValueSet>>,
}

struct Assembler<'a> {
    listing: Listing,
    starts: Map<&'a str, Address>,
    /// The rules that are known to match just one character, each with its set.
    characters: Map<&'a str, ValueSet>,
    ignores_case: bool,
}

/// Rules of one character are read as sets, through this many levels of calls.
const MOST_INLINED_DEPTH: usize = 6;

/// Holds the place of an instruction whose successors are not yet written.
const PLACEHOLDER: Instruction = Instruction::End {
    pattern: PatternId(0),
};

/// `patterns` are by rule and alternative, and a fragment has none.
pub(super) fn assemble(
    lexer: &LexerRules,
    definitions: &[Definition],
    patterns: &[Vec<PatternId>],
) -> Listing {
    let names = lexer
        .rules
        .iter()
        .map(|rule| &*definitions[rule.definition].name);
    let mut assembler = Assembler {
        listing: Listing {
            instructions: vec![PLACEHOLDER; lexer.rules.len()],
            sets: Set::default(),
        },
        starts: names.zip((0..).map(Address)).collect(),
        characters: Map::default(),
        ignores_case: false,
    };
    for _ in 0..MOST_INLINED_DEPTH {
        for rule in &lexer.rules {
            let Definition { name, body, .. } = &definitions[rule.definition];
            assembler.ignores_case = rule.ignores_case;
            if !assembler.characters.contains_key(&**name)
                && let Some(set) = assembler.one_character(body)
            {
                assembler.characters.insert(name, set);
            }
        }
    }
    for (start, rule) in lexer.rules.iter().enumerate() {
        assembler.ignores_case = rule.ignores_case;
        let alternatives = definitions[rule.definition].body.parts();
        let pattern_of = |index| patterns[start].get(index).copied().unwrap_or(PatternId(0));
        let numbered = Vec::from_iter(alternatives.into_iter().enumerate());
        let mut entries = Vec::new();
        for alike in numbered.chunk_by(|one, next| pattern_of(one.0) == pattern_of(next.0)) {
            let pattern = pattern_of(alike[0].0);
            let end = assembler.add(Instruction::End { pattern });
            entries.push(assembler.alternatives(alike.iter().map(|own| own.1), end));
        }
        let entry = assembler.choice(entries);
        assembler.listing.instructions[start] = assembler.listing.instructions[entry.0 as usize];
    }
    assembler.listing
}

impl Assembler<'_> {
    fn add(&mut self, instruction: Instruction) -> Address {
        self.listing.instructions.push(instruction);
        Address(self.listing.instructions.len() as u32 - 1)
    }

    fn read(&mut self, values: Option<ValueSet>, next: Address) -> Address {
        let (set, _) = self.listing.sets.add(values);
        self.add(Instruction::Read { set, next })
    }

    /// Goes to each of the `entries`, in their order. A rule or a group has at least one.
    fn choice(&mut self, entries: Vec<Address>) -> Address {
        let forks = entries.into_iter().rev();
        let entry = forks.reduce(|second, first| self.add(Instruction::Fork { first, second }));
        entry.unwrap_or_else(|| self.read(Some(ValueSet::default()), Address(0)))
    }

    /// The same as [`before`](Self::before) for a choice. Neighbours of one character each become
    /// one set, since some grammars list hundreds of ranges.
    fn alternatives<'e>(
        &mut self,
        alternatives: impl Iterator<Item = &'e Expr>,
        next: Address,
    ) -> Address {
        let all = Vec::from_iter(alternatives.map(|expr| (expr, self.one_character(expr))));
        let mut entries = Vec::new();
        for run in all.chunk_by(|one, next| one.1.is_some() && next.1.is_some()) {
            let sets = run.iter().filter_map(|(_, set)| set.as_ref());
            entries.push(match run[0] {
                (expr, None) => self.before(expr, next),
                _ => self.read(Some(sets.collect()), next),
            });
        }
        self.choice(entries)
    }

    /// What `expr` matches, if that is always one character.
    fn one_character(&self, expr: &Expr) -> Option<ValueSet> {
        match &expr.kind {
            ExprKind::Sequence(items) if let [only] = &items[..] => self.one_character(only),
            ExprKind::Name { name, .. } => self.characters.get(&**name).cloned(),
            ExprKind::Choice(alternatives) => {
                let sets = alternatives.iter().map(|own| self.one_character(own));
                let sets: Vec<ValueSet> = sets.collect::<Option<_>>()?;
                Some(sets.iter().collect())
            }
            ExprKind::Text { text, .. } if text.chars().count() == 1 => {
                let ranges = text
                    .chars()
                    .flat_map(|only| cased([only.into(); 2], self.ignores_case));
                Some(ranges.collect())
            }
            ExprKind::Class {
                members,
                is_negated,
            } => {
                let (all, listed) = (ValueSet::all(InputKind::Text), self.values(members));
                Some(if *is_negated {
                    all.without(&listed)
                } else {
                    listed.within(&all)
                })
            }
            _ => None,
        }
    }

    /// The start of instructions that match `expr` and then go on at `next`.
    fn before(&mut self, expr: &Expr, next: Address) -> Address {
        match &expr.kind {
            ExprKind::Sequence(items) => items
                .iter()
                .rfold(next, |next, item| self.before(item, next)),
            ExprKind::Choice(alternatives) => self.alternatives(alternatives.iter(), next),
            ExprKind::Text { text, .. } => text.chars().rfold(next, |next, character| {
                let values = cased([character.into(); 2], self.ignores_case);
                self.read(Some(values.into_iter().collect()), next)
            }),
            ExprKind::Class { .. } => self.alternatives([expr].into_iter(), next),
            ExprKind::Name { name, .. } if let Some(set) = self.characters.get(&**name) => {
                self.read(Some(set.clone()), next)
            }
            ExprKind::Name { name, .. } => match self.starts.get(&**name) {
                Some(&callee) => self.add(Instruction::Call { callee, next }),
                // The reader has let no other unknown name through but `EOF`.
                None => self.read(None, next),
            },
            ExprKind::Lazy(repeat) => self.repetition(repeat, true, next),
            _ => self.repetition(expr, false, next),
        }
    }

    fn repetition(&mut self, repeat: &Expr, is_lazy: bool, next: Address) -> Address {
        let ExprKind::Repeat { item, min, max } = &repeat.kind else {
            return self.choice(Vec::new());
        };
        let decision = self.add(PLACEHOLDER);
        let body = self.before(item, if max.is_some() { next } else { decision });
        self.listing.instructions[decision.0 as usize] = if is_lazy {
            Instruction::Lazy {
                next: self.add(Instruction::Fork {
                    first: next,
                    second: body,
                }),
            }
        } else {
            Instruction::Fork {
                first: body,
                second: next,
            }
        };
        if *min == 0 { decision } else { body }
    }

    fn values(&self, members: &[Member]) -> ValueSet {
        let ranges = members.iter().filter_map(|member| match *member {
            Member::Range {
                first,
                last,
                written,
            } => Some(cased(
                [first, last],
                self.ignores_case && written == Written::Char,
            )),
            Member::Word { .. } => None,
        });
        ranges.flatten().collect()
    }
}

/// The lower and the upper case of a range, if case is ignored. ANTLR looks only at its two ends,
/// and leaves the range as it is unless they are of one case and equally far apart in the other.
fn cased(range: [u32; 2], ignores_case: bool) -> [[u32; 2]; 2] {
    if !ignores_case {
        return [range; 2];
    }
    let lower = range.map(|end| mapped(end, char::to_lowercase));
    let upper = range.map(|end| mapped(end, char::to_uppercase));
    let is_mixed = (lower[0] == range[0]) != (lower[1] == range[1]);
    if is_mixed || lower[1].wrapping_sub(lower[0]) != upper[1].wrapping_sub(upper[0]) {
        return [range; 2];
    }
    [lower, upper]
}

/// `value` in another case, if that is one character.
fn mapped<I: ExactSizeIterator<Item = char>>(value: u32, map: fn(char) -> I) -> u32 {
    let other = char::from_u32(value)
        .map(map)
        .filter(|other| other.len() == 1);
    other
        .and_then(|mut other| other.next())
        .map_or(value, u32::from)
}

#[cfg(test)]
mod tests {
    use super::cased;

    #[test]
    fn a_range_gets_its_other_case_only_if_its_ends_agree() {
        let of = |first: char, last: char| cased([first.into(), last.into()], true);
        assert_eq!(of('b', 'd'), [[98, 100], [66, 68]]);
        assert_eq!(of('É', 'É'), [[0xE9; 2], [0xC9; 2]]);
        assert_eq!(of('A', 'z'), [[65, 122]; 2]);
        assert_eq!(of('0', 'z'), [[48, 122]; 2]);
        assert_eq!(of('ß', 'ß'), [[0xDF; 2]; 2]);
    }
}
