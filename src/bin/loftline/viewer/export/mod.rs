//! Writing the view as a picture, or what is visible as curves, polylines, triangles or a job for a cutter.

mod geometry;

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use loftline::cut::{Job, JobOptions, Size};
use loftline::formats::{MeshFormat, PolylineFormat, WriteOptions, write_job, write_polylines};
use loftline::scene::{Color, Curve, Scene, Units};
use loftline::spline::Bounds;
use loftline::{Analysis, FlattenOptions};

use super::appearance::{Appearance, dress};
use super::editor::{Editor, Navigation};
use super::paint;
use crate::common::backend::{self, Backend};
use crate::common::fills::lost_fills;
use crate::common::flags::with_flags;
use crate::common::job::{DEFAULT_RAPID, summary};
use crate::common::output::counted;
use crate::common::section::PartArguments;
use crate::common::tolerance::default_tolerance;
use crate::common::{output, picture};
use crate::overlay::{Figure, Palette, Show};

pub use geometry::ExactFormat;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ExportFormat {
    Picture,
    Lines(PolylineFormat),
    Job(PolylineFormat),
    Exact(ExactFormat),
    Mesh(MeshFormat),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExportSettings {
    pub format: ExportFormat,
    /// A picture's pixels for each of the canvas.
    pub scale: u32,
    pub overlays: bool,
    pub transparent: bool,
    /// For polylines and meshes, in the scene's units.
    pub tolerance: f64,
    pub job: JobSettings,
}

/// What the dialog offers of [`JobOptions`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct JobSettings {
    pub tolerance: f64,
    pub has_arcs: bool,
    pub closes_contours: bool,
    pub scale: f64,
    pub degrees: f64,
    pub is_mirrored: bool,
    pub keeps_position: bool,
    pub feed: f64,
    pub power: f64,
    pub passes: u32,
}

impl Default for JobSettings {
    fn default() -> Self {
        let JobOptions { tolerance, has_arcs, closes_contours, is_mirrored, keeps_position, settings, .. } =
            JobOptions::default();
        let (feed, passes) = (settings.feed, settings.passes);
        Self {
            tolerance,
            has_arcs,
            closes_contours,
            scale: 1.0,
            degrees: 0.0,
            is_mirrored,
            keeps_position,
            feed,
            power: 1000.0,
            passes,
        }
    }
}

impl JobSettings {
    /// The section is the one that the window shows.
    pub fn options(self, editor: &Editor, format: PolylineFormat) -> JobOptions {
        let (mut options, unit) = (JobOptions::default(), editor.document.units().map_or(1.0, Units::millimeters));
        (options.tolerance, options.has_arcs, options.closes_contours) =
            (self.tolerance, self.has_arcs, self.closes_contours);
        (options.size, options.rotation) = (Size::Scale(self.scale), self.degrees.to_radians());
        (options.is_mirrored, options.keeps_position) = (self.is_mirrored, self.keeps_position);
        options.section = editor.parts.section.map(|section| section.for_job(unit));
        options.separates_colors = format != PolylineFormat::Gcode;
        if format == PolylineFormat::Gcode {
            (options.settings.feed, options.settings.power, options.settings.passes) =
                (self.feed, Some(self.power), self.passes);
        }
        options
    }
}

/// The job, and what to tell the user about it.
pub fn plan(scene: &Scene, options: &JobOptions) -> Result<(Job, Vec<String>)> {
    let job = Job::plan(scene, options).map_err(|error| anyhow!(with_flags(error.to_string())))?;
    let lines = summary(&job, DEFAULT_RAPID).into_iter().chain(job.warnings.iter().cloned().map(with_flags)).collect();
    Ok((job, lines))
}

fn export_job(scene: &Scene, options: &JobOptions, format: PolylineFormat, path: &Path) -> Result<Vec<String>> {
    let (job, lines) = plan(scene, options)?;
    let written = output::write(path, |out| write_job(format, &job, &WriteOptions::default(), out))?;
    Ok(lines.into_iter().chain(written.warnings.into_iter().map(with_flags)).collect())
}

