//! From a file's items to the pieces that the assembler joins, settling each doubt on the way.

use super::doubts::{
    bare, braces, brackets, classes, comments, layout, quotes, ranges, signs, words,
};
use super::file::{File, Item, Kind, Rule, Site};
use super::heads::tidy;
use super::ledger::{Doubt, Ledger, Reading};
use crate::expr::{ExprKind, Member, Written};
use crate::mistakes::Problem;
use crate::notation::Notation;
use crate::pieces::{Infix, Piece, Pieces};

/// A doubt whose reading changes no piece. It is asked only so that a form which nothing decides is
/// refused.
type Check = fn(Site<'_>) -> Option<Doubt<'_>>;

const CHECKS: [Check; 5] = [
    layout::line_break,
    layout::margin_note,
    brackets::option_at_least_once,
    classes::of_numbers,
    classes::with_separators,
];
const CHECKS_WITH_QUOTES: [Check; 7] = [
    quotes::name_in_quotes,
    signs::infix_sign,
    signs::second_postfix,
    signs::pointless_group,
    signs::slash_between_names,
    signs::star_before_operand,
    signs::minus_between_names,
];
const CHECKS_WITHOUT_QUOTES: [Check; 5] = [
    bare::postfix,
    bare::word_with_postfix,
    bare::other_bar,
    bare::bar_beside_own_name,
    ranges::series,
];

pub(super) fn of(file: &File<'_>, ledger: &mut Ledger) -> Result<Pieces, Problem> {
    let mut joiner = Joiner {
        ledger,
        pieces: Pieces::new(),
        closers: Vec::new(),
    };
    for rule in &file.rules {
        joiner.rule(file, rule)?;
    }
    Ok(joiner.pieces)
}

struct Joiner<'a> {
    ledger: &'a mut Ledger,
    pieces: Pieces,
    /// The positions of the coming closers whose openers only group, the nearest last.
    closers: Vec<usize>,
}

fn range(at: usize, first: u32, last: u32, written: Written) -> Result<Piece, Problem> {
    Ok(Piece::Atom(ExprKind::Class {
        members: vec![Member::range(at, first, last, written)?],
        is_negated: false,
    }))
}

fn empty() -> Piece {
    Piece::Atom(ExprKind::text(""))
}

