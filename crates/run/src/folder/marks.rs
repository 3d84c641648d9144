//! Tells a file that heatbem wrote from another of the same name, by how it begins.
//!
//! The folders of all releases must be known, so a mark is never changed: a writer that changes gets a further one.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use heatbem_formats::results::Status;
use heatbem_report::Figure;

use super::names::{ELEMENTS, HEAT_FLOW, HISTORY, MATRIX, PROBES, REPORT, STATUS};

/// Every mark lies within so many bytes. That of the report follows its style sheet.
const OPENING_BYTES: u64 = 32 << 10;

const MATRIX_OPENING: &str =
    "%%MatrixMarket matrix array real general\n% row = test, column = trial, in the order of elements.csv\n";

const REPORT_MARK: &str = r#"<p class="kicker">heatbem report</p>"#;

const GRID_OPENING: &str = r#"<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<UnstructuredGrid>
<FieldData>
<DataArray type="Float64" Name="#;

const LIST_OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="Collection" version="1.0" byte_order="LittleEndian">
<Collection>
<DataSet timestep="#;

/// Whether `file` begins as a run's file of the name `real_name` does.
pub fn is_marked(file: &Path, real_name: &str) -> bool {
    // A run writes no links, and opening a pipe would wait for its writer.
    if !file.symlink_metadata().is_ok_and(|found| found.is_file()) {
        return false;
    }
    let Some(opening) = opening(file) else { return false };
    let begins = |mark: &str| opening.starts_with(mark);
    match real_name {
        STATUS => Status::read(file).is_ok(),
        HISTORY => begins("step,n,eta,eta_x,eta_t,zeta,zeta_x,zeta_t,hh2,seconds"),
        ELEMENTS => {
            begins("side,s0,s1,t0,t1,phi,eta_x,")
                || begins("side,x0,y0,z0,x1,y1,z1,x2,y2,z2,t0,t1,phi,eta_x,")
        }
        PROBES => begins("t,x,y,u,u_x,u_y") || begins("t,x,y,z,u,u_x,u_y,u_z"),
        HEAT_FLOW => begins("side,t0,t1,rate,total"),
        MATRIX => begins(MATRIX_OPENING),
        REPORT => opening.contains(REPORT_MARK),
        name if name.ends_with(".svg") => begins(Figure::OPENING),
        name if name.ends_with(".pvd") => begins(LIST_OPENING) && opening.contains(r#" file="field/"#),
        _ => begins(GRID_OPENING),
    }
}

/// With plain line ends, since version control may have changed those.
fn opening(file: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    File::open(file).ok()?.take(OPENING_BYTES).read_to_end(&mut bytes).ok()?;
    Some(String::from_utf8_lossy(&bytes).replace('\r', ""))
}
