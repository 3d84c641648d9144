//! Closed forms at the extremes of size and shape, invariances, and bad input.

mod common;

use std::convert::Infallible;

use approx::assert_relative_eq;
use heatbem_estimators::{Error, Faermann, Indicators};
use heatbem_mesh::{Boundary, Edge, Grid, MAX_LEVEL, Mesh, Point, Split};

fn rectangle([x, y]: Point, width: f64, height: f64) -> Boundary {
    Boundary::polygon(&[[x, y], [x + width, y], [x + width, y + height], [x, y + height]]).unwrap()
}

fn unit_mesh() -> Mesh {
    Mesh::new(&rectangle([0.0, 0.0], 1.0, 1.0), 1.0).unwrap()
}

fn estimate(mesh: &Mesh, residual: impl Fn(f64, Point) -> f64 + Sync) -> Indicators {
    Faermann::new(mesh, 1.0).unwrap().estimate_pointwise(|_, t, x| residual(t, x)).unwrap()
}

/// Splits the elements at the start of side 0 at t = 0, again and again.
fn grade(mesh: &mut Mesh, split: Split, levels: u32) {
    for _ in 0..levels {
        let at_origin = |p: heatbem_mesh::Prism| p.side == 0 && p.s0 == 0.0 && p.t0 == 0.0;
        let element = mesh.prisms().position(at_origin).unwrap();
        mesh.refine(&[(element, split)]).unwrap();
    }
}

/// |x|² in H^(1/2) on a segment of length `a` along x and one of length `b` at a right angle to it.
fn right_angle(a: f64, b: f64) -> f64 {
    let q = a / b;
    // ab − b² atan(a/b) cancels for a ≪ b.
    let rest = if q < 1e-4 { a * a * q / 3.0 } else { a * b - b * b * q.atan() };
    a * a + a * a * q.recip().atan() + rest
}

#[test]
fn sides_of_any_ratio_at_a_corner() {
    for height in [1.0, 0.37, 1e-3, 1e-9, 3e4, 1e9] {
        let boundary = rectangle([0.0, 0.0], 1.0, height);
        let prisms = [0, 1, 2, 3].map(|side| heatbem_mesh::Prism::new(side, [0.0, 1.0], [0.0, 1.0]));
        let mesh = Mesh::from_prisms(&boundary, 1.0, &prisms).unwrap();
        let indicators = estimate(&mesh, |_, [x, _]| x);
        for (prism, eta) in mesh.prisms().zip(indicators.eta_x()) {
            let own = if prism.side % 2 == 0 { 1.0 } else { 0.0 };
            assert_relative_eq!(eta * eta, own + 2.0 * right_angle(1.0, height), max_relative = 2e-3);
        }
    }
}

#[test]
fn the_deepest_elements_far_from_the_origin() {
    let mut mesh = Mesh::new(&rectangle([4096.0, -512.0], 1.0, 1.0), 1.0).unwrap();
    grade(&mut mesh, Split::Space, MAX_LEVEL);
    // r = x − 4096, which the rounded points could not give.
    let on_grid = |grid: &Grid| {
        let rows = grid.cells().iter().flat_map(|&cell| grid.time_nodes().iter().map(move |_| cell));
        let row = |cell| {
            let p = mesh.frame().prism(cell);
            grid.space_nodes()
                .iter()
                .map(move |xi| p.s0 + xi * (p.s1 - p.s0))
                .map(move |s| [s, 1.0, 1.0 - s, 0.0][p.side])
        };
        Ok::<_, Infallible>(rows.flat_map(row).collect())
    };
    let indicators = Faermann::new(&mesh, 1.0).unwrap().estimate(on_grid).unwrap();
    let length = |i: usize| mesh.frame().length(mesh.elements()[i].space());
    for i in (0..mesh.len()).filter(|&i| mesh.prism(i).side == 0) {
        let pair = |j| match mesh.prism(j).side {
            0 => (length(i) + length(j)).powi(2),
            _ => right_angle(length(i), length(j)),
        };
        let pairs: f64 =
            mesh.neighbours(i, Edge::Backward).chain(mesh.neighbours(i, Edge::Forward)).map(pair).sum();
        assert_relative_eq!(indicators.eta_x()[i].powi(2) / (length(i).powi(2) + pairs), 1.0, epsilon = 1e-3);
    }
}

#[test]
fn a_square_root_in_time_down_to_the_deepest_level() {
    // ∫∫ (√t − √s)² / |t − s|^(3/2) over [0, 1]² is (8/3) ∫ y (1 − y)^(1/2) (1 + y)^(−3/2) dy.
    let unit = 8.0 / 3.0 * (std::f64::consts::PI - 3.0);
    for levels in [1, 7, MAX_LEVEL] {
        let mut mesh = unit_mesh();
        grade(&mut mesh, Split::Time, levels);
        let i = mesh.prisms().position(|p| p.side == 0 && p.t0 == 0.0).unwrap();
        let (indicators, h) = (estimate(&mesh, |t, _| t.sqrt()), mesh.prism(i).t1);
        assert_relative_eq!(
            indicators.eta_t()[i].powi(2) / h.powf(1.5),
            unit * (1.0 + 8f64.sqrt()),
            max_relative = 1e-4
        );
        assert_relative_eq!(indicators.zeta_t()[i].powi(2) / h.powf(1.5), 0.5, max_relative = 1e-6);
    }
}

