//! Room for labels that cover neither each other nor the lines of a picture.

use super::canvas::{Area, FONT_SIZE, Pixel, text_width};
use crate::polyline::distance;

/// The side of the squares that are free or taken, in pixels: about the width of a pen.
const SQUARE: f64 = 2.0;

/// Which parts of an area are taken.
pub(super) struct Room {
    area: Area,
    columns: usize,
    taken: Vec<bool>,
}

impl Room {
    pub fn new(area: Area) -> Self {
        let [columns, rows] = [area.width(), area.height()].map(|pixels| (pixels / SQUARE) as usize + 1);
        Room { area, columns, taken: vec![false; columns * rows] }
    }

    /// Takes the squares that a line passes through.
    pub fn take_line(&mut self, from: Pixel, to: Pixel) {
        let steps = (distance(from, to) / SQUARE) as usize + 1;
        for k in 0..=steps {
            self.take_disc(
                [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * k as f64 / steps as f64),
                0.0,
            );
        }
    }

    pub fn take_disc(&mut self, [x, y]: Pixel, radius: f64) {
        self.take(Area { left: x - radius, top: y - radius, right: x + radius, bottom: y + radius });
    }

    pub fn is_free(&self, label: Area) -> bool {
        self.squares(label).is_some_and(|mut squares| squares.all(|square| !self.taken[square]))
    }

    /// Takes the box of a label, with a gap on its left and right so that two numbers never read as one.
    pub fn take_label(&mut self, label: Area) {
        let (left, right) = (label.left - 2.0 * SQUARE, label.right + 2.0 * SQUARE);
        self.take(Area { left: left.max(self.area.left), right: right.min(self.area.right), ..label });
    }

    fn take(&mut self, part: Area) {
        self.squares(part).into_iter().flatten().for_each(|square| self.taken[square] = true);
    }

    /// The squares that a part meets, unless it reaches out of the area.
    fn squares(&self, part: Area) -> Option<impl Iterator<Item = usize> + use<>> {
        let (Area { left, top, right, bottom }, columns) = (self.area, self.columns);
        let is_within = left <= part.left && part.right <= right && top <= part.top && part.bottom <= bottom;
        let [x0, x1] = [part.left, part.right].map(|x| ((x - left) / SQUARE) as usize);
        let [y0, y1] = [part.top, part.bottom].map(|y| ((y - top) / SQUARE) as usize);
        is_within.then(|| (y0..=y1).flat_map(move |row| row * columns + x0..=row * columns + x1))
    }
}

/// The box of a text that lies wholly beyond `gap` from a pixel, in a direction of length one.
pub(super) fn box_beside(pixel: Pixel, direction: [f64; 2], gap: f64, text: &str) -> Area {
    let half = [0.5 * text_width(text), 0.5 * FONT_SIZE];
    // Within 15° of an axis the text slides from one side of the line to the other.
    let [x, y] =
        [0, 1].map(|k| pixel[k] + gap * direction[k] + half[k] * (4.0 * direction[k]).clamp(-1.0, 1.0));
    Area { left: x - half[0], top: y - half[1], right: x + half[0], bottom: y + half[1] }
}
