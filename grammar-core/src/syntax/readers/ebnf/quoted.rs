//! Cutting a file whose terminals are in quotes.

use super::brackets::{self, Habits, Look};
use super::heads::{Heads, tidy};
use super::{Cut, Item, terminals};
use crate::syntax::assemble::{Infix, Piece};
use crate::syntax::readers::cursor::Cursor;
use crate::syntax::{ExprKind, Mistake, Notation, Problem};

/// All that must be settled before a file can be cut.
#[derive(Clone, Copy)]
pub(super) struct Style<'a> {
    pub(super) notation: Notation,
    pub(super) heads: &'a Heads,
    pub(super) has_escapes: bool,
    /// `None` in the trial run that finds them out.
    pub(super) habits: Option<Habits>,
    /// The names that the trial run met.
    pub(super) words: &'a [String],
}

struct Cutter<'a> {
    cursor: Cursor<'a>,
    style: Style<'a>,
    is_numbered: bool,
    cut: Cut,
}

/// The pieces up to the first problem, and that problem.
pub(super) fn cut(text: &str, style: Style<'_>) -> (Cut, Result<(), Problem>) {
    let mut cutter = Cutter {
        cursor: Cursor::new(text),
        style,
        is_numbered: false,
        cut: Cut::default(),
    };
    let result = cutter.run();
    (cutter.cut, result)
}

fn atom(kind: ExprKind) -> Item {
    Item::Piece(Piece::Atom(kind))
}

