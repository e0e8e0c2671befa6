//! `eager-data`: a program whose coins fall in its control, and whose data has one value however
//! often it is copied, ends under full rewriting if it does under innermost rewriting.

use std::collections::BTreeSet;

use surely_schema::{Start, Strategy, SymbolId, proof::Step};

use crate::rewriting::{Question, Rule, Substitution, System, Term};

type Control = BTreeSet<SymbolId>;

/// The strategy must be full rewriting. For the question of cost, the step's bound is `FINITE`.
pub fn apply(system: &System, question: Question) -> Option<(Step, System)> {
    let mut patterns = system.rules.iter().flat_map(|rule| below_root(&rule.lhs));
    if patterns.any(|pattern| unifiers(system, pattern).next().is_some()) {
        return None;
    }
    let control = least_control(system);
    if !system.rules.iter().all(|rule| keeps_control_apart(system, &control, rule)) {
        return None;
    }
    if question == Question::Cost && !control.is_empty() && !piles_up_slowly(system, &control) {
        return None;
    }
    let mut innermost = system.clone();
    innermost.setting.strategy = Strategy::Innermost;
    innermost.setting.start = Start::All;
    innermost.rules.iter_mut().for_each(Rule::count);
    Some((Step::EagerData { control: control.into_iter().collect() }, innermost))
}

fn below_root(term: &Term) -> impl Iterator<Item = &Term> {
    term.subterms().skip(1).filter(|below| below.symbol().is_some())
}

/// The rules whose left side, renamed apart, unifies with a term.
fn unifiers<'a>(
    system: &'a System,
    term: &'a Term,
) -> impl Iterator<Item = (&'a Rule, Substitution)> {
    let rules = system.candidates(term).into_iter().map(|number| &system.rules[number]);
    rules.filter_map(|rule| Some((rule, Substitution::unifying(term, &rule.lhs.apart())?)))
}

/// The only branch that does not return the left side.
fn result(rule: &Rule) -> Option<&Term> {
    let mut results = rule.right_sides().filter(|&term| *term != rule.lhs);
    results.next().filter(|_| results.next().is_none())
}

/// Whether a rule has one result, which every other rule for the same redex agrees with.
fn is_determined(system: &System, rule: &Rule) -> bool {
    let Some(own) = result(rule) else { return false };
    unifiers(system, &rule.lhs).all(|(other, unifier)| {
        result(other).filter(|_| !unifier.is_partial()).is_some_and(|theirs| {
            let (one, two) = (unifier.apply(own), unifier.apply(&theirs.apart()));
            one == two || steps_to(system, &one, &two) || steps_to(system, &two, &one)
        })
    })
}

fn steps_to(system: &System, from: &Term, to: &Term) -> bool {
    from.positions().into_iter().any(|(position, redex)| {
        system.matches(redex).any(|(number, matcher)| {
            let reduct = result(&system.rules[number]).map(|term| matcher.apply(term));
            reduct.is_some_and(|reduct| from.replace(&position, reduct) == *to)
        })
    })
}

fn holds(control: &Control, term: &Term) -> bool {
    term.subterms().filter_map(Term::symbol).any(|symbol| control.contains(&symbol))
}

/// The symbols that toss or choose, their callers, and from all start terms what these return.
fn least_control(system: &System) -> Control {
    let undetermined = system.rules.iter().filter(|rule| !is_determined(system, rule));
    let mut open = Vec::from_iter(undetermined.map(|rule| rule.lhs.root()));
    let mut users = vec![Vec::new(); system.symbols.len()];
    for rule in &system.rules {
        for symbol in rule.right_sides().flat_map(Term::subterms).filter_map(Term::symbol) {
            users[symbol.index()].push(rule.lhs.root());
        }
    }
    let mut control = Control::new();
    while let Some(symbol) = open.pop() {
        if !control.insert(symbol) {
            continue;
        }
        open.extend(&users[symbol.index()]);
        if system.setting.start == Start::All {
            let rules = system.rules_of(symbol).iter().map(|&number| &system.rules[number]);
            open.extend(rules.flat_map(Rule::right_sides).filter_map(Term::symbol));
        }
    }
    control
}

fn keeps_control_apart(system: &System, control: &Control, rule: &Rule) -> bool {
    let has_data = |term: &Term| !term.arguments().iter().any(|below| holds(control, below));
    let mut calls = rule.right_sides().flat_map(Term::subterms).filter(|t| system.is_call(t));
    let returns_variable = control.contains(&rule.lhs.root())
        && rule.right_sides().any(|term| term.variable().is_some());
    let hides_guests = has_data(&rule.lhs) && !returns_variable;
    calls.all(has_data) && (system.setting.start == Start::Basic || hides_guests)
}

/// Whether the arguments of loops hold no unevaluated terms, or only chains of selectors.
fn piles_up_slowly(system: &System, control: &Control) -> bool {
    let is_linear = |term: &Term| term.repeated_variables().next().is_none();
    let is_orthogonal_and_linear = system.rules.iter().all(|rule| {
        is_linear(&rule.lhs)
            && unifiers(system, &rule.lhs).count() == 1
            && (control.contains(&rule.lhs.root()) || rule.right_sides().all(is_linear))
    });
    let mut kept = Vec::new();
    for term in system.rules.iter().flat_map(Rule::right_sides).flat_map(Term::subterms) {
        if system.is_call(term) && control.contains(&term.root()) {
            let arguments = term.arguments().iter().enumerate();
            let unconsumed = arguments.filter(|&(i, _)| !is_consumed(system, term.root(), i));
            kept.extend(unconsumed.map(|(_, argument)| argument));
        }
    }
    let are_thin = kept.iter().all(|term| term.variables().count() <= 1 && !has_call(system, term));
    let are_selections = system.rules.iter().all(|rule| system.is_basic(&rule.lhs))
        && kept.iter().all(|term| is_selection(system, term));
    is_orthogonal_and_linear && (are_thin || are_selections)
}

fn has_call(system: &System, term: &Term) -> bool {
    term.subterms().any(|below| system.is_call(below))
}

/// Whether a term is a variable or a value, below functions that return part of their argument.
fn is_selection(system: &System, term: &Term) -> bool {
    if !system.is_call(term) {
        let is_value = term.variables().next().is_none() && !has_call(system, term);
        return is_value || term.variable().is_some();
    }
    let [argument] = term.arguments() else { return false };
    let mut rules = system.rules_of(term.root()).iter().map(|&number| &system.rules[number]);
    let selects = |rule: &Rule| rule.lhs.subterms().skip(1).any(|part| Some(part) == result(rule));
    rules.all(selects) && is_selection(system, argument)
}

fn is_consumed(system: &System, symbol: SymbolId, argument: usize) -> bool {
    system.rules_of(symbol).iter().map(|&number| &system.rules[number]).all(|rule| {
        let read = BTreeSet::from_iter(rule.lhs.arguments()[argument].variables());
        !rule.right_sides().flat_map(Term::variables).any(|x| read.contains(&x))
    })
}
