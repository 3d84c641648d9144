//! A solution on triangles times intervals, for files and pictures. It leaves out the interfaces.

use heatbem_assembly::internal::Sketch;
use heatbem_kernels::polynomial::Dubiner;
use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::Split;
use heatbem_mesh::solid::{Mesh, Surface};
use heatbem_quadrature::cached::triangle;

use super::mesh::SolidMesh;
use crate::history::History;
use crate::panels::Vector;
use crate::sketch::{DEGREE, Terms, assemble, split_in_time, split_while};

/// A triangle is quartered down to this level, while the facets are no more than these. The rest is left for the times.
const DEEPEST: u32 = 3;
const MOST_FACETS: usize = 800;
/// The points each way of the rule that projects. A facet may hold several panels, so it is far from exact.
const POINTS: usize = 6;
/// Those on a part of more than [`MOST_FACETS`], whose facets are small against its panels.
const FEW_POINTS: usize = 3;

pub(super) fn sketch(panels: &SolidMesh, history: &History) -> Sketch<Surface> {
    let problem = panels.hull.equation.problem();
    let mut mesh = problem.mesh().expect("the equation has been made on this mesh");
    let slabs = mesh.len() / problem.surface().len();
    let is_wide = |mesh: &Mesh, index: usize| {
        let facet = mesh.elements()[index].facet();
        let triangle = mesh.triangle(facet);
        let panel = |point| foot(panels, mesh, facet, point, None).0;
        let near_corners = [[0.02, 0.02], [0.96, 0.02], [0.02, 0.96]].map(|at| panel(triangle.point(at)));
        let level = mesh.level(facet);
        level == 0 || level < DEEPEST && near_corners.iter().any(|&other| other != panel(triangle.centroid()))
    };
    split_while(&mut mesh, Split::Space, MOST_FACETS * slabs, is_wide);
    split_in_time(&mut mesh, &history.grid);
    let facet = |mesh: &Mesh, index: usize| mesh.elements()[index].facet();
    assemble(history, mesh, facet, |mesh: &Mesh, index| project(panels, history, mesh, facet(mesh, index)))
}

/// The panel that a `point` of a flat facet stands for, and its parameters there. It is `likely` on the patch of that panel.
fn foot(
    panels: &SolidMesh,
    mesh: &Mesh,
    facet: u32,
    point: Vector,
    likely: Option<usize>,
) -> (usize, [f64; 2]) {
    let partition = &panels.hull.partition;
    let point = mesh.surface().lifted(mesh.root(facet), point);
    if let Some(place) = likely.and_then(|panel| panels.on_patch_of(panel, point)) {
        return panels.foot(place);
    }
    let is_on_side = |patch: usize| partition.patches()[patch].side().is_some();
    let nearest = partition.nearest(point, &is_on_side);
    panels.foot(nearest.expect("a domain has sides"))
}

/// For each of Dubiner's polynomials, whose mean squares are 1, its coefficients of w and of ∂u/∂n on a facet.
fn project(panels: &SolidMesh, history: &History, mesh: &Mesh, facet: u32) -> Vec<Terms> {
    let operator = &history.solved.operator;
    // For each panel that is met, the moments of its functions against each polynomial.
    let mut met: Vec<(usize, Vec<Vec<f64>>)> = Vec::new();
    let points = if mesh.surface().len() > MOST_FACETS { FEW_POINTS } else { POINTS };
    let mut last = None;
    for (at, weight) in triangle(points).iter() {
        let (panel, parameters) = foot(panels, mesh, facet, mesh.triangle(facet).point(at), last);
        last = Some(panel);
        let values = panels.rules[panel].modes.at(parameters);
        let place = met.iter().position(|&(other, _)| other == panel).unwrap_or_else(|| {
            met.push((panel, vec![vec![0.0; values.len()]; Dubiner(DEGREE).len()]));
            met.len() - 1
        });
        for (row, test) in met[place].1.iter_mut().zip(Dubiner(DEGREE).at(at)) {
            add_scaled(row, 2.0 * weight * test, &values);
        }
    }
    let mut terms = vec![Terms::default(); Dubiner(DEGREE).len()];
    // A facet may lie on several materials. The flux is projected, which is far less uneven than ∂u/∂n.
    let problem = panels.hull.equation.problem();
    let middle = mesh.surface().lifted(mesh.root(facet), mesh.triangle(facet).centroid());
    let conductivity = problem.conductivity_of(problem.region_under(middle));
    for (panel, moments) in met {
        for (terms, row) in terms.iter_mut().zip(&moments) {
            terms.add(operator, panel, operator.panels.all()[panel].body, row, conductivity.recip());
        }
    }
    terms
}
