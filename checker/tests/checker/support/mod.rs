//! Builds certificates from rules in the `.ptrs` notation and steps that name their symbols.
//!
//! `x`, `y` and `z` are the variables. An expected reason is the whole text, or its beginning if
//! it ends in `...`.

mod disproof;
mod lower_bound;
mod notation;
mod steps;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::{env, fs, panic, path::Path, thread};

use serde_json::{Value, json};
use surely_schema::{Certificate, Goal, Setting, Start, Strategy, limits::STACK_BYTES, read};

pub use disproof::*;
pub use lower_bound::*;
pub use steps::*;

/// A problem and its setting.
#[derive(Clone, Debug)]
pub struct System {
    text: String,
    setting: Setting,
    entries: Vec<String>,
}

/// These rules under innermost rewriting from basic terms, with the goal complexity.
pub fn system(rules: &str) -> System {
    System {
        text: format!("(VAR x y z) (RULES {rules})"),
        setting: Setting::default(),
        entries: vec![],
    }
}

impl System {
    /// Declares more symbols, as in `(c 2) (a 0)`.
    pub fn with(mut self, symbols: &str) -> Self {
        self.text += &format!(" (SIG {symbols})");
        self
    }

    /// Limits the start terms to these roots.
    pub fn entering(mut self, names: &[&str]) -> Self {
        self.entries = names.iter().map(ToString::to_string).collect();
        self
    }

    pub fn full(mut self) -> Self {
        self.setting.strategy = Strategy::Full;
        self
    }

    pub fn all(mut self) -> Self {
        self.setting.start = Start::All;
        self
    }

    pub fn termination(mut self) -> Self {
        self.setting.goal = Goal::Termination;
        self
    }

    /// The certificate that claims `WORST_CASE(?,upper)`.
    pub fn certificate(&self, upper: &str, proof: &[Value]) -> Value {
        let problem = read::problem(self.text.as_bytes()).expect(&self.text).problem;
        let mut names = problem.symbols.iter().map(|symbol| symbol.name.clone()).collect();
        let mut proof = json!(proof);
        notation::translate(&mut proof, &mut names);
        let mut certificate = json!({
            "format": "surely-certificate",
            "version": version(&proof),
            "problem": problem,
            "setting": self.setting,
            "claim": format!("WORST_CASE(?,{upper})"),
            "proof": proof,
        });
        if !self.entries.is_empty() {
            (certificate["entries"], certificate["version"]) = (json!(self.entries), json!(2));
        }
        certificate
    }

    /// Asserts that the proof gives exactly this bound: the next stronger bound is rejected.
    #[track_caller]
    pub fn proves(&self, bound: &str, proof: &[Value]) {
        assert_accepted(&self.certificate(bound, proof));
        let stronger = match bound {
            "O(1)" | "AST" => return,
            "O(n^1)" => "O(1)".into(),
            "EXP" => format!("O(n^{})", u32::MAX),
            "2-EXP" => "EXP".into(),
            "FINITE" => "2-EXP".into(),
            _ => format!("O(n^{})", bound[4..bound.len() - 1].parse::<u32>().unwrap() - 1),
        };
        self.rejects(&stronger, proof, CLAIM, &format!("the proof gives {bound}, not {stronger}"));
    }

    /// Asserts that the proof of `upper` is rejected at `place`, which is `PATH (RULE)`.
    #[track_caller]
    pub fn rejects(&self, upper: &str, proof: &[Value], place: &str, reason: &str) {
        assert_rejected(&self.certificate(upper, proof), place, reason);
    }
}

/// The oldest version that has every key of a proof.
fn version(proof: &Value) -> u64 {
    let text = proof.to_string();
    let has_key = |key: &&str| text.contains(&format!("\"{key}\":"));
    if NEW_IN_VERSION_2.iter().any(has_key) { 2 } else { 1 }
}

const NEW_IN_VERSION_2: [&str; 11] = [
    "dependency-pairs",
    "coin-removal",
    "capped",
    "eager-data",
    "choosing",
    "inlining",
    "atoms",
    "sure_at",
    "least_at",
    "joints",
    "cases",
];

/// A random walk that is AST, but not SAST.
pub const FAIR: &str = "f(s(x)) -> 1/2 : f(x) || 1/2 : f(s(s(x)))";
/// A random walk that is not AST.
pub const RISING: &str = "f(s(x)) -> 1/3 : f(x) || 2/3 : f(s(s(x)))";

/// The place of a claim that does not follow.
pub const CLAIM: &str = "claim (claim)";
/// The place of a proof that leaves something counted.
pub const END: &str = "proof (end of proof)";

/// The certificate with another value at a JSON pointer.
pub fn edited(certificate: &Value, pointer: &str, value: Value) -> Value {
    let mut certificate = certificate.clone();
    *certificate.pointer_mut(pointer).expect(pointer) = value;
    certificate
}

/// `symbol(symbol(…(inner)))`.
pub fn tower(symbol: &str, height: usize, inner: &str) -> String {
    format!("{symbol}(").repeat(height) + inner + &")".repeat(height)
}

/// Writes a certificate to the folder in `SURELY_KEEP_CERTIFICATES`, if that is set, so that the
/// verified checker can be given every forgery too. The tests of limits are not about its verdicts.
fn keep(json: &Value) {
    let test = thread::current().name().unwrap_or_default().replace("::", "-");
    let Some(folder) = env::var_os("SURELY_KEEP_CERTIFICATES") else { return };
    if !test.contains("limits-") {
        let (text, mut hasher) = (json.to_string(), DefaultHasher::new());
        text.hash(&mut hasher);
        let name = format!("{test}-{:08x}.json", hasher.finish() as u32);
        fs::write(Path::new(&folder).join(name), text).unwrap();
    }
}

/// Reads a certificate and uses it on a stack of the size that the library asks for.
pub fn with_certificate<T: Send>(json: &Value, run: impl FnOnce(Certificate) -> T + Send) -> T {
    keep(json);
    let read = || run(Certificate::from_json(json.to_string().as_bytes()).unwrap());
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, read);
        thread.unwrap().join().unwrap_or_else(|cause| panic::resume_unwind(cause))
    })
}

#[track_caller]
pub fn assert_accepted(certificate: &Value) {
    let verdict = with_certificate(certificate, |read| surely_check::check(&read));
    assert_eq!(verdict, Ok(()), "{:.2000}", certificate.to_string());
}

#[track_caller]
pub fn assert_rejected(certificate: &Value, place: &str, reason: &str) {
    let Err(found) = with_certificate(certificate, |read| surely_check::check(&read)) else {
        panic!("accepted in spite of {reason:?}: {:.2000}", certificate.to_string());
    };
    let fits = match (reason.strip_suffix("..."), reason.strip_prefix("...")) {
        (Some(beginning), _) => found.reason.starts_with(beginning),
        (_, Some(end)) => found.reason.ends_with(end),
        _ => found.reason == reason,
    };
    let here = format!("{} ({})", found.path, found.rule) == place;
    assert!(fits && here, "\nexpected at {place}: {reason}\n   found {found}");
}

/// The rules or the ADPs that a step of a trace applies to.
pub fn items(trace: &surely_check::Trace, step: usize) -> Vec<String> {
    let (entries, symbols) = (&trace.entries[..=step], &trace.symbols);
    let last_on_rules = entries.iter().rfind(|entry| !entry.rules.is_empty()).expect("rules");
    let rules = entries[step].rules.iter().map(|rule| rule.show(symbols));
    let adps = entries[step].adps.iter().map(|adp| adp.show(&last_on_rules.rules, symbols));
    rules.chain(adps).collect()
}
