//! Proves generated systems, and examines each certificate and each mutant that is still accepted.

use std::ops::Range;

use serde_json::Value;

use crate::claim::{Claim, Upper};
use crate::mutate::{self, GENERAL, GUARDS, LOWER_BOUNDS, Mutation, TERMINATION};
use crate::properties::{Violation, compare, examine};
use crate::random::Random;
use crate::support::{Folder, SETTINGS, names_in, repository};
use crate::tally::Tally;
use crate::{binaries, generate};

const SEEDS: Range<u64> = 0..80;
/// One guarded loop is tried for this many seeds, as its search and its terms are larger.
const SEEDS_PER_LOOP: u64 = 3;
/// One costly system is tried for this many seeds.
const SEEDS_PER_COSTLY: u64 = 2;

/// How many mutations are drawn for a certificate, from each list. Some find nothing to change.
type Draws = [(&'static [Mutation], usize)];

const DRAWS: &Draws = &[(&GENERAL, 16), (&TERMINATION, 16), (&GUARDS, 6)];
const DRAWS_FOR_LOOPS: &Draws = &[(&GENERAL, 16), (&TERMINATION, 4), (&GUARDS, 32)];
const DRAWS_FOR_SAMPLES: &Draws = &[(&GENERAL, 120), (&GUARDS, 240)];
/// These take the place of the others on the side of a lower bound.
const DRAWS_FOR_LOWER_BOUNDS: &Draws = &[(&GENERAL, 8), (&LOWER_BOUNDS, 8)];
const DRAWS_FOR_COSTLY: &Draws = &[(&GENERAL, 20), (&LOWER_BOUNDS, 30)];
const DRAWS_FOR_LOWER_SAMPLES: &Draws = &[(&GENERAL, 60), (&LOWER_BOUNDS, 120)];

// How often a run as long as the default must exercise each property. The default run exceeds these
// by far, so that they survive a timeout or a change to the search.
const MINIMUM_FOR_SYSTEMS: [(&str, usize); 27] = [
    ("eager data", 10),
    ("certificate", 80),
    ("mutant accepted", 150),
    ("growth", 200),
    ("dead rule", 8),
    ("full to innermost", 50),
    ("all terms to basic", 1),
    ("direct interpretation", 40),
    ("unusable rule", 40),
    ("absent edge", 100),
    ("unreached ADP", 1),
    ("group", 150),
    ("propagation", 100),
    ("probability removal", 10),
    ("instantiation", 3),
    ("narrowing", 1),
    ("result", 40),
    ("sure result", 5),
    ("reduction pair", 200),
    ("reduction pair with shapes", 20),
    ("reduction pair in a group", 150),
    ("reduction pair on transformed ADPs", 3),
    ("reduction pair for all terms", 50),
    ("disproof", 50),
    ("lower bound", 20),
    ("lower bound for full rewriting", 8),
    ("system with a lower and an upper bound", 4),
];
const MINIMUM_FOR_PROCESSES: [(&str, usize); 16] = [
    ("certain termination", 2),
    ("probability removal for AST", 2),
    ("subterm criterion", 5),
    ("subterm criterion for AST", 2),
    ("reduction pair for AST", 20),
    ("reduction pair for AST on a usable rule", 2),
    ("reduction pair for certain termination", 1),
    ("narrowing of pairs", 1),
    ("rule removal", 5),
    ("disproof with a counter", 20),
    ("disproof with several states", 2),
    ("disproof for full rewriting", 40),
    ("disproof of SAST alone", 50),
    ("disproof of AST by gain", 8),
    ("disproof of AST by survival", 10),
    ("system with a proof and a disproof", 5),
];
const MINIMUM_FOR_LOOPS: [(&str, usize); 9] = [
    ("certificate", 10),
    ("mutant accepted", 30),
    ("atoms for a cost", 40),
    ("atoms for AST", 2),
    ("cases for a cost", 40),
    ("result with atoms", 40),
    ("least value", 40),
    ("joint bound", 2),
    ("inlining of a random rule", 3),
];
const MINIMUM_FOR_COSTLY: [(&str, usize); 12] = [
    ("mutant accepted", 50),
    ("lower bound by growth", 40),
    ("lower bound by mean", 2),
    ("lower bound by square", 2),
    ("lower bound by drift", 2),
    ("lower bound by escape", 2),
    ("lower bound above linear", 20),
    ("lower bound above polynomial", 3),
    ("lower bound with levels", 30),
    ("copy with an exact cost", 400),
    ("result of a lemma", 400),
    ("system with a lower and an upper bound", 6),
];
const MINIMUM_FOR_SAMPLES: [(&str, usize); 10] = [
    ("eager data with control", 8),
    ("coin removal", 4),
    ("lower bound by growth", 4),
    ("lower bound by square", 4),
    ("lower bound by escape", 1),
    ("mutant accepted", 20),
    ("atoms for a cost", 20),
    ("least value", 20),
    ("joint bound", 8),
    ("inlining of a random rule", 8),
];

/// The seeds in `SURELY_ORACLE_SEEDS`, written `FIRST..END`.
fn seeds() -> Range<u64> {
    let Ok(text) = std::env::var("SURELY_ORACLE_SEEDS") else { return SEEDS };
    let range = text.split_once("..").and_then(|(a, b)| Some(a.parse().ok()?..b.parse().ok()?));
    range.expect("SURELY_ORACLE_SEEDS is FIRST..END")
}

/// Says what was under test if a panic passes by.
struct Context(String);

impl Drop for Context {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.0);
        }
    }
}

