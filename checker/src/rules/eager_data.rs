//! `eager-data`: where only the control of a program tosses coins and every copy of its data has the
//! same value, it ends under full rewriting if it does under innermost rewriting.

use std::collections::HashSet;

use surely_schema::{Bound, Start, Strategy, SymbolId};

use crate::rewriting::adp::Question;
use crate::rewriting::system::{Rule, System, root};
use crate::rewriting::term::{Term, matcher, nodes, repeated, substitute, subterms, variables};
use crate::rewriting::unify::{Side, Unifier};
use crate::verdict::Check;

pub fn check(system: &mut System, question: Question, control: &[SymbolId]) -> Check<Bound> {
    require!(system.is_full(), "the strategy is innermost already");
    let counts_copies = question == Question::Cost && !control.is_empty();
    let program = Program { system, control: control.iter().copied().collect() };
    let mut kept = Vec::new();
    for (number, rule) in system.rules.iter().enumerate() {
        program.keeps_control_apart(rule)?;
        for term in subterms(&rule.lhs.arguments).filter(|term| system.is_call(term)) {
            let overlaps = !program.unifiers(term)?.is_empty();
            require!(!overlaps, "{} overlaps below its root", system.show(&rule.lhs));
        }
        let rivals = program.unifiers(&rule.lhs)?.into_iter().filter(|rival| rival.0 != number);
        for (other, unifier) in rivals {
            require!(!counts_copies, "{} overlaps at its root", system.show(&rule.lhs));
            program.agree(rule, &system.rules[other], unifier)?;
        }
        if counts_copies {
            kept.extend(program.kept_arguments(rule)?);
        }
    }
    program.pile_up_slowly(&kept)?;
    system.setting.strategy = Strategy::Innermost;
    system.setting.start = Start::All;
    system.rules.iter_mut().for_each(Rule::count);
    Ok(Bound::Finite)
}

/// A system, divided into control and data.
struct Program<'a> {
    system: &'a System<'a>,
    control: HashSet<SymbolId>,
}

