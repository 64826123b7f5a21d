//! Tabulating the bytes on which the states of an automaton stay as they are.

use grammar_runtime::input::byte_runs::RANGES;
use grammar_runtime::input::byte_sets::ByteSet;
use grammar_runtime::tables::alphabet::{Alphabet, InputKind, has_vocabulary};
use grammar_runtime::tables::runs::Runs;
use grammar_support::hashing::Set;

/// States whose sets are rarer than these get the empty one.
const MOST_SETS: usize = 32;

/// `stays` says whether a class leaves a state as it is, and has no other effect.
pub(crate) fn tabulate(
    alphabet: &Alphabet,
    states: usize,
    stays: &dyn Fn(usize, u32) -> bool,
) -> Runs {
    if has_vocabulary(alphabet.kind) {
        return Runs::default();
    }
    let classes: Vec<Vec<u32>> = (0..=u8::MAX)
        .map(|byte| classes_under(alphabet, byte))
        .collect();
    of_bytes(states, &|state, byte| {
        classes[usize::from(byte)]
            .iter()
            .all(|&class| stays(state, class))
    })
}

/// The classes of the symbols that start with `byte`.
fn classes_under(alphabet: &Alphabet, byte: u8) -> Vec<u32> {
    if alphabet.kind == InputKind::Bytes || byte < 0xC0 {
        return vec![alphabet.byte_classes.get(byte.into()).into()];
    }
    let lead = |value: u32| {
        char::from_u32(value.min(char::MAX.into())).map_or(0xED, |character| {
            character.encode_utf8(&mut [0; 4]).as_bytes()[0]
        })
    };
    let is_real = |&(first, last, _): &(u32, u32, u32)| {
        first <= char::MAX.into() && !(0xD800 <= first && last <= 0xDFFF)
    };
    let is_used = (0xC2..=0xF4).contains(&byte);
    let mut classes: Vec<u32> = alphabet
        .runs()
        .filter(is_real)
        .filter(|&(first, last, _)| is_used && (lead(first)..=lead(last)).contains(&byte))
        .map(|run| run.2)
        .collect();
    classes.sort_unstable();
    classes.dedup();
    classes
}

fn of_bytes(states: usize, stays: &dyn Fn(usize, u8) -> bool) -> Runs {
    let (mut sets, mut uses) = (Set::<ByteSet>::default(), Vec::new());
    let set_of: Vec<usize> = (0..states)
        .map(|state| sets.intern(&ByteSet::new(|byte| stays(state, byte))) as usize)
        .collect();
    uses.resize(sets.len(), 0);
    set_of.iter().for_each(|&set| uses[set] += 1);
    // In text, the bytes that continue a character leave every state as it is.
    let is_run = |&set: &usize| {
        (0..0x80)
            .chain(0xC2..=0xF4)
            .any(|byte| sets[set].contains(byte))
    };
    let mut order: Vec<usize> = (0..sets.len()).filter(is_run).collect();
    if order.is_empty() {
        return Runs::default();
    }
    order.sort_by_key(|&set| std::cmp::Reverse(uses[set]));
    order.truncate(MOST_SETS);
    let mut stored = Vec::new();
    for &set in &order {
        store(sets[set], &mut stored);
    }
    store(ByteSet::default(), &mut stored);
    Runs {
        sets: stored.into_iter().collect(),
        set_of: set_of
            .iter()
            .map(|set| {
                order
                    .iter()
                    .position(|kept| kept == set)
                    .unwrap_or(order.len()) as u8
            })
            .collect(),
    }
}

/// Appends `set` in the form that the runtime's kernels read.
fn store(set: ByteSet, stored: &mut Vec<u8>) {
    let members: Vec<u8> = (0..0x80).filter(|&byte| set.contains(byte)).collect();
    let mut ranges: Vec<&[u8]> = members.chunk_by(|one, next| one + 1 == *next).collect();
    ranges.sort_by_key(|range| std::cmp::Reverse((range.contains(&b' '), range.len())));
    let mut sums = Vec::new();
    for range in ranges {
        sums.extend_from_slice(&[0x80 - range[0], 0x7F - range[range.len() - 1]]);
    }
    sums.resize(2 * RANGES, 0);
    sums.push(if (0x80..=0xFF).all(|byte| set.contains(byte)) {
        0x80
    } else {
        0
    });
    stored.extend_from_slice(&set.0);
    for sum in sums {
        stored.extend_from_slice(&[sum; 8]);
    }
}

#[cfg(test)]
mod tests {
    use grammar_runtime::input::byte_runs::{Kernel, Skipping, dispatch};

    use super::*;

    struct Skip<'a> {
        set: u8,
        bytes: &'a [u8],
        at: usize,
        /// Whether it is part of a trial that starts at the first byte.
        is_marked: bool,
    }

    impl Skipping for Skip<'_> {
        type Output = usize;

        fn run(self, kernel: impl Kernel) -> usize {
            let Self { set, bytes, at, .. } = self;
            if self.is_marked {
                kernel.skip_marked(&kernel.mark(bytes, 0), set, bytes, at)
            } else {
                kernel.skip(set, bytes, at)
            }
        }
    }

    #[test]
    fn every_kernel_stops_where_plain_code_does() {
        let sets: [fn(u8) -> bool; 6] = [
            |byte| byte.is_ascii_digit(),
            |byte| byte >= b' ' && !b"\"\\".contains(&byte),
            |byte| b"\t\n\r ".contains(&byte),
            |byte| byte == 0 || byte == 0x7F,
            |byte| byte != b'<' && byte != 0xEF,
            |byte| byte % 3 == 0,
        ];
        let runs = of_bytes(sets.len(), &|state, byte| sets[state](byte));
        for (state, has) in sets.iter().enumerate() {
            let (members, strangers): (Vec<u8>, Vec<u8>) =
                (0..=u8::MAX).partition(|&byte| has(byte));
            for (at, len, after) in (0..33).flat_map(|at| {
                (0..100).flat_map(move |len| [0, 3, 40].map(|after| (at, len, after)))
            }) {
                let run = members.iter().cycle().skip(at * len).take(at + len);
                let bytes: Vec<u8> = run
                    .chain(strangers.iter().cycle().skip(at + len).take(after))
                    .copied()
                    .collect();
                for (vectors, is_marked) in [(false, false), (true, false), (true, true)] {
                    let (set, bytes) = (runs.set_of.get(state), &bytes[..]);
                    let skip = Skip {
                        set,
                        bytes,
                        at,
                        is_marked,
                    };
                    let end = dispatch(skip, &runs, vectors);
                    // A kernel may stop early at the last bytes, and the portable one at a set of
                    // many ranges.
                    let is_exact = after == 40 && state < 4;
                    assert!(
                        end == at + len || (!is_exact && (at..at + len).contains(&end)),
                        "{state} {at} {len} {end}"
                    );
                }
            }
        }
    }
}
