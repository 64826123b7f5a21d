//! Whether braces repeat or only group.

use crate::readers::ebnf::file::{Item, Site};
use crate::readers::ebnf::ledger::Reading::{Group, Repetition};
use crate::readers::ebnf::ledger::{Doubt, Habit};

/// Whether the `{` at `site` has a count or an ellipsis after its partner.
fn is_counted(site: Site<'_>) -> bool {
    let closer = site.partner();
    closer.is_some_and(|closer| closer.precedes(|next| next.is_postfix() || next.is_ellipsis()))
}

const DOTTED_BRACES: Habit = Habit {
    wording: "the file repeats braces with an ellipsis, as the SQL standard does,",
    find: |file| file.find(|site| site.text == "}" && site.precedes(Item::is_ellipsis)),
};

const DOTTED_NAMES: Habit = Habit {
    wording: "the file repeats with an ellipsis",
    find: |file| {
        file.find(|site| {
            let is_repeatable =
                |item: &Item<'_>| item.is_close() || item.text.len() > 1 && item.name().is_some();
            site.is_ellipsis() && site.follows(is_repeatable)
        })
    },
};

const STARRED_BRACES: Habit = Habit {
    wording: "the file writes `*` or `?` after braces",
    find: |file| {
        file.find(|site| {
            site.is_postfix() && site.text != "+" && site.follows(|item| item.text == "}")
        })
    },
};

/// Braces repeat to ISO and Wirth, and only group in the SQL standard and in many textbooks.
pub fn pair(site: Site<'_>) -> Option<Doubt<'_>> {
    let closer = site
        .partner()
        .filter(|_| site.text == "{" && site.is_open())?;
    let (file, holds_choice) = (site.file, site.holds_choice());
    let doubt = Doubt::spanning(site, closer, [Repetition, Group])
        .here(Group, "a count follows it", is_counted(site))
        .habit_if(Group, &DOTTED_BRACES, site.inside().len() > 1)
        .here(
            Repetition,
            "a group with no choice in it would be pointless",
            !holds_choice,
        )
        .contested_if(STARRED_BRACES.is_in(file) || DOTTED_NAMES.is_in(file))
        .here(Repetition, "the file has no other use for braces", true)
        .help("write `( … )` for a group, and `( … )*` for a repetition");
    Some(doubt)
}
