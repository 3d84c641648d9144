//! A solution as polynomials on a mesh in space and time, for files and pictures.

use heatbem_assembly::Degree;
use heatbem_assembly::internal::Sketch;
use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::{Boundary, Mesh, Prism, Span, Split};
use heatbem_quadrature::cached::gauss;
use rustc_hash::FxHashMap;

use super::mesh::PlaneMesh;
use crate::history::History;
use crate::solved::Spectrum;
use crate::time::fit::When;

/// In space, and in time unless the state is steady.
const DEGREE: usize = 2;
/// An element is halved in space down to this level, and in time for as long as the mesh stays below so many.
const DEEPEST: u32 = 5;
const MOST_ELEMENTS: usize = 6000;
/// From the means on the thirds of an interval to the Legendre coefficients of the parabola that has them.
const OF_THIRDS: [[f64; 3]; 3] = [[1.0 / 3.0; 3], [-0.75, 0.0, 0.75], [0.75, -1.5, 0.75]];

pub(super) fn sketch(panels: &PlaneMesh, history: &History) -> Sketch<Boundary> {
    let is_steady = history.solved.fit.top() == 0.0;
    let mesh = mesh(panels, &history.grid);
    let degree = Degree::new(DEGREE, if is_steady { 0 } else { DEGREE }).expect("the degree is offered");
    let mut sketch = Sketch::<Boundary> { degree, flux: Vec::new(), temperature: Vec::new(), mesh };
    let mut in_space: FxHashMap<Span, Vec<[Spectrum; 2]>> = FxHashMap::default();
    for (index, element) in sketch.mesh.elements().iter().enumerate() {
        let prism = sketch.mesh.prism(index);
        let spectra = in_space.entry(element.space()).or_insert_with(|| project(panels, history, prism));
        let time = |third: usize| prism.t0 + (prism.t1 - prism.t0) * third as f64 / 3.0;
        let thirds =
            [0, 1, 2].map(|third| history.weights(When::during(time(third), time(third + 1).min(prism.t1))));
        for (half, coefficients) in [&mut sketch.temperature, &mut sketch.flux].into_iter().enumerate() {
            let means: [[f64; 3]; DEGREE + 1] =
                std::array::from_fn(|j| thirds.each_ref().map(|weights| spectra[j][half].value(weights)));
            for factors in &OF_THIRDS[..=degree.time()] {
                coefficients.extend(
                    means.map(|means| (0..3).map(|third| factors[third] * means[third]).sum::<f64>()),
                );
            }
        }
        sketch.temperature[index * degree.functions()] += history.solved.operator.model.baseline;
    }
    sketch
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
    let is_long = |mesh: &Mesh, index: usize| {
        let prism = mesh.prism(index);
        let first = grid.partition_point(|&time| time <= prism.t0);
        grid.get(first + 1).is_some_and(|&second| second < prism.t1)
    };
    split_while(&mut mesh, Split::Space, is_wide);
    split_while(&mut mesh, Split::Time, is_long);
    mesh
}

fn split_while(mesh: &mut Mesh, split: Split, is_marked: impl Fn(&Mesh, usize) -> bool) {
    loop {
        let marked = (0..mesh.len()).filter(|&index| is_marked(mesh, index) && mesh.can_split(index, split));
        let marks: Vec<_> = marked.map(|index| (index, split)).collect();
        // A coarser sketch is still a true one.
        if marks.is_empty() || mesh.len() + marks.len() > MOST_ELEMENTS || mesh.split_marked(&marks).is_err()
        {
            return;
        }
    }
}

/// The curve of an element, by its side, and the ascending parameters of the element on it.
fn on_curve(panels: &PlaneMesh, prism: Prism) -> (usize, [f64; 2]) {
    let (side, is_reversed) = panels.along(prism.side);
    (side, if is_reversed { [1.0 - prism.s1, 1.0 - prism.s0] } else { [prism.s0, prism.s1] })
}

/// For each degree, the Legendre coefficient of w and of ∂u/∂n along an element.
fn project(panels: &PlaneMesh, history: &History, prism: Prism) -> Vec<[Spectrum; 2]> {
    let operator = &history.solved.operator;
    let (side, [start, end]) = on_curve(panels, prism);
    let is_reversed = panels.along(prism.side).1;
    let conductivity = panels.outline.equation.problem().conductivity_on(prism.side);
    let to_slope = if side == prism.side { 1.0 } else { -1.0 } / conductivity;
    let mut terms = vec![[Vec::new(), Vec::new()]; DEGREE + 1];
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
        for ([of_temperature, of_flux], row) in terms.iter_mut().zip(&moments) {
            of_temperature.extend(operator.on_panel(panel, row, &[]));
            of_flux.extend(
                operator
                    .on_panel(panel, &[], row)
                    .into_iter()
                    .map(|(unknown, factor)| (unknown, to_slope * factor)),
            );
        }
    }
    terms.iter().map(|halves| halves.each_ref().map(|terms| history.solved.of_terms(terms, false))).collect()
}
