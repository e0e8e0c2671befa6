use crate::support::*;

const AT: &str = "proof[0] (to-basic)";
const PEEL: &str = "f(s(x)) -> x";

#[test]
fn the_decoder_has_a_free_rule_for_every_symbol() {
    let system = system("f(x, a) -> g  g -> a").with("(u 2)").all();
    let weights = "u = x + y; a = 0; f = x + y + 2; g = 1; dec = x; f' = x + y + 2; g' = 1";
    let certificate =
        system.certificate("O(n^1)", &[to_basic(&["dec", "f'", "g'"]), direct(weights)]);
    let trace = with_certificate(&certificate, |read| surely_check::explain(&read)).unwrap();
    let symbols: Vec<_> = trace.symbols.iter().map(|f| (&f.name[..], f.arity)).collect();
    assert_eq!(symbols[4..], [("dec", 1), ("f'", 2), ("g'", 0)]);
    let rules = [
        "f(x0, a) -> g",
        "g -> a",
        "dec(u(x0, x1)) ->= u(dec(x0), dec(x1))",
        "dec(f'(x0, x1)) ->= f(dec(x0), dec(x1))",
        "dec(a) ->= a",
        "dec(g') ->= g",
    ];
    assert_eq!(items(&trace, 1), rules);
}

#[test]
fn nested_calls_are_paid_for() {
    let proof =
        |rest: &str| [to_basic(&["dec", "f'"]), adps(), usable(&[0, 1, 2]), pair(rest, &[0])];
    system(PEEL).all().proves("O(n^1)", &proof("f# = 1; dec# = x; f' = x + 1; s = x"));
    let reason = "ADP 1 does not decrease weakly: 1 >= 2 fails";
    let at = "proof[3] (reduction-pair)";
    system(PEEL).all().rejects("O(1)", &proof("f# = 1; dec# = 1"), at, reason);
}

#[test]
fn the_strategy_stays() {
    let proof = [to_basic(&["dec", "f'"]), adps()];
    let at = "proof[1] (canonical-adps)";
    system(PEEL).all().full().rejects("FINITE", &proof, at, "ADPs need innermost rewriting");
}

#[test]
fn it_starts_from_all_terms() {
    let reason = "the start terms are basic already";
    system(PEEL).rejects("FINITE", &[to_basic(&["dec", "f'"])], AT, reason);
    let twice = [to_basic(&["dec", "f'"]), to_basic(&["dec2", "f''", "dec'"])];
    system(PEEL).all().rejects("FINITE", &twice, "proof[1] (to-basic)", reason);
}

#[test]
fn each_new_symbol_has_a_fresh_name() {
    let system = system("f(s(x)) ->= a").all();
    system.proves("O(1)", &[to_basic(&["dec", "f'"])]);
    system.proves("O(1)", &[to_basic(&["a", "f'"])]);
    for (names, reason) in [
        (&["dec"][..], "2 fresh names are needed, not 1"),
        (&["dec", "f'", "s'"], "2 fresh names are needed, not 3"),
        (&["s", "f'"], "the symbol s is not fresh"),
        (&["dec", "f"], "the symbol f is not fresh"),
        (&["dec", "dec"], "the symbol dec is not fresh"),
        (&["dec", "f\t"], r#"the name "f\t" has a control character"#),
    ] {
        system.rejects("O(1)", &[to_basic(names)], AT, reason);
    }
}
