//! A solution as polynomials on a mesh in space and time, for files and pictures. It knows no dimension.

use std::hash::Hash;

use heatbem_assembly::internal::Sketch;
use heatbem_assembly::{Degree, Geometry};
use heatbem_mesh::Split;
use heatbem_mesh::refinable::Refinable;
use rustc_hash::FxHashMap;

use crate::history::History;
use crate::solved::{Solved, Spectrum};
use crate::system::operator::Operator;
use crate::time::fit::{Weights, When};

/// In space, and in time unless the state is steady.
pub(crate) const DEGREE: usize = 2;
/// Elements are halved for as long as the mesh stays below so many.
pub(crate) const MOST_ELEMENTS: usize = 6000;
/// On a part of many facets there is room for so many intervals each, up to so many elements.
const LEAST_INTERVALS: usize = 8;
const LARGEST: usize = 60_000;
/// From the means on the thirds of an interval to the Legendre coefficients of the parabola that has them.
const OF_THIRDS: [[f64; 3]; 3] = [[1.0 / 3.0; 3], [-0.75, 0.0, 0.75], [0.75, -1.5, 0.75]];

/// One coefficient of w and of ∂u/∂n on an element, by the unknowns with their factors.
#[derive(Clone, Default)]
pub(crate) struct Terms {
    temperature: Vec<(usize, f64)>,
    flux: Vec<(usize, f64)>,
}

impl Terms {
    /// Adds the functions of a panel with these `factors`, as one `body` sees it. ψ times `to_slope` is ∂u/∂n.
    pub fn add(&mut self, operator: &Operator, panel: usize, body: usize, factors: &[f64], to_slope: f64) {
        self.temperature.extend(operator.on_face(panel, body, factors, &[]));
        let of_flux = operator.on_panel(panel, &[], factors).into_iter();
        self.flux.extend(of_flux.map(|(unknown, factor)| (unknown, to_slope * factor)));
    }
}

/// One coefficient of space, at any time.
struct Coefficient {
    spectrum: Spectrum,
    is_given: bool,
}

impl Coefficient {
    fn new(solved: &Solved, terms: &[(usize, f64)]) -> Self {
        Self { spectrum: solved.of_terms(terms, false), is_given: solved.is_given(terms) }
    }

    fn value(&self, weights: &Weights) -> f64 {
        if self.is_given { self.spectrum.given_value(weights) } else { self.spectrum.value(weights) }
    }
}

/// The sketch on a `mesh`. `project` gives the terms of each function of space on an element, which are the same for all
/// elements of one `place`.
pub(crate) fn assemble<D: Geometry, Key: Hash + Eq>(
    history: &History,
    mesh: D::Mesh,
    place: impl Fn(&D::Mesh, usize) -> Key,
    project: impl Fn(&D::Mesh, usize) -> Vec<Terms>,
) -> Sketch<D> {
    let is_steady = history.solved.fit.top() == 0.0;
    let degree = Degree::new(DEGREE, if is_steady { 0 } else { DEGREE }).expect("the degree is offered");
    let mut temperature = Vec::new();
    let mut flux = Vec::new();
    let mut in_space: FxHashMap<Key, (Vec<Coefficient>, Vec<Coefficient>)> = FxHashMap::default();
    for index in 0..mesh.len() {
        let (of_temperature, of_flux) = in_space.entry(place(&mesh, index)).or_insert_with(|| {
            let spectrum = |terms: &[(usize, f64)]| Coefficient::new(&history.solved, terms);
            project(&mesh, index)
                .iter()
                .map(|terms| (spectrum(&terms.temperature), spectrum(&terms.flux)))
                .unzip()
        });
        let time = |third: usize| mesh.slabs().time(mesh.time(index), third as f64 / 3.0);
        let thirds = [0, 1, 2].map(|third| history.weights(When::during(time(third), time(third + 1))));
        let thirds = thirds.each_ref().map(|weights| &**weights);
        let first = temperature.len();
        add_coefficients(&mut temperature, of_temperature, thirds, degree);
        add_coefficients(&mut flux, of_flux, thirds, degree);
        temperature[first] += history.solved.operator.model.baseline;
    }
    Sketch { mesh, degree, flux, temperature }
}

/// Those of one element, from the `spectra` of its functions of space and the weights of the `thirds` of its interval.
fn add_coefficients(
    coefficients: &mut Vec<f64>,
    spectra: &[Coefficient],
    thirds: [&Weights; 3],
    degree: Degree,
) {
    let means: Vec<[f64; 3]> =
        spectra.iter().map(|spectrum| thirds.map(|weights| spectrum.value(weights))).collect();
    for factors in &OF_THIRDS[..=degree.time()] {
        coefficients
            .extend(means.iter().map(|means| (0..3).map(|third| factors[third] * means[third]).sum::<f64>()));
    }
}

/// Lets the elements last about as long as the intervals of the `grid`.
pub(crate) fn split_in_time<M: Refinable>(mesh: &mut M, grid: &[f64]) {
    let is_long = |mesh: &M, index: usize| {
        let [start, end] = [0.0, 1.0].map(|share| mesh.slabs().time(mesh.time(index), share));
        let first = grid.partition_point(|&time| time <= start);
        grid.get(first + 1).is_some_and(|&second| second < end)
    };
    split_while(mesh, Split::Time, MOST_ELEMENTS.max(LEAST_INTERVALS * mesh.len()).min(LARGEST), is_long);
}

/// Splits what is marked, again and again, while that leaves no more than the `most` elements.
pub(crate) fn split_while<M: Refinable>(
    mesh: &mut M,
    split: Split,
    most: usize,
    is_marked: impl Fn(&M, usize) -> bool,
) {
    let children = if split == Split::Space { 1 << (M::DIMENSIONS - 1) } else { 2 };
    loop {
        let marked = (0..mesh.len()).filter(|&index| is_marked(mesh, index) && mesh.can_split(index, split));
        let marks: Vec<_> = marked.map(|index| (index, split)).collect();
        // A coarser sketch is still a true one.
        if marks.is_empty()
            || mesh.len() + (children - 1) * marks.len() > most
            || mesh.split_marked(&marks).is_err()
        {
            return;
        }
    }
}
