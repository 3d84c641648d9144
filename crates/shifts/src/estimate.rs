//! A history as the other layers take it: a solution, and the estimate of its errors.

use std::sync::Arc;

use heatbem_assembly::internal::{Data, Flow, Response, Sketch, Unit};
use heatbem_assembly::{Equation, Error, Place, Size, Solution};
use heatbem_estimators::{Assessed, ErrorParts, Estimable, FlowErrors, SideHeat};
use rayon::prelude::*;

use crate::history::{Gauge, History};
use crate::panels::Vector;
use crate::shiftable::Mesh;
use crate::system::rows::Quantity;
use crate::time::fit::When;

/// The dual of a gradient is rougher than that of a temperature, so that more of its error lies in the higher functions.
const SLOPES: f64 = 2.0;
/// So many probes are worth a task.
const PROBES_EACH: usize = 64;

/// The coordinates of a probe's point.
pub(crate) fn vector_of(probe: &[f64]) -> Vector {
    std::array::from_fn(|axis| probe.get(1 + axis).copied().unwrap_or(0.0))
}

#[derive(Debug)]
struct Answers<D: Estimable> {
    equation: Equation<D>,
    mesh: Arc<dyn Mesh<D>>,
    history: Arc<History>,
}

impl<D: Estimable> Answers<D> {
    /// What `read` makes of the `quantity` at each probe.
    fn each<T: Send>(
        &self,
        probes: &[D::Probe],
        quantity: Quantity,
        read: impl Fn(&Gauge, D::Probe) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let end_time = self.equation.problem().end_time();
        if let Some(t) = probes.iter().map(|&probe| D::time_of(probe)).find(|t| !(0.0..=end_time).contains(t))
        {
            return Err(Error::outside_time(t, end_time));
        }
        let points: Vec<Vector> = probes.iter().map(|probe| vector_of(probe.as_ref())).collect();
        let gauges = self.history.gauges(&points, quantity)?;
        gauges
            .par_iter()
            .zip(probes)
            .with_min_len(PROBES_EACH)
            .map(|(gauge, &probe)| read(gauge, probe))
            .collect()
    }

    /// The same for each component of the gradient.
    fn each_slope(
        &self,
        probes: &[D::Probe],
        read: impl Fn(&Gauge, D::Probe) -> Result<f64, Error> + Sync,
    ) -> Result<Vec<D::Point>, Error> {
        let mut gradients = vec![D::Point::default(); probes.len()];
        for axis in 0..D::AXES.len() {
            let slopes = self.each(probes, Quantity::Slope(axis), &read)?;
            gradients.iter_mut().zip(slopes).for_each(|(gradient, slope)| gradient.as_mut()[axis] = slope);
        }
        Ok(gradients)
    }

    /// The temperature at a probe, if it does not come from the solution.
    fn known(&self, gauge: &Gauge, probe: D::Probe) -> Option<Result<f64, Error>> {
        let model = &self.history.solved.operator.model;
        let t = D::time_of(probe);
        let given = gauge
            .site
            .given
            .and_then(|side| model.laws[side].given(t, Place::of(D::point_of(probe).as_ref())));
        given.or_else(|| {
            self.history.is_initial(t).then(|| Ok(model.baseline + model.bodies[gauge.site.body].initial))
        })
    }

    fn temperatures_by(&self, probes: &[D::Probe], is_better: bool) -> Result<Vec<f64>, Error> {
        self.each(probes, Quantity::Temperature, |gauge, probe| {
            self.known(gauge, probe).unwrap_or_else(|| {
                let weights = self.history.weights(When::At(D::time_of(probe)));
                let value = if is_better {
                    gauge.spectrum.better_value(&weights)
                } else {
                    gauge.spectrum.value(&weights)
                };
                Ok(self.equation.baseline() + value)
            })
        })
    }
}

impl<D: Estimable> Response<D> for Answers<D> {
    fn size(&self) -> Size {
        let operator = &self.history.solved.operator;
        Size::with_shifts(
            self.mesh.all().len(),
            operator.layout.higher.start,
            self.mesh.degree(),
            operator.shifts,
        )
    }

    fn span(&self) -> f64 {
        let inner_rise =
            self.equation.survey().inner_rise.max(self.history.solved.operator.model.steady_rise());
        self.history.range[1] - self.history.range[0] + inner_rise
    }

    fn broad_range(&self) -> [f64; 2] {
        self.history.broad_range
    }

    fn temperatures(&self, probes: &[D::Probe]) -> Result<Vec<f64>, Error> {
        self.temperatures_by(probes, false)
    }

