//! Scratch space that threads keep from one task to the next.

use std::sync::Mutex;

/// Lends each task a state that an earlier task has left, or a new one. States must hold only caches, so that
/// results do not depend on which one a task gets.
pub(crate) struct ScratchPool<T, F> {
    idle: Mutex<Vec<T>>,
    create: F,
}

impl<T, F: Fn() -> T> ScratchPool<T, F> {
    pub fn new(create: F) -> Self {
        Self { idle: Mutex::new(Vec::new()), create }
    }

    pub fn with<R>(&self, task: impl FnOnce(&mut T) -> R) -> R {
        let left = locked(&self.idle).pop();
        let mut state = left.unwrap_or_else(&self.create);
        let result = task(&mut state);
        locked(&self.idle).push(state);
        result
    }
}

/// Locks a cache, which stays valid if a user's closure has panicked on another thread.
pub fn locked<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
