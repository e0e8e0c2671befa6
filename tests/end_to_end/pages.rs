//! The README and the guides show commands that work, with the answers that they give.

use std::fs;

use crate::shell::replay;
use crate::support::{names_in, repository};

fn read(path: &str) -> String {
    fs::read_to_string(repository().join(path)).unwrap()
}

#[test]
fn the_readme_shows_a_real_problem_and_its_real_answer() {
    replay("README.md");
    let (readme, problem) = (read("README.md"), read("examples/random-walk.ptrs"));
    for line in problem.lines().filter(|line| !line.starts_with(';')) {
        assert!(readme.contains(line), "README.md lacks {line}");
    }
}

#[test]
fn the_readme_links_every_page() {
    let readme = read("README.md");
    for page in names_in(&repository().join("docs")).iter().filter(|name| name.ends_with(".md")) {
        assert!(readme.contains(&format!("](docs/{page})")), "README.md lacks docs/{page}");
    }
}

#[test]
fn the_tutorial_can_be_followed() {
    replay("docs/tutorial.md");
}

#[test]
fn the_page_on_numbers_can_be_followed() {
    replay("docs/numbers.md");
}

#[test]
fn the_audit_page_can_be_followed() {
    replay("docs/audit.md");
}

/// Repository variables and secrets are empty in a pull request from a fork.
#[test]
fn the_documented_job_is_strict_and_works_for_forks() {
    let page = read("docs/audit.md");
    let job = page.split("```").find(|block| block.starts_with("yaml")).unwrap();
    assert!(job.contains("--strict") && !job.contains("${{"), "{job}");
}

#[test]
fn the_competition_page_can_be_followed() {
    replay("docs/competition.md");
}
