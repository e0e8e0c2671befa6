//! Reads a term from the command line. It is written as in a `.ptrs` file, and has no variables.
//! `30`, `[1, 2]` and `[1; 30]` abbreviate numerals and lists.

use super::decode::is_space;
use super::error::{Parsed, escaped, quoted, refuse};
use super::spelling;
use crate::limits::TERM_NODES;
use crate::{Node, Symbol, SymbolId, Term};

/// A name that may stand wherever a number may, and its value.
pub type Parameter<'a> = (&'a str, usize);

/// Reads a term over the symbols of a problem. An error has the column and an excerpt.
pub fn term(text: &str, symbols: &[Symbol], parameter: Option<Parameter>) -> Result<Term, String> {
    let text = escaped(text.chars().map(|c| if is_space(c) { ' ' } else { c }));
    let reader = Reader { text: &text, at: 0, symbols, parameter, nodes: vec![], open: vec![] };
    reader.whole().map_err(|fault| {
        let error = fault.locate(&text);
        format!("in the term, column {}: {}{}", error.column, error.cause, error.excerpt(&text))
    })
}

/// What has begun and is not yet closed. `node` is the place of its first node.
enum Open<'a> {
    Application { name: &'a str, at: usize, node: usize, arguments: usize },
    List { node: usize },
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    symbols: &'a [Symbol],
    parameter: Option<Parameter<'a>>,
    nodes: Vec<Node>,
    open: Vec<Open<'a>>,
}

impl<'a> Reader<'a> {
    fn whole(mut self) -> Parsed<Term> {
        loop {
            if self.begin()? && self.close()? {
                break;
            }
        }
        self.skip_spaces();
        if self.at < self.text.len() {
            return self.unexpected("the end of the term");
        }
        Ok(Term(self.nodes))
    }

    /// Reads the start of a term, and tells whether that was all of it.
    fn begin(&mut self) -> Parsed<bool> {
        self.skip_spaces();
        let at = self.at;
        if !self.is_declared(self.word()) && self.take('[') {
            let is_empty = self.take(']');
            if !is_empty {
                self.open.push(Open::List { node: self.nodes.len() });
            }
            self.abbreviated(if is_empty { ("nil", 0) } else { ("cons", 2) }, 1, at)?;
            return Ok(is_empty);
        }
        let name = self.name()?;
        if self.take('(') && !self.take(')') {
            self.open.push(Open::Application { name, at, node: self.nodes.len(), arguments: 0 });
            // Which symbol it is depends on the number of its arguments.
            self.nodes.push(Node::Symbol(SymbolId(0)));
            return Ok(false);
        }
        match self.number(name).filter(|_| !self.is_declared(name)) {
            Some(number) => {
                self.abbreviated(("s", 1), number, at)?;
                self.abbreviated(("0", 0), 1, at)?;
            }
            None => self.nodes.push(self.symbol(name, 0, at)?),
        }
        Ok(true)
    }

