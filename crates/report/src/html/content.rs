//! What the sections of the page are made from.

use heatbem::Record;

use super::last::Last;
use crate::balance::HeatBalance;
use crate::field::Field;
use crate::flow::Group;
use crate::solid;

/// A run, and what the caller has added to it.
#[derive(Debug, Clone)]
pub(super) struct Content<'a> {
    pub history: &'a [Record],
    pub last: Last<'a>,
    pub facts: Vec<(String, String)>,
    pub groups: Vec<Group>,
    pub field: Option<&'a Field>,
    pub solid_field: Option<&'a solid::Field>,
    pub probes: Vec<Probe>,
    pub probe_errors: Option<Vec<f64>>,
    /// The degrees in space and in time.
    pub degree: Option<[usize; 2]>,
    pub unknowns: Option<usize>,
    /// The estimates for the last rates and for the totals of the sides.
    pub heat_errors: Option<[Vec<f64>; 2]>,
    pub balance: Option<&'a HeatBalance>,
    pub region_names: Vec<Option<String>>,
}

#[derive(Debug, Clone)]
pub(super) struct Probe {
    /// The time and the coordinates.
    pub at: Vec<f64>,
    pub u: f64,
}

impl Probe {
    /// From a row that ends with the temperature.
    pub fn of<const N: usize>(row: &[f64; N]) -> Self {
        Probe { at: row[..N - 1].to_vec(), u: row[N - 1] }
    }
}

impl Content<'_> {
    /// The range of the temperature in the pictures.
    pub fn field_range(&self) -> Option<[f64; 2]> {
        self.field.map(Field::range).or(self.solid_field.map(solid::Field::range))
    }
}
