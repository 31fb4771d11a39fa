//! How `view` and `render` show parts: whole, cut by a plane, as their edges, or shaded by an analysis.

use loftline::glam::{DVec3, DVec4};
use loftline::limits::MAX_MAGNITUDE;

use super::analysis::AnalysisArguments;

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Parts")]
pub struct PartArguments {
    /// Cut parts open at x=, y= or z=, and keep the side below that; with a minus before the axis, the side above
    #[arg(long, value_name = "[-]AXIS=AT", value_parser = Section::parse, allow_hyphen_values = true)]
    pub section: Option<Section>,

    /// Draw parts as see-through wireframes of their edges
    #[arg(long, conflicts_with = "section")]
    pub edges_only: bool,

    #[command(flatten)]
    pub analysis: AnalysisArguments,
}

/// A plane across one axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    pub axis: usize,
    pub at: f64,
    pub keeps_above: bool,
}

impl Section {
    pub const AXES: [&str; 3] = ["x", "y", "z"];

    pub fn parse(text: &str) -> Result<Self, String> {
        let parsed = text.split_once('=').and_then(|(name, at)| {
            let axis =
                Self::AXES.iter().position(|axis| axis.eq_ignore_ascii_case(name.strip_prefix('-').unwrap_or(name)))?;
            let at = at.trim().parse().ok().filter(|at: &f64| at.abs() <= MAX_MAGNITUDE)?;
            Some(Self { axis, at, keeps_above: name.starts_with('-') })
        });
        parsed.ok_or_else(|| "it must be an axis and a number, such as z=12.5 or -y=0".to_owned())
    }

    /// For a job, where one of its units is `unit` millimetres.
    pub fn for_job(self, unit: f64) -> loftline::cut::Section {
        use loftline::cut::Section::{X, Y, Z};
        [X, Y, Z][self.axis](self.at * unit)
    }

    /// The plane that is positive on the side that is kept.
    pub fn plane(self) -> DVec4 {
        DVec3::AXES[self.axis].extend(-self.at) * if self.keeps_above { 1.0 } else { -1.0 }
    }
}
