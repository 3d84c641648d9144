//! What ties the temperature w and the flux ψ on a panel, as coefficients of its functions.

use heatbem_assembly::Error;
use heatbem_assembly::internal::SideLaw;
use heatbem_kernels::small_matrix::{SmallMatrix, dot};

use crate::model::{Model, drive};
use crate::panels::{Beyond, Panels};

/// The data has a row for each load.
#[derive(Clone, Debug)]
pub(crate) enum Law {
    /// w is this, and ψ is unknown.
    Given(SmallMatrix),
    /// ψ = G − h w, and w is unknown.
    Exchange { gain: SmallMatrix, transfer: Transfer },
    /// Both are unknown, and the same on either side.
    Contact,
}

#[derive(Clone, Debug)]
pub(crate) enum Transfer {
    Uniform(f64),
    /// The matrix of the product with h.
    Varying(SmallMatrix),
}

/// The laws of all panels. Radiation is linearized at the `temperatures` that each panel has at its nodes.
pub(crate) fn of_panels(
    model: &Model,
    panels: &dyn Panels,
    temperatures: &[Vec<f64>],
) -> Result<Vec<Law>, Error> {
    let law = |panel: usize| {
        let Beyond::Side(side) = panels.all()[panel].beyond else { return Ok(Law::Contact) };
        let law = &model.laws[side];
        if law.emission() > 0.0 {
            return radiating(law, panels, panel, &temperatures[panel]);
        }
        let places = panels.places(panel);
        let shapes = places.iter().map(|&place| model.loads.shapes(|t| drive(law, t, place)));
        let shapes = shapes.collect::<Result<Vec<_>, _>>()?;
        let data = coefficients(panels, panel, model.loads.count(), |load, node| shapes[node][load]);
        if law.condition.is_dirichlet() {
            return Ok(Law::Given(data));
        }
        let transfers = places.iter().map(|&place| Ok(law.at(model.loads.reference(), place)?.transfer));
        Ok(Law::Exchange {
            gain: data,
            transfer: transfer(panels, panel, &transfers.collect::<Result<Vec<_>, Error>>()?),
        })
    };
    (0..panels.all().len()).map(law).collect()
}

/// A problem with radiation is steady, and has one load.
fn radiating(law: &SideLaw, panels: &dyn Panels, panel: usize, temperatures: &[f64]) -> Result<Law, Error> {
    let at_nodes =
        panels.places(panel).into_iter().zip(temperatures).map(|(place, &w)| law.linearized(0.0, place, w));
    let at_nodes = at_nodes.collect::<Result<Vec<_>, _>>()?;
    let transfers: Vec<f64> = at_nodes.iter().map(|exchange| exchange.transfer).collect();
    Ok(Law::Exchange {
        gain: coefficients(panels, panel, 1, |_, node| at_nodes[node].gain),
        transfer: transfer(panels, panel, &transfers),
    })
}

/// From the `value` of each load at each node. A constant stays one to the last bit.
fn coefficients(
    panels: &dyn Panels,
    panel: usize,
    loads: usize,
    value: impl Fn(usize, usize) -> f64,
) -> SmallMatrix {
    let analysis = panels.analysis(panel);
    SmallMatrix::from_fn(loads, analysis.rows, |load, function| {
        let first = value(load, 0);
        let changes: Vec<f64> = (0..analysis.columns).map(|node| value(load, node) - first).collect();
        dot(analysis.row(function), &changes) + if function == 0 { first } else { 0.0 }
    })
}

fn transfer(panels: &dyn Panels, panel: usize, at_nodes: &[f64]) -> Transfer {
    if at_nodes.iter().all(|&h| h == at_nodes[0]) {
        return Transfer::Uniform(at_nodes[0]);
    }
    let synthesis = panels.synthesis(panel);
    let product = SmallMatrix::from_fn(synthesis.rows, synthesis.columns, |node, j| {
        at_nodes[node] * synthesis.row(node)[j]
    });
    Transfer::Varying(panels.analysis(panel).times(&product))
}