impl Cutter<'_> {
    fn run(&mut self) -> Result<(), Problem> {
        loop {
            let blanks = self.cursor.skip_blanks();
            let (at, Some(first)) = (self.cursor.at, self.cursor.peek()) else {
                return Ok(());
            };
            if self.skip_comment()? || self.skip_note() {
                continue;
            }
            if self.style.heads.are_angled && first.is_alphabetic() {
                self.cut
                    .refuse_stray_text(blanks, self.cursor, self.style.heads)?;
            }
            let item = match self.terminal(first)? {
                Some(item) => item,
                None => self.operator(first)?,
            };
            self.cut.items.push((at, item));
        }
    }

    fn is(&self, notation: Notation) -> bool {
        self.style.notation == notation
    }

    fn wants_operand(&self) -> bool {
        matches!(
            self.cut.items.last(),
            Some((
                _,
                Item::Comma
                    | Item::Piece(
                        Piece::Define
                            | Piece::Bar
                            | Piece::Open(_)
                            | Piece::Infix(_)
                            | Piece::Prefix(_)
                    )
            ))
        )
    }

    /// Whether only blanks and comments come before the next rule, or the end.
    fn ends_rule(&self, mut cursor: Cursor<'_>) -> bool {
        cursor.skip_blanks_in_line();
        let starts_comment = ["/*", "(*", "//", "#", "--"]
            .iter()
            .any(|lead| cursor.rest().starts_with(lead));
        starts_comment
            || cursor.peek().is_none_or(|next| next == '\n')
            || self.style.heads.start_at(cursor)
    }

    fn skip_comment(&mut self) -> Result<bool, Problem> {
        let start = self.cursor;
        let mut comment = self.cursor.comment("/*", "*/")?;
        if comment.is_none() && !self.is(Notation::W3c) {
            comment = self.cursor.nested_comment("(*", "*)").or_else(|_| {
                self.cursor = start;
                self.cursor.comment("(*", "*)")
            })?;
        }
        if let Some(comment) = comment {
            if self.wants_operand()
                && ["empty", "epsilon", "nothing", "ε"].contains(&&*comment.trim().to_lowercase())
            {
                self.cut.items.push((start.at, atom(ExprKind::text(""))));
            } else if self.wants_operand() {
                self.cut
                    .items
                    .push((start.at, Item::Comment(tidy(self.cursor.since(start)))));
            }
            return Ok(true);
        }
        let (rest, mut after) = (start.rest(), start);
        after.bump();
        let is_line_comment = match start.peek() {
            Some('#') => {
                terminals::code_point(&mut { start }).is_none()
                    && !rest[1..].starts_with(['"', '\''])
            }
            Some(';') => self.style.heads.sign != "=" && !self.ends_rule(after),
            Some('-') => rest.starts_with("--") && !rest.starts_with(self.style.heads.sign),
            _ => rest.starts_with("//"),
        };
        if is_line_comment {
            self.cursor.take_line();
        }
        Ok(is_line_comment)
    }

    /// Skips what W3C specifications put among their rules.
    fn skip_note(&mut self) -> bool {
        let at = self.cursor.at;
        if self.cursor.eat("@pass") {
            self.cursor.take_line();
            let mut next_line = self.cursor;
            while !next_line.skip_blanks().is_empty() && next_line.peek() == Some('|') {
                next_line.take_line();
                self.cursor = next_line;
            }
        } else if self.cursor.eat("@terminals") || self.cursor.eat("<?TOKENS?>") {
            self.cut.terminals_from = Some(at);
        } else if self.cursor.peek() == Some('[') && !self.skip_constraint() {
            self.skip_rule_number();
        }
        self.cut.has_w3c_forms |= self.cursor.at > at;
        self.cursor.at > at
    }

    /// `[WFC: …]`, `[VC: …]` or `[NSC: …]`, which may wrap over lines.
    fn skip_constraint(&mut self) -> bool {
        let mut ahead = self.cursor;
        ahead.bump();
        ahead.skip_blanks();
        let label = ahead.take_while(|character| character.is_ascii_alphabetic());
        let is_note = ["wfc", "vc", "nsc"]
            .iter()
            .any(|known| label.eq_ignore_ascii_case(known))
            && ahead.eat(":")
            && ahead
                .take_while(|character| character != ']')
                .contains(char::is_alphabetic)
            && ahead.eat("]");
        if is_note {
            self.cursor = ahead;
        }
        is_note
    }

    /// `[4a]` looks like a class. It is a rule's number if it starts a line and the rule's name
    /// follows, on that line unless no operand could stand here.
    fn skip_rule_number(&mut self) {
        let mut ahead = self.cursor;
        ahead.bump();
        let label =
            ahead.take_while(|character| character.is_ascii_alphanumeric() || character == '.');
        if !(label.contains(|character: char| character.is_ascii_digit())
            && ahead.eat("]")
            && self.cursor.starts_line())
        {
            return;
        }
        let after = ahead;
        let is_alone = ahead.skip_blanks().contains('\n');
        let may_stand_alone =
            self.cut.items.is_empty() || (self.is_numbered && !self.wants_operand());
        if ahead.peek() != Some('[')
            && self.style.heads.start_at(ahead)
            && (may_stand_alone || !is_alone)
        {
            (self.cursor, self.is_numbered) = (after, true);
        }
    }

    /// A name or a terminal, if one starts here.
    fn terminal(&mut self, first: char) -> Result<Option<Item>, Problem> {
        let (start, is_w3c) = (self.cursor, self.is(Notation::W3c));
        let rest = start.rest();
        Ok(Some(atom(match first {
            '#' if let Some(value) = terminals::code_point(&mut self.cursor) => {
                self.cut.has_w3c_forms = true;
                ExprKind::numbers(value, value)
            }
            '#' | 'r'
                if !is_w3c
                    && !self.style.heads.names.contains("r")
                    && rest[1..].starts_with(['"', '\'']) =>
            {
                self.cursor.bump();
                let quote = self.cursor.peek().unwrap_or_default();
                self.regex(quote)?
            }
            '/' if self.starts_regex() => self.regex('/')?,
            // Wirth writes a quote twice inside a string.
            '"' if !is_w3c && self.cursor.eat("\"\"\"\"") => ExprKind::text('"'),
            '"' | '\'' | '`' => {
                let text = terminals::string(&mut self.cursor, first, self.style.has_escapes)?;
                self.cut
                    .note_backslashes(self.cursor.since(start), start.at);
                ExprKind::text(text)
            }
            '[' if rest.starts_with("[http://") || rest.starts_with("[https://") => {
                let link = self.cursor.enclosed(']')?;
                ExprKind::Prose {
                    text: link.to_owned(),
                    cited: link.split_once("#NT-").map(|(_, name)| name.to_owned()),
                }
            }
            '[' if self.starts_class()? => {
                let class = terminals::class(&mut self.cursor, self.style.has_escapes)?;
                self.cut
                    .note_backslashes(self.cursor.since(start), start.at);
                self.cut.has_w3c_forms |= self.cursor.since(start).contains("#x");
                class
            }
            '?' if !is_w3c && (self.wants_operand() || self.is(Notation::Iso)) => {
                self.cursor
                    .comment("?", "?")
                    .map_err(|_| start.unclosed())?;
                ExprKind::Special(tidy(self.cursor.since(start)))
            }
            '<' if !is_w3c => {
                return Ok(Some(Item::Piece(Piece::Name(tidy(
                    self.cursor.enclosed('>')?,
                )))));
            }
            _ if first.is_alphabetic() || first == '_' => return Ok(Some(Item::Word(self.name()))),
            _ => return Ok(None),
        })))
    }

    /// A slash is otherwise a bar, which has space after it and an operand before it.
    fn starts_regex(&self) -> bool {
        let inside = { self.cursor }.enclosed('/').unwrap_or_default();
        let is_spelt_as_one = inside.starts_with(['[', '\\'])
            && inside.ends_with(['+', '*', '?'])
            && !inside.contains(' ');
        !inside.is_empty() && !self.is(Notation::Iso) && (self.wants_operand() || is_spelt_as_one)
    }

    fn regex(&mut self, closer: char) -> Result<ExprKind, Problem> {
        let (opener, mut pattern) = (self.cursor, String::new());
        self.cursor.bump();
        loop {
            match self.cursor.bump() {
                None | Some('\n') => return Err(opener.unclosed()),
                Some('\\') => pattern.extend(['\\'].into_iter().chain(self.cursor.bump())),
                Some(character) if character == closer => return Ok(ExprKind::Regex(pattern)),
                Some(character) => pattern.push(character),
            }
        }
    }

    fn starts_class(&mut self) -> Result<bool, Problem> {
        match self.style.notation {
            Notation::W3c => return Ok(true),
            Notation::Iso | Notation::Wirth => return Ok(false),
            _ => {}
        }
        let (look, inside) = (
            brackets::look(self.cursor, self.style.heads),
            brackets::inside(self.cursor).unwrap_or_default(),
        );
        self.cut.habits.has_classes |= look == Look::Class;
        self.cut.habits.has_options |= look == Look::Option;
        let Some(habits) = self.style.habits else {
            return Ok(look != Look::Option);
        };
        let is_name_elsewhere = self.style.words.iter().any(|word| word == inside);
        let Some(is_class) = habits.is_class(look, inside, is_name_elsewhere) else {
            let choice = "for an option, write `( … )?` or define the rule; for a class, write its members as quoted alternatives";
            return Err(Mistake::Doubtful {
                form: format!("`[{inside}]`"),
                one: "a class of characters",
                other: "an optional rule",
                choice,
            }
            .at(self.cursor.at));
        };
        self.cut.settle(match (look, is_class) {
            (Look::Class, _) => "`[…]` is a class where it has a range, a `^` or only punctuation",
            (Look::Option, _) => "`[…]` is an option where it holds a rule or a string",
            (_, true) => "`[word]` is a class where the word is no rule, as the file's other brackets suggest",
            (_, false) => "`[word]` is an option, as the file's other brackets and names suggest",
        });
        Ok(is_class)
    }

    /// A hyphen belongs to a name only inside it, so `Char-'x'` is a difference. Spaces and primes
    /// belong to it if a rule is called so.
    fn name(&mut self) -> String {
        let (start, names) = (self.cursor, &self.style.heads.names);
        take_word(&mut self.cursor);
        let mut ahead = self.cursor;
        let starts_longer_name = |so_far: &str| {
            names
                .get(names.partition_point(|name| **name < *so_far))
                .is_some_and(|name| name.starts_with(so_far))
        };
        while !self.is(Notation::W3c) {
            if !ahead.eat("'") {
                ahead.skip_blanks_in_line();
                if take_word(&mut ahead).is_empty() {
                    break;
                }
            }
            let longer = tidy(ahead.since(start));
            if names.contains(&longer) || (self.is(Notation::Iso) && !longer.ends_with('\'')) {
                self.cursor = ahead;
            } else if !starts_longer_name(&longer) {
                break;
            }
        }
        tidy(self.cursor.since(start))
    }

    fn operator(&mut self, first: char) -> Result<Item, Problem> {
        let (start, is_iso) = (self.cursor, self.is(Notation::Iso));
        let sign = if self.is(Notation::W3c) {
            "::="
        } else {
            self.style.heads.sign
        };
        if self.cursor.eat("::=") || self.cursor.eat(sign) {
            return Ok(Item::Piece(Piece::Define));
        }
        if self.is(Notation::W3c) && !"|()*+?-".contains(first) {
            let mistake = Mistake::NotInNotation {
                form: "this sign",
                notation: "W3C EBNF",
            };
            return Err(if first.is_ascii_punctuation() {
                mistake.at(start.at)
            } else {
                start.expected(WANTED)
            });
        }
        if let Some(piece) = self.count() {
            return Ok(Item::Piece(piece));
        }
        if ["...", "..", "…"].iter().any(|dots| self.cursor.eat(dots)) {
            return Ok(Item::Ellipsis);
        }
        // Elsewhere, `(/` with no space after it opens a regular expression.
        let has_iso_brackets = is_iso
            || (sign == "="
                && (!start.rest().starts_with("(/") || start.rest().starts_with("(/ ")));
        let iso_brackets = [
            ("(/", Piece::Open('[')),
            ("/)", Piece::Close(']')),
            ("(:", Piece::Open('{')),
            (":)", Piece::Close('}')),
        ];
        if let Some((_, piece)) = iso_brackets
            .into_iter()
            .find(|(spelling, _)| has_iso_brackets && start.rest().starts_with(spelling))
        {
            self.cursor.at += 2;
            return Ok(Item::Piece(piece));
        }
        if let Some(piece) = self.cursor.operator() {
            return Ok(Item::Piece(piece));
        }
        self.cursor.bump();
        self.cut.habits.has_options |= matches!(first, '{' | ',');
        Ok(Item::Piece(match first {
            ',' => return Ok(Item::Comma),
            '[' | '{' => Piece::Open(first),
            ']' | '}' => Piece::Close(first),
            '-' => Piece::Infix(Infix::Minus),
            '/' => Piece::Bar,
            '!' if is_iso => Piece::Bar,
            ';' => Piece::End,
            '.' if self.ends_rule(self.cursor) => Piece::End,
            _ => return Err(start.expected(WANTED)),
        }))
    }

    /// `3 *` before an item, or `{2,5}` after one.
    fn count(&mut self) -> Option<Piece> {
        let mut ahead = self.cursor;
        let is_postfix = ahead.eat("{");
        let min = ahead.number(10)?;
        ahead.skip_blanks_in_line();
        let mut max = Some(min);
        if is_postfix && ahead.eat(",") {
            ahead.skip_blanks_in_line();
            max = ahead.number(10);
        }
        if !ahead.eat(if is_postfix { "}" } else { "*" }) {
            return None;
        }
        self.cursor = ahead;
        Some(if is_postfix {
            Piece::Postfix((min, max))
        } else {
            Piece::Prefix((min, max))
        })
    }
}

const WANTED: &str = "a rule name, a literal, a class or an operator";

fn take_word<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let (start, is_in_word) = (*cursor, |character: char| {
        character.is_alphanumeric() || character == '_'
    });
    while !cursor.take_while(is_in_word).is_empty()
        && cursor
            .rest()
            .strip_prefix(['-', '.'])
            .is_some_and(|after| after.starts_with(is_in_word))
    {
        cursor.bump();
    }
    cursor.since(start)
}
