//! `loftline flatten`: curves to polylines in a file.

use std::io;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use loftline::formats::{DxfVersion, MeshFormat, PolylineFormat, WriteOptions, Written, write_polylines};
use loftline::scene::{Polyline, Scene};
use loftline::spline::Bounds;
use loftline::{FlattenOptions, Keep, Method};

use crate::common::backend::{self, Backend};
use crate::common::fills::lost_fills;
use crate::common::number::{not_negative, positive};
use crate::common::output::{counted, say, usage};
use crate::common::progress::Progress;
use crate::common::tessellation::MethodArguments;
use crate::common::tolerance::default_tolerance;
use crate::common::{input, output};

const EXAMPLES: &str = "\
Examples:
  loftline flatten part.dxf -o lines.dxf --tolerance 0.02 --join 0.01
  loftline flatten logo.svg -o logo.gcode --units mm --to-origin --feed 600 --tool-on 'M4 S800'
  loftline flatten plan.dxf -o cut.svg --layer CUT --input-units in
  loftline flatten part.dxf -o - --format csv --max-length 1";

/// Turn curves into polylines, within a tolerance
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The drawing, or - for standard input
    file: PathBuf,

    /// Where to write: .csv, .json, .dxf, .svg, .obj or .gcode, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// The format to write, whatever the extension
    #[arg(long, value_parser = format_parser(), ignore_case = true)]
    format: Option<PolylineFormat>,

    /// The farthest a curve may be from its lines, in the drawing's units [default: from its size]
    #[arg(short, long, value_name = "T", value_parser = positive, allow_hyphen_values = true)]
    tolerance: Option<f64>,

    /// The longest line, in the drawing's units
    #[arg(long, value_name = "L", value_parser = positive, allow_hyphen_values = true)]
    max_length: Option<f64>,

    #[command(flatten)]
    method: MethodArguments,

    /// Put a vertex at every knot; by default a line may pass over smooth ones
    #[arg(long)]
    keep_knots: bool,

    /// Let lines pass over corners too, within the tolerance, which thins dense polylines
    #[arg(long, conflicts_with = "keep_knots")]
    simplify: bool,

    /// What does the work
    #[arg(long, default_value = "auto", ignore_case = true)]
    backend: Backend,

    /// Chain pieces of one layer and colour whose ends are at most this far apart
    #[arg(long, value_name = "DISTANCE", value_parser = not_negative, allow_hyphen_values = true)]
    join: Option<f64>,

    /// Move the drawing so that its lower left corner is at x = 0, y = 0, as a machine's bed needs
    #[arg(long)]
    to_origin: bool,

    /// The feed rate, in millimetres or inches a minute [default: 1000 mm or 40 in]
    #[arg(long, value_name = "RATE", value_parser = positive, allow_hyphen_values = true, help_heading = GCODE)]
    feed: Option<f64>,

    #[command(flatten)]
    machine: Machine,

    #[command(flatten)]
    input: input::Options,
}

pub const GCODE: &str = "G-code output";

/// What `flatten` and `cut` both need to know of the machine that a file is for.
#[derive(clap::Args)]
pub struct Machine {
    /// A line that starts cutting; repeat it for several [default: M3 S1000]
    #[arg(long, value_name = "LINE", help_heading = GCODE)]
    tool_on: Vec<String>,

    /// A line that stops cutting; repeat it for several [default: M5]
    #[arg(long, value_name = "LINE", help_heading = GCODE)]
    tool_off: Vec<String>,

    /// The version to write: r12 opens everywhere, r2004 keeps true colours [default: r12]
    #[arg(long, value_name = "VERSION", ignore_case = true, help_heading = "DXF output")]
    dxf_version: Option<VersionName>,
}

impl Machine {
    pub fn write_options(&self, format: PolylineFormat) -> Result<WriteOptions> {
        only_for(PolylineFormat::Dxf, format, "--dxf-version", self.dxf_version.is_some())?;
        let mut options = WriteOptions::default();
        options.dxf_version = match self.dxf_version {
            Some(VersionName::R12) | None => DxfVersion::R12,
            Some(VersionName::R2004) => DxfVersion::R2004,
        };
        for (flag, lines, option) in
            [("--tool-on", &self.tool_on, &mut options.tool_on), ("--tool-off", &self.tool_off, &mut options.tool_off)]
        {
            only_for(PolylineFormat::Gcode, format, flag, !lines.is_empty())?;
            if !lines.is_empty() {
                *option = lines.join("\n");
            }
        }
        Ok(options)
    }
}

/// Refuses a flag that would do nothing, since it is for the format `owner`.
pub fn only_for(owner: PolylineFormat, format: PolylineFormat, flag: &str, is_given: bool) -> Result<()> {
    if is_given && owner != format {
        return Err(usage(format_args!("{flag} is for {owner}, but the output is {format}")));
    }
    Ok(())
}

#[derive(Clone, Copy, ValueEnum)]
enum VersionName {
    R12,
    R2004,
}

