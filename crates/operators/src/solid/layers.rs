//! V and K together, between two spaces. They share their integrals over triangles and their far field.

use std::sync::Arc;

use heatbem_mesh::solid::vector::{dot, sub};

use super::measure::cache::{Buffers, Normal, Scaled};
use super::radial::Radials;
use super::space::{Column, Space};
use crate::error::{Error, check_length};
use crate::time::bands::{Lags, band_top};
use crate::time::window::TimeBasis;

/// Whether the single layer is wanted, and the double layer.
pub type Kinds = [bool; 2];

/// How the sums are formed.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Of entries and sums, relative.
    pub accuracy: f64,
    /// Whether there is a far field, or else every pair of elements has its entries.
    pub compress: bool,
    /// The bytes that may be held.
    pub memory: u64,
}

/// What the test functions are integrated against.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tested {
    Value,
    /// The derivative in time.
    Rate,
}

/// The map (a, b) ↦ ⟨V a + K b, test functions⟩, or one of its two terms.
#[derive(Clone, Debug)]
pub struct Layers {
    pub(super) test: Space,
    pub(super) trial: Space,
    pub(super) kinds: Kinds,
    /// That of the test triangle makes K′ of K. It serves no single layer.
    pub(super) normal: Normal,
    pub(super) tested: Tested,
    pub(super) digits: u8,
    pub(super) lags: Lags,
    pub(super) options: Options,
}

impl Layers {
    /// Between a test and a trial space of one workspace.
    pub fn new([test, trial]: [&Space; 2], kinds: Kinds, options: Options) -> Result<Self, Error> {
        if !Arc::ptr_eq(&test.workspace, &trial.workspace) {
            return Err(Error::ForeignMesh);
        }
        let (digits, lags) = test.workspace.lags(options.accuracy)?;
        let (test, trial) = (test.clone(), trial.clone());
        Ok(Self { test, trial, kinds, normal: Normal::Trial, tested: Tested::Value, digits, lags, options })
    }

    /// The same, which may hold so many bytes.
    pub(super) fn with_memory(&self, memory: u64) -> Self {
        Self { options: Options { memory, ..self.options }, ..self.clone() }
    }

    /// Those of the test and of the trial space.
    pub(super) fn columns(&self) -> [&[Column]; 2] {
        [&self.test.layout.columns, &self.trial.layout.columns]
    }

    pub(super) fn radials(&self) -> Radials {
        let (spaces, workspace) = ([&self.test, &self.trial], &self.test.workspace);
        let mut bases = spaces.map(Space::time_basis);
        if self.tested == Tested::Rate {
            bases[0] = TimeBasis::Rate(self.test.degree().polynomials()[0]);
        }
        Radials::new(workspace, &self.lags, bases, spaces.map(|own| own.layout.windows.clone()))
    }

    pub(super) fn measures(&self, columns: [&Column; 2], buffers: &mut Buffers) -> Result<Scaled, Error> {
        let order = ([&self.test, &self.trial].map(|own| own.degree().space()), self.digits);
        self.test.workspace.measures.of_pair(columns.map(|own| &own.piece), self.normal, order, buffers)
    }

    /// The lag that heat needs from a trial to a test column, unless nothing passes from the band `cut` down.
    #[inline]
    pub(super) fn shortest_lag(&self, [test, trial]: [&Column; 2], cut: usize) -> Option<f64> {
        let height = |&x| dot(sub(x, trial.piece.triangle.0[0]), trial.piece.axes[2]);
        if !self.kinds[0] && test.piece.triangle.0.iter().all(|x| height(x) == 0.0) {
            return None;
        }
        let mut gap = test.bounds.squared_gap(&trial.bounds);
        if test.is_sliver || trial.is_sliver {
            gap = gap.max(test.piece.separation(&trial.piece).max(0.0).powi(2));
        }
        Some(gap / (4.0 * self.lags.cutoff * self.lags.scale)).filter(|&lag| lag <= band_top(cut))
    }

    pub(super) fn check(&self, densities: [&[f64]; 2]) -> Result<(), Error> {
        (0..2)
            .filter(|&kind| self.kinds[kind])
            .try_for_each(|kind| check_length(densities[kind], self.trial.len()))
    }
}
