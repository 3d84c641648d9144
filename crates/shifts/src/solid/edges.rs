//! What meets at each edge of a patch, and how singular the temperature is there.

use std::f64::consts::{PI, TAU};

use heatbem_assembly::internal::{HIGH_BIOT, SideLaw};
use heatbem_assembly::solid::Equation;
use heatbem_assembly::{Error, Place};
use heatbem_mesh::solid::vector::{cross, dot, norm, scaled, sub};
use heatbem_mesh::solid::{self, Beyond, Partition, Patch};

use crate::panels::Vector;

/// Directions that differ by less than this are one: on exact patches, and on those that are fitted to facets or cells. An edge of
/// 11° has the exponent 0.94, and next to no singularity.
const STRAIGHT: f64 = 1e-9;
const WAVY: f64 = 0.2;
/// Patches that come closer than this share of the diameter touch.
const TOUCH: f64 = 1e-11;
/// An edge is looked at this far along it. It is no round number, lest other patches end there.
const ALONG: f64 = 0.4713;

/// An edge of a patch across which the surface bends, or the condition or a material changes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    /// α, if the temperature goes like r^α there.
    pub exponent: f64,
    /// The least width of the other faces at it.
    pub beyond: f64,
}

/// One of the patches at a point of an edge.
#[derive(Clone, Copy)]
struct Leaf<'a> {
    patch: &'a Patch,
    normal: Vector,
    /// The unit vector that leads from the edge into it, and how far it reaches that way.
    inward: Vector,
    width: f64,
}

pub(super) struct Junctions<'a> {
    pub equation: &'a Equation,
    pub partition: &'a Partition,
    pub laws: &'a [SideLaw],
    /// The largest of all patches.
    slack: f64,
}

/// How far a patch may be from where its neighbours expect it. Its deviation is taken at samples only.
pub(super) fn slack(patch: &Patch) -> f64 {
    2.0 * patch.deviation.of_fit
}

/// The angle below which directions on two patches are one.
pub(super) fn straight(patches: [&Patch; 2]) -> f64 {
    if patches.iter().all(|patch| patch.deviation.sum() == 0.0) { STRAIGHT } else { WAVY }
}

/// The parameters of a point on the edge at an `end` of a `direction`.
pub(super) fn on_edge(direction: usize, end: usize, along: f64) -> [f64; 2] {
    if direction == 0 { [end as f64, along] } else { [along, end as f64] }
}

impl<'a> Leaf<'a> {
    /// At a point of an edge that runs `along` a vector.
    fn new(patch: &'a Patch, at: [f64; 2], along: Vector) -> Self {
        let chart = &patch.chart;
        let normal = chart.normal(at);
        let across = cross(normal, along);
        let to_middle = chart.offset(at, at.map(|x| 1e-3 * (0.5 - x)));
        let inward = scaled(across, dot(across, to_middle).signum() / norm(across));
        let reaches = chart.chord().corners().map(|corner| dot(sub(corner, chart.point(at)), inward));
        Self { patch, normal, inward, width: reaches.fold(0.0, f64::max) }
    }

    /// The angle from it to `other`, through the subdomain that its normal points out of if the `orientation` is 1.
    fn angle_to(&self, other: &Self, orientation: f64) -> f64 {
        (-orientation * dot(other.inward, self.normal)).atan2(dot(other.inward, self.inward)).rem_euclid(TAU)
    }

    /// Those on either side, if it is an interface.
    fn bodies(&self) -> Option<[usize; 2]> {
        if let Beyond::Subdomain(beyond) = self.patch.beyond {
            Some([self.patch.subdomain, beyond])
        } else {
            None
        }
    }
}

impl<'a> Junctions<'a> {
    pub fn new(equation: &'a Equation, partition: &'a Partition, laws: &'a [SideLaw]) -> Self {
        Self { equation, partition, laws, slack: partition.patches().iter().map(slack).fold(0.0, f64::max) }
    }

    /// The patches that touch the point of one with the parameters `at`.
    pub fn at(&self, patch: usize, at: [f64; 2]) -> Vec<solid::Place> {
        let patches = self.partition.patches();
        let point = patches[patch].chart.point(at);
        let rounding = 8.0 * f64::EPSILON * norm(point);
        let own = TOUCH * self.equation.problem().surface().diameter() + rounding + slack(&patches[patch]);
        let mut places = self.partition.near(point, own + self.slack);
        places.retain(|place| place.distance <= own + slack(&patches[place.patch]));
        places
    }

    /// Whether the surface goes on from one leaf to another without a bend, and with the same on either side. A fillet is a side
    /// of its own, but mostly has the condition of its neighbours.
    fn goes_on(&self, leaf: &Leaf, other: &Leaf) -> bool {
        let problem = self.equation.problem();
        let is_alike = match (leaf.patch.beyond, other.patch.beyond) {
            (Beyond::Side(a), Beyond::Side(b)) => problem.have_one_condition([a, b]),
            (own, others) => own == others,
        };
        is_alike
            && leaf.patch.subdomain == other.patch.subdomain
            && norm(sub(leaf.normal, other.normal)) <= straight([leaf.patch, other.patch])
    }

