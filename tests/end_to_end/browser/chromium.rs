//! Drives a headless Chromium through its DevTools pipe. It waits for replies, never for a time.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::{ffi::OsStrExt, fs::MetadataExt};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::{env, fs};

use serde_json::{Value, json};
use tempfile::TempDir;

const FLAGS: [&str; 9] = [
    "--headless",
    "--remote-debugging-pipe",
    "--window-size=1280,2000",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
];

/// A browser with one page.
pub struct Browser {
    process: Child,
    replies: BufReader<ChildStdout>,
    /// Holds the profile and the log.
    folder: TempDir,
    /// Names the page in each command.
    session: Option<Value>,
    commands: u64,
    events: Vec<Value>,
}

fn executable() -> PathBuf {
    let path = env::var_os("PATH").unwrap_or_default();
    let names = ["chromium", "chromium-browser", "google-chrome"];
    let mut candidates = env::split_paths(&path).flat_map(|dir| names.map(|name| dir.join(name)));
    let found = env::var_os("CHROMIUM").map(PathBuf::from);
    found
        .or_else(|| candidates.find(|file| file.is_file()))
        .expect("Chromium on PATH or in CHROMIUM")
}

impl Browser {
    /// Loads a file with its content security policy off, so that the policy hides no mistake.
    pub fn open(file: &Path) -> Self {
        let folder = TempDir::new().expect("a temporary folder");
        let is_root = folder.path().metadata().expect("its owner").uid() == 0;
        // Chromium reads commands from descriptor 3 and replies on 4.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >&2"#])
            .arg(executable())
            .args(FLAGS)
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
            .arg("about:blank")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(fs::File::create(folder.path().join("log")).expect("a log file"))
            .spawn()
            .expect("a shell");
        let replies = BufReader::new(process.stdout.take().expect("a pipe"));
        let mut browser =
            Self { process, replies, folder, session: None, commands: 0, events: Vec::new() };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attach = json!({"targetId": target["targetId"], "flatten": true});
        browser.session = Some(browser.call("Target.attachToTarget", attach)["sessionId"].take());
        browser.call("Page.enable", json!({}));
        browser.call("Network.enable", json!({}));
        browser.call("Page.setLifecycleEventsEnabled", json!({"enabled": true}));
        browser.call("Page.setBypassCSP", json!({"enabled": true}));
        let encode = |&byte: &u8| if byte == b'/' { "/".into() } else { format!("%{byte:02X}") };
        let path: String = file.as_os_str().as_bytes().iter().map(encode).collect();
        let visit = browser.call("Page.navigate", json!({"url": format!("file://{path}")}));
        assert_eq!(visit.get("errorText"), None, "{}", file.display());
        let is_load = |event: &Value| {
            event["params"]["name"] == "load" && event["params"]["loaderId"] == visit["loaderId"]
        };
        while !browser.events.iter().any(is_load) {
            let event = browser.receive();
            browser.events.push(event);
        }
        browser
    }

    /// The value of a JavaScript expression in the page.
    pub fn evaluate(&mut self, expression: &str) -> Value {
        let request = json!({"expression": expression, "returnByValue": true});
        let mut reply = self.call("Runtime.evaluate", request);
        assert_eq!(reply.get("exceptionDetails"), None, "{expression}");
        reply["result"]["value"].take()
    }

    /// A string property of each element that a CSS selector matches.
    pub fn each(&mut self, selector: &str, property: &str) -> Vec<String> {
        let all = format!("[...document.querySelectorAll({})]", json!(selector));
        let values = self.evaluate(&format!("{all}.map(element => element.{property})"));
        serde_json::from_value(values).expect("strings")
    }

    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        self.each(selector, "textContent")
    }

    /// Clicks with the mouse on the middle of an element.
    pub fn click(&mut self, selector: &str) {
        let element = format!("document.querySelector({})", json!(selector));
        let point = self.evaluate(&format!(
            "{{ const box = {element}.getBoundingClientRect();
                [box.x + box.width / 2, box.y + box.height / 2] }}"
        ));
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({"type": kind, "x": point[0], "y": point[1], "button": "left", "clickCount": 1});
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    /// Lays the page out as a phone of this width does, in CSS pixels.
    pub fn narrow_to(&mut self, width: u32) {
        let screen =
            json!({"width": width, "height": 2000, "deviceScaleFactor": 1, "mobile": false});
        self.call("Emulation.setDeviceMetricsOverride", screen);
    }

    /// How many resources have been requested, the page included.
    pub fn requests(&self) -> usize {
        self.events.iter().filter(|event| event["method"] == "Network.requestWillBeSent").count()
    }

    fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.commands += 1;
        let mut command = json!({"id": self.commands, "method": method, "params": parameters});
        if let Some(session) = &self.session {
            command["sessionId"] = session.clone();
        }
        // If the browser has gone, `receive` says why.
        _ = write!(self.process.stdin.as_ref().expect("a pipe"), "{command}\0");
        loop {
            let mut message = self.receive();
            if message["id"] == self.commands {
                assert_eq!(message.get("error"), None, "{command}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    fn receive(&mut self) -> Value {
        let mut message = Vec::new();
        self.replies.read_until(0, &mut message).expect("a readable pipe");
        let log = || fs::read_to_string(self.folder.path().join("log")).unwrap_or_default();
        assert_eq!(message.pop(), Some(0), "the browser has ended:\n{}", log());
        serde_json::from_slice(&message).expect("JSON")
    }
}

impl Drop for Browser {
    /// Chromium ends when its pipe closes, which `wait` does first.
    fn drop(&mut self) {
        _ = self.process.wait();
    }
}
