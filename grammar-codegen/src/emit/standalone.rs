//! `#[standalone]` code: an automaton's tables, and a `const fn` that runs them.
//!
//! It has no indexing and no checked arithmetic, so that no path in it can panic, whatever the
//! build's settings.

use grammar_core::__compiler::Standalone;
use grammar_core::InputKind;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::emitter::shadows;
use super::input::slice_of;
use crate::parse::tokens::unraw;

/// The type that the code is for.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) name: &'a Ident,
    pub(crate) visibility: &'a TokenStream,
    pub(crate) input: InputKind,
    pub(crate) depth: Option<usize>,
}

impl Subject<'_> {
    fn error_name(self) -> Ident {
        format_ident!("{}Error", unraw(self.name), span = self.name.span())
    }

    pub(crate) fn error_type(self) -> TokenStream {
        let (visibility, name) = (self.visibility, self.error_name());
        let doc = format!(" Why `{}::check` refuses an input.", unraw(self.name));
        let too_deep = self.depth.map(|depth| {
            let doc = format!(
                " At this byte offset the input nests more than {depth} deep. It may or \
                 may not be a sentence."
            );
            quote!(#[doc = #doc] TooDeep(::core::primitive::usize),)
        });
        quote! {
            #[doc = #doc]
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug,
                     ::core::cmp::PartialEq, ::core::cmp::Eq)]
            #visibility enum #name {
                #[doc = " No sentence has the symbol at this byte offset."]
                Unexpected(::core::primitive::usize),
                #[doc = " The input is the start of a sentence, but ends too soon."]
                Incomplete,
                #too_deep
            }
        }
    }

    /// The items for the grammar's unnamed constant. Without `tables`, they only let uses
    /// type-check.
    pub(crate) fn items(self, tables: Option<&Standalone>) -> TokenStream {
        let (name, error, slice) = (
            self.name,
            self.error_name(),
            slice_of(self.input, &quote!(), &quote!()),
        );
        let bytes = if self.input == InputKind::Text {
            quote!(input.as_bytes())
        } else {
            quote!(input)
        };
        // The automaton is in a module, which sees none of the user's names. A module cannot name a
        // type that is declared in a function, so it has an error type of its own. The module's
        // name must not hide that of the grammar.
        let module = match &*unraw(name) {
            "automaton" => format_ident!("machine"),
            _ => format_ident!("automaton"),
        };
        let runner = match tables {
            Some(tables) => runner(tables, self.input, self.depth),
            None => quote!(
                pub(super) const fn run<T: ?Sized>(_: &T) -> Result<(), Refusal> {
                    Ok(())
                }
            ),
        };
        let shadows = shadows(&["input"]);
        let too_deep = self
            .depth
            .iter()
            .map(|_| quote!(TooDeep))
            .collect::<Vec<_>>();
        let matches = self.depth.is_none().then(|| {
            quote! {
                #[doc = " Whether the input is a sentence. It never allocates or panics."]
                #[inline]
                #[must_use]
                pub const fn matches(input: &#slice) -> ::core::primitive::bool {
                    Self::check(input).is_ok()
                }
            }
        });
        quote! {
            #shadows
            mod #module {
                use ::core::prelude::v1::{Err, Ok, Result, Some};
                pub(super) enum Refusal { Unexpected(usize), Incomplete, #(#too_deep(usize))* }
                #runner
            }
            impl #name {
                #matches
                #[doc = " The verdict, with the place of a refusal. It never allocates or panics."]
                #[doc = ""]
                #[doc = " # Errors"]
                #[doc = " If the input is no sentence."]
                pub const fn check(input: &#slice) -> ::core::result::Result<(), #error> {
                    ::core::result::Result::Err(match #module::run(#bytes) {
                        ::core::result::Result::Ok(()) => return ::core::result::Result::Ok(()),
                        ::core::result::Result::Err(#module::Refusal::Unexpected(__at)) =>
                            #error::Unexpected(__at),
                        ::core::result::Result::Err(#module::Refusal::Incomplete) =>
                            #error::Incomplete,
                        #(::core::result::Result::Err(#module::Refusal::#too_deep(__at)) =>
                            #error::TooDeep(__at),)*
                    })
                }
            }
            impl ::core::fmt::Display for #error {
                fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    match *self {
                        Self::Unexpected(__at) =>
                            ::core::write!(
                                __f, "offset {}: no sentence has this symbol here", __at
                            ),
                        Self::Incomplete => __f.write_str("the input ends too soon"),
                        #(Self::#too_deep(__at) =>
                            ::core::write!(__f, "offset {}: the input nests too deep", __at),)*
                    }
                }
            }
            impl ::core::error::Error for #error {}
        }
    }
}

/// The smallest type for numbers up to `most`.
fn number_type(most: u32) -> Ident {
    format_ident!(
        "u{}",
        [8_u32, 16]
            .into_iter()
            .find(|bits| most >> bits == 0)
            .unwrap_or(32)
    )
}

