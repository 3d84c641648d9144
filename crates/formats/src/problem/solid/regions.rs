//! The shapes of the `[[region]]` tables in three dimensions.

use heatbem::solid::Surface;
use toml::Spanned;

use super::domain::{self, FORMS, Wanted};
use crate::error::{listed, quoted};
use crate::outline::Hints;
use crate::problem::regions::Table;
use crate::problem::source::Source;
use crate::problem::values::Coordinates;
use crate::{Error, Note};

pub(super) struct Shapes<'a> {
    pub source: &'a Source<'a>,
    pub domain: Surface,
    /// Those of the domain's file.
    pub hints: &'a Hints,
}

impl Shapes<'_> {
    /// A `name` is a label, unless there is nothing else.
    pub fn of(&self, table: &Table, notes: &mut Vec<Note>) -> Result<Surface, Error> {
        let keys = table.get_ref();
        match (keys.shape(), &keys.at, &keys.name) {
            (Some(_), Some(at), _) => Err(self.source.error(at, "give a region either a shape or `at`")),
            (Some(shape), None, _) => {
                let file =
                    domain::read(self.source, &Spanned::new(table.span(), shape), None, Wanted::default())?;
                notes.extend(file.notes);
                Ok(file.surface)
            }
            (None, Some(at), _) => self.at(at),
            (None, None, Some(name)) => self.named(name),
            (None, None, None) => {
                let cause = format!(
                    "in three dimensions give a region one of {FORMS}; or `at`, or the `name` of a physical volume"
                );
                Err(self.source.error(table, cause))
            }
        }
    }

    /// The solid of the domain's file that holds a point. Without volumes in it, that is a connected piece of the domain.
    fn at(&self, at: &Spanned<Coordinates>) -> Result<Surface, Error> {
        let point = at
            .get_ref()
            .exactly()
            .ok_or_else(|| self.source.error(at, "`at` is a point within the solid, [x, y, z]"))?;
        let mut solids = match self.hints.volumes.as_ref().filter(|volumes| volumes.has_solids()) {
            Some(volumes) => volumes.at(point)?,
            None => {
                let piece = self.domain.piece_at(point);
                piece
                    .map_err(|error| self.source.0.surface_error(self.source.line(at), error))?
                    .into_iter()
                    .collect()
            }
        };
        let [low, high] = self.domain.bounding_box();
        match (solids.pop(), solids.is_empty()) {
            (Some(solid), true) => Ok(solid),
            (Some(_), false) => Err(self
                .source
                .error(at, format!("{point:?} lies between two solids; give a point within one"))),
            (None, _) => {
                let [low, high] = [low, high].map(|corner| corner.map(|x| x as f32));
                Err(self.source.error(
                    at,
                    format!("no solid holds {point:?}; the domain reaches from {low:?} to {high:?}"),
                ))
            }
        }
    }

    fn named(&self, name: &Spanned<String>) -> Result<Surface, Error> {
        let hint = match &self.hints.volumes {
            Some(volumes) if volumes.names().next().is_some() => match volumes.named(name.get_ref())? {
                Some(surface) => return Ok(surface),
                None => format!("those of the domain's file are {}", listed(volumes.names())),
            },
            _ => format!(
                "the domain has none, so give the region `at = [x, y, z]`, a point of its solid, or one of {FORMS}"
            ),
        };
        Err(self
            .source
            .error(name, format!("no physical volume is named {}; {hint}", quoted(name.get_ref()))))
    }
}
