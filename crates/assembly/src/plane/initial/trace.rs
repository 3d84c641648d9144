//! The initial potential on the boundary, tabulated in log t and along each panel, band by band as meshes need it.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::sync::{Arc, Mutex};

use heatbem_kernels::polynomial::{Lagrange, MAX_NODES};
use heatbem_kernels::small_matrix::{SmallMatrix, add_product, add_scaled, dot};
use heatbem_mesh::geometry::{Capsule, Corner, Segment, just_inside};
use heatbem_mesh::{Element, Frame, Grid, Span};
use heatbem_operators::Degree;
use heatbem_operators::internal::Lazy;
use heatbem_operators::internal::{
    Window, band_of, band_top, finest_detail, gauss_points, locked, place_in_band,
};
use heatbem_quadrature::cached::gauss;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::squares::{REACH, Squares, Volume};
use crate::error::Error;

/// Chebyshev nodes of a tile in log t, and along the panel.
const TIMES: usize = 12;
const PLACES: usize = 16;
/// The last Chebyshev coefficients along a tile, over the size of u₀.
const TOLERANCE: f64 = 1e-7;

/// On a straight tile of this width over √t, the nodes resolve any potential of that time. It is just over 2, so
/// that rounding does not decide on panels of dyadic sizes.
const NARROW: f64 = 2.1;
/// A curve may have kinks in its parameter, which halving follows down to this share of the panel.
const SLIVER: f64 = 1e-3;

/// The potential on one band and the parameters `range` of a panel, a row for each time.
#[derive(Debug)]
struct Tile {
    range: [f64; 2],
    values: SmallMatrix,
}

impl Tile {
    /// The values at the space nodes, combined over the time nodes.
    fn line(&self, in_time: &[f64]) -> [f64; PLACES] {
        let mut line = [0.0; PLACES];
        add_product(&mut line, &in_time[..TIMES], &self.values.values, PLACES);
        line
    }

    fn polynomials(&self, parameter: f64) -> [f64; MAX_NODES] {
        Lagrange::chebyshev(PLACES).at((parameter - self.range[0]) / (self.range[1] - self.range[0]))
    }
}

/// The tiles of a panel and a band, in the order of the parameter.
type Tiles = FxHashMap<(usize, usize), Arc<[Tile]>>;

#[derive(Debug)]
pub(crate) struct Trace {
    pub volume: Volume,
    /// κT.
    scale: f64,
    tiles: Mutex<Tiles>,
}

impl Trace {
    pub fn new(volume: Volume, scale: f64) -> Self {
        Self { volume, scale, tiles: Mutex::default() }
    }

    fn frame(&self) -> &Frame {
        self.volume.workspace.frame()
    }

    /// The band of a time, in fractions of the end time, and the polynomials in log t there.
    fn locate(&self, time: f64) -> (usize, [f64; MAX_NODES]) {
        let time = time.max(self.least_time());
        (band_of(time), Lagrange::chebyshev(TIMES).at(place_in_band(time, band_of(time))))
    }

    /// The earliest time of the table, in fractions of the end time.
    pub fn least_time(&self) -> f64 {
        (self.volume.least_time() / self.scale).min(1e-6)
    }

