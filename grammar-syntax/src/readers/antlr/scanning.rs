//! The words and signs of a `.g4` file: names, literals, sets of characters and embedded code.

use regex_syntax::hir::{Class, HirKind};

use crate::expr::{Member, Written};
use crate::mistakes::{Mistake, Problem};
use crate::readers::cursor::Cursor;

/// A name, and where it is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Name<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
}

impl Name<'_> {
    /// Whether it names a token or a lexer rule, which start with a capital.
    pub(super) fn is_token(self) -> bool {
        self.text.starts_with(char::is_uppercase)
    }
}

/// A cursor that always rests on a word or a sign, never on white space or a comment.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a>(Cursor<'a>);

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '·' | '\u{300}'..='\u{36F}')
}

impl<'a> Scanner<'a> {
    pub(super) fn new(mut cursor: Cursor<'a>) -> Self {
        loop {
            cursor.skip_blanks();
            let mut after = cursor;
            if after.eat("//") {
                after.take_line();
            } else if !matches!(after.comment("/*", "*/"), Ok(Some(_))) {
                return Self(cursor);
            }
            cursor = after;
        }
    }

    pub(super) fn at(&self) -> usize {
        self.0.at
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.0.peek()
    }

    pub(super) fn expected(&self, wanted: &'static str) -> Problem {
        if self.0.rest().starts_with("/*") {
            return Mistake::UnclosedComment.at(self.at());
        }
        self.0.expected(wanted)
    }

    /// Reads one word or sign with `read`, and passes the gap after it.
    fn take<T>(&mut self, read: impl FnOnce(&mut Cursor<'a>) -> T) -> T {
        let result = read(&mut self.0);
        *self = Self::new(self.0);
        result
    }

    pub(super) fn eat(&mut self, sign: &str) -> bool {
        self.0.rest().starts_with(sign) && self.take(|cursor| cursor.eat(sign))
    }

    /// Passes a sign that must be here. `quoted` is that sign in back quotes, as a message shows
    /// it.
    pub(super) fn expect(&mut self, quoted: &'static str) -> Result<(), Problem> {
        if self.eat(quoted.trim_matches('`')) {
            Ok(())
        } else {
            Err(self.expected(quoted))
        }
    }

    pub(super) fn name(&mut self) -> Option<Name<'a>> {
        let at = self.at();
        self.peek().filter(|&first| is_in_name(first))?;
        let text = self.take(|cursor| cursor.take_while(is_in_name));
        Some(Name { text, at })
    }

    pub(super) fn expect_name(&mut self, wanted: &'static str) -> Result<Name<'a>, Problem> {
        self.name().ok_or_else(|| self.expected(wanted))
    }

    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        let mut after = *self;
        let is_there = after.name().is_some_and(|name| name.text == word);
        if is_there {
            *self = after;
        }
        is_there
    }

    /// `options {` and the like. Without the brace, such a word is an ordinary name.
    pub(super) fn eat_section(&mut self, word: &str) -> bool {
        let mut after = *self;
        let is_there = after.eat_word(word) && after.eat("{");
        if is_there {
            *self = after;
        }
        is_there
    }

    /// The code points of the literal that starts here. They may be surrogates, which match
    /// nothing.
    pub(super) fn literal(&mut self) -> Result<Vec<u32>, Problem> {
        self.take(|cursor| {
            let (opener, mut values) = (*cursor, Vec::new());
            cursor.bump();
            while !cursor.eat("'") {
                values.push(character(cursor, opener)?);
            }
            Ok(join_surrogates(values))
        })
    }

    /// The members of the set that starts here, such as `[a-z\p{Nd}]`.
    pub(super) fn set(&mut self) -> Result<Vec<Member>, Problem> {
        self.take(|cursor| {
            let (opener, mut members) = (*cursor, Vec::new());
            cursor.bump();
            while !cursor.eat("]") {
                let at = cursor.at;
                if cursor.rest().starts_with("\\p") || cursor.rest().starts_with("\\P") {
                    members.extend(property(cursor)?);
                    continue;
                }
                let first = character(cursor, opener)?;
                let is_range = !cursor.rest().starts_with("-]") && cursor.eat("-");
                let last = if is_range {
                    character(cursor, opener)?
                } else {
                    first
                };
                members.push(Member::range(at, first, last, Written::Char)?);
            }
            Ok(members)
        })
    }

    /// Passes the code that starts here, in `{ }`, `[ ]` or `< >`, and returns its text.
    pub(super) fn code(&mut self) -> Result<&'a str, Problem> {
        self.take(|cursor| {
            let start = *cursor;
            let (opener, closer) = match cursor.bump() {
                Some('{') => ('{', '}'),
                Some('[') => ('[', ']'),
                _ => ('<', '>'),
            };
            let mut depth = 1_usize;
            while depth > 0 {
                if cursor.eat("//") {
                    cursor.take_line();
                } else if cursor.comment("/*", "*/")?.is_none() {
                    match cursor.bump().ok_or_else(|| start.unclosed())? {
                        '\\' => _ = cursor.bump(),
                        quote @ ('"' | '\'') => pass_string(cursor, quote),
                        found if found == opener => depth += 1,
                        found if found == closer => depth -= 1,
                        _ => {}
                    }
                }
            }
            Ok(cursor.since(start))
        })
    }
}