fn must_hold(verdict: Result<(), Violation>) {
    if let Err(violation) = verdict {
        panic!("an accepted certificate breaks {:?}: {}", violation.property, violation.witness);
    }
}

/// The runs on one system.
struct Trial<'a> {
    folder: Folder,
    /// What was certified for these rules, with the mutants that leave them as they are.
    claims: Vec<Claim>,
    /// The draws for the next lower bound. Only one is mutated, as the settings mostly share it.
    lower_draws: &'static Draws,
    tally: &'a mut Tally,
    _system: Context,
}

impl<'a> Trial<'a> {
    fn new(seed: u64, problem: &str, tally: &'a mut Tally) -> Self {
        let _system = Context(format!("Seed {seed}:\n{problem}"));
        Self {
            folder: Folder::new(problem),
            claims: Vec::new(),
            lower_draws: DRAWS_FOR_LOWER_BOUNDS,
            tally,
            _system,
        }
    }

    fn prove(&mut self, setting: &str, goal: &str, effort: usize) -> Option<Value> {
        let search = format!("--goal {goal} --tight --effort {effort}");
        let _flags = Context(format!("The flags: {setting} {search}"));
        self.tally.note("problem");
        let certificate = binaries::prove(&self.folder, setting, &search)?;
        let _certificate = Context(format!("The certificate:\n{certificate}"));
        self.tally.note("certificate");
        must_hold(examine(&certificate, self.tally));
        self.claims.push(Claim::of(&certificate));
        Some(certificate)
    }

    fn mutate(&mut self, certificate: &Value, draws: &Draws, random: &mut Random) {
        for side in mutate::sides(certificate) {
            let is_lower_bound = side.get("lower_bound").is_some();
            let draws = if is_lower_bound { std::mem::take(&mut self.lower_draws) } else { draws };
            for &(mutations, count) in draws {
                for _ in 0..count {
                    let Some((name, mutant)) = mutate::mutant(&side, mutations, random) else {
                        continue;
                    };
                    let _mutant = Context(format!("The certificate, after \"{name}\":\n{mutant}"));
                    self.tally.note("mutant");
                    if binaries::is_accepted(&self.folder, &mutant) {
                        self.tally.note("mutant accepted");
                        self.tally.note(format!("mutant accepted: {name}"));
                        must_hold(examine(&mutant, self.tally));
                        if mutant["problem"] == certificate["problem"] {
                            self.claims.push(Claim::of(&mutant));
                        }
                    }
                }
            }
        }
    }

    fn finish(self) {
        must_hold(compare(&self.claims, self.tally));
    }
}

fn try_system(seed: u64, tally: &mut Tally) {
    let mut trial = Trial::new(seed, &generate::system(seed), tally);
    for (index, setting) in (0..).zip(SETTINGS) {
        // Effort 1 is slow where it fails. The sketches need it, in the narrowest setting.
        let effort = usize::from(index == 0 && seed % 2 == 1 || seed % 13 == 12);
        let random = &mut Random::new(!(4 * seed + index));
        let first = trial.prove(setting, "complexity", effort);
        if let Some(bound) = first.filter(|first| Claim::of(first).upper.is_some()) {
            trial.mutate(&bound, DRAWS, random);
            // The other goal would answer SAST, with a proof of the same kind.
            if index != seed % 4 {
                continue;
            }
        }
        let second = trial.prove(setting, "termination", 0);
        if let Some(new) = second.filter(|second| Claim::of(second).upper != Some(Upper::Finite)) {
            trial.mutate(&new, DRAWS, random);
        }
    }
    trial.finish();
}

fn try_process(seed: u64, tally: &mut Tally) {
    let mut trial = Trial::new(seed, &generate::process(seed), tally);
    let random = &mut Random::new(!seed);
    // The settings often share their evidence, so only the narrowest and one other are mutated.
    let other = 1 + random.below(3);
    for (index, setting) in SETTINGS.into_iter().enumerate() {
        let certificate = trial.prove(setting, "termination", usize::from(index == 0));
        if let Some(certificate) = certificate.filter(|_| index == 0 || index == other) {
            trial.mutate(&certificate, DRAWS, random);
        }
    }
    trial.prove(random.pick(&SETTINGS), "complexity", 0);
    trial.finish();
}

