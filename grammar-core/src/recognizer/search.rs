//! Searching with a grammar that was compiled at run time.

use std::ops::{Index, Range};

use grammar_runtime::input::Content;
use grammar_runtime::input::span::{Match, matched};
use grammar_runtime::limits::Limits;
use grammar_runtime::recognize::dynamic_input::{too_large, wrong_input};
use grammar_runtime::report::error::Error;
use grammar_runtime::search::Finder;
use grammar_runtime::tables::alphabet::InputKind;

use super::Recognizer;
use crate::compile::search_tables::search_tables;

/// What a [`Recognizer`] can search in: text, bytes or words.
///
/// ```
/// use grammar_core::{Grammar, Notation};
///
/// let grammar = Grammar::parse("s = '(' s ')' | 'x';", Notation::Macro)?;
/// let found = grammar.compile()?.find("f((x)")?;
/// assert_eq!(found.map(|found| found.text()), Some("(x)"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Haystack {
    /// What a [`Match`] in it is a slice of: `str`, `[u8]` or `[&str]`.
    type Slice: ?Sized + Index<Range<usize>, Output = Self::Slice>;

    #[doc(hidden)]
    fn parts(&self) -> (&Self::Slice, Content<'_>);
}

macro_rules! haystacks {
    ($([$($generics:tt)*] $input:ty => $variant:ident($slice:ty),)*) => {$(
        impl<$($generics)*> Haystack for $input {
            type Slice = $slice;

            fn parts(&self) -> (&$slice, Content<'_>) {
                (self, Content::$variant(self))
            }
        }
    )*};
}

haystacks! {
    [] str => Text(str),
    [] String => Text(str),
    [] [u8] => Bytes([u8]),
    [] Vec<u8> => Bytes([u8]),
    [const LEN: usize] [u8; LEN] => Bytes([u8]),
    ['a] [&'a str] => Words([&'a str]),
    ['a] Vec<&'a str> => Words([&'a str]),
    ['a, const LEN: usize] [&'a str; LEN] => Words([&'a str]),
}

impl<H: Haystack + ?Sized> Haystack for &H {
    type Slice = H::Slice;

    fn parts(&self) -> (&H::Slice, Content<'_>) {
        (**self).parts()
    }
}

impl Recognizer {
    /// The longest sentence at the start of `input`, which may be empty. A look-ahead sees the
    /// input past it.
    ///
    /// The first search compiles the tables that searching needs.
    ///
    /// # Errors
    /// At a limit, and on the wrong kind of input. For a byte grammar, text is wrong only if a
    /// match would cut a character.
    pub fn prefix<'a, H: Haystack + ?Sized>(
        &self,
        input: &'a H,
    ) -> Result<Option<Match<'a, H::Slice>>, Error> {
        self.prefix_with(Limits::new(), input)
    }

    /// [`prefix`](Self::prefix), with these limits.
    ///
    /// # Errors
    /// As `prefix`.
    pub fn prefix_with<'a, H: Haystack + ?Sized>(
        &self,
        limits: Limits,
        input: &'a H,
    ) -> Result<Option<Match<'a, H::Slice>>, Error> {
        let range = self.finder(input.parts().1, limits)?.prefix()?;
        range.map(|range| self.slice(input, range)).transpose()
    }

    /// The leftmost sentence in `input` that is not empty, and the longest that starts there.
    ///
    /// # Errors
    /// As [`prefix`](Self::prefix).
    pub fn find<'a, H: Haystack + ?Sized>(
        &self,
        input: &'a H,
    ) -> Result<Option<Match<'a, H::Slice>>, Error> {
        self.find_with(Limits::new(), input)
    }

    /// [`find`](Self::find), with these limits.
    ///
    /// # Errors
    /// As [`prefix`](Self::prefix).
    pub fn find_with<'a, H: Haystack + ?Sized>(
        &self,
        limits: Limits,
        input: &'a H,
    ) -> Result<Option<Match<'a, H::Slice>>, Error> {
        self.find_iter_with(limits, input).next().transpose()
    }

    /// Each match of [`find`](Self::find), going on from the end of the one before. An error is the
    /// last item.
    pub fn find_iter<'a, H: Haystack + ?Sized>(
        &self,
        input: &'a H,
    ) -> impl Iterator<Item = Result<Match<'a, H::Slice>, Error>> {
        self.find_iter_with(Limits::new(), input)
    }

    /// [`find_iter`](Self::find_iter), with these limits for the whole search.
    pub fn find_iter_with<'a, H: Haystack + ?Sized>(
        &self,
        limits: Limits,
        input: &'a H,
    ) -> impl Iterator<Item = Result<Match<'a, H::Slice>, Error>> {
        let mut state = Some(self.finder(input.parts().1, limits));
        std::iter::from_fn(move || {
            let range = match state.as_mut()? {
                Ok(finder) => finder.next_range().transpose()?,
                Err(error) => Err(error.clone()),
            };
            let item = range.and_then(|range| self.slice(input, range));
            if item.is_err() {
                state = None;
            }
            Some(item)
        })
    }

    fn finder<'a>(
        &self,
        content: Content<'a>,
        limits: Limits,
    ) -> Result<Finder<'_, Content<'a>>, Error> {
        let content = content
            .read_as(self.input_kind())
            .map_err(|given| wrong_input(&self.tables, given))?;
        match self
            .lazy
            .search
            .get_or_init(|| search_tables(&self.lazy.grammar))
        {
            Ok(search) => Ok(Finder::new(search, content, limits)),
            Err(error) => Err(too_large(&self.tables, error.to_string())),
        }
    }

    fn slice<'a, H: Haystack + ?Sized>(
        &self,
        input: &'a H,
        range: Range<usize>,
    ) -> Result<Match<'a, H::Slice>, Error> {
        match input.parts() {
            (_, Content::Text(text)) if text.get(range.clone()).is_none() => {
                Err(wrong_input(&self.tables, InputKind::Text))
            }
            (slice, _) => Ok(matched(slice, range)),
        }
    }
}
