//! The table that reads many tokens in a row, wherever the next character settles where one ends.

use grammar_runtime::lex::token::{Emit, MOST_LEXEMES};
use grammar_runtime::tables::alphabet::Alphabet;
use grammar_runtime::tables::scanner::commands::Product;
use grammar_runtime::tables::scanner::{DEAD_STATE, LexemeId, ModeId, PatternId, QuickTable};
use grammar_support::hashing::Set;

use super::automaton::Lexicon;
use super::grammar::LexicalGrammar;
use crate::automata::conditions::Logic;
use crate::automata::runs;
use crate::grammar::condition::Condition;
use crate::support::bits::{BitRows, contains};

/// How many pairs of a state and a condition are looked at, to show that an ending always loses.
const MOST_PAIRS: usize = 64;

pub(super) struct Builder<'a> {
    pub(super) lexical: &'a LexicalGrammar,
    pub(super) lexicon: &'a Lexicon,
    /// By mode, then pattern: the lexemes that can be read there.
    pub(super) readable: Vec<Vec<Vec<LexemeId>>>,
    /// By lexeme: the letters that can come straight after it.
    pub(super) followers: &'a BitRows,
    pub(super) logic: &'a mut Logic,
    /// Each is a guessed mode, and then the lexemes that end together.
    pub(super) contests: Set<Vec<u32>>,
}

