//! All panels of a solid.

use std::ops::Range;
use std::sync::Arc;

use heatbem_assembly::solid::Equation;
use heatbem_assembly::{Error, Place};
use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_mesh::solid::Location;
use heatbem_mesh::solid::vector::{add, cross, dot, norm, scaled, sub};

use super::cell::Cell;
use super::grading::{Grading, Tile};
use super::modes::{MOST_DEGREE, Modes, Samples};
use super::patch::Patch;
use super::quadrature::Rules;
use crate::demand::Demand;
use crate::legendre;
use crate::panels::{Beyond, DataRule, Panel, Panels, Rule, Site, Target, Trace, Vector};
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

/// What all meshes of an equation share.
#[derive(Debug)]
pub(super) struct Hull {
    pub equation: Equation,
    pub origin: Vector,
    pub patches: Vec<Patch>,
    /// For each triangle of the surface, its patch.
    pub patch_of: Vec<usize>,
    pub grading: Grading,
    /// For each side, whether its data may depend on the place.
    pub has_function: Vec<bool>,
}

#[derive(Debug)]
pub(super) struct SolidMesh {
    pub hull: Arc<Hull>,
    /// In the order of the patches.
    tiles: Vec<Tile>,
    pub rules: Vec<Rules>,
    panels: Vec<Panel>,
    moments: Vec<Vec<f64>>,
    touch: f64,
}

