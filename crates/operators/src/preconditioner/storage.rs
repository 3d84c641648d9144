//! The heat stored within each outline: the solution of A du/dt = ∮ φ, with the area A that the outline encloses.
//!
//! It is solved by the upwind discontinuous Galerkin method, which is what D tends to on elements that last longer than heat
//! needs to cross the outline.

use std::ops::Range;

use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled, dot};
use heatbem_mesh::geometry::Segment;
use heatbem_mesh::vector::{cross, norm};
use heatbem_mesh::{Frame, Span};

use crate::basis::restriction;
use crate::error::Error;
use crate::space::Space;

/// R (A ∂ₜ)⁻¹ Rᵀ, summed over the outlines, on a broken space.
#[derive(Debug)]
pub(super) struct Storage {
    /// The functions of an element in time, and in space.
    time: Polynomials,
    width: usize,
    bodies: Vec<Body>,
}

/// What one outline encloses.
#[derive(Debug)]
struct Body {
    area: f64,
    /// The intervals of its elements that lie in no longer one, in the order of time.
    steps: Vec<Step>,
}

#[derive(Debug)]
struct Step {
    interval: Span,
    /// The elements within it, each with the matrix that takes a polynomial on the interval to its own.
    elements: Vec<(usize, SmallMatrix)>,
}

impl Storage {
    pub fn new(space: &Space) -> Result<Self, Error> {
        let [time, along] = space.polynomials().ok_or(Error::NoPolynomials)?;
        let (frame, elements) = (space.workspace().frame(), space.elements());
        let outlines: Vec<Range<usize>> = frame.boundary().outlines().collect();
        let outline_of = |span: Span| outlines.partition_point(|sides| sides.end <= frame.side(span));
        let mut bodies: Vec<Body> = enclosed_areas(frame, outline_of)
            .into_iter()
            .map(|area| Body { area, steps: Vec::new() })
            .collect();

        // By their starts, and the longest first.
        let mut order: Vec<usize> = (0..elements.len()).collect();
        order.sort_by_key(|&e| {
            let own = elements[e].time();
            (own.root(), own.fractions()[0].to_bits(), own.level())
        });
        for e in order {
            let (own, steps) = (elements[e].time(), &mut bodies[outline_of(elements[e].space())].steps);
            match steps.last_mut().filter(|step| step.interval.contains(own)) {
                Some(step) => step.elements.push((e, restriction(time, step.interval, own))),
                None => steps.push(Step { interval: own, elements: vec![(e, restriction(time, own, own))] }),
            }
        }
        Ok(Self { time, width: along.len(), bodies })
    }

    /// The coefficients of u, from the integrals of φ against the functions of the space.
    pub fn rise(&self, load: &[f64]) -> Vec<f64> {
        let n = self.time.len();
        // The unknown of the polynomial `b` in time by the constant in space.
        let unknown = |element: usize, b: usize| (element * n + b) * self.width;
        let mut coefficients = vec![0.0; load.len()];
        for Body { area, steps } in &self.bodies {
            let mut start = 0.0;
            for Step { elements, .. } in steps {
                let mut moments = vec![0.0; n];
                for (e, matrix) in elements {
                    (0..n).for_each(|b| add_scaled(&mut moments, load[unknown(*e, b)] / area, matrix.row(b)));
                }
                let u = integral(start, &moments);
                for (e, matrix) in elements {
                    (0..n).for_each(|b| coefficients[unknown(*e, b)] = dot(matrix.row(b), &u));
                }
                start += moments[0];
            }
        }
        coefficients
    }
}

/// The Legendre coefficients of u on one interval, from its value at the `start` and the `moments` rₐ = ∫ u′ Pₐ dt.
///
/// The exact u is start + ½ r₀ (P₀ + P₁) + ½ Σ rₐ (Pₐ₊₁ − Pₐ₋₁). The upwind method keeps its value at the end and all
/// moments but the last, so it takes the highest polynomial in place of the one beyond.
fn integral(start: f64, moments: &[f64]) -> Vec<f64> {
    let mut u = vec![0.0; moments.len()];
    u[0] = start + 0.5 * moments[0];
    for (a, moment) in moments.iter().enumerate() {
        u[(a + 1).min(moments.len() - 1)] += 0.5 * moment;
        if a > 0 {
            u[a - 1] -= 0.5 * moment;
        }
    }
    u
}

/// ½ |∮ (x − x₀) × dx| for each outline, with x₀ on it.
fn enclosed_areas(frame: &Frame, outline_of: impl Fn(Span) -> usize) -> Vec<f64> {
    let count = frame.boundary().outlines().len();
    let (mut origins, mut doubled) = (vec![None; count], vec![0.0; count]);
    for panel in (0..frame.panel_count()).map(Span::whole) {
        let (segment, outline) = (Segment::new(frame, panel), outline_of(panel));
        let origin = *origins[outline].get_or_insert(segment.at(0.0));
        for (sigma, length) in segment.rule([0.0, 1.0], 1) {
            let velocity = segment.velocity(sigma);
            doubled[outline] += length * cross(segment.at(sigma).minus(origin), velocity) / norm(velocity);
        }
    }
    doubled.into_iter().map(|doubled: f64| 0.5 * doubled.abs()).collect()
}
