//! Tables as the initialisers of statics.

use grammar_core::__compiler::{Compiled, Config, Map, repair_tables, search_tables, tabulated};
use grammar_core::__private::{
    Alphabet, Automaton, Cache, Caches, ClassSets, Commands, Conditions, Indentation, Kinds,
    Labels, Lists, Machine, Names, Network, Packed, ParseTables, PatternId, Policy, Program,
    QuickTable, RepairTables, Roles, Root, RuleTable, Runs, Scanner, Search, Shared, Sparse,
    Tables, Vocabulary,
};
use grammar_core::{Grammar, InputKind, Notation};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::build::built::BuiltGrammar;
use crate::diagnostics::Diagnostic;

/// A longer table is a byte string, which rustc compiles ten times faster than numbers.
const MOST_SPELT_OUT: usize = 200;

/// The statics of one grammar.
#[derive(Default)]
struct Statics {
    items: TokenStream,
    /// The tables that several others refer to, by their text. Each gets one static.
    shared: Map<String, Ident>,
    /// The static of each shared table by its address, which saves spelling a large one out again.
    seen: Map<(*const (), &'static str), Ident>,
    /// The size of all the numbers and names so far.
    bytes: usize,
}

impl Statics {
    fn add<T: Table>(&mut self, name: &str, table: &T) {
        let value = table.emit(self);
        self.declare(&format_ident!("{name}"), T::NAME, &value);
    }

