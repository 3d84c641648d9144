//! The space-time mesh, with the boundary unrolled from left to right and time going up.

use heatbem::mesh::Element;
use heatbem::{Boundary, Mesh, Solution};

use super::axis::Axis;
use super::canvas::{GREY, INK, Path, Pen, WHITE, text_width};
use super::chart::{Chart, Layout, SIZE};
use super::colour::ColourScale;
use super::raster::{Raster, Tile};
use crate::density::Density;
use crate::error::Error;
use crate::range::{divided, range_of};
use crate::text::counted;

/// Larger meshes are drawn as an image: at some 25 bytes an element, paths would be the larger.
const MAX_VECTOR_ELEMENTS: usize = 3000;

/// With more sides than this, their ends are not marked and the axis shows lengths, since their numbers
/// would touch.
const MAX_NUMBERED_SIDES: usize = 16;

/// A polynomial is drawn in this many cells across the picture, each about three pixels wide.
const CELLS_ACROSS: f64 = 80.0;

/// A rectangle of one colour, and its value.
type Cell = (Tile, f64);

/// How time runs up a [`MeshPicture`], or along a [`ProbeChart`](crate::ProbeChart).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum TimeAxis {
    /// In proportion.
    #[default]
    Linear,
    /// By its logarithm, which shows the grading towards t = 0. Elements that start at t = 0 reach down to
    /// the lower edge.
    Logarithmic,
}

/// A picture of a space-time mesh: the sides laid end to end in their order, each as wide as it is long,
/// against time.
///
/// Up to 3,000 elements it is all vector graphics. Beyond that the elements are an embedded image, so the
/// size of the file is bounded, and the time to make it is proportional to their number.
///
/// ```
/// use heatbem::{Boundary, Mesh};
/// use heatbem_report::{MeshPicture, TimeAxis};
///
/// let mesh = Mesh::new(&Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])?, 1.0)?;
/// let lengths: Vec<f64> = mesh.elements().iter().map(|e| mesh.frame().length(e.space())).collect();
/// let svg = MeshPicture::new(&mesh).values("length", &lengths).time_axis(TimeAxis::Logarithmic).svg()?;
/// assert!(svg.contains("length"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct MeshPicture<'a> {
    mesh: &'a Mesh,
    title: String,
    values: Option<(String, &'a [f64])>,
    /// The solution whose means the values are, if the colours are to vary within the elements.
    solution: Option<&'a Solution>,
    time_axis: TimeAxis,
}

impl<'a> MeshPicture<'a> {
    /// A picture of the edges of the elements, on a linear time axis.
    pub fn new(mesh: &'a Mesh) -> Self {
        let title = format!("Space-time mesh, {}", counted(mesh.len(), "element"));
        MeshPicture { mesh, title, values: None, solution: None, time_axis: TimeAxis::Linear }
    }

    /// The picture of the density of `solution`, which at a higher degree varies within the elements.
    pub fn of_density(label: &str, solution: &'a Solution) -> Self {
        Self { solution: Some(solution), ..Self::new(solution.mesh()).values(label, solution.density()) }
    }

    /// Replaces the title, which by default gives the number of elements.
    #[must_use]
    pub fn title(mut self, title: &str) -> Self {
        self.title = title.to_owned();
        self
    }

    /// Colours each element by its value, blue below zero and red above, and adds a colour bar.
    ///
    /// If the largest magnitude is over 30 times the median one (by area), as for a singular density, the
    /// colours follow the logarithm of the magnitude from about that median up.
    #[must_use]
    pub fn values(mut self, label: &str, values: &'a [f64]) -> Self {
        (self.values, self.solution) = (Some((label.to_owned(), values)), None);
        self
    }

    /// Sets how time runs up the picture.
    #[must_use]
    pub fn time_axis(mut self, axis: TimeAxis) -> Self {
        self.time_axis = axis;
        self
    }

    /// The picture as an SVG document.
    ///
    /// # Errors
    ///
    /// [`Error::ValueCount`] or [`Error::NotFinite`] unless the values, if any, are one finite number for
    /// each element.
    pub fn svg(&self) -> Result<String, Error> {
        self.draw(SIZE, self.solution.map(Density::of).as_ref())
    }

    /// The picture at any size. With a `density`, whose means are the values, colours vary within the elements.
    pub(crate) fn draw(&self, size: [u32; 2], density: Option<&Density>) -> Result<String, Error> {
        let boundary = self.mesh.boundary();
        let starts = side_starts(boundary);
        let axes = [space_axis(&starts, size), self.vertical_axis()];
        let tiles: Vec<_> = (0..self.mesh.len()).map(|element| self.tile(element, &starts, &axes)).collect();
        let colouring = self.colouring(&tiles, &axes[1], density)?;

        let right = colouring.as_ref().map_or(20.0, |(scale, _)| scale.bar_width());
        let [x, y] = axes;
        let mut chart = Chart::new(&Layout { title: &self.title, size, right, legend: &[] }, x, y);
        match &colouring {
            Some((scale, cells)) => {
                draw_values(&mut chart, cells, scale);
                scale.draw_bar(&mut chart.canvas, chart.area);
            }
            None => draw_edges(&mut chart, &tiles),
        }
        draw_dividers(&mut chart, boundary, &starts);
        Ok(chart.finish())
    }

