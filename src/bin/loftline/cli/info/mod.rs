//! `loftline info`: what a file holds, and what was skipped.

mod facts;
mod parts;
mod text;

use std::path::{Path, PathBuf};

use anyhow::Result;

use self::facts::FileFacts;
use crate::common::{input, output};

const EXAMPLES: &str = "Examples:
  loftline info part.dxf
  loftline info part.dxf --layer CUT --all
  loftline info scene.json --json";

/// Show what a file holds, and what was skipped
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The file to read, or - for standard input
    file: PathBuf,

    /// Print JSON, with every curve, surface and part
    #[arg(long)]
    json: bool,

    /// List every layer, curve, surface and part, however many there are
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    input: input::Options,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let import = arguments.input.load_quietly(&arguments.file)?;
    let listed = if arguments.all || arguments.json { usize::MAX } else { text::MOST_ROWS };
    let facts = FileFacts::new(input::name(&arguments.file), &import, listed);
    output::write(Path::new("-"), |out| {
        if arguments.json {
            serde_json::to_writer_pretty(&mut *out, &facts)?;
            writeln!(out)
        } else {
            text::write(&facts, listed, out)
        }
    })
}
