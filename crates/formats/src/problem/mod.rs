//! The problem file: TOML → keys → domain, data and output.

mod conditions;
mod domain;
pub(crate) mod keys;
mod output;
mod source;

use std::collections::BTreeMap;
use std::path::Path;

use heatbem::{Method, Problem};
use toml::Spanned;

use crate::error::quoted;
use crate::text::Text;
use crate::{Error, limits};
pub use conditions::SideGroup;
use keys::Keys;
pub use output::Output;
use source::{Data, Source};

/// A problem file, read and checked. The [crate's front page](crate) has an example.
///
/// | key | value |
/// |---|---|
/// | `end_time` | T > 0 |
/// | `diffusivity` | κ > 0 in u_t = κ Δu; default 1 |
/// | `initial` | a number, or a [`Formula`](crate::Formula) in x, y; default 0 |
/// | `dirichlet` | the same in t, x, y; not needed if every side has its own |
/// | `method` | `"direct"` (the default) or `"indirect"` |
/// | `baseline` | the constant that is taken off all data before solving |
/// | `version` | 1, the [version](crate::FORMAT_VERSION) of the format; optional |
/// | `[domain]` | one of `polygon` (with `arcs`, if any), `circle`, `curve` and `file`; `name`; `exterior` |
/// | `[[domain.holes]]` | the same but for `exterior` |
/// | `[[boundary]]` | `sides` or `name`, and their `dirichlet` |
/// | `[output]` | see [`Output`] |
#[derive(Clone, Debug)]
pub struct ProblemFile {
    problem: Problem,
    initial: String,
    groups: Vec<SideGroup>,
    names: BTreeMap<String, Vec<usize>>,
    output: Output,
    notes: Vec<String>,
}

impl ProblemFile {
    /// Reads a problem file, and the outline files that it names.
    ///
    /// # Errors
    /// [`Error::Read`]; [`Error::Geometry`] if the outlines bound no domain; [`Error::Content`] for all else,
    /// such as an unknown key, a wrong formula, a side with no data or with data twice, or a probe outside the
    /// domain. Formulas that are not finite at some points only are found when solving.
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_text(&Text::read(file.as_ref(), limits::PROBLEM_BYTES)?)
    }

    /// Reads the `content` of a problem file. `file` names it in messages, and outline files are relative to it.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse(file: impl AsRef<Path>, content: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::from_text(&Text::decode(file.as_ref(), content.into())?)
    }

    /// The problem, ready to solve.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The initial temperature as the user wrote it.
    pub fn initial(&self) -> &str {
        &self.initial
    }

    /// The sides by their data: the `[[boundary]]` tables in order, then the rest. Each side is in one group.
    pub fn groups(&self) -> &[SideGroup] {
        &self.groups
    }

    /// Each name that a `[[boundary]]` table may use, with its sides.
    pub fn names(&self) -> impl Iterator<Item = (&str, &[usize])> {
        self.names.iter().map(|(name, sides)| (name.as_str(), sides.as_slice()))
    }

    /// Where and when the temperature is wanted.
    pub fn output(&self) -> &Output {
        &self.output
    }

    /// What was changed in reading, such as repeated points that were dropped, and what has no effect or may be
    /// missing, in sentences for the user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    fn from_text(text: &Text) -> Result<Self, Error> {
        let (keys, source) = (Keys::read(text)?, Source(text));
        let end_time = keys.end_time.as_ref().ok_or_else(|| text.error(None, "`end_time` is missing"))?;
        let shape = keys.domain.as_ref().ok_or_else(|| text.error(None, "the table [domain] is missing"))?;
        let duration = source.positive("end_time", end_time)?;
        let mut domain = domain::read(&source, shape)?;

        let problem = Problem::new(domain.boundary.clone(), duration);
        let mut problem = problem.map_err(|error| source.error(end_time, error.to_string()))?;
        if let Some(diffusivity) = &keys.diffusivity {
            problem = problem.diffusivity(source.positive("diffusivity", diffusivity)?);
        }
        if let Some(name) = &keys.method {
            problem = problem.method(method(&source, name)?);
        }
        if let Some(baseline) = keys.baseline {
            problem = problem.baseline(baseline.0);
        }
        if let Some(initial) = &keys.initial {
            problem = match source.data("initial", initial, ["x", "y"])? {
                Data::Value(value) => problem.initial_value(value),
                Data::Varying(_) if domain.boundary.is_exterior() => {
                    return Err(source.error(initial, "on an exterior domain `initial` must be a constant"));
                }
                Data::Varying(formula) => {
                    let searched = formula.clone();
                    problem.initial(move |point| formula.evaluate(point)).search_initial(
                        move |[low, high]| searched.hidden_height([[low[0], high[0]], [low[1], high[1]]]),
                    )
                }
            };
        }
        let (problem, groups) =
            conditions::apply(&source, problem, &mut domain, keys.dirichlet.as_ref(), &keys.boundary)?;
        Ok(Self {
            output: Output::read(&source, &keys.output, &problem, domain.hints.extent.as_deref())?,
            initial: keys.initial.map_or_else(|| "0".into(), |initial| initial.get_ref().spelling()),
            problem,
            groups,
            names: domain.names,
            notes: domain.notes,
        })
    }
}

fn method(source: &Source<'_>, name: &Spanned<String>) -> Result<Method, Error> {
    match name.get_ref().trim().to_lowercase().as_str() {
        "direct" => Ok(Method::Direct),
        "indirect" => Ok(Method::Indirect),
        _ => Err(source
            .error(name, format!("`method` is \"direct\" or \"indirect\", not {}", quoted(name.get_ref())))),
    }
}
