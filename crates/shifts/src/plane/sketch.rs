//! A solution on segments times intervals, for files and pictures.

use heatbem_assembly::internal::Sketch;
use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::{Boundary, Mesh, Prism, Split};
use heatbem_quadrature::cached::gauss;

use super::mesh::PlaneMesh;
use crate::history::History;
use crate::sketch::{DEGREE, MOST_ELEMENTS, Terms, assemble, split_in_time, split_while};

/// An element is halved in space down to this level.
const DEEPEST: u32 = 5;

pub(super) fn sketch(panels: &PlaneMesh, history: &History) -> Sketch<Boundary> {
    let place = |mesh: &Mesh, index: usize| mesh.elements()[index].space();
    assemble(history, mesh(panels, &history.grid), place, |mesh: &Mesh, index| {
        project(panels, history, mesh.prism(index))
    })
}

/// Its elements are about as wide as the panels, and last about as long as the intervals of the `grid`.
fn mesh(panels: &PlaneMesh, grid: &[f64]) -> Mesh {
    let frame = panels.outline.equation.frame();
    let mut mesh =
        Mesh::with_slabs(frame.boundary(), frame.slabs().times()).expect("the frame is that of a mesh");
    let is_wide = |mesh: &Mesh, index: usize| {
        let prism = mesh.prism(index);
        let (side, range) = on_curve(panels, prism);
        let mut inside =
            panels.rules[panels.panel_at(side, range[0].next_up())..=panels.panel_at(side, range[1])].iter();
        let is_finer = inside.any(|rules| rules.piece.share() < 0.75 * (prism.s1 - prism.s0));
        is_finer && mesh.elements()[index].space().level() < DEEPEST
    };
    split_while(&mut mesh, Split::Space, MOST_ELEMENTS, is_wide);
    split_in_time(&mut mesh, grid);
    mesh
}

/// The curve of an element, by its side, and the ascending parameters of the element on it.
fn on_curve(panels: &PlaneMesh, prism: Prism) -> (usize, [f64; 2]) {
    let (side, is_reversed) = panels.along(prism.side);
    (side, if is_reversed { [1.0 - prism.s1, 1.0 - prism.s0] } else { [prism.s0, prism.s1] })
}

/// For each degree, the Legendre coefficient of w and of ∂u/∂n along an element.
fn project(panels: &PlaneMesh, history: &History, prism: Prism) -> Vec<Terms> {
    let operator = &history.solved.operator;
    let (side, [start, end]) = on_curve(panels, prism);
    let is_reversed = panels.along(prism.side).1;
    let conductivity = panels.outline.equation.problem().conductivity_on(prism.side);
    let body = panels.outline.equation.problem().partition().subdomain_of(prism.side);
    let to_slope = if side == prism.side { 1.0 } else { -1.0 } / conductivity;
    let mut terms = vec![Terms::default(); DEGREE + 1];
    for panel in panels.panel_at(side, start.next_up())..=panels.panel_at(side, end) {
        let rules = &panels.rules[panel];
        let [from, to] = [start.max(rules.piece.range[0]), end.min(rules.piece.range[1])];
        let mut moments = vec![vec![0.0; rules.functions()]; DEGREE + 1];
        for (x, weight) in gauss((rules.functions() + DEGREE).div_ceil(2)).iter() {
            let s = from + x * (to - from);
            let sigma = (s - start) / (end - start);
            let tests =
                Polynomials::Legendre(DEGREE as u8 + 1).at(if is_reversed { 1.0 - sigma } else { sigma });
            let values = Polynomials::Legendre(rules.functions() as u8)
                .at((s - rules.piece.range[0]) / rules.piece.share());
            for (degree, row) in moments.iter_mut().enumerate() {
                let factor = (2 * degree + 1) as f64 * tests[degree] * weight * (to - from) / (end - start);
                add_scaled(row, factor, &values[..rules.functions()]);
            }
        }
        for (terms, row) in terms.iter_mut().zip(&moments) {
            terms.add(operator, panel, body, row, to_slope);
        }
    }
    terms
}
