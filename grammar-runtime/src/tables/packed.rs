//! Storage that is either borrowed from a static or owned.
//!
//! Numbers are kept as little-endian bytes, because rustc compiles a byte string more than ten
//! times faster than the same data as an array literal.

use alloc::borrow::Cow;
use core::ops::Deref;

/// A stored `u32`.
pub type Word = [u8; 4];

#[inline(always)]
pub(crate) const fn value(word: Word) -> u32 {
    u32::from_le_bytes(word)
}

/// Lets generated code spell a small table as numbers.
pub const fn pack<const WIDTH: usize, const LEN: usize>(numbers: [u32; LEN]) -> [[u8; WIDTH]; LEN] {
    let mut packed = [[0; WIDTH]; LEN];
    let mut byte = 0;
    while byte < LEN * WIDTH {
        packed[byte / WIDTH][byte % WIDTH] = numbers[byte / WIDTH].to_le_bytes()[byte % WIDTH];
        byte += 1;
    }
    packed
}

/// An array of numbers, each `WIDTH` bytes wide.
#[derive(Clone, Debug)]
pub struct Packed<const WIDTH: usize = 4>(Cow<'static, [[u8; WIDTH]]>);

impl<const WIDTH: usize> Packed<WIDTH> {
    /// Borrows the result of [`pack`].
    pub const fn new(numbers: &'static [[u8; WIDTH]]) -> Self {
        Self(Cow::Borrowed(numbers))
    }

    /// Borrows a byte string.
    pub const fn from_bytes(bytes: &'static [u8]) -> Self {
        Self::new(bytes.as_chunks().0)
    }

    /// The same numbers, for another static.
    pub(crate) const fn borrowed(&'static self) -> Self {
        Self::new(self.raw())
    }

    /// The numbers as stored.
    #[inline(always)]
    pub const fn raw(&self) -> &[[u8; WIDTH]] {
        match &self.0 {
            Cow::Borrowed(numbers) => numbers,
            Cow::Owned(numbers) => numbers.as_slice(),
        }
    }

    #[inline(always)]
    pub const fn len(&self) -> usize {
        self.raw().len()
    }

    pub(crate) fn to_mut(&mut self) -> &mut alloc::vec::Vec<[u8; WIDTH]> {
        self.0.to_mut()
    }
}

impl Packed<4> {
    #[inline(always)]
    pub const fn get(&self, index: usize) -> u32 {
        value(self.raw()[index])
    }

    /// Reads the array as records of `FIELDS` numbers.
    #[inline(always)]
    pub fn record<const FIELDS: usize>(&self, index: u32) -> [u32; FIELDS] {
        self.raw().as_chunks().0[index as usize].map(value)
    }
}

impl Packed<1> {
    #[inline(always)]
    pub const fn get(&self, index: usize) -> u8 {
        self.raw()[index][0]
    }
}

impl<const WIDTH: usize> Default for Packed<WIDTH> {
    fn default() -> Self {
        Self::new(&[])
    }
}

impl Packed<2> {
    #[inline(always)]
    pub const fn get(&self, index: usize) -> u16 {
        u16::from_le_bytes(self.raw()[index])
    }
}

impl<const WIDTH: usize> Packed<WIDTH> {
    fn of<T>(numbers: impl IntoIterator<Item = T>, store: fn(T) -> [u8; WIDTH]) -> Self {
        let mut items = alloc::vec::Vec::new();
        for number in numbers {
            items.push(store(number));
        }
        Self(Cow::Owned(items))
    }
}

impl FromIterator<u32> for Packed<4> {
    fn from_iter<I: IntoIterator<Item = u32>>(numbers: I) -> Self {
        Self::of(numbers, u32::to_le_bytes)
    }
}

/// Records end to end, as [`Packed::record`] reads them.
impl<const FIELDS: usize> FromIterator<[u32; FIELDS]> for Packed<4> {
    fn from_iter<I: IntoIterator<Item = [u32; FIELDS]>>(records: I) -> Self {
        let mut numbers = alloc::vec::Vec::new();
        for record in records {
            numbers.extend_from_slice(&record);
        }
        numbers.into_iter().collect()
    }
}

impl FromIterator<u16> for Packed<2> {
    fn from_iter<I: IntoIterator<Item = u16>>(numbers: I) -> Self {
        Self::of(numbers, u16::to_le_bytes)
    }
}

impl FromIterator<u8> for Packed<1> {
    fn from_iter<I: IntoIterator<Item = u8>>(numbers: I) -> Self {
        Self::of(numbers, u8::to_le_bytes)
    }
}

/// A list of lists of numbers.
#[derive(Clone, Debug)]
pub struct Lists {
    /// List `i` is `items[bounds[i]..bounds[i + 1]]`.
    pub bounds: Packed,
    /// All the lists, end to end.
    pub items: Packed,
}

impl Lists {
    /// With no list at all.
    pub const NONE: Self = Self {
        bounds: Packed::new(&[[0; 4]]),
        items: Packed::new(&[]),
    };

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline(always)]
    pub(crate) fn raw(&self, index: u32) -> &[Word] {
        let index = index as usize;
        &self.items.raw()[self.bounds.get(index) as usize..self.bounds.get(index + 1) as usize]
    }

    #[inline(always)]
    pub fn list(
        &self,
        index: u32,
    ) -> impl ExactSizeIterator<Item = u32> + DoubleEndedIterator + '_ {
        self.raw(index).iter().map(|&word| value(word))
    }

    /// Reads one list as records of `FIELDS` numbers.
    #[inline(always)]
    pub fn records<const FIELDS: usize>(
        &self,
        index: u32,
    ) -> impl Iterator<Item = [u32; FIELDS]> + '_ {
        let records = self.raw(index).as_chunks().0;
        records.iter().map(|record| record.map(value))
    }
}

