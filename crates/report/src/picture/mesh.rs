//! The space-time mesh, with the boundary unrolled from left to right and time going up.

mod paint;

use heatbem::mesh::Partition;
use heatbem::{Boundary, Mesh, Solution};

use super::axis::Axis;
use super::canvas::{INK, WHITE};
use super::chart::{Chart, Layout, SIZE};
use super::colour::ColourScale;
use super::unrolled::Unrolled;
use crate::density::Density;
use crate::error::Error;
use crate::range::{divided, range_of};
use crate::text::counted;
use crate::units::Units;
pub(super) use paint::weighted_median;
use paint::{Cell, Placed, draw_edges, draw_values, median_magnitude};

/// A polynomial is drawn in this many cells across the picture, each about three pixels wide.
const CELLS_ACROSS: f64 = 80.0;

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
/// against time. The picture [of a density](Self::of_density) has the sides of the problem first, and then each
/// interface once; that of a bare mesh has the sides of its skeleton.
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
    /// The domain's boundary, and its partition, on whose skeleton the mesh lies.
    domain: (Boundary, Partition),
    /// The range of the colours, if the values are temperatures, whose zero has no meaning.
    temperatures: Option<[f64; 2]>,
    units: Units,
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
        let domain = (mesh.boundary().clone(), Partition::whole(mesh.boundary()));
        let time_axis = TimeAxis::Linear;
        MeshPicture {
            mesh,
            domain,
            temperatures: None,
            units: Units::Unstated,
            title,
            values: None,
            solution: None,
            time_axis,
        }
    }

    /// The same for the mesh of a solution, with the sides of its problem and then the interfaces of its regions.
    pub fn of_solution(solution: &'a Solution) -> Self {
        let problem = solution.equation().problem();
        Self {
            domain: (problem.boundary().clone(), problem.partition().clone()),
            ..Self::new(solution.mesh())
        }
    }

    /// Colours each element by its temperature, as the pictures of the field do.
    pub(crate) fn temperatures(self, values: &'a [f64], range: [f64; 2]) -> Self {
        Self { temperatures: Some(range), ..self.values("temperature u", values) }
    }

    /// The picture of the density of `solution`, which at a higher degree varies within the elements.
    pub fn of_density(label: &str, solution: &'a Solution) -> Self {
        Self { solution: Some(solution), ..Self::of_solution(solution).values(label, solution.density()) }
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

    /// Sets what is known of the units.
    #[must_use]
    pub fn units(mut self, units: Units) -> Self {
        self.units = units;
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
        let unrolled = Unrolled::new(&self.domain.0, &self.domain.1);
        let axes = [unrolled.axis(size[0], self.units), self.vertical_axis()];
        let tiles = self.tiles(&unrolled, &axes);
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
        // Temperatures are mostly dark.
        unrolled.draw_dividers(&mut chart, if self.temperatures.is_some() { WHITE } else { INK });
        Ok(chart.finish())
    }

    fn colouring(
        &self,
        tiles: &[Placed],
        time: &Axis,
        density: Option<&Density>,
    ) -> Result<Option<(ColourScale, Vec<Cell>)>, Error> {
        let Some((label, values)) = &self.values else { return Ok(None) };
        if values.len() != self.mesh.len() {
            return Err(Error::ValueCount { values: values.len(), elements: self.mesh.len() });
        }
        let mut cells = Vec::with_capacity(tiles.len());
        for placed @ &Placed { element, tile, .. } in tiles {
            let first = cells.len();
            match density {
                Some(density) => self.sample(density, placed, time, &mut cells),
                None => cells.push((tile, values[element])),
            }
            if cells[first..].iter().any(|(_, value)| !value.is_finite()) {
                return Err(Error::NotFinite { element });
            }
        }
        let range = range_of(cells.iter().map(|&(_, value)| value));
        let scale = match self.temperatures {
            Some(range) => ColourScale::temperature(label, range),
            None => ColourScale::signed(label, &range, median_magnitude(self.mesh, values)),
        };
        Ok(Some((scale, cells)))
    }

    /// Cuts the tile of an element in the directions in which Φ varies, and gives each cell the value at its
    /// middle. A tile that is too small for that has the mean.
    fn sample(
        &self,
        density: &Density,
        &Placed { element, tile: tile @ [low, high], is_reversed }: &Placed,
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
                let sigma = ((if is_reversed { columns - 1 - k } else { k }) as f64 + 0.5) / columns as f64;
                cells.push(([[left, bottom], [right, top]], density.at(element, [tau, sigma])));
            }
        }
    }

    fn vertical_axis(&self) -> Axis {
        let end_time = self.mesh.end_time();
        match self.time_axis {
            TimeAxis::Linear => {
                Axis::in_unit(self.units.of_time(end_time), "time t", [0.0, end_time], |title, range| {
                    Axis::linear(title, range, 6)
                })
            }
            TimeAxis::Logarithmic => {
                let first = (0..self.mesh.len()).map(|i| self.mesh.prism(i).t1).fold(end_time, f64::min);
                let [low, high] = [first / 2.0, end_time].map(f64::log10);
                Axis::logarithmic_time(self.units, [low.min(high - 1.0), high])
            }
        }
    }

    fn tiles(&self, unrolled: &Unrolled, axes: &[Axis; 2]) -> Vec<Placed> {
        let place = |element| {
            let prism = self.mesh.prism(element);
            let [start, end] = unrolled.places[prism.side]?;
            let [left, right] = if end < start { [prism.s1, prism.s0] } else { [prism.s0, prism.s1] };
            let tile = [(left, prism.t0), (right, prism.t1)].map(|(s, t)| {
                let x = (1.0 - s) * start + s * end;
                let y = if self.time_axis == TimeAxis::Linear { t } else { t.log10() };
                [axes[0].fraction(x), axes[1].fraction(y)].map(|fraction| fraction.clamp(0.0, 1.0))
            });
            Some(Placed { element, tile, is_reversed: end < start })
        };
        (0..self.mesh.len()).filter_map(place).collect()
    }
}

#[cfg(test)]
mod tests;
