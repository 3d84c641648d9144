//! What several test files share.

use std::path::{Path, PathBuf};

use proptest::test_runner::{Config, RngSeed};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

pub fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(name)
}

/// A file with `content`. Each test uses names of its own.
pub fn scratch(name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("formats");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(name), content).unwrap();
    folder.join(name)
}

#[track_caller]
pub fn assert_refused<T>(result: Result<T, heatbem_formats::Error>, line: Option<usize>, words: &str) {
    let Err(error) = result else { panic!("accepted, but should fail with: {words}") };
    assert!(error.to_string().contains(words), "`{words}` is not in: {error}");
    assert_eq!(error.line(), line, "{error}");
    assert!(error.is_bad_input());
}
