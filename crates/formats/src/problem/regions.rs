//! The `[[region]]` tables.

use heatbem::mesh::{self, Partition};
use heatbem::{Boundary, Problem, Region};
use toml::Spanned;

use super::datum::DataReader;
use super::keys::{Keys, RegionKeys, ShapeKeys};
use super::material::{CAPACITY_KEYS, Constants, MaterialKeys};
use super::source::Source;
use super::{domain, file_keys, initial};
use crate::error::{listed, quoted};
use crate::outline::{Content, Surfaces, too_many_vertices};
use crate::{Error, Note, Remark, limits};

type Table = Spanned<RegionKeys>;

/// Gives `problem` its regions, and tells the table of each.
pub(super) fn apply<'k>(
    data: &mut DataReader<'_>,
    problem: Problem,
    keys: &'k Keys,
    notes: &mut Vec<Note>,
) -> Result<(Problem, Vec<&'k Table>), Error> {
    let source = data.source;
    let too_many = |table: &Table| {
        source.error(table, format!("more regions than the limit of {}", Partition::MAX_REGIONS))
    };
    if let Some(beyond) = keys.region.get(Partition::MAX_REGIONS) {
        return Err(too_many(beyond));
    }
    let mut shapes = Shapes { source, domain: keys.domain.as_ref().map(Spanned::get_ref), surfaces: None };
    let mut regions = Vec::new();
    let mut tables = Vec::new();
    let mut vertices = problem.boundary().side_count();
    for table in &keys.region {
        let region_keys = table.get_ref();
        let pieces = shapes.of(table, notes)?;
        vertices += pieces.iter().map(Boundary::side_count).sum::<usize>();
        if regions.len() + pieces.len() > Partition::MAX_REGIONS {
            return Err(too_many(table));
        } else if vertices > limits::VERTICES {
            return Err(source.error(table, too_many_vertices()));
        }
        let Constants::Material(material) = MaterialKeys::of_region(region_keys).read(source, &problem)?
        else {
            let cause = format!("a region needs its own `conductivity`, with {CAPACITY_KEYS}");
            return Err(source.error(table, cause));
        };
        let power = region_keys.source.as_ref().map(|given| data.source_term(given)).transpose()?.flatten();
        for piece in pieces {
            let region =
                initial::apply_to_region(source, Region::new(piece, material), region_keys.initial.as_ref())?;
            regions.push(power.iter().cloned().fold(region, Region::source));
            tables.push(table);
        }
    }
    let problem = problem.regions(regions).map_err(|error| partition_error(source, &tables, error))?;
    if problem.partition().subdomains().iter().all(|subdomain| subdomain.region().is_some()) {
        notes.extend(MaterialKeys::of_top(keys).first().map(|key| source.note(key, Remark::UnusedMaterial)));
        notes.extend(keys.source.as_ref().map(|key| source.note(key, Remark::UnusedSource)));
    }
    Ok((problem, tables))
}

/// Finds the outlines of regions.
struct Shapes<'a> {
    source: &'a Source<'a>,
    domain: Option<&'a ShapeKeys>,
    /// Those of the domain's file, once a region has asked for them.
    surfaces: Option<Surfaces>,
}

impl Shapes<'_> {
    /// The connected pieces of what a table describes.
    fn of(&mut self, table: &Table, notes: &mut Vec<Note>) -> Result<Vec<Boundary>, Error> {
        match (table.get_ref().shape(), &table.get_ref().name) {
            _ if table.get_ref().cuboid.is_some() || table.get_ref().boxes.is_some() => {
                Err(self.source.error(table, domain::NO_BOX))
            }
            (Some(shape), name) => self.drawn(&Spanned::new(table.span(), shape), name.as_ref(), notes),
            (None, Some(name)) => self.named(name, notes),
            (None, None) => {
                let cause = "give one of `polygon`, `circle`, `curve` and `file`, or the `name` of a physical surface";
                Err(self.source.error(table, cause))
            }
        }
    }

    /// The `name` is a label, unless the shape is just a Gmsh file that has such a surface.
    fn drawn(
        &self,
        shape: &Spanned<ShapeKeys>,
        name: Option<&Spanned<String>>,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<Boundary>, Error> {
        let keys = shape.get_ref();
        if let Some(name) = name
            && !keys.is_drawn_in_plane()
            && keys.holes.is_empty()
            && let Some(surfaces) = self.surfaces_of(keys)?
            && surfaces.names().any(|surface| surface == *name.get_ref())
        {
            return surfaces.pieces(name.get_ref(), notes);
        }
        let drawn = domain::read(self.source, shape, None)?;
        notes.extend(drawn.notes);
        Ok(vec![drawn.geometry])
    }

    /// `None` unless the shape is a Gmsh file.
    fn surfaces_of(&self, keys: &ShapeKeys) -> Result<Option<Surfaces>, Error> {
        let Some(file) = &keys.file else { return Ok(None) };
        let scale = file_keys::scale(self.source, keys)?;
        match self.source.file(file, |path| Content::read(&path))? {
            Content::Gmsh(text, mesh) => Surfaces::new(text, mesh.scaled(scale)).map(Some),
            Content::Text(_) => Ok(None),
        }
    }

    fn named(&mut self, name: &Spanned<String>, notes: &mut Vec<Note>) -> Result<Vec<Boundary>, Error> {
        if let (None, Some(domain)) = (&self.surfaces, self.domain) {
            self.surfaces = self.surfaces_of(domain)?;
        }
        let hint = match &self.surfaces {
            None => {
                "the domain is not a Gmsh file, so give the region a `polygon`, `circle`, `curve` or `file`"
                    .into()
            }
            Some(surfaces) => match surfaces.pieces(name.get_ref(), notes)? {
                pieces if !pieces.is_empty() => return Ok(pieces),
                _ if surfaces.names().next().is_none() => "the domain's file has none".into(),
                _ => format!("those of the domain's file are {}", listed(surfaces.names())),
            },
        };
        Err(self
            .source
            .error(name, format!("no physical surface is named {}; {hint}", quoted(name.get_ref()))))
    }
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