    fn gradients(&self, probes: &[D::Probe]) -> Result<Vec<D::Point>, Error> {
        self.each_slope(probes, |gauge, probe| {
            let t = D::time_of(probe);
            Ok(if self.history.is_initial(t) {
                0.0
            } else {
                gauge.spectrum.value(&self.history.weights(When::At(t)))
            })
        })
    }

    fn flow(&self, side: usize, unit: Unit) -> Flow {
        let history = self.history.clone();
        let last_rate = history.flow(side, unit, When::At(self.equation.problem().end_time()));
        let means =
            move |times: &[f64]| intervals(times).map(|when| history.flow(side, unit, when)).collect();
        Flow::of_curve(&self.history.grid, last_rate, means)
    }

    fn sketch(&self) -> Sketch<D> {
        self.mesh.sketch(&self.history)
    }
}

fn intervals(times: &[f64]) -> impl Iterator<Item = When> {
    times.windows(2).map(|ends| When::during(ends[0], ends[1]))
}

#[derive(Debug)]
pub(crate) struct Estimate<D: Estimable> {
    answers: Arc<Answers<D>>,
    solution: Solution<D>,
}

impl<D: Estimable> Estimate<D> {
    pub fn new(equation: &Equation<D>, mesh: Arc<dyn Mesh<D>>, history: Arc<History>) -> Self {
        let answers = Arc::new(Answers { equation: equation.clone(), mesh, history });
        Self { solution: Solution::of_response(equation, answers.clone()), answers }
    }
}

impl<D: Estimable> Assessed<D> for Estimate<D> {
    fn solution(&self) -> &Solution<D> {
        &self.solution
    }

    fn temperatures(&self, probes: &[D::Probe]) -> Result<Vec<ErrorParts>, heatbem_estimators::Error> {
        let history = &self.answers.history;
        let error =
            |gauge: &Gauge, probe| Ok(history.parts(history.temperature_error(gauge, D::time_of(probe))));
        Ok(self.answers.each(probes, Quantity::Temperature, error)?)
    }

    fn better_temperatures(&self, probes: &[D::Probe]) -> Result<Vec<f64>, heatbem_estimators::Error> {
        Ok(self.answers.temperatures_by(probes, true)?)
    }

    fn gradients(&self, probes: &[D::Probe]) -> Result<Vec<D::Point>, heatbem_estimators::Error> {
        let Answers { history, equation, .. } = &*self.answers;
        Ok(self.answers.each_slope(probes, |gauge, probe| {
            let t = D::time_of(probe);
            let is_singular =
                gauge.site.target.foot.is_some() && equation.data().surroundings(probe)?.is_singular;
            if history.is_initial(t) || is_singular {
                return Ok(f64::INFINITY);
            }
            let mut causes = history.slope_error(gauge, t);
            causes.mesh *= SLOPES;
            Ok(history.parts(causes).sum())
        })?)
    }

    fn heat(&self, unit: Unit) -> Result<Vec<SideHeat>, heatbem_estimators::Error> {
        let Answers { history, equation, .. } = &*self.answers;
        let of_side = |side: usize| {
            let is_infinite = equation.data().has_infinite_flow(side);
            SideHeat::new(
                self.answers.flow(side, unit),
                SideErrors { history: history.clone(), side, unit, is_infinite },
            )
        };
        Ok((0..history.sides.len()).map(of_side).collect())
    }
}

#[derive(Debug)]
struct SideErrors {
    history: Arc<History>,
    side: usize,
    unit: Unit,
    is_infinite: bool,
}

impl SideErrors {
    /// Of the flow, times a `factor`.
    fn error(&self, when: When, factor: f64) -> ErrorParts {
        if self.is_infinite {
            return ErrorParts { reducible: 0.0, rest: f64::INFINITY };
        }
        let ErrorParts { reducible, rest } =
            self.history.parts(self.history.flow_error(self.side, self.unit, when));
        ErrorParts { reducible: factor * reducible, rest: factor * rest }
    }

    fn of_integral(&self, start: f64, end: f64) -> ErrorParts {
        self.error(When::during(start, end), end - start)
    }

    fn end_time(&self) -> f64 {
        self.history.solved.fit.loads.end_time
    }
}

impl FlowErrors for SideErrors {
    fn follows_data(&self) -> bool {
        false
    }

    fn total_error(&self) -> ErrorParts {
        self.of_integral(0.0, self.end_time())
    }

    fn last_rate_error(&self) -> ErrorParts {
        self.error(When::At(self.end_time()), 1.0)
    }

    fn rate_errors(&self, times: &[f64]) -> Vec<ErrorParts> {
        intervals(times).map(|when| self.error(when, 1.0)).collect()
    }

    fn running_errors(&self, times: &[f64]) -> Vec<ErrorParts> {
        times.iter().skip(1).map(|&end| self.of_integral(times[0], end)).collect()
    }
}
