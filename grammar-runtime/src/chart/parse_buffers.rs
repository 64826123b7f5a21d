//! The buffers that a parse works in, which a chart keeps from one call to the next.

use alloc::vec::Vec;

use crate::limits::{Limit, Meter};

/// An entry of the parser's log.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Step {
    /// While input is read, the move that was made. Afterwards, the events of the winning reading.
    pub(crate) code: u32,
    /// The place before the symbol that the move looked at.
    pub(crate) at: u32,
}

/// An event as it is stored, with its place.
#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub(crate) stored: u32,
    pub(crate) at: u32,
}

/// The log, the stack, and the ranges of tokens.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch {
    pub(crate) steps: Vec<Step>,
    pub(crate) stack: Vec<u32>,
    pub(crate) ranges: Vec<[u32; 2]>,
}

impl Scratch {
    pub(crate) fn bytes(&self) -> usize {
        self.steps.capacity() * size_of::<Step>()
            + self.stack.capacity() * size_of::<u32>()
            + self.ranges.capacity() * size_of::<[u32; 2]>()
    }
}

/// A list that allocates only past `INLINE` items. It keeps initialised room after its items, so
/// that a loop can write an item before it knows whether to keep it.
pub(crate) struct Buffer<T, const INLINE: usize> {
    inline: [T; INLINE],
    /// Unless it is empty, this holds the items and the room.
    heap: Vec<T>,
    len: usize,
}

impl<T: Copy + Default, const INLINE: usize> Default for Buffer<T, INLINE> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            inline: [T::default(); INLINE],
            heap: Vec::new(),
            len: 0,
        }
    }
}

impl<T: Copy + Default, const INLINE: usize> Buffer<T, INLINE> {
    /// Forgets the items, and grows into `heap` from now on.
    #[inline(always)]
    pub(crate) fn reuse(&mut self, heap: Vec<T>) {
        (self.heap, self.len) = (heap, 0);
    }

    #[inline(always)]
    pub(crate) fn take_heap(&mut self) -> Vec<T> {
        self.len = 0;
        core::mem::take(&mut self.heap)
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = len;
    }

    #[inline(always)]
    pub(crate) fn items(&self) -> &[T] {
        let all = if self.heap.is_empty() {
            &self.inline[..]
        } else {
            &self.heap
        };
        &all[..self.len]
    }

    /// The items and the room after them.
    #[inline(always)]
    fn all(&mut self) -> &mut [T] {
        if self.heap.is_empty() {
            &mut self.inline
        } else {
            &mut self.heap
        }
    }

    #[inline(always)]
    pub(crate) fn items_mut(&mut self) -> &mut [T] {
        let len = self.len;
        &mut self.all()[..len]
    }

    /// Makes room for about `len` items in all, if that is cheap.
    pub(crate) fn expect(&mut self, len: usize, meter: &mut Meter) {
        meter.expect(&mut self.heap, len);
    }

    /// The items, with room for at least `spare` more. [`truncate`](Self::truncate) to the window's
    /// length keeps what it has added.
    #[inline(always)]
    pub(crate) fn window(
        &mut self,
        spare: usize,
        meter: &mut Meter,
    ) -> Result<Window<'_, T>, Limit> {
        let len = self.len;
        if self.all().len() < len + spare {
            self.grow(len + spare, meter)?;
        }
        let all = self.all();
        Ok(Window { all, len })
    }

    #[cold]
    fn grow(&mut self, room: usize, meter: &mut Meter) -> Result<(), Limit> {
        let was_inline = self.heap.is_empty();
        meter.lengthen(&mut self.heap, room, T::default())?;
        // Room is made in pieces that stay in the processor's cache until they are used.
        let more = self.heap.capacity().min(room + 1024);
        self.heap.resize(more, T::default());
        if was_inline {
            self.heap[..self.len].copy_from_slice(&self.inline[..self.len]);
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, item: T, meter: &mut Meter) -> Result<(), Limit> {
        self.window(1, meter)?.push_if(true, item);
        self.len += 1;
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<T> {
        let last = *self.items().last()?;
        self.len -= 1;
        Some(last)
    }
}

/// The items of a [`Buffer`] and the room after them, in a form that stays in registers.
pub(crate) struct Window<'a, T> {
    all: &'a mut [T],
    pub(crate) len: usize,
}

impl<T: Copy> Window<'_, T> {
    /// How many more items fit.
    #[inline(always)]
    pub(crate) fn room(&self) -> usize {
        self.all.len() - self.len
    }

    /// Adds `item` if it `is_kept`. It takes no branch, and so needs room for the item either way.
    #[inline(always)]
    pub(crate) fn push_if(&mut self, is_kept: bool, item: T) {
        self.all[self.len] = item;
        self.len += usize::from(is_kept);
    }

    #[inline(always)]
    pub(crate) fn items(&self) -> &[T] {
        &self.all[..self.len]
    }

    #[inline(always)]
    pub(crate) fn last(&self) -> Option<T> {
        self.all.get(self.len.wrapping_sub(1)).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    #[test]
    fn items_survive_the_move_to_the_heap() {
        let (mut buffer, mut meter) = (Buffer::<u32, 4>::default(), Meter::new(Limits::new()));
        for item in 0..5000 {
            assert_eq!(meter.bytes > 0, item > 4);
            buffer.push(item, &mut meter).unwrap();
        }
        assert!(buffer.items().iter().copied().eq(0..5000));
        assert_eq!(buffer.pop(), Some(4999));
    }
}