#[test]
fn a_layer_at_the_start_is_found_however_late_the_end() {
    // For r = e⁻ᵗ on t > 0: ∫ r² = 1/2, and the seminorm is 2 ∫ (1 − e^(−τ))² τ^(−3/2) dτ / 2.
    let seminorm = 2.0 * (2.0 - 2f64.sqrt()) * std::f64::consts::PI.sqrt();
    for end_time in [1e6, 1e9, 1e14] {
        let mesh = Mesh::new(&rectangle([0.0, 0.0], 1.0, 1.0), end_time).unwrap();
        let indicators = estimate(&mesh, |t, _| (-t).exp());
        assert_relative_eq!(indicators.zeta_x()[0].powi(2), 0.5, max_relative = 1e-2);
        assert_relative_eq!(indicators.eta_t()[0].powi(2), seminorm, max_relative = 1e-2);
    }
}

#[test]
fn a_jump_in_time_between_slabs_of_any_ratio() {
    for a in [0.5, 0.3, 1e-6, 0.999] {
        let mesh = Mesh::tensor(&rectangle([0.0, 0.0], 1.0, 1.0), &[], &[0.0, a, 1.0]).unwrap();
        let expected = 8.0 * (a.sqrt() + (1.0 - a).sqrt() - 1.0);
        for eta in estimate(&mesh, |t, _| f64::from(t > a)).eta_t() {
            assert_relative_eq!(eta * eta, expected, max_relative = 1e-3);
        }
    }
}

fn wavy(t: f64, [x, y]: Point) -> f64 {
    (3.0 * x - t).sin() * (1.0 + y * t.sqrt())
}

fn graded_mesh() -> Mesh {
    let mut mesh = unit_mesh();
    (0..3).for_each(|_| drop(mesh.refine_uniformly(Split::Both).unwrap()));
    grade(&mut mesh, Split::Both, 6);
    mesh
}

#[test]
fn a_large_constant_does_not_show_in_eta() {
    let mesh = graded_mesh();
    let (plain, shifted) = (estimate(&mesh, wavy), estimate(&mesh, |t, x| 1e7 + wavy(t, x)));
    // The samples themselves are rounded by 1e-9. Cancellation in the forms would cost 0.1.
    for (plain, shifted) in common::vectors(&plain)[..2].iter().zip(common::vectors(&shifted)) {
        plain
            .iter()
            .zip(shifted)
            .for_each(|(plain, shifted)| assert_relative_eq!(plain, shifted, epsilon = 1e-8));
    }
}

#[test]
fn residuals_of_any_magnitude_scale_the_indicators() {
    let mesh = graded_mesh();
    let plain = estimate(&mesh, wavy).totals();
    for factor in [1e-250, 1e250] {
        let scaled = estimate(&mesh, |t, x| factor * wavy(t, x)).totals();
        assert_relative_eq!(scaled.eta() / factor, plain.eta(), max_relative = 1e-12);
        assert_relative_eq!(scaled.zeta() / factor, plain.zeta(), max_relative = 1e-12);
    }
    assert_eq!(estimate(&mesh, |_, _| 0.0).totals().zeta(), 0.0);
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let mesh = graded_mesh();
    let [one, two, three] = [1, 2, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| estimate(&mesh, wavy))
    });
    assert!(one == two && one == three);
}

#[test]
fn bad_input_is_named() {
    let mesh = graded_mesh();
    for diffusivity in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e-320] {
        assert!(matches!(Faermann::new(&mesh, diffusivity), Err(Error::Diffusivity(_))));
    }
    let estimator = Faermann::new(&mesh, 1.0).unwrap();
    for bad in [f64::NAN, f64::NEG_INFINITY] {
        let error = estimator.estimate_pointwise(|i, _, _| if i == 77 { bad } else { 1.0 }).unwrap_err();
        let Error::ResidualNotFinite { element: 77, time, .. } = error else { panic!("{error}") };
        assert!(mesh.prism(77).t0 < time && time < mesh.prism(77).t1);
    }
    let short = estimator.estimate(|grid| Ok::<_, Infallible>(vec![0.0; grid.len() - 1]));
    assert!(matches!(short, Err(Error::Length { .. })));
    let failed = estimator.estimate(|_| Err(std::fmt::Error));
    assert!(matches!(failed, Err(Error::Residual(cause)) if cause.is::<std::fmt::Error>()));
}

#[test]
fn indicators_of_another_estimator() {
    let indicators = Indicators::new(vec![3.0, 4.0], vec![0.0, 12.0], vec![1.0, 0.0], vec![0.0; 2]).unwrap();
    assert_relative_eq!(indicators.totals().eta(), 13.0);
    let weighted = indicators.clone().weighted(&[2.0, 0.0]).unwrap();
    assert_eq!(common::vectors(&weighted), [[6.0, 0.0], [0.0; 2], [2.0, 0.0], [0.0; 2]]);
    assert_eq!(weighted.totals().eta(), 6.0);

    assert!(matches!(indicators.clone().weighted(&[1.0]), Err(Error::Length { .. })));
    assert!(matches!(indicators.weighted(&[1.0, f64::NAN]), Err(Error::InvalidValue { element: 1, .. })));
    assert!(matches!(Indicators::new(vec![1.0], vec![], vec![1.0], vec![1.0]), Err(Error::Length { .. })));
    assert!(matches!(
        Indicators::new(vec![1.0], vec![-1.0], vec![1.0], vec![1.0]),
        Err(Error::InvalidValue { .. })
    ));
}
