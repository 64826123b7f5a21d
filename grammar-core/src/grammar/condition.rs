//! The name of a condition on the rest of the input.

/// A set of strings that the rest of the input may be in. A
/// [`Logic`](crate::automata::conditions::Logic) gives it its meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Condition(pub(crate) u32);

impl Condition {
    pub(crate) const FALSE: Self = Self(0);
    pub(crate) const TRUE: Self = Self(1);

    pub(crate) fn is_constant(self) -> bool {
        self.0 <= Self::TRUE.0
    }
}
