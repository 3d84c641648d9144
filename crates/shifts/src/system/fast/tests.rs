//! The iteration against elimination.

use faer::Mat;
use heatbem_assembly::{Condition, Equation, Material, Problem, Region};
use heatbem_kernels::shift::Complex64;
use heatbem_mesh::solid::Surface;
use heatbem_mesh::{Boundary, Outline};

use super::Iterated;
use crate::shiftable::{Separated, Shiftable};
use crate::system::laws::{self, Linearization};
use crate::system::operator::Operator;
use crate::system::rows::Quantity;
use crate::system::systems::Systems;
use crate::system::workspace::Workspace;

fn material(conductivity: f64) -> Material {
    Material::new(conductivity, 1.0).unwrap()
}

/// At some `points`: the solution, what the higher functions change of it, and the same by the dual solutions.
fn assert_alike<D: Shiftable>(
    problem: &Problem<D>,
    shifts: &[Complex64],
    points: &[[f64; 3]],
    precision: f64,
) -> Iterated {
    let equation = Equation::new(problem, D::frame(&problem.mesh().unwrap())).unwrap();
    let Separated { model, mesh } = D::separate(&equation, 4.0, 1e-4).unwrap();
    let mesh = mesh.adapted(&[], shifts.iter().map(|shift| shift.norm()).fold(0.0, f64::max), precision);
    let laws = laws::of_panels(&model, &*mesh, &Linearization::default()).unwrap();
    let mut operator = Operator::new(&model, mesh.clone(), laws, shifts, precision).unwrap();
    // Large systems would take the elimination too long.
    operator.least_far = 40;
    let functional = |&point| operator.at_site(&mesh.locate(point).unwrap(), Quantity::Temperature);
    let functionals: Vec<_> = points.iter().map(functional).collect();

    let values = |systems: &Systems| {
        let vectors = systems.solve(|shift| systems.residual(shift).clone()).unwrap();
        let duals = systems.duals(|shift| operator.columns(&functionals, shift)).unwrap();
        let of_shift = |shift: usize| {
            let primal = operator.columns(&functionals, shift).transpose() * &vectors[shift];
            let dual = duals[shift].transpose() * systems.residual(shift);
            let loads = operator.layout.loads;
            assert!((primal.subcols(loads, loads) - &dual).norm_max() <= 1e-2 * dual.norm_max() + precision);
            primal
        };
        (0..shifts.len()).map(of_shift).collect::<Vec<Mat<Complex64>>>()
    };
    let eliminated = values(&Systems::Eliminated(operator.eliminate(&mut Workspace::default())));
    let systems = Systems::Iterated(Box::new(Iterated::new(&operator).unwrap()));
    let iterated = values(&systems);
    let size = eliminated.iter().map(Mat::norm_max).fold(0.0, f64::max);
    let difference = eliminated.iter().zip(&iterated).map(|(a, b)| (a - b).norm_max()).fold(0.0, f64::max);
    // They differ, or else no pair of panels has been far.
    assert!(
        1e-7 * precision * size < difference && difference < precision * size,
        "{difference:e} of {size:e}"
    );
    let Systems::Iterated(iterated) = systems else { unreachable!() };
    *iterated
}

/// The same for a problem so large that skeletons lie within skeletons.
fn assert_alike_with_skeletons<D: Shiftable>(
    problem: &Problem<D>,
    shifts: &[Complex64],
    points: &[[f64; 3]],
    precision: f64,
) {
    let Iterated { order, groups, .. } = assert_alike(problem, shifts, points, precision);
    let skeletons = groups[0].matrix.entries.blocks.len() - order.blocks.len();
    assert!(skeletons > order.tree.leaves().len(), "{skeletons} skeletons");
}

/// So many on a ray, and the shift 0.
fn shifts(count: i32) -> Vec<Complex64> {
    (0..count).map(|k| Complex64::from_polar(3f64.powi(k), 1.3)).chain([Complex64::ZERO]).collect()
}

