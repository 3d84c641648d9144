//! From the keys of a problem file to the problem, in either dimension.

use heatbem::{Method, Problem, Start};
use toml::Spanned;

use super::conditions::{self, Sides};
use super::datum::DataReader;
use super::demands::{self, Demand};
use super::dimension::{Dimension, Domain, Initial};
use super::extremes::Extremes;
use super::file::ProblemFile;
use super::keys::{Keys, RegionKeys, ShapeKeys};
use super::material::MaterialKeys;
use super::source::Source;
use super::temperatures::{Defaults, Temperature, Temperatures};
use super::values::Number;
use super::{contacts, initial, origins, output};
use crate::Error;
use crate::error::quoted;

/// A file that has the keys which every problem needs.
pub(super) struct Reader<'a> {
    source: &'a Source<'a>,
    keys: &'a Keys,
    duration: f64,
    pub shape: &'a Spanned<ShapeKeys>,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Source<'a>, keys: &'a Keys) -> Result<Self, Error> {
        let duration = match &keys.end_time {
            None if keys.is_steady() => 1.0,
            None => return Err(source.0.error(None, "`end_time` is missing")),
            Some(key) if keys.is_steady() => {
                return Err(
                    source.error(key, "a steady state has no time: leave out `end_time`, or `steady = true`")
                );
            }
            Some(key) => source.positive("end_time", key)?,
        };
        let shape =
            keys.domain.as_ref().ok_or_else(|| source.0.error(None, "the table [domain] is missing"))?;
        Ok(Self { source, keys, duration, shape })
    }

    /// The `drawing` is the content of the domain's `file`, if that has been read.
    pub fn read<D: Dimension>(&self, drawing: Option<D::Drawing>) -> Result<ProblemFile<D>, Error> {
        let Self { source, keys, .. } = *self;
        let mut data = DataReader::new(source, self.duration, D::AXES.contains(&"z"));
        let Domain { geometry, names, mut notes, first_renumbered, hints } =
            D::domain(source, self.shape, drawing, keys)?;

        let mut demands = Vec::new();
        let mut problem = D::fill(&mut data, keys, self.bare_problem(geometry.clone())?, &mut demands)?;

        let sides = Sides {
            count: geometry.side_count(),
            names: &names,
            first_renumbered,
            inner_names: &hints.inner_names,
            names_hint: hints.names.as_deref(),
            points: &geometry.side_samples(),
            places: &geometry,
        };
        let conditions = conditions::read(&mut data, keys, &sides, &mut notes, &mut demands)?;
        let mut groups = Vec::new();
        for (group, condition) in conditions.groups {
            problem = problem.condition(group.sides().iter().copied(), condition);
            groups.push(group);
        }

        let (problem, regions) = D::divide(&mut data, keys, problem, &hints, &mut notes)?;
        let region_names: Vec<_> = regions.iter().map(|table| name_of(table.get_ref())).collect();
        let problem = contacts::apply(source, problem, &keys.contact, &region_names)?;
        demands
            .extend(keys.region.first().map(|table| Demand::new(table, "what lies in no [[region]]", true)));
        demands::check(source, problem.formulation(), problem.has_conductivity(), &demands)?;

        origins::check(source, &data.dated_files)?;
        let mut initial = match keys.start() {
            Start::Given => initial::temperatures(source, &problem, keys.initial.as_ref(), &regions)?,
            _ => self.without_initial()?,
        };
        let needs_far = self.needs_far_temperature::<D>()?;
        let far = |key: &Spanned<Number>| {
            Temperature::new("far_temperature", key, Extremes::of_values([key.get_ref().0]))
        };
        initial.given.extend(keys.far_temperature.as_ref().map(far));
        let has_material = problem.has_conductivity() || MaterialKeys::of_top(keys).first().is_some();
        let defaults = Defaults {
            initial: initial.has_default,
            far: needs_far && keys.far_temperature.is_none(),
            material: !has_material && !keys.is_steady(),
        };
        let all = data.temperatures.into_iter().chain(initial.given).collect();
        Temperatures { source, all, radiation: conditions.radiation, celsius: self.celsius() }
            .check(defaults)?;
        notes.extend(data.notes);

        let sources = [&keys.source].into_iter().chain(regions.iter().map(|table| &table.get_ref().source));
        Ok(ProblemFile {
            output: output::read(source, &keys.output, &problem, hints.extent.as_deref(), &mut notes)?,
            initial: keys.initial.as_ref().map_or_else(|| "0".into(), |initial| initial.get_ref().spelling()),
            region_names,
            sources: sources.map(|given| given.as_ref().map(|given| given.get_ref().spelling())).collect(),
            defaults: defaults.lines(),
            problem,
            groups,
            tables: keys.boundary.len(),
            names,
            notes,
        })
    }

    /// A start that the run finds leaves no room for a given one.
    fn without_initial(&self) -> Result<Initial, Error> {
        let of_top = self.keys.initial.as_ref().filter(|_| self.keys.is_steady());
        match of_top.or(self.keys.region.iter().find_map(|table| table.get_ref().initial.as_ref())) {
            Some(key) => Err(self
                .source
                .error(key, "a steady or a periodic state is found by the run, so leave out this `initial`")),
            None => Ok(Initial::default()),
        }
    }

    /// Whether the temperature far away is neither u₀ nor found by the run. Else its key is refused.
    fn needs_far_temperature<D: Dimension>(&self) -> Result<bool, Error> {
        let is_exterior = self.shape.get_ref().exterior.as_ref().is_some_and(|key| *key.get_ref());
        let is_needed = is_exterior && D::AXES.contains(&"z") && self.keys.start() != Start::Given;
        match &self.keys.far_temperature {
            Some(key) if !is_needed => Err(self.source.error(
                key,
                "`far_temperature` is only for a steady or a periodic state outside a body in three dimensions; leave it out",
            )),
            _ => Ok(is_needed),
        }
    }

    fn celsius(&self) -> Option<bool> {
        self.keys.celsius.as_ref().map(|celsius| *celsius.get_ref())
    }

    /// The problem with its method, its scale and its material, and no data.
    fn bare_problem<D: Dimension>(&self, geometry: D) -> Result<Problem<D>, Error> {
        let mut problem = match &self.keys.end_time {
            Some(key) => Problem::new(geometry, self.duration)
                .map_err(|error| self.source.error(key, error.to_string()))?,
            None => Problem::steady(geometry),
        };
        problem = problem.start(self.keys.start());
        if let Some(name) = &self.keys.method {
            problem = problem.method(method(self.source, name)?);
        }
        if self.celsius() == Some(true) {
            problem = problem.celsius();
        }
        Ok(MaterialKeys::of_top(self.keys).read(self.source, &problem)?.apply(problem))
    }
}

fn name_of(region: &RegionKeys) -> Option<String> {
    region.name.as_ref().map(|name| name.get_ref().clone())
}

fn method(source: &Source<'_>, name: &Spanned<String>) -> Result<Method, Error> {
    match name.get_ref().trim().to_lowercase().as_str() {
        "direct" => Ok(Method::Direct),
        "indirect" => Ok(Method::Indirect),
        _ => Err(source
            .error(name, format!("`method` is \"direct\" or \"indirect\", not {}", quoted(name.get_ref())))),
    }
}
