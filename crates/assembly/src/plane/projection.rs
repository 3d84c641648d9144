//! The exchange data of one element, projected on its polynomials.

use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled, dot};
use heatbem_mesh::geometry::Segment;
use heatbem_mesh::{Boundary, Element, MAX_LEVEL, Point, Span};
use heatbem_operators::Degree;
use heatbem_quadrature::cached::gauss;
use rayon::prelude::*;

use super::data::{Projected, Rough};
use super::exchange::{Exchanges, Side};
use super::rise::pieces;
use super::rough::{Integrand, SMOOTH};
use super::terms::perimeter;
use crate::discretization::Inflow;
use crate::engine::basis::{Basis, Direction, Directions};
use crate::engine::branches;
use crate::engine::laws::{Exchange, Transfer};
use crate::engine::nonlinear::{Chart, Nonlinear};
use crate::engine::rule::{self, Patch, Rule};
use crate::error::{Error, Place};
use crate::problem::{Datum, Geometry, Problem, Role, SideLaw};

/// Gauss points each way on a cell: exact for a tile's polynomial times one of the highest degree.
const POINTS: usize = Degree::MAX + 1;

/// The ranges of an element's parameters on which the data is smooth.
type Cell = Directions<[f64; 2]>;

/// What an element has in common with one tile of each role, and for each role the error of that tile.
#[derive(Clone, Copy)]
struct Part {
    element: Element,
    misfits: [f64; 4],
}

/// The parameters of a `part` in the `whole`.
fn ranges(part: Element, whole: Element) -> Cell {
    Cell { space: part.space().range_within(whole.space()), time: part.time().range_within(whole.time()) }
}

/// G·G, G·h and h·h, by the places of their factors in `[G, h]`.
const PAIRS: [[usize; 2]; 3] = [[0, 0], [0, 1], [1, 1]];

/// The integrals of `[G, h]` over an element. They are measured from one of their values, so that the sums of squares
/// cancel less.
struct Integrals {
    centre: [f64; 2],
    /// The coefficients up to the highest degree, which tell in which direction the element's own degree misses them.
    modes: [[f64; POINTS * POINTS]; 2],
    /// The means of the [`PAIRS`].
    products: [f64; 3],
    /// The shortest cell, as a share of the element.
    shortest: Directions<f64>,
}

impl Exchanges {
    /// The data of `element`, unless its side exchanges no heat. Temperatures vary by about `span`, and `body` is
    /// the problem of its subdomain.
    pub fn project(
        &self,
        element: Element,
        degree: Degree,
        span: f64,
        body: &Problem,
    ) -> Result<Option<Exchange>, Error> {
        let Some(side) = &self.sides[self.frame.side(element.space())] else { return Ok(None) };
        let linear = if side.law.is_constant() {
            Exchange::constant(&side.law, Boundary::basis(degree))?
        } else {
            self.varying(side, element, degree, span)?
        };
        let nonlinear =
            (!side.law.is_linear()).then(|| self.nonlinear(side, element, degree, body)).transpose()?;
        Ok(Some(Exchange { nonlinear, ..linear }))
    }

    fn nonlinear(
        &self,
        side: &Side,
        element: Element,
        degree: Degree,
        body: &Problem,
    ) -> Result<Nonlinear, Error> {
        let basis = Boundary::basis(degree);
        let cells = if side.law.has_varying_remainder() {
            let cells =
                self.parts(element).into_iter().flat_map(|part| self.cells(side, element, part.element));
            cells.map(|cell| rule::Cell { time: cell.time, space: Patch::Interval(cell.space) }).collect()
        } else {
            vec![rule::Cell::whole(basis.shape)]
        };
        let segment = Segment::new(&self.frame, element.space());
        let initial = body.initial_at(segment.at(0.5).rounded())? - side.law.baseline;
        let boundary = body.boundary();
        let response = branches::response(
            body.kappa() * self.frame.duration(element.time()),
            perimeter(body) / boundary.area(),
        );
        let chart = Chart {
            times: [0.0, 1.0].map(|tau| self.frame.time(element.time(), tau)),
            place: Box::new(move |[xi, _]| Place::new(segment.at(xi).rounded())),
        };
        Ok(Nonlinear { law: side.law.clone(), basis, chart, cells, initial, response })
    }

