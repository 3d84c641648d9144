//! The tiles, and the values of their polynomials.

use heatbem_kernels::polynomial::{Lagrange, Polynomials};
use heatbem_kernels::small_matrix::{add_product, dot};
use heatbem_mesh::{Element, Frame, Grid, Point, Prism, Span};
use rayon::prelude::*;

use crate::error::Error;
use crate::problem::Features;
use crate::range::{EMPTY_RANGE, widened};

/// Chebyshev nodes of a tile, in each direction.
pub(super) const NODES: usize = 8;
/// Halvings each way. They place a jump to 1e-12.
pub(super) const MAX_LEVEL: u32 = 40;

/// A function on the boundary that is to be tabulated.
pub(crate) struct Sampler<'a> {
    /// Its value on a side, at a time and a point.
    pub at: &'a (dyn Fn(usize, f64, Point) -> Result<f64, Error> + Sync),
    /// What is known of it on each side; `None` where it is constant.
    pub features: Vec<Option<Features>>,
}

#[derive(Clone, Debug)]
pub(super) struct Tile {
    pub(super) element: Element,
    /// A row for each time node.
    pub(super) values: [f64; NODES * NODES],
    pub(super) is_constant: bool,
    /// Whether the polynomial stands for the data, in time and in space. It does not where the data jumps.
    pub(super) resolved: [bool; 2],
    /// Its error, if the tiles ran out before it was within the tolerance.
    pub(super) misfit: f64,
    /// If it is a [projection](super::projection): the error of its integrals against polynomials.
    pub(super) misfit_of_moments: Option<f64>,
}

impl Tile {
    /// How far its values move from those at its first time.
    pub(super) fn change_in_time(&self) -> f64 {
        (NODES..NODES * NODES).map(|k| (self.values[k] - self.values[k % NODES]).abs()).fold(0.0, f64::max)
    }

    /// The polynomial at parameters in time and in space.
    pub(super) fn at(&self, [t, s]: [f64; 2]) -> f64 {
        let (basis, mut line) = (Lagrange::chebyshev(NODES), [0.0; NODES]);
        add_product(
            &mut line,
            &basis.at(t)[..NODES],
            &self.values.map(|value| value - self.values[0]),
            NODES,
        );
        self.values[0] + dot(&line, &basis.at(s))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Tile(usize),
    /// Halved in time, or else in space; the second half is the node after the first.
    Halved {
        in_time: bool,
        first: usize,
    },
}

#[derive(Debug)]
pub(crate) struct Tiling {
    pub(super) frame: Frame,
    /// The first nodes are the elements of the frame, slab by slab.
    pub(super) nodes: Vec<Node>,
    pub(super) tiles: Vec<Tile>,
    /// The least and the greatest value met.
    pub range: [f64; 2],
    /// The mean value, less and plus twice the mean deviation from it.
    pub bulk: [f64; 2],
    /// The largest error, other than on the slivers that hold a jump.
    pub(super) error: f64,
    /// The largest of the last coefficients on the tiles that are within the tolerance.
    pub tail: f64,
}

impl Tiling {
    pub fn constant(frame: &Frame, value: f64) -> Self {
        let tile = |element| Tile {
            element,
            values: [value; NODES * NODES],
            is_constant: true,
            resolved: [true; 2],
            misfit: 0.0,
            misfit_of_moments: None,
        };
        let tiles: Vec<Tile> = roots(frame).map(tile).collect();
        Self {
            frame: frame.clone(),
            nodes: (0..tiles.len()).map(Node::Tile).collect(),
            tiles,
            range: [value; 2],
            bulk: [value; 2],
            error: 0.0,
            tail: 0.0,
        }
    }

    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    pub fn subtract(&mut self, baseline: f64) {
        self.tiles.iter_mut().flat_map(|tile| &mut tile.values).for_each(|value| *value -= baseline);
        [self.range, self.bulk] = [self.range, self.bulk].map(|ends| ends.map(|value| value - baseline));
    }

    /// The largest error over the span of the data, but at most 1.
    pub fn relative_error(&self) -> f64 {
        if self.error > 0.0 { (self.error / (self.range[1] - self.range[0])).min(1.0) } else { 0.0 }
    }

    /// The least and the greatest value at the nodes on the chosen sides.
    pub fn range_on(&self, is_chosen: impl Fn(usize) -> bool) -> [f64; 2] {
        let tiles = self.tiles.iter().filter(|tile| is_chosen(self.frame.side(tile.element.space())));
        widened(EMPTY_RANGE, tiles.flat_map(|tile| tile.values))
    }

    /// The parts of `cell` that lie in one tile each, with the error of that tile if it does not resolve the data.
    pub fn parts(&self, cell: Element) -> Vec<(Element, f64)> {
        let mut parts = Vec::new();
        self.visit(cell, &mut |tile| parts.push((common(tile, cell).0, tile.misfit)));
        parts
    }

    /// Each tile, and whether its values vary in time and in space.
    pub fn variations(&self) -> impl Iterator<Item = (Prism, [bool; 2])> {
        self.tiles.iter().map(|tile| {
            let in_space = (0..NODES * NODES).any(|k| tile.values[k] != tile.values[k - k % NODES]);
            (self.frame.prism(tile.element), [tile.change_in_time() > 0.0, in_space])
        })
    }

    pub fn is_zero(&self) -> bool {
        self.range == [0.0; 2]
    }

