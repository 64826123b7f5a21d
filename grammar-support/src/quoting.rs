//! Input symbols as Rust literals, so that no control character reaches a terminal or a log.

use core::fmt::{self, Write};

pub struct Char(pub char);
pub struct Byte(pub u8);
pub struct Text<'a>(pub &'a str);
pub struct Bytes<'a>(pub &'a [u8]);

impl fmt::Display for Char {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

impl fmt::Display for Byte {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            b' '..=b'~' | b'\t' | b'\n' | b'\r' => write!(f, "b{}", Char(char::from(self.0))),
            byte => write!(f, "0x{byte:02X}"),
        }
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

impl fmt::Display for Bytes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "b\"{}", self.0.escape_ascii())?;
        f.write_char('"')
    }
}

/// The name of a character that an editor shows as nothing, or as an ordinary space. Such
/// characters arrive with pasted text, and their codes would tell most readers nothing.
pub fn invisible_name(character: char) -> Option<&'static str> {
    Some(match character {
        '\u{FEFF}' => "a byte-order mark",
        '\u{A0}' => "a no-break space",
        '\u{202F}' => "a narrow no-break space",
        '\u{AD}' => "a soft hyphen",
        '\u{2002}' => "an en space",
        '\u{2003}' => "an em space",
        '\u{2007}' => "a figure space",
        '\u{2009}' => "a thin space",
        '\u{200A}' => "a hair space",
        '\u{200B}' => "a zero-width space",
        '\u{200C}' => "a zero-width non-joiner",
        '\u{200D}' => "a zero-width joiner",
        '\u{200E}' => "a left-to-right mark",
        '\u{200F}' => "a right-to-left mark",
        '\u{2028}' => "a line separator",
        '\u{2029}' => "a paragraph separator",
        '\u{2060}' => "a word joiner",
        '\u{3000}' => "an ideographic space",
        _ => return None,
    })
}

/// A character that a message says was found: its name if it is invisible, else a Rust literal.
pub struct FoundChar(pub char);

impl fmt::Display for FoundChar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match invisible_name(self.0) {
            Some(name) => f.write_str(name),
            None => Char(self.0).fmt(f),
        }
    }
}

/// Text that a message says was found: in back quotes, unless it starts with an invisible
/// character. That character is then the likely cause, so it is named instead.
pub struct Found<'a>(pub &'a str);

impl fmt::Display for Found<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(name) = self.0.chars().next().and_then(invisible_name) {
            return f.write_str(name);
        }
        f.write_char('`')?;
        for character in self.0.chars() {
            match character {
                '"' | '\'' | '\\' => f.write_char(character)?,
                _ => character.escape_debug().fmt(f)?,
            }
        }
        f.write_char('`')
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    #[test]
    fn invisible_characters_are_named() {
        assert_eq!(FoundChar('\u{FEFF}').to_string(), "a byte-order mark");
        assert_eq!(FoundChar('x').to_string(), "'x'");
        assert_eq!(Found("\u{A0}x").to_string(), "a no-break space");
        assert_eq!(Found("\"a\"\n").to_string(), "`\"a\"\\n`");
    }
}
