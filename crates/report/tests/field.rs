//! Fields against exact solutions, and bad options.

mod common;

use common::{last_step, plate, spot, spot_on_plate};
use heatbem::{Boundary, Outline, Problem};
use heatbem_report::{Error, Field, Sampling};

#[test]
fn the_field_is_the_exact_solution_at_every_vertex_and_time() {
    let step = last_step(&spot_on_plate(), 1000);
    let field = Field::new(step.solution(), &Sampling::new().times(vec![0.5, 0.0, 0.05, 0.5])).unwrap();
    assert_eq!(field.times(), [0.0, 0.05, 0.5]);
    for (snapshot, &t) in field.times().iter().enumerate() {
        for (&x, u) in field.triangulation().vertices().iter().zip(field.temperatures(snapshot)) {
            assert!((u - spot(t, x)).abs() < 1e-2, "u({t}, {x:?}) = {u}, not {}", spot(t, x));
        }
    }
}

fn outside_a_disk() -> Problem {
    let boundary = Boundary::exterior(vec![Outline::circle([0.0, 0.0], 1.0).unwrap()]).unwrap();
    Problem::new(boundary, 0.1).unwrap().dirichlet_value(1.0)
}

#[test]
fn the_default_window_of_an_exterior_domain_holds_the_warm_region() {
    let step = last_step(&outside_a_disk(), 200);
    let field = Field::new(step.solution(), &Sampling::new()).unwrap();
    let vertices = field.triangulation().vertices();
    let edge = vertices.iter().map(|x| x[0]).fold(0.0, f64::max);
    let last = field.temperatures(field.times().len() - 1);
    let warmest =
        vertices.iter().zip(last).filter(|(x, _)| x[0] == edge).map(|(_, &u)| u).fold(0.0, f64::max);
    // A flat wall would give erfc(3/2) = 0.034 at the margin 3√(κT), and a convex one gives less.
    assert!((0.005..0.034).contains(&warmest), "{warmest}");
}

#[test]
fn bad_options_are_refused_with_their_cause() {
    let bounded = Problem::new(plate(), 2.0).unwrap();
    let refusal = |sampling: Sampling, problem: &Problem| {
        let error = sampling.check(problem).unwrap_err();
        assert!(error.is_bad_input());
        error
    };
    let new = Sampling::new;
    for sampling in [
        new().vertices(0),
        new().vertices(usize::MAX),
        new().time_count(0),
        new().times(vec![]),
        new().vertices(Sampling::MAX_VERTICES).time_count(Sampling::MAX_TIMES),
    ] {
        assert!(matches!(refusal(sampling, &bounded), Error::Count { .. }));
    }
    for time in [-1.0, 2.1, f64::NAN] {
        assert!(matches!(refusal(new().times(vec![1.0, time]), &bounded), Error::Time { .. }));
    }
    // Beside the plate, in its hole, and too narrow.
    for window in [[[3.0, 0.0], [5.0, 1.0]], [[1.1, 0.4], [1.3, 0.6]], [[0.5; 2], [0.5 + 1e-9; 2]]] {
        assert!(matches!(refusal(new().window(window), &bounded), Error::Window { .. }));
    }
    for corner in [-5.0, 1e300, f64::INFINITY, f64::NAN] {
        let sampling = new().window([[-2.0; 2], [corner, 2.0]]);
        assert!(matches!(refusal(sampling, &outside_a_disk()), Error::Window { .. }));
    }
    new().window([[-2.0; 2], [2.0; 2]]).check(&outside_a_disk()).unwrap();
}
