//! Values that stand in a generated text for what depends on the text before them.

use std::ops::Range;

use grammar_support::hashing::Map;

use crate::grammar::Symbol;
use crate::grammar::draft::{Draft, Terminal};
use crate::grammar::values::ValueSet;

/// It is above every character, and below the values of labels.
const FIRST_MARKER: u32 = 1 << 24;
const SPACE: u32 = b' ' as u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marker {
    Newline,
    Indent,
    Dedent,
    /// The text of a label starts.
    Open,
    /// The text of this label ends.
    Close(u32),
    /// The text of this label comes again.
    Same(u32),
}

impl Marker {
    const PLAIN: [Self; 4] = [Self::Newline, Self::Indent, Self::Dedent, Self::Open];

    fn value(self) -> u32 {
        FIRST_MARKER
            + match self {
                Self::Newline => 0,
                Self::Indent => 1,
                Self::Dedent => 2,
                Self::Open => 3,
                Self::Close(label) => 4 + 2 * label,
                Self::Same(label) => 5 + 2 * label,
            }
    }

    fn of(value: u32) -> Option<Self> {
        Some(match value.checked_sub(FIRST_MARKER)? {
            index @ 0..4 => Self::PLAIN[index as usize],
            index if index % 2 == 0 => Self::Close(index / 2 - 2),
            index => Self::Same(index / 2 - 2),
        })
    }

    pub(crate) fn terminal(self, draft: &mut Draft) -> Symbol {
        draft.terminal(&Terminal::Values(ValueSet::single(self.value())))
    }
}

/// The text that `values` stand for. Each block is indented by two more spaces.
pub(crate) fn render(values: &[u32]) -> Vec<u32> {
    let (mut text, mut labels) = (Vec::new(), Map::<u32, Range<usize>>::default());
    let (mut depth, mut opened) = (0_usize, 0);
    let mut starts_line = values.contains(&Marker::Newline.value());
    for &value in values {
        let marker = Marker::of(value);
        let is_token = matches!(marker, None | Some(Marker::Open)) && value != SPACE;
        if starts_line && is_token {
            text.resize(text.len() + 2 * depth, SPACE);
            starts_line = false;
        }
        match marker {
            Some(Marker::Newline) => {
                text.push(b'\n'.into());
                starts_line = true;
            }
            Some(Marker::Indent) => depth += 1,
            Some(Marker::Dedent) => depth = depth.saturating_sub(1),
            Some(Marker::Open) => opened = text.len(),
            Some(Marker::Close(label)) => labels.insert(label, opened..text.len()),
            Some(Marker::Same(label)) => {
                text.extend_from_within(labels.get(&label).cloned().unwrap_or_default())
            }
            None if starts_line => {}
            None => text.push(value),
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markers_become_indentation_and_repeated_text() {
        let value = |character: char| match character {
            'N' => Marker::Newline.value(),
            'I' => Marker::Indent.value(),
            'D' => Marker::Dedent.value(),
            '(' => Marker::Open.value(),
            ')' => Marker::Close(7).value(),
            'S' => Marker::Same(7).value(),
            other => other.into(),
        };
        let values: Vec<u32> = " a N I (bc)-S N D d N".chars().map(value).collect();
        let text: String = render(&values)
            .into_iter()
            .filter_map(char::from_u32)
            .collect();
        assert_eq!(text, "a \n  bc-bc \nd \n");
    }
}
