//! The condition at the top and the `[[boundary]]` tables: each side gets its data exactly once.

use std::collections::{BTreeMap, BTreeSet};

use heatbem::Condition;
use heatbem::solid::Point;
use toml::Spanned;

use super::datum::DataReader;
use super::demands::Demand;
use super::domain::renumbered;
use super::keys::{BoundaryKeys, Keys};
use super::law::Law;
use super::places::Places;
use super::source::Source;
use crate::error::{listed, quoted};
use crate::text::is_garbled;
use crate::{Error, Note, Remark};

const KEYS: &str = "`dirichlet`, `flux`, `convection` or `radiation`";

/// Sides that have the same boundary data: one `[[boundary]]` table, or all sides that are in none.
#[derive(Clone, Debug)]
pub struct SideGroup {
    label: String,
    sides: Vec<usize>,
    data: String,
}

impl SideGroup {
    /// The table's `name`, or a phrase such as `sides 0, 2-5`.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The sides, of which there is at least one.
    pub fn sides(&self) -> &[usize] {
        &self.sides
    }

    /// The keys and their values as the user wrote them, such as `dirichlet = 293 + 8*t`. Of a table only the
    /// length is given.
    pub fn data(&self) -> &str {
        &self.data
    }
}

/// What conditions need to know of a domain, in the plane or in space.
pub(super) struct Sides<'a> {
    pub count: usize,
    pub names: &'a BTreeMap<String, Vec<usize>>,
    /// The first side whose number would be another if repeated points were counted.
    pub first_renumbered: Option<usize>,
    /// The names of what lies inside the domain, wholly or in part.
    pub inner_names: &'a BTreeSet<String>,
    /// Why a name may be missing.
    pub names_hint: Option<&'a str>,
    /// A few points on a side, its middle first. The plane is z = 0.
    pub points: &'a dyn Fn(usize) -> Vec<Point>,
    pub places: &'a dyn Places,
}

/// The boundary data of a file, checked against its domain.
pub(super) struct Conditions {
    pub groups: Vec<(SideGroup, Condition)>,
    /// The first `radiation` that holds on a side.
    pub radiation: Option<Spanned<&'static str>>,
}

/// Reads the conditions, and adds to `demands` those that are not a given temperature.
pub(super) fn read(
    data: &mut DataReader<'_>,
    keys: &Keys,
    domain: &Sides<'_>,
    notes: &mut Vec<Note>,
    demands: &mut Vec<Demand>,
) -> Result<Conditions, Error> {
    let (source, mut chosen) = (data.source, Vec::new());
    let mut owners: Vec<Option<&Spanned<BoundaryKeys>>> = vec![None; domain.count];
    for table in &keys.boundary {
        let law = Law::of_table(table.get_ref());
        if law.first_key().is_none() {
            return Err(source.error(table, format!("missing key {KEYS}; `flux = 0` is an insulated side")));
        }
        let (label, sides) = chosen_sides(source, table, domain)?;
        for &side in &sides {
            if let Some(earlier) = owners[side].replace(table) {
                let (line, earlier) = (source.line(table), source.line(earlier));
                let other =
                    if line == earlier { String::new() } else { format!(", here and on line {earlier}") };
                return Err(source.error(table, format!("side {side} is given twice{other}")));
            }
        }
        chosen.push((label, sides, law));
    }

    let rest: Vec<usize> = (0..owners.len()).filter(|&side| owners[side].is_none()).collect();
    let default = Law::of_top(keys);
    if let Some(&first) = rest.first() {
        chosen.push((
            if keys.boundary.is_empty() { "all sides" } else { "other sides" }.into(),
            rest.clone(),
            default,
        ));
        if default.first_key().is_none() {
            let place = data.place((domain.points)(first)[0]);
            let cause = format!(
                "no boundary data on {} (side {first} passes through {place}); give {KEYS} at the \
                 top of the file, or in a [[boundary]] table",
                phrase(&rest)
            );
            return Err(source.0.error(None, cause));
        }
    } else if let Some(key) = default.first_key() {
        // It is checked, but has no say in the scale or the clock of the others.
        default.condition(
            &mut DataReader::new(source, data.end_time, data.in_space),
            &[],
            &mut Vec::new(),
        )?;
        notes.push(source.note(&key, Remark::UnusedCondition { key: key.get_ref() }));
    }

    let radiation = chosen.iter().find_map(|(_, _, law)| law.radiation());
    let group = |(label, sides, law): (String, Vec<usize>, Law<'_>)| {
        let condition = law.condition(data, &samples(domain, &sides), demands)?;
        Ok((SideGroup { label, sides, data: law.spelling() }, condition))
    };
    Ok(Conditions { groups: chosen.into_iter().map(group).collect::<Result<_, Error>>()?, radiation })
}