#[test]
fn in_space_with_a_region_a_source_and_all_conditions() {
    let ball = Region::new(Surface::sphere([0.5; 3], 0.2).unwrap(), material(50.0)).source(10.0);
    let bar = Surface::cuboid([0.0; 3], [4.0, 1.0, 1.0]).unwrap();
    let bar = bar.with_holes(&[Surface::cylinder([3.0, 0.5, 0.2], [3.2, 0.5, 0.8], 0.1).unwrap()]).unwrap();
    let problem = Problem::new(bar, 1.0).unwrap().material(material(1.0)).regions([ball]).unwrap();
    let problem = problem
        .default_condition(Condition::convection(2.0, 1.0))
        .condition([1], Condition::temperature(0.5));
    let points = [[0.5, 0.5, 0.6], [2.0, 0.3, 0.0], [3.9, 0.5, 0.5]];
    // The last group has one shift, two, and three.
    assert_alike(&problem, &shifts(4), &points, 1e-4);
    assert_alike(&problem, &shifts(1), &points, 5e-4);
    assert_alike(&problem, &shifts(2), &points, 5e-7);
}

#[test]
fn with_a_high_biot_number() {
    let bar = Problem::new(Surface::cuboid([0.0; 3], [6.0, 1.0, 1.0]).unwrap(), 1.0)
        .unwrap()
        .material(material(1.0));
    let problem = bar.default_condition(Condition::convection(1e4, 1.0));
    assert_alike(&problem, &shifts(3), &[[0.5, 0.5, 0.6], [3.0, 0.3, 0.2]], 5e-4);
}

#[test]
fn in_the_plane_outside_many_bodies() {
    let circle = |k: u8| Outline::circle([f64::from(k % 4), f64::from(k / 4)], 0.3).unwrap();
    let problem =
        Problem::steady(Boundary::exterior((0..12).map(circle).collect()).unwrap()).material(material(1.0));
    let problem = problem
        .default_condition(Condition::convection(3.0, 0.0))
        .condition([5], Condition::temperature(1.0));
    assert_alike(&problem, &shifts(0), &[[0.5, 0.5, 0.0], [9.0, 9.0, 0.0]], 1e-8);
}

/// The centres of so many balls or discs, in rows of eight that are not quite even.
fn centres(count: u8) -> impl Iterator<Item = [f64; 3]> {
    (0..count).map(|k| [f64::from(k % 8) + 0.5, f64::from(k / 8) + 0.5, 0.5 + 0.1 * f64::from(k).sin()])
}

fn plate_with_cavities() -> Problem<Surface> {
    let cavities: Vec<Surface> = centres(16).map(|centre| Surface::sphere(centre, 0.15).unwrap()).collect();
    let plate = Surface::cuboid([0.0; 3], [8.0, 2.0, 1.0]).unwrap().with_holes(&cavities).unwrap();
    Problem::new(plate, 1.0).unwrap().material(material(1.0))
}

#[test]
fn skeletons_serve_a_plate_with_cavities_and_a_source() {
    let problem = plate_with_cavities().source(0.1).initial_value(0.3);
    let problem =
        problem.default_condition(Condition::insulated()).condition([1], Condition::temperature(1.0));
    let shifts: Vec<Complex64> = shifts(4).iter().map(|shift| 0.02 * shift).collect();
    assert_alike_with_skeletons(
        &problem,
        &shifts,
        &[[0.9, 0.5, 0.6], [4.0, 1.0, 0.0], [7.9, 1.5, 0.5]],
        2e-4,
    );
}

#[test]
fn skeletons_serve_an_equation_of_the_first_kind() {
    let problem = plate_with_cavities()
        .default_condition(Condition::temperature(1.0))
        .condition([10], Condition::temperature(0.0));
    assert_alike_with_skeletons(
        &problem,
        &shifts(1),
        &[[0.9, 0.5, 0.6], [4.0, 1.0, 0.2], [7.9, 1.5, 0.5]],
        1e-4,
    );
}

#[test]
fn skeletons_serve_inclusions_in_the_plane() {
    let fibre = |[x, y, _]: [f64; 3]| Region::new(Boundary::circle([x, y], 0.3).unwrap(), material(20.0));
    let sheet = Boundary::polygon(&[[0.0, 0.0], [8.0, 0.0], [8.0, 4.0], [0.0, 4.0]]).unwrap();
    let problem =
        Problem::new(sheet, 1.0).unwrap().material(material(1.0)).regions(centres(32).map(fibre)).unwrap();
    let problem =
        problem.default_condition(Condition::insulated()).condition([3], Condition::temperature(1.0));
    let shifts: Vec<Complex64> = shifts(5).iter().map(|shift| 0.02 * shift).collect();
    for precision in [1e-5, 1e-9] {
        assert_alike_with_skeletons(&problem, &shifts, &[[0.5, 0.5, 0.0], [7.0, 3.0, 0.0]], precision);
    }
}
