//! A folder in which the command runs, and the problems that many tests share.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use heatbem::Record;
use heatbem_formats::results::{self, Status};

pub const SQUARE: &str = "
end_time = 1
dirichlet = 1
domain.polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]
output.probes = [[0.05, 0.5, 0.5]]
";

/// A folder with a `problem.toml`, in which the command runs with `--out out`.
pub struct Case(pub PathBuf);

pub struct Ended {
    pub code: Option<i32>,
    pub printed: String,
    pub complaints: String,
}

impl Case {
    pub fn new(name: &str, problem: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("command").join(name);
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("problem.toml"), problem).unwrap();
        Self(folder)
    }

    pub fn command(&self, flags: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_heatbem"));
        command
            .current_dir(&self.0)
            .args(["solve", "problem.toml", "--out", "out"])
            .args(flags.split_whitespace());
        command
    }

    #[track_caller]
    pub fn solve(&self, flags: &str, code: i32) -> Ended {
        let ended = run(&mut self.command(flags));
        assert_eq!(ended.code, Some(code), "{flags}: {}", ended.complaints);
        ended
    }

    pub fn out(&self, name: &str) -> PathBuf {
        self.0.join("out").join(name)
    }

    /// Replaces the problem.
    pub fn pose(&self, problem: &str) {
        fs::write(self.0.join("problem.toml"), problem).unwrap();
    }

    /// Writes a file below `out`.
    pub fn put(&self, name: &str, content: &str) {
        fs::create_dir_all(self.out(name).parent().unwrap()).unwrap();
        fs::write(self.out(name), content).unwrap();
    }

    pub fn status(&self) -> Status {
        Status::read(self.out("status.toml")).unwrap()
    }

    pub fn history(&self) -> Vec<Record> {
        results::read_history(self.out("history.csv")).unwrap()
    }

    /// Whether a VTK file has the array `error`.
    pub fn has_errors(&self, name: &str) -> bool {
        fs::read_to_string(self.out(name)).unwrap().contains(r#"Name="error""#)
    }

    pub fn sizes(&self) -> Vec<usize> {
        self.history().iter().map(|row| row.elements).collect()
    }

    pub fn element_count(&self) -> usize {
        results::read_elements(self.out("elements.csv")).unwrap().len()
    }

    /// Every file below `out`, with its content.
    pub fn snapshot(&self) -> BTreeMap<String, Vec<u8>> {
        files_in(&self.out(""))
    }

    /// Starts a run without an end, and kills it once it has printed a line that starts with `word`.
    pub fn kill_at(&self, flags: &str, word: &str) {
        let mut child = self.command(&format!("--until 1e9 {flags}")).stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let seen = lines.any(|line| line.unwrap().split_whitespace().next() == Some(word));
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success() && seen);
    }
}

pub fn run(command: &mut Command) -> Ended {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    // Whether there are any of these depends on the load of the machine.
    let complaints =
        text(output.stderr).split_inclusive('\n').filter(|line| !line.starts_with("progress: ")).collect();
    Ended { code: output.status.code(), printed: text(output.stdout), complaints }
}

pub const CUBE: &str = "
end_time = 0.1
dirichlet = 1
domain.box = [[0, 0, 0], [1, 1, 1]]
output = { probes = [[0.05, 0.5, 0.5, 0.5]], field_time_count = 2, field_vertices = 40 }
";

/// Every file below `root`, with its content.
pub fn files_in(root: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    let mut folders = vec![root.to_owned()];
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else {
                let name = path.strip_prefix(root).unwrap().display().to_string();
                files.insert(name, fs::read(&path).unwrap());
            }
        }
    }
    files
}