/// A few points on `sides`, at which formulas are tried for their sign.
fn samples(domain: &Sides<'_>, sides: &[usize]) -> Vec<Point> {
    const SIDES: usize = 16;
    let spread = sides.iter().step_by(sides.len().div_ceil(SIDES));
    spread.flat_map(|&side| (domain.points)(side)).collect()
}

/// The label and the sides of a table.
fn chosen_sides(
    source: &Source<'_>,
    table: &Spanned<BoundaryKeys>,
    domain: &Sides<'_>,
) -> Result<(String, Vec<usize>), Error> {
    let keys = table.get_ref();
    Ok(match (&keys.sides, &keys.name, &keys.at, &keys.within) {
        (Some(listed), None, None, None) => {
            let sides: Vec<usize> = listed.get_ref().iter().map(|side| side.0).collect();
            check_numbers(&sides, domain).map_err(|cause| source.error(listed, cause))?;
            (phrase(&sides), sides)
        }
        (None, Some(name), None, None) => {
            let sides = named(name.get_ref(), domain).map_err(|cause| source.error(name, cause))?;
            (name.get_ref().clone(), sides.to_vec())
        }
        (None, None, Some(points), None) => {
            let sides = domain.places.at(&points.get_ref().0).map_err(|cause| source.error(points, cause))?;
            (phrase(&sides), sides)
        }
        (None, None, None, Some(corners)) => {
            let sides =
                domain.places.within(&corners.get_ref().0).map_err(|cause| source.error(corners, cause))?;
            (phrase(&sides), sides)
        }
        _ => return Err(source.error(table, "give exactly one of `sides`, `name`, `at` and `within`")),
    })
}

fn check_numbers(sides: &[usize], domain: &Sides<'_>) -> Result<(), String> {
    let count = domain.count;
    match (sides.iter().max(), domain.first_renumbered) {
        (None, _) => Err("`sides` is empty".into()),
        (Some(&side), Some(first)) if side >= first => Err(renumbered(side, first)),
        (Some(&side), _) if side >= count => {
            Err(format!("there is no side {side}: the domain has {count}, numbered from 0"))
        }
        _ => Ok(()),
    }
}

fn named<'a>(name: &str, domain: &Sides<'a>) -> Result<&'a [usize], String> {
    if domain.inner_names.contains(name) {
        let advice = match domain.names.get(name) {
            Some(sides) => {
                format!("for its part of the boundary, write `sides = {sides:?}` in place of the name")
            }
            None => "cut a hole there, or make it a [[region]] with a `source`".into(),
        };
        let cause = "runs inside the domain or off it, where no condition can hold";
        return Err(format!("the physical group {} {cause}; {advice}", quoted(name)));
    }
    if let Some(sides) = domain.names.get(name).filter(|_| !is_garbled(name)) {
        return Ok(sides);
    }
    let known = listed(domain.names.keys());
    let hint = if is_garbled(name) || is_garbled(&known) {
        "a name has letters of a legacy code page; save the files as UTF-8".into()
    } else if let Some(hint) = domain.names_hint {
        hint.into()
    } else if known.is_empty() {
        "the domain has no names, which come from a Gmsh file or from `name` beside an outline".into()
    } else {
        format!("the names on the boundary are {known}")
    };
    Err(format!("no side is named {}; {hint}", quoted(name)))
}

/// `side 3`, or `sides 0, 2-5`.
fn phrase(sides: &[usize]) -> String {
    // What fits in the first column of a table.
    const SHOWN: usize = 6;
    let mut runs: Vec<String> = (sides.chunk_by(|a, b| a + 1 == *b).take(SHOWN + 1))
        .map(|run| match run {
            [first, _, .., last] => format!("{first}-{last}"),
            _ => run.iter().map(usize::to_string).collect::<Vec<_>>().join(", "),
        })
        .collect();
    if let Some(beyond) = runs.get_mut(SHOWN) {
        *beyond = "…".into();
    }
    format!("side{} {}", if sides.len() == 1 { "" } else { "s" }, runs.join(", "))
}
