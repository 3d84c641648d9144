//! The dense matrix and its solve.

use std::f64::consts::PI;

use heatbem_assembly::{DenseMatrix, Solver};
use heatbem_kernels::line::segment_segment;
use heatbem_mesh::{Boundary, Mesh, Split};
use heatbem_quadrature::gauss_legendre;

use crate::common::*;

/// The side, the level and index in space, and the level and index in time.
type Place = [u64; 5];

/// The index of the element at `place`, after refining towards it as far as needed. Closure may have cut it in
/// pieces, all of which are returned.
fn pieces(mesh: &Mesh, [side, space_level, space, time_level, time]: Place) -> Vec<usize> {
    let within = |span: heatbem_mesh::Span, level: u64, index: u64| {
        u64::from(span.level()) >= level && span.ancestor(level as u32).index() == index
    };
    let inside = |&i: &usize| {
        let element = mesh.elements()[i];
        mesh.prism(i).side as u64 == side
            && within(element.space(), space_level, space)
            && within(element.time(), time_level, time)
    };
    (0..mesh.len()).filter(inside).collect()
}

fn refine_towards(mesh: &mut Mesh, [side, space_level, space, time_level, time]: Place) {
    let middle = |level: u64, index: u64| (index as f64 + 0.5) / (1u64 << level) as f64;
    let (s, t) = (middle(space_level, space), middle(time_level, time));
    let (half_width, half_height) = (middle(space_level, 0), middle(time_level, 0));
    for (split, times) in [(Split::Space, space_level), (Split::Time, time_level)] {
        grade(mesh, split, times as usize, |p| {
            let too_large = if split == Split::Space {
                p.s1 - p.s0 > 2.0 * half_width
            } else {
                p.t1 - p.t0 > 2.0 * half_height
            };
            let meets = p.s0 < s + half_width
                && s - half_width < p.s1
                && p.t0 < t + half_height
                && t - half_height < p.t1;
            p.side as u64 == side && too_large && meets
        });
    }
}

/// The values were computed in 320-bit arithmetic, from the closed form in time and line integrals in space.
#[test]
fn entries_on_extreme_elements_match_high_precision_values() {
    let on_square = [
        ([0, 1, 0, 41, 1], [0, 1, 0, 41, 1], 5.767117870186978e-20),
        ([0, 7, 1, 20, 262145], [0, 6, 0, 21, 524289], 1.250984247845038e-12),
        ([0, 20, 1, 2, 2], [0, 20, 1, 3, 3], 1.7275461271710148e-14),
        ([2, 0, 0, 10, 257], [1, 0, 0, 27, 33554432], 1.8189894035458565e-12),
        ([3, 22, 4194302, 3, 3], [3, 23, 8388606, 3, 3], 8.214862870301497e-15),
        ([3, 11, 2046, 2, 3], [0, 1, 0, 34, 1], 3.1764482312300067e-16),
    ];
    let on_pentagon = [
        ([0, 1, 0, 38, 1], [4, 1, 1, 38, 1], 1.6113227839007076e-24),
        ([0, 13, 1, 9, 129], [3, 0, 0, 42, 1], 8.68466743486474e-21),
        ([2, 0, 0, 13, 1], [1, 0, 0, 13, 1], 3.4462381071386577e-9),
        ([3, 0, 0, 4, 5], [2, 0, 0, 4, 5], 0.0003396538551975501),
        ([4, 26, 67108862, 2, 3], [4, 25, 33554431, 2, 2], 9.56854388052589e-18),
    ];
    for (boundary, cases) in [(square(), &on_square[..]), (pentagon(), &on_pentagon[..])] {
        for &(test, trial, expected) in cases {
            let mut mesh = Mesh::new(&boundary, 1.0).unwrap();
            refine_towards(&mut mesh, test);
            refine_towards(&mut mesh, trial);
            let (matrix, trials) =
                (DenseMatrix::assemble(&mesh, 1.0, &Solver::new()).unwrap(), pieces(&mesh, trial));
            let value: f64 = pieces(&mesh, test)
                .iter()
                .map(|&i| trials.iter().map(|&j| matrix.get(i, j)).sum::<f64>())
                .sum();
            assert!(
                (value / expected - 1.0).abs() < 1e-9,
                "{test:?}, {trial:?}: {value:e}, not {expected:e}"
            );
        }
    }
}

#[test]
fn entries_on_one_side_match_the_closed_form_with_ei() {
    let mut mesh = Mesh::tensor(&square(), &[(0, 0.3)], &[0.0, 0.1, 0.7]).unwrap();
    mesh.refine_uniformly(Split::Both).unwrap();
    grade(&mut mesh, Split::Both, 2, |p| p.side == 0 && p.s0 == 0.0 && p.t0 == 0.0);
    let (kappa, on_side) = (0.4, || (0..mesh.len()).filter(|&i| mesh.prism(i).side == 0));
    let matrix = DenseMatrix::assemble(&mesh, kappa, &Solver::new()).unwrap();
    for (i, j) in on_side().flat_map(|i| on_side().map(move |j| (i, j))) {
        let (a, b) = (mesh.prism(i), mesh.prism(j));
        let term = |t: f64| segment_segment(kappa * t, [a.s0, a.s1], [b.s0, b.s1]).unwrap();
        let expected = term(a.t1 - b.t1) - term(a.t1 - b.t0) + term(a.t0 - b.t0) - term(a.t0 - b.t1);
        let scale = (matrix.get(i, i) * matrix.get(j, j)).sqrt();
        assert!(
            (matrix.get(i, j) - expected).abs() < 1e-10 * scale,
            "{a:?} {b:?}: {} {expected}",
            matrix.get(i, j)
        );
    }
}

