//! Simple closed curves.

mod circular;
pub(crate) mod contact;
mod fit;
pub(crate) mod pieces;
pub(crate) mod segments;
mod side;

use std::f64::consts::TAU;
use std::fmt;

use crate::bounds::{Bounds, check_size};
use crate::error::check_range;
use crate::shape::Arc;
use crate::vector::{cross, is_finite, minus, norm, orient};
use crate::{Error, Point};
use pieces::{ArcIndex, ClosedCurve};
pub(crate) use side::Side;

/// One closed curve that neither crosses nor touches itself, made of numbered sides.
///
/// Each side has a parameter s from 0 to 1. On segments, arcs and circles s is the fraction of the length;
/// on a [`curve`](Self::curve) it is the curve's own parameter. Either orientation will do.
///
/// Straight sides are checked against each other with exact predicates, in O(n log n) for n sides. A curved
/// side touches another if it comes within about 1e-14 of the outline's size or a few ulps of its
/// coordinates, or if it stays within about 1e-10 of that size along a stretch. A cusp is allowed.
///
/// ```
/// use heatbem_mesh::{Boundary, Outline};
/// use std::f64::consts::PI;
///
/// // A 2 × 2 square with a half disk on its left and on its right.
/// let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
/// let stadium = Boundary::interior(Outline::with_arcs(&corners, &[0.0, PI, 0.0, PI])?, vec![])?;
/// assert!((stadium.side_length(1) - PI).abs() < 1e-15);
/// assert!((stadium.point(1, 0.5)[0] - 2.0).abs() < 1e-15);
/// # Ok::<(), heatbem_mesh::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Outline {
    pub(crate) sides: Vec<Side>,
    pub(crate) bounds: Bounds,
    /// How well its points are known: 0 for a polygon.
    pub(crate) resolution: f64,
    pub(crate) counter_clockwise: bool,
}

/// How a side of [`Outline::with_sides`] runs from its vertex to the next.
#[derive(Clone, Copy)]
pub enum SideShape<'a> {
    /// A circular arc that turns by so many radians, as in [`Outline::with_arcs`]. Zero gives a segment.
    Arc(f64),
    /// The point for each s from 0 to 1.
    Curve(&'a dyn Fn(f64) -> Point),
}

impl SideShape<'_> {
    /// The fewest sides of an outline that has this one.
    fn fewest_sides(&self) -> usize {
        match self {
            Self::Curve(_) => 1,
            Self::Arc(0.0) => 3,
            Self::Arc(_) => 2,
        }
    }
}

impl Outline {
    /// The polygon whose side k runs from vertex k to vertex k + 1, and whose last side returns to vertex 0.
    ///
    /// Collinear vertices start a new side. Do not repeat the first vertex at the end.
    ///
    /// # Errors
    /// [`TooFewVertices`](Error::TooFewVertices), [`VertexNotFinite`](Error::VertexNotFinite),
    /// [`RepeatedVertex`](Error::RepeatedVertex), [`OutOfRange`](Error::OutOfRange), [`Flat`](Error::Flat),
    /// [`DoublesBack`](Error::DoublesBack) and [`Crossing`](Error::Crossing).
    pub fn polygon(vertices: &[Point]) -> Result<Self, Error> {
        Self::with_arcs(vertices, &vec![0.0; vertices.len()])
    }

    /// Like [`polygon`](Self::polygon), but side k is a circular arc that turns by `angles[k]` radians.
    ///
    /// A positive angle runs counter-clockwise round the arc's centre, so it bulges out of a
    /// counter-clockwise outline. Zero gives a straight side. Two vertices suffice if a side is an arc.
    ///
    /// # Errors
    /// Those of [`polygon`](Self::polygon), [`AngleCount`](Error::AngleCount),
    /// [`BadAngle`](Error::BadAngle) and [`LostInRounding`](Error::LostInRounding).
    pub fn with_arcs(vertices: &[Point], angles: &[f64]) -> Result<Self, Error> {
        let count = vertices.len();
        if angles.len() != count {
            return Err(Error::AngleCount { vertices: count, angles: angles.len() });
        }
        let sides = vertices.iter().zip(angles).map(|(&vertex, &angle)| (vertex, SideShape::Arc(angle)));
        Self::with_sides(&sides.collect::<Vec<_>>())
    }

