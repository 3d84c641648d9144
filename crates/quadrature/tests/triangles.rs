//! The rules on a triangle and on touching pairs: exact up to their degrees, and right for 1/distance.

use approx::assert_relative_eq;
use heatbem_quadrature::sauter_schwab::{common_edge, common_vertex, identical};
use heatbem_quadrature::{Cubature, gauss_legendre, gauss_triangle};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// ∫ uᵃ vᵇ over the triangle.
fn moment(a: i32, b: i32) -> f64 {
    let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
    factorial(a) * factorial(b) / factorial(a + b + 2)
}

fn hypercube(n: usize) -> Cubature<4> {
    Cubature::tensor([&gauss_legendre(n).unwrap(); 4]).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_triangle_rule_has_the_degree_2n_minus_1(a in 0..12, b in 0..12) {
        let rule = gauss_triangle((a + b) as usize / 2 + 1).unwrap();
        assert_relative_eq!(rule.integrate(|[u, v]| u.powi(a) * v.powi(b)), moment(a, b), max_relative = 1e-13);
        prop_assert!(rule.iter().all(|([u, v], weight)| u > 0.0 && v > 0.0 && u + v < 1.0 && weight > 0.0));
    }

    #[test]
    fn rules_for_pairs_have_the_degree_2n_minus_4(powers in [0..4_i32, 0..4, 0..4, 0..4]) {
        let cube = hypercube((powers.iter().sum::<i32>() as usize).div_ceil(2) + 2);
        let exact = moment(powers[0], powers[1]) * moment(powers[2], powers[3]);
        for rule in [identical(&cube), common_edge(&cube), common_vertex(&cube)] {
            let found = rule.integrate(|x| (0..4).map(|k| x[k].powi(powers[k])).product());
            assert_relative_eq!(found, exact, max_relative = 1e-12);
        }
    }
}

#[test]
fn the_triangle_rule_is_not_exact_beyond_its_degree() {
    assert!((gauss_triangle(3).unwrap().integrate(|[u, _]| u.powi(6)) / moment(6, 0) - 1.0).abs() > 1e-4);
    assert!(gauss_triangle(0).is_err());
}

/// The unit square in four triangles round its centre has all three kinds of pairs, and
/// ∫∫ 1/|x − y| = 4 ln(1 + √2) − 4 (√2 − 1)/3 over it.
#[test]
fn the_coulomb_energy_of_a_square() {
    let cube = hypercube(12);
    let pair = |rule: Cubature<4>, [b, c]: [[f64; 2]; 2]| {
        let offset =
            |[u, v, s, t]: [f64; 4], k: usize| u * [0.5, 0.5][k] + v * [0.5, -0.5][k] - s * b[k] - t * c[k];
        0.25 * rule.integrate(|node| 1.0 / offset(node, 0).hypot(offset(node, 1)))
    };
    let own = pair(identical(&cube), [[0.5, 0.5], [0.5, -0.5]]);
    let beside = pair(common_edge(&cube), [[0.5, 0.5], [-0.5, 0.5]]);
    let opposite = pair(common_vertex(&cube), [[-0.5, -0.5], [-0.5, 0.5]]);
    let exact = 4.0 * 2f64.sqrt().ln_1p() - 4.0 * (2f64.sqrt() - 1.0) / 3.0;
    assert_relative_eq!(4.0 * (own + 2.0 * beside + opposite), exact, max_relative = 1e-8);
}
