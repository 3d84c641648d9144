//! Shows that a run is alive: on a terminal by a line with a running clock, and in a log by a line now and then.

use std::io::{self, Write};
use std::time::Duration;

use heatbem::Domain;
use heatbem_run::Event;
use indicatif::{ProgressBar, ProgressStyle};

/// Often enough to look alive, and seldom enough to cost nothing over a slow connection.
pub const TICK: Duration = Duration::from_millis(200);
/// A log gets a line after it has been silent for this long. A run of an hour then adds a few hundred.
const SILENCE: Duration = Duration::from_secs(10);

/// What is being done, and how that is shown. Times count from the start of the command.
#[derive(Default)]
pub struct Progress {
    is_terminal: bool,
    /// None while nothing is under way.
    pub activity: Option<String>,
    last_output: Duration,
    spinner: Option<ProgressBar>,
}

impl Progress {
    /// Nothing is under way at first.
    pub fn new(is_terminal: bool) -> Self {
        Self { is_terminal, ..Self::default() }
    }

    /// To be called after every [`TICK`].
    pub fn tick(&mut self, now: Duration) {
        if !self.is_terminal {
            if let Some(line) = self.line_for_log(now) {
                let _ = writeln!(io::stderr(), "{line}");
            }
        } else if let Some(activity) = &self.activity {
            let spinner = self.spinner.get_or_insert_with(new_spinner);
            spinner.set_message(activity.clone());
            spinner.tick();
        }
    }

    fn line_for_log(&mut self, now: Duration) -> Option<String> {
        let activity = self.activity.as_ref().filter(|_| now >= self.last_output + SILENCE)?;
        self.last_output = now;
        Some(format!("progress: {} s, {activity}", now.as_secs()))
    }

    /// Makes way for other output.
    pub fn give_way(&mut self, now: Duration) {
        self.last_output = now;
        if let Some(spinner) = self.spinner.take() {
            spinner.finish_and_clear();
        }
    }
}

/// What a run does from this event on, if that changes.
pub fn activity<D: Domain>(event: &Event<'_, D>) -> Option<String> {
    match event {
        Event::Progress(at) => {
            Some(format!("step {}, {} elements: {}", at.step(), at.elements(), at.phase()))
        }
        Event::Writing => Some("writing the results".into()),
        _ => None,
    }
}

fn new_spinner() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed:>3}  {wide_msg}");
    ProgressBar::new_spinner().with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_gets_a_line_after_each_ten_seconds_of_silence() {
        let mut progress = Progress::new(false);
        progress.activity = Some("solving".into());
        let mut lines = Vec::new();
        for now in (0..60).map(Duration::from_secs) {
            match now.as_secs() {
                25 => progress.give_way(now),
                40 => progress.activity = None,
                _ => lines.extend(progress.line_for_log(now)),
            }
        }
        assert_eq!(lines, [10, 20, 35].map(|seconds| format!("progress: {seconds} s, solving")));
    }
}