impl Builder<'_> {
    pub(super) fn build(mut self, alphabet: &Alphabet) -> QuickTable {
        // The columns after the letters are those of the end, of continuation bytes and of
        // undecoded ones.
        let (letters, width) = (alphabet.class_count, alphabet.decode_class() + 1);
        let (mut rows, mut emits) = (Vec::new(), Vec::new());
        for state in 0..self.lexicon.rows.len() as u32 {
            let entries = match self.lexicon.commands {
                Some(_) => self.commanded_entries(state),
                None => (0..letters)
                    .map(|letter| self.entry(state, letter))
                    .collect(),
            };
            for entry in entries {
                let (next, emit) = entry.unwrap_or((DEAD_STATE, Emit::Nothing));
                rows.push(next * width);
                emits.push(emit);
            }
            rows.extend([DEAD_STATE, state * width, DEAD_STATE]);
            emits.extend([Emit::Nothing; 3]);
        }
        let start = (self.lexicon.start(ModeId::FIRST) * width) as usize;
        let width = width as usize;
        rows.copy_within(start..start + width, DEAD_STATE as usize);
        emits[..width].fill(Emit::Stopped);

        let stays = |state: usize, letter: u32| {
            let index = state * width + letter as usize;
            state != DEAD_STATE as usize
                && rows[index] as usize == state * width
                && emits[index] == Emit::Nothing
        };
        let runs = runs::tabulate(alphabet, rows.len() / width, &stays);
        let mut emits: Vec<u16> = emits.into_iter().map(Emit::encode).collect();
        for (row, set) in emits.chunks_mut(width).zip(runs.set_of.raw()) {
            row[alphabet.end_class() as usize] = set[0].into();
        }
        QuickTable {
            rows: rows.into_iter().collect(),
            emits: emits.into_iter().collect(),
            contests: self.contests.iter().cloned().collect(),
            runs,
        }
    }

    /// The entries of a lexer with commands. A token ends only where nothing can go on.
    fn commanded_entries(&self, state: u32) -> Vec<Option<(u32, Emit)>> {
        let start = self.lexicon.start(self.lexicon.mode_of(state));
        let emit = self.plain_winner(state).filter(|_| state != start);
        let entry = |(&next, &first): (&u32, &u32)| match next {
            DEAD_STATE => Some((first, emit?)),
            _ => Some((next, Emit::Nothing)),
        };
        let rows = &self.lexicon.rows;
        rows[state as usize]
            .iter()
            .zip(&rows[start as usize])
            .map(entry)
            .collect()
    }

    /// What to emit for the pattern that wins in `state` before a character, if its commands ask
    /// for nothing else.
    fn plain_winner(&self, state: u32) -> Option<Emit> {
        let commands = self.lexicon.commands.as_ref()?;
        let pattern = self.lexicon.winners[state as usize]?;
        let effect = commands.effect(pattern);
        match effect.product {
            _ if commands.mode_changes(pattern).next().is_some() => None,
            _ if effect.is_skip() => Some(Emit::Skip),
            Product::Token(token) => self.readable[0][token.0 as usize]
                .first()
                .copied()
                .map(Emit::Lexeme),
            _ => None,
        }
    }

    /// The next state, and what ends before `letter`. `None` if only a full scan can say.
    fn entry(&mut self, state: u32, letter: u32) -> Option<(u32, Emit)> {
        let (lexicon, mode) = (self.lexicon, self.lexicon.mode_of(state));
        let (next, letters) = (
            lexicon.rows[state as usize][letter as usize],
            lexicon.rows[0].len(),
        );
        let is_skip = |pattern: PatternId| lexicon.skips[mode.0 as usize].contains(&pattern);
        let (mut endings, mut rests, mut has_hope) = (Vec::new(), Vec::new(), false);
        for &(pattern, condition) in &lexicon.marks[state as usize] {
            let rest = self.logic.step(condition, letter);
            let rest = self.logic.settled(rest, letters as u32);
            if rest == Condition::FALSE || (lexicon.is_in_skip[next as usize] && !is_skip(pattern))
            {
                continue;
            }
            let info = lexicon.pattern(pattern);
            if info.triggers.is_some() || info.is_optional_skip {
                return None;
            }
            let mut lexemes = self.readable[mode.0 as usize][pattern.0 as usize].iter();
            has_hope |= is_skip(pattern)
                || Some(pattern) == lexicon.line_break
                || lexemes.any(|lexeme| contains(self.followers.row(lexeme.0), letter));
            rests.push(rest);
            endings.push(pattern);
        }
        if !has_hope || rests.iter().all(|&rest| self.loses_to_longer(rest, next)) {
            return Some((next, Emit::Nothing));
        }
        let is_certain = rests.iter().all(|&rest| rest == Condition::TRUE);
        if !is_certain || !lexicon.alive[next as usize].is_empty() {
            return None;
        }
        let (emit, mode) = match endings[..] {
            [only] if Some(only) == lexicon.line_break => (Emit::LineBreak, mode),
            _ if endings.iter().any(|&own| Some(own) == lexicon.line_break) => return None,
            _ if endings.iter().copied().any(is_skip) => (Emit::Skip, mode),
            _ => self.lexeme_or_contest(&endings, mode, letter)?,
        };
        // A trigger may match before any letter, and only a full scan looks for that.
        let start = lexicon.start(mode) as usize;
        let is_plain = lexicon.marks[start].is_empty();
        Some((
            if is_plain {
                lexicon.rows[start][letter as usize]
            } else {
                DEAD_STATE
            },
            emit,
        ))
    }

    /// Whether `condition` fails wherever a pattern ends from `state` on. That is so of an ending
    /// that needs the longest match, such as that of `""` where `"""` opens a string. The table can
    /// then pass over it. If nothing longer ends after all, the table stops, and a full scan goes
    /// back.
    fn loses_to_longer(&mut self, condition: Condition, state: u32) -> bool {
        let (lexicon, letters) = (self.lexicon, self.lexicon.rows[0].len() as u32);
        if condition == Condition::TRUE || lexicon.alive[state as usize].is_empty() {
            return false;
        }
        let (mut pairs, mut done) = (Set::from_iter([(state, condition)]), 0);
        while let Some(&(state, condition)) = pairs.get(done) {
            for letter in 0..letters {
                let rest = self.logic.step(condition, letter);
                let rest = self.logic.settled(rest, letters);
                if rest == Condition::FALSE {
                    continue;
                }
                for &(_, own) in &lexicon.marks[state as usize] {
                    let own_rest = self.logic.step(own, letter);
                    if self.logic.settled(own_rest, letters) == Condition::TRUE {
                        return false;
                    }
                }
                let next = lexicon.rows[state as usize][letter as usize];
                if next != DEAD_STATE {
                    pairs.insert((next, rest));
                }
            }
            if pairs.len() > MOST_PAIRS {
                return false;
            }
            done += 1;
        }
        true
    }

    /// What to emit for the `patterns` that end before `letter`, and the mode to go on in.
    fn lexeme_or_contest(
        &mut self,
        patterns: &[PatternId],
        mode: ModeId,
        letter: u32,
    ) -> Option<(Emit, ModeId)> {
        let readable = &self.readable[mode.0 as usize];
        let mut lexemes: Vec<LexemeId> = Vec::new();
        for pattern in patterns.iter() {
            lexemes.extend(&readable[pattern.0 as usize]);
        }
        if let [only] = lexemes[..]
            && self.lexical.lexeme(only).guard == Condition::TRUE
        {
            return Some((Emit::Lexeme(only), self.lexical.lexeme(only).mode));
        }
        let hopeful = lexemes
            .iter()
            .filter(|lexeme| contains(self.followers.row(lexeme.0), letter));
        let modes = hopeful.map(|&lexeme| self.lexical.lexeme(lexeme).mode);
        // Most tokens leave the mode as it is.
        let guess = modes.min_by_key(|&next| (next != mode, next))?;
        let contest: Vec<u32> = [guess.0]
            .into_iter()
            .chain(lexemes.iter().map(|id| id.0))
            .collect();
        let index = self.lexical.lexemes.len() + self.contests.intern(&contest) as usize;
        (index < MOST_LEXEMES).then_some((Emit::Lexeme(LexemeId(index as u32)), guess))
    }
}
