//! Which rule a name means, among the grammars and files that can see each other.

use std::sync::Arc;

use grammar_runtime::tables::alphabet::InputKind;
use grammar_support::hashing::Map;
use grammar_syntax::attributes::Settings;
use grammar_syntax::mistakes::Near;
use grammar_syntax::readers::{CORE_RULES, read};
use grammar_syntax::similar::nearest;
use grammar_syntax::source::SourceText;
use grammar_syntax::{Definition, Mistake, Module, Notation};

use super::tree::{Origin, Site};

/// A macro's grammar, or a file.
#[derive(Clone, Debug)]
pub struct Unit {
    /// The name by which other units refer to it.
    pub name: String,
    /// Its rules. They are `None` if the file could not be read, which has been reported.
    pub module: Option<Arc<Module>>,
    /// What a macro's grammar reads. A file has no kind of its own.
    pub kind: Option<InputKind>,
    /// The units that supply the rules that a file lacks.
    pub with: Vec<usize>,
    /// Whether it is `grammar Name = expr;`. Its one rule has no name, and so hides no other.
    pub is_unnamed: bool,
    /// The attributes that stand outside its rules.
    pub settings: Settings,
    /// Which invocation it is written in. A macro's grammar can name only the units of its own.
    pub invocation: usize,
    /// For `use grammar`: the unit of another invocation that its name stands for.
    pub stands_for: Option<usize>,
}

impl Unit {
    /// A file, with no attributes yet.
    pub fn new(name: String, module: Option<Arc<Module>>) -> Self {
        Self {
            name,
            module,
            kind: None,
            with: Vec::new(),
            is_unnamed: false,
            settings: Settings::default(),
            invocation: 0,
            stands_for: None,
        }
    }

    /// Whether it is written in a macro, rather than read from a file.
    pub(crate) fn is_inline(&self) -> bool {
        self.kind.is_some()
    }
}

/// Why a name means no rule: a mistake, or `None` if the cause has been reported.
pub(super) type Unresolved = Option<Mistake>;

/// All the units of one invocation.
#[derive(Debug)]
pub struct Scope {
    /// The units that were given, then one with ABNF's core rules if any needs those.
    pub(crate) units: Vec<Unit>,
    /// For each unit, the index of each rule by its name, in the form that its notation compares.
    indexes: Vec<Map<String, usize>>,
    /// The index of the unit with ABNF's core rules.
    pub(super) core: Option<usize>,
}

impl Scope {
    /// A scope of these `units`, which keep their indices.
    pub fn new(mut units: Vec<Unit>) -> Self {
        let has_abnf = units
            .iter()
            .filter_map(|unit| unit.module.as_ref())
            .any(|module| module.notation == Notation::Abnf);
        let core = has_abnf.then(|| {
            let module = read(
                &SourceText::decode(CORE_RULES.as_bytes(), None),
                Notation::Abnf,
            )
            .ok()
            .map(Arc::new);
            units.push(Unit::new("ABNF's core rules".into(), module));
            units.len() - 1
        });
        let index = |unit: &Unit| {
            let modules = unit.module.iter().filter(|_| !unit.is_unnamed);
            modules
                .flat_map(|module| {
                    module
                        .rules
                        .iter()
                        .map(|rule| module.notation.key(&rule.name))
                        .zip(0..)
                })
                .collect()
        };
        Self {
            indexes: units.iter().map(index).collect(),
            units,
            core,
        }
    }

    /// The units that it was given.
    pub fn into_units(mut self) -> Vec<Unit> {
        self.units.truncate(self.core.unwrap_or(usize::MAX));
        self.units
    }

    /// The rule at `origin`.
    pub fn definition(&self, origin: Origin) -> &Definition {
        &self.rules(origin.unit)[origin.rule]
    }

    /// All the rules of a unit.
    pub fn rules(&self, unit: usize) -> &[Definition] {
        self.units[unit]
            .module
            .as_ref()
            .map_or(&[], |module| &module.rules)
    }