    /// Closes what ends after a term, and tells whether that was everything.
    fn close(&mut self) -> Parsed<bool> {
        while let Some(open) = self.open.pop() {
            let goes_on = self.take(',');
            match open {
                Open::Application { name, at, node, arguments } if goes_on => {
                    self.open.push(Open::Application { name, at, node, arguments: arguments + 1 });
                }
                Open::Application { name, at, node, arguments } => {
                    self.expect(')', "`,` or `)`")?;
                    self.nodes[node] = self.symbol(name, arguments + 1, at)?;
                }
                Open::List { .. } if goes_on => {
                    self.open.push(open);
                    self.abbreviated(("cons", 2), 1, self.at)?;
                }
                Open::List { node } => self.end_list(node)?,
            }
            if goes_on {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Takes `]` or `; COUNT]`, which repeats the elements from the place `first` on.
    fn end_list(&mut self, first: usize) -> Parsed<()> {
        if self.take(';') {
            self.skip_spaces();
            let (at, word) = (self.at, self.name()?);
            let Some(count) = self.number(word) else {
                return refuse(at, format!("expected a length, found {}", quoted(word)));
            };
            let elements = self.nodes.split_off(first);
            self.make_room(elements.len().saturating_mul(count), at)?;
            self.nodes.extend(elements.repeat(count));
        }
        self.expect(']', "`,` or `]`")?;
        self.abbreviated(("nil", 0), 1, self.at - 1)
    }

    /// Adds a symbol that an abbreviation stands for, several times.
    fn abbreviated(&mut self, (name, arity): (&str, usize), count: usize, at: usize) -> Parsed<()> {
        if count == 0 {
            return Ok(());
        }
        let Some(symbol) = self.find(name, arity) else {
            let cause = format!("this abbreviation needs the symbol `{name}` with arity {arity}");
            return refuse(
                at,
                format!("{cause}: declare it in the problem, or write the term out"),
            );
        };
        self.make_room(count, at)?;
        self.nodes.extend(std::iter::repeat_n(symbol, count));
        Ok(())
    }

    fn make_room(&self, count: usize, at: usize) -> Parsed<()> {
        if self.nodes.len().saturating_add(count) > TERM_NODES {
            return refuse(at, format!("term size exceeds the limit of {TERM_NODES} symbols"));
        }
        Ok(())
    }

    fn number(&self, word: &str) -> Option<usize> {
        match self.parameter {
            Some((name, value)) if name == word => Some(value),
            _ if word.bytes().all(|byte| byte.is_ascii_digit()) => {
                Some(word.parse().unwrap_or(usize::MAX))
            }
            _ => None,
        }
    }

    fn is_declared(&self, name: &str) -> bool {
        self.symbols.iter().any(|symbol| symbol.name == name)
    }

    fn find(&self, name: &str, arity: usize) -> Option<Node> {
        let place = self.symbols.iter().position(|f| f.name == name && f.arity == arity)?;
        Some(Node::Symbol(SymbolId(place as u32)))
    }

    /// A name that the problem lacks is refused: as a new constant it would hide a slip.
    fn symbol(&self, name: &str, arity: usize, at: usize) -> Parsed<Node> {
        if let Some(symbol) = self.find(name, arity) {
            return Ok(symbol);
        }
        let shown = quoted(name);
        if let Some(Symbol { arity: known, .. }) = self.symbols.iter().find(|f| f.name == name) {
            return refuse(
                at,
                format!("{shown} has arity {known}, but is used with arity {arity}"),
            );
        }
        let is_near = |f: &&Symbol| name.len() > 1 && spelling::edit(&f.name, name).is_some();
        let advice = match self.symbols.iter().filter(|f| f.arity == arity).find(is_near) {
            Some(meant) => format!(": did you mean {}?", quoted(&meant.name)),
            None => String::new(),
        };
        refuse(at, format!("the problem has no symbol {shown}{advice}"))
    }

    /// The longest name that could start here.
    fn word(&self) -> &'a str {
        let rest = &self.text[self.at..];
        &rest[..rest.find([' ', '(', ')', ',', ';', '|']).unwrap_or(rest.len())]
    }

    /// Takes a name, which may stand between bars. A `]` ends it unless the problem has it there.
    fn name(&mut self) -> Parsed<&'a str> {
        let barred = self.text[self.at..].strip_prefix('|').and_then(|rest| rest.split_once('|'));
        if let Some((name, _)) = barred.filter(|(name, _)| !name.is_empty()) {
            self.at += name.len() + 2;
            return Ok(name);
        }
        let mut name = self.word();
        while !self.is_declared(name)
            && let Some(shorter) = name.strip_suffix(']')
        {
            name = shorter;
        }
        if name.is_empty() {
            return self.unexpected("a term");
        }
        self.at += name.len();
        Ok(name)
    }

    fn skip_spaces(&mut self) {
        self.at = self.text.len() - self.text[self.at..].trim_start_matches(' ').len();
    }

    fn take(&mut self, mark: char) -> bool {
        self.skip_spaces();
        let is_next = self.text[self.at..].starts_with(mark);
        self.at += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, mark: char, expected: &str) -> Parsed<()> {
        if self.take(mark) { Ok(()) } else { self.unexpected(expected) }
    }

    fn unexpected<T>(&self, expected: &str) -> Parsed<T> {
        let found = match self.text[self.at..].chars().next() {
            Some(next) => quoted(&next.to_string()),
            None => "the end".into(),
        };
        refuse(self.at, format!("expected {expected}, found {found}"))
    }
}
