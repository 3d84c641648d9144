//! The outlines of the `[[region]]` tables in the plane.

use heatbem::Boundary;
use toml::Spanned;

use super::keys::{Keys, ShapeKeys};
use super::regions::Table;
use super::source::Source;
use super::{domain, drawing_keys, file_keys};
use crate::drawing::Areas;
use crate::error::{listed, quoted};
use crate::limits::too_many_vertices;
use crate::outline::{Content, Hints, Surfaces};
use crate::{Error, Note, limits};

pub(super) struct Outlines<'a> {
    source: &'a Source<'a>,
    domain: Option<&'a ShapeKeys>,
    /// Those of the domain's file, once a region has asked for them.
    surfaces: Option<Surfaces>,
    /// Those of the domain's drawing.
    areas: Option<&'a Areas>,
    /// Of the domain, and of the regions so far.
    vertices: usize,
}

impl<'a> Outlines<'a> {
    pub fn new(source: &'a Source<'a>, keys: &'a Keys, boundary: &Boundary, hints: &'a Hints) -> Self {
        Self {
            source,
            domain: keys.domain.as_ref().map(Spanned::get_ref),
            surfaces: None,
            areas: hints.areas.as_deref(),
            vertices: boundary.side_count(),
        }
    }

    /// The connected pieces of what a table describes.
    pub fn of(&mut self, table: &Table, notes: &mut Vec<Note>) -> Result<Vec<Boundary>, Error> {
        let pieces = self.pieces(table, notes)?;
        self.vertices += pieces.iter().map(Boundary::side_count).sum::<usize>();
        if self.vertices > limits::VERTICES {
            Err(self.source.error(table, too_many_vertices()))
        } else {
            Ok(pieces)
        }
    }

    fn pieces(&mut self, table: &Table, notes: &mut Vec<Note>) -> Result<Vec<Boundary>, Error> {
        if let (Some(at), None) = (&table.get_ref().at, table.get_ref().shape()) {
            let cause = "`at` chooses a solid in three dimensions, or an area of a DXF drawing; here give the region an outline";
            let areas = self.areas.ok_or_else(|| self.source.error(at, cause))?;
            return Ok(vec![areas.region(drawing_keys::point(self.source, at)?)?]);
        }
        match (table.get_ref().shape(), &table.get_ref().name) {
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
            && !keys.is_drawn_in_space()
            && keys.holes.is_empty()
            && let Some(surfaces) = self.surfaces_of(keys)?
            && surfaces.names().any(|surface| surface == *name.get_ref())
        {
            drawing_keys::check_absent(self.source, keys)?;
            return surfaces.pieces(name.get_ref(), notes);
        }
        let drawn = domain::read(self.source, shape, None, &[])?;
        // A file that the domain reads too has the same notes again.
        let new: Vec<_> = drawn.notes.into_iter().filter(|note| !notes.contains(note)).collect();
        notes.extend(new);
        Ok(vec![drawn.geometry])
    }

    /// `None` unless the shape is a Gmsh file.
    fn surfaces_of(&self, keys: &ShapeKeys) -> Result<Option<Surfaces>, Error> {
        let Some(file) = &keys.file else { return Ok(None) };
        let scale = file_keys::scale(self.source, keys)?;
        match self.source.file(file, |path| Content::read(&path))? {
            Content::Gmsh(text, mesh) => Surfaces::new(text, mesh.scaled(scale)).map(Some),
            Content::Dxf(_) | Content::Text(_) => Ok(None),
        }
    }

    fn named(&mut self, name: &Spanned<String>, notes: &mut Vec<Note>) -> Result<Vec<Boundary>, Error> {
        if let (None, Some(domain)) = (&self.surfaces, self.domain) {
            self.surfaces = self.surfaces_of(domain)?;
        }
        let hint = match &self.surfaces {
            None if self.areas.is_some() => {
                "in a drawing, choose the region's area with `at = [x, y]`".into()
            }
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
