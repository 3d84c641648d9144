//! Integrals over the faces of a box, on which the kernel is a product of three Gaussians.

use heatbem_mesh::Split;
use heatbem_mesh::solid::{Mesh, Point, Surface};
use heatbem_operators::Degree;
use heatbem_quadrature::cached::gauss;

use crate::common::project;

/// The function t^`time` x^a y^b z^c on one side of the box from the origin to `size`.
#[derive(Clone, Copy, Debug)]
pub struct OnFace {
    pub side: usize,
    pub time: i32,
    pub powers: [i32; 3],
}

/// Along one axis: a power on an interval from 0, or its value at one place.
#[derive(Clone, Copy)]
pub enum Factor {
    Along(f64, i32),
    At(f64, i32),
}

impl OnFace {
    pub fn factors(&self, size: Point) -> [Factor; 3] {
        [0, 1, 2].map(|k| match k == self.side / 2 {
            true => Factor::At(size[k] * (self.side % 2) as f64, self.powers[k]),
            false => Factor::Along(size[k], self.powers[k]),
        })
    }

    pub fn coefficients(&self, mesh: &Mesh, degree: Degree) -> Vec<f64> {
        project(mesh, degree, |prism, t, at| {
            let x = prism.triangle.point(at);
            let value = t.powi(self.time) * (0..3).map(|k| x[k].powi(self.powers[k])).product::<f64>();
            if prism.side == self.side { value } else { 0.0 }
        })
    }

    /// The normal, along its axis.
    pub fn sign(&self) -> f64 {
        if self.side.is_multiple_of(2) { -1.0 } else { 1.0 }
    }

    /// A component of n × ∇, as a multiple of another such function, unless it is zero.
    pub fn curl(&self, component: usize) -> Option<(f64, Self)> {
        let axis = self.side / 2;
        let along =
            (0..3).find(|&k| k != axis && k != component && axis != component && self.powers[k] > 0)?;
        let turn = if (component + 1) % 3 == axis { 1.0 } else { -1.0 };
        let mut derivative = *self;
        derivative.powers[along] -= 1;
        Some((turn * self.sign() * f64::from(self.powers[along]), derivative))
    }
}

/// ∫∫ test(x) g(x − y) trial(y), with the Gaussian g of one dimension, or its derivative by y.
fn along_axis(test: Factor, trial: Factor, lag: f64, derivative: bool) -> f64 {
    let gaussian = |d: f64| {
        (-d * d / (4.0 * lag)).exp() / (4.0 * std::f64::consts::PI * lag).sqrt()
            * if derivative { 0.5 * d / lag } else { 1.0 }
    };
    let reach = 12.0 * lag.sqrt();
    let over = |[low, high]: [f64; 2], f: &dyn Fn(f64) -> f64| {
        let parts = [[low.max(-reach), high.min(0.0)], [low.max(0.0), high.min(reach)]];
        let of = |part| gauss(40).integrate_over(part, |d| gaussian(d) * f(d));
        parts.into_iter().filter(|part| part[0] < part[1]).map(of).sum::<f64>()
    };
    match (test, trial) {
        (Factor::At(x, p), Factor::At(y, q)) => x.powi(p) * y.powi(q) * gaussian(x - y),
        (Factor::At(x, p), Factor::Along(l, q)) => x.powi(p) * over([x - l, x], &|d| (x - d).powi(q)),
        (Factor::Along(l, p), Factor::At(y, q)) => y.powi(q) * over([-y, l - y], &|d| (y + d).powi(p)),
        (Factor::Along(l, p), Factor::Along(_, q)) => over([-l, l], &|d| {
            gauss(5).integrate_over([d.max(0.0), l + d.min(0.0)], |x| x.powi(p) * (x - d).powi(q))
        }),
    }
}

/// ∫₀ᵉⁿᵈ w(τ) ∫∫ test(x) G(τ, x − y) trial(y) dτ, with ∂G/∂n(y) if `double`.
pub fn integral(
    test: [Factor; 3],
    trial: OnFace,
    size: Point,
    double: bool,
    end: f64,
    w: impl Fn(f64) -> f64,
) -> f64 {
    let (factors, sign) = (trial.factors(size), if double { trial.sign() } else { 1.0 });
    let at = |lag: f64| {
        (0..3).map(|k| along_axis(test[k], factors[k], lag, double && k == trial.side / 2)).product::<f64>()
    };
    let octave = |k| [0.5, 1.0].map(|share| share * end.sqrt() * 0.5f64.powi(k));
    sign * (0..36)
        .map(|k| gauss(12).integrate_over(octave(k), |s| 2.0 * s * w(s * s) * at(s * s)))
        .sum::<f64>()
}

/// A mesh of the box that is graded towards a corner at early times, so that triangles of many levels meet.
pub fn graded(size: Point, end: f64, uniform: usize, levels: usize) -> Mesh {
    let mut mesh = Mesh::new(&Surface::cuboid([0.0; 3], size).unwrap(), end).unwrap();
    (0..uniform).for_each(|_| drop(mesh.refine_uniformly(Split::Both).unwrap()));
    for _ in 0..levels {
        let is_first = |&i: &usize| {
            mesh.prism(i).triangle.0.contains(&[0.0; 3]) && mesh.times(mesh.elements()[i])[0] == 0.0
        };
        let marks: Vec<_> = (0..mesh.len()).filter(is_first).map(|i| (i, Split::Both)).collect();
        mesh.refine(&marks).unwrap();
    }
    mesh
}
