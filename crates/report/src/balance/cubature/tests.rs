use std::cell::Cell;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

use heatbem::Outline;
use heatbem::mesh::Location;

use super::*;

/// Checks that the estimate holds and is below `bound` times the integral, and gives the number of points.
#[track_caller]
fn checked(
    boundary: &Boundary,
    layer: f64,
    function: impl Fn(Point) -> f64,
    exact: f64,
    bound: f64,
) -> usize {
    let count = Cell::new(0);
    let values = |points: &[Point]| {
        count.set(count.get() + points.len());
        assert!(points.iter().all(|&x| boundary.locate(x) != Location::Outside));
        Ok(points.iter().map(|&x| function(x)).collect())
    };
    let Integral { value, error, .. } =
        integrate(&[Domain { boundary, weight: 1.0, layer }], 1e-3, 0.0, values).unwrap();
    assert!(
        (value - exact).abs() <= error + 1e-12 * exact && error < bound * exact,
        "{value} ± {error}, not {exact}"
    );
    count.get()
}

#[test]
fn the_layer_of_a_disk_is_integrated_however_thin() {
    let disk = Boundary::circle([3.0, -2.0], 1.0).unwrap();
    for layer in [1.0, 0.1, 1e-2, 1e-4] {
        let exact = TAU * layer * (1.0 - layer * (1.0 - (-1.0 / layer).exp()));
        checked(&disk, layer, |[x, y]| (((x - 3.0).hypot(y + 2.0) - 1.0) / layer).exp(), exact, 1e-2);
    }
}

#[test]
fn a_thin_strip_takes_few_points_at_any_angle() {
    for angle in [0.0, 0.4, 1.5, FRAC_PI_2] {
        let (sine, cosine) = f64::sin_cos(angle);
        let turned = |[x, y]: Point| [cosine * x - sine * y, sine * x + cosine * y];
        let strip =
            Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1e-3], [0.0, 1e-3]].map(turned)).unwrap();
        let layer = |[x, y]: Point| (-(cosine * y - sine * x) / 1e-5).exp();
        let points = checked(&strip, 1e-5, layer, 1e-5, 1e-3);
        assert!(points < 1000, "{points} points");
    }
}

#[test]
fn holes_are_left_out_and_facets_share_their_cells() {
    let corners: Vec<Point> = (0..2000).map(|k| (TAU * f64::from(k) / 2000.0).sin_cos().into()).collect();
    let hole = Outline::circle([0.5, 0.1], 0.2).unwrap();
    let boundary = Boundary::interior(Outline::polygon(&corners).unwrap(), vec![hole]).unwrap();
    let exact = PI / 4.0 * (1.0 - (TAU / 2000.0).powi(2) / 3.0) - PI * 0.04 * (0.25 + 0.01);
    let points = checked(&boundary, 1.0, |[x, _]| x * x, exact, 1e-3);
    assert!(points < 2000, "{points} points");
}

#[test]
fn a_jump_ends_with_an_estimate_that_holds() {
    let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap();
    checked(&square, 1.0, |[x, y]| f64::from(x.hypot(y) < 0.7), 0.49 * PI / 4.0, 0.1);
}
