//! Directed graphs over numbered nodes, without recursion.

use super::bits::BitRows;

/// By node: where its edges lead.
pub(crate) type Edges = Vec<Vec<u32>>;

/// By node: whether one of `roots` leads to it.
pub(crate) fn reachable(edges: &Edges, roots: impl IntoIterator<Item = u32>) -> Vec<bool> {
    let mut is_reached = vec![false; edges.len()];
    let mut pending: Vec<u32> = roots.into_iter().collect();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_reached[node as usize], true) {
            pending.extend(&edges[node as usize]);
        }
    }
    is_reached
}

/// The strongly connected components, each after all that it leads to.
pub(crate) struct Components {
    pub(crate) members: Vec<Vec<u32>>,
    /// By node.
    pub(crate) component_of: Vec<u32>,
}

impl Components {
    /// Tarjan's algorithm.
    pub(crate) fn new(edges: &Edges) -> Self {
        const UNSET: u32 = u32::MAX;
        let mut found = Self {
            members: Vec::new(),
            component_of: vec![UNSET; edges.len()],
        };
        // The lowest place on `open` that a node is known to lead to.
        let mut lowest = vec![UNSET; edges.len()];
        let mut open: Vec<u32> = Vec::new();
        let mut path: Vec<(usize, usize, u32)> = Vec::new();
        for root in 0..edges.len() {
            let mut entering = (lowest[root] == UNSET).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    lowest[node] = open.len() as u32;
                    path.push((node, 0, lowest[node]));
                    open.push(node as u32);
                }
                let Some(&mut (node, ref mut next, place)) = path.last_mut() else {
                    break;
                };
                match edges[node].get(*next).map(|&target| target as usize) {
                    Some(target) if lowest[target] == UNSET => entering = Some(target),
                    Some(target) => {
                        if found.component_of[target] == UNSET {
                            lowest[node] = lowest[node].min(lowest[target]);
                        }
                        *next += 1;
                    }
                    None => {
                        path.pop();
                        if lowest[node] == place {
                            found.add(open.split_off(place as usize));
                        }
                    }
                }
            }
        }
        found
    }

    fn add(&mut self, members: Vec<u32>) {
        for &member in &members {
            self.component_of[member as usize] = self.members.len() as u32;
        }
        self.members.push(members);
    }

    pub(crate) fn are_together(&self, one: u32, other: u32) -> bool {
        self.component_of[one as usize] == self.component_of[other as usize]
    }

    pub(crate) fn is_on_cycle(&self, edges: &Edges, node: u32) -> bool {
        edges[node as usize]
            .iter()
            .any(|&target| self.are_together(node, target))
    }
}

/// Adds to each node's row the rows of all the nodes that it leads to.
pub(crate) fn gather(edges: &Edges, rows: &mut BitRows) {
    let components = Components::new(edges);
    let mut merged_into = vec![u32::MAX; edges.len()];
    for members in &components.members {
        let first = members[0];
        for &member in members {
            for &source in edges[member as usize].iter().chain([&member]) {
                if std::mem::replace(&mut merged_into[source as usize], first) != first {
                    rows.merge(first, source);
                }
            }
        }
        for &member in &members[1..] {
            rows.merge(member, first);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_agree_with_reachability_on_every_graph_of_three_nodes() {
        for bits in 0..1 << 9 {
            let targets = |from: u32| {
                (0..3)
                    .filter(|to| bits >> (3 * from + to) & 1 == 1)
                    .collect()
            };
            let edges: Edges = (0..3).map(targets).collect();
            let components = Components::new(&edges);
            let leads = |from: u32, to: u32| reachable(&edges, [from])[to as usize];
            for (from, to) in (0..9).map(|pair| (pair / 3, pair % 3)) {
                assert_eq!(
                    components.are_together(from, to),
                    leads(from, to) && leads(to, from)
                );
                let place = |node: u32| components.component_of[node as usize];
                assert!(!leads(from, to) || place(to) <= place(from));
            }
        }
    }
}
