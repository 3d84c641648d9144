//! What a probe asks of the mesh before its estimate can be trusted.
//!
//! After a start, a jump or a pulse of the data, the residual has a layer: briefly in time, and within √(κt) of the corners and
//! edges. A few modes of a far larger element hardly show it, and yet it is all the error of a probe inside it.

use heatbem_assembly::internal::{Change, Data};
use heatbem_assembly::{Equation, Solvable};

use crate::Error;

/// Within the time d²/κ over this, less than 1% of a jump gets to the depth d.
const DELAY: f64 = 16.0;
/// A pulse or a cycle lasts for about so many of the stretches in which the data changes notably.
const STRETCHES: f64 = 8.0;
/// A jump that comes sooner after a probe than this share of its age is left to the estimate.
const LEAST_AHEAD: f64 = 1e-6;
/// The jump of a function is placed to this share of the end time. A probe that is so close was meant to be at it.
const SLIVER: f64 = 2e-12;

/// The layer that one probe lies in.
#[derive(Clone, Copy, Debug)]
pub struct Need<Point> {
    pub time: f64,
    pub place: Point,
    /// The time since the last start, jump or pulse that has reached it, and the distance that heat has covered in it.
    pub age: f64,
    pub spread: f64,
    /// The same, or the time until the next one if that is less: a polynomial carries a later jump back to the probe.
    pub calm: f64,
    /// The distance within which the boundary matters to it during that time.
    pub reach: f64,
    /// The time below which a change of the data does not reach it.
    pub delay: f64,
}

impl<Point: Copy> Need<Point> {
    /// Checks the `probes`, and gives the needs of those whose temperature is not known, in the order of time.
    pub(crate) fn of_probes<D: Solvable<Point = Point>>(
        equation: &Equation<D>,
        probes: &[D::Probe],
        depth_of: impl Fn(Point) -> f64,
    ) -> Result<Vec<Self>, Error> {
        let jumps = &equation.survey().time_jumps;
        let changes = &equation.survey().changes;
        let mut needs = Vec::new();
        for &probe in probes {
            let surroundings = equation.data().surroundings(probe)?;
            let time = D::time_of(probe);
            if time == 0.0 || surroundings.is_given {
                continue;
            }
            let kappa = surroundings.diffusivity;
            let place = D::point_of(probe);
            let depth = depth_of(place);
            let delay = depth * depth / (DELAY * kappa);
            let just_before = time - SLIVER * equation.problem().end_time();
            let (earlier, later) =
                changes.split_at(changes.partition_point(|change| change.time < just_before));
            let since_start = time - last_start(jumps, just_before);
            let age =
                nearest(earlier.iter().rev(), time, since_start).max(LEAST_AHEAD * since_start).max(delay);
            let next_jump = jumps.get(jumps.partition_point(|&jump| jump < just_before));
            let ahead = nearest(later.iter(), time, next_jump.map_or(age, |jump| jump - time));
            let calm = ahead.max(delay).clamp(LEAST_AHEAD * age, age);
            let reach = depth + 2.0 * (kappa * calm).sqrt();
            needs.push(Self { time, place, age, spread: (kappa * age).sqrt(), calm, reach, delay });
        }
        needs.sort_by(|a, b| a.time.total_cmp(&b.time));
        Ok(needs)
    }

    /// Whether an interval before the probe holds one of the `changes`, and is more than `factor` times as long as that is far.
    pub(crate) fn is_blurred_by(&self, [start, end]: [f64; 2], changes: &[Change], factor: f64) -> bool {
        let longest = (end - start) / factor;
        let inside = changes[..changes.partition_point(|change| change.time < end)]
            .iter()
            .rev()
            .take_while(|change| change.time > start);
        end < self.time && self.calm < longest && nearest(inside, self.time, longest) < longest
    }
}

/// The least time scale on which a probe at `t` sees one of the `changes`, which move away from it; at `most` that.
fn nearest<'a>(changes: impl Iterator<Item = &'a Change>, t: f64, most: f64) -> f64 {
    let mut least = most;
    for change in changes {
        let distance = (change.time - t).abs();
        if distance >= least {
            break;
        }
        least = least.min(distance.max(STRETCHES * change.duration));
    }
    least
}

/// The last time before `t` at which the data starts or has one of the ascending `jumps`.
pub(crate) fn last_start(jumps: &[f64], t: f64) -> f64 {
    jumps.partition_point(|&jump| jump < t).checked_sub(1).map_or(0.0, |k| jumps[k])
}