/// A `const fn` that looks `numbers` up, and gives `otherwise` past their end.
fn table(name: &str, numbers: &[u32], otherwise: u32) -> TokenStream {
    let (name, item) = (
        format_ident!("{name}"),
        number_type(numbers.iter().copied().max().unwrap_or(0)),
    );
    let (numbers, otherwise) = (
        numbers.iter().copied().map(Literal::u32_unsuffixed),
        Literal::u32_unsuffixed(otherwise),
    );
    let widened = if item == "u32" {
        quote!(*number)
    } else {
        quote!(*number as u32)
    };
    quote! {
        const fn #name(index: u32) -> u32 {
            const NUMBERS: &[#item] = &[#(#numbers),*];
            match NUMBERS.split_at_checked(index as usize) {
                Some((_, [number, ..])) => #widened,
                _ => #otherwise,
            }
        }
    }
}

/// Emits `next_column`, which gives the table's column for the first symbol of some bytes, and the
/// bytes after that symbol.
fn reader(tables: &Standalone, kind: InputKind) -> TokenStream {
    let (low, end) = (
        table("low_column", &tables.low_columns, 0),
        Literal::u32_unsuffixed(tables.end_column),
    );
    if kind == InputKind::Bytes {
        return quote! {
            #low
            const fn next_column(bytes: &[u8]) -> (u32, &[u8]) {
                match bytes {
                    [byte, rest @ ..] => (low_column(*byte as u32), rest),
                    [] => (#end, bytes),
                }
            }
        };
    }
    let (starts, columns) = (
        table("run_start", &tables.run_starts, u32::MAX),
        table("run_column", &tables.run_columns, 0),
    );
    let half = Literal::usize_unsuffixed(tables.run_starts.len().next_power_of_two() / 2);
    quote! {
        #low
        #starts
        #columns
        const fn next_column(bytes: &[u8]) -> (u32, &[u8]) {
            let (mut character, mut rest) = match bytes {
                [byte @ 0..=0x7F, rest @ ..] => return (low_column(*byte as u32), rest),
                [byte @ 0x80..=0xDF, rest @ ..] => (*byte as u32 & 0x1F, rest),
                [byte @ 0xE0..=0xEF, rest @ ..] => (*byte as u32 & 0x0F, rest),
                [byte, rest @ ..] => (*byte as u32 & 0x07, rest),
                [] => return (#end, bytes),
            };
            while let [byte @ 0x80..=0xBF, after @ ..] = rest {
                character = character.wrapping_shl(6) | (*byte as u32 & 0x3F);
                rest = after;
            }
            let (mut run, mut stride) = (0, #half);
            while stride > 0 {
                if run_start(run | stride) <= character {
                    run |= stride;
                }
                stride = stride.wrapping_shr(1);
            }
            (run_column(run), rest)
        }
    }
}

/// The statement that declares the stack, and the code in the loop that pushes and pops.
fn stack(tables: &Standalone, depth: usize) -> (TokenStream, TokenStream) {
    let len = Literal::usize_unsuffixed(tables.pushes_per_level * (depth + 1));
    let item = number_type(tables.states);
    let first_pop = Literal::u32_unsuffixed(tables.end_column + 1);
    let arms = quote! {
        if found < REFUSE {
            match stack.split_at_mut_checked(height) {
                Some((_, [top, ..])) => *top = state as #item,
                _ => return Err(Refusal::TooDeep(offset)),
            }
            height = height.wrapping_add(1);
            state = found.wrapping_sub(STATES);
            rest = after;
            continue;
        }
        if found > ACCEPT {
            height = height.wrapping_sub(1);
            if let Some((_, [waiting, ..])) = stack.split_at_checked(height) {
                let pop = found.wrapping_sub(ACCEPT).wrapping_sub(1);
                state = step(*waiting as u32, pop.wrapping_add(#first_pop));
                continue;
            }
        }
    };
    (
        quote!(let (mut stack, mut height) = ([0; #len], 0_usize);),
        arms,
    )
}

/// Emits the tables and `run`, the loop over them.
fn runner(tables: &Standalone, kind: InputKind, depth: Option<usize>) -> TokenStream {
    let [states, refuse, accept] =
        [tables.states, 2 * tables.states, 2 * tables.states + 1].map(Literal::u32_unsuffixed);
    let (moves, reader) = (
        table("move_at", &tables.moves, 2 * tables.states),
        reader(tables, kind),
    );
    let (stack, arms) = depth.map(|depth| stack(tables, depth)).unzip();
    let refuse = depth.map(|_| quote!(const REFUSE: u32 = #refuse;));
    quote! {
        const STATES: u32 = #states;
        #refuse
        const ACCEPT: u32 = #accept;
        #moves
        #reader
        const fn step(state: u32, column: u32) -> u32 {
            move_at(column.wrapping_mul(STATES).wrapping_add(state))
        }
        pub(super) const fn run(bytes: &[u8]) -> Result<(), Refusal> {
            let (mut state, mut rest) = (0, bytes);
            #stack
            loop {
                let (column, after) = next_column(rest);
                let (found, offset) = (step(state, column), bytes.len().wrapping_sub(rest.len()));
                if found < STATES {
                    state = found;
                    rest = after;
                    continue;
                }
                #arms
                return match rest {
                    _ if found == ACCEPT => Ok(()),
                    [] => Err(Refusal::Incomplete),
                    _ => Err(Refusal::Unexpected(offset)),
                };
            }
        }
    }
}
