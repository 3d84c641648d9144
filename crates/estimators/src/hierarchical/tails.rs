//! Loads that stand for the modes of the residual above the degree q = p + 1.
//!
//! Mode q + 1 of the residual is taken to be mode q − 1, which has its parity, times the decay s of the density
//! over two degrees, and the dual to fall likewise. The higher ones go with mode q. Where the density is singular,
//! s is near 1 and the tail as large as mode q itself.
//!
//! Where the temperature is unknown, its modes count with the flux's. The heat exchange has a tail of its own, in the
//! exchange of a load.

use std::f64::consts::PI;

use heatbem_assembly::internal::{Basis, Cell, Discretization, Enriched, Load, Unresolved};
use heatbem_assembly::{Direction, Directions, Solvable};
use rayon::prelude::*;

/// The tail in mode q is the defect there times `TOP + TOP_SLOPE s`, and that in mode q − 1 has the factor
/// `BELOW s + BELOW_SLOPE s²`. The first terms are for a dual that falls slowly though the density does not, as next to a
/// probe. All four are fitted to the `errors` benchmark.
const TOP: f64 = 0.25;
const TOP_SLOPE: f64 = 1.0;
const BELOW: f64 = 0.4;
const BELOW_SLOPE: f64 = 0.1;
/// What the polynomials miss of the data meets modes of the dual that are at most as large as its last two. Half of
/// the data enters the right-hand side of the direct method.
const OSCILLATION: [f64; 2] = [0.5, 0.15];

/// Each further degree adds `slowing` · s times as much as the last, which is more than s where s itself grows with the
/// degree; but at most `slowest` times as much.
#[derive(Clone, Copy)]
struct Series {
    slowing: f64,
    slowest: f64,
}

/// The sum is then at most 3.3 times its first term, as at a slit and degree 6.
const ONE_MATERIAL: Series = Series { slowing: 1.3, slowest: 0.7 };
/// Where materials meet in a corner, the flux is more singular than at any slit: 5 times.
const REGIONS: Series = Series { slowing: 1.9, slowest: 0.8 };

/// An unknown temperature that goes like r^α has modes that seem to fall fast, and then do not. Below this α, the exponent
/// itself gives the series. Above it, as between the facets of a fine polygon, the singular part is too small to lead.
const SINGULAR: f64 = 0.99;

/// The functions of an element as seen along one direction, without those of the highest degree across it.
struct Ladder {
    /// The highest degree, q.
    top: usize,
    /// For each function across, and each degree along: the numbers of the functions. A triangle has several of a degree.
    lines: Vec<Vec<Vec<usize>>>,
}

impl Ladder {
    fn new(basis: Basis, along: Direction) -> Self {
        let tops = Directions::from(basis.degree);
        let mut lines = Vec::new();
        for k in
            (0..basis.functions()).filter(|&k| basis.degrees_of(k)[along.across()] < tops[along.across()])
        {
            let line = match along {
                Direction::Space => k / basis.in_space(),
                Direction::Time => k % basis.in_space(),
            };
            if line == lines.len() {
                lines.push(vec![Vec::new(); tops[along] + 1]);
            }
            lines[line][basis.degrees_of(k)[along]].push(k);
        }
        Self { top: tops[along], lines }
    }

    /// The functions of a degree.
    fn rung(&self, degree: usize) -> impl Iterator<Item = usize> {
        self.lines.iter().flat_map(move |line| &line[degree]).copied()
    }

    /// What an `oscillation` of the data adds to the last two modes of the first line of a `tail`. `unit` is what a function of mean square
    /// 1 amounts to in a mode.
    fn oscillating(&self, tail: &[f64], oscillation: f64, unit: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut raise = vec![0.0; tail.len()];
        for (degree, factor) in (1..=self.top).rev().zip(OSCILLATION) {
            let functions = &self.lines[0][degree];
            for &k in functions {
                raise[k] =
                    tail[k].signum() * factor * oscillation * unit(k) / (functions.len() as f64).sqrt();
            }
        }
        raise
    }
}

