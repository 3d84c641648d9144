//! The sides in a few groups.

use std::ops::Range;

use heatbem::Boundary;
use heatbem::solid::Surface;

use crate::polyline::is_corner;

/// As many as there are colours for curves.
pub(crate) const MAX_DRAWN_GROUPS: usize = 10;

pub(crate) const ALL_SIDES: &str = "all sides";
const OTHER_SIDES: &str = "other sides";

#[derive(Debug, Clone)]
pub struct Group {
    pub name: String,
    pub sides: Vec<usize>,
}

impl Group {
    /// Whether the name says more than which sides the group has, unlike "sides 0, 2" and "other sides".
    pub fn has_own_name(&self) -> bool {
        let numbers = self.name.strip_prefix("sides ").or(self.name.strip_prefix("side "));
        !numbers.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
            && !["", OTHER_SIDES, ALL_SIDES].contains(&self.name.as_str())
    }
}

/// The user's groups, and then the other sides in as fine a division as leaves few enough groups to draw:
/// one by one, from corner to corner, or outline by outline. A lone smooth outline is cut in four.
pub(crate) fn grouped(boundary: &Boundary, named: &[Group]) -> Vec<Group> {
    let (free, room) = unnamed(boundary.side_count(), named);
    let outlines: Vec<_> = boundary.outlines().collect();
    let same_outline = |&a: &usize, b: &usize| outline_of(&outlines, a).contains(b);
    let no_corner = |&a: &usize, &b: &usize| {
        boundary.next_side(a) == b && !is_corner(boundary.normal(a, 1.0), boundary.normal(b, 0.0))
    };
    let mut runs: Vec<&[usize]> = free.chunks(1).collect();
    if runs.len() > room {
        runs = free.chunk_by(no_corner).collect();
    }
    if runs.len() > room {
        runs = free.chunk_by(same_outline).collect();
    }
    if runs.len() == 1 && room >= 4 {
        runs = free.chunks(free.len().div_ceil(4)).collect();
    }

    let rest = if runs.len() > room { runs.split_off(room - 1).concat() } else { Vec::new() };
    let mut groups = named.to_vec();
    groups.extend(
        runs.into_iter().map(|sides| Group { name: name(boundary, &outlines, sides), sides: sides.to_vec() }),
    );
    groups.extend((!rest.is_empty()).then(|| Group { name: OTHER_SIDES.to_owned(), sides: rest }));
    groups
}

/// The same on a surface in space, where the largest of the other sides stand alone.
pub(crate) fn grouped_by_area(surface: &Surface, named: &[Group]) -> Vec<Group> {
    let (mut free, room) = unnamed(surface.side_count(), named);
    free.sort_by(|&a, &b| surface.side_area(b).total_cmp(&surface.side_area(a)));
    let mut rest = if free.len() > room { free.split_off(room - 1) } else { Vec::new() };
    free.sort_unstable();
    rest.sort_unstable();
    let mut groups = named.to_vec();
    groups.extend(free.into_iter().map(|side| Group { name: format!("side {side}"), sides: vec![side] }));
    groups.extend((!rest.is_empty()).then(|| Group { name: OTHER_SIDES.to_owned(), sides: rest }));
    groups
}

/// The sides that are in none of the user's groups, and the number of groups that is left for them.
fn unnamed(side_count: usize, named: &[Group]) -> (Vec<usize>, usize) {
    let mut is_free = vec![true; side_count];
    named.iter().flat_map(|group| &group.sides).for_each(|&side| is_free[side] = false);
    (
        (0..side_count).filter(|&side| is_free[side]).collect(),
        MAX_DRAWN_GROUPS.saturating_sub(named.len()).max(1),
    )
}

/// The sides of the outline that has this side.
fn outline_of(outlines: &[Range<usize>], side: usize) -> &Range<usize> {
    &outlines[outlines.partition_point(|sides| sides.end <= side)]
}

/// A name for some ascending sides of one outline.
fn name(boundary: &Boundary, outlines: &[Range<usize>], sides: &[usize]) -> String {
    let (first, last) = (sides[0], sides[sides.len() - 1]);
    let numbers = match sides.len() {
        1 => format!("side {first}"),
        count if count == last - first + 1 => format!("sides {first}–{last}"),
        count => format!("{count} of sides {first}–{last}"),
    };
    let all = outline_of(outlines, first);
    if all.len() > sides.len() || all.len() == boundary.side_count() {
        numbers
    } else if boundary.is_exterior() {
        format!("{numbers} (obstacle)")
    } else {
        format!("{numbers} ({})", if all.start == 0 { "rim" } else { "hole" })
    }
}

#[cfg(test)]
mod tests {
    use heatbem::Outline;

    use super::*;

    fn names(boundary: &Boundary, named: &[Group]) -> Vec<String> {
        let groups = grouped(boundary, named);
        let mut sides: Vec<_> = groups.iter().flat_map(|group| group.sides.clone()).collect();
        sides.sort_unstable();
        assert!(sides.into_iter().eq(0..boundary.side_count()), "each side is in one group");
        groups.into_iter().map(|group| group.name).collect()
    }

    fn regular(sides: usize, radius: f64) -> Outline {
        let angles = (0..sides).map(|k| std::f64::consts::TAU * k as f64 / sides as f64);
        Outline::polygon(&angles.map(|a| [radius * a.cos(), radius * a.sin()]).collect::<Vec<_>>()).unwrap()
    }

    #[test]
    fn sides_are_grouped_as_finely_as_can_be_drawn() {
        let plate = Boundary::interior(regular(3, 1.0), vec![regular(200, 0.1)]).unwrap();
        assert_eq!(names(&plate, &[]), ["side 0", "side 1", "side 2", "sides 3–202 (hole)"]);
        let named = [Group { name: "top".to_owned(), sides: vec![0, 2] }];
        assert_eq!(names(&plate, &named), ["top", "side 1", "sides 3–202 (hole)"]);

        let disk = Boundary::interior(regular(400, 1.0), vec![]).unwrap();
        assert_eq!(names(&disk, &[]), ["sides 0–99", "sides 100–199", "sides 200–299", "sides 300–399"]);

        let pins = (0..30).map(|k| Outline::circle([3.0 * f64::from(k), 0.0], 1.0).unwrap()).collect();
        let names = names(&Boundary::exterior(pins).unwrap(), &[]);
        assert_eq!((names.len(), &*names[0], &*names[9]), (10, "side 0 (obstacle)", "other sides"));
    }
}