    fn colouring(
        &self,
        tiles: &[Tile],
        time: &Axis,
        density: Option<&Density>,
    ) -> Result<Option<(ColourScale, Vec<Cell>)>, Error> {
        let Some((label, values)) = &self.values else { return Ok(None) };
        if values.len() != self.mesh.len() {
            return Err(Error::ValueCount { values: values.len(), elements: self.mesh.len() });
        }
        let mut cells = Vec::with_capacity(tiles.len());
        for (element, (&tile, &value)) in tiles.iter().zip(*values).enumerate() {
            let first = cells.len();
            match density {
                Some(density) => self.sample(density, element, tile, time, &mut cells),
                None => cells.push((tile, value)),
            }
            if cells[first..].iter().any(|(_, value)| !value.is_finite()) {
                return Err(Error::NotFinite { element });
            }
        }
        let range = range_of(cells.iter().map(|&(_, value)| value));
        Ok(Some((ColourScale::signed(label, &range, median_magnitude(self.mesh, values)), cells)))
    }

    /// Cuts the tile of an element in the directions in which Φ varies, and gives each cell the value at its
    /// middle. A tile that is too small for that has the mean.
    fn sample(
        &self,
        density: &Density,
        element: usize,
        tile @ [low, high]: Tile,
        time: &Axis,
        cells: &mut Vec<Cell>,
    ) {
        let [time_degree, space_degree] = density.degrees;
        let [columns, rows] = [(0, space_degree), (1, time_degree)].map(|(axis, degree)| match degree {
            0 => 1,
            _ => ((CELLS_ACROSS * (high[axis] - low[axis])).ceil() as usize).max(1),
        });
        if columns * rows == 1 {
            return cells.push((tile, density.means[element]));
        }
        let prism = self.mesh.prism(element);
        for [bottom, top] in divided([low[1], high[1]], rows) {
            let y = time.at(0.5 * (bottom + top));
            let t = if self.time_axis == TimeAxis::Linear { y } else { 10f64.powf(y) };
            let tau = if rows == 1 { 0.5 } else { (t - prism.t0) / (prism.t1 - prism.t0) };
            for (k, [left, right]) in divided([low[0], high[0]], columns).enumerate() {
                let sigma = (k as f64 + 0.5) / columns as f64;
                cells.push(([[left, bottom], [right, top]], density.at(element, [tau, sigma])));
            }
        }
    }

    fn vertical_axis(&self) -> Axis {
        let end_time = self.mesh.end_time();
        match self.time_axis {
            TimeAxis::Linear => Axis::linear("time t", [0.0, end_time], 6),
            TimeAxis::Logarithmic => {
                let first = (0..self.mesh.len()).map(|i| self.mesh.prism(i).t1).fold(end_time, f64::min);
                let [low, high] = [first / 2.0, end_time].map(f64::log10);
                Axis::logarithmic("time t, logarithmic", [low.min(high - 1.0), high])
            }
        }
    }

    fn tile(&self, element: usize, starts: &[f64], axes: &[Axis; 2]) -> Tile {
        let prism = self.mesh.prism(element);
        [(prism.s0, prism.t0), (prism.s1, prism.t1)].map(|(s, t)| {
            let x = (1.0 - s) * starts[prism.side] + s * starts[prism.side + 1];
            let y = if self.time_axis == TimeAxis::Linear { t } else { t.log10() };
            [axes[0].fraction(x), axes[1].fraction(y)].map(|fraction| fraction.clamp(0.0, 1.0))
        })
    }
}

/// The length of the boundary before each side, and then its whole length.
fn side_starts(boundary: &Boundary) -> Vec<f64> {
    let mut starts = vec![0.0];
    for side in 0..boundary.side_count() {
        starts.push(starts[side] + boundary.side_length(side));
    }
    starts
}

fn space_axis(starts: &[f64], [width, _]: [u32; 2]) -> Axis {
    let (sides, length) = (starts.len() - 1, starts[starts.len() - 1]);
    // What the labels on the left and the colour bar leave.
    let pixels = f64::from(width) - 170.0;
    if sides == 1 || sides > MAX_NUMBERED_SIDES {
        return Axis::horizontal("length along the boundary", [0.0, length], pixels);
    }
    let has_room =
        |side: usize| (starts[side + 1] - starts[side]) / length * pixels > text_width(&side.to_string());
    let wide = (0..sides).filter(|&side| has_room(side));
    let ticks = wide.map(|side| (0.5 * (starts[side] + starts[side + 1]), side.to_string())).collect();
    Axis { title: "side".to_owned(), range: [0.0, length], ticks }
}

