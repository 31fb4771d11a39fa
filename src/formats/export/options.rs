use std::fmt;

use crate::formats::DxfVersion;

/// The share of the tolerance that rounding a vertex may use, and again that merging two touching ends may. The lines
/// grow in number by half of it.
const TOLERANCE_SHARE: f64 = 0.01;

/// Without a tolerance, rounding may move a vertex by this share of the drawing's diagonal.
pub(super) const DEFAULT_ROUNDING_SHARE: f64 = 1e-8;

/// A format that [`write_polylines`](super::write_polylines) writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PolylineFormat {
    /// A row for each vertex, under the header `polyline,curve,u,x,y,z`.
    Csv,
    /// A scene file of `polyline` curves.
    Json,
    /// DXF polylines.
    Dxf,
    /// SVG paths at true physical size.
    Svg,
    /// Wavefront OBJ lines.
    Obj,
    /// A G-code program of straight moves.
    Gcode,
}

impl PolylineFormat {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Csv, Self::Json, Self::Dxf, Self::Svg, Self::Obj, Self::Gcode].into_iter()
    }

    /// Its usual extension, without the dot.
    #[must_use]
    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Json => "json",
            Self::Dxf => "dxf",
            Self::Svg => "svg",
            Self::Obj => "obj",
            Self::Gcode => "gcode",
        }
    }

    /// The format that an extension stands for, in any letter case and without the dot.
    #[must_use]
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "nc" | "ngc" | "gc" | "gco" | "tap" | "cnc" => Some(Self::Gcode),
            other => Self::all().find(|format| format.extension() == other),
        }
    }

    /// Whether it is flat, has a physical size and holds rounded coordinates.
    pub(super) fn is_for_paper(self) -> bool {
        matches!(self, Self::Svg | Self::Gcode)
    }
}

impl fmt::Display for PolylineFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Gcode => formatter.pad("G-code"),
            _ => formatter.pad(&self.extension().to_ascii_uppercase()),
        }
    }
}

/// How polylines are written. Lengths are in the scene's units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The tolerance to keep, which decides how many decimals SVG and G-code get. `None` goes by the drawing's size.
    pub tolerance: Option<f64>,
    /// The longest line to keep to. A gap that [`join`](Self::join) bridges is divided to suit.
    pub max_length: Option<f64>,
    /// Chains polylines of one layer and colour whose ends are at most this far apart.
    pub join: Option<f64>,
    /// The version of a DXF file.
    pub dxf_version: DxfVersion,
    /// The G-code feed rate, in the program's units a minute. `None` is 1000 millimetres or 40 inches.
    pub feed: Option<f64>,
    /// G-code written at the start of each polyline, after the move to it; `M3 S1000` by default. It may have several
    /// lines, and is written as it is given.
    pub tool_on: String,
    /// G-code written at the start of the program and the end of each polyline; `M5` by default.
    pub tool_off: String,
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self {
            tolerance: None,
            max_length: None,
            join: None,
            dxf_version: DxfVersion::default(),
            feed: None,
            tool_on: "M3 S1000".to_owned(),
            tool_off: "M5".to_owned(),
        }
    }
}

impl WriteOptions {
    /// Sets [`tolerance`](Self::tolerance).
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Sets [`max_length`](Self::max_length).
    #[must_use]
    pub fn with_max_length(self, max_length: Option<f64>) -> Self {
        Self { max_length, ..self }
    }

    /// Sets [`join`](Self::join).
    #[must_use]
    pub fn with_join(self, distance: f64) -> Self {
        Self { join: Some(distance), ..self }
    }

    /// Sets [`dxf_version`](Self::dxf_version).
    #[must_use]
    pub fn with_dxf_version(self, dxf_version: DxfVersion) -> Self {
        Self { dxf_version, ..self }
    }

    /// Sets [`feed`](Self::feed).
    #[must_use]
    pub fn with_feed(self, feed: f64) -> Self {
        Self { feed: Some(feed), ..self }
    }

    /// Sets [`tool_on`](Self::tool_on) and [`tool_off`](Self::tool_off).
    #[must_use]
    pub fn with_tool(self, on: impl Into<String>, off: impl Into<String>) -> Self {
        Self { tool_on: on.into(), tool_off: off.into(), ..self }
    }

    /// How far writing may move a vertex, by rounding it or by merging it with one that it touches: at most 2% of the
    /// [`tolerance`](Self::tolerance). Flatten with that much less, and the tolerance holds for the file itself.
    /// Take twice as much off a [`max_length`](Self::max_length), since a line has two ends.
    #[must_use]
    pub fn displacement(&self, format: PolylineFormat) -> f64 {
        self.rounding().filter(|_| format.is_for_paper()).unwrap_or(0.0) + self.snap()
    }

    pub(super) fn rounding(&self) -> Option<f64> {
        self.tolerance.map(|tolerance| tolerance.min(self.max_length.unwrap_or(tolerance)) * TOLERANCE_SHARE)
    }

    /// Joined ends this close become one vertex, since a line so short would only make a machine stutter.
    pub(super) fn snap(&self) -> f64 {
        self.rounding().unwrap_or(0.0).min(self.join.unwrap_or(0.0))
    }

    pub(super) fn validate(&self) -> Result<(), String> {
        for (name, value) in
            [("tolerance", self.tolerance), ("maximum length", self.max_length), ("feed rate", self.feed)]
        {
            if let Some(value) = value.filter(|value| !(value.is_finite() && *value > 0.0)) {
                return Err(format!("the {name} must be positive and finite, not {value}"));
            }
        }
        match self.join.filter(|distance| !(distance.is_finite() && *distance >= 0.0)) {
            Some(distance) => Err(format!("the distance to join must be finite and not negative, not {distance}")),
            None => Ok(()),
        }
    }
}
