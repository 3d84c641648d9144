//! The temperatures and the heat flows of a solution over time, with their errors. It knows no dimension.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use heatbem_assembly::internal::Unit;
use heatbem_assembly::{Error, Start};
use heatbem_estimators::ErrorParts;
use heatbem_operators::internal::get_or_build;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::march::feedback::Feedback;
use crate::oscillation::{Nearby, Oscillation};
use crate::panels::{Beyond, Site, Vector};
use crate::shape::Shares;
use crate::solved::{Solved, Spectrum};
use crate::space::{Margins, Space, Tuning};
use crate::system::laws::{Law, Transfer};
use crate::system::rows::Quantity;
use crate::time::fit::{Fit, Weights, When};
use crate::time::grid;
use crate::time::loads::Load;

/// The error of the fit, over its largest residual times the size of the mixture anywhere in the domain. Fitted to the `errors`
/// benchmark.
const FIT: f64 = 0.8;
/// At a point the ripples of its own mixture tell better. They also hold the errors of the sums, and so count up to this multiple
/// of that. At the centre of a ball the error has reached five times it.
const MOST_RIPPLES: f64 = 8.0;
/// The error of what the loads leave of the data, over its bound. It changes its sign from place to place.
const REMAINDER: f64 = 0.3;
/// The share of the shape in the error of a flow, over that in a temperature; and the most that it counts with, over the flow
/// itself, which it has after so many decay times.
const OF_AREA: f64 = 3.0;
const OF_FLOW: f64 = 10.0;
/// The rounding of a transfer function, over its size.
const ROUNDING: f64 = 2e-14;
/// The error of the integral of a given flux along its side, over the largest flow. Its tiles hold nine digits.
const GIVEN_FLUX: f64 = 1e-10;
/// The most accurate quadrature. Its error is the only one that refinement cannot reduce.
pub(crate) const FINEST_PRECISION: f64 = 1e-12;
/// The points whose rows are multiplied at once.
const BATCH: usize = 16;
/// The spectra of points are remembered up to so many entries, which take 100 MB.
const REMEMBERED: usize = 1 << 19;
/// The range of the temperatures is taken at no more times than these, and only where the fit is within this share of it.
const RANGE_TIMES: usize = 48;
const RANGE_ACCURACY: f64 = 0.02;

/// The bits of a point, and what is wanted there.
type Key = ([u64; 3], Quantity);

/// A quantity at one point.
#[derive(Debug)]
pub(crate) struct Gauge {
    pub site: Site,
    pub spectrum: Spectrum,
    ripples: Vec<f64>,
    /// The panels near it that miss something of the data, and of a marched flux.
    nearby: Nearby,
    near_walls: Nearby,
    /// How far the walls round it are off.
    misfit: Shares,
    quantity: Quantity,
    /// The components of the gradient there, once the error of the shape has needed them.
    slopes: OnceLock<Vec<Spectrum>>,
}

/// The heat through one side.
#[derive(Debug)]
pub(crate) struct SideFlow {
    /// With the conductivity, and without.
    pub power: Spectrum,
    gradient: Spectrum,
    /// Whether it is the same at all shifts, as a given flux is. It then needs no weights.
    is_given: bool,
    /// What an error of 1 in its temperature makes of either.
    conductances: [f64; 2],
}

/// An error by its causes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Causes {
    pub mesh: f64,
    pub oscillation: f64,
    /// What patches that keep closer to the surface would take away.
    pub shape: f64,
    pub fit: f64,
    pub sums: f64,
    pub data: f64,
    /// Of a march: what the error of the mesh does to its flux, and what its shapes and its steps miss of that.
    pub feedback: f64,
    pub basis: f64,
    pub steps: f64,
}

impl Causes {
    fn with_shape(self, errors: Shares) -> Self {
        Self { shape: self.shape + errors.of_fit, data: self.data + errors.of_cells, ..self }
    }
}

#[derive(Debug)]
pub(crate) struct History {
    pub solved: Solved,
    oscillation: Oscillation,
    feedback: Option<Feedback>,
    /// The relative accuracy of the sums.
    precision: f64,
    /// For each load and shift, the size of the mixture of any temperature.
    pub sizes: Vec<f64>,
    /// Likewise, what the misfit of its profile makes of a single decay.
    misfits: Vec<f64>,
    pub sides: Vec<SideFlow>,
    /// The same for the largest power and the largest integral of ∂u/∂n.
    flow_sizes: [Vec<f64>; 2],
    /// Times from 0 to the end, between which the flows are smooth.
    pub grid: Vec<f64>,
    /// The least and the greatest mean temperature of all panels, and of the broad ones.
    pub range: [f64; 2],
    pub broad_range: [f64; 2],
    gauges: Mutex<FxHashMap<Key, Arc<Gauge>>>,
}

