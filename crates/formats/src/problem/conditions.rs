//! `dirichlet` and the `[[boundary]]` tables: each side gets its data exactly once.

use heatbem::{Condition, Problem};
use toml::Spanned;

use super::domain::{Domain, renumbered};
use super::keys::{BoundaryKeys, Datum};
use super::source::{Data, Source};
use crate::Error;
use crate::error::quoted;
use crate::text::is_garbled;

const VARIABLES: [&str; 3] = ["t", "x", "y"];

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

    /// The key and its value as the user wrote it, such as `dirichlet = 293 + 8*t`.
    pub fn data(&self) -> &str {
        &self.data
    }

    fn new(label: String, sides: Vec<usize>, dirichlet: &Spanned<Datum>) -> Self {
        Self { label, sides, data: format!("dirichlet = {}", dirichlet.get_ref().spelling()) }
    }
}

/// Gives `problem` its boundary data.
pub(super) fn apply(
    source: &Source<'_>,
    mut problem: Problem,
    domain: &mut Domain,
    default: Option<&Spanned<Datum>>,
    tables: &[Spanned<BoundaryKeys>],
) -> Result<(Problem, Vec<SideGroup>), Error> {
    let default =
        default.map(|datum| condition(source, datum).map(|condition| (datum, condition))).transpose()?;
    let mut groups = Vec::new();
    let mut owners: Vec<Option<&Spanned<BoundaryKeys>>> = vec![None; domain.boundary.side_count()];
    for table in tables {
        let group = group(source, table, domain)?;
        for &side in &group.sides {
            if let Some(earlier) = owners[side].replace(table) {
                let (line, earlier) = (source.line(table), source.line(earlier));
                let other =
                    if line == earlier { String::new() } else { format!(", here and on line {earlier}") };
                return Err(source.error(table, format!("side {side} is given twice{other}")));
            }
        }
        problem =
            problem.condition(group.sides.iter().copied(), condition(source, &table.get_ref().dirichlet)?);
        groups.push(group);
    }

    let rest: Vec<usize> = (0..owners.len()).filter(|&side| owners[side].is_none()).collect();
    if let Some(&first) = rest.first() {
        let Some((default, condition)) = default else {
            let [x, y] = domain.boundary.point(first, 0.5);
            let cause = format!(
                "no boundary data on {} (side {first} passes through x = {x}, y = {y}); give `dirichlet` at the \
                 top of the file, or in a [[boundary]] table",
                phrase(&rest)
            );
            return Err(source.0.error(None, cause));
        };
        let label = if tables.is_empty() { "all sides" } else { "other sides" };
        problem = problem.condition(rest.iter().copied(), condition);
        groups.push(SideGroup::new(label.into(), rest, default));
    } else if let Some((default, _)) = default {
        let (file, line) = (source.0.file().display(), source.line(default));
        domain.notes.push(format!(
            "{file}, line {line}: this `dirichlet` applies to no side, since each is in a [[boundary]] table"
        ));
    }
    Ok((problem, groups))
}

fn condition(source: &Source<'_>, dirichlet: &Spanned<Datum>) -> Result<Condition, Error> {
    Ok(match source.data("dirichlet", dirichlet, VARIABLES)? {
        Data::Value(value) => Condition::dirichlet_value(value),
        Data::Varying(formula) => {
            let searched = formula.clone();
            Condition::dirichlet(move |t, [x, y]| formula.evaluate([t, x, y])).search(
                move |times, [low, high]| {
                    searched.hidden_height([times, [low[0], high[0]], [low[1], high[1]]])
                },
            )
        }
    })
}

fn group(source: &Source<'_>, table: &Spanned<BoundaryKeys>, domain: &Domain) -> Result<SideGroup, Error> {
    let keys = table.get_ref();
    let (label, sides) = match (&keys.sides, &keys.name) {
        (Some(listed), None) => {
            let sides: Vec<usize> = listed.get_ref().iter().map(|side| side.0).collect();
            check_numbers(&sides, domain).map_err(|cause| source.error(listed, cause))?;
            (phrase(&sides), sides)
        }
        (None, Some(name)) => {
            let sides = named(name.get_ref(), domain).map_err(|cause| source.error(name, cause))?;
            (name.get_ref().clone(), sides.to_vec())
        }
        _ => return Err(source.error(table, "give exactly one of `sides` and `name`")),
    };
    Ok(SideGroup::new(label, sides, &keys.dirichlet))
}

fn check_numbers(sides: &[usize], domain: &Domain) -> Result<(), String> {
    let count = domain.boundary.side_count();
    match (sides.iter().max(), domain.first_renumbered) {
        (None, _) => Err("`sides` is empty".into()),
        (Some(&side), Some(first)) if side >= first => Err(renumbered(side, first)),
        (Some(&side), _) if side >= count => {
            Err(format!("there is no side {side}: the domain has {count}, numbered from 0"))
        }
        _ => Ok(()),
    }
}

fn named<'a>(name: &str, domain: &'a Domain) -> Result<&'a [usize], String> {
    if let Some(sides) = domain.names.get(name).filter(|_| !is_garbled(name)) {
        return Ok(sides);
    }
    // A few lines of a terminal.
    const SHOWN: usize = 30;
    let known: Vec<String> = domain.names.keys().take(SHOWN).map(|name| quoted(name)).collect();
    let hint = if is_garbled(name) || known.iter().any(|name| is_garbled(name)) {
        "a name has letters of a legacy code page; save the files as UTF-8".into()
    } else if let Some(hint) = &domain.hints.names {
        hint.clone()
    } else if known.is_empty() {
        "the domain has no names, which come from a Gmsh file or from `name` beside an outline".into()
    } else {
        format!("the names on the boundary are {}", known.join(", "))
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
