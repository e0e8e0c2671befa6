//! Programs as people write them: loops behind guards, samplers, and divide and conquer.
//!
//! Numbers are unary, so a comparison costs as much as the smaller number.

use serde_json::Value;

use crate::support::{Folder, certified};

const LT: &str = "lt(x, 0) -> false   lt(0, s(y)) -> true   lt(s(x), s(y)) -> lt(x, y)";
const FREE_LT: &str = "lt(x, 0) ->= false   lt(0, s(y)) ->= true   lt(s(x), s(y)) ->= lt(x, y)";
const AND: &str = "and(true, b) -> b   and(false, b) -> false";
const PLUS: &str = "plus(0, y) -> y   plus(s(x), y) -> s(plus(x, y))";
const PRED: &str = "pred(0) -> 0   pred(s(x)) -> x";
const LENGTH: &str = "length(nil) -> 0   length(cons(x, xs)) -> s(length(xs))";
const APPEND: &str = "append(nil, ys) -> ys   append(cons(x, xs), ys) -> cons(x, append(xs, ys))";

/// `while x < n: x += coin` has linearly many rounds, each with a linear test.
const CLIMB: &str = "
    climb(x, n)    -> if(lt(x, n), x, n)
    if(true, x, n) -> 1/2 : climb(s(x), n) || 1/2 : climb(x, n)";

/// A problem file with all these rules.
fn program(parts: &[&str]) -> String {
    format!("(VAR b i j m n p x xs y ys zs)\n(RULES\n{}\n)\n", parts.join("\n"))
}

#[test]
fn a_counter_climbs_to_its_limit() {
    let rules = "
        count(x, n)     -> if(lt(x, n), x, n)
        if(true, x, n)  -> count(s(x), n)
        if(false, x, n) -> x";
    certified(program(&[rules, LT]), "").proves("O(n^2)");
}

#[test]
fn a_counter_climbs_by_a_coin() {
    certified(program(&[CLIMB, LT]), "").proves("O(n^2)");
}

#[test]
fn a_counter_climbs_by_what_a_sampler_returns() {
    let rules = "
        climb(x, n)    -> if(lt(x, n), x, n)
        if(true, x, n) -> climb(plus(amount, x), n)";
    let die = "amount -> 1/3 : 0 || 1/3 : s(0) || 1/3 : s(s(0))";
    let geometric = "amount -> 1/2 : 0 || 1/2 : s(amount)";
    certified(program(&[rules, die, PLUS, LT]), "").proves("O(n^2)");
    certified(program(&[rules, geometric, PLUS, LT]), "").proves("O(n^2)");
}

#[test]
fn a_guard_may_be_a_conjunction() {
    let rules = "
        race(x, y, n)     -> if(and(lt(x, n), lt(y, n)), x, y, n)
        if(true, x, y, n) -> 1/3 : race(s(x), y, n) || 2/3 : race(x, s(y), n)";
    certified(program(&[rules, AND, LT]), "").proves("O(n^2)");
}

#[test]
fn nested_loops_multiply() {
    let rules = "
        rows(i, n)             -> ifRow(lt(i, n), i, n)
        ifRow(true, i, n)      -> cells(i, 0, n)
        cells(i, j, n)         -> ifCell(lt(j, n), i, j, n)
        ifCell(true, i, j, n)  -> 1/2 : cells(i, s(j), n) || 1/2 : cells(i, j, n)
        ifCell(false, i, j, n) -> rows(s(i), n)";
    certified(program(&[rules, LT]), "").proves("O(n^3)");
}

#[test]
fn consecutive_loops_add_up() {
    let rules = "
        up(x, m, n)          -> ifUp(lt(x, n), x, m, n)
        ifUp(true, x, m, n)  -> 1/2 : up(s(x), m, n) || 1/2 : up(x, m, n)
        ifUp(false, x, m, n) -> down(x, m)
        down(x, m)           -> ifDown(lt(m, x), x, m)
        ifDown(true, x, m)   -> 1/2 : down(pred(x), m) || 1/2 : down(x, m)";
    certified(program(&[rules, PRED, LT]), "").proves("O(n^2)");
}

