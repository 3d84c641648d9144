//! Work that goes on in the background, so that its caller can show progress, and can give it up.
//!
//! Each job has a pool of threads of its own. So one that was given up holds up no later one, and a forked process, which
//! inherits no threads, can solve too.

use std::any::Any;
use std::collections::BTreeSet;
use std::panic::{self, AssertUnwindSafe};
use std::path::{self, Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use rayon::ThreadPoolBuilder;

/// What the command's main thread has. Rust gives other threads a quarter of it.
const STACK_BYTES: usize = 8 << 20;

/// How often a job looks whether a folder has become free.
const PAUSE: Duration = Duration::from_millis(20);

/// The folders that jobs are writing to.
static CLAIMED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Work under way. Dropping it gives the work up, which then ends at its next [`Watch::checkpoint`].
pub struct Job<T> {
    result: Receiver<thread::Result<T>>,
    watch: Arc<Watch>,
}

/// What the work shares with its caller.
#[derive(Default)]
pub struct Watch {
    is_given_up: AtomicBool,
    activity: Mutex<Option<String>>,
}

/// The right to write to a folder.
pub struct Claim(PathBuf);

impl<T: Send + 'static> Job<T> {
    /// Starts `work` on so many threads, or else on one for each core.
    pub fn start(
        threads: Option<usize>,
        work: impl FnOnce(&Arc<Watch>) -> T + Send + 'static,
    ) -> Result<Self, String> {
        let builder = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).stack_size(STACK_BYTES);
        let pool = builder
            .build()
            .map_err(|error| format!("cannot start the threads: {error}. Ask for fewer `threads`"))?;
        let (sender, result) = mpsc::channel();
        let watch = Arc::new(Watch::default());
        let shared = watch.clone();
        // The pool outlives its handle until this has ended.
        pool.spawn(move || drop(sender.send(panic::catch_unwind(AssertUnwindSafe(|| work(&shared))))));
        Ok(Self { result, watch })
    }

    /// The result, or the message of a panic, if the work ends within this time.
    pub fn wait(&mut self, patience: Duration) -> Option<Result<T, String>> {
        Some(self.result.recv_timeout(patience).ok()?.map_err(|payload| describe(&*payload)))
    }

    /// What the work last said that it does.
    pub fn activity(&self) -> Option<String> {
        locked(&self.watch.activity).clone()
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.watch.is_given_up.store(true, Ordering::Relaxed);
    }
}

impl Watch {
    /// Ends the work if it has been given up. Unlike a panic, that prints nothing.
    pub fn checkpoint(&self) {
        if self.is_given_up.load(Ordering::Relaxed) {
            panic::resume_unwind(Box::new(()));
        }
    }

    /// Says what is done from now on. It is a checkpoint too.
    pub fn begin(&self, activity: String) {
        self.checkpoint();
        *locked(&self.activity) = Some(activity);
    }

    /// Waits until no other job writes to a folder, as one that was given up still may.
    pub fn claim(&self, folder: &Path) -> Claim {
        let folder = path::absolute(folder).unwrap_or_else(|_| folder.into());
        while !locked(&CLAIMED).insert(folder.clone()) {
            self.begin(format!("waiting for an earlier run in {}", folder.display()));
            thread::sleep(PAUSE);
        }
        Claim(folder)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        locked(&CLAIMED).remove(&self.0);
    }
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn describe(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
    format!("heatbem has a bug, which has ended this call: {}", text.unwrap_or("it gave no message"))
}

#[cfg(test)]
mod tests {
    use super::*;

    const LONG: Duration = Duration::from_secs(600);

    #[test]
    fn a_panic_on_any_thread_becomes_a_message() {
        let mut job = Job::start(Some(2), |_| rayon::join(|| 1, || -> u8 { panic!("index {}", 7) })).unwrap();
        assert!(job.wait(LONG).unwrap().unwrap_err().ends_with("index 7"));
        assert_eq!(Job::start(Some(3), |_| rayon::current_num_threads()).unwrap().wait(LONG), Some(Ok(3)));
    }

    #[test]
    fn work_that_is_given_up_ends_and_only_then_frees_its_folder() {
        let (claimed, has_claimed) = mpsc::channel();
        let endless = Job::<()>::start(Some(1), move |watch| {
            let _claim = watch.claim(Path::new("folder"));
            claimed.send(()).unwrap();
            loop {
                watch.checkpoint();
                thread::sleep(PAUSE);
            }
        });
        has_claimed.recv().unwrap();
        let mut next = Job::start(Some(1), |watch| drop(watch.claim(Path::new("./folder")))).unwrap();
        while next.activity().is_none() {
            assert_eq!(next.wait(PAUSE), None);
        }
        drop(endless);
        assert_eq!(next.wait(LONG), Some(Ok(())));
    }
}
