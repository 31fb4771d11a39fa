//! `loftline cut`: a drawing to a job for a cutter or a plotter.

mod overrides;

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use loftline::cut::{self, Job, JobOptions, Size};
use loftline::formats::{PolylineFormat, WriteOptions, write_job};
use loftline::glam::UVec2;
use loftline::scene::Scene;

use self::overrides::Override;
use super::flatten::{GCODE, Machine, only_for};
use crate::common::flags::with_flags;
use crate::common::job::{DEFAULT_RAPID, FORMATS, summary};
use crate::common::number::{finite, not_negative, positive};
use crate::common::output::{counted, is_standard_stream, say, usage};
use crate::common::progress::Progress;
use crate::common::section::Section;
use crate::common::{input, output, picture};
use crate::overlay::job_picture;

const EXAMPLES: &str = "\
Every length is in millimetres, whatever the drawing's units.

Examples:
  loftline cut part.dxf -o part.gcode --feed 600 --power 800 --preview part.png
  loftline cut part.dxf -o part.gcode --set ENGRAVE:feed=3000,power=200 --set CUT:passes=2
  loftline cut logo.svg -o logo.gcode --width 150 --tool-on 'G1 Z0 F500' --tool-off 'G0 Z3'
  loftline cut naca2412.dat -o rib.dxf --width 200 --close
  loftline cut housing.step -o gasket.svg --section z=12
  loftline cut *.dxf -o jobs/ --preview jobs/";

const PLACING: &str = "Placing";

const PREVIEW_SIZE: UVec2 = UVec2::new(1400, 1000);

/// Make a job for a laser, a knife or a pen: lines and arcs, inside first, with short travel
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The drawings, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Where to write: .gcode, .dxf or .svg, - for standard output, or a folder that gets a job for each drawing
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// The format to write, whatever the extension [default for a folder: gcode]
    #[arg(long, value_parser = format_parser(), ignore_case = true)]
    format: Option<PolylineFormat>,

    /// Draw the job, with its order and travel, to this PNG file or into this folder
    #[arg(long, value_name = "OUT.png")]
    preview: Option<PathBuf>,

    /// The farthest that the job may be from the drawing, after scaling
    #[arg(short, long, value_name = "T", default_value_t = JobOptions::default().tolerance, value_parser = positive, allow_hyphen_values = true)]
    tolerance: f64,

    /// Use only straight lines, for a machine without arcs
    #[arg(long)]
    no_arcs: bool,

    /// Join pieces of one layer whose ends are at most this far apart [default: the tolerance]
    #[arg(long, value_name = "DISTANCE", value_parser = not_negative, allow_hyphen_values = true)]
    join: Option<f64>,

    /// Close every open contour by a straight line, such as an airfoil's trailing edge
    #[arg(long)]
    close: bool,

    /// Cut in the drawing's order and directions, and not inside first
    #[arg(long)]
    keep_order: bool,

    /// Cut the outline that this plane makes through the parts and surfaces, such as z=12.5
    #[arg(long, value_name = "AXIS=HEIGHT", value_parser = parse_section, allow_hyphen_values = true)]
    section: Option<Section>,

    /// The speed of travel for the estimate of time, in millimetres a minute
    #[arg(long, value_name = "RATE", default_value_t = DEFAULT_RAPID, value_parser = positive, allow_hyphen_values = true)]
    rapid: f64,

    /// Swap left and right
    #[arg(long, help_heading = PLACING)]
    mirror: bool,

    /// Then turn it counter-clockwise
    #[arg(long, value_name = "DEGREES", value_parser = finite, allow_hyphen_values = true, help_heading = PLACING)]
    rotate: Option<f64>,

    /// Then make it this many times its true size
    #[arg(long, value_name = "F", value_parser = positive, allow_hyphen_values = true, help_heading = PLACING)]
    scale: Option<f64>,

    /// Or make it this wide
    #[arg(long, value_name = "W", conflicts_with = "scale", value_parser = positive, allow_hyphen_values = true, help_heading = PLACING)]
    width: Option<f64>,

    /// Keep the drawing's origin; by default the lower left corner of all its layers goes to 0, 0
    #[arg(long, help_heading = PLACING)]
    keep_position: bool,

    /// The feed rate, in millimetres a minute [default: 1000]
    #[arg(long, value_name = "RATE", value_parser = positive, allow_hyphen_values = true, help_heading = GCODE)]
    feed: Option<f64>,

    /// The S word: a laser's power [default: that of --tool-on, or 1000]
    #[arg(long, value_name = "S", value_parser = not_negative, allow_hyphen_values = true, help_heading = GCODE)]
    power: Option<f64>,

    /// How often each contour is cut [default: 1]
    #[arg(long, value_name = "N", help_heading = GCODE)]
    passes: Option<u32>,

    /// The settings of one layer or colour; repeat it for several
    #[arg(long = "set", value_name = "LAYER:feed=F,power=S,passes=N", value_parser = Override::parse, allow_hyphen_values = true, help_heading = GCODE)]
    overrides: Vec<Override>,

    #[command(flatten)]
    machine: Machine,

    #[command(flatten)]
    input: input::Options,
}

