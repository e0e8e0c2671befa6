//! Builds the two binaries, and runs them in a folder of their own.

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use serde_json::Value;
use surely_schema::{Answer, Certificate, Upper};
use tempfile::TempDir;

/// A walk that drifts to 0, in linear expected time in every setting.
pub const WALK: &str = "(VAR x) (RULES walk(s(x)) -> 3/4 : walk(x) || 1/4 : walk(s(s(x))))";

/// A walk that reaches 0 with probability 1, in infinite expected time.
pub const FAIR_WALK: &str = "(VAR x) (RULES walk(s(x)) -> 1/2 : walk(x) || 1/2 : walk(s(s(x))))";

/// A walk that may never reach 0.
pub const RISING_WALK: &str = "(VAR x) (RULES walk(s(x)) -> 1/3 : walk(x) || 2/3 : walk(s(s(x))))";

/// The Collatz iteration. Whether it ends is an open question, so this stays `MAYBE`.
pub const COLLATZ: &str = "(VAR x n) (RULES
    collatz(s(s(x)))  -> collatz(next(x, s(s(x))))
    next(s(s(x)), n)  -> next(x, n)
    next(0, n)        -> half(n)
    next(s(0), n)     -> s(triple(n))
    half(0)           -> 0
    half(s(s(x)))     -> s(half(x))
    triple(0)         -> 0
    triple(s(x))      -> s(s(s(triple(x)))))";

/// The Collatz iteration, stopped at random. AST is plain. SAST fails if some sequence keeps growing
/// fast, which is an open question, so a search at a high effort goes on long after its first proof.
pub const HALTING_COLLATZ: &str = "(VAR x) (RULES
    run(x)        -> 1/10 : stop || 9/10 : run(out(next(x)))
    next(0)       -> even(0)
    next(s(0))    -> odd(s(s(0)))
    next(s(s(x))) -> more(next(x))
    more(even(x)) -> even(s(x))
    more(odd(x))  -> odd(s(s(s(x))))
    out(even(x))  -> x
    out(odd(x))   -> x)";

/// The flags of the four settings. The first is the narrowest and the last the widest.
pub const SETTINGS: [&str; 4] = [
    "--strategy innermost --start basic",
    "--strategy innermost --start all",
    "--strategy full --start basic",
    "--strategy full --start all",
];

/// Cargo gives a test the binaries of its own package only, so these are built here.
static BINARIES: LazyLock<HashMap<String, PathBuf>> = LazyLock::new(|| {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().expect("a target folder");
    let build = Command::new(env!("CARGO"))
        .current_dir(repository())
        .args(["build", "--locked", "--workspace", "--bins"])
        .args(["--profile", if cfg!(debug_assertions) { "dev" } else { "release" }])
        .args(["--message-format", "json-render-diagnostics", "--target-dir"])
        .arg(target)
        .output()
        .expect("cargo starts");
    assert!(build.status.success(), "{}", String::from_utf8_lossy(&build.stderr));
    let binary = |line: &str| {
        let message: Value = serde_json::from_str(line).ok()?;
        Some((message["target"]["name"].as_str()?.into(), message["executable"].as_str()?.into()))
    };
    String::from_utf8_lossy(&build.stdout).lines().filter_map(binary).collect()
});

pub fn binary(name: &str) -> &'static Path {
    &BINARIES[name]
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the workspace's root")
}

/// The sorted names in a folder.
pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).expect("a folder").map(|entry| entry.expect("an entry"));
    let mut names: Vec<String> =
        entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    names
}

/// A problem file with these rules, whose variables are `x`, `y` and `z`.
pub fn system(rules: &str) -> String {
    format!("(VAR x y z)\n(RULES\n{rules}\n)\n")
}

/// Proves a problem in a new folder. See [`Folder::certified`].
#[track_caller]
pub fn certified(problem: impl AsRef<[u8]>, flags: &str) -> Run {
    Folder::new(problem).certified(flags)
}

/// A temporary working folder with a file `problem`. Arguments are separated by spaces.
pub struct Folder(TempDir);

impl Folder {
    pub fn new(problem: impl AsRef<[u8]>) -> Self {
        let folder = Self(TempDir::new().expect("a temporary folder"));
        folder.write("problem", problem);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn names(&self) -> Vec<String> {
        names_in(self.0.path())
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).expect("a writable folder");
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect("a text file")
    }

    /// What [`Folder::certified`] wrote.
    #[track_caller]
    pub fn certificate(&self) -> Certificate {
        Certificate::from_json(self.read("proof.json").as_bytes()).expect("a certificate")
    }

    pub fn surely(&self, arguments: &str) -> Run {
        self.run("surely", arguments)
    }

