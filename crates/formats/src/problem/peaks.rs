//! `extremes`: the hottest and the coldest points that a run is to find.

use heatbem::{Extreme, Geometry, Problem};
use toml::Spanned;

use super::conditions::SideGroup;
use super::peak_keys::{ExtremeKeys, Reference};
use super::source::Source;
use crate::Error;
use crate::error::{listed, quoted};

/// One of the `extremes` of a problem file.
#[derive(Clone, Debug, PartialEq)]
pub struct NamedExtreme {
    extreme: Extreme,
    label: String,
}

impl NamedExtreme {
    /// What a run takes.
    pub fn extreme(&self) -> &Extreme {
        &self.extreme
    }

    /// The same in words, such as `min in copper from t = 3600`.
    pub fn label(&self) -> &str {
        &self.label
    }
}

/// What an extreme may refer to.
pub(super) struct Parts<'a, D: Geometry> {
    pub problem: &'a Problem<D>,
    /// Those of the `[[boundary]]` tables.
    pub tables: &'a [SideGroup],
    pub side_names: Vec<(&'a str, &'a [usize])>,
    pub region_names: &'a [Option<String>],
}

pub(super) fn read<D: Geometry>(
    source: &Source<'_>,
    list: &[Spanned<ExtremeKeys>],
    parts: &Parts<'_, D>,
) -> Result<Vec<NamedExtreme>, Error> {
    if let Some(beyond) = list.get(Extreme::MOST) {
        return Err(source.error(beyond, format!("more extremes than the limit of {}", Extreme::MOST)));
    }
    list.iter().map(|keys| parts.extreme(source, keys.get_ref())).collect()
}

impl<D: Geometry> Parts<'_, D> {
    fn extreme(&self, source: &Source<'_>, keys: &ExtremeKeys) -> Result<NamedExtreme, Error> {
        let mut label = keys.of.get_ref().trim().to_lowercase();
        let mut extreme = match label.as_str() {
            "max" => Extreme::max(),
            "min" => Extreme::min(),
            _ => {
                return Err(source.error(
                    &keys.of,
                    format!("`of` is \"max\" or \"min\", not {}", quoted(keys.of.get_ref())),
                ));
            }
        };
        match (&keys.boundary, &keys.region) {
            (Some(_), Some(region)) => {
                return Err(source.error(region, "give an extreme only one of `boundary` and `region`"));
            }
            (Some(boundary), None) => {
                let (name, sides) =
                    self.sides(boundary.get_ref()).map_err(|cause| source.error(boundary, cause))?;
                extreme = extreme.on_sides(sides.iter().copied());
                label += &format!(" on {name}");
            }
            (None, Some(region)) => {
                let (name, regions) = regions_of(self.region_names, region.get_ref())
                    .map_err(|cause| source.error(region, cause))?;
                extreme = extreme.in_regions(regions);
                label += &format!(" in {name}");
            }
            (None, None) => {}
        }
        if let Some(from) = &keys.from {
            let t = self.first_time(from.get_ref().0).map_err(|cause| source.error(from, cause))?;
            extreme = extreme.from_time(t);
            label += &format!(" from t = {t}");
        }
        Ok(NamedExtreme { extreme, label: label.replace(char::is_control, " ") })
    }

    fn first_time(&self, t: f64) -> Result<f64, String> {
        let end = self.problem.end_time();
        if self.problem.is_steady() {
            Err("a steady state has no time, so leave out `from`".into())
        } else if (0.0..=end).contains(&t) {
            // This turns −0 into 0.
            Ok(t + 0.0)
        } else {
            Err(format!("`from` is {t}, which is outside the time interval [0, {end}]"))
        }
    }

    /// Their label, and their numbers.
    fn sides(&self, reference: &Reference) -> Result<(&str, &[usize]), String> {
        match reference {
            Reference::Number(number) => {
                let table = &self.tables[index(*number, self.tables.len(), "[[boundary]] table")?];
                Ok((table.label(), table.sides()))
            }
            Reference::Name(name) => {
                let found = self.side_names.iter().find(|(known, sides)| known == name && !sides.is_empty());
                found
                    .copied()
                    .ok_or_else(|| unknown(name, "side", self.side_names.iter().map(|&(known, _)| known)))
            }
        }
    }
}

/// The label and the numbers of the regions that a `reference` means, among those with these `names`.
pub(super) fn regions_of(
    names: &[Option<String>],
    reference: &Reference,
) -> Result<(String, Vec<usize>), String> {
    match reference {
        Reference::Number(number) => {
            let region = index(*number, names.len(), "region")?;
            let is_alone = |name: &&String| names.iter().flatten().filter(|other| other == name).count() == 1;
            let name = names[region].as_ref().filter(is_alone).cloned();
            Ok((name.unwrap_or_else(|| format!("region {number}")), vec![region]))
        }
        Reference::Name(name) => {
            let regions: Vec<usize> =
                (0..names.len()).filter(|&region| names[region].as_ref() == Some(name)).collect();
            if regions.is_empty() {
                Err(unknown(name, "region", names.iter().flatten().map(String::as_str)))
            } else {
                Ok((name.clone(), regions))
            }
        }
    }
}

/// The place in a list of `count` of what has this `number` from 1.
fn index(number: i64, count: usize, what: &str) -> Result<usize, String> {
    match usize::try_from(number) {
        Ok(number) if (1..=count).contains(&number) => Ok(number - 1),
        _ if count == 0 => Err(format!("there is no {what} {number}: the file has none")),
        _ => Err(format!("there is no {what} {number}: the file has {count}, numbered from 1")),
    }
}

fn unknown<'a>(name: &str, what: &str, known: impl Iterator<Item = &'a str>) -> String {
    let mut known: Vec<&str> = known.collect();
    known.dedup();
    let hint = if known.is_empty() {
        "none has a name".to_owned()
    } else {
        format!("the names are {}", listed(known))
    };
    format!("no {what} is named {}; {hint}. A number is written without quotes", quoted(name))
}
