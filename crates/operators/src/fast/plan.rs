//! Which pairs of a test and a trial cell interact through their bases, and which element by element.

use rayon::prelude::*;

use super::cells::{Cell, Tree};
use crate::time::window::{TimeBasis, Window};

/// Smaller subtrees are planned faster than a task is handed to another thread.
const LEAST_TASK: usize = 64;
/// So few pairs of entries are cheaper than any pair of cells that splitting could find.
const FEW_PAIRS: f64 = 16.0;

/// The trial cells of one test cell. Together with those of its ancestors they cover all that heat can reach.
#[derive(Clone, Debug, Default)]
pub(super) struct Partners {
    /// Through the two cells' own bases.
    pub far: Box<[u32]>,
    /// Each element of the one with each element of the other.
    pub near: Box<[u32]>,
}

/// How often the pairs of cells will be applied, which decides whether a small pair of cells is worth its bases.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Use {
    /// Never: all pairs of elements that heat can bridge are integrated.
    Never,
    Once,
    Repeated,
}

/// The partners of each cell of `test`.
pub(super) fn plan(test: &Tree, trial: &Tree, usage: Use) -> Vec<Partners> {
    let mut partners = vec![Partners::default(); test.cells.len()];
    let roots: Vec<u32> = trial.tops(0..trial.cells.len() as u32).collect();
    Planner { test, trial, usage }.visit_all(0, &mut partners, &roots);
    partners
}

/// Which trial cells some test cell uses the basis of.
pub(super) fn used_trial_cells(partners: &[Partners], trial: &Tree) -> Vec<bool> {
    let mut used = vec![false; trial.cells.len()];
    partners.iter().flat_map(|partners| &partners.far).for_each(|&cell| used[cell as usize] = true);
    used
}

enum Verdict {
    Nothing,
    Far,
    Near,
    SplitTest,
    SplitTrial,
}

struct Planner<'a> {
    test: &'a Tree,
    trial: &'a Tree,
    usage: Use,
}

