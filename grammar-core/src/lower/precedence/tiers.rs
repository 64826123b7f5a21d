//! The nonterminals of a rule with levels, whose one tree is the one that a Pratt parser builds.
//!
//! In that tree, the operators down the right edge of a left operand all yield to the operator
//! beside it, and so do those down the left edge of a right operand. Infix operators are on both
//! edges, prefix operators only on the right one, and postfix operators only on the left one. So an
//! operand is a nonterminal, called a tier, for the loosest level of each kind that its edges may
//! have.

use grammar_support::hashing::{Map, Set};
use grammar_syntax::Associativity;

use super::bans::{Bans, Operand, Place};
use super::fixity::{Fixity, Shape};
use super::table::Table;

const ANY: usize = usize::MAX;
const FIXITIES: [Fixity; 3] = [Fixity::Prefix, Fixity::Infix, Fixity::Postfix];

/// Past about this many tiers, they are built flat: each lists its operators, rather than stepping
/// down a level at a time. That takes far fewer rules where prefix and postfix operators have many
/// levels.
const MOST_TIERS: usize = 2_000;

/// The index of a tier in [`Tiers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct TierId(pub(super) usize);

/// What an operand is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Filler {
    /// The rule itself.
    Whole,
    Tier(TierId),
    Nothing,
}

/// One rule of a tier.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Step {
    Down(TierId),
    /// The shape with this index, and what stands for each of its operands.
    Shape(usize, Vec<Filler>),
}

/// The loosest level allowed for each kind of operator, and for the one at the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Bounds {
    prefix: usize,
    infix: usize,
    postfix: usize,
    top: usize,
}

impl Bounds {
    const ATOMS: Self = Self {
        prefix: 0,
        infix: 0,
        postfix: 0,
        top: 0,
    };

    fn on_edges(prefix: usize, infix: usize, postfix: usize) -> Self {
        Self {
            prefix,
            infix,
            postfix,
            top: ANY,
        }
    }

