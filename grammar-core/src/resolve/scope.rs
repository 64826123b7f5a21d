//! Which rule a name means, among the grammars and files that can see each other.

use std::sync::Arc;

use grammar_runtime::hashing::Map;
use grammar_runtime::tables::alphabet::InputKind;

use super::tree::Site;
use crate::syntax::attributes::Settings;
use crate::syntax::mistakes::Near;
use crate::syntax::readers::{CORE_RULES, read};
use crate::syntax::source::SourceText;
use crate::syntax::{Definition, Mistake, Module, Notation};

/// A macro's grammar, or a file.
#[derive(Clone, Debug)]
pub struct Unit {
    /// What the others call it.
    pub name: String,
    /// `None` if it could not be read, which has been reported.
    pub module: Option<Arc<Module>>,
    /// What a macro's grammar reads. A file has no kind of its own.
    pub kind: Option<InputKind>,
    /// The units that supply the rules that a file lacks.
    pub with: Vec<usize>,
    /// Whether its one rule has no name, and so hides no other.
    pub is_unnamed: bool,
    /// The attributes that stand outside its rules.
    pub settings: Settings,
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
        }
    }

    /// Whether it is written in a macro, rather than read from a file.
    pub(crate) fn is_inline(&self) -> bool {
        self.kind.is_some()
    }
}

/// One rule of one unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    /// The unit's index.
    pub unit: usize,
    /// The rule's index in it.
    pub rule: usize,
}

/// Why a name means no rule: a mistake, or `None` if the cause has been reported.
pub(super) type Unresolved = Option<Mistake>;

/// All the units of one invocation.
#[derive(Debug)]
pub struct Scope {
    /// Those given, then ABNF's core rules.
    pub(crate) units: Vec<Unit>,
    /// By unit: its rules by key.
    indexes: Vec<Map<String, usize>>,
    pub(super) core: Option<usize>,
}

impl Scope {
    /// The `units` keep their indices.
    pub fn new(mut units: Vec<Unit>) -> Self {
        let has_abnf = units
            .iter()
            .flat_map(|unit| &unit.module)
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
                near: nearest(name, &mut units.flat_map(|unit| self.names(unit))),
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

    /// `name` in the units that `unit` is imported with.
    pub(super) fn imported(&self, unit: usize, name: &str) -> Option<Origin> {
        self.units[unit]
            .with
            .iter()
            .find_map(|&other| self.own(other, name))
    }

    /// A rule that a file uses but does not define. Core rules come first, so that one import's
    /// `char` cannot replace another's `CHAR`.
    pub(super) fn outside(&self, unit: usize, name: &str) -> Option<Origin> {
        self.core_rule(unit, name)
            .or_else(|| self.imported(unit, name))
    }

    /// The `mistake`, unless an unreadable import may be the cause.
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
            Some(_) => (0..self.core.unwrap_or(self.units.len())).collect::<Vec<_>>(),
            None => self.units[unit].with.clone(),
        }
    }

    /// The grammar or import that `from` calls `name`.
    pub(super) fn resolve_unit(&self, from: usize, name: &str) -> Result<usize, Mistake> {
        let visible = self.visible(from);
        match visible
            .iter()
            .filter(|&&unit| self.units[unit].name == name)
            .collect::<Vec<_>>()[..]
        {
            [&only] => Ok(only),
            [] => {
                let near = nearest(
                    name,
                    &mut visible.iter().map(|&unit| &*self.units[unit].name),
                );
                Err(Mistake::NoUnit {
                    name: name.into(),
                    near,
                })
            }
            _ => Err(Mistake::ConditionalUnit { name: name.into() }),
        }
    }

    /// A bare name in `unit`.
    pub(super) fn resolve(&self, unit: usize, name: &str) -> Result<Origin, Unresolved> {
        if let Some(origin) = self.own(unit, name).or_else(|| self.outside(unit, name)) {
            return Ok(origin);
        }
        let is_file = !self.units[unit].is_inline();
        let visible = self.visible(unit);
        if !is_file && visible.iter().any(|&other| self.units[other].name == name) {
            return self
                .start(self.resolve_unit(unit, name).map_err(Some)?)
                .ok_or(None);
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
            .find(|&&other| !is_file && self.own(other, name).is_some());
        let mistake = match owner {
            Some(&owner) => Mistake::RuleElsewhere {
                name: name.into(),
                owner: self.units[owner].name.clone(),
            },
            None => Mistake::NoRule {
                name: name.into(),
                near: nearest(name, &mut self.names(unit).chain(units)),
            },
        };
        Err(self.blame(unit, mistake))
    }

    /// `unit::name`.
    pub(super) fn resolve_in(&self, unit: usize, name: &str) -> Result<Origin, Unresolved> {
        self.start(unit).ok_or(None)?;
        self.rule_named(unit, name)
            .or_else(|mistake| self.core_rule(unit, name).ok_or(Some(mistake)))
    }

    /// A rule as it is named from outside, where `_` also stands for `-` and for a space.
    pub(crate) fn rule_named(&self, unit: usize, name: &str) -> Result<Origin, Mistake> {
        if let Some(origin) = self.own(unit, name) {
            return Ok(origin);
        }
        let notation = self.notation(unit).unwrap_or(Notation::Macro);
        let loose = |name: &str| notation.key(name).replace(['-', ' '], "_");
        let wanted = loose(name);
        let matching: Vec<&str> = self
            .names(unit)
            .filter(|known| loose(known) == wanted)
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
            near: nearest(name, &mut self.names(unit)),
        })
    }

    fn names(&self, unit: usize) -> impl Iterator<Item = &str> {
        self.rules(unit)
            .iter()
            .filter(move |_| !self.units[unit].is_unnamed)
            .map(|rule| &*rule.name)
    }
}

/// The candidate that is fewest slips away, if it is near enough to be a slip.
fn nearest(name: &str, candidates: &mut dyn Iterator<Item = &str>) -> Near {
    let plain = |name: &str| name.to_lowercase().replace(['-', ' '], "_").into_bytes();
    let (wanted, most) = (plain(name), (name.len() + 1) / 3);
    let close = candidates
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= most && candidate.len() <= 64);
    let best = close
        .map(|candidate| (slips(&wanted, &plain(candidate)), candidate))
        .filter(|&(slips, _)| slips <= most)
        .min();
    Near(best.map(|(_, near)| near.to_owned()))
}

/// Edit distance, where swapping two neighbours is one edit.
fn slips(one: &[u8], other: &[u8]) -> usize {
    let mut table: Vec<Vec<usize>> = (0..=one.len())
        .map(|row| (row..=row + other.len()).collect::<Vec<_>>())
        .collect();
    for row in 1..=one.len() {
        for column in 1..=other.len() {
            let replaced =
                table[row - 1][column - 1] + usize::from(one[row - 1] != other[column - 1]);
            let mut least = replaced
                .min(table[row - 1][column] + 1)
                .min(table[row][column - 1] + 1);
            if row > 1
                && column > 1
                && one[row - 1] == other[column - 2]
                && one[row - 2] == other[column - 1]
            {
                least = least.min(table[row - 2][column - 2] + 1);
            }
            table[row][column] = least;
        }
    }
    table[one.len()][other.len()]
}
