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
) {
    let equation = Equation::new(problem, D::frame(&problem.mesh().unwrap())).unwrap();
    let Separated { model, mesh } = D::separate(&equation, 4.0, 1e-4).unwrap();
    let mesh = mesh.adapted(&[], shifts.iter().map(|shift| shift.norm()).fold(0.0, f64::max), precision);
    let laws = laws::of_panels(&model, &*mesh, &Linearization::default()).unwrap();
    let operator = Operator::new(&model, mesh.clone(), laws, shifts, precision).unwrap();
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
    let iterated = values(&Systems::Iterated(Box::new(Iterated::new(&operator).unwrap())));
    let size = eliminated.iter().map(Mat::norm_max).fold(0.0, f64::max);
    let difference = eliminated.iter().zip(&iterated).map(|(a, b)| (a - b).norm_max()).fold(0.0, f64::max);
    // They differ, or else no pair of panels has been far.
    assert!(
        1e-7 * precision * size < difference && difference < precision * size,
        "{difference:e} of {size:e}"
    );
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
