//! A finished run of either dimension, in the plain values that Python takes.

use std::path::Path;
use std::sync::Arc;

use heatbem_run::{Drawn, Failure, Input, Options, Runnable, Solved, Table, Warning};

use crate::job::Watch;
use crate::waiting::{FileNotes, listener};

/// What [`Solved`] does. Points and probes are laid end to end.
pub trait Answers: Send + Sync {
    fn dimension(&self) -> usize;
    fn failure(&self) -> Option<&Failure>;
    fn warnings(&self) -> Vec<String>;
    fn notes(&self) -> Vec<String>;
    /// The problem and the size of its solution, in one line.
    fn headline(&self) -> String;
    /// The tables that the command prints.
    fn figures(&self) -> String;
    fn csv(&self, table: Table) -> String;
    fn contains(&self, points: &[f64]) -> Vec<bool>;
    fn temperatures(&self, probes: &[f64], watch: &Watch) -> Result<Vec<[f64; 2]>, Failure>;
    fn report(&self) -> Result<Drawn, Failure>;
    fn save(
        &self,
        out: &Path,
        svg: bool,
        watch: Arc<Watch>,
        notes: FileNotes,
    ) -> Result<Vec<Warning>, Failure>;
}

pub fn solve<D: Runnable>(
    input: Input<D>,
    options: Options,
    has_folder: bool,
    watch: &Arc<Watch>,
    notes: FileNotes,
) -> Result<Arc<dyn Answers>, Failure> {
    let listen = listener(watch.clone(), notes);
    if !has_folder {
        return Ok(Arc::new(Solved::in_memory(input, options, listen)?));
    }
    let _claim = watch.claim(&options.out);
    watch.checkpoint();
    Ok(Arc::new(Solved::in_folder(input, options, listen)?))
}

impl<D: Runnable> Answers for Solved<D> {
    fn dimension(&self) -> usize {
        D::AXES.len()
    }

    fn failure(&self) -> Option<&Failure> {
        self.outcome().as_ref().err()
    }

    fn warnings(&self) -> Vec<String> {
        sentences(&self.findings().warnings)
    }

    fn notes(&self) -> Vec<String> {
        sentences(&self.findings().notes)
    }

    fn headline(&self) -> String {
        format!("{} ({})", self.input().headline(), heatbem_cli::size_and_error(self.step(), self.findings()))
    }

    fn figures(&self) -> String {
        heatbem_cli::figures(self.input(), self.step(), self.findings())
    }

    fn csv(&self, table: Table) -> String {
        Solved::csv(self, table)
    }

    fn contains(&self, points: &[f64]) -> Vec<bool> {
        arrays(points).map(|point| self.input().contains(point)).collect()
    }

    fn temperatures(&self, probes: &[f64], watch: &Watch) -> Result<Vec<[f64; 2]>, Failure> {
        Solved::temperatures(self, &arrays(probes).collect::<Vec<_>>(), || watch.checkpoint())
    }

    fn report(&self) -> Result<Drawn, Failure> {
        Solved::report(self)
    }

    fn save(
        &self,
        out: &Path,
        svg: bool,
        watch: Arc<Watch>,
        notes: FileNotes,
    ) -> Result<Vec<Warning>, Failure> {
        let _claim = watch.claim(out);
        Solved::save(self, out, svg, listener(watch, notes))
    }
}

pub fn sentences(values: &[impl ToString]) -> Vec<String> {
    values.iter().map(ToString::to_string).collect()
}

/// Cuts numbers into points or probes.
fn arrays<X: Default + AsMut<[f64]>>(numbers: &[f64]) -> impl Iterator<Item = X> {
    numbers.chunks_exact(X::default().as_mut().len()).map(|chunk| {
        let mut array = X::default();
        array.as_mut().copy_from_slice(chunk);
        array
    })
}
