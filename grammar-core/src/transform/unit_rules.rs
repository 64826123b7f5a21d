//! Removing the rules whose right side is one nonterminal.

use crate::grammar::{Grammar, Production, Symbol};

impl Grammar {
    /// Gives each nonterminal the other rules of all that it reaches by unit rules: `g_unit`.
    #[must_use]
    pub fn without_unit_rules(&self) -> Self {
        let (mut rules, mut visited_by) = (Vec::new(), vec![None; self.nonterminals.len()]);
        for left in self.all_nonterminals() {
            self.inherit(left, &mut visited_by, &mut rules);
        }
        self.with_rules(rules)
    }

    /// The same for only the symbols that stay accessible, which keeps a long chain of unit rules
    /// linear.
    pub(super) fn without_accessible_unit_rules<E>(
        &self,
        watch: impl Fn(usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let (mut rules, mut visited_by) = (Vec::new(), vec![None; self.nonterminals.len()]);
        let (mut pending, mut is_done) = (vec![self.start], vec![false; self.nonterminals.len()]);
        while let Some(left) = pending.pop() {
            if std::mem::replace(&mut is_done[left.index()], true) {
                continue;
            }
            let first = rules.len();
            self.inherit(left, &mut visited_by, &mut rules);
            watch(rules.len())?;
            for rule in &rules[first..] {
                pending.extend(rule.uses());
            }
        }
        Ok(self.with_rules(rules))
    }

    fn inherit(
        &self,
        left: Symbol,
        visited_by: &mut [Option<Symbol>],
        rules: &mut Vec<Production>,
    ) {
        visited_by[left.index()] = Some(left);
        let mut path = vec![self.rules_of(left).iter()];
        while let Some(rest) = path.last_mut() {
            match rest.next() {
                None => drop(path.pop()),
                Some(rule) if !rule.is_unit() => {
                    rules.push(Production::new(left, rule.right.clone()))
                }
                Some(rule) if visited_by[rule.right[0].index()].replace(left) != Some(left) => {
                    path.push(self.rules_of(rule.right[0]).iter())
                }
                Some(_) => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {

    use crate::testing::{grammar, rules_of};

    #[test]
    fn a_cycle_of_unit_rules_shares_its_other_rules() {
        let grammar = grammar("s = t | 'a'; t = s | 'b' t;");
        assert_eq!(
            rules_of(&grammar.without_unit_rules()),
            ["s = a", "s = b t", "t = a", "t = b t"]
        );
    }
}
