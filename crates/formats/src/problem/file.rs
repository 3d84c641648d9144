//! What a problem file holds.

use std::collections::BTreeMap;

use heatbem::{Geometry, Problem};

use super::conditions::SideGroup;
use super::output::Output;
use crate::Note;

/// A problem file, read and checked. [`crate::ProblemFile`] is that of the plane, and [`crate::solid::ProblemFile`] that
/// of space. The [crate's front page](crate) has an example.
///
/// | key | value |
/// |---|---|
/// | `end_time` | T > 0 |
/// | `steady` | `true` for the steady state alone, in place of `end_time`, `initial` and heat capacities |
/// | `conductivity`, `heat_capacity`, `diffusivity` | any two of k, ρc and κ = k/ρc, or κ alone; default κ = 1 |
/// | `density`, `specific_heat` | ρ and c, in place of `heat_capacity` |
/// | `initial` | a number, or a [`Formula`](crate::Formula) in x, y; `"steady"` or `"periodic"`; default 0 |
/// | `celsius` | whether the temperatures are in °C, which radiation needs to know |
/// | `dirichlet` | the same in t, x, y, or `{ table = [[t, value], …] }`, or `{ file, time, value }` |
/// | `flux`, `convection = { h, ambient }`, `radiation = { emissivity, ambient }` | in place of `dirichlet`, with data in the same forms; they add up. `flux` and `h` may also be formulas in u, or `{ table_in_u = [[u, value], …] }` |
/// | `source` | a power per volume, in the same forms but in t alone |
/// | `method` | `"direct"` (the default) or `"indirect"` |
/// | `baseline` | the constant that is taken off all data before solving |
/// | `version` | 1, the [version](crate::FORMAT_VERSION) of the format; optional |
/// | `[domain]` | one of `polygon` (with `arcs`, if any), `circle`, `curve` and `file` (with `scale` and `partial`); `name`; `exterior` |
/// | `[[domain.holes]]` | the same but for `exterior` |
/// | `[[boundary]]` | `sides`, `name`, `at` or `within`, and their condition, in place of that at the top |
/// | `[[region]]` | an outline or the `name` of a physical surface; its material, `source` and `initial` |
/// | `[[contact]]` | the two regions that it lies `between`, and its `conductance` |
/// | `[output]` | see [`Output`] |
///
/// A file that can mean two things is refused with the line to add. `docs/formats.md` lists these, and `docs/series.md` the keys of a series.
///
/// In three dimensions the formulas also have z, and these keys differ:
///
/// | key | value |
/// |---|---|
/// | `[domain]`, `[[domain.holes]]` | `box = [[x, y, z], [x, y, z]]`, `boxes`, `sphere`, `cylinder`, or a [`file`](crate::solid::SurfaceFile) |
/// | `[[region]]` | the same, or a solid of the domain's file: that `at` a point, or of a `name` |
/// | `initial` | a constant, `"steady"` or `"periodic"` |
/// | `far_temperature` | outside a body, in a steady or a periodic state: the temperature far away; default 0 |
/// | `baseline` | not offered |
#[derive(Clone, Debug)]
pub struct ProblemFile<D: Geometry> {
    pub(super) problem: Problem<D>,
    pub(super) initial: String,
    pub(super) defaults: Vec<&'static str>,
    pub(super) groups: Vec<SideGroup>,
    /// How many of those are `[[boundary]]` tables.
    pub(super) tables: usize,
    pub(super) region_names: Vec<Option<String>>,
    /// That of what lies in no region, and then those of the regions.
    pub(super) sources: Vec<Option<String>>,
    pub(super) names: BTreeMap<String, Vec<usize>>,
    pub(super) output: Output<D>,
    pub(super) notes: Vec<Note>,
}

impl<D: Geometry> ProblemFile<D> {
    /// The problem, ready to solve.
    pub fn problem(&self) -> &Problem<D> {
        &self.problem
    }

    /// The initial temperature as the user wrote it.
    pub fn initial(&self) -> &str {
        &self.initial
    }

    /// The defaults that hold for want of a key, as the lines that would give them: `initial = 0`, `diffusivity = 1`.
    pub fn defaults(&self) -> &[&'static str] {
        &self.defaults
    }

    /// The sides by their data: the `[[boundary]]` tables in order, then the rest. Each side is in one group.
    pub fn groups(&self) -> &[SideGroup] {
        &self.groups
    }

    /// For each side, the number of its `[[boundary]]` table from 1, or 0 if it is in none.
    #[doc(hidden)]
    pub fn tables_of_sides(&self) -> Vec<usize> {
        let mut tables = vec![0; self.problem.geometry().side_count()];
        for (index, group) in self.groups[..self.tables].iter().enumerate() {
            group.sides().iter().for_each(|&side| tables[side] = index + 1);
        }
        tables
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
    pub fn output(&self) -> &Output<D> {
        &self.output
    }

    /// What was changed in reading, such as repeated points that were dropped, and what has no effect or may be
    /// missing.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}
