//! The appendix's quadrature against closed forms, and against the solver's own route.

use heatbem_assembly::appendix::{Error, Integrator};
use heatbem_assembly::{DenseMatrix, Equation, Method, Problem, Solver};
use heatbem_kernels::line;
use heatbem_mesh::{Boundary, Element, Grid, Mesh, Outline, Point, Span, Split};
use heatbem_quadrature::{gauss_legendre, smith_log};

const SQUARE: &[Point] = &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
const L_SHAPE: &[Point] = &[[0.0, 0.0], [0.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, 0.0]];
/// Clockwise, with no side along an axis.
const PENTAGON: &[Point] = &[[0.1, 0.0], [-0.3, 0.7], [0.4, 1.2], [1.3, 0.8], [0.9, 0.15]];

fn mesh_of(corners: &[Point], end_time: f64) -> Mesh {
    Mesh::new(&Boundary::polygon(corners).unwrap(), end_time).unwrap()
}

/// A mesh with hanging nodes, graded towards t = 0 and towards a corner.
fn graded(corners: &[Point], end_time: f64) -> Mesh {
    let mut mesh = mesh_of(corners, end_time);
    mesh.refine_uniformly(Split::Both).unwrap();
    for split in [Split::Both, Split::Space, Split::Both, Split::Space] {
        let first = mesh.prisms().position(|prism| prism.side == 0 && prism.s0 == 0.0 && prism.t0 == 0.0);
        mesh.refine(&[(first.unwrap(), split)]).unwrap();
    }
    mesh
}

/// The piece of a root interval at `level` that holds `fraction`.
fn span(root: usize, level: u32, fraction: f64) -> Span {
    let descend = |span: Span, _| span.halves()[usize::from(fraction >= span.halves()[1].fractions()[0])];
    (0..level).fold(Span::whole(root), descend)
}

/// M₀1 in closed form, for the diffusivity 1.
fn potential_of_one(boundary: &Boundary, t: f64, x: Point) -> f64 {
    let side = |side: usize| {
        let ([a, b], length) = ([0.0, 1.0].map(|s| boundary.point(side, s)), boundary.side_length(side));
        let project = |v: [f64; 2]| (x[0] - a[0]) * v[0] + (x[1] - a[1]) * v[1];
        let along = project([b[0] - a[0], b[1] - a[1]]) / length;
        line::point_triangle(t, [along, -project(boundary.normal(side, 0.5))], [0.0, length]).unwrap()
    };
    (0..boundary.side_count()).map(side).sum()
}

/// ⟨M₀1, 1_element⟩ from the closed form, on panels graded towards the element's edges.
fn load_of_one(mesh: &Mesh, element: Element) -> f64 {
    let (frame, rule) = (mesh.frame(), gauss_legendre(10).unwrap());
    let graded = |panels: i32, f: &dyn Fn(f64) -> f64| {
        let cut = |k: i32| if k == panels { 0.0 } else { 0.4_f64.powi(k) };
        (0..panels).map(|k| rule.integrate_over([cut(k + 1), cut(k)], f)).sum::<f64>()
    };
    let depth = if element.time().index() == 0 { 11 } else { 1 };
    let value = |u: f64, xi: f64| {
        2.0 * u
            * potential_of_one(
                mesh.boundary(),
                frame.time(element.time(), u * u),
                frame.point(element.space(), xi),
            )
    };
    let mean =
        graded(depth, &|u| graded(depth + 2, &|xi| 0.5 * (value(u, 0.5 * xi) + value(u, 1.0 - 0.5 * xi))));
    mean * frame.duration(element.time()) * frame.length(element.space())
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{value:e} for {expected:e}: {:e} > {tolerance:e}",
        value - expected
    );
}

const KAPPA: f64 = 0.7;

fn initial([x, y]: Point) -> f64 {
    (2.0 * x).sin() * (1.0 + y) + y * y
}

fn dirichlet(t: f64, [x, y]: Point) -> f64 {
    t * t + (x - y * t).cos()
}

fn equation(mesh: &Mesh) -> Equation {
    let problem = Problem::new(mesh.boundary().clone(), mesh.end_time()).unwrap().diffusivity(KAPPA);
    let problem = problem.initial(initial).dirichlet(dirichlet).method(Method::Indirect).baseline(0.0);
    Equation::new(&problem, mesh.frame()).unwrap()
}

