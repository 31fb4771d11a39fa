//! `loftline bench`: how fast each stage runs on this machine.

mod boost;
mod canvas;
mod changes;
mod host;
mod large;
#[cfg(target_family = "wasm")]
mod page;
mod rig;
mod stages;
mod surfaces;
mod text;
mod views;
mod workload;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::value_parser;
use loftline::scene::{Curve, Scene};
use loftline::spline::Bounds;
use loftline::{Camera, Gpu};
use serde::Serialize;

use self::canvas::Clock;
use self::changes::Change;
use self::rig::Rig;
use self::stages::Stages;
use self::views::Views;
use self::workload::Workload;
use crate::common::{input, output};

/// Ten times the default, which keeps a run within a few gigabytes.
const MOST_SEGMENTS: i64 = 1_000_000;

const EXAMPLES: &str = "Examples:
  loftline bench
  loftline bench --json > my-gpu.json
  loftline bench --only host
  loftline bench --only curves --segments 1000000
  loftline bench part.dxf";

/// Measure each stage on this machine, as a table to share
///
/// Frames are 1920x1080 at a tolerance of 0.25 pixels. Without a file it first moves large scenes of strands, roads and
/// graph edges, for what they cost the host. Then it draws three seeded workloads of cubic B-splines: short segments,
/// long ones, and short ones with a few huge ones among them. Rippled sheets stand for surfaces.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A file to measure instead of the workloads, or - for standard input
    file: Option<PathBuf>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    /// Measure only one part
    #[arg(long, value_name = "PART")]
    only: Option<Part>,

    /// Cubic segments in a workload; the long one takes a tenth
    #[arg(long, value_name = "N", default_value_t = 100_000, conflicts_with = "file")]
    #[arg(value_parser = value_parser!(u32).range(1..=MOST_SEGMENTS))]
    segments: u32,

    /// Segments in the large scenes [default: ten times --segments, up to a million]
    #[arg(long, value_name = "N", conflicts_with = "file", value_parser = value_parser!(u32).range(1..=100_000_000))]
    host_segments: Option<u32>,

    /// Timed rounds after the warm-up; the fastest counts
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = value_parser!(u32).range(1..=1000))]
    rounds: u32,

    /// Time the device by waiting for it, even if it has timestamp queries
    #[arg(long)]
    no_timestamps: bool,

    #[command(flatten)]
    input: input::Options,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Part {
    /// What frames of large scenes cost the host
    Host,
    /// Each stage of a frame of curves
    Curves,
    /// The same for surfaces
    Surfaces,
}

/// Curves to measure, and a view of them all.
struct Subject {
    name: String,
    curves: Vec<Curve>,
    camera: Camera,
}

#[derive(Serialize)]
struct Measurements {
    version: &'static str,
    /// Whether this is a debug build, whose times on the CPU say little.
    is_debug_build: bool,
    system: String,
    threads: usize,
    adapter: String,
    backend: String,
    driver: String,
    is_software: bool,
    rounds: u32,
    host: Vec<host::HostCost>,
    workloads: Vec<Stages>,
    views: Option<Views>,
    change: Option<Change>,
    surfaces: Vec<surfaces::SurfaceCost>,
    surface_changes: Vec<surfaces::SurfaceChange>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let report = pollster::block_on(measure_all(arguments))?;
    output::write(Path::new("-"), |out| report.write(arguments.json, out))
}

