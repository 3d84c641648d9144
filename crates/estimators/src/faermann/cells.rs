//! Where to sample: the cells of each element, and how many nodes they get.
//!
//! The density jumps at every time node of the mesh. At a distance d, that shows in the residual as
//! a rise within the time d². So an element is cut into cells at the time nodes of the elements
//! that are too near for its nodes to follow that rise.

use heatbem_assembly::Degree;
use heatbem_mesh::{Edge, Element, Grid, MAX_LEVEL, Mesh, Span};
use rayon::prelude::*;

use super::basis::{Axis, MAX_NODES, time_nodes};
use super::shape::{Shape, Shapes};
use super::subinterval::Subinterval;
use crate::Error;

/// The most bisections of an element for the time nodes of others.
const NODE_DEPTH: u32 = 3;

/// The most bisections of an element towards t = 0, beyond those that reach the time scale of the domain.
const START_DEPTH: u32 = 5;

/// A walk along the boundary takes at most this many steps, with at most this many elements abreast.
/// That bounds its cost next to a graded corner, and on a mesh that is not closed.
const STEPS: usize = 16;
const ABREAST: usize = 8;

/// The number of space nodes on `segment`, with h_x / √(κ h_t) = `aspect`.
///
/// The residual on a wide element has layers of width √(κ h_t) at its ends. Beyond an aspect of a
/// few hundred they are not resolved, but η^x is small against η^t there. The residual of polynomials has a
/// zero more for each `degree`, and each takes about two nodes.
fn width(segment: &Shape, aspect: f64, degree: usize) -> usize {
    if aspect > 48.0 || degree > 4 {
        MAX_NODES
    } else if aspect > 6.0 || degree > 0 || segment.bend.is_infinite() {
        16
    } else {
        8
    }
}

/// The bisections of an element's time interval.
#[derive(Clone, Copy, Default)]
struct Cuts {
    /// A binary tree: bit 2^d + k is set if the kth piece at depth d is cut.
    tree: u8,
    /// The first piece is cut down to this depth.
    start: u32,
}

impl Cuts {
    /// Makes `piece` a union of cells, as far as [`NODE_DEPTH`] allows.
    fn resolve(&mut self, Subinterval { depth, index }: Subinterval) {
        for d in 0..depth.min(NODE_DEPTH) {
            self.tree |= 1 << ((1 << d) + (index >> (depth - d)));
        }
    }

    fn is_cut(self, Subinterval { depth, index }: Subinterval) -> bool {
        (index == 0 && depth < self.start)
            || (depth < NODE_DEPTH && self.tree >> ((1 << depth) + index) & 1 == 1)
    }

    /// Calls `visit`, in order, with the cells of the element's time interval `whole` that lie in `span`.
    fn for_each_cell(self, whole: Span, span: Span, visit: &mut impl FnMut(Span)) {
        if self.is_cut(Subinterval::of(whole, span)) {
            span.halves().into_iter().for_each(|half| self.for_each_cell(whole, half, visit));
        } else {
            visit(span);
        }
    }
}

/// Decides on the sampling of one element after another.
struct Planner<'a> {
    mesh: &'a Mesh,
    shapes: &'a Shapes,
    diffusivity: f64,
    degree: Degree,
    /// The elements that a walk has reached and those it reaches next, with the distance left to go.
    fronts: [Vec<(usize, f64)>; 2],
}

impl Planner<'_> {
    /// The element's number of space nodes, and its cuts.
    fn plan(&mut self, element: usize) -> (usize, Cuts) {
        let (segment, time) = (self.shapes.of(element), self.mesh.elements()[element].time());
        let diffusion_length = (self.diffusivity * self.mesh.frame().duration(time)).sqrt();
        let aspect = segment.length / diffusion_length;
        // A little under 2 and 1/2, so that rounding does not decide on meshes of dyadic sizes.
        let reach = (1.98 * segment.length.min(diffusion_length)).max(0.495 * diffusion_length);
        let mut cuts = Cuts::default();
        self.walk(element, Edge::Backward, reach, &mut cuts);
        self.walk(element, Edge::Forward, reach, &mut cuts);
        if time.root() == 0 && time.index() == 0 {
            // Incompatible data makes a strong layer at t = 0: go down to a cell with κ h_t ≈ h_x².
            // It is over once the heat has crossed the domain, so any longer cell would miss all of it.
            let halvings = |length: f64| (2.0 * (diffusion_length / length).log2()).round() as u32;
            let to_domain = halvings(self.mesh.boundary().diameter()).min(MAX_LEVEL - time.level());
            cuts.start = halvings(segment.length).min(to_domain + START_DEPTH);
        }
        (width(segment, aspect, self.degree.space()), cuts)
    }

    /// Cuts at the time nodes of the elements within `reach` along the boundary, beyond `edge`.
    fn walk(&mut self, element: usize, edge: Edge, reach: f64, cuts: &mut Cuts) {
        let ([front, next], elements) = (&mut self.fronts, self.mesh.elements());
        let time = elements[element].time();
        front.clear();
        front.push((element, reach));
        for step in 0..STEPS {
            next.clear();
            for &(from, reach) in &*front {
                for other in
                    self.mesh.neighbours(from, edge).take(if step == 0 { usize::MAX } else { ABREAST })
                {
                    let other_time = elements[other].time();
                    if !time.overlaps(other_time) {
                        continue;
                    }
                    if other_time.level() > time.level() {
                        cuts.resolve(Subinterval::of(time, other_time));
                    }
                    let left = reach - self.shapes.of(other).length;
                    if left > 0.0 && next.len() < ABREAST && next.iter().all(|seen| seen.0 != other) {
                        next.push((other, left));
                    }
                }
            }
            if next.is_empty() {
                break;
            }
            std::mem::swap(front, next);
        }
    }
}

