//! Compares each certified number, also of a mutated certificate, with the exact cost.

use num_traits::Zero;
use serde_json::{Value, json};

use crate::exact::{self, Cost};
use crate::interpreter::Interpreter;
use crate::json::{list, number, text};
use crate::random::Random;
use crate::samples::start_terms;
use crate::support::{Folder, system};
use crate::system::System;
use crate::tally::Tally;
use crate::term::Term;
use crate::{Number, generate};

const MUTANTS: usize = 8;
const TERMS: usize = 4;

/// The certificate for the folder's problem, unless the answer is `MAYBE`.
fn search(folder: &Folder, flags: &str) -> Option<Value> {
    let run = folder.surely(&format!("cost problem {flags} --timeout 5 --certificate proof.json"));
    assert!(run.code == Some(0) && !run.stderr.contains("bug:"), "{run}");
    (run.line(0) != "MAYBE").then(|| serde_json::from_str(&folder.read("proof.json")).unwrap())
}

/// Asserts that the checker's bound at a term, if it gives one, is not below the true cost.
/// Returns whether it is known to be exact.
fn examine(folder: &Folder, certificate: &Value, term: &Term, tally: &mut Tally) -> bool {
    let system = System::of(certificate);
    folder.write("examined.json", certificate.to_string());
    let run = folder.check(&format!("examined.json --term {}", written(&system, term)));
    assert!(matches!(run.code, Some(0..=2)), "{run}");
    let Some(bound) = run.line(0).strip_prefix("CERTIFIED COST <= ").map(number) else {
        return false;
    };
    let (counted, costs) = (system.counted(), list(&certificate["costs"]));
    let cost = |(rule, &counted): (usize, &bool)| match costs.get(rule) {
        Some(cost) => number(text(cost)),
        None => Number::from_integer(u8::from(counted).into()),
    };
    let costs = Vec::from_iter(counted.iter().enumerate().map(cost));
    let interpreter = Interpreter::new(system);
    let (least, is_exact) = match exact::cost(&interpreter, &costs, term) {
        Some(Cost::Finite(cost)) => (cost, true),
        Some(Cost::Infinite) => panic!("the cost is infinite\n{run}\n{certificate}"),
        None => (interpreter.cost(counted).at_least(term), false),
    };
    assert!(least <= bound, "the cost is at least {least}\n{run}\n{certificate}");
    if !least.is_zero() {
        tally.note(if is_exact { "exact cost" } else { "cost at a horizon" });
    }
    is_exact && least == bound
}

fn written(system: &System, term: &Term) -> String {
    system.show(term).replace(' ', "")
}

/// Lowers a number, drops an item or removes a field, somewhere in the evidence.
fn mutate(value: &mut Value, random: &mut Random) {
    match value {
        Value::Array(items) if !items.is_empty() => {
            let place = random.below(items.len());
            if random.percent(15) {
                _ = items.remove(place)
            } else {
                mutate(&mut items[place], random)
            }
        }
        Value::Object(fields) if !fields.is_empty() => {
            let key = fields.keys().nth(random.below(fields.len())).unwrap().clone();
            if random.percent(10) {
                _ = fields.remove(&key)
            } else {
                mutate(&mut fields[&key], random)
            }
        }
        Value::String(written) if written.starts_with(|c: char| c.is_ascii_digit()) => {
            let (first, rest) = written.split_at(written.find(['*', ' ']).unwrap_or(written.len()));
            let factor = number(random.pick(&["0", "1/2", "99/100", "2"]));
            *value = json!(format!("{}{rest}", number(first) * factor));
        }
        Value::Bool(flag) => *flag = !*flag,
        _ => {}
    }
}

fn examine_mutants(
    folder: &Folder,
    certificate: &Value,
    term: &Term,
    seed: u64,
    tally: &mut Tally,
) {
    let random = &mut Random::new(!seed);
    for _ in 0..MUTANTS {
        let mut mutant = certificate.clone();
        mutate(&mut mutant["cost_bound"], random);
        if mutant != *certificate {
            tally.note("mutant");
            examine(folder, &mutant, term, tally);
        }
    }
}

/// A chain over a few states and truth values, with costs. From `seed % 4 == 3` it has a choice.
fn chain(seed: u64) -> String {
    let random = &mut Random::new(seed);
    let targets = ["a", "b", "c(coin)", "c(not(coin))", "c(yes)", "done", "done"];
    let mut left_sides = vec!["a", "b", "c(yes)", "c(no)"];
    left_sides.extend((seed % 4 == 3).then_some("b"));
    let mut rules = vec![
        format!("coin -> {} : yes || {} : no", 1 + random.below(3), 1 + random.below(3)),
        "not(yes) -> no   not(no) -> yes".into(),
    ];
    for lhs in left_sides {
        let branches = (0..2 + random.below(2))
            .map(|_| format!("{} : {}", 1 + random.below(4), random.pick(&targets)));
        let branches = Vec::from_iter(branches).join(" || ");
        rules.push(format!("{lhs} -> {branches} [cost {}]", random.pick(&[0, 1, 1, 2, 7])));
    }
    system(&rules.join("\n"))
}

#[test]
fn a_random_finite_chain_gets_its_exact_cost() {
    let tally = &mut Tally::default();
    for seed in 0..40 {
        let folder = Folder::new(chain(seed));
        let Some(certificate) = search(&folder, "--term a") else { continue };
        let system = System::of(&certificate);
        let start = system.symbols.iter().position(|symbol| symbol.name == "a").unwrap();
        let start = Term::apply(start, vec![]);
        assert!(examine(&folder, &certificate, &start, tally), "{}", chain(seed));
        tally.note("chain");
        examine_mutants(&folder, &certificate, &start, seed, tally);
    }
    println!("{tally}");
    assert!(tally.of("chain") >= 30 && tally.of("mutant") >= 100, "{tally}");
}

#[test]
fn no_number_for_a_random_system_is_below_its_cost() {
    let tally = &mut Tally::default();
    for seed in 0..90 {
        let (problem, effort) = match seed % 6 {
            0 => (generate::guarded(seed / 6), 1),
            1 => (generate::process(seed), 0),
            _ => (generate::system(seed), 0),
        };
        let strategy = if seed % 5 == 4 { "full" } else { "innermost" };
        let (folder, flags) =
            (Folder::new(problem), format!("--strategy {strategy} --effort {effort}"));
        let Some(general) = search(&folder, &flags) else { continue };
        // Under innermost rewriting a term may nest calls.
        let system = System { basic: strategy == "full" || seed % 2 == 0, ..System::of(&general) };
        let mut terms = start_terms(&system);
        terms.retain(|term| term.variables().is_empty() && !system.is_normal(term));
        let terms = Random::new(seed).thin(terms, TERMS);
        terms.iter().for_each(|term| _ = examine(&folder, &general, term, tally));
        let Some(term) = terms.last() else { continue };
        let Some(fitted) = search(&folder, &format!("{flags} --term {}", written(&system, term)))
        else {
            continue;
        };
        let is_tight = examine(&folder, &fitted, term, tally);
        tally.note_if(is_tight, "tight number");
        examine_mutants(&folder, &fitted, term, seed, tally);
    }
    println!("{tally}");
    let floors = [("exact cost", 60), ("cost at a horizon", 10), ("tight number", 12)];
    assert!(floors.iter().all(|(event, least)| tally.of(event) >= *least), "{tally}");
}
