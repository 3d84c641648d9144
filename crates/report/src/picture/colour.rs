//! From values to colours, and the bar that explains them.

use colorous::Color;

use super::axis::Axis;
use super::canvas::{Align, Area, Canvas, GREY, INK, PALE, Path, Pen};
use crate::range::{is_flat, magnitude, range_of};
use crate::text::{power_of_ten, shortened};

/// In pixels, with its labels and its title.
pub(super) const LEVEL_BAR_HEIGHT: u32 = 56;

/// The pen of the curve with this index.
pub(super) fn series_pen(index: usize) -> Pen {
    Pen::solid(colorous::CATEGORY10[index % colorous::CATEGORY10.len()], 1.6)
}

/// Bands of colour, equally wide on an axis.
pub(super) struct ColourScale {
    axis: Axis,
    /// If set, the axis's coordinate is asinh(value / knee): linear below the knee and logarithmic above.
    knee: Option<f64>,
    pub colours: Vec<Color>,
}

impl ColourScale {
    /// Dark to bright over a range of temperatures.
    ///
    /// The number of bands is odd so that a plateau at the middle of the range, as between two opposite
    /// changes, lies within a band and its rounding noise does not show.
    pub fn temperature(title: &str, range: [f64; 2]) -> Self {
        const BANDS: usize = 21;
        // The ends of the map are left out: they would merge with the outline and with the page.
        let colour = |band| colorous::INFERNO.eval_continuous(0.08 + 0.9 * middle(band, BANDS));
        let colours = if is_flat(range) { vec![PALE] } else { (0..BANDS).map(colour).collect() };
        ColourScale { axis: Axis::linear(title, range, 8), knee: None, colours }
    }

    /// Blue below zero and red above. Values far above the `typical` magnitude, such as a flux has at a
    /// singularity, make the scale logarithmic.
    pub fn signed(title: &str, values: &[f64], typical: f64) -> Self {
        let range = range_of(values.iter().copied().chain([0.0]));
        let largest = magnitude(range);
        // At 30 times, a typical value would be within two bands of white. Seven decades are what the bar
        // can label.
        let (axis, knee) = if largest > 30.0 * typical && !is_flat(range) {
            let exponent = typical.max(1e-7 * largest).log10().floor() as i32;
            (asinh_axis(title, range, exponent), Some(10f64.powi(exponent)))
        } else {
            (Axis::linear(title, range, 7), None)
        };
        // So many that the steps between them do not show.
        let bands = if is_flat(range) { 1 } else { 64 };
        let range @ [low, high] = axis.range;
        let colour = |band| {
            let signed = (low + middle(band, bands) * (high - low)) / magnitude(range);
            colorous::RED_BLUE.eval_continuous(0.5 - 0.48 * signed)
        };
        ColourScale { axis, knee, colours: (0..bands).map(colour).collect() }
    }

    /// The index of a value's colour.
    pub fn band(&self, value: f64) -> usize {
        let coordinate = self.knee.map_or(value, |knee| (value / knee).asinh());
        ((self.axis.fraction(coordinate) * self.colours.len() as f64) as usize).min(self.colours.len() - 1)
    }

    /// The value at which a band begins.
    pub fn threshold(&self, band: usize) -> f64 {
        let [low, high] = self.axis.range;
        let coordinate = low + (high - low) * band as f64 / self.colours.len() as f64;
        self.knee.map_or(coordinate, |knee| knee * coordinate.sinh())
    }

    /// The room that the bar takes with its labels.
    pub fn bar_width(&self) -> f64 {
        60.0 + self.axis.label_width()
    }

    /// Draws the bar on the right of an area.
    pub fn draw_bar(&self, canvas: &mut Canvas, beside: Area) {
        let bar = Area { left: beside.right + 14.0, right: beside.right + 28.0, ..beside };
        self.fill_bar(canvas, bar, |start| [0.0, start]);
        for (coordinate, label) in &self.axis.ticks {
            let [x, y] = bar.at([1.0, self.axis.fraction(*coordinate)]);
            canvas.stroke(&Path::through([[x, y], [x + 3.0, y]]), Pen::solid(GREY, 1.0));
            canvas.text([x + 6.0, y], Align::Start, INK, label);
        }
        let title = shortened(&self.axis.title, 40);
        canvas.upright_text([beside.right + self.bar_width() - 13.0, bar.at([0.5; 2])[1]], &title);
    }