/// On a circle ∫∫ G = 2πR · R e^(−z) I₀(z) / 2τ with z = R²/2τ, and e^(−z) I₀(z) is a periodic integral.
#[test]
fn the_sum_of_all_entries_on_a_circle_matches_a_bessel_integral() {
    let (radius, end_time) = (0.5, 0.3);
    let scaled_bessel = |z: f64| {
        let n = 32 + 16 * z.sqrt() as usize;
        (0..n).map(|k| (-2.0 * z * (PI * k as f64 / n as f64).sin().powi(2)).exp()).sum::<f64>() / n as f64
    };
    let integrand = |tau: f64| {
        (end_time - tau) * PI * radius * radius / tau * scaled_bessel(radius * radius / (2.0 * tau))
    };
    let rule = gauss_legendre(24).unwrap();
    let in_root = |k: i32| {
        rule.integrate(|u| integrand(end_time * ((f64::from(k) + u) / 8.0).powi(2)) * (f64::from(k) + u))
    };
    let expected = (0..8).map(in_root).sum::<f64>() * end_time / 32.0;

    let mut mesh = Mesh::new(&Boundary::circle([4e5, -3e6], radius).unwrap(), end_time).unwrap();
    grade(&mut mesh, Split::Time, 20, |p| p.t0 == 0.0);
    grade(&mut mesh, Split::Space, 20, |p| p.s0 == 0.0 && p.t1 == end_time);
    let product =
        DenseMatrix::assemble(&mesh, 1.0, &Solver::new()).unwrap().apply(&vec![1.0; mesh.len()]).unwrap();
    assert!(
        (product.iter().sum::<f64>() / expected - 1.0).abs() < 1e-9,
        "{} {expected}",
        product.iter().sum::<f64>()
    );
}

#[test]
fn an_entry_is_the_sum_of_the_entries_of_its_parts() {
    let slot = [
        [0.0, 0.0],
        [1.0, 0.0],
        [1.0, 0.3],
        [0.2, 0.3],
        [0.2, 0.30001],
        [1.0, 0.30001],
        [1.0, 1.0],
        [0.0, 1.0],
    ];
    for (boundary, end_time) in
        [(wedge(), 1e-3), (flower(), 1e-4), (quarter_disk(), 1.0), (Boundary::polygon(&slot).unwrap(), 1e-6)]
    {
        let coarse = Mesh::new(&boundary, end_time).unwrap();
        let mut fine = coarse.clone();
        let lineage = fine.refine_uniformly(Split::Both).unwrap();
        let [whole, parts] =
            [&coarse, &fine].map(|mesh| DenseMatrix::assemble(mesh, 1.0, &Solver::new()).unwrap());
        let mut sums = vec![vec![0.0; coarse.len()]; coarse.len()];
        for (i, j) in (0..fine.len()).flat_map(|i| (0..fine.len()).map(move |j| (i, j))) {
            sums[lineage.parent(i)][lineage.parent(j)] += parts.get(i, j);
        }
        for (i, j) in (0..coarse.len()).flat_map(|i| (0..coarse.len()).map(move |j| (i, j))) {
            let allowed = 1e-8 * whole.get(i, j) + 1e-12 * (whole.get(i, i) * whole.get(j, j)).sqrt();
            assert!(
                (sums[i][j] - whole.get(i, j)).abs() <= allowed,
                "{end_time}, {i}, {j}: {:e} {:e}",
                sums[i][j],
                whole.get(i, j)
            );
        }
    }
}

#[test]
fn the_solve_inverts_the_product_in_large_and_small_slabs() {
    let mut mesh = Mesh::new(&pentagon(), 1.0).unwrap();
    grade(&mut mesh, Split::Time, 30, |p| p.t0 == 0.0);
    grade(&mut mesh, Split::Space, 7, |p| p.t1 == 1.0);
    let matrix = DenseMatrix::assemble(&mesh, 1.0, &Solver::new()).unwrap();
    assert!(mesh.prisms().filter(|p| p.t1 == 1.0).count() > 512, "the last slab has three tiles");
    let sizes: Vec<f64> = (0..mesh.len()).map(|i| matrix.get(i, i).sqrt()).collect();
    let density: Vec<f64> = sizes.iter().enumerate().map(|(i, size)| (i as f64).sin() / size).collect();
    let load = matrix.apply(&density).unwrap();
    let found = matrix.solve(&load).unwrap();
    assert!((0..mesh.len()).all(|i| (found[i] - density[i]).abs() * sizes[i] < 1e-9));
}
