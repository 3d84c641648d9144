//! What the polynomials of the panels miss of the data.
//!
//! Both degrees of the estimate have the same data, so their difference is blind to this. It is felt only within a fraction of
//! the panel, where it does not cancel. It is known before any solve, so a mesh can be refined for it without one.

use std::f64::consts::PI;

use heatbem_assembly::Error;
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled, dot};

use crate::model::{Model, drive};
use crate::panels::{Beyond, Panels, Vector};
use crate::piece::{Mark, Marks};
use crate::time::fit::{Fit, Weights};

/// One step refines for no more than this factor, since the gain of a degree is only guessed.
const BOLDEST: f64 = 100.0;
/// The temperature that it causes near the panel, over its peak. Fitted to the `errors` benchmark. At a corner the data may be
/// singular and peak beyond the last sample, and all of it counts.
const FELT: f64 = 0.35;
/// Towards the ends of a panel its nodes crowd, and the slope of what is missed is so many times that in the middle.
const STEEPER: f64 = 3.0;
/// Where less of it arrives, it is below the error of the solution on that panel.
const LEAST_SHARE: f64 = 1e-6;

/// Where that is felt which a panel misses.
#[derive(Clone, Debug)]
pub(crate) struct Footprint {
    nodes: Vec<Vector>,
    /// About half the wavelength of what is missed.
    spacing: f64,
}

impl Footprint {
    pub fn new(panels: &dyn Panels, panel: usize) -> Self {
        let nodes = panels.nodes(panel).iter().map(|node| node.point).collect();
        Self { nodes, spacing: panels.all()[panel].spacing }
    }
}

/// What one panel misses.
#[derive(Clone, Debug)]
struct Missed {
    panel: usize,
    footprint: Footprint,
    /// The rate at which it decays.
    rate: f64,
    /// For each point of the panel's data and each load, the temperature that it causes there.
    values: SmallMatrix,
    /// How much of them arrives near the panel.
    felt: f64,
}

/// The panels that miss something near one point, each with the share of that which arrives.
#[derive(Clone, Debug, Default)]
pub(crate) struct Nearby(Vec<(usize, f64)>);

impl Nearby {
    /// For the temperature at a point, or for its slope. The panels are numbered as their `footprints` are.
    pub fn new<'a>(footprints: impl Iterator<Item = &'a Footprint>, point: Vector, is_slope: bool) -> Self {
        let arriving = |(index, Footprint { nodes, spacing }): (usize, &Footprint)| {
            let square = |node: &Vector| (0..3).map(|axis| (node[axis] - point[axis]).powi(2)).sum::<f64>();
            let distance = nodes.iter().map(square).fold(f64::INFINITY, f64::min).sqrt();
            let share = (-PI * (distance / spacing - 1.0).max(0.0)).exp();
            (share > LEAST_SHARE)
                .then(|| (index, share * if is_slope { STEEPER * PI / spacing } else { 1.0 }))
        };
        Self(footprints.enumerate().filter_map(arriving).collect())
    }

    /// The most that arrives of the `error` of any of them.
    pub fn largest(&self, error: impl Fn(usize) -> f64) -> f64 {
        self.0.iter().map(|&(index, share)| share * error(index)).fold(0.0, f64::max)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Oscillation {
    all: Vec<Missed>,
    /// The most that a panel misses, over the data of its side.
    pub largest_share: f64,
}

impl Oscillation {
    pub fn new(model: &Model, panels: &dyn Panels) -> Result<Self, Error> {
        let mut all = Vec::new();
        let mut largest_data = vec![f64::MIN_POSITIVE; model.laws.len()];
        let mut largest_missed = vec![0.0f64; model.laws.len()];
        for (index, panel) in panels.all().iter().enumerate() {
            let Beyond::Side(side) = panel.beyond else { continue };
            let law = &model.laws[side];
            if law.is_constant() {
                continue;
            }
            let rule = panels.data_rule(index);
            let shapes = rule.places.iter().map(|&place| model.loads.shapes(|t| drive(law, t, place)));
            let shapes = shapes.collect::<Result<Vec<_>, _>>()?;
            let spacing = panel.spacing;
            // A flux of the wave number π/spacing meets this conductance.
            let conductance = match law.condition.is_dirichlet() {
                true => 1.0,
                false => {
                    let transfer = law.at(model.loads.reference(), rule.places[0])?.transfer;
                    PI * model.bodies[panel.body].conductivity / spacing + transfer
                }
            };
            let data = SmallMatrix::from_fn(shapes.len(), model.loads.count(), |point, load| {
                (shapes[point][load] - shapes[0][load]) / conductance
            });
            let mut values = rule.values.times(&rule.projection.times(&data));
            add_scaled(&mut values.values, -1.0, &data.values);
            largest_data[side] =
                shapes.iter().flatten().fold(largest_data[side], |most, shape| most.max(shape.abs()));
            let missed = conductance * values.values.iter().fold(0.0f64, |most, value| most.max(value.abs()));
            largest_missed[side] = largest_missed[side].max(missed);
            if missed > 0.0 {
                let rate = model.bodies[panel.body].diffusivity * (PI / spacing).powi(2);
                let is_at_corner = panels.pieces(index).iter().any(|piece| piece.singular_tail().is_some());
                let felt = if is_at_corner { 1.0 } else { FELT };
                all.push(Missed {
                    panel: index,
                    footprint: Footprint::new(panels, index),
                    rate,
                    values,
                    felt,
                });
            }
        }
        let shares = largest_missed.iter().zip(largest_data).map(|(missed, data)| missed / data);
        Ok(Self { all, largest_share: shares.fold(0.0, f64::max) })
    }

    /// The marks for so many `panels` that take it below the `tolerance`; none if it is.
    pub fn marks(&self, panels: usize, tolerance: f64) -> Option<Vec<Marks>> {
        let mut marks = vec![Marks::default(); panels];
        for missed in &self.all {
            let of_point = |loads: &[f64]| loads.iter().map(|value| value.abs()).sum::<f64>();
            let size = missed.values.values.chunks(missed.values.columns).map(of_point).fold(0.0, f64::max);
            marks[missed.panel] =
                [Mark { is_for_data: true, ..Mark::of((size / tolerance).clamp(1.0, BOLDEST)) }; 2];
        }
        marks.iter().flatten().any(|mark| mark.reduction > 1.0).then_some(marks)
    }

    /// For the temperature at a point, or for its slope.
    pub fn near(&self, point: Vector, is_slope: bool) -> Nearby {
        Nearby::new(self.all.iter().map(|missed| &missed.footprint), point, is_slope)
    }

    /// The error there at one time. What is missed follows the data at once on a given temperature, and else at its rate.
    pub fn error(&self, nearby: &Nearby, fit: &Fit, weights: &Weights) -> f64 {
        let of_panel = |index: usize| {
            let Missed { rate, values, felt, .. } = &self.all[index];
            let slower =
                fit.moduli.iter().take_while(|modulus| (f64::MIN_POSITIVE..*rate).contains(modulus)).count();
            let of_loads = weights.signed.iter().skip(slower.saturating_sub(1)).step_by(fit.shifts.len());
            let delayed: Vec<f64> = of_loads.take(values.columns).copied().collect();
            let at_once = &weights.data[..values.columns];
            let of_point = |loads: &[f64]| dot(loads, &delayed).abs().max(dot(loads, at_once).abs());
            felt * values.values.chunks(values.columns).map(of_point).fold(0.0, f64::max)
        };
        nearby.largest(of_panel)
    }
}
