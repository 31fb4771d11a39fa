//! Writing the view as a picture, or the visible curves as polylines.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use loftline::formats::{PolylineFormat, WriteOptions, write_polylines};
use loftline::scene::{Color, Curve, Scene};
use loftline::{FlattenOptions, Gpu};

use super::app::{App, Look, Notice};
use super::drawing::legible;
use super::navigation::Navigation;
use super::{painter, stage};
use crate::common::backend::{self, Backend};
use crate::common::output::counted;
use crate::common::tolerance::default_tolerance;
use crate::common::{output, picture};
use crate::overlay::{Figure, Show};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Picture,
    Lines(PolylineFormat),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Export {
    pub kind: Kind,
    /// A picture's pixels for each of the canvas.
    pub scale: u32,
    pub overlays: bool,
    pub transparent: bool,
    /// For polylines, in the scene's units.
    pub tolerance: f64,
}

/// A copy of what the window shows, so that editing can go on while it is written.
struct Snapshot {
    scene: Scene,
    overlays: Vec<Curve>,
    show: Vec<Show>,
    view: Navigation,
    look: Look,
}

impl Export {
    pub fn suggested(app: &App) -> Self {
        let document = &app.page.document;
        let tolerance = default_tolerance(&document.scene(|id| document.is_visible(id)));
        Self { kind: Kind::Picture, scale: 2, overlays: true, transparent: false, tolerance }
    }

    pub fn extension(&self) -> &'static str {
        match self.kind {
            Kind::Picture => "png",
            Kind::Lines(format) => format.extension(),
        }
    }

    /// The work of writing `path`, to be done on any thread.
    pub fn job(self, app: &App, path: PathBuf) -> impl FnOnce() -> Result<Notice> + Send + use<> {
        let document = &app.page.document;
        let snapshot = Snapshot {
            scene: document.scene(|id| document.is_visible(id)),
            overlays: if self.overlays { stage::explanations(app).finish() } else { Vec::new() },
            show: if self.overlays { app.page.show.clone() } else { Vec::new() },
            view: app.page.navigation,
            look: app.look,
        };
        move || {
            let mut lines = match self.kind {
                Kind::Picture => self.write_picture(snapshot, &path),
                Kind::Lines(format) => self.write_lines(&snapshot.scene, format, &path),
            }?;
            lines[0] = format!("Exported {}: {}", path.display(), lines[0]);
            Ok(Notice { is_error: false, lines })
        }
    }

    fn write_picture(self, snapshot: Snapshot, path: &Path) -> Result<Vec<String>> {
        let Snapshot { mut scene, overlays, show, view, look } = snapshot;
        scene.curves.iter_mut().for_each(|curve| curve.style = legible(&curve.style, &look.palette));
        let mut figure = Figure::new(&scene, &show, &overlays)?;
        let settings = painter::settings(&view, &look, figure.bounds(), self.scale.into());
        let background = if self.transparent { Color::TRANSPARENT } else { look.palette.background };
        // A device of its own keeps a long picture from holding up the window's frames.
        let picture = figure.draw(&Gpu::new()?, &settings, background)?;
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
        Ok([summary].into_iter().chain(left_out).chain(written.warnings).collect())
    }
}
