//! The automaton of each token and skip.

use grammar_support::hashing::Map;

use super::context::Context;
use super::grammar::{LexicalGrammar, TokenRules};
use super::network::{Fault, Network};
use crate::automata::guarded::{Guarded, without};
use crate::grammar::draft::{Draft, Terminal};
use crate::optimize::Obstacle;
use crate::resolve::tree::RuleId;

/// What the lexer needs to match one token.
pub(crate) struct Token {
    /// It, or all of it that is regular, with the rule of the longest match if that applies.
    pub(crate) machine: Guarded,
    /// An automaton that matches only where the token is sure to match, at least as far.
    pub(crate) sure_start: Option<Guarded>,
    pub(crate) irregular: Option<Irregular>,
}

/// A token that nests or remembers.
pub(crate) struct Irregular {
    /// Its first state in the network.
    pub(crate) entry: usize,
    /// What it starts with wherever its regular part may not be the whole story.
    pub(crate) trigger: Guarded,
    /// One that only nests may end wherever it matches, and competes with nothing.
    pub(crate) takes_longest: bool,
}

pub(crate) struct Tokens {
    pub(crate) by_rule: Map<RuleId, Token>,
    pub(crate) network: Network,
}

/// The automata of all the tokens, or what is wrong with each that has none.
pub(crate) fn build(
    lexical: &LexicalGrammar,
    draft: &Draft,
    context: &mut Context,
) -> Result<Tokens, Vec<(RuleId, Fault)>> {
    let (mut by_rule, mut network, mut faults) = (Map::default(), Network::default(), Vec::new());
    for (&rule, &rules) in lexical.tokens.iter() {
        match token(rules, lexical, draft, &mut network, context) {
            Ok(token) => by_rule.insert(rule, token),
            Err(fault) => faults.push((rule, fault)),
        }
    }
    if faults.is_empty() {
        Ok(Tokens { by_rule, network })
    } else {
        Err(faults)
    }
}

fn token(
    TokenRules { whole, sides }: TokenRules,
    lexical: &LexicalGrammar,
    draft: &Draft,
    network: &mut Network,
    context: &mut Context,
) -> Result<Token, Fault> {
    let remembers = lexical.remembers(&draft.reached_from(whole));
    let regular = match context.machine_of(draft, sides.map_or(whole, |[kept, _]| kept)) {
        _ if remembers => None,
        Ok(kept) => Some(kept),
        Err(Obstacle::SelfEmbedding(_)) => None,
        Err(Obstacle::TooLarge(_)) => return Err(Fault::TooLarge),
    };
    let (kept, irregular) = match regular {
        Some(kept) => (kept, None),
        None if draft
            .extract(whole, &mut Terminal::clone)
            .0
            .generates_empty() =>
        {
            return Err(Fault::Empty);
        }
        None => {
            let entry = network.add(whole, &lexical.memories, draft, context)?;
            let irregular = Irregular {
                entry,
                trigger: network.trigger(entry),
                takes_longest: remembers,
            };
            (network.regular_part(entry), Some(irregular))
        }
    };
    let removed = sides.and_then(|[_, removed]| context.machine_of(draft, removed).ok());
    let sure_start = removed.is_none().then(|| kept.clone());
    let takes_longest = irregular.as_ref().is_none_or(|own| own.takes_longest);
    let (letters, logic) = (context.letters.count(), &mut context.logic);
    let machine = without(kept, removed, takes_longest, letters, logic).ok_or(Fault::TooLarge)?;
    if !machine.states[0].tests.is_empty() {
        return Err(Fault::Empty);
    }
    Ok(Token {
        machine,
        sure_start,
        irregular,
    })
}
