//! The times and places of one extreme: how to move among them, and their heights.

use std::collections::HashMap;

use heatbem_assembly::internal::SideLaw;
use heatbem_assembly::{Equation, Place, Problem, Solution, Start};
use heatbem_mesh::solid::vector::{add, distance, scaled};

use super::extreme::{Extreme, Scope};
use super::times::Timeline;
use super::walls::{Body, Foot, Piece, Vector, Walled};
use crate::Error;

/// The directions in which a site moves, as indices of its [`Offsets`]: time, the two tangents, and the inward normal.
pub(super) const TIME: usize = 0;
const TANGENTS: [usize; 2] = [1, 2];
const INWARD: usize = 3;
pub(super) type Offsets = [f64; 4];

/// A jump of the data counts from this share of its size on.
const LEAST_FALL: f64 = 1e-3;

/// A point of a body, with the nearest point of its wall.
#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    pub point: Vector,
    pub foot: Foot,
    pub is_on_wall: bool,
}

impl Position {
    pub fn on(foot: Foot) -> Self {
        Self { point: foot.point, foot, is_on_wall: true }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub t: f64,
    pub position: Position,
}

/// What may bring a pulse of heat to a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Driver {
    Side(usize),
    SourceOf(usize),
}

/// The part of an extreme's scope that one search covers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Part {
    /// The sides with a given temperature.
    Given,
    /// All else, and those sides where a climb leads to them.
    Unknown,
}

#[derive(Clone, Debug)]
pub(super) struct Terrain<D: Walled> {
    pub equation: Equation<D>,
    pub bodies: Vec<Body>,
    /// For each side of the problem.
    pub laws: Vec<SideLaw>,
    pub scope: Scope,
    pub part: Part,
    pub timeline: Timeline,
    /// What turns a temperature into a height.
    pub sign: f64,
}

impl<D: Walled> Terrain<D> {
    pub fn new(equation: &Equation<D>, extreme: &Extreme) -> Self {
        let problem = equation.problem();
        Self {
            equation: equation.clone(),
            bodies: D::bodies(problem),
            laws: (0..problem.geometry().side_count()).map(|side| problem.plain_law(side)).collect(),
            scope: extreme.scope.clone(),
            part: Part::Unknown,
            timeline: Timeline::of_solution(equation, extreme.start(problem), extreme.sense().sign()),
            sign: extreme.sense().sign(),
        }
    }

    pub fn problem(&self) -> &Problem<D> {
        self.equation.problem()
    }

    pub fn piece_of(&self, foot: &Foot) -> Piece {
        D::piece(self.problem(), foot.piece)
    }

    /// The probe of a site. On a contact it lies just beside it, in the site's own body.
    pub fn probe(&self, site: &Site) -> D::Probe {
        let mut point = D::Point::default();
        point.as_mut().copy_from_slice(&site.position.point[..D::AXES.len()]);
        D::probe(site.t, self.problem().off_contacts(self.piece_of(&site.position.foot).body, point))
    }

