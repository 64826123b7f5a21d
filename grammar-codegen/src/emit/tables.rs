//! Tables as the initialisers of statics.

use grammar_core::__private::{
    Alphabet, Automaton, ClassSets, Compiled, Config, Lists, Names, Packed, ParseTables, RuleTable,
    Tables, Vocabulary,
};
use grammar_core::{Grammar, InputKind, Notation};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use crate::diagnostics::Diagnostic;

/// A longer table is a byte string, which rustc compiles ten times faster than numbers.
const MOST_SPELT_OUT: usize = 200;

/// An `error` takes the place of the recognizer's tables.
pub(super) fn statics(
    grammar: &Grammar,
    compiled: &Compiled,
    error: Option<&Diagnostic>,
) -> TokenStream {
    let (vocabulary, alphabet) = (
        compiled.tables.alphabet.vocabulary.emit(),
        compiled.tables.alphabet.emit(),
    );
    let (tables, parse_tables) = (
        error.map_or_else(|| compiled.tables.emit(), Diagnostic::to_error),
        compiled.parse_tables.emit(),
    );
    let (rules, cnf) = (
        grammar.rule_table().emit(),
        compiled.cnf.rule_table().emit(),
    );
    quote! {
        static __VOCABULARY: __rt::Vocabulary = #vocabulary;
        static __ALPHABET: __rt::Alphabet = #alphabet;
        static __TABLES: __rt::Tables = #tables;
        static __TREES: __rt::ParseTables = #parse_tables;
        static __RULES: __rt::RuleTable = #rules;
        static __CNF: __rt::RuleTable = #cnf;
    }
}

/// Tables that only let uses of a failed grammar type-check. Its error keeps them from running.
pub(super) fn stub(error: Option<&Diagnostic>) -> TokenStream {
    let grammar = Grammar::parse("stub = ();", Notation::Macro).ok();
    grammar
        .and_then(|grammar| {
            Some(statics(
                &grammar,
                &Compiled::new(&grammar, Config::Usual).ok()?,
                error,
            ))
        })
        .unwrap_or_default()
}

trait Emit {
    fn emit(&self) -> TokenStream;
}

/// Emits a struct field by field. Destructuring makes a forgotten field an error here.
macro_rules! emit_fields {
    ($($name:ident { $($field:ident),* $(; $shared:ident = $static_name:ident)? })*) => {$(
        impl Emit for $name {
            fn emit(&self) -> TokenStream {
                let Self { $($field,)* $($shared: _)? } = self;
                let mut fields = TokenStream::new();
                $(fields.extend(quote!($shared: __rt::Shared::Static(&$static_name),));)?
                $(
                    let value = $field.emit();
                    fields.extend(quote!($field: #value,));
                )*
                quote!(__rt::$name { #fields })
            }
        }
    )*};
}

emit_fields! {
    Tables { sets, shifts, waits, seeds, follows, groups, ancestors, accepts_empty, automaton; alphabet = __ALPHABET }
    Alphabet { kind, class_count, run_starts, run_classes, byte_classes; vocabulary = __VOCABULARY }
    RuleTable { kind, names, identifiers, generated, terminals, rules, start; vocabulary = __VOCABULARY }
    Automaton { is_finite, is_deterministic, moves, first_pop, cells, contexts, awaited, by_cell, pair_columns, double_shifts }
    ParseTables { alphabet, sets, positions, beginnings, left_sides, flags, names, start }
    Vocabulary { names, exact }
    ClassSets { stride, bits }
    Lists { bounds, items }
}

impl<const WIDTH: usize> Emit for Packed<WIDTH> {
    fn emit(&self) -> TokenStream {
        if self.raw().len() > MOST_SPELT_OUT {
            let bytes = Literal::byte_string(self.raw().as_flattened());
            return quote!(__rt::Packed::from_bytes(#bytes));
        }
        let value = |bytes: &[u8; WIDTH]| {
            Literal::u32_unsuffixed(
                bytes
                    .iter()
                    .rev()
                    .fold(0, |value, &byte| value << 8 | u32::from(byte)),
            )
        };
        let numbers = self.raw().iter().map(value);
        quote!(__rt::Packed::new(&__rt::pack([#(#numbers),*])))
    }
}

impl Emit for Names {
    fn emit(&self) -> TokenStream {
        let (bounds, text) = self.parts();
        let bounds = bounds.emit();
        quote!(__rt::Names::new(#bounds, #text))
    }
}

impl Emit for InputKind {
    fn emit(&self) -> TokenStream {
        let variant = format_ident!("{self:?}");
        quote!(__rt::InputKind::#variant)
    }
}

impl Emit for bool {
    fn emit(&self) -> TokenStream {
        quote!(#self)
    }
}

impl Emit for u32 {
    fn emit(&self) -> TokenStream {
        (*self as usize).emit()
    }
}

impl Emit for usize {
    fn emit(&self) -> TokenStream {
        let number = Literal::usize_unsuffixed(*self);
        quote!(#number)
    }
}
