//! `loftline mesh`: parts and surfaces to triangles in a file.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use loftline::formats::{MeshFormat, write_meshes};
use loftline::scene::{Mesh, Scene};
use loftline::solid::PartMesh;

use crate::common::backend::{self, Backend};
use crate::common::number::positive;
use crate::common::output::{counted, say};
use crate::common::progress::Progress;
use crate::common::tolerance::default_tolerance;
use crate::common::{input, output, parts};

/// The share of the tolerance that a format's rounding may take.
const MOST_ROUNDING_SHARE: f64 = 0.5;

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
    let has_parts = !scene.assembly.is_empty();
    scene.surfaces.retain(|surface| !(has_parts && surface.is_face()));
    let curves = std::mem::take(&mut scene.curves).iter().filter(|curve| !curve.is_edge() || !has_parts).count();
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
    let displacement = format.displacement(&scene);
    ensure!(
        displacement <= MOST_ROUNDING_SHARE * tolerance,
        "{source}: {format} rounds these coordinates by up to {displacement:.1e}, too much for the tolerance \
         {tolerance:?}; write OBJ, or use a larger tolerance"
    );
    let (mesh, device) = if scene.surfaces.is_empty() {
        (Mesh::default(), "the CPU".to_owned())
    } else {
        backend::mesh(arguments.backend, &scene.surfaces, tolerance - displacement).with_context(|| source.clone())?
    };
    let parts = scene.assembly.mesh(tolerance - displacement).with_context(|| source.clone())?;
    parts::warnings(&scene.assembly, &parts, tolerance).into_iter().try_for_each(warn)?;
    let has_area = !mesh.triangles.is_empty() || parts.iter().any(|part| !part.mesh.triangles.is_empty());
    ensure!(has_area, "{source}: the surfaces have no area");
    parts::bare_surfaces(&mesh).into_iter().try_for_each(warn)?;

    output::write(&arguments.output, |out| write_meshes(format, &scene, &mesh, &parts, &mut progress.writing(out)))?;
    drop(progress);
    say(arguments.summary(&scene, &mesh, &parts, tolerance, &device));
    Ok(())
}

impl Arguments {
    fn format(&self) -> Result<MeshFormat> {
        let choices = MeshFormat::all().map(MeshFormat::extension).collect::<Vec<_>>().join(", ");
        self.format.map_or_else(|| output::format(&self.output, MeshFormat::from_extension, &choices), Ok)
    }

    fn summary(&self, scene: &Scene, mesh: &Mesh, parts: &[PartMesh], tolerance: f64, device: &str) -> String {
        let units = scene.units.map_or(String::new(), |units| format!(" {}", units.symbol()));
        let chosen = if self.tolerance.is_none() { " (chosen from the model's size)" } else { "" };
        let instances = scene.assembly.instances();
        let meshes = || instances.iter().map(|instance| &parts[instance.part].mesh).chain([mesh]);
        let faces = meshes().map(|mesh| mesh.surfaces.len()).sum::<usize>() - scene.surfaces.len();
        let what = match (counted(scene.surfaces.len(), "surface"), counted(instances.len(), "part")) {
            (surfaces, _) if instances.is_empty() => surfaces,
            (_, parts) if scene.surfaces.is_empty() => format!("{parts} with {}", counted(faces, "face")),
            (surfaces, parts) => format!("{parts} and {surfaces}"),
        };
        let total = |count: fn(&Mesh) -> usize| meshes().map(count).sum::<usize>();
        let closure =
            match (total(|mesh| mesh.border_edges), mesh.doubled_patches, total(|mesh| mesh.non_manifold_edges)) {
                _ if meshes().all(Mesh::is_watertight) => "watertight".to_owned(),
                (0, 0, count) => format!("not watertight: more than two faces meet along {}", counted(count, "edge")),
                (0, count, _) => format!("not watertight: {} given twice", counted(count, "face")),
                (count, ..) => format!("open along {}", counted(count, "edge")),
            };
        format!(
            "{}: {what} to {} ({closure}), tolerance {tolerance:?}{units}{chosen}, on {device}",
            output::name(&self.output),
            counted(total(|mesh| mesh.triangles.len()), "triangle"),
        )
    }
}