    /// The linear part of a law whose data depends on time or place.
    fn varying(&self, side: &Side, element: Element, degree: Degree, span: f64) -> Result<Exchange, Error> {
        let law = &side.law;
        let full = Boundary::basis(Degree::new(Degree::MAX, Degree::MAX)?);
        let parts = self.parts(element);
        let n = degree.functions();
        let mut multiplier = (!law.has_constant_transfer()).then(|| SmallMatrix::zeros(n, n));
        let mut integrals = Integrals::new();
        let mut least_transfer = f64::INFINITY;
        let cells = parts
            .iter()
            .flat_map(|part| self.cells(side, element, part.element).map(move |cell| (part, cell)));
        for (number, (part, cell)) in cells.enumerate() {
            let values = match self.rough.get(&part.element) {
                Some([gain, transfer]) => [gain.values.clone(), transfer.values.clone()],
                None => self.sample(law, element, cell)?,
            };
            if let Some(matrix) = &mut multiplier {
                Rule::on_rectangle(degree, cell, POINTS).add_multiplier(&values[1], matrix);
            }
            least_transfer = values[1].values.iter().fold(least_transfer, |least, &h| least.min(h));
            if number == 0 {
                integrals.centre = values.each_ref().map(|samples| samples.values[0]);
            }
            integrals.add(full, cell, values);
        }

        let mut gain = full.convert(&integrals.modes[0], full.with_degree(degree));
        gain[0] += integrals.centre[0];
        let transfer = multiplier.map_or(Transfer::Uniform(integrals.centre[1]), Transfer::Varying);
        // How much G − h w changes with each role's data.
        let slopes = [
            1.0 / law.conductivity,
            span / law.conductivity,
            transfer.mean(),
            4.0 * law.emission() * self.ambient[1].max(0.0).powi(3),
        ];
        let misfit_of = |part: &Part| {
            let shares = ranges(part.element, element).map(|[a, b]| b - a);
            shares.time
                * shares.space
                * match self.rough.get(&part.element) {
                    Some([gain, transfer]) => gain.doubt + span * transfer.doubt,
                    None => dot(&part.misfits, &slopes),
                }
        };
        let misfit = parts.iter().map(misfit_of).sum();
        let missed = integrals.missed(full, degree);
        Ok(Exchange {
            gain,
            transfer,
            least_transfer: least_transfer.max(0.0),
            nonlinear: None,
            missed,
            misfit,
        })
    }

    fn parts(&self, element: Element) -> Vec<Part> {
        let mut parts = vec![Part { element, misfits: [0.0; 4] }];
        for (role, tiling) in &self.tilings {
            let finer = |part: &Part| {
                let mut misfits = part.misfits;
                tiling.parts(part.element).into_iter().map(move |(element, misfit)| {
                    misfits[*role as usize] = misfit;
                    Part { element, misfits }
                })
            };
            parts = parts.iter().flat_map(finer).collect();
        }
        parts
    }

    /// The cells of `element` into which the rows of the series cut a `part` of it.
    fn cells(&self, side: &Side, element: Element, part: Element) -> impl Iterator<Item = Cell> {
        let Cell { space, time: [a, b] } = ranges(part, element);
        let [start, end] = [0.0, 1.0].map(|xi| self.frame.time(part.time(), xi));
        let parameter = move |t: f64| a + (b - a) * (t - start) / (end - start);
        // The ends stay exact, also on a part too short for times to tell them apart.
        pieces([start, end], &side.kinks).map(move |[from, to]| Cell {
            space,
            time: [if from > start { parameter(from) } else { a }, if to < end { parameter(to) } else { b }],
        })
    }

    /// Projects G and h on the parts that no tile resolves, and that are one cell.
    pub fn project_rough_cells(&mut self) -> Result<(), Error> {
        let mut rough = Vec::new();
        for (panel, slab) in
            (0..self.frame.panel_count()).flat_map(|k| (0..self.frame.slab_count()).map(move |j| (k, j)))
        {
            let root = Element::new(Span::whole(panel), Span::whole(slab));
            let Some(side) = &self.sides[self.frame.side(root.space())] else { continue };
            let is_rough =
                |part: &Part| part.misfits != [0.0; 4] && self.cells(side, root, part.element).count() == 1;
            rough.extend(self.parts(root).into_iter().filter(is_rough).map(|part| (&side.law, part.element)));
        }
        let project =
            |&(law, part): &(&SideLaw, Element)| Ok((part, self.projections(law, part, rough.len())?));
        // Collected in order, so that the error is that of the first for any number of threads.
        self.rough =
            rough.par_iter().map(project).collect::<Vec<_>>().into_iter().collect::<Result<_, Error>>()?;
        Ok(())
    }

    /// ∫ G / k at the end time over a panel, if its flux is given and not constant.
    pub fn last_inflow(&self, panel: usize) -> Result<Option<Inflow>, Error> {
        let span = Span::whole(panel);
        let side = self.sides[self.frame.side(span)].as_ref();
        let Some(Side { law, .. }) = side.filter(|side| side.law.gives_varying_flux()) else {
            return Ok(None);
        };
        // Data that is switched off at the end time has not been so yet.
        let t = self.frame.end_time().next_down();
        let mut inflow = Inflow::default();
        // The tiles of that moment have found whatever is narrow.
        let last = (0..MAX_LEVEL).fold(Span::whole(self.frame.slab_count() - 1), |time, _| time.halves()[1]);
        let parts = self.parts(Element::new(span, last));
        for piece in parts.iter().flat_map(|part| Segment::new(&self.frame, part.element.space()).pieces) {
            let point = |xi: f64| piece.arc.at(xi).rounded();
            let at = |[_, xi]: [f64; 2]| Ok(law.at(t, Place::new(point(xi)))?.gain * piece.speed(xi));
            let hidden = |[_, range]: [[f64; 2]; 2]| {
                let height = |datum: &Datum| datum.features.height_around([t; 2], &range.map(point));
                law.data().map(height).sum::<f64>() * piece.length / law.conductivity
            };
            let line = Integrand { at: &at, hidden: &hidden, size: 0.0, tolerance: 1e-9, most_pieces: 200 }
                .line(0.0)?;
            inflow.value += line.sum();
            inflow.error += line.doubt + SMOOTH.powi(2) * line.mean_size();
        }
        Ok(Some(inflow))
    }

