//! Which runs a claim is about, and which question it answers.

use std::{collections::BTreeSet, fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{read, show};

/// Defines a choice between two words, spelled alike in flags, output and JSON.
macro_rules! choice {
    ($doc:literal, $name:ident, $default:ident = $first:literal, $other:ident = $second:literal) => {
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub enum $name {
            #[default]
            $default,
            $other,
        }

        stored_as_text!($name, concat!("^(", $first, "|", $second, ")$"));

        impl FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                match text {
                    $first => Ok(Self::$default),
                    $second => Ok(Self::$other),
                    _ => Err(format!("expected {} or {}, found {text:?}", $first, $second)),
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(if *self == Self::$default { $first } else { $second })
            }
        }
    };
}

choice!("Where a step may happen.", Strategy, Innermost = "innermost", Full = "full");
choice!("Which terms a run may start from.", Start, Basic = "basic", All = "all");
choice!("The question asked.", Goal, Complexity = "complexity", Termination = "termination");

/// A complete setting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Setting {
    pub strategy: Strategy,
    pub start: Start,
    pub goal: Goal,
}

/// What a file or a command line says about the setting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PartialSetting {
    pub strategy: Option<Strategy>,
    pub start: Option<Start>,
    pub goal: Option<Goal>,
}

impl PartialSetting {
    /// Fills the gaps from `fallback`.
    pub fn or(self, fallback: Setting) -> Setting {
        Setting {
            strategy: self.strategy.unwrap_or(fallback.strategy),
            start: self.start.unwrap_or(fallback.start),
            goal: self.goal.unwrap_or(fallback.goal),
        }
    }
}

/// The names that the root of a basic start term may have. Empty if any will do.
pub type Entries = BTreeSet<String>;

impl Setting {
    /// The setting in words, with the entries that limit its start terms.
    pub fn text(self, entries: &Entries) -> String {
        let Self { strategy, start, goal } = self;
        let names = entries.iter().map(|name| read::escaped(name.chars()));
        let limit = match entries.len() {
            0 => String::new(),
            1 => format!(" with the entry {}", show::join(names, "", show::WIDTH)),
            _ => format!(" with the entries {}", show::join(names, " and ", 4 * show::WIDTH)),
        };
        format!("{strategy} rewriting, {start} start terms{limit}, goal {goal}")
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(&Entries::new()))
    }
}
