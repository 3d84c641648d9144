//! What ties the temperature w and the flux ψ on a panel, as coefficients of its functions.

use heatbem_assembly::Error;
use heatbem_assembly::internal::SideLaw;
use heatbem_kernels::small_matrix::{SmallMatrix, dot};

use crate::model::{Model, drive};
use crate::panels::{Beyond, DataRule, Panel, Panels};

/// The data has a row for each load.
#[derive(Clone, Debug)]
pub(crate) enum Law {
    /// w is this, and ψ is unknown.
    Given(SmallMatrix),
    /// ψ = G − h w, and w is unknown.
    Exchange { gain: SmallMatrix, transfer: Transfer },
    /// Both are unknown. ψ is the same on either side, and across a contact the temperature rises by `resistance` times ψ
    /// along the normal.
    Interface { resistance: f64 },
}

#[derive(Clone, Debug)]
pub(crate) enum Transfer {
    Uniform(f64),
    /// The matrix of the product with h.
    Varying(SmallMatrix),
}

/// Where the laws that are not linear are linearized.
#[derive(Default)]
pub(crate) struct Linearization<'a> {
    /// The coefficients of w on each of their panels.
    pub temperatures: &'a [Vec<f64>],
    /// 0 for tangents, or how far the secants reach.
    pub reach: f64,
    /// A flux that is added on each panel, to see what an error of that size does; or none.
    pub errors: &'a [f64],
}

/// The laws of all panels. Those of the sides that are marched are insulated here.
pub(crate) fn of_panels(model: &Model, panels: &dyn Panels, at: &Linearization) -> Result<Vec<Law>, Error> {
    let law = |panel: usize| {
        let Panel { body, beyond, .. } = panels.all()[panel];
        let side = match beyond {
            Beyond::Side(side) => side,
            Beyond::Body(other) => return Ok(Law::Interface { resistance: model.resistance([body, other]) }),
        };
        if model.loads.marched.sides.contains(&side) {
            let gain = SmallMatrix::zeros(model.loads.count(), panels.all()[panel].functions);
            return Ok(Law::Exchange { gain, transfer: Transfer::Uniform(0.0) });
        }
        let (law, rule) = (&model.laws[side], panels.data_rule(panel));
        if !law.is_linear() {
            return linearized(law, &rule, at, panel);
        }
        let shapes = rule.places.iter().map(|&place| model.loads.shapes(|t| drive(law, t, place)));
        let shapes = shapes.collect::<Result<Vec<_>, _>>()?;
        let data = coefficients(&rule, model.loads.count(), |load, point| shapes[point][load]);
        if law.condition.is_dirichlet() {
            return Ok(Law::Given(data));
        }
        let transfers = rule.places.iter().map(|&place| Ok(law.at(model.loads.reference(), place)?.transfer));
        Ok(Law::Exchange {
            gain: data,
            transfer: transfer(&rule, &transfers.collect::<Result<Vec<_>, Error>>()?),
        })
    };
    (0..panels.all().len()).map(law).collect()
}

/// A problem that is not linear and not marched is steady, and has one load.
fn linearized(law: &SideLaw, rule: &DataRule, at: &Linearization, panel: usize) -> Result<Law, Error> {
    let temperature = &at.temperatures[panel];
    let error = at.errors.get(panel).copied().unwrap_or(0.0);
    let exchange = |(point, &place): (usize, _)| {
        law.linearized(0.0, place, dot(rule.values.row(point), temperature), at.reach)
    };
    let exchanges = rule.places.iter().enumerate().map(exchange).collect::<Result<Vec<_>, _>>()?;
    let transfers: Vec<f64> = exchanges.iter().map(|exchange| exchange.transfer).collect();
    Ok(Law::Exchange {
        gain: coefficients(rule, 1, |_, point| exchanges[point].gain + error),
        transfer: transfer(rule, &transfers),
    })
}

/// From the `value` of each load at each point. A constant stays one to the last bit.
fn coefficients(rule: &DataRule, loads: usize, value: impl Fn(usize, usize) -> f64) -> SmallMatrix {
    SmallMatrix::from_fn(loads, rule.projection.rows, |load, function| {
        let first = value(load, 0);
        let terms = rule.projection.row(function).iter().enumerate();
        terms.map(|(point, factor)| factor * (value(load, point) - first)).sum::<f64>()
            + if function == 0 { first } else { 0.0 }
    })
}

fn transfer(rule: &DataRule, at_points: &[f64]) -> Transfer {
    if at_points.iter().all(|&h| h == at_points[0]) {
        return Transfer::Uniform(at_points[0]);
    }
    let product = SmallMatrix::from_fn(rule.values.rows, rule.values.columns, |point, j| {
        at_points[point] * rule.values.row(point)[j]
    });
    Transfer::Varying(rule.projection.times(&product))
}
