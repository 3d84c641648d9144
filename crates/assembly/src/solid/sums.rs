//! The layers applied once, without holding their entries.

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::solid::Surface;
use heatbem_operators::Degree;
use heatbem_operators::solid::Space;
use heatbem_operators::solid::internal::{Layers, Options};

use crate::discretization::Precision;
use crate::engine::basis::Basis;
use crate::engine::cauchy::Cauchy;
use crate::error::Error;
use crate::problem::{Geometry, Method};

/// The options of such a product, which holds nothing that a budget would count.
pub(super) fn once(precision: Precision) -> Options {
    Options { accuracy: precision.accuracy, compress: precision.compress, memory: u64::MAX }
}

pub(super) fn negated(values: &[f64]) -> Vec<f64> {
    values.iter().map(|value| -value).collect()
}

/// The moments against `test` of what `data` of the `trial` space leaves of the equation: (K + ½) w − V φ, or w − V φ with
/// the indirect method.
pub(super) fn residual(
    test: &Space,
    trial: &Space,
    data: &Cauchy,
    method: Method,
    options: Options,
) -> Result<Vec<f64>, Error> {
    let (for_double, jump) = match method {
        Method::Direct => (&data.temperature[..], 0.5),
        Method::Indirect => (&[][..], 1.0),
    };
    let mut moments = negated(&layers(test, trial, &data.flux, for_double, options)?);
    let temperature =
        Surface::basis(trial.degree()).convert(&data.temperature, Surface::basis(test.degree()));
    for ((moment, mass), w) in moments.iter_mut().zip(test.masses()).zip(temperature) {
        *moment += jump * mass * w;
    }
    Ok(moments)
}

/// The moments of V φ − K w. Each layer is summed in the lowest degree that its density has.
pub(super) fn layers(
    test: &Space,
    trial: &Space,
    flux: &[f64],
    temperature: &[f64],
    options: Options,
) -> Result<Vec<f64>, Error> {
    let basis = Surface::basis(trial.degree());
    let sum = |degree: Degree, kinds: [bool; 2]| {
        let [flux, temperature] =
            [flux, temperature].map(|density| basis.convert(density, basis.with_degree(degree)));
        Layers::new([test, &trial.with_degree(degree)?], kinds, options)?
            .apply([&flux, &negated(&temperature)])
    };
    let of_flux = lowest_degree(flux, basis);
    let of_temperature = lowest_degree(temperature, basis);
    // Together the two share their search, their integrals and their far field.
    if let (Some(first), Some(second)) = (of_flux, of_temperature)
        && first.space() == second.space()
    {
        return Ok(sum(Degree::new(first.space(), first.time().max(second.time()))?, [true, true])?);
    }
    let mut moments = vec![0.0; test.len()];
    if let Some(degree) = of_flux {
        add_scaled(&mut moments, 1.0, &sum(degree, [true, false])?);
    }
    if let Some(degree) = of_temperature {
        add_scaled(&mut moments, 1.0, &sum(degree, [false, true])?);
    }
    Ok(moments)
}

/// The lowest degree that holds all of `coefficients`; none if they are zero.
fn lowest_degree(coefficients: &[f64], basis: Basis) -> Option<Degree> {
    let n = basis.functions();
    let is_used = |&k: &usize| coefficients.iter().skip(k).step_by(n).any(|&value| value != 0.0);
    let degrees: Vec<_> = (0..n).filter(is_used).map(|k| basis.degrees_of(k)).collect();
    let space = degrees.iter().map(|degrees| degrees.space).max()?;
    let time = degrees.iter().map(|degrees| degrees.time).max()?;
    Degree::new(space, time).ok()
}
