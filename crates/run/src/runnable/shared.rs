//! The parts that the two kinds of run have in common.

use heatbem::{Geometry, Problem};
use heatbem_formats::Output;
use heatbem_report::{Field, Sampling};

use crate::failure::Failure;
use crate::folder;
use crate::words::counted;

/// With fewer sides or triangles than these, it is not their number that fills the memory.
pub const MANY_PIECES: usize = 100;

/// What an `elements.csv` holds of its solution.
pub struct EarlierResult {
    pub density: Vec<f64>,
    pub eta: f64,
}

impl EarlierResult {
    /// From the density, η^x and η^t of each element.
    pub fn of(elements: impl Iterator<Item = [f64; 3]>) -> Self {
        let mut density = Vec::new();
        let mut square = 0.0;
        for [phi, eta_x, eta_t] in elements {
            density.push(phi);
            square += eta_x.powi(2) + eta_t.powi(2);
        }
        Self { density, eta: square.sqrt() }
    }
}

/// The times and the number of vertices that an `[output]` table asks for.
pub fn counts<D: Geometry>(output: &Output<D>) -> Sampling {
    let mut sampling = Sampling::new();
    if let Some(times) = output.field_times() {
        sampling = sampling.times(times.to_vec());
    }
    if let Some(count) = output.field_time_count() {
        sampling = sampling.time_count(count);
    }
    if let Some(count) = output.field_vertices() {
        sampling = sampling.vertices(count);
    }
    sampling
}

/// The errors of a field at those of its `points` that are inside the domain.
pub fn errors_inside<D: Geometry>(
    field: &Field,
    points: &[D::Point],
    is_inside: impl Fn(D::Point) -> bool,
) -> impl Iterator<Item = (D::Probe, f64)> {
    let inner = points.iter().enumerate().filter(move |&(_, &point)| is_inside(point));
    inner.flat_map(move |(vertex, &point)| {
        let times = field.times().iter().enumerate();
        times.filter_map(move |(snapshot, &t)| Some((D::probe(t, point), field.errors(snapshot)?[vertex])))
    })
}

pub fn cannot_assemble(error: heatbem::assembly::Error) -> Failure {
    Failure::Other(format!("cannot write {}: {error}", folder::MATRIX))
}

/// The end of the description of a problem.
pub(super) fn regions<D: Geometry>(problem: &Problem<D>) -> String {
    match problem.region_list().len() {
        0 => String::new(),
        count => format!(", {}", counted(count, "region")),
    }
}