/// The solution of degree q on one element.
struct Element<'a> {
    /// The moments of the defect.
    defect: &'a [f64],
    /// About ⟨V f, f⟩ for each function f.
    diagonal: Vec<f64>,
    /// The flux whose single layer is as large as V φ and w / 2 together.
    density: Vec<f64>,
}

impl Element<'_> {
    /// The factor s, at most 1, by which the last modes fall over two degrees.
    fn decay(&self, ladder: &Ladder) -> f64 {
        let energy =
            |degree| ladder.rung(degree).map(|k| self.diagonal[k] * self.density[k].powi(2)).sum::<f64>();
        let ratio = match ladder.top {
            1 => 1.0,
            2 => energy(2) / energy(1),
            3 => ((energy(3) + energy(2)) / (energy(2) + energy(1))).max((energy(3) / energy(1)).sqrt()),
            q => ((energy(q) + energy(q - 1)) / (energy(q - 2) + energy(q - 3))).sqrt(),
        };
        // The minimum with NaN, where all modes vanish, is 1.
        ratio.min(1.0)
    }

    /// The moments of the tail along one direction, for the decay `s`.
    fn tail(&self, ladder: &Ladder, s: f64) -> Vec<f64> {
        let mut tail = vec![0.0; self.defect.len()];
        ladder.rung(ladder.top).for_each(|k| tail[k] = (TOP + TOP_SLOPE * s) * self.defect[k]);
        // The mean of the dual is no guide to its second mode.
        if ladder.top == 1 {
            return tail;
        }
        for line in &ladder.lines {
            let (below, top) = (&line[ladder.top - 1], &line[ladder.top]);
            let energy_of_top: f64 = top.iter().map(|&k| self.defect[k].powi(2) / self.diagonal[k]).sum();
            for &k in below {
                // If mode q − 1 is small by chance, mode q tells the size of the next.
                let least = (s * self.diagonal[k] * energy_of_top / below.len() as f64).sqrt();
                let size = (s * self.diagonal[k] * self.density[k].abs()).max(least);
                tail[k] = (BELOW + BELOW_SLOPE * s) * size.copysign(self.density[k]);
            }
        }
        tail
    }
}

/// The tail of one element in one direction, by its two sources.
struct Tail {
    of_solution: Vec<f64>,
    of_data: Vec<f64>,
}

/// What is alike on all elements.
struct Layout {
    basis: Basis,
    mean_squares: Vec<f64>,
    ladders: Directions<Ladder>,
}