fn format_parser() -> impl TypedValueParser<Value = PolylineFormat> {
    PossibleValuesParser::new(FORMATS.map(PolylineFormat::extension))
        .try_map(|name| job_format(&name).ok_or("unknown format"))
}

fn job_format(extension: &str) -> Option<PolylineFormat> {
    PolylineFormat::from_extension(extension).filter(|format| FORMATS.contains(format))
}

fn parse_section(text: &str) -> Result<Section, String> {
    let section = Section::parse(text).ok().filter(|section| !section.keeps_above);
    section.ok_or_else(|| "it must be an axis and a height in millimetres, such as z=12.5".to_owned())
}

/// One drawing, and where its results go.
struct Task<'a> {
    file: &'a Path,
    output: PathBuf,
    preview: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let format = arguments.format()?;
    let (job_options, write_options) = (arguments.job_options(format)?, arguments.machine.write_options(format)?);
    let tasks = arguments.tasks(format)?;
    if let [task] = &tasks[..] {
        return arguments.cut(task, format, job_options, &write_options);
    }
    // One bad drawing does not hold up the others.
    let results = tasks.iter().map(|task| arguments.cut(task, format, job_options.clone(), &write_options));
    let failed = results.filter_map(Result::err).inspect(|error| say(format_args!("error: {error:#}"))).count();
    ensure!(failed == 0, "{failed} of {} gave no job", counted(tasks.len(), "drawing"));
    Ok(())
}

fn is_folder(path: &Path) -> bool {
    !is_standard_stream(path) && (path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator))
}

impl Arguments {
    fn format(&self) -> Result<PolylineFormat> {
        match self.format {
            Some(format) => Ok(format),
            None if is_folder(&self.output) || self.files.len() > 1 => Ok(PolylineFormat::Gcode),
            None => output::format(&self.output, job_format, "gcode, dxf, svg"),
        }
    }

    /// All but what depends on the drawing.
    fn job_options(&self, format: PolylineFormat) -> Result<JobOptions> {
        let flags = [
            ("--feed", self.feed.is_some()),
            ("--power", self.power.is_some()),
            ("--passes", self.passes.is_some()),
            ("--set", !self.overrides.is_empty()),
        ];
        flags.into_iter().try_for_each(|(flag, is_given)| only_for(PolylineFormat::Gcode, format, flag, is_given))?;
        let mut options = JobOptions::default();
        (options.tolerance, options.has_arcs, options.join) = (self.tolerance, !self.no_arcs, self.join);
        (options.closes_contours, options.keeps_order) = (self.close, self.keep_order);
        (options.has_annotations, options.separates_colors) = (self.input.details, format != PolylineFormat::Gcode);
        (options.is_mirrored, options.keeps_position) = (self.mirror, self.keep_position);
        options.rotation = (self.rotate.unwrap_or(0.0) % 360.0).to_radians();
        options.size = self.width.map_or(Size::Scale(self.scale.unwrap_or(1.0)), Size::Width);
        options.section = self.section.map(|section| section.for_job(1.0));
        options.settings.feed = self.feed.unwrap_or(options.settings.feed);
        (options.settings.power, options.settings.passes) = (self.power, self.passes.unwrap_or(1));
        let mut checked = options.clone();
        checked.overrides.extend(
            self.overrides
                .iter()
                .map(|given| (cut::Selector::Layer(given.name.clone()), given.applied_to(options.settings))),
        );
        checked.validate().map_err(usage)?;
        Ok(options)
    }

