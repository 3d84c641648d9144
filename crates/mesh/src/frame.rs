//! The initial tensor mesh, which gives spans their geometry.

use std::fmt;
use std::ops::Range;
use std::sync::Arc as Shared;

use crate::error::check_range;
use crate::shape::{Arc, Chain, Exact};
use crate::span::interpolate;
use crate::{Boundary, Element, Error, Point, Prism, Slabs, Span};

/// The initial tensor mesh to which spans refer: panels of the boundary times slabs of time.
///
/// The root of a span in space is a panel, and panels are ordered by side and then by s. The root of a span
/// in time is a slab. A mesh keeps its frame through all refinement. Cloning is cheap, and so is comparing
/// clones. Methods panic if a span's root is not a panel or slab of this frame.
#[derive(Clone)]
pub struct Frame(Shared<Data>);

struct Data {
    boundary: Boundary,
    panels: Vec<Panel>,
    /// The first panel of each side, and the number of panels.
    first_panels: Vec<usize>,
    slabs: Slabs,
}

struct Panel {
    side: usize,
    interval: [f64; 2],
    chain: Shared<Chain>,
    /// ⌊log₂(longest panel of the outline / this one)⌋.
    level_offset: u32,
}

impl Frame {
    /// One panel a side and one slab.
    pub(crate) fn plain(boundary: &Boundary, end_time: f64) -> Result<Self, Error> {
        check_range("end time", end_time)?;
        Self::new(boundary, &[], &[end_time])
    }

    /// See [`Mesh::tensor`](crate::Mesh::tensor).
    pub(crate) fn new(boundary: &Boundary, cuts: &[(usize, f64)], times: &[f64]) -> Result<Self, Error> {
        let slabs = Slabs::new(times)?;
        let mut panels = panels(boundary, cuts)?;
        let first_panels: Vec<usize> =
            (0..=boundary.side_count()).map(|side| panels.partition_point(|p| p.side < side)).collect();
        for sides in boundary.outlines() {
            set_level_offsets(&mut panels[first_panels[sides.start]..first_panels[sides.end]]);
        }
        let boundary = boundary.clone();
        Ok(Self(Shared::new(Data { boundary, panels, first_panels, slabs })))
    }

    /// The frame of one subdomain of a skeleton, and the panel of this frame that is its first.
    #[doc(hidden)]
    pub fn part(&self, boundary: &Boundary, first_side: usize) -> Result<(Self, usize), Error> {
        if boundary == self.boundary() {
            return Ok((self.clone(), 0));
        }
        let panels = self.panels_of(first_side..first_side + boundary.side_count());
        let cuts: Vec<_> = self.0.panels[panels.clone()]
            .iter()
            .map(|own| (own.side - first_side, own.interval[1]))
            .collect();
        Ok((Self::new(boundary, &cuts, self.slabs().times())?, panels.start))
    }

    /// The same piece of an interface on its other face. An interface is one panel.
    pub(crate) fn twin(&self, space: Span) -> Option<Span> {
        let twin = self.boundary().twin(self.side(space))?;
        let piece = if twin.reversed { space.mirrored() } else { space };
        Some(piece.with_root(self.0.first_panels[twin.side]))
    }

    /// The span of `level` that starts next to the parameter `s` of a side, or at the end of the side ends there.
    #[doc(hidden)]
    pub fn span_at(&self, side: usize, s: f64, level: u32) -> (Span, usize) {
        let panels = self.panels_of(side..side + 1);
        let passed = self.0.panels[panels.clone()].partition_point(|panel| panel.interval[1] < s);
        let root = (panels.start + passed).min(panels.end - 1);
        let ([start, end], count) = (self.0.panels[root].interval, 1u64 << level);
        let index = ((s - start) / (end - start) * count as f64).round() as u64;
        (Span::new(root, level, index.min(count - 1)), usize::from(index >= count))
    }

    /// The slab that holds the time `t`, or else the first or the last, and its ends.
    #[doc(hidden)]
    pub fn slab_at(&self, t: f64) -> (usize, [f64; 2]) {
        self.slabs().slab_at(t)
    }

    /// The roots in time.
    #[doc(hidden)]
    #[inline]
    pub fn slabs(&self) -> &Slabs {
        &self.0.slabs
    }

    /// The boundary that the panels cover.
    pub fn boundary(&self) -> &Boundary {
        &self.0.boundary
    }

    /// The end T of the last slab.
    pub fn end_time(&self) -> f64 {
        self.slabs().end_time()
    }

    /// The number of roots in space.
    pub fn panel_count(&self) -> usize {
        self.0.panels.len()
    }

    /// The number of roots in time.
    pub fn slab_count(&self) -> usize {
        self.slabs().count()
    }

    /// The side on which a span lies.
    #[inline]
    pub fn side(&self, space: Span) -> usize {
        self.0.panels[space.root()].side
    }

    /// The panel that follows panel `root` round its outline, in the direction of s.
    pub fn next_panel(&self, root: usize) -> usize {
        let outline = self.outline_of(root);
        if root + 1 == outline.end { outline.start } else { root + 1 }
    }

