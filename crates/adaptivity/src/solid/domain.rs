//! Space as a domain of the loops.

use heatbem_assembly::solid::{Equation, Problem};
use heatbem_assembly::{Degree, Solver};
use heatbem_estimators::Indicators;
use heatbem_mesh::solid::{Mesh, Point, Prism, Surface};

use super::{grading, probes};
use crate::Error;
use crate::accuracy::need::Need;
use crate::accuracy::splitting::Splitting;
use crate::domain::{Domain, Outlook, Tuning};

impl Domain for Surface {
    const TUNING: Tuning = Tuning {
        // A triangle touches twelve others and a segment two, so η² counts the seminorm on each element 25 times here and 5
        // times in the plane: this is √(5/25). With 1 the splits in space never let up, and a quenched cube has twice the
        // η at 4,000 elements; 0.3 is a little worse too.
        share_of_space: 0.45,
        // The estimate takes one degree more, and its gradients another.
        most_degree: 4,
        // All that the operators offer. Each digit doubles the cost.
        sums: [1e-7, 1e-3],
        scouting_sums: 1e-3,
        // They then take up to 3% of the error.
        share_of_sums: 1.0,
        // Most triangles touch an edge, where the error falls like h⁴ at best. With 1/6 the meshes are half as large again.
        least_factor: 1.0 / 16.0,
        // An element too many is dear, and a step is not.
        boldest: 0.1,
        cheap_unknowns: 5000,
        extra_steps: 3,
        // The heat through a side converges slowly at its edges, and would make a run for the probes alone five times as long.
        growth_for_field: 3,
        growth_for_heat: 1,
        // This chooses a degree that is cheap on any surface.
        reference_accuracy: 1e-2,
        // Linear functions in space would take three times as long, and longer than a run to 5,000 elements itself.
        reference_degree: Some([0, 2]),
        // They take nine times the panels.
        reference_has_pictures: false,
        // Elements are slower on any part, but need less memory on a very large one.
        most_of_shifts: 60_000,
        default_share: 1e-2,
        // Beyond four digits of the span, the degree would make a real part take minutes.
        least_range: 1e-2,
    };

    fn scaling(problem: &Problem) -> f64 {
        problem.kappa()
    }

    fn is_mesh_of(problem: &Problem, mesh: &Mesh) -> bool {
        mesh.surface() == problem.surface()
    }

    fn has_frame_of(equation: &Equation, mesh: &Mesh) -> bool {
        Self::is_mesh_of(equation.problem(), mesh) && mesh.end_time() == equation.problem().end_time()
    }

    fn crossing_time(equation: &Equation, mesh: &Mesh, _: usize) -> f64 {
        mesh.surface().diameter().powi(2) / equation.problem().kappa()
    }

    /// The residual is integrated here rather than sampled, and misses nothing.
    fn with_hidden_data(_: &Equation, _: &Mesh, indicators: Indicators) -> Result<Indicators, Error> {
        Ok(indicators)
    }

    /// Singularities lie along edges here, where each further split doubles the elements.
    fn is_at_corner(_: &Mesh, _: usize) -> bool {
        false
    }

    fn default_probes(problem: &Problem) -> Vec<[f64; 4]> {
        probes::default_probes(problem)
    }

    fn field_probes(problem: &Problem) -> Vec<[f64; 4]> {
        probes::field_probes(problem)
    }

    fn depth(problem: &Problem, x: Point) -> f64 {
        problem.surface().nearest(x).distance
    }

    /// Measured on the problems of docs/benchmarks.md. A product costs in proportion to the functions of time, but to the
    /// square of those of space. The many triangles of a real part are small anyway, so that a lower degree in space does;
    /// yet constants serve for two digits only: for three, a tube takes several times as long with them.
    fn degree_for(problem: &Problem, digits: f64, _: usize) -> Result<Degree, heatbem_assembly::Error> {
        let digits = digits.clamp(2.0, 6.0);
        let space = (0.5 * digits + 0.6) as usize;
        let time = (0.5 * digits + 2.1) as usize;
        Ok(match problem.surface().len() {
            401.. if digits < 2.5 => Degree::new(0, time - 1),
            101.. => Degree::new((space - 1).max(1), time),
            _ => Degree::new(space, time),
        }?)
    }

    fn first_mesh(
        equation: &Equation,
        given: Option<Mesh>,
        needs: &[Need<Point>],
        limit: usize,
    ) -> Result<(Mesh, Splitting), Error> {
        let mut mesh = given.map_or_else(|| equation.problem().mesh(), Ok)?;
        grading::grade(equation, &mut mesh, needs, limit)?;
        Ok((mesh, Splitting::Free))
    }

    fn grade(
        equation: &Equation,
        mesh: &mut Mesh,
        _: Splitting,
        needs: &[Need<Point>],
        limit: usize,
    ) -> Result<(), Error> {
        grading::grade(equation, mesh, needs, limit)
    }

    fn check_room(equation: &Equation, mesh: &Mesh, solver: &Solver) -> Result<(), Error> {
        /// With fewer elements the solve that finds the span takes under a second, and the sample would add a tenth to it.
        const MANY: usize = 2000;
        if mesh.len() < MANY { Ok(()) } else { Ok(equation.check_room(mesh, solver)?) }
    }

    /// A probe counts if it lies within a quarter of the triangle's width from it.
    fn outlooks(_: &Equation, mesh: &Mesh, probes: &[[f64; 4]]) -> Vec<Outlook> {
        let outlook = |Prism { triangle, .. }| {
            let reach = 0.25 * triangle.area().sqrt();
            Outlook {
                singular: None,
                has_probe: probes.iter().any(|&[_, x, y, z]| triangle.distance([x, y, z]) < reach),
            }
        };
        mesh.prisms().map(outlook).collect()
    }
}
