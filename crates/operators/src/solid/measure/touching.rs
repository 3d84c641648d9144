//! The distance measures of simplices with common vertices, as cones over faces that have none.
//!
//! If A and B share the vertex v, then A × B is the cone from (v, v) over A′ × B and A × B′, with A′ and B′ the faces
//! opposite v. The distance, the height, and the monomials about v are homogeneous along its rays. So
//!
//! ```text
//! mean over A × B = ∫₀¹ λᵐ⁻¹ (dim A · mean over A′ × B + dim B · mean over A × B′, shrunk by λ) dλ,
//! ```
//!
//! where m is dim A + dim B plus the degree of the integrand. These are the maps of Sauter and Schwab, with the
//! integrals along the rays done exactly, for every kernel at once.

use heatbem_mesh::solid::{Point, Triangle};

use super::Measures;
use super::patch::{Simplex, Vertex};
use super::separated::{Integrator, TooClose};
use crate::solid::basis::{CENTROID, from_monomials, shift};

/// A part of a triangle below this share is left out: it is rounding, and far below any tolerance.
const LEAST_SHARE: f64 = 1e-10;

impl Integrator<'_> {
    /// The measures of Dubiner's polynomials on two simplices that share vertices or do not touch.
    pub fn measures(&mut self, [a, b]: [&Simplex; 2]) -> Result<Measures, TooClose> {
        if a.common_vertex(b).is_none() {
            return self.separated([a, b], None);
        }
        let measures = self.of_monomials([a, b], [CENTROID; 2])?;
        let [tests, trials] = self.degrees.map(from_monomials);
        Ok(measures.map(|own| own.combined(0, tests).combined(1, trials)))
    }

    /// Those of a triangle and its own point with the parameters `at`.
    pub fn measures_within(&mut self, triangle: &Triangle, at: [f64; 2]) -> Result<Measures, TooClose> {
        let (x, mut sums): (Point, _) = (triangle.point(at), self.zeros());
        self.flatten();
        for (k, share) in [1.0 - at[0] - at[1], at[0], at[1]].into_iter().enumerate() {
            if share > LEAST_SHARE {
                let mut part = Simplex::triangle(triangle);
                part.vertices[k] = Vertex { x, at };
                let [single, _] = self.measures([&Simplex::point(x), &part])?;
                sums[0].add(share, single);
            }
        }
        Ok(sums)
    }

    fn of_monomials(&mut self, pair: [&Simplex; 2], centres: [[f64; 2]; 2]) -> Result<Measures, TooClose> {
        let Some(common) = pair[0].common_vertex(pair[1]) else { return self.separated(pair, Some(centres)) };
        let (apex, mut sums) = ([0, 1].map(|side| pair[side].vertices[common[side]].at), self.zeros());
        for side in (0..2).filter(|&side| pair[side].dimension > 0) {
            let (face, mut faces) = (pair[side].without(common[side]), pair);
            faces[side] = &face;
            for (sum, own) in sums.iter_mut().zip(self.of_monomials(faces, apex)?) {
                sum.add(pair[side].dimension as f64, own);
            }
        }
        let [tests, trials] = [0, 1].map(|side| shift(self.degrees[side], centres[side], apex[side]));
        for (height, sum) in sums.iter_mut().enumerate() {
            sum.shrink(pair[0].dimension + pair[1].dimension + height, self.degrees);
        }
        Ok(sums.map(|own| own.combined(0, &tests).combined(1, &trials)))
    }
}
