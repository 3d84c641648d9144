//! What the reader of problem files leaves to the plane and to space.

use std::collections::BTreeMap;

use heatbem::{Geometry, Problem, solid};
use toml::Spanned;

use super::datum::DataReader;
use super::demands::Demand;
use super::keys::{Keys, OutputKeys, RegionKeys, ShapeKeys};
use super::slice::Slice;
use super::source::Source;
use crate::outline::Hints;
use crate::{Error, Note};

/// A geometry, with what its file says of the sides.
pub(super) struct Domain<D> {
    pub geometry: D,
    pub names: BTreeMap<String, Vec<usize>>,
    pub notes: Vec<Note>,
    /// The first side whose number would be another if repeated points were counted.
    pub first_renumbered: Option<usize>,
    pub hints: Hints,
}

/// The table of each region of a problem.
pub(super) type RegionTables<'k> = Vec<&'k Spanned<RegionKeys>>;

/// A probe's point, in the domain or on its boundary.
pub(super) struct Placed<X> {
    pub point: X,
    /// How far it was moved to get there.
    pub moved: f64,
}

pub(super) trait Dimension: Geometry {
    /// What the `file` of a domain holds.
    type Drawing;

    /// Reads `[domain]`. The `drawing` is the content of its `file`, if that has been read.
    fn domain(
        source: &Source<'_>,
        shape: &Spanned<ShapeKeys>,
        drawing: Option<Self::Drawing>,
    ) -> Result<Domain<Self>, Error>;

    /// Sets what holds in the interior, but for regions: the initial temperature, and any source.
    fn fill(
        data: &DataReader<'_>,
        keys: &Keys,
        problem: Problem<Self>,
        demands: &mut Vec<Demand>,
    ) -> Result<Problem<Self>, Error>;

    /// Adds the regions.
    fn divide<'k>(
        data: &DataReader<'_>,
        keys: &'k Keys,
        problem: Problem<Self>,
        notes: &mut Vec<Note>,
    ) -> Result<(Problem<Self>, RegionTables<'k>), Error>;

    /// Refuses a start below 0 K, and notes one at 0 K by default.
    fn check_kelvin(
        source: &Source<'_>,
        keys: &Keys,
        problem: &Problem<Self>,
        regions: &RegionTables<'_>,
    ) -> Result<Option<Note>, Error>;

    /// A few points on each side, its middle first. The plane is z = 0.
    fn side_samples(&self) -> impl Fn(usize) -> Vec<solid::Point>;

    /// Accepts the point of a probe, or says how far it is from the domain.
    fn place(&self, point: Self::Point) -> Result<Placed<Self::Point>, String>;

    /// Reads the `slices` of `[output]`.
    fn slices(&self, source: &Source<'_>, keys: &OutputKeys) -> Result<Option<Vec<Slice>>, Error>;
}
