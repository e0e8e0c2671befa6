//! `surely competition`: the calling convention of the Termination and Complexity Competition.

use std::path::{Path, PathBuf};
use std::{env, process::ExitCode, time::Duration};

use clap::Args;
use surely_schema::Goal::{self, Complexity, Termination};
use surely_schema::Start::{self, All, Basic};
use surely_schema::Strategy::{self, Full, Innermost};
use surely_schema::{Answer, Bound, Entries, PartialSetting, Setting, Upper};

use super::prove::{self, HIGHEST_EFFORT};
use super::requirement;
use crate::present::Account;
use crate::session::{self, Request};
use crate::subject::Subject;
use crate::{diagnosis, interrupt, output};

/// The resident memory at which the search stops with its best answer.
const MEBIBYTES: u32 = 4096;

/// The variable in which `solver` gives the number of its process. It cannot pass on SIGKILL.
const SOLVER_PID: &str = "SURELY_SOLVER_PID";

const CATEGORIES: [(&str, Strategy, Start, Goal); 6] = [
    ("PTRS_Standard", Full, All, Termination),
    ("PTRS_Innermost", Innermost, All, Termination),
    ("Runtime_Complexity_Full_Rewriting", Full, Basic, Complexity),
    ("Runtime_Complexity_Innermost_Rewriting", Innermost, Basic, Complexity),
    ("Derivational_Complexity_Full_Rewriting", Full, All, Complexity),
    ("Derivational_Complexity_Innermost_Rewriting", Innermost, All, Complexity),
];

const EXAMPLES: &str = "\
Examples:
  surely competition --name
  surely competition --timeout=60 --category=PTRS_Innermost walk.ari
  surely competition --category=PTRS_Standard --cert walk.ari | tail -n +2 | surely-check -";

#[derive(Args)]
#[command(
    override_usage = "surely competition --category=CATEGORY [OPTIONS] FILE\n       \
                      surely competition --name",
    after_help = format!("Categories:\n  {}\n\n{EXAMPLES}", category_names().join("\n  ")),
)]
pub struct Competition {
    /// A problem in ARI or in the .ptrs/.trs notation, or - for standard input
    #[arg(required_unless_present = "name")]
    file: Option<PathBuf>,
    /// Print the name of the entry
    #[arg(long)]
    name: bool,
    /// Fixes the strategy, the start terms and the goal, whatever the file says. A complexity
    /// category also gets a lower bound, as with prove --tight
    #[arg(long, required_unless_present = "name")]
    category: Option<String>,
    /// The wall-clock limit. The answer comes before it
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = prove::seconds)]
    timeout: Duration,
    /// Follow the answer with its certificate for surely-check, in place of the readable proof
    #[arg(long)]
    cert: bool,
    /// Print each better answer on standard error as soon as it is certified
    #[arg(long)]
    progress: bool,
}

impl Competition {
    pub fn run(self) -> Result<ExitCode, String> {
        if let Some(solver) = env::var(SOLVER_PID).ok().and_then(|digits| digits.parse().ok()) {
            interrupt::follow_parent(solver);
        }
        let text = match (&self.category, &self.file) {
            (Some(category), Some(file)) if !self.name => {
                self.solve(category, file).unwrap_or_else(|cause| {
                    output::print_aside(&format!("error: {cause}\n"));
                    format!("{}\n", Answer::default())
                })
            }
            _ => "Surely\n".into(),
        };
        output::print(&text).map(|()| ExitCode::SUCCESS)
    }

    fn solve(&self, category: &str, file: &Path) -> Result<String, String> {
        let deadline = session::deadline(search_time(self.timeout));
        let (setting, effort) = (setting(category)?, HIGHEST_EFFORT);
        let file = prove::load(file)?;
        let Setting { strategy, start, goal } = setting;
        let flags =
            PartialSetting { strategy: Some(strategy), start: Some(start), goal: Some(goal) };
        let (subject, require) = (Subject::new(&file, flags, &Entries::new())?, file.require);
        let tight = setting.goal == Complexity;
        let request = Request {
            subject: subject.clone(),
            require,
            tight,
            effort,
            deadline,
            mebibytes: MEBIBYTES,
        };
        let outcome = prove::search(request.clone(), self.progress)?;
        let answer = outcome.answer();
        if let Some(shortfall) = requirement::shortfall(require, answer, setting.goal) {
            output::note(&shortfall);
        }
        let evidence = if self.cert {
            outcome.best.map(|best| best.json).unwrap_or_default()
        } else {
            let account = diagnosis::is_due(&outcome).then(|| {
                let diagnosis = diagnosis::without_searching(&request, &outcome);
                Account::new(&diagnosis, &subject, &file.lines)
            });
            let report = prove::report(&outcome, account, &subject, &file.lines);
            report.split_once('\n').unwrap_or_default().1.into()
        };
        Ok(format!("{}\n{evidence}", in_competition_terms(answer)))
    }
}

pub fn category_names() -> [&'static str; CATEGORIES.len()] {
    CATEGORIES.map(|(name, ..)| name)
}

fn setting(category: &str) -> Result<Setting, String> {
    let known = CATEGORIES.into_iter().find(|(name, ..)| *name == category);
    known.map(|(_, strategy, start, goal)| Setting { strategy, start, goal }).ok_or_else(|| {
        format!("unknown category {category:?}; expected one of {}", category_names().join(", "))
    })
}

/// The competition's clock also runs while the container starts, the proof is printed and the
/// memory is released.
fn search_time(timeout: Duration) -> Duration {
    timeout - (timeout / 4).min(Duration::from_secs(3))
}

/// The competition has no bound between the polynomials and `FINITE`.
fn in_competition_terms(answer: Answer) -> Answer {
    let upper = answer.upper.map(|upper| match upper {
        Upper::Bound(Bound::Exponential | Bound::DoublyExponential) => Upper::Bound(Bound::Finite),
        upper => upper,
    });
    Answer { upper, ..answer }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_exponential_bounds_are_renamed() {
        let written = |answer: &str| in_competition_terms(answer.parse().unwrap()).to_string();
        for answer in ["WORST_CASE(?,EXP)", "WORST_CASE(?,2-EXP)", "WORST_CASE(?,FINITE)"] {
            assert_eq!(written(answer), "WORST_CASE(?,FINITE)");
        }
        assert_eq!(written("WORST_CASE(NON_POLY,EXP)"), "WORST_CASE(NON_POLY,FINITE)");
        for answer in [
            "MAYBE",
            "WORST_CASE(?,O(1))",
            "WORST_CASE(?,O(n^7))",
            "WORST_CASE(Omega(n^2),O(n^2))",
            "WORST_CASE(NON_POLY,?)",
            "WORST_CASE(INF,?)",
            "WORST_CASE(?,SAST)",
            "WORST_CASE(?,AST)",
            "WORST_CASE(Non-SAST,AST)",
            "WORST_CASE(Non-AST,?)",
        ] {
            assert_eq!(written(answer), answer);
        }
    }

    #[test]
    fn the_search_leaves_a_margin() {
        for (timeout, search) in [(1_000, 750), (60_000, 57_000), (300_000, 297_000)] {
            assert_eq!(search_time(Duration::from_millis(timeout)).as_millis(), search);
        }
    }
}
