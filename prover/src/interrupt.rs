//! Notices that the user wants the process to end, so that it can first hand over what it has.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, OnceLock};
use std::{ffi::c_int, process, time::Duration};

use signal_hook::consts::{SIGINT, SIGTERM};

/// How long a command may take to hand over, as its output may be blocked. A second signal does
/// not shorten this: `timeout` and `solver` both deliver one request twice.
pub const GRACE: Duration = Duration::from_secs(10);

/// The number of the latest signal, or 0.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// Tells whether the process that waits for the answer is gone.
static IS_ORPHAN: OnceLock<Box<dyn Fn() -> bool + Send + Sync>> = OnceLock::new();

/// From now on, a signal that asks the process to end only shows in [`received`].
pub fn catch() -> Result<(), String> {
    for signal in [SIGINT, SIGTERM].into_iter().chain(hangup()) {
        signal_hook::flag::register_usize(signal, CAUGHT.clone(), signal as usize)
            .map_err(|error| format!("cannot catch signal {signal}: {error}"))?;
    }
    Ok(())
}

/// SIGHUP, unless it is ignored, as under `nohup`. Only Linux tells.
#[cfg(target_os = "linux")]
fn hangup() -> Option<c_int> {
    use signal_hook::consts::SIGHUP;

    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    let ignored = u64::from_str_radix(mask.trim(), 16).ok()?;
    (ignored & (1 << (SIGHUP - 1)) == 0).then_some(SIGHUP)
}

#[cfg(not(target_os = "linux"))]
fn hangup() -> Option<c_int> {
    None
}

/// From now on, the end of the parent counts as SIGTERM. `waiting` is the number of the parent or
/// of a process above it, which may have ended before this call.
#[cfg(unix)]
pub fn follow_parent(waiting: u32) {
    use std::{os::unix::process::parent_id, path::Path};

    let parent = parent_id();
    let was_gone =
        Path::new("/proc/self").exists() && !Path::new(&format!("/proc/{waiting}")).exists();
    let _ = IS_ORPHAN.set(Box::new(move || was_gone || parent_id() != parent));
}

#[cfg(not(unix))]
pub fn follow_parent(_waiting: u32) {}

/// The signal that has asked the process to end, if one has.
pub fn received() -> Option<c_int> {
    match CAUGHT.load(Relaxed) {
        0 if IS_ORPHAN.get().is_some_and(|is_orphan| is_orphan()) => Some(SIGTERM),
        0 => None,
        signal => Some(signal as c_int),
    }
}

/// Ends the process by the signal that it has received, if any. That, and no exit code, makes a
/// shell leave its loop.
pub fn obey() {
    if let Some(signal) = received() {
        let _ = signal_hook::low_level::emulate_default_handler(signal);
        process::exit(128 + signal);
    }
}
