//! The JSON of a lower bound, from a text with one statement on each line or between bars.
//!
//! | Statement                        | Meaning                                                  |
//! |----------------------------------|----------------------------------------------------------|
//! | `growth from 1(n, 0)`            | The argument, and the start: state 1 with these counters |
//! | `constant c`                     | The fresh constant                                       |
//! | `layer L: c(o, x)`               | A layer. A unary symbol is one without saying so         |
//! | `level 0: f(s^[n+m](o), x) -> x` | Begins a state, here with a tower and a result           |
//! | `weight n*m - 2*1/2^n`           | Also the ceiling, unless `ceiling` follows               |
//! | `splits n/m . n . .`             | In prefix order, with `.` for a case. By default `.`     |
//! | `rule 0; copy 1(n) at 0.1; leaf` | The round of the next case                               |
//!
//! The counters are `n`, `m` and `k`. A state has those up to the last that its term mentions.

use serde_json::{Value, json};

use super::{CLAIM, System, assert_accepted, assert_rejected, notation};

const COUNTERS: [&str; 3] = ["n", "m", "k"];

/// The place of a layer, a base or a state that is not well formed.
pub const LOWER_BOUND: &str = "lower_bound (lower-bound)";
/// The place of a fault in the start terms.
pub const START_TERMS: &str = "lower_bound.start (lower-bound)";

/// The place of a fault in the cases, rounds or weights of a state.
pub fn rounds_of(state: usize) -> String {
    format!("lower_bound.states[{state}] (lower-bound)")
}

/// The text with one passage replaced, which must occur exactly once.
#[track_caller]
pub fn forged(text: &str, honest: &str, forgery: &str) -> String {
    assert_eq!(text.matches(honest).count(), 1, "{honest} in {text}");
    text.replace(honest, forgery)
}

#[derive(Default)]
struct Reader {
    symbols: Vec<String>,
    /// The name and the term of each layer.
    layers: Vec<(String, String)>,
    bases: Vec<String>,
}

fn number(digits: &str) -> usize {
    digits.trim().parse().expect(digits)
}

/// The index of an item, which is appended if it is new.
fn index_in<T: PartialEq>(items: &mut Vec<T>, item: T) -> usize {
    items.iter().position(|known| *known == item).unwrap_or_else(|| {
        items.push(item);
        items.len() - 1
    })
}

impl Reader {
    fn factor(&mut self, text: &str) -> String {
        let (coordinate, name) = match text.split_once('^') {
            Some((base, name)) => (1 + index_in(&mut self.bases, base.into()), name),
            None => (0, text),
        };
        let counter = COUNTERS.iter().position(|&counter| counter == name);
        counter.map_or(text.into(), |counter| format!("x{counter}.{coordinate}"))
    }

    fn polynomial(&mut self, text: &str) -> String {
        let mut monomials = Vec::new();
        for monomial in text.replace(' ', "").replace('-', "+-").split('+') {
            let (sign, product) = monomial.split_at(usize::from(monomial.starts_with('-')));
            let product = Vec::from_iter(product.split('*').map(|x| self.factor(x))).join("*");
            let coefficient = if product.starts_with('x') { "1*" } else { "" };
            if !product.is_empty() {
                monomials.push(format!("{sign}{coefficient}{product}"));
            }
        }
        monomials.join(" + ")
    }

    fn instance(&mut self, text: &str) -> Value {
        let (state, values) = text.trim_end_matches(')').split_once('(').unwrap_or((text, ""));
        let counters = values.split_terminator(',').map(|value| self.polynomial(value));
        json!({ "state": number(state), "counters": Value::from_iter(counters) })
    }

    fn layer(&mut self, name: &str) -> usize {
        self.layers.iter().position(|layer| layer.0 == name).unwrap_or_else(|| {
            self.layers.push((name.into(), notation::term(&format!("{name}(x)"), &self.symbols)));
            self.layers.len() - 1
        })
    }

    /// Adds the towers of the term to `towers`.
    fn term(&mut self, text: &str, towers: &mut Vec<Value>) -> String {
        let mut words = Vec::new();
        for word in text.split(['(', ')', ',', ' ']) {
            let Some((name, height)) = word.split_once("^[") else {
                words.push(word.to_string());
                continue;
            };
            let height = self.polynomial(height.trim_end_matches(']'));
            let tower = index_in(towers, json!({ "layer": self.layer(name), "height": height }));
            words.push(format!("@{}", self.symbols.len() + tower));
        }
        notation::term(&words.join(" "), &self.symbols)
    }

