//! `loftline render`: an offscreen picture.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::builder::PossibleValuesParser;
use loftline::glam::{UVec2, uvec2};
use loftline::scene::{Color, Scene, StyleError};
use loftline::{Camera, FlattenOptions, Gpu, ViewSettings};

use crate::common::backend::{self, PictureBackend};
use crate::common::camera::{CameraArguments, LEAST_WIDTH, aspect, make_room_for_strokes};
use crate::common::picture::{check_extension, parse_size, write_png};
use crate::common::section::PartArguments;
use crate::common::tessellation::TessellationArguments;
use crate::common::{analysis, input, output, parts};
use crate::gallery;
use crate::overlay::{self, Figure, Palette};

const EXAMPLES: &str = "\
Examples:
  loftline render part.dxf -o part.png
  loftline render part.dxf -o detail.png --view 10,20,50,50 --background transparent
  loftline render part.step -o part.png --eye 200,-300,150 --up 0,0,1
  loftline render part.step -o inside.png --from front --section -y=0
  loftline render hull.igs -o fairness.png --analysis zebra
  loftline render curve.json -o figure.png --show polygon,de-boor --at 1.5
  loftline render logo.svg -o logo.png --size 512 --backend cpu
  loftline render --gallery families -o families.png";

/// The size of the picture that stands in for the window.
const FRONT_SIZE: UVec2 = uvec2(1600, 1000);

/// Draw a picture to a PNG file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The drawings, or - for standard input
    #[arg(value_name = "FILE", required_unless_present = "gallery")]
    files: Vec<PathBuf>,

    /// Draw this scene of the gallery, with its overlays
    #[arg(long, value_name = "NAME", conflicts_with = "files", value_parser = PossibleValuesParser::new(gallery::names()))]
    gallery: Option<String>,

    /// Where to write the PNG, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// The picture's size in pixels; one number makes a square
    #[arg(long, value_name = "WxH", default_value = "1600x1200", value_parser = parse_size, allow_hyphen_values = true)]
    size: UVec2,

    /// A colour of CSS: '#rrggbb', '#rrggbbaa', transparent, or a name such as black
    #[arg(long, value_name = "COLOR", default_value = "#ffffff", value_parser = parse_background)]
    background: Color,

    /// What draws it
    #[arg(long, default_value = "auto", ignore_case = true)]
    backend: PictureBackend,

    #[command(flatten)]
    tessellation: TessellationArguments,

    #[command(flatten)]
    camera: CameraArguments,

    #[command(flatten)]
    parts: PartArguments,

    #[command(flatten)]
    overlays: overlay::Arguments,

    #[command(flatten)]
    input: input::Options,
}

/// The `#` may be left out, since a shell takes it for the start of a comment.
fn parse_background(text: &str) -> Result<Color, StyleError> {
    text.parse().or_else(|error| format!("#{text}").parse().or(Err(error)))
}

/// Everything that decides a picture.
struct PictureSettings {
    scene: Scene,
    overlays: overlay::Arguments,
    parts: PartArguments,
    camera: Camera,
    size: UVec2,
    background: Color,
    least_width: f64,
    flatten: FlattenOptions,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (flatten, size) = (arguments.tessellation.options()?, arguments.size);
    check_extension(&arguments.output)?;
    output::check(&arguments.output, &arguments.files)?;
    let (scene, overlays, suggested) = match arguments.gallery.as_deref().map(gallery::find).transpose()? {
        Some(example) => {
            let camera = Some(example.camera(aspect(size))).filter(|_| !arguments.camera.is_given());
            (example.scene, arguments.overlays.or(&example.overlays), camera)
        }
        None => (arguments.input.load_picture(&arguments.files)?, arguments.overlays.clone(), None),
    };
    let (bounds, is_fitted) = (overlays.bounds(&scene), suggested.is_none() && arguments.camera.is_fitted());
    let mut camera = suggested.map_or_else(|| arguments.camera.camera(bounds, aspect(size)), Ok)?;
    bounds
        .filter(|_| is_fitted)
        .into_iter()
        .for_each(|bounds| make_room_for_strokes(&mut camera, &scene, bounds, size));
    let least_width = if is_fitted { LEAST_WIDTH } else { 0.0 };
    let gpu = arguments.backend.open()?;
    let source = arguments.files.first().map_or(Path::new("-"), PathBuf::as_path);
    let warn = |warning: String| arguments.input.warn(source, warning);
    if arguments.parts.section.is_some() && scene.assembly.is_empty() {
        warn("--section cuts only parts with trimmed faces, and there are none".to_owned())?;
    }
    if arguments.parts.analysis.kind.is_some() && scene.assembly.is_empty() && scene.surfaces.is_empty() {
        warn("--analysis shades only surfaces and parts, and there are none; `--show comb` is for curves".to_owned())?;
    }
    PictureSettings {
        scene,
        overlays,
        parts: arguments.parts,
        camera,
        size,
        background: arguments.background,
        least_width,
        flatten,
    }
    .write(&arguments.output, gpu.as_ref(), warn)?;
    output::say(format!(
        "{}: {}x{} pixels, on {}",
        output::name(&arguments.output),
        size.x,
        size.y,
        backend::describe(gpu.as_ref())
    ));
    Ok(())
}

/// Draws the gallery's first scene into a new file in the current folder, and returns its name.
pub fn front_of_gallery() -> Result<PathBuf> {
    let numbered = (2..u16::MAX).map(|number| format!("loftline-gallery-{number}.png"));
    let mut names = ["loftline-gallery.png".to_owned()].into_iter().chain(numbered).map(PathBuf::from);
    let path = names.find(|path| path.symlink_metadata().is_err()).context("every name for the picture is taken")?;
    let example = gallery::front()?;
    let (camera, flatten) = (example.camera(aspect(FRONT_SIZE)), TessellationArguments::default().options()?);
    let (scene, overlays, background) = (example.scene, example.overlays, Palette::DARK.background);
    PictureSettings {
        scene,
        overlays,
        parts: PartArguments::default(),
        camera,
        size: FRONT_SIZE,
        background,
        least_width: 0.0,
        flatten,
    }
    .write(&path, PictureBackend::Auto.open()?.as_ref(), |_| Ok(()))?;
    Ok(path)
}

impl PictureSettings {
    fn write(mut self, path: &Path, gpu: Option<&Gpu>, warn: impl Fn(String) -> Result<()>) -> Result<()> {
        let palette = Palette::on(self.background);
        if !overlay::is_artwork(self.scene.page, &self.scene.curves) {
            palette.keep_in_sight(&mut self.scene.curves);
        }
        let analysis = self.parts.analysis.settings(|| analysis::suggested_radius_of(&self.scene));
        let on_top = overlay::draw(&self.scene, &self.overlays, analysis, &self.camera, self.size, self.background)?;
        let mut figure = Figure::new(&self.scene, &self.overlays.show, self.parts, &on_top)?;
        self.camera.reversed_depth = true;
        let settings = ViewSettings::new(self.camera.clip_from_model(aspect(self.size), figure.bounds()), self.size);
        let settings =
            settings.with_flatten(self.flatten).with_default_color(palette.ink).with_least_width(self.least_width);
        let picture = figure.draw(gpu, &settings.with_analysis(analysis), self.background)?;
        parts::fault_warnings(&self.scene.assembly, figure.faults()).into_iter().try_for_each(warn)?;
        write_png(path, &picture)
    }
}
