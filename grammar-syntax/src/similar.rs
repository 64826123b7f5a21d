//! Finding the name that a misspelt one was meant to be.

/// The candidate that is fewest slips away, if it is near enough to be a slip.
pub fn nearest(name: &str, candidates: &mut dyn Iterator<Item = &str>) -> Option<String> {
    let plain = |name: &str| name.to_lowercase().replace(['-', ' '], "_").into_bytes();
    let (wanted, most) = (plain(name), (name.len() + 1) / 3);
    let close = candidates
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= most && candidate.len() <= 64);
    let best = close
        .map(|candidate| (slips(&wanted, &plain(candidate)), candidate))
        .filter(|&(slips, _)| slips <= most)
        .min();
    best.map(|(_, near)| near.to_owned())
}

/// Edit distance, where swapping two neighbours is one edit.
fn slips(one: &[u8], other: &[u8]) -> usize {
    let mut table: Vec<Vec<usize>> = (0..=one.len())
        .map(|row| (row..=row + other.len()).collect::<Vec<_>>())
        .collect();
    for row in 1..=one.len() {
        for column in 1..=other.len() {
            let replaced =
                table[row - 1][column - 1] + usize::from(one[row - 1] != other[column - 1]);
            let mut least = replaced
                .min(table[row - 1][column] + 1)
                .min(table[row][column - 1] + 1);
            if row > 1
                && column > 1
                && one[row - 1] == other[column - 2]
                && one[row - 2] == other[column - 1]
            {
                least = least.min(table[row - 2][column - 2] + 1);
            }
            table[row][column] = least;
        }
    }
    table[one.len()][other.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_swap_of_neighbours_is_one_slip() {
        assert_eq!(slips(b"number", b"nubmer"), 1);
        assert_eq!(slips(b"kitten", b"sitting"), 3);
    }

    #[test]
    fn a_distant_name_is_no_hint() {
        let hint = |name| nearest(name, &mut ["white-space", "digit"].into_iter());
        assert_eq!(hint("White_Spice").as_deref(), Some("white-space"));
        assert_eq!(hint("dog"), None);
    }
}
