//! The rules that are fitted to triangles, against closed forms: on needles, at narrow gaps, and in any position.

mod closed_forms;

use closed_forms::{Point, energy_of_rectangles, energy_of_triangle, minus, norm, potential, solid_angle};
use heatbem_quadrature::{Cubature, Error, Rule, Triangle, TriangleRules};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn triangle(corners: [Point; 3]) -> Triangle {
    Triangle::new(corners).unwrap()
}

/// ∫∫ f(x, y) over the areas.
fn integral(rules: &TriangleRules, [first, second]: [&Triangle; 2], f: impl Fn(Point, Point) -> f64) -> f64 {
    let sum =
        rules.pair(first, second).integrate(|[u, v, s, t]| f(first.point([u, v]), second.point([s, t])));
    first.jacobian() * second.jacobian() * sum
}

fn coulomb(x: Point, y: Point) -> f64 {
    1.0 / norm(minus(x, y))
}

/// From 1 down to 10^−`decades`.
fn small(decades: f64) -> impl Strategy<Value = f64> {
    (0.0..=decades).prop_map(|exponent| 10f64.powf(-exponent))
}

fn accuracy() -> impl Strategy<Value = f64> {
    prop::sample::select(vec![1e-2, 1e-4, 1e-6, 1e-8])
}

/// A needle or a cap in the plane z = 0, up to 1000 times as long as it is high, with any corner first.
fn slender() -> impl Strategy<Value = Triangle> {
    (small(3.0), prop_oneof![Just(0.0), 0.0..1.0], 0..3usize).prop_map(|(height, tip, turn)| {
        let mut corners = [[0.0; 3], [1.0, 0.0, 0.0], [tip, height, 0.0]];
        corners.rotate_left(turn);
        triangle(corners)
    })
}

