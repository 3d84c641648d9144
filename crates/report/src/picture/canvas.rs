//! SVG markup for paths, text and images, in pixels from the upper left corner.

use colorous::Color;

use crate::text::{Escaped, put};

pub(super) type Pixel = [f64; 2];

pub(super) const INK: Color = Color { r: 0x26, g: 0x2d, b: 0x38 };
pub(super) const GREY: Color = Color { r: 0x6b, g: 0x74, b: 0x80 };
pub(super) const PALE: Color = Color { r: 0xe6, g: 0xe9, b: 0xee };
pub(super) const WHITE: Color = Color { r: 0xff, g: 0xff, b: 0xff };
pub(super) const FONT: &str = "Helvetica, Arial, sans-serif";
pub(super) const FONT_SIZE: f64 = 12.0;

/// Room enough for a text in the fonts of [`FONT`], where digits and small letters are up to 0.6 of the size wide.
pub(super) fn text_width(text: &str) -> f64 {
    let width = |c: char| match c {
        // From U+2E80 on are the square scripts of East Asia.
        'M' | 'W' | 'm' | 'w' | '@' | '%' | '…' | '\u{2e80}'.. => 1.0,
        _ if c.is_uppercase() => 0.75,
        ' ' | ',' | ':' => 0.35,
        _ => 0.6,
    };
    FONT_SIZE * text.chars().map(width).sum::<f64>()
}

/// An upright rectangle.
#[derive(Debug, Clone, Copy)]
pub(super) struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    /// The pixel at these fractions of the width and the height, from the lower left corner.
    pub fn at(&self, [x, y]: [f64; 2]) -> Pixel {
        [self.left + x * self.width(), self.bottom - y * self.height()]
    }
}

/// Path data in whole tenths of a pixel, which are short and quick to print.
#[derive(Debug, Default)]
pub(super) struct Path {
    data: String,
}

fn tenths(pixel: Pixel) -> [i64; 2] {
    pixel.map(|x| (10.0 * x).round() as i32 as i64)
}

/// Whether three pixels follow each other on a horizontal or a vertical line.
fn runs_on(a: [i64; 2], b: [i64; 2], c: [i64; 2]) -> bool {
    (0..2).any(|k| a[k] == b[k] && b[k] == c[k] && a[1 - k].cmp(&b[1 - k]) == b[1 - k].cmp(&c[1 - k]))
}

impl Path {
    pub fn through(pixels: impl IntoIterator<Item = Pixel>) -> Self {
        let mut path = Path::default();
        path.line(pixels);
        path
    }

    fn command(&mut self, letter: char, numbers: &[i64]) {
        for (index, &number) in numbers.iter().enumerate() {
            self.data.push(if index == 0 { letter } else { ' ' });
            self.data.push_str(itoa::Buffer::new().format(number));
        }
    }

    /// Adds a line through the pixels, leaving out those that make no visible difference.
    pub fn line(&mut self, pixels: impl IntoIterator<Item = Pixel>) {
        let mut pixels = pixels.into_iter().map(tenths).peekable();
        let Some(mut pen) = pixels.next() else { return };
        self.command('M', &pen);
        while let Some(pixel) = pixels.next() {
            let step = [pixel[0] - pen[0], pixel[1] - pen[1]];
            // Under 0.4 pixels, which the width of any pen covers.
            let is_short = step[0].abs() + step[1].abs() < 4;
            if !pixels.peek().is_some_and(|&next| is_short || runs_on(pen, pixel, next)) {
                self.command('l', &step);
                pen = pixel;
            }
        }
    }

    pub fn polygon(&mut self, pixels: impl IntoIterator<Item = Pixel>) {
        self.line(pixels);
        self.data.push('z');
    }

    pub fn rectangle(&mut self, corner: Pixel, opposite: Pixel) {
        let ([x0, y0], [x1, y1]) = (tenths(corner), tenths(opposite));
        self.command('M', &[x0, y0]);
        self.command('h', &[x1 - x0]);
        self.command('v', &[y1 - y0]);
        self.command('h', &[x0 - x1]);
        self.data.push('z');
    }