/// Passes the rest of a string in embedded code. A quote with no partner on its line is no string.
fn pass_string(cursor: &mut Cursor<'_>, quote: char) {
    let mut inside = *cursor;
    while let Some(next) = inside.bump().filter(|&next| next != '\n') {
        if next == quote {
            *cursor = inside;
            return;
        }
        if next == '\\' {
            inside.bump();
        }
    }
}

/// One character of the literal or set that starts at `opener`.
fn character(cursor: &mut Cursor<'_>, opener: Cursor<'_>) -> Result<u32, Problem> {
    let at = cursor.at;
    let character = match cursor.bump() {
        None | Some('\n') => return Err(opener.unclosed()),
        Some('\\') => match cursor.bump() {
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('b') => '\u{8}',
            Some('f') => '\u{C}',
            Some('u') => return code_point(cursor).ok_or(Mistake::BadAntlrEscape.at(at)),
            Some(itself) if itself.is_ascii_punctuation() => itself,
            _ => return Err(Mistake::BadAntlrEscape.at(at)),
        },
        Some(plain) => plain,
    };
    Ok(character.into())
}

/// What follows `\u`.
fn code_point(cursor: &mut Cursor<'_>) -> Option<u32> {
    if !cursor.eat("{") {
        return cursor.hex(4);
    }
    let value = cursor.number(16)?;
    (cursor.eat("}") && value <= char::MAX.into()).then_some(value)
}

/// ANTLR keeps a literal as UTF-16, so two escapes that make a pair are one character.
fn join_surrogates(mut values: Vec<u32>) -> Vec<u32> {
    values.dedup_by(|low, high| {
        let is_pair = matches!((*high, *low), (0xD800..=0xDBFF, 0xDC00..=0xDFFF));
        if is_pair {
            *high = 0x1_0000 + ((*high - 0xD800) << 10) + (*low - 0xDC00);
        }
        is_pair
    });
    values
}

/// The ranges of `\p{…}` or `\P{…}`. They count as numbers, whose case is never ignored.
fn property(cursor: &mut Cursor<'_>) -> Result<Vec<Member>, Problem> {
    let at = cursor.at;
    let not = if cursor.eat("\\P") { "^" } else { "" };
    cursor.eat("\\p");
    if cursor.peek() != Some('{') {
        return Err(cursor.expected("`{`"));
    }
    let name = cursor.enclosed('}')?;
    let class = match &*name.to_ascii_lowercase() {
        "emojipresentation=emojidefault" => r"\p{Emoji_Presentation}".to_owned(),
        "emojipresentation=textdefault" => r"\p{Emoji}--\p{Emoji_Presentation}".to_owned(),
        "emojipresentation=text" => r"\P{Emoji}".to_owned(),
        "alnum" => r"\p{Alphabetic}\p{Nd}".to_owned(),
        "blank" => r"\p{Zs}\t".to_owned(),
        "xdigit" => r"\p{Nd}\p{Hex_Digit}".to_owned(),
        _ => format!(r"\p{{{name}}}"),
    };
    let ranges = match regex_syntax::parse(&format!("[{not}{class}]")).map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => {
            Vec::from_iter(class.iter().map(|range| [range.start(), range.end()]))
        }
        Ok(HirKind::Literal(only)) => {
            Vec::from_iter(String::from_utf8_lossy(&only.0).chars().map(|one| [one; 2]))
        }
        _ => return Err(Mistake::UnknownProperty { name: name.into() }.at(at)),
    };
    let member = |[first, last]: [char; 2]| Member::Range {
        first: first.into(),
        last: last.into(),
        written: Written::Number,
    };
    Ok(ranges.into_iter().map(member).collect())
}

#[cfg(test)]
mod tests {
    use super::{Cursor, Scanner};

    #[test]
    fn code_ends_at_the_brace_that_is_in_no_string_or_comment() {
        let code = "{ a('}'); /* } */ { \"\\\"}\" } it's // }\n }";
        let text = format!("{code} next");
        let mut scanner = Scanner::new(Cursor::new(&text));
        assert_eq!(scanner.code(), Ok(code));
        assert!(scanner.eat_word("next"));
    }

    #[test]
    fn escapes_give_code_points() {
        let mut scanner = Scanner::new(Cursor::new(r"'\'\n\u0041\u{1F600}\uD83D\uDE00'"));
        assert_eq!(scanner.literal(), Ok(vec![39, 10, 65, 0x1F600, 0x1F600]));
    }
}
