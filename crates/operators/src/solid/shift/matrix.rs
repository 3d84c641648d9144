//! The matrix between two spaces, from blocks between Dubiner's polynomials on two triangles.

use faer::Mat;
use heatbem_kernels::polynomial::Dubiner;
use heatbem_kernels::shift::Complex64;
use rayon::prelude::*;

use super::space::Space;
use crate::error::{Error, check_memory};

/// The test triangles whose rows are found side by side, and then added in their order. So no sum depends on the number
/// of threads.
const TRIANGLES_AT_ONCE: usize = 64;

/// The rows of Dubiner's polynomials on one test triangle, with a column for each unknown of the trial space.
pub(super) struct Rows<'a> {
    trial: &'a Space,
    /// Column after column.
    values: Vec<Complex64>,
}

impl Rows<'_> {
    /// Adds the real and the imaginary part of the block with a trial `triangle`, which have a row for each test polynomial.
    pub fn add(&mut self, triangle: usize, [real, imaginary]: &[Vec<f64>; 2]) {
        let functions = &self.trial.by_triangle[triangle];
        let n = functions.coefficients.columns;
        let m = real.len() / n;
        for (j, &unknown) in functions.unknowns.iter().enumerate() {
            let own = functions.coefficients.row(j);
            for (i, sum) in self.values[unknown * m..][..m].iter_mut().enumerate() {
                *sum += (0..n)
                    .map(|b| Complex64::new(real[i * n + b], imaginary[i * n + b]) * own[b])
                    .sum::<Complex64>();
            }
        }
    }
}

/// The matrix whose rows `fill` gives for each test triangle, unless it takes more than `memory`.
pub(super) fn assemble(
    [test, trial]: [&Space; 2],
    memory: u64,
    fill: impl Fn(usize, &mut Rows) -> Result<(), Error> + Sync,
) -> Result<Mat<Complex64>, Error> {
    check_memory(
        (size_of::<Complex64>() as u64 * test.len() as u64).saturating_mul(trial.len() as u64),
        memory,
    )?;
    let (mut matrix, m) = (Mat::zeros(test.len(), trial.len()), Dubiner(test.degree).len());
    let of_triangle = |triangle: usize| {
        let mut rows = Rows { trial, values: vec![Complex64::ZERO; m * trial.len()] };
        fill(triangle, &mut rows).map(|()| rows.values)
    };
    for (first, some) in (0..).step_by(TRIANGLES_AT_ONCE).zip(test.by_triangle.chunks(TRIANGLES_AT_ONCE)) {
        let all: Vec<_> =
            (first..first + some.len()).into_par_iter().map(of_triangle).collect::<Result<_, _>>()?;
        for column in 0..trial.len() {
            let sums: &mut [Complex64] = matrix.col_as_slice_mut(column);
            for (functions, rows) in some.iter().zip(&all) {
                for (i, &unknown) in functions.unknowns.iter().enumerate() {
                    let terms = functions.coefficients.row(i).iter().zip(&rows[column * m..]);
                    sums[unknown] += terms.map(|(factor, value)| factor * value).sum::<Complex64>();
                }
            }
        }
    }
    Ok(matrix)
}

/// The mass matrix ⟨trial, test⟩, with a row for each test function. It gives the ½ of ½ ± K. It is real and sparse, but
/// comes in the form of the matrices that it is added to.
///
/// # Errors
/// [`Error::DifferentTriangulations`].
pub fn mass(test: &Space, trial: &Space) -> Result<Mat<Complex64>, Error> {
    test.check_beside(trial)?;
    let [m, n] = [test, trial].map(|space| Dubiner(space.degree).len());
    assemble([test, trial], u64::MAX, |triangle, rows| {
        let area = test.triangulation.0.pieces[triangle].area;
        let diagonal = (0..m * n).map(|k| area * f64::from(k / n == k % n)).collect();
        rows.add(triangle, &[diagonal, vec![0.0; m * n]]);
        Ok(())
    })
}
