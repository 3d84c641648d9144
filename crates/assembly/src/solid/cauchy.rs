//! Flux and temperature on the surface, and what they leave of the integral equation.

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_operators::Degree;
use heatbem_operators::solid::Space;
use heatbem_operators::solid::internal::{Layers, Options, sizes};

use crate::error::Error;
use crate::problem::Method;

/// The coefficients of φ and of −w, so that the temperature is u₀ + V `self[0]` + K `self[1]`.
pub(super) type Cauchy = [Vec<f64>; 2];

/// The factors of K and of the identity in the equation V φ + (a K + b) (−w) = 0.
pub(super) fn factors(method: Method) -> [f64; 2] {
    if method == Method::Direct { [1.0, 0.5] } else { [0.0, 1.0] }
}

/// The same polynomials in another degree: cut off, or filled with zeros.
pub(super) fn in_degree(coefficients: &[f64], from: Degree, to: Degree) -> Vec<f64> {
    let ([m, n], [k, l]) = (sizes(from), sizes(to));
    let mut new = vec![0.0; coefficients.len() / (m * n) * k * l];
    for (new, old) in new.chunks_exact_mut(k * l).zip(coefficients.chunks_exact(m * n)) {
        new.chunks_exact_mut(l).zip(old.chunks_exact(n)).for_each(|(new, old)| add_scaled(new, 1.0, old));
    }
    new
}

/// The lowest degree that holds all of `coefficients`; none if they are zero.
fn own_degree(coefficients: &[f64], degree: Degree) -> Option<Degree> {
    let [m, n] = sizes(degree);
    let used =
        coefficients.iter().enumerate().filter(|own| *own.1 != 0.0).map(|(k, _)| [k % (m * n) / n, k % n]);
    let [a, i] = used.reduce(|most, own| [most[0].max(own[0]), most[1].max(own[1])])?;
    Degree::new(heatbem_kernels::polynomial::Dubiner::degree_of(i), a).ok()
}

/// ⟨V φ + (a K + b) (−w), test functions⟩ for `data` of the `trial` space, without holding entries. Each layer is summed in
/// the lowest degree that its density has.
pub(super) fn defect(
    [test, trial]: [&Space; 2],
    data: &Cauchy,
    method: Method,
    options: Options,
) -> Result<Vec<f64>, Error> {
    let [double, jump] = factors(method);
    let mut sums = in_degree(&data[1], trial.degree(), test.degree());
    sums.iter_mut().zip(test.masses()).for_each(|(sum, mass)| *sum *= jump * mass);
    let mut degrees = [
        own_degree(&data[0], trial.degree()),
        own_degree(&data[1], trial.degree()).filter(|_| double != 0.0),
    ];
    // Together the two share their search, their integrals and their far field.
    if let [Some(first), Some(second)] = degrees
        && first.space() == second.space()
    {
        degrees = [Some(Degree::new(first.space(), first.time().max(second.time()))?); 2];
    }
    while let Some(degree) = degrees[0].or(degrees[1]) {
        let kinds = degrees.map(|own| own == Some(degree));
        let [flux, cooling] = [0, 1].map(|kind| in_degree(&data[kind], trial.degree(), degree));
        let layers = Layers::new([test, &trial.with_degree(degree)?], kinds, options)?;
        add_scaled(&mut sums, 1.0, &layers.apply([&flux, &cooling])?);
        degrees = degrees.map(|own| own.filter(|&own| own != degree));
    }
    Ok(sums)
}
