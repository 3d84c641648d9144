//! The regions in the picture of the domain: their tints, their entries in the legend and their tags.

use colorous::Color;
use heatbem::mesh::{Location, Partition, Subdomain};

use super::axis::Axis;
use super::canvas::{Align, Area, GREY, INK, Path, Pen, Pixel};
use super::chart::{Chart, Layout, PAGE_SIZE};
use super::labels::{Room, box_beside};
use super::outline::{SHADE, side_pixels};
use crate::polyline::distance;
use crate::range::padded;
use crate::text::region_tag;
use crate::units::Units;

/// Lighter than the pens of the sides, and unlike the grey blue of what lies in no region.
const TINTS: [Color; 8] = [
    Color { r: 0xf6, g: 0xd5, b: 0x8e },
    Color { r: 0xa9, g: 0xdc, b: 0xb5 },
    Color { r: 0xf2, g: 0xaf, b: 0xb4 },
    Color { r: 0xc9, g: 0xb8, b: 0xe8 },
    Color { r: 0x97, g: 0xd5, b: 0xe0 },
    Color { r: 0xd8, g: 0xbf, b: 0xa3 },
    Color { r: 0xdd, g: 0xe8, b: 0x8f },
    Color { r: 0xf4, g: 0xc2, b: 0xe6 },
];
/// The height of a patch of tint in the legend, in pixels: that of the text beside it.
const PATCH: f64 = 11.0;
/// A tag is tried at so many places across a subdomain, in each direction. The number is odd, for the middle.
const TAG_PLACES: usize = 9;
/// A domain that is so many times as long as it is wide gets some sixty pixels to scale, too few for its layers.
const SLENDER: f64 = 4.5;

pub(crate) struct Regions<'a> {
    pub partition: &'a Partition,
    /// What the legend calls each region.
    pub labels: &'a [String],
    pub units: Units,
}

impl Regions<'_> {
    /// A picture of the regions that fills both axes, if the bounded domain is too slender to show them to scale.
    pub(crate) fn stretched(&self) -> Option<String> {
        let skeleton = self.partition.skeleton();
        let [low, high] = skeleton.bounding_box();
        let ratio = (high[0] - low[0]) / (high[1] - low[1]);
        if self.labels.is_empty() || skeleton.is_exterior() || ratio.max(1.0 / ratio) < SLENDER {
            return None;
        }
        let legend: Vec<_> = self.legend().collect();
        let layout = Layout { title: "Regions, not to scale", size: PAGE_SIZE, right: 16.0, legend: &legend };
        let [x, y] = [0, 1].map(|axis| padded([low[axis], high[axis]], 0.04));
        let y = Axis::in_unit(self.units.of_coordinates(&y), "y", y, |title, range| {
            Axis::linear(title, range, 6)
        });
        let pixels = layout.area(y.label_width()).width();
        let x = Axis::in_unit(self.units.of_coordinates(&x), "x", x, |title, range| {
            Axis::horizontal(title, range, pixels)
        });
        let mut chart = Chart::new(&layout, x, y);

        let (sides, mut room) = (side_pixels(&chart, skeleton), Room::new(chart.area));
        for subdomain in self.partition.subdomains().iter().filter(|own| own.region().is_none()) {
            fill(&mut chart, subdomain, &sides, SHADE);
        }
        self.tint(&mut chart, &sides);
        sides
            .iter()
            .flat_map(|pixels| pixels.windows(2))
            .for_each(|chord| room.take_line(chord[0], chord[1]));
        self.tag(&mut chart, &mut room);
        Some(chart.finish())
    }

    /// The first regions, as many as there are tints.
    pub(super) fn legend(&self) -> impl Iterator<Item = (&str, Pen)> {
        self.labels.iter().zip(TINTS).map(|(label, tint)| (label.as_str(), Pen::solid(tint, PATCH)))
    }

    fn subdomains(&self) -> impl Iterator<Item = (usize, &Subdomain)> {
        self.partition.subdomains().iter().filter_map(|own| Some((own.region()?, own)))
    }

    /// `sides` has the pixels of each side of the skeleton.
    pub(super) fn tint(&self, chart: &mut Chart, sides: &[Vec<Pixel>]) {
        for (region, subdomain) in self.subdomains() {
            fill(chart, subdomain, sides, TINTS[region % TINTS.len()]);
        }
    }

    /// Writes its region's tag into each subdomain that has room, as far from its boundary as can be.
    pub(super) fn tag(&self, chart: &mut Chart, room: &mut Room) {
        for (region, subdomain) in self.subdomains() {
            let (boundary, text) = (subdomain.boundary(), region_tag(region));
            let [low, high] = boundary.bounding_box();
            let at = |axis: usize, k: usize| {
                low[axis] + (k as f64 + 0.5) / TAG_PLACES as f64 * (high[axis] - low[axis])
            };
            let places = (0..TAG_PLACES * TAG_PLACES).map(|k| [at(0, k / TAG_PLACES), at(1, k % TAG_PLACES)]);
            let label = |x| box_beside(chart.pixel(x), [0.0; 2], 0.0, &text);
            let free = places.filter(|&x| boundary.locate(x) == Location::Inside && room.is_free(label(x)));
            // Along a layer all depths are equal, and then the middle is best.
            let middle = [0, 1].map(|axis| at(axis, TAG_PLACES / 2));
            let depth = |x| boundary.nearest(x).distance - 1e-6 * distance(x, middle);
            let best: Option<Area> = free.max_by(|&a, &b| depth(a).total_cmp(&depth(b))).map(label);
            if let Some(label) = best {
                room.take_label(label);
                chart.canvas.text(label.at([0.5; 2]), Align::Middle, INK, &text);
            }
        }
    }
}

fn fill(chart: &mut Chart, subdomain: &Subdomain, sides: &[Vec<Pixel>], colour: Color) {
    let mut path = Path::default();
    for outline in subdomain.boundary().outlines() {
        path.polygon(sides[subdomain.sides()][outline].iter().flatten().copied());
    }
    chart.canvas.draw(&path, Some(colour), Some(Pen::solid(GREY, 0.5)));
}
