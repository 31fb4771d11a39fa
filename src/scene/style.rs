use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::Shading;
use crate::limits::{MAX_DASH_LENGTHS, MAX_GROUP_DEPTH, MAX_MAGNITUDE};

/// An sRGB colour with straight alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Color(
    /// Red, green, blue and alpha.
    pub [u8; 4],
);

impl Color {
    /// No colour at all.
    pub const TRANSPARENT: Self = Self([0; 4]);

    /// An opaque colour.
    #[must_use]
    pub const fn rgb(red: u8, green: u8, blue: u8) -> Self {
        Self([red, green, blue, 255])
    }

    /// The same colour with another alpha.
    #[must_use]
    pub const fn with_alpha(self, alpha: u8) -> Self {
        Self([self.0[0], self.0[1], self.0[2], alpha])
    }

    /// The same colour with its alpha times `opacity`. One that can be seen at all stays so.
    #[cfg(feature = "formats")]
    pub(crate) fn faded(self, opacity: f64) -> Self {
        let alpha = f64::from(self.0[3]) * opacity;
        self.with_alpha(if alpha > 0.0 { alpha.round().max(1.0) as u8 } else { 0 })
    }
}

impl FromStr for Color {
    type Err = StyleError;

    /// Reads a colour as CSS writes it: `#rrggbb`, `#rrggbbaa`, a name such as `teal` or `transparent`, or a function
    /// such as `rgb(0 128 128)` or `oklch(54% 0.09 195)`. One that sRGB cannot show is clamped to it.
    fn from_str(text: &str) -> Result<Self, StyleError> {
        let parsed = color::parse_color(text).map_err(|_| StyleError::Color(text.to_owned()))?;
        Ok(Self(parsed.to_alpha_color::<color::Srgb>().to_rgba8().to_u8_array()))
    }
}

impl fmt::Display for Color {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match u32::from_be_bytes(self.0) {
            rgba if self.0[3] == 255 => write!(formatter, "#{:06x}", rgba >> 8),
            rgba => write!(formatter, "#{rgba:08x}"),
        }
    }
}

/// The width of a stroke. Its dashes are measured in the same unit, unless [`Style::has_model_dashes`] is set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Width {
    /// The same on screen at any zoom.
    Pixels(f64),
    /// In the scene's own units, so that it grows as the view closes in.
    Model(f64),
}

impl Width {
    /// The number, in whichever unit it has.
    #[must_use]
    pub fn value(self) -> f64 {
        let (Self::Pixels(value) | Self::Model(value)) = self;
        value
    }
}

/// How a stroke, and each of its dashes, ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cap {
    /// With a half disc.
    #[default]
    Round,
    /// Flat, at the end point.
    Butt,
    /// Flat, half the width past the end point.
    Square,
}

/// How a stroke turns a corner between two segments. Inside a segment it is always round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Join {
    /// With an arc.
    #[default]
    Round,
    /// With a point, or a bevel where the point would pass the miter limit.
    Miter,
    /// With the corner cut off.
    Bevel,
}

/// How a curve is stroked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// `None` takes the view's default, which suits its background.
    pub color: Option<Color>,
    /// The width; 1.5 pixels by default.
    pub width: Width,
    /// The ends.
    pub cap: Cap,
    /// The corners.
    pub join: Join,
    /// The longest miter, in widths, as in SVG; 4 by default.
    pub miter_limit: f64,
    /// Lengths on and off in turn, in the width's unit unless [`has_model_dashes`](Self::has_model_dashes) is set. An
    /// odd number is taken twice, as in SVG. Empty is solid.
    pub dash: Vec<f64>,
    /// How far into the dash pattern the curve starts, in the unit of the dashes, as in SVG.
    pub dash_offset: f64,
    /// Whether `dash` and `dash_offset` are in the scene's units even though the width is in pixels, as a CAD
    /// drawing's line types are.
    pub has_model_dashes: bool,
    /// Colours at equal steps of the curve's parameter, from its start to its end. They replace `color`.
    pub gradient: Vec<Color>,
    /// Colours that change across the plane that the curve lies in. They replace `color` and `gradient`.
    pub shading: Option<Arc<Shading>>,
    /// Factors on the width at equal steps of the curve's parameter, from its start to its end.
    pub taper: Vec<f64>,
    /// Whether it is shaded as a round tube, with the depth of the tube's front: for hair, yarn and cables.
    pub is_lit: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            color: None,
            width: Width::Pixels(1.5),
            cap: Cap::Round,
            join: Join::Round,
            miter_limit: 4.0,
            dash: Vec::new(),
            dash_offset: 0.0,
            has_model_dashes: false,
            gradient: Vec::new(),
            shading: None,
            taper: Vec::new(),
            is_lit: false,
        }
    }
}

impl Style {
    /// Sets [`color`](Self::color).
    #[must_use]
    pub fn with_color(self, color: Color) -> Self {
        Self { color: Some(color), ..self }
    }

