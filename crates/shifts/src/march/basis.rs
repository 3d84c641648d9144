//! The shapes of the flux: a reduced basis, by proper orthogonal decomposition of snapshots.
//!
//! The first shapes are uniform on the walls of each material, so that no heat is lost in what the basis misses. Then come those
//! that the last march has used, and last those that its laws have asked for in vain.

use heatbem_assembly::Error;
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled, dot};
use rayon::prelude::*;

use super::dense::norm;
use super::snapshots::{Snapshot, Snapshots};
use super::walls::{Tangent, WALLS_EACH, Wall, Walls, conductance};
use crate::system::laws::{Law, Transfer};

/// Each shape is a load, and adds a dozen right-hand sides.
pub(super) const MOST_SHAPES: usize = 64;
/// The most that one solve adds. The further ones would follow the errors of the last march.
const MOST_NEW: usize = 16;
/// Without a march to tell, the shapes hold the laws to this share.
const FIRST_SHARE: f64 = 1e-3;
/// A shape that has been used stays down to this share of what may be missed. Else the next solve has to find it again.
const KEPT: f64 = 0.3;
/// What is left below this share of the largest snapshot is rounding.
const ROUNDING: f64 = 1e-12;
/// The steps of the power method for each shape. It need not converge: any direction that holds much will do.
const POWERS: usize = 4;

pub(super) struct Basis {
    /// The coordinates of each shape. They are orthonormal.
    shapes: Vec<Vec<f64>>,
    /// For each wall, a row for each place: what a flux there adds to the amplitudes.
    tests: Vec<SmallMatrix>,
    /// About the largest amplitude. The loads are the shapes times this, so that their profiles have about the size 1.
    pub size: f64,
}

impl Basis {
    /// It leaves no more than the norm `missed` of any of the `snapshots`, if it can. The temperatures have about that `span`.
    pub fn new(walls: &Walls, snapshots: &Snapshots, missed: Option<f64>, span: f64) -> Result<Self, Error> {
        let used: Vec<Vec<f64>> = snapshots.all.iter().map(|snapshot| used(walls, snapshot)).collect();
        let asked = snapshots.all.iter().map(|snapshot| walls.gain(snapshot.t, &snapshot.temperature));
        let asked = asked.collect::<Result<Vec<_>, _>>()?;
        let for_span = walls.uniform(|wall| {
            let held = conductance(&walls.model.bodies[wall.body], walls.model.loads.end_time);
            span * (held + walls.transfers[wall.side]) * wall.norms[0] / wall.conductivity
        });
        let largest = asked.iter().map(|gain| norm(gain)).fold(0.0, f64::max);
        let missed = missed.unwrap_or(FIRST_SHARE * largest).max(ROUNDING * largest);

        let mut shapes = uniform_shapes(walls);
        extend(&mut shapes, used, KEPT * missed, MOST_SHAPES - MOST_NEW / 2);
        let most = MOST_SHAPES.min(shapes.len() + MOST_NEW);
        extend(&mut shapes, asked, missed, most);
        let tests = |wall: &Wall| {
            let own = SmallMatrix::from_fn(wall.range.len(), shapes.len(), |j, shape| {
                shapes[shape][wall.range.start + j]
            });
            wall.projection.transposed().times(&own)
        };
        Ok(Self { tests: walls.all.iter().map(tests).collect(), size: largest.max(norm(&for_span)), shapes })
    }

    pub fn count(&self) -> usize {
        self.shapes.len()
    }

    /// The amplitude of each shape in a `gain`, and what they miss of it.
    pub fn analyse(&self, gain: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut rest = gain.to_vec();
        let amplitudes = self.shapes.iter().map(|shape| take_out(&mut rest, shape)).collect();
        (amplitudes, rest)
    }

    /// The derivative of the amplitudes: a row for each coefficient of the temperature.
    pub fn derivative(&self, walls: &Walls, tangent: &Tangent) -> SmallMatrix {
        let of_wall = |index: usize| {
            let (values, slopes) = (&walls.all[index].values, &tangent.slopes[index]);
            SmallMatrix::from_fn(values.columns, values.rows, |j, point| values.row(point)[j] * slopes[point])
                .times(&self.tests[index])
                .values
        };
        let of_walls: Vec<_> =
            (0..walls.all.len()).into_par_iter().with_min_len(WALLS_EACH).map(of_wall).collect();
        SmallMatrix { rows: walls.functions(), columns: self.count(), values: of_walls.concat() }
    }

