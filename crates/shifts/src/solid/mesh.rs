//! All panels of a solid.

use std::cmp::Reverse;
use std::sync::Arc;

use heatbem_assembly::{Error, Place};
use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_mesh::solid::bounds::Bounds;
use heatbem_mesh::solid::cell::WHOLE;
use heatbem_mesh::solid::vector::{add, cross, distance, dot, norm, scaled, sub};
use heatbem_mesh::solid::{self, Location};

use super::grading::Tile;
use super::hull::{Hull, Patch};
use super::modes::{MOST_DEGREE, Modes, Samples};
use super::quadrature::Rules;
use crate::demand::Demand;
use crate::legendre;
use crate::panels::{DataRule, Panel, Panels, Rule, Silhouette, Site, Spot, Target, Trace, Vector};
use crate::piece::{Marks, Piece, Policy};

/// A cut makes a whole row of panels, so that one steep cut beats two. Measured on cubes, from inside and outside.
const POLICY: Policy = Policy {
    most_degree: MOST_DEGREE,
    corner_degree: 3,
    data_degree: MOST_DEGREE,
    tip_degree: 3,
    steepest: 0.05,
    halves: false,
};
/// A panel that is a smaller share of its patch, in either direction, covers a speck or a stripe of it.
const BROAD: f64 = 1.0 / 32.0;
/// Points that are closer than this share of the diameter are one.
const TOUCH: f64 = 1e-11;
/// So many points beyond the nodes integrate the next few terms of data that is a function.
const DATA_POINTS: usize = 5;

#[derive(Debug)]
pub(super) struct SolidMesh {
    pub hull: Arc<Hull>,
    /// In the order of the patches.
    tiles: Vec<Tile>,
    pub rules: Vec<Rules>,
    panels: Vec<Panel>,
    moments: Vec<Vec<f64>>,
    bounds: Vec<Bounds>,
    touch: f64,
}

impl SolidMesh {
    /// Of the `tiles`, graded for shifts up to `top`.
    pub fn new(hull: &Arc<Hull>, tiles: Vec<Tile>, top: f64, precision: f64) -> Self {
        let problem = hull.equation.problem();
        let demand_on = |patch: &Patch| {
            let subdomains = problem.partition().subdomains();
            let diffusivities = patch.bodies().map(|body| problem.kappa_of(subdomains[body].region()));
            Demand {
                logarithm: -precision.ln(),
                reach: (diffusivities.fold(f64::INFINITY, f64::min) / top).sqrt(),
            }
        };
        let mut graded = Vec::new();
        for tile in tiles {
            let patch = &hull.patches[tile.patch()];
            hull.grading.grade(tile, &patch.chart, demand_on(patch).reach, &mut graded);
        }
        let with_rules = |tile: &Tile| {
            let patch = &hull.patches[tile.patch()];
            Rules::new(
                &patch.chart,
                tile.ranges(),
                Modes::of(tile.0.map(|piece| piece.degree)),
                demand_on(patch),
            )
        };
        let rules: Vec<Rules> = graded.iter().map(with_rules).collect();
        let panel = |(tile, rules): (&Tile, &Rules)| {
            let widths = rules.chart.chord().widths();
            let spacings = [0, 1].map(|direction| widths[direction] / rules.modes.counts[direction] as f64);
            Panel {
                functions: rules.modes.degrees.len(),
                lower: rules.modes.lower,
                body: hull.patches[tile.patch()].body,
                beyond: hull.patches[tile.patch()].beyond,
                width: widths[0].min(widths[1]),
                spacing: spacings[0].max(spacings[1]),
                is_broad: tile.0.iter().all(|piece| piece.share() >= BROAD),
            }
        };
        Self {
            hull: hull.clone(),
            panels: graded.iter().zip(&rules).map(panel).collect(),
            moments: rules.iter().map(Rules::moments).collect(),
            bounds: rules.iter().map(|rules| rules.chart.bounds()).collect(),
            touch: TOUCH * problem.surface().diameter(),
            tiles: graded,
            rules,
        }
    }

    /// Its tiles, refined as the `marks` say, if there are any.
    pub fn refined_tiles(&self, marks: &[Marks]) -> Vec<Tile> {
        let mut tiles = Vec::new();
        for (index, tile) in self.tiles.iter().enumerate() {
            let [in_u, in_v] = [0, 1].map(|direction| {
                let mark = marks.get(index).map(|marks| marks[direction]).unwrap_or_default();
                let mut pieces: Vec<Piece> = Vec::new();
                tile.0[direction].refine(mark, POLICY, &mut pieces);
                pieces
            });
            tiles.extend(in_v.iter().flat_map(|&v| in_u.iter().map(move |&u| Tile([u, v]))));
        }
        tiles
    }

