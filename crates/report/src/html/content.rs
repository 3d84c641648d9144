//! What the sections of the page are made from.

use heatbem::{Method, Problem, Record, Step};

use crate::balance::HeatBalance;
use crate::field::Field;
use crate::flow::Group;

/// A run, and what the caller has added to it.
#[derive(Debug, Clone)]
pub(super) struct Content<'a> {
    pub history: &'a [Record],
    pub last: &'a Step,
    pub facts: Vec<(String, String)>,
    pub groups: Vec<Group>,
    pub field: Option<&'a Field>,
    pub probes: Vec<[f64; 4]>,
    pub probe_errors: Option<Vec<f64>>,
    /// The degrees in space and in time.
    pub degree: Option<[usize; 2]>,
    pub unknowns: Option<usize>,
    /// The estimates for the last rates and for the totals of the sides.
    pub heat_errors: Option<[Vec<f64>; 2]>,
    pub balance: Option<&'a HeatBalance>,
    pub region_names: Vec<Option<String>>,
}

impl Content<'_> {
    pub fn heat_problem(&self) -> &Problem {
        self.last.solution().equation().problem()
    }

    pub fn is_direct(&self) -> bool {
        self.heat_problem().formulation() == Method::Direct
    }
}
