//! The forms that mean different things in different kinds of EBNF.
//!
//! Each public function is about one form, and its comment gives that form's readings. It returns a
//! `Doubt` with the two readings, the evidence for each from the strongest down, and the help for a
//! file that has no evidence. One that returns an `Option` gives `None` where its form does not
//! stand. The reader never takes a reading that no evidence speaks for, and only names it in the
//! error.
//!
//! "A class to the W3C" is short for "a class in the W3C's notation".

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
