//! Problems, certificates and their file formats. Data only: nothing here reasons about rewriting.
//!
//! The stable interfaces of Surely are its command lines and its file formats. This crate is the
//! plumbing that its two binaries share.

/// Stores a type in JSON as the string that its `Display` and `FromStr` agree on.
macro_rules! stored_as_text {
    ($name:ident, $pattern:expr) => {
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
            }
        }

        #[cfg(feature = "json-schema")]
        impl schemars::JsonSchema for $name {
            fn schema_name() -> std::borrow::Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
                schemars::json_schema!({ "type": "string", "pattern": $pattern })
            }
        }
    };
}

mod answer;
pub mod archive;
mod certificate;
pub mod cost;
pub mod disproof;
pub mod folder;
mod interpretation;
pub mod limits;
pub mod lower_bound;
mod number;
mod polynomial;
mod problem;
pub mod proof;
pub mod read;
mod setting;
pub mod show;
mod term;

pub use answer::{Answer, Bound, Lower, Upper};
pub use certificate::Certificate;
pub use number::Number;
pub use polynomial::{Factor, Monomial, Polynomial};
pub use problem::{Branch, Problem, Rule, Symbol};
pub use setting::{Entries, Goal, PartialSetting, Setting, Start, Strategy};
pub use term::{Node, SymbolId, Term, VariableId};
