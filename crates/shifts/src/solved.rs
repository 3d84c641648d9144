//! The solution at all shifts with the changes that estimate its error, and what any functional makes of them.

use std::sync::Arc;

use faer::Mat;
use heatbem_estimators::Samples;
use heatbem_kernels::shift::Complex64;
use heatbem_kernels::small_matrix::dot;

use crate::error::Error;
use crate::panels::{Beyond, Panel};
use crate::system::elimination::product;
use crate::system::operator::{Functional, Operator};
use crate::system::systems::Systems;
use crate::time::choice::Sizes;
use crate::time::fit::{Fit, Weights, size_factor};

/// So many sums of the tails with random signs give the root of their squares to about a quarter.
const SKETCHES: usize = 8;
/// For each load: the solution, the correction of the higher degree, its extrapolation, and the sketches.
const CHANGES: usize = 3 + SKETCHES;
const SAMPLES: Samples = Samples { sketches: SKETCHES, has_misfit: false, has_noise: false };
/// What the highest functions of a panel miss of a smooth solution, over what they gain. Fitted to the `errors` benchmark.
pub(crate) const SMOOTH_TAIL: f64 = 0.35;
/// Near a corner the error falls with half the power of the degree that it does elsewhere, and its tail is two to three times as long.
const AT_CORNERS: f64 = 2.5;

/// Functionals are summed term by term if they have fewer than one unknown in so many, as those in a small inclusion do.
const SPARSE: usize = 12;

/// The transfer function of one number: for each change, load and shift in turn, the real and the imaginary part.
#[derive(Clone, Debug)]
pub(crate) struct Spectrum(Vec<f64>);

impl Spectrum {
    fn change(&self, change: usize, weights: &Weights) -> f64 {
        dot(&self.0[change * weights.pairs.len()..][..weights.pairs.len()], &weights.pairs)
    }

    pub fn value(&self, weights: &Weights) -> f64 {
        self.change(0, weights)
    }

    /// The value of one that is the same at all shifts. It follows the data exactly, without the error of the fit.
    pub fn given_value(&self, weights: &Weights) -> f64 {
        let shifts = weights.residuals.len() / weights.data.len();
        weights.data.iter().enumerate().map(|(load, value)| value * self.at(load * shifts).re).sum()
    }

    /// The value of the higher degree.
    pub fn better_value(&self, weights: &Weights) -> f64 {
        self.value(weights) + self.change(1, weights)
    }

    /// The error that comes from the mesh.
    pub fn mesh_error(&self, weights: &Weights) -> f64 {
        let mut values = [0.0; CHANGES];
        values[0] = self.change(1, weights);
        values[1] = self.change(2, weights);
        (3..CHANGES).for_each(|change| values[change] = self.change(change, weights));
        SAMPLES.errors_at_point(&values).reducible
    }

    /// The solution's, for the `entry` of a load and a shift.
    pub fn at(&self, entry: usize) -> Complex64 {
        Complex64::new(self.0[2 * entry], self.0[2 * entry + 1])
    }
}

#[derive(Debug)]
pub(crate) struct Solved {
    pub operator: Operator,
    pub fit: Arc<Fit>,
    /// The relative error of the solutions that is not smooth in the shift.
    pub noise: f64,
    /// What their systems have left out, over the precision of the sums.
    pub truncation: f64,
    /// For each shift: all unknowns and loads, with a column for each change and load in turn.
    vectors: Vec<Mat<Complex64>>,
}

impl Solved {
    pub fn new(operator: Operator, fit: &Arc<Fit>, systems: &Systems) -> Result<Self, Error> {
        let layout = &operator.layout;
        let of_functions: Vec<_> = operator
            .higher_functions()
            .enumerate()
            .map(|(number, (panel, function))| {
                factors(operator.panels.singular_tail(panel, function), number)
            })
            .collect();
        let factors: Vec<_> = layout.higher_functions.iter().map(|&number| of_functions[number]).collect();
        let vectors = systems.solve(|shift| {
            let own = systems.residual(shift);
            let residual = |i: usize, j: usize| own[(i, j % layout.loads)] * factors[i][j / layout.loads];
            Mat::from_fn(factors.len(), (CHANGES - 1) * layout.loads, residual)
        })?;
        let is_finite =
            |vectors: &Mat<Complex64>| vectors.col_as_slice(0).iter().all(|value| value.is_finite());
        if !vectors.iter().all(is_finite) {
            return Err(Error::Singular);
        }
        let (noise, truncation) = (systems.noise() * operator.precision, systems.truncation());
        Ok(Self { noise, truncation, operator, fit: fit.clone(), vectors })
    }

    /// The entries of a spectrum: the loads times the shifts.
    pub fn entries(&self) -> usize {
        self.operator.layout.loads * self.vectors.len()
    }

    /// The spectrum of each functional.
    pub fn spectra(&self, functionals: &[Functional]) -> Vec<Spectrum> {
        let shifts = self.vectors.len();
        let mut spectra = vec![Spectrum(vec![0.0; 2 * CHANGES * self.entries()]); functionals.len()];
        let terms: usize =
            functionals.iter().map(|functional| self.operator.terms(functional, 0).count()).sum();
        let is_sparse = SPARSE * terms < functionals.len() * self.operator.layout.width();
        for (shift, vectors) in self.vectors.iter().enumerate() {
            let sum = |column: usize, j: usize| {
                let values = vectors.col_as_slice(column);
                self.operator
                    .terms(&functionals[j], shift)
                    .map(|(unknown, factor)| factor * values[unknown])
                    .sum()
            };
            let values = if is_sparse {
                Mat::from_fn(vectors.ncols(), functionals.len(), sum)
            } else {
                product(vectors.transpose(), self.operator.columns(functionals, shift).as_ref())
            };
            for (j, spectrum) in spectra.iter_mut().enumerate() {
                for (column, value) in values.col_as_slice(j).iter().enumerate() {
                    spectrum.0[2 * (column * shifts + shift)..][..2].copy_from_slice(&[value.re, value.im]);
                }
            }
        }
        spectra
    }