impl SolidMesh {
    /// Of the `tiles`, graded for shifts up to `top`.
    pub fn new(hull: &Arc<Hull>, tiles: Vec<Tile>, top: f64, precision: f64) -> Self {
        let problem = hull.equation.problem();
        let demand = Demand { logarithm: -precision.ln(), reach: (problem.kappa() / top).sqrt() };
        let mut graded = Vec::new();
        for tile in tiles {
            hull.grading.grade(tile, &hull.patches[tile.patch()], demand.reach, &mut graded);
        }
        let with_rules = |tile: &Tile| {
            let cell = hull.patches[tile.patch()].cell;
            let modes = Modes::of(tile.0.map(|piece| piece.degree));
            Rules::new(cell.part(tile.ranges()), cell.normal(), modes, demand)
        };
        let rules: Vec<Rules> = graded.iter().map(with_rules).collect();
        let panel = |(tile, rules): (&Tile, &Rules)| {
            let widths = rules.cell.widths();
            let spacings = [0, 1].map(|direction| widths[direction] / rules.modes.counts[direction] as f64);
            Panel {
                functions: rules.modes.degrees.len(),
                lower: rules.modes.lower,
                body: 0,
                beyond: Beyond::Side(hull.patches[tile.patch()].side),
                width: widths[0].min(widths[1]),
                spacing: spacings[0].max(spacings[1]),
                is_broad: tile.0.iter().all(|piece| piece.share() >= BROAD),
            }
        };
        Self {
            hull: hull.clone(),
            panels: graded.iter().zip(&rules).map(panel).collect(),
            moments: rules.iter().map(Rules::moments).collect(),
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

    /// The panels of the patch that holds a triangle of the surface.
    pub fn panels_of(&self, triangle: usize) -> Range<usize> {
        let before = |patch: usize| self.tiles.partition_point(|tile| tile.patch() < patch);
        before(self.hull.patch_of[triangle])..before(self.hull.patch_of[triangle] + 1)
    }

    /// The panel of a point on a triangle of the surface, and its parameters there.
    pub fn foot(&self, triangle: usize, point: Vector) -> (usize, [f64; 2]) {
        let at =
            self.hull.patches[self.hull.patch_of[triangle]].cell.parameters(sub(point, self.hull.origin));
        let holds = |&panel: &usize| {
            self.tiles[panel].ranges().iter().zip(at).all(|(&[start, end], x)| start <= x && x <= end)
        };
        let panel = self.panels_of(triangle).find(holds).unwrap_or(self.panels_of(triangle).start);
        let widths = self.rules[panel].cell.widths();
        let within = |direction: usize| {
            let piece = self.tiles[panel].0[direction];
            let xi = ((at[direction] - piece.range[0]) / piece.share()).clamp(0.0, 1.0);
            if (xi - xi.round()).abs() * widths[direction] < 4.0 * self.touch { xi.round() } else { xi }
        };
        (panel, [within(0), within(1)])
    }

    fn target(&self, panel: usize, at: [f64; 2]) -> Target {
        Target { point: self.rules[panel].cell.point(at), foot: Some((panel, at)) }
    }

    /// The parameters of a point on the rim of a `cell`, if it lies there.
    fn on_rim(&self, cell: &Cell, point: Vector) -> Option<[f64; 2]> {
        let [of_u, of_v] = cell.seen_from(point).nearest_on_edges();
        let end_of = |edges: [(f64, f64); 2]| (0..2).find(|&end| edges[end].1 <= self.touch);
        match (end_of(of_u), end_of(of_v)) {
            (Some(u), Some(v)) => Some([u as f64, v as f64]),
            (Some(u), None) => Some([u as f64, of_u[u].0]),
            (None, Some(v)) => Some([of_v[v].0, v as f64]),
            (None, None) => None,
        }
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
        let Rules { cell, modes, .. } = &self.rules[panel];
        let side = self.hull.patches[self.tiles[panel].patch()].side;
        let more = if self.hull.has_function[side] { DATA_POINTS } else { 0 };
        let Samples { points, synthesis, analysis } =
            Samples::new(&modes.degrees, modes.counts.map(|count| count + more));
        let places =
            points.iter().map(|&(at, _)| Place::of(&add(cell.point(at), self.hull.origin))).collect();
        let areas = points.iter().map(|&(at, weight)| weight * cell.jacobian(at));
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
            Some((_, [0.0 | 1.0, _] | [_, 0.0 | 1.0])) => self.on_rim(&rules.cell, target.point),
            _ => None,
        };
        match foot {
            Some(at) => rules.on(at, scratch),
            None => rules.away(target.point, scratch),
        }
    }

    fn locate(&self, point: Vector) -> Result<Site, Error> {
        let problem = self.hull.equation.problem();
        let surface = problem.surface();
        problem.check_probes(&[[0.0, point[0], point[1], point[2]]])?;
        let nearest = surface.nearest(point);
        let side = surface.side_of(nearest.triangle);
        let is_on = surface.locate(point) != Location::Inside;
        let target = if is_on || nearest.distance <= self.touch {
            let (panel, at) = self.foot(nearest.triangle, point);
            self.target(panel, at)
        } else {
            Target { point: sub(point, self.hull.origin), foot: None }
        };
        let given = (target.foot.is_some() && problem.condition_of(side).is_dirichlet()).then_some(side);
        Ok(Site { target, body: 0, given, depth: nearest.distance })
    }

    fn trace(&self, (panel, at): (usize, [f64; 2])) -> Trace {
        let Rules { cell, modes, normal, .. } = &self.rules[panel];
        // The tip of a triangle has no tangent in u.
        let at = if norm(cell.tangents(at)[0]) > self.touch { at } else { [at[0], 1.0 - 1e-3] };
        let [by_u, by_v] = cell.tangents(at);
        let jacobian = dot(cross(by_u, by_v), *normal);
        let [of_u, of_v] =
            [cross(by_v, *normal), cross(*normal, by_u)].map(|dual| scaled(dual, jacobian.recip()));
        let [in_u, in_v] = [0, 1].map(|k| Polynomials::Legendre(modes.counts[k] as u8).at(at[k]));
        let slope = |&[i, j]: &[usize; 2]| {
            add(
                scaled(of_u, legendre::slope(&in_u, i) * in_v[j]),
                scaled(of_v, in_u[i] * legendre::slope(&in_v, j)),
            )
        };
        Trace {
            normal: *normal,
            values: modes.at(at).collect(),
            slopes: modes.degrees.iter().map(slope).collect(),
        }
    }
}
