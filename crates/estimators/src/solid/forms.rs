//! The quadratic forms, each computed once for its shape. Refinement makes only similar triangles, so few are new.

use std::sync::Arc;

use heatbem_kernels::polynomial::Dubiner;
use heatbem_mesh::solid::vector::{cross, distance, dot, scaled, sub};
use heatbem_mesh::solid::{Point, Triangle};
use heatbem_operators::internal::Lazy;

use super::seminorm::{own_form, touching_form};
use crate::faermann::forms::{Store, time};
use crate::faermann::matrix::Matrix;

/// Coordinates are rounded to this many steps for each edge's length: enough for slivers of 1 in 10⁶, and too few
/// to show the rounding of the corners.
const STEPS: f64 = (1u64 << 27) as f64;

/// A triangle in the frame of another, in steps.
type Placed = [[i64; 3]; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Key {
    Triangle(Dubiner, Placed),
    Pair(Dubiner, [Placed; 2]),
    /// The number of nodes, and the bits of the earlier interval's length over the later one's.
    Intervals(usize, u64),
}

static STORE: Lazy<Store<Key>> = Lazy::new(Store::default);

/// A matrix, and the factor that takes it from its shape to its size.
#[derive(Clone)]
pub struct Form {
    matrix: Arc<Matrix>,
    factor: f64,
}

impl Form {
    /// The H^(1/2) seminorm on a triangle.
    pub fn of_triangle(triangle: &Triangle, basis: Dubiner) -> Self {
        let (unit, [placed]) = place([triangle]);
        let matrix = STORE.get(Key::Triangle(basis, placed), || own_form(&restore(placed), basis));
        Self { matrix, factor: triangle.area().powi(2) / unit.powi(3) }
    }

    /// Both mixed terms of that seminorm on the union of two triangles, of which the first is not the larger.
    pub fn of_pair(pair: [&Triangle; 2], basis: Dubiner) -> Self {
        let (unit, placed) = place(pair);
        let build = || touching_form(&restore(placed[0]), &restore(placed[1]), basis);
        Self {
            matrix: STORE.get(Key::Pair(basis, placed), build),
            factor: 2.0 * pair[0].area() * pair[1].area() / unit.powi(3),
        }
    }

    /// Both mixed terms of the H^(1/4) seminorm on two intervals in a row, on the values at the `nodes` of each.
    pub fn of_intervals([earlier, later]: [f64; 2], nodes: usize) -> Self {
        let ratio = earlier / later;
        let matrix =
            STORE.get(Key::Intervals(nodes, ratio.to_bits()), || time::mixed_form(nodes, ratio, 0.0));
        Self { matrix, factor: later.sqrt() }
    }

    pub fn on(&self, values: &[f64]) -> f64 {
        self.factor * self.matrix.form(values)
    }
}

/// The triangles in the frame of the first, and that frame's unit of length.
fn place<const N: usize>(triangles: [&Triangle; N]) -> (f64, [Placed; N]) {
    let ([origin, next, _], normal) = (triangles[0].0, triangles[0].normal());
    let along = scaled(sub(next, origin), 1.0 / distance(next, origin));
    let (axes, unit) = ([along, cross(normal, along), normal], triangles[0].diameter());
    let steps =
        |corner: Point| axes.map(|axis| (dot(sub(corner, origin), axis) / unit * STEPS).round() as i64);
    let mut placed = triangles.map(|triangle| triangle.0.map(steps));
    // The thinnest sliver keeps some area.
    placed[0][2][1] = placed[0][2][1].max(1);
    (unit, placed)
}

fn restore(placed: Placed) -> Triangle {
    Triangle(placed.map(|corner| corner.map(|steps| steps as f64 / STEPS)))
}
