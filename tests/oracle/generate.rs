//! Draws small systems, in the `.ptrs` notation.

use crate::random::Random;

type Symbol = (&'static str, usize);

const DEFINED: [Symbol; 5] = [("f", 1), ("g", 1), ("h", 2), ("a", 0), ("b", 0)];
const CONSTRUCTORS: [Symbol; 6] = [("0", 0), ("0", 0), ("1", 0), ("s", 1), ("s", 1), ("c", 2)];

/// Pairs of weights, many of them at or near the point where a walk or a tree turns critical.
const WEIGHTS: [(u32, u32); 10] =
    [(1, 1), (1, 1), (2, 1), (2, 1), (1, 2), (3, 1), (5, 1), (3, 2), (51, 49), (49, 51)];

/// Ways to split an argument into cases. Some leave calls stuck, and some overlap.
const CASES: [&[&str]; 8] = [
    &["x"],
    &["s(x)"],
    &["0", "s(x)"],
    &["0", "s(x)"],
    &["0", "1"],
    &["0", "c(x, z)"],
    &["s(0)", "s(s(x))"],
    &["x", "s(x)"],
];

/// Systems that call for techniques which random rules seldom need. `P` and `Q` are a pair of
/// weights, and `T` is a small term over the variables of its rule.
const SKETCHES: [&str; 20] = [
    // Walks and branching processes.
    "f(s(x)) -> P : f(x) || Q : f(s(s(x))) \n g(x) -> f(T)",
    "f(s(x)) -> P : T || Q : c(f(x), f(x)) \n a -> P : 0 || Q : c(a, a)",
    // A random size that reaches the next loop.
    "f(x) -> h(g(x), T) \n g(x) -> P : x || Q : g(s(x)) \n h(s(x), y) -> h(x, y)",
    "f(s(x)) -> f(g(x)) \n g(s(x)) -> P : g(x) || Q : s(g(x)) \n g(0) -> 0",
    "f(x) -> h(g(x), T) \n g(x) -> P : x || Q : a \n a -> s(b) \n b -> 0 \n h(s(x), y) -> h(x, y)",
    // Guards.
    "f(1) -> f(a) \n a -> P : 0 || Q : 1 \n f(0) -> T",
    "f(x) -> h(a, x) \n a -> P : 0 || Q : 1 \n h(1, x) -> f(s(x)) \n h(0, x) -> T",
    "b -> h(a, a) \n a -> P : 0 || Q : 1 \n h(1, 1) -> b \n h(0, 0) -> b \n h(0, 1) -> T",
    "f(x) -> h(g(x), x) \n g(0) -> 0 \n g(s(x)) -> 1 \n h(1, s(x)) -> P : f(x) || Q : f(s(x))",
    // Products and squares, above certain and above random values.
    "f(s(x)) -> h(x, f(x)) \n h(s(x), y) -> P : s(h(x, y)) || Q : h(s(x), y) \n h(0, y) -> y",
    "h(x, y) -> f(g(x)) \n g(s(x)) -> s(g(x)) \n f(s(x)) -> c(f(x), d(x)) \n d(s(x)) -> d(x)",
    "b -> f(a) \n a -> P : 0 || Q : s(s(0)) \n f(s(x)) -> c(f(x), g(x)) \n g(s(x)) -> g(x)",
    // Non-linear left sides, which need instantiation and narrowing.
    "h(x, y) -> P : e(x, y) || Q : e(x, s(y)) \n e(x, x) -> h(x, x)",
    "f(x) -> P : h(g(x), s(x)) || Q : f(x) \n g(x) -> x \n h(x, x) -> c(f(x), f(x))",
    "f(x) -> h(g(x), s(x)) \n g(x) -> x \n g(x) -> T \n h(x, x) -> f(x)",
    // Defined symbols in left sides.
    "f(g(x)) -> f(g(x)) \n g(s(x)) -> P : g(x) || Q : T \n a -> f(T)",
    "a -> f(g(T)) \n f(g(x)) -> P : x || Q : a \n g(s(x)) -> T",
    "a -> f(g(0)) \n g(0) -> P : 0 || Q : T \n f(g(s(x))) -> c(a, a)",
    // Copies, and free rules that feed counted ones.
    "b -> f(T) \n f(x) -> c(x, x) \n a -> P : 0 || Q : a",
    "f(s(x)) ->= c(g(x), f(x)) \n g(x) -> P : T || Q : g(x)",
];

/// Walks and branching processes that are critical for equal weights, and systems that end without
/// a bound. `C` is a rule that is critical whatever the weights, so that only AST is left to prove.
const PROCESSES: [&str; 24] = [
    // Walks.
    "f(s(x)) -> P : f(x) || Q : f(s(s(x))) \n g(x) -> f(T)",
    "f(s(s(x))) -> P : f(x) || Q : f(s(s(s(s(x))))) \n f(0) -> T",
    "h(c(z, x), y) -> P : h(x, T) || Q : h(c(z, c(z, x)), y)",
    "f(s(x)) -> P : f(x) || Q : g(x) \n g(x) -> f(s(s(x)))",
    "f(s(x)) -> f(g(x)) \n g(x) -> P : x || Q : s(s(x))",
    "f(s(x)) -> P : 0 || Q : c(f(s(x)), f(x)) \n g(s(x)) -> P : g(x) || Q : s(g(s(s(x))))",
    // Branching, in parallel and nested.
    "a -> P : T || Q : c(a, a)",
    "f(x) -> P : x || Q : f(f(x)) \n g(x) -> T",
    "a -> P : 0 || Q : c(b, b) \n b -> P : a || Q : c(a, T)",
    "f(x) -> P : T || Q : c(f(s(x)), g(x)) \n g(x) -> f(T)",
    // Coins that are read, copied, or seen by the scheduler.
    "b -> f(a) \n a -> P : 0 || Q : 1 \n f(1) -> c(b, b)",
    "b -> f(a) \n f(x) -> h(x, x) \n a -> P : 0 || Q : 1 \n h(0, 1) -> c(b, c(b, b)) \n h(1, 1) -> b",
    "b -> h(g(0), a) \n g(x) -> 0 \n g(x) -> 1 \n a -> P : 0 || Q : 1 \n h(x, x) -> b",
    // Loops that depend on the strategy, the start term or the instance.
    "a -> f(b) \n f(b) -> P : 0 || Q : c(a, a) \n b -> T",
    "f(g(0)) -> P : 0 || Q : c(f(g(0)), f(g(0))) \n g(s(x)) -> T",
    "f(x) -> h(g(x), x) \n h(y, x) -> f(T) \n g(s(x)) -> T",
    // Overlaps, which leave rule removal only.
    "f(s(x)) -> P : f(x) || Q : f(s(s(x))) \n f(s(s(x))) -> f(x)",
    "f(x) -> P : x || Q : f(f(x)) \n f(s(x)) -> T",
    // Recursion that outgrows the interpretations, alone and beside a critical rule.
    "h(0, y) -> s(y) \n h(s(x), 0) -> h(x, s(0)) \n h(s(x), s(y)) -> h(x, h(s(x), y))",
    "h(0, y) -> s(y) \n h(s(x), 0) -> h(g(x), s(0)) \n h(s(x), s(y)) -> h(g(x), h(s(x), y))
     g(x) -> P : x || Q : 0",
    "C \n h(0, y) -> s(y) \n h(s(x), s(y)) -> h(x, h(s(x), y))",
    "C \n h(s(x), y) -> P : h(x, h(x, y)) || Q : h(x, T)",
    "C \n f(s(x)) -> f(g(x)) \n g(s(x)) -> s(g(x)) \n g(0) -> 0",
    "C \n f(x) -> h(g(x), s(x)) \n g(x) -> x \n h(x, x) -> f(x)",
];
const CRITICAL: &str = "a -> 1 : 0 || 1 : c(a, a)";

/// Systems whose lower side needs counters, lemmas, powers or one of the arguments for a disproof.
const COSTLY: [&str; 12] = [
    // Nested loops, and results that feed a loop.
    "f(s(x)) -> c(g(x), f(x)) \n g(s(x)) -> P : g(x) || Q : g(s(x))",
    "f(x) -> g(d(x)) \n d(s(x)) -> s(s(d(x))) \n d(0) -> 0 \n g(s(x)) -> c(g(x), k(x))
     k(s(x)) -> k(x)",
    "h(s(x), y) -> p(y, h(x, y)) \n h(0, y) -> 0 \n p(s(x), y) -> s(p(x, y)) \n p(0, y) -> y",
    "f(s(x)) ->= c(g(x), f(x)) \n g(s(x)) -> P : g(x) || Q : c(T, g(x))",
    // Powers, layers that are calls, and layers that repeat their argument.
    "f(s(x)) -> P : c(f(x), f(x)) || Q : f(x)",
    "f(s(x)) -> d(f(x)) \n f(0) -> s(0) \n d(s(x)) -> s(s(d(x))) \n d(0) -> 0",
    "f(x) -> g(d(x)) \n d(s(x)) -> k(d(x)) \n d(0) -> 0 \n k(x) -> c(x, x)
     g(c(x, y)) -> c(g(x), g(y))",
    // Walks with two counters, with a call in each round, or with a price that grows.
    "h(s(x), s(y)) -> 1 : h(x, s(s(y))) || 1 : h(s(s(x)), y)",
    "h(s(x), s(y)) -> 1 : h(x, s(y)) || 1 : h(s(s(x)), s(y)) || 1 : h(s(x), y) || 1 : h(s(x), s(s(y)))",
    "f(s(x)) -> 1 : f(k(x)) || 2 : f(k(s(s(x)))) \n k(s(x)) -> s(k(x)) \n k(0) -> 0",
    "f(x) -> 1 : g(x) || 1 : f(d(x)) \n d(s(x)) -> s(s(d(x))) \n d(0) -> 0 \n g(s(x)) -> g(x)",
    "f(x) -> h(g(x), x) \n g(s(x)) -> 1 : g(x) || 1 : 1 \n g(0) -> 0 \n h(1, x) -> f(s(x))",
];

/// The seeds take the costly systems in turn.
pub fn costly(seed: u64) -> String {
    let mut generator = Generator { random: &mut Random::new(seed), defined: Vec::new() };
    crate::support::system(&generator.fill(COSTLY[seed as usize % COSTLY.len()]).join("\n"))
}

/// Loops behind a comparison. `L` stands for the rules of `lt`, `M` for those of a subtraction `m`,
/// and `U` for a step up.
const GUARDED: [&str; 14] = [
    // Counters that climb to a limit.
    "L \n f(x, y) -> i(lt(x, y), x, y) \n i(yes, x, y) -> P : f(U, y) || Q : f(x, y)",
    "L \n f(x, y) -> i(lt(x, y), x, y) \n i(yes, x, y) -> P : f(s(s(x)), y) || Q : f(x, s(y))
     i(no, x, y) -> T",
    "L \n f(x, y) -> i(lt(x, y), x, y) \n i(yes, x, y) -> c(f(U, y), d(y)) \n d(s(x)) -> d(x)",
    "L \n M \n f(x, y) -> i(lt(x, y), x, y) \n i(yes, x, y) -> P : f(x, m(y, s(x))) || Q : f(x, y)",
    // Samplers in arguments.
    "L \n f(x, y) -> i(lt(x, y), x, y) \n i(yes, x, y) -> f(g(x), y) \n g(x) -> P : U || Q : x",
    "L \n f(x, y) -> i(lt(x, y), x, y) \n i(yes, x, y) -> f(g(x), k(y))
     g(x) -> P : s(s(x)) || Q : s(x) \n k(x) -> P : x || Q : s(x)",
    "L \n f(x, y) -> i(lt(x, y), x, y) \n i(yes, x, y) -> f(g(x), y) \n g(x) ->= P : U || Q : g(x)",
    // Fair walks behind a guard.
    "L \n f(x, y) -> i(lt(x, y), x, y) \n i(yes, x, y) -> 1 : f(s(x), y) || 1 : f(x, s(y))",
    "L \n f(x, y) -> i(lt(x, y), x, y) \n i(yes, x, y) -> 1 : f(s(x), y) || 1 : f(p(x), y)
     p(s(x)) -> x \n p(0) -> 0",
    // Partitions, by a comparison and by two coins.
    "L \n q(c(x, z)) -> n(q(l(x, z)), q(r(x, z))) \n l(x, e) -> e \n r(x, e) -> e
     l(x, c(y, z)) -> k(lt(y, x), y, l(x, z)) \n r(x, c(y, z)) -> j(lt(y, x), y, r(x, z))
     k(yes, y, z) -> c(y, z) \n k(no, y, z) -> z \n j(yes, y, z) -> z \n j(no, y, z) -> c(y, z)",
    "q(s(x)) -> n(q(l(x)), q(r(x))) \n l(0) -> 0 \n r(0) -> 0
     l(s(x)) -> P : s(l(x)) || Q : l(x) \n r(s(x)) -> P : r(x) || Q : s(r(x))",
    // Guards that may be stuck, may lie, or read a random value.
    "L \n f(x, y) -> i(lt(x, y), x, y) \n i(yes, x, y) -> f(g(x), y) \n g(s(x)) -> s(s(x))",
    "L \n lt(x, x) -> P : yes || Q : no \n f(x, y) -> i(lt(x, y), x, y) \n i(yes, x, y) -> f(U, y)",
    "L \n f(x, y) -> i(lt(g(x), y), x, y) \n i(yes, x, y) -> f(U, y) \n g(x) -> P : x || Q : s(x)",
];
const LESS: &str = "lt(x, 0) -> no \n lt(0, s(y)) -> yes \n lt(s(x), s(y)) -> lt(x, y)";
const MINUS: &str = "m(x, 0) -> x \n m(0, s(y)) -> 0 \n m(s(x), s(y)) -> m(x, y)";

/// The seeds take the guarded loops in turn. In every other pass a comparison costs nothing.
pub fn guarded(seed: u64) -> String {
    let (pass, index) = (seed as usize / GUARDED.len(), seed as usize % GUARDED.len());
    let random = &mut Random::new(seed);
    let less = if pass % 2 == 0 { LESS.replace("->", "->=") } else { LESS.into() };
    let step = random.pick(&["s(x)", "s(x)", "s(s(x))"]);
    let sketch = GUARDED[index].replace('L', &less).replace('M', MINUS).replace('U', step);
    let mut generator = Generator { random, defined: Vec::new() };
    crate::support::system(&generator.fill(&sketch).join("\n"))
}

/// The seeds take the processes in turn. Every other pass has equal weights.
pub fn process(seed: u64) -> String {
    let (pass, index) = (seed as usize / PROCESSES.len(), seed as usize % PROCESSES.len());
    let mut sketch = PROCESSES[index].replace('C', CRITICAL);
    if pass % 2 == 0 {
        sketch = sketch.replace(['P', 'Q'], "1");
    }
    let mut generator = Generator { random: &mut Random::new(seed), defined: Vec::new() };
    crate::support::system(&generator.sketch(&sketch).join("\n"))
}

/// The odd seeds take the sketches in turn, so that a short run has them all.
pub fn system(seed: u64) -> String {
    let random = &mut Random::new(seed);
    let count = 2 + random.below(2);
    let defined = random.thin(DEFINED.to_vec(), count);
    let mut generator = Generator { random, defined };
    let rules = match seed % 6 {
        0 | 2 => generator.program(),
        4 => (0..=count).map(|_| generator.wild_rule()).collect(),
        _ => generator.sketch(SKETCHES[(seed / 2) as usize % SKETCHES.len()]),
    };
    crate::support::system(&rules.join("\n"))
}

/// Rules whose left sides hold several calls, so that many of them wait for a flow in vain.
pub fn tangle(seed: u64) -> String {
    let mut generator = Generator { random: &mut Random::new(seed), defined: DEFINED.to_vec() };
    let mut rules = Vec::new();
    for (name, arity) in DEFINED.into_iter().chain([("h", 2), ("h", 2), ("f", 1)]) {
        let calls = generator.random.pick(&[0, 60, 100]);
        let arguments = (0..arity).map(|_| generator.term(&variables("xy"), 2, calls)).collect();
        rules.push(generator.rule(&apply(name, arguments), None));
    }
    crate::support::system(&rules.join("\n"))
}

fn variables(lhs: &str) -> Vec<String> {
    ["x", "y", "z"].into_iter().filter(|x| lhs.contains(x)).map(String::from).collect()
}

fn apply(name: &str, arguments: Vec<String>) -> String {
    if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(", ")) }
}

