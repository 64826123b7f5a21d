//! Turning line breaks and indentation into tokens, as section 2.1 of Python's reference does.

use alloc::vec::Vec;
use core::cmp::Ordering;

use crate::limits::{Limit, Meter};

/// How far a line is indented.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Width {
    /// With tabs that go to the next multiple of 8.
    columns: u32,
    /// With tabs of one column. Lines must compare alike by both counts.
    characters: u32,
}

impl Width {
    /// The width after one more `byte`, unless that is no white space.
    #[inline(always)]
    pub(super) fn after(self, byte: u8) -> Option<Self> {
        let columns = match byte {
            b' ' => self.columns,
            b'\t' => self.columns | 7,
            b'\x0C' => return Some(Self::default()),
            _ => return None,
        };
        Some(Self {
            columns: columns.saturating_add(1),
            characters: self.characters.saturating_add(1),
        })
    }
}

/// A line break, and the white space after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Break {
    /// The bytes of the line break itself.
    len: usize,
    width: Width,
}

impl Break {
    pub(super) fn new(bytes: impl Iterator<Item = u8>) -> Self {
        let (mut width, mut len) = (Width::default(), 0);
        for byte in bytes {
            match width.after(byte) {
                Some(wider) => width = wider,
                None => len += 1,
            }
        }
        Self { len, width }
    }

    /// The same for the first `len` bytes of `text`. Spaces are counted with no loop, whose end a
    /// processor would guess wrong on most lines.
    #[inline(always)]
    pub(super) fn in_slice(text: &[u8], len: usize) -> Self {
        const SPACES: u128 = u128::from_le_bytes([b' '; 16]);
        if let [b'\n', rest @ ..] = text
            && let [low, high, ..] = rest.as_chunks().0
        {
            let spaces = |chunk| (u128::from_le_bytes(chunk) ^ SPACES).trailing_zeros() / 8;
            let columns = spaces(*low) + spaces(*high) * (spaces(*low) / 16);
            if columns as usize + 1 == len {
                let characters = columns;
                let width = Width {
                    columns,
                    characters,
                };
                return Self { len: 1, width };
            }
        }
        Self::new(text[..len].iter().copied())
    }
}

/// What has been read of the present line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Line {
    /// Only this much white space, at the very start of the input.
    First(Width),
    /// No token yet. The last line that had one ended at the offset `after`.
    Blank { width: Width, after: usize },
    /// A token.
    Begun,
}

/// An open block, as an index into [`Levels`]. 0 is the margin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LevelId(u32);

/// The part of a cursor that `#[indentation]` needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Layout {
    pub(super) line: Line,
    pub(super) level: LevelId,
    /// How many brackets are open.
    pub(super) brackets: u32,
}

impl Layout {
    pub(super) const START: Self = Self {
        line: Line::First(Width {
            columns: 0,
            characters: 0,
        }),
        level: LevelId(0),
        brackets: 0,
    };

    /// Notes a token. `bracket` is its entry in the table of brackets.
    #[inline(always)]
    pub(super) fn pass_token(&mut self, bracket: u8) {
        self.line = Line::Begun;
        self.brackets = self
            .brackets
            .saturating_add_signed(bracket.cast_signed().into());
    }

    /// Whether a line break here is a `NEWLINE`.
    #[inline(always)]
    pub(super) fn ends_line(self) -> bool {
        self.line == Line::Begun && self.brackets == 0
    }

    /// Notes a line break outside brackets, at the offset `start`. Returns the offset at which the
    /// white space after it starts.
    #[inline(always)]
    pub(super) fn pass_break(&mut self, start: usize, Break { len, width }: Break) -> usize {
        let end = start + len;
        let after = match self.line {
            Line::Blank { after, .. } => after,
            _ => end,
        };
        self.line = Line::Blank { width, after };
        end
    }
}