/// The cells of one element: a run of the cells of one grid.
#[derive(Clone, Copy, Debug)]
struct Run {
    first: usize,
    count: u8,
    grid: u8,
}

/// The sample points of a mesh.
#[derive(Debug)]
pub struct Sampling {
    grids: Vec<Grid>,
    runs: Vec<Run>,
}

impl Sampling {
    pub fn new(mesh: &Mesh, shapes: &Shapes, diffusivity: f64, degree: Degree) -> Result<Self, Error> {
        let planner = || Planner { mesh, shapes, diffusivity, degree, fronts: Default::default() };
        let plans: Vec<_> =
            (0..mesh.len()).into_par_iter().with_min_len(512).map_init(planner, Planner::plan).collect();
        let mut classes: Vec<(usize, Vec<Element>)> = Vec::new();
        let mut runs = Vec::with_capacity(mesh.len());
        for (element, (width, cuts)) in mesh.elements().iter().zip(plans) {
            let grid = classes.iter().position(|class| class.0 == width).unwrap_or_else(|| {
                classes.push((width, Vec::new()));
                classes.len() - 1
            });
            let cells = &mut classes[grid].1;
            let first = cells.len();
            cuts.for_each_cell(element.time(), element.time(), &mut |time| {
                cells.push(Element::new(element.space(), time))
            });
            runs.push(Run { first, count: (cells.len() - first) as u8, grid: grid as u8 });
        }
        let grids = classes.into_iter().map(|(width, cells)| {
            let fractions = |axis: Axis, n| axis.basis(n).fractions.clone();
            Grid::new(cells, fractions(Axis::Time, time_nodes(degree.time())), fractions(Axis::Space, width))
        });
        Ok(Self { grids: grids.collect::<Result<_, _>>()?, runs })
    }

    pub fn grids(&self) -> &[Grid] {
        &self.grids
    }

    /// The number of time nodes on every cell.
    pub fn times(&self) -> usize {
        self.grids[0].time_nodes().len()
    }

    /// The element that each cell of grid number `grid` belongs to.
    pub fn owners(&self, grid: usize) -> Vec<usize> {
        let runs = self.runs.iter().enumerate().filter(|(_, run)| usize::from(run.grid) == grid);
        runs.flat_map(|(element, run)| std::iter::repeat_n(element, run.count.into())).collect()
    }

    /// The part of `samples`, which has a vector for each grid, that lies on `element`.
    pub fn column<'a>(&'a self, element: usize, samples: &'a [Vec<f64>]) -> Column<'a> {
        let Run { first, count, grid } = self.runs[element];
        let (count, grid) = (usize::from(count), usize::from(grid));
        let width = self.grids[grid].space_nodes().len();
        let times = self.times();
        let values = &samples[grid][first * times * width..][..count * times * width];
        Column { times, width, cells: &self.grids[grid].cells()[first..][..count], values }
    }
}

/// The samples of one element: its cells in the order of time, each a block of rows.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    /// The number of rows of a block.
    pub times: usize,
    /// The number of space nodes, which is the length of a row.
    pub width: usize,
    pub cells: &'a [Element],
    pub values: &'a [f64],
}

impl<'a> Column<'a> {
    /// The time span and the samples of each cell.
    pub fn blocks(self) -> impl Iterator<Item = (Span, &'a [f64])> {
        let size = self.times * self.width;
        self.cells.iter().enumerate().map(move |(k, cell)| (cell.time(), &self.values[k * size..][..size]))
    }
}
