//! The prover's arguments, output and exit codes.

use crate::shell::shell;
use crate::support::{COLLATZ, Folder, Run, WALK, repository};

#[test]
fn the_answer_comes_first_then_the_setting_then_the_proof() {
    let run = Folder::new(WALK).prove("problem");
    run.proves("O(n^1)");
    assert_eq!(run.line(0), "WORST_CASE(?,O(n^1))");
    assert_eq!(run.line(1), "Setting: innermost rewriting, basic start terms, goal complexity");
    for part in ["Canonical ADPs", "Dependency graph", "Reduction pair: O(n^1)", "[walk#("] {
        run.prints(part);
    }
}

/// A nanosecond has passed on any machine by the time that the file is read.
#[test]
fn a_timeout_is_an_answer_and_no_error() {
    let run = Folder::new(COLLATZ).surely("prove problem --timeout 0.000000001");
    run.proves_no_bound();
    run.prints("The timeout ended the search.");
}

#[test]
fn a_dash_is_standard_input() {
    let folder = Folder::new(WALK);
    folder.write("input", WALK);
    let run = folder.prove("- --certificate piped.json");
    run.proves("O(n^1)");
    assert_eq!(run.stdout, folder.certified("").stdout);
    assert_eq!(folder.read("piped.json"), folder.read("proof.json"));
    assert_eq!(folder.check("piped.json --problem -").code, Some(0));
}

#[test]
fn an_error_in_standard_input_has_its_place() {
    let folder = Folder::new(WALK);
    folder.write("input", "(VAR x y)\n(RULES f(x) -> y)");
    folder.prove("-").is_unusable(":2:16: the variable `y`");
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    let folder = Folder::new(WALK);
    std::fs::create_dir(folder.path("folder")).unwrap();
    folder.prove("absent.ptrs").is_unusable("absent.ptrs: ");
    folder.prove("folder").is_unusable("folder: ");
}

#[test]
fn a_bad_command_line_is_unusable() {
    let folder = Folder::new(WALK);
    for (arguments, cause) in [
        ("refute problem", "refute"),
        ("prove", "required"),
        ("prove problem --fast", "--fast"),
        ("prove problem --strategy outermost", "outermost"),
        ("prove problem --start some", "some"),
        ("prove problem --goal confluence", "confluence"),
        ("prove problem --require fast", "fast"),
        ("completions teco", "teco"),
        ("prove problem --effort 13", "--effort"),
        ("prove problem --timeout 0", "positive number of seconds"),
        ("prove problem --timeout=-1", "positive number of seconds"),
        ("prove problem --timeout NaN", "positive number of seconds"),
        ("prove problem --timeout soon", "positive number of seconds"),
    ] {
        folder.surely(arguments).is_unusable(cause);
    }
}

#[test]
fn a_required_bound_is_met_by_it_or_a_better_one() {
    for bound in ["O(n^1)", "O(n^3)", "EXP", "FINITE", "SAST", "AST"] {
        Folder::new(WALK).prove(&format!("problem --require {bound}")).proves_at_least(bound);
    }
    Folder::new(WALK).prove("problem --goal termination --require FINITE").proves("SAST");
}

#[test]
fn an_unmet_requirement_exits_1_after_the_best_answer() {
    for (problem, flags, answer, shortfall) in [
        (WALK, "--require O(1)", "WORST_CASE(?,O(n^1))", "O(1)"),
        (COLLATZ, "--require AST", "MAYBE", "AST; --goal termination searches for it"),
        (
            WALK,
            "--require O(n^1) --goal termination",
            "WORST_CASE(?,SAST)",
            "O(n^1), which needs --goal complexity",
        ),
    ] {
        let folder = Folder::new(problem);
        let run = folder.prove(&format!("problem --effort 0 --certificate proof.json {flags}"));
        assert_eq!((run.code, run.line(0)), (Some(1), answer), "{run}");
        assert_eq!(run.stderr, format!("not proved: the required {shortfall}\n"));
        assert_eq!(folder.path("proof.json").exists(), answer != "MAYBE");
    }
}

/// The commands that `surely --help` lists.
fn commands(folder: &Folder) -> Vec<String> {
    let help = folder.surely("--help").stdout;
    let list = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names =
        list.map_while(|line| line.split_whitespace().next()).filter(|name| *name != "help");
    let names: Vec<String> = names.map(String::from).collect();
    assert!(names.contains(&"prove".into()), "{help}");
    names
}

/// The long flags that a help text lists.
fn flags(help: &Run) -> Vec<&str> {
    assert_eq!(help.code, Some(0), "{help}");
    let options = help.stdout.lines().filter(|line| line.trim_start().starts_with('-'));
    options.filter_map(|line| line.split_whitespace().find(|word| word.starts_with("--"))).collect()
}

#[test]
fn every_help_has_examples_and_every_command_and_flag_is_documented() {
    let page = std::fs::read_to_string(repository().join("docs/command-line.md")).unwrap();
    let folder = Folder::new(WALK);
    let mut helps = vec![folder.surely("--help"), folder.check("--help")];
    for command in commands(&folder) {
        assert!(page.contains(&format!("## `surely {command}`")), "the page lacks {command}");
        helps.push(folder.surely(&format!("{command} --help")));
    }
    for help in &helps {
        help.prints("Example");
        for flag in flags(help) {
            assert!(page.contains(&format!("`{flag}")), "docs/command-line.md lacks {flag}");
        }
    }
}

/// What Bash offers for the last word of a line.
fn offers(folder: &Folder, line: &str) -> Vec<String> {
    let script = format!(
        r#"eval "$(surely completions bash)"
        COMP_WORDS=({line}) && COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
        function=$(complete -p "$COMP_WORDS" | sed 's/.*-F \([^ ]*\).*/\1/')
        "$function" "$COMP_WORDS" "${{COMP_WORDS[COMP_CWORD]}}" "${{COMP_WORDS[COMP_CWORD - 1]}}"
        printf '%s\n' "${{COMPREPLY[@]}}" | sort"#
    );
    shell(folder, "bash", &script).lines().map(String::from).collect()
}

#[test]
fn bash_completes_commands_and_values() {
    let folder = Folder::new(WALK);
    assert_eq!(offers(&folder, "surely pro"), ["prove"]);
    assert_eq!(offers(&folder, "surely prove --strategy ''"), ["full", "innermost"]);
    assert_eq!(offers(&folder, "surely competition --category PTRS_I"), ["PTRS_Innermost"]);
    assert_eq!(offers(&folder, "surely-check --start b"), ["basic"]);
}

#[test]
fn the_checkers_completions_are_the_flags_of_its_help() {
    let folder = Folder::new(WALK);
    let help = folder.check("--help");
    let mut listed = flags(&help);
    listed.sort_unstable();
    assert_eq!(offers(&folder, "surely-check --"), listed);
}

#[test]
fn completions_are_for_both_programs_or_for_one() {
    let folder = Folder::new(WALK);
    for shell in ["bash", "fish", "zsh"] {
        let script = |only| folder.surely(&format!("completions {shell} {only}")).stdout;
        let (prover, checker) = (script("--only surely"), script("--only surely-check"));
        assert!(prover.contains("effort") && !checker.contains("effort") && !checker.is_empty());
        assert_eq!(script(""), prover + &checker);
    }
}
