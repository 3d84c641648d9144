//! The operators at a shift, against plain quadrature, closed forms and the fundamental solution.

use std::f64::consts::PI;

use faer::{Col, Mat};
use heatbem_mesh::Split;
use heatbem_mesh::solid::vector::{cross, dot, norm, scaled, sub};
use heatbem_mesh::solid::{Mesh, Point, Surface};
use heatbem_operators::solid::shift::{Complex64, LayerOperator, Space, Triangulation, mass};
use heatbem_operators::{Error, Layer};
use heatbem_quadrature::TriangleRules;

const LAYERS: [Layer; 4] = [Layer::Single, Layer::Double, Layer::AdjointDouble, Layer::Hypersingular];
/// An octahedron, by its vertices on the axes: +x, −x, +y, −y, +z, −z.
const FACES: [[usize; 3]; 8] =
    [[0, 2, 4], [2, 1, 4], [1, 3, 4], [3, 0, 4], [2, 0, 5], [1, 2, 5], [3, 1, 5], [0, 3, 5]];

fn octahedron([a, b, c]: Point) -> [Point; 6] {
    [
        [a, 0.0, 0.0],
        [-0.7 * a, 0.1 * b, 0.0],
        [0.0, b, 0.2 * c],
        [0.1 * a, -b, 0.0],
        [0.0, 0.0, c],
        [0.2 * a, 0.0, -0.6 * c],
    ]
}

fn matrix(layer: Layer, shift: Complex64, test: &Space, trial: &Space) -> Mat<Complex64> {
    LayerOperator::new(layer, shift, test, trial).unwrap().dense().unwrap()
}

fn entries(matrix: &Mat<Complex64>) -> impl Iterator<Item = Complex64> {
    (0..matrix.nrows()).flat_map(move |i| (0..matrix.ncols()).map(move |j| matrix[(i, j)]))
}

/// The largest difference over the largest entry.
fn distance(found: &Mat<Complex64>, expected: &Mat<Complex64>) -> f64 {
    assert!(found.shape() == expected.shape() && entries(found).all(Complex64::is_finite));
    let worst = entries(found).zip(entries(expected)).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max);
    worst / entries(expected).map(Complex64::norm).fold(0.0, f64::max)
}

/// The fundamental solution at the end of `way`, and its derivative by the start along `normal`.
fn fundamental(shift: Complex64, way: Point, normal: Point) -> [Complex64; 2] {
    let (r, z) = (norm(way), shift.sqrt() * norm(way));
    let value = (-z).exp() / (4.0 * PI * r);
    [value, value * (1.0 + z) * dot(way, normal) / (r * r)]
}

/// V, K, K′ and D between the hats of the vertices, by rules for each pair of triangles.
fn by_quadrature(vertices: &[Point], shift: Complex64) -> [Mat<Complex64>; 4] {
    // The rules know powers of r. The exponential counts as a polynomial, of about the degree of its largest argument.
    let degree = 4
        + (shift.norm().sqrt() * 1.5 * vertices.iter().map(|&x| norm(x)).fold(0.0, f64::max)).ceil() as usize;
    let (rules, mut all) = (TriangleRules::new(1e-8, degree).unwrap(), [0; 4].map(|_| Mat::zeros(6, 6)));
    for (rows, columns) in FACES.iter().flat_map(|rows| FACES.iter().map(move |columns| (rows, columns))) {
        let [a, b] =
            [rows, columns].map(|own| heatbem_quadrature::Triangle::new(own.map(|k| vertices[k])).unwrap());
        let [m, n] = [a.normal(), b.normal()];
        // The gradient of a hat is n × the opposite edge, over twice the area.
        let [test_curls, trial_curls] = [a, b].map(|own| {
            let edge = |k: usize| sub(own.corners()[(k + 2) % 3], own.corners()[(k + 1) % 3]);
            [0, 1, 2].map(|k| cross(own.normal(), scaled(cross(own.normal(), edge(k)), 1.0 / own.jacobian())))
        });
        let mut sums = [[[Complex64::ZERO; 4]; 3]; 3];
        for ([u, v, s, t], weight) in rules.pair(&a, &b).iter() {
            let way = sub(a.point([u, v]), b.point([s, t]));
            let [value, slope] = fundamental(shift, way, way).map(|own| own * weight);
            let heights =
                [dot(way, n), -dot(way, m)].map(|own| own * f64::from(rows != columns) / dot(way, way));
            for (i, j) in (0..9).map(|k| (k / 3, k % 3)) {
                let hats = [1.0 - u - v, u, v][i] * [1.0 - s - t, s, t][j];
                let weak_form = value * (dot(test_curls[i], trial_curls[j]) + shift * hats * dot(m, n));
                let terms = [value * hats, slope * heights[0] * hats, slope * heights[1] * hats, weak_form];
                (0..4).for_each(|layer| sums[i][j][layer] += terms[layer]);
            }
        }
        for (i, j, layer) in (0..36).map(|k| (k / 12, k / 4 % 3, k % 4)) {
            all[layer][(rows[i], columns[j])] += sums[i][j][layer] * a.jacobian() * b.jacobian();
        }
    }
    all
}

