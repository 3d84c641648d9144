//! The search for one extreme in each solution of a run, and the error of what it finds.

use heatbem_assembly::{Bounds, Equation, Solution};
use heatbem_estimators::ErrorParts;

use super::climb::{Climb, Climber};
use super::extreme::{Extreme, Peak};
use super::places::{self, Place};
use super::scan::{Scan, Scanned};
use super::terrain::{Part, Site, TIME, Terrain};
use super::walls::Walled;
use crate::Error;

/// The samples of a scan where each costs next to nothing: of the data, and of a solution by shifts.
const CHEAP_SAMPLES: usize = 400_000;
/// Given temperatures are searched to this share of their size, and a solution without an estimate to this of its span.
const OF_DATA: f64 = 1e-13;
const OF_SPAN: f64 = 1e-6;
/// Where a solution is far better than was asked for, the search goes down to this share of its error, and so far beyond the
/// resolution that it was given.
const OF_ERROR: f64 = 0.02;
const FINER: f64 = 0.01;
/// The last step of a climb in time, times this, changes the height by a tenth of the tolerance at most.
const DELAY: f64 = 64.0;

/// A site that may be the extreme, for all that is known.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    site: Site,
    height: f64,
    reach: f64,
    /// Whether it is a local maximum of the samples, or a climb has ended there.
    is_summit: bool,
    /// None if its temperature is given.
    error: Option<ErrorParts>,
}

impl Candidate {
    fn summit(&Climber { site, height, reach, .. }: &Climber) -> Self {
        Self { site, height, reach, is_summit: true, error: None }
    }

    fn slope((site, height): (Site, f64)) -> Self {
        Self { site, height, reach: 0.0, is_summit: false, error: None }
    }

    fn error(&self) -> f64 {
        self.error.map_or(0.0, ErrorParts::sum)
    }
}

