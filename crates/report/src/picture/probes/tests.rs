use std::f64::consts::PI;

use heatbem::{Adaptive, Boundary, Condition, Datum, Material, Problem};

use super::*;

/// The temperature at `x` in a wall from 0 to 1 that is insulated at 1, after its face at 0 has been raised by 1 for the time `t`.
fn step_response(t: f64, x: f64) -> f64 {
    let mode = |n: u32| {
        let k = (f64::from(n) + 0.5) * PI;
        2.0 / k * (-k * k * t).exp() * (k * x).sin()
    };
    if t > 1e-5 { 1.0 - (0..1000).map(mode).sum::<f64>() } else { 0.0 }
}

#[test]
fn cycles_that_no_probe_resolves_lie_in_their_band_and_have_no_false_line() {
    // Seven smooth days, with a probe on the last.
    let days = 7.0;
    let load = move |t: f64| (PI * days * t).sin().powi(8);
    let wall = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.5], [0.0, 0.5]]).unwrap();
    let problem = Problem::new(wall, 1.0).unwrap().material(Material::new(1.0, 1.0).unwrap());
    let held = Condition::temperature(Datum::function(move |t, _| load(t)));
    let problem = problem.default_condition(Condition::insulated()).condition([3], held);
    let probe = [0.95, 0.1, 0.25];
    let step = Adaptive::new(&problem)
        .probes([probe])
        .accuracy(0.01)
        .field(false)
        .time(heatbem::Time::Elements)
        .last()
        .unwrap()
        .unwrap();
    let chart = ProbeChart::with_errors(&step.errors().unwrap(), &[probe]).unwrap();

    // Duhamel's integral, as a sum of small steps.
    const STEPS: usize = 4000;
    let responses: Vec<f64> =
        (0..STEPS).map(|k| step_response((k as f64 + 0.5) / STEPS as f64, probe[1])).collect();
    let truth = |t: f64| -> f64 {
        let before = |k: usize| load((t - k as f64 / STEPS as f64).max(0.0));
        responses.iter().enumerate().map(|(k, response)| (before(k) - before(k + 1)) * response).sum()
    };
    let samples = &chart.curves[0];
    let range = curve::range_for(samples.iter());
    let mut worst = 0.0f64;
    for sample in samples {
        let error = (sample.value - truth(sample.x)).abs();
        assert!(error <= 0.5 * (sample.band[1] - sample.band[0]) + 1e-3, "{sample:?} is off by {error}");
        assert!(!sample.is_resolved(range) || error < 0.02, "{sample:?} is off by {error}");
        worst = worst.max(error);
    }
    assert!(worst > 0.03 && chart.svg().contains(curve::BAND_REMARK), "all is resolved, to {worst}");
}
