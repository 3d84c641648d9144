//! Where a plane cuts a closed surface: polygons, which bound domains in the plane.

use heatbem::mesh::Location;
use heatbem::mesh::solid::vector::{between, cross};
use heatbem::solid::Surface;
use heatbem::{Boundary, Outline, Point};

use super::facets::Facets;
use super::plane::Plane;
use crate::picture::contour::chained;
use crate::polyline::{along_and_across, distance};

/// The cut keeps this share of the surface's diameter from every vertex, so that it meets no face or edge lengthwise.
/// That is above the rounding of a file in single precision.
const CLEARANCE: f64 = 3e-7;
/// Its polygons may leave the surface by this share, which rids them of the short sides next to a vertex.
pub(super) const SLACK: f64 = 1e-5;

/// Closed polygons in the coordinates of a plane, with the domain on their left.
pub(super) struct Section {
    loops: Vec<Vec<Point>>,
}

impl Section {
    pub fn new(surface: &Surface, plane: Plane) -> Self {
        let facets = Facets::of(surface);
        Self::at(&facets, plane, clear_level(surface, plane, [&facets].into_iter()))
    }

    /// One for each of the `regions` of a `domain`, all at the same level.
    pub fn of_regions(domain: &Surface, regions: &[&Surface], plane: Plane) -> Vec<Self> {
        let regions: Vec<_> = regions.iter().map(|region| Facets::of(region)).collect();
        let level = clear_level(domain, plane, regions.iter().chain([&Facets::of(domain)]));
        regions.iter().map(|region| Self::at(region, plane, level)).collect()
    }

    fn at(facets: &Facets, plane: Plane, level: f64) -> Self {
        let axis = plane.crossing().0;
        let vertices = &facets.vertices;
        let is_above = |vertex: usize| vertices[vertex][axis] > level;
        // A node is an edge, from its vertex above the plane to the one below.
        let segment = |corners: &[u32; 3]| {
            let [a, b, c] = corners.map(|corner| corner as usize);
            let edges = [[a, b], [b, c], [c, a]];
            let falling = edges.into_iter().find(|&[from, to]| is_above(from) && !is_above(to))?;
            let [from, to] = edges.into_iter().find(|&[from, to]| !is_above(from) && is_above(to))?;
            Some((falling, [to, from]))
        };
        let point = |edge: [usize; 2]| {
            let [high, low] = edge.map(|vertex| vertices[vertex]);
            plane.flatten(between(high, low, (high[axis] - level) / (high[axis] - low[axis])))
        };
        // Seen from above the plane, segments have the domain on their left.
        let [right, up] = plane.axes().map(|own| [0, 1, 2].map(|k| f64::from(k == own)));
        let is_mirrored = cross(right, up)[axis] < 0.0;
        let polygon = |nodes: Vec<[usize; 2]>| {
            let mut points: Vec<_> = nodes.into_iter().map(point).collect();
            if is_mirrored {
                points.reverse();
            }
            Some(simplified(points, SLACK * facets.diameter)).filter(|points| points.len() >= 3)
        };
        let segments = facets.corners.iter().filter_map(segment).collect();
        Self { loops: chained(segments).into_iter().filter_map(polygon).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.loops.is_empty()
    }

    /// The area of the domain in the plane, or if that is unbounded of the rest.
    pub fn area(&self) -> f64 {
        self.loops.iter().map(|points| signed_area(points)).sum::<f64>().abs()
    }

    /// The connected pieces of the domain in the plane. One of them may be unbounded.
    pub fn pieces(&self) -> Result<Vec<Boundary>, heatbem::mesh::Error> {
        let (mut rims, holes): (Vec<_>, Vec<_>) =
            self.loops.iter().partition(|points| signed_area(points) > 0.0);
        // A hole belongs to the smallest rim round it.
        rims.sort_by(|a, b| signed_area(a).total_cmp(&signed_area(b)));
        let filled = rims.iter().map(|points| Boundary::polygon(points)).collect::<Result<Vec<_>, _>>()?;
        let mut holes_of = vec![Vec::new(); rims.len() + 1];
        for points in holes {
            let rim = filled.iter().position(|rim| rim.locate(points[0]) == Location::Inside);
            holes_of[rim.unwrap_or(rims.len())].push(Outline::polygon(points)?);
        }
        let outside = holes_of.pop().filter(|obstacles| !obstacles.is_empty()).map(Boundary::exterior);
        let bounded = |(rim, holes): (&Vec<Point>, _)| Boundary::interior(Outline::polygon(rim)?, holes);
        rims.into_iter().zip(holes_of).map(bounded).chain(outside).collect()
    }
}

/// The first level that is clear of the vertices of the `shapes`, from the plane's own towards the middle of the surface.
fn clear_level<'a>(surface: &Surface, plane: Plane, shapes: impl Iterator<Item = &'a Facets>) -> f64 {
    let ((axis, level), [low, high]) = (plane.crossing(), surface.bounding_box());
    let sign = if level <= low[axis].midpoint(high[axis]) { 1.0 } else { -1.0 };
    let vertices = shapes.flat_map(|shape| &shape.vertices);
    let mut heights: Vec<_> = vertices.map(|vertex| sign * vertex[axis]).collect();
    heights.sort_unstable_by(f64::total_cmp);
    let gap = CLEARANCE * surface.diameter();
    let past = |level: f64, height: f64| if (height - level).abs() < gap { height + gap } else { level };
    sign * heights.into_iter().fold(sign * level, past)
}

