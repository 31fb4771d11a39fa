//! Reads the command line and hands it to `cli` or to `viewer`, which know nothing of each other.

use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use crate::cli;
use crate::common::output;
use crate::platform::desktop::interrupt;
#[cfg(feature = "viewer")]
use crate::viewer;

const EXAMPLES: &str = "\
Without a command it opens the viewer on a gallery of short lessons.

Examples:
  loftline view part.dxf
  loftline render part.dxf -o part.png
  loftline cut part.dxf -o part.gcode --preview job.png
  loftline flatten part.dxf -o lines.csv --tolerance 0.02
  loftline info part.dxf

Exit status: 0 done, 1 the input or the device is at fault, 2 the command line is.";

const COMPLETION_EXAMPLES: &str = "\
Examples:
  source <(loftline completions bash)
  loftline completions fish > loftline.fish";

/// Draws splines and turns them into polylines, within a tolerance that is a promise.
#[derive(Parser)]
#[command(name = "loftline", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Option<ProgramCommand>,
}

#[derive(Subcommand)]
enum ProgramCommand {
    #[cfg(feature = "viewer")]
    View(Box<viewer::Arguments>),
    #[command(flatten)]
    Headless(Box<cli::HeadlessCommand>),
    /// Print a script that completes these commands in a shell
    #[command(after_help = COMPLETION_EXAMPLES)]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

pub fn run() -> ExitCode {
    quiet_mesa();
    interrupt::watch();
    // Drivers and wgpu have much to say, and say it only to someone who sets RUST_LOG.
    env_logger::Builder::from_env(env_logger::Env::new().default_filter_or("off")).init();
    match Arguments::parse().command.map_or_else(show_gallery, execute) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => match error.downcast::<clap::Error>() {
            Ok(usage) => usage.exit(),
            Err(error) => {
                format!("error: {error:#}").lines().for_each(output::say);
                ExitCode::FAILURE
            }
        },
    }
}

fn execute(command: ProgramCommand) -> Result<()> {
    match command {
        #[cfg(feature = "viewer")]
        ProgramCommand::View(arguments) => viewer::run(&arguments),
        ProgramCommand::Headless(command) => cli::run(*command),
        ProgramCommand::Completions { shell } => completions(shell),
    }
}

/// What the bare command does: the gallery in a window, or in a picture where there can be no window.
fn show_gallery() -> Result<()> {
    #[cfg(feature = "viewer")]
    if viewer::has_display() {
        return viewer::run(&viewer::Arguments::default());
    }
    let reason = if cfg!(feature = "viewer") { "There is no display" } else { "This build has no viewer" };
    let path = cli::front_of_gallery()?;
    output::say(format_args!("{reason}, so the gallery's first scene is in {}", path.display()));
    output::say("`loftline --help` lists the commands.");
    Ok(())
}

fn completions(shell: clap_complete::Shell) -> Result<()> {
    // The generator panics on a failed write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "loftline", &mut script);
    output::write(Path::new("-"), |out| out.write_all(&script))
}

/// Outside a desktop session, Mesa's layer for ordering adapters prints an "error" about `XDG_RUNTIME_DIR` on every run.
/// It has nothing to go by there, unless the user has told it what to prefer.
fn quiet_mesa() {
    let is_unset = |name| std::env::var_os(name).is_none();
    if cfg!(unix) && ["XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"].into_iter().all(is_unset) {
        #[expect(unsafe_code, reason = "no other thread has started yet, so none can be reading the environment")]
        unsafe {
            std::env::set_var("NODEVICE_SELECT", "1");
        }
    }
}