    /// That of a few unknowns with their factors, without the estimate unless it is wanted.
    pub fn of_terms(&self, terms: &[(usize, f64)], with_estimate: bool) -> Spectrum {
        let columns = self.operator.layout.loads * if with_estimate { CHANGES } else { 2 };
        let of_shift = |column: usize, vectors: &Mat<Complex64>| {
            let values = vectors.col_as_slice(column);
            let sum: Complex64 = terms.iter().map(|&(unknown, factor)| factor * values[unknown]).sum();
            [sum.re, sum.im]
        };
        Spectrum(
            (0..columns)
                .flat_map(|column| self.vectors.iter().flat_map(move |vectors| of_shift(column, vectors)))
                .collect(),
        )
    }

    /// Whether such `terms` hold only loads.
    pub fn is_given(&self, terms: &[(usize, f64)]) -> bool {
        terms.iter().all(|&(unknown, factor)| unknown >= self.operator.layout.unknowns() || factor == 0.0)
    }

    /// The mean temperature of a panel, over the baseline. On a contact it is that of the smaller body, which may have no other
    /// panels.
    pub fn mean_temperature(&self, panel: usize) -> Spectrum {
        let Panel { body, beyond, .. } = self.operator.panels.all()[panel];
        let smaller = match beyond {
            Beyond::Body(other) if self.operator.layout.face(panel, other).jump != 0.0 => other,
            _ => body,
        };
        self.of_terms(&self.operator.on_face(panel, smaller, &[1.0], &[]), false)
    }

    /// For each load and shift, the [ripples](Fit::ripples) of a `spectrum`.
    pub fn ripples(&self, spectrum: &Spectrum) -> Vec<f64> {
        let of_loads = spectrum.0[..2 * self.entries()].chunks(2 * self.vectors.len());
        let margin = self.operator.model.space.tuning().margin_of_ripples;
        of_loads.flat_map(|transfer| self.fit.ripples(transfer, margin)).collect()
    }

    /// For each load and shift, the size of the mixture of the largest of some `spectra`.
    pub fn sizes_of<'a>(&self, spectra: impl Iterator<Item = &'a Spectrum>) -> Vec<f64> {
        let mut squares = vec![0.0f64; self.entries()];
        for spectrum in spectra {
            (0..squares.len())
                .for_each(|entry| squares[entry] = squares[entry].max(spectrum.at(entry).norm_sqr()));
        }
        let factors =
            self.fit.moduli.iter().map(|&modulus| size_factor(modulus, self.fit.loads.end_time)).cycle();
        squares.iter().zip(factors).map(|(square, factor)| square.sqrt() * factor).collect()
    }

    /// Those of any temperature, from the `means` of the panels. By the maximum principle only the start and the sources add to
    /// what the boundary has.
    pub fn temperature_sizes(&self, means: &[Spectrum]) -> Vec<f64> {
        let mut sizes = self.sizes_of(means.iter());
        for (entry, size) in sizes.iter_mut().enumerate() {
            let load = entry / self.vectors.len();
            let modulus = self.fit.moduli[entry % self.vectors.len()];
            let inside = self.operator.model.bodies.iter().filter(|body| body.is_driven()).map(|body| {
                let rate = modulus / body.diffusivity;
                let of_start = if load == 0 { rate * body.initial.abs() } else { 0.0 };
                (body.sources[load].abs() / body.conductivity + of_start) / rate.max(body.depth.powi(-2))
            });
            *size += inside.fold(0.0, f64::max) * size_factor(modulus, self.fit.loads.end_time);
        }
        sizes
    }

    /// Such `sizes` as the choice of the next shifts takes them.
    pub fn for_choice(&self, sizes: &[f64]) -> Sizes {
        let moduli: Vec<f64> = self.fit.moduli.iter().copied().take_while(|&modulus| modulus > 0.0).collect();
        let values =
            sizes.chunks(self.vectors.len()).flat_map(|of_load| &of_load[..moduli.len()]).copied().collect();
        Sizes { moduli, values }
    }
}

/// What the residual of a higher `function` with that `singular` tail is multiplied by, for each change but the solution.
fn factors(singular: f64, function: usize) -> [f64; CHANGES - 1] {
    std::array::from_fn(|change| match change {
        0 => 1.0,
        1 => 1.0 + AT_CORNERS * singular,
        _ => sign(change - 2, function) * singular.max(SMOOTH_TAIL),
    })
}

/// Walsh's functions, so that the signs of neighbours are orthogonal, times a random sign for each run of as many functions.
pub(crate) fn sign(sketch: usize, function: usize) -> f64 {
    let random = ((function / SKETCHES * SKETCHES + sketch) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bits = (sketch & function).count_ones()
        + (random ^ (random >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9).count_ones();
    if bits.is_multiple_of(2) { 1.0 } else { -1.0 }
}
