//! The capacitance of the unit cube, with `heatbem-quadrature` and faer alone.
//!
//!     cargo run --release --example capacitance
//!
//! The charge σ on the surface solves ∫ σ(y)/|x − y| dy = 1, and the capacitance is ∫ σ, in units of 4π ε₀. σ grows like
//! distance^(−1/3) towards the edges, so the mesh is graded geometrically, and has needles along them. The 48 symmetries of the cube leave
//! an eighth of one face to be meshed.

use std::error::Error;

use faer::linalg::solvers::Solve;
use faer::{Col, Mat};
use heatbem_quadrature::{Triangle, TriangleRules, gauss_triangle};

/// Each strip along an edge is this share of the one before. The last has triangles of 2,500 to 1.
const GRADING: f64 = 0.2;
const STRIPS: i32 = 5;

const DEGREE: usize = 2;
const SHAPES: usize = 6;

/// The polynomials on a triangle.
fn shapes([u, v]: [f64; 2]) -> [f64; SHAPES] {
    [1.0, u, v, u * u, u * v, v * v]
}

/// The part 0 ≤ y ≤ x ≤ ½ of the face z = ½.
fn mesh() -> Result<Vec<Triangle>, heatbem_quadrature::Error> {
    let lines: Vec<f64> = (0..=STRIPS).map(|k| 0.5 - 0.5 * GRADING.powi(k)).chain([0.5]).collect();
    let corner = |i: usize, j: usize| [lines[i], lines[j], 0.5];
    let mut triangles = Vec::new();
    for i in 0..lines.len() - 1 {
        for j in 0..=i {
            triangles.push(Triangle::new([corner(i, j), corner(i + 1, j), corner(i + 1, j + 1)])?);
            if j < i {
                triangles.push(Triangle::new([corner(i, j), corner(i + 1, j + 1), corner(i, j + 1)])?);
            }
        }
    }
    Ok(triangles)
}

/// The images of a triangle under all exchanges and reflections of the axes.
fn images(triangle: &Triangle) -> Result<Vec<Triangle>, heatbem_quadrature::Error> {
    let mut images = Vec::new();
    for axes in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        for signs in 0..8 {
            let image =
                |x: [f64; 3]| [0, 1, 2].map(|k| if signs >> k & 1 == 1 { -x[axes[k]] } else { x[axes[k]] });
            images.push(Triangle::new(triangle.corners().map(image))?);
        }
    }
    Ok(images)
}

/// ∫∫ φₐ(x) φ_b(y)/|x − y| over a triangle and all `others`.
fn block(rules: &TriangleRules, own: &Triangle, others: &[Triangle]) -> [[f64; SHAPES]; SHAPES] {
    let mut block = [[0.0; SHAPES]; SHAPES];
    for other in others {
        let jacobians = own.jacobian() * other.jacobian();
        for ([u, v, s, t], weight) in rules.pair(own, other).iter() {
            let (x, y) = (own.point([u, v]), other.point([s, t]));
            let distance = (0..3).map(|k| (x[k] - y[k]).powi(2)).sum::<f64>().sqrt();
            let trial = shapes([s, t]).map(|shape| shape * weight * jacobians / distance);
            for (row, test) in block.iter_mut().zip(shapes([u, v])) {
                (0..SHAPES).for_each(|b| row[b] += test * trial[b]);
            }
        }
    }
    block
}

fn main() -> Result<(), Box<dyn Error>> {
    let triangles = mesh()?;
    let unknowns = SHAPES * triangles.len();
    let rules = TriangleRules::new(1e-5, 2 * DEGREE)?;

    // The matrix is symmetric, and Cholesky's method reads only its lower half.
    let mut matrix = Mat::<f64>::zeros(unknowns, unknowns);
    for (j, trial) in triangles.iter().enumerate() {
        let others = images(trial)?;
        for (i, test) in triangles.iter().enumerate().skip(j) {
            let entries = block(&rules, test, &others);
            let mut place = matrix.submatrix_mut(SHAPES * i, SHAPES * j, SHAPES, SHAPES);
            place.copy_from(Mat::from_fn(SHAPES, SHAPES, |a, b| entries[a][b]));
        }
    }

    let rule = gauss_triangle(DEGREE)?;
    let load = Col::from_fn(unknowns, |k| {
        triangles[k / SHAPES].jacobian() * rule.integrate(|at| shapes(at)[k % SHAPES])
    });
    let charge = matrix.llt(faer::Side::Lower)?.solve(&load);
    let capacitance = 48.0 * (load.transpose() * charge);
    println!("{capacitance:.7} with {unknowns} unknowns; the published value is 0.660678");
    Ok(())
}
