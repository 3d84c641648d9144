//! The heights at the fixed places and times, and the local maxima among them.

use std::collections::HashSet;

use heatbem_assembly::Solution;

use super::climb::Climber;
use super::places::{Place, Watch};
use super::terrain::{Site, TIME, Terrain};
use super::times::spread;
use super::walls::Walled;
use crate::Error;

/// If there are too many places times times: all places still get so many times, and so many places get all.
const LEAST_TIMES: usize = 16;
const LEAST_PLACES: usize = 4;
/// Then so many sides and sources still get a place with all times. More would take longer than the solve.
const MOST_DRIVERS: usize = 64;
/// The sites that are evaluated at once, which take about 10 MB.
const BATCH: usize = 1 << 16;
/// What may be gained next to a local maximum, over its drops to the samples round it. A concave function has at most 1.
const HIDDEN: f64 = 2.0;

/// The heights of one place.
#[derive(Clone, Debug, Default)]
struct Row {
    /// The numbers of its times, ascending.
    columns: Vec<usize>,
    heights: Vec<f64>,
    /// Where the first of the highest is among those.
    top: usize,
}

impl Row {
    fn highest(&self) -> f64 {
        self.heights[self.top]
    }

    /// The entries before and after one.
    fn beside(&self, entry: usize) -> impl Iterator<Item = usize> {
        entry.checked_sub(1).into_iter().chain(Some(entry + 1).filter(|&next| next < self.heights.len()))
    }

    /// Of equal heights only the first is one.
    fn is_local_maximum(&self, entry: usize) -> bool {
        self.beside(entry).all(|other| outranks((self.heights[entry], entry), (self.heights[other], other)))
    }
}

/// Compares two heights with their numbers.
fn outranks((height, number): (f64, usize), (other, other_number): (f64, usize)) -> bool {
    height > other || height == other && number < other_number
}

/// What a scan leaves of its samples: the highest of each place and the highest of each time.
#[derive(Debug, Default)]
pub(super) struct Scanned {
    /// The local maxima.
    pub starts: Vec<Climber>,
    /// The others, with their heights.
    pub slopes: Vec<(Site, f64)>,
}

pub(super) struct Scan<'a, D: Walled> {
    terrain: &'a Terrain<D>,
    places: &'a [Place],
    rows: Vec<Row>,
}

impl<'a, D: Walled> Scan<'a, D> {
    /// With about so many `samples` at most.
    pub fn new(
        terrain: &'a Terrain<D>,
        places: &'a [Place],
        solution: &Solution<D>,
        samples: usize,
    ) -> Result<Self, Error> {
        let mut scan = Self { terrain, places, rows: vec![Row::default(); places.len()] };
        let times = terrain.timeline.samples.len();
        let (lasting, fleeting): (Vec<usize>, Vec<usize>) =
            (0..places.len()).partition(|&place| places[place].watch != Watch::AtFirst);
        let share = if lasting.len() * times <= samples { samples } else { samples / 2 };
        let columns = spread(times, (share / lasting.len().max(1)).max(LEAST_TIMES));
        scan.sample(solution, &fleeting, &[0])?;
        scan.sample(solution, &lasting, &columns)?;
        if columns.len() < times {
            let chosen = scan.most_promising(lasting, (share / times).max(LEAST_PLACES))?;
            scan.sample(solution, &chosen, &(0..times).collect::<Vec<_>>())?;
        }
        Ok(scan)
    }

    /// So many of the `places`, local maxima first. A pulse may lie between the times so far, so each side with data that varies
    /// and each body with a source adds its best place.
    fn most_promising(&self, mut places: Vec<usize>, count: usize) -> Result<Vec<usize>, Error> {
        places.sort_by(|&a, &b| self.rows[b].highest().total_cmp(&self.rows[a].highest()));
        places.sort_by_cached_key(|&place| !self.is_local_maximum(place));
        let mut drivers = HashSet::new();
        let mut chosen = Vec::new();
        for (rank, index) in places.into_iter().enumerate() {
            let place = &self.places[index];
            let driver = self.terrain.driver(&place.position)?;
            let is_first =
                drivers.len() < MOST_DRIVERS && driver.is_some_and(|driver| drivers.insert(driver));
            if rank < count || is_first || place.watch == Watch::Closely {
                chosen.push(index);
            }
        }
        Ok(chosen)
    }

    fn site(&self, place: usize, column: usize) -> Site {
        Site { t: self.terrain.timeline.samples[column], position: self.places[place].position }
    }

    fn sample(&mut self, solution: &Solution<D>, places: &[usize], columns: &[usize]) -> Result<(), Error> {
        for batch in places.chunks((BATCH / columns.len()).max(1)) {
            let sites: Vec<Site> = batch
                .iter()
                .flat_map(|&place| columns.iter().map(move |&column| (place, column)))
                .map(|(place, column)| self.site(place, column))
                .collect();
            for (&place, heights) in
                batch.iter().zip(self.terrain.heights(solution, &sites)?.chunks(columns.len()))
            {
                let top = (0..heights.len())
                    .fold(0, |top, entry| if heights[entry] > heights[top] { entry } else { top });
                self.rows[place] = Row { columns: columns.to_vec(), heights: heights.to_vec(), top };
            }
        }
        Ok(())
    }

    fn is_local_maximum(&self, place: usize) -> bool {
        let ranked = |place: usize| (self.rows[place].highest(), place);
        self.places[place].reachable.iter().all(|&other| outranks(ranked(place), ranked(other)))
    }

    pub fn finish(self) -> Scanned {
        let mut of_times = vec![(f64::NEG_INFINITY, 0); self.terrain.timeline.samples.len()];
        for (place, row) in self.rows.iter().enumerate() {
            for (&column, &height) in row.columns.iter().zip(&row.heights) {
                if height > of_times[column].0 {
                    of_times[column] = (height, place);
                }
            }
        }
        let mut scanned = Scanned::default();
        for (place, row) in self.rows.iter().enumerate() {
            // The top of any cycle at such a place may lie between two samples, at which other places lead.
            let leads_nearby = self.is_local_maximum(place);
            for (entry, &column) in row.columns.iter().enumerate() {
                let leads_its_time = of_times[column].1 == place;
                if (leads_its_time || leads_nearby) && row.is_local_maximum(entry) {
                    scanned.starts.push(self.start(place, entry));
                } else if leads_its_time || entry == row.top {
                    scanned.slopes.push((self.site(place, column), row.heights[entry]));
                }
            }
        }
        scanned
    }

    /// A climber with steps of half the way to the next samples.
    fn start(&self, place: usize, entry: usize) -> Climber {
        let row = &self.rows[place];
        let samples = &self.terrain.timeline.samples;
        let site = self.site(place, row.columns[entry]);
        let height = row.heights[entry];
        let gaps = row.beside(entry).map(|other| (samples[row.columns[other]] - site.t).abs());
        let mut steps = [0.5 * self.places[place].spacing; 4];
        steps[TIME] = 0.5 * gaps.reduce(f64::max).or(samples.get(1).map(|next| next - site.t)).unwrap_or(0.0);

        let in_time = row.beside(entry).map(|other| height - row.heights[other]).fold(0.0, f64::max);
        // Without a drop on two sides, nothing tells how high it may get.
        let drops = self.places[place]
            .neighbours
            .iter()
            .map(|&other| (row.highest() - self.rows[other].highest()).abs());
        let in_space = if drops.len() < 2 { f64::INFINITY } else { drops.fold(0.0, f64::max) };
        Climber::new(site, height, steps, HIDDEN * (in_time + in_space))
    }
}
