//! The profiles of one test support against many trial supports, each band computed when first needed.

use std::sync::Arc;

use heatbem_kernels::simd::{Lanes, flat, flat_mut};
use heatbem_kernels::small_matrix::add_product;
use heatbem_mesh::geometry::Capsule;

use super::cache::{Key, ProfileCache};
use super::gaussians::Kernel;
use super::profile::{Integrator, Scratch};
use super::support::Support;
use crate::layer::Layer;
use crate::time::bands::{BANDS, Lags, MOMENTS, Slot, band_top};

/// The place of rows that are zero.
pub(crate) const ZERO: u32 = 0;
const UNKNOWN: u32 = u32::MAX;

/// What is known of one trial support.
#[derive(Clone, Debug)]
struct Record {
    source: u32,
    places: [u32; Slot::COUNT],
    /// The band from which heads start, if one has been asked for.
    floor: Option<usize>,
    /// Whether the two supports may meet.
    touching: bool,
}

/// Rows for each test function and, within that, each trial function.
#[derive(Debug)]
pub(crate) struct Table {
    lags: Lags,
    kernel: Kernel,
    rates: Vec<[Lanes; 2]>,
    /// The record of each source, by the caller's number for it.
    index: Vec<u32>,
    records: Vec<Record>,
    scratch: Scratch,
    /// A copy of the rows that are being transposed.
    spare: Vec<Lanes>,
    cache: Arc<ProfileCache>,
    pub lanes: Vec<Lanes>,
}

/// A trial support as a table knows it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Opened(u32);

impl Table {
    /// A table for sources that are numbered below `sources`.
    pub fn new(lags: &Lags, kernel: Kernel, sources: usize, cache: &Arc<ProfileCache>) -> Self {
        let (rates, records, scratch, spare) = Default::default();
        Self {
            lags: lags.clone(),
            kernel,
            rates,
            index: vec![UNKNOWN; sources],
            records,
            scratch,
            spare,
            cache: cache.clone(),
            lanes: vec![Lanes::ZERO],
        }
    }

    /// Empties the table for the next test support.
    pub fn clear(&mut self) {
        self.records.drain(..).for_each(|record| self.index[record.source as usize] = UNKNOWN);
        self.lanes.truncate(1);
    }

    /// The record of a source, if it has been opened since the table was cleared.
    #[inline(always)]
    pub fn find(&self, source: u32) -> Option<Opened> {
        let index = self.index[source as usize];
        (index != UNKNOWN).then_some(Opened(index))
    }

    /// Starts the record of a source, from bounds of the test and the trial support.
    pub fn open(&mut self, source: u32, test: &Capsule, trial: &Capsule) -> Opened {
        let mut places = [UNKNOWN; Slot::COUNT];
        let gap = test.gap(trial);
        places[2 * self.lags.first_silent_band(gap).min(BANDS)..].fill(ZERO);
        self.index[source as usize] = self.records.len() as u32;
        self.records.push(Record { source, places, floor: None, touching: gap == 0.0 });
        Opened(self.index[source as usize])
    }

    /// Where the rows of a slot begin in `lanes`, if they have been computed.
    #[inline(always)]
    pub fn known(&self, opened: Opened, slot: Slot) -> Option<u32> {
        let place = self.records[opened.0 as usize].places[usize::from(slot.0)];
        (place != UNKNOWN).then_some(place)
    }

    /// Where the rows of a slot begin in `lanes`, or [`ZERO`].
    #[inline(never)]
    pub fn place(&mut self, opened: Opened, slot: Slot, test: Support, trial: Support) -> u32 {
        match self.known(opened, slot) {
            Some(place) => place,
            None if slot.is_head() => self.head(opened.0 as usize, slot.band(), test, trial),
            None => self.body(opened.0 as usize, slot.band(), test, trial),
        }
    }

    fn remembered(&self, record: usize, slot: usize) -> Option<u32> {
        self.records[record].places.get(slot).copied().filter(|&place| place != UNKNOWN)
    }

    /// Appends `count` lanes of zeros for a slot, which may lie below the bands that records keep.
    fn append(&mut self, record: usize, slot: usize, count: usize) -> usize {
        let place = self.lanes.len();
        self.lanes.resize(place + count, Lanes::ZERO);
        if let Some(known) = self.records[record].places.get_mut(slot) {
            *known = place as u32;
        }
        place
    }

