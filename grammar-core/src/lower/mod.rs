//! From rules with operators to a plain grammar: names are resolved, and each group, repetition
//! and difference becomes a generated nonterminal.

pub(crate) mod difference;
mod operators;
mod regex;
pub(crate) mod scope;
mod terminals;

use crate::grammar::draft::Draft;
use crate::grammar::{Grammar, Symbol};
use crate::runtime::tables::alphabet::InputKind;
use crate::support::hashing::{Map, Set};
use crate::syntax::{Notation, Problem};
use difference::{DerivedPattern, Difference};
use scope::{Origin, Scope, Unresolved};

/// A plain grammar, and what was met on the way to it. Problems come with their unit's index.
#[derive(Debug)]
pub struct Lowered {
    /// `None` if there is an error, even one that was reported before.
    pub grammar: Option<Grammar>,
    /// What stands in the way.
    pub errors: Vec<(usize, Problem)>,
    /// Symbols of an NLTK file that have no rule.
    pub warnings: Vec<(usize, Problem)>,
    /// The rules that the start reaches, in the order they were found.
    pub reached: Vec<Origin>,
    /// The token patterns that differences made, each after those it is made of.
    pub derived_patterns: Vec<DerivedPattern>,
    origins: Vec<Origin>,
}

impl Lowered {
    /// The rule that a nonterminal is, or was generated for.
    pub fn origin(&self, symbol: Symbol) -> Origin {
        self.origins[symbol.index()]
    }
}

struct Lowering<'a> {
    scope: &'a Scope,
    draft: Draft,
    symbols: Map<Origin, Symbol>,
    /// The rules to lower, and the same as a set.
    queue: Vec<Origin>,
    queued: Set<Origin>,
    differences: Vec<Difference>,
    undefined: Map<(usize, String), Symbol>,
    /// The rule being lowered, and how many symbols have been generated for it.
    current: Origin,
    generated: usize,
    /// Whether the start does not reach it. A file's mistakes do not count there.
    is_spare: bool,
    is_broken: bool,
    result: Lowered,
}

/// The grammar that starts at `start`. It has the rules that this reaches, and the rest of its unit.
pub fn lower(scope: &Scope, start: Origin, kind: InputKind) -> Lowered {
    let result = Lowered {
        grammar: None,
        errors: Vec::new(),
        warnings: Vec::new(),
        reached: Vec::new(),
        derived_patterns: Vec::new(),
        origins: Vec::new(),
    };
    let mut lowering = Lowering {
        scope,
        draft: Draft::new(kind),
        symbols: Map::default(),
        queue: Vec::new(),
        queued: Set::default(),
        differences: Vec::new(),
        undefined: Map::default(),
        current: start,
        generated: 0,
        is_spare: false,
        is_broken: false,
        result,
    };
    let own = || (0..scope.rules(start.unit).len()).map(|rule| Origin { rule, ..start });
    // Numbering these first keeps the rules in the order they were written.
    own().for_each(|origin| _ = lowering.symbol_of(origin));
    let start_symbol = lowering.request(start);
    lowering.result.reached = lowering.drain();
    lowering.is_spare = true;
    own().for_each(|origin| _ = lowering.request(origin));
    lowering.drain();
    if !lowering.is_broken {
        lowering.resolve_differences();
    }
    Lowered {
        grammar: (!lowering.is_broken).then(|| lowering.draft.finish(start_symbol)),
        ..lowering.result
    }
}

