//! All panels of a plane domain.

use std::sync::Arc;

use heatbem_assembly::{Equation, Error};
use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_mesh::shape::Anchor;
use heatbem_mesh::vector::norm;
use heatbem_quadrature::cached::gauss;

use super::curve::Curve;
use super::grading::{Feature, grade};
use super::quadrature::Rules;
use super::shape::Shape;
use crate::demand::Demand;
use crate::legendre;
use crate::panels::{DataRule, Panel, Panels, Rule, Silhouette, Site, Spot, Target, Trace, Vector};
use crate::piece::{GRADING, Marks, Piece, Policy};

/// Beyond the highest degree, halving gains as much for each unknown. At a corner the degree gains only like a power, which beats
/// cutting up to about the third.
const POLICY: Policy = Policy {
    most_degree: 9,
    corner_degree: 3,
    data_degree: 3,
    tip_degree: 9,
    steepest: GRADING,
    halves: true,
};
/// A panel that is a smaller share of its side covers a speck of it.
const BROAD: f64 = 1.0 / 32.0;
/// Points that are closer than this share of the diameter are one.
const TOUCH: f64 = 2e-15;
/// A point within this share of a panel from its end is taken to be there.
const AT_END: f64 = 1e-9;
/// So many points beyond its functions integrate the polynomials of a tile, and the next few terms of the data.
const DATA_POINTS: usize = 5;

/// What all meshes of an equation share.
#[derive(Debug)]
pub(super) struct Outline {
    pub equation: Equation,
    pub origin: Anchor,
    pub curves: Vec<Curve>,
    pub features: Vec<Feature>,
    /// For each side of the skeleton, the parameters between which its data is smooth.
    pub breaks: Vec<Vec<f64>>,
    /// For each body.
    pub diffusivities: Vec<f64>,
}

#[derive(Debug)]
pub(super) struct PlaneMesh {
    pub outline: Arc<Outline>,
    /// In the order of the curves, and along each.
    pub rules: Vec<Rules>,
    panels: Vec<Panel>,
    moments: Vec<Vec<f64>>,
    touch: f64,
}

impl PlaneMesh {
    /// Of the `pieces`, graded for shifts up to `top`.
    pub fn new(outline: &Arc<Outline>, pieces: Vec<Piece>, top: f64, precision: f64) -> Self {
        let curves = &outline.curves;
        let mut graded = Vec::new();
        pieces.into_iter().for_each(|piece| grade(piece, curves, &outline.features, top, &mut graded));
        let with_rules = |(piece, shape): (Piece, Shape)| {
            let curve = &curves[piece.carrier];
            let bodies = outline.diffusivities.iter().enumerate().filter(|&(body, _)| curve.bounds(body));
            let reach =
                bodies.map(|(_, diffusivity)| (diffusivity / top).sqrt()).fold(f64::INFINITY, f64::min);
            Rules::new(piece, shape, curve, Demand { logarithm: -precision.ln(), reach })
        };
        let rules: Vec<Rules> = graded.into_iter().map(with_rules).collect();
        let panel = |rules: &Rules| {
            let curve = &curves[rules.piece.carrier];
            Panel {
                functions: rules.functions(),
                lower: rules.piece.degree + 1,
                body: curve.body,
                beyond: curve.beyond,
                width: rules.shape.width,
                spacing: rules.shape.width / rules.functions() as f64,
                is_broad: rules.piece.share() >= BROAD,
            }
        };
        Self {
            outline: outline.clone(),
            panels: rules.iter().map(panel).collect(),
            moments: rules.iter().map(|rules| rules.moments(&curves[rules.piece.carrier])).collect(),
            touch: TOUCH * outline.equation.frame().boundary().diameter(),
            rules,
        }
    }

    /// Its pieces, refined as the `marks` say, if there are any.
    pub fn refined_pieces(&self, marks: &[Marks]) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (index, rules) in self.rules.iter().enumerate() {
            match marks.get(index) {
                Some(&[mark, _]) => rules.piece.refine(mark, POLICY, &mut pieces),
                None => pieces.push(rules.piece),
            }
        }
        pieces
    }

    fn curve(&self, panel: usize) -> &Curve {
        &self.outline.curves[self.rules[panel].piece.carrier]
    }

    fn target(&self, panel: usize, xi: f64) -> Target {
        let [x, y] = self.curve(panel).point(self.rules[panel].piece.parameter(xi));
        Target { point: [x, y, 0.0], foot: Some((panel, [xi, 0.0])) }
    }

    /// For a side of the skeleton: the side that its curve runs along, and whether that is the other way.
    pub fn along(&self, side: usize) -> (usize, bool) {
        let twin = self.outline.equation.frame().boundary().twin(side);
        twin.filter(|twin| twin.side < side).map_or((side, false), |twin| (twin.side, twin.reversed))
    }

    /// The first panel of that curve that reaches the parameter `s`.
    pub fn panel_at(&self, side: usize, s: f64) -> usize {
        let curves = &self.outline.curves;
        self.rules
            .partition_point(|rules| (curves[rules.piece.carrier].side, rules.piece.range[1]) < (side, s))
    }
}

impl Panels for PlaneMesh {
    fn all(&self) -> &[Panel] {
        &self.panels
    }

    fn pieces(&self, panel: usize) -> &[Piece] {
        std::slice::from_ref(&self.rules[panel].piece)
    }

    fn degrees(&self, _: usize, function: usize) -> [usize; 2] {
        [function, 0]
    }

