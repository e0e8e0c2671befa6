//! A proof has the user's variable names and lines, and one number for each rule and ADP.

use serde_json::{Value, json};

use crate::support::{FAIR_WALK, Folder, Run, WALK, repository};

const QUEUE: &str = "(VAR packet rest n)
(RULES
    send(cons(packet, rest), n) ->
        3/4 : send(rest, n) || 1/4 : send(cons(packet, rest), n)

    wait(s(n)) -> wait(n)
)";

fn sample(name: &str) -> Value {
    let path = repository().join(format!("checker/tests/samples/{name}.json"));
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

#[track_caller]
fn shown(certificate: &Value) -> Run {
    let folder = Folder::new("");
    folder.write("proof.json", certificate.to_string());
    let run = folder.surely("show proof.json");
    assert_eq!(run.code, Some(0), "{run}");
    run
}

#[track_caller]
fn prints_all(run: &Run, parts: &[&str]) {
    parts.iter().for_each(|part| run.prints(part));
}

#[test]
fn a_proof_has_the_names_and_lines_of_the_file() {
    let folder = Folder::new(QUEUE);
    let run = folder.certified("--effort 0");
    let parts = [
        "1: wait(s(n)) -> wait(n)  (line 6)",
        "1: wait#(s(n)) -> [wait#(n)]  (line 6)",
        "1/4 : [send#(cons(packet, rest), n)]  (line 3)",
        "[send#(rest, n)] = ",
        "[cons(packet, rest)] = ",
        "ADP 1:  n + 1 > n",
    ];
    prints_all(&run, &parts);
    assert!(!run.stdout.contains("x0"), "{run}");
    assert!(!folder.read("proof.json").contains("line"));
    let page = folder.surely("show proof.json --problem problem --html");
    prints_all(&page, &["[wait#(n)]  (line 6)", "[send#(rest, n)] = "]);
    assert!(!folder.surely("show proof.json").stdout.contains("(line "));
}

#[test]
fn disproofs_and_lower_bounds_list_rules_alike() {
    for (problem, flags) in [(FAIR_WALK, "--goal termination"), (WALK, "--tight")] {
        let run = Folder::new(problem.replace('x', "gap")).certified(flags);
        let lower_side = run.stdout.split("\n\n").nth(1).unwrap();
        assert!(lower_side.contains("walk(s(s(gap)))  (line 1)"), "{run}");
    }
}

#[test]
fn lines_follow_the_rules_of_a_rearranged_file() {
    let folder = Folder::new(QUEUE);
    folder.certified("--effort 0");
    let rearranged = "(VAR a b c) (RULES wait(s(a)) -> wait(a)
        send(cons(a, b), c) -> 1/4 : send(cons(a, b), c) || 3/4 : send(b, c))";
    folder.write("other", rearranged);
    let run = folder.surely("show proof.json --problem other");
    prints_all(&run, &["1: wait(s(n)) -> wait(n)  (line 1)", "rest), n)  (line 2)"]);
}

#[test]
fn a_file_with_another_problem_is_refused() {
    let folder = Folder::new(QUEUE);
    folder.certified("--effort 0");
    for (old, new, reason) in [
        ("wait", "rest_a_bit", "only the problem file has the symbol rest_a_bit with arity 1"),
        (
            "3/4 : send(rest, n) || 1/4",
            "1/2 : send(rest, n) || 1/2",
            "the certificate lacks the rule on line 3",
        ),
        ("-> wait(n)", "->= wait(n)", "the certificate lacks the rule on line 6"),
        ("-> wait(n)", "-> wait(n)\nwait(s(n)) -> wait(n)", "lacks the rule on line 7"),
        ("send(rest, n)", "send(packet, n)", "the certificate lacks the rule on line 3"),
    ] {
        folder.write("other", QUEUE.replace(old, new));
        folder.surely("show proof.json --problem other --html out").is_rejected(reason);
    }
    assert!(!folder.path("out").exists());
    folder.surely("show proof.json --problem absent").is_unusable("absent");
    folder.surely("show - --problem -").is_unusable("cannot both be standard input");
}