    /// Those of many sites, of which most differ only in time.
    fn probes<'a>(&self, sites: impl Iterator<Item = &'a Site>) -> Vec<D::Probe> {
        if self.problem().contacts().is_empty() {
            return sites.map(|site| self.probe(site)).collect();
        }
        let mut points = HashMap::new();
        let probe = |site: &Site| {
            let key = (site.position.foot.piece, site.position.point.map(f64::to_bits));
            D::probe(site.t, *points.entry(key).or_insert_with(|| D::point_of(self.probe(site))))
        };
        sites.map(probe).collect()
    }

    /// Whether it has more than walls.
    pub fn has_interior(&self) -> bool {
        self.part == Part::Unknown && !matches!(self.scope, Scope::Sides(_))
    }

    pub fn holds_body(&self, body: usize) -> bool {
        match &self.scope {
            Scope::Regions(regions) => {
                self.bodies[body].region.is_some_and(|region| regions.binary_search(&region).is_ok())
            }
            Scope::Domain | Scope::Sides(_) => true,
        }
    }

    pub fn holds(&self, foot: &Foot) -> bool {
        self.holds_piece(self.piece_of(foot))
    }

    fn holds_piece(&self, piece: Piece) -> bool {
        let is_in_scope = match &self.scope {
            Scope::Sides(sides) => piece.side.is_some_and(|side| sides.binary_search(&side).is_ok()),
            Scope::Domain | Scope::Regions(_) => self.holds_body(piece.body),
        };
        is_in_scope && (self.part == Part::Unknown || self.is_given_on(piece))
    }

    pub fn is_given(&self, foot: &Foot) -> bool {
        self.is_given_on(self.piece_of(foot))
    }

    fn is_given_on(&self, piece: Piece) -> bool {
        piece.side.is_some_and(|side| self.laws[side].condition.is_dirichlet())
    }

    /// The side of a position if its data varies, and else its body if that has a source.
    pub fn driver(&self, position: &Position) -> Result<Option<Driver>, Error> {
        let piece = self.piece_of(&position.foot);
        let side = piece.side.filter(|&side| position.is_on_wall && !self.laws[side].is_constant());
        let source = D::source(&self.equation, piece.body, 0.0)?.map(|_| Driver::SourceOf(piece.body));
        Ok(side.map(Driver::Side).or(source))
    }

    /// Whether the temperature at this time is u₀.
    pub fn is_initial(&self, t: f64) -> bool {
        t == 0.0 && self.problem().starts_from() == Start::Given
    }

    /// The directions in which a site with this `height` may have to move. The interior is left out wherever the maximum
    /// principle allows: just under a wall, the temperature is as rough as the polynomials on it, and would lead a climb astray.
    pub fn axes(&self, site: &Site, height: f64) -> Result<Vec<usize>, Error> {
        let Position { foot, is_on_wall, .. } = site.position;
        let has_source = D::source(&self.equation, self.piece_of(&foot).body, site.t)?.is_some();
        let is_open = self.has_interior() && (has_source || site.t == self.timeline.samples[0]);
        let falls_inwards = !self.is_initial(site.t) && self.sign * self.influx(site, site.t, height)? > 0.0;
        let time = (self.timeline.samples.len() > 1 && (is_on_wall || has_source)).then_some(TIME);
        let tangents = TANGENTS.into_iter().take(D::AXES.len() - 1);
        Ok(time.into_iter().chain(tangents).chain((is_open && !falls_inwards).then_some(INWARD)).collect())
    }

    /// What the law of its side lets in at the time `t`, at a site with this `height`; 0 where there is no such law.
    fn influx(&self, Site { position, .. }: &Site, t: f64, height: f64) -> Result<f64, Error> {
        let Some(side) = self.piece_of(&position.foot).side.filter(|_| position.is_on_wall) else {
            return Ok(0.0);
        };
        let temperature = self.sign * height;
        Ok(self.laws[side].influx(t, Place::of(&position.point[..D::AXES.len()]), temperature)?)
    }

    /// The point of the wall that is nearest to `x`, without leaving the terrain. At an edge it stays on the piece of `start`.
    pub fn slide(&self, start: &Foot, x: Vector) -> Foot {
        let nearest = D::foot(self.problem(), self.piece_of(start).body, x);
        if nearest.piece == start.piece {
            return nearest;
        }
        let same = D::foot_from(self.problem(), start, x);
        let is_nearer = |foot: &Foot| distance(foot.point, x) < (1.0 - 1e-9) * distance(same.point, x);
        if !is_nearer(&nearest) {
            same
        } else if self.holds(&nearest) {
            nearest
        } else {
            let is_held = |piece: usize| self.holds_piece(D::piece(self.problem(), piece));
            D::foot_on_rim(self.problem(), &is_held, x).filter(is_nearer).unwrap_or(same)
        }
    }

    /// `x` if it lies in the body, and else the nearest point of its wall.
    pub fn position_in(&self, body: usize, x: Vector) -> Position {
        let foot = D::foot(self.problem(), body, x);
        if D::is_inside(self.problem(), body, x) {
            Position { point: x, foot, is_on_wall: false }
        } else {
            Position::on(foot)
        }
    }

    /// The site at these `offsets` from another, or as near to that as the terrain and the time `limits` allow. On a wall the
    /// tangents follow it.
    pub fn moved(&self, site: &Site, limits: [f64; 2], offsets: Offsets) -> Site {
        let t = (site.t + offsets[TIME]).clamp(limits[0], limits[1]);
        let Position { point, mut foot, is_on_wall } = site.position;
        let mut x = (0..2).fold(point, |x, k| add(x, scaled(foot.tangents[k], offsets[TANGENTS[k]])));
        if is_on_wall && x != point {
            foot = self.slide(&foot, x);
            x = foot.point;
        }
        let position = if is_on_wall && offsets[INWARD] <= 0.0 {
            Position::on(foot)
        } else if x == point && offsets[INWARD] == 0.0 {
            site.position
        } else {
            self.position_in(self.piece_of(&foot).body, add(x, scaled(foot.inward, offsets[INWARD])))
        };
        Site { t, position }
    }

    /// How far one step from a site with this `height` may go in time.
    pub fn limits(&self, site: &Site, height: f64) -> Result<[f64; 2], Error> {
        let [first, last] = self.timeline.limits(site.t);
        let is_last =
            self.timeline.is_stop(site.t) && (self.is_initial(site.t) || self.falls_at(site, height)?);
        Ok([first, if is_last { site.t } else { last }])
    }

    /// Whether the data of a site's own side or body jumps against the extreme, at the stop that is its time. The response to
    /// that is steepest at once, so no summit hides just after it. Anywhere else it comes with a delay.
    pub fn falls_at(&self, site: &Site, height: f64) -> Result<bool, Error> {
        let is_seam = site.t == 0.0 && self.problem().starts_from() == Start::Periodic;
        let before = if is_seam { self.problem().end_time() - self.timeline.after(0.0) } else { site.t };
        let after = self.timeline.after(site.t).min(self.problem().end_time());
        let falls = |drive: &dyn Fn(f64) -> Result<f64, Error>| {
            let [before, after] = [drive(before)?, drive(after)?];
            Ok::<_, Error>(self.sign * (before - after) > LEAST_FALL * before.abs().max(after.abs()))
        };
        let Position { foot, is_on_wall, .. } = site.position;
        let piece = self.piece_of(&foot);
        let is_joined =
            |&beyond: &usize| is_on_wall && self.problem().resistance_between([piece.body, beyond]) == 0.0;
        for body in [piece.body].into_iter().chain(piece.beyond.filter(is_joined)) {
            if falls(&|t| Ok(D::source(&self.equation, body, t)?.unwrap_or(0.0)))? {
                return Ok(true);
            }
        }
        falls(&|t| self.influx(site, t, height))
    }

    /// The temperature of a site, if the data gives it. Where that jumps, it is the limit from the site's own piece or body.
    pub fn known(&self, Site { t, position }: &Site) -> Option<Result<f64, Error>> {
        let piece = self.piece_of(&position.foot);
        let place = Place::of(&position.point[..D::AXES.len()]);
        let given =
            piece.side.filter(|_| position.is_on_wall).and_then(|side| self.laws[side].given(*t, place));
        let initial = || {
            self.is_initial(*t).then(|| D::initial(self.problem(), &self.bodies[piece.body], position.point))
        };
        given.map(|given| Ok(given?)).or_else(initial)
    }

    pub fn heights(&self, solution: &Solution<D>, sites: &[Site]) -> Result<Vec<f64>, Error> {
        let mut heights = vec![0.0; sites.len()];
        let mut unknown = Vec::new();
        for (index, site) in sites.iter().enumerate() {
            match self.known(site) {
                Some(temperature) => heights[index] = self.sign * temperature?,
                None => unknown.push(index),
            }
        }
        if !unknown.is_empty() {
            let probes = self.probes(unknown.iter().map(|&index| &sites[index]));
            for (index, temperature) in unknown.into_iter().zip(solution.temperatures_at(&probes)?) {
                heights[index] = self.sign * temperature;
            }
        }
        Ok(heights)
    }
}
