//! A layer operator at a shift, between two spaces.

use faer::Mat;
use heatbem_kernels::polynomial::Dubiner;
use heatbem_kernels::shift::Complex64;
use heatbem_mesh::solid::vector::dot;

use super::kernel::{Kernel, scaled_kernel};
use super::matrix::assemble;
use super::space::Space;
use super::triangulation::Shared;
use crate::solid::measure::cache::{Buffers, measure_of};
use crate::solid::traces::Trace;
use crate::solid::workspace::{FINEST_ACCURACY, digits};
use crate::{Error, Layer};

/// The Galerkin operator ⟨A trial, test⟩ of a [`Layer`] A at a shift. No entry is computed until it is held.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct LayerOperator<'a> {
    layer: Layer,
    shift: Complex64,
    spaces: [&'a Space; 2],
    accuracy: f64,
    memory: u64,
}

impl<'a> LayerOperator<'a> {
    /// The operator from `trial` to the functionals of `test`. For a transform in t and a diffusivity κ, pass s/κ.
    ///
    /// # Errors
    /// [`Error::DifferentTriangulations`]; [`Error::NotContinuous`] for D, unless both spaces are
    /// [continuous](Space::continuous); [`Error::Shift`] unless Re s ≥ 0, and |√s| is at most 1e12 over the size of the
    /// surface.
    pub fn new(layer: Layer, shift: Complex64, test: &'a Space, trial: &'a Space) -> Result<Self, Error> {
        test.check_beside(trial)?;
        if layer == Layer::Hypersingular && !(test.is_continuous && trial.is_continuous) {
            return Err(Error::NotContinuous);
        }
        scaled_kernel(shift, test.triangulation.0.size)?;
        Ok(Self { layer, shift, spaces: [test, trial], accuracy: FINEST_ACCURACY, memory: u64::MAX })
    }

    /// Sets the accuracy of the entries, relative to the largest. It is rounded to a power of ten from 1e-3 to 1e-7, the
    /// default.
    ///
    /// Where 1/|√s| is far below the width of the triangles, V and D are no better than 2e-7, and K and K′ than 1e-6 of
    /// their own size. Those two are then tiny beside the mass matrix.
    pub fn accuracy(self, accuracy: f64) -> Self {
        Self { accuracy, ..self }
    }

    /// Sets the bytes that the matrix may take. By default there is no limit.
    pub fn memory(self, memory: u64) -> Self {
        Self { memory, ..self }
    }

    /// All entries, with a row for each test function: O(N²) in time and memory.
    ///
    /// # Errors
    /// [`Error::Accuracy`]; [`Error::OutOfMemory`], before the matrix is allocated; [`Error::TooClose`].
    pub fn dense(&self) -> Result<Mat<Complex64>, Error> {
        let Shared { pieces, size, measures, .. } = &*self.spaces[0].triangulation.0;
        let degrees = self.spaces.map(|space| space.degree);
        let order = (degrees, digits(self.accuracy)?);
        let (kind, normal) = measure_of(self.layer);
        let kernel = Kernel::new(self.shift, kind, *size)?;
        let [m, n] = degrees.map(|degree| Dubiner(degree).len());
        let curls: Option<[Vec<Trace>; 2]> = (self.layer == Layer::Hypersingular)
            .then(|| degrees.map(|degree| pieces.iter().map(|piece| Trace::curl(piece, degree)).collect()));

        assemble(self.spaces, self.memory, |test, rows| {
            let mut buffers = Buffers::default();
            let [mut block, mut weak_form] = [0; 2].map(|_| [vec![0.0; m * n], vec![0.0; m * n]]);
            for trial in 0..pieces.len() {
                let pair = [&pieces[test], &pieces[trial]];
                // The kernel of V has the dimension 1/length, and that of K 1/length².
                let factor = pair[0].area / size.powi(1 + kind as i32) * pair[1].area;
                kernel.integrate(&measures.of_pair(pair, normal, order, &mut buffers)?, factor, &mut block);
                if let Some([tests, trials]) = &curls {
                    let factor = self.shift * dot(pair[0].axes[2], pair[1].axes[2]);
                    write_weak_form(&block, [&tests[test], &trials[trial]], factor, &mut weak_form);
                    rows.add(trial, &weak_form);
                } else {
                    rows.add(trial, &block);
                }
            }
            Ok(())
        })
    }
}

/// The block of D from that of V: the form of the `curls`, and V itself times the `factor` s n(x) · n(y).
fn write_weak_form(single: &[Vec<f64>; 2], curls: [&Trace; 2], factor: Complex64, block: &mut [Vec<f64>; 2]) {
    for k in 0..single[0].len() {
        let product = factor * Complex64::new(single[0][k], single[1][k]);
        (block[0][k], block[1][k]) = (product.re, product.im);
    }
    // The polynomials of the curls are the first of those of the functions.
    let n = curls[1].0[0].rows;
    for (part, single) in block.iter_mut().zip(single) {
        Trace::add_form(curls, |i, j| single[i * n + j], part, n);
    }
}
