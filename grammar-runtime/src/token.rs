//! What the quick scanner emits, and hands to the chart.

/// What ends before a letter.
#[derive(Clone, Copy, Debug)]
pub enum Emit {
    Nothing,
    Skip,
    Lexeme(u32),
    /// The scanner was dead. It goes on as if from the start, for the sake of a reader that only
    /// guessed its state.
    Stopped,
}

pub(crate) const FIRST_LEXEME: u16 = 2;

impl Emit {
    pub const fn encode(self) -> u16 {
        match self {
            Self::Nothing => 0,
            Self::Skip => 1,
            Self::Stopped => u16::MAX,
            Self::Lexeme(index) => index as u16 + FIRST_LEXEME,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Token {
    pub(crate) code: u16,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Token {
    #[inline(always)]
    pub(crate) fn lexeme(self) -> usize {
        usize::from(self.code - FIRST_LEXEME)
    }
}
