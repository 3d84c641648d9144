//! What the polynomials of the panels miss of the data.
//!
//! Both degrees of the estimate have the same data, so their difference is blind to this. It is felt only within a fraction of
//! the panel, where it does not cancel. It is known before any solve, so a mesh can be refined for it without one.

use std::f64::consts::PI;

use heatbem_assembly::Error;
use heatbem_kernels::small_matrix::dot;

use crate::marking::Mark;
use crate::model::{Model, drive};
use crate::panels::{Beyond, Panels, Vector};

/// One step refines for no more than this factor, since the gain of a degree is only guessed.
const BOLDEST: f64 = 100.0;

/// What one panel misses.
#[derive(Clone, Debug)]
struct Missed {
    panel: usize,
    nodes: Vec<Vector>,
    /// About half the wavelength of what is missed.
    spacing: f64,
    /// For each load, the temperature that it causes on the panel.
    sizes: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Oscillation(Vec<Missed>);

impl Oscillation {
    pub fn new(model: &Model, panels: &dyn Panels) -> Result<Self, Error> {
        let mut all = Vec::new();
        for (index, panel) in panels.all().iter().enumerate() {
            let Beyond::Side(side) = panel.beyond else { continue };
            let law = &model.laws[side];
            if law.is_constant() {
                continue;
            }
            let rule = panels.data_rule(index);
            let shapes = rule.places.iter().map(|&place| model.loads.shapes(|t| drive(law, t, place)));
            let shapes = shapes.collect::<Result<Vec<_>, _>>()?;
            let spacing = panel.width / panel.functions as f64;
            // A flux of the wave number π/spacing meets this conductance.
            let conductance = match law.condition.is_dirichlet() {
                true => 1.0,
                false => {
                    let transfer = law.at(model.loads.reference(), rule.places[0])?.transfer;
                    PI * model.bodies[panel.body].conductivity / spacing + transfer
                }
            };
            let size = |load: usize| {
                let values: Vec<f64> = shapes.iter().map(|shape| shape[load] - shapes[0][load]).collect();
                let coefficients: Vec<f64> =
                    (0..panel.functions).map(|j| dot(rule.projection.row(j), &values)).collect();
                let missed = (0..values.len())
                    .map(|point| (values[point] - dot(rule.values.row(point), &coefficients)).abs());
                missed.fold(0.0, f64::max) / conductance
            };
            let sizes: Vec<f64> = (0..model.loads.count()).map(size).collect();
            if sizes.iter().any(|&size| size > 0.0) {
                let nodes = panels.nodes(index).iter().map(|node| node.point).collect();
                all.push(Missed { panel: index, nodes, spacing, sizes });
            }
        }
        Ok(Self(all))
    }

    /// The marks for so many `panels` that take it below the `tolerance`; none if it is.
    pub fn marks(&self, panels: usize, tolerance: f64) -> Option<Vec<Mark>> {
        let mut marks = vec![Mark { reduction: 1.0, decay: 0.0 }; panels];
        for missed in &self.0 {
            marks[missed.panel].reduction =
                (missed.sizes.iter().sum::<f64>() / tolerance).clamp(1.0, BOLDEST);
        }
        marks.iter().any(|mark| mark.reduction > 1.0).then_some(marks)
    }

    /// For each of so many `loads`, the error of the temperature at a point, or of its slope.
    pub fn at(&self, point: Vector, loads: usize, is_slope: bool) -> Vec<f64> {
        let mut errors = vec![0.0f64; loads];
        for missed in &self.0 {
            let square = |node: &Vector| (0..3).map(|axis| (node[axis] - point[axis]).powi(2)).sum::<f64>();
            let distance = missed.nodes.iter().map(square).fold(f64::INFINITY, f64::min).sqrt();
            let decay = (-PI * (distance / missed.spacing - 1.0).max(0.0)).exp();
            let factor = decay * if is_slope { PI / missed.spacing } else { 1.0 };
            errors.iter_mut().zip(&missed.sizes).for_each(|(error, size)| *error = error.max(factor * size));
        }
        errors
    }
}
