//! The forms that mean different things in different kinds of EBNF.
//!
//! Each function is one entry. It returns a `Doubt` with the form's two readings, the evidence for
//! each from the strongest down, and the help for a file that has none. An entry that returns an
//! `Option` first tells whether its form stands at that place at all. Where no evidence speaks for
//! a reading, the reader never takes it, and only names it in the error.

pub(super) mod backslashes;
pub(super) mod bare;
pub(super) mod braces;
pub(super) mod brackets;
pub(super) mod classes;
pub(super) mod comments;
pub(super) mod habits;
pub(super) mod layout;
pub(super) mod quotes;
pub(super) mod ranges;
pub(super) mod signs;
pub(super) mod words;
