//! What `heatbem check` shows alike in both dimensions.

use std::collections::BTreeMap;

use heatbem::{Condition, Contact, Geometry};
use heatbem_formats::SideGroup;
use heatbem_run::{Input, Runnable, figure};

use crate::console::{Console, aligned};

pub fn print_data(console: &Console, initial: &str, groups: &[SideGroup]) {
    console.print(&format!("initial = {initial}"));
    for group in groups {
        console.print(&format!(
            "{} on {}",
            group.data().replace(char::is_control, " "),
            group.label().escape_debug()
        ));
    }
}

pub fn kind(condition: &Condition) -> &'static str {
    match condition {
        _ if condition.is_dirichlet() => "temperature",
        _ if condition.is_insulated() => "insulated",
        _ => "heat flux",
    }
}

/// For each side the label of its group, and its names.
pub fn labels<'a>(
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
pub fn coordinate(value: f64, size: f64) -> String {
    rounded(value, size).to_string()
}

fn rounded(value: f64, size: f64) -> f64 {
    let decimals = (6.0 - size.log10().floor()).max(1.0) as usize;
    format!("{value:.decimals$}").parse().unwrap_or(value) + 0.0
}

/// A `point` within a side, as `at` takes it: with seven digits, or as many more as it needs to choose that side.
pub fn typed_point<D: Geometry>(geometry: &D, side: usize, point: D::Point) -> String {
    const FURTHER_DIGITS: i32 = 10;
    let with_digits = |further: i32| {
        let mut typed = point;
        typed.as_mut().iter_mut().for_each(|x| *x = rounded(*x, geometry.diameter() / 10f64.powi(further)));
        typed
    };
    let typed = (0..FURTHER_DIGITS).map(with_digits).find(|&typed| geometry.side_at(typed) == Ok(side));
    format!("[{}]", typed.unwrap_or(point).as_ref().iter().map(f64::to_string).collect::<Vec<_>>().join(", "))
}

/// The tables of the regions, and of the contacts if there are any.
pub fn print_regions<D: Runnable>(console: &Console, input: &Input<D>) {
    console.print(&format!("\n{}\n", aligned(&materials(input))));
    if !input.file().problem().contacts().is_empty() {
        console.print(&format!("{}\n", aligned(&contacts(input))));
    }
}

/// A head, and a row for each pair of regions that has a contact.
fn contacts<D: Runnable>(input: &Input<D>) -> Vec<[String; 3]> {
    let row = |contact: &Contact| {
        let [first, second] = contact.between.map(region_number);
        [first, second, figure(contact.conductance)]
    };
    let head = ["contact of region", "with region", "conductance"].map(String::from);
    [head].into_iter().chain(input.file().problem().contacts().iter().map(row)).collect()
}

fn region_number(region: Option<usize>) -> String {
    region.map_or("none".into(), |region| (region + 1).to_string())
}

/// A head, and a row for each region and for what lies in none. Its area or volume is without the regions inside it.
fn materials<D: Runnable>(input: &Input<D>) -> Vec<[String; 7]> {
    let file = input.file();
    let problem = file.problem();
    let mut sizes = BTreeMap::new();
    for bulk in problem.bulks() {
        *sizes.entry(bulk.region).or_default() += bulk.volume;
    }
    let unless_steady = |value: f64| if problem.is_steady() { String::new() } else { figure(value) };
    let row = |(region, size): (Option<usize>, f64)| {
        let material = problem.material_of(region)?;
        Some([
            region_number(region),
            region.and_then(|region| file.region_names()[region].clone()).unwrap_or_default(),
            if size.is_finite() { figure(size) } else { "unbounded".into() },
            figure(material.conductivity()),
            unless_steady(material.heat_capacity()),
            unless_steady(material.diffusivity()),
            file.source_of(region).unwrap_or_default().into(),
        ])
    };
    let size = if D::AXES.contains(&"z") { "volume" } else { "area" };
    let head = ["region", "name", size, "conductivity", "heat capacity", "diffusivity", "source"];
    [head.map(String::from)].into_iter().chain(sizes.into_iter().filter_map(row)).collect()
}