    fn nodes(&self, panel: usize) -> Vec<Target> {
        self.rules[panel].nodes.points.iter().map(|&xi| self.target(panel, xi)).collect()
    }

    /// Gauss's rule on each tile of the data.
    fn data_rule(&self, panel: usize) -> DataRule {
        let (piece, curve, functions) =
            (self.rules[panel].piece, self.curve(panel), self.panels[panel].functions);
        let breaks = &self.outline.breaks[curve.side];
        let inner =
            breaks.iter().map(|s| (s - piece.range[0]) / piece.share()).filter(|xi| 0.0 < *xi && *xi < 1.0);
        let ends: Vec<f64> = [0.0].into_iter().chain(inner).chain([1.0]).collect();
        let rule = gauss(functions + if breaks.is_empty() { 1 } else { DATA_POINTS });
        let on_tile = |ends: &[f64]| {
            let (start, width) = (ends[0], ends[1] - ends[0]);
            rule.iter().map(move |(x, weight)| (start + x * width, weight * width))
        };
        let points: Vec<(f64, f64)> = ends.windows(2).flat_map(on_tile).collect();
        let values = Polynomials::Legendre(functions as u8).at_all(points.iter().map(|&(xi, _)| xi));
        let projection = SmallMatrix::from_fn(functions, points.len(), |j, point| {
            (2 * j + 1) as f64 * points[point].1 * values.row(point)[j]
        });
        let place = |&(xi, _): &(f64, f64)| self.outline.equation.place_on(curve.side, piece.parameter(xi));
        let lengths =
            points.iter().map(|&(xi, weight)| weight * piece.share() * curve.normal(piece.parameter(xi)).1);
        DataRule { places: points.iter().map(place).collect(), values, projection }
            .keeping_integral(lengths, &self.moments[panel])
    }

    fn analysis(&self, panel: usize) -> &SmallMatrix {
        &self.rules[panel].nodes.analysis
    }

    fn synthesis(&self, panel: usize) -> &SmallMatrix {
        &self.rules[panel].nodes.synthesis
    }

    fn moments(&self, panel: usize) -> &[f64] {
        &self.moments[panel]
    }

    fn rule<'a>(&'a self, panel: usize, target: &Target, scratch: &'a mut Rule) -> &'a Rule {
        let (rules, point) = (&self.rules[panel], [target.point[0], target.point[1]]);
        let touches =
            |&end: &usize| (0..2).all(|axis| (rules.shape.ends[end][axis] - point[axis]).abs() <= self.touch);
        let foot = match target.foot {
            Some((holder, [xi, _])) if holder == panel => Some(xi),
            Some((_, [0.0 | 1.0, _])) => (0..2).find(touches).map(|end| end as f64),
            _ => None,
        };
        match foot {
            Some(xi) => rules.on(self.curve(panel), xi, scratch),
            None => rules.away(self.curve(panel), point, scratch),
        }
    }

    fn locate(&self, [x, y, _]: Vector) -> Result<Site, Error> {
        let located = self.outline.equation.locate([x, y])?;
        let on_panel = |(side, s): (usize, f64)| {
            let (side, is_reversed) = self.along(side);
            let s = if is_reversed { 1.0 - s } else { s };
            let panel = self.panel_at(side, s);
            let piece = self.rules[panel].piece;
            let xi = ((s - piece.range[0]) / piece.share()).clamp(0.0, 1.0);
            let is_at_end = (xi - xi.round()).abs() < AT_END.max(1e-13 / piece.share());
            self.target(panel, if is_at_end { xi.round() } else { xi })
        };
        let inside = || {
            let [x, y] = Anchor::from([x, y]).minus(self.outline.origin);
            Target { point: [x, y, 0.0], foot: None }
        };
        let target = located.foot.map_or_else(inside, on_panel);
        Ok(Site { target, body: located.subdomain, given: located.given, depth: located.depth, moved: 0.0 })
    }

    fn silhouette(&self, panel: usize) -> Silhouette {
        let shape = self.rules[panel].shape;
        Silhouette {
            corners: [0, 0, 1, 1].map(|end| [shape.ends[end][0], shape.ends[end][1], 0.0]),
            widths: [shape.width, 0.0],
            turning: [shape.turning, 0.0],
            smoothness: shape.smoothness(),
        }
    }

    fn spot(&self, panel: usize, [xi, _]: [f64; 2]) -> Spot {
        let piece = self.rules[panel].piece;
        let ([x, y], speed) = self.curve(panel).normal(piece.parameter(xi));
        Spot { point: self.target(panel, xi).point, normal: [x, y, 0.0], jacobian: piece.share() * speed }
    }

    fn trace(&self, (panel, [xi, _]): (usize, [f64; 2])) -> Trace {
        let (piece, functions) = (self.rules[panel].piece, self.panels[panel].functions);
        let ([x, y], speed) = self.curve(panel).normal(piece.parameter(xi));
        let velocity = self.curve(panel).velocity(piece.parameter(xi));
        let values = Polynomials::Legendre(functions as u8).at(xi);
        let slope = |j: usize| {
            let factor = legendre::slope(&values, j) / (piece.share() * speed * norm(velocity));
            [factor * velocity[0], factor * velocity[1], 0.0]
        };
        Trace {
            normal: [x, y, 0.0],
            values: values[..functions].to_vec(),
            slopes: (0..functions).map(slope).collect(),
        }
    }
}
