//! What scripts depend on: the first line and the exit code of `surely-check`.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, path::Path, process};

use serde_json::{Value, json};

use crate::support::*;

const RULES: &str = "f(s(x), y) -> 2/3 : f(x, y) || 1/3 : f(s(s(x)), a)  f(a, y) ->= y";
const CERTIFIED: &str = "CERTIFIED WORST_CASE(?,O(n^1))";

fn linear(system: System, upper: &str) -> Value {
    system.certificate(upper, &[direct("f = x + y; s = x + 1; a = 0")])
}

fn honest() -> Value {
    linear(system(RULES), "O(n^1)")
}

/// What a run of the command shows.
#[derive(Debug)]
pub struct Outcome {
    pub code: Option<i32>,
    pub output: String,
    pub errors: String,
}

/// Runs the command in a folder of its own, with the files `certificate` and `problem`. The
/// certificate is also the standard input.
fn run(certificate: &str, problem: &str, arguments: &str) -> Outcome {
    static RUNS: AtomicUsize = AtomicUsize::new(0);
    let name = format!("check-{}-{}", process::id(), RUNS.fetch_add(1, Ordering::Relaxed));
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("certificate"), certificate).unwrap();
    fs::write(folder.join("problem"), problem).unwrap();
    let input = fs::File::open(folder.join("certificate")).unwrap();
    let outcome = Outcome::of(&folder, arguments, input.into());
    fs::remove_dir_all(folder).unwrap();
    outcome
}

fn check(certificate: &Value, flags: &str) -> Outcome {
    run(&certificate.to_string(), "", &format!("certificate {flags}"))
}

fn check_against(certificate: &Value, problem: &str, flags: &str) -> Outcome {
    run(&certificate.to_string(), problem, &format!("certificate --problem problem {flags}"))
}

impl Outcome {
    pub fn of(folder: &Path, arguments: &str, input: process::Stdio) -> Self {
        let finished = process::Command::new(env!("CARGO_BIN_EXE_surely-check"))
            .args(arguments.split_whitespace())
            .current_dir(folder)
            .stdin(input)
            .output()
            .unwrap();
        let [output, errors] =
            [finished.stdout, finished.stderr].map(|b| String::from_utf8(b).unwrap());
        Self { code: finished.status.code(), output, errors }
    }

    #[track_caller]
    pub fn answers(&self, code: i32, first_line: &str) {
        let found = (self.code, self.output.lines().next(), &self.errors[..]);
        assert_eq!(found, (Some(code), Some(first_line), ""));
    }

    #[track_caller]
    pub fn is_rejected(&self, reason: &str) {
        self.answers(1, &format!("REJECTED {reason}"));
    }

    #[track_caller]
    pub fn has_line(&self, beginning: &str) {
        assert!(self.output.lines().any(|line| line.starts_with(beginning)), "{self:?}");
    }

    #[track_caller]
    pub fn is_unusable(&self, cause: &str) {
        assert_eq!((self.code, &self.output[..]), (Some(2), ""), "{self:?}");
        assert!(self.errors.starts_with("error: ") && self.errors.contains(cause), "{self:?}");
    }
}

#[test]
fn a_certified_answer_is_the_claim_and_its_setting() {
    let outcome = check(&honest(), "");
    outcome.answers(0, CERTIFIED);
    let setting = "Setting: innermost rewriting, basic start terms, goal complexity";
    assert!(outcome.output.starts_with(&format!("{CERTIFIED}\n{setting}\n")));
    check(&linear(system(RULES), "EXP"), "").answers(0, "CERTIFIED WORST_CASE(?,EXP)");
    let sast = linear(system(RULES).termination(), "SAST");
    check(&sast, "").answers(0, "CERTIFIED WORST_CASE(?,SAST)");
    run(&honest().to_string(), "", "-").answers(0, CERTIFIED);
    run(&format!("\u{feff}{:#}\n", honest()), "", "certificate").answers(0, CERTIFIED);
}

#[test]
fn a_rejection_names_the_path_the_rule_and_the_condition() {
    let forged = system("a -> a").certificate("O(1)", &[adps(), pair("a# = 1", &[0])]);
    let reason = "at proof[1] (reduction-pair): ADP 0 does not decrease strictly: 1 > 1 fails";
    check(&forged, "").is_rejected(reason);
    check_against(&forged, "(RULES a -> a)", "--require FINITE").is_rejected(reason);
    let malformed = edited(&honest(), "/problem/rules/0/lhs", json!("f9"));
    let reason = "at problem (problem): rule 0: there is no symbol 9";
    check_against(&malformed, "(RULES a -> a)", "").is_rejected(reason);
}

