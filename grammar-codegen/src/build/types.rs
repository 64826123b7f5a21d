//! The Rust types of values.

use grammar_core::__compiler::{Quantity, Site, ValueType};
use proc_macro2::TokenStream;
use quote::quote;

use super::built::positions;
use crate::parse::items::Item;
use crate::parse::tokens::{unraw, with_type_names};

/// Writes `value_type` as Rust. `slice` is the type that the input is a reference to. The recursion
/// here is bounded by the limits on nesting.
pub(crate) fn tokens_of(
    items: &[Item],
    value_type: &ValueType,
    slice: &TokenStream,
) -> TokenStream {
    let inner = |value_type: &ValueType| tokens_of(items, value_type, slice);
    match value_type {
        ValueType::Written {
            unit,
            code,
            arguments,
        } => {
            let written = positions(items, Site::Rules(*unit))
                .map(|positions| positions.types[&code.0].clone());
            with_type_names(written.unwrap_or_default(), |name| {
                let (_, argument) = arguments.iter().find(|(known, _)| *known == unraw(name))?;
                Some(inner(argument))
            })
        }
        ValueType::Tuple(members) => {
            let members = members.iter().map(inner);
            quote!((#(#members),*))
        }
        ValueType::Text => quote!(&'input #slice),
        ValueType::Bound => quote!(_),
        ValueType::Count(_) => quote!(::core::primitive::usize),
        ValueType::Several(Quantity::Many, item) => {
            let item = inner(item);
            quote!(__rt::Vec<#item>)
        }
        ValueType::Several(_, item) => {
            let item = inner(item);
            quote!(__rt::Option<#item>)
        }
    }
}