    /// The panel of a place on a patch, and its parameters there.
    pub fn foot(&self, solid::Place { patch, at, .. }: solid::Place) -> (usize, [f64; 2]) {
        let [first, end] =
            [patch, patch + 1].map(|patch| self.tiles.partition_point(|tile| tile.patch() < patch));
        let holds = |&panel: &usize| {
            self.tiles[panel].ranges().iter().zip(at).all(|(&[start, end], x)| start <= x && x <= end)
        };
        let panel = (first..end).find(holds).unwrap_or(first);
        let pieces = self.tiles[panel].0;
        let within = [0, 1].map(|k| ((at[k] - pieces[k].range[0]) / pieces[k].share()).clamp(0.0, 1.0));
        (panel, self.snapped(panel, within))
    }

    /// The place of a `point` on the patch of a panel, if it lies within that, as closely as the patch is fitted.
    pub fn on_patch_of(&self, panel: usize, point: Vector) -> Option<solid::Place> {
        let place = self.hull.partition.place(self.tiles[panel].patch(), point);
        let is_within = place.at.iter().all(|&x| 0.0 < x && x < 1.0);
        (is_within && place.distance <= self.touch + self.slack(panel)).then_some(place)
    }

    /// Parameters that miss the rim of a panel only by rounding lie on it.
    fn snapped(&self, panel: usize, at: [f64; 2]) -> [f64; 2] {
        let chart = &self.rules[panel].chart;
        let widths = chart.chord().widths();
        let [u, v] = [0, 1].map(|k| {
            if (at[k] - at[k].round()).abs() * widths[k] < 4.0 * self.touch { at[k].round() } else { at[k] }
        });
        if v == 1.0 && chart.has_tip() { [0.0, 1.0] } else { [u, v] }
    }

    fn target(&self, panel: usize, at: [f64; 2]) -> Target {
        Target { point: self.rules[panel].chart.point(at), foot: Some((panel, at)) }
    }

    fn slack(&self, panel: usize) -> f64 {
        self.hull.patches[self.tiles[panel].patch()].slack
    }

    /// The parameters of a point on the rim of a panel, if it lies there. It comes from the rim of a `holder`.
    fn on_rim(&self, panel: usize, point: Vector, holder: usize) -> Option<[f64; 2]> {
        let chart = &self.rules[panel].chart;
        let is_apart = self.tiles[panel].patch() != self.tiles[holder].patch();
        let slack = if is_apart { self.slack(panel) + self.slack(holder) } else { 0.0 };
        let touch = self.touch + 2.0 * slack;
        let at = (self.bounds[panel].distance(point) <= touch).then(|| chart.nearest(point))?;
        (distance(chart.point(at), point) <= touch).then(|| self.snapped(panel, at))
    }

    /// A place that is nearer to another patch than the two fit together is moved onto its own rim. In the gap between them the
    /// body has no angle.
    fn out_of_gap(&self, mut place: solid::Place) -> solid::Place {
        let patches = &self.hull.patches;
        let (point, tangents) = patches[place.patch].chart.at(place.at);
        let most = patches.iter().map(|patch| patch.slack).fold(0.0, f64::max);
        let own = patches[place.patch].slack;
        let others = self.hull.partition.near(add(point, self.hull.origin), own + most).into_iter();
        let gaps = others.filter(|other| other.patch != place.patch).filter_map(|other| {
            let slack = own + patches[other.patch].slack;
            (other.distance < slack).then_some(slack)
        });
        let gap = gaps.fold(0.0, f64::max);
        for (x, tangent) in place.at.iter_mut().zip(tangents) {
            if (*x - x.round()).abs() * norm(tangent) < 2.0 * gap {
                *x = x.round();
            }
        }
        place
    }

    /// Where a point on the walls is read: on a side with a given temperature if it lies on one, and in the best conductor.
    fn on_wall(&self, nearest: solid::Place, point: Vector) -> Site {
        let problem = self.hull.equation.problem();
        let partition = &self.hull.partition;
        let given = |place: &solid::Place| {
            partition.patches()[place.patch].side().filter(|&side| problem.condition_of(side).is_dirichlet())
        };
        let conductivity = |body: usize| problem.conductivity_of(partition.subdomains()[body].region());
        let places =
            partition.near(point, nearest.distance + self.touch + self.hull.patches[nearest.patch].slack);
        let choices = places
            .iter()
            .flat_map(|place| self.hull.patches[place.patch].bodies().map(move |body| (*place, body)));
        let merit = |&(place, body): &(solid::Place, usize)| {
            (given(&place).is_some(), conductivity(body), Reverse(place.patch))
        };
        let best = choices.reduce(|best, other| if merit(&other) > merit(&best) { other } else { best });
        let (place, body) = best.unwrap_or((nearest, self.hull.patches[nearest.patch].body));
        let (panel, at) = self.foot(self.out_of_gap(place));
        let target = self.target(panel, at);
        let moved = distance(target.point, sub(point, self.hull.origin));
        // One within the slack of a side may lie off the surface itself, and then does not have the given temperature.
        let is_on =
            !matches!(problem.surface().locate(point), Location::Inside) || nearest.distance <= self.touch;
        let moved = if moved > 8.0 * self.touch { moved } else { 0.0 };
        Site { target, body, given: given(&place).filter(|_| is_on), depth: nearest.distance, moved }
    }
}