    /// Sets [`width`](Self::width).
    #[must_use]
    pub fn with_width(self, width: Width) -> Self {
        Self { width, ..self }
    }

    /// Sets [`cap`](Self::cap).
    #[must_use]
    pub fn with_cap(self, cap: Cap) -> Self {
        Self { cap, ..self }
    }

    /// Sets [`join`](Self::join).
    #[must_use]
    pub fn with_join(self, join: Join) -> Self {
        Self { join, ..self }
    }

    /// Sets [`miter_limit`](Self::miter_limit).
    #[must_use]
    pub fn with_miter_limit(self, miter_limit: f64) -> Self {
        Self { miter_limit, ..self }
    }

    /// Sets [`dash`](Self::dash).
    #[must_use]
    pub fn with_dash(self, dash: impl Into<Vec<f64>>) -> Self {
        Self { dash: dash.into(), ..self }
    }

    /// Sets [`dash_offset`](Self::dash_offset).
    #[must_use]
    pub fn with_dash_offset(self, dash_offset: f64) -> Self {
        Self { dash_offset, ..self }
    }

    /// Sets [`has_model_dashes`](Self::has_model_dashes).
    #[must_use]
    pub fn with_model_dashes(self, has_model_dashes: bool) -> Self {
        Self { has_model_dashes, ..self }
    }

    /// Whether its dashes are measured in the scene's units, and not in pixels: because its width is, or because
    /// [`has_model_dashes`](Self::has_model_dashes) says so.
    #[must_use]
    pub fn dashes_in_model_units(&self) -> bool {
        self.has_model_dashes || matches!(self.width, Width::Model(_))
    }

    /// Sets [`shading`](Self::shading).
    #[must_use]
    pub fn with_shading(self, shading: impl Into<Arc<Shading>>) -> Self {
        Self { shading: Some(shading.into()), ..self }
    }

    /// Sets [`gradient`](Self::gradient).
    #[must_use]
    pub fn with_gradient(self, gradient: impl Into<Vec<Color>>) -> Self {
        Self { gradient: gradient.into(), ..self }
    }

    /// Sets [`taper`](Self::taper).
    #[must_use]
    pub fn with_taper(self, taper: impl Into<Vec<f64>>) -> Self {
        Self { taper: taper.into(), ..self }
    }

    /// Whether its [`dash`](Self::dash) leaves gaps.
    #[must_use]
    pub fn is_dashed(&self) -> bool {
        // An odd number of lengths is taken twice, so each of them is a gap once.
        self.dash
            .iter()
            .enumerate()
            .any(|(index, &length)| length > 0.0 && (index % 2 == 1 || self.dash.len() % 2 == 1))
    }

    /// How far its joins and caps can be from the curve.
    #[cfg(feature = "formats")]
    pub(crate) fn reach_in_widths(&self) -> f64 {
        let at_joins = if self.join == Join::Miter { self.miter_limit } else { 1.0 };
        at_joins.max(if self.cap == Cap::Square { std::f64::consts::SQRT_2 } else { 1.0 }) / 2.0
    }

    /// Sets [`is_lit`](Self::is_lit).
    #[must_use]
    pub fn with_lit(self, is_lit: bool) -> Self {
        Self { is_lit, ..self }
    }

    /// Whether every number in it can be drawn.
    pub fn validate(&self) -> Result<(), StyleError> {
        let at_least = |least: f64, field: &'static str, values: &[f64]| {
            let fault = values.iter().find(|value| !(least..=MAX_MAGNITUDE).contains(*value));
            fault.map_or(Ok(()), |&value| Err(StyleError::Number { field, value, least }))
        };
        at_least(0.0, "width", &[self.width.value()])?;
        at_least(1.0, "miter_limit", &[self.miter_limit])?;
        at_least(0.0, "dash", &self.dash)?;
        at_least(-MAX_MAGNITUDE, "dash_offset", &[self.dash_offset])?;
        at_least(0.0, "taper", &self.taper)?;
        if self.dash.len() > MAX_DASH_LENGTHS {
            return Err(StyleError::DashCount(self.dash.len()));
        }
        self.shading.as_deref().map_or(Ok(()), Shading::validate)
    }
}

/// Why a style cannot be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum StyleError {
    #[error("the color {0:?} is not #rrggbb, #rrggbbaa, a name such as teal, or another color of CSS")]
    Color(String),
    #[error("{field} holds {value:?}, but must be finite and at least {least}")]
    Number { field: &'static str, value: f64, least: f64 },
    #[error("dash has {0} lengths, past the limit of {MAX_DASH_LENGTHS}")]
    DashCount(usize),
    #[error("a shading cannot be drawn: {0}")]
    Shading(String),
    #[error("a group's opacity is {0:?}, but must be from 0 to 1")]
    Opacity(f64),
    #[error("groups are nested past the limit of {MAX_GROUP_DEPTH}")]
    GroupDepth,
}