async fn measure_all(arguments: &Arguments) -> Result<Measurements> {
    let (subjects, surfaces) = match &arguments.file {
        Some(path) => {
            ensure!(arguments.only != Some(Part::Host), "--only host measures built-in scenes, and takes no file");
            let Scene { mut curves, mut surfaces, .. } = arguments.input.load(path)?.scene;
            curves.retain(|_| arguments.wants(Part::Curves));
            surfaces.retain(|_| arguments.wants(Part::Surfaces));
            let wanted = if arguments.wants(Part::Curves) { "curves" } else { "surfaces" };
            ensure!(!curves.is_empty() || !surfaces.is_empty(), "{} has no {wanted} to measure", input::name(path));
            (Vec::from_iter(Subject::fitted(input::name(path), curves)), Some(surfaces))
        }
        None => {
            let workloads = Workload::ALL.into_iter().filter(|_| arguments.wants(Part::Curves));
            (workloads.map(|workload| Subject::generated(workload, arguments.segments as usize)).collect(), None)
        }
    };
    let rig = Rig::new(Gpu::new_async().await?, arguments.rounds);
    let clock = if arguments.no_timestamps { Clock::Waiting } else { Clock::Timestamps };
    let mut report = Measurements::new(&rig.gpu, rig.rounds);
    if arguments.file.is_none() && arguments.wants(Part::Host) {
        output::say("measuring what large scenes cost the host");
        let segments = arguments.host_segments.unwrap_or(arguments.segments.min(100_000) * 10);
        report.host = host::measure(&rig, segments as usize).await?;
    }
    for subject in &subjects {
        output::say(format_args!("measuring {}", subject.name));
        let stages = stages::measure(&rig, subject, clock).await;
        report.workloads.push(stages.with_context(|| format!("cannot measure {}", subject.name))?);
    }
    if let Some(subject) = subjects.first() {
        output::say("measuring other views, styles and a change");
        report.views = Some(views::measure(&rig, subject).await?);
        report.change = Some(match arguments.file {
            Some(_) => changes::measure(&rig, (&subject.curves, &subject.camera)).await?,
            None => {
                changes::measure(&rig, (&changes::one_curve_per_segment(&subject.curves)?, &subject.camera)).await?
            }
        });
    }
    if arguments.wants(Part::Surfaces) && surfaces.as_ref().is_none_or(|surfaces| !surfaces.is_empty()) {
        output::say("measuring surfaces");
        report.surfaces = surfaces::measure(&rig, surfaces.as_deref()).await?;
        report.surface_changes = surfaces::measure_changes(&rig, surfaces.as_deref()).await?;
    }
    Ok(report)
}

impl Arguments {
    fn wants(&self, part: Part) -> bool {
        self.only.is_none_or(|only| only == part)
    }
}

impl Subject {
    fn generated(workload: Workload, segments: usize) -> Self {
        let curves = workload.splines(workload.frame_segments(segments)).into_iter().map(Curve::from).collect();
        Self { name: workload.name().to_owned(), curves, camera: workload::camera() }
    }

    /// `None` if there are no curves.
    fn fitted(name: String, curves: Vec<Curve>) -> Option<Self> {
        let mut camera = Camera::default();
        camera.fit(curves.iter().map(|curve| curve.spline().bounds()).reduce(Bounds::union)?, workload::aspect());
        Some(Self { name, curves, camera })
    }
}

impl Measurements {
    fn write(&self, as_json: bool, out: &mut dyn Write) -> io::Result<()> {
        if !as_json {
            return text::write(self, out);
        }
        serde_json::to_writer_pretty(&mut *out, self)?;
        writeln!(out)
    }

    fn new(gpu: &Gpu, rounds: u32) -> Self {
        let info = gpu.adapter.get_info();
        Self {
            version: env!("CARGO_PKG_VERSION"),
            is_debug_build: cfg!(debug_assertions),
            system: format!("{} on {}", std::env::consts::OS, std::env::consts::ARCH),
            threads: rayon::current_num_threads(),
            adapter: info.name,
            backend: format!("{:?}", info.backend),
            driver: format!("{} {}", info.driver, info.driver_info).trim().to_owned(),
            is_software: gpu.is_software(),
            rounds,
            host: Vec::new(),
            workloads: Vec::new(),
            views: None,
            change: None,
            surfaces: Vec::new(),
            surface_changes: Vec::new(),
        }
    }
}
