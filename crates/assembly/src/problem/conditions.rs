//! The conditions on all sides of a boundary, in the plane or in space.

use std::sync::Arc;

use super::{Condition, Datum, Term};
use crate::error::Error;

/// A kink inside a slab costs some ten levels of bisection, and one between two slabs nothing. But many slabs make every
/// step dear, where few of the kinks matter to a probe.
const MOST_SLABS: usize = 32;
/// The shortest slab, over the end time. Rows that are closer stand for a jump.
const LEAST_SLAB: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(crate) struct Conditions {
    /// What holds on the sides that have no condition of their own.
    pub everywhere: Condition,
    own: Arc<Vec<Option<Condition>>>,
    /// The first side that was named but does not exist.
    unknown_side: Option<usize>,
}

impl Conditions {
    /// The temperature zero on so many sides.
    pub fn new(sides: usize) -> Self {
        Self {
            everywhere: Condition::dirichlet_value(0.0),
            own: Arc::new(vec![None; sides]),
            unknown_side: None,
        }
    }

    pub fn set(&mut self, sides: impl IntoIterator<Item = usize>, condition: &Condition) {
        let own = Arc::make_mut(&mut self.own);
        for side in sides {
            let Some(place) = own.get_mut(side) else {
                self.unknown_side.get_or_insert(side);
                break;
            };
            *place = Some(condition.clone());
        }
    }

    pub fn of(&self, side: usize) -> &Condition {
        self.own[side].as_ref().unwrap_or(&self.everywhere)
    }

    fn all(&self) -> impl Iterator<Item = &Condition> {
        (0..self.own.len()).map(|side| self.of(side))
    }

    pub fn are_dirichlet(&self) -> bool {
        self.all().all(Condition::is_dirichlet)
    }

    /// Whether any of them needs the conductivity, and how to name them then.
    pub fn need_conductivity(&self) -> (bool, &'static str) {
        (
            self.all().any(|own| !own.is_dirichlet() && !own.is_insulated()),
            "a heat flux, convection or radiation",
        )
    }

    pub fn check_sides(&self) -> Result<(), Error> {
        self.unknown_side.map_or(Ok(()), |side| Err(Error::UnknownSide { side, count: self.own.len() }))
    }

    pub fn check_data(&self, end_time: f64) -> Result<(), Error> {
        self.all().enumerate().try_for_each(|(side, own)| own.check(side, end_time))
    }

    /// The ends of the first slabs: the rows of their series and of `others`, if those are few, and the end time.
    pub fn slab_ends<'a>(&'a self, others: impl Iterator<Item = &'a Datum>, end_time: f64) -> Vec<f64> {
        let data = self.all().flat_map(|own| &own.terms).flat_map(Term::data);
        let (mut times, least) = (Vec::new(), LEAST_SLAB * end_time);
        for &[time, _] in data.chain(others).flat_map(Datum::rows) {
            if least < time
                && time < end_time - least
                && times.iter().all(|known: &f64| (known - time).abs() > least)
            {
                times.push(time);
            }
            if times.len() > MOST_SLABS {
                times.clear();
                break;
            }
        }
        times.sort_by(f64::total_cmp);
        times.push(end_time);
        times
    }
}
