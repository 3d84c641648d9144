//! Runs Gmsh on a STEP file, as a program of its own.
//!
//! It works in a new folder that holds a copy of the part and a script, both under fixed names. The script has no text but ours.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use heatbem::solid::Point;

use crate::error::quoted;
use crate::limits;

/// The variables of the environment that name the program, and that give it more or less time.
const PROGRAM: &str = "HEATBEM_GMSH";
const SECONDS: &str = "HEATBEM_GMSH_SECONDS";

/// OpenCASCADE's tolerances are made for millimetres.
pub(super) const METRES: f64 = 1e-3;
/// No cell is longer than this share of the part. The cells only describe the shape, so their size does not limit the accuracy.
const LARGEST: f64 = 0.15;

/// How fine a mesh is to be.
#[derive(Clone, Copy)]
pub(super) struct Fineness {
    /// The cells round a circle.
    pub round: usize,
    /// The share of the part below which curvature makes no cell smaller. Along a long fillet they would else be thousands.
    pub smallest: f64,
    pub order: usize,
}

/// A volume, with its first moments.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bulk {
    pub volume: f64,
    pub moments: Point,
}

pub(super) struct Meshed {
    /// A file of version 4.1.
    pub mesh: Vec<u8>,
    /// The sum over the solids as they came, and after they were joined. Those that overlap count twice in the first. A single one is not measured.
    pub bulks: [Bulk; 2],
    /// The first error that Gmsh has reported.
    pub complaint: Option<String>,
}

/// Why there is no mesh.
pub(super) struct Failure(pub String);

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self(format!("there is no room for Gmsh to work in: {error}"))
    }
}

fn script(Fineness { round, smallest, order }: Fineness) -> String {
    let measure = r#"
all() = Volume{:};
sums() = {0, 0, 0, 0};
For k In {0:#all() - 1}
  size = Mass Volume{all(k)};
  centre() = CenterOfMass Volume{all(k)};
  sums() = {sums(0) + size, sums(1) + size*centre(0), sums(2) + size*centre(1), sums(3) + size*centre(2)};
EndFor
Printf("%.17g %.17g %.17g %.17g", sums(0), sums(1), sums(2), sums(3)) >> "bulks.txt";"#;
    format!(
        r#"SetFactory("OpenCASCADE");
Geometry.OCCTargetUnit = "MM";
Geometry.OCCImportLabels = 0;
shapes() = ShapeFromFile("part.step");
solids() = Volume{{:}};
If (#solids() > 1)
{measure}
BooleanFragments{{ Volume{{:}}; Delete; }}{{}}
{measure}
Else
Printf("0 0 0 0 0 0 0 0") >> "bulks.txt";
EndIf
BoundingBox;
size = General.BoundingBoxSize;
Mesh.CharacteristicLengthMax = {LARGEST}*size;
Mesh.CharacteristicLengthMin = {smallest}*size;
Mesh.CharacteristicLengthFromPoints = 0;
Mesh.CharacteristicLengthExtendFromBoundary = 0;
Mesh.MeshSizeFromCurvature = {round};
Mesh.MinimumCirclePoints = {round};
Mesh.MinimumCurvePoints = {round}/4 + 1;
Mesh.LcIntegrationPrecision = 1e-3;
Mesh.ElementOrder = {order};
Mesh.MshFileVersion = 4.1;
Mesh.Binary = 1;
"#
    )
}

/// Meshes the surfaces of the STEP file with this `content`.
pub(super) fn run(content: &str, fineness: Fineness) -> Result<Meshed, Failure> {
    let folder = tempfile::tempdir()?;
    let inside = |name: &str| folder.path().join(name);
    fs::write(inside("part.step"), content)?;
    fs::write(inside("part.geo"), script(fineness))?;
    let limit = time_limit()?;
    let status = wait(start(folder.path())?, limit)?.ok_or_else(|| {
        let seconds = limit.as_secs_f64();
        Failure(format!(
            "Gmsh has not ended within {seconds} s; simplify the part, or give it more in {SECONDS}"
        ))
    })?;
    let log = String::from_utf8_lossy(&fs::read(inside("log.txt"))?).into_owned();
    let complaint = log
        .lines()
        .find_map(|line| line.strip_prefix("Error"))
        .map(|line| quoted(line.trim_start_matches([' ', ':'])));
    let mesh = match (crate::text::read_bytes(&inside("part.msh"), limits::OUTLINE_BYTES), &complaint) {
        (Ok(mesh), _) => mesh,
        (Err(_), Some(complaint)) => {
            return Err(Failure(format!("Gmsh cannot mesh it, and says {complaint}")));
        }
        (Err(_), None) => {
            let last = log.lines().next_back().map_or_else(|| "nothing".into(), quoted);
            return Err(Failure(format!("Gmsh has ended without a mesh ({status}), and last said {last}")));
        }
    };
    let sums = fs::read_to_string(inside("bulks.txt")).unwrap_or_default();
    let bulks = match sums.split_whitespace().filter_map(|word| word.parse().ok()).collect::<Vec<f64>>()[..] {
        [before, x, y, z, after, u, v, w] => {
            [Bulk { volume: before, moments: [x, y, z] }, Bulk { volume: after, moments: [u, v, w] }]
        }
        _ => {
            let says = complaint.map_or(String::new(), |complaint| format!(", and says {complaint}"));
            return Err(Failure(format!("Gmsh has not measured its solids{says}")));
        }
    };
    Ok(Meshed { mesh, bulks, complaint })
}

fn time_limit() -> Result<Duration, Failure> {
    let Some(given) = env::var_os(SECONDS) else { return Ok(Duration::from_secs(limits::MESHER_SECONDS)) };
    let given = given.to_string_lossy();
    let limit = given.trim().parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.ok_or_else(|| Failure(format!("{SECONDS} is a number of seconds, not {}", quoted(&given))))
}

fn start(folder: &Path) -> Result<Child, Failure> {
    let given = env::var_os(PROGRAM).filter(|program| !program.is_empty());
    let mut program = given.clone().unwrap_or_else(|| OsString::from("gmsh"));
    // It starts in another folder.
    if Path::new(&program).components().count() > 1 {
        program = std::path::absolute(program)?.into();
    }
    let log = File::create(folder.join("log.txt"))?;
    let mut command = Command::new(&program);
    // With another home it does not read the user's own options.
    command
        .args(["part.geo", "-2", "-v", "2", "-o", "part.msh"])
        .current_dir(folder)
        .env("GMSH_HOME", folder);
    command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log).spawn().map_err(|error| {
        Failure(match (error.kind(), given) {
            (ErrorKind::NotFound, None) => format!(
                "a STEP file needs the program Gmsh, which is not on the PATH. Install it with `apt install gmsh` or `pip install \
                 gmsh`, or from gmsh.info, or give its path in {PROGRAM}"
            ),
            (_, None) => format!("Gmsh cannot be started: {error}"),
            (_, Some(program)) => format!(
                "Gmsh cannot be started as {}, which {PROGRAM} gives: {error}. Install it with `apt install gmsh` or `pip install gmsh`",
                quoted(&program.to_string_lossy())
            ),
        })
    })
}

/// None if it had to be stopped at the `limit`.
fn wait(mut child: Child, limit: Duration) -> io::Result<Option<ExitStatus>> {
    const PAUSE: Duration = Duration::from_millis(2);
    let start = Instant::now();
    while start.elapsed() < limit {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        thread::sleep(PAUSE);
    }
    child.kill()?;
    child.wait().map(|_| None)
}