#[test]
fn the_dense_matrix_agrees() {
    for corners in [SQUARE, L_SHAPE, PENTAGON] {
        let mesh = graded(corners, 1.5);
        let (integrator, elements) = (Integrator::new(&mesh, KAPPA, 14).unwrap(), mesh.elements());
        let matrix = DenseMatrix::assemble(&mesh, KAPPA, &Solver::default()).unwrap();
        for (i, j) in (0..mesh.len()).flat_map(|i| (0..mesh.len()).map(move |j| (i, j))) {
            let entry = integrator.entry(elements[i], elements[j]).unwrap();
            let scale = (matrix.get(i, i) * matrix.get(j, j)).sqrt();
            assert_near(matrix.get(i, j), entry, 1e-8 * entry + 1e-12 * scale);
        }
    }
}

#[test]
fn the_load_vector_agrees() {
    for corners in [SQUARE, L_SHAPE, PENTAGON] {
        let mesh = graded(corners, 1.5);
        let (frame, integrator) = (mesh.frame(), Integrator::new(&mesh, KAPPA, 12).unwrap());
        for (&element, load) in mesh.elements().iter().zip(equation(&mesh).load(&mesh).unwrap()) {
            let expected = integrator.dirichlet_load(element, dirichlet).unwrap()
                - integrator.initial_load(element, initial).unwrap();
            assert_near(
                load,
                expected,
                1e-7 * KAPPA * frame.duration(element.time()) * frame.length(element.space()),
            );
        }
    }
}

#[test]
fn the_residual_agrees() {
    let (time_nodes, space_nodes) = ([0.1, 1.0], [0.0, 0.4]);
    for corners in [SQUARE, L_SHAPE, PENTAGON] {
        let mesh = graded(corners, 1.5);
        let (frame, integrator) = (mesh.frame(), Integrator::new(&mesh, KAPPA, 14).unwrap());
        let solution = equation(&mesh).solve(&mesh, &Solver::default()).unwrap();
        let grid = Grid::new(mesh.elements().to_vec(), time_nodes.to_vec(), space_nodes.to_vec()).unwrap();
        let points = mesh.elements().iter().flat_map(|cell| {
            time_nodes.map(|tau| {
                space_nodes.map(|xi| (frame.time(cell.time(), tau), frame.point(cell.space(), xi)))
            })
        });
        for ((t, x), residual) in points.flatten().zip(solution.residual(&grid).unwrap()) {
            let terms = mesh.elements().iter().zip(solution.density());
            let layer: f64 =
                terms.map(|(&trial, phi)| phi * integrator.single_layer(trial, t, x).unwrap()).sum();
            let expected = dirichlet(t, x) - integrator.initial_potential(t, x, initial).unwrap() - layer;
            assert_near(residual, expected, 1e-6);
        }
    }
}

#[test]
fn entries_on_one_side_match_the_closed_form() {
    let (mesh, kappa) = (graded(PENTAGON, 2.0), 0.3);
    let (integrator, length) = (Integrator::new(&mesh, kappa, 12).unwrap(), mesh.boundary().side_length(0));
    let on_side: Vec<_> =
        mesh.elements().iter().zip(mesh.prisms()).filter(|(_, prism)| prism.side == 0).collect();
    for &(&test, p) in &on_side {
        for &(&trial, q) in &on_side {
            let [first, second] = [p, q].map(|prism| [length * prism.s0, length * prism.s1]);
            let g = |t: f64| line::segment_segment(kappa * t, first, second).unwrap();
            let exact = g(p.t1 - q.t1) - g(p.t1 - q.t0) + g(p.t0 - q.t0) - g(p.t0 - q.t1);
            assert_near(integrator.entry(test, trial).unwrap(), exact, 1e-11 * exact + 1e-16);
        }
    }
}

#[test]
fn entries_add_up_from_the_halves_at_any_level() {
    let integrator = Integrator::new(&mesh_of(PENTAGON, 1.0), 1.0, 12).unwrap();
    let time = Span::whole(0);
    for level in [0, 3, 26, 48] {
        let entry = |a, b| integrator.entry(Element::new(a, time), Element::new(b, time)).unwrap();
        let test = span(1, level, 1.0);
        for trial in [Span::whole(1), test, span(2, 0, 0.0), span(2, level, 0.0), span(4, 1, 0.0)] {
            let sum: f64 = test.halves().iter().flat_map(|&a| trial.halves().map(|b| entry(a, b))).sum();
            assert_near(entry(test, trial), sum, 1e-12 * sum);
        }
    }
}

