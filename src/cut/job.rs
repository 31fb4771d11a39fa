use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use glam::DVec2;

use super::Settings;
use crate::limits::MAX_JOB_MILLIMETERS;
use crate::mesh::MeshError;
use crate::scene::{Color, Curve, Polyarc, Scene, StyleError, Units, Width};
use crate::spline::{Bounds, SplineError};
use crate::tessellate::FlattenError;

/// What a machine is to do, in millimetres. It starts at 0, 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Job {
    /// In the order of cutting. There is at least one.
    pub cuts: Vec<Cut>,
    /// The tolerance that it was planned for, of which a writer may use a little.
    pub tolerance: f64,
    /// How many curves or contours were left out, for each reason.
    pub left_out: BTreeMap<Omission, usize>,
    /// The length that was drawn more than once, and is cut once.
    pub overlap_length: f64,
    /// What had to be assumed, and what may not come out as it is meant.
    pub warnings: Vec<String>,
}

/// One contour, from the pierce to where the tool is switched off.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cut {
    /// Its lines and arcs, of which none has zero length. Its `curve` is this cut's own index.
    pub path: Polyarc,
    /// The layer that it comes from.
    pub layer: Option<String>,
    /// The colour of its first curve.
    pub color: Option<Color>,
    /// The width of its first curve's stroke, if that has a true size. Some lasers' drivers cut only hairlines.
    pub stroke_width: Option<f64>,
    /// The name of its first curve.
    pub name: Option<String>,
    /// How it is cut.
    pub settings: Settings,
}

impl Cut {
    /// Where the tool is switched on, and where off after the last pass.
    #[must_use]
    pub fn ends(&self) -> [DVec2; 2] {
        let points = &self.path.points;
        let [start, end] = [points.first(), points.last()].map(|point| point.copied().unwrap_or_default());
        [start, if self.settings.passes.is_multiple_of(2) { start } else { end }]
    }

    /// The length of all its passes together.
    #[must_use]
    pub fn length(&self) -> f64 {
        self.path.length() * f64::from(self.settings.passes)
    }
}

impl Job {
    pub(super) fn count(&mut self, reason: Omission, count: usize) {
        if count > 0 {
            *self.left_out.entry(reason).or_default() += count;
        }
    }

    /// A tight box around its cuts.
    #[must_use]
    pub fn bounds(&self) -> Option<Bounds> {
        self.cuts.iter().filter_map(|cut| cut.path.bounds()).reduce(Bounds::union)
    }

    /// The straight move with the tool off that leads to each cut.
    pub fn travels(&self) -> impl Iterator<Item = [DVec2; 2]> {
        self.cuts.iter().map(Cut::ends).scan(DVec2::ZERO, |at, [start, end]| Some([std::mem::replace(at, end), start]))
    }

    /// The length that is moved with the tool on.
    #[must_use]
    pub fn cut_length(&self) -> f64 {
        self.cuts.iter().map(Cut::length).sum()
    }

    /// The length that is moved with the tool off.
    #[must_use]
    pub fn travel_length(&self) -> f64 {
        self.travels().map(|[from, to]| from.distance(to)).sum()
    }

    /// The time that it takes at its feeds, and at `rapid` millimetres a minute between cuts. A machine takes longer, since
    /// it has to speed up, slow down and pierce.
    #[must_use]
    pub fn time(&self, rapid: f64) -> Duration {
        let cutting: f64 = self.cuts.iter().map(|cut| cut.length() / cut.settings.feed).sum();
        Duration::try_from_secs_f64(60.0 * (cutting + self.travel_length() / rapid)).unwrap_or(Duration::MAX)
    }

    /// A drawing with one curve for each cut, exactly, that has its layer, colour and name.
    pub fn to_scene(&self) -> Result<Scene, SplineError> {
        let curves = self.cuts.iter().map(|cut| {
            let mut curve = Curve::from(cut.path.to_spline()?);
            (curve.layer, curve.name, curve.style.color) = (cut.layer.clone(), cut.name.clone(), cut.color);
            curve.style.width = cut.stroke_width.map_or(curve.style.width, Width::Model);
            Ok(curve)
        });
        Ok(Scene { units: Some(Units::Millimeters), ..Scene::new(curves.collect::<Result<_, SplineError>>()?) })
    }
}

/// Why something in a drawing is not in its job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Omission {
    /// Its layer is not among [`JobOptions::layers`](super::JobOptions::layers).
    OtherLayer,
    /// Its layer is switched off or frozen.
    HiddenLayer,
    /// Its layer is not plotted, as `Defpoints` never is.
    UnplottedLayer,
    /// It belongs to text, a dimension, a hatch pattern or a marker.
    Annotation,
    /// It has neither a stroke nor a fill that shows, or is only the page's white background.
    Unpainted,
    /// All of it is off the page or outside a clip.
    Clipped,
    /// It is shorter than the tolerance, or is nothing but dots.
    Speck,
    /// It is a loose curve in a file whose parts or surfaces are cut.
    BesideSolid,
}

impl fmt::Display for Omission {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::OtherLayer => "on other layers",
            Self::HiddenLayer => "on hidden layers",
            Self::UnplottedLayer => "on layers that are not plotted",
            Self::Annotation => "of text, dimensions, hatching or markers",
            Self::Unpainted => "unpainted",
            Self::Clipped => "off the page or clipped away",
            Self::Speck => "shorter than the tolerance",
            Self::BesideSolid => "beside the solid",
        })
    }
}

/// Such as `3 on hidden layers, 1 unpainted`.
pub(super) fn listed(left_out: &BTreeMap<Omission, usize>) -> String {
    left_out.iter().map(|(reason, count)| format!("{count} {reason}")).collect::<Vec<_>>().join(", ")
}

/// Why a drawing gives no job.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum CutError {
    #[error("the {setting} must be within the limit of {least} to {most}, not {value:?}")]
    Setting { setting: &'static str, value: f64, least: f64, most: f64 },
    #[error("there is nothing to cut{}{}", if .0.is_empty() { "" } else { "; left out: " }, listed(.0))]
    Nothing(BTreeMap<Omission, usize>),
    #[error("{0}, so it has no one outline; choose a plane to cut it at with `JobOptions::section`")]
    NeedsSection(String),
    #[error("there are no parts or surfaces for `JobOptions::section` to cut through")]
    NoSolid,
    #[error("the section misses: the parts and surfaces reach from {least} to {most} mm along its axis")]
    SectionMisses { least: f64, most: f64 },
    #[error("what is to be cut has no width to scale")]
    NoWidth,
    #[error("the job would reach {0:e} mm from its origin, past the limit of {MAX_JOB_MILLIMETERS:e}; check the units")]
    TooLarge(f64),
    #[error("the job would have more than the limit of {limit} {things}")]
    TooMany { things: &'static str, limit: usize },
    #[error(transparent)]
    Flatten(#[from] FlattenError),
    #[error(transparent)]
    Mesh(#[from] MeshError),
    #[error(transparent)]
    Spline(#[from] SplineError),
    #[error(transparent)]
    Style(#[from] StyleError),
}
