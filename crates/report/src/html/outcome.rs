//! How a run ended, and how the page says so.

use heatbem::{Domain, Step};

/// How a run ended. Only [`Finished`](Outcome::Finished) looks like a success in the report, and
/// only if that has no [`warning`](crate::Report::warning).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The loop came to its end, for the reason that [`Step::stop`](heatbem::Step::stop) gives. If that is no
    /// [success](heatbem::Stop::is_success), the run is shown as not converged all the same.
    Finished,
    /// The run goes on, or it was killed before it could say otherwise.
    Unfinished,
    /// The user stopped the run.
    Interrupted,
    /// The run ended short of its goal; the text says how.
    Unconverged(String),
    /// The run ended with this error.
    Failed(String),
}

/// The banner at the top of the page.
pub(super) struct Verdict {
    /// `good`, `warning` or `bad`, as in the style sheet.
    pub class: &'static str,
    pub headline: &'static str,
    pub detail: String,
}

impl Outcome {
    pub(super) fn verdict<D: Domain>(&self, last: &Step<D>, warnings: usize) -> Verdict {
        let (class, headline, reason) = match (self, last.stop()) {
            (Outcome::Finished, Some(stop)) if !stop.is_success() => {
                ("warning", "Not converged", stop.to_string())
            }
            (Outcome::Finished, Some(stop)) => ("good", "Finished", stop.to_string()),
            (Outcome::Finished, None) => ("good", "Finished", String::new()),
            (Outcome::Unfinished, _) => {
                ("warning", "Not finished", "the run is still going, or it was killed".to_owned())
            }
            (Outcome::Interrupted, _) => {
                ("warning", "Interrupted", "the run was stopped before its end".to_owned())
            }
            (Outcome::Unconverged(reason), _) => ("warning", "Not converged", reason.clone()),
            (Outcome::Failed(error), _) => ("bad", "Failed", error.clone()),
        };
        let mut detail = reason.trim_end().trim_end_matches('.').to_owned();
        if !detail.is_empty() {
            detail.push_str(". ");
        }
        if class != "good" {
            detail +=
                &format!("All results below are those of step {}, the last one finished.", last.index());
        }
        match (class, warnings) {
            ("good", 1) => Verdict { class: "warning", headline: "Finished with a warning", detail },
            ("good", 2..) => Verdict { class: "warning", headline: "Finished with warnings", detail },
            _ => Verdict { class, headline, detail },
        }
    }
}
