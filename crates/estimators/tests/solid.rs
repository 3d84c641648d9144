//! The estimators in three dimensions, against their definitions.

use approx::assert_relative_eq;
use heatbem_assembly::Degree;
use heatbem_estimators::solid::Faermann;
use heatbem_estimators::{Error, Indicators};
use heatbem_mesh::Split;
use heatbem_mesh::solid::vector::distance;
use heatbem_mesh::solid::{Mesh, Point, Surface, Triangle};
use heatbem_quadrature::sauter_schwab::{common_edge, common_vertex, identical};
use heatbem_quadrature::{Cubature, gauss_legendre, gauss_triangle};

fn cuboid(high: Point) -> Mesh {
    Mesh::new(&Surface::cuboid([0.0; 3], high).unwrap(), 1.0).unwrap()
}

/// With hanging nodes in space and in time.
fn uneven() -> Mesh {
    let mut mesh = cuboid([1.0, 0.8, 0.7]);
    mesh.refine(&[(0, Split::Time), (5, Split::Both), (8, Split::Time)]).unwrap();
    mesh.refine(&[(0, Split::Space)]).unwrap();
    mesh
}

fn shape([x, y, z]: Point) -> f64 {
    x * y - 2.0 * z * z + y + 0.3
}

fn estimate(mesh: &Mesh, diffusivity: f64, residual: impl Fn(f64, Point) -> f64 + Sync) -> Indicators {
    let estimator = Faermann::new(mesh, diffusivity).unwrap();
    estimator.estimate_pointwise(Degree::new(2, 1).unwrap(), |_, t, x| residual(t, x)).unwrap()
}

/// The rules for two triangles with 0 to 3 common corners.
fn pair_rules(n: usize) -> [Cubature<4>; 4] {
    let cube = Cubature::tensor([&gauss_legendre(n).unwrap(); 4]).unwrap();
    [common_vertex(&cube), common_vertex(&cube), common_edge(&cube), identical(&cube)]
}

/// ∫∫ (f(x) − f(y))² / |x − y|³ for f = [`shape`], on facets that differ by at most a level.
fn cross(mesh: &Mesh, facets: [u32; 2], rules: &[Cubature<4>; 4]) -> f64 {
    let parts = |k: usize| match mesh.triangle(facets[k]) {
        whole if mesh.level(facets[k]) < mesh.level(facets[1 - k]) => whole.children().to_vec(),
        whole => vec![whole],
    };
    let conforming = |a: Triangle, b: Triangle| {
        let common: Vec<_> = a.0.into_iter().filter(|corner| b.0.contains(corner)).collect();
        let [a, b] = [a, b].map(|Triangle(mut corners)| {
            corners.sort_by_key(|corner| common.iter().position(|own| own == corner).unwrap_or(3));
            Triangle(corners)
        });
        let kernel = |x, y| (shape(x) - shape(y)).powi(2) / distance(x, y).powi(3);
        4.0 * a.area()
            * b.area()
            * rules[common.len()].integrate(|[u, v, s, t]| kernel(a.point([u, v]), b.point([s, t])))
    };
    parts(0).into_iter().flat_map(|a| parts(1).into_iter().map(move |b| conforming(a, b))).sum()
}

/// (η^x)² of t × [`shape`] on an element.
fn eta_x_squared(mesh: &Mesh, index: usize, rules: &[Cubature<4>; 4]) -> f64 {
    let (own, facet) = (mesh.prism(index), mesh.elements()[index].facet());
    let term = |j: usize| {
        let (other, beside) = (mesh.prism(j), mesh.elements()[j].facet());
        let in_time = (own.t1.min(other.t1).powi(3) - own.t0.max(other.t0).powi(3)) / 3.0;
        if in_time <= 0.0 || own.triangle.gap(&other.triangle) > 1e-12 {
            return 0.0;
        }
        let pairs = [[facet; 2], [beside; 2], [facet, beside], [beside, facet]];
        in_time
            * pairs[..if j == index { 1 } else { 4 }]
                .iter()
                .map(|&pair| cross(mesh, pair, rules))
                .sum::<f64>()
    };
    (0..mesh.len()).map(term).sum()
}

#[test]
fn eta_in_space_is_its_definition() {
    let (mesh, rules) = (uneven(), pair_rules(5));
    let found = estimate(&mesh, 3.0, |t, x| t * shape(x));
    for i in 0..mesh.len() {
        assert_relative_eq!(
            found.eta_x()[i],
            (3.0 * eta_x_squared(&mesh, i, &rules)).sqrt(),
            max_relative = 0.005
        );
    }
}