impl Layout {
    fn element<'a, D: Solvable>(&self, enriched: &'a Enriched<D>, e: usize, cell: &Cell) -> Element<'a> {
        let n = self.basis.functions();
        let Enriched { data, correction, defect, .. } = enriched;
        let sum = |first: &[f64], second: &[f64], k: usize| {
            first.get(e * n + k).map_or(0.0, |value| value + second[e * n + k])
        };
        let mut element =
            Element { defect: &defect.moments[e * n..][..n], diagonal: Vec::new(), density: Vec::new() };
        for k in 0..n {
            // The symbol of V is 1 / 2√(ξ² + iω), and the polynomial of degree i has about the frequency π (i + ½).
            let frequencies = self.basis.degrees_of(k).map(|degree| PI * (degree as f64 + 0.5));
            let root = ((frequencies.space / cell.width).powi(2)
                + frequencies.time / (cell.diffusivity * cell.duration))
                .sqrt();
            let flux = sum(&data.flux, &correction.flux, k);
            let of_temperature = -root * sum(&data.temperature, &correction.temperature, k);
            let larger = if flux.abs() >= of_temperature.abs() { flux } else { of_temperature };
            element.diagonal.push(cell.size() * self.mean_squares[k] / (2.0 * root));
            element.density.push(flux.hypot(of_temperature).copysign(larger));
        }
        element
    }

    /// The extrapolated defect of element `e` in the integral equation, and its tails.
    fn of_equation<D: Solvable>(
        &self,
        enriched: &Enriched<D>,
        e: usize,
        cell: &Cell,
    ) -> (Vec<f64>, Directions<Tail>) {
        let has_regions = enriched.solution.equation().survey().magnitudes.len() > 1;
        let series = if has_regions { REGIONS } else { ONE_MATERIAL };
        let is_at_corner = cell.exponent < SINGULAR && !enriched.solution.problem().is_dirichlet();
        let element = self.element(enriched, e, cell);
        let mut extrapolated = element.defect.to_vec();
        let tails = Directions::from_fn(|direction| {
            let ladder = &self.ladders[direction];
            let s = element.decay(ladder);
            let mut ratio = (series.slowing * s).min(series.slowest);
            if direction == Direction::Space && is_at_corner {
                // n functions resolve 1/n² of the element at its end, and leave the error n^−2α there.
                let n = ladder.top as f64;
                ratio = ratio.max((n / (n + 1.0)).powf(2.0 * cell.exponent));
            }
            ladder.rung(ladder.top).for_each(|k| extrapolated[k] /= 1.0 - ratio);
            let of_solution = element.tail(ladder, s);
            let oscillation = enriched.unresolved_temperatures[e].oscillation[direction];
            let of_data =
                ladder.oscillating(&of_solution, oscillation, |k| cell.size() * self.mean_squares[k].sqrt());
            Tail { of_solution, of_data }
        });
        (extrapolated, tails)
    }

    /// The tails of all elements in the heat exchange.
    fn of_exchange<D: Solvable>(&self, enriched: &Enriched<D>, direction: Direction) -> Vec<Tail> {
        let ladder = &self.ladders[direction];
        let tail = |(defect, unresolved): (&[f64], &Unresolved)| {
            let mut of_solution = vec![0.0; defect.len()];
            ladder.rung(ladder.top).for_each(|k| of_solution[k] = TOP * defect[k]);
            let of_data = ladder.oscillating(&of_solution, unresolved.oscillation[direction], |k| {
                self.mean_squares[k].sqrt().recip()
            });
            Tail { of_solution, of_data }
        };
        enriched
            .defect
            .exchange
            .chunks(self.basis.functions())
            .zip(&enriched.unresolved_fluxes)
            .map(tail)
            .collect()
    }
}

pub(super) struct Tails {
    layout: Layout,
    /// The defect with the higher modes that have its sign.
    pub extrapolated: Load,
    /// Those of the integral equation element by element, and then those of the heat exchange.
    tails: Directions<Vec<Tail>>,
    /// For each element, the integral of its [drift](Enriched::drifts).
    drifts: Vec<Directions<f64>>,
    /// For each element, the error of the mean flux of a law in u; none if the temperature is given all round.
    mean_errors: Vec<Directions<f64>>,
}

impl Tails {
    pub fn new<D: Solvable>(enriched: &Enriched<D>, cells: &[Cell]) -> Self {
        let basis = enriched.spaces.basis();
        let ladders = Directions::from_fn(|direction| Ladder::new(basis, direction));
        let layout = Layout { basis, mean_squares: basis.mean_squares(), ladders };

        let of_element = |(e, cell)| layout.of_equation(enriched, e, cell);
        let (extrapolated, of_equation): (Vec<_>, Vec<_>) =
            cells.par_iter().enumerate().with_min_len(16).map(of_element).unzip();
        let (space, time) =
            of_equation.into_iter().map(|tails: Directions<Tail>| (tails.space, tails.time)).unzip();
        let mut tails: Directions<Vec<Tail>> = Directions { space, time };
        Direction::BOTH
            .into_iter()
            .for_each(|direction| tails[direction].extend(layout.of_exchange(enriched, direction)));
        let extrapolated =
            Load { moments: extrapolated.concat(), exchange: enriched.defect.exchange.clone() };
        let drifts = enriched
            .drifts
            .iter()
            .zip(cells)
            .map(|(drift, cell)| drift.map(|mean| cell.size() * mean))
            .collect();
        let mean_errors = enriched.unresolved_fluxes.iter().map(|unresolved| unresolved.mean_error).collect();
        Self { layout, extrapolated, tails, drifts, mean_errors }
    }

