//! How a target off a panel sees a part of it, and what that takes of a rule.

use heatbem_mesh::solid::cell::{Cell, Ranges};
use heatbem_mesh::solid::chart::Chart;
use heatbem_mesh::solid::vector::{cross, dot, unit};

use crate::demand::{Demand, minor_axis};
use crate::panels::Vector;

/// A part that needs more points than these in a direction is cut. From 10 to 16 it makes little difference.
pub(super) const MOST_POINTS: usize = 13;
/// A part is cut no closer to an end than this.
pub(super) const CUT: f64 = 0.25;
/// An arc of up to a quarter of a turn leaves its chord by no more than this times the chord and the angle.
const SAG: f64 = 0.133;
/// The poles of a sphere's chart lie about so many radians off its parameters.
const POLES: f64 = 1.6;

pub(super) enum Need {
    Points([usize; 2]),
    /// In this direction, at this share.
    Cut(usize, f64),
}

/// A flat stand-in for a part of a panel.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outline {
    chord: Cell,
    normal: Vector,
    widths: [f64; 2],
    /// For the lines of each direction: the angle that they turn through, and how far they leave the chord.
    turning: [f64; 2],
    sags: [f64; 2],
    /// How far the chord leaves the plane through its first corner.
    warp: f64,
}

impl Outline {
    /// Of the part of a `chart` with these `ranges`. The `normal` is that of a flat chart, which a tiny part no longer tells.
    pub fn of(chart: &Chart, ranges: Ranges, normal: Vector) -> Self {
        let (chord, turning) = chart.outline_of(ranges);
        let widths = chord.widths();
        let normal = match chart {
            Chart::Flat(_) => normal,
            Chart::Bent(_) => unit(cross(chord.tangents([0.5; 2])[0], chord.tangents([0.5; 2])[1])),
            _ => chart.normal(ranges.map(|[start, end]| start.midpoint(end))),
        };
        let sags = [0, 1].map(|direction| SAG * widths[direction] * turning[direction]);
        let warp = if let Chart::Bent(_) = chart { 0.5 * dot(chord.twist(), normal).abs() } else { 0.0 };
        Self { chord, normal, widths, turning, sags, warp }
    }

    /// For so many `functions` in each direction.
    pub fn need(&self, target: Vector, functions: [usize; 2], demand: &Demand) -> Need {
        let Self { normal, widths, turning, sags, .. } = *self;
        let seen = self.chord.seen_from(target);
        let on_edges = seen.nearest_on_edges();
        let from_chord = if seen.is_under_origin(normal) {
            dot(seen.0[0][0], normal).abs() - self.warp
        } else {
            on_edges.iter().flatten().map(|&(_, distance)| distance).fold(f64::INFINITY, f64::min)
        };
        let gap = (from_chord - sags[0] - sags[1]).max(0.0);
        // Each line of a direction ends on two edges, and is no nearer than the gap.
        let minor_axes = [0, 1].map(|direction| {
            let [(_, to_start), (_, to_end)] = on_edges[direction];
            let by_ends =
                minor_axis((to_start + to_end - 2.0 * sags[1 - direction]).max(0.0) / widths[direction]);
            let minor =
                (by_ends - 2.0 * sags[direction] / widths[direction]).max(2.0 * gap / widths[direction]);
            // Off an arc, the imaginary part of the parameter grows only like the logarithm of the distance.
            let half = 0.5 * turning[direction];
            if half > 0.0 { (half * minor).ln_1p().min(POLES) / half } else { minor }
        });
        let points = [0, 1].map(|k| demand.points(Demand::ellipse(minor_axes[k]), functions[k]));
        if points.iter().all(|&points| points <= MOST_POINTS) {
            return Need::Points(points);
        }
        // Right over the panel both have no room, and the longer is cut. The sag of a strip has to go before its width matters.
        let tighter = if (minor_axes[0], widths[1]) <= (minor_axes[1], widths[0]) { 0 } else { 1 };
        let direction = if sags[1 - tighter] > CUT * widths[tighter] { 1 - tighter } else { tighter };
        let [start, end] = on_edges[1 - direction];
        Need::Cut(direction, if start.1 < end.1 { start.0 } else { end.0 }.clamp(CUT, 1.0 - CUT))
    }
}
