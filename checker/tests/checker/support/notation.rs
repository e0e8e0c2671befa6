//! Translates readable proofs to the certificate format. `@7` is symbol 7, declared or not.
//!
//! An interpretation is a list of statements with `;` between them. In a polynomial, `x`, `y` and
//! `z` are the arguments, `x.1` is a coordinate, and `x` is `x.0`.
//!
//! | Statement      | Meaning                                       |
//! |----------------|-----------------------------------------------|
//! | `f = x + 1, 0` | `data`                                        |
//! | `f <= 2*x, _`  | `result` in expectation, with `_` for null    |
//! | `f <=! 2*x`    | `result` that is `sure`                       |
//! | `f# = x*y`     | `annotated`                                   |
//! | `shape 1, x.1` | One of the `shapes`                           |
//! | `dimension 2`  | By default the length of the longest vector   |
//!
//! A polynomial may have the atoms `(p over q)` and `[p >= q]`. These statements go with them:
//!
//! | Statement                               | Meaning                                        |
//! |-----------------------------------------|------------------------------------------------|
//! | `f sure 0 2`, `f least 1`               | `sure_at`, `least_at`                          |
//! | `f == x + 1`                            | `data` and `result`, sure and least everywhere |
//! | `joint f g at 0 sharing 0 0 1 2: y`     | A joint bound that shares `[0, 0]` and `[1, 2]` |
//! | `cases adp 3: x/y . y . .`              | Splits in prefix order, with `.` for a leaf    |
//! | `cases rule 2 0: .`                     | The same for rule 2 at coordinate 0            |
//! | `cases joint 0 4 6 naming 0 5 13: .`    | Joint bound 0 names the places 5 and 13        |

use serde_json::{Value, json};

/// Translates in place. `names` has the symbols in order, and gains those that the proof adds.
pub fn translate(proof: &mut Value, names: &mut Vec<String>) {
    match proof {
        Value::Array(items) => items.iter_mut().for_each(|item| translate(item, names)),
        Value::Object(fields) => fields.iter_mut().for_each(|(key, value)| match &key[..] {
            "names" => names.extend(items(value).map(|name| text(name).into())),
            "slot" => value[0] = json!(symbol(text(&value[0]), names)),
            "constant" => names.push(text(value).into()),
            // A narrowing names its call by position.
            "call" if value.is_number() => {}
            "start" | "term" | "call" | "layer" | "base" => {
                *value = json!(term(text(value), names))
            }
            "active" | "projection" => {
                items(value).for_each(|at| at[0] = json!(symbol(text(&at[0]), names)))
            }
            "symbols" | "functions" | "control" | "choosing" => {
                items(value).for_each(|name| *name = json!(symbol(text(name), names)))
            }
            "instances" => items(value).for_each(|lhs| *lhs = json!(term(text(lhs), names))),
            "interpretation" => *value = interpretation(text(value), names),
            _ => translate(value, names),
        }),
        _ => {}
    }
}

fn items(array: &mut Value) -> impl Iterator<Item = &mut Value> {
    array.as_array_mut().unwrap().iter_mut()
}

fn text(string: &Value) -> &str {
    string.as_str().unwrap()
}

fn symbol(name: &str, names: &[String]) -> usize {
    match name.strip_prefix('@') {
        Some(number) => number.parse().unwrap(),
        None => names.iter().position(|known| known == name).expect(name),
    }
}

fn variable(name: &str) -> Option<usize> {
    ["x", "y", "z"].iter().position(|&known| known == name)
}

pub fn term(readable: &str, names: &[String]) -> String {
    let words = readable.split(['(', ')', ',', ' ']).filter(|word| !word.is_empty());
    let nodes = words.map(|word| match variable(word) {
        Some(number) => format!("x{number}"),
        None => format!("f{}", symbol(word, names)),
    });
    nodes.collect::<Vec<_>>().join(" ")
}

fn factor(readable: &str) -> String {
    let (name, coordinate) = readable.split_once('.').unwrap_or((readable, "0"));
    variable(name).map_or(readable.into(), |argument| format!("x{argument}.{coordinate}"))
}

fn polynomial(readable: &str) -> Value {
    let monomials = readable.split('+').map(|monomial| {
        let product = monomial.trim().split('*').map(factor).collect::<Vec<_>>().join("*");
        if product.starts_with(['x', 'a']) { format!("1*{product}") } else { product }
    });
    if readable.trim() == "_" { Value::Null } else { json!(Vec::from_iter(monomials).join(" + ")) }
}

/// Appends to a list that may not exist yet.
fn push(list: &mut Value, item: Value) {
    match list {
        Value::Array(items) => items.push(item),
        _ => *list = json!([item]),
    }
}