    /// The panel that precedes panel `root` round its outline.
    pub fn previous_panel(&self, root: usize) -> usize {
        let outline = self.outline_of(root);
        if root == outline.start { outline.end - 1 } else { root - 1 }
    }

    /// The arc length h_x of a span, to rounding at any level.
    pub fn length(&self, space: Span) -> f64 {
        self.chain(space).length_of(space)
    }

    /// The duration h_t of a span, to rounding at any level.
    #[inline]
    pub fn duration(&self, time: Span) -> f64 {
        self.slabs().duration(time)
    }

    /// An element in the user's terms.
    pub fn prism(&self, element: Element) -> Prism {
        let panel = &self.0.panels[element.space().root()];
        let s = element.space().fractions().map(|fraction| interpolate(panel.interval, fraction));
        Prism::new(panel.side, s, [0.0, 1.0].map(|xi| self.time(element.time(), xi)))
    }

    /// The point at the fraction `xi`, from 0 to 1, of a span's parameter interval.
    pub fn point(&self, space: Span, xi: f64) -> Point {
        match self.chain(space).pieces() {
            [(_, line)] if line.is_straight() => line.part(space).at(xi).rounded(),
            _ => self.chain(space).at(interpolate(space.fractions(), xi)).rounded(),
        }
    }

    /// The time at the fraction `xi`, from 0 to 1, of a span.
    pub fn time(&self, time: Span, xi: f64) -> f64 {
        self.slabs().time(time, xi)
    }

    /// The start and end of a span as fractions of the end time. They are exact if there is one slab.
    #[doc(hidden)]
    pub fn ends(&self, time: Span) -> [Exact; 2] {
        self.slabs().ends(time)
    }

    /// A span as consecutive arcs, each with its own span: one, unless it covers several pieces of a curve.
    ///
    /// The arc of a half is bit for bit the [half](Arc::halves) of the arc of the whole. The cost is O(1) on
    /// a straight side and O(level) on a curved one.
    #[doc(hidden)]
    pub fn arcs(&self, space: Span) -> Vec<(Span, Arc)> {
        self.chain(space).arcs(space)
    }

    /// The level that closure compares, which makes up for the unequal lengths of panels.
    #[inline]
    pub(crate) fn graded_level(&self, space: Span) -> u32 {
        space.level() + self.0.panels[space.root()].level_offset
    }

    pub(crate) fn chain(&self, space: Span) -> &Chain {
        &self.0.panels[space.root()].chain
    }

    /// The panels of the outline to which panel `root` belongs.
    pub(crate) fn outline_of(&self, root: usize) -> Range<usize> {
        self.panels_of(self.0.boundary.outline_of(self.0.panels[root].side))
    }

    pub(crate) fn panels_of(&self, sides: Range<usize>) -> Range<usize> {
        self.0.first_panels[sides.start]..self.0.first_panels[sides.end]
    }
}

fn panels(boundary: &Boundary, cuts: &[(usize, f64)]) -> Result<Vec<Panel>, Error> {
    let sides = boundary.side_count();
    if let Some(&(side, s)) = cuts.iter().find(|(side, s)| *side >= sides || !(0.0..=1.0).contains(s)) {
        return Err(Error::BadCut { side, s, sides });
    }
    if let Some(&(side, _)) = cuts.iter().find(|&&(side, s)| s.fract() > 0.0 && boundary.twin(side).is_some())
    {
        return Err(Error::CutInterface { side });
    }
    let mut ends: Vec<_> = cuts.iter().copied().filter(|&(_, s)| s > 0.0).collect();
    ends.extend((0..sides).map(|side| (side, 1.0)));
    ends.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    ends.dedup();
    let mut start = 0.0;
    let panel = |(side, end): (usize, f64)| {
        let interval = [start, end];
        start = end.fract();
        let chain = boundary.side(side).part(interval)?;
        check_range("length of a panel", chain.length())?;
        Ok(Panel { side, interval, chain, level_offset: 0 })
    };
    ends.into_iter().map(panel).collect()
}

fn set_level_offsets(outline: &mut [Panel]) {
    // Lengths in the ratio of a power of two keep their offset when the outline is rotated or shifted.
    const SLACK: f64 = 1.0 + 1e-6;
    let longest = outline.iter().map(|panel| panel.chain.length()).fold(0.0, f64::max);
    for panel in outline {
        panel.level_offset = (SLACK * longest / panel.chain.length()).log2() as u32;
    }
}

/// Frames are equal if they have the same boundary, panels and slabs.
impl PartialEq for Frame {
    fn eq(&self, other: &Self) -> bool {
        let place = |panel: &Panel| (panel.side, panel.interval);
        Shared::ptr_eq(&self.0, &other.0)
            || (self.slabs() == other.slabs()
                && self.0.panels.iter().map(place).eq(other.0.panels.iter().map(place))
                && self.0.boundary == other.0.boundary)
    }
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Frame")
            .field("boundary", self.boundary())
            .field("panels", &self.panel_count())
            .field("times", &self.slabs().times())
            .finish()
    }
}
