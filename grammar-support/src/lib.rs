//! What the runtime and the readers of notations both need. Nothing here is a stable interface.
//!
//! It is a crate of its own so that those two can compile side by side.

#![cfg_attr(not(test), no_std)]
#![doc(hidden)]

extern crate alloc;

pub mod hashing;
pub mod quoting;
