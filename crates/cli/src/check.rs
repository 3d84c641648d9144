//! `heatbem check`: shows how a problem file is understood.

mod common;
mod solid;

use std::path::Path;

use heatbem_formats::ProblemFile;
use heatbem_run::{AnyInput, Failure, Input};

use crate::console::{Console, aligned};
use common::{coordinate, kind, labels, print_data, print_regions, typed_point};

pub fn run(path: &Path, console: &Console) -> Result<(), Failure> {
    let input = AnyInput::read(path)?;
    console.end_progress();
    match input {
        AnyInput::Plane(input) => print(console, &input),
        AnyInput::Solid(input) => solid::print(console, &input),
    }
    Ok(())
}

fn print(console: &Console, input: &Input) {
    let file = input.file();
    let problem = file.problem();
    console.print(&input.headline());
    if problem.has_conductivity() {
        print_regions(console, input);
    } else if !problem.is_steady() {
        console.print(&format!("diffusivity = {}", problem.kappa()));
    }
    print_data(console, if problem.is_steady() { "none" } else { file.initial() }, file.groups());
    console.print(&format!("probes: {}\n\n{}", file.output().probes().len(), aligned(&sides(file))));
    file.notes().iter().for_each(|note| console.note(note));
}

/// A head, and a row for each side.
fn sides(file: &ProblemFile) -> Vec<[String; 9]> {
    let boundary = file.problem().boundary();
    let labels = labels(boundary.side_count(), file.names(), file.groups());
    let number = |value: f64| coordinate(value, boundary.diameter());
    let row = |(side, [data, names]): (usize, [String; 2])| {
        let [from, to] = [0.0, 1.0].map(|s| format!("({})", boundary.point(side, s).map(number).join(", ")));
        let shape = if boundary.is_straight(side) { "straight" } else { "curved" };
        let length = number(boundary.side_length(side));
        let kind = kind(file.problem().condition_of(side));
        let at = typed_point(boundary, side, boundary.point(side, 0.5));
        [side.to_string(), from, to, at, length, shape.into(), data, kind.into(), names]
    };
    let head =
        ["side", "from", "to", "at", "length", "shape", "data of", "condition", "names"].map(String::from);
    [head].into_iter().chain(labels.into_iter().enumerate().map(row)).collect()
}
