//! Each file in `examples/` gets the answer that its comment gives.

use std::fs;

use crate::support::{certified, names_in, repository};

/// The two sides of each answer. No better one is true.
const EXAMPLES: [(&str, &str); 24] = [
    ("backoff.ptrs", "?,O(n^1)"),
    ("broadcast.ptrs", "?,O(n^2)"),
    ("election.ptrs", "?,O(n^1)"),
    ("extinction.ptrs", "Non-SAST,AST"),
    ("fair-coin.ari", "?,O(1)"),
    ("fair-walk.ptrs", "INF,?"),
    ("galloping.ptrs", "?,O(n^1)"),
    ("hare.ptrs", "?,O(n^2)"),
    ("knockout.ptrs", "?,O(n^2)"),
    ("meld.ptrs", "?,O(n^1)"),
    ("nested-loops.ptrs", "?,O(n^3)"),
    ("noisy-sort.ptrs", "?,O(n^2)"),
    ("queue.ptrs", "?,O(n^1)"),
    ("quickselect.ptrs", "?,O(n^2)"),
    ("random-split.ptrs", "?,O(n^2)"),
    ("random-tree.ari", "?,EXP"),
    ("random-walk.ptrs", "?,O(n^1)"),
    ("retry-storm.ptrs", "Non-AST,?"),
    ("reverse.trs", "?,O(n^2)"),
    ("root-insertion.ptrs", "?,O(n^1)"),
    ("ruin.ptrs", "?,O(n^2)"),
    ("shuffle.ptrs", "?,O(n^1)"),
    ("stop-and-wait.ptrs", "?,O(n^1)"),
    ("two-sat.ptrs", "?,O(n^3)"),
];

#[test]
fn each_example_gets_its_best_answer() {
    for (name, sides) in EXAMPLES {
        certified(fs::read(repository().join("examples").join(name)).unwrap(), "").answers(sides);
    }
}

#[test]
fn no_example_is_left_out() {
    assert_eq!(names_in(&repository().join("examples")), EXAMPLES.map(|(name, _)| name));
}
