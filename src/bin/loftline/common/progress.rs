//! A line on the terminal that says what a long run is doing.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use super::output::is_standard_stream;

/// Work that ends sooner than this shows nothing.
const QUIET_START: Duration = Duration::from_millis(400);

const TICK: Duration = Duration::from_millis(100);

/// It clears itself when dropped.
pub struct Progress(ProgressBar);

impl Progress {
    /// Hidden unless standard error is a terminal that neither the input nor the output is using.
    pub fn new(input: &Path, output: &Path) -> Self {
        let shared = is_standard_stream(input) && io::stdin().is_terminal()
            || is_standard_stream(output) && io::stdout().is_terminal();
        let shown = io::stderr().is_terminal() && !shared;
        Self(if shown {
            ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear)
        } else {
            ProgressBar::hidden()
        })
    }

    pub fn stage(&self, doing: &'static str) {
        let line = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
            let (elapsed, megabytes) = (state.elapsed(), state.pos() / 1_000_000);
            let size = if megabytes > 0 { format!(", {megabytes} MB") } else { String::new() };
            if elapsed >= QUIET_START {
                let _ = write!(out, "{doing}... {:.1} s{size}", elapsed.as_secs_f64());
            }
        };
        if let Some(style) = ProgressStyle::with_template("{line}").ok().filter(|_| !self.0.is_hidden()) {
            self.0.set_style(style.with_key("line", line));
            self.0.enable_steady_tick(TICK);
        }
    }

    /// Starts the last stage, which counts the bytes that go to `out`.
    pub fn writing(&self, out: impl Write) -> impl Write {
        self.stage("writing");
        self.0.wrap_write(out)
    }

    /// Takes the line off the screen while `print` runs.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.0.suspend(print)
    }
}