struct Generator<'a> {
    random: &'a mut Random,
    defined: Vec<Symbol>,
}

impl Generator<'_> {
    /// A constructor system. A function calls itself on small terms, and later ones on anything.
    fn program(&mut self) -> Vec<String> {
        let mut rules = Vec::new();
        while let Some((name, arity)) = self.defined.pop() {
            let cases = if arity == 0 { &[""] } else { self.random.pick(&CASES) };
            for case in cases {
                let lhs = apply(name, [case, "y"][..arity].iter().map(|t| t.to_string()).collect());
                rules.push(self.rule(&lhs, Some((name, arity))));
            }
        }
        rules
    }

    /// The left side may repeat a variable and hold defined symbols.
    fn wild_rule(&mut self) -> String {
        let (name, arity) = self.random.pick(&self.defined);
        let arguments = (0..arity).map(|_| self.term(&variables("xy"), 1, 25)).collect();
        self.rule(&apply(name, arguments), None)
    }

    fn sketch(&mut self, sketch: &str) -> Vec<String> {
        self.defined = DEFINED.to_vec();
        let mut rules = self.fill(sketch);
        if self.random.percent(25) {
            rules.push(self.wild_rule());
        }
        rules
    }

    /// Draws the weights and the small terms of a sketch.
    fn fill(&mut self, sketch: &str) -> Vec<String> {
        let mut rules = Vec::new();
        for line in sketch.lines() {
            let (p, q) = self.random.pick(&WEIGHTS);
            let term = self.term(&variables(line.split("->").next().unwrap_or_default()), 1, 20);
            let line = line.replace('P', &p.to_string()).replace('Q', &q.to_string());
            rules.push(line.trim().replace('T', &term));
        }
        rules
    }

    fn rule(&mut self, lhs: &str, itself: Option<Symbol>) -> String {
        let variables = variables(lhs);
        let arrow = if self.random.percent(12) { "->=" } else { "->" };
        let (p, q) = self.random.pick(&WEIGHTS);
        let weights = self.random.pick(&[vec![1], vec![1], vec![p, q], vec![p, q], vec![p, q, 1]]);
        let branch = |weight: &u32| {
            let term = match itself {
                Some((name, arity)) if self.random.percent(40) => {
                    let call =
                        apply(name, (0..arity).map(|_| self.term(&variables, 1, 30)).collect());
                    let depth = self.random.below(2);
                    self.term(&[call], depth, 40)
                }
                _ => self.term(&variables, 2, 45),
            };
            format!("{weight} : {term}")
        };
        format!("{lhs} {arrow} {}", weights.iter().map(branch).collect::<Vec<_>>().join(" || "))
    }

    /// `calls` is the chance, in percent, that a symbol is a defined one.
    fn term(&mut self, leaves: &[String], depth: usize, calls: usize) -> String {
        if !leaves.is_empty() && self.random.percent(if depth == 0 { 85 } else { 35 }) {
            return self.random.pick(leaves);
        }
        let mut symbols =
            if self.random.percent(calls) { self.defined.clone() } else { Vec::new() };
        symbols.retain(|&(_, arity)| depth > 0 || arity == 0);
        if symbols.is_empty() {
            symbols.extend(CONSTRUCTORS.iter().filter(|&&(_, arity)| depth > 0 || arity == 0));
        }
        let (name, arity) = self.random.pick(&symbols);
        apply(name, (0..arity).map(|_| self.term(leaves, depth - 1, calls)).collect())
    }
}
