//! All the tokens that any try could meet, kept so that they can be read from the end.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::candidates::Candidates;
use super::tables::Search;
use crate::input::Content;
use crate::lex::{self, Cursor, Lexer};
use crate::limits::{Limit, Meter};
use crate::tables::scanner::LexemeId;

/// A cursor's number. Cursors are numbered in ascending order.
pub(super) type NodeId = u32;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) at: usize,
    /// Where its edges start. They end where those of the next node start.
    first_edge: u32,
    /// The earliest node that has an edge to this one, or else this one.
    pub(super) first_source: NodeId,
    /// Whether a try could start here.
    pub(super) is_candidate: bool,
}

/// A way on from a node: past a token, or past a skip if there is no lexeme.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) to: NodeId,
    pub(super) lexeme: Option<LexemeId>,
}

/// A cursor that edges lead to, and that has no number yet.
struct Target {
    cursor: Cursor,
    /// The latest of those edges. Until there is a number, each has the one before it in `to`, and
    /// the first has itself.
    last_edge: u32,
    first_source: NodeId,
}

#[derive(Default)]
pub(super) struct TokenGraph {
    pub(super) nodes: Vec<Node>,
    edges: Vec<Edge>,
}

impl TokenGraph {
    /// Follows the lexer from each of the `candidates` from the offset `from` on.
    pub(super) fn new(
        search: &Search,
        content: Content<'_>,
        candidates: &Candidates,
        from: usize,
        lexer: &mut Lexer<'_>,
        meter: &mut Meter,
    ) -> Result<Self, Limit> {
        let (mut graph, mut targets) = (Self::default(), VecDeque::<Target>::new());
        let candidate_from = |at| {
            candidates
                .next(search, content, at)
                .map(Cursor::starting_at)
        };
        let mut candidate = candidate_from(from);
        loop {
            let cursor = match (candidate, targets.front()) {
                (Some(candidate), Some(target)) => candidate.min(target.cursor),
                (Some(cursor), None) | (None, Some(&Target { cursor, .. })) => cursor,
                (None, None) => return Ok(graph),
            };
            let (id, is_candidate) = (graph.nodes.len() as NodeId, candidate == Some(cursor));
            if is_candidate {
                candidate = candidate_from(cursor.at + 1);
            }
            let mut first_source = id;
            if let Some(target) = targets.pop_front_if(|target| target.cursor == cursor) {
                graph.point_edges(target.last_edge, id);
                first_source = target.first_source;
            }
            let node = Node {
                at: cursor.at,
                first_edge: graph.edges.len() as u32,
                first_source,
                is_candidate,
            };
            meter.push(&mut graph.nodes, node)?;
            lexer.step(cursor, &|_| true, meter)?;
            for edge in lexer.edges() {
                graph.add_edge(id, edge, &mut targets, meter)?;
            }
            meter.check_total(content.len(), search.forward.rule_count())?;
        }
    }

    fn add_edge(
        &mut self,
        source: NodeId,
        edge: &lex::Edge,
        targets: &mut VecDeque<Target>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let own = self.edges.len() as u32;
        let to = match targets.binary_search_by(|target| target.cursor.cmp(&edge.to)) {
            Ok(index) => core::mem::replace(&mut targets[index].last_edge, own),
            Err(_) if 2 * targets.len() * size_of::<Target>() > meter.room() => {
                return Err(Limit::Memory);
            }
            Err(index) => {
                meter.spend(index.min(targets.len() - index));
                let target = Target {
                    cursor: edge.to,
                    last_edge: own,
                    first_source: source,
                };
                targets.insert(index, target);
                own
            }
        };
        let lexeme = edge.token.map(|token| token.id());
        meter.push(&mut self.edges, Edge { to, lexeme })
    }

    /// Points the edges of a [`Target`] at its `node`.
    fn point_edges(&mut self, mut edge: u32, node: NodeId) {
        loop {
            let before = core::mem::replace(&mut self.edges[edge as usize].to, node);
            if before == edge {
                return;
            }
            edge = before;
        }
    }

    /// The edges from `node`. Those to one node are together.
    pub(super) fn edges(&self, node: NodeId) -> &[Edge] {
        let start_of = |node: &Node| node.first_edge as usize;
        let next = self.nodes.get(node as usize + 1);
        &self.edges[start_of(&self.nodes[node as usize])..next.map_or(self.edges.len(), start_of)]
    }

    pub(super) fn release(self, meter: &mut Meter) {
        meter.release(self.nodes);
        meter.release(self.edges);
    }
}
