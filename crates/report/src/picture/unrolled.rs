//! The sides of a skeleton laid end to end: those of the domain in their order, and then each interface once.

use colorous::Color;
use heatbem::Boundary;
use heatbem::mesh::{Origin, Partition};

use super::axis::Axis;
use super::canvas::{Path, Pen, text_width};
use super::chart::Chart;
use crate::text::region_tag;
use crate::units::Units;

/// With more sides than this, their ends are not marked and the axis shows lengths, since their numbers
/// would touch.
const MAX_NUMBERED_SIDES: usize = 16;

pub(super) struct Unrolled {
    /// The length before each stretch, and then the whole length. A stretch is a side of the domain, or the
    /// interfaces of a region with those before it.
    starts: Vec<f64>,
    labels: Vec<String>,
    /// The number of the domain's sides, which is that of the first stretch of interfaces.
    sides: usize,
    /// The stretches that begin a further outline.
    outlines: Vec<usize>,
    /// For each side of the skeleton, where its start and its end lie; none for the hidden face of an interface.
    pub places: Vec<Option<[f64; 2]>>,
}

impl Unrolled {
    /// Of an interface it has the face of the later subdomain, which always lies in a region.
    pub fn new(boundary: &Boundary, partition: &Partition) -> Self {
        let (skeleton, sides, mut starts) = (partition.skeleton(), boundary.side_count(), vec![0.0]);
        for side in 0..sides {
            starts.push(starts[side] + boundary.side_length(side));
        }
        let mut labels: Vec<_> = (0..sides).map(|side| side.to_string()).collect();
        let mut places = vec![None; skeleton.side_count()];
        for (face, place) in places.iter_mut().enumerate() {
            match partition.origin(face) {
                Origin::Side { side, s } => {
                    *place = Some(s.map(|s| (1.0 - s) * starts[side] + s * starts[side + 1]));
                }
                Origin::Interface(twin) if twin.side < face => {
                    let region = partition.subdomains()[partition.subdomain_of(face)].region();
                    let (label, start) = (region.map(region_tag).unwrap_or_default(), starts[labels.len()]);
                    if labels.last() != Some(&label) {
                        labels.push(label);
                        starts.push(start);
                    }
                    starts[labels.len()] += skeleton.side_length(face);
                    *place = Some([start, starts[labels.len()]]);
                }
                _ => {}
            }
        }
        let outlines = boundary.outlines().skip(1).map(|sides| sides.start).collect();
        Self { starts, labels, sides, outlines, places }
    }

    /// The axis, for a picture of this width.
    pub fn axis(&self, width: u32, units: Units) -> Axis {
        let (starts, count) = (&self.starts, self.labels.len());
        // What the labels on the left and the colour bar leave.
        let (pixels, length) = (f64::from(width) - 170.0, starts[count]);
        let then = if count > self.sides { ", then interfaces" } else { "" };
        if count == 1 || count > MAX_NUMBERED_SIDES {
            let title = format!("length along the boundary{then}");
            let make = |title: &str, range| Axis::horizontal(title, range, pixels);
            return Axis::in_unit(units.of_length(length), &title, [0.0, length], make);
        }
        let has_room =
            |&k: &usize| (starts[k + 1] - starts[k]) / length * pixels > text_width(&self.labels[k]);
        let tick = |k: usize| (0.5 * (starts[k] + starts[k + 1]), self.labels[k].clone());
        Axis {
            title: format!("side{then}"),
            range: [0.0, length],
            ticks: (0..count).filter(has_room).map(tick).collect(),
        }
    }

    /// Lines between the stretches if they are few, and heavier ones between the outlines if those are, and before
    /// the interfaces.
    pub fn draw_dividers(&self, chart: &mut Chart, colour: Color) {
        let stretches: Vec<_> = (1..self.labels.len()).collect();
        let interfaces = Vec::from_iter(Some(self.sides).filter(|&first| first < self.labels.len()));
        for (dividers, width) in [(&stretches, 0.7), (&self.outlines, 1.6), (&interfaces, 2.4)] {
            if dividers.len() < MAX_NUMBERED_SIDES {
                let mut path = Path::default();
                for &k in dividers {
                    path.line([0.0, 1.0].map(|y| chart.area.at([chart.x.fraction(self.starts[k]), y])));
                }
                chart.canvas.stroke(&path, Pen::solid(colour, width));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sides_and_each_interface_once_cover_the_axis() {
        let wall = Boundary::polygon(&[[0.0, 0.0], [0.0, 1.0], [3.0, 1.0], [3.0, 0.0]]).unwrap();
        let layer = Boundary::polygon(&[[1.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0]]).unwrap();
        let unrolled = Unrolled::new(&wall, &Partition::new(&wall, &[layer]).unwrap());
        assert_eq!(unrolled.labels, ["0", "1", "2", "3", "R1"]);
        let mut places: Vec<_> =
            unrolled.places.iter().flatten().map(|&[a, b]| [a.min(b), a.max(b)]).collect();
        places.sort_by(|a, b| a[0].total_cmp(&b[0]));
        assert_eq!(places.len(), 10);
        for (k, [from, to]) in places.into_iter().enumerate() {
            assert!((from - k as f64).abs() + (to - from - 1.0).abs() < 1e-12);
        }
    }
}
