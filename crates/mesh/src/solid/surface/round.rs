//! Spheres and cylinders.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use super::{Shells, Surface, check_size};
use crate::solid::bounds::Bounds;
use crate::solid::chart::{Chart, Cone, Dome};
use crate::solid::lift::Lift;
use crate::solid::limits::MOST_SLENDER;
use crate::solid::vector::{cross, distance, norm, scaled, sub};
use crate::solid::{Error, Point};

/// The edges of triangles in a quarter of a turn. They then keep within 1% of the radius, which pictures do not show. Both are even,
/// so that the vertices reach as far along the axes as the shape does.
const STEPS_OF_SPHERE: usize = 6;
const STEPS_OF_CYLINDER: usize = 8;

const AXES: [Point; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

impl Surface {
    /// The ball round `centre`. It has one side.
    ///
    /// ```
    /// let ball = heatbem_mesh::solid::Surface::sphere([0.0; 3], 2.0)?;
    /// assert!((ball.area() - 16.0 * std::f64::consts::PI).abs() < 1e-12);
    /// # Ok::<(), heatbem_mesh::solid::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`BadRadius`](Error::BadRadius), and [`BadSize`](Error::BadSize).
    pub fn sphere(centre: Point, radius: f64) -> Result<Self, Error> {
        check_round(&[centre], radius)?;
        let mut builder = Builder::new(1, radius);
        for axis in 0..3 {
            for sign in [-1.0, 1.0] {
                let frame =
                    [scaled(AXES[(axis + 1) % 3], sign), AXES[(axis + 2) % 3], scaled(AXES[axis], sign)];
                let dome = Dome { centre, radius, frame, angles: [[-FRAC_PI_4, FRAC_PI_4]; 2] };
                builder.add(Chart::Dome(dome), 0, [STEPS_OF_SPHERE; 2]);
            }
        }
        Ok(Self::assemble(builder.shells, false))
    }

    /// The cylinder whose axis runs `from` one point `to` another. Its sides are the mantle, the end at `from`, and that at `to`.
    ///
    /// # Errors
    /// [`BadRadius`](Error::BadRadius), [`BadAxis`](Error::BadAxis), and [`BadSize`](Error::BadSize).
    pub fn cylinder(from: Point, to: Point, radius: f64) -> Result<Self, Error> {
        check_round(&[from, to], radius)?;
        let length = distance(from, to);
        if !(MOST_SLENDER.recip()..=MOST_SLENDER).contains(&(length / radius)) {
            return Err(Error::BadAxis { length, radius });
        }
        check_size(length, &Bounds::of([from, to]))?;
        let axis = scaled(sub(to, from), length.recip());
        let least = (1..3).fold(0, |best, k| if axis[k].abs() < axis[best].abs() { k } else { best });
        let second = cross(axis, AXES[least]);
        let second = scaled(second, norm(second).recip());
        let frame = [cross(second, axis), second];

        let mut builder = Builder::new(3, radius.min(length));
        let sides = [([from, to], radius, false), ([from; 2], 0.0, true), ([to; 2], 0.0, false)];
        for (side, (centres, last_radius, is_turned)) in sides.into_iter().enumerate() {
            for quarter in 0..4 {
                let angles = [quarter, quarter + 1].map(|k| f64::from(k) * FRAC_PI_2);
                let chart = Chart::Cone(Cone { centres, radii: [radius, last_radius], frame, angles });
                builder.add(if is_turned { chart.turned() } else { chart }, side, [STEPS_OF_CYLINDER, 1]);
            }
        }
        Ok(Self::assemble(builder.shells, false))
    }
}

fn check_round(centres: &[Point], radius: f64) -> Result<(), Error> {
    if !(radius > 0.0 && radius.is_finite() && centres.as_flattened().iter().all(|x| x.is_finite())) {
        return Err(Error::BadRadius { radius });
    }
    check_size(radius, &Bounds::of(centres.iter().copied()))
}

/// Covers charts with triangles that meet edge to edge.
struct Builder {
    shells: Shells,
    /// Closer points are one vertex.
    tolerance: f64,
}

impl Builder {
    /// For so many `sides`, of which none is smaller than `size`.
    fn new(sides: usize, size: f64) -> Self {
        Self { shells: Shells { names: vec![None; sides], ..Shells::default() }, tolerance: 1e-3 * size }
    }

    /// With so many `steps` in each direction. A chart with a tip takes one towards it.
    fn add(&mut self, chart: Chart, side: usize, steps: [usize; 2]) {
        let has_tip = chart.has_tip();
        self.shells.charts.push(chart);
        for (i, j) in (0..steps[0]).flat_map(|i| (0..steps[1]).map(move |j| (i, j))) {
            let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
            let [a, b, c, d] = corners.map(|corner| [0, 1].map(|k| corner[k] as f64 / steps[k] as f64));
            if has_tip {
                self.add_triangle(side, [a, b, [0.0, 1.0]]);
            } else {
                self.add_triangle(side, [b, c, a]);
                self.add_triangle(side, [d, a, c]);
            }
        }
    }

    /// On the last chart.
    fn add_triangle(&mut self, side: usize, corners: [[f64; 2]; 3]) {
        let chart = self.shells.charts.len() - 1;
        let vertices = corners.map(|at| self.vertex(self.shells.charts[chart].point(at)));
        self.shells.corners.push(vertices);
        self.shells.sides.push(side as u32);
        self.shells.lifts.push(Some(Lift { chart, corners }));
    }

    fn vertex(&mut self, point: Point) -> u32 {
        let vertices = &mut self.shells.vertices;
        let known = vertices.iter().position(|&other| distance(other, point) < self.tolerance);
        known.unwrap_or_else(|| {
            vertices.push(point);
            vertices.len() - 1
        }) as u32
    }
}
