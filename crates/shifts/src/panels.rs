//! The seam between the systems and a dimension: polynomials on panels of the boundary, in space alone.

use std::fmt::Debug;

use heatbem_assembly::Place;
use heatbem_kernels::small_matrix::SmallMatrix;

/// A point or a direction. The plane is z = 0. Points count from the middle of the domain, which keeps their digits.
pub(crate) type Vector = [f64; 3];

/// A piece of a side or of an interface. Its first function is the constant 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Panel {
    /// The number of its functions, and of those that the solution has. The others serve the estimate.
    pub functions: usize,
    pub lower: usize,
    /// The body that its normal points out of.
    pub body: usize,
    pub beyond: Beyond,
    /// Its size as a length.
    pub width: f64,
    /// Whether it is more than a speck of its side.
    pub is_broad: bool,
}

/// What lies on the other side of a panel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Beyond {
    /// The surroundings, behind this side of the problem.
    Side(usize),
    Body(usize),
}

/// A point at which integrals are taken.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub point: Vector,
    /// The panel that it lies on, if any, and its parameters there.
    pub foot: Option<(usize, [f64; 2])>,
}

/// A point of the domain.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub target: Target,
    pub body: usize,
    /// The side that gives its temperature.
    pub given: Option<usize>,
    /// Its distance from the boundary of its body.
    pub depth: f64,
}

/// A quadrature rule on one panel.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rule {
    /// Whether the points count from the target, as they have to where it is close.
    pub is_relative: bool,
    pub points: Vec<Vector>,
    pub normals: Vec<Vector>,
    /// For each point in turn, its weight times each function.
    pub values: Vec<f64>,
}

/// The points at which the data of a panel is taken.
pub(crate) struct DataRule {
    pub places: Vec<Place>,
    /// From coefficients to the values there, and from any values to the coefficients of their projection.
    pub values: SmallMatrix,
    pub projection: SmallMatrix,
}

/// The functions of a panel at one point of it.
pub(crate) struct Trace {
    pub normal: Vector,
    pub values: Vec<f64>,
    /// Their gradients along the surface.
    pub slopes: Vec<Vector>,
}

pub(crate) trait Panels: Debug + Send + Sync {
    fn all(&self) -> &[Panel];

    /// The highest degree of the solution.
    fn degree(&self) -> usize;

    /// The collocation points of a panel: as many as it has functions.
    fn nodes(&self, panel: usize) -> Vec<Target>;

    /// From the values at those points to the coefficients, and back.
    fn analysis(&self, panel: usize) -> &SmallMatrix;
    fn synthesis(&self, panel: usize) -> &SmallMatrix;

    /// A rule that follows the data of its side.
    fn data_rule(&self, panel: usize) -> DataRule;

    /// The integrals of the functions.
    fn moments(&self, panel: usize) -> &[f64];

    /// A rule for the kernels of all shifts, as seen from the `target`. It is kept, or made in `scratch`.
    fn rule<'a>(&'a self, panel: usize, target: &Target, scratch: &'a mut Rule) -> &'a Rule;

    /// If the solution is singular on the rim of a panel: all that its highest functions miss, over what they gain.
    fn singular_tail(&self, panel: usize) -> Option<f64>;

    /// Where a point in the problem's own coordinates lies.
    fn locate(&self, point: Vector) -> Result<Site, heatbem_assembly::Error>;

    fn trace(&self, foot: (usize, [f64; 2])) -> Trace;
}