fn format_parser() -> impl TypedValueParser<Value = PolylineFormat> {
    PossibleValuesParser::new(PolylineFormat::all().map(PolylineFormat::extension))
        .try_map(|name| PolylineFormat::from_extension(&name).ok_or("unknown format"))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (format, method) = (arguments.format()?, arguments.method.method()?);
    let keep = arguments.keep(method)?;
    let mut options = arguments.write_options(format)?;
    output::check(&arguments.output, &[&arguments.file])?;
    let (source, target) = (input::name(&arguments.file), output::name(&arguments.output));

    let progress = Progress::new(&arguments.file, &arguments.output);
    let scene = &arguments.input.load_with_progress(&arguments.file, &progress)?;
    let surfaces = counted(scene.free_surfaces().count(), "surface");
    ensure!(
        !scene.curves.is_empty(),
        "{source}: there are no curves to flatten, only {surfaces}; `loftline mesh` writes those as triangles, to .obj or .stl"
    );
    if scene.free_surfaces().next().is_some() {
        let warning = format_args!("flatten leaves out its {surfaces}; `loftline mesh` writes surfaces");
        progress.suspend(|| arguments.input.warn(&arguments.file, warning))?;
    }

    progress.stage("flattening");
    let tolerance = arguments.tolerance.unwrap_or_else(|| default_tolerance(scene));
    // Writing may move each vertex a little, so the lines are made that much better than was asked.
    options.tolerance = Some(tolerance);
    let displacement = options.displacement(format);
    let request = FlattenOptions::new(tolerance - displacement)
        .with_max_length(arguments.max_length.map(|length| length - 2.0 * displacement))
        .with_method(method)
        .with_keep(keep);
    let (mut polylines, device) = backend::flatten(arguments.backend, &scene.curves, &request).context(source)?;
    if arguments.to_origin {
        move_to_origin(&mut polylines);
    }

    if arguments.input.strict {
        // A rehearsal, since what has gone to a pipe or a machine cannot be taken back.
        let written = write_polylines(format, scene, &polylines, &options, &mut io::sink()).context(target.clone())?;
        arguments.input.refuse_warnings(&target, written.warnings)?;
    }
    let written = output::write(&arguments.output, |out| {
        write_polylines(format, scene, &polylines, &options, &mut progress.writing(out))
    })?;
    drop(progress);
    for warning in arguments.input.unanswered(written.warnings.clone()) {
        say(format_args!("warning: {target}: {warning}"));
    }
    if let Some(note) = lost_fills(scene) {
        say(format_args!("note: {target}: {note}"));
    }
    say(arguments.summary(scene, &written, method, tolerance, &device));
    Ok(())
}

impl Arguments {
    fn format(&self) -> Result<PolylineFormat> {
        let mut choices = PolylineFormat::all().map(PolylineFormat::extension).collect::<Vec<_>>().join(", ");
        if let Ok(mesh) = output::format(&self.output, MeshFormat::from_extension, "") {
            choices +=
                &format!(". {mesh} holds triangles, which only a file with surfaces can give, through `loftline mesh`");
        }
        self.format.map_or_else(|| output::format(&self.output, PolylineFormat::from_extension, &choices), Ok)
    }

    fn keep(&self, method: Method) -> Result<Keep> {
        match (self.keep_knots, self.simplify) {
            (true, _) => Ok(Keep::Knots),
            (false, false) => Ok(Keep::Corners),
            (false, true) if method == Method::Adaptive => Ok(Keep::Ends),
            (false, true) => Err(usage("--simplify is only for --method adaptive; the others keep every knot")),
        }
    }

    fn write_options(&self, format: PolylineFormat) -> Result<WriteOptions> {
        only_for(PolylineFormat::Gcode, format, "--feed", self.feed.is_some())?;
        let mut options = self.machine.write_options(format)?;
        (options.max_length, options.join, options.feed) = (self.max_length, self.join, self.feed);
        Ok(options)
    }

    fn summary(&self, scene: &Scene, written: &Written, method: Method, tolerance: f64, device: &str) -> String {
        let units = scene.units.map_or(String::new(), |units| format!(" {}", units.symbol()));
        let accuracy = match (method, self.tolerance) {
            (Method::Uniform { steps: Some(steps) }, _) => format!("{} to a span", counted(steps as usize, "step")),
            (_, Some(_)) => format!("tolerance {tolerance:?}{units}"),
            (_, None) => format!("tolerance {tolerance:?}{units} (chosen from the drawing's size)"),
        };
        format!(
            "{}: {} to {} ({} closed) of {}, {accuracy}, on {device}",
            output::name(&self.output),
            counted(scene.curves.len(), "curve"),
            counted(written.polylines, "polyline"),
            written.closed,
            counted(written.lines, "line"),
        )
    }
}

fn move_to_origin(polylines: &mut [Polyline]) {
    if let Some(bounds) = Bounds::of(polylines.iter().flat_map(|polyline| polyline.points.iter().copied())) {
        let corner = bounds.min.with_z(0.0);
        polylines.iter_mut().flat_map(|polyline| &mut polyline.points).for_each(|point| *point -= corner);
    }
}
