//! The regions and holes that are too small to see in a picture of the whole, and the windows that show them.

use heatbem::{Point, Problem};

use super::sampling::NARROWEST;
use crate::range::extent_of;
use crate::text::region_tag;

/// Below this share of a picture's longer edge, a thing has about a dozen pixels.
const TOO_SMALL: f64 = 0.04;
/// A window is so many times as wide as the thing in its middle.
const WIDTH: f64 = 3.0;
/// Each costs about as much as the picture of the whole, and takes a screen of the page.
const MOST: usize = 3;
/// The vertices of each: smooth contours in a few subdomains.
pub(super) const VERTICES: usize = 600;

pub(super) struct View {
    /// What it is for.
    pub name: String,
    pub window: [Point; 2],
}

/// The views that a picture of this `extent` needs. A thing that shows well in one of them gets none of its own.
pub(super) fn views(problem: &Problem, extent: [Point; 2]) -> Vec<View> {
    let mut things = things(problem);
    things.retain(|thing| holds(extent, thing.window) && !shows(extent, thing.window));
    things.retain(|thing| width(thing.window) >= NARROWEST * problem.partition().skeleton().diameter());
    // The view of a sheath shows its core too, but not the other way round.
    things.sort_by(|a, b| (width(b.window) as f32).total_cmp(&(width(a.window) as f32)));
    let mut views: Vec<View> = Vec::new();
    for View { name, window: corners @ [low, high] } in things {
        if views.len() < MOST && !views.iter().any(|view| shows(view.window, corners)) {
            let corner =
                |sign: f64| [0, 1].map(|k| low[k].midpoint(high[k]) + sign * 0.5 * WIDTH * width(corners));
            views.push(View { name, window: [corner(-1.0), corner(1.0)] });
        }
    }
    views
}

/// The regions and the holes, each in its bounding box.
fn things(problem: &Problem) -> Vec<View> {
    /// So many points of each side give the box of a hole to a few per cent.
    const POINTS: usize = 16;
    let boundary = problem.boundary();
    let regions = problem.region_list().iter().enumerate();
    let regions =
        regions.map(|(k, region)| View { name: region_tag(k), window: region.shape().bounding_box() });
    let holes = boundary.outlines().skip(usize::from(!boundary.is_exterior())).map(|sides| {
        let along = |side| (0..POINTS).map(move |k| boundary.point(side, k as f64 / POINTS as f64));
        let [x, y] = extent_of(sides.clone().flat_map(along));
        View { name: format!("side {}", sides.start), window: [[x[0], y[0]], [x[1], y[1]]] }
    });
    regions.chain(holes).collect()
}

/// The longer edge of a box.
fn width([low, high]: [Point; 2]) -> f64 {
    (high[0] - low[0]).max(high[1] - low[1])
}

/// Whether the middle of a thing lies in a window.
fn holds(window: [Point; 2], [low, high]: [Point; 2]) -> bool {
    (0..2).all(|k| (window[0][k]..=window[1][k]).contains(&low[k].midpoint(high[k])))
}

fn shows(window: [Point; 2], thing: [Point; 2]) -> bool {
    holds(window, thing) && width(thing) >= TOO_SMALL * width(window)
}