#[test]
fn a_name_that_could_mislead_is_replaced() {
    let long = "n".repeat(41);
    let unfit =
        ["", "s", "_", "1", "a + b", "a.1", "f(a)", "\u{1b}[2J", "a\u{202e}", "a\nb", &long];
    let mut cases = Vec::from_iter(unfit.map(|name| (json!([name, "b"]), "x0, b")));
    cases.extend([
        (json!([]), "x0, x1"),
        (json!(["a"]), "a, x1"),
        (json!(["a", "a"]), "a, x1"),
        (json!(["", "x0"]), "x1, x0"),
        (json!(["größe", "@l'", "unused"]), "größe, @l'"),
    ]);
    for (names, expected) in cases {
        let mut certificate = sample("instances");
        certificate["problem"]["rules"][0]["variables"] = names;
        let run = shown(&certificate);
        prints_all(&run, &[&format!("0: ask({expected}) ->"), &format!("0: ask#({expected}) ->")]);
        assert!(!run.stdout.contains(['\u{1b}', '\u{202e}']), "{run}");
    }
}

#[test]
fn an_instance_has_variants_of_the_names_that_it_replaces() {
    let folder = Folder::new("(VAR x y) (RULES f(x, y) ->= c(s(x), y))");
    folder.certified("--effort 0");
    let mut certificate: Value = serde_json::from_str(&folder.read("proof.json")).unwrap();
    let symbols = folder.certificate().problem.symbols;
    let [f, c, s] =
        ["f", "c", "s"].map(|name| symbols.iter().position(|f| f.name == name).unwrap());
    let instances = [format!("f{f} f{s} x7 x3"), format!("f{f} x0 f{c} x1 x2")];
    certificate["proof"] = json!([
        { "canonical-adps": {} },
        { "rule-overlap-instantiation": { "adp": 0, "instances": instances, "captured": [] } },
        { "usable-rules": { "usable": [] } },
    ]);
    let parts = ["The new ADPs: 1, 2.", "0: f#(x, y)", "1: f#(s(x'), y)", "2: f#(x, c(y1, y2))"];
    prints_all(&shown(&certificate), &parts);
}

#[test]
fn cases_and_joint_bounds_have_names() {
    let parts = [
        "[low(x, z)] + [high(x, z)] <= z",
        "rule 2, lt(s(x), s(y)) ->= lt(x, y), for y := x + y + 1:  1 >= 1",
        "on the rules 4 and 6, at low(x, cons(y, z)) and high(x, cons(y, z)), for y := x + y",
        "ADP 11, for y := y + [low(x, y)] + [high(x, y)]:",
    ];
    prints_all(&shown(&sample("quicksort")), &parts);
}

#[test]
fn an_adp_keeps_its_number_and_a_new_one_gets_another() {
    let narrowed =
        ["Group 0: {0, 2}", "The new ADPs: 3.", "2 -> 3", "ADP 3:  1 > 2/3", "bounded: 3."];
    prints_all(&shown(&sample("narrowed-call")), &narrowed);
    let split = ["Group 1: {1, 2}", "5: ack#(s(x), s(y)) -> [ack#(s(x), y)]", "bounded: 1, 4."];
    prints_all(&shown(&sample("almost-sure-pairs")), &split);
    let folder = Folder::new(sample("narrowed-call").to_string());
    prints_all(&folder.surely("show problem --html"), &["<tspan>3</tspan> ask#(x)", "2 -&gt; 3"]);
}

#[test]
fn a_rule_keeps_its_number_when_others_go() {
    let reached =
        ["The rules:\n    1: drain(s(x))", "The ADPs:\n    1: drain#(s(x))", "ADP 2:  x >= x"];
    prints_all(&shown(&sample("dead-rule")), &reached);
    let removed = ["3: a(b(x)) -> b(b(a(x)))", "The rules:\n    2: c(d(x))", "2: c#(d(x))"];
    prints_all(&shown(&sample("no-coins")), &removed);
}

#[test]
fn a_projection_that_no_adp_uses_may_be_anything() {
    let text = sample("no-coins").to_string();
    let padded = text.replace("\"projection\":[", "\"projection\":[[999,0],[0,999],");
    assert_ne!(padded, text);
    assert_eq!(shown(&padded.parse().unwrap()).stdout, shown(&sample("no-coins")).stdout);
}
