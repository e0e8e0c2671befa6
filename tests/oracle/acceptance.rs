//! The checker accepts whatever the prover finds, also for systems that nobody would write.

use crate::support::{Folder, SETTINGS};
use crate::{binaries, generate};

const SEEDS: std::ops::Range<u64> = 0..400;

/// `binaries::prove` fails on a `bug:` line, and on an answer that is not certified.
#[test]
fn no_proof_of_a_random_system_is_rejected() {
    let (mut answers, mut with_dead_rules) = (0, 0);
    for seed in SEEDS {
        let folder = Folder::new(generate::tangle(seed));
        // Most steps are about basic start terms and innermost rewriting.
        let setting = SETTINGS[[0, 0, 0, 1, 2, 3][seed as usize % 6]];
        let goal = if seed % 5 == 4 { "termination" } else { "complexity" };
        let search = format!("--goal {goal} --tight --effort {}", u8::from(seed % 20 == 0));
        println!("Seed {seed}: {setting} {search}\n{}", folder.read("problem"));
        if let Some(certificate) = binaries::prove(&folder, setting, &search) {
            answers += 1;
            with_dead_rules += usize::from(certificate["proof"][0].get("reachability").is_some());
        }
    }
    assert!(answers >= 300 && with_dead_rules >= 100, "{answers}, {with_dead_rules}");
}
