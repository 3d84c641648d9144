//! `heatbem solve`: runs the adaptive loop, and keeps each finished step on disk.

use std::time::{Duration, Instant};

use heatbem::assembly::DenseMatrix;
use heatbem::{Adaptive, Mesh, Method, Step, Stop};
use heatbem_formats::results::{self, FlowRow, HistoryRow, ProbeRow, State};
use heatbem_formats::{ProblemFile, read_mesh};
use heatbem_report::Record;

use crate::arguments::Solve;
use crate::console::Console;
use crate::failure::Failure;
use crate::folder::{self, Folder};
use crate::pictures::Pictures;
use crate::summary;

/// From this age of a run on, its steps are worth the time of forcing them to the disk and of evaluating
/// their probes, and long enough to show their progress.
const LONG_RUN: Duration = Duration::from_millis(500);

/// More probes than these are evaluated for the last step only.
const FEW_PROBES: usize = 100;

pub fn run(arguments: &Solve) -> Result<(), Failure> {
    if let Some(threads) = arguments.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        pool.map_err(|error| Failure::Other(format!("cannot start {threads} threads: {error}")))?;
    }
    let file = ProblemFile::read(&arguments.problem)?;
    let mesh = arguments.mesh.as_ref().map(|mesh| read_mesh(mesh, file.problem())).transpose()?;
    let pictures = (!arguments.no_report).then(|| Pictures::new(arguments, &file)).transpose()?;
    let mut run = Run {
        arguments,
        file: &file,
        pictures,
        folder: Folder::open(&arguments.out, arguments.mesh.as_deref())?,
        console: Console::new(),
        start: Instant::now(),
        history: Vec::new(),
        records: Vec::new(),
        last: None,
        probes: None,
    };
    run.console.print(&format!(
        "{}, {}\n",
        summary::problem(&arguments.problem, &file),
        arguments.strategy()
    ));
    file.notes().iter().for_each(|note| run.console.note(note));
    let ending = run.iterate(mesh);
    let outcome = run.conclude(ending);
    run.console.clear();
    outcome
}

struct Run<'a> {
    arguments: &'a Solve,
    file: &'a ProblemFile,
    pictures: Option<Pictures<'a>>,
    folder: Folder,
    console: Console,
    start: Instant,
    /// The steps that are on disk, for `history.csv` and for the report.
    history: Vec<HistoryRow>,
    records: Vec<Record>,
    /// The last of them, and its probes if they are on disk too.
    last: Option<Step>,
    probes: Option<Vec<ProbeRow>>,
}

