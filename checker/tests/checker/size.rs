//! The checker stays small enough to read.

use std::{fs, path::Path};

/// The lines that are neither blank nor comments. No test lives in `src`.
fn lines_of_code(path: &Path) -> usize {
    if path.is_dir() {
        return path.read_dir().unwrap().map(|entry| lines_of_code(&entry.unwrap().path())).sum();
    }
    let text = fs::read_to_string(path).unwrap();
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("//")).count()
}

#[test]
fn the_checker_has_at_most_4500_lines_of_code() {
    let lines = lines_of_code(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    assert!((1..=4_500).contains(&lines), "{lines} lines");
}
