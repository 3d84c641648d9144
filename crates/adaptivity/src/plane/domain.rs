//! The plane as a domain of the loops.

use std::collections::HashMap;

use heatbem_assembly::{Degree, Equation, Problem};
use heatbem_estimators::Indicators;
use heatbem_mesh::geometry::turns;
use heatbem_mesh::{Boundary, Element, Mesh, Point};

use super::{grading, probes, singularities};
use crate::Error;
use crate::accuracy::need::Need;
use crate::accuracy::splitting::Splitting;
use crate::domain::{Domain, Outlook, Tuning};

impl Domain for Boundary {
    const TUNING: Tuning = Tuning {
        share_of_space: 1.0,
        most_degree: Degree::MAX - 1,
        // All that the operators offer. Digits cost little here, so the scout takes enough for any contrast of materials.
        sums: [1e-11, 1e-4],
        scouting_sums: 1e-6,
        share_of_sums: 0.1,
        // The asymptotic 2^−(2p + 2) is not reached on coarse meshes.
        least_factor: 1.0 / 200.0,
        // Beyond this the forecast is no good.
        boldest: 5e-3,
        cheap_unknowns: 8000,
        // The field needs far more elements than a few probes do, and they are cheap.
        extra_steps: 5,
        growth_for_field: usize::MAX,
        growth_for_heat: usize::MAX,
        // It is reached in a few milliseconds.
        reference_accuracy: 1e-3,
        reference_degree: None,
        reference_has_pictures: true,
        // A round then takes about a minute.
        most_of_shifts: 20_000,
        default_share: 1e-3,
        // The default then stays above the errors of the tables.
        least_range: 1e-4,
    };

    fn scaling(problem: &Problem) -> f64 {
        problem.kappa_on(0)
    }

    fn is_mesh_of(problem: &Problem, mesh: &Mesh) -> bool {
        mesh.boundary() == problem.partition().skeleton()
    }

    fn has_frame_of(equation: &Equation, mesh: &Mesh) -> bool {
        mesh.frame() == equation.frame()
    }

    fn crossing_time(equation: &Equation, mesh: &Mesh, i: usize) -> f64 {
        mesh.boundary().diameter().powi(2) / equation.data().kappa(mesh.elements()[i])
    }

    /// A step of height A inside an element J × K has a seminorm of at least A √(|K| √(κ|J|)) / 2, though none of the
    /// estimator's samples may show it. Its flux is over once the heat has crossed the domain.
    fn with_hidden_data(
        equation: &Equation,
        mesh: &Mesh,
        indicators: Indicators,
    ) -> Result<Indicators, Error> {
        let frame = mesh.frame();
        let raised = |(&element, &eta): (&Element, &f64)| match equation.data().sudden_change(element) {
            0.0 => eta,
            height => {
                let spread = (equation.data().kappa(element) * frame.duration(element.time())).sqrt();
                let depth = spread.min(0.25 * frame.boundary().diameter());
                eta.max(0.5 * height * (frame.length(element.space()) * depth).sqrt())
            }
        };
        let eta_t: Vec<f64> = mesh.elements().iter().zip(indicators.eta_t()).map(raised).collect();
        if eta_t == indicators.eta_t() {
            return Ok(indicators);
        }
        let [eta_x, zeta_x, zeta_t] =
            [indicators.eta_x(), indicators.zeta_x(), indicators.zeta_t()].map(<[f64]>::to_vec);
        Ok(Indicators::new(eta_x, eta_t, zeta_x, zeta_t)?)
    }

    fn is_at_corner(mesh: &Mesh, i: usize) -> bool {
        turns(mesh.frame(), mesh.elements()[i].space()) != [0.0; 2]
    }

    fn default_probes(problem: &Problem) -> Vec<[f64; 3]> {
        probes::default_probes(problem)
    }

    fn field_probes(problem: &Problem) -> Vec<[f64; 3]> {
        probes::field_probes(problem)
    }

    fn depth(problem: &Problem, x: Point) -> f64 {
        problem.partition().skeleton().nearest(x).distance
    }

    /// Measured on the problems of docs/benchmarks.md: one degree for every two digits. Probes all over the domain ask for
    /// the density itself, whose error falls half as fast as that at one probe. The same holds next to a side whose
    /// temperature is unknown, which counts as a digit more. Many short sides have an element each anyway, so that a
    /// lower degree in space does, and their corners decide the error. With unknown temperatures that pays only from twice
    /// as many: at 25 to 40, linear functions take twice the time of quadratic ones.
    fn degree_for(problem: &Problem, digits: f64, probes: usize) -> Result<Degree, heatbem_assembly::Error> {
        let boundary = problem.partition().skeleton();
        let pieces = boundary.side_count() + 3 * boundary.outlines().len();
        let everywhere = if probes > 100 { 1.0 + (digits - 3.0).max(0.0) } else { 0.0 };
        let unknown = if problem.is_dirichlet() || pieces >= 24 { 0.0 } else { 1.2 };
        let many = if problem.is_dirichlet() { 24 } else { 48 };
        let time = ((0.5 * (digits + everywhere + unknown) + 0.6) as usize).clamp(2, Degree::MAX - 1);
        let fewer = (pieces / many).checked_ilog2().map_or(0, |octaves| 1 + octaves as usize / 2);
        Ok(Degree::new(time.saturating_sub(fewer).max(1), time)?)
    }

    fn first_mesh(
        equation: &Equation,
        given: Option<Mesh>,
        needs: &[Need<Point>],
        limit: usize,
    ) -> Result<(Mesh, Splitting), Error> {
        grading::first_mesh(equation, given, needs, limit)
    }

    fn grade(
        equation: &Equation,
        mesh: &mut Mesh,
        splitting: Splitting,
        needs: &[Need<Point>],
        limit: usize,
    ) -> Result<(), Error> {
        grading::grade(equation, mesh, splitting, needs, limit)
    }

    fn outlooks(equation: &Equation, mesh: &Mesh, probes: &[[f64; 3]]) -> Vec<Outlook> {
        let mut known = HashMap::new();
        let outlook = |element: &Element| {
            *known
                .entry(element.space())
                .or_insert_with(|| singularities::outlook(equation, element.space(), probes))
        };
        mesh.elements().iter().map(outlook).collect()
    }
}