impl Joiner<'_> {
    fn rule(&mut self, file: &File<'_>, rule: &Rule<'_>) -> Result<(), Problem> {
        self.pieces
            .push((rule.head.at, Piece::Name(rule.name().to_owned())));
        self.pieces.push((rule.sign.at, Piece::Define));
        if rule.body.is_empty() {
            self.blank(file, &rule.sign, true)?;
        }
        let mut next = file.sites_of(rule).next();
        while let Some(site) = next {
            let last = self.item(site)?;
            next = last.next();
        }
        if !file.is_strict() {
            self.ledger.settle_any(layout::terminator(file, rule))?;
        }
        self.pieces
            .extend(rule.terminator.as_ref().map(|end| (end.at, Piece::End)));
        Ok(())
    }

    /// Adds the pieces for the item at `site`, and returns the last item that they stand for.
    fn item<'a>(&mut self, site: Site<'a>) -> Result<Site<'a>, Problem> {
        if let Some((doubt, last)) = words::prose(site) {
            self.ledger.settle(doubt)?;
            let text = format!("? {} ?", tidy(site.text_to(last).trim_matches('?')));
            self.pieces
                .push((site.at, Piece::Atom(ExprKind::Special(text))));
            return Ok(last);
        }
        if let Some(last) = self.quoted_class(site)? {
            return Ok(last);
        }
        self.check(site)?;
        if let Some(last) = self.range_from(site)? {
            return Ok(last);
        }
        let piece = match &site.kind {
            Kind::Comma if site.file.is_strict() => None,
            Kind::Comma => self.ledger.settle(signs::comma(site)).map(|_| None)?,
            Kind::Ellipsis => Some(self.ellipsis(site)?),
            Kind::Word(name) | Kind::Piece(Piece::Name(name)) => Some(self.word(site, name)?),
            Kind::Piece(Piece::Bar) => return self.bar(site).map(|()| site),
            Kind::Piece(Piece::Infix(Infix::Minus)) if is_empty_exception(site) => {
                self.pieces.push((site.at, Piece::Infix(Infix::Minus)));
                Some(empty())
            }
            Kind::Piece(piece) => Some(self.operator(site, piece)?),
        };
        self.pieces.extend(piece.map(|piece| (site.at, piece)));
        Ok(site)
    }

    fn check(&mut self, site: Site<'_>) -> Result<(), Problem> {
        let own = match site.file.is_unquoted {
            _ if site.file.is_strict() => return Ok(()),
            true => &CHECKS_WITHOUT_QUOTES[..],
            false => &CHECKS_WITH_QUOTES[..],
        };
        for check in CHECKS.iter().chain(own) {
            self.ledger.settle_any(check(site))?;
        }
        Ok(())
    }

    fn operator(&mut self, site: Site<'_>, piece: &Piece) -> Result<Piece, Problem> {
        Ok(match *piece {
            _ if site.file.is_strict() => piece.clone(),
            Piece::Open('{')
                if self.ledger.settle_any(braces::pair(site))? == Some(Reading::Group) =>
            {
                self.closers.extend(site.partner().map(|closer| closer.at));
                Piece::Open('(')
            }
            Piece::Close('}') if self.closers.pop_if(|at| *at == site.at).is_some() => {
                Piece::Close(')')
            }
            Piece::Prefix((least, _))
                if self.ledger.settle(signs::count(site))? == Reading::AtLeast =>
            {
                Piece::Prefix((least, None))
            }
            _ => piece.clone(),
        })
    }

    /// If the blank alternative after the item `before` has a comment, adds what that comment
    /// stands for. Returns whether it has one.
    fn blank(
        &mut self,
        file: &File<'_>,
        before: &Item<'_>,
        is_whole_rule: bool,
    ) -> Result<bool, Problem> {
        let piece =
            match self
                .ledger
                .settle_any(comments::only_comment(file, before, is_whole_rule))?
            {
                None => return Ok(false),
                Some(Reading::Empty) => empty(),
                Some(_) => Piece::Atom(ExprKind::Special(tidy(before.comment.unwrap_or_default()))),
            };
        self.pieces.push((before.at, piece));
        Ok(true)
    }

    fn bar(&mut self, site: Site<'_>) -> Result<(), Problem> {
        let file = site.file;
        let mut reading = None;
        match site.previous() {
            Some(first) if first.is_bar() => {
                let is_empty_alternative = self.blank(file, &first, false)?;
                if !is_empty_alternative && !file.is_strict() {
                    reading = Some(self.ledger.settle(layout::second_bar(first, site))?);
                }
            }
            before if site.starts_alternative() => {
                let before = before.map_or(&site.rule.sign, Site::item);
                let says_empty = before.comment.is_some_and(comments::says_empty);
                if says_empty || (before.comment.is_some() && !site.starts_line()) {
                    self.blank(file, before, false)?;
                } else if !file.is_strict() {
                    reading = Some(self.ledger.settle(layout::leading_bar(site))?);
                }
            }
            _ => {}
        }
        if !matches!(reading, Some(Reading::Layout | Reading::Choice)) {
            self.pieces.push((site.at, Piece::Bar));
        }
        let is_last = site.next().is_none_or(|next| next.is_close());
        if is_last && !self.blank(file, &site, false)? && !file.is_strict() {
            self.ledger.settle(layout::trailing_bar(site))?;
        }
        Ok(())
    }

    /// Adds the class `['a'-'z' '_']`, if one starts at `site`, and returns its closing bracket.
    fn quoted_class<'a>(&mut self, site: Site<'a>) -> Result<Option<Site<'a>>, Problem> {
        let doubt = brackets::quoted_range(site).filter(|_| !site.file.is_strict());
        if self.ledger.settle_any(doubt)? != Some(Reading::Class) {
            return Ok(None);
        }
        self.pieces.push((site.at, Piece::Open('(')));
        let mut next = site.next();
        while let Some(member) = next.filter(|member| !member.is_close()) {
            let mut last = member;
            if !member.is_bar() && !member.is_comma() {
                if member.index > site.index + 1 {
                    self.pieces.push((member.at, Piece::Bar));
                }
                last = self.item(member)?;
            }
            next = last.next();
        }
        self.pieces.push((site.at, Piece::Close(')')));
        Ok(site.partner())
    }

    /// Adds the range that starts with the character at `site`, if one does, and returns its end.
    fn range_from<'a>(&mut self, site: Site<'a>) -> Result<Option<Site<'a>>, Problem> {
        let (Some((from, _)), Some(next)) = (ranges::character(site), site.next()) else {
            return Ok(None);
        };
        let link = next.next().filter(|_| next.is_bar()).unwrap_or(next);
        let (doubt, last) = match (link.next(), ranges::ends(link)) {
            (_, Some(ends)) if link.is_ellipsis() => {
                (Some(ranges::dots_between_characters(link, ends)), ends[1])
            }
            (Some(last), _) if link.is_minus() => (ranges::hyphen(link), last),
            (Some(last), _) if link.word() == Some("-") && link.index == next.index => {
                (ranges::spaced_range(site, last), last)
            }
            _ => return Ok(None),
        };
        if self.ledger.settle_any(doubt)? != Some(Reading::Range) {
            return Ok(None);
        }
        let (to, written) = ranges::character(last).unwrap_or((from, Written::Char));
        self.pieces
            .push((link.at, range(link.at, from, to, written)?));
        Ok(Some(last))
    }

    /// An ellipsis that is part of no range.
    fn ellipsis(&mut self, site: Site<'_>) -> Result<Piece, Problem> {
        Ok(match self.ledger.settle(ranges::other_dots(site))? {
            Reading::Repetition => Piece::Postfix((1, None)),
            _ => Piece::Atom(ExprKind::text(site.text)),
        })
    }

    /// A word, bare or in angle brackets.
    fn word(&mut self, site: Site<'_>, name: &str) -> Result<Piece, Problem> {
        let (file, ledger) = (site.file, &mut *self.ledger);
        let may_be_terminal = file.heads.are_angled && site.word().is_some();
        let reading = match (file.defines(name), may_be_terminal) {
            (true, false) => Reading::Name,
            (true, true) => ledger.settle(words::word_like_rule(site))?,
            _ if let Some(doubt) = words::empty_word(site) => ledger.settle(doubt)?,
            (false, false) => Reading::Name,
            _ if let Some(ends @ [from, to]) = ranges::ends_of_word(name) => {
                match ledger.settle(ranges::bare_range(site, site, ends))? {
                    Reading::Range => return range(site.at, from, to, Written::Char),
                    other => other,
                }
            }
            _ => {
                let doubt = bare::backslash(site).or_else(|| words::other_word(site));
                ledger.settle_any(doubt)?.unwrap_or(Reading::Terminal)
            }
        };
        Ok(match reading {
            Reading::Name => Piece::Name(name.to_owned()),
            Reading::Empty => empty(),
            Reading::Escape => {
                Piece::Atom(ExprKind::text(bare::escaped_text(name).unwrap_or(name)))
            }
            _ => Piece::Atom(ExprKind::text(name)),
        })
    }
}

/// Whether the `-` at `site` takes away only the empty string, as in ISO's `{x}-`.
fn is_empty_exception(site: Site<'_>) -> bool {
    let follows_braces = site.follows(|item| matches!(item.piece(), Some(Piece::Close('}'))));
    let is_last = site.ends_alternative() || site.precedes(Item::is_comma);
    // With no commas in the file, only its spacing tells `{x}- y` from a difference.
    let is_suffix = site.touches() && !site.precedes(Item::touches) && !site.file.is_strict();
    match site.file.notation {
        Notation::Iso => is_last && site.follows(Item::ends_operand),
        _ => follows_braces && (is_last || is_suffix),
    }
}