    /// The tiles that are not zero and their coefficients, in the smallest basis that holds them all.
    pub fn as_density(&self) -> (Vec<Element>, [Polynomials; 2], Vec<f64>) {
        let tiles = || self.tiles.iter().filter(|tile| tile.values.iter().any(|&value| value != 0.0));
        let order = |same: &dyn Fn(usize) -> usize| {
            if tiles().all(|tile| (0..NODES * NODES).all(|k| tile.values[k] == tile.values[same(k)])) {
                1
            } else {
                NODES
            }
        };
        let (time, space) = (order(&|k| k % NODES), order(&|k| k - k % NODES));
        let values =
            tiles().flat_map(|tile| tile.values.chunks(NODES).take(time).flat_map(|row| &row[..space]));
        (
            tiles().map(|tile| tile.element).collect(),
            [time, space].map(|n| if n == 1 { Polynomials::CONSTANT } else { Polynomials::Nodal(n as u8) }),
            values.copied().collect(),
        )
    }

    /// Visits the tiles that overlap `cell`.
    pub(super) fn visit(&self, cell: Element, visit: &mut impl FnMut(&Tile)) {
        fn descend(tiling: &Tiling, node: usize, own: Element, cell: Element, visit: &mut impl FnMut(&Tile)) {
            match tiling.nodes[node] {
                Node::Tile(tile) => visit(&tiling.tiles[tile]),
                Node::Halved { in_time, first } => {
                    for (k, half) in halves(own, in_time).into_iter().enumerate() {
                        if half.time().overlaps(cell.time()) && half.space().overlaps(cell.space()) {
                            descend(tiling, first + k, half, cell, visit);
                        }
                    }
                }
            }
        }
        let (panel, slab) = (cell.space().root(), cell.time().root());
        descend(
            self,
            slab * self.frame.panel_count() + panel,
            Element::new(Span::whole(panel), Span::whole(slab)),
            cell,
            visit,
        );
    }

    /// Adds `factor` times the values on `grid`.
    pub fn add_on_grid(&self, grid: &Grid, factor: f64, values: &mut [f64]) {
        let (times, places) = (grid.time_nodes(), grid.space_nodes());
        let cells = values.par_chunks_mut(times.len() * places.len()).zip(grid.cells()).with_min_len(256);
        cells.for_each(|(values, &cell)| self.add_on_cell(cell, times, places, factor, values));
    }

    /// Adds `factor` times the values at tensor nodes of `cell`, which on its edges are limits from inside.
    pub fn add_on_cell(&self, cell: Element, times: &[f64], places: &[f64], factor: f64, values: &mut [f64]) {
        let basis = Lagrange::chebyshev(NODES);
        self.visit(cell, &mut |tile| {
            let times = nodes_in_tile(times, cell.time(), tile.element.time());
            let at = |(i, j): (usize, usize)| i * places.len() + j;
            let places = nodes_in_tile(places, cell.space(), tile.element.space());
            if tile.is_constant {
                times.for_each(|(i, _)| {
                    places.clone().for_each(|(j, _)| values[at((i, j))] += factor * tile.values[0])
                });
                return;
            }
            let places: Vec<_> = places.map(|(j, xi)| (j, basis.at(xi))).collect();
            for (i, xi) in times {
                let mut line = [0.0; NODES];
                add_product(&mut line, &basis.at(xi)[..NODES], &tile.values, NODES);
                for (j, weights) in &places {
                    values[at((i, *j))] += factor * line.iter().zip(weights).map(|(a, b)| a * b).sum::<f64>();
                }
            }
        });
    }
}

/// The numbers of those `nodes` of the span `cell` that belong to the span `tile`, and their parameters there.
pub(super) fn nodes_in_tile(
    nodes: &[f64],
    cell: Span,
    tile: Span,
) -> impl Iterator<Item = (usize, f64)> + Clone {
    let inside = tile.contains(cell);
    let [a, b] = if inside { cell.range_within(tile) } else { tile.range_within(cell) };
    nodes.iter().enumerate().filter_map(move |(i, &xi)| match inside {
        true => Some((i, a + xi * (b - a))),
        false => (a <= xi && (xi < b || b == 1.0)).then(|| (i, (xi - a) / (b - a))),
    })
}

/// The fractional part of `k` times the golden ratio: the sequence that fills [0, 1] most evenly.
pub(super) fn golden(k: usize) -> f64 {
    (k as f64 * (0.5 * (5f64.sqrt() - 1.0))).fract()
}

pub(super) fn roots(frame: &Frame) -> impl Iterator<Item = Element> {
    let panels = frame.panel_count();
    (0..frame.slab_count() * panels)
        .map(move |k| Element::new(Span::whole(k % panels), Span::whole(k / panels)))
}

pub(super) fn halves(element: Element, in_time: bool) -> [Element; 2] {
    match in_time {
        true => element.time().halves().map(|time| Element::new(element.space(), time)),
        false => element.space().halves().map(|space| Element::new(space, element.time())),
    }
}

/// The part of a tile that lies in `element`, and its share of the element.
pub(super) fn common(tile: &Tile, element: Element) -> (Element, f64) {
    let part =
        Element::new(element.space().finer(tile.element.space()), element.time().finer(tile.element.time()));
    let level = |e: Element| (e.time().level() + e.space().level()) as i32;
    (part, 0.5f64.powi(level(part) - level(element)))
}