    /// The integrals against the functions of each of `elements`, time being measured in fractions of the end time.
    pub fn moments(&self, elements: &[Element], degree: Degree) -> Result<Vec<f64>, Error> {
        let window = |element: &Element| Window::of(self.frame(), element.time());
        let earliest = |element: &Element| self.earliest(&window(element), element.space(), degree);
        let tiles = self
            .tabulate(elements.iter().map(|e| (e.space().root(), [earliest(e), window(e).end.rounded()])))?;
        let ([times, places], n) = (degree.polynomials(), degree.functions());
        let integrate = |(moments, element): (&mut [f64], &Element)| {
            // For each band and each function of time, its integrals against the polynomials in log t.
            let (window, mut bands) = (window(element), BTreeMap::<usize, Vec<[f64; MAX_NODES]>>::new());
            for (time, weight) in time_rule(&window, earliest(element), degree.time()) {
                let (band, polynomials) = self.locate(time);
                let rows = bands.entry(band).or_insert_with(|| vec![[0.0; MAX_NODES]; times.len()]);
                let own = times.at(-window.start.plus(-time).rounded() / window.length);
                rows.iter_mut().zip(own).for_each(|(row, own)| add_scaled(row, weight * own, &polynomials));
            }
            let (segment, [a, b]) =
                (Segment::new(self.frame(), element.space()), element.space().fractions());
            for (band, in_time) in &bands {
                let tiles = &tiles[&(element.space().root(), *band)];
                let first = tiles.partition_point(|tile| tile.range[1] <= a);
                for tile in tiles[first..].iter().take_while(|tile| tile.range[0] < b) {
                    let lines: Vec<_> = in_time.iter().map(|row| tile.line(row)).collect();
                    let (range, sums) = (tile.range.map(|end| (end - a) / (b - a)), &mut [0.0; 64][..n]);
                    for (xi, weight) in segment.rule(range, (PLACES + places.len()) / 2) {
                        let (nodal, own) = (tile.polynomials(a + xi * (b - a)), places.at(xi));
                        for (row, line) in sums.chunks_mut(places.len()).zip(&lines) {
                            add_scaled(row, weight * dot(line, &nodal), &own);
                        }
                    }
                    add_scaled(moments, 1.0, sums);
                }
            }
        };
        let mut moments = vec![0.0; n * elements.len()];
        moments.par_chunks_mut(n).zip(elements).with_min_len(64 / n).for_each(integrate);
        Ok(moments)
    }

    /// The time from which an element's integral is taken from the table. Before it, the integral over the span
    /// is a polynomial in √t, because heat has crossed neither the span nor a gap next to it, or else it
    /// does not count.
    fn earliest(&self, window: &Window, span: Span, degree: Degree) -> f64 {
        if window.start.rounded() > 0.0 {
            return window.start.rounded();
        }
        let (segment, mut detail) = (Segment::new(self.frame(), span), self.frame().length(span));
        self.volume.workspace.tree.visit_near(&segment.bound(), detail, &mut |arc| {
            detail = detail.min(finest_detail(&segment, arc));
        });
        // Up to four times this time the Gaussian is below e⁻²⁰ across the detail. The first 1e-5 of a window hardly counts.
        let crossing = detail * detail / (320.0 * self.scale);
        // Polynomials turn faster, so their integrals are followed for two more bands.
        let margin = if degree == Degree::CONSTANT { 0.25 } else { 0.25 / 16.0 };
        margin * band_top(band_of(crossing.clamp(1e-5 * window.length, window.length / 256.0)))
    }

    /// Subtracts the values on `grid`. Those at time 0 are limits in time, taken on the spot.
    pub fn subtract_on_grid(&self, grid: &Grid, corners: &[Corner], values: &mut [f64]) -> Result<(), Error> {
        let (frame, places) = (self.frame(), grid.space_nodes());
        let times = |cell: &Element| {
            let window = Window::of(frame, cell.time());
            grid.time_nodes().iter().map(move |xi| window.start.plus(xi * window.length).rounded())
        };
        let range = |cell: &Element| Some([times(cell).find(|&t| t > 0.0)?, times(cell).next_back()?]);
        let tiles =
            self.tabulate(grid.cells().iter().filter_map(|cell| Some((cell.space().root(), range(cell)?))))?;
        let cells =
            values.par_chunks_mut(grid.time_nodes().len() * places.len()).zip(grid.cells()).enumerate();
        let subtract = |(index, (values, cell)): (usize, (&mut [f64], &Element))| {
            let [a, b] = cell.space().fractions();
            // The tile and the polynomials of each space node, on the band of the last time.
            let (mut last_band, mut located) = (usize::MAX, Vec::new());
            for (time, values) in times(cell).zip(values.chunks_mut(places.len())) {
                if time == 0.0 {
                    let own = &corners[corners.partition_point(|corner| corner.cell < index)..];
                    self.subtract_limits(
                        *cell,
                        places,
                        own.iter().take_while(|corner| corner.cell == index),
                        values,
                    )?;
                    continue;
                }
                let (band, in_time) = self.locate(time);
                if std::mem::replace(&mut last_band, band) != band {
                    let tiles = &tiles[&(cell.space().root(), band)];
                    located.clear();
                    located.extend(places.iter().map(|xi| a + xi * (b - a)).map(|parameter| {
                        let tile = &tiles
                            [tiles.partition_point(|tile| tile.range[1] < parameter).min(tiles.len() - 1)];
                        let mut column = [0.0; TIMES];
                        add_product(&mut column, &tile.values.values, &tile.polynomials(parameter), 1);
                        column
                    }));
                }
                for (value, column) in values.iter_mut().zip(&located) {
                    *value -= column.iter().zip(&in_time).map(|(a, b)| a * b).sum::<f64>();
                }
            }
            Ok(())
        };
        cells.with_min_len(64).map(subtract).collect::<Vec<_>>().into_iter().collect()
    }

