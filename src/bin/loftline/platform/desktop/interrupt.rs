//! Ctrl+C and its kin: the unfinished files are removed, and then the program ends.

use std::fs;
use std::sync::OnceLock;

use super::print_error;
use super::replace::unfinished;

static BEFORE_EXIT: OnceLock<Box<dyn Fn() + Send + Sync>> = OnceLock::new();

/// Has `rescue` run first, on another thread, if the program is interrupted.
#[cfg(feature = "viewer")]
pub fn before_exit(rescue: impl Fn() + Send + Sync + 'static) {
    let _ = BEFORE_EXIT.set(Box::new(rescue));
}

/// Removes the unfinished files. The caller holds on to the list until the end, so that no other is begun.
fn clean_up() -> impl Sized {
    BEFORE_EXIT.get().inspect(|rescue| rescue());
    let unfinished = unfinished();
    let removed = unfinished.iter().filter(|path| fs::remove_file(path).is_ok()).count();
    print_error(if removed > 0 { "error: interrupted; the output is as it was" } else { "error: interrupted" });
    unfinished
}

/// Starts watching. Call it before any thread is started, since threads inherit which signals are blocked.
///
/// The signals are waited for, not handled, so that one which the parent has us ignore stays ignored, as under `nohup`.
#[cfg(unix)]
pub fn watch() {
    use nix::sys::signal::{SigSet, Signal, raise};

    let ignored = ignored_signals();
    let is_heeded = |signal: &Signal| ignored >> (*signal as i32 - 1) & 1 == 0;
    let signals: SigSet = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP].into_iter().filter(is_heeded).collect();
    // With this one blocked, a write past `ulimit -f` fails like any other instead of killing the program.
    let _ = (signals | Signal::SIGXFSZ).thread_block();
    let waiter = std::thread::Builder::new().spawn(move || {
        if let Ok(signal) = signals.wait() {
            let _held = clean_up();
            // Ending by the signal itself is what tells a shell to stop its loop or script too.
            let _ = signals.thread_unblock().and_then(|()| raise(signal));
            // The first process of a container outlives that.
            std::process::exit(128 + signal as i32);
        }
    });
    if waiter.is_err() {
        let _ = signals.thread_unblock();
    }
}

/// A bit for each ignored signal, on Linux, which delivers even those to a thread that waits. The BSDs discard them.
#[cfg(unix)]
fn ignored_signals() -> u128 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|digits| u128::from_str_radix(digits.trim(), 16).ok()).unwrap_or(0)
}

/// Starts watching.
#[cfg(not(unix))]
pub fn watch() {
    /// What Unix shells report for a program ended by Ctrl+C.
    const INTERRUPTED_STATUS: i32 = 130;

    let _ = ctrlc::set_handler(|| {
        let _held = clean_up();
        std::process::exit(INTERRUPTED_STATUS);
    });
}
