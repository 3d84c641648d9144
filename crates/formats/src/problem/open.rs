//! The ways to open a problem file that stand on the reader for either dimension.

use std::any::Any;
use std::path::{Path, PathBuf};

use heatbem::Geometry;
use toml::de::{DeTable, DeValue};

use super::paths::path_beside;
use super::syntax::toml_error;
use super::{AnyProblemFile, ProblemFile};
use crate::surface::Cells;
use crate::text::{Text, read_bytes};
use crate::{Error, limits};

impl<D: Geometry> ProblemFile<D> {
    /// Reads a problem file, and the files that it names.
    ///
    /// # Errors
    /// Those of [`AnyProblemFile::read`], and [`Error::Content`] for a domain of the other dimension.
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_text(&Text::read(file.as_ref(), limits::PROBLEM_BYTES)?)
    }

    /// Reads the `content` of a problem file. `file` names it in messages, and other files are relative to it.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse(file: impl AsRef<Path>, content: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::from_text(&Text::decode(file.as_ref(), content.into())?)
    }

    fn from_text(text: &Text) -> Result<Self, Error> {
        let (file, mismatch): (Box<dyn Any>, _) = match AnyProblemFile::from_text(text, Cells::Curved)? {
            AnyProblemFile::Plane(file) => {
                (Box::new(file), "the domain lies in the plane, but one in three dimensions is expected")
            }
            AnyProblemFile::Solid(file) => {
                (Box::new(file), "the domain has three dimensions, but one in the plane is expected")
            }
        };
        file.downcast().map(|file| *file).map_err(|_| text.error(None, mismatch))
    }
}

impl AnyProblemFile {
    /// As [`read`](Self::read) with a choice of the `cells`, and also gives the paths of all that was read: the problem file, and the geometries
    /// and series that it names. A program that writes results must not replace these.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_with_paths(file: impl AsRef<Path>, cells: Cells) -> Result<(Self, Vec<PathBuf>), Error> {
        let content = read_bytes(file.as_ref(), limits::PROBLEM_BYTES)?;
        Self::parse_with_paths(file, content, cells)
    }

    /// The same for the `content` of a problem file, as [`parse`](Self::parse) takes it.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse_with_paths(
        file: impl AsRef<Path>,
        content: impl Into<Vec<u8>>,
        cells: Cells,
    ) -> Result<(Self, Vec<PathBuf>), Error> {
        let text = Text::decode(file.as_ref(), content.into())?;
        let problem = Self::from_text(&text, cells)?;
        let table = DeTable::parse(text.as_str()).map_err(|error| toml_error(&text, &error))?;
        let table = DeValue::Table(table.into_inner());
        let named = file_names(&table).into_iter().map(|name| path_beside(text.file(), name));
        Ok((problem, [text.file().to_owned()].into_iter().chain(named).collect()))
    }
}

/// The values of all keys `file`, at any depth. No other key names a file.
fn file_names<'a>(value: &'a DeValue<'_>) -> Vec<&'a str> {
    let mut names = Vec::new();
    match value {
        DeValue::Array(items) => names.extend(items.iter().flat_map(|item| file_names(item.get_ref()))),
        DeValue::Table(table) => {
            for (key, value) in table {
                match value.get_ref() {
                    DeValue::String(name) if key.get_ref() == "file" => names.push(name.as_ref()),
                    inner => names.extend(file_names(inner)),
                }
            }
        }
        _ => {}
    }
    names
}
