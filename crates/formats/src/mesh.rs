//! Mesh files: one element a row.

use std::path::Path;

use heatbem::mesh::{Frame, MAX_LEVEL, Prism, Slabs};
use heatbem::{Mesh, Problem, solid};

use crate::prism::{PRISM_COLUMNS, solid_prism};
use crate::table::{Table, Wanted, whole_number};
use crate::text::Text;
use crate::{Error, limits};

/// How far rounding to six digits moves a number, over its size.
const SIX_DIGITS: f64 = 5e-6;
/// The share of an element by which its ends may be moved, so that it cannot be taken for a neighbour.
const MOST_MOVED: f64 = 0.01;

/// Reads a mesh for `problem` from a table with the columns `side,s0,s1,t0,t1`, such as an `elements.csv`.
///
/// Columns are found by their names in the header, or else are the first five; others are ignored. The rows,
/// in any order, must tile the boundary and [0, T] by dyadic pieces of the sides and of [0, T]. They become
/// the elements in the same order. Ends that a spreadsheet has rounded to six or more digits are restored, as
/// long as they are off by less than a hundredth of the element.
///
/// With regions the sides are those of the [skeleton](heatbem::mesh::Partition::skeleton), and the two faces of an
/// interface need the same elements.
///
/// # Errors
/// [`Error::Read`]; [`Error::Content`] for a malformed table; [`Error::Geometry`] for a gap, an overlap, an
/// unknown side or an interval that is not dyadic.
pub fn read_mesh(file: impl AsRef<Path>, problem: &Problem) -> Result<Mesh, Error> {
    let (text, table) = read_table(file.as_ref(), &["side", "s0", "s1", "t0", "t1"])?;
    let on = |frame: &Frame| {
        let prism = |(row, &line): (&[f64], &usize)| {
            let space = restored([row[1], row[2]], [0.0, 1.0]);
            let time = restored([row[3], row[4]], frame.slab_at(row[3].midpoint(row[4])).1);
            Ok(Prism::new(whole_number(&text, line, "side", row[0])?, space, time))
        };
        let prisms = table.rows().zip(table.lines()).map(prism).collect::<Result<Vec<_>, Error>>()?;
        Mesh::from_prisms_on(frame.clone(), &prisms)
            .map_err(|error| text.geometry_error(error.row().map(|row| table.lines()[row]), error))
    };
    let own = problem.mesh().map_err(|error| text.geometry_error(None, error))?;
    // A file may also halve all of [0, T], where the problem's slabs end at the rows of its series.
    on(own.frame()).or_else(|error| match Mesh::new(problem.partition().skeleton(), problem.end_time()) {
        Ok(plain) if plain.frame() != own.frame() => on(plain.frame()).or(Err(error)),
        _ => Err(error),
    })
}

/// Reads a mesh for `problem` from a table with the columns `side,x0,y0,z0,x1,y1,z1,x2,y2,z2,t0,t1`, such as an
/// `elements.csv`.
///
/// Columns are found by their names in the header, or else are the first twelve; others are ignored. The rows, in any
/// order, must tile the surface and [0, T] by [facets](solid::Mesh#facets) times dyadic pieces of [0, T]. They become
/// the elements in the same order. Corners may be off by a thousandth of their triangle, and times may be rounded to
/// six digits.
///
/// # Errors
/// [`Error::Read`]; [`Error::Content`] for a malformed table; [`Error::Geometry`] for a gap, an overlap, an unknown
/// side, a triangle that is no facet or an interval that is not dyadic.
pub fn read_solid_mesh(file: impl AsRef<Path>, problem: &solid::Problem) -> Result<solid::Mesh, Error> {
    let (text, table) = read_table(file.as_ref(), PRISM_COLUMNS)?;
    let on = |slabs: &Slabs| {
        let prism = |(row, &line): (&[f64], &usize)| {
            let mut prism = solid_prism(whole_number(&text, line, "side", row[0])?, row);
            [prism.t0, prism.t1] =
                restored([prism.t0, prism.t1], slabs.slab_at(prism.t0.midpoint(prism.t1)).1);
            Ok(prism)
        };
        let prisms = table.rows().zip(table.lines()).map(prism).collect::<Result<Vec<_>, Error>>()?;
        solid::Mesh::from_prisms_on(problem.surface(), slabs.times(), &prisms)
            .map_err(|error| text.geometry_error(error.row().map(|row| table.lines()[row]), error))
    };
    let own = problem.mesh().map_err(|error| text.geometry_error(None, error))?;
    on(own.slabs()).or_else(|error| match solid::Mesh::new(problem.surface(), problem.end_time()) {
        Ok(plain) if plain.slabs() != own.slabs() => on(plain.slabs()).or(Err(error)),
        _ => Err(error),
    })
}

fn read_table(file: &Path, columns: &[&str]) -> Result<(Text, Table), Error> {
    let text = Text::read(file, limits::TABLE_BYTES)?;
    let table = Table::read(&text, &Wanted::columns(columns))?;
    if table.lines().is_empty() {
        return Err(text.error(None, "the mesh has a header, but no elements"));
    }
    Ok((text, table))
}

/// The dyadic piece of the interval from `first` to `last` of which `ends` are the rounded ends; failing that, `ends`.
fn restored(ends: [f64; 2], [first, last]: [f64; 2]) -> [f64; 2] {
    let level = ((last - first) / (ends[1] - ends[0])).log2().round().clamp(0.0, f64::from(MAX_LEVEL));
    let width = (last - first) / level.exp2();
    let exact = ends.map(|end| first + ((end - first) / width).round() * width);
    let is_close = |k: usize| (ends[k] - exact[k]).abs() <= (SIX_DIGITS * exact[k]).min(MOST_MOVED * width);
    if is_close(0) && is_close(1) { exact } else { ends }
}
