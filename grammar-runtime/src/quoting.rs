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