    /// Refuses, before any work, results that would overwrite an input or each other.
    fn tasks(&self, format: PolylineFormat) -> Result<Vec<Task<'_>>> {
        let targets = || [&self.output].into_iter().chain(&self.preview);
        if let Some(file) = targets().find(|target| self.files.len() > 1 && !is_folder(target)) {
            let name = output::name(file);
            return Err(usage(format_args!(
                "several drawings need a folder, and {name} is none; end a new one's name with /"
            )));
        }
        let place = |target: &Path, file: &Path, extension: &str| match file
            .file_stem()
            .filter(|_| !is_standard_stream(file))
        {
            _ if !is_folder(target) => Ok(target.to_owned()),
            Some(stem) => Ok(target.join(stem).with_added_extension(extension)),
            None => Err(usage(format_args!("{} has no name to give a file in a folder", input::name(file)))),
        };
        let (mut tasks, mut owners) = (Vec::new(), HashMap::new());
        for file in &self.files {
            let preview = self.preview.as_ref().map(|preview| place(preview, file, "png")).transpose()?;
            preview.iter().try_for_each(|preview| picture::check_extension(preview))?;
            let task = Task { file, output: place(&self.output, file, format.extension())?, preview };
            for target in [&task.output].into_iter().chain(&task.preview) {
                // Many disks ignore the letter case.
                let key = std::path::absolute(target).unwrap_or(target.clone()).to_string_lossy().to_lowercase();
                if let Some(other) = owners.insert(key, file) {
                    let (name, files) = (output::name(target), [other, file].map(|file| input::name(file)));
                    return Err(usage(format_args!(
                        "{name} would be written twice, for {} and for {}",
                        files[0], files[1]
                    )));
                }
            }
            tasks.push(task);
        }
        for folder in targets().filter(|target| is_folder(target)) {
            std::fs::create_dir_all(folder)
                .with_context(|| format!("cannot create the folder {}", folder.display()))?;
        }
        for target in tasks.iter().flat_map(|task| [&task.output].into_iter().chain(&task.preview)) {
            output::check(target, &self.files)?;
        }
        Ok(tasks)
    }

    fn cut(&self, task: &Task, format: PolylineFormat, mut options: JobOptions, writing: &WriteOptions) -> Result<()> {
        let (source, target) = (input::name(task.file), output::name(&task.output));
        let progress = Progress::new(task.file, &task.output);
        let scene = self.input.with_details().load_all_layers(task.file, &progress)?;
        let mut warnings = self.choose(&scene, &mut options).context(source.clone())?;
        progress.stage("planning");
        let job =
            Job::plan(&scene, &options).map_err(|error| anyhow!(with_flags(error.to_string()))).context(source)?;
        drop(scene);
        warnings.extend(self.input.unanswered(job.warnings.clone()));
        progress.suspend(|| warnings.iter().try_for_each(|warning| self.input.warn(task.file, warning)))?;

        if self.input.strict {
            // A rehearsal, since what has gone to a pipe or a machine cannot be taken back.
            let written = write_job(format, &job, writing, &mut io::sink()).context(target.clone())?;
            self.input.refuse_warnings(&target, written.warnings)?;
        }
        progress.stage("drawing");
        let preview = task.preview.as_ref().map(|path| job_picture(&job, PREVIEW_SIZE).map(|picture| (path, picture)));
        if let Some((path, picture)) = preview.transpose().context("cannot draw the preview")? {
            picture::write_png(path, &picture)?;
        }
        let written = output::write(&task.output, |out| write_job(format, &job, writing, &mut progress.writing(out)))?;
        drop(progress);
        for warning in self.input.unanswered(written.warnings) {
            say(format_args!("warning: {target}: {warning}"));
        }
        summary(&job, self.rapid).into_iter().for_each(|line| say(format_args!("{target}: {line}")));
        Ok(())
    }

    /// Looks up the layers and colours that were named. Returns warnings.
    fn choose(&self, scene: &Scene, options: &mut JobOptions) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        options.layers = self.input.wanted_layers(scene)?;
        for given in &self.overrides {
            match given.selectors(scene).with_context(|| format!("--set {}", given.name)) {
                Ok(selectors) => {
                    for selector in selectors {
                        // A second `--set` for one layer adds to the first.
                        let before = options.overrides.iter().rfind(|(other, _)| *other == selector);
                        let settings = given.applied_to(before.map_or(options.settings, |(_, settings)| *settings));
                        options.overrides.push((selector, settings));
                    }
                }
                // A slip in the name would cut through what was to be engraved. But not every drawing of a batch has every layer.
                Err(error) if self.files.len() > 1 => warnings.push(format!("{error:#}")),
                Err(error) => return Err(error),
            }
        }
        Ok(warnings)
    }
}