    fn declare(&mut self, name: &Ident, kind: &str, value: &TokenStream) {
        let kind = format_ident!("{kind}");
        self.items
            .extend(quote!(static #name: __rt::#kind = #value;));
    }

    /// Adds the statics that every grammar has. An `error` takes the place of the recognizer's
    /// tables.
    fn add_usual(&mut self, grammar: &Grammar, compiled: &Compiled, error: Option<&Diagnostic>) {
        match error {
            Some(error) => {
                self.declare(&format_ident!("__TABLES"), Tables::NAME, &error.to_error())
            }
            None => self.add("__TABLES", &compiled.tables),
        }
        self.add("__TREES", &tabulated(compiled.parse_tables.clone()));
        self.add("__RULES", &grammar.rule_table());
        self.add("__CNF", &compiled.cnf.rule_table());
    }
}

pub(super) fn statics(built: &BuiltGrammar, is_regular: bool) -> TokenStream {
    let mut statics = Statics::default();
    statics.add_usual(&built.lowered.grammar, &built.compiled, None);
    if built.compiled.tables.is_chartless() && !is_regular {
        statics.declare(
            &format_ident!("__AUTOMATON"),
            Tables::NAME,
            &quote!(__TABLES.without_chart()),
        );
    }
    for (index, view) in built.value_views.iter().enumerate() {
        statics.add(&format!("__VALUES_{index}"), view);
    }
    if let Some(captures) = &built.captures {
        statics.add("__CAPTURES", &captures.view);
    }
    if let Some(repairs) = &built.repairs {
        statics.add("__REPAIRS", repairs);
    }
    if let Some(search) = &built.search {
        statics.add("__SEARCH", search);
    }
    statics.items
}

/// Tables that only let uses of a failed grammar type-check. Its error keeps them from running.
pub(super) fn stub(error: Option<&Diagnostic>, has_search: bool, recovers: bool) -> TokenStream {
    let mut statics = Statics::default();
    if let Ok(grammar) = Grammar::parse("stub = ();", Notation::Macro)
        && let Ok(compiled) = Compiled::new(&grammar, Config::Usual)
    {
        statics.add_usual(&grammar, &compiled, error);
        if recovers {
            statics.add("__REPAIRS", &repair_tables(&grammar, &compiled.tables));
        }
        if has_search && let Ok(search) = search_tables(&grammar) {
            statics.add("__SEARCH", &search);
        }
    }
    statics.items
}

/// The bytes of the tables that the macro emits for the lexer, and what `check` and then `parse` add
/// to those.
#[cfg(feature = "command")]
pub fn table_sizes(compiled: &Compiled) -> [usize; 3] {
    let mut statics = Statics::default();
    let mut size_of = |table: &dyn Emit| {
        table.emit(&mut statics);
        std::mem::take(&mut statics.bytes)
    };
    let lexer = size_of(&compiled.tables.scanner);
    let check = size_of(&compiled.tables);
    let parse = size_of(&tabulated(compiled.parse_tables.clone()));
    [lexer, check, parse]
}

trait Emit {
    fn emit(&self, statics: &mut Statics) -> TokenStream;
}

/// What a static can hold.
trait Table: Emit {
    const NAME: &'static str;
}

/// Emits a struct field by field. Destructuring makes a forgotten field an error here.
macro_rules! emit_fields {
    ($($name:ident { $($field:ident),* })*) => {$(
        impl Table for $name {
            const NAME: &'static str = stringify!($name);
        }

        impl Emit for $name {
            fn emit(&self, statics: &mut Statics) -> TokenStream {
                let Self { $($field),* } = self;
                let mut fields = TokenStream::new();
                $(
                    let value = $field.emit(statics);
                    fields.extend(quote!($field: #value,));
                )*
                quote!(__rt::$name { #fields })
            }
        }
    )*};
}

emit_fields! {
    Tables {
        alphabet, sets, shifts, waits, seeds, follows, groups, ancestors, accepts_empty, automaton,
        caches, rungs, scanner, labels, roles
    }
    Alphabet { kind, vocabulary, class_count, run_starts, run_classes, byte_classes }
    RuleTable {
        kind, vocabulary, names, identifiers, standings, provenance, counts, scanner, terminals,
        rules, start
    }
    Automaton {
        is_finite, is_deterministic, moves, first_pop, cells, contexts, awaited, by_cell,
        pair_columns, double_shifts, byte_columns, runs }
    ParseTables {
        alphabet, sets, positions, beginnings, rules, nonterminals, names, kinds, start, root,
        conditions, scanner, has_cycles, policy, machine, cache
    }
    Scanner {
        conditions, starts, moves, marks, alive, open, patterns, lexemes_of, lexemes, skips, names,
        followers, network, indentation, commands, quick, has_spelt_gaps, is_context_free
    }
    QuickTable { rows, emits, contests, runs }
    Network { transitions, sets }
    Commands { effects, mode_changes, program }
    Program { instructions, sets, starts, patterns, end_class }
    Indentation { line_break, newline, indent, dedent, brackets }
    Runs { sets, set_of }
    Machine { entries, width, unions, overlaps, restores, moves, origins, events, keys, runs }
    Sparse { slots, len }
    Search { forward, backward, conditions, marks, mark_classes, probes, word_bounds }
    Conditions { alphabet, moves, at_end }
    Kinds { codes, names, fields, skips, literal, space, is_lossless }
    Roles { flags, partners, rules, firsts }
    RepairTables { roles, texts, gaps, values, terminals, sentence }
    Labels { names, firsts }
    Vocabulary { names, exact }
    ClassSets { stride, bits }
    Lists { bounds, items }
}

impl<T: Table> Emit for Shared<T> {
    fn emit(&self, statics: &mut Statics) -> TokenStream {
        let address = (std::ptr::from_ref::<T>(self).cast(), T::NAME);
        if !statics.seen.contains_key(&address) {
            let value = T::emit(self, statics);
            let fresh = format_ident!("__{}_{}", T::NAME.to_uppercase(), statics.shared.len());
            let name = statics
                .shared
                .entry(value.to_string())
                .or_insert(fresh.clone())
                .clone();
            if name == fresh {
                statics.declare(&name, T::NAME, &value);
            }
            statics.seen.insert(address, name);
        }
        let name = &statics.seen[&address];
        quote!(__rt::Shared::Static(&#name))
    }
}

impl<T: Emit> Emit for Option<T> {
    fn emit(&self, statics: &mut Statics) -> TokenStream {
        match self.as_ref().map(|value| value.emit(statics)) {
            Some(value) => quote!(__rt::Some(#value)),
            None => quote!(__rt::None),
        }
    }
}

impl<const WIDTH: usize> Emit for Packed<WIDTH> {
    fn emit(&self, statics: &mut Statics) -> TokenStream {
        statics.bytes += WIDTH * self.raw().len();
        if self.raw().len() > MOST_SPELT_OUT {
            let bytes = Literal::byte_string(self.raw().as_flattened());
            return quote!(__rt::Packed::from_bytes(#bytes));
        }
        let value = |bytes: &[u8; WIDTH]| {
            bytes
                .iter()
                .rev()
                .fold(0, |value, &byte| value << 8 | u32::from(byte))
        };
        let numbers = self.raw().iter().map(value).map(Literal::u32_unsuffixed);
        quote!(__rt::Packed::new(&__rt::pack([#(#numbers),*])))
    }
}

impl Emit for PatternId {
    fn emit(&self, statics: &mut Statics) -> TokenStream {
        let index = self.0.emit(statics);
        quote!(__rt::PatternId(#index))
    }
}

impl Emit for Names {
    fn emit(&self, statics: &mut Statics) -> TokenStream {
        let (bounds, text) = self.parts();
        let bounds = bounds.emit(statics);
        statics.bytes += text.len();
        quote!(__rt::Names::new(#bounds, #text))
    }
}

impl Emit for Cache {
    fn emit(&self, _: &mut Statics) -> TokenStream {
        quote!(__rt::Cache::new())
    }
}

/// Each table needs a pool of its own. All pools have the same text, so a `Shared` would merge
/// them.
impl Emit for Caches {
    fn emit(&self, _: &mut Statics) -> TokenStream {
        if self.0.is_none() {
            return quote!(__rt::Caches(__rt::None));
        }
        quote!({
            static __POOL: __rt::CachePool = __rt::CachePool::new();
            __rt::Caches(__rt::Some(__rt::Shared::Static(&__POOL)))
        })
    }
}

impl Emit for InputKind {
    fn emit(&self, _: &mut Statics) -> TokenStream {
        let variant = format_ident!("{self:?}");
        quote!(__rt::InputKind::#variant)
    }
}

impl Emit for Root {
    fn emit(&self, _: &mut Statics) -> TokenStream {
        let variant = format_ident!("{self:?}");
        quote!(__rt::Root::#variant)
    }
}

impl Emit for Policy {
    fn emit(&self, _: &mut Statics) -> TokenStream {
        let variant = format_ident!("{self:?}");
        quote!(__rt::Policy::#variant)
    }
}

impl Emit for bool {
    fn emit(&self, _: &mut Statics) -> TokenStream {
        quote!(#self)
    }
}

impl Emit for u32 {
    fn emit(&self, statics: &mut Statics) -> TokenStream {
        (*self as usize).emit(statics)
    }
}

impl Emit for usize {
    fn emit(&self, _: &mut Statics) -> TokenStream {
        let number = Literal::usize_unsuffixed(*self);
        quote!(#number)
    }
}
