//! From the surfaces of a domain and of its regions to the walls between different things.

use std::collections::BTreeMap;

use super::owners::{Nest, Owners};
use super::quadrilaterals;
use super::rectangles::{self, SAME_PLANE, axis_of};
use super::wall::Wall;
use crate::solid::bounds::Bounds;
use crate::solid::vector::scaled;
use crate::solid::{Error, Surface};

/// What lies beside a shell that touches no other is looked up so far from it, over its diameter.
const BESIDE: f64 = 1e-8;

pub(super) fn walls(domain: &Surface, regions: &[Surface], nest: &Nest) -> Result<Vec<Wall>, Error> {
    let shapes: Vec<&Surface> = [domain].into_iter().chain(regions).collect();
    let tolerance = SAME_PLANE * domain.diameter();
    let mut owners = Owners::new(domain, nest);
    let mut of_boxes = Vec::new();
    let mut walls = Vec::new();
    for (number, shape) in shapes.iter().enumerate() {
        let mut shells = BTreeMap::<_, Vec<_>>::new();
        shape
            .shell_numbers()?
            .into_iter()
            .zip(0..)
            .for_each(|(shell, triangle)| shells.entry(shell).or_default().push(triangle));
        for triangles in shells.values() {
            let is_across = |&index: &usize| {
                shape.shells().lift(index).is_none() && axis_of(&shape.triangle(index), tolerance).is_some()
            };
            if triangles.iter().all(is_across) {
                of_boxes.extend(triangles.iter().map(|&index| (number, shape.triangle(index))));
            } else {
                check_free(&shapes, number, triangles)?;
                walls.extend(of_free_shell(shape, triangles, number == 0, &mut owners)?);
            }
        }
    }
    walls.extend(rectangles::walls(domain, &of_boxes, &mut owners, tolerance)?);
    owners.check_nesting()?;
    Ok(walls)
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

/// A shell that meets no other has the same on either side all over.
fn of_free_shell(
    shape: &Surface,
    triangles: &[usize],
    is_domain: bool,
    owners: &mut Owners,
) -> Result<Vec<Wall>, Error> {
    let middle = [1.0 / 3.0; 2];
    let step = scaled(shape.normal(triangles[0], middle), BESIDE * shape.diameter());
    let owners = owners.beside(shape.point(triangles[0], middle), step)?;
    let mut charts = quadrilaterals::join(shape, triangles);
    charts.extend(shape.shells().charts_of(triangles.iter().copied()));
    Ok(charts
        .into_iter()
        .map(|(chart, side)| Wall { chart, owners, side: is_domain.then_some(side) })
        .collect())
}
