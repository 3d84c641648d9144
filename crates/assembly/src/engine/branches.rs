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
//! estimate tells them from the truth. But they give themselves away: their temperature jumps there. So an element
//! with a large jump is refused, and a small jump counts as an error of the flux, up to g′ times itself.

use rustc_hash::FxHashMap;

use super::cauchy::Cauchy;
use super::laws::Laws;
use super::nonlinear::{Nonlinear, Rise};
use crate::error::Error;
use crate::range::widened;

/// An element is short enough if ℓ g′ is below this at all temperatures that it passes.
const STABLE: f64 = 1.0;
/// A longer one is accepted if the jump at its start and its last mode in time are below this share of the range of
/// temperatures over which the gain rises, or the second of all temperatures ...
const SMOOTH: f64 = 0.25;
const NEGLIGIBLE: f64 = 1e-4;
/// ... and its nodes see this share of the steepest g′, on which the estimate rests.
const SEEN: f64 = 0.5;
/// A jump counts so many times. On a ramp of h over 10 K, the error that came with a jump was 1.5 times its own effect.
const WEIGHT_OF_JUMP: f64 = 2.0;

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

    /// About how far w strays from its mean in space.
    fn variation(&self) -> f64 {
        let width = self.nonlinear.basis.in_space();
        self.w[1..width].iter().map(|mode| mode.abs()).sum()
    }

    fn times(&self) -> [f64; 2] {
        self.nonlinear.chart.times
    }
}

/// How a member follows on the temperature before it.
struct Entry {
    /// The range of w on it and just before.
    range: [f64; 2],
    jump: f64,
}

/// The elements with a law in u, each with its entry.
fn members<'a>(laws: &'a Laws, data: &'a Cauchy) -> Vec<(Member<'a>, Entry)> {
    let in_u = laws.nonlinear().filter(|(_, nonlinear)| nonlinear.law.has_law_in_u());
    let members: Vec<Member> = in_u
        .map(|(element, nonlinear)| Member {
            element,
            nonlinear,
            w: laws.of(element, &data.temperature),
            centre: nonlinear.centre().in_space(),
        })
        .collect();
    let key = |member: &Member, end: usize| (member.nonlinear.law.side, member.times()[end].to_bits());
    let mut by_end: FxHashMap<_, Vec<&Member>> = FxHashMap::default();
    members.iter().for_each(|member| by_end.entry(key(member, 1)).or_default().push(member));
    let entry = |member: &Member| {
        let square =
            |other: &Member| (0..3).map(|k| (other.centre[k] - member.centre[k]).powi(2)).sum::<f64>();
        let earlier = by_end.get(&key(member, 0)).into_iter().flatten();
        let nearest = earlier.min_by(|a, b| square(a).total_cmp(&square(b)));
        let before = nearest.map_or(member.nonlinear.initial, |other| other.last());
        // Means over two different parts of a side differ without any jump.
        let of_space = nearest
            .filter(|other| other.centre != member.centre)
            .map_or(0.0, |other| other.variation() + member.variation());
        Entry {
            range: widened(member.nonlinear.range(member.w), [before]),
            jump: ((member.first() - before).abs() - of_space).max(0.0),
        }
    };
    let entries: Vec<Entry> = members.iter().map(entry).collect();
    members.into_iter().zip(entries).collect()
}

/// How the gain rises on a member that is too long to be stable; none on the others.
fn unstable_rise(member: &Member, entry: &Entry) -> Option<Rise> {
    Some(member.nonlinear.rise(entry.range)).filter(|rise| rise.steepest * member.nonlinear.response > STABLE)
}

/// About the range of temperatures over which the gain rises. A member may pass only its edge, so it is looked for beyond.
fn width_of_rise(member: &Member, entry: &Entry) -> f64 {
    let [least, most] = entry.range;
    let Rise { steepest, height } = member.nonlinear.rise([least - (most - least), most + (most - least)]);
    height / steepest
}

/// Refuses `data` of the degree `in_time` on which some law is not resolved, or passes a jump in u. Of data that
/// `has_converged` it names all such elements. Otherwise it names the earliest that are too long, since the later ones may
/// just follow these.
pub(crate) fn check(laws: &Laws, data: &Cauchy, in_time: usize, has_converged: bool) -> Result<(), Error> {
    let negligible = NEGLIGIBLE * laws.scale(data);
    let mut too_long = Vec::new();
    for (member, entry) in members(laws, data) {
        member.nonlinear.check_continuity(entry.range)?;
        let Some(Rise { steepest, .. }) = unstable_rise(&member, &entry) else { continue };
        let last_mode = member.history().nth(in_time).filter(|_| in_time > 1).unwrap_or(0.0);
        let is_rough = entry.jump + last_mode.abs() > negligible.max(SMOOTH * width_of_rise(&member, &entry));
        if is_rough || member.nonlinear.steepest_rise_at_nodes(member.w) < SEEN * steepest || !has_converged {
            too_long.push(member);
        }
    }
    let Some(earliest) = too_long.iter().min_by(|a, b| a.times()[0].total_cmp(&b.times()[0])) else {
        return Ok(());
    };
    let named = too_long.iter().filter(|member| has_converged || member.times()[0] < earliest.times()[1]);
    Err(Error::UnresolvedLaw {
        side: earliest.nonlinear.law.side,
        t: earliest.times()[0],
        elements: named.map(|member| member.element).collect(),
        has_converged,
    })
}

/// The elements that are too long to be stable, each with the error that its mean flux may have for the jump at its start.
pub(crate) fn doubts(laws: &Laws, data: &Cauchy) -> Vec<(usize, f64)> {
    let doubt = |(member, entry): &(Member, Entry)| {
        let steepest = unstable_rise(member, entry)?.steepest;
        // The linearized estimate has the effect of a jump to first order, so the rest fades with the jump. With a
        // lower power, the estimate of a mild boiling curve in space was ten times its error.
        let share = (entry.jump / (SMOOTH * width_of_rise(member, entry))).min(1.0);
        Some((member.element, WEIGHT_OF_JUMP * share.powi(3) * entry.jump * steepest))
    };
    members(laws, data).iter().filter_map(doubt).collect()
}

/// ℓ for the `spread` κΔt, in a body with so much area for each unit of its volume.
pub(crate) fn response(spread: f64, area_per_volume: f64) -> f64 {
    spread.sqrt() + spread * area_per_volume
}
