//! The conditions on all sides of a boundary, in the plane or in space.

use std::sync::Arc;

use super::condition::{Condition, Term};
use super::datum::Datum;
use crate::error::Error;

/// A kink inside a slab costs some ten levels of bisection, and one between two slabs nothing. But many slabs make every
/// step dear, where few of the kinks matter to a probe.
const MOST_SLABS: usize = 32;
/// The shortest slab, over the end time. Rows that are closer stand for a jump.
const LEAST_SLAB: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(crate) struct Conditions {
    /// What holds on the sides that have no condition of their own.
    default: Condition,
    /// Whether that has been set, and is not just the temperature zero.
    has_default: bool,
    /// Those that were set together share theirs.
    by_side: Arc<Vec<Option<Arc<Condition>>>>,
    /// The first side that was named but does not exist.
    unknown_side: Option<usize>,
}

impl Conditions {
    /// The temperature zero on so many sides.
    pub fn new(sides: usize) -> Self {
        Self {
            default: Condition::temperature(0.0),
            has_default: false,
            by_side: Arc::new(vec![None; sides]),
            unknown_side: None,
        }
    }

    pub fn set(&mut self, sides: impl IntoIterator<Item = usize>, condition: &Condition) {
        let by_side = Arc::make_mut(&mut self.by_side);
        let condition = Arc::new(condition.clone());
        for side in sides {
            let Some(place) = by_side.get_mut(side) else {
                self.unknown_side.get_or_insert(side);
                break;
            };
            *place = Some(condition.clone());
        }
    }

    pub fn set_default(&mut self, condition: Condition) {
        self.default = condition;
        self.has_default = true;
    }

    pub fn of(&self, side: usize) -> &Condition {
        self.by_side[side].as_deref().unwrap_or(&self.default)
    }

    fn all(&self) -> impl Iterator<Item = &Condition> {
        (0..self.by_side.len()).map(|side| self.of(side))
    }

    pub fn are_dirichlet(&self) -> bool {
        self.all().all(Condition::is_dirichlet)
    }

    /// Whether any of them needs the conductivity.
    pub fn need_conductivity(&self) -> bool {
        self.all().any(|condition| !condition.is_dirichlet() && !condition.is_insulated())
    }

    /// Checks that the sides that were named exist, and that all have a condition if any has.
    pub fn check_sides(&self) -> Result<(), Error> {
        if let Some(side) = self.unknown_side {
            return Err(Error::UnknownSide { side, count: self.by_side.len() });
        }
        let is_begun = self.by_side.iter().any(Option::is_some);
        match self.by_side.iter().position(Option::is_none) {
            Some(side) if is_begun && !self.has_default => Err(Error::NoCondition { side }),
            _ => Ok(()),
        }
    }

    pub fn check_data(&self, end_time: f64) -> Result<(), Error> {
        self.all().enumerate().try_for_each(|(side, condition)| condition.check(side, end_time))
    }

    /// The ends of the first slabs: the rows of their series and of `others`, if those are few, and the end time.
    pub fn slab_ends<'a>(&'a self, others: impl Iterator<Item = &'a Datum>, end_time: f64) -> Vec<f64> {
        let data = self.all().flat_map(|condition| &condition.terms).flat_map(Term::data);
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
