//! What a region is painted with: a colour, or a gradient across its plane.

use std::sync::Arc;

use glam::{DAffine3, DVec2};

use super::{Color, StyleError};
use crate::limits::{MAX_MAGNITUDE, MAX_SHADING_STOPS};

/// Which points count as inside, by how often the contours wind round them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FillRule {
    /// Any number of turns but none. A hole runs the other way round.
    #[default]
    NonZero,
    /// An odd number of turns.
    EvenOdd,
}

/// How the region within some curves is painted. Each curve is closed by a straight line, and all lie in one plane.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Fill {
    /// `None` takes the view's default, which suits its background.
    pub color: Option<Color>,
    /// Colours that change across the plane. They replace `color`.
    pub shading: Option<Arc<Shading>>,
    /// What is inside.
    pub rule: FillRule,
}

impl Fill {
    /// Sets [`color`](Self::color).
    #[must_use]
    pub fn with_color(self, color: Color) -> Self {
        Self { color: Some(color), ..self }
    }

    /// Sets [`shading`](Self::shading).
    #[must_use]
    pub fn with_shading(self, shading: impl Into<Arc<Shading>>) -> Self {
        Self { shading: Some(shading.into()), ..self }
    }

    /// Sets [`rule`](Self::rule).
    #[must_use]
    pub fn with_rule(self, rule: FillRule) -> Self {
        Self { rule, ..self }
    }

    /// Whether every number in it can be drawn.
    pub fn validate(&self) -> Result<(), StyleError> {
        self.shading.as_deref().map_or(Ok(()), Shading::validate)
    }
}

/// Where in its own plane a [`Shading`] has the offset 0, and where 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ShadingKind {
    /// The offset is x.
    Linear,
    /// A circle grows from the focal one at 0 to the unit circle at 1, as in SVG.
    Radial {
        /// The focal circle's centre.
        focus: DVec2,
        /// Its radius.
        focal_radius: f64,
    },
}

/// What a [`Shading`] shows before the offset 0 and past 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spread {
    /// The colour of the nearer end.
    #[default]
    Pad,
    /// The same colours again.
    Repeat,
    /// The same colours, backwards and forwards in turn.
    Reflect,
}

/// A linear or radial gradient across a plane. [`Style::gradient`](super::Style::gradient) is the kind that runs along
/// a curve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shading {
    /// How a point of its plane gets an offset.
    pub kind: ShadingKind,
    /// Places its plane, z = 0, among the curves. The z axis does not matter.
    pub model_from_shading: DAffine3,
    /// Offsets that rise from 0 to 1, with their colours. Those are mixed in sRGB with straight alpha, as in SVG.
    pub stops: Vec<(f64, Color)>,
    /// What lies beyond them.
    pub spread: Spread,
}

impl Shading {
    /// A shading of `kind` whose plane is placed by `model_from_shading`.
    #[must_use]
    pub fn new(kind: ShadingKind, model_from_shading: DAffine3, stops: impl Into<Vec<(f64, Color)>>) -> Self {
        Self { kind, model_from_shading, stops: stops.into(), spread: Spread::Pad }
    }

    /// From `start` to `end`, in the plane z = 0.
    #[must_use]
    pub fn linear(start: DVec2, end: DVec2, stops: impl Into<Vec<(f64, Color)>>) -> Self {
        Self::new(ShadingKind::Linear, similarity(start, end - start), stops)
    }

    /// From `center` to the circle of `radius` about it, in the plane z = 0.
    #[must_use]
    pub fn radial(center: DVec2, radius: f64, stops: impl Into<Vec<(f64, Color)>>) -> Self {
        let kind = ShadingKind::Radial { focus: DVec2::ZERO, focal_radius: 0.0 };
        Self::new(kind, similarity(center, DVec2::X * radius), stops)
    }

    /// Sets [`spread`](Self::spread).
    #[must_use]
    pub fn with_spread(self, spread: Spread) -> Self {
        Self { spread, ..self }
    }

    /// The same shading on geometry that `map` has moved.
    #[must_use]
    pub fn transformed(&self, map: &DAffine3) -> Self {
        Self { model_from_shading: *map * self.model_from_shading, ..self.clone() }
    }

    /// Whether every number in it can be drawn.
    pub fn validate(&self) -> Result<(), StyleError> {
        let (map, offsets) = (&self.model_from_shading, self.stops.iter().map(|&(offset, _)| offset));
        let circle = match self.kind {
            ShadingKind::Linear => [0.0; 3],
            ShadingKind::Radial { focus, focal_radius } => [focus.x, focus.y, focal_radius],
        };
        let cause = if !(1..=MAX_SHADING_STOPS).contains(&self.stops.len()) {
            format!("it has {} stops, and must have 1 to {MAX_SHADING_STOPS}", self.stops.len())
        } else if ![0.0].into_iter().chain(offsets).chain([1.0]).is_sorted() {
            "the offsets of its stops must rise from 0 to 1".to_owned()
        } else if !map.to_cols_array().iter().chain(&circle).all(|value| value.abs() <= MAX_MAGNITUDE) {
            format!("its numbers must be finite, and within the limit of {MAX_MAGNITUDE:e}")
        } else if circle[2] < 0.0 {
            "its focal radius must be at least 0".to_owned()
        } else if map.x_axis.normalize_or_zero().cross(map.y_axis.normalize_or_zero()).length() == 0.0 {
            "its x and y axes must span a plane".to_owned()
        } else {
            return Ok(());
        };
        Err(StyleError::Shading(cause))
    }
}

/// Takes the origin to `origin` and the x axis to `axis`, within the plane z = 0.
fn similarity(origin: DVec2, axis: DVec2) -> DAffine3 {
    DAffine3::from_cols(axis.extend(0.0), axis.perp().extend(0.0), glam::DVec3::Z, origin.extend(0.0))
}