    /// The outline of segments, arcs and curves. Each side is given by the vertex at which it starts, and its shape.
    ///
    /// A curve is fitted as by [`curve`](Self::curve), but a bump narrower than 1/256 in s may go unseen. A linear
    /// function is added that takes its ends to its two vertices. One side suffices if it is a curve.
    ///
    /// ```
    /// use heatbem_mesh::{Boundary, Outline, SideShape};
    ///
    /// // What lies between the x axis and the parabola y = 1 − x².
    /// let parabola = |s: f64| [1.0 - 2.0 * s, 4.0 * s * (1.0 - s)];
    /// let sides = [([-1.0, 0.0], SideShape::Arc(0.0)), ([1.0, 0.0], SideShape::Curve(&parabola))];
    /// let cap = Boundary::interior(Outline::with_sides(&sides)?, vec![])?;
    /// assert!((cap.area() - 4.0 / 3.0).abs() < 1e-13);
    /// # Ok::<(), heatbem_mesh::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`with_arcs`](Self::with_arcs) and of [`curve`](Self::curve).
    pub fn with_sides(sides: &[(Point, SideShape<'_>)]) -> Result<Self, Error> {
        let count = sides.len();
        if count < sides.iter().map(|(_, shape)| shape.fewest_sides()).min().unwrap_or(3) {
            return Err(Error::TooFewVertices { count });
        }
        if let Some(vertex) = sides.iter().position(|&(vertex, _)| !is_finite(vertex)) {
            return Err(Error::VertexNotFinite { vertex });
        }
        let vertices = Bounds::of(sides.iter().map(|&(vertex, _)| vertex));
        let side = |first: usize| {
            let second = (first + 1) % count;
            let (start, end) = (sides[first].0, sides[second].0);
            match sides[first].1 {
                SideShape::Curve(curve) => Side::along(curve, [start, end], vertices),
                SideShape::Arc(_) if start == end => Err(Error::RepeatedVertex { first, second }),
                SideShape::Arc(angle) if angle.is_nan() || angle.abs() >= TAU => {
                    Err(Error::BadAngle { side: first, angle })
                }
                SideShape::Arc(angle) => {
                    let [dx, dy] = minus(end, start);
                    check_range("length of a side", dx.hypot(dy))?;
                    Ok(Side::between(start, end, angle))
                }
            }
        };
        Self::new((0..count).map(side).collect::<Result<_, _>>()?)
    }

    /// The circle `center + radius (cos 2πs, sin 2πs)`, as one side, exact to 1e-15 of the radius.
    ///
    /// # Errors
    /// [`CenterNotFinite`](Error::CenterNotFinite), [`OutOfRange`](Error::OutOfRange) and
    /// [`LostInRounding`](Error::LostInRounding).
    pub fn circle(center: Point, radius: f64) -> Result<Self, Error> {
        if !is_finite(center) {
            return Err(Error::CenterNotFinite);
        }
        check_range("radius", radius)?;
        Self::new(vec![Side::circle(center, radius)])
    }

    /// The closed curve `point(s)` for s from 0 to 1, as one side.
    ///
    /// The function is called only here, and only on [0, 1]. It is replaced by polynomials on dyadic pieces
    /// of [0, 1], with an estimated error of about 1e-14 of the outline's size plus a few ulps of its
    /// coordinates. Kinks, cusps and points of zero speed are allowed, and are cut off at about a hundred
    /// times that distance; points of infinite speed are cut off within 2⁻⁴⁴ in s. A bump narrower than
    /// 1/4096 in s may go unseen. Ends up to 1e-7 of the size apart are joined.
    ///
    /// # Errors
    /// [`CurveNotFinite`](Error::CurveNotFinite), [`CurveNotClosed`](Error::CurveNotClosed),
    /// [`CurveJumps`](Error::CurveJumps), [`CurveStandsStill`](Error::CurveStandsStill),
    /// [`CurveTooRough`](Error::CurveTooRough), [`OutOfRange`](Error::OutOfRange),
    /// [`LostInRounding`](Error::LostInRounding), [`Flat`](Error::Flat) and [`Crossing`](Error::Crossing).
    pub fn curve(point: impl Fn(f64) -> Point) -> Result<Self, Error> {
        Self::new(vec![Side::curve(&point)?])
    }

    /// The number of its sides.
    pub fn side_count(&self) -> usize {
        self.sides.len()
    }

    /// The area that it encloses.
    pub(crate) fn area(&self) -> f64 {
        signed_area(
            &self.sides.iter().flat_map(|side| side.chain.pieces()).map(|(_, arc)| arc).collect::<Vec<_>>(),
        )
        .abs()
    }

    /// Each side must start where the one before it ends, bit for bit.
    pub(crate) fn new(sides: Vec<Side>) -> Result<Self, Error> {
        sides.iter().try_for_each(|side| check_range("length of a side", side.chain.length()))?;
        let arcs: Vec<&Arc> = sides.iter().flat_map(|side| side.chain.pieces()).map(|(_, arc)| arc).collect();
        let mut bounds = Bounds::of(arcs.iter().map(|arc| arc.start().rounded()));
        let is_polygon = sides.iter().all(Side::is_straight);
        let mut resolution = 0.0;
        if !is_polygon {
            check_size(&bounds)?;
            let slack = f64::EPSILON * bounds.diagonal() + bounds.ulp();
            arcs.iter().for_each(|arc| enclose(&mut bounds, arc, slack));
            resolution = curve_resolution(&bounds);
        }
        if is_flat(&arcs, &bounds) {
            return Err(Error::Flat);
        }
        let counter_clockwise = if is_polygon { turns_left(&arcs) } else { signed_area(&arcs) > 0.0 };
        let outline = Self { sides, bounds, resolution, counter_clockwise };
        let outlines = std::slice::from_ref(&outline);
        ArcIndex::new(outlines).check_apart(outlines)?;
        Ok(outline)
    }
}

impl ClosedCurve for Outline {
    fn side_list(&self) -> &[Side] {
        &self.sides
    }

    fn diagonal(&self) -> f64 {
        self.bounds.diagonal()
    }

    fn tolerance(&self) -> f64 {
        self.resolution
    }
}

impl fmt::Debug for Outline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Outline")
            .field("sides", &self.sides.len())
            .field("bounds", &self.bounds)
            .finish_non_exhaustive()
    }
}

