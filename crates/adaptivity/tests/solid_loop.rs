//! The loop in three dimensions.

use heatbem_adaptivity::{Adaptive, Error, Record, Refinement, Step, Stop, Strategy};
use heatbem_assembly::solid::Problem;
use heatbem_assembly::{Condition, Degree};
use heatbem_estimators::Indicators;
use heatbem_mesh::solid::{Mesh, Surface};

fn cube(end_time: f64) -> Problem {
    Problem::new(Surface::cuboid([0.0; 3], [1.0; 3]).unwrap(), end_time).unwrap()
}

fn run(adaptive: Adaptive<Surface>) -> Vec<Step<Surface>> {
    adaptive.collect::<Result<_, _>>().unwrap()
}

#[test]
fn each_strategy_splits_as_it_says() {
    let mesh = cube(1.0).mesh().unwrap();
    let only = |index: usize| (0..12).map(|i| f64::from(i == index)).collect();
    let indicators = Indicators::new(only(0), only(7), only(0), only(0)).unwrap();
    let uniform = Strategy::new(Refinement::Uniform);
    let [anisotropic, isotropic] = [Refinement::Anisotropic, Refinement::Isotropic].map(Strategy::new);
    for (strategy, len) in [(anisotropic, 16), (isotropic, 26), (uniform, 96), (uniform.parabolic(1.0), 192)]
    {
        let refine = |limit| strategy.max_elements(limit).refine(&mut mesh.clone(), &indicators);
        assert_eq!(refine(len).unwrap().new_len(), len);
        assert!(matches!(refine(len - 1), Err(Error::TooManyElements { .. })));
        assert!(!strategy.is_stalled(&mesh, &indicators).unwrap());
    }
}

#[test]
fn adaptivity_beats_uniform_refinement_on_a_quenched_cube() {
    let problem = cube(1.0).dirichlet_value(1.0);
    let uniform = run(Adaptive::solid(&problem).refinement(Refinement::Uniform).until(768));
    assert!(uniform.iter().map(|step| Record::from(step).elements).eq([12, 96, 768]));
    let last = run(Adaptive::solid(&problem).until(400)).pop().unwrap();
    assert!(last.stop() == Some(Stop::Size) && last.mesh().len() < 768, "{}", last.mesh().len());
    // The energy rises to that of the exact flux.
    let energies = [&uniform[1], &uniform[2], &last].map(|step| step.solution().energy());
    assert!(energies[0] < energies[1] && 1.02 * energies[1] < energies[2], "{energies:?}");

    // The cube is the product of three slabs, and two terms of their series do.
    let pi = std::f64::consts::PI;
    let slab = 4.0 / pi * ((-0.1 * pi * pi).exp() - (-0.9 * pi * pi).exp() / 3.0);
    assert!((last.solution().temperature(0.1, [0.5; 3]).unwrap() - (1.0 - slab.powi(3))).abs() < 0.02);
}

/// Both measure the same error, so their ratio stays within a band as it falls. η counts each element with all its
/// neighbours, and h − h/2 sees only a part of the error, so that band lies well above 1.
#[test]
fn h_minus_h2_goes_with_eta() {
    let steps = run(Adaptive::solid(&cube(0.25).dirichlet(|t, [x, ..]| t * x)).hh2(true).until(60));
    let ratios: Vec<_> = steps.iter().map(|step| step.eta() / step.hh2().unwrap()).collect();
    assert!(ratios.len() >= 3 && ratios.iter().all(|ratio| (2.0..8.0).contains(ratio)), "{ratios:?}");
    assert!(steps[steps.len() - 1].hh2() < steps[0].hh2().map(|first| 0.7 * first));
}

/// The rate r of η ~ N⁻ʳ, over the last factor four in the elements.
fn rate(steps: &[Step<Surface>]) -> f64 {
    let last = &steps[steps.len() - 1];
    let first = steps.iter().rfind(|step| 4 * step.mesh().len() <= last.mesh().len()).unwrap();
    (first.eta() / last.eta()).ln() / (last.mesh().len() as f64 / first.mesh().len() as f64).ln()
}

#[test]
fn eta_falls_with_polynomials_parabolic_scaling_and_jumps() {
    let ramp = cube(0.25).dirichlet(|t, _| t);
    let hot_side = cube(0.25).dirichlet_value(0.0).condition([0], Condition::temperature(|t: f64, _| t));
    let runs = [
        (Adaptive::solid(&ramp).degree(Degree::new(1, 1).unwrap()).until(300), 0.5),
        (Adaptive::solid(&ramp).parabolic(true).until(600), 0.25),
        (Adaptive::solid(&hot_side).until(1000), 0.15),
    ];
    for (adaptive, least) in runs {
        let steps = run(adaptive);
        assert!(rate(&steps) > least, "{} is below {least}", rate(&steps));
    }
}

#[test]
fn runs_that_end_at_once() {
    assert_eq!(run(Adaptive::solid(&cube(1.0)))[0].stop(), Some(Stop::Exact));
    let first = |mesh| Adaptive::solid(&cube(1.0)).mesh(mesh).next().unwrap();
    assert!(matches!(first(cube(2.0).mesh().unwrap()), Err(Error::OtherEndTime { .. })));
    assert!(matches!(
        first(Mesh::new(&cube(1.0).surface().complement(), 1.0).unwrap()),
        Err(Error::OtherBoundary)
    ));
}

#[test]
fn further_bisections_at_the_start_keep_to_the_limit() {
    let mesh = cube(1.0).mesh().unwrap();
    let indicators = Indicators::new(vec![0.0; 12], vec![1.0; 12], vec![0.0; 12], vec![0.0; 12]).unwrap();
    let strategy = Strategy::new(Refinement::Anisotropic).theta(1.0);
    assert_eq!(strategy.refine(&mut mesh.clone(), &indicators).unwrap().new_len(), 24);

    let mut next = mesh.clone();
    let mut refine =
        |limit| strategy.max_elements(limit).refine_for::<Surface>(&mut next, &indicators, Degree::CONSTANT);
    assert!(matches!(refine(35), Err(Error::TooManyElements { .. })));
    // The failure has left the mesh as it was, so that the indicators still fit; and then they no longer do.
    assert_eq!(refine(36).unwrap().new_len(), 36);
    assert!(matches!(refine(1000), Err(Error::OtherMesh { indicators: 12, elements: 36, .. })));
}
