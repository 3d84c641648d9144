//! Makes and removes the folders that results lie in.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::names::{FIELD, PICTURES};
use crate::failure::Failure;

/// The path of `name` in `folder`, with all folders on the way to it in place.
pub fn create_parent(folder: &Path, name: &str) -> Result<PathBuf, Failure> {
    let path = folder.join(name);
    if let Some(parent) = path.parent().filter(|parent| !parent.is_dir()) {
        fs::create_dir_all(parent).map_err(cannot("create", parent))?;
    }
    Ok(path)
}

/// A folder with files of the user's refuses to go, which is as it should be.
pub fn remove_if_empty(folder: &Path) {
    let _ = fs::remove_dir(folder.join(FIELD));
    let _ = fs::remove_dir(folder.join(PICTURES));
    let _ = fs::remove_dir(folder);
}

pub fn cannot(verb: &str, path: &Path) -> impl Fn(io::Error) -> Failure {
    move |error| Failure::Other(format!("cannot {verb} {}: {error}", path.display()))
}
