//! `heatbem check`: shows how a problem file is understood.

use std::path::Path;

use heatbem_formats::ProblemFile;

use crate::console::{Console, aligned};
use crate::failure::Failure;
use crate::{pictures, summary};

pub fn run(path: &Path) -> Result<(), Failure> {
    let file = ProblemFile::read(path)?;
    pictures::sampling(path, &file)?;
    let (problem, console) = (file.problem(), Console::new());
    console.print(&summary::problem(path, &file));
    console.print(&format!("diffusivity = {}\ninitial = {}", problem.kappa(), file.initial()));
    for group in file.groups() {
        console.print(&format!("{} on {}", group.data(), group.label().escape_debug()));
    }
    console.print(&format!("probes: {}\n\n{}", file.output().probes().len(), aligned(&sides(&file))));
    file.notes().iter().for_each(|note| console.note(note));
    Ok(())
}

/// A head, and a row for each side.
fn sides(file: &ProblemFile) -> Vec<[String; 7]> {
    let boundary = file.problem().boundary();
    let mut names = vec![Vec::new(); boundary.side_count()];
    for (name, sides) in file.names() {
        sides.iter().for_each(|&side| names[side].push(name));
    }
    let mut data = vec![""; boundary.side_count()];
    for group in file.groups() {
        group.sides().iter().for_each(|&side| data[side] = group.label());
    }
    // Seven digits of the domain's size, wherever it lies.
    let decimals = (6.0 - boundary.diameter().log10().floor()).max(1.0) as usize;
    let number = |value: f64| {
        let rounded: f64 = format!("{value:.decimals$}").parse().unwrap_or(value);
        (rounded + 0.0).to_string()
    };
    let row = |side: usize| {
        let [from, to] = [0.0, 1.0].map(|s| format!("({})", boundary.point(side, s).map(number).join(", ")));
        let shape = if boundary.is_straight(side) { "straight" } else { "curved" };
        let length = number(boundary.side_length(side));
        [side.to_string(), from, to, length, shape.into(), data[side].into(), names[side].join(", ")]
    };
    let head = ["side", "from", "to", "length", "shape", "data of", "names"].map(String::from);
    [head].into_iter().chain((0..boundary.side_count()).map(row)).collect()
}
