//! The `[[region]]` tables, and `source`.

use heatbem::mesh::{self, Partition};
use heatbem::{Problem, Region};
use toml::Spanned;

use super::datum::DataReader;
use super::demands::Demand;
use super::dimension::Dimension;
use super::keys::{Keys, RegionKeys};
use super::material::{CAPACITY_KEYS, Constants, MaterialKeys};
use super::source::Source;
use crate::error::quoted;
use crate::{Error, Note, Remark};

pub(super) type Table = Spanned<RegionKeys>;

/// Gives `problem` its regions, and tells the table of each. `shapes` finds the connected pieces that a table describes.
pub(super) fn apply<'k, D: Dimension>(
    data: &mut DataReader<'_>,
    problem: Problem<D>,
    keys: &'k Keys,
    notes: &mut Vec<Note>,
    mut shapes: impl FnMut(&Table, &mut Vec<Note>) -> Result<Vec<D>, Error>,
) -> Result<(Problem<D>, Vec<&'k Table>), Error> {
    let source = data.source;
    let too_many = |table: &Table| {
        source.error(table, format!("more regions than the limit of {}", Partition::MAX_REGIONS))
    };
    if let Some(beyond) = keys.region.get(Partition::MAX_REGIONS) {
        return Err(too_many(beyond));
    }
    let mut regions = Vec::new();
    let mut tables = Vec::new();
    for table in &keys.region {
        let region_keys = table.get_ref();
        let pieces = shapes(table, notes)?;
        if regions.len() + pieces.len() > Partition::MAX_REGIONS {
            return Err(too_many(table));
        }
        let Constants::Material(material) = MaterialKeys::of_region(region_keys).read(source, &problem)?
        else {
            let cause = format!("a region needs its own `conductivity`, with {CAPACITY_KEYS}");
            return Err(source.error(table, cause));
        };
        let power = region_keys.source.as_ref().map(|given| data.source_term(given)).transpose()?.flatten();
        for piece in pieces {
            let mut region = Region::new(piece, material);
            if let Some(key) = &region_keys.initial {
                region = D::with_initial(source, region, key)?;
            }
            regions.push(power.iter().cloned().fold(region, Region::source));
            tables.push(table);
        }
    }
    let problem = problem.regions(regions).map_err(|error| partition_error(source, &tables, error))?;
    if problem.bulks().all(|bulk| bulk.region.is_some()) {
        notes.extend(MaterialKeys::of_top(keys).first().map(|key| source.note(key, Remark::UnusedMaterial)));
        notes.extend(keys.source.as_ref().map(|key| source.note(key, Remark::UnusedSource)));
    }
    Ok((problem, tables))
}

/// Sets the `source` of what lies in no region.
pub(super) fn apply_source<D: Dimension>(
    data: &mut DataReader<'_>,
    problem: Problem<D>,
    keys: &Keys,
    demands: &mut Vec<Demand>,
) -> Result<Problem<D>, Error> {
    let Some(given) = &keys.source else { return Ok(problem) };
    let Some(datum) = data.source_term(given)? else { return Ok(problem) };
    if problem.geometry().is_exterior() {
        return Err(data.source.error(given, "on an exterior domain only a [[region]] can have a `source`"));
    }
    demands.push(Demand::new(given, "`source`", true));
    Ok(problem.source(datum))
}

/// The library counts regions from 0. This calls them by their names, or else counts them from 1.
fn partition_error(source: &Source<'_>, tables: &[&Table], error: mesh::Error) -> Error {
    let called = |region: usize| {
        tables[region]
            .get_ref()
            .name
            .as_ref()
            .map_or_else(|| (region + 1).to_string(), |name| quoted(name.get_ref()))
    };
    let (last, theirs, ours) = match error.regions()[..] {
        [region] => (region, format!("region {region}"), format!("region {}", called(region))),
        [first, second] => {
            let ours = format!(
                "regions {} (line {}) and {}",
                called(first),
                source.line(tables[first]),
                called(second)
            );
            (second, format!("regions {first} and {second}"), ours)
        }
        _ => return source.0.geometry_error(None, error),
    };
    source.error(tables[last], error.to_string().replacen(&theirs, &ours, 1))
}
