//! The token types of a grammar, and the lexer rules that give them.

use grammar_support::hashing::{Map, Set};

use super::alternatives::{Alternative, Command};
use super::declarations::{DEFAULT_MODE, Rule};
use super::linking::Linked;
use super::scanning::Name;
use crate::attributes::Role;
use crate::expr::{Expr, ExprKind};
use crate::lexer_rules::{Commands, LexerRule, LexerRules, ModeCommand, Product};
use crate::mistakes::{Mistake, Problem};
use crate::module::{Definition, Module};

/// Adds a definition to `module`, which has the parser rules, for each lexer rule and token type.
pub(super) fn add(
    linked: &Linked<'_>,
    module: &mut Module,
    problems: &mut Vec<Problem>,
) -> LexerRules {
    let mut lexer = LexerRules::default();
    add_literals(linked, module, &mut lexer, problems);
    let first = module.rules.len();
    for rule in &linked.lexer_rules {
        let alternatives = rule
            .alternatives
            .iter()
            .map(|alternative| alternative.items.clone());
        let body = ExprKind::Choice(alternatives.collect());
        module.rules.push(token(rule.name.text, rule.name.at, body));
    }
    for (definition, rule) in (first..).zip(&linked.lexer_rules) {
        if let Some(text) = only_literal(rule) {
            lexer.literals.entry(text.to_owned()).or_insert(definition);
        }
    }
    check_calls(linked, problems);
    add_types_without_rules(linked, module);

    let modes = linked.grammars.iter().flat_map(|grammar| &grammar.modes);
    let channels = linked.grammars.iter().flat_map(|grammar| &grammar.channels);
    let names = Names {
        definitions: module
            .rules
            .iter()
            .map(|rule| &*rule.name)
            .zip(0..)
            .collect(),
        modes: [DEFAULT_MODE].into_iter().chain(modes.copied()).collect(),
        channels: channels.map(|name| name.text).collect(),
    };
    lexer.mode_count = names.modes.len();
    for (definition, rule) in (first..).zip(&linked.lexer_rules) {
        let mut commands = vec![plain(definition); rule.alternatives.len()];
        for (effect, Alternative { commands, .. }) in commands.iter_mut().zip(&rule.alternatives) {
            problems.extend(
                commands
                    .iter()
                    .filter_map(|command| names.apply(*command, effect).err()),
            );
        }
        lexer.rules.push(LexerRule {
            definition,
            mode: rule.mode.and_then(|mode| names.mode(mode)),
            ignores_case: rule.ignores_case.unwrap_or(linked.ignores_case),
            commands,
        });
    }
    lexer.visible = visible_tokens(&lexer.rules);
    lexer
}

fn visible_tokens(rules: &[LexerRule]) -> Vec<usize> {
    let mut tokens = Vec::new();
    for rule in rules.iter().filter(|rule| rule.mode.is_some()) {
        for commands in &rule.commands {
            if let Product::Token(token) = commands.product
                && commands.is_hidden != Some(true)
            {
                tokens.push(token);
            }
        }
    }
    tokens.sort_unstable();
    tokens.dedup();
    tokens
}

fn token(name: &str, at: usize, body: ExprKind) -> Definition {
    let mut definition = Definition::new(name.to_owned(), at, body.at(at));
    definition.head.role = Role::Token;
    // The lexer uses it, even if no parser rule does.
    definition.head.allows_dead_code = true;
    definition
}

/// The effect of an alternative with no commands.
fn plain(definition: usize) -> Commands {
    Commands {
        product: Product::Token(definition),
        is_hidden: None,
        mode_changes: Vec::new(),
    }
}

/// The text of a rule that is one literal. That literal in a parser rule means this rule's token.
fn only_literal<'a>(rule: &'a Rule<'_>) -> Option<&'a str> {
    let ([alternative], Some(_), None) = (&rule.alternatives[..], rule.mode, rule.ignores_case)
    else {
        return None;
    };
    match alternative.items.parts()[..] {
        [
            Expr {
                kind: ExprKind::Text { text, .. },
                ..
            },
        ] => Some(text),
        _ => None,
    }
}

