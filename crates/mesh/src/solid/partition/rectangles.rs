//! The walls of bodies whose faces all lie across the axes. These may touch.
//!
//! The planes of all faces cut each of them into a grid. Cells that have the same on either side join into areas, and the lines
//! through the corners of an area cut it into rectangles.

use std::collections::{BTreeMap, BTreeSet};

use super::owners::{Owner, Owners};
use super::wall::Wall;
use crate::solid::bounds::Bounds;
use crate::solid::cell::Cell;
use crate::solid::chart::Chart;
use crate::solid::cover::Deviation;
use crate::solid::limits::MAX_RECTANGLES;
use crate::solid::{Error, Point, Surface, Triangle};

/// Planes within this share of the diameter are one, as a face of a file with seven digits and a typed one are.
pub(super) const SAME_PLANE: f64 = 1e-6;

/// The axis that a triangle lies across.
pub(super) fn axis_of(triangle: &Triangle, tolerance: f64) -> Option<usize> {
    let Bounds { low, high } = Bounds::of(triangle.0);
    (0..3).find(|&axis| high[axis] - low[axis] <= tolerance && triangle.normal()[axis].abs() > 0.9)
}

/// One of the planes across an axis.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Plane {
    axis: usize,
    number: usize,
}

/// The numbers of the lowest lines of a cell, along the next axis and the one after it.
type Index = [usize; 2];
/// What lies behind a cell and ahead of it, and the side that it is part of.
type Label = ([Owner; 2], Option<usize>);

/// The planes across one axis, ascending.
struct Levels {
    coordinates: Vec<f64>,
    /// The least and the greatest coordinate that each stands for.
    spans: Vec<[f64; 2]>,
}

impl Levels {
    /// From coordinates, each with whether it is the domain's. Those stay as they are.
    fn new(mut all: Vec<(f64, bool)>, tolerance: f64) -> Self {
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        let groups = || all.chunk_by(|a, b| b.0 - a.0 <= tolerance);
        Self {
            coordinates: groups()
                .map(|group| group.iter().find(|level| level.1).unwrap_or(&group[0]).0)
                .collect(),
            spans: groups().map(|group| [group[0].0, group[group.len() - 1].0]).collect(),
        }
    }

    fn number(&self, coordinate: f64) -> usize {
        self.spans.partition_point(|span| span[1] < coordinate)
    }
}

struct Grid {
    levels: [Levels; 3],
    tolerance: f64,
}

/// The walls of `triangles`, each with the number of its shape, which is 0 for the `domain`.
pub(super) fn walls(
    domain: &Surface,
    triangles: &[(usize, Triangle)],
    owners: &mut Owners,
    tolerance: f64,
) -> Result<Vec<Wall>, Error> {
    let levels = [0, 1, 2].map(|axis| {
        let of_triangle =
            |&(shape, triangle): &(usize, Triangle)| triangle.0.map(|corner| (corner[axis], shape == 0));
        Levels::new(triangles.iter().flat_map(of_triangle).collect(), tolerance)
    });
    let grid = Grid { levels, tolerance };
    let mut walls = Vec::new();
    for (plane, cells) in grid.covered(triangles)? {
        let mut labels = BTreeMap::new();
        for cell in cells {
            let label = grid.label(domain, owners, plane, cell)?;
            if label.0[0] != label.0[1] {
                labels.insert(cell, label);
            }
        }
        while let Some((first, label)) = labels.pop_first() {
            let area = take_area(&mut labels, first, label);
            let wall = |ranges| Wall {
                chart: grid.chart(plane, ranges),
                deviation: Deviation::default(),
                owners: label.0,
                side: label.1,
            };
            walls.extend(rectangles(&area).into_iter().map(wall));
        }
    }
    Ok(walls)
}