fn try_loop(seed: u64, tally: &mut Tally) {
    if !seed.is_multiple_of(SEEDS_PER_LOOP) {
        return;
    }
    let mut trial = Trial::new(seed, &generate::guarded(seed / SEEDS_PER_LOOP), tally);
    let random = &mut Random::new(!seed);
    let mut certificate = trial.prove(SETTINGS[0], "complexity", 1);
    if certificate.as_ref().is_none_or(|first| Claim::of(first).upper.is_none()) {
        certificate = trial.prove(SETTINGS[0], "termination", 1);
    }
    if let Some(certificate) = certificate {
        trial.mutate(&certificate, DRAWS_FOR_LOOPS, random);
    }
    trial.finish();
}

fn try_costly(seed: u64, tally: &mut Tally) {
    if !seed.is_multiple_of(SEEDS_PER_COSTLY) {
        return;
    }
    let mut trial = Trial::new(seed, &generate::costly(seed / SEEDS_PER_COSTLY), tally);
    trial.lower_draws = DRAWS_FOR_COSTLY;
    let random = &mut Random::new(!seed);
    if let Some(certificate) = trial.prove(SETTINGS[0], "complexity", 1) {
        trial.mutate(&certificate, &[], random);
    }
    if let Some(certificate) = trial.prove(random.pick(&SETTINGS), "termination", 0) {
        trial.mutate(&certificate, &[], random);
    }
    trial.finish();
}

fn must_reach(tally: &Tally, minimum: &[(&str, usize)]) {
    for &(event, minimum) in minimum {
        assert!(tally.of(event) >= minimum, "\"{event}\" is exercised less than {minimum} times");
    }
}

fn campaign(title: &str, try_seed: fn(u64, &mut Tally), minimum: &[(&str, usize)]) {
    let mut tally = Tally::default();
    seeds().for_each(|seed| try_seed(seed, &mut tally));
    println!("{title}\n{tally}");
    if seeds().count() >= SEEDS.count() {
        must_reach(&tally, minimum);
    }
}

#[test]
fn what_is_certified_for_a_system_holds_in_the_interpreter() {
    campaign("Systems", try_system, &MINIMUM_FOR_SYSTEMS);
}

#[test]
fn what_is_certified_for_a_process_holds_in_the_interpreter() {
    campaign("Processes", try_process, &MINIMUM_FOR_PROCESSES);
}

#[test]
fn what_is_certified_for_a_guarded_loop_holds_in_the_interpreter() {
    campaign("Guarded loops", try_loop, &MINIMUM_FOR_LOOPS);
}

#[test]
fn what_is_certified_for_a_costly_system_holds_in_the_interpreter() {
    campaign("Costly systems", try_costly, &MINIMUM_FOR_COSTLY);
}

/// These certificates do not depend on what the search finds.
#[test]
fn what_is_certified_near_a_sample_holds_in_the_interpreter() {
    let (folder, mut tally) = (repository().join("checker/tests/samples"), Tally::default());
    for name in names_in(&folder) {
        let text = std::fs::read_to_string(folder.join(&name)).expect("a text file");
        let sample: Value = serde_json::from_str(&text).expect("JSON");
        if sample["version"] == 1 || sample.get("cost_bound").is_some() {
            continue;
        }
        let seed = seeds().start;
        let mut trial = Trial::new(seed, &name, &mut tally);
        trial.lower_draws = DRAWS_FOR_LOWER_SAMPLES;
        must_hold(examine(&sample, trial.tally));
        trial.mutate(&sample, DRAWS_FOR_SAMPLES, &mut Random::new(seed));
        trial.finish();
    }
    println!("Samples\n{tally}");
    must_reach(&tally, &MINIMUM_FOR_SAMPLES);
}

#[test]
fn what_is_certified_for_an_entry_holds_in_the_interpreter() {
    let mut tally = Tally::default();
    for seed in seeds().step_by(2) {
        let problem =
            if seed % 4 == 0 { generate::system(seed / 2) } else { generate::costly(seed) };
        let mut rules = problem.lines().filter(|line| line.contains("->"));
        let first = rules.next().expect("a rule").trim_start();
        let entry = first.split(['(', ' ']).next().expect("a root");
        let mut trial = Trial::new(seed, &problem, &mut tally);
        let setting = format!("{} --entry {entry}", SETTINGS[0]);
        if let Some(certificate) = trial.prove(&setting, "complexity", 0) {
            trial.mutate(&certificate, DRAWS, &mut Random::new(seed));
        }
        trial.finish();
    }
    println!("Entries\n{tally}");
    must_reach(&tally, &[("certificate", 20), ("dead rule", 3)]);
}
