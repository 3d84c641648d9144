//! Triangles in space as a lit image, by a parallel projection and a depth buffer.

use colorous::Color;
use heatbem::mesh::solid::vector::{add, cross, dot, norm, scaled, sub};
use heatbem::solid::{Point, Triangle};

use super::canvas::{Align, Area, Canvas, GREY, INK, Path, Pen, Pixel, WHITE};
use super::raster::{Raster, blend};
use crate::range::range_of;
use crate::solid::AXES;

/// Triangles whose normals differ by more than 25° meet in an edge. Round faces of CAD files turn by less.
const SMOOTH_COSINE: f64 = 0.906;
/// A neighbouring dot that is off a triangle's plane by more than so many dots lies behind or before an outline.
const STEP: f64 = 3.0;
/// The share of its colour that a face keeps in the shade. It is high, so that the colour bar can still be read.
const AMBIENT: f64 = 0.76;
/// Towards the light, along the right, the top and the front of the picture.
const LIGHT: Point = [-0.2, 0.45, 0.87];

/// From where a part is seen, with z upwards.
#[derive(Debug, Clone, Copy)]
pub(crate) struct View {
    /// The directions to the right, upwards, and towards the eye.
    axes: [Point; 3],
    pub name: &'static str,
}

impl View {
    /// Two opposite views, which between them show all of a convex part. The angles are uneven, so that no edges of
    /// a cube coincide.
    pub fn both() -> [Self; 2] {
        [Self::along([0.52, -0.72, 0.46], "from above"), Self::along([-0.52, 0.72, -0.46], "from below")]
    }

    fn along(eye: Point, name: &'static str) -> Self {
        let unit = |vector: Point| scaled(vector, 1.0 / norm(vector));
        let (front, right) = (unit(eye), unit(cross([0.0, 0.0, 1.0], eye)));
        View { axes: [right, cross(front, right), front], name }
    }

    fn turn(&self, vector: Point) -> Point {
        self.axes.map(|axis| dot(axis, vector))
    }

    /// The ranges that some points cover in the picture, to the right and upwards.
    pub fn extent(&self, points: &[Point]) -> [[f64; 2]; 2] {
        [0, 1].map(|k| range_of(points.iter().map(|&point| dot(self.axes[k], point))))
    }

    /// Draws the directions of the axes from a pixel, within 34 pixels of it.
    pub(super) fn draw_axes(&self, canvas: &mut Canvas, [x, y]: Pixel) {
        for (k, name) in AXES.into_iter().enumerate() {
            let [right, up] = [self.axes[0][k], self.axes[1][k]];
            let at = |length: f64| [x + length * right, y - length * up];
            canvas.stroke(&Path::through([[x, y], at(20.0)]), Pen::solid(GREY, 1.0));
            canvas.text(at(20.0 + 8.0 / right.hypot(up)), Align::Middle, GREY, name);
        }
    }
}

/// For each dot of an image, the triangle that is seen there.
pub(super) struct Scene {
    area: Area,
    raster: Raster,
    /// In dots: to the right, downwards, and towards the eye.
    triangles: Vec<Triangle>,
    /// Those that face the eye.
    normals: Vec<Point>,
    /// Row by row from the top, the triangle and its height towards the eye.
    dots: Vec<Option<(u32, f32)>>,
}

impl Scene {
    /// Shows the `extent` of the view as large as fits in the middle of `area`.
    pub fn new(
        view: &View,
        extent: [[f64; 2]; 2],
        area: Area,
        triangles: impl Iterator<Item = Triangle>,
    ) -> Self {
        let raster = Raster::covering(area);
        let size = raster.size().map(|dots| dots as f64);
        // Two dots all round leave room for the outline.
        let zoom =
            (0..2).map(|k| (size[k] - 4.0) / (extent[k][1] - extent[k][0])).fold(f64::INFINITY, f64::min);
        let mut triangles = triangles.peekable();
        let front = triangles.peek().map_or(0.0, |first| view.turn(first.0[0])[2]);
        let centre = [extent[0][0].midpoint(extent[0][1]), extent[1][0].midpoint(extent[1][1]), front];
        let project = |point| {
            let [right, up, front] = scaled(sub(view.turn(point), centre), zoom);
            add([0.5 * size[0], 0.5 * size[1], 0.0], [right, -up, front])
        };
        let triangles: Vec<_> = triangles.map(|triangle| Triangle(triangle.0.map(project))).collect();
        let normals = triangles.iter().map(Triangle::normal).map(|n| scaled(n, n[2].signum())).collect();
        let dots = vec![None; raster.size()[0] * raster.size()[1]];
        let mut scene = Scene { area, raster, triangles, normals, dots };
        (0..scene.triangles.len()).for_each(|index| scene.fill(index));
        scene
    }

    /// Enters a triangle at the dots whose centres it holds, unless it is hidden there.
    fn fill(&mut self, index: usize) {
        let (triangle, [width, height]) = (self.triangles[index], self.raster.size());
        let ([a, b, c], within) = (triangle.0, |[low, high]: [f64; 2], count: usize| {
            // The margin keeps rounding from opening a crack between two triangles.
            (low - 0.5 - 1e-6).ceil() as usize..((high + 0.5 + 1e-6).floor() as usize).min(count)
        });
        for row in within(range_of([a[1], b[1], c[1]].into_iter()), height) {
            let y = row as f64 + 0.5;
            let crossings = [[a, b], [b, c], [c, a]].into_iter().filter_map(|[p, q]| {
                let share = (y - p[1]) / (q[1] - p[1]);
                (0.0..=1.0).contains(&share).then(|| p[0] + share * (q[0] - p[0]))
            });
            for column in within(range_of(crossings), width) {
                let front = triangle.point(parameters(&triangle, [column as f64 + 0.5, y]))[2] as f32;
                let dot = &mut self.dots[row * width + column];
                if front.is_finite() && dot.is_none_or(|(_, other)| front > other) {
                    *dot = Some((index as u32, front));
                }
            }
        }
    }