impl<L: IntoIterator<Item = u32>> FromIterator<L> for Lists {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Self {
        let mut items = alloc::vec::Vec::new();
        let mut bounds = alloc::vec![0];
        for list in lists {
            for number in list {
                items.push(number.to_le_bytes());
            }
            bounds.push(items.len() as u32);
        }
        Self {
            bounds: bounds.into_iter().collect(),
            items: Packed(Cow::Owned(items)),
        }
    }
}

/// A list of strings.
#[derive(Clone, Debug)]
pub struct Names {
    bounds: Packed,
    text: Cow<'static, str>,
}

impl Names {
    /// String `i` is `text[bounds[i]..bounds[i + 1]]`.
    pub const fn new(bounds: Packed, text: &'static str) -> Self {
        Self {
            bounds,
            text: Cow::Borrowed(text),
        }
    }

    /// What [`Names::new`] takes.
    pub const fn parts(&self) -> (&Packed, &str) {
        match &self.text {
            Cow::Borrowed(text) => (&self.bounds, text),
            Cow::Owned(text) => (&self.bounds, text.as_str()),
        }
    }

    pub const fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The strings in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|index| self.get(index))
    }

    pub const fn get(&self, index: usize) -> &str {
        let (bounds, text) = self.parts();
        let through_end = text.split_at(bounds.get(index + 1) as usize).0;
        through_end.split_at(bounds.get(index) as usize).1
    }
}

impl<'a> FromIterator<&'a str> for Names {
    fn from_iter<I: IntoIterator<Item = &'a str>>(names: I) -> Self {
        let mut text = alloc::string::String::new();
        let mut bounds = alloc::vec![0];
        for name in names {
            text.push_str(name);
            bounds.push(text.len() as u32);
        }
        Self {
            bounds: bounds.into_iter().collect(),
            text: Cow::Owned(text),
        }
    }
}

/// A table that errors and trees keep hold of after the call that made them.
#[derive(Debug)]
pub enum Shared<T: 'static> {
    /// Part of a macro's grammar.
    Static(&'static T),
    /// Part of a grammar compiled at run time.
    #[cfg(feature = "std")]
    Counted(alloc::sync::Arc<T>),
}

impl<T> Shared<T> {
    #[cfg(feature = "std")]
    pub fn new(table: T) -> Self {
        Self::Counted(alloc::sync::Arc::new(table))
    }

    /// `deref` for a `const fn`, which only a macro's grammar has.
    #[inline(always)]
    pub(crate) const fn in_static(&self) -> &T {
        match self {
            Self::Static(table) => table,
            #[cfg(feature = "std")]
            Self::Counted(_) => panic!("generated tables are static"),
        }
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        match self {
            Self::Static(table) => Self::Static(table),
            #[cfg(feature = "std")]
            Self::Counted(table) => Self::Counted(table.clone()),
        }
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        match self {
            Self::Static(table) => table,
            #[cfg(feature = "std")]
            Self::Counted(table) => table,
        }
    }
}
