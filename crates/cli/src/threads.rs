//! Starts the threads of a run. Left to itself, rayon would panic if the system refuses one.

use std::sync::mpsc::{self, Sender};
use std::{env, io, thread};

use heatbem_run::Failure;
use rayon::{ThreadBuilder, ThreadPoolBuilder};

use crate::console::Console;

/// Builds the global pool. It has the `asked` number of threads, or fails; or else one for each core, or as many as the
/// system allows. The calling thread is the first of them.
pub fn start(asked: Option<usize>, console: &Console) -> Result<(), Failure> {
    let wanted = asked.unwrap_or_else(default_count);
    // A global pool can be built only once, so its threads are started first and get their work afterwards.
    let mut idle = Vec::new();
    let refusal = (1..wanted).try_for_each(|_| idle_thread().map(|thread| idle.push(thread))).err();
    let count = 1 + idle.len();
    if let Some(cause) = refusal {
        let message = format!("cannot start {wanted} threads: {cause}");
        if asked.is_some() {
            return Err(Failure::Other(format!("{message}. The system allows --threads {count}")));
        }
        console.note(&format!("{message}. The run goes on with {count}."));
    }
    let builder = ThreadPoolBuilder::new().num_threads(count).use_current_thread();
    let hand_over =
        |work: ThreadBuilder| idle[work.index() - 1].send(work).map_err(|_| io::ErrorKind::BrokenPipe.into());
    let built = builder.spawn_handler(hand_over).build_global();
    built.map_err(|error| Failure::Other(format!("cannot start {count} threads: {error}")))
}

/// As rayon chooses it.
fn default_count() -> usize {
    let given =
        env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok()).filter(|&count| count > 0);
    given
        .unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from))
        .min(rayon::max_num_threads())
}

/// A thread that waits to become one of the pool.
fn idle_thread() -> io::Result<Sender<ThreadBuilder>> {
    let (sender, receiver) = mpsc::channel::<ThreadBuilder>();
    thread::Builder::new().spawn(move || receiver.recv().map(ThreadBuilder::run))?;
    Ok(sender)
}
