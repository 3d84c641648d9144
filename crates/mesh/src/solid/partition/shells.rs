//! From the surfaces of a domain and of its regions to the walls between different things.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::owners::{Nest, Owner, Owners};
use super::rectangles::{self, SAME_PLANE, axis_of};
use super::wall::{Sheet, Walls};
use crate::solid::bounds::Bounds;
use crate::solid::cover::pieces;
use crate::solid::vector::scaled;
use crate::solid::{Error, Surface};

/// What lies beside a triangle is looked up so far from it, over the diameter of its surface.
const BESIDE: f64 = 1e-8;

/// A closed part of the surface of the domain or of a region.
struct Shell {
    /// The number of that surface. The domain's is 0.
    shape: usize,
    triangles: Vec<usize>,
    /// Whether it is cut into rectangles, rather than taken by its triangles.
    is_of_boxes: bool,
}

/// For each triangle of each shape, all shapes that have it, ascending.
type Sharers = Vec<Vec<Vec<usize>>>;

pub(super) fn walls(domain: &Surface, regions: &[Surface], nest: &Nest) -> Result<Walls, Error> {
    let shapes: Vec<&Surface> = [domain].into_iter().chain(regions).collect();
    let tolerance = SAME_PLANE * domain.diameter();
    let sharers = sharers(&shapes);
    let shells = shells(&shapes, &sharers, tolerance)?;
    let mut owners = Owners::new(domain, nest);
    let mut of_boxes = Vec::new();
    let mut sheets = Vec::new();
    for of_shape in shells.chunk_by(|a, b| a.shape == b.shape) {
        let number = of_shape[0].shape;
        let mut labels = vec![None; shapes[number].len()];
        for Shell { triangles, is_of_boxes, .. } in of_shape {
            if *is_of_boxes {
                of_boxes.extend(triangles.iter().map(|&index| (number, shapes[number].triangle(index))));
                continue;
            }
            check_free(&shapes, number, triangles)?;
            // A triangle that several shapes have is a wall of the first.
            for &triangle in triangles.iter().filter(|&&triangle| sharers[number][triangle][0] == number) {
                labels[triangle] = Some(&sharers[number][triangle]);
            }
        }
        if labels.iter().any(Option::is_some) {
            let beside = beside(shapes[number], &labels, &mut owners)?;
            sheets.push(Sheet { shape: shapes[number].clone(), is_domain: number == 0, owners: beside });
        }
    }
    let rectangles = rectangles::walls(domain, &of_boxes, &mut owners, tolerance)?;
    owners.check_nesting()?;
    Ok(Walls { rectangles, sheets })
}

fn sharers(shapes: &[&Surface]) -> Sharers {
    let mut by_key = HashMap::<_, Vec<usize>>::new();
    for (number, shape) in shapes.iter().enumerate() {
        shape
            .shells()
            .triangles()
            .for_each(|triangle| by_key.entry(triangle.key()).or_default().push(number));
    }
    let of_shape = |shape: &&Surface| {
        shape.shells().triangles().map(|triangle| by_key[&triangle.key()].clone()).collect()
    };
    shapes.iter().map(of_shape).collect()
}

/// Those of all shapes in turn. One whose faces all lie across the axes is of boxes, unless it shares a triangle with one that is not.
fn shells(shapes: &[&Surface], sharers: &Sharers, tolerance: f64) -> Result<Vec<Shell>, Error> {
    let mut shells = Vec::new();
    for (number, shape) in shapes.iter().enumerate() {
        let mut by_shell = BTreeMap::<_, Vec<_>>::new();
        for (triangle, shell) in shape.shell_numbers()?.into_iter().enumerate() {
            by_shell.entry(shell).or_default().push(triangle);
        }
        let is_across = |&index: &usize| {
            shape.shells().lift(index).is_none() && axis_of(&shape.triangle(index), tolerance).is_some()
        };
        let shell = |triangles: Vec<usize>| Shell {
            shape: number,
            is_of_boxes: triangles.iter().all(is_across),
            triangles,
        };
        shells.extend(by_shell.into_values().map(shell));
    }
    let shared = |shell: &Shell| -> Vec<_> {
        let triangles = shell.triangles.iter().filter(|&&triangle| sharers[shell.shape][triangle].len() > 1);
        triangles.map(|&triangle| shapes[shell.shape].triangle(triangle).key()).collect()
    };
    let mut taken: HashSet<_> = shells.iter().filter(|shell| !shell.is_of_boxes).flat_map(shared).collect();
    while let Some(shell) = shells
        .iter_mut()
        .find(|shell| shell.is_of_boxes && shared(shell).iter().any(|key| taken.contains(key)))
    {
        shell.is_of_boxes = false;
        taken.extend(shared(shell));
    }
    Ok(shells)
}

/// Fails if these `triangles` of the shape with that `number` meet another of the `shapes`. The first of them is the domain.
fn check_free(shapes: &[&Surface], number: usize, triangles: &[usize]) -> Result<(), Error> {
    let [low, high] = shapes[number].bounding_box();
    for (other, shape) in shapes.iter().enumerate() {
        if other == number || !(Bounds { low, high }).meets(&Bounds::of(shape.bounding_box())) {
            continue;
        }
        shapes[number].check_apart(triangles, shape).map_err(|error| {
            match (error, number.min(other), number.max(other)) {
                (Error::Crossing { near }, 0, last) => Error::RegionMeetsSurface { region: last - 1, near },
                (Error::Crossing { near }, first, last) => {
                    Error::RegionsMeet { first: first - 1, second: last - 1, near }
                }
                (error, ..) => error,
            }
        })?;
    }
    Ok(())
}

/// What lies behind and ahead of each triangle that has a label. It is the same all over a piece that the same shapes have.
fn beside(
    shape: &Surface,
    labels: &[Option<&Vec<usize>>],
    owners: &mut Owners,
) -> Result<Vec<Option<[Owner; 2]>>, Error> {
    let mut all = vec![None; labels.len()];
    for piece in pieces(shape.shells(), labels) {
        let area = |triangle: usize| shape.triangle(triangle).area();
        let largest = piece
            .iter()
            .copied()
            .fold(piece[0], |best, other| if area(other) > area(best) { other } else { best });
        let middle = [1.0 / 3.0; 2];
        let step = scaled(shape.normal(largest, middle), BESIDE * shape.diameter());
        let found = owners.beside(shape.point(largest, middle), step)?;
        piece.into_iter().for_each(|triangle| all[triangle] = Some(found));
    }
    Ok(all)
}
