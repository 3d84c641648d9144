//! What the sections of the page are made from.

use heatbem::{Domain, Errors, Method, Problem, Record, Step};

use crate::balance::HeatBalance;
use crate::extremes::Extremes;
use crate::flow::Group;
use crate::surface::Checks;

/// A run, and what the caller has added to it.
#[derive(Debug, Clone)]
pub struct Content<'a, D: Domain> {
    pub history: &'a [Record],
    pub last: &'a Step<D>,
    pub facts: Vec<(String, String)>,
    pub groups: Vec<Group>,
    /// The errors of the last step's solution, if they are known.
    pub errors: Option<Errors<D>>,
    /// Of its surface temperature, if they have been made already.
    pub checks: Option<&'a Checks>,
    /// Of the temperature in the pictures.
    pub field_extremes: Option<Extremes>,
    pub probes: Vec<Probe>,
    /// Those of the last probes.
    pub extreme_labels: Vec<String>,
    pub probe_errors: Option<Vec<f64>>,
    /// The estimates for the last rates and for the totals of the sides.
    pub heat_errors: Option<[Vec<f64>; 2]>,
    pub balance: Option<&'a HeatBalance>,
    pub region_names: Vec<Option<String>>,
}

#[derive(Debug, Clone)]
pub struct Probe {
    /// The time and the coordinates.
    pub at: Vec<f64>,
    pub u: f64,
}

impl Probe {
    /// From a row that ends with the temperature.
    pub fn of(row: &[f64]) -> Self {
        let (&u, at) = row.split_last().unwrap_or((&f64::NAN, &[]));
        Probe { at: at.to_vec(), u }
    }
}

impl<D: Domain> Content<'_, D> {
    pub fn problem(&self) -> &Problem<D> {
        self.last.solution().problem()
    }

    pub fn side_count(&self) -> usize {
        self.problem().geometry().side_count()
    }

    pub fn is_direct(&self) -> bool {
        self.problem().formulation() == Method::Direct
    }
}
