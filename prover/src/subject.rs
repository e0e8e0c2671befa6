//! What a search is about: a problem file under the flags.

use surely_schema::proof::Step;
use surely_schema::read::ProblemFile;
use surely_schema::{
    Answer, Certificate, Entries, Number, PartialSetting, Problem, Setting, Start,
};

/// Rules with their costs, and the runs in question.
#[derive(Clone, PartialEq)]
pub struct Subject {
    pub problem: Problem,
    /// As in a certificate: empty if each rule is free or costs 1.
    pub costs: Vec<Number>,
    pub setting: Setting,
    pub entries: Entries,
}

impl Subject {
    /// The flags override the file. An entry among them asks for basic start terms.
    pub fn new(
        file: &ProblemFile,
        flags: PartialSetting,
        entries: &Entries,
    ) -> Result<Self, String> {
        let start = flags.start.or((!entries.is_empty()).then_some(Start::Basic));
        let setting = PartialSetting { start, ..flags }.or(file.setting.or(Setting::default()));
        let entries = file.entries_under(entries, start)?;
        Ok(Self { problem: file.problem.clone(), costs: file.costs.clone(), setting, entries })
    }

    /// What a certificate is about.
    pub fn of(certificate: &Certificate) -> Self {
        let Certificate { problem, costs, setting, entries, .. } = certificate;
        let (problem, costs, entries) = (problem.clone(), costs.clone(), entries.clone());
        Self { problem, costs, setting: *setting, entries }
    }

    /// A certificate about it. After a change to its fields, call `in_oldest_version`.
    pub fn certificate(&self, claim: Answer, proof: Vec<Step>) -> Certificate {
        let mut certificate = Certificate::new(self.problem.clone(), self.setting, claim, proof);
        (certificate.costs, certificate.entries) = (self.costs.clone(), self.entries.clone());
        certificate.in_oldest_version()
    }

    /// The setting and the entries, in words.
    pub fn setting_text(&self) -> String {
        self.setting.text(&self.entries)
    }
}
