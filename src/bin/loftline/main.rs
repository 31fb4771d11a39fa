//! The `loftline` program. It uses the library through its public API only.
//!
//! ```text
//! command_line -> cli ----> gallery -> overlay -> common -> platform
//!              -> viewer -^
//! ```
//!
//! Built for a browser, it has no command line. The page calls `viewer::page` or `cli::bench::page` instead.

#![cfg_attr(
    target_family = "wasm",
    allow(dead_code, reason = "what only the other commands use is left out in linking")
)]
#![cfg_attr(target_family = "wasm", allow(clippy::arc_with_non_send_sync, reason = "on a desktop it is both"))]

mod cli;
#[cfg(not(target_family = "wasm"))]
mod command_line;
mod common;
mod gallery;
mod overlay;
mod platform;
#[cfg(feature = "viewer")]
mod viewer;

#[cfg(not(target_family = "wasm"))]
fn main() -> std::process::ExitCode {
    command_line::run()
}

/// This runs when the module is loaded. A panic cannot unwind there, so the page is told to start afresh.
#[cfg(target_family = "wasm")]
fn main() {
    std::panic::set_hook(Box::new(|panic| platform::browser::host::crash(&panic.to_string())));
}
