//! What stays the same through a run.

use std::sync::Arc;
use std::time::{Duration, Instant};

use heatbem::{Method, Problem};

use crate::event::Event;
use crate::input::Input;
use crate::options::Options;
use crate::runnable::Runnable;
use crate::words::figure;

/// From this age of a run on, its steps are worth the time of forcing them to the disk. That takes some milliseconds,
/// which is then about a hundredth of the run.
const LONG_RUN: Duration = Duration::from_millis(500);

pub type Listener<D> = Arc<dyn Fn(Event<'_, D>) + Send + Sync>;

pub struct Run<'a, D: Runnable> {
    pub options: &'a Options,
    pub input: &'a Input<D>,
    /// The accuracy at the probes, if the run is to one.
    pub accuracy: Option<f64>,
    pub listener: Listener<D>,
    pub start: Instant,
}

impl<D: Runnable> Run<'_, D> {
    pub fn problem(&self) -> &Problem<D> {
        self.input.file().problem()
    }

    /// Whether the method gives heat flows.
    pub fn is_direct(&self) -> bool {
        self.problem().formulation() == Method::Direct
    }

    pub fn tell(&self, event: Event<'_, D>) {
        (self.listener)(event);
    }

    /// How the run refines, in words.
    pub fn strategy(&self) -> String {
        let degree = self.options.degree.map(|degree| format!(", degree {degree}")).unwrap_or_default();
        match self.accuracy {
            Some(accuracy) => format!("to an accuracy of {}{degree}", figure(accuracy)),
            None => self.options.strategy() + &degree,
        }
    }

    pub fn is_long(&self) -> bool {
        self.start.elapsed() > LONG_RUN
    }
}