#[test]
fn entries_are_those_of_plain_quadrature() {
    let cases = [
        ([1.0, 0.8, 0.6], Complex64::ZERO),
        ([1.0, 0.8, 0.6], Complex64::new(0.0, 20.0)),
        ([1e-6, 2e-6, 1e-6], Complex64::new(2e12, -1e12)),
        ([1e3, 1.0, 0.7], Complex64::new(1e-6, 3e-6)),
        ([1.0, 0.8, 0.02], Complex64::new(1.0, 2.0)),
    ];
    for (size, shift) in cases {
        let vertices = octahedron(size);
        let hats = Space::continuous(&Triangulation::new(&vertices, &FACES).unwrap(), 1).unwrap();
        assert!(
            hats.nodes().zip(vertices).all(|(node, vertex)| norm(sub(node, vertex)) < 1e-15 * norm(size))
        );
        for (layer, expected) in LAYERS.into_iter().zip(by_quadrature(&vertices, shift)) {
            for accuracy in [1e-3, 1e-5, 1e-7] {
                let found =
                    LayerOperator::new(layer, shift, &hats, &hats).unwrap().accuracy(accuracy).dense();
                let error = distance(&found.unwrap(), &expected);
                println!("{size:?} {shift} {layer:?} {accuracy:e}: {error:e}");
                assert!(error < accuracy, "{size:?}, {shift}, {layer:?}, {accuracy}: {error:e}");
            }
        }
    }
}

/// Where the kernel does not reach across a unit square, ⟨V 1, 1⟩ on it is 1/2√s − 2/πs + 1/πs^(3/2). Between two faces
/// of a unit cube, ⟨K 1, 1⟩ is −1/4√s + 1/2πs.
#[test]
fn large_shifts_have_their_closed_forms() {
    let vertices =
        [[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 1.0]];
    let angle = Triangulation::new(&vertices, &[[0, 2, 1], [0, 3, 2], [0, 1, 5], [0, 5, 4]]).unwrap();
    let constants = Space::new(&angle, 0).unwrap();
    for shift in
        [2e3, 1e6, 1e12, 1e23].into_iter().flat_map(|size| [Complex64::from(size), Complex64::new(0.0, size)])
    {
        let sum = |layer, first: usize| {
            let all = matrix(layer, shift, &constants, &constants);
            (0..4).map(|k| all[(first + k / 2, k % 2)]).sum::<Complex64>()
        };
        let root = shift.sqrt();
        let single = sum(Layer::Single, 0) / (0.5 / root - 2.0 / (PI * shift) + 1.0 / (PI * shift * root));
        let double = sum(Layer::Double, 2) / (-0.25 / root + 0.5 / (PI * shift));
        let errors = [single, double].map(|ratio| (ratio - 1.0).norm());
        println!("{shift:e}: {errors:?}");
        assert!(errors[0] < 2e-7 && errors[1] < 1e-6, "{shift}: {errors:?}");
    }
}

/// A box, with so many uniform splits after one of a single triangle, which leaves hanging nodes.
fn refined_box(levels: usize) -> Triangulation {
    let mut mesh = Mesh::new(&Surface::cuboid([0.0; 3], [1.0, 0.7, 0.8]).unwrap(), 1.0).unwrap();
    mesh.refine(&[(0, Split::Space)]).unwrap();
    (0..levels).for_each(|_| drop(mesh.refine_uniformly(Split::Space).unwrap()));
    Triangulation::of_mesh(&mesh).unwrap()
}

#[test]
fn the_adjoint_is_the_transpose() {
    let (triangles, shift) = (refined_box(0), Complex64::new(2.0, 5.0));
    let (linear, cubic) = (Space::new(&triangles, 1).unwrap(), Space::continuous(&triangles, 3).unwrap());
    let double = matrix(Layer::Double, shift, &linear, &cubic).transpose().to_owned();
    let error = distance(&matrix(Layer::AdjointDouble, shift, &cubic, &linear), &double);
    assert!(error < 1e-7, "{error:e}");
}

