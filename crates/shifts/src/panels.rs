//! The seam between the systems and a dimension: polynomials on panels of the boundary, in space alone.

use std::fmt::Debug;

use heatbem_assembly::Place;
use heatbem_kernels::small_matrix::SmallMatrix;

use crate::piece::{HIGHER, Piece};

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
    /// Its least size as a length, and the largest mean distance of its nodes.
    pub width: f64,
    pub spacing: f64,
    /// Whether it is more than a speck of its side.
    pub is_broad: bool,
}

impl Panel {
    /// That which its normal points out of, and the one beyond an interface.
    pub fn bodies(&self) -> impl Iterator<Item = usize> + use<> {
        [self.body].into_iter().chain(if let Beyond::Body(other) = self.beyond { Some(other) } else { None })
    }

    /// One for each function and each body that it bounds.
    pub fn unknowns(&self) -> usize {
        if let Beyond::Body(_) = self.beyond { 2 * self.functions } else { self.functions }
    }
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
    /// How far it has been moved, to lie on panels that only approximate the surface.
    pub moved: f64,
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

impl Rule {
    /// Empties it, for points that count from the target.
    pub fn restart(&mut self) {
        self.is_relative = true;
        self.points.clear();
        self.normals.clear();
        self.values.clear();
    }
}

/// The points at which the data of a panel is taken.
pub(crate) struct DataRule {
    pub places: Vec<Place>,
    /// From coefficients to the values there, and from any values to the coefficients of their projection.
    pub values: SmallMatrix,
    pub projection: SmallMatrix,
}

impl DataRule {
    /// Lets the constant make up for what the other functions miss of the integral, where the parameters are not uniform. The
    /// `measures` are the lengths or the areas that the points stand for.
    pub fn keeping_integral(mut self, measures: impl Iterator<Item = f64>, moments: &[f64]) -> Self {
        let measures: Vec<f64> = measures.collect();
        // A few points miss a little of a curved panel, and a constant has to stay one.
        let scale = moments[0] / measures.iter().sum::<f64>();
        for (point, measure) in measures.into_iter().enumerate() {
            let of_others: f64 = (1..moments.len()).map(|j| moments[j] * self.projection.row(j)[point]).sum();
            self.projection.row_mut(0)[point] = (scale * measure - of_others) / moments[0];
        }
        self
    }
}

/// The functions of a panel at one point of it.
pub(crate) struct Trace {
    pub normal: Vector,
    pub values: Vec<f64>,
    /// Their gradients along the surface.
    pub slopes: Vec<Vector>,
}

/// The rough shape of a panel, which tells how far others are from it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Silhouette {
    /// In the plane each end comes twice.
    pub corners: [Vector; 4],
    /// For the lines of each direction: their length, and the angle that they turn through.
    pub widths: [f64; 2],
    pub turning: [f64; 2],
    /// The Bernstein parameter of the ellipse in which its points are analytic.
    pub smoothness: f64,
}

/// A point of a panel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub point: Vector,
    pub normal: Vector,
    /// The length or the area over that in the parameters.
    pub jacobian: f64,
}

pub(crate) trait Panels: Debug + Send + Sync {
    fn all(&self) -> &[Panel];

    /// A panel in each of its directions: one in the plane, and two in space.
    fn pieces(&self, panel: usize) -> &[Piece];

    /// The degree of a function in each direction.
    fn degrees(&self, panel: usize, function: usize) -> [usize; 2];

    /// The collocation points of a panel: at least as many as it has functions.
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

    /// Where a point in the problem's own coordinates lies.
    fn locate(&self, point: Vector) -> Result<Site, heatbem_assembly::Error>;

    fn trace(&self, foot: (usize, [f64; 2])) -> Trace;

    fn silhouette(&self, panel: usize) -> Silhouette;

    fn spot(&self, panel: usize, at: [f64; 2]) -> Spot;

    /// The highest degree of the solution.
    fn degree(&self) -> usize {
        (0..self.all().len())
            .flat_map(|panel| self.pieces(panel))
            .map(|piece| piece.degree)
            .max()
            .unwrap_or(0)
    }

    /// The shares of the directions in a higher function: its degrees, each over that of the panel.
    fn leaning(&self, panel: usize, function: usize) -> [f64; 2] {
        let mut shares = [0.0; 2];
        for (direction, piece) in self.pieces(panel).iter().enumerate() {
            shares[direction] =
                self.degrees(panel, function)[direction] as f64 / (piece.degree + HIGHER) as f64;
        }
        shares.map(|share| share / (shares[0] + shares[1]))
    }

    /// If the solution is singular on the rim of a panel: all that lies beyond a higher function, over what that gains.
    fn singular_tail(&self, panel: usize, function: usize) -> f64 {
        let tails = self.pieces(panel).iter().map(|piece| piece.singular_tail().unwrap_or(0.0));
        tails.zip(self.leaning(panel, function)).map(|(tail, share)| tail * share).sum()
    }
}
