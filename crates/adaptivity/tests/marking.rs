//! Marking and the strategies, without a solver.

use heatbem_adaptivity::{Error, Refinement, Strategy, doerfler};
use heatbem_estimators::Indicators;
use heatbem_mesh::{Boundary, MAX_LEVEL, Mesh, Prism, Split};
use proptest::prelude::{prop, prop_assert, prop_assert_eq, proptest};
use proptest::test_runner::{Config, RngSeed};

fn square() -> Mesh {
    Mesh::new(&Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap(), 1.0).unwrap()
}

fn indicators(mesh: &Mesh, eta: impl Fn(Prism) -> [f64; 2]) -> Indicators {
    let [eta_x, eta_t] = [0, 1].map(|k| mesh.prisms().map(|prism| eta(prism)[k]).collect());
    Indicators::new(eta_x, eta_t, vec![0.0; mesh.len()], vec![0.0; mesh.len()]).unwrap()
}

fn is_at_origin(prism: Prism) -> bool {
    prism.side == 0 && prism.s0 == 0.0 && prism.t0 == 0.0
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_smaller_set_meets_the_criterion(values in prop::collection::vec(0..6u32, 0..10), theta in 0.01..1.0) {
        let values: Vec<_> = values.into_iter().map(f64::from).collect();
        let sum = |set: &[usize]| set.iter().map(|&i| values[i] * values[i]).sum::<f64>();
        let goal = theta * theta * sum(&Vec::from_iter(0..values.len()));
        let subsets = (0..1 << values.len()).map(|bits| Vec::from_iter((0..values.len()).filter(|i| bits >> i & 1 == 1)));
        let smallest = subsets.filter(|set| sum(set) >= goal).map(|set| set.len()).min();

        let marked = doerfler(&values, theta).unwrap();
        prop_assert!(sum(&marked) >= goal && marked.is_sorted_by(|a, b| a < b));
        prop_assert_eq!(Some(marked.len()), smallest);
    }
}

#[test]
fn ties_go_to_the_lower_index_at_any_magnitude() {
    for unit in [1.0, 5e-324, 1e-200, f64::MAX / 2.0] {
        assert_eq!(doerfler(&[1.0, 1.0, 2.0, 1.0, 1.0].map(|x| unit * x), 0.85).unwrap(), [0, 1, 2]);
    }
}

#[test]
fn the_ends_of_the_range_of_theta() {
    let values = [1e-300, 0.0, 1.0, 0.5];
    assert_eq!(doerfler(&values, 1.0).unwrap(), [0, 2, 3]);
    assert_eq!(doerfler(&values, 1e-300).unwrap(), [2]);
    assert_eq!(doerfler(&[0.0; 3], 0.5).unwrap(), []);
    for theta in [0.0, -0.5, 1.0001, f64::NAN] {
        assert!(matches!(doerfler(&values, theta), Err(Error::Theta(_))));
    }
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(doerfler(&[1.0, bad], 0.5), Err(Error::InvalidIndicator { index: 1, .. })));
    }
}

#[test]
fn each_strategy_marks_its_own_way() {
    let mesh = square();
    let eta = indicators(&mesh, |prism| [[3.0, 3.0], [0.1, 4.0], [3.5, 0.1], [0.1, 0.1]][prism.side]);
    let mark = |strategy: Strategy| strategy.mark(&mesh, &eta).unwrap();
    let anisotropic = Strategy::new(Refinement::Anisotropic);
    assert_eq!(mark(anisotropic), [(0, Split::Both), (1, Split::Time), (2, Split::Space)]);
    assert_eq!(mark(anisotropic.theta(0.5)), [(1, Split::Time)]);
    assert_eq!(mark(Strategy::new(Refinement::Isotropic).theta(0.5)), [(0, Split::Both)]);
    assert_eq!(mark(anisotropic.theta(0.5).parabolic(1.0)), [(0, Split::Both)]);
    assert_eq!(mark(Strategy::new(Refinement::Uniform)), [0, 1, 2, 3].map(|i| (i, Split::Both)));
}

#[test]
fn parabolic_strategies_keep_the_scaling() {
    let diffusivity = 0.1;
    for (refinement, steps) in [(Refinement::Uniform, 2), (Refinement::Isotropic, 8)] {
        let mut mesh = square();
        mesh.make_parabolic(diffusivity, usize::MAX).unwrap();
        for _ in 0..steps {
            let (old, eta) = (mesh.clone(), indicators(&mesh, |prism| [f64::from(is_at_origin(prism)), 0.0]));
            let lineage = Strategy::new(refinement).parabolic(diffusivity).refine(&mut mesh, &eta).unwrap();
            assert!(if refinement == Refinement::Uniform {
                mesh.len() == 8 * old.len()
            } else {
                mesh.len() > old.len()
            });
            for (i, (element, prism)) in mesh.elements().iter().zip(mesh.prisms()).enumerate() {
                let parent = old.elements()[lineage.parent(i)];
                assert!(parent.space().contains(element.space()) && parent.time().contains(element.time()));
                let ratio = diffusivity * (prism.t1 - prism.t0) / (prism.s1 - prism.s0).powi(2);
                assert!((0.5..=2.0).contains(&ratio), "{prism:?}");
            }
        }
    }
}

#[test]
fn what_cannot_be_split_is_left_out() {
    let strategy = Strategy::new(Refinement::Anisotropic);
    let mut mesh = square();
    let peak =
        |mesh: &Mesh, eta_x| indicators(mesh, |p| if is_at_origin(p) { [eta_x, 1.0] } else { [0.0; 2] });
    for _ in 0..MAX_LEVEL {
        let eta = peak(&mesh, 0.0);
        assert!(!strategy.is_stalled(&mesh, &eta).unwrap());
        strategy.refine(&mut mesh, &eta).unwrap();
    }
    let origin = mesh.prisms().position(is_at_origin).unwrap();
    assert_eq!(strategy.mark(&mesh, &peak(&mesh, 0.0)).unwrap(), []);
    for strategy in [strategy, Strategy::new(Refinement::Isotropic)] {
        assert_eq!(strategy.mark(&mesh, &peak(&mesh, 0.1)).unwrap(), [(origin, Split::Space)]);
        assert!(strategy.is_stalled(&mesh, &peak(&mesh, 0.1)).unwrap());
        assert!(!strategy.is_stalled(&mesh, &peak(&mesh, 1.0)).unwrap());
    }
    let (before, eta) = (mesh.len(), peak(&mesh, 1.0));
    Strategy::new(Refinement::Uniform).refine(&mut mesh, &eta).unwrap();
    assert_eq!(mesh.len(), 4 * before - 2 * 2);
}

#[test]
fn a_refusal_leaves_the_mesh_as_it_was() {
    let mut mesh = square();
    let eta = indicators(&mesh, |_| [1.0; 2]);
    let uniform = Strategy::new(Refinement::Uniform);
    for strategy in
        [uniform.max_elements(15), Strategy::new(Refinement::Isotropic).parabolic(1e6).max_elements(999)]
    {
        assert!(strategy.refine(&mut mesh, &eta).unwrap_err().is_out_of_memory());
    }
    assert!(matches!(uniform.parabolic(0.0).refine(&mut mesh, &eta), Err(Error::Diffusivity(_))));
    assert_eq!(mesh.len(), 4);
    uniform.max_elements(16).refine(&mut mesh, &eta).unwrap();
    assert!(matches!(
        uniform.refine(&mut mesh, &eta),
        Err(Error::OtherMesh { indicators: 4, elements: 16, .. })
    ));
}