impl Program<'_> {
    fn is_control(&self, term: &Term) -> bool {
        term.symbol().is_some_and(|symbol| self.control.contains(&symbol))
    }

    fn are_data(&self, terms: &[Term]) -> Check<bool> {
        self.system.work.spend(terms.iter().map(|term| term.size).sum(), "term size")?;
        Ok(!subterms(terms).any(|term| self.is_control(term)))
    }

    /// The rules whose left side unifies with a term.
    fn unifiers(&self, term: &Term) -> Check<Vec<(usize, Unifier)>> {
        let (system, mut found) = (self.system, Vec::new());
        for number in system.candidates(term)? {
            let unifier = Unifier::of(term, &system.rules[number].lhs, system.work)?;
            found.extend(unifier.map(|unifier| (number, unifier)));
        }
        Ok(found)
    }

    /// The branch of a data rule that is no retry.
    fn result<'r>(&self, rule: &'r Rule) -> Check<&'r Term> {
        self.system.work.spend(rule.size(), "term size")?;
        let results = Vec::from_iter(rule.terms().filter(|&term| *term != rule.lhs));
        let shown = || self.system.show_rule(rule);
        require!(results.len() == 1, "the data rule {} has no single result", shown());
        Ok(results[0])
    }

    fn keeps_control_apart(&self, rule: &Rule) -> Check {
        let (system, shown) = (self.system, || self.system.show_rule(rule));
        let (is_control, has_guests) =
            (self.is_control(&rule.lhs), system.setting.start == Start::All);
        if !is_control {
            let stays_data = self.are_data(std::slice::from_ref(self.result(rule)?))?;
            require!(stays_data, "the data rule {} yields control", shown());
        }
        let reads_data = self.are_data(&rule.lhs.arguments)?;
        require!(reads_data || !has_guests, "the rule {} matches control", shown());
        for (_, branch) in &rule.branches {
            let yields_data = is_control && !self.is_control(branch);
            require!(!(yields_data && has_guests), "the control rule {} yields data", shown());
            for call in nodes(branch).filter(|term| system.is_call(term)) {
                require!(self.are_data(&call.arguments)?, "{} nests control", system.show(call));
            }
        }
        Ok(())
    }

    /// Checks that two data rules for one redex give results at most a step apart.
    fn agree(&self, rule: &Rule, other: &Rule, mut unifier: Unifier) -> Check {
        if self.is_control(&rule.lhs) {
            return Ok(());
        }
        let system = self.system;
        let one = unifier.apply(Side::Left, self.result(rule)?, system.work)?;
        let two = unifier.apply(Side::Right, self.result(other)?, system.work)?;
        let agree = one == two || self.steps_to(&one, &two)? || self.steps_to(&two, &one)?;
        require!(agree, "the results {} and {} disagree", system.show(&one), system.show(&two));
        Ok(())
    }

    /// Whether one step to the result of a rule takes some data to other data.
    fn steps_to(&self, from: &Term, to: &Term) -> Check<bool> {
        let (system, work) = (self.system, self.system.work);
        work.spend(from.size, "term size")?;
        for &number in from.symbol().map_or(&[][..], |symbol| system.rules_of(symbol)) {
            let rule = &system.rules[number];
            if let Some(matched) = matcher(&rule.lhs, from, work)?
                && substitute(self.result(rule)?, &matched, work)? == *to
            {
                return Ok(true);
            }
        }
        let mut changed = from.arguments.iter().zip(&to.arguments).filter(|(old, new)| old != new);
        match (changed.next(), changed.next()) {
            (Some((old, new)), None) if from.head == to.head => self.steps_to(old, new),
            _ => Ok(false),
        }
    }

    /// The arguments of a rule's control calls that are not consumed, and so may pile up.
    fn kept_arguments<'r>(&self, rule: &'r Rule) -> Check<Vec<&'r Term>> {
        let (system, shown) = (self.system, || self.system.show_rule(rule));
        require!(repeated(&rule.lhs).is_empty(), "the rule {} is not left-linear", shown());
        if !self.is_control(&rule.lhs) {
            require!(repeated(self.result(rule)?).is_empty(), "the data rule {} copies", shown());
        }
        let (terms, mut kept) = (rule.terms().skip(1).flat_map(nodes), Vec::new());
        for call in terms.filter(|term| system.is_call(term) && self.is_control(term)) {
            for (i, argument) in call.arguments.iter().enumerate() {
                if argument.variable().is_none() && !self.is_consumed(root(call), i)? {
                    kept.push(argument);
                }
            }
        }
        Ok(kept)
    }

    /// Checks that the kept arguments are all thin, or all selections.
    fn pile_up_slowly(&self, kept: &[&Term]) -> Check {
        let system = self.system;
        let has_call = |term: &Term| nodes(term).any(|below| system.is_call(below));
        let is_thick = |term: &&&Term| variables(term).count() > 1 || has_call(term);
        let Some(thick) = kept.iter().find(is_thick) else { return Ok(()) };
        let thick = format!("{} is neither thin nor consumed", system.show(thick));
        let matches_no_call = system.rules.iter().all(|rule| system.is_basic(&rule.lhs));
        require!(matches_no_call, "{thick}, and a left side matches a call");
        for &(mut term) in kept {
            while system.is_call(term) && self.is_selector(term)? {
                term = &term.arguments[0];
            }
            let is_value = !has_call(term) && variables(term).next().is_none();
            let is_base = is_value || term.variable().is_some();
            require!(is_base, "{thick}, and {} is no selection", system.show(term));
        }
        Ok(())
    }

    /// Whether the root of a data call is unary, and only ever returns part of its argument.
    fn is_selector(&self, call: &Term) -> Check<bool> {
        let mut selects = call.arguments.len() == 1;
        for rule in self.system.rules_of(root(call)).iter().map(|&n| &self.system.rules[n]) {
            let result = self.result(rule)?;
            selects &= subterms(&rule.lhs.arguments).any(|part| part == result);
        }
        Ok(selects)
    }

    fn is_consumed(&self, symbol: SymbolId, argument: usize) -> Check<bool> {
        for rule in self.system.rules_of(symbol).iter().map(|&number| &self.system.rules[number]) {
            self.system.work.spend(rule.size(), "term size")?;
            let read = HashSet::<_>::from_iter(variables(&rule.lhs.arguments[argument]));
            if rule.terms().skip(1).flat_map(variables).any(|x| read.contains(&x)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
