//! The functions and the class that Python sees. `_native.pyi` has their types.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use heatbem_cli::Flags;
use heatbem_run::{AnyInput, Failure, Table};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyKeyError, PyOSError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::answers::{self, Answers, sentences};
use crate::columns::{Column, columns};
use crate::job::locked;
use crate::waiting::{FileNotes, Manner, exception};

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Solved>()?;
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)
}

/// Runs the command, and gives its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| heatbem_cli::main(arguments))
}

/// Solves the problem file at `path`, or the one with this `content`. Gives the run, and the notes on its files.
#[pyfunction]
fn solve(
    py: Python<'_>,
    path: PathBuf,
    content: Option<String>,
    flags: Vec<OsString>,
    has_folder: bool,
    shows_progress: bool,
) -> PyResult<(Solved, Vec<String>)> {
    let Flags { options, threads } = Flags::parse(flags).map_err(exception)?;
    let manner = Manner { threads, shows_progress };
    let notes = FileNotes::default();
    let shared = notes.clone();
    let answers = manner.run(py, "reading the problem", move |watch| {
        let input = match content {
            Some(content) => AnyInput::parse_for(path, &content, &options)?,
            None => AnyInput::read_for(path, &options)?,
        };
        match input {
            AnyInput::Plane(input) => answers::solve(input, options, has_folder, watch, shared),
            AnyInput::Solid(input) => answers::solve(input, options, has_folder, watch, shared),
        }
    })?;
    Ok((Solved { answers: answers.map_err(exception)?, manner }, locked(&notes).clone()))
}

/// A run with at least one finished step.
#[pyclass(frozen, module = "heatbem._native")]
struct Solved {
    answers: Arc<dyn Answers>,
    manner: Manner,
}

/// The page, the name and the document of each picture, and the warnings.
type Report = (String, Vec<(String, String)>, Vec<String>);

#[pymethods]
impl Solved {
    fn dimension(&self) -> usize {
        self.answers.dimension()
    }

    /// Unless the run has succeeded: why not, and whether that is bad input.
    fn failure(&self) -> Option<(String, bool)> {
        self.answers.failure().map(|failure| (failure.to_string(), matches!(failure, Failure::BadInput(_))))
    }

    fn warnings(&self) -> Vec<String> {
        self.answers.warnings()
    }

    fn notes(&self) -> Vec<String> {
        self.answers.notes()
    }

    fn headline(&self) -> String {
        self.answers.headline()
    }

    fn figures(&self, py: Python<'_>) -> PyResult<String> {
        let answers = self.answers.clone();
        self.manner.run(py, "evaluating the probes", move |_| answers.figures())
    }

    fn table<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyDict>> {
        // All but the elements are at hand.
        let (table, threads) = match name {
            "probes" => (Table::Probes, Some(1)),
            "heat_flow" => (Table::HeatFlow, Some(1)),
            "history" => (Table::History, Some(1)),
            "elements" => (Table::Elements, self.manner.threads),
            _ => return Err(PyKeyError::new_err(name.to_owned())),
        };
        let answers = self.answers.clone();
        let manner = Manner { threads, ..self.manner };
        let arrays = PyDict::new(py);
        for (name, column) in manner.run(py, "making the table", move |_| columns(&answers.csv(table)))? {
            match column {
                Column::Counts(counts) => arrays.set_item(name, counts.into_pyarray(py))?,
                Column::Values(values) => arrays.set_item(name, values.into_pyarray(py))?,
            }
        }
        Ok(arrays)
    }

    fn contains<'py>(
        &self,
        py: Python<'py>,
        points: PyReadonlyArray1<'py, f64>,
    ) -> PyResult<Bound<'py, PyArray1<bool>>> {
        let (answers, points) = (self.answers.clone(), points.as_array().to_vec());
        Ok(self.manner.run(py, "locating the points", move |_| answers.contains(&points))?.into_pyarray(py))
    }

    /// For each probe its temperature, and then the error of that.
    fn temperatures<'py>(
        &self,
        py: Python<'py>,
        probes: PyReadonlyArray1<'py, f64>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (answers, probes) = (self.answers.clone(), probes.as_array().to_vec());
        let values = self
            .manner
            .run(py, "evaluating the temperature", move |watch| answers.temperatures(&probes, watch))?;
        Ok(values.map_err(exception)?.into_flattened().into_pyarray(py))
    }

    fn report(&self, py: Python<'_>) -> PyResult<Report> {
        let answers = self.answers.clone();
        let drawn =
            self.manner.run(py, "drawing the report", move |_| answers.report())?.map_err(exception)?;
        let figures = drawn.figures.into_iter().map(|figure| (figure.name, figure.svg)).collect();
        Ok((drawn.html, figures, sentences(&drawn.warnings)))
    }

    /// Gives the warnings, and the notes on the folder.
    fn save(&self, py: Python<'_>, out: PathBuf, svg: bool) -> PyResult<(Vec<String>, Vec<String>)> {
        let answers = self.answers.clone();
        let notes = FileNotes::default();
        let shared = notes.clone();
        match self
            .manner
            .run(py, "writing the results", move |watch| answers.save(&out, svg, watch.clone(), shared))?
        {
            Ok(warnings) => Ok((sentences(&warnings), locked(&notes).clone())),
            Err(Failure::Other(message)) => Err(PyOSError::new_err(message)),
            Err(failure) => Err(exception(failure)),
        }
    }
}
