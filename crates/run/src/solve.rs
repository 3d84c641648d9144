//! Runs the adaptive loop, and says how it ended.

use std::sync::Arc;

use heatbem::{Adaptive, Degree, Operator, Step, Stop, Time};
use heatbem_formats::results::State;
use heatbem_report::format_error;

use crate::event::Event;
use crate::failure::Failure;
use crate::findings::Findings;
use crate::finish::{self, Results};
use crate::folder::{Folder, Plan};
use crate::input::Input;
use crate::journal::Journal;
use crate::note::Note;
use crate::options::{Aim, Options};
use crate::run::Run;
use crate::runnable::{EarlierResult, Runnable};
use crate::words::{boundary_data, default_accuracy, figure};

/// Solves a problem on rayon's current pool, and writes the folder of results. `listen` gets each [`Event`].
///
/// Once a step is finished there are [`Results`], however the run ends. Their `outcome` tells whether it has succeeded.
///
/// # Errors
/// The failure of a run without a finished step. After bad input, the folder holds what it held before.
pub fn solve<D: Runnable>(
    input: &Input<D>,
    options: &Options,
    listen: impl Fn(Event<'_, D>) + Send + Sync + 'static,
) -> Result<Results<D>, Failure> {
    let run = Run::new(input, options, Arc::new(listen));
    check_matrix(&run)?;
    // The file may be among the results that opening the folder puts aside.
    let start = read_start(&run)?;
    let mut journal = Journal::new(&run, open_folder(&run)?);
    run.announce();
    let ending = iterate(&run, start, |step| journal.add(step));
    // A step that has failed may leave earlier ones waiting.
    let ending = journal.flush().and(ending);
    conclude(&run, journal, ending, None)
}

pub(crate) fn check_matrix<D: Runnable>(run: &Run<'_, D>) -> Result<(), Failure> {
    let reason = if !run.options.matrix {
        return Ok(());
    } else if !run.problem().is_dirichlet() {
        "--matrix is for problems with `dirichlet` on every side and no interfaces"
    } else if run.options.time == Time::Shifts || run.problem().starts_from() != heatbem::Start::Given {
        "--matrix is for elements in time, and this run takes shifts"
    } else {
        return Ok(());
    };
    Err(Failure::BadInput(format!("{}: {reason}", run.input.path.display())))
}

/// The first mesh, with what else its file holds.
pub(crate) struct Start<D: Runnable> {
    mesh: D::Mesh,
    earlier: Option<EarlierResult>,
}

pub(crate) fn read_start<D: Runnable>(run: &Run<'_, D>) -> Result<Option<Start<D>>, Failure> {
    let Some(file) = &run.options.mesh else { return Ok(None) };
    let mesh = D::read_mesh(file, run.problem())?;
    let earlier = if run.is_by_eta() { D::earlier_result(file) } else { None };
    Ok(Some(Start { mesh, earlier }))
}

pub(crate) fn open_folder<D: Runnable>(run: &Run<'_, D>) -> Result<Folder, Failure> {
    let plan = Plan {
        inputs: &run.input.paths,
        mesh: run.options.mesh.as_deref(),
        has_heat_flow: run.is_direct(),
        has_matrix: run.options.matrix,
        has_pictures: run.options.report,
        has_figures: run.options.report && run.options.svg,
    };
    let listener = run.listener.clone();
    Folder::open(&run.options.out, &plan, Arc::new(move |note| listener(Event::Note(note))))
}

/// Runs the loop, gives each step to `keep`, and tells why it ended.
pub(crate) fn iterate<D: Runnable>(
    run: &Run<'_, D>,
    start: Option<Start<D>>,
    mut keep: impl FnMut(Step<D>) -> Result<(), Failure>,
) -> Result<Stop, Failure> {
    for (index, step) in adaptive(run, start).enumerate() {
        let step = step.map_err(|error| explain(run, index, error))?;
        keep(step.clone())?;
        if let Some(stop) = step.stop() {
            return judge(run, stop, &step);
        }
    }
    Err(Failure::Other("the adaptive loop ended without a last step".into()))
}

fn adaptive<D: Runnable>(run: &Run<'_, D>, first: Option<Start<D>>) -> Adaptive<D> {
    let options = run.options;
    let listener = run.listener.clone();
    let mut adaptive = Adaptive::new(run.problem())
        .refinement(options.refinement.unwrap_or_default())
        .parabolic(options.parabolic)
        .theta(options.theta.unwrap_or(Options::THETA))
        .hh2(options.hh2)
        .probes(run.input.file().output().probes().iter().copied())
        .extremes(run.input.file().output().extremes().iter().map(|named| named.extreme().clone()))
        .field(options.report)
        .time(if options.matrix { Time::Elements } else { options.time })
        .solver(options.solver())
        .progress(move |at| listener(Event::Progress(at)));
    if let Some(until) = options.until {
        adaptive = adaptive.until(until);
    }
    if let Some(tolerance) = options.tolerance {
        adaptive = adaptive.tolerance(tolerance);
    }
    adaptive = match run.aim {
        Aim::Eta => adaptive,
        Aim::Accuracy(accuracy) => adaptive.accuracy(accuracy),
        Aim::Relative(share, accuracy) => {
            accuracy.into_iter().fold(adaptive, Adaptive::accuracy).relative_accuracy(share)
        }
        Aim::DefaultAccuracy => adaptive.default_accuracy(),
    };
    if let Some(degree) = options.degree {
        adaptive = adaptive.degree(degree);
    }
    if let Some(Start { mesh, earlier }) = first {
        adaptive = adaptive.mesh(mesh);
        if let Some(EarlierResult { density, eta }) = earlier {
            adaptive = adaptive.earlier_result(density, eta);
        }
    }
    adaptive
}

fn explain<D: Runnable>(run: &Run<'_, D>, step: usize, error: heatbem::adaptivity::Error) -> Failure {
    if error.is_out_of_memory() {
        Failure::Other(format!("step {step} does not fit in memory: {error}. {}", ways_to_fit(run, step)))
    } else if matches!(error, heatbem::adaptivity::Error::DegreeOfAccuracy(_))
        && run.aim == Aim::DefaultAccuracy
    {
        Failure::BadInput(format!("{error}. For a run by eta, add --until 2000"))
    } else if error.is_bad_input() {
        Failure::BadInput(format!("{}: {error}", run.input.path.display()))
    } else {
        error.into()
    }
}

/// What a user can do about a step that does not fit in memory.
fn ways_to_fit<D: Runnable>(run: &Run<'_, D>, step: usize) -> String {
    let options = run.options;
    let mut ways = Vec::new();
    if options.operator == Operator::Dense {
        ways.push("leave out --operator dense".to_owned());
    }
    if options.hh2 {
        ways.push("leave out --hh2".to_owned());
    }
    if step == 0 && options.mesh.is_some() {
        ways.push("start from a coarser --mesh".to_owned());
    } else if step == 0 {
        ways.extend(D::simplification(run.problem()));
    }
    if options.degree.is_some_and(|degree| degree != Degree::CONSTANT) {
        ways.push("lower --degree".to_owned());
    }
    if !run.is_by_eta() {
        ways.push("ask for a larger --accuracy or fewer probes".to_owned());
    } else if step > 0 {
        ways.push("stop sooner by --until".to_owned());
    }
    ways.push(
        if options.memory.is_some() {
            "allow more --memory"
        } else {
            "run with more free memory, or under a `ulimit` with fewer --threads"
        }
        .to_owned(),
    );
    format!("To make it fit, {}", ways.join("; or "))
}

/// Whether a loop that has stopped by itself has done what was asked for.
fn judge<D: Runnable>(run: &Run<'_, D>, stop: Stop, step: &Step<D>) -> Result<Stop, Failure> {
    if let Some(accuracy) = step.accuracy().filter(|_| stop != Stop::Accuracy) {
        let (accuracy, error) = (figure(accuracy), format_error(step.error().unwrap_or(f64::INFINITY)));
        let outcome = format!("is not reached: {stop}. The results are within {error}");
        return Err(Failure::Unconverged(match run.aim {
            Aim::DefaultAccuracy => format!(
                "the default accuracy {accuracy}, which is {}, {outcome}. If less will do, say so by --accuracy",
                default_accuracy::<D>()
            ),
            Aim::Relative(share, _) => format!(
                "the relative accuracy {share} {outcome}. Where the temperature has hardly changed, give an `accuracy` as well"
            ),
            _ => format!("the accuracy {accuracy} {outcome}"),
        }));
    }
    // Without a temperature to vary, the estimate is zero whatever the data hides.
    if !run.is_by_eta() && step.solution().span() == 0.0 && step.solution().equation().data_error() > 0.0 {
        let data = boundary_data(run.problem().is_dirichlet());
        return Err(Failure::Unconverged(format!(
            "the temperature does not change, but {data} is not resolved"
        )));
    }
    let eta = step.eta();
    match run.options.tolerance {
        Some(tolerance) if eta > tolerance => Err(Failure::Unconverged(format!(
            "the tolerance {tolerance:e} is not reached: eta is still {eta:.3e}, and {stop}"
        ))),
        _ if stop == Stop::Noise => {
            let data = boundary_data(run.problem().is_dirichlet());
            Err(Failure::Unconverged(format!("eta vanishes, but {data} is not resolved")))
        }
        _ if !stop.is_success() => Err(Failure::Unconverged(format!("eta stays at {eta:.3e}: {stop}"))),
        _ => Ok(stop),
    }
}

/// Completes the results of the last finished step, however the loop ended, and then sets the status. Its findings may be
/// `known` already.
pub(crate) fn conclude<D: Runnable>(
    run: &Run<'_, D>,
    mut journal: Journal<'_, D>,
    ending: Result<Stop, Failure>,
    known: Option<Findings<D>>,
) -> Result<Results<D>, Failure> {
    let Some(step) = journal.last().cloned() else {
        let failure = ending.expect_err("a loop that has stopped by itself has a step on disk");
        if matches!(failure, Failure::BadInput(_)) {
            journal.folder.restore()?;
        } else if let Some(note) = mark_failed(&journal.folder, &failure) {
            run.tell(Event::Note(note));
        }
        return Err(failure);
    };
    let mut results = finish::complete(run, &mut journal, step, ending, known);
    match &results.outcome {
        Ok(stop) => match set_status(&journal.folder, State::Finished, stop) {
            Ok(()) => journal.folder.discard_finished(),
            Err(failure) => {
                results.file_failure = Some(failure.clone());
                results.outcome = Err(failure);
            }
        },
        Err(failure) => results.folder_notes.extend(mark_failed(&journal.folder, failure)),
    }
    Ok(results)
}

/// Sets the status, and tells where any earlier success is kept.
fn mark_failed(folder: &Folder, failure: &Failure) -> Option<Note> {
    // On a full disk this fails too, and the status stays `running`.
    let _ = set_status(folder, State::Failed, failure);
    folder.finished_run().map(Note::EarlierRunKept)
}

/// The reason also names the files that are locked.
fn set_status(folder: &Folder, state: State, reason: &impl ToString) -> Result<(), Failure> {
    let mut reasons = vec![reason.to_string()];
    reasons.extend(folder.locks.notes().iter().map(Note::to_string));
    folder.set_status(state, &reasons.join("; "))
}
