//! Lists of points, among them airfoils in Selig's and Lednicer's order.

use heatbem::Point;

use super::clean::CLOSING;
use super::plane::{diameter, distance};
use crate::table::{Table, Wanted};
use crate::text::Text;
use crate::units::{self, Unit};
use crate::{Error, limits};

/// A z that varies by less than this fraction of the outline's size is constant but for rounding.
const FLAT: f64 = 1e-12;
/// The largest x and y of an airfoil of unit chord, with room for a flap and for the thickest profiles.
const UNIT_CHORD: Point = [1.1, 0.5];
/// Both surfaces start within this fraction of the chord of each other, even if one table omits the nose itself.
const NOSE_GAP: f64 = 0.02;

/// The vertices in the order in which they follow each other round the outline, and the unit that the file gives them.
pub(super) fn read(text: &Text) -> Result<(Vec<Point>, Option<Unit>), Error> {
    // Some programs list both ends of each side.
    let table =
        Table::read(text, &Wanted { max_rows: 2 * limits::VERTICES, ..Wanted::columns(&["x", "y"]) })?;
    let x = x_column(text, &table)?;
    let points: Vec<Point> = table.rows().map(|row| [row[x], row[x + 1]]).collect();
    let unit = unit(text, &table, x)?;
    if let Some(points) = lednicer(text, &points, table.lines())? {
        return Ok((points, unit));
    }
    // A second outline, such as a flap behind an airfoil, would be joined to the first by two false sides.
    let first_new = points.iter().position(|&p| p != points[0]).unwrap_or(0);
    let closing = (first_new + 2..points.len()).find(|&k| points[k] == points[0]);
    match closing {
        Some(k) if points[k..].iter().any(|&p| distance(p, points[0]) > CLOSING * diameter(&points[..3])) => {
            let cause =
                "the outline closes here, but more points follow; give each outline a file of its own";
            Err(text.error(table.lines()[k], cause))
        }
        _ => Ok((points, unit)),
    }
}

/// The unit above the column `x` and the next, or else in a title.
fn unit(text: &Text, table: &Table, x: usize) -> Result<Option<Unit>, Error> {
    let Some(&first) = table.lines().first() else { return Ok(None) };
    match [x, x + 1].map(|column| units::of_length(table.labels(column))) {
        [Some(x), Some(y)] if x != y => Err(text.error(
            first,
            format!("the header gives x in {} and y in {}; use one unit for both", x.name, y.name),
        )),
        [x, y] => Ok(x
            .or(y)
            .or_else(|| text.lines().take(first - 1).find_map(|(_, line)| units::stated_length(line)))),
    }
}

/// Without a header the columns are x, y, with perhaps a running number before and a constant z behind.
fn x_column(text: &Text, table: &Table) -> Result<usize, Error> {
    let Some(first) = table.rows().next().filter(|_| !table.is_named()) else { return Ok(0) };
    let size = table.rows().map(|row| distance([row[0], row[1]], [first[0], first[1]])).fold(0.0, f64::max);
    let is_constant = |k: usize| table.rows().all(|row| (row[k] - first[k]).abs() <= FLAT * size);
    let is_numbered = || table.rows().enumerate().all(|(k, row)| row[0] == first[0].round() + k as f64);
    match table.width() {
        2 => Ok(0),
        3 if is_constant(2) => Ok(0),
        3 if is_numbered() => Ok(1),
        4 if is_numbered() && is_constant(3) => Ok(1),
        width => Err(text.error(
            table.lines()[0],
            format!(
                "the rows have {width} numbers, and it is not clear which are x and y; name the columns in a \
                 header, and with decimal commas separate the cells by semicolons"
            ),
        )),
    }
}

/// Lednicer's order: the numbers of points on the upper and lower surface, then each surface from the leading
/// to the trailing edge. Gives Selig's order, from the trailing edge over the upper surface and back.
fn lednicer(text: &Text, rows: &[Point], lines: &[usize]) -> Result<Option<Vec<Point>>, Error> {
    let Some((&[above, below], points)) = rows.split_first() else { return Ok(None) };
    if [above, below].iter().any(|&count| count < 2.0 || count.fract() != 0.0) || points.len() < 4 {
        return Ok(None);
    }
    let stands_apart = lines[1] > lines[0] + 1;
    if above + below != points.len() as f64 {
        let has_unit_chord =
            points.iter().all(|p| p[0].abs() <= UNIT_CHORD[0] && p[1].abs() <= UNIT_CHORD[1]);
        let returns_to_nose = points[2..].contains(&points[0]);
        if has_unit_chord && (stands_apart || returns_to_nose) {
            let cause = format!(
                "this announces {above} + {below} points in Lednicer's order, but {} follow",
                points.len()
            );
            return Err(text.error(lines[0], cause));
        }
        return Ok(None);
    }
    let (upper, lower) = points.split_at(above as usize);
    let runs_aft = |surface: &[Point]| surface[0][0] < surface[surface.len() - 1][0];
    let nose_gap = distance(upper[0], lower[0]) / diameter(points);
    if !(runs_aft(upper) && runs_aft(lower) && (nose_gap <= NOSE_GAP || stands_apart)) {
        return Ok(None);
    }
    let lower = &lower[usize::from(upper[0] == lower[0])..];
    Ok(Some(upper.iter().rev().chain(lower).copied().collect()))
}
