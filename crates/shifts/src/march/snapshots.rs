//! The temperature and the flux on the walls at some times of a march, from which the next takes its h₀ and its shapes.

use heatbem_assembly::Error;
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_kernels::small_matrix::dot;

use super::walls::{Wall, Walls, conductance};
use crate::piece::Piece;

/// Beyond so many, every two become one.
const MOST: usize = 160;
/// Before any march, the laws are looked at so many times.
const FIRST: usize = 16;
/// An h₀ within this factor of another serves as well. Sides that share one need fewer shapes, and so does one that is kept.
const ALIKE: f64 = 2.5;
/// h₀ is at least this share of the body's conductance, so that no side counts as one with a given flux.
const LEAST_TRANSFER: f64 = 1e-3;

#[derive(Clone)]
pub(super) struct Snapshot {
    pub t: f64,
    /// The time that it stands for.
    pub duration: f64,
    /// The coefficients of w, and of the ψ that the shapes have given.
    pub temperature: Vec<f64>,
    pub flux: Vec<f64>,
    /// The norm of what they have missed of g.
    pub missed: f64,
    /// That of the change of g by the error of the mesh, integrated over the duration.
    pub feedback: f64,
}

#[derive(Clone, Default)]
pub(super) struct Snapshots {
    pub all: Vec<Snapshot>,
}

impl Snapshots {
    /// Of walls that keep their initial temperature.
    pub fn at_rest(walls: &Walls) -> Self {
        let duration = walls.model.loads.end_time / FIRST as f64;
        let snapshot = |k: usize| Snapshot {
            t: (k as f64 + 0.5) * duration,
            duration,
            temperature: walls.initial(),
            flux: vec![0.0; walls.functions()],
            missed: 0.0,
            feedback: 0.0,
        };
        Self { all: (0..FIRST).map(snapshot).collect() }
    }

    pub fn push(&mut self, snapshot: Snapshot) {
        self.all.push(snapshot);
        if self.all.len() <= MOST {
            return;
        }
        // Of the two neighbours that are closest in their temperatures, the one stays that has more to teach.
        let distance = |k: usize| -> f64 {
            self.all[k].temperature.iter().zip(&self.all[k + 1].temperature).map(|(a, b)| (a - b).abs()).sum()
        };
        let closest =
            (0..MOST).map(|k| (k, distance(k))).min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(k, _)| k);
        let dropped =
            if self.all[closest].missed < self.all[closest + 1].missed { closest } else { closest + 1 };
        let Snapshot { duration, feedback, .. } = self.all.remove(dropped);
        self.all[closest].duration += duration;
        self.all[closest].feedback += feedback;
    }

    /// The same on `finer` walls, which have come from the `coarser` ones by refinement.
    pub fn refined(&self, coarser: &Walls, finer: &Walls) -> Self {
        let parents: Vec<_> = finer.all.iter().map(|wall| prolongation(coarser, finer, wall)).collect();
        let refined = |list: &[f64]| {
            let of_walls = parents.iter().flat_map(|(parent, matrix)| {
                (0..matrix.rows).map(|j| dot(matrix.row(j), &list[parent.range.clone()]))
            });
            of_walls.collect()
        };
        let snapshot = |old: &Snapshot| Snapshot {
            temperature: refined(&old.temperature),
            flux: refined(&old.flux),
            ..*old
        };
        Self { all: self.all.iter().map(snapshot).collect() }
    }

    /// h₀ for each side, which is the one `before` if that will do.
    ///
    /// With c the conductance of the body over the whole run, an h₀ that is off from the tangent's h magnifies errors by about
    /// (h + c)/(h₀ + c) or by its inverse. So h₀ + c is the geometric mean of h + c, over the side and the time.
    pub fn transfers(&self, walls: &Walls, before: &[f64]) -> Result<Vec<f64>, Error> {
        // For each side, the integrals of 1, of ln c and of ln(h + c).
        let mut sums = vec![[0.0; 3]; before.len()];
        for wall in &walls.all {
            let held = conductance(&walls.model.bodies[wall.body], walls.model.loads.end_time);
            for Snapshot { t, duration, temperature, .. } in &self.all {
                let middle = wall.places[wall.places.len() / 2];
                let h = walls.law(wall).linearized(*t, middle, wall.mean(temperature), 0.0)?.transfer;
                for (sum, term) in sums[wall.side].iter_mut().zip([1.0, held.ln(), (h.max(0.0) + held).ln()])
                {
                    *sum += wall.area * duration * term;
                }
            }
        }
        let means = |[measure, held, whole]: [f64; 3]| [held, whole].map(|sum| (sum / measure).exp());
        let transfer = |[held, whole]: [f64; 2]| (whole - held).max(LEAST_TRANSFER * held);
        let common = transfer(means(std::array::from_fn(|k| sums.iter().map(|sums| sums[k]).sum())));
        let of_side = |(&sums, &before): (&[f64; 3], &f64)| {
            if sums[0] == 0.0 {
                return 0.0;
            }
            let [held, whole] = means(sums);
            let serves = |&h: &f64| h > 0.0 && ((h + held) / whole).ln().abs() < ALIKE.ln();
            [before, common].into_iter().find(serves).unwrap_or(transfer([held, whole]))
        };
        Ok(sums.iter().zip(before).map(of_side).collect())
    }
}

/// The one of the `coarser` walls that holds a `wall` of the `finer` ones, and the map from its coefficients to those of the wall.
fn prolongation<'a>(coarser: &'a Walls, finer: &Walls, wall: &Wall) -> (&'a Wall, SmallMatrix) {
    let pieces = finer.panels.pieces(wall.panel);
    let holds = |(outer, inner): (&Piece, &Piece)| {
        outer.carrier == inner.carrier && (outer.range[0]..=outer.range[1]).contains(&inner.parameter(0.5))
    };
    let is_parent = |other: &&Wall| coarser.panels.pieces(other.panel).iter().zip(pieces).all(holds);
    let parent = coarser.all.iter().find(is_parent).expect("refinement only cuts panels");
    let nodes = finer.panels.nodes(wall.panel);
    let mut at_nodes = SmallMatrix::zeros(nodes.len(), parent.range.len());
    for (node, (_, mut at)) in nodes.iter().filter_map(|node| node.foot).enumerate() {
        for (direction, outer) in coarser.panels.pieces(parent.panel).iter().enumerate() {
            at[direction] = (pieces[direction].parameter(at[direction]) - outer.range[0]) / outer.share();
        }
        at_nodes.row_mut(node).copy_from_slice(&coarser.panels.trace((parent.panel, at)).values);
    }
    (parent, finer.panels.analysis(wall.panel).times(&at_nodes))
}