#[test]
fn eta_in_time_and_zeta_are_their_definitions() {
    let (mesh, kappa) = (uneven(), 3.0_f64);
    let found = estimate(&mesh, kappa, |t, x| t * shape(x));
    let rule = gauss_triangle(3).unwrap();
    let norm = |own: Triangle| 2.0 * own.area() * rule.integrate(|at| shape(own.point(at)).powi(2));
    for (i, own) in mesh.prisms().enumerate() {
        let mut sum = 0.0;
        for other in mesh.prisms().filter(|other| other.t0 <= own.t1 && own.t0 <= other.t1) {
            let [small, large] =
                if own.triangle.area() < other.triangle.area() { [own, other] } else { [other, own] };
            if large.triangle.distance(small.triangle.centroid()) < 1e-12 {
                // |t|² in H^(1/4) is 8/15 of the length to the power 5/2.
                sum += 8.0 / 15.0
                    * (own.t1.max(other.t1) - own.t0.min(other.t0)).powf(2.5)
                    * norm(small.triangle);
            }
        }
        assert_relative_eq!(found.eta_t()[i].powi(2), kappa.sqrt() * sum, max_relative = 1e-4);
        let square = kappa * (own.t1.powi(3) - own.t0.powi(3)) / 3.0 * norm(own.triangle);
        assert_relative_eq!(
            found.zeta_x()[i].powi(2),
            square / own.triangle.diameter(),
            max_relative = 1e-12
        );
        assert_relative_eq!(
            found.zeta_t()[i].powi(2),
            square / (kappa * (own.t1 - own.t0)).sqrt(),
            max_relative = 1e-12
        );
    }
}

#[test]
fn constants_have_no_seminorm_and_any_magnitude_will_do() {
    let mesh = uneven();
    let constant = estimate(&mesh, 1.0, |_, _| 1.0).totals();
    assert!(constant.eta() < 1e-4 * constant.zeta());
    let [plain, tiny] =
        [1.0, 1e-200].map(|factor| estimate(&mesh, 1.0, |t, x| factor * t * shape(x)).totals().eta());
    assert_relative_eq!(1e200 * tiny, plain, max_relative = 1e-9);
}

#[test]
fn jumps_between_elements_count_only_in_time() {
    let mesh = uneven();
    let estimator = Faermann::new(&mesh, 1.0).unwrap();
    let [plain, stepped] = [0.0, 1.0].map(|step| {
        estimator
            .estimate_pointwise(Degree::new(2, 0).unwrap(), |i, _, x| shape(x) + step * (i % 3) as f64)
            .unwrap()
    });
    assert_relative_eq!(plain.totals().eta_x(), stepped.totals().eta_x(), max_relative = 1e-6);
    assert!(stepped.totals().eta_t() > 1.0 && plain.totals().eta_t() < 1e-4);
}

#[test]
fn bad_arguments_are_named() {
    let mesh = cuboid([1.0; 3]);
    for diffusivity in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(Faermann::new(&mesh, diffusivity), Err(Error::Diffusivity(_))));
    }
    let estimator = Faermann::new(&mesh, 1.0).unwrap();
    assert!(matches!(estimator.estimate(Degree::CONSTANT, &[0.0]), Err(Error::Length { expected: 12, .. })));
    assert!(matches!(
        estimator.estimate(Degree::new(7, 0).unwrap(), &[]),
        Err(Error::Degree { value: 7, .. })
    ));
    let broken = estimator.estimate_pointwise(Degree::CONSTANT, |i, _, _| 1.0 / (i as f64 - 4.0));
    assert!(matches!(broken, Err(Error::ResidualUnbounded { element: 4, .. })));
}

/// Uniform refinement halves h and the duration: for a smooth function (η^x)² falls like h, and (η^t)² like h^(3/2).
#[test]
fn large_meshes_scale_as_they_should() {
    let mut mesh = cuboid([1.0; 3]);
    (0..3).for_each(|_| drop(mesh.refine_uniformly(Split::Both).unwrap()));
    let coarse = estimate(&mesh, 1.0, |t, x| t * shape(x)).totals();
    mesh.refine_uniformly(Split::Both).unwrap();
    let fine = estimate(&mesh, 1.0, |t, x| t * shape(x)).totals();
    assert_relative_eq!((coarse.eta_x() / fine.eta_x()).powi(2), 2.0, max_relative = 0.03);
    assert_relative_eq!((coarse.eta_t() / fine.eta_t()).powi(2), 8f64.sqrt(), max_relative = 0.08);
}
