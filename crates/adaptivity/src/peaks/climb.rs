//! From a sample to the summit next to it, by a pattern search with Newton steps.
//!
//! Each iteration takes the heights one step either way along each axis, and moves to the highest of these and of the tops of
//! the quadratic through them. It needs no derivative, so a kink, a corner or a jump only slows it. A concave function
//! cannot rise within a step by more than it drops, so the sum of the drops bounds what is left to gain.

use heatbem_assembly::Solution;
use heatbem_mesh::solid::vector::distance;

use super::newton::Quadratic;
use super::terrain::{Offsets, Site, TIME, Terrain};
use super::walls::Walled;
use crate::Error;

/// So many climb together, so that their heights are evaluated at once.
const PARTY: usize = 16;
/// A smooth top takes about six, and a jump of the data up to thirty.
const ITERATIONS: usize = 60;
/// The shortest steps, over the end time and the diameter. A drop within those is a jump, or a corner.
const SHORTEST_TIME: f64 = 1e-12;
const SHORTEST_WAY: f64 = 1e-10;
/// The most that an iteration shortens a step: with room both ways, and where the height falls away from a limit.
const SHRINK: f64 = 0.125;
const SHRINK_AT_LIMIT: f64 = 0.03;

#[derive(Clone, Copy, Debug)]
pub(super) struct Climber {
    pub site: Site,
    pub height: f64,
    /// What may be left to gain next to it.
    pub reach: f64,
    pub steps: Offsets,
    first_steps: Offsets,
    is_done: bool,
}

/// A site that a climber tries, at these offsets in units of its steps.
#[derive(Clone, Copy)]
struct Trial {
    offsets: Offsets,
    site: Site,
    height: f64,
}

/// All that one climber tries in an iteration.
struct Stencil {
    limits: [f64; 2],
    axes: Vec<usize>,
    /// Those along which there is room for a whole step both ways.
    free: Vec<usize>,
    trials: Vec<Trial>,
}

/// How the trials on one axis differ from the centre.
struct Section {
    is_free: bool,
    rise: f64,
    least_change: f64,
    most_change: f64,
}

impl Section {
    /// Whether it rises one way about as much as it falls the other: by less than the `target`, but by more than noise.
    fn is_faint_slope(&self, target: f64) -> bool {
        self.most_change <= target && self.rise > 0.8 * self.most_change && self.rise > 1e-3 * target
    }

    /// What takes the step to where the change is a quarter of the `target`. That goes with its square on a smooth top, and
    /// with the step itself at a limit.
    fn shrink(&self, target: f64) -> f64 {
        let share = 0.25 * target / self.most_change;
        if self.most_change <= target {
            1.0
        } else if self.is_free {
            share.sqrt().max(SHRINK)
        } else if self.rise > 0.0 {
            0.5
        } else {
            share.max(SHRINK_AT_LIMIT)
        }
    }
}

fn along(axis: usize, share: f64) -> Offsets {
    std::array::from_fn(|other| if other == axis { share } else { 0.0 })
}

fn diagonal(first: usize, second: usize) -> Offsets {
    std::array::from_fn(|axis| if axis == first || axis == second { 1.0 } else { 0.0 })
}

impl Stencil {
    fn height_at(&self, offsets: Offsets) -> Option<f64> {
        self.trials.iter().find(|trial| trial.offsets == offsets).map(|trial| trial.height)
    }

    fn section(&self, axis: usize, centre: f64) -> Section {
        let heights = [-1.0, -0.5, 0.5, 1.0].map(|share| self.height_at(along(axis, share)));
        let rises = || heights.iter().flatten().map(|height| height - centre);
        Section {
            is_free: self.free.contains(&axis),
            rise: rises().fold(0.0, f64::max),
            least_change: rises().map(f64::abs).reduce(f64::min).unwrap_or(0.0),
            most_change: rises().map(f64::abs).fold(0.0, f64::max),
        }
    }

    /// Along the free axes.
    fn quadratic(&self, centre: f64) -> Quadratic {
        let rise = |offsets| self.height_at(offsets).map_or(0.0, |height| height - centre);
        let mut quadratic = Quadratic::default();
        for &i in &self.free {
            quadratic.gradient[i] = 0.5 * (rise(along(i, 1.0)) - rise(along(i, -1.0)));
            quadratic.curvature[i][i] = -rise(along(i, 1.0)) - rise(along(i, -1.0));
            for &j in self.free.iter().filter(|&&j| j < i) {
                quadratic.curvature[i][j] = rise(along(i, 1.0)) + rise(along(j, 1.0)) - rise(diagonal(i, j));
            }
        }
        quadratic
    }
}