    /// A unit's start rule, unless it could not be read.
    pub fn start(&self, unit: usize) -> Option<Origin> {
        self.units[unit].module.as_ref().map(|module| Origin {
            unit,
            rule: module.start,
        })
    }

    /// The attributes of a unit: those among its rules, then those outside them.
    pub fn settings(&self, unit: usize) -> impl Iterator<Item = (Site, &Settings)> {
        let Unit {
            module, settings, ..
        } = &self.units[unit];
        let inner = module
            .iter()
            .map(move |module| (Site::Rules(unit), &module.settings));
        inner.chain([(Site::Attributes(unit), settings)])
    }

    /// The rules of any unit that are called `name` from outside.
    pub(super) fn rules_anywhere(&self, name: &str) -> Result<Vec<Origin>, Mistake> {
        let units = 0..self.units.len();
        let found: Vec<Origin> = units
            .clone()
            .filter_map(|unit| self.rule_named(unit, name).ok())
            .collect();
        if found.is_empty() {
            return Err(Mistake::NoRule {
                name: name.into(),
                near: Near(nearest(name, &mut units.flat_map(|unit| self.names(unit)))),
            });
        }
        Ok(found)
    }

    pub(super) fn notation(&self, unit: usize) -> Option<Notation> {
        self.units[unit]
            .module
            .as_ref()
            .map(|module| module.notation)
    }

    /// The rule `name`, if `unit` itself defines it.
    pub(super) fn own(&self, unit: usize, name: &str) -> Option<Origin> {
        self.indexes[unit]
            .get(&self.notation(unit)?.key(name))
            .map(|&rule| Origin { unit, rule })
    }

    fn core_rule(&self, unit: usize, name: &str) -> Option<Origin> {
        self.own(
            self.core
                .filter(|_| self.notation(unit) == Some(Notation::Abnf))?,
            name,
        )
    }

    /// The rule `name` in the units that `unit` is imported with. If none has exactly that name, it
    /// may be spelt as Rust needs, so `int_lit` supplies `<int-lit>`.
    pub(super) fn imported(&self, unit: usize, name: &str) -> Option<Origin> {
        let (others, notation) = (&self.units[unit].with, self.notation(unit)?);
        let wanted = loose_key(notation, name);
        let spelt_otherwise = |&other: &usize| {
            let rule = self
                .names(other)
                .position(|known| loose_key(notation, known) == wanted)?;
            Some(Origin { unit: other, rule })
        };
        let exact = others.iter().find_map(|&other| self.own(other, name));
        exact.or_else(|| others.iter().find_map(spelt_otherwise))
    }

    /// A rule that a file uses but does not define. Core rules come first, so that one import's
    /// `char` cannot replace another's `CHAR`.
    pub(super) fn outside(&self, unit: usize, name: &str) -> Option<Origin> {
        self.core_rule(unit, name)
            .or_else(|| self.imported(unit, name))
    }

    /// The `mistake` in `unit`, or nothing if one of its imports could not be read. That may be the
    /// cause, and has been reported.
    pub(super) fn blame(&self, unit: usize, mistake: Mistake) -> Unresolved {
        self.units[unit]
            .with
            .iter()
            .all(|&other| self.units[other].module.is_some())
            .then_some(mistake)
    }

    /// The units that `unit` can name.
    fn visible(&self, unit: usize) -> Vec<usize> {
        match self.units[unit].kind {
            Some(_) => (0..self.core.unwrap_or(self.units.len()))
                .filter(|&other| self.units[other].invocation == self.units[unit].invocation)
                .collect(),
            None => self.units[unit].with.clone(),
        }
    }

    /// The unit whose rules the name of `unit` leads to. That is another unit only for `use
    /// grammar`.
    fn target(&self, unit: usize) -> usize {
        self.units[unit].stands_for.unwrap_or(unit)
    }