    /// A linear scale as a level bar in a picture of its own.
    pub fn level_bar(&self, width: u32) -> String {
        let mut canvas = Canvas::new([width, LEVEL_BAR_HEIGHT], &self.axis.title);
        // The labels at the ends reach beyond the bar by half their width.
        let margin = 4.0 + 0.5 * self.axis.label_width();
        let bar = Area { left: margin, top: 4.0, right: f64::from(width) - margin, bottom: 16.0 };
        self.fill_bar(&mut canvas, bar, |start| [start, 0.0]);
        let axis = match self.axis.ticks.len() {
            1 => self.axis.clone(),
            _ => Axis::horizontal(&self.axis.title, self.axis.range, bar.width()),
        };
        for (coordinate, label) in &axis.ticks {
            let [x, y] = bar.at([axis.fraction(*coordinate), 0.0]);
            canvas.stroke(&Path::through([[x, y], [x, y + 3.0]]), Pen::solid(GREY, 1.0));
            canvas.text([x, y + 12.0], Align::Middle, INK, label);
        }
        canvas.text([bar.at([0.5; 2])[0], bar.bottom + 30.0], Align::Middle, INK, &axis.title);
        canvas.finish()
    }

    /// `corner` gives the lower left corner of the band that starts at a fraction of the bar.
    fn fill_bar(&self, canvas: &mut Canvas, bar: Area, corner: impl Fn(f64) -> [f64; 2]) {
        for (band, &colour) in self.colours.iter().enumerate() {
            // Each band reaches to the end, under the later ones, so that no seams show.
            let mut path = Path::default();
            path.rectangle(bar.at(corner(band as f64 / self.colours.len() as f64)), bar.at([1.0, 1.0]));
            canvas.fill(&path, colour);
        }
        canvas.border(bar);
    }
}

/// The middle of a band, as a fraction of the scale.
fn middle(band: usize, bands: usize) -> f64 {
    (band as f64 + 0.5) / bands as f64
}

/// The axis of asinh(value / 10^knee), with ticks at zero and at signed powers of ten.
fn asinh_axis(title: &str, values: [f64; 2], knee: i32) -> Axis {
    let range = values.map(|value| (value / 10f64.powi(knee)).asinh());
    // A decade is ln 10 long, so beyond 22 there would be more than ten labels.
    let stride = if range[1] - range[0] > 22.0 { 2 } else { 1 };
    let mut ticks = vec![(0.0, "0".to_owned())];
    for decade in (stride - 1..9).step_by(stride as usize) {
        let (coordinate, label) = (10f64.powi(decade).asinh(), power_of_ten(knee + decade));
        ticks.extend([(-coordinate, format!("-{label}")), (coordinate, label)]);
    }
    ticks.retain(|(x, _)| (range[0]..=range[1]).contains(x));
    Axis { title: title.to_owned(), range, ticks }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_just_above_a_threshold_is_in_that_band() {
        let singular = ColourScale::signed("", &[-3e4, 0.2, 7e5], 0.2);
        assert!(singular.knee.is_some());
        for scale in [singular, ColourScale::temperature("", [297.0, 297.001])] {
            for band in 0..scale.colours.len() {
                let [from, to] = [band, band + 1].map(|band| scale.threshold(band));
                assert_eq!(scale.band(from + 0.01 * (to - from)), band);
            }
        }
    }

    #[test]
    fn negative_values_are_blue_and_positive_ones_red() {
        let scale = ColourScale::signed("", &[-1.0, 3.0], 1.0);
        let [negative, positive] = [-1.0, 1.0].map(|value| scale.colours[scale.band(value)]);
        assert!(negative.b > negative.r && positive.r > positive.b);
    }
}