/// The two halves of a rectangle in a plane of constant z.
fn halves([xs, ys]: [[f64; 2]; 2], z: f64, falling: bool) -> [Triangle; 2] {
    let mut corners = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[i, j]| [xs[i], ys[j], z]);
    corners.rotate_left(usize::from(falling));
    let [a, b, c, d] = corners;
    [triangle([a, b, c]), triangle([c, d, a])]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Default::default() })]

    #[test]
    fn a_slender_triangle_has_its_own_energy(own in slender(), accuracy in accuracy()) {
        let found = integral(&TriangleRules::new(accuracy, 0).unwrap(), [&own, &own], coulomb);
        let off = (found / energy_of_triangle(&own) - 1.0).abs();
        prop_assert!(off <= accuracy, "{off:e}");
    }

    #[test]
    fn a_point_near_a_triangle_has_its_potential_and_its_solid_angle(
        own in slender(),
        at in [prop_oneof![Just(0.0), -0.2..1.2], prop_oneof![Just(0.0), -0.2..1.2]],
        height in small(6.0),
        accuracy in prop_oneof![accuracy(), Just(1e-9)],
    ) {
        let [x, y, _] = own.point(at);
        let rules = TriangleRules::new(accuracy, 0).unwrap();
        for point in [[x, y, height], [x, y, 0.0]] {
            let rule = rules.near(&own, point).unwrap();
            let over = |power: i32| own.jacobian() * rule.integrate(|at| coulomb(point, own.point(at)).powi(power));
            let off = (over(1) / potential(&own, point) - 1.0).abs();
            prop_assert!(off <= accuracy, "the single layer: {off:e}");
            if point[2] > 0.0 {
                let off = (height * over(3) / solid_angle(&own, point).abs() - 1.0).abs();
                prop_assert!(off <= accuracy, "the double layer: {off:e}");
            }
        }
    }

    /// Side by side, end to end or one over the other, and touching or not.
    #[test]
    fn parallel_strips_have_their_energy(
        widths in [small(3.0), small(3.0)],
        along in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0],
        beside in any::<bool>(),
        gaps in [prop_oneof![Just(0.0), small(6.0)], prop_oneof![Just(0.0), small(6.0)]],
        falling in any::<bool>(),
        accuracy in prop::sample::select(vec![1e-2, 1e-4, 1e-6]),
    ) {
        let from = if beside { widths[0] + gaps[0] } else { 0.0 };
        let (first, second) = ([[0.0, 1.0], [0.0, widths[0]]], [[along, along + 1.0], [from, from + widths[1]]]);
        let rules = TriangleRules::new(accuracy, 0).unwrap();
        let mut found = 0.0;
        for own in halves(first, 0.0, false) {
            found += halves(second, gaps[1], falling).iter().map(|other| integral(&rules, [&own, other], coulomb)).sum::<f64>();
        }
        let off = (found / energy_of_rectangles(first, second, gaps[1]) - 1.0).abs();
        prop_assert!(off <= accuracy, "{off:e}");
    }

    /// By Gauss's theorem the double layer of a closed surface is 0 outside, 4π within and 2π on it. A face of a flat tetrahedron meets the others
    /// at small angles, and its copy nearly touches them all.
    #[test]
    fn the_double_layer_of_a_tetrahedron_is_its_solid_angle(
        base in slender(),
        at in [0.05..0.45, 0.05..0.45],
        height in small(3.0),
        gap in prop_oneof![Just(0.0), small(6.0)],
        slide in prop_oneof![Just(0.0), 0.0..0.3],
        accuracy in prop::sample::select(vec![1e-2, 1e-4, 1e-6]),
    ) {
        let ([a, b, c], [x, y, _]) = (base.corners(), base.point(at));
        let top = [x, y, height];
        let slide = if gap > 0.0 { slide } else { 0.0 };
        let test = triangle([a, b, c].map(|[x, y, _]| [x + slide, y, -gap]));
        let rules = TriangleRules::new(accuracy, 0).unwrap();
        let layer = |face: Triangle| {
            let normal = face.normal();
            let kernel = |x, y| (0..3).map(|k| normal[k] * minus(y, x)[k]).sum::<f64>() * coulomb(x, y).powi(3);
            integral(&rules, [&test, &face], kernel) / (0.5 * test.jacobian())
        };
        let mut layers = [[a, b, top], [b, c, top], [c, a, top]].map(triangle).map(layer).to_vec();
        layers.push(if gap > 0.0 { layer(triangle([a, c, b])) } else { -std::f64::consts::TAU });
        let off = layers.iter().sum::<f64>().abs() / layers.iter().map(|layer| layer.abs()).sum::<f64>();
        prop_assert!(off <= accuracy, "{off:e}");
    }

    /// A polynomial alone has exact moments. And 1/r against a polynomial has to agree with a far finer rule.
    #[test]
    fn polynomials_of_the_degree_are_resolved(
        first in slender(),
        second in slender(),
        lifts in [prop_oneof![Just(0.0), small(6.0)], prop_oneof![Just(0.0), small(3.0)], prop_oneof![Just(1.0), small(2.0)]],
        powers in [0..3_i32, 0..3, 0..3, 0..3],
        accuracy in prop::sample::select(vec![1e-2, 1e-4, 1e-6]),
    ) {
        let mut corners = second.corners();
        (0..3).for_each(|k| corners[k][2] = lifts[k]);
        let second = triangle(corners);
        let degree = powers.iter().sum::<i32>() as usize;
        let [rule, finer] = [accuracy, 0.01 * accuracy].map(|accuracy| TriangleRules::new(accuracy, degree).unwrap().pair(&first, &second));
        let monomial = |node: [f64; 4]| (0..4).map(|k| node[k].powi(powers[k])).product::<f64>();
        let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
        let moment = |a: i32, b: i32| factorial(a) * factorial(b) / factorial(a + b + 2);
        let off = 4.0 * (rule.integrate(monomial) - moment(powers[0], powers[1]) * moment(powers[2], powers[3])).abs();
        prop_assert!(off <= accuracy && rule.weights().iter().all(|&weight| weight > 0.0), "the moment: {off:e}");

        let kernel = |[u, v, s, t]: [f64; 4]| coulomb(first.point([u, v]), second.point([s, t]));
        let [found, right] = [&rule, &finer].map(|rule| rule.integrate(|node| monomial(node) * kernel(node)));
        let off = (found - right).abs() / finer.integrate(kernel);
        prop_assert!(off <= accuracy, "with the kernel: {off:e}");
    }
}

#[test]
fn bad_arguments_get_typed_errors() {
    let fair = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    for corners in
        [[fair[0]; 3], [fair[0], [0.1, 0.2, 0.3], [0.3, 0.6, 0.9]], fair.map(|x| x.map(|x| 1e300 * x))]
    {
        assert!(matches!(Triangle::new(corners), Err(Error::DegenerateTriangle { .. })), "{corners:?}");
    }
    assert!(matches!(Triangle::new([fair[0], fair[1], [f64::NAN; 3]]), Err(Error::NotFinite { .. })));
    for (accuracy, degree) in [(0.0, 0), (f64::NAN, 0), (0.5, 0), (1e-6, 21)] {
        assert!(matches!(TriangleRules::new(accuracy, degree), Err(Error::Range { .. })));
    }
    let near = TriangleRules::new(1e-6, 0).unwrap().near(&triangle(fair), [f64::INFINITY; 3]);
    assert!(matches!(near, Err(Error::NotFinite { what: "coordinate", .. })));

    assert!(matches!(Rule::new(&[0.5], &[0.5, 0.5]), Err(Error::Lengths { nodes: 1, weights: 2, .. })));
    assert!(matches!(Rule::new(&[], &[]), Err(Error::PointCount { .. })));
    assert!(matches!(Rule::new(&[1.5], &[1.0]), Err(Error::Range { .. })));
    assert!(matches!(
        Cubature::new(vec![[0.5; 2]], vec![f64::NAN]),
        Err(Error::NotFinite { what: "weight", .. })
    ));
    assert_eq!(Rule::new(&[1.0, 0.0], &[0.75, 0.25]).unwrap().weights(), [0.25, 0.75]);
}
