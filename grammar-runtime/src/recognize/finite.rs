//! `matches` for a grammar that is a finite automaton: `const`, and free of allocation.

use crate::tables::Tables;
use crate::tables::alphabet::Alphabet;
use crate::tables::automaton::{Automaton, Move};

const fn is_accepting(automaton: &Automaton, alphabet: &Alphabet, state: u16) -> bool {
    matches!(automaton.step(state, alphabet.end_class()), Move::Accept)
}

/// Runs over bytes, which for a text grammar are valid UTF-8.
pub(crate) const fn run_bytes(automaton: &Automaton, alphabet: &Alphabet, bytes: &[u8]) -> bool {
    let Some(tables) = automaton.on_bytes(&alphabet.byte_classes) else {
        return false;
    };
    let (mut state, mut at) = (0, 0);
    loop {
        (state, at) = tables.shift(state, bytes, at);
        if at == bytes.len() {
            return is_accepting(automaton, alphabet, state);
        }
        let Move::Shift(next) = automaton.step(state, alphabet.class_at(bytes, at)) else {
            return false;
        };
        (state, at) = (next, at + 1);
    }
}

/// The verdict of a `#[regular]` grammar on text or bytes.
#[inline]
pub const fn regular_bytes(tables: &Tables, bytes: &[u8]) -> bool {
    run_bytes(&tables.automaton, tables.alphabet.in_static(), bytes)
}

/// The verdict of a `#[regular]` grammar on words.
pub const fn regular_words(tables: &Tables, mut words: &[&str]) -> bool {
    let alphabet = tables.alphabet.in_static();
    let mut state = 0;
    while let [word, rest @ ..] = words {
        let class = alphabet.class_of(alphabet.vocabulary.in_static().value_of(word));
        let Move::Shift(next) = tables.automaton.step(state, class) else {
            return false;
        };
        (state, words) = (next, rest);
    }
    is_accepting(&tables.automaton, alphabet, state)
}

/// The states of a `#[regular]` token grammar. A token can match several patterns, so there can be
/// several at once.
#[derive(Clone, Copy, Debug)]
pub struct StateSet<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> StateSet<WORDS> {
    /// Before any token.
    pub const START: Self = {
        let mut bits = [0; WORDS];
        bits[0] = 1;
        Self(bits)
    };

    /// The states after a token that `matched` these patterns.
    #[must_use]
    pub const fn step(mut self, tables: &Tables, matched: &[bool]) -> Self {
        let mut after = [0; WORDS];
        while let Some(state) = self.pop() {
            let mut pattern = 0;
            while pattern < matched.len() {
                if matched[pattern] {
                    let class = tables.alphabet.in_static().class_of(pattern as u32);
                    if let Move::Shift(next) = tables.automaton.step(state, class) {
                        after[next as usize / 64] |= 1 << (next % 64);
                    }
                }
                pattern += 1;
            }
        }
        Self(after)
    }

    /// Whether the tokens so far are a sentence.
    pub const fn is_match(mut self, tables: &Tables) -> bool {
        while let Some(state) = self.pop() {
            if is_accepting(&tables.automaton, tables.alphabet.in_static(), state) {
                return true;
            }
        }
        false
    }

    const fn pop(&mut self) -> Option<u16> {
        let mut word = 0;
        while word < WORDS {
            let bits = self.0[word];
            if bits != 0 {
                self.0[word] = bits & (bits - 1);
                return Some(word as u16 * 64 + bits.trailing_zeros() as u16);
            }
            word += 1;
        }
        None
    }
}
