//! Rectangles as a PNG image, whose size does not grow with their number.

use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use colorous::Color;

use super::canvas::{Area, INK, WHITE};

/// The lower left and the upper right corner of a rectangle, as fractions of the image.
pub(super) type Tile = [[f64; 2]; 2];

/// Dots of the image for each pixel of the picture, in each direction: sharp on dense screens too.
const DOTS_PER_PIXEL: f64 = 2.0;

pub(super) struct Raster {
    size: [usize; 2],
}

impl Raster {
    pub fn covering(area: Area) -> Self {
        Raster {
            size: [area.width(), area.height()].map(|pixels| (DOTS_PER_PIXEL * pixels).max(1.0) as usize),
        }
    }

    /// The dots in a row, and the rows.
    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// Gives the dots these colours, row by row from the top.
    pub fn coloured(&self, colours: impl Iterator<Item = Color>) -> String {
        self.encode(&colours.flat_map(|colour| colour.as_array()).collect::<Vec<_>>(), &[])
    }

    /// Gives each dot the colour, by its index in the palette, of the tile that holds its centre.
    pub fn filled(&self, tiles: impl Iterator<Item = (Tile, usize)>, palette: &[Color]) -> String {
        let mut dots = vec![0; self.size[0] * self.size[1]];
        for (tile, colour) in tiles {
            let columns = self.centres_within(tile, 0);
            for row in self.centres_within(tile, 1) {
                dots[self.index(0, row)..][columns.clone()].fill(colour as u8);
            }
        }
        self.encode(&dots, palette)
    }

    /// Draws the edges of the tiles. Where many pass through one dot, its shade goes with the logarithm of
    /// their length in it, so that the finest parts of a mesh still differ.
    pub fn outlined(&self, tiles: impl Iterator<Item = Tile>) -> String {
        /// The eye tells no more apart in thin lines, and few shades compress well.
        const SHADES: usize = 16;
        let mut lengths = vec![0f32; self.size[0] * self.size[1]];
        // The other two edges of a tile belong to its neighbours or to the frame.
        for tile in tiles {
            let [column, row] = [0, 1].map(|axis| self.dot(tile[0][axis], axis));
            self.overlaps(tile, 0).for_each(|(column, length)| lengths[self.index(column, row)] += length);
            self.overlaps(tile, 1).for_each(|(row, length)| lengths[self.index(column, row)] += length);
        }
        let darkest = lengths.iter().copied().fold(2.0, f32::max).ln();
        let shade = |length: f32| {
            // A single edge is clearly seen, however dark the densest place.
            let darkness = if length <= 1.0 { 0.4 * length } else { 0.4 + 0.6 * length.ln() / darkest };
            (darkness * (SHADES - 1) as f32 + 0.5) as u8
        };
        let dots: Vec<_> = lengths.into_iter().map(shade).collect();
        let palette: Vec<_> =
            (0..SHADES).map(|k| blend(WHITE, INK, k as f64 / (SHADES - 1) as f64)).collect();
        self.encode(&dots, &palette)
    }

    /// Rows count upwards here, and downwards in the image.
    fn index(&self, column: usize, row: usize) -> usize {
        (self.size[1] - 1 - row) * self.size[0] + column
    }

    fn dot(&self, fraction: f64, axis: usize) -> usize {
        ((fraction * self.size[axis] as f64) as usize).min(self.size[axis] - 1)
    }

    fn centres_within(&self, tile: Tile, axis: usize) -> Range<usize> {
        let [from, to] = tile.map(|corner| (corner[axis] * self.size[axis] as f64 + 0.5) as usize);
        from.min(to).min(self.size[axis])..to.min(self.size[axis])
    }

    /// The dots that a tile meets along an axis, with the fraction of each that it covers.
    fn overlaps(&self, tile: Tile, axis: usize) -> impl Iterator<Item = (usize, f32)> {
        let [from, to] = tile.map(|corner| corner[axis] * self.size[axis] as f64);
        (self.dot(tile[0][axis], axis)..=self.dot(tile[1][axis], axis))
            .map(move |dot| (dot, (to.min(dot as f64 + 1.0) - from.max(dot as f64)) as f32))
    }

    /// The image as a data address. Without a palette, each dot is its red, green and blue.
    fn encode(&self, dots: &[u8], palette: &[Color]) -> String {
        let mut png = Vec::new();
        let mut encoder = png::Encoder::new(&mut png, self.size[0] as u32, self.size[1] as u32);
        if palette.is_empty() {
            encoder.set_color(png::ColorType::Rgb);
            // Few colours in long runs, which a filter would only break up.
            encoder.set_deflate_compression(png::DeflateCompression::Level(3));
            encoder.set_filter(png::Filter::NoFilter);
        } else {
            encoder.set_color(png::ColorType::Indexed);
            encoder.set_palette(palette.iter().flat_map(Color::as_array).collect::<Vec<_>>());
            // Most rows repeat the one above, and the fast compressor is made for the runs of zeros this gives.
            encoder.set_compression(png::Compression::Fast);
            encoder.set_filter(png::Filter::Up);
        }
        let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(dots));
        written.expect("the dots fill the image, and writing to memory cannot fail");
        format!("data:image/png;base64,{}", STANDARD.encode(png))
    }
}

pub(super) fn blend(from: Color, to: Color, fraction: f64) -> Color {
    let mix = |a: u8, b: u8| (f64::from(a) + fraction * (f64::from(b) - f64::from(a))) as u8;
    Color { r: mix(from.r, to.r), g: mix(from.g, to.g), b: mix(from.b, to.b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(address: &str) -> Vec<u8> {
        let png = STANDARD.decode(address.strip_prefix("data:image/png;base64,").unwrap()).unwrap();
        let mut reader = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap();
        let mut dots = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut dots).unwrap();
        dots
    }

    /// The lower half, the upper left quarter and the upper right quarter.
    const TILES: [Tile; 3] = [[[0.0, 0.0], [1.0, 0.5]], [[0.0, 0.5], [0.5, 1.0]], [[0.5, 0.5], [1.0, 1.0]]];

    #[test]
    fn tiles_are_filled_the_right_way_up() {
        let address = Raster { size: [4, 2] }.filled(TILES.into_iter().zip([1, 2, 3]), &[WHITE; 4]);
        assert_eq!(decode(&address), [2, 2, 3, 3, 1, 1, 1, 1]);
    }

    #[test]
    fn edges_are_inked_and_insides_are_not() {
        let dots = decode(&Raster { size: [4, 4] }.outlined(TILES.into_iter()));
        let inked: Vec<_> = dots.iter().map(|&dot| u8::from(dot > 0)).collect();
        assert_eq!(inked, [1, 0, 1, 0, 1, 1, 1, 1, 1, 0, 0, 0, 1, 1, 1, 1]);
    }
}
