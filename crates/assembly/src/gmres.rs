//! GMRES in the inner product of the preconditioner P.
//!
//! As P is close to the inverse of V, the norm √(r · P r) that is minimized is close to the energy norm of the
//! error, in which elements of all sizes count as they do in η.

use heatbem_kernels::small_matrix::{add_scaled, dot};
use rayon::prelude::*;

use crate::error::Error;

/// Steps before a restart, which bounds the memory at twice as many vectors.
const RESTART: usize = 80;
/// Entries of a vector that one task takes. Sums are formed in this grouping for any number of threads.
const CHUNK: usize = 8192;

/// A linear map: the operator, or the preconditioner.
pub(crate) type Map<'a> = &'a (dyn Fn(&[f64]) -> Vec<f64> + Sync);

/// When to stop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance {
    /// The residual to reach, over that of a zero density.
    pub residual: f64,
    pub max_iterations: usize,
}

impl Tolerance {
    /// For a load of an error estimate. The estimate is a product of two small factors, each about the root of the
    /// accuracy of the solution, and the error of this solve has to stay below one of them.
    pub fn rough(self) -> Self {
        Self { residual: 0.1 * self.residual.sqrt(), ..self }
    }

    /// For a stated accuracy at probes. GMRES measures the energy of the whole, of which the surroundings of a probe
    /// may hold little, so it goes thirty times further than the sums.
    pub fn close(self) -> Self {
        Self { residual: self.residual / 30.0, ..self }
    }
}

/// A solution of V x = b as a correction of a guess.
pub(crate) struct Solved {
    pub correction: Vec<f64>,
    /// b − V · guess.
    pub defect: Vec<f64>,
    pub iterations: Option<usize>,
}

pub(crate) fn solve(
    operator: Map,
    inverse: Map,
    load: &[f64],
    guess: &[f64],
    tolerance: Tolerance,
) -> Result<Solved, Error> {
    let remainder = |of: &[f64], density: &[f64]| {
        let mut remainder = of.to_vec();
        if density.iter().any(|&value| value != 0.0) {
            add_scaled(&mut remainder, -1.0, &operator(density));
        }
        remainder
    };
    let defect = remainder(load, guess);
    let size = |residual: &[f64]| dot(residual, &inverse(residual)).max(0.0).sqrt();
    let reference = size(load).max(size(&defect));
    let (mut correction, mut iterations) = (vec![0.0; load.len()], 0);
    loop {
        let mut cycle = Cycle::new(remainder(&defect, &correction), inverse);
        while cycle.residual() > tolerance.residual * reference
            && cycle.columns.len() < RESTART
            && iterations < tolerance.max_iterations
        {
            cycle.extend(operator, inverse);
            iterations += 1;
        }
        cycle.add_to(&mut correction);
        let residual = cycle.residual();
        if residual <= tolerance.residual * reference {
            return Ok(Solved { correction, defect, iterations: Some(iterations) });
        } else if iterations >= tolerance.max_iterations || !residual.is_finite() || !reference.is_finite() {
            return Err(Error::NotConverged {
                iterations,
                residual: residual / reference,
                tolerance: tolerance.residual,
            });
        }
    }
}

/// The Arnoldi process from one residual.
struct Cycle {
    /// Residuals that are orthonormal in the inner product of P, and their images under P.
    basis: Vec<Vec<f64>>,
    images: Vec<Vec<f64>>,
    /// The Hessenberg matrix, made triangular by `rotations`, and the right-hand side rotated with it.
    columns: Vec<Vec<f64>>,
    rotations: Vec<(f64, f64)>,
    right: Vec<f64>,
}

impl Cycle {
    fn new(residual: Vec<f64>, inverse: Map) -> Self {
        let (basis, images, columns, rotations, right) = Default::default();
        let mut cycle = Self { basis, images, columns, rotations, right };
        let length = cycle.push(residual, inverse);
        cycle.right.push(length);
        cycle
    }

    fn residual(&self) -> f64 {
        self.right[self.columns.len()].abs()
    }

    /// Normalizes `vector` into the basis, and returns its length.
    fn push(&mut self, mut vector: Vec<f64>, inverse: Map) -> f64 {
        let mut image = inverse(&vector);
        let length = dot(&vector, &image).abs().sqrt();
        if length > 0.0 {
            vector.iter_mut().chain(&mut image).for_each(|value| *value *= 1.0 / length);
        }
        self.basis.push(vector);
        self.images.push(image);
        length
    }

    fn extend(&mut self, operator: Map, inverse: Map) {
        let k = self.columns.len();
        let mut vector = operator(&self.images[k]);
        // Classical Gram–Schmidt goes through memory once for all vectors; a second round mends its rounding.
        let mut column = self.orthogonalize(&mut vector);
        add_scaled(&mut column, 1.0, &self.orthogonalize(&mut vector));
        let below = self.push(vector, inverse);
        for (i, &(cos, sin)) in self.rotations.iter().enumerate() {
            (column[i], column[i + 1]) =
                (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
        }
        let length = column[k].hypot(below);
        let (cos, sin) = (column[k] / length, below / length);
        column[k] = length;
        self.right.push(-sin * self.right[k]);
        self.right[k] *= cos;
        self.rotations.push((cos, sin));
        self.columns.push(column);
    }

    /// Takes the basis out of `vector`, and returns how much of each there was.
    fn orthogonalize(&self, vector: &mut [f64]) -> Vec<f64> {
        let parts = vector.par_chunks(CHUNK).enumerate();
        let parts: Vec<Vec<f64>> = parts
            .map(|(c, part)| self.images.iter().map(|image| dot(part, &image[c * CHUNK..])).collect())
            .collect();
        let mut shares = vec![0.0; self.basis.len()];
        parts.iter().for_each(|part| add_scaled(&mut shares, 1.0, part));
        vector.par_chunks_mut(CHUNK).enumerate().for_each(|(c, part)| {
            self.basis
                .iter()
                .zip(&shares)
                .for_each(|(known, share)| add_scaled(part, -share, &known[c * CHUNK..]));
        });
        shares
    }

    /// Adds the combination of the images that leaves the least residual.
    fn add_to(&self, solution: &mut [f64]) {
        let mut right = self.right.clone();
        for (k, column) in self.columns.iter().enumerate().rev() {
            let weight = right[k] / column[k];
            add_scaled(&mut right[..k], -weight, column);
            add_scaled(solution, weight, &self.images[k]);
        }
    }
}
