//! Values that calls borrow and give back, so that later calls can use what earlier ones built.

use alloc::boxed::Box;
#[cfg(feature = "std")]
use std::sync::Mutex;

/// Holds as many values as calls have ever used at one time, so no thread waits for another.
/// Without `std` there is no lock, and it holds nothing.
#[derive(Debug)]
pub struct Pool<T: ?Sized> {
    #[cfg(feature = "std")]
    idle: Mutex<Vec<Box<T>>>,
    #[cfg(not(feature = "std"))]
    idle: core::marker::PhantomData<fn() -> Box<T>>,
}

impl<T: ?Sized> Pool<T> {
    /// An empty pool.
    pub const fn new() -> Self {
        Self {
            #[cfg(feature = "std")]
            idle: Mutex::new(Vec::new()),
            #[cfg(not(feature = "std"))]
            idle: core::marker::PhantomData,
        }
    }

    /// The value that was given back last, if any is idle.
    pub(crate) fn take(&self) -> Option<Box<T>> {
        #[cfg(feature = "std")]
        return self.idle.lock().ok()?.pop();
        #[cfg(not(feature = "std"))]
        None
    }

    #[cfg_attr(not(feature = "std"), allow(unused_variables, clippy::boxed_local))]
    pub(crate) fn put_back(&self, value: Box<T>) {
        #[cfg(feature = "std")]
        if let Ok(mut idle) = self.idle.lock() {
            idle.push(value);
        }
    }
}

impl<T: ?Sized> Default for Pool<T> {
    fn default() -> Self {
        Self::new()
    }
}
