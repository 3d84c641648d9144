//! The direct method's density is the flux.

use std::f64::consts::PI;

use heatbem_assembly::Problem;
use heatbem_mesh::{Boundary, Mesh, Outline, Split};
use heatbem_quadrature::gauss_legendre;

use crate::common::*;

/// The error of Φ in L², for the blob.
fn flux_error(mesh: &Mesh) -> f64 {
    let (boundary, rule) = (mesh.boundary(), gauss_legendre(3).unwrap());
    let solution = solve(&blob_problem(boundary, mesh.end_time()), mesh);
    let squared = mesh.prisms().zip(solution.density()).map(|(p, density)| {
        let error = |u: f64, v: f64| {
            let (t, s) = (p.t0 + u * (p.t1 - p.t0), p.s0 + v * (p.s1 - p.s0));
            let (gradient, normal) =
                (blob_gradient(t, boundary.point(p.side, s)), boundary.normal(p.side, s));
            (density - gradient[0] * normal[0] - gradient[1] * normal[1]).powi(2)
        };
        rule.integrate(|u| rule.integrate(|v| error(u, v)))
            * (p.t1 - p.t0)
            * (p.s1 - p.s0)
            * boundary.side_length(p.side)
    });
    squared.sum::<f64>().sqrt()
}

#[test]
fn the_flux_converges_with_the_first_order() {
    for boundary in [pentagon(), disk()] {
        let errors = [3, 4, 5].map(|steps| flux_error(&uniform(&boundary, 0.1, steps)));
        assert!(
            errors.windows(2).all(|pair| (0.9..1.15).contains(&(pair[0] / pair[1]).log2())),
            "{errors:?}"
        );
    }
}

/// A wrong angle at a corner would leave a residual there that does not fall.
#[test]
fn the_residual_falls_at_corners_and_at_time_zero() {
    for boundary in [pentagon(), quarter_disk(), plate(), wedge()] {
        let [coarse, fine] = [2, 4].map(|steps| {
            let mesh = uniform(&boundary, 0.1, steps);
            let residual = solve(&blob_problem(&boundary, 0.1), &mesh).residual(&grid(&mesh)).unwrap();
            largest_difference(&residual, &vec![0.0; residual.len()])
        });
        assert!(fine < 0.3 * coarse && fine < 5e-3, "{coarse:e} {fine:e}");
    }
}

/// A plate that ends up at the temperature of its edges has taken up its area times the difference.
#[test]
fn the_heat_balance_closes() {
    let (kappa, end_time) = (2.5, 0.4);
    let problem = Problem::new(plate(), end_time)
        .unwrap()
        .diffusivity(kappa)
        .initial(|x| 10.0 + x[0])
        .dirichlet_value(30.0);
    let mut mesh = uniform(&plate(), end_time, 3);
    grade(&mut mesh, Split::Time, 2, |p| p.t0 < 0.1);
    grade(&mut mesh, Split::Time, 14, |p| p.t0 <= p.t1 - p.t0);
    let solution = solve(&problem, &mesh);
    let flows: Vec<_> = (0..5).map(|side| solution.heat_flow(side).unwrap()).collect();
    let hole = PI / 16.0;
    let expected = 20.0 * (2.0 - hole) - (2.0 - 1.2 * hole);
    let found = kappa * flows.iter().map(|flow| flow.total()).sum::<f64>();
    assert!((found / expected - 1.0).abs() < 1e-3, "{found} {expected}");
    assert!(flows.iter().all(|flow| flow.times().len() == flow.rates().len() + 1 && flow.rates()[0] > 0.0));
    assert_eq!((flows[4].times()[0], *flows[4].times().last().unwrap()), (0.0, end_time));
}

/// Outside a hot disk the flux starts as 1/√(πt) + 1/2R − √(t/π)/4R².
#[test]
fn the_flux_from_a_disk_into_the_plane_has_its_early_expansion() {
    let (boundary, end_time) =
        (Boundary::exterior(vec![Outline::circle([0.0, 0.0], 1.0).unwrap()]).unwrap(), 1e-3);
    let mut mesh = Mesh::new(&boundary, end_time).unwrap();
    grade(&mut mesh, Split::Time, 30, |p| p.t0 <= 8.0 * (p.t1 - p.t0));
    let problem = Problem::new(boundary, end_time).unwrap().initial_value(5.0).dirichlet_value(6.0);
    let expected = 2.0 * (end_time / PI).sqrt() + 0.5 * end_time - end_time * (end_time / PI).sqrt() / 6.0;
    let found = solve(&problem, &mesh).heat_flow(0).unwrap().total() / (2.0 * PI);
    assert!((found / expected - 1.0).abs() < 2e-4, "{found} {expected}");
}