/// All the expressions in these rules.
fn expressions<'a>(rules: &'a [&Rule<'_>]) -> impl Iterator<Item = &'a Expr> {
    let alternatives = rules.iter().flat_map(|rule| &rule.alternatives);
    alternatives.flat_map(|alternative| alternative.items.descendants())
}

/// Gives a rule, ahead of all others, to each literal of a parser rule that has none.
fn add_literals(
    linked: &Linked<'_>,
    module: &mut Module,
    lexer: &mut LexerRules,
    problems: &mut Vec<Problem>,
) {
    let mut known: Set<&str> = linked
        .lexer_rules
        .iter()
        .filter_map(|rule| only_literal(rule))
        .collect();
    for expr in expressions(&linked.parser_rules) {
        let ExprKind::Text { text, .. } = &expr.kind else {
            continue;
        };
        if !known.insert(text) {
            continue;
        }
        if !linked.defines_literals {
            problems.push(Mistake::LiteralWithoutToken { text: text.clone() }.at(expr.at));
        }
        let (definition, name) = (module.rules.len(), format!("T__{}", lexer.rules.len()));
        let mut literal = token(&name, expr.at, ExprKind::Choice(vec![expr.clone()]));
        literal.head.is_hidden = true;
        module.rules.push(literal);
        lexer.literals.insert(text.clone(), definition);
        lexer.rules.push(LexerRule {
            definition,
            mode: Some(0),
            ignores_case: linked.ignores_case,
            commands: vec![plain(definition)],
        });
    }
}

/// Checks that each name in a lexer rule is a lexer rule. All of them are checked, since every
/// lexer rule takes part whatever the start.
fn check_calls(linked: &Linked<'_>, problems: &mut Vec<Problem>) {
    let mut known: Set<&str> = linked
        .lexer_rules
        .iter()
        .map(|rule| rule.name.text)
        .collect();
    known.insert("EOF");
    for expr in expressions(&linked.lexer_rules) {
        if let Some(name) = expr.bare_name().filter(|name| !known.contains(name)) {
            let (what, name) = ("lexer rule", name.into());
            problems.push(Mistake::NoSuch { what, name }.at(expr.at));
        }
    }
}

/// Defines the types in `tokens { }`, and those that parser rules use without any declaration.
fn add_types_without_rules(linked: &Linked<'_>, module: &mut Module) {
    let mut known: Set<String> = module.rules.iter().map(|rule| rule.name.clone()).collect();
    known.insert("EOF".into());
    let declared = linked.grammars.iter().flat_map(|grammar| &grammar.tokens);
    for name in declared.filter(|name| known.insert(name.text.into())) {
        module
            .rules
            .push(token(name.text, name.at, ExprKind::Choice(Vec::new())));
    }
    for expr in expressions(&linked.parser_rules) {
        if let Some(name) = expr.bare_name()
            && name.starts_with(char::is_uppercase)
            && known.insert(name.into())
        {
            module
                .rules
                .push(token(name, expr.at, ExprKind::Choice(Vec::new())));
            module
                .warnings
                .push(Mistake::SymbolWithoutRule { name: name.into() }.at(expr.at));
        }
    }
}

/// What the arguments of commands can name.
struct Names<'a> {
    definitions: Map<&'a str, usize>,
    modes: Set<&'a str>,
    channels: Set<&'a str>,
}

impl Names<'_> {
    fn mode(&self, name: &str) -> Option<usize> {
        let index = self.modes.iter().position(|&mode| mode == name);
        index.or(name.parse().ok().filter(|&index| index < self.modes.len()))
    }

    /// Whether `name` is another channel than the parser's, if it is a channel.
    fn is_hidden(&self, name: &str) -> Option<bool> {
        match name {
            "DEFAULT_TOKEN_CHANNEL" => Some(false),
            _ if name == "HIDDEN" || self.channels.contains(&name) => Some(true),
            _ => name.parse().ok().map(|number: u32| number != 0),
        }
    }

    /// Adds one command to the `effect` of those before it.
    fn apply(
        &self,
        Command { name, argument }: Command<'_>,
        effect: &mut Commands,
    ) -> Result<(), Problem> {
        let unknown = |what, Name { text, at }: Name<'_>| {
            Mistake::NoSuch {
                what,
                name: text.into(),
            }
            .at(at)
        };
        let mode = |mode: Name<'_>| self.mode(mode.text).ok_or_else(|| unknown("mode", mode));
        // ANTLR also takes these with a capital.
        match (&*name.text.to_ascii_lowercase(), argument) {
            ("skip", None) => effect.product = Product::Skip,
            ("more", None) => effect.product = Product::More,
            ("type", Some(token)) => {
                let found = self
                    .definitions
                    .get(token.text)
                    .filter(|_| token.is_token());
                effect.product = Product::Token(*found.ok_or_else(|| unknown("token", token))?);
            }
            ("channel", Some(channel)) => {
                let is_hidden = self.is_hidden(channel.text);
                effect.is_hidden = Some(is_hidden.ok_or_else(|| unknown("channel", channel))?);
            }
            ("mode", Some(next)) => effect.mode_changes.push(ModeCommand::Set(mode(next)?)),
            ("pushmode", Some(next)) => effect.mode_changes.push(ModeCommand::Push(mode(next)?)),
            ("popmode", None) => effect.mode_changes.push(ModeCommand::Pop),
            _ => return Err(Mistake::BadCommand.at(name.at)),
        }
        Ok(())
    }
}
