//! The representation formula.

use heatbem_assembly::{Method, Problem};
use heatbem_mesh::{Boundary, Point, Split};

use crate::common::*;

#[test]
fn temperature_and_gradient_hold_up_to_the_boundary_and_down_to_time_zero() {
    for boundary in [pentagon(), plate()] {
        let side = boundary.side_count() - 1;
        let (foot, normal) = (boundary.point(side, 0.41), boundary.normal(side, 0.41));
        let points = [0.2, 1e-2, 1e-5, 1e-9, 1e-11, 0.0]
            .map(|depth| [foot[0] - depth * normal[0], foot[1] - depth * normal[1]]);
        let times = [0.0, 1e-300, 1e-14, 1e-7, 1e-3, 0.05, 0.1];
        let solution = solve(&blob_problem(&boundary, 0.1), &uniform(&boundary, 0.1, 4));
        let (values, gradients) =
            (solution.temperatures(&times, &points).unwrap(), solution.gradients(&times, &points).unwrap());
        for (k, (&t, &x)) in times.iter().flat_map(|t| points.iter().map(move |x| (t, x))).enumerate() {
            let is_deep = k % points.len() == 0;
            let [in_value, in_gradient] = if is_deep { [3e-5, 5e-4] } else { [1.5e-3, 0.1] };
            assert!(
                (values[k] - blob(t, x)).abs() < if t < 1e-10 { 1e-6 } else { in_value },
                "{t:e}, {x:?}: {}",
                values[k] - blob(t, x)
            );
            assert!(
                largest_difference(&gradients[k], &blob_gradient(t, x)) < in_gradient,
                "{t:e}, {x:?}: {:?} {:?}",
                gradients[k],
                blob_gradient(t, x)
            );
        }
    }
}

#[test]
fn the_indirect_method_gives_the_same_temperature() {
    let mut mesh = uniform(&quarter_disk(), 0.1, 4);
    grade(&mut mesh, Split::Time, 10, |p| p.t0 == 0.0);
    let solution = solve(&blob_problem(&quarter_disk(), 0.1).method(Method::Indirect), &mesh);
    assert!((solution.temperature(0.07, [0.5, 0.3]).unwrap() - blob(0.07, [0.5, 0.3])).abs() < 5e-5);
    assert!(
        largest_difference(&solution.gradient(0.07, [0.5, 0.3]).unwrap(), &blob_gradient(0.07, [0.5, 0.3]))
            < 3e-4
    );
}

#[test]
fn constant_data_gives_a_constant_also_on_a_thin_wedge() {
    let (mesh, points) = (uniform(&wedge(), 1.0, 2), [[0.9, 0.03], [1e-3, 3e-5], [0.5, 1e-10]]);
    let constant = Problem::new(wedge(), 1.0).unwrap().initial(|_| 297.0).dirichlet(|_, _| 297.0);
    // With a baseline of zero nothing is subtracted, and the potentials must cancel.
    for problem in [constant.clone(), constant.clone().method(Method::Indirect), constant.baseline(0.0)] {
        let values = solve(&problem, &mesh).temperatures(&[1e-6, 0.01, 1.0], &points).unwrap();
        assert!(largest_difference(&values, &[297.0; 9]) < 297.0 * 2e-7, "{values:?}");
    }
}

/// The blob on the pentagon, moved by `to` from a length scale `size`, in steps of `step` on `base`.
fn moved(
    to: impl Fn(Point) -> Point,
    back: impl Fn(Point) -> Point + Copy + Send + Sync + 'static,
    size: f64,
    reversed: bool,
    [base, step]: [f64; 2],
) -> f64 {
    let mut corners: Vec<Point> = (0..5).map(|side| to(pentagon().point(side, 0.0))).collect();
    if reversed {
        corners.reverse();
    }
    let (boundary, kappa) = (Boundary::polygon(&corners).unwrap(), 3e-5);
    let time = size * size / kappa;
    let problem = Problem::new(boundary.clone(), 0.1 * time).unwrap().diffusivity(kappa);
    let problem = problem
        .initial(move |x| base + step * blob(0.0, back(x)))
        .dirichlet(move |t, x| base + step * blob(t / time, back(x)));
    (solve(&problem, &uniform(&boundary, 0.1 * time, 2)).temperature(0.07 * time, to([0.5, 0.3])).unwrap()
        - base)
        / step
}

#[test]
fn rotating_shifting_rescaling_and_reversing_change_nothing() {
    let plain = moved(|x| x, |x| x, 1.0, false, [0.0, 1.0]);
    assert!((plain - blob(0.07, [0.5, 0.3])).abs() < 1e-3);
    let turn = |x: Point, angle: f64| {
        [x[0] * angle.cos() - x[1] * angle.sin(), x[0] * angle.sin() + x[1] * angle.cos()]
    };
    let others = [
        moved(|x| x, |x| x, 1.0, true, [0.0, 1.0]),
        moved(|x| turn(x, 0.7), move |x| turn(x, -0.7), 1.0, false, [0.0, 1.0]),
        moved(|x| x.map(|x| 1e-5 * x), |x| x.map(|x| 1e5 * x), 1e-5, false, [297.0, 1e-3]),
        moved(
            |x| [5e5 + 40.0 * x[0], 5e6 + 40.0 * x[1]],
            |x| [(x[0] - 5e5) / 40.0, (x[1] - 5e6) / 40.0],
            40.0,
            true,
            [0.0, 1e6],
        ),
    ];
    assert!(largest_difference(&others, &[plain; 4]) < 1e-7, "{plain} {others:?}");
}
