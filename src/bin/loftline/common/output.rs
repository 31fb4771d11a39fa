//! Writing results and messages.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result};

use crate::platform;

pub use crate::platform::is_standard_stream;

/// What messages call an output.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) { "standard output".to_owned() } else { path.display().to_string() }
}

/// An error in the command line, which ends the program with status 2.
pub fn usage(message: impl Display) -> anyhow::Error {
    clap::Error::raw(clap::error::ErrorKind::ValueValidation, format!("{message}\n")).into()
}

/// Text from a file, without the control characters that a terminal would obey.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// Prints a [`printable`] line to standard error.
pub fn say(line: impl Display) {
    platform::print_error(&printable(&line.to_string()));
}

/// A number with its noun, such as `1 curve` or `2 curves`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The format that the extension of `path` stands for. If there is none, the error offers `choices`.
pub fn format<F>(path: &Path, from_extension: fn(&str) -> Option<F>, choices: &str) -> Result<F> {
    path.extension().and_then(|extension| from_extension(extension.to_str()?)).ok_or_else(|| {
        let name = name(path);
        usage(format_args!("cannot tell which format to write to {name}; give --format or an extension: {choices}"))
    })
}

/// Refuses, before any long work, an output that is one of the inputs or has nowhere to go.
pub fn check(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    if platform::is_an_input(path, inputs) {
        return Err(usage(format_args!(
            "writing to {} would overwrite the input; give the output another name",
            name(path)
        )));
    }
    platform::check_destination(path).with_context(|| format!("cannot write {}", name(path)))
}

/// Writes what `content` produces to `path`, or to standard output for `-`. A file appears whole or not at all.
pub fn write<T>(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T> {
    platform::write(path, content).with_context(|| format!("cannot write {}", name(path)))
}
