//! Values that are built on first use, and never under a lock.
//!
//! A thread that waits for a task of rayon runs other tasks meanwhile, and faer starts such tasks even for a small
//! matrix. If the thread holds the lock of a `LazyLock` or a `OnceLock`, and one of those tasks needs the same value,
//! it waits for itself for ever. Here whoever misses the value builds it, and the first to finish stores it. So every
//! build must give the same value. The crate's `clippy.toml` rejects the locking forms.

use std::ops::Deref;
use std::sync::OnceLock;

/// The value in `slot`, which `build` supplies if it is empty.
#[inline]
pub fn get_or_build<T>(slot: &OnceLock<T>, build: impl FnOnce() -> T) -> &T {
    slot.get().unwrap_or_else(|| fill(slot, build))
}

#[cold]
#[expect(clippy::disallowed_methods, reason = "the lock is held only to move the value in")]
fn fill<T>(slot: &OnceLock<T>, build: impl FnOnce() -> T) -> &T {
    let value = build();
    slot.get_or_init(|| value)
}

/// A static value that is built on first use.
#[derive(Debug)]
pub struct Lazy<T> {
    slot: OnceLock<T>,
    build: fn() -> T,
}

impl<T> Lazy<T> {
    /// `build` may run more than once.
    pub const fn new(build: fn() -> T) -> Self {
        Self { slot: OnceLock::new(), build }
    }
}

impl<T> Deref for Lazy<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        get_or_build(&self.slot, self.build)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;
    use std::time::Duration;

    use super::*;

    /// The pool has one thread, so the task that it takes up in the middle of the build is always the second reader.
    #[test]
    fn a_task_that_is_taken_up_during_a_build_gets_the_value() {
        static TABLE: Lazy<u32> = Lazy::new(|| {
            rayon::yield_now();
            7
        });
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        let (outer, readings) = mpsc::channel();
        let inner = outer.clone();
        pool.spawn(move || {
            rayon::spawn(move || inner.send(("inner", *TABLE)).unwrap());
            outer.send(("outer", *TABLE)).unwrap();
        });
        let next = || readings.recv_timeout(Duration::from_secs(30)).expect("the thread waits for itself");
        assert_eq!([next(), next()], [("inner", 7), ("outer", 7)]);
    }
}