impl Panels for SolidMesh {
    fn all(&self) -> &[Panel] {
        &self.panels
    }

    fn pieces(&self, panel: usize) -> &[Piece] {
        &self.tiles[panel].0
    }

    fn degrees(&self, panel: usize, function: usize) -> [usize; 2] {
        self.rules[panel].modes.degrees[function]
    }

    fn nodes(&self, panel: usize) -> Vec<Target> {
        self.rules[panel].modes.at_nodes.points.iter().map(|&(at, _)| self.target(panel, at)).collect()
    }

    fn analysis(&self, panel: usize) -> &SmallMatrix {
        &self.rules[panel].modes.at_nodes.analysis
    }

    fn synthesis(&self, panel: usize) -> &SmallMatrix {
        &self.rules[panel].modes.at_nodes.synthesis
    }

    fn data_rule(&self, panel: usize) -> DataRule {
        let rules @ Rules { chart, modes, .. } = &self.rules[panel];
        let more = self.hull.side_with_function(self.tiles[panel].patch()).map_or(0, |_| DATA_POINTS);
        let Samples { points, synthesis, analysis } =
            Samples::new(&modes.degrees, modes.counts.map(|count| count + more));
        let places =
            points.iter().map(|&(at, _)| Place::of(&add(chart.point(at), self.hull.origin))).collect();
        let areas = points.iter().map(|&(at, weight)| weight * rules.normal_at(at).1);
        DataRule { places, values: synthesis, projection: analysis }
            .keeping_integral(areas, &self.moments[panel])
    }

    fn moments(&self, panel: usize) -> &[f64] {
        &self.moments[panel]
    }

    fn rule<'a>(&'a self, panel: usize, target: &Target, scratch: &'a mut Rule) -> &'a Rule {
        let rules = &self.rules[panel];
        let foot = match target.foot {
            Some((holder, at)) if holder == panel => Some(at),
            Some((holder, [0.0 | 1.0, _] | [_, 0.0 | 1.0])) => self.on_rim(panel, target.point, holder),
            _ => None,
        };
        match foot {
            Some(at) => rules.on(at, scratch),
            None => rules.away(target.point, scratch),
        }
    }

    fn locate(&self, point: Vector) -> Result<Site, Error> {
        let problem = self.hull.equation.problem();
        problem.check_probes(&[[0.0, point[0], point[1], point[2]]])?;
        let partition = &self.hull.partition;
        let nearest = partition.nearest(point, &|_| true).expect("a domain has patches");
        let slack = self.hull.patches[nearest.patch].slack;
        if nearest.distance <= self.touch + slack || problem.surface().locate(point) != Location::Inside {
            return Ok(self.on_wall(nearest, point));
        }
        let target = Target { point: sub(point, self.hull.origin), foot: None };
        Ok(Site {
            target,
            body: partition.subdomain_at(point),
            given: None,
            depth: nearest.distance,
            moved: 0.0,
        })
    }

    fn silhouette(&self, panel: usize) -> Silhouette {
        let (chord, turning) = self.rules[panel].chart.outline_of(WHOLE);
        let [[a, b], [c, d]] = chord.0;
        Silhouette { corners: [a, b, c, d], widths: chord.widths(), turning, smoothness: f64::INFINITY }
    }

    fn spot(&self, panel: usize, at: [f64; 2]) -> Spot {
        let (normal, jacobian) = self.rules[panel].normal_at(at);
        Spot { point: self.rules[panel].chart.point(at), normal, jacobian }
    }

    fn trace(&self, (panel, at): (usize, [f64; 2])) -> Trace {
        let Rules { chart, modes, .. } = &self.rules[panel];
        // Two lines of the parameters through the point. At a tip only those of v have a direction.
        let is_tip = chart.has_tip() && at[1] == 1.0;
        let lines = if is_tip { [([0.0, 1.0], 1), ([1.0, 1.0], 1)] } else { [(at, 0), (at, 1)] };
        let [first, second] = lines.map(|(at, direction)| chart.at(at).1[direction]);
        let normal = self.rules[panel].normal_at(if is_tip { [0.5; 2] } else { at }).0;
        let area = dot(cross(first, second), normal);
        let duals = [cross(second, normal), cross(normal, first)].map(|dual| scaled(dual, area.recip()));

        let mut slopes = vec![[0.0; 3]; modes.degrees.len()];
        for ((at, direction), dual) in lines.into_iter().zip(duals) {
            let values = [0, 1].map(|k| Polynomials::Legendre(modes.counts[k] as u8).at(at[k]));
            for (slope, degrees) in slopes.iter_mut().zip(&modes.degrees) {
                let along = legendre::slope(&values[direction], degrees[direction]);
                *slope = add(*slope, scaled(dual, along * values[1 - direction][degrees[1 - direction]]));
            }
        }
        Trace { normal, values: modes.at(at), slopes }
    }
}
