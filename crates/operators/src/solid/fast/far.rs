//! The far field: in each band, Gaussians between the proxies of boxes at a few lags of the band, and then the weights of
//! the time factor between the windows of their elements.

use std::f64::consts::PI;
use std::sync::{Arc, OnceLock};

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use heatbem_kernels::simd::{Lanes, flat, flat_mut};
use heatbem_kernels::small_matrix::{SmallMatrix, add_product, add_scaled};
use heatbem_mesh::solid::bounds::BoxTree;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::boxes::{Boxes, Cell, Charges, Multipole};
use super::gaussians::Gaussians;
use super::near::Near;
use super::proxies::{Rates, gaussians};
use crate::lazy::get_or_build;
use crate::solid::basis::sizes;
use crate::solid::layers::Layers;
use crate::solid::measure::cache::Normal;
use crate::solid::space::ends;
use crate::time::bands::band_top;

#[derive(Debug)]
pub(crate) struct Far {
    layers: Layers,
    /// Those of the test and of the trial space.
    sides: [Arc<Boxes>; 2],
    /// For each band, what the test side and what the trial side receives from the other.
    links: [OnceLock<Vec<Links>>; 2],
}

/// What the boxes and windows of one side receive in one band.
#[derive(Debug)]
struct Links {
    /// For each box: the boxes that send to it, and how many of the longest lags reach from them.
    boxes: Vec<Vec<(usize, usize)>>,
    /// For each window: the windows that send to it, and where their weights begin.
    windows: Vec<Vec<(u32, u32)>>,
    /// For each receiving and each sending function of time, one for each Gaussian.
    weights: Vec<f64>,
    /// Their rates 1/4τ, from the longest lag to the shortest.
    rates: Vec<f64>,
    multiples: &'static [u8],
}

impl Far {
    pub fn new(layers: &Layers, near: &Near) -> Self {
        let Layers { test, trial, kinds, lags, .. } = layers;
        let count = near.depths.iter().map(|own| own.iter().copied().max().unwrap_or(0)).min().unwrap_or(0);
        let [at_test, at_trial] = match layers.normal {
            Normal::Trial => [Multipole::Pole, Multipole::Dipole],
            Normal::Test => [Multipole::Dipole, Multipole::Pole],
        };
        let tests = Arc::new(Boxes::new(test, [Some(at_test), None], (&near.depths[0], count), lags));
        let is_same =
            Arc::ptr_eq(&test.layout, &trial.layout) && test.degree() == trial.degree() && !kinds[1];
        let trials = if is_same {
            tests.clone()
        } else {
            let kinds = [kinds[0].then_some(Multipole::Pole), kinds[1].then_some(at_trial)];
            Arc::new(Boxes::new(trial, kinds, (&near.depths[1], count), lags))
        };
        Self { layers: layers.clone(), sides: [tests, trials], links: Default::default() }
    }

    pub fn apply(&self, densities: [&[f64]; 2]) -> Vec<f64> {
        let mut sums = [vec![0.0; self.layers.test.len()], Vec::new()];
        self.add(0, densities, &mut sums);
        std::mem::take(&mut sums[0])
    }

    /// Adds what one `side` receives from the `densities` on the other: the product, or that of the transpose.
    pub fn add(&self, side: usize, densities: [&[f64]; 2], sums: &mut [Vec<f64>; 2]) {
        let (targets, sources) = (&self.sides[side], &self.sides[1 - side]);
        let links = get_or_build(&self.links[side], || {
            (0..targets.bands.len()).into_par_iter().map(|band| self.link(side, band)).collect()
        });
        let charges = sources.gather(densities);
        let times = [targets, sources].map(|own| sizes(own.space.degree())[0]);
        let of_band = |band: usize| {
            let of_cell =
                |(k, cell)| links[band].field((k, cell), (&sources.bands[band], &charges[band]), times);
            targets.bands[band].par_iter().enumerate().with_max_len(1).map(of_cell).collect()
        };
        targets.scatter((0..links.len()).into_par_iter().with_max_len(1).map(of_band).collect(), sums);
    }

