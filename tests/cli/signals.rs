//! Sending Unix signals, by name, to the program under test.

use std::process::{Child, Command};

pub fn send(signal: &str, child: &Child) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success());
}

/// Tests that are run in the background or under `nohup` pass on an ignored signal, which no shell can restore.
pub fn is_ignored(signal: &str) -> bool {
    Command::new("sh").args(["-c", &format!("kill -{signal} $$")]).status().unwrap().success()
}
