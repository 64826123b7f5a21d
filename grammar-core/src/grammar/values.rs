//! Sets of input values, and the classes that a family of them induces.

use grammar_runtime::tables::alphabet::{InputKind, has_vocabulary};

/// Ascending `[first, last]` ranges that neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ValueSet(Vec<[u32; 2]>);

impl ValueSet {
    pub(crate) fn single(value: u32) -> Self {
        Self(vec![[value, value]])
    }

    /// Every character or every byte.
    pub(crate) fn all(kind: InputKind) -> Self {
        match kind {
            InputKind::Text => Self(vec![[0, 0xD7FF], [0xE000, char::MAX.into()]]),
            _ => Self(vec![[0, 0xFF]]),
        }
    }

    pub(crate) fn ranges(&self) -> &[[u32; 2]] {
        &self.0
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = u32> + '_ {
        self.0.iter().flat_map(|&[first, last]| first..=last)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The least member that is `floor` or more.
    pub(crate) fn least_from(&self, floor: u32) -> Option<u32> {
        self.0
            .get(self.0.partition_point(|range| range[1] < floor))
            .map(|range| range[0].max(floor))
    }

    pub(crate) fn contains(&self, value: u32) -> bool {
        self.least_from(value) == Some(value)
    }

    pub(crate) fn without(&self, other: &Self) -> Self {
        let mut kept = Vec::new();
        for &[mut first, last] in &self.0 {
            let holes = &other.0[other.0.partition_point(|hole| hole[1] < first)..];
            for hole in holes.iter().take_while(|hole| hole[0] <= last) {
                if first < hole[0] {
                    kept.push([first, hole[0] - 1]);
                }
                first = hole[1].saturating_add(1);
            }
            if first <= last {
                kept.push([first, last]);
            }
        }
        Self(kept)
    }

    pub(crate) fn within(&self, other: &Self) -> Self {
        self.without(&self.without(other))
    }

    /// One member to stand for the set in an example: if possible, one that is easy to read.
    pub(crate) fn specimen(&self, kind: InputKind) -> Option<u32> {
        let readable = [
            [b'a', b'z'],
            [b'0', b'9'],
            [b'A', b'Z'],
            [b'!', b'~'],
            [b' ', b' '],
        ];
        let in_range = |[first, last]: [u8; 2]| {
            self.least_from(first.into())
                .filter(|&value| value <= last.into())
        };
        readable
            .into_iter()
            .find_map(in_range)
            .filter(|_| !has_vocabulary(kind))
            .or(self.least_from(0))
    }
}

impl FromIterator<[u32; 2]> for ValueSet {
    fn from_iter<I: IntoIterator<Item = [u32; 2]>>(ranges: I) -> Self {
        let mut all = Vec::new();
        for range in ranges {
            all.push(range);
        }
        Self::joining(all)
    }
}

/// The union of sets.
impl<'a> FromIterator<&'a ValueSet> for ValueSet {
    fn from_iter<I: IntoIterator<Item = &'a ValueSet>>(sets: I) -> Self {
        let mut all = Vec::new();
        for set in sets {
            all.extend_from_slice(&set.0);
        }
        Self::joining(all)
    }
}

impl ValueSet {
    /// The ranges may be empty, overlap and come in any order.
    fn joining(mut ranges: Vec<[u32; 2]>) -> Self {
        ranges.retain(|range| range[0] <= range[1]);
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next[0] <= kept[1].saturating_add(1);
            if touches {
                kept[1] = kept[1].max(next[1]);
            }
            touches
        });
        Self(ranges)
    }
}

/// The coarsest split of all values such that each of some sets is a union of classes. Class 0 is
/// the values in no set.
pub(crate) struct Partition {
    /// The first value and the class of each run, ascending from 0.
    pub(crate) runs: Vec<(u32, u32)>,
    /// By class: its values. Class 0 is left empty.
    pub(crate) classes: Vec<ValueSet>,
    /// By set: its classes, ascending.
    pub(crate) classes_of: Vec<Vec<u32>>,
}

impl Partition {
    pub(crate) fn new(sets: &[&ValueSet]) -> Self {
        let mut starts = vec![0];
        for set in sets {
            for range in set.ranges() {
                starts.extend([range[0], range[1] + 1]);
            }
        }
        starts.sort_unstable();
        starts.dedup();
        let run_of = |value: u32| starts.partition_point(|&start| start < value);
        let runs_of = |set: &ValueSet| {
            let mut runs = Vec::new();
            for range in set.ranges() {
                runs.extend(run_of(range[0])..run_of(range[1] + 1));
            }
            runs
        };
        let covered: Vec<Vec<usize>> = sets.iter().map(|set| runs_of(set)).collect();

        // Each set moves the runs it covers to new groups. By group: the last set that split it,
        // and where that moved them.
        let mut splits = vec![(usize::MAX, 0)];
        let mut groups = vec![0; starts.len()];
        for (set, runs) in covered.iter().enumerate() {
            for &run in runs {
                if splits[groups[run]].0 != set {
                    splits[groups[run]] = (set, splits.len());
                    splits.push((usize::MAX, 0));
                }
                groups[run] = splits[groups[run]].1;
            }
        }

        let mut class_of_group = vec![0; splits.len()];
        let mut classes = vec![ValueSet::default()];
        for (run, &group) in groups.iter().enumerate().filter(|(_, group)| **group != 0) {
            if class_of_group[group] == 0 {
                class_of_group[group] = classes.len() as u32;
                classes.push(ValueSet::default());
            }
            classes[class_of_group[group] as usize]
                .0
                .push([starts[run], starts[run + 1] - 1]);
        }
        let classes_in = |runs: &Vec<usize>| {
            let mut classes: Vec<u32> = runs
                .iter()
                .map(|&run| class_of_group[groups[run]])
                .collect();
            classes.sort_unstable();
            classes.dedup();
            classes
        };
        let classes_of = covered.iter().map(classes_in).collect::<Vec<_>>();
        let runs = starts
            .iter()
            .zip(&groups)
            .map(|(&start, &group)| (start, class_of_group[group]))
            .collect::<Vec<_>>();
        Self {
            runs,
            classes,
            classes_of,
        }
    }

    pub(crate) fn union_of(&self, classes: &[u32]) -> ValueSet {
        classes
            .iter()
            .map(|&class| &self.classes[class as usize])
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_that_touch_or_overlap_are_joined() {
        let set = ValueSet::from_iter([[7, 9], [0, 2], [3, 3], [8, 12], [20, 19], [5, 5]]);
        assert_eq!(set.ranges(), [[0, 3], [5, 5], [7, 12]]);
    }

    #[test]
    fn a_partition_splits_only_where_the_sets_differ() {
        let [low, high] = [[0, 5], [4, 9]].map(|range| ValueSet::from_iter([range]));
        let partition = Partition::new(&[&low, &high]);
        assert_eq!(partition.classes.len(), 4);
        assert_eq!(partition.union_of(&partition.classes_of[0]), low);
        assert_eq!(partition.union_of(&partition.classes_of[1]), high);
    }
}