impl History {
    pub fn new(solved: Solved, oscillation: Oscillation, feedback: Option<Feedback>, precision: f64) -> Self {
        let panels = solved.operator.panels.all().len();
        let means: Vec<Spectrum> = (0..panels).map(|panel| solved.mean_temperature(panel)).collect();
        let sides: Vec<SideFlow> = side_terms(&solved).iter().map(|terms| terms.flow(&solved)).collect();
        let mut history = Self {
            sizes: solved.temperature_sizes(&means),
            flow_sizes: [
                solved.sizes_of(sides.iter().map(|side| &side.power)),
                solved.sizes_of(sides.iter().map(|side| &side.gradient)),
            ],
            misfits: misfits(&solved.fit),
            grid: grid::times(&solved.fit),
            range: solved.operator.model.range,
            broad_range: [f64::INFINITY, f64::NEG_INFINITY],
            gauges: Mutex::default(),
            sides,
            precision,
            oscillation,
            feedback,
            solved,
        };
        history.find_ranges(&means);
        history
    }

    fn find_ranges(&mut self, means: &[Spectrum]) {
        let size = self.magnitude(&self.sizes);
        let times = self.grid.iter().rev().step_by(self.grid.len().div_ceil(RANGE_TIMES));
        for weights in times.map(|&t| self.solved.fit.weights(When::At(t))) {
            if self.fit_error(&weights, &self.sizes) > RANGE_ACCURACY * size {
                continue;
            }
            for (mean, panel) in means.iter().zip(self.solved.operator.panels.all()) {
                let value = self.solved.operator.model.baseline + mean.value(&weights);
                let widened = |[least, most]: [f64; 2]| [least.min(value), most.max(value)];
                self.range = widened(self.range);
                if panel.is_broad {
                    self.broad_range = widened(self.broad_range);
                }
            }
        }
    }

    pub fn weights(&self, when: When) -> Arc<Weights> {
        self.solved.fit.weights(when)
    }

    /// The `quantity` at each of the `points`, which need not differ.
    pub fn gauges(&self, points: &[Vector], quantity: Quantity) -> Result<Vec<Arc<Gauge>>, Error> {
        let key = |point: &Vector| (point.map(f64::to_bits), quantity);
        let remembered = || self.gauges.lock().unwrap_or_else(PoisonError::into_inner);
        let mut found = FxHashMap::default();
        let mut missing = Vec::new();
        let known = remembered();
        for point in points {
            found.entry(key(point)).or_insert_with(|| {
                let gauge = known.get(&key(point)).cloned();
                missing.extend(gauge.is_none().then_some(*point));
                gauge
            });
        }
        drop(known);
        let batches = missing.par_chunks(BATCH).map(|points| self.measure(points, quantity));
        let measured = batches.collect::<Result<Vec<_>, _>>()?;
        let mut known = remembered();
        // The error at a point is mostly asked for just after its value, so the newest are the ones to keep.
        if !missing.is_empty() && (known.len() + missing.len()) * self.solved.entries() > REMEMBERED {
            known.clear();
        }
        for (point, gauge) in missing.iter().zip(measured.into_iter().flatten()) {
            if known.len() * self.solved.entries() < REMEMBERED {
                known.insert(key(point), gauge.clone());
            }
            found.insert(key(point), Some(gauge));
        }
        Ok(points.iter().filter_map(|point| found[&key(point)].clone()).collect())
    }

    fn measure(&self, points: &[Vector], quantity: Quantity) -> Result<Vec<Arc<Gauge>>, Error> {
        let operator = &self.solved.operator;
        let sites =
            points.iter().map(|&point| operator.panels.locate(point)).collect::<Result<Vec<_>, _>>()?;
        let functionals: Vec<_> = sites.iter().map(|site| operator.at_site(site, quantity)).collect();
        let spectra = self.solved.spectra(&functionals);
        let gauge = |(site, spectrum): (Site, Spectrum)| {
            let (point, is_slope) = (site.target.point, quantity != Quantity::Temperature);
            let nearby = self.oscillation.near(point, is_slope);
            let near_walls =
                self.feedback.as_ref().map(|feedback| feedback.near(point, is_slope)).unwrap_or_default();
            let misfit = operator.model.shape.round(&site);
            Arc::new(Gauge {
                site,
                misfit,
                quantity,
                slopes: OnceLock::new(),
                ripples: self.solved.ripples(&spectrum),
                spectrum,
                nearby,
                near_walls,
            })
        };
        Ok(sites.into_iter().zip(spectra).map(gauge).collect())
    }