#[test]
fn point_values_match_the_closed_form() {
    let integrator = Integrator::new(&mesh_of(SQUARE, 1.0), 2.0, 12).unwrap();
    let trial = Element::new(span(0, 1, 0.0), span(0, 2, 0.3));
    for t in [0.1, 0.3, 0.5, 0.6, 1.0] {
        for x in
            [[0.0, 0.0], [0.2, 0.0], [0.5 + 1e-9, 0.0], [0.3, 1e-7], [0.0, 0.01], [1.0, 0.6], [-1.0, -1.0]]
        {
            let g = |lag: f64| line::point_segment(2.0 * lag, x, [0.0, 0.5]).unwrap();
            assert_near(integrator.single_layer(trial, t, x).unwrap(), g(t - 0.5) - g(t - 0.25), 1e-13);
        }
    }
}

#[test]
fn the_potential_of_a_constant_matches_the_closed_form() {
    for corners in [SQUARE, L_SHAPE, PENTAGON] {
        let mesh = mesh_of(corners, 1.0);
        let (boundary, integrator) = (mesh.boundary(), Integrator::new(&mesh, 0.5, 12).unwrap());
        for t in [1e-8, 1e-3, 0.1, 5.0] {
            for x in [corners[0], boundary.point(2, 0.3), [0.5, 0.5], [-0.4, -0.1]] {
                let value = integrator.initial_potential(t, x, |_| 1.0).unwrap();
                assert_near(value, potential_of_one(boundary, 0.5 * t, x), 1e-10);
            }
        }
    }
}

#[test]
fn the_load_of_a_constant_matches_the_closed_form() {
    let cut =
        Mesh::tensor(&Boundary::polygon(PENTAGON).unwrap(), &[(0, 0.3), (0, 0.4), (3, 0.9)], &[0.0, 1.0]);
    for mesh in [mesh_of(SQUARE, 1.0), mesh_of(L_SHAPE, 1.0), cut.unwrap()] {
        let integrator = Integrator::new(&mesh, 1.0, 12).unwrap();
        for (root, level, fraction, t) in
            [(0, 0, 0.0, 0.0), (0, 3, 0.0, 0.5), (1, 2, 0.4, 0.0), (3, 20, 1.0, 0.3)]
        {
            let element = Element::new(span(root, level, fraction), span(0, 2, t));
            let inside =
                |x| if mesh.boundary().locate(x) == heatbem_mesh::Location::Outside { f64::NAN } else { 1.0 };
            let exact = load_of_one(&mesh, element);
            assert_near(integrator.initial_load(element, inside).unwrap(), exact, 1e-10 * exact);
        }
    }
}

#[test]
fn the_load_is_the_integral_of_the_potential() {
    let mesh = mesh_of(PENTAGON, 1.0);
    let (frame, integrator) = (mesh.frame(), Integrator::new(&mesh, 0.7, 12).unwrap());
    let (element, u0) =
        (Element::new(span(2, 1, 0.0), span(0, 1, 1.0)), |[x, y]: Point| (2.0 * x).sin() + y * y);
    let integral = integrator.dirichlet_load(element, |t, x| integrator.initial_potential(t, x, u0).unwrap());
    assert_near(integrator.initial_load(element, u0).unwrap(), integral.unwrap(), 1e-13);
    assert_near(
        integrator.dirichlet_load(element, |t, _| t).unwrap(),
        0.7 * 0.375 * frame.length(element.space()),
        1e-15,
    );
}

/// The relative errors of the element [0, 4⁻ᵏ] × (a side of the square): its entry with itself, V at the
/// side's middle, and the load of M₀1.
fn layer_errors(points: usize, k: u32) -> [f64; 3] {
    let (mesh, t) = (mesh_of(SQUARE, 1.0), 0.25_f64.powi(k as i32));
    let (integrator, element) =
        (Integrator::new(&mesh, 1.0, points).unwrap(), Element::new(Span::whole(0), span(0, 2 * k, 0.0)));
    let ratios = [
        integrator.entry(element, element).unwrap()
            / -line::segment_segment(t, [0.0, 1.0], [0.0, 1.0]).unwrap(),
        integrator.single_layer(element, t, [0.5, 0.0]).unwrap()
            / -line::point_segment(t, [0.5, 0.0], [0.0, 1.0]).unwrap(),
        integrator.initial_load(element, |_| 1.0).unwrap() / load_of_one(&mesh, element),
    ];
    ratios.map(|ratio| (ratio - 1.0).abs())
}

