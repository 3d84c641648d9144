//! A march with long steps, and all that is seen on its way: its errors, its snapshots and the faults of its laws.

use heatbem_assembly::Error;

use super::dense::norm;
use super::element::{LAST, NODES, Past, RADAU, Step, Volterra};
use super::feedback::{Local, Sizes};
use super::snapshots::{Snapshot, Snapshots};
use super::steps::{Tolerance, march};
use super::variations::Variations;
use super::walls::Wall;
use super::watch::Watch;
use crate::oscillation::Footprint;

pub(super) struct Trial {
    pub past: Result<Past, Error>,
    /// See [`Watch`].
    pub fault: Option<Error>,
    pub variations: Variations,
    pub snapshots: Snapshots,
    /// The typical errors on the walls.
    pub of_basis: Sizes,
    pub of_mesh: Sizes,
    /// For each wall.
    pub locals: Vec<Local>,
}

impl Trial {
    pub fn new(volterra: Volterra, tolerance: Tolerance) -> Self {
        let walls = volterra.walls;
        let mut variations = Variations::new(volterra);
        let mut snapshots = Snapshots::default();
        let mut watch = Watch::new(walls);
        let mut of_basis = Sizes::default();
        let mut of_mesh = Sizes::default();
        let local = |wall: &Wall| Local {
            footprint: Footprint::new(&*walls.panels, wall.panel),
            of_fronts: Sizes::default(),
            of_basis: Sizes::default(),
        };
        let mut locals: Vec<Local> = walls.all.iter().map(local).collect();
        let mut largest_error = tolerance.kelvin;
        let marched = march(volterra, tolerance, |step, past| {
            let (t, temperature) = (step.element.time(1.0), &step.temperatures[LAST]);
            let sample = variations.push(volterra, step, past)?;
            of_basis.all.push((step.element.end, sample.basis));
            of_mesh.all.push((step.element.end, sample.mesh));
            for (wall, local) in locals.iter_mut().enumerate() {
                local.of_fronts.all.push((step.element.end, sample.fronts[wall]));
                local.of_basis.all.push((step.element.end, sample.spots[wall]));
            }
            (0..NODES).for_each(|node| snapshots.push(snapshot(volterra, step, node, sample.feedback)));
            largest_error = largest_error.max(sample.largest);
            watch.look(walls, t, temperature, largest_error);
            watch.check_continuity(walls, t, temperature, tolerance.kelvin)
        });
        Self {
            past: marched.map(|(past, _)| past),
            fault: watch.fault,
            variations,
            snapshots,
            of_basis,
            of_mesh,
            locals,
        }
    }
}

/// That of one node, which stands for the time since the node before. A front passes many panels within a step, so each node counts.
fn snapshot(Volterra { walls, basis, .. }: Volterra, step: &Step, node: usize, feedback: f64) -> Snapshot {
    let amplitudes: Vec<f64> = step.values.iter().skip(node).step_by(NODES).copied().collect();
    let before = node.checked_sub(1).map_or(0.0, |before| RADAU[before]);
    let duration = (RADAU[node] - before) * step.element.duration();
    Snapshot {
        t: step.element.time(RADAU[node]),
        duration,
        flux: basis.flux(walls, &amplitudes, &step.temperatures[node]),
        temperature: step.temperatures[node].clone(),
        missed: norm(&step.missed[node]),
        feedback: feedback * duration,
    }
}