    /// The grammar or import that `from` calls `name`.
    pub(super) fn resolve_unit(&self, from: usize, name: &str) -> Result<usize, Mistake> {
        let visible = self.visible(from);
        match visible
            .iter()
            .filter(|&&unit| self.units[unit].name == name)
            .collect::<Vec<_>>()[..]
        {
            [&only] => Ok(self.target(only)),
            [] => {
                let near = nearest(
                    name,
                    &mut visible.iter().map(|&unit| &*self.units[unit].name),
                );
                Err(Mistake::NoUnit {
                    name: name.into(),
                    near: Near(near),
                })
            }
            _ => Err(Mistake::ConditionalUnit { name: name.into() }),
        }
    }

    /// The rule that a bare `name` means in `unit`.
    pub(super) fn resolve(&self, unit: usize, name: &str) -> Result<Origin, Unresolved> {
        if let Some(origin) = self.own(unit, name).or_else(|| self.outside(unit, name)) {
            return Ok(origin);
        }
        let is_file = !self.units[unit].is_inline();
        let visible = self.visible(unit);
        if !is_file && visible.iter().any(|&other| self.units[other].name == name) {
            let named = self.resolve_unit(unit, name).map_err(Some)?;
            let module = self.units[named].module.as_ref().ok_or(None)?;
            return match module.unclear_start.clone() {
                None => self.start(named).ok_or(None),
                unclear => Err(unclear),
            };
        }
        if self.notation(unit) == Some(Notation::Nltk) {
            return Err(Some(Mistake::SymbolWithoutRule { name: name.into() }));
        }
        let units = visible
            .iter()
            .filter(|_| !is_file)
            .map(|&other| &*self.units[other].name);
        let owner = visible
            .iter()
            .find(|&&other| !is_file && self.own(self.target(other), name).is_some());
        let mistake = match owner {
            Some(&owner) => Mistake::RuleElsewhere {
                name: name.into(),
                owner: self.units[owner].name.clone(),
            },
            None => Mistake::NoRule {
                name: name.into(),
                near: Near(nearest(name, &mut self.names(unit).chain(units))),
            },
        };
        Err(self.blame(unit, mistake))
    }

    /// The rule that `unit::name` means.
    pub(super) fn resolve_in(&self, unit: usize, name: &str) -> Result<Origin, Unresolved> {
        self.start(unit).ok_or(None)?;
        self.rule_named(unit, name)
            .or_else(|mistake| self.core_rule(unit, name).ok_or(Some(mistake)))
    }

    /// The rule of `unit` that has this `name` from outside, where `_` also stands for `-`, a space
    /// and the like.
    pub(crate) fn rule_named(&self, unit: usize, name: &str) -> Result<Origin, Mistake> {
        if let Some(origin) = self.own(unit, name) {
            return Ok(origin);
        }
        let notation = self.notation(unit).unwrap_or(Notation::Macro);
        let wanted = loose_key(notation, name);
        let matching: Vec<&str> = self
            .names(unit)
            .filter(|known| loose_key(notation, known) == wanted)
            .collect();
        let found = match matching[..] {
            [one, other, ..] => {
                return Err(Mistake::UnclearName {
                    name: name.into(),
                    one: one.into(),
                    other: other.into(),
                });
            }
            [only] => self.own(unit, only),
            [] => None,
        };
        found.ok_or_else(|| Mistake::NoRuleIn {
            name: name.into(),
            unit: self.units[unit].name.clone(),
            near: Near(nearest(name, &mut self.names(unit))),
        })
    }

    fn names(&self, unit: usize) -> impl Iterator<Item = &str> {
        self.rules(unit)
            .iter()
            .filter(move |_| !self.units[unit].is_unnamed)
            .map(|rule| &*rule.name)
    }
}

/// The `notation`'s key for `name`, with `_` for each character that a Rust name cannot have.
fn loose_key(notation: Notation, name: &str) -> String {
    let key = notation.key(name);
    key.replace(|character: char| !character.is_alphanumeric(), "_")
}
