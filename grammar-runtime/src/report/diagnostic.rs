//! Errors as `miette` reports them.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;

use miette::{Diagnostic, LabeledSpan};

use super::error::{Error, ErrorKind};
use crate::tables::alphabet::has_vocabulary;

/// Give the input with `miette::Report::with_source_code`. Errors about words or tokens have no
/// labels, since their ranges are indices and not offsets in a text.
impl Diagnostic for Error {
    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        if has_vocabulary(self.expected().input_kind()) {
            return None;
        }
        let label = match self.kind() {
            ErrorKind::Unexpected => "not expected",
            ErrorKind::Incomplete if self.span().is_empty() => "the input ends here",
            ErrorKind::Incomplete | ErrorKind::Invalid => "here",
            ErrorKind::Limit => "read this far",
            ErrorKind::WrongInput => return None,
        };
        let span = LabeledSpan::new_primary_with_span(Some(label.into()), self.span());
        let opener = self
            .opener()
            .map(|span| LabeledSpan::at(span, "opened here"));
        Some(Box::new([span].into_iter().chain(opener)))
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        let edits: Vec<String> = self.edits().map(ToString::to_string).collect();
        (!edits.is_empty()).then(|| Box::new(edits.join(", and ")) as _)
    }
}