    /// The centre of a dot.
    fn place(&self, dot: usize) -> [f64; 2] {
        let width = self.raster.size()[0];
        [(dot % width) as f64 + 0.5, (dot / width) as f64 + 0.5]
    }

    /// Whether an edge or an outline runs between two dots.
    fn has_edge(&self, [first, second]: [usize; 2]) -> bool {
        let (Some((a, front_a)), Some((b, front_b))) = (self.dots[first], self.dots[second]) else {
            return self.dots[first].is_some() != self.dots[second].is_some();
        };
        let ([m, n], [p, q]) =
            ([a, b].map(|k| self.normals[k as usize]), [first, second].map(|k| self.place(k)));
        let step = [q[0] - p[0], q[1] - p[1], f64::from(front_b - front_a)];
        a != b && (dot(m, n) < SMOOTH_COSINE || dot(m, step).abs().max(dot(n, step).abs()) > STEP)
    }

    /// Paints each triangle by `colour(triangle, parameters)`, lit, with edges and outlines. Fainter lines run
    /// between triangles whose `patch` differs.
    pub fn paint(
        &self,
        canvas: &mut Canvas,
        colour: impl Fn(usize, [f64; 2]) -> Color,
        patch: impl Fn(usize) -> usize,
    ) {
        let width = self.raster.size()[0];
        let paint = |own: usize| {
            let neighbours = || [own + 1, own + width].into_iter().filter(|&other| other < self.dots.len());
            let has_edge = neighbours().any(|other| self.has_edge([own, other]));
            let Some(index) = self.triangle_at(own) else { return if has_edge { INK } else { WHITE } };
            let [right, down, front] = self.normals[index];
            let light = AMBIENT + (1.0 - AMBIENT) * (dot([right, -down, front], LIGHT) / 0.9).clamp(0.0, 1.0);
            let plain = colour(index, parameters(&self.triangles[index], self.place(own)));
            let lit = blend(Color { r: 0, g: 0, b: 0 }, plain, light);
            if has_edge {
                // On the coldest colours a dark line would not show.
                return if lit.r.max(lit.g) < GREY.r { blend(GREY, WHITE, 0.25) } else { INK };
            }
            let mut others = neighbours().filter_map(|other| self.triangle_at(other));
            if others.any(|other| patch(other) != patch(index)) { blend(lit, INK, 0.6) } else { lit }
        };
        canvas.image(self.area, &self.raster.coloured((0..self.dots.len()).map(paint)));
    }

    fn triangle_at(&self, dot: usize) -> Option<usize> {
        self.dots[dot].map(|(index, _)| index as usize)
    }

    /// For each of `count` patches that shows, the pixel deepest within it, and how many pixels that is from its rim.
    pub fn middles(&self, count: usize, patch: impl Fn(usize) -> usize) -> Vec<Option<(Pixel, f64)>> {
        let [width, height] = self.raster.size();
        let patches: Vec<_> = (0..self.dots.len()).map(|dot| self.triangle_at(dot).map(&patch)).collect();
        // The distance along rows and columns from another patch, by a sweep each way. The border is empty.
        let mut depths = vec![0u32; patches.len()];
        let inner =
            (width + 1..patches.len().saturating_sub(width + 1)).filter(|&dot| patches[dot].is_some());
        let beyond = |depths: &[u32], dot: usize, other: usize| {
            if patches[other] == patches[dot] { depths[other] + 1 } else { 0 }
        };
        for dot in inner.clone() {
            depths[dot] = beyond(&depths, dot, dot - 1).min(beyond(&depths, dot, dot - width));
        }
        let mut middles = vec![None; count];
        let dots_per_pixel = width as f64 / self.area.width();
        for dot in inner.rev() {
            depths[dot] =
                depths[dot].min(beyond(&depths, dot, dot + 1)).min(beyond(&depths, dot, dot + width));
            let ([x, y], depth) = (self.place(dot), f64::from(depths[dot]) / dots_per_pixel);
            if let Some(patch) = patches[dot].filter(|&own| middles[own].is_none_or(|(_, best)| depth > best))
            {
                middles[patch] = Some((self.area.at([x / width as f64, 1.0 - y / height as f64]), depth));
            }
        }
        middles
    }
}

/// The parameters of the point of a projected triangle at a place of the image. They are kept within [0, 1], which
/// rounding would not on a triangle that is seen from its side.
fn parameters(Triangle([a, b, c]): &Triangle, [x, y]: [f64; 2]) -> [f64; 2] {
    let (first, second, offset) = (sub(*b, *a), sub(*c, *a), [x - a[0], y - a[1], 0.0]);
    let area = cross(first, second)[2];
    [cross(offset, second)[2], cross(first, offset)[2]].map(|part| (part / area).clamp(0.0, 1.0))
}
