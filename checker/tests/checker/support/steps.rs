//! The JSON of each step, with symbols by name and terms and interpretations as readable text.

use serde_json::{Value, json};

/// Each flow is a symbol, one of its slots, and a symbol that the slot may hold.
pub fn reachability(dead: &[usize], flows: &[(&str, usize, &str)]) -> Value {
    let flow = |&(owner, slot, held)| json!({ "slot": [owner, slot], "symbols": [held] });
    json!({ "reachability": { "dead": dead, "flows": Value::from_iter(flows.iter().map(flow)) } })
}

pub fn to_innermost(active: &[(&str, usize)]) -> Value {
    json!({ "to-innermost": { "active": active } })
}

pub fn to_basic(names: &[&str]) -> Value {
    json!({ "to-basic": { "names": names } })
}

pub fn inline(rule: usize, branch: usize, position: &[usize]) -> Value {
    json!({ "inlining": { "rule": rule, "branch": branch, "position": position } })
}

pub fn direct(interpretation: &str) -> Value {
    json!({ "direct-interpretation": { "interpretation": interpretation } })
}

pub fn adps() -> Value {
    json!({ "canonical-adps": {} })
}

pub fn usable(rules: &[usize]) -> Value {
    json!({ "usable-rules": { "usable": rules } })
}

/// `edges` is JSON text.
pub fn graph(edges: &str, groups: &[Value], leaves: &[usize]) -> Value {
    let edges: Value = edges.parse().expect(edges);
    json!({ "dependency-graph": { "edges": edges, "groups": groups, "leaves": leaves } })
}

pub fn group(adps: &[usize], proof: &[Value]) -> Value {
    json!({ "adps": adps, "proof": proof })
}

pub fn pair(interpretation: &str, strict: &[usize]) -> Value {
    json!({ "reduction-pair": { "interpretation": interpretation, "strict": strict } })
}

pub fn propagate(adps: &[usize]) -> Value {
    json!({ "knowledge-propagation": { "adps": adps } })
}

pub fn instantiate(adp: usize, instances: &[&str], captured: &[usize]) -> Value {
    let step = json!({ "adp": adp, "instances": instances, "captured": captured });
    json!({ "rule-overlap-instantiation": step })
}

pub fn remove_probabilities() -> Value {
    json!({ "probability-removal": {} })
}

pub fn narrow(adp: usize, call: usize, position: &[usize]) -> Value {
    json!({ "narrowing": { "adp": adp, "call": call, "position": position } })
}

pub fn remove_rules(interpretation: &str, strict: &[usize]) -> Value {
    json!({ "rule-removal": { "interpretation": interpretation, "strict": strict } })
}

pub fn certain() -> Value {
    json!({ "certain-termination": {} })
}

pub fn subterm(projection: &[(&str, usize)], strict: &[usize]) -> Value {
    json!({ "subterm-criterion": { "projection": projection, "strict": strict } })
}
