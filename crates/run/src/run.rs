//! What stays the same through a run.

use std::sync::Arc;
use std::time::{Duration, Instant};

use heatbem::{Method, Problem};

use crate::event::Event;
use crate::input::Input;
use crate::note::Note;
use crate::options::{Aim, Options};
use crate::runnable::Runnable;
use crate::words::{default_accuracy, figure};

/// From this age of a run on, its steps are worth the time of forcing them to the disk. That takes some milliseconds,
/// which is then about a hundredth of the run.
const LONG_RUN: Duration = Duration::from_millis(500);

pub type Listener<D> = Arc<dyn Fn(Event<'_, D>) + Send + Sync>;

pub struct Run<'a, D: Runnable> {
    pub options: &'a Options,
    pub input: &'a Input<D>,
    pub aim: Aim,
    pub listener: Listener<D>,
    pub start: Instant,
}

impl<'a, D: Runnable> Run<'a, D> {
    pub fn new(input: &'a Input<D>, options: &'a Options, listener: Listener<D>) -> Self {
        let output = input.file().output();
        let aim = options.aim([output.accuracy(), output.relative_accuracy()]);
        Self { options, input, aim, listener, start: Instant::now() }
    }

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

    /// Tells that the first step begins, and the notes on the problem file.
    pub fn announce(&self) {
        self.tell(Event::Started { strategy: &self.strategy() });
        for note in self.input.file().notes() {
            self.tell(Event::Note(Note::Input(note.clone())));
        }
    }

    /// How the run refines, in words.
    pub fn strategy(&self) -> String {
        let degree = self.options.degree.map(|degree| format!(", degree {degree}")).unwrap_or_default();
        match self.aim {
            Aim::Eta => self.options.strategy() + &degree,
            Aim::Accuracy(accuracy) => format!("to an accuracy of {}{degree}", figure(accuracy)),
            Aim::Relative(share, accuracy) => {
                let or_else =
                    accuracy.map(|accuracy| format!(" or {}", figure(accuracy))).unwrap_or_default();
                format!("to an accuracy of {} of the change{or_else}{degree}", figure(share))
            }
            Aim::DefaultAccuracy => format!("to an accuracy of {}{degree}", default_accuracy::<D>()),
        }
    }

    pub fn is_by_eta(&self) -> bool {
        self.aim == Aim::Eta
    }

    pub fn is_long(&self) -> bool {
        self.start.elapsed() > LONG_RUN
    }
}
