//! `loftline mesh`: parts and surfaces to triangles in a file.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use loftline::formats::MeshFormat;

use crate::common::backend::Backend;
use crate::common::meshes::{SceneMeshes, keep_what_is_meshed};
use crate::common::number::positive;
use crate::common::output::{counted, say};
use crate::common::progress::Progress;
use crate::common::tolerance::default_tolerance;
use crate::common::{input, output};

const EXAMPLES: &str = "\
Examples:
  loftline mesh bracket.step -o bracket.stl --tolerance 0.02
  loftline mesh gearbox.step -o gearbox.glb
  loftline mesh teapot.bpt -o teapot.obj --tolerance 0.005
  loftline mesh hull.igs -o hull.stl --units mm --tolerance 0.05
  loftline mesh scene.json -o - --format obj --backend cpu";

/// Turn solids and surfaces into welded triangles, within a tolerance
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The model, or - for standard input
    file: PathBuf,

    /// Where to write: .obj, .stl or .glb, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// The format to write, whatever the extension
    #[arg(long, value_parser = format_parser(), ignore_case = true)]
    format: Option<MeshFormat>,

    /// The farthest a face or surface may be from its triangles, in the model's units [default: from its size]
    #[arg(short, long, value_name = "T", value_parser = positive, allow_hyphen_values = true)]
    tolerance: Option<f64>,

    /// What meshes untrimmed surfaces; the faces of solids are always meshed on the CPU
    #[arg(long, default_value = "auto", ignore_case = true)]
    backend: Backend,

    #[command(flatten)]
    input: input::Options,
}

fn format_parser() -> impl TypedValueParser<Value = MeshFormat> {
    PossibleValuesParser::new(MeshFormat::all().map(MeshFormat::extension))
        .try_map(|name| MeshFormat::from_extension(&name).ok_or("unknown format"))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let format = arguments.format()?;
    output::check(&arguments.output, &[&arguments.file])?;
    let source = input::name(&arguments.file);
    let progress = Progress::new(&arguments.file, &arguments.output);
    let warn = |warning: String| progress.suspend(|| arguments.input.warn(&arguments.file, warning));

    let mut scene = arguments.input.load_with_progress(&arguments.file, &progress)?;
    let curves = keep_what_is_meshed(&mut scene);
    let left_out = counted(curves, "curve");
    ensure!(
        !scene.is_empty(),
        "{source}: there are no surfaces, only {left_out}, so no command can make triangles of it; \
         `loftline flatten` writes curves as lines, to .dxf, .svg or .obj"
    );
    if curves > 0 {
        warn(format!("mesh leaves out its {left_out}; `loftline flatten` writes curves"))?;
    }

    progress.stage("meshing");
    let tolerance = arguments.tolerance.unwrap_or_else(|| default_tolerance(&scene));
    let meshes = SceneMeshes::new(scene, format, tolerance, arguments.backend).with_context(|| source.clone())?;
    meshes.warnings().into_iter().try_for_each(warn)?;
    ensure!(meshes.has_area(), "{source}: the surfaces have no area");

    output::write(&arguments.output, |out| meshes.write(&mut progress.writing(out)))?;
    drop(progress);
    say(arguments.summary(&meshes, tolerance));
    Ok(())
}

impl Arguments {
    fn format(&self) -> Result<MeshFormat> {
        let choices = MeshFormat::all().map(MeshFormat::extension).collect::<Vec<_>>().join(", ");
        self.format.map_or_else(|| output::format(&self.output, MeshFormat::from_extension, &choices), Ok)
    }

    fn summary(&self, meshes: &SceneMeshes, tolerance: f64) -> String {
        let (SceneMeshes { scene, device, .. }, placed) = (meshes, meshes.placed());
        let units = scene.units.map_or(String::new(), |units| format!(" {}", units.symbol()));
        let chosen = if self.tolerance.is_none() { " (chosen from the model's size)" } else { "" };
        let faces = placed.iter().map(|mesh| mesh.surfaces.len()).sum::<usize>() - scene.surfaces.len();
        let what = match (counted(scene.surfaces.len(), "surface"), counted(placed.len() - 1, "part")) {
            (surfaces, _) if placed.len() == 1 => surfaces,
            (_, parts) if scene.surfaces.is_empty() => format!("{parts} with {}", counted(faces, "face")),
            (surfaces, parts) => format!("{parts} and {surfaces}"),
        };
        let (name, (triangles, closure)) = (output::name(&self.output), meshes.describe());
        format!("{name}: {what} to {triangles} ({closure}), tolerance {tolerance:?}{units}{chosen}, on {device}")
    }
}
