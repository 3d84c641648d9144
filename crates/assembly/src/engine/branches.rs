//! The elements that are too long for a law in u to have only one solution on them.
//!
//! Where the gain g of a side rises with its temperature, as in transition boiling, a change of u feeds itself. Over a
//! time Δt a flux changes u by about ℓ times itself, with
//!
//! ```text
//! ℓ = √(κΔt) + κΔt · area / volume.
//! ```
//!
//! If ℓ g′ exceeds 1, the Galerkin equations of an element have further solutions, in which the surface is quenched from the
//! start of the element on, whenever it really is. They converge under refinement towards that start, and no linearized
//! estimate tells them from the truth. But they give themselves away: their temperature jumps there.

use rustc_hash::FxHashMap;

use super::cauchy::Cauchy;
use super::laws::Laws;
use super::nonlinear::Nonlinear;
use crate::error::Error;
use crate::range::widened;

/// An element is short enough if ℓ g′ is below this at all temperatures that it passes.
const STABLE: f64 = 1.0;
/// A longer one is still resolved if the jump at its start and its last mode in time are below this share of those
/// temperatures, or the second of all temperatures ...
const SMOOTH: f64 = 0.05;
const NEGLIGIBLE: f64 = 1e-4;
/// ... and its nodes see this share of the steepest g′, on which the estimate rests.
const SEEN: f64 = 0.5;

/// An element with a law in u.
struct Member<'a> {
    element: usize,
    nonlinear: &'a Nonlinear,
    w: &'a [f64],
    centre: [f64; 3],
}

impl Member<'_> {
    /// The coefficients in time of its mean in space.
    fn history(&self) -> impl Iterator<Item = f64> {
        self.w.iter().copied().step_by(self.nonlinear.basis.in_space())
    }

    fn first(&self) -> f64 {
        self.history().zip([1.0, -1.0].into_iter().cycle()).map(|(mode, sign)| sign * mode).sum()
    }

    fn last(&self) -> f64 {
        self.history().sum()
    }
}

/// Refuses `data` on which some law is not resolved in time, or passes a jump in u. Of data that `has_converged` it names
/// all such elements. Otherwise it names the earliest that is too long, since the later ones may just follow it.
pub(crate) fn check(laws: &Laws, data: &Cauchy, in_time: usize, has_converged: bool) -> Result<(), Error> {
    let members: Vec<Member> = laws
        .nonlinear()
        .filter(|(_, nonlinear)| nonlinear.law.has_law_in_u())
        .map(|(element, nonlinear)| Member {
            element,
            nonlinear,
            w: laws.of(element, &data.temperature),
            centre: nonlinear.centre().in_space(),
        })
        .collect();
    let negligible = NEGLIGIBLE * laws.scale(data);
    let mut too_long = Vec::new();
    for (member, before) in members.iter().zip(temperatures_before(&members)) {
        let Member { nonlinear, w, .. } = *member;
        let range = widened(nonlinear.range(w), [before]);
        nonlinear.check_continuity(range)?;
        let steepest = nonlinear.steepest_rise(range);
        if steepest * nonlinear.response <= STABLE {
            continue;
        }
        let last_mode = member.history().nth(in_time).filter(|_| in_time > 1).unwrap_or(0.0);
        let roughness = (member.first() - before).abs() + last_mode.abs();
        let is_rough = roughness > negligible.max(SMOOTH * (range[1] - range[0]));
        if is_rough || nonlinear.steepest_rise_at_nodes(w) < SEEN * steepest || !has_converged {
            too_long.push(member);
        }
    }
    let start = |member: &Member| member.nonlinear.chart.times[0];
    let Some(&earliest) = too_long.iter().min_by(|a, b| start(a).total_cmp(&start(b))) else { return Ok(()) };
    too_long.retain(|member| has_converged || start(member) < earliest.nonlinear.chart.times[1]);
    Err(Error::UnresolvedLaw {
        side: earliest.nonlinear.law.side,
        t: start(earliest),
        elements: too_long.iter().map(|member| member.element).collect(),
    })
}

/// For each member, w just before it starts: at the end of the nearest member of its side that ends then, or u₀ − b.
fn temperatures_before(members: &[Member]) -> Vec<f64> {
    let key = |member: &Member, end: usize| {
        (member.nonlinear.law.side, member.nonlinear.chart.times[end].to_bits())
    };
    let mut by_end: FxHashMap<_, Vec<&Member>> = FxHashMap::default();
    members.iter().for_each(|member| by_end.entry(key(member, 1)).or_default().push(member));
    let before = |member: &Member| {
        let square =
            |other: &Member| (0..3).map(|k| (other.centre[k] - member.centre[k]).powi(2)).sum::<f64>();
        let earlier = by_end.get(&key(member, 0)).into_iter().flatten();
        earlier
            .min_by(|a, b| square(a).total_cmp(&square(b)))
            .map_or(member.nonlinear.initial, |other| other.last())
    };
    members.iter().map(before).collect()
}

/// ℓ for the `spread` κΔt, in a body with so much area for each unit of its volume.
pub(crate) fn response(spread: f64, area_per_volume: f64) -> f64 {
    spread.sqrt() + spread * area_per_volume
}