/// The magnitude that the values exceed on half the area where they are not zero.
fn median_magnitude(mesh: &Mesh, values: &[f64]) -> f64 {
    let area = |element: &Element| {
        let prism = mesh.frame().prism(*element);
        (prism.s1 - prism.s0) * mesh.boundary().side_length(prism.side) * (prism.t1 - prism.t0)
    };
    let weighted = values.iter().zip(mesh.elements()).map(|(value, element)| (value.abs(), area(element)));
    let mut weighted: Vec<_> = weighted.filter(|&(magnitude, _)| magnitude > 0.0).collect();
    weighted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut rest = 0.5 * weighted.iter().map(|(_, area)| area).sum::<f64>();
    let median = weighted.into_iter().find(|(_, area)| {
        rest -= area;
        rest <= 0.0
    });
    median.map_or(0.0, |(magnitude, _)| magnitude)
}

fn draw_edges(chart: &mut Chart, tiles: &[Tile]) {
    let area = chart.area;
    if tiles.len() > MAX_VECTOR_ELEMENTS {
        return chart.canvas.image(area, &Raster::covering(area).outlined(tiles.iter().copied()));
    }
    let mut path = Path::default();
    tiles.iter().for_each(|&[low, high]| path.rectangle(area.at(low), area.at(high)));
    chart.canvas.draw(&path, Some(WHITE), Some(Pen::solid(GREY, 0.4)));
}

fn draw_values(chart: &mut Chart, cells: &[Cell], scale: &ColourScale) {
    let area = chart.area;
    let banded = cells.iter().map(|&(tile, value)| (tile, scale.band(value)));
    if cells.len() > MAX_VECTOR_ELEMENTS {
        return chart.canvas.image(area, &Raster::covering(area).filled(banded, &scale.colours));
    }
    let mut paths: Vec<_> = scale.colours.iter().map(|_| Path::default()).collect();
    banded.for_each(|([low, high], band)| paths[band].rectangle(area.at(low), area.at(high)));
    for (path, &colour) in paths.iter().zip(&scale.colours) {
        // The pen closes the seams that antialiasing leaves between neighbours.
        chart.canvas.draw(path, Some(colour), Some(Pen::solid(colour, 0.6)));
    }
}

/// Lines between the sides if they are few, and heavier ones between the outlines if those are.
fn draw_dividers(chart: &mut Chart, boundary: &Boundary, starts: &[f64]) {
    let sides: Vec<_> = (1..boundary.side_count()).collect();
    let outlines: Vec<_> = boundary.outlines().skip(1).map(|sides| sides.start).collect();
    for (dividers, pen) in [(sides, Pen::solid(INK, 0.7)), (outlines, Pen::solid(INK, 1.6))] {
        if dividers.len() < MAX_NUMBERED_SIDES {
            let mut path = Path::default();
            for side in dividers {
                path.line([0.0, 1.0].map(|y| chart.area.at([chart.x.fraction(starts[side]), y])));
            }
            chart.canvas.stroke(&path, pen);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::density::monomial::{END_TIME, Monomial};

    #[test]
    fn constants_are_drawn_as_their_values() {
        let monomial = Monomial::new([0, 0]);
        let density = monomial.density();
        let picture = MeshPicture::new(&monomial.mesh).values("", density.means);
        assert_eq!(picture.draw(SIZE, Some(&density)).unwrap(), picture.svg().unwrap());
    }

    #[test]
    fn cells_cover_the_picture_and_have_the_values_of_a_polynomial() {
        let monomial = Monomial::new([3, 2]);
        let (density, starts) = (monomial.density(), side_starts(monomial.mesh.boundary()));
        for time_axis in [TimeAxis::Linear, TimeAxis::Logarithmic] {
            let picture = MeshPicture::new(&monomial.mesh).values("", density.means).time_axis(time_axis);
            let axes = [space_axis(&starts, SIZE), picture.vertical_axis()];
            let tiles: Vec<_> = (0..monomial.mesh.len()).map(|k| picture.tile(k, &starts, &axes)).collect();
            let (_, cells) = picture.colouring(&tiles, &axes[1], Some(&density)).unwrap().unwrap();
            let area: f64 =
                cells.iter().map(|([low, high], _)| (high[0] - low[0]) * (high[1] - low[1])).sum();
            assert!((area - 1.0).abs() < 1e-12 && (6400..8000).contains(&cells.len()));
            for ([low, high], value) in cells {
                let (x, y) = (6.0 * (low[0] + high[0]), 0.5 * (low[1] + high[1]));
                let side = starts.partition_point(|&start| start < x) - 1;
                let s = (x - starts[side]) / (starts[side + 1] - starts[side]);
                let t = match time_axis {
                    TimeAxis::Linear => y * END_TIME,
                    TimeAxis::Logarithmic => 10f64.powf((1.0 - y) * axes[1].range[0]) * END_TIME.powf(y),
                };
                approx::assert_relative_eq!(value, t.powi(3) * s * s, max_relative = 1e-9);
            }
        }
    }
}
