//! `heatbem check`: shows how a problem file is understood.

mod solid;

use std::collections::BTreeMap;
use std::path::Path;

use heatbem::Condition;
use heatbem_formats::{AnyProblemFile, ProblemFile, SideGroup};

use crate::console::{Console, aligned, figure};
use crate::failure::Failure;
use crate::input::Input;
use crate::summary;

pub fn run(path: &Path) -> Result<(), Failure> {
    let file = match AnyProblemFile::read(path)? {
        AnyProblemFile::Plane(file) => file,
        AnyProblemFile::Solid(file) => return solid::run(path, &file),
    };
    Input::plane(path, &file)?;
    let (problem, console) = (file.problem(), Console::new());
    console.print(&summary::problem(path, &file));
    if problem.has_conductivity() {
        console.print(&format!("\n{}\n", aligned(&materials(&file))));
    } else {
        console.print(&format!("diffusivity = {}", problem.kappa()));
    }
    print_data(&console, file.initial(), file.groups());
    console.print(&format!("probes: {}\n\n{}", file.output().probes().len(), aligned(&sides(&file))));
    file.notes().iter().for_each(|note| console.note(note));
    Ok(())
}

fn print_data(console: &Console, initial: &str, groups: &[SideGroup]) {
    console.print(&format!("initial = {initial}"));
    for group in groups {
        console.print(&format!(
            "{} on {}",
            group.data().replace(char::is_control, " "),
            group.label().escape_debug()
        ));
    }
}

/// A head, and a row for each region and for what lies in none. Its area is without the regions inside it.
fn materials(file: &ProblemFile) -> Vec<[String; 7]> {
    let problem = file.problem();
    let mut areas = BTreeMap::new();
    for subdomain in problem.partition().subdomains() {
        *areas.entry(subdomain.region()).or_default() += subdomain.boundary().area();
    }
    let row = |(region, area): (Option<usize>, f64)| {
        let material = problem.material_of(region)?;
        Some([
            region.map_or("none".into(), |region| (region + 1).to_string()),
            region.and_then(|region| file.region_names()[region].clone()).unwrap_or_default(),
            if area.is_finite() { figure(area) } else { "unbounded".into() },
            figure(material.conductivity()),
            figure(material.heat_capacity()),
            figure(material.diffusivity()),
            file.source_of(region).unwrap_or_default().into(),
        ])
    };
    let head = ["region", "name", "area", "conductivity", "heat capacity", "diffusivity", "source"];
    [head.map(String::from)].into_iter().chain(areas.into_iter().filter_map(row)).collect()
}

fn kind(condition: &Condition) -> &'static str {
    match condition {
        _ if condition.is_dirichlet() => "temperature",
        _ if condition.is_insulated() => "insulated",
        _ => "heat flux",
    }
}

/// For each side the label of its group, and its names.
fn labels<'a>(
    count: usize,
    names: impl Iterator<Item = (&'a str, &'a [usize])>,
    groups: &[SideGroup],
) -> Vec<[String; 2]> {
    let mut labels = vec![("", Vec::new()); count];
    for (name, sides) in names {
        sides.iter().for_each(|&side| labels[side].1.push(name));
    }
    for group in groups {
        group.sides().iter().for_each(|&side| labels[side].0 = group.label());
    }
    labels.into_iter().map(|(group, names)| [group.into(), names.join(", ")]).collect()
}

/// A length to seven digits of the domain's `size`, wherever that lies.
fn coordinate(value: f64, size: f64) -> String {
    let decimals = (6.0 - size.log10().floor()).max(1.0) as usize;
    let rounded: f64 = format!("{value:.decimals$}").parse().unwrap_or(value);
    (rounded + 0.0).to_string()
}

/// A head, and a row for each side.
fn sides(file: &ProblemFile) -> Vec<[String; 8]> {
    let boundary = file.problem().boundary();
    let labels = labels(boundary.side_count(), file.names(), file.groups());
    let number = |value: f64| coordinate(value, boundary.diameter());
    let row = |(side, [data, names]): (usize, [String; 2])| {
        let [from, to] = [0.0, 1.0].map(|s| format!("({})", boundary.point(side, s).map(number).join(", ")));
        let shape = if boundary.is_straight(side) { "straight" } else { "curved" };
        let length = number(boundary.side_length(side));
        let kind = kind(file.problem().condition_of(side));
        [side.to_string(), from, to, length, shape.into(), data, kind.into(), names]
    };
    let head = ["side", "from", "to", "length", "shape", "data of", "condition", "names"].map(String::from);
    [head].into_iter().chain(labels.into_iter().enumerate().map(row)).collect()
}
