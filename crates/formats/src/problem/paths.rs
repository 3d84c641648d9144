//! From the name of a file in a problem file to its path.

use std::path::{Path, PathBuf};

use crate::text::plain;

/// The file that `name` stands for in the `problem` file.
///
/// The problem's text has lost its no-break spaces and the like, so each part of the path also stands for an entry that
/// has them.
pub(super) fn path_beside(problem: &Path, name: &str) -> PathBuf {
    let folder = problem.parent().unwrap_or(Path::new(""));
    if folder.join(name).exists() {
        return folder.join(name);
    }
    // A problem file written on Windows should also run elsewhere.
    Path::new(&name.replace('\\', "/")).components().fold(folder.into(), |path, part| {
        let written = path.join(part);
        if written.exists() { written } else { lookalikes(&written).pop().unwrap_or(written) }
    })
}

/// The entries beside `path` whose names are the same in plain text, itself included.
pub(super) fn lookalikes(path: &Path) -> Vec<PathBuf> {
    let plain_name = |path: &Path| Some(plain(path.file_name()?.to_str()?.into()));
    let (Some(folder), Some(name)) = (path.parent(), plain_name(path)) else { return Vec::new() };
    let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
    let paths = entries.map(|entry| folder.join(entry.file_name()));
    paths.filter(|other| plain_name(other).as_ref() == Some(&name)).collect()
}
