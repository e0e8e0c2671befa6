//! Files as people write them.

use crate::support::{Folder, certified, system};

const ARI: &str = "; a queue that drains
(format PTRS)
(fun drain 1)
(fun job 1)
(prule (drain (job x)) (((drain x) :prob 3) ((drain (job (job x))) :prob 1)))
";
const PTRS: &str = "; a queue that drains
(VAR x)
(RULES
  drain(job(x)) -> 3/4 : drain(x) || 1/4 : drain(job(job(x)))
)
";

/// Asserts that a file has the queue's bound, and that its certificate is one for the queue.
#[track_caller]
fn is_the_queue(problem: impl AsRef<[u8]>) {
    let folder = Folder::new(problem);
    folder.certified("").proves("O(n^1)");
    folder.write("queue", PTRS);
    let check = folder.check("proof.json --problem queue");
    assert_eq!(check.code, Some(0), "{check}");
}

#[test]
fn any_encoding_with_any_line_end() {
    for text in [ARI, PTRS] {
        for (mark, end) in [("", "\n"), ("\u{feff}", "\r\n"), ("", "\r")] {
            let text = format!("{mark}{}", text.replace('\n', end));
            is_the_queue(&text);
            for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                is_the_queue(text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>());
            }
        }
    }
}

#[test]
fn a_comment_may_hold_any_bytes() {
    for text in [ARI, PTRS] {
        is_the_queue([b"; caf\xe9 \xa9 \xff\n", text.as_bytes()].concat());
    }
    is_the_queue([b"(COMMENT na\xefve (and nested) -> ||)", PTRS.as_bytes()].concat());
}

#[test]
fn spacing_does_not_matter() {
    is_the_queue("(VAR x)(RULES drain(job(x))->3/4:drain(x)||1/4:drain(job(job(x))))");
    is_the_queue(PTRS.replace('(', " ( ").replace(')', "\n)\n"));
    for text in [ARI, PTRS] {
        for space in ["\t", "   ", "\u{a0}", "\u{3000}"] {
            is_the_queue(text.replace(' ', space));
        }
    }
}

#[test]
fn weights_fractions_and_decimals_are_the_same_probabilities() {
    let huge = |digit: &str| format!("{digit}{}", "0".repeat(40));
    for (down, up) in [("3", "1"), ("6/8", "2/8"), ("0.75", "1/4"), (&huge("3"), &huge("1"))] {
        is_the_queue(
            PTRS.replace("3/4", down).replace(": drain(x) || 1/4", &format!(": drain(x) || {up}")),
        );
    }
    is_the_queue(ARI.replace(" :prob 1", ""));
}

#[test]
fn a_symbol_may_be_declared_twice() {
    is_the_queue(format!("{ARI}(fun job 1)"));
}

/// If the two spellings were two names, there would be no loop.
#[test]
fn a_name_between_bars_is_the_bare_name() {
    is_the_queue(ARI.replace("(fun job", "(fun |job|"));
    certified("(format TRS) (fun f 1) (fun |0| 0) (rule (f |0|) (f 0))", "").proves_no_bound();
}

#[test]
fn one_name_at_two_arities_is_two_symbols() {
    let problem = "(format TRS) (fun go 1) (fun go 2) (rule (go x y) (go x))";
    certified(problem, "").proves("O(1)");
}

#[test]
fn a_system_without_rules_takes_no_steps() {
    for problem in ["(format PTRS)", "(format TRS) (fun a 0)", "(RULES)"] {
        certified(problem, "").proves("O(1)");
        certified(problem, "--strategy full --start all").proves("O(1)");
    }
}

#[test]
fn ordinary_and_free_rules_in_both_notations() {
    let ari = "(format TRS) (fun down 1) (fun s 1) (rule (down (s x)) (down x)";
    certified(format!("{ari})"), "").proves("O(n^1)");
    certified(format!("{ari} :cost 0)"), "").proves("O(1)");
    certified(system("down(s(x)) -> down(x)"), "").proves("O(n^1)");
    certified(system("down(s(x)) ->= down(x)"), "").proves("O(1)");
}

#[test]
fn names_need_not_be_ascii() {
    for text in [ARI, PTRS] {
        let run =
            certified(text.replace("drain", "größe").replace("job", "仕事").replace('x', "ξ"), "");
        run.proves("O(n^1)");
        run.prints("größe#(仕事(");
    }
}

#[test]
fn a_name_may_hold_what_json_escapes() {
    certified(ARI.replace("job", r#"|a "job" \ (one)|"#), "").proves("O(n^1)");
}

/// `f#` is how the output writes the annotated `f`, and `x0` and `f0` are how a certificate
/// writes a variable and a symbol.
#[test]
fn names_may_look_like_generated_ones() {
    for name in ["f#", "F", "f'", "dec", "x0", "f0"] {
        certified(system(&format!("f(s(x)) -> {name}(s(x))")), "").proves("O(1)");
        let rules = format!("f(s(x)) -> {name}(x)   {name}(x) -> 1/2 : f(x) || 1/2 : {name}(x)");
        certified(system(&rules), "").proves("O(n^1)");
    }
    certified(system("f(x0) -> f(x1)"), "").proves("O(1)");
    certified("(VAR f0) (RULES f(f0) -> f(x0))", "").proves_no_bound();
}

#[test]
fn the_symbols_that_encode_start_terms_are_fresh() {
    let folder =
        Folder::new(system("dec(dec') -> dec(dec')   dec' -> f'(dec'')   f(dec'') -> f'(dec'')"));
    folder.certified("--start all").proves_at_least("O(n^1)");
    let folder = Folder::new(system("dec(dec') -> dec(dec')   dec' -> dec''"));
    folder.certified("--start all").proves("O(1)");
    assert!(folder.certificate().proof.iter().any(|step| step.name() == "to-basic"));
}

#[test]
fn sections_that_do_not_change_the_rewriting() {
    is_the_queue(format!("(from a lecture on queues) {PTRS}"));
    is_the_queue(format!("{PTRS} (DATATYPES Q = < job(Q) >) (SIGNATURES drain :: Q -> Q)"));
    is_the_queue(ARI.replace("PTRS", "PTRS :number 1").replace("1)))", "1)) :index 1)"));
}

/// Each system loops, and would have a bound if a rule were dropped or taken to be free.
#[test]
fn no_rule_hides_behind_its_punctuation() {
    for problem in [
        &system("stop(x) -> x\n; (x, y) -> ; (y, x)"),
        &system("==(x,y)->==(y,x)"),
        "(format TRS) (fun a 0) (meta-info (comment \"sad :(\nreally\"))\n(rule a a) ; see 1)",
    ] {
        certified(problem, "").answers("INF,?");
    }
}