/// The residual of each identity for the interpolated `traces` of a solution, over its left side, in the Euclidean norm.
fn residuals(
    triangles: &Triangulation,
    degree: usize,
    shift: Complex64,
    traces: impl Fn(Point, Point) -> [Complex64; 2],
) -> [f64; 2] {
    let (continuous, broken) =
        (Space::continuous(triangles, degree).unwrap(), Space::new(triangles, degree - 1).unwrap());
    let u = continuous.interpolate(|x, normal| traces(x, normal)[0]);
    let phi = broken.interpolate(|x, normal| traces(x, normal)[1]);
    let times = |matrix: Mat<Complex64>, x: &Col<Complex64>| -> Vec<Complex64> {
        (0..matrix.nrows()).map(|i| (0..x.nrows()).map(|j| matrix[(i, j)] * x[j]).sum()).collect()
    };
    let identities = [
        (Layer::Single, &broken, &phi, 1.0, Layer::Double, &continuous, &u),
        (Layer::Hypersingular, &continuous, &u, -1.0, Layer::AdjointDouble, &broken, &phi),
    ];
    identities.map(|(left, test, x, sign, right, trial, y)| {
        let left = times(matrix(left, shift, test, test), x);
        let (half, right) =
            (times(mass(test, trial).unwrap(), y), times(matrix(right, shift, test, trial), y));
        let residual = (0..test.len()).map(|i| (left[i] - 0.5 * half[i] - sign * right[i]).norm_sqr());
        (residual.sum::<f64>() / left.iter().map(Complex64::norm_sqr).sum::<f64>()).sqrt()
    })
}

/// The flux has the degree p − 1, and so errs by hᵖ, as does the curl of the temperature.
#[test]
fn the_identities_hold_up_to_the_error_of_the_traces() {
    let all = [0, 1, 2].map(refined_box);
    for (degree, first, shift) in
        [(1, 1, Complex64::new(1.0, 3.0)), (2, 0, Complex64::new(0.0, -1.0)), (3, 0, Complex64::ZERO)]
    {
        let traces = |x, normal| fundamental(shift, sub([0.3, -3.0, 0.1], x), normal);
        let [coarse, fine] = [first, first + 1].map(|level| residuals(&all[level], degree, shift, traces));
        let rates = [0, 1].map(|k| (coarse[k] / fine[k]).log2());
        println!("shift {degree}: {coarse:?}, {fine:?}, rates {rates:?}");
        assert!(rates.iter().all(|&rate| rate > degree as f64 - 0.25), "{degree}: {coarse:?}, {fine:?}");
    }
}

/// (a · x)ᵖ is harmonic if a · a = 0, and the spaces hold its traces. So only the error of the integrals is left.
#[test]
fn the_identities_are_exact_for_harmonic_polynomials() {
    let triangles = refined_box(0);
    let along = |[x, y, z]: Point| Complex64::new(0.6 * x + 0.8 * y, z);
    for degree in 1..=6 {
        let traces = |x, normal| {
            [along(x).powi(degree), f64::from(degree) * along(x).powi(degree - 1) * along(normal)]
        };
        let residuals = residuals(&triangles, degree as usize, Complex64::ZERO, traces);
        println!("harmonic {degree}: {residuals:?}");
        assert!(residuals.iter().all(|&residual| residual < 1e-7), "{degree}: {residuals:?}");
    }
}

#[test]
fn the_functions_reproduce_a_polynomial() {
    let (triangles, polynomial) = (refined_box(0), |[x, y, z]: Point| x * y - z * z + 1.0);
    for space in [Space::new(&triangles, 2).unwrap(), Space::continuous(&triangles, 3).unwrap()] {
        let coefficients = space.interpolate(|x, _| polynomial(x).into());
        for (k, triangle) in triangles.triangles().enumerate() {
            let found: Complex64 =
                space.values(k, [0.2, 0.7]).map(|(unknown, value)| coefficients[unknown] * value).sum();
            assert!((found - polynomial(triangle.point([0.2, 0.7]))).norm() < 1e-13);
        }
        let area: f64 = triangles.triangles().map(|own| own.area()).sum();
        assert!((entries(&mass(&space, &space).unwrap()).sum::<Complex64>() - area).norm() < 1e-12);
    }
}