/// A copy of how the window shows the scene, so that editing can go on while a picture is written.
struct ExportContent {
    analysis: Option<Analysis>,
    overlays: Vec<Curve>,
    show: Vec<Show>,
    parts: PartArguments,
    paper: Option<Bounds>,
    view: Navigation,
    appearance: Appearance,
}

impl ExportSettings {
    pub fn suggested(editor: &Editor) -> Self {
        let document = &editor.document;
        let tolerance = default_tolerance(&document.scene(|id| document.is_visible(id)));
        Self {
            format: ExportFormat::Picture,
            scale: 2,
            overlays: true,
            transparent: false,
            tolerance,
            job: JobSettings::default(),
        }
    }

    pub fn extension(&self) -> &'static str {
        match self.format {
            ExportFormat::Picture => "png",
            ExportFormat::Lines(format) | ExportFormat::Job(format) => format.extension(),
            ExportFormat::Exact(format) => format.extension(),
            ExportFormat::Mesh(format) => format.extension(),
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
            analysis: editor.analysis(),
            overlays: if self.overlays { paint::explanations(editor, &appearance).finish() } else { Vec::new() },
            show: if self.overlays { editor.show.clone() } else { Vec::new() },
            parts: editor.parts,
            paper: editor.sets.paper,
            view: editor.navigation,
            appearance,
        };
        let job = if let ExportFormat::Job(format) = self.format {
            self.job.options(editor, format)
        } else {
            JobOptions::default()
        };
        let visible = document.visible_snapshot();
        move || {
            let scene = visible.scene()?;
            let mut lines = match self.format {
                ExportFormat::Picture => self.write_picture(scene, content, &path),
                ExportFormat::Lines(format) => self.write_lines(&scene, format, &path),
                ExportFormat::Job(format) => export_job(&scene, &job, format, &path),
                ExportFormat::Exact(format) => geometry::write_exact(scene, format, self.tolerance, &path),
                ExportFormat::Mesh(format) => geometry::write_mesh(scene, format, self.tolerance, &path),
            }?;
            lines[0] = format!("Exported {}: {}", path.display(), lines[0]);
            Ok(lines)
        }
    }

    fn write_picture(self, mut scene: Scene, content: ExportContent, path: &Path) -> Result<Vec<String>> {
        let ExportContent { analysis, overlays, show, parts, paper, view, appearance } = content;
        if !self.transparent {
            dress(&mut scene.curves, &appearance.palette, paper)?;
        }
        let mut figure = Figure::new(&scene, &show, parts, &overlays)?;
        let settings = paint::settings(&view, &appearance, figure.bounds(), self.scale.into()).with_analysis(analysis);
        let picture =
            crate::platform::with_second_gpu(|gpu| figure.draw(gpu, &settings, appearance.palette.background))?;
        picture::write_png(path, &picture)?;
        let size = format!("{} × {} pixels", picture.size.x, picture.size.y);
        Ok([size].into_iter().chain(crate::common::parts::fault_warnings(&scene.assembly, figure.faults())).collect())
    }

    fn write_lines(self, scene: &Scene, format: PolylineFormat, path: &Path) -> Result<Vec<String>> {
        ensure!(!scene.curves.is_empty(), "there are no curves to export; a mesh format takes surfaces");
        // Writing may move each vertex a little, so the lines are made that much better than was asked.
        let options = WriteOptions::default().with_tolerance(self.tolerance);
        let request = FlattenOptions::new(self.tolerance - options.displacement(format));
        let (polylines, _) = backend::flatten(Backend::Auto, &scene.curves, &request)?;
        let written = output::write(path, |out| write_polylines(format, scene, &polylines, &options, out))?;
        let summary = format!("{} of {}", counted(written.polylines, "polyline"), counted(written.lines, "line"));
        let left_out =
            (!scene.surfaces.is_empty()).then(|| "Surfaces are left out; a mesh format takes them.".to_owned());
        Ok([summary]
            .into_iter()
            .chain(left_out)
            .chain(lost_fills(scene))
            .chain(written.warnings.into_iter().map(with_flags))
            .collect())
    }
}