    fn body(&mut self, record: usize, band: usize, test: Support, trial: Support) -> u32 {
        if let Some(place) = self.remembered(record, 2 * band) {
            return place;
        }
        // Curves and polynomials have no closed forms, but two bands below the floor a series does as well.
        if self.records[record].touching && (oscillate(test, trial) || test.is_curved() || trial.is_curved())
        {
            let last = self.floor(record, test, trial) + 2;
            if band > last {
                let (known, count) = (
                    self.body(record, last, test, trial) as usize,
                    test.len() * trial.len() * self.lags.chunks,
                );
                let (place, matrix) =
                    (self.append(record, 2 * band, count), self.lags.rule.continuation(band - last));
                let (done, new) = self.lanes.split_at_mut(place);
                add_product(flat_mut(new), flat(&done[known..][..count]), &matrix.values, matrix.columns);
                return place as u32;
            }
        }
        while self.rates.len() <= band {
            self.rates.push(self.lags.rates(self.rates.len()));
        }
        let place = self.append(record, 2 * band, test.len() * trial.len() * self.lags.chunks);
        self.integrate(place, band, test, trial);
        place as u32
    }

    /// Fills the rows from `place` on with the profiles on `band`, or copies them from the workspace's cache.
    fn integrate(&mut self, place: usize, band: usize, test: Support, trial: Support) {
        let Self { lags, kernel, rates, scratch, cache, lanes, spare, .. } = self;
        // A curve, or a piece that is long against √τ, takes far more points than its profile has values.
        let is_costly =
            |support: Support| support.is_curved() || support.length().powi(2) > lags.scale * band_top(band);
        let mut kept = match (test, trial) {
            (Support::Polynomial(a, tests), Support::Polynomial(b, trials))
                if oscillate(test, trial) && (is_costly(test) || is_costly(trial)) =>
            {
                Some([(a.span, tests), (b.span, trials)])
            }
            _ => None,
        };
        // In space, K′ is the transpose of K, and V its own.
        let (kernel, swapped) = match kernel.layer {
            Layer::AdjointDouble => (Kernel { layer: Layer::Double, ..*kernel }, true),
            _ => (*kernel, kernel.is_plain() && kept.is_some_and(|[a, b]| a.1 == b.1 && b.0 < a.0)),
        };
        let (mut supports, rows) = ([test, trial], &mut lanes[place..]);
        if swapped {
            supports.reverse();
            kept = kept.map(|[a, b]| [b, a]);
        }
        let mut compute = |rows: &mut [Lanes]| {
            Integrator::new(lags, kernel, (band, &rates[band][..lags.chunks]), scratch, rows)
                .run(supports[0], supports[1])
        };
        match kept {
            Some(supports) => {
                let key = Key {
                    supports,
                    layer: kernel.layer,
                    trace: kernel.trace,
                    band,
                    cutoff: lags.cutoff.to_bits(),
                };
                cache.fill(key, rows, compute)
            }
            None => compute(rows),
        }
        if swapped {
            transpose(rows, supports.map(Support::len), spare);
        }
    }

    fn floor(&mut self, record: usize, test: Support, trial: Support) -> usize {
        let Record { floor, touching, .. } = &mut self.records[record];
        *floor.get_or_insert_with(|| {
            let detail = test.finest_detail(trial);
            self.lags.first_silent_band(if *touching {
                detail.min(test.turning_length()).min(trial.turning_length())
            } else {
                detail
            })
        })
    }

    /// The moments up to the top of `band` are those of the band itself plus those below it, rescaled.
    fn head(&mut self, record: usize, band: usize, test: Support, trial: Support) -> u32 {
        if let Some(place) = self.remembered(record, 2 * band + 1) {
            return place;
        }
        let (below, moments) = match band < self.floor(record, test, trial) {
            true => (self.head(record, band + 1, test, trial) as usize, &self.lags.rule.own_moments),
            false => (ZERO as usize, &self.lags.rule.all_moments),
        };
        let body = self.body(record, band, test, trial) as usize;
        let (rows, chunks) = (test.len() * trial.len(), self.lags.chunks);
        let place = self.append(record, 2 * band + 1, rows * chunks);
        let (done, new) = self.lanes.split_at_mut(place);
        add_product(
            flat_mut(&mut new[..rows]),
            flat(&done[body..][..rows * chunks]),
            &moments.values,
            MOMENTS,
        );
        // The product is packed at the front. Spread it from the back, so that nothing is overwritten.
        for row in (0..rows).rev() {
            let mut sum = std::mem::take(&mut new[row]);
            if below != ZERO as usize {
                (0..MOMENTS).for_each(|j| sum[j] += band_top(j) * done[below + row * chunks][j]);
            }
            new[row * chunks] = sum;
        }
        place as u32
    }
}

/// Whether either support has polynomials that turn.
fn oscillate(test: Support, trial: Support) -> bool {
    test.turning_length().min(trial.turning_length()).is_finite()
}

/// Swaps the `m` test and the `n` trial functions in `rows`.
fn transpose(rows: &mut [Lanes], [m, n]: [usize; 2], spare: &mut Vec<Lanes>) {
    let chunks = rows.len() / (m * n);
    rows.clone_into(spare);
    for (i, j) in (0..m).flat_map(|i| (0..n).map(move |j| (i, j))) {
        (0..chunks).for_each(|k| rows[(j * m + i) * chunks + k] = spare[(i * n + j) * chunks + k]);
    }
}
