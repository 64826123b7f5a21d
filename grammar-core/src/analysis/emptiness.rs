//! Why a rule, or a whole language, has no sentence.

use std::fmt;

use grammar_support::hashing::Set;

use super::symbols::useful;
use crate::grammar::{Grammar, Symbol};

/// How many rules an explanation follows.
const MOST_REASONS: usize = 8;

/// The error of an operation that needs a grammar to have a sentence. It says which rules never
/// finish and why.
///
/// ```
/// use grammar_core::{Grammar, Notation};
///
/// let grammar = Grammar::parse("s = 'a' t; t = 'b' t;", Notation::Macro)?;
/// let error = grammar.simplify().unwrap_err();
/// assert!(error.to_string().contains("`t`"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EmptyLanguage {
    explanation: String,
}

impl fmt::Display for EmptyLanguage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "the language is empty: no input can match\n{}",
            self.explanation
        )
    }
}

impl std::error::Error for EmptyLanguage {}

impl Grammar {
    /// Whether the grammar has no sentence at all.
    pub fn is_empty(&self) -> bool {
        !useful(self)[self.start.index()]
    }
}

impl EmptyLanguage {
    /// For rules that have sentences until look-ahead and longest matches are taken into account.
    pub(crate) fn by_context() -> Self {
        let explanation = "note: every way through the rules is ruled out by a look-ahead, a \
                           token's longest match or a gap\n\
                           help: check that each can be followed by what the rules put after it";
        Self {
            explanation: explanation.into(),
        }
    }
}

/// By nonterminal, whether it is useful, provided that the start is.
pub(crate) fn require_sentence(grammar: &Grammar) -> Result<Vec<bool>, EmptyLanguage> {
    let useful = useful(grammar);
    if useful[grammar.start.index()] {
        return Ok(useful);
    }
    if let Some(with_tests) = &grammar.with_tests {
        require_sentence(&with_tests.written)?;
        return Err(EmptyLanguage::by_context());
    }
    Err(EmptyLanguage {
        explanation: explain(grammar, &useful, grammar.start),
    })
}

/// Each useless symbol that `is_wanted`, and why it never finishes.
pub fn never_finishing(
    grammar: &Grammar,
    is_wanted: &dyn Fn(Symbol) -> bool,
) -> Vec<(Symbol, String)> {
    let grammar = grammar.written();
    let useful = useful(grammar);
    let useless = grammar
        .all_nonterminals()
        .filter(|&symbol| !useful[symbol.index()] && is_wanted(symbol));
    useless
        .map(|symbol| (symbol, explain(grammar, &useful, symbol)))
        .collect()
}

/// Notes on why the useless symbol `first` never finishes, and a line of help.
fn explain(grammar: &Grammar, useful: &[bool], first: Symbol) -> String {
    let mut stuck = vec![first];
    let mut notes = String::new();
    let mut help = None;
    for index in 0..MOST_REASONS {
        let Some(&symbol) = stuck.get(index) else {
            break;
        };
        let (name, needs) = (grammar.name(symbol), blockers(grammar, useful, symbol));
        let names: Vec<String> = needs
            .iter()
            .take(MOST_REASONS)
            .map(|&need| format!("`{}`", grammar.name(need)))
            .collect();
        notes += &match &names[..] {
            [] => format!(
                "note: `{name}` never finishes: it needs a class, a difference or a symbol that \
                 matches nothing\n"
            ),
            [_] if needs == [symbol] => {
                format!("note: `{name}` never finishes: every alternative needs `{name}` again\n")
            }
            _ => format!(
                "note: `{name}` never finishes: every alternative needs {}\n",
                names.join(" or ")
            ),
        };
        if needs.iter().any(|need| stuck[..=index].contains(need)) {
            help = Some(format!(
                "help: give `{name}` a base case, such as `| {}`",
                base_case(grammar, useful, symbol)
            ));
        }
        let fresh: Vec<Symbol> = needs
            .into_iter()
            .filter(|need| !stuck.contains(need))
            .take(MOST_REASONS)
            .collect::<Vec<_>>();
        stuck.extend(fresh);
    }
    let last = grammar.name(stuck[stuck.len().min(MOST_REASONS) - 1]);
    notes
        + &help.unwrap_or_else(|| {
            format!("help: give `{last}` a base case: an alternative that can match")
        })
}

/// The written symbols that hold `symbol` up, one for each alternative, seen through groups.
fn blockers(grammar: &Grammar, useful: &[bool], symbol: Symbol) -> Vec<Symbol> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![symbol], Set::default());
    while let Some(next) = pending.pop() {
        for rule in grammar.rules_of(next) {
            if let Some(blocker) = rule.uses().find(|inner| !useful[inner.index()])
                && seen.insert(blocker)
            {
                if grammar.is_generated(blocker) {
                    &mut pending
                } else {
                    &mut found
                }
                .push(blocker);
            }
        }
    }
    found
}

/// The first alternative without the parts that never finish.
fn base_case(grammar: &Grammar, useful: &[bool], symbol: Symbol) -> String {
    let parts = grammar
        .rules_of(symbol)
        .first()
        .map_or(&[][..], |rule| &rule.right);
    let kept = parts.iter().filter(|part| {
        part.is_terminal() || (useful[part.index()] && !grammar.is_generated(**part))
    });
    let text = kept
        .take(MOST_REASONS)
        .map(|&part| grammar.name(part))
        .collect::<Vec<_>>()
        .join(" ");
    if text.is_empty() { "\"\"".into() } else { text }
}