    fn state(&mut self, text: &str) -> Value {
        let (level, terms) = text.split_once(':').expect(text);
        let mentions = |name: &&str| terms.split(|c: char| !c.is_alphabetic()).any(|w| w == *name);
        let counters = COUNTERS.iter().rposition(mentions).map_or(0, |last| last + 1);
        let mut state =
            json!({ "level": number(level), "counters": counters, "splits": [[]], "rounds": [] });
        let mut towers = Vec::new();
        for (field, term) in ["term", "result"].into_iter().zip(terms.split("->")) {
            state[field] = json!(self.term(term, &mut towers));
        }
        state["towers"] = json!(towers);
        state
    }

    fn split(&mut self, text: &str) -> Value {
        text.split('/').filter(|&word| word != ".").map(|x| self.factor(x)).collect()
    }

    fn node(&mut self, text: &str) -> Value {
        let (action, position) = text.split_once(" at ").unwrap_or((text, ""));
        let position = Vec::from_iter(position.split_terminator('.').map(number));
        match action.trim().split_at(4) {
            ("rule", rule) => json!({ "step": { "position": position, "rule": number(rule) } }),
            ("copy", of) => json!({ "copy": { "position": position, "of": self.instance(of) } }),
            ("leaf", "") => json!({ "leaf": {} }),
            _ => panic!("{text} is no node"),
        }
    }

    fn lower_bound(mut self, text: &str) -> Value {
        let (mut bound, mut states) = (json!({}), Vec::<Value>::new());
        for statement in text.split(['\n', '|']).map(str::trim).filter(|line| !line.is_empty()) {
            let (keyword, rest) = statement.split_once(' ').unwrap_or((statement, ""));
            match (keyword, states.last_mut()) {
                ("level", _) => states.push(self.state(rest)),
                ("constant", None) => {
                    bound["constant"] = json!(rest);
                    self.symbols.push(rest.into());
                }
                ("layer", None) => {
                    let (name, term) = rest.split_once(':').expect(statement);
                    self.layers.push((name.into(), notation::term(term, &self.symbols)));
                }
                (argument, None) => {
                    bound["argument"] = json!(argument);
                    bound["start"] = self.instance(rest.strip_prefix("from").expect(statement));
                }
                ("weight", Some(state)) => {
                    state["weight"] = json!(self.polynomial(rest));
                    state["ceiling"] = state["weight"].clone();
                }
                ("ceiling", Some(state)) => state["ceiling"] = json!(self.polynomial(rest)),
                ("splits", Some(state)) => {
                    state["splits"] = rest.split_whitespace().map(|x| self.split(x)).collect();
                }
                (_, Some(state)) => {
                    let round = statement.split(';').map(|node| self.node(node)).collect();
                    state["rounds"].as_array_mut().unwrap().push(round);
                }
            }
        }
        bound["layers"] = self.layers.into_iter().map(|layer| layer.1).collect();
        bound["bases"] = json!(self.bases);
        bound["states"] = json!(states);
        bound
    }
}

impl System {
    /// The certificate that claims `WORST_CASE(lower,upper)`, under the goal that fits `lower`.
    pub fn between(&self, lower: &str, text: &str, upper: &str, proof: &[Value]) -> Value {
        let system = if lower.starts_with("Non-") { &self.clone().termination() } else { self };
        let mut certificate = system.certificate(upper, proof);
        let symbols = certificate["problem"]["symbols"].as_array().unwrap();
        let symbols = symbols.iter().map(|f| f["name"].as_str().unwrap().into()).collect();
        certificate["lower_bound"] = Reader { symbols, ..Reader::default() }.lower_bound(text);
        certificate["claim"] = json!(format!("WORST_CASE({lower},{upper})"));
        certificate["version"] = json!(2);
        certificate
    }

    /// The certificate that claims `WORST_CASE(lower,?)`.
    pub fn at_least(&self, lower: &str, text: &str) -> Value {
        self.between(lower, text, "?", &[])
    }

    /// Asserts that the lower bound gives exactly `lower`: the next stronger claim is rejected.
    #[track_caller]
    pub fn is_slow(&self, lower: &str, text: &str) {
        assert_accepted(&self.at_least(lower, text));
        let stronger = match lower {
            "Non-AST" => return,
            "Non-SAST" => "Non-AST".into(),
            "NON_POLY" => "INF".into(),
            _ => format!("Omega(n^{})", number(&lower[8..lower.len() - 1]) + 1),
        };
        let reason = format!("the lower bound gives {lower}, not {stronger}");
        assert_rejected(&self.at_least(&stronger, text), CLAIM, &reason);
    }

    /// Asserts that the lower bound does not even give `Omega(n^1)`.
    #[track_caller]
    pub fn not_slow(&self, text: &str, place: &str, reason: &str) {
        assert_rejected(&self.at_least("Omega(n^1)", text), place, reason);
    }
}
