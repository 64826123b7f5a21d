//! Finding every place where a match starts, in one pass from the end of the input.
//!
//! The chart reads each symbol as itself, as [`ANY`], and as each mark whose condition holds before
//! it. The end of the input is one more symbol, which is only those. Wherever the reversed rules
//! then accept, a match starts.

use alloc::vec::Vec;

use super::candidates::{Candidates, Offsets, is_boundary};
use super::marks::Marks;
use super::tables::{ANY, FIRST_MARK, Search};
use super::token_graph::{Edge, NodeId, TokenGraph};
use crate::chart::Chart;
use crate::chart::checkpoint::Checkpoint;
use crate::input::Source;
use crate::lex::{Lexer, Text};
use crate::limits::{Limit, Meter};
use crate::tables::Tables;
use crate::tables::automaton::Move;
use crate::tables::conditions::ConditionId;

/// The offsets from `from` on where a match starts. Over a lexer there may be a few more, at which
/// a gap starts.
pub(super) fn find_starts(
    search: &Search,
    source: &dyn Source,
    candidates: &Candidates,
    from: usize,
    chart: &mut Chart,
) -> Result<Offsets, Limit> {
    let (tables, content) = (&search.backward, source.content());
    chart.rewind();
    let mut pass = Pass {
        tables,
        len: content.len(),
        any: tables.alphabet.class_of(ANY),
        marks: decide_marks(search, source, from, &mut chart.meter)?,
        starts: Offsets::new(content.len(), &mut chart.meter)?,
        classes: Vec::new(),
        chart,
    };
    match search.forward.scanner.as_deref().zip(content.bytes()) {
        Some((scanner, bytes)) => {
            let meter = &mut pass.chart.meter;
            let mut lexer = Lexer::new(scanner, Text::whole(bytes), true);
            let graph = TokenGraph::new(search, content, candidates, from, &mut lexer, meter)?;
            lexer.memory.release(meter);
            pass.read_tokens(&graph, may_be_empty(search))?;
            graph.release(&mut pass.chart.meter);
        }
        None => pass.read_symbols(source, from)?,
    }
    for mark in pass.marks {
        let holds_at = mark.holds_at.unwrap_or_default();
        holds_at.release(&mut pass.chart.meter);
    }
    Ok(pass.starts)
}

fn may_be_empty(search: &Search) -> bool {
    let automaton = &search.forward.automaton;
    (0..search.marks.len())
        .any(|mark| automaton.step(0, search.mark_classes.get(mark)) != Move::Dead)
}

struct Mark {
    /// Its class in the backward tables.
    class: u32,
    /// Where its condition holds, unless that is everywhere.
    holds_at: Option<Offsets>,
}

/// Look-aheads are quick only from left to right, so they are all decided beforehand.
fn decide_marks(
    search: &Search,
    source: &dyn Source,
    from: usize,
    meter: &mut Meter,
) -> Result<Vec<Mark>, Limit> {
    let (content, mut decided) = (source.content(), Vec::new());
    for mark in 0..search.marks.len() {
        let class = search.backward.alphabet.class_of(FIRST_MARK + mark as u32);
        let mut holds_at = None;
        if ConditionId(search.marks.get(mark)) != ConditionId::TRUE {
            let (mut marks, mut offsets) = (Marks::default(), Offsets::new(content.len(), meter)?);
            for at in from..=content.len() {
                marks.forget_before(at);
                if is_boundary(content, at) && marks.holds(search, source, mark, at, meter)? {
                    offsets.insert(at);
                }
                meter.check_total(content.len(), search.forward.rule_count())?;
            }
            holds_at = Some(offsets);
        }
        decided.push(Mark { class, holds_at });
    }
    Ok(decided)
}

struct Pass<'a> {
    tables: &'a Tables,
    chart: &'a mut Chart,
    /// The length of the input.
    len: usize,
    /// The class of [`ANY`].
    any: u32,
    marks: Vec<Mark>,
    starts: Offsets,
    classes: Vec<u32>,
}