/// A closed polygon without the corners that lie within `slack` of a chord, by the method of Douglas and Peucker.
fn simplified(mut points: Vec<Point>, slack: f64) -> Vec<Point> {
    let farthest = |points: &[Point], measure: &dyn Fn(Point) -> f64| {
        (0..points.len()).map(|k| (k, measure(points[k]))).max_by(|a, b| a.1.total_cmp(&b.1))
    };
    // The point farthest from any other is a true corner.
    let start = farthest(&points, &|x| distance(x, points[0])).map_or(0, |(k, _)| k);
    points.rotate_left(start);
    points.push(points[0]);
    let (mut kept, mut open) = (Vec::new(), vec![[0, points.len() - 1]]);
    while let Some([from, to]) = open.pop() {
        let ends = [points[from], points[to]];
        let length = distance(ends[0], ends[1]);
        let offset = |x| {
            let [along, across] = along_and_across(ends, x);
            across.hypot(along - along.clamp(0.0, length))
        };
        match farthest(&points[from + 1..to], &offset) {
            Some((k, offset)) if offset > slack => open.extend([[from + 1 + k, to], [from, from + 1 + k]]),
            _ => kept.push(ends[0]),
        }
    }
    kept
}

fn signed_area(points: &[Point]) -> f64 {
    let [x, y] = points[0];
    points.windows(2).map(|p| 0.5 * ((p[0][0] - x) * (p[1][1] - y) - (p[0][1] - y) * (p[1][0] - x))).sum()
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use heatbem::solid::Triangle;

    use super::*;

    /// The areas of the pieces, in single precision, and their numbers of sides.
    fn pieces(surface: &Surface, plane: Plane) -> Vec<(f32, usize)> {
        let pieces = Section::new(surface, plane).pieces().unwrap();
        pieces.iter().map(|piece| (piece.area() as f32, piece.side_count())).collect()
    }

    #[test]
    fn a_body_within_a_cavity_is_a_piece_of_its_own() {
        let cubes = [1.0, 2.0, 3.0].map(|size| Surface::cuboid([-size; 3], [size; 3]).unwrap());
        let triangles = cubes.iter().flat_map(|cube| (0..cube.len()).map(|index| cube.triangle(index)));
        let surface = Surface::from_triangles(triangles).unwrap();
        for axis in 0..3 {
            assert_eq!(pieces(&surface, Plane::across(axis, 0.0)), [(4.0, 4), (20.0, 8)]);
            assert_eq!(
                pieces(&surface.complement(), Plane::across(axis, 0.0)),
                [(12.0, 8), (f32::INFINITY, 4)]
            );
            // On a face, the cut is on the side of the middle.
            assert_eq!(pieces(&surface, Plane::across(axis, 3.0)), [(36.0, 4)]);
            assert!(Section::new(&surface, Plane::across(axis, -3.1)).is_empty());
        }
    }

    #[test]
    fn the_areas_of_a_slanted_hollow_box_add_up_to_its_volume() {
        // The shears keep the volume, which is 4³ − 2³.
        let slant = |[x, y, z]: [f64; 3]| [x + 0.3 * y, y - 0.7 * z, z + 0.4 * (x + 0.3 * y)];
        let cubes = [1.0, 2.0].map(|size| Surface::cuboid([-size; 3], [size; 3]).unwrap());
        let corners = cubes.iter().flat_map(|cube| (0..cube.len()).map(|index| cube.triangle(index).0));
        let surface = Surface::from_triangles(corners.map(|own| Triangle(own.map(slant)))).unwrap();
        for axis in 0..3 {
            let all = (-200..200).flat_map(|k| pieces(&surface, Plane::across(axis, f64::from(k) / 50.0)));
            assert_relative_eq!(all.map(|(area, _)| area / 50.0).sum::<f32>(), 56.0, max_relative = 5e-3);
        }
    }

    #[test]
    fn a_cut_through_a_ball_is_nearly_its_disk() {
        let ball = Surface::sphere([0.0; 3], 1.0).unwrap();
        let missed = |section: Section| 1.0 - section.area() / (0.64 * std::f64::consts::PI);
        let flat =
            Facets { vertices: ball.vertices().to_vec(), corners: ball.corners().to_vec(), diameter: 2.0 };
        let of_flat = missed(Section::at(&flat, Plane::Z(0.6), 0.6));
        let of_halved = missed(Section::new(&ball, Plane::Z(0.6)));
        // Chords of half the length lie within the ball too, and miss about a quarter as much.
        assert!((0.0..0.3).contains(&(of_halved / of_flat)), "{of_halved} against {of_flat}");
    }

    #[test]
    fn a_cut_through_vertices_keeps_no_short_sides() {
        let signs = (0..8).map(|k| [1, 2, 4].map(|bit| if k & bit == 0 { 1.0 } else { -1.0 }));
        let faces = signs.map(|[x, y, z]| Triangle([[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]]));
        let octahedron = Surface::from_triangles(faces).unwrap();
        let [(area, sides)] = pieces(&octahedron, Plane::Y(0.0))[..] else { panic!("one piece") };
        assert_relative_eq!(area, 2.0, epsilon = 1e-4);
        assert_eq!(sides, 4);
        assert!(Section::new(&octahedron, Plane::Z(1.0)).is_empty());
    }
}