    /// `[G, h]` on one of so many rough parts.
    fn projections(&self, law: &SideLaw, tile: Element, count: usize) -> Result<[Projected; 2], Error> {
        let project = |at: &dyn Fn(f64, Point) -> Result<f64, Error>,
                       hidden: &dyn Fn([f64; 2], [Point; 2]) -> f64| {
            Rough { frame: &self.frame, tile, count, at, hidden, size: 0.0 }.project(gauss(POINTS).nodes())
        };
        let of_gain = |times: [f64; 2], ends: [Point; 2]| {
            let value = |datum: &Datum| datum.at(times[0], ends[0]).unwrap_or(f64::INFINITY);
            law.change_of_gain(|datum| datum.features.height_around(times, &ends), value)
        };
        let of_transfer = |times: [f64; 2], ends: [Point; 2]| {
            let heights = Role::Transfer.data(&law.condition).map(|h| h.features.height_around(times, &ends));
            heights.sum::<f64>() / law.conductivity
        };
        Ok([
            project(&|t, x| Ok(law.at(t, Place::new(x))?.gain), &of_gain)?,
            project(&|t, x| Ok(law.at(t, Place::new(x))?.transfer), &of_transfer)?,
        ])
    }

    /// `[G, h]` at the Gauss points of a cell.
    fn sample(&self, law: &SideLaw, element: Element, cell: Cell) -> Result<[SmallMatrix; 2], Error> {
        let nodes = cell.map(|[a, b]| gauss(POINTS).nodes().iter().map(move |xi| a + xi * (b - a)));
        let segment = Segment::new(&self.frame, element.space());
        let points: Vec<_> = nodes.space.map(|xi| Place::new(segment.at(xi).rounded())).collect();
        let varies_in_space = law.data().any(|datum| datum.is_function());
        let mut gains = SmallMatrix::zeros(POINTS, POINTS);
        let mut transfers = gains.clone();
        for (p, tau) in nodes.time.enumerate() {
            let t = self.frame.time(element.time(), tau);
            let first = law.at(t, points[0])?;
            for (q, &x) in points.iter().enumerate() {
                let here = if q > 0 && varies_in_space { law.at(t, x)? } else { first };
                gains.row_mut(p)[q] = here.gain;
                transfers.row_mut(p)[q] = here.transfer;
            }
        }
        Ok([gains, transfers])
    }
}

impl Integrals {
    fn new() -> Self {
        let shortest = Directions { space: 1.0, time: 1.0 };
        Self { centre: [0.0; 2], modes: [[0.0; POINTS * POINTS]; 2], products: [0.0; 3], shortest }
    }

    fn add(&mut self, full: Basis, cell: Cell, mut values: [SmallMatrix; 2]) {
        let rule = Rule::on_rectangle(full.degree, cell, POINTS);
        for ((samples, centre), modes) in values.iter_mut().zip(self.centre).zip(&mut self.modes) {
            samples.values.iter_mut().for_each(|value| *value -= centre);
            rule.add_projection(1.0, samples, modes);
        }
        add_scaled(&mut self.products, 1.0, &PAIRS.map(|[a, b]| rule.product(&values[a], &values[b])));
        self.shortest = Directions::from_fn(|way| self.shortest[way].min(cell[way][1] - cell[way][0]));
    }

    /// The products of what `degree` misses.
    fn missed(&self, full: Basis, degree: Degree) -> Directions<[f64; 3]> {
        // What is left of them is rounding below 1e-14 of the sums.
        let mut left = self.products.map(|product| product * (1.0 - 1e-14));
        let mut missed = Directions::<[f64; 3]>::default();
        for (k, mean_square) in full.mean_squares().into_iter().enumerate() {
            let of_mode = PAIRS.map(|[a, b]| self.modes[a][k] * self.modes[b][k] * mean_square);
            add_scaled(&mut left, -1.0, &of_mode);
            for way in Direction::BOTH {
                if full.degrees_of(k)[way] > Directions::from(degree)[way] {
                    add_scaled(&mut missed[way], 1.0, &of_mode);
                }
            }
        }
        // Beyond all those modes, the data is roughest in the direction in which its cells are much the finer.
        let [gg, hh] = [left[0].max(0.0), left[2].max(0.0)];
        let beyond = [gg, left[1].abs().min((gg * hh).sqrt()).copysign(left[1]), hh];
        for way in Direction::BOTH {
            if self.shortest[way] < 1.0 && self.shortest[way] <= 2.0 * self.shortest[way.across()] {
                add_scaled(&mut missed[way], 1.0, &beyond);
            }
        }
        missed
    }
}
