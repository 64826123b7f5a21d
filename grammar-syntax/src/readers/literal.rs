//! A string whose escapes may be numbers, which are bytes in a byte grammar.

use crate::expr::{ExprKind, Written};

#[derive(Default)]
pub(super) struct Literal {
    /// The text and the numbers before `text`.
    parts: Vec<ExprKind>,
    text: String,
}

impl Literal {
    pub(super) fn push(&mut self, (value, written): (u32, Written)) {
        let is_text = |character: &char| character.is_ascii() || written == Written::Char;
        match char::from_u32(value).filter(is_text) {
            Some(character) => self.text.push(character),
            None => {
                self.end_text();
                self.parts.push(ExprKind::numbers(value, value));
            }
        }
    }

    fn end_text(&mut self) {
        if !self.text.is_empty() {
            self.parts
                .push(ExprKind::text(std::mem::take(&mut self.text)));
        }
    }

    /// `at` is the position of its opening quote.
    pub(super) fn into_atom(mut self, at: usize) -> ExprKind {
        if self.parts.is_empty() {
            return ExprKind::text(self.text);
        }
        self.end_text();
        ExprKind::Joined(self.parts.into_iter().map(|part| part.at(at)).collect())
    }
}
