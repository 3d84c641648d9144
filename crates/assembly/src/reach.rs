//! A trust region for laws that are not monotone in the temperature.
//!
//! Where more heat leaves a surface as it cools, as in transition boiling, the tangent has a negative h. The linear problem
//! then grows exponentially or is singular, and no share of Newton's step need lead anywhere. So far from the solution the
//! slope is that of the steepest secant to any temperature within a *reach*. A step that stays within the reach then falls
//! short of the solution rather than overshoots, as in the monotone iteration for sub- and supersolutions. The reach
//! follows the steps, and as both go to zero the secant becomes Newton's tangent.

/// A step that is refused multiplies the reach by this, and one that is taken divides it by no more.
const FACTOR: f64 = 4.0;
/// The next step may be this many times as long as the last.
const ROOM: f64 = 1.5;

/// How far from the present temperatures the slopes are taken.
#[derive(Clone, Copy, Debug)]
pub struct Reach(f64);

impl Reach {
    /// For temperatures that may be this `distance` from the solution.
    pub fn new(distance: f64) -> Self {
        Self(distance)
    }

    /// In the unit of the temperatures.
    pub fn distance(self) -> f64 {
        self.0
    }

    /// Whether a step of this `length` may be taken, which is infinite if none was found. Sets the reach for the next.
    pub fn admits(&mut self, length: f64) -> bool {
        let is_within = length <= self.0;
        self.0 = if is_within { (ROOM * length).max(self.0 / FACTOR) } else { FACTOR * self.0 };
        is_within
    }
}
