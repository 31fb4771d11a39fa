//! The options that choose how curves become lines.

use anyhow::Result;
use loftline::{FlattenOptions, Method};

use super::number::positive;
use super::output::usage;

/// The methods by the names that `--method`, the panels and the lessons all use.
pub const METHODS: [(Method, &str); 3] =
    [(Method::Adaptive, "Adaptive"), (Method::Midpoint, "Midpoint"), (Method::Uniform { steps: None }, "Uniform")];

pub const DEFAULT_TOLERANCE_PIXELS: f64 = 0.25;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum MethodName {
    /// Near the fewest lines
    Adaptive,
    /// Halve each span until it is flat
    Midpoint,
    /// Equal steps of the parameter
    Uniform,
}

#[derive(Clone, Debug, Default, clap::Args)]
pub struct MethodArguments {
    /// How the vertices are chosen [default: adaptive]
    #[arg(long, ignore_case = true)]
    method: Option<MethodName>,

    /// Take this many equal steps in each span, whatever the tolerance (implies --method uniform)
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    steps: Option<u32>,
}

impl MethodArguments {
    pub fn method(&self) -> Result<Method> {
        let method = match (self.method, self.steps) {
            (Some(MethodName::Uniform), steps) | (None, steps @ Some(_)) => Method::Uniform { steps },
            (_, Some(_)) => return Err(usage("--steps is only for --method uniform")),
            (Some(MethodName::Midpoint), None) => Method::Midpoint,
            (Some(MethodName::Adaptive) | None, None) => Method::Adaptive,
        };
        FlattenOptions::new(1.0).with_method(method).validate().map_err(usage)?;
        Ok(method)
    }
}

/// For the commands that draw, where lengths are in pixels.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Tessellation")]
pub struct TessellationArguments {
    /// The farthest a curve may be from its lines, in pixels [default: 0.25]
    #[arg(short, long, value_name = "PX", value_parser = positive, allow_hyphen_values = true)]
    tolerance: Option<f64>,

    /// The longest line, in pixels
    #[arg(long, value_name = "PX", value_parser = positive, allow_hyphen_values = true)]
    max_length: Option<f64>,

    #[command(flatten)]
    method: MethodArguments,
}

impl TessellationArguments {
    pub fn options(&self) -> Result<FlattenOptions> {
        let options = FlattenOptions::new(self.tolerance.unwrap_or(DEFAULT_TOLERANCE_PIXELS));
        Ok(options.with_max_length(self.max_length).with_method(self.method.method()?))
    }
}
