//! `surely show`: checks a certificate, and presents its proof.

mod source;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use surely_schema::limits::CERTIFICATE_BYTES;
use surely_schema::{Certificate, read};

use super::destination::{Destination, Document};
use crate::output;
use crate::present::{self, cost::Report};

const AFTER_HELP: &str = "\
Exit codes: 0 shown, 1 rejected, 2 unusable input.

Examples:
  surely show walk.json
  surely show walk.json --problem walk.ptrs
  surely show walk.json --html walk.html
  surely show --html walk.json > walk.html";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
#[command(override_usage = "surely show <CERTIFICATE> [--problem FILE] [--html [FILE]]")]
pub struct Show {
    /// A certificate, or - for standard input
    #[arg(required_unless_present = "html")]
    certificate: Option<PathBuf>,
    /// Show the line of each rule in this file. A certificate about other rules is rejected
    #[arg(long, value_name = "FILE")]
    problem: Option<PathBuf>,
    /// Write one self-contained web page, to FILE or else to standard output. Replaces nothing but
    /// such a page
    #[arg(long, value_name = "FILE")]
    html: Option<Option<PathBuf>>,
}

/// What to write, and where.
enum Format {
    Text,
    Page(Destination),
}

fn reject(reason: &str) -> Result<ExitCode, String> {
    output::print(&format!("REJECTED {reason}\n")).map(|()| ExitCode::FAILURE)
}

impl Show {
    pub fn run(self) -> Result<ExitCode, String> {
        let problem = self.problem.clone();
        let (path, format) = self.request()?;
        if path.as_os_str() == "-" && problem.as_ref() == Some(&path) {
            return Err("the certificate and the problem cannot both be standard input".into());
        }
        let file = problem.as_deref().map(read::file).transpose()?;
        let bytes = read::bytes(&path, CERTIFICATE_BYTES)?;
        let certificate = Certificate::from_json(&bytes)
            .map_err(|cause| format!("{}: {cause}", path.display()))?;
        let trace = match surely_check::explain(&certificate) {
            Ok(trace) => trace,
            Err(rejection) => return reject(&rejection.to_string()),
        };
        let lines = match file.map(|file| source::lines(&certificate, &file)).transpose() {
            Ok(lines) => lines,
            Err(why) => return reject(&format!("the certificate is about another problem: {why}")),
        };
        let lines = lines.as_deref();
        let name = path.file_name().filter(|name| *name != "-").map(|name| name.to_string_lossy());
        let numbers =
            certificate.cost_bound.is_some().then(|| Report::of_certificate(&certificate, &trace));
        match (format, numbers) {
            (Format::Text, Some(report)) => output::print(&report.text())?,
            (Format::Text, None) => output::print(&present::text(&certificate, &trace, lines))?,
            (Format::Page(to), Some(report)) => to.write(&present::cost_page(&report))?,
            (Format::Page(to), None) => {
                to.write(&present::proof_page(&certificate, &trace, name.as_deref(), lines))?;
            }
        }
        Ok(ExitCode::SUCCESS)
    }

    /// The certificate's path, and the format.
    fn request(self) -> Result<(PathBuf, Format), String> {
        match (self.certificate, self.html) {
            (Some(path), None) => Ok((path, Format::Text)),
            // In `--html CERTIFICATE` the flag has taken the only path.
            (Some(path), Some(None)) | (None, Some(Some(path))) => {
                Ok((path, Format::Page(Destination::StandardOutput)))
            }
            (Some(path), Some(Some(file))) => {
                // An audit would take the page for a certificate.
                if file.extension().is_some_and(|extension| extension == "json") {
                    return Err(format!("{} is no name for a web page", file.display()));
                }
                let destination = Destination::new(&file, Document::Page, &path)?;
                Ok((path, Format::Page(destination)))
            }
            (None, _) => Err("no certificate given; see surely show --help".into()),
        }
    }
}