    pub fn disc(&mut self, centre: Pixel, radius: f64) {
        let ([x, y], r) = (tenths(centre), (10.0 * radius) as i64);
        put!(self.data, "M{} {y}a{r} {r} 0 1 0 {d} 0a{r} {r} 0 1 0 -{d} 0z", x - r, d = 2 * r);
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Pen {
    pub colour: Color,
    pub width: f64,
    pub dashed: bool,
}

impl Pen {
    pub const fn solid(colour: Color, width: f64) -> Self {
        Pen { colour, width, dashed: false }
    }
}

/// Which end of a text is at its pixel.
#[derive(Debug, Clone, Copy)]
pub(super) enum Align {
    Start,
    Middle,
    End,
}

pub(super) struct Canvas {
    svg: String,
}

impl Canvas {
    /// A white canvas. The description is for screen readers.
    pub fn new([width, height]: [u32; 2], description: &str) -> Self {
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"
viewBox="0 0 {width} {height}" role="img" aria-label="{}"
font-family="{FONT}" font-size="{FONT_SIZE}" stroke-linejoin="round" fill-rule="evenodd">
<rect width="{width}" height="{height}" fill="white"/>
"#,
            Escaped(description)
        );
        Canvas { svg }
    }

    /// Appends markup that is known to be sound.
    pub fn markup(&mut self, markup: &str) {
        self.svg.push_str(markup);
    }

    pub fn draw(&mut self, path: &Path, fill: Option<Color>, pen: Option<Pen>) {
        if path.data.is_empty() {
            return;
        }
        put!(self.svg, r#"<path transform="scale(.1)" d="{}""#, path.data);
        match fill {
            Some(colour) => put!(self.svg, r##" fill="#{colour:x}""##),
            None => self.svg.push_str(r#" fill="none""#),
        }
        if let Some(Pen { colour, width, dashed }) = pen {
            let dashes = if dashed { r#" stroke-dasharray="50 35""# } else { "" };
            put!(self.svg, r##" stroke="#{colour:x}" stroke-width="{}"{dashes}"##, (10.0 * width) as u32);
        }
        self.svg.push_str("/>\n");
    }

    pub fn stroke(&mut self, path: &Path, pen: Pen) {
        self.draw(path, None, Some(pen));
    }

    pub fn fill(&mut self, path: &Path, colour: Color) {
        self.draw(path, Some(colour), None);
    }

    /// Fills a path so faintly that what lies under it shows.
    pub fn veil(&mut self, path: &Path, colour: Color) {
        self.svg.push_str("<g opacity=\"0.28\">");
        self.fill(path, colour);
        self.svg.push_str("</g>\n");
    }

    pub fn border(&mut self, area: Area) {
        let mut path = Path::default();
        path.rectangle([area.left, area.top], [area.right, area.bottom]);
        self.stroke(&path, Pen::solid(GREY, 1.0));
    }

    /// Writes a line of text, centred vertically on the pixel.
    pub fn text(&mut self, pixel: Pixel, align: Align, colour: Color, text: &str) {
        self.rich_text(pixel, align, colour, &Escaped(text).to_string());
    }

    /// The same for a text that is markup already.
    pub fn rich_text(&mut self, [x, y]: Pixel, align: Align, colour: Color, markup: &str) {
        let anchor = match align {
            Align::Start => "start",
            Align::Middle => "middle",
            Align::End => "end",
        };
        // Digits are about 0.7 of the size of the font high, and stand on the baseline.
        let (x, y) = (x.round() as i32, (y + 0.35 * FONT_SIZE).round() as i32);
        put!(
            self.svg,
            "<text x=\"{x}\" y=\"{y}\" text-anchor=\"{anchor}\" fill=\"#{colour:x}\">{markup}</text>\n"
        );
    }

    pub fn heading(&mut self, pixel: Pixel, align: Align, text: &str) {
        let markup = format!(r#"<tspan font-size="13" font-weight="bold">{}</tspan>"#, Escaped(text));
        self.rich_text(pixel, align, INK, &markup);
    }

    /// Writes a line of text that reads upwards, centred on the pixel.
    pub fn upright_text(&mut self, [x, y]: Pixel, text: &str) {
        put!(self.svg, r#"<g transform="translate({x:.0} {y:.0}) rotate(-90)">"#);
        self.text([0.0; 2], Align::Middle, INK, text);
        self.svg.push_str("</g>\n");
    }

    /// Stretches the image at a data address over an area.
    pub fn image(&mut self, area: Area, address: &str) {
        let (x, y, width, height) = (area.left, area.top, area.width(), area.height());
        put!(self.svg, r#"<image x="{x}" y="{y}" width="{width}" height="{height}" "#);
        // Many drawing programs know only the `href` of SVG 1.1.
        self.svg.push_str(r#"xmlns:xlink="http://www.w3.org/1999/xlink" "#);
        put!(self.svg, r#"preserveAspectRatio="none" xlink:href="{address}"/>"#);
    }

    /// Sets a finished picture with its upper left corner at the pixel.
    pub fn inset(&mut self, [x, y]: Pixel, svg: &str) {
        put!(self.svg, "<g transform=\"translate({x:.0} {y:.0})\">{svg}</g>\n");
    }

    pub fn finish(mut self) -> String {
        self.svg.push_str("</svg>\n");
        self.svg
    }
}
