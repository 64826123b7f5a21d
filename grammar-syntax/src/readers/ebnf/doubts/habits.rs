//! The habits that are evidence in several kinds of doubt.

use crate::pieces::Piece;
use crate::readers::ebnf::file::{File, Item};
use crate::readers::ebnf::ledger::Habit;
use crate::readers::ebnf::terminals::has_range;

/// The help for a bare sign or word that may be a terminal.
pub(super) const QUOTE_TERMINALS: &str = "put all of the file's terminals in quotes, and write \
    an operator hard     against what it repeats";

pub(crate) const W3C_FORMS: Habit = Habit {
    wording: "the file has a form that only the W3C's notation has",
    find: |file| {
        let code_point = || {
            file.find(|site| {
                site.atom().is_some() && site.literal().is_none() && site.text.contains("#x")
            })
        };
        file.w3c_note.or_else(code_point)
    },
};

pub(crate) const CLASSES: Habit = Habit {
    wording: "the file has a class",
    find: |file| {
        file.find(|site| {
            site.is_class()
                && (site.text.contains(['^', '#', '\\'])
                    || has_range(&site.text[1..site.text.len() - 1]))
        })
    },
};

pub(crate) const OPTIONS: Habit = Habit {
    wording: "the file has a form of ISO's or Wirth's notation",
    find: |file| {
        file.find(|site| site.is_comma() || matches!(site.piece(), Some(Piece::Open('[' | '{'))))
    },
};

pub(super) const POSTFIX_OPERATORS: Habit = Habit {
    wording: "the file has a postfix operator",
    find: |file| file.find(|site| site.is_postfix() && site.touches()),
};

pub(crate) const COMMAS: Habit = Habit {
    wording: "the file joins sequences with commas",
    find: |file| file.find(|site| site.is_comma()),
};

pub(super) const JUXTAPOSITION: Habit = Habit {
    wording: "the file has a sequence with no comma",
    find: |file| file.find(|site| site.starts_operand() && site.follows(Item::ends_operand)),
};

pub(super) const BARS: Habit = Habit {
    wording: "the file separates alternatives with `|`",
    find: |file| {
        file.find(|site| {
            let is_doubled = (site.touches() && site.follows(Item::is_bar))
                || site.precedes(|next| next.is_bar() && next.touches());
            site.is_bar() && site.text == "|" && !is_doubled
        })
    },
};

pub(super) const TERMINATORS: Habit = Habit {
    wording: "most rules have a terminator, as",
    find: first_of_most_terminators,
};

fn first_of_most_terminators(file: &File<'_>) -> Option<usize> {
    let terminators = Vec::from_iter(
        file.rules
            .iter()
            .filter_map(|rule| rule.terminator.as_ref()),
    );
    (2 * terminators.len() > file.rules.len()).then(|| terminators[0].at)
}

pub(super) const QUOTED_WORDS: Habit = Habit {
    wording: "the file puts a word in quotes",
    find: |file| {
        file.find(|site| {
            site.literal()
                .is_some_and(|text| text.len() > 1 && text.chars().all(char::is_alphabetic))
        })
    },
};
