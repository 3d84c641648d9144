//! Loads for the errors that no refinement reduces. By the maximum principle they weigh most if they all have one sign.

use std::collections::HashMap;

use heatbem_assembly::internal::{Enriched, Roughness};
use heatbem_mesh::Element;

use crate::Error;

/// The integral of 1 over an element, time being κt.
fn area(enriched: &Enriched, element: Element) -> f64 {
    let equation = enriched.solution.equation();
    let frame = equation.frame();
    Roughness::of(equation).kappa(element) * frame.duration(element.time()) * frame.length(element.space())
}

/// The errors of tiles that miss the data. Unless the temperature is given all round, the error of the initial potential
/// adds up over time, and is among them.
pub(super) fn misfits(enriched: &Enriched) -> Result<Vec<f64>, Error> {
    let (equation, elements) = (enriched.solution.equation(), enriched.solution.mesh().elements());
    let (data, n) = (Roughness::of(equation), enriched.functionals.degree().functions());
    let (mut load, mut known) = (vec![0.0; enriched.defect.len()], HashMap::new());
    for (e, &element) in elements.iter().enumerate() {
        let mut error = data.misfit(element);
        if !equation.problem().is_dirichlet() {
            let key = (
                equation.problem().partition().subdomain_of(equation.frame().side(element.space())),
                element.time(),
            );
            error += match known.get(&key) {
                Some(&initial) => initial,
                None => *known.entry(key).or_insert(data.initial_error(element)?),
            };
            load[(elements.len() + e) * n] = enriched.exchange_errors(e).1;
        }
        load[e * n] = area(enriched, element) * error;
    }
    Ok(load)
}

/// A residual as large as the temperatures in each subdomain's sums, whose accuracy is relative to it. With the temperature
/// given all round its solution is that constant, and the load is left zero.
pub(super) fn noise(enriched: &Enriched) -> Vec<f64> {
    let (mesh, problem) = (enriched.solution.mesh(), enriched.solution.equation().problem());
    let (mut load, n) = (vec![0.0; enriched.defect.len()], enriched.functionals.degree().functions());
    if !problem.is_dirichlet() {
        let magnitudes = enriched.magnitudes();
        for (load, &element) in load.iter_mut().step_by(n).zip(mesh.elements()) {
            *load = area(enriched, element)
                * magnitudes[problem.partition().subdomain_of(mesh.frame().side(element.space()))];
        }
    }
    load
}