#[test]
fn what_is_no_certificate_is_unusable() {
    let text = honest().to_string();
    for (text, cause) in [
        ("", "EOF while parsing"),
        (&text[..text.len() - 1], "EOF while parsing"),
        (&format!("{text}{text}"), "trailing characters"),
        ("(RULES a -> b)", "expected value"),
        ("{}", "missing field `format`"),
        (r#"{"format": "surely-certificate", "version": 1}"#, "missing field `problem`"),
        (r#"{"format": "surely-certificate", "version": 3, "new": 0}"#, "unknown version 3"),
        (&"[".repeat(2_001), "proof depth exceeds the limit of 2000"),
        (&(" ".repeat(16 << 20) + &text), "file size exceeds the limit"),
    ] {
        run(text, "", "certificate").is_unusable(cause);
    }
    let probability = "/problem/rules/0/branches/0/probability";
    for (pointer, value, cause) in [
        ("/version", json!(0), "unknown version 0"),
        ("/version", json!("1"), "invalid type"),
        ("/format", json!("other"), r#"the format is "other""#),
        ("/claim", json!("WORST_CASE(?,O(n))"), "is not an answer"),
        ("/setting/strategy", json!("outermost"), "expected innermost or full"),
        ("/proof/0", json!({ "trust-me": {} }), "unknown variant `trust-me`"),
        ("/problem/rules/0/lhs", json!("f(x)"), "neither a symbol fN nor a variable xN"),
        (probability, json!(0.5), "invalid type"),
        (probability, json!("1/0"), "divides by zero"),
        (probability, json!("1".repeat(1_001)), "number size exceeds the limit"),
    ] {
        check(&edited(&honest(), pointer, value), "").is_unusable(cause);
    }
}

/// The pointer of every object in a document.
fn objects(value: &Value, pointer: &str) -> Vec<String> {
    let below: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(key, value)| (key.clone(), value)).collect(),
        Value::Array(items) => (0..).map(|n: usize| n.to_string()).zip(items).collect(),
        _ => Vec::new(),
    };
    let below =
        below.into_iter().flat_map(|(key, value)| objects(value, &format!("{pointer}/{key}")));
    value.is_object().then(|| pointer.into()).into_iter().chain(below).collect()
}

#[test]
fn no_object_has_an_unknown_field_or_a_duplicate_key() {
    let every_step = [
        reachability(&[], &[("f", 0, "f")]),
        to_innermost(&[]),
        to_basic(&[]),
        direct("f = x"),
        adps(),
        usable(&[]),
        graph("[]", &[group(&[], &[pair("f# = 1", &[])])], &[]),
        propagate(&[]),
        instantiate(0, &[], &[]),
        remove_probabilities(),
        narrow(0, 0, &[]),
    ];
    let readable = system("f(x) -> x").certificate("O(1)", &every_step);
    check(&readable, "")
        .is_rejected("at proof[1] (to-innermost): the strategy is innermost already");
    for pointer in objects(&readable, "") {
        let fields = readable.pointer(&pointer).unwrap().as_object().unwrap();
        let with = |extra: &str| {
            let own = fields.iter().map(|(key, value)| format!("{key:?}: {value}"));
            let object = Vec::from_iter(own.chain([extra.into()])).join(", ");
            let text = edited(&readable, &pointer, json!("HOLE")).to_string();
            run(&text.replace("\"HOLE\"", &format!("{{{object}}}")), "", "certificate")
        };
        // A step is an object with one key, so any second one is a fault of syntax.
        let is_step = pointer.rsplit('/').nth(1) == Some("proof");
        with(r#""extra": 0"#).is_unusable(if is_step {
            "expected"
        } else {
            "unknown field `extra`"
        });
        for (key, value) in fields {
            let cause =
                if is_step { "expected".into() } else { format!("duplicate field `{key}`") };
            with(&format!("{key:?}: {value}")).is_unusable(&cause);
        }
    }
}

#[test]
fn a_proof_may_nest_up_to_the_limit() {
    let text = system("a ->= a").certificate("O(1)", &[adps(), json!("HOLE")]).to_string();
    let nested = |depth: usize| {
        let open =
            r#"{"dependency-graph":{"edges":[[[0]]],"leaves":[],"groups":[{"adps":[0],"proof":["#;
        let steps = open.repeat(depth) + &"]}]}}".repeat(depth);
        run(&text.replace("\"HOLE\"", &steps), "", "certificate")
    };
    nested(399).answers(0, "CERTIFIED WORST_CASE(?,O(1))");
    nested(400).is_unusable("proof depth exceeds the limit");
}

