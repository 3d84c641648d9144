//! `probes.csv`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use heatbem::{Point, Solution};

use super::printer::Printer;
use super::{present, read_rows};
use crate::Error;

const COLUMNS: [&str; 6] = ["t", "x", "y", "u", "u_x", "u_y"];

/// The temperature at one time and point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProbeRow {
    /// The time.
    pub t: f64,
    /// The point.
    pub point: Point,
    /// The temperature.
    pub u: f64,
    /// ∇u, where the solution has one.
    pub gradient: Option<[f64; 2]>,
}

/// The temperature and its gradient at each `[t, x, y]`, in order.
///
/// Probes that share their times and points are evaluated together, which is much faster than one by one.
///
/// # Errors
/// Those of [`Solution::temperatures`], such as a probe outside the domain.
pub fn probe(solution: &Solution, probes: &[[f64; 3]]) -> Result<Vec<ProbeRow>, heatbem::assembly::Error> {
    let blank = |&[t, x, y]: &[f64; 3]| ProbeRow { t, point: [x, y], u: f64::NAN, gradient: None };
    let mut rows: Vec<ProbeRow> = probes.iter().map(blank).collect();
    for block in tensor_blocks(probes) {
        let times: Vec<f64> = block.iter().map(|at_time| rows[at_time[0]].t).collect();
        let points: Vec<Point> = block[0].iter().map(|&k| rows[k].point).collect();
        let temperatures = solution.temperatures(&times, &points)?;
        let gradients = solution.gradients(&times, &points).ok();
        for (j, &k) in block.iter().flatten().enumerate() {
            let row = &mut rows[k];
            row.u = temperatures[j];
            // One probe without a gradient must not cost the others theirs.
            let gradient = gradients
                .as_ref()
                .map_or_else(|| solution.gradient(row.t, row.point).ok(), |all| Some(all[j]));
            row.gradient = gradient.filter(|g| g[0].is_finite() && g[1].is_finite());
        }
    }
    Ok(rows)
}

/// The probes' indices in blocks `[time][point]`, each with the same points at all its times.
fn tensor_blocks(probes: &[[f64; 3]]) -> impl Iterator<Item = Vec<Vec<usize>>> {
    let mut by_time: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
    for (k, [t, ..]) in probes.iter().enumerate() {
        by_time.entry(t.to_bits()).or_default().push(k);
    }
    let mut by_points: BTreeMap<Vec<[u64; 2]>, Vec<Vec<usize>>> = BTreeMap::new();
    for at_time in by_time.into_values() {
        let points = at_time.iter().map(|&k| [probes[k][1].to_bits(), probes[k][2].to_bits()]).collect();
        by_points.entry(points).or_default().push(at_time);
    }
    by_points.into_values()
}

/// Writes `probes.csv`.
///
/// # Errors
/// Those of `out`.
pub fn write_probes(out: impl Write, rows: &[ProbeRow]) -> io::Result<()> {
    let mut printer = Printer::new(out, &COLUMNS.join(","));
    for &ProbeRow { t, point: [x, y], u, gradient } in rows {
        let [u_x, u_y] = gradient.unwrap_or([f64::NAN; 2]);
        printer.row(&[], &[t, x, y, u, u_x, u_y])?;
    }
    printer.finish()
}

/// Reads `probes.csv`.
///
/// # Errors
/// [`Error::Read`], or [`Error::Content`] if a column is missing or a cell is no number.
pub fn read_probes(file: impl AsRef<Path>) -> Result<Vec<ProbeRow>, Error> {
    read_rows(file.as_ref(), &COLUMNS, 0, &["u_x", "u_y"], |row| ProbeRow {
        t: row[0],
        point: [row[1], row[2]],
        u: row[3],
        gradient: present(row[4]).zip(present(row[5])).map(Into::into),
    })
}
