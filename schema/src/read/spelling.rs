//! The one keystroke that may part two words.

/// What turns the word that was meant into the word that was written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Swapped,
    Dropped(char),
    Added(char),
    Replaced { meant: char, written: char },
}

#[derive(Clone, Copy)]
pub struct Edit {
    pub change: Change,
    /// The character before the change, unless that is at the start.
    pub after: Option<char>,
    pub is_at_end: bool,
}

/// `None` if the words are equal, or further apart.
pub fn edit(meant: &str, written: &str) -> Option<Edit> {
    let (meant, written): (Vec<_>, Vec<_>) = (meant.chars().collect(), written.chars().collect());
    let shared = meant.iter().zip(&written).take_while(|(a, b)| a == b).count();
    let (change, rest) = match (&meant[shared..], &written[shared..]) {
        ([a, b, rest @ ..], [c, d, other @ ..]) if (a, b) == (d, c) && rest == other => {
            (Change::Swapped, rest)
        }
        (&[meant, ref rest @ ..], &[written, ref other @ ..]) if rest == other => {
            (Change::Replaced { meant, written }, rest)
        }
        ([dropped, rest @ ..], other) if rest == other => (Change::Dropped(*dropped), rest),
        (rest, [added, other @ ..]) if rest == other => (Change::Added(*added), rest),
        _ => return None,
    };
    Some(Edit { change, after: meant[..shared].last().copied(), is_at_end: rest.is_empty() })
}