impl Run<'_> {
    /// Runs the loop, and tells why it ended.
    fn iterate(&mut self, mesh: Option<Mesh>) -> Result<Stop, Failure> {
        for step in self.adaptive(mesh) {
            let step = step.map_err(|error| self.explain(error))?;
            self.save(&step)?;
            self.console.print_step(&step, summary::rate(&self.history));
            if let Some(stop) = step.stop() {
                return self.judge(stop, &step);
            }
            if self.start.elapsed() > LONG_RUN && self.file.output().probes().len() <= FEW_PROBES {
                self.save_probes(&step)?;
            }
        }
        Err(Failure::Other("the adaptive loop ended without a last step".into()))
    }

    fn adaptive(&self, mesh: Option<Mesh>) -> Adaptive {
        let (arguments, console, start) = (self.arguments, self.console.clone(), self.start);
        let mut adaptive = Adaptive::new(self.file.problem())
            .refinement(arguments.refinement())
            .parabolic(arguments.parabolic)
            .theta(arguments.theta)
            .hh2(arguments.hh2)
            .solver(arguments.solver())
            .progress(move |at| {
                // How long the first step will take is not known.
                if at.step() == 0 || at.elements() > 1000 || start.elapsed() > LONG_RUN {
                    console.progress(format!(
                        "step {}, {} elements: {}",
                        at.step(),
                        at.elements(),
                        at.phase()
                    ));
                }
            });
        if let Some(until) = arguments.until {
            adaptive = adaptive.until(until);
        }
        if let Some(tolerance) = arguments.tolerance {
            adaptive = adaptive.tolerance(tolerance);
        }
        if let Some(mesh) = mesh {
            adaptive = adaptive.mesh(mesh);
        }
        adaptive
    }

    fn explain(&self, error: heatbem::adaptivity::Error) -> Failure {
        if error.is_out_of_memory() {
            Failure::Other(format!(
                "step {} does not fit in memory (see --memory): {error}",
                self.history.len()
            ))
        } else if error.is_bad_input() {
            Failure::BadInput(format!("{}: {error}", self.arguments.problem.display()))
        } else {
            error.into()
        }
    }

    /// Whether a loop that has stopped by itself has done what was asked for.
    fn judge(&self, stop: Stop, step: &Step) -> Result<Stop, Failure> {
        let eta = step.eta();
        match self.arguments.tolerance {
            Some(tolerance) if eta > tolerance => Err(Failure::Unconverged(format!(
                "the tolerance {tolerance:e} is not reached: eta is still {eta:.3e}, and {stop}"
            ))),
            _ if stop == Stop::Stalled => {
                Err(Failure::Unconverged(format!("eta stays at {eta:.3e}: {stop}")))
            }
            _ => Ok(stop),
        }
    }

    /// Replaces the step on disk. Both files are whole before either takes its name.
    fn save(&mut self, step: &Step) -> Result<(), Failure> {
        self.folder.is_durable = self.start.elapsed() > LONG_RUN;
        let history = [&self.history[..], &[step.into()]].concat();
        let files = [
            self.folder.prepare(folder::ELEMENTS, |out| results::write_elements(out, step))?,
            self.folder.prepare(folder::HISTORY, |out| results::write_history(out, &history))?,
        ];
        if self.probes.take().is_some() {
            self.folder.remove(folder::PROBES)?;
        }
        files.into_iter().try_for_each(|file| file.commit())?;
        (self.history, self.last) = (history, Some(step.clone()));
        self.records.push(step.into());
        self.folder.forget_earlier()
    }

    fn save_probes(&mut self, step: &Step) -> Result<(), Failure> {
        if self.probes.is_none() {
            let rows = results::probe(step.solution(), self.file.output().probes())?;
            self.folder.write(folder::PROBES, |out| results::write_probes(out, &rows))?;
            self.probes = Some(rows);
        }
        Ok(())
    }

    /// Completes the results of the last finished step, however the loop ended, and then says how it did.
    fn conclude(&mut self, ending: Result<Stop, Failure>) -> Result<(), Failure> {
        let outcome = match (self.last.take(), ending) {
            (Some(step), ending) => self.complete(&step, ending),
            (None, Err(failure @ Failure::BadInput(_))) => return self.folder.restore().and(Err(failure)),
            (None, ending) => ending,
        };
        match outcome {
            Ok(stop) => self.folder.set_status(State::Finished, &stop.to_string()),
            Err(failure) => {
                // On a full disk this fails too, and the status stays `running`.
                let _ = self.folder.set_status(State::Failed, &failure.to_string());
                Err(failure)
            }
        }
    }

    /// Writes the files that only the last step has, each even if another fails, and prints the summary.
    fn complete(&mut self, step: &Step, ending: Result<Stop, Failure>) -> Result<Stop, Failure> {
        if self.start.elapsed() > LONG_RUN {
            self.console.progress("writing the results".into());
        }
        let mut failures = Vec::new();
        failures.extend(self.save_probes(step).err());
        let flows = self.save_heat_flow(step).map_err(|failure| failures.push(failure)).unwrap_or_default();
        if self.arguments.matrix {
            failures.extend(self.save_matrix(step).err());
        }
        let (probes, warnings) = (self.probes.as_deref().unwrap_or_default(), summary::warnings(step));
        if let Some(pictures) = &self.pictures {
            let field = pictures.write_vtk(&self.folder, step, &mut failures);
            let failure = ending.as_ref().err().or(failures.first());
            let report = pictures.report(&self.records, step, failure, &warnings);
            failures.extend(Pictures::write_report(&self.folder, report, field.as_ref(), probes).err());
        }

        let mut failures = failures.into_iter();
        let outcome = ending.and_then(|stop| failures.next().map_or(Ok(stop), Err));
        self.console.print(&summary::results(self.file, probes, &flows));
        warnings.iter().for_each(|warning| self.console.note(warning));
        failures.for_each(|failure| self.console.note(&failure.to_string()));
        self.console.print(&summary::ending(step, outcome.as_ref().ok(), self.folder.path()));
        outcome
    }

    fn save_heat_flow(&self, step: &Step) -> Result<Vec<FlowRow>, Failure> {
        if self.file.problem().formulation() != Method::Direct {
            return Ok(Vec::new());
        }
        let rows = results::heat_flows(step.solution())?;
        self.folder.write(folder::HEAT_FLOW, |out| results::write_heat_flow(out, &rows))?;
        Ok(rows)
    }

    fn save_matrix(&self, step: &Step) -> Result<(), Failure> {
        let matrix =
            DenseMatrix::assemble(step.mesh(), self.file.problem().kappa(), &self.arguments.solver())
                .map_err(|error| Failure::Other(format!("cannot write {}: {error}", folder::MATRIX)))?;
        self.folder
            .write(folder::MATRIX, |out| results::write_matrix(out, matrix.len(), |i, j| matrix.get(i, j)))
    }
}