/// A probe whose true temperature may lie beyond the peak.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rival<Probe> {
    pub probe: Probe,
    pub error: ErrorParts,
    /// By how much it falls short of the peak, with all that is left to gain next to it. This may be negative.
    pub margin: f64,
    pub is_summit: bool,
    pub is_peak: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Found<Probe> {
    pub peak: Peak<Probe>,
    /// The highest first, with the peak itself unless its temperature is given.
    pub rivals: Vec<Rival<Probe>>,
    /// How far beyond the peak the maximum principle allows a temperature.
    pub headroom: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Search<D: Walled> {
    terrain: Terrain<D>,
    places: Vec<Place>,
    first_time: f64,
    /// The height that the maximum principle rules out anything above.
    ceiling: f64,
    /// The summits of the given temperatures and of u₀, which are the same for all solutions.
    known: Vec<Candidate>,
}

impl<D: Walled> Search<D> {
    /// For the solutions of the equation of `solution`.
    pub fn new(solution: &Solution<D>, extreme: &Extreme) -> Result<Self, Error> {
        let equation = solution.equation();
        extreme.check(equation.problem())?;
        let terrain = Terrain::new(equation, extreme);
        let places = places::of(&terrain)?;
        let first_time = extreme.start(equation.problem());

        let [least, most] = equation.survey().range;
        let resolution = OF_DATA * most.max(-least);
        let summits = |terrain: &Terrain<D>, places: &[Place]| {
            let mut starts = Scan::new(terrain, places, solution, CHEAP_SAMPLES)?.finish().starts;
            Climb { terrain, solution, resolution }.run(&mut starts, f64::NEG_INFINITY)?;
            Ok::<Vec<_>, Error>(starts.iter().map(Candidate::summit).collect())
        };
        let mut known = Vec::new();
        if terrain.is_initial(terrain.timeline.samples[0]) {
            known = summits(&Terrain { timeline: terrain.timeline.of_start(), ..terrain.clone() }, &places)?;
        }
        let given =
            Terrain { part: Part::Given, timeline: terrain.timeline.of_data(first_time), ..terrain.clone() };
        known.extend(summits(&given, &places::of(&given)?)?);
        Ok(Self { ceiling: ceiling(equation, terrain.sign), terrain, places, first_time, known })
    }

    /// The extreme of a `solution` to the `resolution`. `errors_at` gives the errors of its temperatures.
    pub fn run(
        &self,
        solution: &Solution<D>,
        resolution: f64,
        errors_at: impl Fn(&[D::Probe]) -> Result<Vec<ErrorParts>, Error>,
    ) -> Result<Found<D::Probe>, Error> {
        let best = self.known.iter().map(|summit| summit.height).fold(f64::NEG_INFINITY, f64::max);
        if best + resolution >= self.ceiling {
            return self.judge(&self.known, self.ceiling);
        }
        let mut candidates = self.candidates(solution, resolution, best, &errors_at)?;
        let is_unknown = |candidate: &&mut Candidate| self.terrain.known(&candidate.site).is_none();
        let unknown: Vec<&mut Candidate> = candidates.iter_mut().filter(is_unknown).collect();
        let probes: Vec<D::Probe> =
            unknown.iter().map(|candidate| self.terrain.probe(&candidate.site)).collect();
        for (candidate, error) in unknown.into_iter().zip(errors_at(&probes)?) {
            candidate.error = Some(error);
        }
        let candidates = [&self.known[..], &candidates].concat();
        let highest =
            candidates.iter().map(|candidate| candidate.height + candidate.reach + candidate.error());
        self.judge(&candidates, highest.fold(f64::NEG_INFINITY, f64::max).min(self.ceiling))
    }

    /// Those that could exceed the `best` known height are climbed.
    fn candidates(
        &self,
        solution: &Solution<D>,
        resolution: f64,
        best: f64,
        errors_at: impl Fn(&[D::Probe]) -> Result<Vec<ErrorParts>, Error>,
    ) -> Result<Vec<Candidate>, Error> {
        let terrain = &self.terrain;
        let samples = if solution.size().shifts.is_some() { CHEAP_SAMPLES } else { D::SAMPLES };
        let Scanned { mut starts, mut slopes } =
            Scan::new(terrain, &self.places, solution, samples)?.finish();
        starts.retain(|start| !terrain.is_initial(start.site.t));
        let highest = starts
            .iter()
            .max_by(|a, b| a.height.total_cmp(&b.height))
            .map(|start| terrain.probe(&start.site));
        let error = errors_at(highest.as_slice())?.first().map_or(0.0, |error| error.sum());
        let resolution = (OF_ERROR * error).clamp(FINER * resolution, resolution);
        slopes.extend(Climb { terrain, solution, resolution }.run(&mut starts, best)?);

        // A solution that does not resolve the time just after a jump may hide a delayed summit there. Its error shows that.
        if let Some(top) = starts.iter().max_by(|a, b| a.height.total_cmp(&b.height))
            && terrain.timeline.is_stop(top.site.t)
        {
            let last = terrain.limits(&top.site, top.height)?[1];
            let later = Site { t: (top.site.t + DELAY * top.steps[TIME]).min(last), ..top.site };
            slopes.push((later, terrain.heights(solution, &[later])?[0]));
        }
        Ok(starts.iter().map(Candidate::summit).chain(slopes.into_iter().map(Candidate::slope)).collect())
    }

    /// Takes the summit that is sure to be highest. No height exceeds `most`.
    fn judge(&self, candidates: &[Candidate], most: f64) -> Result<Found<D::Probe>, Error> {
        let least = |candidate: &Candidate| candidate.height - candidate.error();
        let summits = candidates.iter().filter(|candidate| candidate.is_summit);
        let best = summits.reduce(|best, other| if least(other) > least(best) { other } else { best });
        let best = best.ok_or(Error::EmptyExtreme("point"))?;
        let height = best.height.min(self.ceiling);
        let peak = Peak {
            probe: self.terrain.probe(&Site {
                t: self.terrain.timeline.as_meant(best.site.t).max(self.first_time),
                ..best.site
            }),
            temperature: self.terrain.sign * height,
            error: best.error().max(most - height),
        };
        let rival = |candidate: &Candidate| {
            let margin = height - candidate.height - candidate.reach;
            let error = candidate.error.filter(|error| error.sum() >= margin)?;
            Some(Rival {
                probe: self.terrain.probe(&candidate.site),
                error,
                margin,
                is_summit: candidate.is_summit,
                is_peak: std::ptr::eq(candidate, best),
            })
        };
        let mut rivals: Vec<_> = candidates.iter().filter_map(rival).collect();
        rivals.sort_by(|a, b| a.margin.total_cmp(&b.margin));
        Ok(Found { peak, rivals, headroom: self.ceiling - height })
    }
}

fn ceiling<D: Walled>(equation: &Equation<D>, sign: f64) -> f64 {
    let bounds = Bounds::of(equation);
    let [least, most] = bounds.range();
    if bounds.is_certain() { (sign * least).max(sign * most) } else { f64::INFINITY }
}

/// The extreme of a solution as it stands, with an infinite error.
pub(crate) fn without_estimate<D: Walled>(
    solution: &Solution<D>,
    extreme: &Extreme,
) -> Result<Peak<D::Probe>, Error> {
    let no_errors = |probes: &[D::Probe]| Ok(vec![ErrorParts::default(); probes.len()]);
    let found = Search::new(solution, extreme)?.run(solution, OF_SPAN * solution.span(), no_errors)?;
    Ok(Peak { error: f64::INFINITY, ..found.peak })
}
