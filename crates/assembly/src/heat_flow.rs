//! The heat that flows through a side.

use crate::discretization::{Data, Solvable};
use crate::error::Error;
use crate::flow::Flow;
use crate::flow_unit::Unit;
use crate::problem::Method;
use crate::solution::Solution;

/// Where the rate varies within the elements, no interval is longer than the end time over this: the steps of a plot
/// are then about three pixels wide.
const LEAST_INTERVALS: f64 = 128.0;

/// ∫ ∂u/∂n or ∫ k ∂u/∂n over one side as a function of time, by its means on intervals.
///
/// For constants in time these are the intervals of the mesh, and the means are the function. At a higher degree
/// they are fine enough to show the curve.
#[derive(Clone, Debug, PartialEq)]
pub struct HeatFlow {
    times: Vec<f64>,
    rates: Vec<f64>,
    last_rate: f64,
}

impl HeatFlow {
    /// The means of `flow` between each of `times` and the next.
    #[doc(hidden)]
    pub fn on(flow: &Flow, times: Vec<f64>) -> Self {
        Self { rates: flow.means(&times), last_rate: flow.last_rate(), times }
    }

    /// On intervals that show polynomials of this `degree` in time.
    fn shown(flow: &Flow, degree: usize) -> Self {
        let breaks = flow.breaks();
        let Some(&end_time) = breaks.last().filter(|_| degree > 0) else { return Self::on(flow, breaks) };
        let mut times = vec![0.0];
        for ends in breaks.windows(2) {
            // Two intervals for each coefficient show every turn of the polynomial.
            let by_length = (LEAST_INTERVALS * (ends[1] - ends[0]) / end_time).round() as usize;
            let parts = by_length.max(2 * (degree + 1)).next_power_of_two();
            times.extend((1..parts).map(|k| ends[0] + k as f64 / parts as f64 * (ends[1] - ends[0])));
            times.push(ends[1]);
        }
        times.dedup();
        Self::on(flow, times)
    }

    /// The ends of the intervals, from 0 to the end time.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The mean rate between each time and the next.
    pub fn rates(&self) -> &[f64] {
        &self.rates
    }

    /// The rate at the end time.
    pub fn last_rate(&self) -> f64 {
        self.last_rate
    }

    /// The integral over all time: of a [power](Solution::power), the energy.
    pub fn total(&self) -> f64 {
        self.times.windows(2).zip(&self.rates).map(|(ends, rate)| (ends[1] - ends[0]) * rate).sum()
    }
}

impl<D: Solvable> Solution<D> {
    /// The integral of ∂u/∂n over `side`, as a function of time. Times the conductivity it is the heat that enters the
    /// domain through the side in unit time, and in the plane for unit depth.
    ///
    /// # Errors
    /// [`Error::NeedsDirectMethod`]; [`Error::UnknownSide`].
    pub fn heat_flow(&self, side: usize) -> Result<HeatFlow, Error> {
        self.check_side(side)?;
        Ok(self.flow_over(Unit::Gradient, |other| other == side))
    }

    /// The heat that enters the domain through `side` in unit time, ∫ k ∂u/∂n, as a function of time. In the plane it is
    /// that for unit depth.
    ///
    /// # Errors
    /// Those of [`heat_flow`](Self::heat_flow); [`Error::NeedsConductivity`].
    pub fn power(&self, side: usize) -> Result<HeatFlow, Error> {
        self.check_side(side)?;
        if !self.problem().has_conductivity() {
            return Err(Error::NeedsConductivity { what: "a power" });
        }
        Ok(self.power_over(|other| other == side))
    }

    fn check_side(&self, side: usize) -> Result<(), Error> {
        let count = self.problem().geometry().side_count();
        if self.problem().formulation() != Method::Direct {
            Err(Error::NeedsDirectMethod)
        } else if side >= count {
            Err(Error::UnknownSide { side, count })
        } else {
            Ok(())
        }
    }

    /// The integral of Φ over the chosen sides, whichever the method, times the conductivity if there is one.
    #[doc(hidden)]
    pub fn power_over(&self, is_chosen: impl Fn(usize) -> bool) -> HeatFlow {
        self.flow_over(Unit::Power, is_chosen)
    }

    fn flow_over(&self, unit: Unit, is_chosen: impl Fn(usize) -> bool) -> HeatFlow {
        HeatFlow::shown(&Flow::sum(self.chosen_flows(unit, is_chosen).into_iter()), self.degree_of_flows())
    }

    /// The degree in time of the flows on their intervals. One that is known at all times counts as linear.
    #[doc(hidden)]
    pub fn degree_of_flows(&self) -> usize {
        match self.response() {
            Some(_) => usize::from(!self.problem().is_steady()),
            None => self.degree().time(),
        }
    }

    /// The integral of Φ over each side, in one pass over the elements.
    #[doc(hidden)]
    pub fn flows(&self, unit: Unit) -> Vec<Flow> {
        self.chosen_flows(unit, |_| true)
    }

    fn chosen_flows(&self, unit: Unit, is_chosen: impl Fn(usize) -> bool) -> Vec<Flow> {
        let chosen: Vec<bool> = (0..self.problem().geometry().side_count()).map(is_chosen).collect();
        if let Some(response) = self.response() {
            let of_side =
                |side: usize| if chosen[side] { response.flow(side, unit) } else { Flow::default() };
            return (0..chosen.len()).map(of_side).collect();
        }
        let ending_as_given = |(side, flow): (usize, Flow)| match chosen[side]
            .then(|| self.equation().data().last_inflow(side, unit))
            .flatten()
        {
            Some(inflow) => flow.ending_at(inflow.value),
            None => flow,
        };
        Flow::of_chosen(&self.parts().spaces, &self.parts().data.flux, unit, &chosen)
            .into_iter()
            .enumerate()
            .map(ending_as_given)
            .collect()
    }
}
