//! Sides chosen by place, alike in the plane and in space.
//!
//! Coordinates are typed with a few digits, so a point seldom lies on its side exactly. It means the nearest side if that is
//! near, and if no other side could be meant as well.

/// A point may miss its side by this share of the diameter, as (0.707, 0.707) does the unit circle.
const TYPED: f64 = 1e-3;
/// Another side could be meant if it is at most this many times as far away ...
const RIVAL: f64 = 3.0;
/// ... or if it is within `TYPED`, and this many times nearer than it is to the middle of the first. So (0.333, 0) is the
/// corner (1/3, 0), while the two faces of a foil are told apart.
const AT_RIM: f64 = 50.0;
/// A side may pass a box by this share of the diameter. STL and OBJ files keep about seven digits.
const ROUNDING: f64 = 2e-6;

/// Why a point or a box chooses no side. Its points have two or three coordinates.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ChoiceError {
    /// A coordinate of a point is not finite, or the corners of a box are not in order.
    #[error(
        "a point must be finite, and a box goes from its lowest corner to its highest, but got {}",
        all(points)
    )]
    #[non_exhaustive]
    BadPlace {
        /// The point, or the two corners.
        points: Vec<Vec<f64>>,
    },
    /// No side passes through the point.
    #[error(
        "no side passes through {}; the nearest is side {side}, {distance:.1e} away at {}",
        shown(point),
        shown(nearest)
    )]
    #[non_exhaustive]
    OffSides {
        /// The point given.
        point: Vec<f64>,
        /// The nearest side.
        side: usize,
        /// The nearest point of that.
        nearest: Vec<f64>,
        /// How far away that is.
        distance: f64,
    },
    /// The point lies on a corner or an edge, or between two sides that are close together.
    #[error(
        "{} may mean side {} or side {}, which meet or come close there; give a point well within one, such as {} or {}",
        shown(point),
        sides[0],
        sides[1],
        shown(&middles[0]),
        shown(&middles[1])
    )]
    #[non_exhaustive]
    Ambiguous {
        /// The point given.
        point: Vec<f64>,
        /// Two of the sides, ascending.
        sides: [usize; 2],
        /// A point within each.
        middles: [Vec<f64>; 2],
    },
    /// No side lies wholly in the box.
    #[error(
        "no side lies wholly within {}; the nearest to that is side {side}, which fills {}",
        all(corners),
        all(extent)
    )]
    #[non_exhaustive]
    EmptyBox {
        /// The corners given.
        corners: [Vec<f64>; 2],
        /// The side that passes the box by the least.
        side: usize,
        /// The corners of the smallest box round that.
        extent: [Vec<f64>; 2],
    },
}

/// The point of a side that is nearest to a given one.
pub(crate) struct Foot<const N: usize> {
    pub side: usize,
    pub point: [f64; N],
    pub distance: f64,
}

/// What a choice asks of a boundary in `N` dimensions.
pub(crate) trait Sides<const N: usize> {
    /// The lowest and the highest corner of the smallest box round all sides.
    fn extent(&self) -> [[f64; N]; 2];
    /// The same for each side.
    fn extents(&self) -> Vec<[[f64; N]; 2]>;
    /// A point well within a side.
    fn middle(&self, side: usize) -> [f64; N];
    fn foot(&self, point: [f64; N]) -> Foot<N>;
    /// The sides that come within `radius` of a point, ascending, each with its distance.
    fn near(&self, point: [f64; N], radius: f64) -> Vec<(usize, f64)>;
}

/// The diameter, and what rounding leaves of a distance.
fn scales<const N: usize>(sides: &impl Sides<N>) -> (f64, f64) {
    let [low, high] = sides.extent();
    let diameter = (0..N).map(|axis| high[axis] - low[axis]).fold(0.0, f64::hypot);
    let magnitude = low.iter().chain(&high).fold(0.0f64, |most, x| most.max(x.abs()));
    (diameter, 1e-12 * diameter + 4.0 * f64::EPSILON * magnitude)
}

pub(crate) fn side_at<const N: usize>(sides: &impl Sides<N>, point: [f64; N]) -> Result<usize, ChoiceError> {
    if !point.iter().all(|x| x.is_finite()) {
        return Err(ChoiceError::BadPlace { points: vec![point.into()] });
    }
    let (diameter, noise) = scales(sides);
    let Foot { side, point: nearest, distance } = sides.foot(point);
    if distance > TYPED * diameter + noise {
        return Err(ChoiceError::OffSides { point: point.into(), side, nearest: nearest.into(), distance });
    }
    let as_near = RIVAL * distance + noise;
    let is_rival = |&(other, gap): &(usize, f64)| {
        let is_near_middle =
            || sides.near(sides.middle(side), AT_RIM * gap).iter().any(|near| near.0 == other);
        other != side && (gap <= as_near || !is_near_middle())
    };
    let mut others = sides.near(point, as_near.max(TYPED * diameter));
    others.sort_by(|a, b| a.1.total_cmp(&b.1));
    let Some((other, _)) = others.into_iter().find(is_rival) else { return Ok(side) };
    let both = [side.min(other), side.max(other)];
    Err(ChoiceError::Ambiguous {
        point: point.into(),
        sides: both,
        middles: both.map(|side| sides.middle(side).into()),
    })
}

pub(crate) fn sides_within<const N: usize>(
    sides: &impl Sides<N>,
    [low, high]: [[f64; N]; 2],
) -> Result<Vec<usize>, ChoiceError> {
    if !(0..N).all(|axis| low[axis] <= high[axis]) {
        return Err(ChoiceError::BadPlace { points: vec![low.into(), high.into()] });
    }
    let (diameter, noise) = scales(sides);
    let extents = sides.extents();
    let overhang = |side: usize| {
        let [least, most] = extents[side];
        (0..N)
            .map(|axis| (low[axis] - least[axis]).max(most[axis] - high[axis]).max(0.0))
            .fold(0.0, f64::hypot)
    };
    let within: Vec<usize> =
        (0..extents.len()).filter(|&side| overhang(side) <= ROUNDING * diameter + noise).collect();
    if !within.is_empty() {
        return Ok(within);
    }
    let side = (0..extents.len()).min_by(|&a, &b| overhang(a).total_cmp(&overhang(b))).unwrap_or(0);
    Err(ChoiceError::EmptyBox {
        corners: [low.into(), high.into()],
        side,
        extent: extents[side].map(Vec::from),
    })
}

/// As a problem file writes a point, to ten digits of its largest coordinate.
fn shown(point: &[f64]) -> String {
    let largest = point.iter().fold(0.0f64, |most, x| most.max(x.abs()));
    let rounded =
        |&x: &f64| if x.abs() < 1e-10 * largest { 0.0 } else { format!("{x:.9e}").parse().unwrap_or(x) };
    format!("{:?}", point.iter().map(rounded).collect::<Vec<f64>>()).replace(".0,", ",").replace(".0]", "]")
}

fn all(points: &[Vec<f64>]) -> String {
    format!("[{}]", points.iter().map(|point| shown(point)).collect::<Vec<_>>().join(", "))
}
