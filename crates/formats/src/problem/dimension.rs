//! What the reader of problem files leaves to the plane and to space.

use std::collections::BTreeMap;

use heatbem::{Geometry, Problem, Region, solid};
use toml::Spanned;

use super::datum::DataReader;
use super::demands::Demand;
use super::extremes::Extremes;
use super::keys::{Keys, OutputKeys, RegionKeys, ShapeKeys};
use super::slice::Slice;
use super::source::Source;
use super::temperatures::Temperature;
use super::values::Scalar;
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

/// The temperatures at t = 0.
#[derive(Default)]
pub(super) struct Initial {
    pub given: Vec<Temperature>,
    /// Whether a part of the domain has none.
    pub has_default: bool,
}

/// A probe that misses the domain by less than this share of its diameter is meant to lie on the boundary. STL and OBJ
/// files keep about seven digits, so a face at 12.7 lies at 12.6999998, and a point on a circle has to be rounded.
pub(super) const ROUNDING: f64 = 2e-6;

pub(super) trait Dimension: Geometry {
    /// What the `file` of a domain holds.
    type Drawing;

    /// Reads `[domain]`. The `drawing` is the content of its `file`, if that has been read. The other `keys` tell what is
    /// asked of it.
    fn domain(
        source: &Source<'_>,
        shape: &Spanned<ShapeKeys>,
        drawing: Option<Self::Drawing>,
        keys: &Keys,
    ) -> Result<Domain<Self>, Error>;

    /// Sets what holds in the interior, but for regions: the initial temperature, and any source.
    fn fill(
        data: &mut DataReader<'_>,
        keys: &Keys,
        problem: Problem<Self>,
        demands: &mut Vec<Demand>,
    ) -> Result<Problem<Self>, Error>;

    /// Adds the regions. The `hints` are those of the domain.
    fn divide<'k>(
        data: &mut DataReader<'_>,
        keys: &'k Keys,
        problem: Problem<Self>,
        hints: &Hints,
        notes: &mut Vec<Note>,
    ) -> Result<(Problem<Self>, RegionTables<'k>), Error>;

    /// Gives a region the temperature of its `initial` key.
    fn with_initial(
        source: &Source<'_>,
        region: Region<Self>,
        key: &Spanned<Scalar>,
    ) -> Result<Region<Self>, Error>;

    /// What such a key comes to in a subdomain.
    fn initial_extremes(
        source: &Source<'_>,
        key: &Spanned<Scalar>,
        problem: &Problem<Self>,
        subdomain: usize,
    ) -> Result<Extremes, Error>;

    /// A few points on each side, its middle first. The plane is z = 0.
    fn side_samples(&self) -> impl Fn(usize) -> Vec<solid::Point>;

    /// The diagonal of the bounding box.
    fn extent(&self) -> f64;

    /// How far its boundary may be from the shape that it stands for, near a point.
    fn uncertainty(&self, _point: Self::Point) -> f64 {
        0.0
    }

    /// The nearest point of the domain or its boundary.
    fn nearest_point(&self, point: Self::Point) -> Placed<Self::Point>;

    /// Accepts the point of a probe, or says how far it is from the domain.
    fn place(&self, point: Self::Point) -> Result<Placed<Self::Point>, String> {
        let placed = self.nearest_point(point);
        let rounding = ROUNDING * self.extent();
        if placed.moved <= rounding || placed.moved <= rounding + self.uncertainty(placed.point) {
            Ok(placed)
        } else {
            Err(format!("{:.1e} from its boundary", placed.moved))
        }
    }

    /// Reads the `slices` of `[output]`.
    fn slices(&self, source: &Source<'_>, keys: &OutputKeys) -> Result<Option<Vec<Slice>>, Error>;
}