/// How well the points of a curve that fills `bounds` are known.
pub(crate) fn curve_resolution(bounds: &Bounds) -> f64 {
    fit::ACCURACY * bounds.diagonal() + 2.0 * bounds.ulp()
}

/// Grows `bounds`, which holds the ends of `arc`, until it holds all of it to within `slack`.
fn enclose(bounds: &mut Bounds, arc: &Arc, slack: f64) {
    if !bounds.padded([slack; 2]).contains(&arc.bounds()) {
        let halves = arc.halves();
        *bounds = bounds.union(Bounds::of([halves[0].end().rounded()]));
        halves.iter().for_each(|half| enclose(bounds, half, slack));
    }
}

/// Whether all arcs lie within rounding of one line.
fn is_flat(arcs: &[&Arc], bounds: &Bounds) -> bool {
    let offsets = || arcs.iter().map(|arc| arc.start().minus(arcs[0].start()));
    let axis = offsets().fold([0.0; 2], |far, offset| if norm(offset) > norm(far) { offset } else { far });
    let width = 4.0 * bounds.ulp();
    offsets().all(|offset| cross(axis, offset).abs() <= width * norm(axis))
        && arcs.iter().all(|arc| cross(axis, arc.bulge(0.5)).abs() <= width * norm(axis))
}

/// Whether a polygon turns left at its leftmost vertex, which is convex. The answer is exact.
fn turns_left(sides: &[&Arc]) -> bool {
    let vertex = |k: usize| sides[k % sides.len()].start().rounded();
    let k = (1..sides.len()).fold(0, |best, k| if vertex(k) < vertex(best) { k } else { best });
    orient(vertex(k + sides.len() - 1), vertex(k), vertex(k + 1)) > 0.0
}

fn signed_area(arcs: &[&Arc]) -> f64 {
    arcs.iter().map(|arc| arc.swept_area(arcs[0].start())).sum()
}