/// No number bounds the limit in every outcome. The tests are free, so its mean is enough.
#[test]
fn a_limit_may_be_bounded_only_in_expectation() {
    let rules = "
        main(n)    -> climb(0, grow(n))
        grow(0)    -> 0
        grow(s(n)) -> 1/2 : s(grow(n)) || 1/2 : s(grow(s(n)))";
    certified(program(&[rules, CLIMB, FREE_LT]), "").proves("O(n^1)");
}

#[test]
fn a_start_may_be_bounded_only_in_expectation() {
    let rules = "
        main(m, n)     -> drain(grow(m), n)
        grow(0)        -> 0
        grow(s(m))     -> 1/2 : s(grow(m)) || 1/2 : s(grow(s(m)))
        drain(x, n)    -> if(lt(n, x), x, n)
        if(true, x, n) -> 1/2 : drain(pred(x), n) || 1/2 : drain(x, n)";
    certified(program(&[rules, PRED, LT]), "").proves("O(n^2)");
}

#[test]
fn a_guard_may_read_the_length_of_a_list() {
    let rules = "
        pad(xs, n)      -> if(lt(length(xs), n), xs, n)
        if(true, xs, n) -> 1/2 : pad(cons(n, xs), n) || 1/2 : pad(xs, n)";
    certified(program(&[rules, LENGTH, LT]), "").proves("O(n^2)");
}

/// The squares of the elements add up to no more than the square of the list's size.
#[test]
fn a_guard_may_read_the_elements_of_a_list() {
    let rules = "
        each(nil)         -> nil
        each(cons(n, xs)) -> cons(climb(0, n), each(xs))";
    certified(program(&[rules, CLIMB, LT]), "").proves("O(n^2)");
}

#[test]
fn a_free_guard_leaves_only_the_rounds_to_pay() {
    certified(program(&[CLIMB, FREE_LT]), "").proves("O(n^1)");
}

#[test]
fn a_climbing_counter_is_bounded_from_all_start_terms() {
    let exit = "if(false, x, n) -> x";
    certified(program(&[CLIMB, LT]), "--start all").proves_at_least("FINITE");
    certified(program(&[CLIMB, exit, LT]), "--start all").proves_at_least("FINITE");
}

#[test]
fn a_fair_walk_behind_a_guard_ends_almost_surely() {
    let rules = "
        walk(x, n)     -> if(lt(n, x), x, n)
        if(true, x, n) -> 1/2 : walk(pred(x), n) || 1/2 : walk(s(x), n)";
    let chase = "
        walk(x, n)     -> if(lt(x, n), x, n)
        if(true, x, n) -> 1/2 : walk(s(x), n) || 1/2 : walk(x, s(n))";
    certified(program(&[rules, PRED, LT]), "--goal termination").proves("AST");
    certified(program(&[chase, LT]), "--goal termination").proves("AST");
}

#[test]
fn a_fair_walk_may_toss_its_coin_in_an_argument() {
    let rules = "
        walk(x, n)     -> if(lt(n, x), x, n)
        if(true, x, n) -> walk(move(x), n)
        move(x)        -> 1/2 : pred(x) || 1/2 : s(x)";
    certified(program(&[rules, PRED, LT]), "--goal termination").proves("AST");
}

/// An odd number climbs to an even one, which falls by 2 and so stays even.
#[test]
fn a_guard_may_test_parity() {
    let rules = "
        run(x)            -> if(even(x), x)
        if(true, s(s(x))) -> 1/2 : run(x) || 1/2 : run(s(s(x)))
        if(false, x)      -> run(s(x))
        even(0) -> true   even(s(0)) -> false   even(s(s(x))) -> even(x)";
    certified(program(&[rules]), "").proves("O(n^2)");
}

