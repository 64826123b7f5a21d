//! Walking a tree without recursion.

/// `root` and all below it, each node before its `children`, and those in order.
pub fn preorder<T>(root: &T, children: fn(&T) -> Vec<&T>) -> impl Iterator<Item = &T> {
    let mut pending = vec![root];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        pending.extend(children(next).into_iter().rev());
        Some(next)
    })
}

#[cfg(test)]
mod tests {
    use super::preorder;

    struct Node(char, Vec<Node>);

    #[test]
    fn a_node_comes_before_its_children_and_those_before_its_sibling() {
        let leaf = |name| Node(name, Vec::new());
        let tree = Node('a', vec![Node('b', vec![leaf('c'), leaf('d')]), leaf('e')]);
        let nodes = preorder(&tree, |node| node.1.iter().collect());
        assert_eq!(String::from_iter(nodes.map(|node| node.0)), "abcde");
    }
}