impl Planner<'_> {
    /// Visits the subtrees that lie side by side in `partners`, from the cell `first` on.
    fn visit_all(&self, first: u32, mut partners: &mut [Partners], candidates: &[u32]) {
        let parallel = partners.len() > LEAST_TASK;
        let subtrees = self.test.tops(first..first + partners.len() as u32).filter_map(|cell| {
            Some((cell, partners.split_off_mut(..(self.test.cells[cell as usize].end - cell) as usize)?))
        });
        if parallel {
            let subtrees: Vec<_> = subtrees.collect();
            subtrees.into_par_iter().for_each(|(cell, partners)| self.visit(cell, partners, candidates));
        } else {
            subtrees.for_each(|(cell, partners)| self.visit(cell, partners, candidates));
        }
    }

    fn visit(&self, cell: u32, partners: &mut [Partners], candidates: &[u32]) {
        let (mut far, mut near, mut deferred, mut open) =
            (Vec::new(), Vec::new(), Vec::new(), candidates.to_vec());
        while let Some(other) = open.pop() {
            match self.judge(&self.test.cells[cell as usize], &self.trial.cells[other as usize]) {
                Verdict::Nothing => {}
                Verdict::Far => far.push(other),
                Verdict::Near => near.push(other),
                Verdict::SplitTest => deferred.push(other),
                Verdict::SplitTrial => open.extend(self.trial.children(other)),
            }
        }
        partners[0] = Partners { far: far.into(), near: near.into() };
        if !deferred.is_empty() {
            self.visit_all(cell + 1, &mut partners[1..], &deferred);
        }
    }

    fn judge(&self, a: &Cell, b: &Cell) -> Verdict {
        let precision = &self.trial.regions.precision;
        let (time_a, time_b) = (self.test.time(a), self.trial.time(b));
        let (region_a, region_b) =
            (&self.test.regions.all[a.region as usize], &self.trial.regions.all[b.region as usize]);
        let longest = time_a.1.end.minus(time_b.1.start);
        if longest <= 0.0 {
            return Verdict::Nothing;
        }
        let gap = region_a.bound.gap(&region_b.bound);
        if gap > precision.lags.reach(longest) || self.in_line(a, b) {
            return Verdict::Nothing;
        }
        let pairs = a.elements.len() as f64 * b.elements.len() as f64;
        if pairs <= 1.0 {
            return Verdict::Near;
        }
        // How far each direction of each cell is from smooth, as a squared length; zero if it is smooth.
        let shortest = time_a.1.start.minus(time_b.1.end).max(0.0);
        let diffusion = precision.spread * precision.lags.scale;
        let rough_in_time =
            |own: &Window, other| if is_clear(own, other) { 0.0 } else { diffusion * own.length };
        let rough_in_space = |size: f64, gap: f64| {
            let smooth = size * size <= (gap / precision.separation).powi(2) + diffusion * shortest;
            if smooth { 0.0 } else { size * size }
        };
        let rough = |cell: &Cell, in_time: f64, in_space: f64| {
            (if cell.flat_in_time { 0.0 } else { in_time }).max(if cell.flat_in_space {
                0.0
            } else {
                in_space
            })
        };
        let gap_a = if gap == 0.0 { self.depth_inside(a, b) } else { gap };
        let rough_a = rough(a, rough_in_time(time_a.1, time_b), rough_in_space(region_a.size, gap_a));
        let rough_b = rough(b, rough_in_time(time_b.1, time_a), rough_in_space(region_b.size, gap));
        match (rough_a, rough_b) {
            (0.0, 0.0) if pairs > self.cost(a, b) => Verdict::Far,
            (0.0, 0.0) => Verdict::Near,
            _ if pairs * self.stored_entries() <= FEW_PAIRS => Verdict::Near,
            _ if rough_a >= rough_b => Verdict::SplitTest,
            _ => Verdict::SplitTrial,
        }
    }

    /// Whether both cells lie on one straight panel, on which the double layer and its adjoint are zero.
    fn in_line(&self, a: &Cell, b: &Cell) -> bool {
        let frame = self.trial.regions.workspace.frame();
        (self.test.regions.dipole || self.trial.regions.dipole)
            && match (
                &self.test.regions.all[a.region as usize].segment,
                &self.trial.regions.all[b.region as usize].segment,
            ) {
                (Some(a), Some(b)) => {
                    a.span.root() == b.span.root() && frame.boundary().is_straight(frame.side(a.span))
                }
                _ => false,
            }
    }

    /// If the test region lies within the one arc that a flat trial cell spans: its distance from the ends of
    /// that arc, away from which the potential is smooth.
    fn depth_inside(&self, a: &Cell, b: &Cell) -> f64 {
        let (inner, outer) =
            (&self.test.regions.all[a.region as usize], &self.trial.regions.all[b.region as usize]);
        match (&inner.segment, &outer.segment) {
            (Some(own), Some(other))
                if b.flat_in_space && other.pieces.len() == 1 && other.span.contains(own.span) =>
            {
                let [first, last] = outer.bound.ends.map(|end| inner.bound.axis_distance(end));
                (first.min(last) - inner.bound.radius).max(0.0)
            }
            _ => 0.0,
        }
    }

    /// The entries that an operator keeps for a pair of elements.
    fn stored_entries(&self) -> f64 {
        if self.usage == Use::Repeated {
            (self.test.basis.len() * self.trial.basis.len()) as f64
        } else {
            1.0
        }
    }

    /// The number of pairs of elements that cost as much as this pair of cells. The factors are the measured times
    /// of the loops in `far` and `contraction`, against that of an entry in `near`.
    fn cost(&self, a: &Cell, b: &Cell) -> f64 {
        let work = |a: &Cell, b: &Cell| {
            let ([times_a, points_a], [times_b, points_b]) = (self.test.shape(a), self.trial.shape(b));
            (points_a * times_b) as f64 * (points_b as f64 + 0.25 * times_a as f64)
        };
        match self.usage {
            Use::Never => f64::INFINITY,
            Use::Repeated => {
                let (fixed, each) = if a.flat_in_time && b.flat_in_time { (8.0, 0.3) } else { (16.0, 0.4) };
                // Polynomials have few slabs that share a far block, and their near blocks fill whole vectors. Measured, a far
                // product then costs them about five times as much against the near entries.
                let times =
                    if a.flat_in_time && b.flat_in_time { self.test.time(a).0.len() as f64 } else { 1.0 };
                let dearer = if self.stored_entries() > 1.0 { 5.0 * times } else { 1.0 };
                (fixed + each * work(a, b) * dearer) / self.stored_entries()
            }
            Use::Once => {
                let leaf = |tree: &Tree, cell: &Cell| {
                    tree.cells[tree.leaves[cell.elements.start as usize] as usize].clone()
                };
                2.0 + work(a, b) / work(&leaf(self.test, a), &leaf(self.trial, b))
            }
        }
    }
}

/// Whether `own` is at least its length away from the times at which the other cell's functions are not smooth.
fn is_clear(own: &Window, (basis_in_time, other): (TimeBasis, &Window)) -> bool {
    // Just under 1, so that rounding does not decide on dyadic windows.
    let margin = 0.99 * own.length;
    own.start.minus(other.end) >= margin
        || other.start.minus(own.end) >= margin
        || matches!(basis_in_time, TimeBasis::Polynomial(_))
            && own.start.minus(other.start) >= margin
            && other.end.minus(own.end) >= margin
}
