//! Bare words, which may be names, terminals, the empty string or prose.

use super::habits::QUOTED_WORDS;
use super::layout::OPTIONAL;
use crate::readers::ebnf::file::{Item, Site, is_plain_word};
use crate::readers::ebnf::ledger::Reading::{Description, Empty, Name, Terminal};
use crate::readers::ebnf::ledger::{Doubt, Habit};

const EMPTY_SIGNS: [&str; 7] = ["ε", "ϵ", "ɛ", "𝜀", "λ", "Λ", "∅"];
/// Words that often mean the empty string.
const EMPTY_WORDS: [&str; 6] = ["epsilon", "eps", "empty", "nothing", "lambda", "\\epsilon"];
/// Words that are terminals as a rule, and now and then the empty string.
const RARE_EMPTY_WORDS: [&str; 6] = ["e", "null", "nil", "none", "void", "€"];

/// `ε`, `empty` or `lambda`, where no rule is called so.
pub(crate) fn empty_word(site: Site<'_>) -> Option<Doubt<'_>> {
    let (file, rule, written) = (site.file, site.rule, site.item().name()?);
    let word = written.to_lowercase();
    let is_terminal = site.word().is_some() && file.heads.are_angled;
    let is_sign = EMPTY_SIGNS.contains(&written);
    let is_rare = is_terminal && RARE_EMPTY_WORDS.contains(&&*word);
    let is_epsilon = (is_sign && word != "λ" && word != "∅") || word.contains("eps");
    if !(is_sign || is_rare || EMPTY_WORDS.contains(&&*word))
        || !(site.is_alone() || (is_sign && is_epsilon))
    {
        return None;
    }
    let alternatives = rule.alternatives();
    let others = Vec::from_iter(
        alternatives
            .iter()
            .filter(|items| !matches!(items, [only] if only.at == site.at)),
    );
    let has_beside = |words: &[&str]| {
        rule.body
            .iter()
            .any(|item| words.contains(&&*item.text.to_lowercase()))
    };
    let is_among_letters = has_beside(&["α", "β", "δ", "κ", "alpha", "beta", "delta"]);
    let is_like_it = |other: &Item<'_>| match other.word() {
        Some(word) => is_plain_word(word) || !is_terminal,
        None => other.name().is_some() && !is_terminal,
    };
    let is_among_words = others
        .iter()
        .all(|items| matches!(items, [only] if is_like_it(only)));
    let is_base_case = !others.is_empty() && others.iter().all(|items| rule.recurs_in(items));
    let is_optional = rule.is_named_for(&OPTIONAL) || rule.name().ends_with('\'');
    let is_listed_value = has_beside(&["cons", "true", "some", "d", "int"]);
    let is_also_keyword = file
        .sites()
        .any(|other| other.text == site.text && !other.is_alone());

    let doubt = Doubt::about(site, [Empty, if is_terminal { Terminal } else { Name }])
        .here(
            Terminal,
            "it stands among other Greek letters",
            is_terminal && is_among_letters,
        )
        .here(Empty, "it is the usual sign for that", is_epsilon)
        .here(
            Terminal,
            "it is one in a sequence too",
            is_terminal && is_also_keyword && is_rare,
        )
        .here(
            Terminal,
            "it is one value among others",
            is_rare && (is_listed_value || !(is_base_case || is_optional)),
        )
        .contested_if(is_rare || is_also_keyword || word == "∅")
        .here(
            Empty,
            "its rule needs it to finish, or is optional by name",
            is_base_case || is_optional,
        )
        .here(
            Empty,
            "no rule is called so",
            !is_terminal && word != "lambda",
        )
        .here(
            Empty,
            "it is no word among others",
            !is_among_words || others.is_empty() || is_sign,
        )
        .help(
            "write `\"\"` or `ε` for the empty string; put a terminal in quotes, or \
             define the rule",
        );
    Some(doubt)
}