    fn of(self, fixity: Fixity) -> usize {
        match fixity {
            Fixity::Prefix => self.prefix,
            Fixity::Infix => self.infix,
            Fixity::Postfix => self.postfix,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Tier {
    bounds: Bounds,
    bans: Bans,
    /// Where tiers are flat, one may hold just the operators of one kind.
    only: Option<Fixity>,
}

pub(super) struct Tiers {
    /// By tier: its rules. The first tier is for atoms.
    pub(super) steps: Vec<Vec<Step>>,
    pub(super) loosest: TierId,
    /// Sets of flat tiers that the recognizer need not tell apart.
    pub(super) mergeable: Vec<Vec<TierId>>,
}

struct Builder<'a> {
    table: &'a Table,
    /// The shapes in use, each with its fixity.
    shapes: Vec<(usize, Option<Fixity>)>,
    /// By fixity: the levels that have such an operator, ascending.
    levels: [Vec<usize>; 3],
    tiers: Set<Tier>,
}

impl Tiers {
    pub(super) fn new(table: &Table) -> Self {
        let with_fixity = |shape: usize| (shape, table.shapes[shape].fixity());
        let shapes = Vec::from_iter(table.in_use().into_iter().map(with_fixity));
        let levels = FIXITIES.map(|fixity| {
            let operators = shapes.iter().filter(|shape| shape.1 == Some(fixity));
            let mut levels = Vec::from_iter(operators.map(|shape| table.shapes[shape.0].level));
            levels.dedup();
            levels
        });
        let [prefix, infix, postfix] = levels.each_ref().map(Vec::len);
        let is_flat = (prefix + 1) * (postfix + 1) * (prefix + infix + postfix) > MOST_TIERS;
        let mut builder = Builder {
            table,
            shapes,
            levels,
            tiers: Set::default(),
        };
        builder.tier(Bounds::ATOMS, Bans::default(), None);
        let loosest = builder.tier(Bounds::on_edges(ANY, ANY, ANY), Bans::default(), None);
        let mut steps = Vec::new();
        while let Some(tier) = builder.tiers.get(steps.len()).cloned() {
            steps.push(builder.steps(&tier, is_flat));
        }
        let mergeable = if is_flat {
            builder.mergeable()
        } else {
            Vec::new()
        };
        Self {
            steps,
            loosest,
            mergeable,
        }
    }
}

impl Builder<'_> {
    /// Only `#[nonassoc]` removes sentences, so tiers have the same language if their bounds lie
    /// between the same such levels. That does not hold where bans choose a reading, since
    /// `#[nonassoc]` may refuse the chosen one and not the other.
    fn mergeable(&self) -> Vec<Vec<TierId>> {
        let mut nonassoc = Vec::new();
        for &(shape, _) in &self.shapes {
            let shape = &self.table.shapes[shape];
            if shape.associativity == Associativity::None {
                nonassoc.push(shape.level);
            }
        }
        let mut sets: Map<[usize; 3], Vec<TierId>> = Map::default();
        for (index, Tier { bounds, bans, .. }) in self.tiers.iter().enumerate() {
            if !nonassoc.is_empty() && *bans != Bans::default() {
                return Vec::new();
            }
            let rank = |bound: usize| nonassoc.partition_point(|&level| level <= bound);
            let ranks = [bounds.prefix, bounds.infix, bounds.postfix].map(rank);
            sets.entry(ranks).or_default().push(TierId(index));
        }
        sets.values().to_vec()
    }

    /// The loosest level, up to `bound`, that has an operator of this kind.
    fn loosest(&self, fixity: Fixity, bound: usize) -> usize {
        let levels = &self.levels[fixity as usize];
        let allowed = &levels[..levels.partition_point(|&level| level <= bound)];
        allowed.last().copied().unwrap_or(0)
    }

    /// Bounds are lowered to levels that have such an operator, and bans that cannot matter are
    /// dropped, so that equal tiers are shared.
    fn tier(&mut self, bounds: Bounds, mut bans: Bans, only: Option<Fixity>) -> TierId {
        let at_top = FIXITIES.map(|fixity| self.loosest(fixity, bounds.of(fixity).min(bounds.top)));
        let bounds = match at_top.into_iter().max() {
            // Below the top, a loose prefix or postfix operator may still stand on an edge.
            Some(top @ 1..) => Bounds {
                prefix: self.loosest(Fixity::Prefix, bounds.prefix),
                infix: at_top[Fixity::Infix as usize],
                postfix: self.loosest(Fixity::Postfix, bounds.postfix),
                top,
            },
            _ => Bounds::ATOMS,
        };
        let shapes = &self.table.shapes;
        if bounds == Bounds::ATOMS {
            let mut inside = Vec::from_iter(bans.all());
            inside.retain(|&shape| shapes[shape].fixity().is_none());
            inside.sort_unstable();
            inside.dedup();
            bans = Bans {
                inside,
                ..Bans::default()
            };
        }
        bans.last.retain(|&shape| match shapes[shape].fixity() {
            Some(Fixity::Prefix | Fixity::Infix) => {
                shapes[shape].level <= bounds.prefix.max(bounds.infix)
            }
            _ => true,
        });
        TierId(self.tiers.add(Tier { bounds, bans, only }).0 as usize)
    }

    fn steps(&mut self, tier: &Tier, is_flat: bool) -> Vec<Step> {
        let Tier { bounds, bans, only } = tier;
        let below = match (bounds.top, only) {
            (0, _) | (_, Some(_)) => Vec::new(),
            (_, None) if is_flat => vec![
                (Bounds::ATOMS, None),
                (Bounds::on_edges(bounds.prefix, 0, 0), Some(Fixity::Prefix)),
                (
                    Bounds::on_edges(0, 0, bounds.postfix),
                    Some(Fixity::Postfix),
                ),
            ],
            (top, None) => {
                let top = top - 1;
                vec![(Bounds { top, ..*bounds }, None)]
            }
        };
        let mut steps = Vec::new();
        for (bounds, only) in below {
            steps.push(Step::Down(self.tier(bounds, bans.clone(), only)));
        }
        let table = self.table;
        let is_here = |&(shape, fixity): &(usize, Option<Fixity>)| {
            let level = table.shapes[shape].level;
            let fits = match fixity {
                None => bounds.top == 0 && only.is_none(),
                Some(fixity) if level > bounds.of(fixity) => false,
                Some(fixity) if is_flat => fixity == only.unwrap_or(Fixity::Infix),
                Some(_) => level == bounds.top,
            };
            fits && !bans.all().any(|banned| banned == shape)
        };
        let here = Vec::from_iter(self.shapes.iter().copied().filter(is_here));
        for (shape, _) in here {
            let operands = table.operands[shape].iter().flatten();
            let fill = |operand| self.filler(tier, &table.shapes[shape], operand);
            steps.push(Step::Shape(shape, operands.map(fill).collect()));
        }
        steps
    }

    /// What stands for an operand of `shape`, where that is a rule of `tier`.
    fn filler(&mut self, tier: &Tier, shape: &Shape, operand: &Operand) -> Filler {
        let (mut bans, outer) = (operand.bans.clone(), &tier.bans);
        let bounds = match operand.place {
            Place::First => {
                bans.first.clone_from(&outer.first);
                let before = shape.loosest_before();
                Bounds::on_edges(before, before, tier.bounds.postfix)
            }
            Place::Last => {
                bans.last.clone_from(&outer.last);
                let after = shape.loosest_after();
                Bounds::on_edges(tier.bounds.prefix, after, after)
            }
            Place::Between { before, after } => {
                let left = self.table.shapes[before].loosest_after();
                let right = self.table.shapes[after].loosest_before();
                Bounds::on_edges(right, left.min(right), left)
            }
            Place::Enclosed if bans == Bans::default() => return Filler::Whole,
            Place::Enclosed => Bounds::on_edges(ANY, ANY, ANY),
            Place::Nowhere => return Filler::Nothing,
        };
        if operand.place != Place::Enclosed {
            bans.inside.clone_from(&outer.inside);
        }
        Filler::Tier(self.tier(bounds, bans, None))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The tiers of a rule with `count` levels of each fixity. One may have `#[nonassoc]`.
    fn tiers(count: usize, nonassoc: Option<usize>) -> Tiers {
        let mut text = String::from("e = 'x'");
        for level in 0..count {
            let attribute = if nonassoc == Some(level) {
                "#[nonassoc]"
            } else {
                ""
            };
            text += &format!(r#" > "p{level}" e > {attribute} e "i{level}" e > e "q{level}""#);
        }
        Tiers::new(&Table::of(&(text + ";")))
    }

    #[test]
    fn infix_operators_give_the_textbook_ladder() {
        let tiers = Tiers::new(&Table::of("e = 'x' > e '*' e > #[right] e '^' e;"));
        let ladder = |tier: TierId| match &tiers.steps[tier.0][..] {
            [Step::Down(below), Step::Shape(_, operands)] => (*below, operands.clone()),
            steps => panic!("{steps:?}"),
        };
        let (products, operands) = ladder(tiers.loosest);
        assert_eq!(operands, [products, tiers.loosest].map(Filler::Tier));
        let (atoms, operands) = ladder(products);
        assert_eq!(operands, [products, atoms].map(Filler::Tier));
        assert_eq!(tiers.steps.len(), 3);
    }

    #[test]
    fn only_flat_tiers_are_merged_and_never_across_a_nonassoc_level() {
        assert!(tiers(3, None).mergeable.is_empty());
        assert_eq!(tiers(12, None).mergeable.len(), 1);
        assert!((2..=8).contains(&tiers(12, Some(6)).mergeable.len()));
    }
}
