//! The mistakes that lowering finds.

use grammar_syntax::Mistake;

use crate::resolve::tree::{Located, Resolved, RuleId};

pub(super) struct Errors<'a> {
    resolved: &'a Resolved,
    pub(super) found: Vec<Located>,
}

impl<'a> Errors<'a> {
    pub(super) fn new(resolved: &'a Resolved) -> Self {
        Self {
            resolved,
            found: Vec::new(),
        }
    }

    /// Notes a mistake at the position `at` in `rule`, unless mistakes there do not count.
    pub(super) fn refuse(&mut self, rule: RuleId, at: usize, mistake: Mistake) {
        let rule = &self.resolved[rule];
        let error = (rule.site, mistake.at(at));
        if rule.counts_mistakes && !self.found.contains(&error) {
            self.found.push(error);
        }
    }

    /// Notes a mistake at the name of `rule`.
    pub(super) fn refuse_rule(&mut self, rule: RuleId, mistake: Mistake) {
        self.refuse(rule, self.resolved[rule].at, mistake);
    }

    /// Notes that the whole grammar passes a `limit`.
    pub(super) fn refuse_size(&mut self, limit: &'static str) {
        self.refuse_rule(self.resolved.start, Mistake::TooLarge { limit });
    }

    pub(super) fn is_empty(&self) -> bool {
        self.found.is_empty()
    }
}
