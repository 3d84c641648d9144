//! What the loops have to know of a dimension.

use heatbem_assembly::{Degree, Equation, Problem, Solver};
use heatbem_estimators::Indicators;
use heatbem_shifts::Shiftable;

use crate::Error;
use crate::accuracy::need::Need;
use crate::accuracy::splitting::Splitting;
use crate::peaks::walls::Walled;

/// A geometry that [`Adaptive`](crate::Adaptive) can refine on: `Boundary` in the plane, and `Surface` in space.
///
/// It is sealed: there are no others. A function that is generic over `D: Domain` serves both, with these items:
///
/// | to | call |
/// |---|---|
/// | name the types | `D::Point`, `D::Probe` and `D::Mesh`, of [`Geometry`](heatbem_assembly::Geometry) |
/// | start | [`Problem::mesh`], and [`Equation::new`] with `D::frame(&mesh)` |
/// | solve | [`Equation::solve`] |
/// | estimate | [`faermann`](heatbem_estimators::faermann()), then [`Weights::weigh`](crate::Weights::weigh) |
/// | mark and refine | [`Weights::for_marking`](crate::Weights::for_marking), then [`Strategy::refine_for`](crate::Strategy::refine_for) |
/// | count or split elements yourself | [`DomainMesh`](crate::DomainMesh) |
/// | evaluate | [`Solution::temperatures_at`](heatbem_assembly::Solution::temperatures_at), with `D::probe(t, x)` |
///
/// The example `own_loop` puts them together.
pub trait Domain: Shiftable + Walled {
    #[doc(hidden)]
    const TUNING: Tuning;

    /// The diffusivity of the parabolic scaling.
    #[doc(hidden)]
    fn scaling(problem: &Problem<Self>) -> f64;

    /// Whether a mesh lies on the problem's boundary.
    #[doc(hidden)]
    fn is_mesh_of(problem: &Problem<Self>, mesh: &Self::Mesh) -> bool;

    /// Whether it is one that the equation can be solved on.
    #[doc(hidden)]
    fn has_frame_of(equation: &Equation<Self>, mesh: &Self::Mesh) -> bool;

    /// The time that heat needs to cross the domain of element `i`.
    #[doc(hidden)]
    fn crossing_time(equation: &Equation<Self>, mesh: &Self::Mesh, i: usize) -> f64;

    /// The indicators, raised where the residual's samples may have missed something in the data.
    #[doc(hidden)]
    fn with_hidden_data(
        equation: &Equation<Self>,
        mesh: &Self::Mesh,
        indicators: Indicators,
    ) -> Result<Indicators, Error>;

    /// Whether element `i` touches a point towards which it pays to split more than once a step.
    #[doc(hidden)]
    fn is_at_corner(mesh: &Self::Mesh, i: usize) -> bool;

    /// See [`default_probes`](crate::default_probes).
    #[doc(hidden)]
    fn default_probes(problem: &Problem<Self>) -> Vec<Self::Probe>;

    /// Probes where the error of the whole field is largest.
    #[doc(hidden)]
    fn field_probes(problem: &Problem<Self>) -> Vec<Self::Probe>;

    /// The distance of a point from the boundary and the interfaces.
    #[doc(hidden)]
    fn depth(problem: &Problem<Self>, x: Self::Point) -> f64;

    /// The degree that reaches so many `digits` of the span soonest, at so many `probes`.
    #[doc(hidden)]
    fn degree_for(
        problem: &Problem<Self>,
        digits: f64,
        probes: usize,
    ) -> Result<Degree, heatbem_assembly::Error>;

    /// The mesh that a run to an accuracy starts from, and how it is split: the `given` one or else the coarsest, refined
    /// until the estimate can be trusted where the `needs` are, and with at most `limit` elements.
    #[doc(hidden)]
    fn first_mesh(
        equation: &Equation<Self>,
        given: Option<Self::Mesh>,
        needs: &[Need<Self::Point>],
        limit: usize,
    ) -> Result<(Self::Mesh, Splitting), Error>;

    /// Refines a mesh that has come from the [first](Self::first_mesh) for further `needs`.
    #[doc(hidden)]
    fn grade(
        equation: &Equation<Self>,
        mesh: &mut Self::Mesh,
        splitting: Splitting,
        needs: &[Need<Self::Point>],
        limit: usize,
    ) -> Result<(), Error>;

    /// Fails if an estimate on `mesh` is sure not to fit in memory, where that can be told in a small part of its time.
    #[doc(hidden)]
    fn check_room(_equation: &Equation<Self>, _mesh: &Self::Mesh, _solver: &Solver) -> Result<(), Error> {
        Ok(())
    }

    /// What to expect of splitting each element in space.
    #[doc(hidden)]
    fn outlooks(equation: &Equation<Self>, mesh: &Self::Mesh, probes: &[Self::Probe]) -> Vec<Outlook>;
}

/// What to expect of splitting an element in one direction.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outlook {
    /// If it holds a singularity: what halving towards that leaves of the error.
    pub singular: Option<f64>,
    /// Whether one of the probes lies so close that it takes the error of the element's polynomial at one point.
    pub has_probe: bool,
}

/// The constants that differ between the dimensions, each with its reason where it is set.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The share of η^x that marking takes.
    pub share_of_space: f64,
    /// The highest degree in space of a run to an accuracy.
    pub most_degree: usize,
    /// The finest and the coarsest accuracy of its sums, and that of the solve that finds the span.
    pub sums: [f64; 2],
    pub scouting_sums: f64,
    /// Within those bounds, their accuracy over that of the run, as a share of what its probes make of their errors.
    pub share_of_sums: f64,
    /// The least that one split in space leaves of an error.
    pub least_factor: f64,
    /// The largest reduction of the error that one step aims at.
    pub boldest: f64,
    /// The unknowns of a step that takes a second or a few.
    pub cheap_unknowns: usize,
    /// The further steps that the heat flows and the field get.
    pub extra_steps: usize,
    /// Beyond a cheap step: how many times the unknowns that the probes have needed they get, with the field and without.
    /// With 1 they are not refined for at all.
    pub growth_for_field: usize,
    pub growth_for_heat: usize,
    /// The first accuracy of a reference solution, over the span.
    pub reference_accuracy: f64,
    /// Its degrees in space and in time for a solution of constants, unless they follow from that accuracy.
    pub reference_degree: Option<[usize; 2]>,
    /// Whether its shifts hold the short lags of pictures.
    pub reference_has_pictures: bool,
    /// With a choice, shifts give way to elements and their fast sums beyond so many unknowns.
    pub most_of_shifts: usize,
    /// The default accuracy, over the range of the temperatures; and the least that counts as that range, over the span.
    pub default_share: f64,
    pub least_range: f64,
}

/// Probes for a problem that has none: at up to six places under the sides, as deep as the heat gets or the domain allows,
/// at a quarter of the end time and at the end time.
pub fn default_probes<D: Domain>(problem: &Problem<D>) -> Vec<D::Probe> {
    D::default_probes(problem)
}
