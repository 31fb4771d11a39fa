//! Serialising the spline types.
//!
//! Each is written as the arguments of its constructor, and read through that constructor. So a value that arrives is
//! as valid as any other, and a fault is reported in the constructor's words. Every field is always written, which
//! formats that do not describe themselves need.

use std::borrow::Cow;

use glam::DVec3;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::spline::{BSpline, KnotVector};
use crate::surface::{BSplineSurface, Direction};

#[derive(Serialize, Deserialize)]
#[serde(rename = "KnotVector", deny_unknown_fields)]
struct KnotFields<'a> {
    degree: usize,
    values: Cow<'a, [f64]>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "BSpline", deny_unknown_fields)]
struct CurveFields<'a> {
    degree: usize,
    /// A periodic curve repeats none, and has the knots of one period.
    points: Vec<[f64; 3]>,
    weights: Option<Cow<'a, [f64]>>,
    knots: Cow<'a, [f64]>,
    #[serde(default)]
    periodic: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "BSplineSurface", deny_unknown_fields)]
struct SurfaceFields<'a> {
    degrees: [usize; 2],
    counts: [usize; 2],
    points: Vec<[f64; 3]>,
    weights: Option<Cow<'a, [f64]>>,
    knots: [Cow<'a, [f64]>; 2],
}

fn arrays(points: &[DVec3]) -> Vec<[f64; 3]> {
    points.iter().map(DVec3::to_array).collect()
}

fn vectors(points: Vec<[f64; 3]>) -> Vec<DVec3> {
    points.into_iter().map(DVec3::from_array).collect()
}

impl Serialize for KnotVector {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        KnotFields { degree: self.degree(), values: self.values().into() }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for KnotVector {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let KnotFields { degree, values } = KnotFields::deserialize(deserializer)?;
        let points = values.len().saturating_sub(degree.saturating_add(1));
        Self::new(degree, points, values.into_owned()).map_err(D::Error::custom)
    }
}

impl Serialize for BSpline {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let repeated = if self.is_periodic() { self.degree() } else { 0 };
        let (count, knots) = (self.points().len() - repeated, self.knots().values());
        let fields = CurveFields {
            degree: self.degree(),
            points: arrays(&self.points()[..count]),
            weights: self.weights().map(|weights| weights[..count].into()),
            knots: knots[repeated..knots.len() - repeated].into(),
            periodic: self.is_periodic(),
        };
        fields.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for BSpline {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let CurveFields { degree, points, weights, knots, periodic } = CurveFields::deserialize(deserializer)?;
        let points = vectors(points);
        let curve = if periodic {
            Self::periodic(degree, points, &knots)
        } else {
            Self::new(degree, points, knots.into_owned())
        };
        match weights {
            Some(weights) => curve.and_then(|curve| curve.with_weights(weights.into_owned())),
            None => curve,
        }
        .map_err(D::Error::custom)
    }
}

impl Serialize for BSplineSurface {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fields = SurfaceFields {
            degrees: self.degrees(),
            counts: self.counts(),
            points: arrays(self.points()),
            weights: self.weights().map(Cow::from),
            knots: Direction::BOTH.map(|direction| self.knots(direction).values().into()),
        };
        fields.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for BSplineSurface {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let SurfaceFields { degrees, counts, points, weights, knots } = SurfaceFields::deserialize(deserializer)?;
        let surface = Self::new(degrees, counts, vectors(points), knots.map(Cow::into_owned));
        match weights {
            Some(weights) => surface.and_then(|surface| surface.with_weights(weights.into_owned())),
            None => surface,
        }
        .map_err(D::Error::custom)
    }
}