/// Moves the atoms of a text to their owner, from the inside out, and leaves their factors.
fn without_atoms(readable: &str, owner: &mut Value) -> String {
    let mut rest = readable.to_string();
    while let Some(end) = rest.find([')', ']']) {
        let start = rest[..end].rfind(['(', '[']).expect(readable);
        let is_test = rest[start..].starts_with('[');
        let (kind, sign) = if is_test { ("test", " >= ") } else { ("excess", " over ") };
        let (plus, minus) = rest[start + 1..end].split_once(sign).expect(readable);
        let atom = json!({ kind: [polynomial(plus), polynomial(minus)] });
        let known = owner.get("atoms").and_then(Value::as_array).cloned().unwrap_or_default();
        let index = known.iter().position(|other| *other == atom).unwrap_or_else(|| {
            push(&mut owner["atoms"], atom.clone());
            known.len()
        });
        rest.replace_range(start..=end, &format!("a{index}"));
    }
    rest
}

fn vector(readable: &str) -> Value {
    readable.split(',').map(polynomial).collect()
}

fn numbers(readable: &str) -> Vec<usize> {
    readable.split_whitespace().map(|word| word.parse().expect(readable)).collect()
}

fn joint(readable: &str, names: &[String]) -> Value {
    let (head, bound) = readable.split_once(':').expect(readable);
    let (symbols, rest) = head.split_once(" at ").expect(readable);
    let (coordinate, shared) = rest.split_once(" sharing").expect(readable);
    let mut joint = json!({
        "symbols": Value::from_iter(symbols.split(' ').map(|name| symbol(name, names))),
        "shared": Value::from_iter(numbers(shared).chunks(2)),
        "coordinate": numbers(coordinate)[0],
    });
    joint["bound"] = polynomial(&without_atoms(bound, &mut joint));
    joint
}

fn cases(readable: &str) -> Value {
    let (head, splits) = readable.split_once(':').expect(readable);
    let (of, named) = head.split_once(" naming ").unwrap_or((head, ""));
    let of = match of.split_once(' ').expect(readable) {
        ("adp", index) => json!({ "adp": numbers(index)[0] }),
        (kind, indices) => json!({ kind: numbers(indices) }),
    };
    let pair = |indices: &[usize]| json!({ "joint": indices[0], "places": indices[1..] });
    let node =
        |word: &str| if word == "." { json!([]) } else { word.split('/').map(factor).collect() };
    json!({
        "of": of,
        "named": Value::from_iter(numbers(named).chunks(3).map(pair)),
        "splits": Value::from_iter(splits.split_whitespace().map(node)),
    })
}

/// A statement that repeats a field lists its symbol a second time.
fn meaning(name: &str, statement: &str, meanings: &mut Vec<Value>, names: &[String]) {
    let (sign, right) = statement.split_once(' ').expect(statement);
    let (name, field) = match (name.strip_suffix('#'), sign) {
        (Some(name), "=") => (name, "annotated"),
        (None, "=" | "==") => (name, "data"),
        (None, "<=" | "<=!") => (name, "result"),
        (None, "sure") => (name, "sure_at"),
        (None, "least") => (name, "least_at"),
        _ => panic!("{name} {statement} is no statement"),
    };
    let symbol = symbol(name, names);
    let open = |m: &Value| m["symbol"] == symbol && m.get(field).is_none();
    let place = meanings.iter().position(open).unwrap_or_else(|| {
        meanings.push(json!({ "symbol": symbol }));
        meanings.len() - 1
    });
    let meaning = &mut meanings[place];
    let right = without_atoms(right, meaning);
    meaning[field] = match field {
        "annotated" => polynomial(&right),
        "data" | "result" => vector(&right),
        _ => json!(numbers(&right)),
    };
    if sign == "<=!" {
        meaning["sure"] = json!(true);
    }
    if sign == "==" {
        let all = Value::from_iter(0..right.split(',').count());
        meaning["result"] = meaning["data"].clone();
        meaning["sure_at"] = all.clone();
        meaning["least_at"] = all;
    }
}

fn interpretation(readable: &str, names: &[String]) -> Value {
    let (mut fields, mut meanings) = (json!({ "shapes": [] }), Vec::new());
    let mut longest = 1;
    for statement in readable.split(';').map(str::trim).filter(|part| !part.is_empty()) {
        longest = statement.split(',').count().max(longest);
        match statement.split_once(' ').expect(statement) {
            ("dimension", number) => fields["dimension"] = json!(numbers(number)[0]),
            ("shape", map) => push(&mut fields["shapes"], vector(map)),
            ("joint", rest) => push(&mut fields["joints"], joint(rest, names)),
            ("cases", rest) => push(&mut fields["cases"], cases(rest)),
            (name, rest) => meaning(name, rest, &mut meanings, names),
        }
    }
    if fields.get("dimension").is_none() {
        fields["dimension"] = json!(longest);
    }
    fields["symbols"] = json!(meanings);
    fields
}
