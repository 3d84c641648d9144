//! The subdomains of a problem in either dimension, with their sources.

use heatbem_assembly::internal::Bulk;
use heatbem_assembly::{Geometry, Problem, Start};

use crate::error::{Error, Obstacle};
use crate::model::Body;
use crate::time::loads::{Channel, Loads};

/// q in a subdomain at a time, if it has a source.
type Source<'a> = &'a (dyn Fn(usize, f64) -> Option<Result<f64, heatbem_assembly::Error>> + Send + Sync);

#[derive(Clone, Copy)]
pub(crate) struct Bodies<'a, D: Geometry> {
    pub problem: &'a Problem<D>,
    pub source: Source<'a>,
}

impl<'a, D: Geometry> Bodies<'a, D> {
    pub fn check_initial(&self) -> Result<(), Obstacle> {
        let varies = |bulk: Bulk| self.problem.initial_value_of(bulk.region).is_none();
        if self.problem.bulks().any(varies) { Err(Obstacle::VaryingInitial) } else { Ok(()) }
    }

    /// The least and the greatest.
    pub fn conductivities(&self) -> [f64; 2] {
        let all = self.problem.bulks().map(|bulk| self.problem.conductivity_of(bulk.region));
        all.fold([f64::INFINITY, 0.0], |[least, most], k| [least.min(k), most.max(k)])
    }

    /// One for each source. A body of the volume V with the power q V gets about q V²ᐟᵈ / k warmer.
    pub fn channels(&self) -> Vec<Channel<'a>> {
        let source = self.source;
        let channel = |(index, bulk): (usize, Bulk)| Channel {
            histories: vec![Box::new(move |t| source(index, t).unwrap_or(Ok(0.0)))],
            to_kelvin: bulk.volume.powf(2.0 / D::AXES.len() as f64) / self.conductivities()[0],
        };
        self.problem
            .bulks()
            .enumerate()
            .filter(|&(index, _)| source(index, 0.0).is_some())
            .map(channel)
            .collect()
    }

    /// For these `loads`, with temperatures that count from the `baseline`.
    pub fn all(&self, loads: &Loads, baseline: f64) -> Result<Vec<Body>, Error> {
        let body = |(index, bulk): (usize, Bulk)| {
            Ok(Body {
                conductivity: self.problem.conductivity_of(bulk.region),
                diffusivity: self.problem.kappa_of(bulk.region),
                is_exterior: bulk.volume.is_infinite(),
                initial: self.problem.initial_value_of(bulk.region).map_or(0.0, |initial| initial - baseline),
                sources: loads.shapes(|t| (self.source)(index, t).unwrap_or(Ok(0.0)))?,
                contacts: self.contacts_of(index),
                depth: bulk.volume / bulk.wall,
            })
        };
        self.problem.bulks().enumerate().map(body).collect()
    }

    fn contacts_of(&self, body: usize) -> Vec<(usize, f64)> {
        let all = (0..self.problem.bulks().len())
            .map(|other| (other, self.problem.resistance_between([body, other])));
        all.filter(|&(_, resistance)| resistance > 0.0).collect()
    }

    /// The best conductance, across a `length` of the domain or a unit of its depth, over all that holds the temperature: the
    /// `exchange` ∫ h through the sides, and the heat capacity over the end time. A steady or a periodic start has only the former.
    pub fn leakiness(&self, exchange: f64, length: f64) -> f64 {
        let problem = self.problem;
        let capacity =
            |bulk: Bulk| problem.conductivity_of(bulk.region) / problem.kappa_of(bulk.region) * bulk.volume;
        let mut held = exchange;
        if problem.starts_from() == Start::Given {
            held += problem.bulks().map(capacity).sum::<f64>() / problem.end_time();
        }
        // An h may vanish but for a patch between the points at which it is taken.
        if held > 0.0 { (self.conductivities()[1] * length / held).max(1.0) } else { 1.0 }
    }
}
