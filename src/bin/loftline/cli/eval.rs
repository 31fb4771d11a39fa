//! `loftline eval`: points and derivatives of one curve.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use loftline::glam::DVec3;
use loftline::limits::{MAX_DERIVATIVE_ORDER, MAX_VERTICES};
use loftline::scene::{Curve, Scene};
use loftline::spline::{BSpline, SplineError};

use crate::common::number::finite;
use crate::common::{input, output};

const EXAMPLES: &str = "Examples:
  loftline eval scene.json --at 0,0.5,1
  loftline eval part.dxf --curve 12 --at 0.25 --derivative 2
  loftline eval track.csv --equal-steps 100";

/// Print points or derivatives of a curve, as a JSON list of [x, y, z]
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("places").required(true))]
pub struct Arguments {
    /// The file to read, or - for standard input
    file: PathBuf,

    /// The curve, counted from 0 as `loftline info` lists them
    #[arg(long, value_name = "I", default_value_t = 0)]
    curve: usize,

    /// The parameters, within the curve's domain
    #[arg(long, value_name = "U,U,...", group = "places", value_delimiter = ',', allow_hyphen_values = true, value_parser = finite)]
    at: Vec<f64>,

    /// Instead of --at: the N + 1 places that cut the curve into N parts of equal length
    #[arg(long, value_name = "N", group = "places", value_parser = clap::value_parser!(u32).range(1..MAX_VERTICES as i64))]
    equal_steps: Option<u32>,

    /// The order of the derivative by the parameter; 0 is the point itself
    #[arg(long, value_name = "K", default_value_t = 0, value_parser = clap::value_parser!(u32).range(..=MAX_DERIVATIVE_ORDER as i64))]
    derivative: u32,

    #[command(flatten)]
    input: input::Options,
}

/// The curve that an option names.
pub(super) fn curve_at(scene: &Scene, index: usize) -> Result<&Curve> {
    scene.curves.get(index).ok_or_else(|| match scene.curves.len() {
        0 => anyhow!("there is no curve {index}: the file has only surfaces"),
        1 => anyhow!("there is no curve {index}: the file has only curve 0"),
        count => anyhow!("there is no curve {index}: the file has curves 0 to {}", count - 1),
    })
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let scene = arguments.input.load(&arguments.file)?.scene;
    let values = curve_at(&scene, arguments.curve)
        .and_then(|curve| evaluate(curve.spline(), arguments).with_context(|| format!("curve {}", arguments.curve)))
        .with_context(|| input::name(&arguments.file))?;
    output::write(Path::new("-"), |out| {
        for (index, value) in values.iter().enumerate() {
            // Adding zero turns -0.0 into 0.0.
            write!(out, "{}{:?}", if index == 0 { "[" } else { ",\n " }, (value + 0.0).to_array())?;
        }
        writeln!(out, "]")
    })
}

fn evaluate(spline: &BSpline, arguments: &Arguments) -> Result<Vec<DVec3>, SplineError> {
    let parameters = match arguments.equal_steps {
        Some(steps) => &spline.arc_length(0.0).equal_steps(steps as usize)?,
        None => &arguments.at,
    };
    parameters.iter().map(|&parameter| spline.derivative(parameter, arguments.derivative as usize)).collect()
}