    /// Runs `surely prove` with so long a timeout that the machine's speed decides nothing.
    pub fn prove(&self, arguments: &str) -> Run {
        self.surely(&format!("prove {arguments} --timeout 3600"))
    }

    pub fn check(&self, arguments: &str) -> Run {
        self.run("surely-check", arguments)
    }

    /// Proves `problem`, and asserts that `surely-check` certifies any answer but `MAYBE` from
    /// `proof.json`, for this problem and setting. Flags that both binaries know go to both.
    #[track_caller]
    pub fn certified(&self, flags: &str) -> Run {
        let run = self.prove(&format!("problem --certificate proof.json {flags}"));
        let answer = run.answer();
        if answer != Answer::default() {
            let words: Vec<&str> = flags.split_whitespace().collect();
            let setting = words
                .windows(2)
                .filter(|flag| ["--strategy", "--start", "--entry"].contains(&flag[0]));
            let setting = setting.collect::<Vec<_>>().concat().join(" ");
            let check = self.check(&format!("proof.json --problem problem {setting}"));
            assert_eq!(check.code, Some(0), "{check}");
            assert_eq!(check.line(0), format!("CERTIFIED {answer}"), "{check}");
            assert_eq!(check.line(1), run.line(1), "{check}");
        }
        run
    }

    /// Standard input is the file `input`, if the test has written one.
    fn run(&self, binary: &str, arguments: &str) -> Run {
        let output = Command::new(&BINARIES[binary])
            .current_dir(&self.0)
            .args(arguments.split_whitespace())
            .stdin(File::open(self.path("input")).map_or(Stdio::null(), Stdio::from))
            .output()
            .expect("the binary starts");
        let problem = fs::read(self.path("problem")).unwrap_or_default();
        Run {
            context: format!("{}\n$ {binary} {arguments}", String::from_utf8_lossy(&problem)),
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).expect("UTF-8 output"),
            stderr: String::from_utf8(output.stderr).expect("UTF-8 errors"),
        }
    }
}

/// A finished command.
pub struct Run {
    context: String,
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn line(&self, number: usize) -> &str {
        self.stdout.lines().nth(number).unwrap_or_default()
    }

    /// The prover's answer. Standard error has only warnings about the file, so the checker
    /// rejected no proof on the way.
    #[track_caller]
    pub fn answer(&self) -> Answer {
        assert_eq!(self.code, Some(0), "{self}");
        assert!(self.stderr.lines().all(|line| line.contains(": warning: ")), "{self}");
        self.line(0).parse().unwrap_or_else(|cause| panic!("{cause}\n{self}"))
    }

    /// Asserts both sides of the answer, as in `"Non-SAST,AST"`.
    #[track_caller]
    pub fn answers(&self, sides: &str) {
        assert_eq!(self.answer().to_string(), format!("WORST_CASE({sides})"), "{self}");
    }

    /// Asserts the upper side of the answer, which must be tight.
    #[track_caller]
    pub fn proves(&self, bound: &str) {
        assert_eq!(self.answer().upper, Some(upper(bound)), "{self}");
    }

    /// Asserts this upper side or a better one.
    #[track_caller]
    pub fn proves_at_least(&self, bound: &str) {
        assert!(self.answer().upper.is_some_and(|found| found.implies(upper(bound))), "{self}");
    }

    /// Asserts that the answer has no upper side. It may be a disproof.
    #[track_caller]
    pub fn proves_no_bound(&self) {
        assert_eq!(self.answer().upper, None, "{self}");
    }

    #[track_caller]
    pub fn prints(&self, text: &str) {
        assert!(self.stdout.contains(text), "expected {text:?}\n{self}");
    }

    /// Asserts exit code 2, no answer, and an error whose first line has the cause.
    #[track_caller]
    pub fn is_unusable(&self, cause: &str) {
        assert_eq!((self.code, self.stdout.as_str()), (Some(2), ""), "{self}");
        let error = self.stderr.lines().next().unwrap_or_default();
        assert!(
            error.starts_with("error: ") && error.contains(cause),
            "expected {cause:?}\n{self}"
        );
    }

    #[track_caller]
    pub fn is_rejected(&self, reason: &str) {
        assert_eq!(self.code, Some(1), "{self}");
        assert!(self.stdout.starts_with("REJECTED"), "{self}");
        self.prints(reason);
    }
}

impl std::fmt::Display for Run {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}\n{}{}exit code {:?}", self.context, self.stdout, self.stderr, self.code)
    }
}

#[track_caller]
fn upper(bound: &str) -> Upper {
    bound.parse().expect("a bound")
}
