//! The places where a match could start.

use alloc::vec::Vec;

use super::tables::Search;
use crate::input::Content;
use crate::input::byte_sets::{ByteSet, Probe, SET_BYTES, first_fit};
use crate::limits::{Limit, Meter};

/// A set of offsets in the input, with one bit for each.
#[derive(Default)]
pub(super) struct Offsets(Vec<u64>);

impl Offsets {
    /// An empty set, with room for the offsets up to `last`.
    pub(super) fn new(last: usize, meter: &mut Meter) -> Result<Self, Limit> {
        let mut words = Vec::new();
        meter.lengthen(&mut words, last / 64 + 1, 0)?;
        Ok(Self(words))
    }

    pub(super) fn insert(&mut self, at: usize) {
        self.0[at / 64] |= 1 << (at % 64);
    }

    pub(super) fn contains(&self, at: usize) -> bool {
        self.0[at / 64] >> (at % 64) & 1 != 0
    }

    fn first_from(&self, mut at: usize) -> Option<usize> {
        loop {
            let rest = self.0.get(at / 64)? >> (at % 64);
            if rest != 0 {
                return Some(at + rest.trailing_zeros() as usize);
            }
            at = (at / 64 + 1) * 64;
        }
    }

    pub(super) fn release(self, meter: &mut Meter) {
        meter.release(self.0);
    }
}

#[derive(Default)]
pub(super) struct Candidates {
    probes: Option<[Probe; 3]>,
    /// Where matches really start, once that is known.
    sifted: Option<Offsets>,
}

impl Candidates {
    pub(super) fn new(search: &Search) -> Self {
        let probe = |[offset, set @ ..]: [u8; SET_BYTES + 1]| Probe {
            offset: offset.into(),
            set: ByteSet(set),
        };
        let probes = match *search.probes.raw().as_flattened().as_chunks().0 {
            [first, second, third] => Some([probe(first), probe(second), probe(third)]),
            _ => None,
        };
        let sifted = None;
        Self { probes, sifted }
    }

    pub(super) fn are_sifted(&self) -> bool {
        self.sifted.is_some()
    }

    pub(super) fn keep_only(&mut self, starts: Offsets) {
        self.sifted = Some(starts);
    }

    /// The first candidate from the offset `at` on.
    #[inline]
    pub(super) fn next(&self, search: &Search, content: Content<'_>, at: usize) -> Option<usize> {
        let start = match (&self.sifted, &self.probes, content.bytes()) {
            (Some(starts), ..) => starts.first_from(at)?,
            (None, Some(probes), Some(bytes)) => {
                let mut at = at;
                loop {
                    let fit = first_fit(probes, bytes, at)?;
                    // The probes fit most bytes of a word, so the rest of one is passed over here.
                    at = (fit..bytes.len()).find(|&at| can_start(search, content, at))?;
                    if at == fit {
                        break fit;
                    }
                }
            }
            _ => at,
        };
        (start < content.len()).then_some(start)
    }
}

/// Whether a symbol starts at the offset `at`, or the input ends there.
#[inline]
pub(super) fn is_boundary(content: Content<'_>, at: usize) -> bool {
    !matches!(content, Content::Text(text) if !text.is_char_boundary(at))
}

/// No match starts inside a character, nor in a grammar with skips inside a word.
#[inline]
fn can_start(search: &Search, content: Content<'_>, at: usize) -> bool {
    let value = |own: Option<char>| own.map_or(0, u32::from);
    let (before, after) = match content {
        _ if !is_boundary(content, at) => return false,
        _ if at == 0 || search.word_bounds.len() == 0 => return true,
        Content::Text(text) => (
            value(text[..at].chars().next_back()),
            value(text[at..].chars().next()),
        ),
        Content::Bytes(bytes) => (bytes[at - 1].into(), bytes[at].into()),
        Content::Words(_) | Content::Tokens(_) => return true,
    };
    !search.is_in_word(before) || !search.is_in_word(after)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    #[test]
    fn the_first_offset_is_found_from_anywhere() {
        let members = [0, 63, 64, 200, 256];
        let mut offsets = Offsets::new(256, &mut Meter::new(Limits::new())).unwrap();
        members.iter().for_each(|&at| offsets.insert(at));
        for at in 0..400 {
            let wanted = members.into_iter().find(|&member| member >= at);
            assert_eq!(offsets.first_from(at), wanted);
        }
    }
}
