//! `heatbem solve`: runs the adaptive loop, and says how it ended.

use std::path::PathBuf;
use std::time::Instant;

use heatbem::{Adaptive, Step, Stop};
use heatbem_formats::AnyProblemFile;
use heatbem_formats::results::State;
use heatbem_report::format_error;

use crate::arguments::Solve;
use crate::console::{Console, figure};
use crate::failure::Failure;
use crate::finish;
use crate::folder::{Folder, Plan};
use crate::input::Input;
use crate::journal::Journal;
use crate::kind::Kind;
use crate::run::{LONG_RUN, Run};

/// A step of more elements than these takes a tenth of a second or more, long enough to read its progress.
const MANY_ELEMENTS: usize = 1000;

pub fn run(arguments: &Solve) -> Result<(), Failure> {
    if let Some(threads) = arguments.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        pool.map_err(|error| Failure::Other(format!("cannot start {threads} threads: {error}")))?;
    }
    let path = &arguments.problem;
    let (file, paths) = AnyProblemFile::read_with_paths(path)?;
    match file {
        AnyProblemFile::Plane(file) => solve(arguments, Input::plane(path, &file)?, &paths),
        AnyProblemFile::Solid(file) => solve(arguments, Input::solid(path, &file)?, &paths),
    }
}

/// `paths` are those of the files that the `input` was read from.
fn solve<P: Kind>(arguments: &Solve, input: Input<P>, paths: &[PathBuf]) -> Result<(), Failure> {
    let accuracy = arguments.accuracy.or(input.accuracy.filter(|_| !arguments.asks_for_eta()));
    let run = Run { arguments, input, accuracy, console: Console::new(), start: Instant::now() };
    if arguments.matrix && !run.input.is_dirichlet {
        let reason = "--matrix is for problems with `dirichlet` on every side and no interfaces";
        return Err(Failure::BadInput(format!("{}: {reason}", arguments.problem.display())));
    }
    let mesh = arguments.mesh.as_ref().map(|mesh| P::read_mesh(&run.input.problem, mesh)).transpose()?;
    // The file may be among the results that opening the folder puts aside.
    let start = mesh.map(|mesh| {
        (mesh, arguments.mesh.as_deref().filter(|_| accuracy.is_none()).and_then(P::earlier_result))
    });

    let plan = Plan {
        inputs: paths,
        mesh: arguments.mesh.as_deref(),
        has_heat_flow: run.input.is_direct,
        has_matrix: arguments.matrix,
        has_pictures: !arguments.no_report,
    };
    let folder = Folder::open(&arguments.out, &plan, &run.console)?;
    let mut journal = Journal::new(&run, folder);
    run.console.print(&format!("{}, {}\n", run.input.headline, run.strategy()));
    run.input.notes.iter().for_each(|note| run.console.note(note));
    let ending = iterate(&run, start, &mut journal);
    let outcome = conclude(&run, journal, ending);
    run.console.clear();
    outcome
}

/// The first mesh, with the density and η that its file holds, if it is an `elements.csv`.
type Start<P> = (<P as heatbem::Geometry>::Mesh, Option<(Vec<f64>, f64)>);

/// Runs the loop, and tells why it ended.
fn iterate<P: Kind>(
    run: &Run<'_, P>,
    start: Option<Start<P>>,
    journal: &mut Journal<'_, P>,
) -> Result<Stop, Failure> {
    for (index, step) in adaptive(run, start).enumerate() {
        let step = step.or_else(|error| journal.flush().and(Err(explain(run, index, error))))?;
        journal.add(step.clone())?;
        if let Some(stop) = step.stop() {
            return judge(run, stop, &step);
        }
    }
    Err(Failure::Other("the adaptive loop ended without a last step".into()))
}

fn adaptive<P: Kind>(run: &Run<'_, P>, first: Option<Start<P>>) -> Adaptive<P> {
    let (arguments, console, start) = (run.arguments, run.console.clone(), run.start);
    let mut adaptive = Adaptive::new(&run.input.problem)
        .refinement(arguments.refinement())
        .parabolic(arguments.parabolic)
        .theta(arguments.theta)
        .hh2(arguments.hh2)
        .probes(run.input.probes.iter().copied())
        .field(!arguments.no_report)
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

fn explain<P: Kind>(run: &Run<'_, P>, step: usize, error: heatbem::adaptivity::Error) -> Failure {
    if error.is_out_of_memory() {
        Failure::Other(format!("step {step} does not fit in memory (see --memory): {error}"))
    } else if error.is_bad_input() {
        Failure::BadInput(format!("{}: {error}", run.arguments.problem.display()))
    } else {
        error.into()
    }
}

/// Whether a loop that has stopped by itself has done what was asked for.
fn judge<P: Kind>(run: &Run<'_, P>, stop: Stop, step: &Step<P>) -> Result<Stop, Failure> {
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
            let data = run.input.boundary_data();
            Err(Failure::Unconverged(format!("eta vanishes, but {data} is not resolved")))
        }
        _ if !stop.is_success() => Err(Failure::Unconverged(format!("eta stays at {eta:.3e}: {stop}"))),
        _ => Ok(stop),
    }
}

/// Completes the results of the last finished step, however the loop ended, and then sets the status.
fn conclude<P: Kind>(
    run: &Run<'_, P>,
    mut journal: Journal<'_, P>,
    ending: Result<Stop, Failure>,
) -> Result<(), Failure> {
    let outcome = match (journal.last().cloned(), ending) {
        (Some(step), ending) => finish::complete(run, &mut journal, &step, ending),
        (None, Err(failure @ Failure::BadInput(_))) => return journal.folder.restore().and(Err(failure)),
        (None, ending) => ending,
    };
    let with_locks = |reason: String| [vec![reason], journal.folder.locks.warnings()].concat().join("; ");
    match outcome {
        Ok(stop) => {
            journal.folder.set_status(State::Finished, &with_locks(stop.to_string()))?;
            journal.folder.discard_finished();
            Ok(())
        }
        Err(failure) => {
            // On a full disk this fails too, and the status stays `running`.
            let _ = journal.folder.set_status(State::Failed, &with_locks(failure.to_string()));
            if let Some(kept) = journal.folder.finished_run() {
                run.console.note(&format!("the last run that succeeded is kept in {}", kept.display()));
            }
            Err(failure)
        }
    }
}