/// The relative error of the entry between the long sides of a wedge, against graded point values.
fn wedge_error(points: usize, degrees: f64) -> f64 {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let integrator =
        Integrator::new(&mesh_of(&[[0.0, 0.0], [1.0, 0.0], [cos, sin]], 1.0), 1.0, points).unwrap();
    let [test, trial] = [0, 2].map(|side| Element::new(Span::whole(side), Span::whole(0)));
    let (log, gauss) = (smith_log(16).unwrap(), gauss_legendre(400).unwrap());
    let kernel = |u: f64, v: f64| {
        -u * heatbem_kernels::second_antiderivative(1.0, u * u * ((v - cos).powi(2) + sin * sin))
    };
    let exact = 2.0 * log.integrate(|u| gauss.integrate(|v| kernel(u, v)));
    (integrator.entry(test, trial).unwrap() / exact - 1.0).abs()
}

#[test]
fn accuracy_is_lost_as_the_documentation_says() {
    let assert_about = |error: f64, stated: f64| {
        assert!((0.6..1.6).contains(&(error / stated)), "{error:e} is not about {stated:e}");
    };
    let layers = [
        (12, 4, [2e-7, 4e-9, 1e-6]),
        (12, 6, [8e-5, 2e-4, 9e-4]),
        (20, 6, [3e-8, 9e-8, 4e-6]),
        (12, 10, [2e-3, 4e-2, 7e-2]),
    ];
    for (points, k, stated) in layers {
        for (error, stated) in layer_errors(points, k).into_iter().zip(stated) {
            assert_about(error, stated);
        }
    }
    for (degrees, stated) in [(30.0, 4e-12), (10.0, 2e-9), (4.0, 3e-6), (1.0, 2e-4)] {
        assert_about(wedge_error(12, degrees), stated);
    }
}

#[test]
fn awkward_polygons_are_triangulated_and_graded() {
    let star: Vec<Point> = (0..60)
        .map(|k| (f64::from(k) * std::f64::consts::TAU / 60.0, 1.0 + 0.3 * f64::from(k % 2)))
        .map(|(angle, radius)| [4e5 + radius * angle.cos(), radius * angle.sin()])
        .collect();
    let wedge = [[0.0, 0.0], [1.0, 0.0], [1.0, 0.07]];
    let slot =
        [[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.01, 1.0], [1.01, 0.2], [1.0, 0.2], [1.0, 1.0], [0.0, 1.0]];
    for (corners, root) in [(&star[..], 7), (&wedge, 2), (&slot, 3), (&slot, 4)] {
        let mesh = mesh_of(corners, 1.0);
        let integrator = Integrator::new(&mesh, 1.0, 12).unwrap();
        for (level, fraction, t) in [(0, 0.0, 0.0), (48, 1.0, 1.0), (30, 0.3, 1.0)] {
            let element = Element::new(span(root, level, fraction), span(0, 1, t));
            let exact = load_of_one(&mesh, element);
            // A whole side of the 4° wedge has the loss that the documentation describes.
            let tolerance = if corners == wedge && level == 0 { 1e-5 } else { 1e-8 };
            assert_near(integrator.initial_load(element, |_| 1.0).unwrap(), exact, tolerance * exact);
        }
    }
}

#[test]
fn bad_input_is_named() {
    let mesh = mesh_of(SQUARE, 1.0);
    let (integrator, element) = (Integrator::new(&mesh, 1.0, 4).unwrap(), mesh.elements()[0]);
    assert!(matches!(Integrator::new(&mesh, 0.0, 4), Err(Error::Diffusivity(_))));
    assert!(matches!(Integrator::new(&mesh, 1.0, 21), Err(Error::Rule(_))));
    assert_eq!(
        integrator.entry(element, Element::new(Span::whole(4), Span::whole(0))),
        Err(Error::ForeignElement)
    );
    assert!(matches!(integrator.single_layer(element, 1.0, [f64::NAN, 0.0]), Err(Error::Argument { .. })));
    assert!(matches!(integrator.initial_potential(0.0, [0.5; 2], |_| 1.0), Err(Error::Argument { .. })));
    assert!(matches!(integrator.initial_load(element, |[x, _]| (x - 0.5).ln()), Err(Error::Data { .. })));
    assert!(matches!(integrator.dirichlet_load(element, |_, _| f64::INFINITY), Err(Error::Data { .. })));

    let disk = Mesh::new(&Boundary::circle([0.0; 2], 1.0).unwrap(), 1.0).unwrap();
    assert!(matches!(Integrator::new(&disk, 1.0, 4), Err(Error::CurvedSide { side: 0, .. })));
    let outside =
        Mesh::new(&Boundary::exterior(vec![Outline::polygon(SQUARE).unwrap()]).unwrap(), 1.0).unwrap();
    assert_eq!(
        Integrator::new(&outside, 1.0, 4).unwrap().initial_load(element, |_| 1.0),
        Err(Error::NotSimplePolygon)
    );
}