#[test]
fn a_bad_command_line_is_unusable() {
    for (arguments, cause) in [
        ("", "no certificate given; see surely-check --help"),
        ("absent", "absent: "),
        ("certificate certificate", "unexpected argument"),
        ("certificate --lenient", "--lenient"),
        ("certificate --require", "missing argument"),
        ("certificate --require fast", "expected O(1), O(n^K)"),
        ("certificate --strategy outermost", "expected innermost or full"),
        ("certificate --start some", "expected basic or all"),
        ("certificate --strict", "--strict needs --problem FILE or --problems DIR"),
        (". --strict", "--strict needs --problem FILE or --problems DIR"),
        ("certificate --allow-free-rules", "--allow-free-rules needs --strict"),
        ("certificate --problem absent", "absent: "),
        ("certificate --problem problem", "problem:1:"),
    ] {
        run(&honest().to_string(), "(RULES a ->", arguments).is_unusable(cause);
    }
}

#[test]
fn help_and_version_need_no_certificate() {
    for flag in ["-h", "--help"] {
        let outcome = run("", "", flag);
        assert_eq!(outcome.code, Some(0));
        for word in ["Usage: surely-check", "--problem", "--strategy", "--start", "--require"] {
            assert!(outcome.output.contains(word), "{word} is not in {outcome:?}");
        }
    }
    for flag in ["-V", "--version"] {
        run("", "", flag).answers(0, concat!("surely-check ", env!("CARGO_PKG_VERSION")));
    }
}

#[test]
fn the_problem_may_differ_in_layout_names_of_variables_and_order() {
    for problem in [
        &format!("(VAR x y) (RULES {RULES})"),
        "(COMMENT a walk) (VAR y x)
         (RULES f( s(y),x ) -> 2/3 : f(y,x)
                            || 1/3 : f(s(s(y)),a())
         ; the exit\n  f(a,y) ->= y\n)",
        "(VAR n m) (SIG (a 0) (s 1))
         (RULES f(a, m) ->= m  f(s(n), m) -> 2 : f(s(s(n)), a) || 4 : f(n, m))",
        "(format PTRS) (fun s 1) (fun a 0) (fun f 2) (prule (f a v) ((v)) :cost 0)
         (prule (f (s u) v) (((f u v) :prob 2) ((f (s (s u)) a))))",
    ] {
        check_against(&honest(), problem, "").answers(0, CERTIFIED);
    }
    let renumbered = edited(&honest(), "/problem/rules/1/lhs", json!("f0 f2 x7"));
    let renumbered = edited(&renumbered, "/problem/rules/1/branches/0/term", json!("x7"));
    check_against(&renumbered, &format!("(VAR x y) (RULES {RULES})"), "").answers(0, CERTIFIED);
}

#[test]
fn the_problem_may_differ_in_nothing_else() {
    let lacks = |rule: usize| format!("the certificate lacks rule {rule} of the problem file");
    let only = |place: &str, symbol: &str| format!("only the {place} has the symbol {symbol}");
    let surplus = || "the certificate has a rule that the problem file lacks".to_string();
    for (from, to, difference) in [
        ("->= y", "-> y", lacks(1)),
        ("->= y", "->= a", lacks(1)),
        ("y) -> 2/3", "y) ->= 2/3", lacks(0)),
        ("f(a, y)", "f(y, a)", lacks(1)),
        ("f(x, y)", "f(y, x)", lacks(0)),
        ("(s(x), y) -> 2/3 : f(x, y)", "(s(x), x) -> 2/3 : f(x, x)", lacks(0)),
        ("2/3 : f(x, y) || 1/3", "1/3 : f(x, y) || 2/3", lacks(0)),
        ("2/3 : f(x, y)", "1/3 : f(x, y) || 1/3 : f(x, y)", lacks(0)),
        ("->= y", "->= y  f(x, y) -> f(x, y)", lacks(2)),
        ("->= y", "->= y  f(a, y) ->= y", lacks(2)),
        ("f(a, y) ->= y", "", surplus()),
        ("a", "b", only("problem file", "b with arity 0")),
        ("->= y", "->= y) (SIG (c 2)", only("problem file", "c with arity 2")),
        ("->= y", "->= y) (SIG (s 1) (s 2)", only("problem file", "s with arity 2")),
    ] {
        let problem = format!("(VAR x y) (RULES {})", RULES.replace(from, to));
        let reason = format!("the certificate is about another problem: {difference}");
        check_against(&honest(), &problem, "").is_rejected(&reason);
    }
    let problem = format!("(VAR x y) (RULES {RULES})");
    let unused = [direct("f = x + y; s = x + 1; a = 0; u = 0")];
    for (certificate, difference) in [
        (linear(system(&format!("{RULES}  f(a, y) ->= y")), "O(n^1)"), surplus()),
        (
            system(RULES).with("(u 0)").certificate("O(n^1)", &unused),
            only("certificate", "u with arity 0"),
        ),
    ] {
        let reason = format!("the certificate is about another problem: {difference}");
        check_against(&certificate, &problem, "").is_rejected(&reason);
    }
}

