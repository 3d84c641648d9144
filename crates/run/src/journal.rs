//! Keeps the last finished step on disk. A step is announced only once it, or a later one, is there.

use std::time::{Duration, Instant};

use heatbem::{Record, Step};
use heatbem_formats::results;

use crate::event::Event;
use crate::failure::Failure;
use crate::findings::Findings;
use crate::folder::{self, Folder};
use crate::run::Run;
use crate::runnable::Runnable;

/// Replacing a file takes a millisecond, as long as a whole small step. So steps that end within this time of
/// the last writing wait for a later one, and a kill costs no more finished work than this.
const PATIENCE: Duration = Duration::from_millis(50);

/// More probes than these are evaluated for the last step only: each costs a pass over all elements,
/// and a long list of them would take longer than the step itself.
const FEW_PROBES: usize = 100;

/// The probes of unfinished steps, with their errors, may take one part in so many of the run.
const PROBE_SHARE: u32 = 50;

/// What they are taken to cost before that has been measured.
const LEAST_PROBE_TIME: Duration = Duration::from_millis(40);

pub struct Journal<'a, D: Runnable> {
    run: &'a Run<'a, D>,
    pub folder: Folder,
    /// The steps up to the one on disk, for `history.csv` and for the report.
    history: Vec<Record>,
    /// The step on disk, and when it was written.
    last: Option<(Step<D>, Instant)>,
    has_probes: bool,
    /// The time that the probes of unfinished steps have taken.
    probe_time: Duration,
    waiting: Vec<Step<D>>,
}

impl<'a, D: Runnable> Journal<'a, D> {
    pub fn new(run: &'a Run<'a, D>, folder: Folder) -> Self {
        Self {
            run,
            folder,
            history: vec![],
            last: None,
            has_probes: false,
            probe_time: LEAST_PROBE_TIME,
            waiting: vec![],
        }
    }

    /// The step on disk.
    pub fn last(&self) -> Option<&Step<D>> {
        self.last.as_ref().map(|(step, _)| step)
    }

    pub fn history(&self) -> &[Record] {
        &self.history
    }

    pub fn add(&mut self, step: Step<D>) -> Result<(), Failure> {
        let goes_on = step.stop().is_none();
        self.waiting.push(step.clone());
        // With shifts, the mesh that is written costs more than a first step.
        let begun = step.solution().size().shifts.map(|_| self.run.start);
        let written = self.last.as_ref().map(|&(_, written)| written).or(begun);
        if goes_on && written.is_some_and(|written| written.elapsed() < PATIENCE) {
            return Ok(());
        }
        self.flush()?;
        if goes_on
            && (1..=FEW_PROBES)
                .contains(&(step.probes().len() + self.run.input.file().output().extremes().len()))
            && self.run.start.elapsed() > PROBE_SHARE * self.probe_time
        {
            let start = Instant::now();
            self.write_probes(&step, Findings::of(self.run, &step)?)?;
            (self.has_probes, self.probe_time) = (true, self.probe_time + start.elapsed());
        }
        Ok(())
    }

    /// Enters the largest error at the probes in the last row of the history, unless it has one.
    pub fn note_error(&mut self, findings: &Findings<D>) -> Result<(), Failure> {
        let error = findings.largest_error();
        let Some(row) = self.history.last_mut().filter(|row| row.error.is_none() && error.is_some()) else {
            return Ok(());
        };
        row.error = error;
        self.folder.write(folder::HISTORY, |out| results::write_history(out, &self.history))
    }

    /// Writes the last step that waits. If that fails, as on a full disk, an earlier and smaller one may fit.
    pub fn flush(&mut self) -> Result<(), Failure> {
        let steps = std::mem::take(&mut self.waiting);
        let Err(failure) = self.write(&steps) else { return Ok(()) };
        let _ = (1..steps.len()).rev().find(|&count| self.write(&steps[..count]).is_ok());
        Err(failure)
    }

    pub fn write_probes(&self, step: &Step<D>, findings: Findings<D>) -> Result<Findings<D>, Failure> {
        self.folder.write(folder::PROBES, |out| findings.write_probes(out, step))?;
        Ok(findings)
    }

    /// Replaces the step on disk by the last of `steps`, and announces them.
    fn write(&mut self, steps: &[Step<D>]) -> Result<(), Failure> {
        let Some(last) = steps.last() else { return Ok(()) };
        self.store(last, self.history.iter().copied().chain(steps.iter().map(Into::into)).collect())?;
        for step in steps {
            self.run.tell(Event::Step { step, history: &self.history[..=step.index()] });
        }
        Ok(())
    }

    /// Puts the `last` step of a `history` on disk. Both files are whole before either takes its name.
    pub fn store(&mut self, last: &Step<D>, history: Vec<Record>) -> Result<(), Failure> {
        self.folder.is_durable = self.run.is_long();
        let [elements_file, history_file] = [
            self.folder.prepare(folder::ELEMENTS, |out| D::write_elements(out, last))?,
            self.folder.prepare(folder::HISTORY, |out| results::write_history(out, &history))?,
        ];
        if std::mem::take(&mut self.has_probes) {
            self.folder.locks.remove(folder::PROBES);
        }
        self.folder.locks.commit(folder::ELEMENTS, elements_file)?;
        self.folder.locks.commit(folder::HISTORY, history_file)?;
        self.folder.discard_unfinished();
        self.folder.locks.catch_up();
        (self.history, self.last) = (history, Some((last.clone(), Instant::now())));
        Ok(())
    }
}
