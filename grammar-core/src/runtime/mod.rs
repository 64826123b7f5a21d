//! Everything that runs on a user's input. Of the rest of this crate, it uses only `support`.

pub(crate) mod byte_sets;
pub(crate) mod calls;
pub(crate) mod captures;
pub(crate) mod chart;
pub(crate) mod derive;
pub(crate) mod input;
pub(crate) mod limits;
pub(crate) mod matched;
pub(crate) mod quoting;
#[cfg(feature = "std")]
pub(crate) mod reading;
pub(crate) mod regular;
pub(crate) mod report;
pub(crate) mod rules;
pub(crate) mod rules_text;
pub(crate) mod runs;
pub(crate) mod scan;
pub(crate) mod search;
pub(crate) mod stream;
pub(crate) mod tables;
pub(crate) mod trees;
pub(crate) mod values;