    fn link(&self, side: usize, band: usize) -> Links {
        let Layers { test, trial, lags, .. } = &self.layers;
        let Gaussians { rates, multiples, shares } = Gaussians::new(self.layers.digits);
        let rates: Vec<f64> = rates.iter().map(|own| own / (4.0 * lags.scale * band_top(band))).collect();
        let [targets, sources] = [side, 1 - side].map(|k| &self.sides[k].bands[band]);
        let tree = BoxTree::new(&sources.iter().map(|own| own.bounds).collect::<Vec<_>>());
        let senders = |cell: &Cell| {
            let mut found = Vec::new();
            tree.search(&|bounds| rates[0] * bounds.squared_gap(&cell.bounds) < lags.cutoff, &mut |k| {
                let gap = sources[k].bounds.squared_gap(&cell.bounds);
                found.push((k, rates.iter().filter(|&&rate| rate * gap < lags.cutoff).count()));
            });
            found
        };
        let (all, bases) =
            ([test, trial].map(|own| &*own.layout.windows), [test.time_basis(), trial.time_basis()]);
        let [tests, trials] = [0, 1].map(|k| {
            let mut used: Vec<u32> =
                self.sides[k].bands[band].iter().flat_map(|own| own.windows.clone()).collect();
            used.sort_unstable();
            used.dedup();
            used.into_iter().map(|window| (window, ends(&all[k][window as usize]))).collect::<Vec<_>>()
        });
        let (mut radials, [m, n]) = (self.layers.radials(), bases.map(|own| own.len()));
        let (mut windows, mut weights) = (vec![Vec::new(); all[side].len()], Vec::new());
        let (mut places, mut own) = (FxHashMap::default(), vec![Lanes::ZERO; m * n]);
        // τ G = τ (4πτ)^(−3/2) exp(−r²/4τ).
        let peak =
            |n: usize| (4.0 * PI).powf(-1.5) / (lags.scale * band_top(band) * lags.rule.lags[n]).sqrt();
        let shares = SmallMatrix::from_fn(8, rates.len(), |n, k| peak(n) * shares.row(n)[k]);
        for (&(a, later), &(b, earlier)) in tests.iter().flat_map(|a| trials.iter().map(move |b| (a, b))) {
            let meets = later[0] - earlier[1] < band_top(band) && later[1] - earlier[0] > band_top(band + 1);
            let Some(pairing) = meets.then(|| radials.in_band([a, b], band, &mut own)).flatten() else {
                continue;
            };
            let place = *places.entry(pairing).or_insert_with(|| {
                let ordered = (0..m * n).map(|k| own[if side == 0 { k } else { k % m * n + k / m }]);
                let first = weights.len();
                weights.resize(first + m * n * rates.len(), 0.0);
                add_product(
                    &mut weights[first..],
                    flat(&ordered.collect::<Vec<_>>()),
                    &shares.values,
                    rates.len(),
                );
                first as u32
            });
            windows[[a, b][side] as usize].push(([b, a][side], place));
        }
        Links { boxes: targets.iter().map(senders).collect(), windows, weights, rates, multiples }
    }
}

impl Links {
    /// The field at the proxies of one box, with so many functions of time on its side and on the other.
    fn field(
        &self,
        (k, cell): (usize, &Cell),
        (sources, charges): (&[Cell], &Charges),
        [m, n]: [usize; 2],
    ) -> Vec<f64> {
        let (width, rates) = (cell.width(), self.rates.len());
        // For each window that is heard and is sent: the field of each function of time, at each lag.
        let heard = cell.windows.iter().flat_map(|&own| &self.windows[own as usize]);
        let mut arrived: FxHashMap<u32, Vec<f64>> = heard.map(|link| (link.0, Vec::new())).collect();
        let (mut kernel, mut rows, mut product, mut sent) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for &(other, lags) in &self.boxes[k] {
            let (source, columns) = (&sources[other], lags * width);
            let count = source.proxies.len();
            rows.clear();
            sent.clear();
            for (window, own) in source.windows.iter().zip(charges[other].chunks_exact(n * source.width())) {
                if arrived.contains_key(window) {
                    own.chunks_exact(source.width()).for_each(|row| rows.extend_from_slice(&row[..count]));
                    sent.push(*window);
                }
            }
            if sent.is_empty() {
                continue;
            }
            kernel.resize(kernel.len().max(count * columns / 8), Lanes::ZERO);
            let kernel = &mut kernel[..count * columns / 8];
            gaussians(
                kernel,
                &source.proxies,
                &cell.lanes,
                Rates { values: &self.rates[..lags], multiples: self.multiples },
            );
            product.resize(sent.len() * n * columns / 8, Lanes::ZERO);
            matmul(
                MatMut::from_column_major_slice_mut(flat_mut(&mut product), columns, sent.len() * n),
                Accum::Replace,
                MatRef::from_column_major_slice(flat(kernel), columns, count),
                MatRef::from_column_major_slice(&rows, count, sent.len() * n),
                1.0,
                Par::Seq,
            );
            for (window, own) in sent.iter().zip(flat(&product).chunks_exact(n * columns)) {
                let sums = arrived.entry(*window).or_default();
                sums.resize(n * rates * width, 0.0);
                sums.chunks_exact_mut(rates * width)
                    .zip(own.chunks_exact(columns))
                    .for_each(|(a, b)| add_scaled(a, 1.0, b));
            }
        }
        let mut field = vec![0.0; cell.windows.len() * m * width];
        for (sums, &window) in field.chunks_exact_mut(m * width).zip(&cell.windows) {
            for (sender, place) in &self.windows[window as usize] {
                if let Some(own) = arrived.get(sender).filter(|own| !own.is_empty()) {
                    add_product(sums, &self.weights[*place as usize..][..m * n * rates], own, width);
                }
            }
        }
        field
    }
}