    /// Whether the temperature at this time is u₀.
    pub fn is_initial(&self, t: f64) -> bool {
        t == 0.0 && self.solved.fit.loads.start == Start::Given
    }

    /// The sum over the loads of their largest size.
    fn magnitude(&self, sizes: &[f64]) -> f64 {
        sizes
            .chunks(self.solved.operator.shifts)
            .map(|of_load| of_load.iter().copied().fold(0.0, f64::max))
            .sum()
    }

    /// For each load, the largest product of the `factors` and the `sizes`.
    fn largest<'a>(&self, factors: &'a [f64], sizes: &'a [f64]) -> impl Iterator<Item = f64> + use<'a> {
        let shifts = self.solved.operator.shifts;
        let of_load = |(factors, sizes): (&[f64], &[f64])| {
            factors.iter().zip(sizes).map(|(factor, size)| factor * size).fold(0.0, f64::max)
        };
        factors.chunks(shifts).zip(sizes.chunks(shifts)).map(of_load)
    }

    /// The mean temperature of a good conductor is held only by its neighbours, and its rounding counts that much more.
    fn rounding(&self) -> f64 {
        let conductivities = || self.solved.operator.model.bodies.iter().map(|body| body.conductivity);
        let contrast = conductivities().fold(0.0, f64::max) / conductivities().fold(f64::INFINITY, f64::min);
        ROUNDING.max(0.01 * f64::EPSILON * contrast)
    }

    fn fit_error(&self, weights: &Weights, sizes: &[f64]) -> f64 {
        FIT * self.largest(&weights.residuals, sizes).sum::<f64>()
    }