    /// The tails that may all add up, with their own signs: those in mode q − 1, where symmetry cancels mode q; and those of
    /// the data, which neighbours miss alike; and the drifts and the errors of mean fluxes.
    pub fn coherent(&self) -> Load {
        let mut load = self.combined(|_, _, depth| [depth as f64, 1.0]);
        let means = load.moments.iter_mut().step_by(self.layout.basis.functions());
        means.zip(&self.drifts).for_each(|(mean, drift)| *mean += drift.space + drift.time);
        let means = load.exchange.iter_mut().step_by(self.layout.basis.functions());
        means.zip(&self.mean_errors).for_each(|(mean, error)| *mean += error.space + error.time);
        load
    }

    /// The sum of all tails, with a sign for each element, direction and mode.
    pub fn with_random_signs(&self, seed: usize) -> Load {
        self.combined(|block, direction, depth| [sign(4 * block + 2 * direction as usize + depth, seed); 2])
    }

    /// The sum of the tails in the modes q − depth. `factors`(block, direction, depth) are those of their two sources.
    fn combined(&self, factors: impl Fn(usize, Direction, usize) -> [f64; 2]) -> Load {
        let n = self.layout.basis.functions();
        let mut sum = self.extrapolated.zeroed();
        for direction in Direction::BOTH {
            let ladder = &self.layout.ladders[direction];
            let sums = sum.moments.chunks_mut(n).chain(sum.exchange.chunks_mut(n));
            for (block, (sum, tail)) in sums.zip(&self.tails[direction]).enumerate() {
                for depth in [0, 1] {
                    let [for_solution, for_data] = factors(block, direction, depth);
                    for k in ladder.rung(ladder.top - depth) {
                        sum[k] += for_solution * tail.of_solution[k] + for_data * tail.of_data[k];
                    }
                }
            }
        }
        sum
    }

    /// For each element and direction, the sizes of the products of `dual` with the defect and the tails, added.
    pub fn against(&self, dual: &Load) -> Vec<Directions<f64>> {
        let basis = self.layout.basis;
        let n = basis.functions();
        // The functions of the highest degree both ways belong to neither direction alone.
        let corner: Vec<usize> = (0..n).filter(|&k| basis.degrees_of(k) == basis.degree.into()).collect();
        let elements = dual.moments.len() / n;
        let of_drift = |(drift, mean): (&Directions<f64>, &f64)| drift.map(|drift| (drift * mean).abs());
        let mut indicators: Vec<_> =
            self.drifts.iter().zip(dual.moments.iter().step_by(n)).map(of_drift).collect();
        for direction in Direction::BOTH {
            let of_means = self.mean_errors.iter().zip(dual.exchange.iter().step_by(n));
            for (indicator, (error, mean)) in indicators.iter_mut().zip(of_means) {
                indicator[direction] += (error[direction] * mean).abs();
            }
            let ladder = &self.layout.ladders[direction];
            let loads = blocks(&self.extrapolated, n).zip(&self.tails[direction]);
            for (block, (dual, (defect, tail))) in blocks(dual, n).zip(loads).enumerate() {
                let product =
                    |load: &[f64], degree| ladder.rung(degree).map(|k| load[k] * dual[k]).sum::<f64>().abs();
                let tail: Vec<f64> = (0..n).map(|k| tail.of_solution[k] + tail.of_data[k]).collect();
                let of_corner = corner.iter().map(|&k| defect[k] * dual[k]).sum::<f64>().abs();
                indicators[block % elements][direction] += product(defect, ladder.top)
                    + 0.5 * of_corner
                    + product(&tail, ladder.top)
                    + product(&tail, ladder.top - 1);
            }
        }
        indicators
    }
}

fn blocks(load: &Load, n: usize) -> impl Iterator<Item = &[f64]> {
    load.moments.chunks(n).chain(load.exchange.chunks(n))
}

/// ±1, by a multiplicative hash with the golden ratio: the same on every run, and without a pattern along a mesh.
pub(super) fn sign(number: usize, seed: usize) -> f64 {
    let mix = |x: u64| (x ^ (x >> 29)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    if mix(mix(mix(number as u64 + 1) ^ seed as u64)) >> 63 == 0 { 1.0 } else { -1.0 }
}
