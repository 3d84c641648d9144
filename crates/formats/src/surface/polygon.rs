//! Cuts a polygon in space into triangles, by clipping ears.

use heatbem::mesh::solid::vector::{add, cross, dot, sub};
use heatbem::solid::{Point, Triangle};

/// Clipping takes the square of the corners as a rule, and their cube at worst.
const MOST_CORNERS: usize = 1000;

/// The polygon need not be convex or quite flat. One that crosses itself gives triangles that do.
pub(super) fn triangulate(corners: &[Point], mut emit: impl FnMut(Triangle)) -> Result<(), String> {
    if let &[a, b, c] = corners {
        emit(Triangle([a, b, c]));
        return Ok(());
    }
    if !(3..=MOST_CORNERS).contains(&corners.len()) {
        return Err(format!("a face needs from 3 to {MOST_CORNERS} corners, but has {}", corners.len()));
    }
    let turn = |a: Point, b: Point, c: Point| cross(sub(b, a), sub(c, a));
    let normal = corners.windows(2).fold([0.0; 3], |sum, two| add(sum, turn(corners[0], two[0], two[1])));
    let leftness = |a, b, c| dot(turn(a, b, c), normal);
    let (mut rest, mut next, mut is_stuck) = (corners.to_vec(), 0, false);
    while rest.len() > 2 {
        let at = |k: usize| [k, k + 1, k + 2].map(|k| rest[k % rest.len()]);
        let is_ear = |&k: &usize| {
            let ear @ [a, b, c] = at(k);
            let is_covered = |&p: &Point| {
                !ear.contains(&p)
                    && [(a, b), (b, c), (c, a)].iter().all(|&(from, to)| leftness(from, to, p) >= 0.0)
            };
            leftness(a, b, c) > 0.0 && !rest.iter().any(is_covered)
        };
        // What has no ear has no area, or crosses itself.
        let ear = if is_stuck { None } else { (next..next + rest.len()).find(is_ear) };
        (is_stuck, next) = (ear.is_none(), ear.unwrap_or(next) % rest.len());
        emit(Triangle(at(next)));
        rest.remove((next + 1) % rest.len());
        // Moving on makes fewer slivers than a fan.
        next += 1;
    }
    Ok(())
}
