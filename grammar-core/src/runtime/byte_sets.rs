//! Testing many bytes at once for being in a set.
//!
//! A set has a row for each low half of a byte, with a bit for each high half that is ASCII. A byte
//! shuffle looks 32 rows up in one instruction. Bytes above ASCII are all in a set, or none are.

/// How many bytes a set is stored in.
pub(crate) const SET_BYTES: usize = 17;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ByteSet {
    rows: [u8; 16],
    has_high: bool,
}

/// That the byte `offset` places on is in `set`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Probe {
    pub(crate) offset: usize,
    pub(crate) set: ByteSet,
}

impl ByteSet {
    #[cfg(any(test, feature = "compiler"))]
    pub(crate) fn new(has_ascii: impl Fn(u8) -> bool, has_high: bool) -> Self {
        let mut rows = [0; 16];
        for byte in (0..0x80).filter(|&byte| has_ascii(byte)) {
            rows[usize::from(byte % 16)] |= 1 << (byte / 16);
        }
        Self { rows, has_high }
    }

    #[cfg(feature = "compiler")]
    pub(crate) fn pack(self) -> impl Iterator<Item = u8> {
        self.rows.into_iter().chain([self.has_high.into()])
    }

    #[inline(always)]
    pub(crate) fn unpack(&[rows @ .., has_high]: &[u8; SET_BYTES]) -> Self {
        Self {
            rows,
            has_high: has_high != 0,
        }
    }

    #[inline(always)]
    pub(crate) fn contains(&self, byte: u8) -> bool {
        if byte.is_ascii() {
            self.rows[usize::from(byte % 16)] >> (byte / 16) & 1 != 0
        } else {
            self.has_high
        }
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

    use super::{ByteSet, Probe};

    /// A bit for each of the `bytes` that is in `set`.
    #[allow(unsafe_code)]
    #[target_feature(enable = "avx2")]
    #[inline]
    pub(crate) fn members(set: &ByteSet, bytes: &[u8; 32]) -> u32 {
        // SAFETY: each load reads just the array that it is given, and needs no alignment.
        let (rows, bytes) = unsafe {
            (
                _mm_loadu_si128(set.rows.as_ptr().cast()),
                _mm256_loadu_si256(bytes.as_ptr().cast()),
            )
        };
        // A shuffle gives zero for a byte above ASCII.
        let rows = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(rows), bytes);
        let high_halves = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), _mm256_set1_epi8(7));
        let bits = _mm256_shuffle_epi8(
            _mm256_set1_epi64x(0x8040_2010_0804_0201_u64.cast_signed()),
            high_halves,
        );
        let ascii = _mm256_cmpeq_epi8(_mm256_and_si256(rows, bits), bits);
        let high = _mm256_and_si256(bytes, _mm256_set1_epi8(-i8::from(set.has_high)));
        _mm256_movemask_epi8(_mm256_or_si256(ascii, high)).cast_unsigned()
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn first_fit(probes: &[Probe; 3], bytes: &[u8], mut at: usize) -> Option<usize> {
        let chunk = |at: usize, probe: &Probe| bytes.get(at + probe.offset..)?.first_chunk();
        let [one, two, three] = probes;
        while let (Some(first), Some(second), Some(third)) =
            (chunk(at, one), chunk(at, two), chunk(at, three))
        {
            let fits =
                members(&one.set, first) & members(&two.set, second) & members(&three.set, third);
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
    fn a_set_holds_just_its_bytes() {
        for has_high in [false, true] {
            let set = ByteSet::new(|byte| byte % 3 == 0, has_high);
            assert!((0..=0xFF).all(
                |byte| set.contains(byte) == if byte < 0x80 { byte % 3 == 0 } else { has_high }
            ));
        }
    }

    #[test]
    fn vectors_find_what_single_bytes_do_at_every_alignment_and_length() {
        let bytes: Vec<u8> = (0..300_u32)
            .map(|index| (index * index * 31 % 257) as u8)
            .collect();
        for modulus in [2, 3, 5, 11] {
            let probes = [0, 1, 7].map(|offset| Probe {
                offset,
                set: ByteSet::new(|byte| byte % modulus == 0, offset == 1),
            });
            for (at, len) in (0..70).flat_map(|at| (at..bytes.len()).map(move |len| (at, len))) {
                assert_eq!(
                    first_fit(&probes, &bytes[..len], at),
                    first_fit_plainly(&probes, &bytes[..len], at)
                );
            }
        }
    }
}
