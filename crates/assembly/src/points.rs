//! Points of the domain at given times, grouped so that their potentials share tables.

use std::sync::Arc;

use heatbem_mesh::Point;
use heatbem_operators::{Space, Workspace};

/// Points that share their tables: as many as a vector has lanes.
const CLOUD: usize = 8;

/// A test space of values at points, and which of the caller's values each of its functionals is.
pub(crate) struct Points {
    pub space: Space,
    numbers: Vec<usize>,
}

impl Points {
    /// All `points` at each of `times` in turn, which are fractions of the end time.
    pub fn product(workspace: &Arc<Workspace>, times: &[f64], points: &[Point]) -> Self {
        let mut order: Vec<usize> = (0..points.len()).collect();
        cluster(&mut order, points);
        let clouds: Vec<Vec<Point>> =
            order.chunks(CLOUD).map(|own| own.iter().map(|&i| points[i]).collect()).collect();
        let cells =
            times.iter().flat_map(|&t| (0..clouds.len() as u32).map(move |cloud| (t, cloud))).collect();
        let numbers =
            (0..times.len()).flat_map(|k| order.iter().map(move |i| k * points.len() + i)).collect();
        Self { space: Space::of_points(workspace, &clouds, cells), numbers }
    }

    /// The values of the space's functionals in the caller's order.
    pub fn in_order(&self, values: &[f64]) -> Vec<f64> {
        let mut ordered = vec![0.0; values.len()];
        self.numbers.iter().zip(values).for_each(|(&i, &value)| ordered[i] = value);
        ordered
    }
}

/// Orders points so that each run of [`CLOUD`] lies close together.
fn cluster(order: &mut [usize], points: &[Point]) {
    if order.len() <= CLOUD {
        return;
    }
    let extent = |axis: usize| {
        let values = || order.iter().map(|&i| points[i][axis]);
        values().fold(f64::NEG_INFINITY, f64::max) - values().fold(f64::INFINITY, f64::min)
    };
    let (axis, middle) = (usize::from(extent(1) > extent(0)), order.len().div_ceil(2 * CLOUD) * CLOUD);
    order.select_nth_unstable_by(middle, |&a, &b| points[a][axis].total_cmp(&points[b][axis]));
    let (first, second) = order.split_at_mut(middle);
    cluster(first, points);
    cluster(second, points);
}
