//! Initial meshes.

use std::f64::consts::FRAC_PI_2;

use super::interfaces::mirrored;
use super::{Links, MAX_LEN, Mesh};
use crate::{Boundary, Element, Error, Frame, Span};

/// A right angle, with room for the rounding of a quarter circle and the like.
const MAX_TURNING: f64 = 1.05 * FRAC_PI_2;

impl Mesh {
    /// The coarsest sound mesh on a boundary, from time 0 to `end_time`.
    ///
    /// Its frame has one panel a side and one slab. It starts from one element a side, and bisects in space
    /// only until no element bends by more than about 90°, each outline has three elements, and the mesh is
    /// [closed](Self#closure). So a square or a 3 × 1 rectangle has four elements, a circle has four, and long
    /// sides are graded towards very short ones. Elements are ordered by side and then by s.
    ///
    /// # Errors
    /// [`OutOfRange`](Error::OutOfRange) unless the end time lies between 1e-60 and 1e60.
    pub fn new(boundary: &Boundary, end_time: f64) -> Result<Self, Error> {
        Self::coarsest(&Frame::plain(boundary, end_time)?)
    }

    /// The same with slabs that end at `times`, which rise to the end time.
    ///
    /// # Errors
    /// Those of [`tensor`](Self::tensor).
    #[doc(hidden)]
    pub fn with_slabs(boundary: &Boundary, times: &[f64]) -> Result<Self, Error> {
        Self::coarsest(&if let [end_time] = *times {
            Frame::plain(boundary, end_time)
        } else {
            Frame::new(boundary, &[], times)
        }?)
    }

    /// The same on the panels and slabs of any frame.
    #[doc(hidden)]
    pub fn coarsest(frame: &Frame) -> Result<Self, Error> {
        let mut mesh = Self::unclosed(frame)?;
        let marks = mesh.closure_marks(&(0..mesh.len()).collect::<Vec<_>>());
        if marks.is_empty() {
            return Ok(mesh);
        }
        mesh.refine(&marks)?;
        mesh.elements.sort_unstable();
        Ok(Self::from_tiling(mesh.frame, mesh.elements))
    }

    /// The same before the closure.
    #[doc(hidden)]
    pub fn unclosed(frame: &Frame) -> Result<Self, Error> {
        Self::product(frame.clone(), MAX_TURNING)
    }

    /// The tensor mesh whose panels end at the corners and at `cuts`, and whose slabs end at `times`.
    ///
    /// A cut is a side and a parameter s on it. Cuts may come in any order, repeat, or fall on a corner. The
    /// times rise to the end time, and a leading 0 is optional. Elements are ordered by slab and then by panel.
    ///
    /// The mesh is exactly this product, whether [closed](Self#closure) or not, except that the panels of an
    /// outline with fewer than three are bisected.
    ///
    /// ```
    /// use heatbem_mesh::{Boundary, Mesh, Prism};
    ///
    /// let triangle = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])?;
    /// let mesh = Mesh::tensor(&triangle, &[(0, 0.3)], &[0.0, 0.1, 1.0])?;
    /// assert_eq!(mesh.len(), 4 * 2);
    /// assert_eq!(mesh.prism(5), Prism::new(0, [0.3, 1.0], [0.1, 1.0]));
    /// # Ok::<(), heatbem_mesh::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`BadCut`](Error::BadCut), [`BadTime`](Error::BadTime), [`OutOfRange`](Error::OutOfRange) for a panel
    /// or slab without extent, and [`TooManyElements`](Error::TooManyElements) beyond 2³¹.
    pub fn tensor(boundary: &Boundary, cuts: &[(usize, f64)], times: &[f64]) -> Result<Self, Error> {
        Self::product(Frame::new(boundary, cuts, times)?, f64::INFINITY)
    }

    /// The product of the slabs and the panels, bisected to the given turning and to three an outline.
    fn product(frame: Frame, max_turning: f64) -> Result<Self, Error> {
        let mut spaces = Vec::new();
        for sides in frame.boundary().outlines() {
            let mut spans = Vec::new();
            for root in frame.panels_of(sides) {
                push_gentle_parts(&frame, Span::whole(root), max_turning, &mut spans);
            }
            while spans.len() < 3 {
                spans = spans.into_iter().flat_map(Span::halves).collect();
            }
            spaces.append(&mut spans);
        }
        let spaces = mirrored(&frame, spaces);
        if spaces.len().saturating_mul(frame.slab_count()) > MAX_LEN {
            return Err(Error::TooManyElements { limit: MAX_LEN });
        }
        let slab = |root| spaces.iter().map(move |&space| Element::new(space, Span::whole(root)));
        let elements = (0..frame.slab_count()).flat_map(slab).collect();
        Ok(Self::from_tiling(frame, elements))
    }

    /// `elements` must tile the surface.
    pub(super) fn from_tiling(frame: Frame, elements: Vec<Element>) -> Self {
        Self { links: Links::new(&frame, &elements), frame, elements }
    }
}

/// One piece of a curve turns by much less than a right angle, so the recursion ends there at the latest.
fn push_gentle_parts(frame: &Frame, span: Span, max_turning: f64, parts: &mut Vec<Span>) {
    if frame.chain(span).turning(span) <= max_turning {
        parts.push(span);
    } else {
        span.halves().into_iter().for_each(|half| push_gentle_parts(frame, half, max_turning, parts));
    }
}