#[test]
fn symbols_are_compared_by_name() {
    let certificate = system("a -> b").certificate("O(1)", &[direct("a = 1; b = 0")]);
    let reason = "the certificate is about another problem: the certificate lacks rule 0 of the \
                  problem file";
    check_against(&certificate, "(RULES b -> a)", "").is_rejected(reason);
}

#[test]
fn the_setting_is_that_of_the_flags_or_else_of_the_problem_file() {
    let setting =
        |strategy, start| format!("{strategy} rewriting, {start} start terms, goal complexity");
    let (narrow, wide) = (honest(), linear(system(RULES).full().all(), "O(n^1)"));
    let problem = |sections: &str| format!("{sections} (VAR x y) (RULES {RULES})");
    for (certificate, sections, flags) in [
        (&narrow, "", "--strategy innermost --start basic"),
        (&narrow, "(STRATEGY FULL) (STARTTERM ALL)", "--strategy innermost --start basic"),
        (&narrow, "(STRATEGY INNERMOST) (STARTTERM BASIC) (GOAL SAST)", ""),
        (&wide, "", ""),
        (&wide, "(STARTTERM ALL)", "--strategy=full"),
    ] {
        check_against(certificate, &problem(sections), flags).answers(0, CERTIFIED);
    }
    let (of_narrow, of_wide) = (setting("innermost", "basic"), setting("full", "all"));
    for (certificate, actual, section, flag, wanted) in [
        (&narrow, &of_narrow, "(STRATEGY FULL)", "--strategy full", setting("full", "basic")),
        (&narrow, &of_narrow, "(STARTTERM ALL)", "--start all", setting("innermost", "all")),
        (
            &wide,
            &of_wide,
            "(STRATEGY INNERMOST)",
            "--strategy innermost",
            setting("innermost", "all"),
        ),
        (&wide, &of_wide, "(STARTTERM BASIC)", "--start basic", setting("full", "basic")),
    ] {
        let reason = format!("the certificate is about another setting: {actual}, not {wanted}");
        check(certificate, flag).is_rejected(&reason);
        check_against(certificate, &problem(section), "").is_rejected(&reason);
    }
}

#[test]
fn the_claim_is_at_least_what_is_required() {
    let strongest_first = ["O(1)", "O(n^1)", "O(n^2)", "O(n^10)", "EXP", "2-EXP", "FINITE", "AST"];
    let system = || system("a -> b");
    let proof = [direct("a = 1; b = 0")];
    let bounds = strongest_first[..7].iter().map(|&bound| (system(), bound, bound));
    for (system, claim, rank) in bounds.chain([(system().termination(), "SAST", "FINITE")]) {
        let (certificate, claim) =
            (system.certificate(claim, &proof), format!("WORST_CASE(?,{claim})"));
        let rank = strongest_first.iter().position(|&bound| bound == rank).unwrap();
        let (stronger, implied) = strongest_first.split_at(rank);
        for bound in stronger {
            let reason = format!("the certificate proves {claim}, but {bound} is required");
            check(&certificate, &format!("--require {bound}")).is_rejected(&reason);
        }
        for bound in implied.iter().chain(&["SAST"]) {
            let outcome = check(&certificate, &format!("--require {bound}"));
            outcome.answers(0, &format!("CERTIFIED {claim}"));
        }
    }
    for spelling in ["O(n)", "WORST_CASE(?,O(n^1))"] {
        check(&honest(), &format!("--require {spelling}")).answers(0, CERTIFIED);
    }
}

#[test]
fn a_repeated_option_cannot_weaken_the_first() {
    let outcome = check(&honest(), "--require O(1) --require EXP");
    assert_eq!((outcome.code, &outcome.output[..]), (Some(2), ""));
    assert!(outcome.errors.contains("an option is given twice"), "{outcome:?}");
}

#[test]
fn the_verdict_says_that_free_steps_are_not_counted() {
    let note = "Free rules, whose steps the claim does not count: 1";
    assert_eq!(check(&honest(), "").output.lines().nth(2), Some(note));
    let counted = system("a -> b").certificate("O(1)", &[direct("a = 1; b = 0")]);
    assert_eq!(check(&counted, "").output.lines().nth(2), None);
}
