//! A part in space: its sides, its temperature, the flux through its surface and its mesh.

use colorous::Color;
use heatbem::solid::{Mesh, Solution, Surface, Triangle};

use super::canvas::{Align, Area, Canvas, FONT_SIZE, INK, WHITE, text_width};
use super::chart::PAGE_SIZE;
use super::colour::{ColourScale, series_pen};
use super::mesh::weighted_median;
use super::outline::SHADE;
use super::raster::blend;
use super::scene::{Scene, View};
use super::temperature::{self, Gallery, QUANTITY};
use crate::flow::{Group, MAX_DRAWN_GROUPS};
use crate::solid::{Field, Skin};
use crate::units::Units;

/// The corner of a picture where the directions of the axes start, in pixels from its left and its bottom.
const AXES_AT: f64 = 36.0;

/// A canvas with a title and the directions of the axes, and the part on it. `right` is room for a colour bar.
fn stage(
    title: &str,
    view: &View,
    surface: &Surface,
    right: f64,
    triangles: impl Iterator<Item = Triangle>,
) -> (Canvas, Area, Scene) {
    let (title, [width, height]) = (format!("{title}, {}", view.name), PAGE_SIZE.map(f64::from));
    let area = Area { left: 2.0 * AXES_AT, top: 34.0, right: (width - right).floor(), bottom: height - 12.0 };
    let mut canvas = Canvas::new(PAGE_SIZE, &title);
    canvas.heading([0.5 * width, 16.0], Align::Middle, &title);
    view.draw_axes(&mut canvas, [AXES_AT, height - AXES_AT]);
    (canvas, area, Scene::new(view, view.extent(surface.vertices()), area, triangles))
}

/// The sides in the colours of their groups, each with its number if there is room.
pub(crate) fn sides(surface: &Surface, groups: &[Group], view: &View) -> String {
    let mut colours = vec![SHADE; surface.side_count()];
    for (index, group) in groups.iter().enumerate().take(MAX_DRAWN_GROUPS) {
        group.sides.iter().for_each(|&side| colours[side] = blend(series_pen(index).colour, WHITE, 0.5));
    }
    let triangles = (0..surface.len()).map(|index| surface.triangle(index));
    let (mut canvas, _, scene) = stage("Sides", view, surface, 0.5 * AXES_AT, triangles);
    let side = |triangle| surface.side_of(triangle);
    scene.paint(&mut canvas, |triangle, _| colours[side(triangle)], side);
    for (side, middle) in scene.middles(surface.side_count(), side).into_iter().enumerate() {
        let number = side.to_string();
        if let Some((pixel, _)) = middle.filter(|&(_, room)| 3.0 * room >= text_width(&number).max(FONT_SIZE))
        {
            canvas.text(pixel, Align::Middle, INK, &number);
        }
    }
    canvas.finish()
}

/// The surface temperature at the times of a field, on the scale of all its temperatures.
pub(crate) fn temperatures(field: &Field, view: &View, units: Units) -> Gallery {
    let extent = view.extent(field.solution().problem().surface().vertices());
    let scale = ColourScale::temperature(QUANTITY, field.range());
    temperature::gallery(field.times(), units, field.range(), extent, &scale, |canvas, panel, snapshot| {
        let (skin, _) = field.skin(snapshot);
        let panel = Area {
            left: panel.left.floor(),
            right: panel.right.ceil(),
            bottom: panel.bottom.ceil(),
            ..panel
        };
        let scene = Scene::new(view, extent, panel, skin.triangles());
        scene.paint(canvas, |cell, at| colour(&scale, skin.interpolate(&skin.temperatures, cell, at)), |_| 0);
        field.surface_extremes(snapshot)
    })
}

/// The flux at the end time, or else Φ, from both views.
pub(crate) fn density(title: &str, solution: &Solution, label: &str, is_flux: bool) -> [String; 2] {
    let skin = Skin::new(solution, solution.problem().end_time());
    let values: Vec<_> = if is_flux { skin.fluxes(solution.problem()) } else { skin.densities.clone() };
    let means = (0..skin.cells.len()).map(|cell| skin.interpolate(&values, cell, [1.0 / 3.0; 2]));
    let typical = weighted_median(means.zip(skin.triangles().map(|triangle| triangle.area())));
    let scale = ColourScale::signed(label, &values, typical);
    View::both().map(|view| {
        let (mut canvas, area, scene) =
            stage(title, &view, solution.problem().surface(), scale.bar_width(), skin.triangles());
        scene.paint(&mut canvas, |cell, at| colour(&scale, skin.interpolate(&values, cell, at)), |_| 0);
        scale.draw_bar(&mut canvas, area);
        canvas.finish()
    })
}

/// The elements of one time.
pub(crate) fn mesh(title: &str, mesh: &Mesh, t: f64) -> String {
    let triangles = Skin::elements_at(mesh, t).map(|element| mesh.triangle(mesh.elements()[element].facet()));
    let (mut canvas, _, scene) = stage(title, &View::both()[0], mesh.surface(), 0.5 * AXES_AT, triangles);
    scene.paint(&mut canvas, |_, _| SHADE, |triangle| triangle);
    canvas.finish()
}

fn colour(scale: &ColourScale, value: f64) -> Color {
    scale.colours[scale.band(value)]
}
