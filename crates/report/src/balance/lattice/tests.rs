use std::f64::consts::PI;

use heatbem::solid::{Problem, Surface};

use super::*;

/// Checks that the estimate holds and is below `bound` times the integral.
#[track_caller]
fn check(surface: Surface, layer: f64, function: impl Fn(Point) -> f64, exact: f64, bound: f64) {
    let problem = Problem::new(surface, 1.0).unwrap();
    let values = |points: &[Point]| {
        assert!(points.len() <= 2 * MOST);
        Ok(points.iter().map(|&x| function(x)).collect())
    };
    let Integral { value, error, .. } =
        integrate(&[Body::new(&problem, 0, 1.0, layer)], 1e-3, 0.0, values).unwrap();
    assert!((value - exact).abs() <= error && error < bound * exact, "{value} ± {error}, not {exact}");
}

#[test]
fn the_layers_of_a_ball_and_of_a_cavity_are_integrated_however_thin() {
    let ball = |radius: f64| Surface::sphere([0.0; 3], radius).unwrap();
    let radius = |[x, y, z]: Point| x.hypot(y).hypot(z);
    for layer in [1.0f64, 0.1, 1e-2, 1e-4] {
        // ∫ r² exp(±r/δ) dr is ±δ (r² ∓ 2δr + 2δ²) exp(±r/δ).
        let factor =
            |r: f64, sign: f64| 4.0 * PI * layer * (r * r - sign * 2.0 * layer * r + 2.0 * layer * layer);
        let exact = factor(1.0, 1.0) - factor(0.0, 1.0) * (-1.0 / layer).exp();
        check(ball(1.0), layer, |x| ((radius(x) - 1.0) / layer).exp(), exact, 0.05);
        let exact = factor(0.5, -1.0) - factor(1.0, -1.0) * (-0.5 / layer).exp();
        let shell = ball(1.0).with_holes(&[ball(0.5)]).unwrap();
        check(shell, layer, |x| ((0.5 - radius(x)) / layer).exp(), exact, 0.2);
    }
}

#[test]
fn a_foil_and_a_slanted_rod_are_filled() {
    let foil = Surface::cuboid([0.0; 3], [1.0, 1.0, 1e-3]).unwrap();
    check(foil, 1e-3, |[x, _, z]| x + 1e3 * z, 1e-3, 0.03);
    let rod = Surface::cylinder([0.0; 3], [0.0, 0.6, 0.8], 0.1).unwrap();
    check(rod, 1.0, |[_, y, z]| (0.6 * y + 0.8 * z).powi(2), 0.01 * PI / 3.0, 0.05);
}

/// Round a small cube, most of the volume that is near it lies in wedges.
#[test]
fn the_wedges_of_reentrant_edges_count() {
    let cube = |half: f64| Surface::cuboid([-half; 3], [half; 3]).unwrap();
    let hollow = cube(1.0).with_holes(&[cube(0.2)]).unwrap();
    let bump = |x: Point| x.iter().map(|x| 1.0 - x * x).product::<f64>();
    check(hollow, 1.0, bump, (4.0f64 / 3.0).powi(3) - (0.4f64 - 0.016 / 3.0).powi(3), 0.05);

    let angle = Surface::union_of_boxes(&[[[0.0; 3], [1.0, 0.1, 1.0]], [[0.0; 3], [0.1, 1.0, 1.0]]]).unwrap();
    check(angle, 1.0, |[x, ..]| x, 0.05 + 0.0045, 0.05);
}