    /// The coefficients of ψ = g − h₀ w.
    pub fn flux(&self, walls: &Walls, amplitudes: &[f64], temperature: &[f64]) -> Vec<f64> {
        let mut gain = vec![0.0; temperature.len()];
        self.shapes
            .iter()
            .zip(amplitudes)
            .for_each(|(shape, &amplitude)| add_scaled(&mut gain, amplitude, shape));
        let of_wall = |wall: &Wall| {
            let mut flux = wall.coefficients(&gain[wall.range.clone()]);
            add_scaled(&mut flux, -walls.transfers[wall.side], &temperature[wall.range.clone()]);
            flux
        };
        walls.all.iter().flat_map(of_wall).collect()
    }

    /// Gives the `laws` of all panels a further load for each shape, and the walls their h₀.
    pub fn add_to(&self, walls: &Walls, laws: &mut [Law]) {
        for law in laws.iter_mut() {
            if let Law::Given(data) | Law::Exchange { gain: data, .. } = law {
                data.rows += self.count();
                data.values.resize(data.rows * data.columns, 0.0);
            }
        }
        for wall in &walls.all {
            let Law::Exchange { gain, transfer } = &mut laws[wall.panel] else { continue };
            *transfer = Transfer::Uniform(walls.transfers[wall.side]);
            for (load, shape) in (gain.rows - self.count()..).zip(&self.shapes) {
                add_scaled(gain.row_mut(load), self.size, &wall.coefficients(&shape[wall.range.clone()]));
            }
        }
    }
}

/// The coordinates of the g that has given the flux of a `snapshot`.
fn used(walls: &Walls, snapshot: &Snapshot) -> Vec<f64> {
    let of_wall = |wall: &Wall| {
        let mut gain = snapshot.flux[wall.range.clone()].to_vec();
        add_scaled(&mut gain, walls.transfers[wall.side], &snapshot.temperature[wall.range.clone()]);
        wall.coordinates(&gain)
    };
    walls.all.iter().flat_map(of_wall).collect()
}

/// One for each conductivity.
fn uniform_shapes(walls: &Walls) -> Vec<Vec<f64>> {
    let mut conductivities: Vec<f64> = walls.all.iter().map(|wall| wall.conductivity).collect();
    conductivities.sort_by(f64::total_cmp);
    conductivities.dedup();
    let shape = |k: f64| unit(walls.uniform(|wall| if wall.conductivity == k { wall.norms[0] } else { 0.0 }));
    conductivities.into_iter().take(MOST_NEW).map(shape).collect()
}

/// Adds the leading directions of what the `shapes` miss of some `vectors`, until that is below `missed`, or they are the `most`.
fn extend(shapes: &mut Vec<Vec<f64>>, mut vectors: Vec<Vec<f64>>, missed: f64, most: usize) {
    let mut taken = 0;
    while shapes.len() < most {
        for vector in &mut vectors {
            shapes[taken..].iter().for_each(|shape| _ = take_out(vector, shape));
        }
        taken = shapes.len();
        let worst = vectors.iter().max_by(|a, b| norm(a).total_cmp(&norm(b)));
        let Some(worst) = worst.filter(|worst| norm(worst) > missed) else { return };
        let mut direction = unit(worst.clone());
        for _ in 0..POWERS {
            let mut next = vec![0.0; direction.len()];
            vectors.iter().for_each(|vector| add_scaled(&mut next, dot(vector, &direction), vector));
            direction = unit(next);
        }
        shapes.iter().for_each(|shape| _ = take_out(&mut direction, shape));
        shapes.push(unit(direction));
    }
}

/// Takes the part along a `shape` out of a `vector`, and gives its amplitude.
fn take_out(vector: &mut [f64], shape: &[f64]) -> f64 {
    let amplitude = dot(vector, shape);
    add_scaled(vector, -amplitude, shape);
    amplitude
}

fn unit(mut vector: Vec<f64>) -> Vec<f64> {
    let length = norm(&vector);
    vector.iter_mut().for_each(|entry| *entry /= length);
    vector
}