    /// The parts of the shifts have random signs.
    fn ripple_error(&self, weights: &Weights, ripples: &[f64]) -> f64 {
        let shifts = self.solved.operator.shifts;
        let of_load = |(residuals, ripples): (&[f64], &[f64])| {
            residuals
                .iter()
                .zip(ripples)
                .map(|(residual, ripple)| (residual * ripple).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        weights.residuals.chunks(shifts).zip(ripples.chunks(shifts)).map(of_load).sum()
    }

    /// Of a number with this `spectrum`, whose mixtures have these `sizes`.
    fn causes(&self, spectrum: &Spectrum, when: When, sizes: &[f64], margins: Margins) -> Causes {
        let weights = &*self.weights(when);
        let loads = &self.solved.fit.loads;
        let amplified =
            weights.pairs.chunks(2).zip(sizes).map(|(pair, size)| (pair[0].abs() + pair[1].abs()) * size);
        let of_profiles: f64 = self.largest(&self.misfits, sizes).sum();
        let of_remainder = REMAINDER * loads.remainder * self.magnitude(sizes);
        let leakiness = self.solved.operator.model.leakiness;
        let of_iteration =
            self.solved.noise * leakiness * amplified.clone().map(|part| part * part).sum::<f64>().sqrt();
        Causes {
            mesh: margins.mesh * spectrum.mesh_error(weights),
            fit: self.fit_error(weights, sizes),
            sums: (margins.sums + self.solved.truncation)
                * self.precision
                * leakiness
                * self.largest(&weights.responses, sizes).sum::<f64>()
                + margins.sums * of_iteration,
            data: of_remainder + of_profiles + self.rounding() * amplified.sum::<f64>(),
            ..Causes::default()
        }
    }

    /// Adds the errors that the flux of a march has, to the `causes` that such a number has at a given flux.
    fn with_feedback(
        &self,
        causes: Causes,
        spectrum: &Spectrum,
        when: When,
        sizes: &[f64],
        margins: Margins,
    ) -> Causes {
        let Some(feedback) = &self.feedback else { return causes };
        let model = &self.solved.operator.model;
        let per_kelvin = self.magnitude(sizes) / self.magnitude(&self.sizes).max(f64::MIN_POSITIVE);
        let changes = feedback.changes(spectrum, &self.weights(when), when, per_kelvin);
        let causes = Causes {
            feedback: margins.mesh * changes.mesh,
            basis: causes.basis + changes.basis,
            steps: changes.steps,
            fit: causes.fit + changes.fit,
            sums: causes.sums + margins.sums * self.precision * model.leakiness * changes.strain,
            ..causes
        };
        causes.with_shape(model.shape.overall.times(changes.strain))
    }

    fn causes_at(&self, gauge: &Gauge, t: f64, sizes: &[f64]) -> Causes {
        let weights = self.weights(When::At(t));
        let oscillation = self.oscillation.error(&gauge.nearby, &self.solved.fit, &weights);
        let causes = self.causes(&gauge.spectrum, When::At(t), sizes, self.tuning().at_points);
        let fit = self.ripple_error(&weights, &gauge.ripples).min(MOST_RIPPLES * causes.fit);
        let [of_fronts, basis] =
            self.feedback.as_ref().map_or([0.0; 2], |feedback| feedback.local(&gauge.near_walls, t));
        let causes = Causes { mesh: causes.mesh + of_fronts, basis, oscillation, fit, ..causes };
        let causes = self.with_feedback(causes, &gauge.spectrum, When::At(t), sizes, self.tuning().at_points);
        let model = &self.solved.operator.model;
        if model.shape.is_exact() {
            return causes;
        }
        let size: f64 = self.largest(&weights.responses, sizes).sum();
        let mut errors = model.shape.overall.times(size);
        // The temperature changes over no less than the depth that heat has reached since the data last did, or than that of the
        // body. Only if that is not enough to go by does its gradient have to tell.
        let body = &model.bodies[gauge.site.body];
        let fit = &self.solved.fit;
        let lag = if fit.top() == 0.0 { f64::INFINITY } else { fit.loads.lag(t, RANGE_ACCURACY) };
        let length =
            (body.diffusivity * lag).sqrt().min(body.depth).min(model.diameter).max(gauge.site.depth);
        let mut slope = size / length.max(f64::MIN_POSITIVE);
        if gauge.quantity == Quantity::Temperature && gauge.misfit.sum() * slope > errors.sum() {
            let slopes = get_or_build(&gauge.slopes, || self.slopes_at(&gauge.site));
            slope = slope
                .min(slopes.iter().map(|slope| slope.better_value(&weights).powi(2)).sum::<f64>().sqrt());
        }
        errors = errors.max(gauge.misfit.times(slope));
        causes.with_shape(errors)
    }

    fn slopes_at(&self, site: &Site) -> Vec<Spectrum> {
        let operator = &self.solved.operator;
        let axes = 0..operator.model.space.dimensions() as usize;
        self.solved
            .spectra(&axes.map(|axis| operator.at_site(site, Quantity::Slope(axis))).collect::<Vec<_>>())
    }

    fn tuning(&self) -> Tuning {
        self.solved.operator.model.space.tuning()
    }

    pub fn parts(&self, causes: Causes) -> ErrorParts {
        let Causes { mesh, oscillation, shape, fit, sums, data, feedback, basis, steps } = causes;
        let mesh = mesh + feedback + basis + steps;
        if self.precision > FINEST_PRECISION {
            // The last two are independent, and of either sign.
            ErrorParts { reducible: mesh + oscillation + shape + fit.hypot(sums), rest: data }
        } else {
            ErrorParts { reducible: mesh + oscillation + shape + fit, rest: sums + data }
        }
    }

    pub fn temperature_error(&self, gauge: &Gauge, t: f64) -> Causes {
        if self.is_initial(t) || gauge.site.given.is_some() {
            return Causes::default();
        }
        let mut causes = self.causes_at(gauge, t, &self.sizes);
        causes.data += 2.0 * f64::EPSILON * self.solved.operator.model.baseline.abs();
        causes
    }

    /// At each shift, a temperature changes over no less than its depth or the distance that the shift reaches.
    pub fn slope_error(&self, gauge: &Gauge, t: f64) -> Causes {
        let model = &self.solved.operator.model;
        let diffusivity = model.bodies[gauge.site.body].diffusivity;
        let reaches =
            self.solved.fit.moduli.iter().map(|modulus| (diffusivity / modulus).sqrt().min(model.diameter));
        let of_slope = self.solved.sizes_of([&gauge.spectrum].into_iter());
        let size = |((slope, size), reach): ((f64, &f64), f64)| slope.max(size / reach.max(gauge.site.depth));
        let sizes: Vec<f64> = of_slope.into_iter().zip(&self.sizes).zip(reaches.cycle()).map(size).collect();
        self.causes_at(gauge, t, &sizes)
    }

    pub fn flow(&self, side: usize, unit: Unit, when: When) -> f64 {
        let flow = &self.sides[side];
        let spectrum = if unit == Unit::Power { &flow.power } else { &flow.gradient };
        let weights = self.weights(when);
        if !flow.is_given {
            return spectrum.value(&weights);
        }
        spectrum.given_value(&weights)
    }

    pub fn flow_error(&self, side: usize, unit: Unit, when: When) -> Causes {
        let causes = self.flow_error_on_panels(side, unit, when);
        let shape = &self.solved.operator.model.shape;
        if shape.is_exact() {
            return causes;
        }
        let flow = &self.sides[side];
        let sizes = self
            .solved
            .sizes_of([if unit == Unit::Power { &flow.power } else { &flow.gradient }].into_iter());
        let size = self
            .largest(&self.weights(when).responses, &sizes)
            .sum::<f64>()
            .min(OF_FLOW * self.flow(side, unit, when).abs());
        causes.with_shape(shape.of_side(side).max(shape.overall).times(OF_AREA * size))
    }

    fn flow_error_on_panels(&self, side: usize, unit: Unit, when: When) -> Causes {
        let flow = &self.sides[side];
        let (spectrum, sizes, conductance) = if unit == Unit::Power {
            (&flow.power, &self.flow_sizes[0], flow.conductances[0])
        } else {
            (&flow.gradient, &self.flow_sizes[1], flow.conductances[1])
        };
        if !flow.is_given {
            let causes = self.causes(spectrum, when, sizes, self.tuning().of_flows);
            // An error of the sums acts like one of the temperature, which may drive far more heat than flows there.
            let of_temperature = self.causes(spectrum, when, &self.sizes, self.tuning().at_points).sums;
            let causes = Causes { sums: causes.sums.max(conductance * of_temperature), ..causes };
            return self.with_feedback(causes, spectrum, when, sizes, self.tuning().of_flows);
        }
        if self.magnitude(&self.solved.sizes_of([spectrum].into_iter())) == 0.0 {
            return Causes::default();
        }
        let loads = &self.solved.fit.loads;
        // In space no tiles hold the data, and its rule has over twice the degree of the panel.
        let of_rule = match self.solved.operator.model.space {
            Space::Plane => GIVEN_FLUX,
            Space::Solid => GIVEN_FLUX + self.oscillation.largest_share.powi(2),
        };
        Causes {
            data: (loads.remainder + loads.misfit() + of_rule) * self.magnitude(sizes),
            ..Causes::default()
        }
    }
}

/// The misfit lies where the profile is not zero, so a slow decay feels that of a short pulse as little as the pulse itself.
fn misfits(fit: &Fit) -> Vec<f64> {
    let of_load = |load: &Load| {
        let (misfit, mass) =
            load.profile.as_ref().map_or((0.0, 0.0), |profile| (profile.misfit, profile.mass()));
        fit.moduli
            .iter()
            .map(move |modulus| misfit * (mass * (modulus + fit.loads.end_time.recip())).min(1.0))
    };
    fit.loads.all.iter().flat_map(of_load).collect()
}

/// The terms of the heat through one side.
#[derive(Clone, Default)]
pub(crate) struct SideTerms {
    pub power: Vec<(usize, f64)>,
    gradient: Vec<(usize, f64)>,
    conductances: [f64; 2],
}

impl SideTerms {
    fn flow(&self, solved: &Solved) -> SideFlow {
        SideFlow {
            power: solved.of_terms(&self.power, true),
            gradient: solved.of_terms(&self.gradient, true),
            is_given: solved.is_given(&self.power),
            conductances: self.conductances,
        }
    }
}

/// For each side of the problem.
pub(crate) fn side_terms(solved: &Solved) -> Vec<SideTerms> {
    let operator = &solved.operator;
    let mut sides = vec![SideTerms::default(); operator.model.laws.len()];
    for (index, panel) in operator.panels.all().iter().enumerate() {
        let Beyond::Side(side) = panel.beyond else { continue };
        let terms = operator.on_panel(index, &[], operator.panels.moments(index));
        let conductivity = operator.model.bodies[panel.body].conductivity;
        sides[side].gradient.extend(terms.iter().map(|&(unknown, factor)| (unknown, factor / conductivity)));
        sides[side].power.extend(terms);
        // Between the side and the body lies its h, or else about the depth of the body.
        let measure = operator.panels.moments(index)[0];
        let transfer = match &operator.laws[index] {
            Law::Exchange { transfer: Transfer::Uniform(h), .. } => h.abs(),
            Law::Exchange { transfer: Transfer::Varying(matrix), .. } => matrix.row(0)[0].abs(),
            _ => f64::INFINITY,
        };
        let conductance = measure
            * transfer
                .min(conductivity / operator.model.bodies[panel.body].depth.min(operator.model.diameter));
        sides[side].conductances[0] += conductance;
        sides[side].conductances[1] += conductance / conductivity;
    }
    sides
}