impl Pass<'_> {
    fn read_symbols(&mut self, source: &dyn Source, from: usize) -> Result<(), Limit> {
        let content = source.content();
        for at in (from..=self.len).rev() {
            if is_boundary(content, at) {
                if at < self.len {
                    source.read(&self.tables.alphabet, at, &mut self.classes);
                }
                self.read(at)?;
                self.note_start(at)?;
            }
        }
        Ok(())
    }

    /// With `may_be_empty`, a gap alone can be a match.
    fn read_tokens(&mut self, graph: &TokenGraph, may_be_empty: bool) -> Result<(), Limit> {
        let mut saved = Saved::default();
        for id in (0..graph.nodes.len() as NodeId).rev() {
            // The chart has the column of the next node.
            let (node, edges, next) = (graph.nodes[id as usize], graph.edges(id), id + 1);
            let is_straight = edges.iter().all(|edge| edge.to == next) && groups(edges).count() < 2;
            let first_source = graph.nodes.get(next as usize).map(|own| own.first_source);
            if first_source.is_some_and(|first| first < id || (first == id && !is_straight)) {
                let column = self.chart.save(self.tables)?;
                saved.push(next, column, &mut self.chart.meter)?;
            }
            if is_straight {
                self.read_edges(edges, node.at)?;
            } else {
                self.read_rivals(edges, node.at, &saved)?;
            }
            for edge in edges {
                if graph.nodes[edge.to as usize].first_source == id {
                    saved.remove(edge.to, &mut self.chart.meter);
                }
            }
            if saved.0.is_empty() {
                self.chart.unfreeze_to(&Checkpoint::START);
            }
            if node.is_candidate && may_be_empty && edges.iter().any(|edge| edge.lexeme.is_none()) {
                self.starts.insert(node.at);
            } else if node.is_candidate {
                self.note_start(node.at)?;
            }
        }
        self.chart.meter.release(saved.0);
        Ok(())
    }

    /// Gives the chart the union of what the `edges` make of the columns of their targets.
    fn read_rivals(&mut self, edges: &[Edge], at: usize, saved: &Saved) -> Result<(), Limit> {
        let mut union = Checkpoint::START;
        for group in groups(edges) {
            self.chart.take_up(self.tables, saved.get(group[0].to));
            self.read_edges(group, at)?;
            if group.len() == edges.len() {
                return Ok(());
            }
            union.merge(&self.chart.save(self.tables)?, &mut self.chart.meter);
        }
        self.chart.take_up(self.tables, &union);
        Ok(())
    }

    /// Reads one of the [`groups`] of edges from the offset `at`. If it is empty, all that the
    /// chart can do is to start afresh.
    fn read_edges(&mut self, group: &[Edge], at: usize) -> Result<(), Limit> {
        for edge in group {
            let Some(lexeme) = edge.lexeme else {
                return Ok(());
            };
            let class = self.tables.alphabet.byte_classes.get(lexeme.0 as usize);
            self.classes.push(class.into());
        }
        self.read(at)
    }

    /// Reads the symbol at the offset `at`, whose own classes are in `classes`, and empties those.
    fn read(&mut self, at: usize) -> Result<(), Limit> {
        self.classes.push(self.any);
        for mark in &self.marks {
            if mark.holds_at.as_ref().is_none_or(|own| own.contains(at)) {
                self.classes.push(mark.class);
            }
        }
        self.chart.read_symbol(self.tables, &self.classes)?;
        self.classes.clear();
        let meter = &mut self.chart.meter;
        meter.check_growth(self.len - at)?;
        meter.check_total(self.len, self.tables.rule_count())
    }

    fn note_start(&mut self, at: usize) -> Result<(), Limit> {
        let end = self.tables.alphabet.end_class();
        if self.chart.allows(self.tables, end)? {
            self.starts.insert(at);
        }
        Ok(())
    }
}

/// The runs of `edges` that are read as one symbol: the tokens that lead to one node, or a skip.
fn groups(edges: &[Edge]) -> impl Iterator<Item = &[Edge]> {
    edges.chunk_by(|one, next| one.to == next.to && one.lexeme.is_some() == next.lexeme.is_some())
}

/// The columns that an unread edge leads to, by descending node.
#[derive(Default)]
struct Saved(Vec<(NodeId, Checkpoint)>);

impl Saved {
    fn push(&mut self, node: NodeId, column: Checkpoint, meter: &mut Meter) -> Result<(), Limit> {
        meter.charge(column.bytes())?;
        meter.push(&mut self.0, (node, column))
    }

    fn index_of(&self, node: NodeId) -> usize {
        self.0.partition_point(|saved| saved.0 > node)
    }

    fn get(&self, node: NodeId) -> &Checkpoint {
        &self.0[self.index_of(node)].1
    }

    fn remove(&mut self, node: NodeId, meter: &mut Meter) {
        let index = self.index_of(node);
        if self.0.get(index).is_some_and(|saved| saved.0 == node) {
            meter.spend((self.0.len() - index) / 4);
            meter.bytes -= self.0.remove(index).1.bytes();
        }
    }
}