    /// As t → 0 the potential is u₀ times the domain's share of a small disk: a half, except at a corner.
    fn subtract_limits<'a>(
        &self,
        cell: Element,
        places: &[f64],
        corners: impl Iterator<Item = &'a Corner> + Clone,
        values: &mut [f64],
    ) -> Result<(), Error> {
        let (prism, boundary) = (self.frame().prism(cell), self.frame().boundary());
        for (node, (xi, value)) in places.iter().zip(values).enumerate() {
            let turn = corners.clone().find(|corner| corner.node == node).map_or(0.0, |corner| corner.turn);
            let x = just_inside(
                boundary,
                prism.side,
                prism.s0 + xi * (prism.s1 - prism.s0),
                1e-10 * boundary.diameter(),
            );
            *value -= (PI - turn) / (2.0 * PI) * self.volume.data(x)?;
        }
        Ok(())
    }

    /// The table, extended to cover the given ranges of time on the given panels.
    fn tabulate(&self, needs: impl Iterator<Item = (usize, [f64; 2])>) -> Result<Tiles, Error> {
        let least = self.least_time();
        let ranges: FxHashSet<_> =
            needs.map(|(panel, times)| (panel, times.map(|t| band_of(t.max(least))))).collect();
        let mut tiles = locked(&self.tiles).clone();
        let needed = ranges
            .into_iter()
            .flat_map(|(panel, [last, first])| (first..=last).map(move |band| (band, panel)));
        let mut missing: Vec<_> =
            needed.filter(|&(band, panel)| !tiles.contains_key(&(panel, band))).collect();
        missing.sort_unstable();
        missing.dedup();
        let bands: Vec<_> = missing.chunk_by(|a, b| a.0 == b.0).collect();
        let new = bands.into_par_iter().flat_map(|panels| {
            let squares = Squares::default();
            panels
                .par_iter()
                .map(move |&(band, panel)| Ok(((panel, band), self.tiles_of(panel, band, &squares)?)))
        });
        for entry in new.collect::<Vec<Result<_, Error>>>() {
            tiles.extend([entry?]);
        }
        locked(&self.tiles).extend(tiles.iter().map(|(key, tiles)| (*key, tiles.clone())));
        Ok(tiles)
    }

    /// The potential has layers within reach of the vertices, and elsewhere is as smooth as u₀. So the ends of a
    /// long panel get tiles of their own, and a tile is halved until it is resolved, and narrow or clear of vertices.
    fn tiles_of(&self, panel: usize, band: usize, squares: &Squares) -> Result<Arc<[Tile]>, Error> {
        static TAIL: Lazy<SmallMatrix> = Lazy::new(|| Lagrange::chebyshev(PLACES).tail().transposed());
        let (segment, length) =
            (Segment::new(self.frame(), Span::whole(panel)), self.frame().length(Span::whole(panel)));
        let top = self.scale * band_top(band);
        let times: Vec<f64> =
            Lagrange::chebyshev(TIMES).nodes().iter().map(|xi| top * 4f64.powf(xi - 1.0)).collect();
        let (layer, reach) = (0.9 * REACH * top.sqrt() / length, REACH * top.sqrt());
        let is_straight = matches!(segment.pieces.as_slice(), [piece] if piece.arc.is_straight());
        let least_size = self.volume.size_at(top)?;
        let tile = |&[a, b]: &[f64; 2]| {
            let width = (b - a) * length / top.sqrt();
            if width > 2.0 * NARROW
                && !(layer <= a && b <= 1.0 - layer && self.is_clear(&segment, [a, b], reach))
            {
                return Ok(None);
            }
            let mut values = SmallMatrix::zeros(PLACES, TIMES);
            for (j, xi) in Lagrange::chebyshev(PLACES).nodes().iter().enumerate() {
                self.volume.sum(&times, segment.at(a + xi * (b - a)), None, squares, values.row_mut(j))?;
            }
            let values = values.transposed();
            let size = values.values.iter().fold(least_size, |most, value| most.max(value.abs()));
            let allowed = TOLERANCE * size + self.volume.noise;
            let resolved = values.times(&TAIL).values.iter().all(|tail| tail.abs() <= allowed);
            Ok((resolved || width <= NARROW && (is_straight || b - a < SLIVER))
                .then_some(Tile { range: [a, b], values }))
        };
        let mut open = if layer < 0.25 {
            vec![[0.0, layer], [layer, 1.0 - layer], [1.0 - layer, 1.0]]
        } else {
            vec![[0.0, 1.0]]
        };
        let mut tiles = Vec::new();
        while !open.is_empty() {
            let tried: Vec<Result<_, Error>> = open.par_iter().with_max_len(1).map(tile).collect();
            for ([a, b], tile) in std::mem::take(&mut open).into_iter().zip(tried) {
                match tile? {
                    Some(tile) => tiles.push(tile),
                    None => open.extend([[a, 0.5 * (a + b)], [0.5 * (a + b), b]]),
                }
            }
        }
        tiles.sort_by(|a, b| a.range[0].total_cmp(&b.range[0]));
        Ok(tiles.into())
    }

    /// Whether no vertex of another panel is within `reach` of the parameters `range` of a panel.
    fn is_clear(&self, segment: &Segment, [a, b]: [f64; 2], reach: f64) -> bool {
        let (own, mut clear) = ([segment.at(0.0), segment.at(1.0)], true);
        let overlapping = segment.pieces.iter().filter(|piece| piece.range[1] > a && piece.range[0] < b);
        for piece in overlapping {
            let part = Capsule::new(
                [a.max(piece.range[0]), b.min(piece.range[1])].map(|xi| segment.at(xi)),
                piece.bound.radius,
            );
            self.volume.workspace.tree.visit_near(&part, reach, &mut |other| {
                let start = other.at(0.0);
                clear &= other.span.index() != 0
                    || own.contains(&start)
                    || part.gap(&Capsule::point(start)) > reach;
            });
        }
        clear
    }
}

