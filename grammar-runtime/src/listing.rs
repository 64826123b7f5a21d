//! Collecting into a `Vec`, in a way that is quick to compile.
//!
//! `collect` brings a dozen specialised functions with it for each type of iterator. The compiler
//! has hundreds of those, and they came to a tenth of a user's clean build.

use alloc::vec::Vec;

/// For every iterator.
pub trait Listing: Iterator + Sized {
    /// As `collect`.
    fn into_vec(self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        for item in self {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> Listing for I {}
