//! `heatbem check` in three dimensions.

use heatbem::solid::{Problem, Surface};
use heatbem_formats::solid::ProblemFile;
use heatbem_run::{Input, figure};

use super::common::{coordinate, kind, labels, print_data, print_regions, typed_point};
use crate::console::{Console, aligned};

pub fn print(console: &Console, input: &Input<Surface>) {
    let file = input.file();
    let problem = file.problem();
    let surface = problem.surface();
    console.print(&input.headline());
    // The size shows a file in other units.
    let [low, high] = surface.bounding_box().map(|corner| place(file, corner));
    let volume = if surface.is_exterior() { "unbounded".into() } else { figure(surface.volume()) };
    console.print(&format!("from {low} to {high}, area {}, volume {volume}", figure(surface.area())));
    if problem.region_list().is_empty() && file.source_of(None).is_none() {
        print_material(console, problem);
    } else {
        print_regions(console, input);
    }
    print_data(console, if problem.is_steady() { "none" } else { file.initial() }, file.groups());
    console.print(&format!("probes: {}\n\n{}", file.output().probes().len(), aligned(&sides(file))));
    file.notes().iter().for_each(|note| console.note(note));
}

fn print_material(console: &Console, problem: &Problem) {
    if let Some(conductivity) = problem.conductivity() {
        console.print(&format!("conductivity = {}", figure(conductivity)));
    }
    if !problem.is_steady() {
        if let Some(capacity) = problem.heat_capacity() {
            console.print(&format!("heat capacity = {}", figure(capacity)));
        }
        console.print(&format!("diffusivity = {}", figure(problem.kappa())));
    }
}

fn place(file: &ProblemFile, point: [f64; 3]) -> String {
    format!("({})", point.map(|x| coordinate(x, file.problem().surface().diameter())).join(", "))
}

/// A head, and a row for each side.
fn sides(file: &ProblemFile) -> Vec<[String; 7]> {
    let surface = file.problem().surface();
    let labels = labels(surface.side_count(), file.names(), file.groups());
    let mut triangles = vec![0usize; surface.side_count()];
    (0..surface.len()).for_each(|triangle| triangles[surface.side_of(triangle)] += 1);
    let row = |(side, [data, names]): (usize, [String; 2])| {
        [
            side.to_string(),
            figure(surface.side_area(side)),
            typed_point(surface, side, surface.point_within(side)),
            triangles[side].to_string(),
            data,
            kind(file.problem().condition_of(side)).into(),
            names,
        ]
    };
    let head = ["side", "area", "at", "triangles", "data of", "condition", "names"].map(String::from);
    [head].into_iter().chain(labels.into_iter().enumerate().map(row)).collect()
}
