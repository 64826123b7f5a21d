//! Testing many bytes at once for being in a set.
//!
//! For each half of the bytes, a set has a row for each low nibble, with a bit for each high one. A
//! byte shuffle looks 32 rows up in one instruction.

/// How many bytes a set is stored in.
pub(crate) const SET_BYTES: usize = 32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ByteSet(pub [u8; SET_BYTES]);

/// That the byte `offset` places on is in `set`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Probe {
    pub offset: usize,
    pub set: ByteSet,
}

/// The row of `byte`, and its bit there.
#[inline(always)]
fn place_of(byte: u8) -> (usize, u8) {
    (
        usize::from(byte / 128 * 16 + byte % 16),
        1 << (byte / 16 % 8),
    )
}

impl ByteSet {
    pub fn new(has: impl Fn(u8) -> bool) -> Self {
        let mut rows = [0; SET_BYTES];
        for (row, bit) in (0..=u8::MAX).filter(|&byte| has(byte)).map(place_of) {
            rows[row] |= bit;
        }
        Self(rows)
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        let (row, bit) = place_of(byte);
        self.0[row] & bit != 0
    }
}

/// The first place from `at` on where all the `probes` hold.
#[allow(unsafe_code)]
#[inline]
pub(crate) fn first_fit(probes: &[Probe; 3], bytes: &[u8], at: usize) -> Option<usize> {
    #[cfg(all(feature = "std", target_arch = "x86_64"))]
    if std::is_x86_feature_detected!("avx2") {
        // SAFETY: the function needs AVX2 and nothing else, and this processor has it.
        return unsafe { avx2::first_fit(probes, bytes, at) };
    }
    first_fit_plainly(probes, bytes, at)
}

fn first_fit_plainly(probes: &[Probe; 3], bytes: &[u8], at: usize) -> Option<usize> {
    (at..bytes.len()).find(|&place| {
        probes.iter().all(|probe| {
            bytes
                .get(place + probe.offset)
                .is_some_and(|&byte| probe.set.contains(byte))
        })
    })
}

#[cfg(all(feature = "std", target_arch = "x86_64"))]
pub(crate) mod avx2 {
    use core::arch::x86_64::*;

    use super::{Probe, SET_BYTES};

    /// A set in registers. Making one needs AVX2, so having one shows that the processor has it.
    #[derive(Clone, Copy)]
    pub(crate) struct Rows {
        low: __m256i,
        high: __m256i,
    }

    #[allow(unsafe_code)]
    impl Rows {
        #[target_feature(enable = "avx2")]
        #[inline]
        pub(crate) fn new(rows: &[u8; SET_BYTES]) -> Self {
            let (low, high) = rows.split_at(16);
            // SAFETY: each load reads the 16 bytes of its slice, and needs no alignment.
            let (low, high) = unsafe {
                (
                    _mm_loadu_si128(low.as_ptr().cast()),
                    _mm_loadu_si128(high.as_ptr().cast()),
                )
            };
            Self {
                low: _mm256_broadcastsi128_si256(low),
                high: _mm256_broadcastsi128_si256(high),
            }
        }

        /// Another set.
        #[inline(always)]
        pub(crate) fn of(self, rows: &[u8; SET_BYTES]) -> Self {
            // SAFETY: `self` shows that the processor has AVX2.
            unsafe { Self::new(rows) }
        }

        /// A bit for each of the `bytes` that is not in the set.
        #[inline(always)]
        pub(crate) fn strangers(self, bytes: &[u8; 32]) -> u32 {
            // SAFETY: `self` shows that the processor has AVX2. The load reads the 32 bytes of its
            // array, and needs no alignment.
            unsafe {
                let bytes = _mm256_loadu_si256(bytes.as_ptr().cast());
                // A shuffle gives zero for a byte whose top bit is set, so each byte gets its row
                // from one half.
                let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN));
                let rows = _mm256_or_si256(
                    _mm256_shuffle_epi8(self.low, bytes),
                    _mm256_shuffle_epi8(self.high, flipped),
                );
                let nibbles = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), _mm256_set1_epi8(7));
                let bits = _mm256_shuffle_epi8(
                    _mm256_set1_epi64x(0x8040_2010_0804_0201_u64.cast_signed()),
                    nibbles,
                );
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(
                    _mm256_and_si256(rows, bits),
                    _mm256_setzero_si256(),
                ))
                .cast_unsigned()
            }
        }
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn first_fit(probes: &[Probe; 3], bytes: &[u8], mut at: usize) -> Option<usize> {
        let chunk = |at: usize, probe: &Probe| bytes.get(at + probe.offset..)?.first_chunk();
        let [one, two, three] = probes;
        let rows = [
            Rows::new(&one.set.0),
            Rows::new(&two.set.0),
            Rows::new(&three.set.0),
        ];
        while let (Some(first), Some(second), Some(third)) =
            (chunk(at, one), chunk(at, two), chunk(at, three))
        {
            let fits =
                !(rows[0].strangers(first) | rows[1].strangers(second) | rows[2].strangers(third));
            if fits != 0 {
                return Some(at + fits.trailing_zeros() as usize);
            }
            at += 32;
        }
        super::first_fit_plainly(probes, bytes, at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vectors_find_what_plain_code_finds() {
        let probe = |offset: usize, step: u8| Probe {
            offset,
            set: ByteSet::new(|byte| byte % step == 0),
        };
        let bytes: Vec<u8> = (0..300_u32)
            .map(|index| (index * index / 7) as u8)
            .collect();
        for probes in [
            [probe(0, 2), probe(1, 3), probe(9, 2)],
            [probe(15, 5), probe(0, 7), probe(0, 1)],
        ] {
            for (at, end) in (0..70).flat_map(|at| (at..bytes.len()).map(move |end| (at, end))) {
                assert_eq!(
                    first_fit(&probes, &bytes[..end], at),
                    first_fit_plainly(&probes, &bytes[..end], at)
                );
            }
            assert!(first_fit(&probes, &bytes, 0).is_some());
        }
    }
}
