//! Adjacency lists, threaded through the elements.
//!
//! An element stores only the first and the last neighbour on each edge. The neighbours on one edge are
//! neighbours of each other, so the rest of the list is read from their own links. That takes 32 bytes an
//! element however many neighbours it has, and no allocation of its own.

use smallvec::SmallVec;

use crate::element::Axis;
use crate::span::{DEPTH, WHOLE};
use crate::{Edge, Element, Frame};

const NONE: u32 = u32::MAX;
const FIRST: usize = 0;
const LAST: usize = 1;

/// Indexed by element, edge, and `FIRST` or `LAST`.
#[derive(Clone)]
pub(super) struct Links(Vec<[[u32; 2]; 4]>);

impl Links {
    /// Links the elements of a tiling, in O(n log n).
    pub fn new(frame: &Frame, elements: &[Element]) -> Self {
        let mut links = Self(vec![[[NONE; 2]; 4]; elements.len()]);
        for axis in [Axis::Space, Axis::Time] {
            // Starts and ends cover the same lines, so the two sorted lists run in step.
            let [starts, ends] = [0, 1].map(|end| sorted_edges(frame, elements, axis, end));
            let [start_edge, end_edge] = axis.edges();
            let (mut next_start, mut next_end) = (0, 0);
            while let (Some(&after), Some(&before)) = (starts.get(next_start), ends.get(next_end)) {
                links.append(after, start_edge, before);
                links.append(before, end_edge, after);
                let reach = |index: u32| axis.other().span(elements[index as usize]).keys()[1];
                next_start += usize::from(reach(after) <= reach(before));
                next_end += usize::from(reach(before) <= reach(after));
            }
        }
        links
    }

    fn append(&mut self, index: u32, edge: Edge, neighbour: u32) {
        let list = self.list(index as usize, edge);
        *list = [if list[FIRST] == NONE { neighbour } else { list[FIRST] }, neighbour];
    }

    fn list(&mut self, index: usize, edge: Edge) -> &mut [u32; 2] {
        &mut self.0[index][edge as usize]
    }

    #[inline]
    pub fn along(&self, index: usize, edge: Edge) -> impl Iterator<Item = usize> + Clone {
        // The next neighbour lies beyond this one, at the corner that touches the element.
        let (onward, corner) = match edge {
            Edge::Backward => (Edge::Later, LAST),
            Edge::Forward => (Edge::Later, FIRST),
            Edge::Earlier => (Edge::Forward, LAST),
            Edge::Later => (Edge::Forward, FIRST),
        };
        let [first, last] = self.0[index][edge as usize];
        std::iter::successors((first != NONE).then_some(first), move |&current| {
            (current != last).then(|| self.0[current as usize][onward as usize][corner])
        })
        .map(|neighbour| neighbour as usize)
    }
}

/// The elements whose start (`end` = 0) or end (1) in the direction `axis` is not at t = 0 or T, sorted by
/// the line on which that edge lies and then along the line.
fn sorted_edges(frame: &Frame, elements: &[Element], axis: Axis, end: usize) -> Vec<u32> {
    let end_time = (frame.slab_count() as u128) << DEPTH;
    let edge = |(&element, index): (&Element, u32)| {
        let span = axis.span(element);
        let line = match axis {
            Axis::Space if span.positions()[end] == WHOLE => (frame.next_panel(span.root()) as u128) << DEPTH,
            Axis::Space => span.keys()[end],
            Axis::Time => Some(span.keys()[end]).filter(|&time| time != 0 && time != end_time)?,
        };
        Some((line, axis.other().span(element), index))
    };
    let mut edges: Vec<_> = elements.iter().zip(0..).filter_map(edge).collect();
    edges.sort_unstable();
    edges.iter().map(|edge| edge.2).collect()
}

impl Links {
    /// Makes room for `len` elements.
    pub fn reserve(&mut self, elements: &mut Vec<Element>, len: usize) {
        self.0.reserve(len - elements.len());
        elements.reserve(len - elements.len());
    }

    /// Bisects an element. The first half keeps its index, and the second goes to the end of the list.
    pub fn bisect(&mut self, elements: &mut Vec<Element>, index: usize, axis: Axis) {
        let (old, new) = (index as u32, elements.len() as u32);
        let halves = axis.halves(elements[index]);
        let [start_edge, end_edge] = axis.edges();
        let [near_edge, far_edge] = axis.other().edges();
        // Lists are read through the links that are about to change.
        let collect = |edge| self.along(index, edge).collect::<SmallVec<[usize; 4]>>();
        let (beyond, beside) = (collect(end_edge), [near_edge, far_edge].map(|edge| (edge, collect(edge))));

        elements[index] = halves[0];
        elements.push(halves[1]);
        self.0.push([[NONE; 2]; 4]);
        *self.list(new as usize, end_edge) = std::mem::replace(self.list(index, end_edge), [new; 2]);
        *self.list(new as usize, start_edge) = [old; 2];
        for neighbour in beyond {
            let list = self.list(neighbour, start_edge);
            *list = list.map(|link| if link == old { new } else { link });
        }
        for (edge, neighbours) in beside {
            *self.list(index, edge) = [NONE; 2];
            for neighbour in neighbours {
                let touches = halves.map(|half| axis.span(half).overlaps(axis.span(elements[neighbour])));
                for (half, _) in [old, new].into_iter().zip(touches).filter(|&(_, touches)| touches) {
                    self.append(half, edge, neighbour as u32);
                }
                let list = self.list(neighbour, edge.opposite());
                if list[FIRST] == old && !touches[0] {
                    list[FIRST] = new;
                }
                if list[LAST] == old && touches[1] {
                    list[LAST] = new;
                }
            }
        }
    }
}