/// In angle-bracket BNF, a bare word that is also the name of a rule.
pub(crate) fn word_like_rule(site: Site<'_>) -> Doubt<'_> {
    let (file, word) = (site.file, site.item().text);
    let in_brackets = file.has(&format!("<{word}>"));
    let is_own = site.rule.name() == word;
    let is_start = file.rules[0].name() == word;
    Doubt::about(site, [Terminal, Name])
        .here(
            Name,
            "its rule is defined without angle brackets",
            file.rules.iter().any(|rule| rule.head.text == word),
        )
        .habit_if(
            Name,
            &QUOTED_WORDS,
            !(is_own && site.starts_alternative() && in_brackets.is_some()),
        )
        .here(
            Terminal,
            "it is the keyword of its own rule",
            is_own && (file.is_unquoted || site.index == 0),
        )
        .elsewhere(
            Terminal,
            "the rule is written in angle brackets",
            in_brackets.filter(|_| file.is_unquoted),
        )
        .here(
            Terminal,
            "nothing need refer to the first rule",
            is_start && file.is_unquoted,
        )
        .here(
            Name,
            "nothing else refers to that rule",
            in_brackets.is_none() && !file.is_unquoted,
        )
        .help("put a name in angle brackets, and a terminal in quotes")
}

/// Whether `word` is what people call a token that a lexer would supply.
fn names_token(word: &str) -> bool {
    const NAMES: [&str; 12] = [
        "id",
        "ident",
        "identifier",
        "num",
        "number",
        "digit",
        "letter",
        "literal",
        "eof",
        "eol",
        "newline",
        "crlf",
    ];
    let word = word.to_lowercase();
    NAMES.contains(&&*word)
        || ["_literal", "_lit", "_const", "_token"]
            .iter()
            .any(|end| word.ends_with(end))
}

fn is_in_capitals(word: &str) -> bool {
    word.len() > 1 && word.contains(char::is_uppercase) && !word.contains(char::is_lowercase)
}

const CAPITAL_KEYWORDS: Habit = Habit {
    wording: "the file writes keywords in capitals",
    find: |file| {
        file.find(|site| {
            site.word()
                .is_some_and(|word| is_in_capitals(word) && !names_token(word))
        })
    },
};

/// In angle-bracket BNF, any other bare word is a terminal, or a token that is defined elsewhere.
pub(crate) fn other_word(site: Site<'_>) -> Option<Doubt<'_>> {
    let (file, word) = (site.file, site.item().text);
    let doubt = Doubt::about(site, [Terminal, Name]).help(
        "put a terminal in quotes; put a name in angle brackets, and define it or \
         supply it with `with`; make prose a comment",
    );
    if file.is_unquoted {
        let is_listed_type = site.is_alone() && site.rule.is_named_for(&["type"]);
        let is_suspect = is_in_capitals(word) && names_token(word);
        return is_suspect.then(|| {
            doubt.habit_if(
                Terminal,
                &CAPITAL_KEYWORDS,
                is_listed_type || ["ID", "NUMBER"].contains(&word) && !site.is_alone(),
            )
        });
    }
    let is_bare = |item: &Item<'_>| item.word().is_some();
    let is_in_phrase = site.follows(is_bare) || site.precedes(is_bare);
    let doubt = doubt
        .contested_if(names_token(word))
        .here(
            Terminal,
            "the file puts no word in quotes",
            !QUOTED_WORDS.is_in(file),
        )
        .here(
            Terminal,
            "it is a lone word, and not in capitals as tokens are",
            !is_in_phrase && !is_in_capitals(word),
        );
    Some(doubt)
}

/// In angle-bracket BNF, an alternative such as `any printable character` only describes. The
/// doubt comes with the alternative's last item.
pub fn prose(site: Site<'_>) -> Option<(Doubt<'_>, Site<'_>)> {
    const LEADS: [&str; 7] = [
        "any",
        "all",
        "every",
        "except",
        "of",
        "sequence",
        "printable",
    ];
    const NOUNS: [&str; 11] = [
        "character",
        "char",
        "letter",
        "digit",
        "symbol",
        "ascii",
        "unicode",
        "string",
        "integer",
        "number",
        "identifier",
    ];
    if !site.file.heads.are_angled || !site.starts_alternative() || site.word().is_none() {
        return None;
    }
    let alternative = std::iter::successors(Some(site), |site| site.next())
        .take_while(|site| !site.is_bar() && !site.is_close());
    let last = alternative.last()?;
    let text = site.text_to(last);
    let words = Vec::from_iter(
        text.split_whitespace()
            .filter(|word| is_plain_word(word))
            .map(|word| word.trim_matches(['(', ')', ',', '.'])),
    );
    let has = |wanted: &[&str]| {
        words.iter().any(|word| {
            wanted.contains(&word.to_lowercase().trim_end_matches('s')) || wanted.contains(word)
        })
    };
    let is_special =
        !words.is_empty() && text.len() > 2 && text.starts_with('?') && text.ends_with('?');
    let is_prose = has(&LEADS) && has(&NOUNS) && !is_in_capitals(text);
    (is_special || is_prose).then(|| {
        let doubt = Doubt::spanning(site, last, [Description, Terminal])
            .here(Description, "it stands between question marks", is_special)
            .here(
                Description,
                "it speaks of a kind of text",
                !text.contains('<') || words.len() > 2,
            )
            .help("put terminals in quotes, or spell the description out");
        (doubt, last)
    })
}