impl Lowering<'_> {
    fn symbol_of(&mut self, origin: Origin) -> Symbol {
        *self.symbols.entry(origin).or_insert_with(|| {
            self.result.origins.push(origin);
            self.draft
                .nonterminal(&*self.scope.definition(origin).name, false)
        })
    }

    fn request(&mut self, origin: Origin) -> Symbol {
        if self.queued.insert(origin) {
            self.queue.push(origin);
        }
        self.symbol_of(origin)
    }

    /// Lowers the queue, and returns all that passed through it.
    fn drain(&mut self) -> Vec<Origin> {
        let mut done = 0;
        while let Some(&origin) = self.queue.get(done) {
            (self.current, self.generated) = (origin, 0);
            self.define(self.symbols[&origin], &self.scope.definition(origin).body);
            done += 1;
        }
        std::mem::take(&mut self.queue)
    }

    fn generate(&mut self) -> Symbol {
        self.generated += 1;
        self.result.origins.push(self.current);
        self.draft.nonterminal(
            format!(
                "{}_{}",
                self.scope.definition(self.current).name,
                self.generated
            ),
            true,
        )
    }

    /// Reports a problem in the present rule, and returns a symbol that matches nothing.
    fn refuse(&mut self, at: usize, message: Unresolved) -> Symbol {
        if !self.is_spare || self.scope.units[self.current.unit].kind.is_some() {
            self.is_broken = true;
            self.result
                .errors
                .extend(message.map(|message| (self.current.unit, Problem::new(at, message))));
        }
        self.generate()
    }

    fn name(&mut self, at: usize, other: Option<&(usize, String)>, name: &str) -> Symbol {
        let unit = self.current.unit;
        if let Some(&undefined) = self.undefined.get(&(unit, name.to_owned())) {
            return undefined;
        }
        let resolved = match other {
            Some((other_at, other)) => match self.scope.resolve_unit(unit, other) {
                Ok(other) => self.scope.resolve_in(other, name),
                Err(message) => return self.refuse(*other_at, Some(message)),
            },
            None => self.scope.resolve(unit, name),
        };
        match resolved {
            Err(Some(message)) if self.scope.notation(unit) == Some(Notation::Nltk) => {
                self.result
                    .warnings
                    .extend((!self.is_spare).then(|| (unit, Problem::new(at, message))));
                self.result.origins.push(self.current);
                *self
                    .undefined
                    .entry((unit, name.to_owned()))
                    .or_insert(self.draft.nonterminal(name, false))
            }
            resolved => self.reference(at, resolved),
        }
    }

    /// Prose means the rule that it cites, or failing that an imported rule named like its own.
    fn prose(&mut self, at: usize, text: &str, cited: Option<&str>) -> Symbol {
        let (scope, Origin { unit, .. }) = (self.scope, self.current);
        let own = cited
            .filter(|&name| name == text.trim())
            .and_then(|name| scope.own(unit, name))
            .filter(|&own| own != self.current);
        let found = own
            .or_else(|| scope.outside(unit, cited?))
            .or_else(|| scope.imported(unit, &scope.definition(self.current).name));
        let help = "help: import the file that defines it, and name that import after `with`";
        self.reference(
            at,
            found.ok_or_else(|| {
                scope.blame(
                    unit,
                    format!("`<{text}>` is prose, which cannot be matched\n{help}"),
                )
            }),
        )
    }

    fn inherited(&mut self, at: usize, name: &str) -> Symbol {
        let message = format!(
            "`=/` adds to `{name}`, which has no `=` definition\nhelp: import this file `with` the one that defines it"
        );
        let unit = self.current.unit;
        self.reference(
            at,
            self.scope
                .outside(unit, name)
                .ok_or_else(|| self.scope.blame(unit, message)),
        )
    }

    fn reference(&mut self, at: usize, resolved: Result<Origin, Unresolved>) -> Symbol {
        match resolved.and_then(|origin| {
            self.mismatch(origin.unit)
                .map_or(Ok(origin), |message| Err(Some(message)))
        }) {
            Ok(origin) => self.request(origin),
            Err(message) => self.refuse(at, message),
        }
    }

    /// Why the grammar being made cannot use the rules of `unit`.
    fn mismatch(&self, unit: usize) -> Option<String> {
        let (kind, other) = (self.draft.kind, &self.scope.units[unit]);
        let reads = match other.kind {
            Some(reads) => reads,
            None if self.scope.notation(unit) == Some(Notation::Nltk) => InputKind::Words,
            None if kind == InputKind::Tokens
                || (kind == InputKind::Words && self.scope.core == Some(unit)) =>
            {
                InputKind::Text
            }
            None => kind,
        };
        let help = match reads {
            InputKind::Words => "write `for [&str]` after this grammar's name",
            _ => "give both the same `for [ … ]`, or neither",
        };
        (reads != kind && unit != self.current.unit).then(|| {
            format!(
                "cannot mix input types: `{}` reads {}, but this grammar reads {}\nhelp: {help}",
                other.name,
                reads.plural(),
                kind.plural()
            )
        })
    }
}
