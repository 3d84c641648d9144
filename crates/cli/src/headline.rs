//! A problem in one line.

use std::path::Path;

use heatbem::{Method, solid};
use heatbem_formats::ProblemFile;

use crate::console::figure;

pub fn plane(path: &Path, file: &ProblemFile) -> String {
    let (problem, boundary) = (file.problem(), file.problem().boundary());
    let shape = match (boundary.is_exterior(), boundary.outlines().count()) {
        (true, obstacles) => format!(", outside {}", counted(obstacles, "obstacle")),
        (false, 1) => String::new(),
        (false, outlines) => format!(", {}", counted(outlines - 1, "hole")),
    };
    let method = method(problem.formulation());
    let (sides, end) = (counted(boundary.side_count(), "side"), figure(problem.end_time()));
    let regions = match problem.region_list().len() {
        0 => String::new(),
        count => format!(", {}", counted(count, "region")),
    };
    format!("{}: {sides}{shape}{regions}, end time {end}, {method} method", path.display())
}

pub fn solid(path: &Path, problem: &solid::Problem) -> String {
    let (surface, end) = (problem.surface(), figure(problem.end_time()));
    let (sides, triangles) = (counted(surface.side_count(), "side"), counted(surface.len(), "triangle"));
    let (shape, method) =
        (if surface.is_exterior() { ", exterior" } else { "" }, method(problem.formulation()));
    format!("{}: {sides} of {triangles}{shape}, end time {end}, {method} method", path.display())
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn method(method: Method) -> &'static str {
    if method == Method::Direct { "direct" } else { "indirect" }
}