/// Each failure starts two more tries, so only the limit ends the run.
#[test]
fn a_constant_limit_on_retries_gives_a_constant_bound() {
    let rules = "
        try(i)         -> 1/4 : ok || 3/4 : retry(below(i), i)
        retry(true, i) -> both(try(s(i)), try(s(i)))
        below(0) -> true   below(s(0)) -> true   below(s(s(i))) -> false";
    certified(program(&[rules]), "").proves("O(1)");
}

/// `lt` is free, as it would be linear as a start term.
#[test]
fn a_comparison_with_a_constant_limits_the_retries() {
    let rules = "
        send(i)        -> 1/4 : ok || 3/4 : retry(lt(i, s(s(s(0)))), i)
        retry(true, i) -> both(send(s(i)), send(s(i)))";
    certified(program(&[rules, FREE_LT]), "").proves("O(1)");
}

#[test]
fn quicksort_with_two_filters_is_quadratic() {
    let rules = "
        sort(nil)               -> nil
        sort(cons(p, xs))       -> append(sort(low(p, xs)), cons(p, sort(high(p, xs))))
        low(p, nil)             -> nil
        low(p, cons(x, xs))     -> ifLow(lt(x, p), p, x, xs)
        ifLow(true, p, x, xs)   -> cons(x, low(p, xs))
        ifLow(false, p, x, xs)  -> low(p, xs)
        high(p, nil)            -> nil
        high(p, cons(x, xs))    -> ifHigh(lt(x, p), p, x, xs)
        ifHigh(true, p, x, xs)  -> high(p, xs)
        ifHigh(false, p, x, xs) -> cons(x, high(p, xs))";
    certified(program(&[rules, APPEND, LT]), "").proves("O(n^2)");
}

#[test]
fn quicksort_with_one_partition_is_quadratic() {
    let rules = "
        sort(nil)                     -> nil
        sort(cons(p, xs))             -> join(p, split(p, xs))
        join(p, pair(xs, ys))         -> append(sort(xs), cons(p, sort(ys)))
        split(p, nil)                 -> pair(nil, nil)
        split(p, cons(x, xs))         -> place(lt(x, p), x, split(p, xs))
        place(true, x, pair(xs, ys))  -> pair(cons(x, xs), ys)
        place(false, x, pair(xs, ys)) -> pair(xs, cons(x, ys))";
    certified(program(&[rules, APPEND, LT]), "").proves("O(n^2)");
}

/// A pile may get all the cards, so nothing falls surely. The cost is of the order `n log n`.
#[test]
fn mergesort_may_deal_by_a_coin() {
    let rules = "
        sort(nil)                       -> nil
        sort(cons(x, nil))              -> cons(x, nil)
        sort(cons(x, cons(y, zs)))      -> halves(deal(cons(x, cons(y, zs)), nil, nil))
        halves(piles(xs, ys))           -> merge(sort(xs), sort(ys))
        deal(nil, ys, zs)               -> piles(ys, zs)
        deal(cons(x, xs), ys, zs)       -> 1/2 : deal(xs, cons(x, ys), zs)
                                        || 1/2 : deal(xs, ys, cons(x, zs))
        merge(nil, ys)                  -> ys
        merge(cons(x, xs), nil)         -> cons(x, xs)
        merge(cons(x, xs), cons(y, ys)) -> take(lt(y, x), x, xs, y, ys)
        take(true, x, xs, y, ys)        -> cons(y, merge(cons(x, xs), ys))
        take(false, x, xs, y, ys)       -> cons(x, merge(xs, cons(y, ys)))";
    certified(program(&[rules, LT]), "").proves("O(n^2)");
}

/// A round that nobody survives is repeated, which is unlikely enough.
#[test]
fn leader_election_is_linear() {
    let rules = "
        elect(cons(x, nil))         -> leader(x)
        elect(cons(x, cons(y, zs))) -> again(thin(cons(x, cons(y, zs))), cons(x, cons(y, zs)))
        again(nil, ys)              -> elect(ys)
        again(cons(x, xs), ys)      -> elect(cons(x, xs))
        thin(nil)                   -> nil
        thin(cons(x, xs))           -> 1/2 : cons(x, thin(xs)) || 1/2 : thin(xs)";
    certified(program(&[rules]), "").proves("O(n^1)");
}

