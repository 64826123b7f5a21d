//! Rules that play no part in a language, which the macro and `grammar check` both warn about.

use grammar_support::hashing::{Map, Set};
use grammar_syntax::source::SyntaxError;

use super::GrammarFile;
use crate::analysis::emptiness::never_finishing;
use crate::lower::{Lowered, lower};
use crate::resolve::scope::Scope;
use crate::resolve::tree::Origin;

/// How many rules of a file get a warning of their own.
const MOST_WARNINGS: usize = 10;

/// How many better starts are offered.
const MOST_STARTS: usize = 8;

/// The rules of `unit` that can never finish or are not `reached`: where each is, and its warning.
pub fn idle_rules(
    scope: &Scope,
    unit: usize,
    lowered: &Lowered,
    reached: &Set<Origin>,
) -> Vec<(usize, String)> {
    let is_own = |symbol| {
        lowered.is_defined(symbol)
            && lowered
                .origin(symbol)
                .is_some_and(|origin| origin.unit == unit)
    };
    let stuck: Map<usize, String> = never_finishing(lowered.written(), &is_own)
        .into_iter()
        .filter_map(|(symbol, why)| Some((lowered.origin(symbol)?.rule, why)))
        .collect();
    let mut warnings = Vec::new();
    for (rule, definition) in scope.rules(unit).iter().enumerate() {
        let name = &definition.name;
        let message = match stuck.get(&rule) {
            _ if name.starts_with('_') || definition.head.allows_dead_code => continue,
            Some(why) => {
                format!("the rule `{name}` can never finish, so it matches nothing\n{why}")
            }
            None if reached.contains(&Origin { unit, rule }) => continue,
            None => format!("the rule `{name}` is unreachable: no grammar's start leads to it"),
        };
        warnings.push((definition.at, message));
    }
    warnings
}

/// A file starts at its first rule, but in many standards that is only a small part of the others.
/// If that is so of `unit`, returns the warning, which names likelier starts as `spell` gives them.
pub fn doubtful_start(
    scope: &Scope,
    unit: usize,
    reached: &Set<Origin>,
    spell: &dyn Fn(&str) -> String,
) -> Option<String> {
    let rules = scope.rules(unit);
    let is_unreached = |rule: &usize| !reached.contains(&Origin { unit, rule: *rule });
    let first = &rules.first()?.name;
    let is_part = (0..rules.len()).filter(is_unreached).any(|user| {
        let names = rules[user].names_used();
        names.iter().any(|name| name.eq_ignore_ascii_case(first))
    });
    if !is_part || scope.start(unit)?.rule != 0 {
        return None;
    }
    let mut used_by_others = Set::default();
    for rule in rules {
        let others = rule
            .names_used()
            .into_iter()
            .filter(|name| !name.eq_ignore_ascii_case(&rule.name));
        used_by_others.extend(others.map(str::to_ascii_lowercase));
    }
    let starts: Vec<String> = (0..rules.len())
        .filter(is_unreached)
        .map(|rule| &rules[rule].name)
        .filter(|name| !used_by_others.contains(&name.to_ascii_lowercase()))
        .take(MOST_STARTS)
        .map(|name| format!("`{}`", spell(name)))
        .collect();
    let mut message = format!(
        "this starts at the file's first rule, `{first}`, which is only a part of other rules"
    );
    if !starts.is_empty() {
        message += &format!(
            "\nnote: nothing uses {}, so each is a likelier start",
            starts.join(", ")
        );
    }
    Some(format!(
        "{message}\nhelp: name the start; `{}` keeps this one",
        spell(first)
    ))
}

impl GrammarFile {
    /// The warnings of `grammar check` about rules that play no part. Where the user has named the
    /// start, the rules that it does not reach are no surprise, and are left out.
    #[doc(hidden)]
    pub fn idle_rules(&self, is_start_named: bool) -> Vec<SyntaxError> {
        let scope = Scope::new(self.units.clone());
        let start = Origin {
            unit: 0,
            rule: self.start.unwrap_or(self.module.start),
        };
        let (Some(lowered), report) = lower(&scope, start, self.kind) else {
            return Vec::new();
        };
        let mut reached: Set<Origin> = report.reached.into_iter().collect();
        if is_start_named {
            reached.extend((0..self.module.rules.len()).map(|rule| Origin { unit: 0, rule }));
        }
        let as_flag = |name: &str| format!("--start {}", name.replace(' ', "_"));
        let doubt = doubtful_start(&scope, 0, &reached, &as_flag);
        let mut warnings =
            Vec::from_iter(doubt.map(|message| (scope.definition(start).at, message)));
        warnings.extend(idle_rules(&scope, 0, &lowered, &reached));
        if warnings.len() > MOST_WARNINGS {
            let more = warnings.split_off(MOST_WARNINGS).len();
            warnings[MOST_WARNINGS - 1].1 += &format!("\nnote: {more} more rules play no part");
        }
        let located = |(at, message)| self.sources[0].message_at(at, message);
        warnings.into_iter().map(located).collect()
    }
}