impl Climber {
    pub fn new(site: Site, height: f64, steps: Offsets, reach: f64) -> Self {
        Self { site, height, reach, steps, first_steps: steps, is_done: false }
    }

    fn promise(&self) -> f64 {
        self.height + self.reach
    }

    /// Whether it has come so close to a higher one that both are on the way to one summit.
    fn follows(&self, other: &Self) -> bool {
        let [in_time, in_space @ ..] = self.steps;
        self.height < other.height
            && (self.site.t - other.site.t).abs() <= 0.5 * in_time
            && distance(self.site.position.point, other.site.position.point)
                <= 0.5 * in_space[0].min(in_space[1])
    }
}

pub(super) struct Climb<'a, D: Walled> {
    pub terrain: &'a Terrain<D>,
    pub solution: &'a Solution<D>,
    /// A climber stops once it has no more than this left to gain.
    pub resolution: f64,
}

impl<D: Walled> Climb<'_, D> {
    /// Lets those of the `climbers` climb that could exceed the `best` height so far, the most promising first.
    /// Gives the sites that they have left with a long step, and their heights. Those trace any ridge that leads to a summit.
    pub fn run(&self, climbers: &mut [Climber], mut best: f64) -> Result<Vec<(Site, f64)>, Error> {
        let mut trail = Vec::new();
        best = climbers.iter().map(|climber| climber.height).fold(best, f64::max);
        climbers.sort_by(|a, b| b.promise().total_cmp(&a.promise()));
        for party in climbers.chunks_mut(PARTY) {
            for _ in 0..ITERATIONS {
                self.retire(party, best);
                let mut active: Vec<&mut Climber> =
                    party.iter_mut().filter(|climber| !climber.is_done).collect();
                if active.is_empty() {
                    break;
                }
                trail.extend(self.iterate(&mut active)?);
                best = party.iter().map(|climber| climber.height).fold(best, f64::max);
            }
        }
        Ok(trail)
    }

    fn retire(&self, party: &mut [Climber], best: f64) {
        for index in 0..party.len() {
            if !party[index].is_done && party.iter().any(|other| party[index].follows(other)) {
                party[index].reach = 0.0;
                party[index].is_done = true;
            }
            party[index].is_done |= party[index].promise() < best;
        }
    }

    fn iterate(&self, climbers: &mut [&mut Climber]) -> Result<Vec<(Site, f64)>, Error> {
        let mut stencils =
            climbers.iter().map(|climber| self.stencil(climber)).collect::<Result<Vec<_>, _>>()?;
        self.evaluate(&mut stencils)?;
        for (climber, stencil) in climbers.iter().zip(&mut stencils) {
            let quadratic = stencil.quadratic(climber.height);
            let limits = stencil.limits;
            stencil.trials.extend(quadratic.steps().map(|offsets| self.trial(climber, limits, offsets)));
        }
        self.evaluate(&mut stencils)?;
        Ok(climbers
            .iter_mut()
            .zip(&stencils)
            .filter_map(|(climber, stencil)| self.advance(climber, stencil))
            .collect())
    }

    /// Its height is still to be evaluated.
    fn trial(&self, climber: &Climber, limits: [f64; 2], offsets: Offsets) -> Trial {
        let site = self.terrain.moved(
            &climber.site,
            limits,
            std::array::from_fn(|axis| offsets[axis] * climber.steps[axis]),
        );
        // A step that cancels the time since the start would leave a lag that takes dozens of shifts.
        let is_at_limit = site.t != climber.site.t && site.t - limits[0] < 0.5 * self.shortest(TIME);
        Trial {
            offsets,
            site: if is_at_limit { Site { t: limits[0], ..site } } else { site },
            height: f64::NAN,
        }
    }

    fn evaluate(&self, stencils: &mut [Stencil]) -> Result<(), Error> {
        let trials = stencils.iter_mut().flat_map(|stencil| &mut stencil.trials);
        let new: Vec<&mut Trial> = trials.filter(|trial| trial.height.is_nan()).collect();
        let sites: Vec<Site> = new.iter().map(|trial| trial.site).collect();
        for (trial, height) in new.into_iter().zip(self.terrain.heights(self.solution, &sites)?) {
            trial.height = height;
        }
        Ok(())
    }

    /// An axis without room for both steps also gets the half steps, so that it still shows a bend.
    fn stencil(&self, climber: &Climber) -> Result<Stencil, Error> {
        let limits = self.terrain.limits(&climber.site, climber.height)?;
        let axes = self.terrain.axes(&climber.site, climber.height)?;
        let mut stencil = Stencil { limits, axes: axes.clone(), free: Vec::new(), trials: Vec::new() };
        for axis in axes {
            let way = |trial: &Trial| match axis {
                TIME => (trial.site.t - climber.site.t).abs() / climber.steps[axis],
                _ => distance(trial.site.position.point, climber.site.position.point) / climber.steps[axis],
            };
            let trial = |share: f64| self.trial(climber, limits, along(axis, share));
            let whole = [-1.0, 1.0].map(trial);
            if whole.iter().all(|trial| way(trial) > 0.9) {
                let diagonals =
                    stencil.free.iter().map(|&other| self.trial(climber, limits, diagonal(axis, other)));
                stencil.trials.extend(diagonals.chain(whole));
                stencil.free.push(axis);
            } else {
                stencil.trials.extend(
                    whole.into_iter().chain([-0.5, 0.5].map(trial)).filter(|trial| way(trial) > 1e-3),
                );
            }
        }
        Ok(stencil)
    }

    fn shortest(&self, axis: usize) -> f64 {
        let problem = self.terrain.problem();
        if axis == TIME {
            SHORTEST_TIME * problem.end_time()
        } else {
            SHORTEST_WAY * problem.geometry().diameter()
        }
    }

    /// Moves to the highest trial, and sets the next steps. Gives the site that it has left, if that is a long step away.
    fn advance(&self, climber: &mut Climber, stencil: &Stencil) -> Option<(Site, f64)> {
        let left = (climber.site, climber.height);
        let centre = climber.height;
        // A summit on a wall stays there, unless it gains something by leaving.
        let least_gain = |trial: &Trial| {
            if climber.site.position.is_on_wall && !trial.site.position.is_on_wall {
                self.resolution
            } else {
                0.0
            }
        };
        let highest = stencil
            .trials
            .iter()
            .filter(|trial| trial.height > centre + least_gain(trial))
            .max_by(|a, b| a.height.total_cmp(&b.height));
        let gain = highest.map_or(0.0, |trial| trial.height - centre);
        let offsets = highest.map_or([0.0; 4], |trial| trial.offsets);
        let is_under_way = gain > self.resolution && offsets.iter().any(|offset| offset.abs() >= 1.0);
        let target = self.resolution / stencil.axes.len() as f64;

        let mut drops = 0.0;
        let mut beside_jumps = 0.0;
        let mut is_settled = gain <= self.resolution;
        for &axis in &stencil.axes {
            let section = stencil.section(axis, centre);
            let step = climber.steps[axis];
            // A step that was shortened elsewhere may be too short to show a slope here.
            let is_blind = section.is_faint_slope(target) && step < climber.first_steps[axis];
            let factor = match is_under_way {
                true if offsets[axis].abs() >= 1.0 => 2.0,
                true => 1.0,
                false if is_blind => 4.0,
                false => section.shrink(target),
            };
            climber.steps[axis] = (factor * step).max(self.shortest(axis));
            if step > self.shortest(axis) {
                drops += section.most_change;
            } else if axis == TIME {
                beside_jumps += 2.0 * section.least_change;
            }
            is_settled &= !is_blind;
        }
        if let Some(trial) = highest {
            climber.site = trial.site;
            climber.height = trial.height;
        }
        // One that is under way may be on a long ridge, along which each step gains little.
        climber.reach = (drops + gain) * if is_under_way { ITERATIONS as f64 } else { 1.0 } + beside_jumps;
        climber.is_done = is_settled && drops <= self.resolution;
        let is_coarse =
            stencil.axes.iter().any(|&axis| climber.steps[axis] >= SHRINK * climber.first_steps[axis]);
        (is_under_way && is_coarse).then_some(left)
    }
}