/// Older checkers go on reading the proofs that need nothing new.
#[test]
fn only_a_proof_that_needs_version_2_has_it() {
    let version_of = |parts: &[&str]| {
        let folder = Folder::new(program(parts));
        folder.certified("").proves("O(n^2)");
        let certificate: Value = serde_json::from_str(&folder.read("proof.json")).expect("JSON");
        certificate["version"].clone()
    };
    let countdown = "
        down(x, n)        -> if(lt(n, x), x, n)
        if(true, s(x), n) -> 1/2 : down(x, n) || 1/2 : down(s(x), n)";
    assert_eq!(version_of(&[countdown, LT]), 1);
    assert_eq!(version_of(&[CLIMB, LT]), 2);
}

/// `s(half(x))` is at most `x + 1`, but the counter never climbs beyond 2.
#[test]
fn an_upper_bound_is_not_subtracted() {
    let rules = "
        climb(x, n)    -> if(lt(x, n), x, n)
        if(true, x, n) -> climb(s(half(x)), n)
        half(0) -> 0   half(s(0)) -> 0   half(s(s(x))) -> s(half(x))";
    certified(program(&[rules, LT]), "").proves_no_bound();
}

/// The guard fails at the mean of `draw`, but each call has one child on average.
/// The free rules keep a disproof from ending the search early, here and for `middle` below.
#[test]
fn a_guard_is_not_decided_by_a_mean() {
    let rules = "
        spawn(x) -> if(lt(s(0), x))
        if(true) -> three(spawn(draw), spawn(draw), spawn(draw))
        draw     -> 2/3 : 0 || 1/3 : s(s(s(0)))";
    certified(program(&[rules, FREE_LT]), "").proves_no_bound();
}

/// `next` adds 1 wherever it has a rule. At `nan` it is stuck, and the guard goes on holding.
#[test]
fn a_stuck_call_does_not_have_the_value_of_the_rules() {
    let rules = "
        climb(x)    -> if(small(x), x)
        if(true, x) -> 1/2 : climb(next(x)) || 1/2 : climb(x)
        next(0) -> s(0)   next(s(x)) -> s(s(x))
        small(0) -> true   small(s(x)) -> false   small(nan) -> true   small(next(x)) -> true";
    certified(program(&[rules]), "").proves_no_bound();
}

/// With the value 1/2, `middle` would be neither 0 nor at least 1, and so escape every case.
#[test]
fn no_value_lies_between_two_cases() {
    let rules = "
        poll(x)       -> react(read(x))
        react(low)    -> done
        react(high)   -> done
        react(middle) -> 1/2 : poll(middle) || 1/2 : react(middle)
        read(low) ->= low   read(middle) ->= middle   read(high) ->= high";
    certified(program(&[rules]), "").proves_no_bound();
}

/// From `climb` the loop ends. But `if(true, n, n)` is a start term too, and steps over the limit.
#[test]
fn a_guard_is_not_assumed_behind_its_test() {
    let rules = "
        climb(x, n)       -> if(lt(x, n), x, n)
        if(true, x, n)    -> over(lt(n, s(x)), s(x), n)
        over(false, x, n) -> climb(x, n)
        over(true, x, n)  -> if(true, x, n)";
    certified(program(&[rules, LT]), "").proves_no_bound();
}

/// The rules of the filters match up, but each call chooses for itself. So both may keep everything.
#[test]
fn two_filters_that_choose_on_their_own_have_no_joint_bound() {
    let rules = "
        sort(cons(p, xs)) -> node(sort(low(xs)), p, sort(high(xs)))
        low(nil)          -> nil
        low(cons(x, xs))  -> cons(x, low(xs))
        low(cons(x, xs))  -> low(xs)
        high(nil)         -> nil
        high(cons(x, xs)) -> high(xs)
        high(cons(x, xs)) -> cons(x, high(xs))";
    certified(program(&[rules]), "").proves("EXP");
}
