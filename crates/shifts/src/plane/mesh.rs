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
use super::piece::{Piece, Shape};
use super::quadrature::{Demand, Rules};
use crate::legendre;
use crate::marking::Mark;
use crate::panels::{DataRule, Panel, Panels, Rule, Site, Target, Trace, Vector};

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
            let curve = &curves[piece.curve];
            let bodies = outline.diffusivities.iter().enumerate().filter(|&(body, _)| curve.bounds(body));
            let reach =
                bodies.map(|(_, diffusivity)| (diffusivity / top).sqrt()).fold(f64::INFINITY, f64::min);
            Rules::new(piece, shape, curve, Demand { logarithm: -precision.ln(), reach })
        };
        let rules: Vec<Rules> = graded.into_iter().map(with_rules).collect();
        let panel = |rules: &Rules| Panel {
            functions: rules.functions(),
            lower: rules.piece.degree + 1,
            body: curves[rules.piece.curve].body,
            beyond: curves[rules.piece.curve].beyond,
            width: rules.shape.width,
            is_broad: rules.piece.share() >= BROAD,
        };
        Self {
            outline: outline.clone(),
            panels: rules.iter().map(panel).collect(),
            moments: rules.iter().map(|rules| rules.moments(&curves[rules.piece.curve])).collect(),
            touch: TOUCH * outline.equation.frame().boundary().diameter(),
            rules,
        }
    }

    /// Its pieces, refined as the `marks` say, if there are any.
    pub fn refined_pieces(&self, marks: &[Mark]) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (index, rules) in self.rules.iter().enumerate() {
            match marks.get(index) {
                Some(&mark) => rules.piece.refine(mark, &mut pieces),
                None => pieces.push(rules.piece),
            }
        }
        pieces
    }

    fn curve(&self, panel: usize) -> &Curve {
        &self.outline.curves[self.rules[panel].piece.curve]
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
        self.rules.partition_point(|rules| (curves[rules.piece.curve].side, rules.piece.range[1]) < (side, s))
    }
}

impl Panels for PlaneMesh {
    fn all(&self) -> &[Panel] {
        &self.panels
    }

    fn degree(&self) -> usize {
        self.rules.iter().map(|rules| rules.piece.degree).max().unwrap_or(0)
    }

    fn nodes(&self, panel: usize) -> Vec<Target> {
        gauss(self.panels[panel].functions).nodes().iter().map(|&xi| self.target(panel, xi)).collect()
    }

    /// Gauss's rule on each tile of the data. The constant makes up for what the others miss of the integral along the curve.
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
        let mut projection = SmallMatrix::from_fn(functions, points.len(), |j, point| {
            (2 * j + 1) as f64 * points[point].1 * values.row(point)[j]
        });
        let moments = &self.moments[panel];
        for (point, &(xi, weight)) in points.iter().enumerate() {
            let length = weight * piece.share() * curve.normal(piece.parameter(xi)).1;
            let of_others: f64 = (1..functions).map(|j| moments[j] * projection.row(j)[point]).sum();
            projection.row_mut(0)[point] = (length - of_others) / moments[0];
        }
        let place = |&(xi, _): &(f64, f64)| self.outline.equation.place_on(curve.side, piece.parameter(xi));
        DataRule { places: points.iter().map(place).collect(), values, projection }
    }

    fn analysis(&self, panel: usize) -> &SmallMatrix {
        legendre::analysis(self.panels[panel].functions)
    }

    fn synthesis(&self, panel: usize) -> &SmallMatrix {
        legendre::synthesis(self.panels[panel].functions)
    }

    fn moments(&self, panel: usize) -> &[f64] {
        &self.moments[panel]
    }

    fn rule<'a>(&'a self, panel: usize, target: &Target, scratch: &'a mut Rule) -> &'a Rule {
        let (rules, point) = (&self.rules[panel], [target.point[0], target.point[1]]);
        let touches =
            |&end: &usize| (0..2).all(|axis| (rules.shape.ends[end][axis] - point[axis]).abs() <= self.touch);
        let foot = match target.foot {
            Some((own, [xi, _])) if own == panel => Some(xi),
            Some((_, [0.0 | 1.0, _])) => (0..2).find(touches).map(|end| end as f64),
            _ => None,
        };
        match foot {
            Some(xi) => rules.on(self.curve(panel), xi, scratch),
            None => rules.away(self.curve(panel), point, scratch),
        }
    }

    fn singular_tail(&self, panel: usize) -> Option<f64> {
        self.rules[panel].piece.singular_tail()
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
        Ok(Site { target, body: located.subdomain, given: located.given, depth: located.depth })
    }

    fn trace(&self, (panel, [xi, _]): (usize, [f64; 2])) -> Trace {
        let (piece, functions) = (self.rules[panel].piece, self.panels[panel].functions);
        let ([x, y], speed) = self.curve(panel).normal(piece.parameter(xi));
        let velocity = self.curve(panel).velocity(piece.parameter(xi));
        let values = Polynomials::Legendre(functions as u8).at(xi);
        // d/dξ Pⱼ(2ξ − 1) = 2 Σ (2i + 1) Pᵢ over i = j − 1, j − 3, …
        let slope = |j: usize| {
            let by_parameter: f64 =
                (0..j).rev().step_by(2).map(|i| 2.0 * (2 * i + 1) as f64 * values[i]).sum();
            let factor = by_parameter / (piece.share() * speed * norm(velocity));
            [factor * velocity[0], factor * velocity[1], 0.0]
        };
        Trace {
            normal: [x, y, 0.0],
            values: values[..functions].to_vec(),
            slopes: (0..functions).map(slope).collect(),
        }
    }
}
