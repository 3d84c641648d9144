//! The bounds of the maximum principle.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use heatbem_assembly::{Bounded, Bounds, Condition, Datum, Equation, Material, Problem, Region, TimeSeries};
use heatbem_mesh::Boundary;
use heatbem_mesh::solid::Surface;

const ANY: f64 = f64::INFINITY;

fn square() -> Boundary {
    Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap()
}

/// An insulated body at 300.
fn body<D: Bounded>(geometry: D) -> Problem<D> {
    let problem = Problem::new(geometry, 1.0).unwrap().material(Material::new(1.0, 1.0).unwrap());
    problem.initial_value(300.0).default_condition(Condition::insulated())
}

fn bounds<D: Bounded>(problem: &Problem<D>) -> Bounds {
    Bounds::of(&Equation::new(problem, D::frame(&problem.mesh().unwrap())).unwrap())
}

fn pulse(height: f64) -> Datum {
    Datum::function(move |t, _| if 0.37 < t && t < 0.370_01 { height } else { 0.0 })
        .sample_at_times([0.37, 0.370_01])
}

#[test]
fn each_kind_of_side_bounds_the_temperature_alike_in_both_dimensions() {
    // The last row lies beyond the end, so the series reaches 330 only.
    let series = || TimeSeries::new([[0.0, 290.0], [0.5, 250.0], [0.5, 310.0], [1.5, 350.0]]).unwrap();
    let spot = Datum::function(|t, [x, _]| 1e3 * (-((x - t) / 0.3).powi(2)).exp());
    let cases = [
        (Condition::insulated(), [300.0, 300.0]),
        (Condition::temperature(series()), [250.0, 330.0]),
        (Condition::flux(5.0), [300.0, ANY]),
        (Condition::flux(-5.0), [-ANY, 300.0]),
        (Condition::flux(spot), [300.0, ANY]),
        (Condition::flux(pulse(-1.0)), [-ANY, 300.0]),
        (Condition::flux(Datum::function(|t, _| t - 0.5)), [-ANY, ANY]),
        (Condition::convection(5000.0, 20.0), [20.0, 300.0]),
        (Condition::convection(Datum::function(|t, _| 1.0 + t), series()), [250.0, 330.0]),
        (Condition::convection(10.0, 290.0).and(Condition::flux(600.0)), [300.0, 350.0]),
        (Condition::radiation(0.9, 3.0), [3.0, 300.0]),
    ];
    for (condition, range) in cases {
        let plane = bounds(&body(square()).condition([2], condition.clone()));
        let cube = body(Surface::cuboid([0.0; 3], [1.0; 3]).unwrap());
        let solid = bounds(&cube.condition([5], condition.clone()));
        assert_eq!([plane.range(), solid.range()], [range; 2], "{condition:?}");
        assert!(plane.is_certain() && solid.is_certain(), "{condition:?}");
    }
}

#[test]
fn radiation_carries_off_a_flux_at_the_temperature_of_stefan_and_boltzmann() {
    let sunlit = Condition::flux(1361.0).and(Condition::radiation(1.0, 0.0));
    assert_relative_eq!(bounds(&body(square()).condition([0], sunlit)).range()[1], 393.606, epsilon = 1e-3);
}

#[test]
fn a_source_lifts_the_bound_of_its_sign() {
    let core = Boundary::circle([0.5; 2], 0.1).unwrap();
    let core = Region::new(core, Material::new(2.0, 1.0).unwrap()).initial_value(280.0).source(pulse(1.0));
    assert_eq!(bounds(&body(square()).regions([core]).unwrap()).range(), [280.0, ANY]);
    assert_eq!(bounds(&body(square()).source(-1.0)).range(), [-ANY, 300.0]);
}

#[test]
fn the_peak_of_a_function_is_found_and_a_value_far_beyond_it_is_believed() {
    let hill = bounds(&body(square()).initial(|[x, y]| 300.0 + (PI * x).sin() * (PI * y).sin()));
    assert_relative_eq!(hill.range()[..], [300.0, 301.0][..], epsilon = 1e-8);
    let (value, error) = hill.confine(301.25, 0.5);
    assert_relative_eq!([value, error][..], [301.0, 0.75][..], epsilon = 1e-8);
    assert_eq!(hill.confine(400.0, 0.5), (400.0, 0.5));
}
