//! `heatbem solve`: runs the adaptive loop, and says how it ended.

use std::path::Path;
use std::time::Instant;

use heatbem::{Adaptive, Mesh, Step, Stop};
use heatbem_formats::results::{State, read_elements};
use heatbem_formats::{ProblemFile, read_mesh};
use heatbem_report::format_error;

use crate::arguments::Solve;
use crate::console::{Console, figure};
use crate::failure::Failure;
use crate::folder::Folder;
use crate::journal::Journal;
use crate::run::{LONG_RUN, Run};
use crate::{finish, pictures, summary};

/// A step of more elements than these takes a tenth of a second or more, long enough to read its progress.
const MANY_ELEMENTS: usize = 1000;

pub fn run(arguments: &Solve) -> Result<(), Failure> {
    if let Some(threads) = arguments.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        pool.map_err(|error| Failure::Other(format!("cannot start {threads} threads: {error}")))?;
    }
    let file = ProblemFile::read(&arguments.problem)?;
    if arguments.matrix && !file.problem().is_dirichlet() {
        let reason = "--matrix is for problems with `dirichlet` on every side and no interfaces";
        return Err(Failure::BadInput(format!("{}: {reason}", arguments.problem.display())));
    }
    let mesh = arguments.mesh.as_ref().map(|mesh| read_mesh(mesh, file.problem())).transpose()?;
    let sampling = Some(pictures::sampling(&arguments.problem, &file)?).filter(|_| !arguments.no_report);
    let accuracy = arguments.accuracy.or(file.output().accuracy().filter(|_| !arguments.asks_for_eta()));
    // The file may be among the results that opening the folder puts aside.
    let start = mesh.map(|mesh| {
        (mesh, arguments.mesh.as_deref().filter(|_| accuracy.is_none()).and_then(earlier_result))
    });
    let run = Run { arguments, file, accuracy, sampling, console: Console::new(), start: Instant::now() };

    let folder = Folder::open(&arguments.out, arguments.mesh.as_deref(), run.console.clone())?;
    let mut journal = Journal::new(&run, folder);
    run.console.print(&format!("{}, {}\n", summary::problem(&arguments.problem, &run.file), run.strategy()));
    run.file.notes().iter().for_each(|note| run.console.note(note));
    let ending = iterate(&run, start, &mut journal);
    let outcome = conclude(&run, journal, ending);
    run.console.clear();
    outcome
}

/// The first mesh, with the density and η that its file holds, if it is an `elements.csv`.
type Start = (Mesh, Option<(Vec<f64>, f64)>);

fn earlier_result(file: &Path) -> Option<(Vec<f64>, f64)> {
    let rows = read_elements(file).ok()?;
    let eta = rows.iter().map(|row| row.eta_x.powi(2) + row.eta_t.powi(2)).sum::<f64>().sqrt();
    Some((rows.iter().map(|row| row.phi).collect(), eta))
}

/// Runs the loop, and tells why it ended.
fn iterate(run: &Run<'_>, start: Option<Start>, journal: &mut Journal<'_>) -> Result<Stop, Failure> {
    for (index, step) in adaptive(run, start).enumerate() {
        let step = step.or_else(|error| journal.flush().and(Err(explain(run, index, error))))?;
        journal.add(step.clone())?;
        if let Some(stop) = step.stop() {
            return judge(run, stop, &step);
        }
    }
    Err(Failure::Other("the adaptive loop ended without a last step".into()))
}

fn adaptive(run: &Run<'_>, first: Option<Start>) -> Adaptive {
    let (arguments, console, start) = (run.arguments, run.console.clone(), run.start);
    let mut adaptive = Adaptive::new(run.file.problem())
        .refinement(arguments.refinement())
        .parabolic(arguments.parabolic)
        .theta(arguments.theta)
        .hh2(arguments.hh2)
        .probes(run.file.output().probes().iter().copied())
        .field(run.sampling.is_some())
        .solver(arguments.solver())
        .progress(move |at| {
            // How long the first step will take is not known.
            if at.step() == 0 || at.elements() > MANY_ELEMENTS || start.elapsed() > LONG_RUN {
                console.progress(format!("step {}, {} elements: {}", at.step(), at.elements(), at.phase()));
            }
        });
    if let Some(until) = arguments.until {
        adaptive = adaptive.until(until);
    }
    if let Some(tolerance) = arguments.tolerance {
        adaptive = adaptive.tolerance(tolerance);
    }
    if let Some(accuracy) = run.accuracy {
        adaptive = adaptive.accuracy(accuracy);
    }
    if let Some(degree) = arguments.degree {
        adaptive = adaptive.degree(degree);
    }
    if let Some((mesh, earlier)) = first {
        adaptive = adaptive.mesh(mesh);
        if let Some((density, eta)) = earlier {
            adaptive = adaptive.earlier_result(density, eta);
        }
    }
    adaptive
}

fn explain(run: &Run<'_>, step: usize, error: heatbem::adaptivity::Error) -> Failure {
    if error.is_out_of_memory() {
        Failure::Other(format!("step {step} does not fit in memory (see --memory): {error}"))
    } else if error.is_bad_input() {
        Failure::BadInput(format!("{}: {error}", run.arguments.problem.display()))
    } else {
        error.into()
    }
}

/// Whether a loop that has stopped by itself has done what was asked for.
fn judge(run: &Run<'_>, stop: Stop, step: &Step) -> Result<Stop, Failure> {
    if let (Some(accuracy), false) = (run.accuracy, stop == Stop::Accuracy) {
        let (accuracy, error) = (figure(accuracy), format_error(step.error().unwrap_or(f64::INFINITY)));
        return Err(Failure::Unconverged(format!(
            "the accuracy {accuracy} is not reached: {stop}. The results are within {error}"
        )));
    }
    let eta = step.eta();
    match run.arguments.tolerance {
        Some(tolerance) if eta > tolerance => Err(Failure::Unconverged(format!(
            "the tolerance {tolerance:e} is not reached: eta is still {eta:.3e}, and {stop}"
        ))),
        _ if stop == Stop::Noise => {
            let data = summary::boundary_data(run.file.problem());
            Err(Failure::Unconverged(format!("eta vanishes, but {data} is not resolved")))
        }
        _ if !stop.is_success() => Err(Failure::Unconverged(format!("eta stays at {eta:.3e}: {stop}"))),
        _ => Ok(stop),
    }
}

/// Completes the results of the last finished step, however the loop ended, and then sets the status.
fn conclude(run: &Run<'_>, mut journal: Journal<'_>, ending: Result<Stop, Failure>) -> Result<(), Failure> {
    let outcome = match (journal.last().cloned(), ending) {
        (Some(step), ending) => finish::complete(run, &mut journal, &step, ending),
        (None, Err(failure @ Failure::BadInput(_))) => return journal.folder.restore().and(Err(failure)),
        (None, ending) => ending,
    };
    let with_locks = |reason: String| [vec![reason], journal.folder.locks.warnings()].concat().join("; ");
    match outcome {
        Ok(stop) => journal.folder.set_status(State::Finished, &with_locks(stop.to_string())),
        Err(failure) => {
            // On a full disk this fails too, and the status stays `running`.
            let _ = journal.folder.set_status(State::Failed, &with_locks(failure.to_string()));
            Err(failure)
        }
    }
}
