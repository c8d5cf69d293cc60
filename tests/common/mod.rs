//! Helpers that every Rust test suite shares.

#![allow(dead_code, reason = "each suite uses its own share")]

use std::io::Write;
use std::path::{Path, PathBuf};

use galpha::{ErrorKind, Result};
use proptest::test_runner::{Config, RngSeed};

/// A file of the public reference data, or `None`, with a notice, if that data is absent.
pub fn data(name: &str) -> Option<PathBuf> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    let root = std::env::var_os("GALPHA_DATA").map_or_else(beside, PathBuf::from);
    if root.is_dir() {
        return Some(root.join(name));
    }
    assert!(std::env::var_os("GALPHA_NO_SKIP").is_none(), "no reference data in {}", root.display());
    // Written past the harness, which hides what a passing test prints.
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    #[allow(clippy::explicit_write)]
    writeln!(std::io::stderr(), "skipped: {test} needs the reference data (GALPHA_DATA)").unwrap();
    None
}

/// A path for a file that a test writes. `name` must be unique to the test.
pub fn scratch_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

/// Property tests try the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2102), failure_persistence: None, ..Config::default() }
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found:e} is not within {tolerance:e} of {expected:e}");
}

/// The largest difference between two vectors; NaN if either holds one.
#[track_caller]
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, |most, gap| if gap > most || gap.is_nan() { gap } else { most })
}

/// The call failed in the given way, with a message that holds `words`.
#[track_caller]
pub fn assert_refused<T>(outcome: Result<T>, kind: ErrorKind, words: &str) {
    let Err(error) = outcome else { panic!("the call succeeded; expected {kind:?} with {words:?}") };
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().contains(words), "{words:?} is not in: {error}");
}
