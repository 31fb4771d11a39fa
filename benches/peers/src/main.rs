//! Measures Loftline beside other libraries, on the same curves at the same tolerance. Run `scripts/bench-peers`.

mod accuracy;
#[path = "../../../src/bin/loftline/cli/bench/boost.rs"]
mod boost;
mod device;
mod flatteners;
mod glyphs;
mod ink;
mod jobs;
mod ours;
mod painters;
mod paths;
mod plot;
mod race;
mod report;
mod shapes;
#[path = "../../../src/bin/loftline/cli/bench/workload.rs"]
mod workload;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum, value_parser};
use loftline::Gpu;

use crate::jobs::{Job, Setup};
use crate::race::Rounds;
use crate::report::Report;
use crate::workload::Workload;

/// In pixels, for every side. vello's and vello_cpu's is fixed at the same value.
const TOLERANCE: f64 = 0.25;

const EXAMPLES: &str = "Examples:
  scripts/bench-peers
  scripts/bench-peers --only flatten,frame --workload short --rounds 3
  scripts/bench-peers --json --plot ratios.svg > figures.json";

/// Measures Loftline beside other libraries, on the same curves at the same tolerance
#[derive(Parser)]
#[command(name = "bench-peers", bin_name = "scripts/bench-peers", after_help = EXAMPLES)]
struct Arguments {
    /// Print a JSON list of the comparisons; the table then goes to standard error
    #[arg(long)]
    json: bool,

    /// Run only these jobs
    #[arg(long, value_name = "JOB", value_delimiter = ',')]
    only: Vec<Job>,

    /// Use only these workloads
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    workload: Vec<Workload>,

    /// Cubic segments in a workload. Frames of `long` and rational curves take a tenth, and `scaling` ten times as many
    #[arg(long, value_name = "N", default_value_t = 100_000, value_parser = value_parser!(u32).range(20..=1_000_000))]
    segments: u32,

    /// Timed rounds after the warm-up
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = value_parser!(u32).range(1..))]
    rounds: u32,

    /// Time by the process's CPU clock, which leaves out other programs' turns on a busy machine and a real GPU's work
    #[arg(long)]
    cpu_clock: bool,

    /// Draw the ratios to the other libraries as a bar chart
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    /// Save each side's frame as a PNG in this folder
    #[arg(long, value_name = "DIR")]
    pictures: Option<PathBuf>,

    /// The core to move to, by taskset
    #[arg(long, hide = true)]
    pin: Option<u32>,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let setup = Setup {
        segments: arguments.segments as usize,
        rounds: Rounds { count: arguments.rounds, is_cpu_time: arguments.cpu_clock, booster: None },
        workloads: chosen(&arguments.workload, &Workload::ALL),
        pictures: arguments.pictures,
    };
    if let Some(folder) = &setup.pictures {
        fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    }
    let (unpinned, pinned): (Vec<_>, Vec<_>) =
        chosen(&arguments.only, Job::value_variants()).into_iter().partition(|&job| job.needs_cores());

    let mut report = Report::new(arguments.json);
    let (clock, rounds) = (if arguments.cpu_clock { "CPU time" } else { "time" }, arguments.rounds);
    report.say(format_args!("Each {clock} is the least of {rounds} interleaved rounds, after a warm-up."));
    let mut opened: Option<Gpu> = None;
    let gpu = &mut |report: &mut Report| match &opened {
        Some(gpu) => Ok(gpu.clone()),
        None => Ok(opened.insert(Gpu::new().inspect(|gpu| report.name_adapter(gpu))?).clone()),
    };
    unpinned.into_iter().try_for_each(|job| job.run(gpu, &setup, &mut report))?;
    if !pinned.is_empty() {
        arguments.pin.map(pin).transpose()?;
        report.say(
            arguments.pin.map_or("\nNot pinned to one core.".to_owned(), |core| format!("\nPinned to core {core}.")),
        );
        pinned.into_iter().try_for_each(|job| job.run(gpu, &setup, &mut report))?;
    }

    if arguments.json {
        println!("{:#}", report.to_json());
    }
    if let Some(path) = &arguments.plot {
        fs::write(path, plot::svg(report.rows())?).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

/// Those of `all` that were asked for, or all of them if none was.
fn chosen<T: Copy + PartialEq>(asked: &[T], all: &[T]) -> Vec<T> {
    all.iter().copied().filter(|item| asked.is_empty() || asked.contains(item)).collect()
}

/// Confines this process to one core. Call it before any thread starts that is to stay.
fn pin(core: u32) -> Result<()> {
    let mut taskset = Command::new("taskset");
    taskset.args(["--pid", "--cpu-list", &core.to_string(), &std::process::id().to_string()]);
    ensure!(taskset.stdout(Stdio::null()).status()?.success(), "taskset could not pin the program to core {core}");
    Ok(())
}
