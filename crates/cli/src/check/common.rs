//! What `heatbem check` shows alike in both dimensions.

use heatbem::{Condition, Geometry};
use heatbem_formats::SideGroup;

use crate::console::Console;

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