    /// The edge of a patch at an `end` of a `direction`, unless the patch goes on smoothly there, or has its tip.
    pub fn edge(&self, patch: usize, direction: usize, end: usize) -> Result<Option<Edge>, Error> {
        let patches = self.partition.patches();
        if (direction, end) == (1, 1) && patches[patch].chart.has_tip() {
            return Ok(None);
        }
        let at = on_edge(direction, end, ALONG);
        let (point, tangents) = patches[patch].chart.at(at);
        let along = tangents[1 - direction];
        let others = self.at(patch, at).into_iter().filter(|place| place.patch != patch);
        let mut leaves = vec![Leaf::new(&patches[patch], at, along)];
        for other in others.map(|place| Leaf::new(&patches[place.patch], place.at, along)) {
            // Two patches of one face may both come within the slack.
            let is_alike = |leaf: &Leaf| {
                norm(sub(leaf.normal, other.normal)) < WAVY && dot(leaf.inward, other.inward) > 0.0
            };
            if slack(other.patch) == 0.0 || !leaves.iter().any(is_alike) {
                leaves.push(other);
            }
        }
        let jumps = self.equation.jumps_near(point, leaves.iter().map(|leaf| slack(leaf.patch)).sum());
        if !jumps && leaves.iter().all(|leaf| self.goes_on(&leaves[0], leaf)) {
            return Ok(None);
        }
        let mut is_halved = jumps;
        for side in leaves.iter().filter_map(|leaf| leaf.patch.side()) {
            is_halved |= self.has_high_biot(side, point)?;
        }
        // Close to the edge a contact acts like an insulated side, and further away a tight one like a perfect interface.
        let problem = self.equation.problem();
        let near =
            self.least_exponent(&leaves, is_halved, &|bodies, _| problem.resistance_between(bodies) == 0.0);
        let far = self.least_exponent(&leaves, is_halved, &|bodies, width| problem.is_tight(bodies, width));
        let exponent = near.min(far).min(if jumps { 0.5 } else { f64::INFINITY });
        Ok(Some(Edge {
            exponent,
            beyond: leaves[1..].iter().map(|leaf| leaf.width).fold(f64::INFINITY, f64::min),
        }))
    }

    /// In a wedge of the angle ω, α is π/ω; or half that, if the temperature is given on just one face, or as good as given.
    ///
    /// `is_joint` tells by its bodies and its width whether an interface is perfect, or else insulates. Where one of either
    /// kind meet, the latter ends like a crack, which halves α too.
    fn least_exponent(
        &self,
        leaves: &[Leaf],
        is_halved: bool,
        is_joint: &dyn Fn([usize; 2], f64) -> bool,
    ) -> f64 {
        let insulates = |leaf: &Leaf| leaf.bodies().is_some_and(|bodies| !is_joint(bodies, leaf.width));
        let holds = |leaf: &Leaf, body: usize| !insulates(leaf) && self.holds(leaf, body);
        let is_crack = leaves.iter().any(insulates)
            && leaves.iter().any(|leaf| leaf.bodies().is_some() && !insulates(leaf));
        let mut least = f64::INFINITY;
        for (index, leaf) in leaves.iter().enumerate() {
            let beyond =
                if let Beyond::Subdomain(body) = leaf.patch.beyond { Some((body, -1.0)) } else { None };
            for (body, orientation) in [(leaf.patch.subdomain, 1.0)].into_iter().chain(beyond) {
                let others = leaves.iter().enumerate().filter(|&(other, _)| other != index);
                let wedges = others.map(|(_, other)| (leaf.angle_to(other, orientation), other));
                let (angle, next) = wedges.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((PI, leaf));
                let is_mixed = is_halved || is_crack || holds(leaf, body) != holds(next, body);
                least = least.min(if is_mixed { 0.5 } else { 1.0 } * PI / angle.max(STRAIGHT));
            }
        }
        least
    }

    /// Whether a body meets a given temperature there, or a better conductor, which acts like one.
    fn holds(&self, leaf: &Leaf, body: usize) -> bool {
        match leaf.patch.beyond {
            Beyond::Side(side) => self.laws[side].condition.is_dirichlet(),
            Beyond::Subdomain(beyond) => {
                self.conductivity(leaf.patch.subdomain).max(self.conductivity(beyond))
                    > self.conductivity(body)
            }
        }
    }

    fn conductivity(&self, body: usize) -> f64 {
        let problem = self.equation.problem();
        problem.conductivity_of(problem.partition().subdomains()[body].region())
    }

    /// For the material under a `point` of a side.
    fn has_high_biot(&self, side: usize, point: Vector) -> Result<bool, Error> {
        let problem = self.equation.problem();
        let surface = problem.surface();
        let transfer = self.laws[side].at(problem.end_time(), Place::of(&surface.side_point(side)))?.transfer;
        Ok(transfer * surface.side_area(side).sqrt()
            > HIGH_BIOT * problem.conductivity_of(problem.region_under(point)))
    }
}
