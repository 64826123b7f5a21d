//! Which states of a partial deterministic automaton are equivalent, in `O(m log n)`.
//!
//! The method is Valmari and Lehtinen's: states are refined into *blocks* and transitions into
//! *cords*, each splitting the other, and only the smaller half of a split is looked at again.

#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    pub(super) from: u32,
    pub(super) letter: u32,
    pub(super) to: u32,
}

/// `items[first..end]`, of which those before `marked_end` are marked.
#[derive(Clone, Copy)]
struct Part {
    first: usize,
    marked_end: usize,
    end: usize,
}

struct Refinement {
    items: Vec<u32>,
    /// By item: its index in `items`.
    places: Vec<usize>,
    /// By item.
    part_of: Vec<u32>,
    parts: Vec<Part>,
    touched: Vec<u32>,
}

impl Refinement {
    /// One part for each key that an item has.
    fn new(keys: &[u32]) -> Self {
        let mut groups = vec![Vec::new(); keys.iter().max().map_or(0, |&key| key as usize + 1)];
        for (item, &key) in (0..).zip(keys) {
            groups[key as usize].push(item);
        }
        let mut new = Self {
            items: Vec::new(),
            places: vec![0; keys.len()],
            part_of: vec![0; keys.len()],
            parts: Vec::new(),
            touched: Vec::new(),
        };
        for group in groups.iter().filter(|group| !group.is_empty()) {
            let first = new.items.len();
            for &item in group {
                new.places[item as usize] = new.items.len();
                new.part_of[item as usize] = new.parts.len() as u32;
                new.items.push(item);
            }
            new.parts.push(Part {
                first,
                marked_end: first,
                end: new.items.len(),
            });
        }
        new
    }

    fn members(&self, part: usize) -> &[u32] {
        &self.items[self.parts[part].first..self.parts[part].end]
    }

    /// An item is marked at most once between splits.
    fn mark(&mut self, item: u32) {
        let (items, places) = (self.items.as_mut_slice(), self.places.as_mut_slice());
        let index = self.part_of.as_slice()[item as usize];
        let part = &mut self.parts.as_mut_slice()[index as usize];
        if part.marked_end == part.first {
            self.touched.push(index);
        }
        let (place, displaced) = (places[item as usize], items[part.marked_end]);
        (items[place], places[displaced as usize]) = (displaced, place);
        (items[part.marked_end], places[item as usize]) = (item, part.marked_end);
        part.marked_end += 1;
    }

    /// Parts the marked items from the others. The smaller half gets the new number.
    fn split(&mut self) {
        while let Some(index) = self.touched.pop() {
            let Part {
                first,
                marked_end,
                end,
            } = self.parts[index as usize];
            let marked = Part {
                first,
                marked_end: first,
                end: marked_end,
            };
            let unmarked = Part {
                first: marked_end,
                marked_end,
                end,
            };
            let [smaller, larger] = if marked_end - first <= end - marked_end {
                [marked, unmarked]
            } else {
                [unmarked, marked]
            };
            self.parts[index as usize] = larger;
            if smaller.first < smaller.end {
                for &item in &self.items[smaller.first..smaller.end] {
                    self.part_of[item as usize] = self.parts.len() as u32;
                }
                self.parts.push(smaller);
            }
        }
    }
}

/// By state: a number that only states with the same language share. They all do if every state
/// leads to a final one.
pub(super) fn equivalent_states(is_final: &[bool], transitions: &[Transition]) -> Vec<u32> {
    let mut blocks = Refinement::new(
        &is_final
            .iter()
            .map(|&is_final| u32::from(is_final))
            .collect::<Vec<_>>(),
    );
    let mut cords = Refinement::new(
        &transitions
            .iter()
            .map(|transition| transition.letter)
            .collect::<Vec<_>>(),
    );
    let mut arriving = vec![Vec::new(); is_final.len()];
    for (index, transition) in (0..).zip(transitions) {
        arriving[transition.to as usize].push(index);
    }
    // Block 0 is what the others leave, so it splits no cord that they do not.
    let (mut block, mut cord) = (1, 0);
    while cord < cords.parts.len() {
        for &transition in cords.members(cord) {
            blocks.mark(transitions[transition as usize].from);
        }
        blocks.split();
        cord += 1;
        while block < blocks.parts.len() {
            for &state in blocks.members(block) {
                for &transition in &arriving[state as usize] {
                    cords.mark(transition);
                }
            }
            cords.split();
            block += 1;
        }
    }
    blocks.part_of
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_of_six_that_accepts_each_third_has_three_states() {
        let step = |from: u32| Transition {
            from,
            letter: 0,
            to: (from + 1) % 6,
        };
        let is_final = [true, false, false, true, false, false];
        let blocks = equivalent_states(&is_final, &Vec::from_iter((0..6).map(step)));
        for one in 0..6 {
            for other in 0..6 {
                assert_eq!(blocks[one] == blocks[other], one % 3 == other % 3);
            }
        }
    }
}