impl Grid {
    /// The cells of each plane that lie on one of the `triangles`.
    fn covered(&self, triangles: &[(usize, Triangle)]) -> Result<BTreeMap<Plane, BTreeSet<Index>>, Error> {
        let mut covered = BTreeMap::<_, BTreeSet<_>>::new();
        let mut count = 0;
        for (_, triangle) in triangles {
            let Some(axis) = axis_of(triangle, self.tolerance) else { continue };
            let Bounds { low, high } = Bounds::of(triangle.0);
            let plane = Plane { axis, number: self.levels[axis].number(low[axis]) };
            let [rows, columns] = [1, 2].map(|turn| {
                let other = (axis + turn) % 3;
                self.levels[other].number(low[other])..self.levels[other].number(high[other])
            });
            count += rows.len() * columns.len();
            // Two triangles look at each cell.
            if count > 2 * MAX_RECTANGLES {
                return Err(Error::TooManyRectangles);
            }
            let cells = rows.flat_map(|i| columns.clone().map(move |j| [i, j]));
            let is_on = |&cell: &Index| {
                let mut centre = self.centre(plane, cell);
                centre[axis] = low[axis];
                triangle.distance(centre) <= high[axis] - low[axis] + 1e-3 * self.tolerance
            };
            covered.entry(plane).or_default().extend(cells.filter(is_on));
        }
        Ok(covered)
    }

    fn point(&self, Plane { axis, number }: Plane, [i, j]: Index) -> Point {
        let mut numbers = [number; 3];
        numbers[(axis + 1) % 3] = i;
        numbers[(axis + 2) % 3] = j;
        [0, 1, 2].map(|k| self.levels[k].coordinates[numbers[k]])
    }

    /// It is clear of all coordinates that the lines of the cell stand for.
    fn centre(&self, plane: Plane, cell: Index) -> Point {
        let mut centre = self.point(plane, cell);
        for (turn, line) in cell.into_iter().enumerate() {
            let other = (plane.axis + 1 + turn) % 3;
            centre[other] = self.levels[other].spans[line][1].midpoint(self.levels[other].spans[line + 1][0]);
        }
        centre
    }

    fn label(
        &self,
        domain: &Surface,
        owners: &mut Owners,
        plane: Plane,
        cell: Index,
    ) -> Result<Label, Error> {
        let [least, most] = self.levels[plane.axis].spans[plane.number];
        let mut centre = self.centre(plane, cell);
        centre[plane.axis] = least.midpoint(most);
        let mut step = [0.0; 3];
        step[plane.axis] = 0.5 * (most - least) + 0.1 * self.tolerance;
        let beside = owners.beside(centre, step)?;
        Ok((
            beside,
            beside.contains(&Owner::Outside).then(|| domain.side_of(domain.nearest(centre).triangle)),
        ))
    }

    /// Its normal points along the axis.
    fn chart(&self, plane: Plane, [rows, columns]: [[usize; 2]; 2]) -> Chart {
        Chart::Flat(Cell(rows.map(|i| columns.map(|j| self.point(plane, [i, j])))))
    }
}

/// Removes the cells that have this `label` and hang together with the `first`, and gives them with it.
fn take_area(labels: &mut BTreeMap<Index, Label>, first: Index, label: Label) -> BTreeSet<Index> {
    let mut area = BTreeSet::new();
    let mut pending = vec![first];
    while let Some(cell @ [i, j]) = pending.pop() {
        area.insert(cell);
        for next in [[i + 1, j], [i, j + 1], [i.wrapping_sub(1), j], [i, j.wrapping_sub(1)]] {
            if labels.get(&next) == Some(&label) {
                labels.remove(&next);
                pending.push(next);
            }
        }
    }
    area
}

/// The lines that bound each rectangle of an `area`, in both directions.
fn rectangles(area: &BTreeSet<Index>) -> Vec<[[usize; 2]; 2]> {
    let rim_lines = |direction: usize| {
        let mut lines = BTreeSet::new();
        for &cell in area {
            for (beside, line) in [
                (cell[direction].wrapping_sub(1), cell[direction]),
                (cell[direction] + 1, cell[direction] + 1),
            ] {
                let mut next = cell;
                next[direction] = beside;
                lines.extend((!area.contains(&next)).then_some(line));
            }
        }
        let lines: Vec<usize> = lines.into_iter().collect();
        lines.windows(2).map(|two| [two[0], two[1]]).collect::<Vec<_>>()
    };
    let [rows, columns] = [0, 1].map(rim_lines);
    let all = rows.iter().flat_map(|&rows| columns.iter().map(move |&columns| [rows, columns]));
    all.filter(|[rows, columns]| area.contains(&[rows[0], columns[0]])).collect()
}