#[test]
fn bad_triangles_are_refused() {
    let vertices = octahedron([1.0; 3]);
    let error =
        |vertices: &[Point], triangles: &[[usize; 3]]| Triangulation::new(vertices, triangles).unwrap_err();
    assert_eq!(error(&vertices, &[]), Error::NoTriangles);
    assert!(matches!(
        error(&vertices[..5], &FACES),
        Error::UnknownVertex { triangle: 4, vertex: 5, count: 5, .. }
    ));
    assert!(matches!(
        error(&vertices, &[[0, 2, 4], [1, 3, 3]]),
        Error::DegenerateTriangle { triangle: 1, .. }
    ));
    for third in [[2.0, 0.0, 0.0], [0.5, 1e-10, 0.0]] {
        assert!(matches!(
            error(&[[0.0; 3], [1.0, 0.0, 0.0], third], &[[0, 1, 2]]),
            Error::DegenerateTriangle { .. }
        ));
    }
    assert!(matches!(error(&[[0.0; 3], [1.0; 3], [f64::NAN; 3]], &[[0, 1, 2]]), Error::NotFinite { .. }));

    // A corner of one in the middle of an edge of the other.
    let corners = [[0.0; 3], [2.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [1.0, 0.0, 1.0]];
    let constants = Space::new(&Triangulation::new(&corners, &[[0, 1, 2], [0, 4, 3]]).unwrap(), 0).unwrap();
    let single = LayerOperator::new(Layer::Single, Complex64::ONE, &constants, &constants).unwrap();
    assert!(matches!(single.dense(), Err(Error::TooClose { .. })));

    // With a gap, a triangle that is turned, and one that comes twice.
    for triangles in
        [FACES[1..].to_vec(), [&[[2, 0, 4]], &FACES[1..]].concat(), [&FACES[..], &FACES[..1]].concat()]
    {
        let triangles = Triangulation::new(&vertices, &triangles).unwrap();
        assert!(matches!(Space::continuous(&triangles, 1), Err(Error::NotClosed { .. })));
    }
    let mut mesh = Mesh::new(&Surface::cuboid([0.0; 3], [1.0; 3]).unwrap(), 1.0).unwrap();
    mesh.refine(&[(3, Split::Time)]).unwrap();
    assert_eq!(Triangulation::of_mesh(&mesh).unwrap_err(), Error::SplitInTime);
}

#[test]
fn bad_arguments_are_refused() {
    let triangles = Triangulation::new(&octahedron([1.0; 3]), &FACES).unwrap();
    let (broken, hats) = (Space::new(&triangles, 1).unwrap(), Space::continuous(&triangles, 1).unwrap());
    for (re, im) in [(f64::NAN, 0.0), (1.0, f64::INFINITY), (-1e-3, 1.0), (0.0, 1e24)] {
        let operator = LayerOperator::new(Layer::Single, Complex64::new(re, im), &hats, &hats);
        assert!(matches!(operator, Err(Error::Shift { .. })), "{re}, {im}");
    }
    let operator = |layer, test, trial| LayerOperator::new(layer, Complex64::I, test, trial);
    assert_eq!(operator(Layer::Hypersingular, &hats, &broken).unwrap_err(), Error::NotContinuous);
    assert_eq!(operator(Layer::Hypersingular, &broken, &hats).unwrap_err(), Error::NotContinuous);
    let foreign = Space::new(&refined_box(0), 0).unwrap();
    assert_eq!(operator(Layer::Single, &hats, &foreign).unwrap_err(), Error::DifferentTriangulations);
    assert_eq!(mass(&hats, &foreign).unwrap_err(), Error::DifferentTriangulations);
    assert_eq!(Space::continuous(&triangles, 0).unwrap_err(), Error::ConstantInSpace);
    assert_eq!(Space::new(&triangles, usize::MAX).unwrap_err(), Error::Degree { value: usize::MAX, most: 6 });
    let single = operator(Layer::Single, &hats, &broken).unwrap();
    assert!(matches!(single.accuracy(f64::NAN).dense(), Err(Error::Accuracy { .. })));
    assert_eq!(
        single.memory(100).dense().unwrap_err(),
        Error::OutOfMemory { needed: 16 * 6 * 24, budget: 100 }
    );
}

#[test]
fn entries_do_not_depend_on_the_number_of_threads() {
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let hats = Space::continuous(&refined_box(1), 1).unwrap();
            matrix(Layer::Hypersingular, Complex64::I, &hats, &hats)
        })
    });
    assert!(entries(&one).eq(entries(&three)));
}
