//! `loftline view`: its arguments, and the viewer's start on a desktop.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::builder::PossibleValuesParser;
use loftline::glam::DVec3;
use loftline::spline::Bounds;

use super::app::{App, FileAction};
use super::source::SourceFiles;
use super::window;
use crate::common::camera::CameraArguments;
use crate::common::section::PartArguments;
use crate::common::tessellation::TessellationArguments;
use crate::common::{input, output};
use crate::gallery;
use crate::platform::{self, desktop::interrupt};

const EXAMPLES: &str = "\
Examples:
  loftline view part.dxf
  loftline view hull.igs keel.step --units mm
  loftline view --gallery de-boor

In the window, ? lists the keys.";

/// Look at drawings in a window, and edit them
#[derive(clap::Args, Default)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The drawings, or - for standard input [default: the gallery]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Start on this scene of the gallery
    #[arg(long, value_name = "NAME", conflicts_with = "files", value_parser = PossibleValuesParser::new(gallery::names()))]
    gallery: Option<String>,

    #[command(flatten)]
    tessellation: TessellationArguments,

    #[command(flatten)]
    camera: CameraArguments,

    #[command(flatten)]
    parts: PartArguments,

    #[command(flatten)]
    input: input::Options,
}

/// Whether there is somewhere to open a window.
pub fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !window::IS_FREE_DESKTOP || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let flatten = arguments.tessellation.options()?;
    // What is plainly wrong with the command is said at once. A fault inside a file is shown in the window.
    // The scene's centre is not known yet, so a point that no eye is likely to be on stands in for it.
    arguments.camera.camera(Bounds::of([DVec3::splat(std::f64::consts::PI)]), 1.0)?;
    for path in arguments.files.iter().filter(|path| !output::is_standard_stream(path)) {
        let metadata = path.metadata().with_context(|| format!("{}: cannot open it", input::name(path)))?;
        ensure!(!metadata.is_dir(), "{}: this is a folder, not a file", input::name(path));
    }
    ensure!(has_display(), "there is no display to open a window on; `loftline render` draws a picture without one");

    let mut app = window::run(|wake| {
        let mut app = App::new(flatten, platform::recovery_store(), wake)?;
        interrupt::before_exit(app.recovery.flusher());
        app.first_camera = Some(arguments.camera.clone()).filter(CameraArguments::is_given);
        app.first_parts = Some(arguments.parts);
        if arguments.files.is_empty() {
            let index = gallery::names().position(|name| Some(name) == arguments.gallery.as_deref());
            app.request(FileAction::Example(index.unwrap_or(0)));
        } else {
            app.start_with(SourceFiles::new(arguments.files.clone(), arguments.input.clone()));
        }
        Ok(app)
    })?;
    app.tasks.finish_exports()?;
    ensure!(!app.has_failed, "nothing could be shown");
    Ok(())
}
