//! How large the response to each load can be at each shift: anywhere, and near a point.
//!
//! The errors of the fit and of the sums are in proportion to that. By the maximum principle only the start and the sources add
//! to what the boundary has, and what a panel has decays like exp(−r Re √(s/κ)) away from it.

use heatbem_mesh::solid::vector::distance;

use crate::panels::Vector;
use crate::solved::{Solved, Spectrum};
use crate::time::fit::size_factor;

/// The share of that exponent which counts. The error of the fit is an integral over shifts nearer to the negative axis, which
/// reach further. Fitted to the `errors` benchmark.
const DECAY: f64 = 0.12;

/// All lists have an entry for each load and shift in turn.
#[derive(Debug)]
pub(crate) struct Envelope {
    panels: Vec<Emitter>,
    /// What the start and the sources add.
    inside: Vec<f64>,
    /// The rates of the decay with the distance.
    rates: Vec<f64>,
}

/// The sizes of the mean temperature of a panel, and the ball that holds it.
#[derive(Debug)]
struct Emitter {
    centre: Vector,
    radius: f64,
    sizes: Vec<f64>,
}

impl Envelope {
    /// From the `means` of the temperature on the panels.
    pub fn new(solved: &Solved, means: &[Spectrum]) -> Self {
        let (panels, bodies) = (solved.operator.panels.all(), &solved.operator.model.bodies);
        let emitters = panels.iter().zip(means).map(|(panel, mean)| Emitter {
            centre: panel.centre,
            radius: panel.radius,
            sizes: solved.sizes_of([mean].into_iter()),
        });
        let diffusivity = bodies.iter().map(|body| body.diffusivity).fold(0.0, f64::max);
        let rates = solved.fit.shifts.iter().map(|shift| DECAY * (shift / diffusivity).sqrt().re);
        Self {
            panels: emitters.collect(),
            inside: (0..solved.entries()).map(|entry| inside(solved, entry)).collect(),
            rates: rates.cycle().take(solved.entries()).collect(),
        }
    }

    pub fn anywhere(&self) -> Vec<f64> {
        self.at_distances(|_| 0.0)
    }

    pub fn near(&self, point: Vector) -> Vec<f64> {
        self.at_distances(|panel| (distance(panel.centre, point) - panel.radius).max(0.0))
    }

    fn at_distances(&self, distance: impl Fn(&Emitter) -> f64) -> Vec<f64> {
        let mut largest = vec![0.0f64; self.inside.len()];
        for panel in &self.panels {
            let distance = distance(panel);
            for ((largest, size), rate) in largest.iter_mut().zip(&panel.sizes).zip(&self.rates) {
                // (1 + x/8)⁻⁸ lies above exp(−x), and costs far less.
                *largest = largest.max(size / (1.0 + 0.125 * rate * distance).powi(8));
            }
        }
        largest.iter().zip(&self.inside).map(|(of_panels, inside)| of_panels + inside).collect()
    }
}

/// The largest of |f| / max(s/κ, 1/depth²) in any body, for the `entry` of a load and a shift.
fn inside(solved: &Solved, entry: usize) -> f64 {
    let load = entry / solved.fit.shifts.len();
    let shift = solved.fit.shifts[entry % solved.fit.shifts.len()];
    let sizes = solved.operator.model.bodies.iter().filter(|body| body.is_driven()).map(|body| {
        let rate = shift.norm() / body.diffusivity;
        let of_start = if load == 0 { rate * body.initial.abs() } else { 0.0 };
        (body.sources[load].abs() / body.conductivity + of_start) / rate.max(body.depth.powi(-2))
    });
    sizes.fold(0.0, f64::max) * size_factor(shift, solved.fit.loads.end_time)
}
