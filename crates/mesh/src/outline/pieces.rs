//! The arcs of some outlines in one list, and the check that they keep apart.

use super::contact::Search;
use super::segments::{self, PolygonEdge};
use super::side::Side;
use crate::bounds::Bounds;
use crate::box_tree::BoxTree;
use crate::shape::Arc;
use crate::vector::norm;
use crate::{Error, Span};

/// What the index needs to know of an outline.
pub(crate) trait ClosedCurve {
    fn side_list(&self) -> &[Side];
    fn diagonal(&self) -> f64;
    /// How far the arcs may be from the curve that they stand for.
    fn tolerance(&self) -> f64;
}

/// All arcs of some outlines, in order, with a tree of their boxes.
#[derive(Debug)]
pub(crate) struct ArcIndex {
    pub list: Vec<ArcPlace>,
    pub tree: BoxTree,
    perimeters: Vec<f64>,
}

/// Where an arc is kept.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ArcPlace {
    pub outline: usize,
    /// The side's number through all outlines.
    pub side: usize,
    side_in_outline: usize,
    index_in_side: usize,
    /// The sum of the chords before it in its outline.
    path: f64,
}

impl ArcPlace {
    pub fn side_in(self, outlines: &[impl ClosedCurve]) -> &Side {
        &outlines[self.outline].side_list()[self.side_in_outline]
    }

    pub fn arc_in(self, outlines: &[impl ClosedCurve]) -> &(Span, Arc) {
        &self.side_in(outlines).chain.pieces()[self.index_in_side]
    }

    fn segment_in(self, outlines: &[impl ClosedCurve]) -> PolygonEdge {
        let arc = &self.arc_in(outlines).1;
        let is_last = self.side_in_outline + 1 == outlines[self.outline].side_list().len();
        let next_side = if is_last { self.side - self.side_in_outline } else { self.side + 1 };
        PolygonEdge { side: self.side, next_side, start: arc.start().rounded(), end: arc.end().rounded() }
    }

    fn bounds_in(self, outlines: &[impl ClosedCurve]) -> Bounds {
        self.arc_in(outlines).1.bounds().padded([outlines[self.outline].tolerance(); 2])
    }
}

impl ArcIndex {
    pub fn new(outlines: &[impl ClosedCurve]) -> Self {
        let (mut list, mut perimeters, mut side) = (Vec::new(), Vec::new(), 0);
        for (outline, curve) in outlines.iter().enumerate() {
            let mut path = 0.0;
            for (side_in_outline, Side { chain, .. }) in curve.side_list().iter().enumerate() {
                for (index_in_side, (_, arc)) in chain.pieces().iter().enumerate() {
                    list.push(ArcPlace { outline, side, side_in_outline, index_in_side, path });
                    path += norm(arc.chord());
                }
                side += 1;
            }
            perimeters.push(path);
        }
        let boxes: Vec<_> = list.iter().map(|piece| piece.bounds_in(outlines)).collect();
        Self { list, tree: BoxTree::new(&boxes), perimeters }
    }

    /// Fails if two sides cross or touch. Of several outlines, each must have passed on its own.
    pub fn check_apart(&self, outlines: &[impl ClosedCurve]) -> Result<(), Error> {
        let is_straight = |piece: &ArcPlace| piece.side_in(outlines).is_straight();
        let straight = self.list.iter().filter(|piece| is_straight(piece));
        segments::check_apart(&straight.map(|piece| piece.segment_in(outlines)).collect::<Vec<_>>())?;

        let mut pairs = Vec::new();
        for (index, piece) in self.list.iter().enumerate().filter(|(_, piece)| !is_straight(piece)) {
            self.tree.meeting(&piece.bounds_in(outlines), &mut |other| {
                let has_passed = outlines.len() > 1 && self.list[other].outline == piece.outline;
                if !has_passed && (other > index || is_straight(&self.list[other])) {
                    pairs.push([index.min(other), index.max(other)]);
                }
            });
            pairs.sort_unstable();
            pairs.drain(..).try_for_each(|pair| self.check_curved(outlines, pair.map(|k| self.list[k])))?;
        }
        Ok(())
    }

    fn check_curved(&self, outlines: &[impl ClosedCurve], [a, b]: [ArcPlace; 2]) -> Result<(), Error> {
        let tolerance = outlines[a.outline].tolerance().max(outlines[b.outline].tolerance());
        let perimeter = (a.outline == b.outline).then(|| self.perimeters[a.outline]);
        let search = Search::new(tolerance, outlines[a.outline].diagonal(), perimeter);
        let contact = search.run([a, b].map(|piece| (&piece.arc_in(outlines).1, piece.path)));
        contact.map_or(Ok(()), |near| Err(Error::Crossing { first: a.side, second: b.side, near }))
    }
}