/// Times and weights for the integral over `window`, of which the part before `earliest` is extrapolated in √t.
fn time_rule(window: &Window, earliest: f64, degree: usize) -> Vec<(f64, f64)> {
    static EARLY: Lazy<Vec<(f64, f64)>> = Lazy::new(|| {
        let (basis, mut weights) = (Lagrange::new(vec![1.0, 1.25, 1.7, 2.0]), [0.0; MAX_NODES]);
        gauss(3).iter().for_each(|(u, weight)| add_scaled(&mut weights, 2.0 * u * weight, &basis.at(u)));
        basis.nodes().iter().map(|u| u * u).zip(weights).collect()
    });
    let (mut rule, mut start, mut left) = (Vec::new(), earliest, window.length);
    if window.start.rounded() == 0.0 {
        rule.extend(EARLY.iter().map(|(time, weight)| (time * earliest, weight * earliest)));
        left -= earliest;
    }
    while left > 0.0 {
        let band = band_of(start.next_up());
        let width = if band == 0 { left } else { left.min(band_top(band) - start) };
        // To e⁻²⁰, which is the accuracy of the table.
        let order = gauss_points(20.0, start, width, degree);
        rule.extend(
            gauss(order.clamp(1, 12 + degree))
                .iter()
                .map(|(xi, weight)| (start + xi * width, weight * width)),
        );
        (start, left) = (band_top(band), left - width);
    }
    rule
}