/// What the indentation of a line asks for before its first token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    Indent,
    Dedent,
    /// The line is shallower than this level, and deeper than the one round it.
    Misaligned(LevelId),
    /// How the line compares with this level depends on the width of a tab.
    MixedTabs(LevelId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Level {
    width: Width,
    outer: LevelId,
    /// The offset of the first token in the block.
    start: usize,
    /// The number of that token's line, once a stream is about to drop the text. Until then, 0.
    line: usize,
}

/// The stacks of open blocks of all cursors, linked by indices so that a cursor is cheap to copy.
#[derive(Clone, Debug, Default)]
pub(crate) struct Levels {
    levels: Vec<Level>,
    /// How many belong to input that a stream has taken for good.
    settled: usize,
    /// How many were open when the closed ones were last dropped.
    survivors: usize,
}

impl Levels {
    #[inline(always)]
    fn get(&self, level: LevelId) -> Option<&Level> {
        self.levels.get((level.0 as usize).wrapping_sub(1))
    }

    #[inline(always)]
    fn width(&self, level: LevelId) -> Width {
        self.get(level).map_or(Width::default(), |own| own.width)
    }

    #[inline(always)]
    pub(crate) fn outer(&self, level: LevelId) -> LevelId {
        self.get(level).map_or(level, |own| own.outer)
    }

    /// What must come before the first token of a line of this `width`, inside `level`.
    #[inline(always)]
    pub(super) fn change(&self, level: LevelId, width: Width) -> Option<Change> {
        let own = self.width(level);
        let order = width.columns.cmp(&own.columns);
        match order {
            Ordering::Less if width.columns > self.width(self.outer(level)).columns => {
                Some(Change::Misaligned(level))
            }
            Ordering::Less => Some(Change::Dedent),
            _ if width.characters.cmp(&own.characters) != order => Some(Change::MixedTabs(level)),
            Ordering::Greater => Some(Change::Indent),
            Ordering::Equal => None,
        }
    }

    /// Opens a block whose first token is at the offset `start`.
    #[inline(always)]
    pub(super) fn open(
        &mut self,
        outer: LevelId,
        width: Width,
        start: usize,
        meter: &mut Meter,
    ) -> Result<LevelId, Limit> {
        // Rival cursors that open the same block must stay equal, so that they can merge.
        let is_same = |last: &Level| (last.outer, last.width, last.start) == (outer, width, start);
        if !self.levels.last().is_some_and(is_same) {
            let level = Level {
                width,
                outer,
                start,
                line: 0,
            };
            meter.push(&mut self.levels, level)?;
        }
        Ok(LevelId(self.levels.len() as u32))
    }

    /// The line on which `level` opened, unless it is the margin. `line_at` takes an offset.
    pub(crate) fn line(&self, level: LevelId, line_at: impl Fn(usize) -> usize) -> Option<usize> {
        let own = self.get(level)?;
        Some(if own.line == 0 {
            line_at(own.start)
        } else {
            own.line
        })
    }

    /// Keeps the levels so far for good, each with the number of its line.
    pub(super) fn settle(&mut self, mut line_at: impl FnMut(usize) -> usize) {
        for level in &mut self.levels[self.settled..] {
            level.line = line_at(level.start);
        }
        self.settled = self.levels.len();
    }

    /// Drops the levels since the last [`settle`](Self::settle).
    pub(super) fn forget(&mut self) {
        self.levels.truncate(self.settled);
    }

    /// Drops all levels but `innermost` and those round it, if there are enough to be worth it.
    /// They must all be settled. Returns the new index of `innermost`.
    pub(super) fn keep_only(&mut self, innermost: LevelId) -> LevelId {
        if self.levels.len() < 2 * self.survivors + 64 {
            return innermost;
        }
        // A level comes after the one round it, so the open ones can be moved to the back in order.
        let (mut level, mut first) = (innermost, self.levels.len());
        while let Some(&own) = self.get(level) {
            (level, first) = (own.outer, first - 1);
            self.levels[first] = own;
        }
        self.levels.drain(..first);
        for (outer, level) in (0..).zip(&mut self.levels) {
            level.outer = LevelId(outer);
        }
        (self.settled, self.survivors) = (self.levels.len(), self.levels.len());
        LevelId(self.levels.len() as u32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    fn width(white_space: &str) -> Width {
        let mut bytes = white_space.bytes();
        bytes.try_fold(Width::default(), Width::after).unwrap()
    }

    fn nested(levels: &mut Levels, white_space: &[&str]) -> LevelId {
        let mut meter = Meter::new(Limits::none());
        white_space.iter().fold(LevelId::default(), |outer, own| {
            let start = levels.levels.len();
            levels.open(outer, width(own), start, &mut meter).unwrap()
        })
    }

    #[test]
    fn a_line_is_compared_with_the_open_levels() {
        let mut levels = Levels::default();
        let inner = nested(&mut levels, &["    ", "    \t"]);
        for (white_space, change) in [
            ("    \t", None),
            ("  \x0C    \t", None),
            ("    \t ", Some(Change::Indent)),
            ("    ", Some(Change::Dedent)),
            ("     ", Some(Change::Misaligned(inner))),
            ("        ", Some(Change::MixedTabs(inner))),
            ("\t ", Some(Change::MixedTabs(inner))),
        ] {
            assert_eq!(
                levels.change(inner, width(white_space)),
                change,
                "{white_space:?}"
            );
        }
    }

    #[test]
    fn spaces_are_counted_alike_with_and_without_a_loop() {
        for (start, rest) in [("\n", ""), ("\r\n", ""), ("\n", "\t"), ("\n\x0C", " ")] {
            for spaces in 0..40 {
                let own = [start, &" ".repeat(spaces), rest].concat();
                let text = [&own, "x", &" ".repeat(40)].concat();
                let quick = Break::in_slice(text.as_bytes(), own.len());
                assert_eq!(quick, Break::new(own.bytes()), "{own:?}");
            }
        }
    }

    #[test]
    fn closed_levels_are_dropped_and_open_ones_keep_their_lines() {
        let mut levels = Levels::default();
        let innermost = (0..50).map(|_| nested(&mut levels, &[" ", "  "])).last();
        levels.settle(|start| start + 1);
        let innermost = levels.keep_only(innermost.unwrap());
        assert_eq!(levels.levels.len(), 2);
        let lines = [innermost, levels.outer(innermost)].map(|level| levels.line(level, |_| 0));
        assert_eq!(lines, [Some(100), Some(99)]);
    }
}
