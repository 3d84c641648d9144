//! The problem file: TOML → keys → domain, data and output.

mod any;
mod conditions;
mod datum;
mod demands;
mod domain;
mod initial;
mod keys;
mod law;
mod material;
mod open;
mod output;
mod regions;
pub(crate) mod solid;
mod source;
pub(crate) mod syntax;
mod values;

use std::collections::BTreeMap;

use heatbem::{Method, Problem};
use toml::Spanned;

use crate::error::quoted;
use crate::{Error, OutlineFile};
pub use any::AnyProblemFile;
pub use conditions::SideGroup;
use conditions::Sides;
use datum::DataReader;
use demands::Demand;
use keys::{Keys, ShapeKeys};
use material::MaterialKeys;
pub use output::Output;
use source::Source;

/// The file of a problem in the plane, read and checked. The [crate's front page](crate) has an example.
///
/// | key | value |
/// |---|---|
/// | `end_time` | T > 0 |
/// | `conductivity`, `heat_capacity`, `diffusivity` | any two of k, ρc and κ = k/ρc, or κ alone; default κ = 1 |
/// | `density`, `specific_heat` | ρ and c, in place of `heat_capacity` |
/// | `initial` | a number, or a [`Formula`](crate::Formula) in x, y; default 0 |
/// | `dirichlet` | the same in t, x, y, or `{ table = [[t, value], …] }`, or `{ file, time, value }` |
/// | `flux`, `convection = { h, ambient }`, `radiation = { emissivity, ambient }` | in place of `dirichlet`, with data in the same forms; they add up |
/// | `source` | a power per volume, in the same forms but in t alone |
/// | `method` | `"direct"` (the default) or `"indirect"` |
/// | `baseline` | the constant that is taken off all data before solving |
/// | `version` | 1, the [version](crate::FORMAT_VERSION) of the format; optional |
/// | `[domain]` | one of `polygon` (with `arcs`, if any), `circle`, `curve` and `file`; `name`; `exterior` |
/// | `[[domain.holes]]` | the same but for `exterior` |
/// | `[[boundary]]` | `sides` or `name`, and their condition, in place of that at the top |
/// | `[[region]]` | an outline or the `name` of a physical surface; its material, `source` and `initial` |
/// | `[output]` | see [`Output`] |
#[derive(Clone, Debug)]
pub struct ProblemFile {
    problem: Problem,
    initial: String,
    groups: Vec<SideGroup>,
    region_names: Vec<Option<String>>,
    /// That of what lies in no region, and then those of the regions.
    sources: Vec<Option<String>>,
    names: BTreeMap<String, Vec<usize>>,
    output: Output,
    notes: Vec<String>,
}

impl ProblemFile {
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

    /// The `name` of each of the problem's [regions](Problem::region_list), in order. A physical surface that
    /// consists of separate pieces gives a region for each, all with its name.
    pub fn region_names(&self) -> &[Option<String>] {
        &self.region_names
    }

    /// The `source` of a region, or for `None` of what lies in none, as the user wrote it.
    pub fn source_of(&self, region: Option<usize>) -> Option<&str> {
        self.sources.get(region.map_or(Some(0), |region| region.checked_add(1))?)?.as_deref()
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

    /// `outline` is the content of the domain's `file`, if that has been read.
    fn from_keys(
        source: Source<'_>,
        keys: &Keys,
        head: &Head<'_>,
        outline: Option<OutlineFile>,
    ) -> Result<Self, Error> {
        let &Head { end_time, duration, shape } = head;
        let mut domain = domain::read_with(&source, shape, outline)?;

        let problem = Problem::new(domain.boundary.clone(), duration);
        let mut problem = problem.map_err(|error| source.error(end_time, error.to_string()))?;
        if let Some(name) = &keys.method {
            problem = problem.method(method(&source, name)?);
        }
        if let Some(baseline) = &keys.baseline {
            problem = problem.baseline(baseline.get_ref().0);
        }
        let (data, mut demands) =
            (DataReader { source: &source, end_time: duration, in_space: false }, Vec::new());
        problem = MaterialKeys::of_top(keys).read(&source)?.apply(problem);
        problem = initial::apply(&source, problem, keys.initial.as_ref())?;
        if let Some(given) = &keys.source
            && let Some(datum) = data.source_term(given)?
        {
            if domain.boundary.is_exterior() {
                return Err(
                    source.error(given, "on an exterior domain only a [[region]] can have a `source`")
                );
            }
            demands.push(Demand::new(given, "`source`", true));
            problem = problem.source(datum);
        }
        let point = |side, s| {
            let [x, y] = domain.boundary.point(side, s);
            [x, y, 0.0]
        };
        let sides = Sides {
            count: domain.boundary.side_count(),
            names: &domain.names,
            first_renumbered: domain.first_renumbered,
            names_hint: domain.hints.names.as_deref(),
            points: &|side| [0.5, 0.01, 0.25, 0.75, 0.99].map(|s| point(side, s)).into(),
        };
        let conditions = conditions::read(&data, keys, &sides, &mut domain.notes, &mut demands)?;
        let mut groups = Vec::new();
        for (group, condition) in conditions.groups {
            problem = problem.condition(group.sides().iter().copied(), condition);
            groups.push(group);
        }
        let (problem, tables) = regions::apply(&data, problem, keys, &mut domain.notes)?;
        demands
            .extend(keys.region.first().map(|table| Demand::new(table, "what lies in no [[region]]", true)));
        demands::check(&source, problem.formulation(), problem.has_conductivity(), &demands)?;
        if conditions.radiates {
            initial::check_kelvin(&source, &problem, keys.initial.as_ref(), &tables, &mut domain.notes)?;
        }
        let name =
            |table: &&Spanned<keys::RegionKeys>| Some(table.get_ref().name.as_ref()?.get_ref().clone());
        let sources = [&keys.source].into_iter().chain(tables.iter().map(|table| &table.get_ref().source));
        Ok(Self {
            region_names: tables.iter().map(name).collect(),
            sources: sources.map(|given| given.as_ref().map(|given| given.get_ref().spelling())).collect(),
            output: Output::read(&source, &keys.output, &problem, domain.hints.extent.as_deref())?,
            initial: initial_spelling(keys),
            problem,
            groups,
            names: domain.names,
            notes: domain.notes,
        })
    }
}

/// The keys that every file has.
struct Head<'a> {
    end_time: &'a Spanned<values::Number>,
    duration: f64,
    shape: &'a Spanned<ShapeKeys>,
}

impl<'a> Head<'a> {
    fn read(source: &Source<'_>, keys: &'a Keys) -> Result<Self, Error> {
        let end_time = keys.end_time.as_ref().ok_or_else(|| source.0.error(None, "`end_time` is missing"))?;
        let shape =
            keys.domain.as_ref().ok_or_else(|| source.0.error(None, "the table [domain] is missing"))?;
        Ok(Self { end_time, duration: source.positive("end_time", end_time)?, shape })
    }
}

fn initial_spelling(keys: &Keys) -> String {
    keys.initial.as_ref().map_or_else(|| "0".into(), |initial| initial.get_ref().spelling())
}

fn method(source: &Source<'_>, name: &Spanned<String>) -> Result<Method, Error> {
    match name.get_ref().trim().to_lowercase().as_str() {
        "direct" => Ok(Method::Direct),
        "indirect" => Ok(Method::Indirect),
        _ => Err(source
            .error(name, format!("`method` is \"direct\" or \"indirect\", not {}", quoted(name.get_ref())))),
    }
}
