//! Input symbols as Rust literals, so that no control character reaches a terminal or a log.

use core::fmt::{self, Write};

pub(crate) struct Char(pub(crate) char);
pub(crate) struct Byte(pub(crate) u8);
pub(crate) struct Text<'a>(pub(crate) &'a str);
pub(crate) struct Bytes<'a>(pub(crate) &'a [u8]);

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
