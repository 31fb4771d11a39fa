//! Writing the view as a picture, or the visible curves as polylines.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use loftline::formats::{PolylineFormat, WriteOptions, write_polylines};
use loftline::scene::{Color, Curve, Scene};
use loftline::{FlattenOptions, Gpu};

use super::appearance::{Appearance, legible};
use super::editor::{Editor, Navigation};
use super::paint;
use crate::common::backend::{self, Backend};
use crate::common::fills::lost_fills;
use crate::common::flags::with_flags;
use crate::common::output::counted;
use crate::common::section::PartArguments;
use crate::common::tolerance::default_tolerance;
use crate::common::{output, picture};
use crate::overlay::{Figure, Palette, Show};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ExportFormat {
    Picture,
    Lines(PolylineFormat),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExportSettings {
    pub format: ExportFormat,
    /// A picture's pixels for each of the canvas.
    pub scale: u32,
    pub overlays: bool,
    pub transparent: bool,
    /// For polylines, in the scene's units.
    pub tolerance: f64,
}

/// A copy of what the window shows, so that editing can go on while it is written.
struct ExportContent {
    scene: Scene,
    overlays: Vec<Curve>,
    show: Vec<Show>,
    parts: PartArguments,
    view: Navigation,
    appearance: Appearance,
}

impl ExportSettings {
    pub fn suggested(editor: &Editor) -> Self {
        let document = &editor.document;
        let tolerance = default_tolerance(&document.scene(|id| document.is_visible(id)));
        Self { format: ExportFormat::Picture, scale: 2, overlays: true, transparent: false, tolerance }
    }

    pub fn extension(&self) -> &'static str {
        match self.format {
            ExportFormat::Picture => "png",
            ExportFormat::Lines(format) => format.extension(),
        }
    }

    /// The work of writing `path`, to be done on any thread. It returns what to tell the user, a line each.
    pub fn writer(
        self,
        editor: &Editor,
        appearance: Appearance,
        path: PathBuf,
    ) -> impl FnOnce() -> Result<Vec<String>> + Send + use<> {
        let document = &editor.document;
        // A transparent picture ends up on a page that the window's theme says nothing about.
        let palette = if self.transparent { Palette::on(Color::TRANSPARENT) } else { appearance.palette };
        let appearance = Appearance { palette, ..appearance };
        let content = ExportContent {
            scene: document.scene(|id| document.is_visible(id)),
            overlays: if self.overlays { paint::explanations(editor, &appearance).finish() } else { Vec::new() },
            show: if self.overlays { editor.show.clone() } else { Vec::new() },
            parts: editor.parts,
            view: editor.navigation,
            appearance,
        };
        move || {
            let mut lines = match self.format {
                ExportFormat::Picture => self.write_picture(content, &path),
                ExportFormat::Lines(format) => self.write_lines(&content.scene, format, &path),
            }?;
            lines[0] = format!("Exported {}: {}", path.display(), lines[0]);
            Ok(lines)
        }
    }

    fn write_picture(self, content: ExportContent, path: &Path) -> Result<Vec<String>> {
        let ExportContent { mut scene, overlays, show, parts, view, appearance } = content;
        if !self.transparent {
            scene.curves.iter_mut().for_each(|curve| curve.style = legible(&curve.style, &appearance.palette));
        }
        let mut figure = Figure::new(&scene, &show, parts, &overlays)?;
        let settings = paint::settings(&view, &appearance, figure.bounds(), self.scale.into());
        // A device of its own keeps a long picture from holding up the window's frames.
        let picture = figure.draw(&Gpu::new()?, &settings, appearance.palette.background)?;
        picture::write_png(path, &picture)?;
        Ok(vec![format!("{} × {} pixels", picture.size.x, picture.size.y)])
    }

    fn write_lines(self, scene: &Scene, format: PolylineFormat, path: &Path) -> Result<Vec<String>> {
        ensure!(!scene.curves.is_empty(), "there are no curves to export; `loftline mesh` writes surfaces");
        // Writing may move each vertex a little, so the lines are made that much better than was asked.
        let options = WriteOptions::default().with_tolerance(self.tolerance);
        let request = FlattenOptions::new(self.tolerance - options.displacement(format));
        let (polylines, _) = backend::flatten(Backend::Auto, &scene.curves, &request)?;
        let written = output::write(path, |out| write_polylines(format, scene, &polylines, &options, out))?;
        let summary = format!("{} of {}", counted(written.polylines, "polyline"), counted(written.lines, "line"));
        let left_out =
            (!scene.surfaces.is_empty()).then(|| "Surfaces are left out; `loftline mesh` writes them.".to_owned());
        Ok([summary]
            .into_iter()
            .chain(left_out)
            .chain(lost_fills(scene))
            .chain(written.warnings.into_iter().map(with_flags))
            .collect())
    }
}
