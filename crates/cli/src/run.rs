//! What stays the same through a run of `heatbem solve`.

use std::time::{Duration, Instant};

use crate::arguments::Solve;
use crate::console::{Console, figure};
use crate::input::Input;
use crate::kind::Kind;

/// From this age of a run on, its steps are worth the time of forcing them to the disk,
/// and long enough to show their progress. Each of these takes some milliseconds, which is then
/// about a hundredth of the run.
pub const LONG_RUN: Duration = Duration::from_millis(500);

pub struct Run<'a, P: Kind> {
    pub arguments: &'a Solve,
    pub input: Input<P>,
    /// The accuracy at the probes, if the run is to one.
    pub accuracy: Option<f64>,
    pub console: Console,
    pub start: Instant,
}

impl<P: Kind> Run<'_, P> {
    /// How the run refines, in words.
    pub fn strategy(&self) -> String {
        let degree = self.arguments.degree.map(|degree| format!(", degree {degree}")).unwrap_or_default();
        match self.accuracy {
            Some(accuracy) => format!("to an accuracy of {}{degree}", figure(accuracy)),
            None => self.arguments.strategy() + &degree,
        }
    }

    pub fn is_long(&self) -> bool {
        self.start.elapsed() > LONG_RUN
    }
}
