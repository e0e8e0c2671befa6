//! The certificate document and its JSON form.

use std::{collections::BTreeSet, io};

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::ser::Formatter;

use crate::cost::CostBound;
use crate::disproof::Disproof;
use crate::limits::{CERTIFICATE_BYTES, CERTIFICATE_ITEMS, PROOF_DEPTH};
use crate::lower_bound::LowerBound;
use crate::proof::Step;
use crate::{Answer, Entries, Number, Problem, Setting, read};

const FORMAT: &str = "surely-certificate";
const LATEST_VERSION: u64 = 2;

/// A problem, a claim about it, and the evidence.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    /// Always `surely-certificate`.
    #[cfg_attr(feature = "json-schema", schemars(extend("const" = FORMAT)))]
    format: String,
    /// The format's version. It is 1 where that can express the certificate.
    #[cfg_attr(feature = "json-schema", schemars(range(min = 1, max = LATEST_VERSION)))]
    version: u64,
    pub problem: Problem,
    /// The cost of a step with each rule. Empty if that is 0 for a free rule, and else 1.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub costs: Vec<Number>,
    pub setting: Setting,
    /// The names that the root of a basic start term may have. Empty if any will do.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub entries: Entries,
    /// `MAYBE` if there is just a `cost_bound`.
    pub claim: Answer,
    /// The proof of the claim's upper side.
    #[serde(default)]
    pub proof: Vec<Step>,
    /// The evidence for the claim's lower side.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub disproof: Option<Disproof>,
    /// The same, where a disproof cannot express it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<LowerBound>,
    /// A bound on the cost in numbers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost_bound: Option<CostBound>,
}

/// The fields that every version has.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

impl Certificate {
    /// A certificate in the oldest format that can express it.
    pub fn new(problem: Problem, setting: Setting, claim: Answer, proof: Vec<Step>) -> Self {
        let format = FORMAT.into();
        Self {
            format,
            version: 1,
            problem,
            costs: vec![],
            setting,
            entries: Entries::new(),
            claim,
            proof,
            disproof: None,
            lower_bound: None,
            cost_bound: None,
        }
        .in_oldest_version()
    }

    /// The certificate with the oldest version that can express it, after a change to its fields.
    pub fn in_oldest_version(self) -> Self {
        // The readers of version 1 knew `to-innermost` for left-linear rules only.
        let moves = self.proof.iter().any(|step| matches!(step, Step::ToInnermost { .. }));
        let compares = self.problem.rules.iter().any(|rule| !rule.lhs.is_linear());
        Self { version: if moves && compares { 2 } else { self.oldest_version() }, ..self }
    }

    /// The version of the format.
    pub fn version(&self) -> u64 {
        self.version
    }

    /// The setting and the entries, in words.
    pub fn setting_text(&self) -> String {
        self.setting.text(&self.entries)
    }

    fn oldest_version(&self) -> u64 {
        let has_new_question = !self.costs.is_empty() || !self.entries.is_empty();
        let has_new_evidence = self.lower_bound.is_some()
            || self.cost_bound.is_some()
            || !self.proof.iter().all(Step::fits_version_1);
        if has_new_question || has_new_evidence { 2 } else { 1 }
    }

    /// Reads a certificate. The caller's stack must have `limits::STACK_BYTES`.
    pub fn from_json(bytes: &[u8]) -> Result<Self, String> {
        if bytes.len() > CERTIFICATE_BYTES {
            return Err(format!("file size exceeds the limit of {CERTIFICATE_BYTES} bytes"));
        }
        read::require_utf8(bytes)?;
        let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
        let census = Census::of(bytes);
        if census.depth > PROOF_DEPTH {
            return Err(format!("proof depth exceeds the limit of {PROOF_DEPTH} levels of JSON"));
        }
        if census.items > CERTIFICATE_ITEMS {
            return Err(format!("the number of items exceeds the limit of {CERTIFICATE_ITEMS}"));
        }
        let Header { format, version } = parse(bytes)?;
        if format != FORMAT {
            return Err(legible(format!("the format is {format:?}, not {FORMAT:?}")));
        }
        if !(1..=LATEST_VERSION).contains(&version) {
            return Err(format!("unknown version {version}: this release reads versions 1 and 2"));
        }
        let certificate: Self = parse(bytes)?;
        if version < certificate.oldest_version() {
            return Err(format!("the certificate says version {version}, but needs version 2"));
        }
        // serde also takes an array of all fields for an object. The text then has too few objects.
        if Census::of(certificate.to_json().as_bytes()).objects != census.objects {
            return Err("an array stands in place of an object".into());
        }
        Ok(certificate)
    }

    /// Writes the certificate with a line for each rule and step, so that diffs stay small.
    pub fn to_json(&self) -> String {
        let mut bytes = Vec::new();
        let mut writer = serde_json::Serializer::with_formatter(&mut bytes, Lines::default());
        self.serialize(&mut writer).expect("writing to memory cannot fail");
        String::from_utf8_lossy(&bytes).into_owned() + "\n"
    }
}

fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    let mut reader = serde_json::Deserializer::from_slice(bytes);
    reader.disable_recursion_limit();
    let value = T::deserialize(&mut reader).and_then(|value| reader.end().map(|()| value));
    value.map_err(|error| legible(error.to_string()))
}

/// Makes a message that quotes the file fit for a terminal. Its end has the place.
fn legible(message: String) -> String {
    let length = message.chars().count();
    let part = |skipped, taken| read::escaped(message.chars().skip(skipped).take(taken));
    if length <= 600 { part(0, length) } else { part(0, 200) + "…" + &part(length - 400, 400) }
}

/// What one pass over JSON text tells, before any memory is spent on it.
#[derive(Default)]
struct Census {
    depth: usize,
    items: usize,
    objects: usize,
}

impl Census {
    fn of(bytes: &[u8]) -> Self {
        let (mut census, mut depth) = (Self::default(), 0_usize);
        let (mut bytes, mut quoted) = (bytes.iter(), false);
        while let Some(byte) = bytes.next() {
            match byte {
                // An escape may spell a `+`.
                b'\\' => census.items += usize::from(bytes.next() == Some(&b'u')),
                b'+' => census.items += 1,
                b'"' => {
                    quoted = !quoted;
                    census.items += usize::from(quoted);
                }
                b'[' | b'{' if !quoted => {
                    depth += 1;
                    census.depth = census.depth.max(depth);
                    census.items += 1;
                    census.objects += usize::from(*byte == b'{');
                }
                b']' | b'}' if !quoted => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        census
    }
}

/// Compact JSON in which each object in an array starts a line.
#[derive(Default)]
struct Lines {
    in_array: bool,
}

impl Formatter for Lines {
    fn begin_array_value<W: ?Sized + io::Write>(
        &mut self,
        to: &mut W,
        first: bool,
    ) -> io::Result<()> {
        self.in_array = true;
        to.write_all(if first { b"" } else { b"," })
    }

    fn begin_object_value<W: ?Sized + io::Write>(&mut self, to: &mut W) -> io::Result<()> {
        self.in_array = false;
        to.write_all(b":")
    }

    fn begin_object<W: ?Sized + io::Write>(&mut self, to: &mut W) -> io::Result<()> {
        to.write_all(if self.in_array { b"\n{" } else { b"{" })
    }
}
