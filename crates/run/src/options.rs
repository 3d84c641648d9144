//! What a run is asked to do.

use std::path::PathBuf;

use heatbem::{Degree, Operator, Refinement, Solver, Time};
use heatbem_formats::solid::Cells;

/// What a run refines for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    /// The paper's estimator, up to a size or a tolerance.
    Eta,
    /// This error at the probes.
    Accuracy(f64),
    /// This share of the largest change at each time, or that error if it is looser.
    Relative(f64, Option<f64>),
    /// A share of the range of the temperatures, which the run finds.
    DefaultAccuracy,
}

/// The options of a run, which are the flags of `heatbem solve`. [`Adaptive`](heatbem::Adaptive) describes those of the loop.
#[derive(Clone, Debug)]
pub struct Options {
    /// The folder for the results. Those of an earlier run in it are replaced.
    pub out: PathBuf,
    /// The error that the temperature may have at the probes. Without it, that of the problem file holds, or else the
    /// [default one](heatbem::Adaptive::default_accuracy), unless an option asks for a run by η: `until`, `tolerance`,
    /// `refinement`, `parabolic`, `theta` or `hh2`.
    pub accuracy: Option<f64>,
    /// The same as a share of the largest change at each time. With either of the two, neither of the problem file counts.
    pub relative_accuracy: Option<f64>,
    /// How a run to an accuracy treats time.
    pub time: Time,
    /// The degrees in space and in time. Without them they are 0, or what the accuracy needs.
    pub degree: Option<Degree>,
    /// Which elements a run by η splits, and how. Without it the refinement is anisotropic.
    pub refinement: Option<Refinement>,
    /// Whether κ h_t is kept within a factor 2 of h_x².
    pub parabolic: bool,
    /// The marking parameter, in (0, 1]. Without it, that is [`THETA`](Self::THETA).
    pub theta: Option<f64>,
    /// The number of elements to stop at.
    pub until: Option<usize>,
    /// The η to stop at. A run that ends without it fails.
    pub tolerance: Option<f64>,
    /// Whether the h − h/2 estimator is computed too.
    pub hh2: bool,
    /// The file of the first mesh. An `elements.csv` serves, so that a run can go on.
    pub mesh: Option<PathBuf>,
    /// Whether the last step's Galerkin matrix is written.
    pub matrix: bool,
    /// How the single-layer operator is applied.
    pub operator: Operator,
    /// The memory budget in bytes. Without it, that is what the machine has.
    pub memory: Option<u64>,
    /// Whether the VTK files and the report are written.
    pub report: bool,
    /// Whether the report's pictures are also written as SVG files, to the folder `pictures`.
    pub svg: bool,
}

impl Options {
    /// The default marking parameter.
    pub const THETA: f64 = 0.9;

    /// The defaults of the command, with the results in the folder `out`.
    pub fn new(out: impl Into<PathBuf>) -> Self {
        Self {
            out: out.into(),
            accuracy: None,
            relative_accuracy: None,
            time: Time::Auto,
            degree: None,
            refinement: None,
            parabolic: false,
            theta: None,
            until: None,
            tolerance: None,
            hh2: false,
            mesh: None,
            matrix: false,
            operator: Operator::Auto,
            memory: None,
            report: true,
            svg: false,
        }
    }

    pub(crate) fn solver(&self) -> Solver {
        let solver = Solver::new().operator(self.operator);
        match self.memory {
            Some(bytes) => solver.memory(bytes),
            None => solver,
        }
    }

    /// What a run with these options aims at, if its problem file has this accuracy and this relative one.
    pub(crate) fn aim(&self, of_file: [Option<f64>; 2]) -> Aim {
        let accuracies = match [self.accuracy, self.relative_accuracy] {
            [None, None] if self.asks_for_eta() => return Aim::Eta,
            [None, None] => of_file,
            own => own,
        };
        match accuracies {
            [accuracy, Some(share)] => Aim::Relative(share, accuracy),
            [Some(accuracy), None] => Aim::Accuracy(accuracy),
            [None, None] => Aim::DefaultAccuracy,
        }
    }

    /// Whether an option asks for a run by η: one that sets a stop, or that has a meaning only there.
    fn asks_for_eta(&self) -> bool {
        self.until.is_some()
            || self.tolerance.is_some()
            || self.hh2
            || self.parabolic
            || self.refinement.is_some()
            || self.theta.is_some()
    }

    /// How the cells of a Gmsh mesh in space are read.
    pub(crate) fn cells(&self) -> Cells {
        if self.asks_for_elements() { Cells::Flat } else { Cells::Curved }
    }

    /// Whether an option speaks of elements in time.
    fn asks_for_elements(&self) -> bool {
        let names_elements =
            self.degree.is_some() || self.mesh.is_some() || self.matrix || self.operator != Operator::Auto;
        self.time == Time::Elements || names_elements || self.asks_for_eta()
    }

    /// The refinement of a run by η, in words.
    pub(crate) fn strategy(&self) -> String {
        let scaling = if self.parabolic { "parabolic " } else { "" };
        let theta = self.theta.unwrap_or(Self::THETA);
        match self.refinement.unwrap_or_default() {
            Refinement::Uniform => format!("{scaling}uniform refinement"),
            Refinement::Isotropic => format!("{scaling}isotropic refinement, theta = {theta}"),
            _ => format!("{scaling}anisotropic refinement, theta = {theta}"),
        }
    }
}
