//! One item of `curves`.

use std::io;

use super::json::{JsonFault, JsonValue, Object, Result};
use super::layout::JsonWriter;
use super::paint::{self, Paints};
use super::style;
use crate::formats::sharing::Sharing;
use crate::scene::{Curve, Shape};
use crate::spline::{SplineError, check_points};

const DEFAULT_DEGREE: usize = 3;
const DEFAULT_TENSION: f64 = 0.5;

const COMMON_FIELDS: &[&str] = &["type", "points", "name", "layer", "style", "edge"];

/// A family's own fields, and how to read them.
type FamilyReader = (&'static [&'static str], for<'a> fn(&Object<'a>) -> Result<'a, Shape>);

const FAMILIES: [(&str, FamilyReader); 8] = [
    ("bspline", (&["degree", "weights", "knots", "multiplicities", "closed"], bspline)),
    ("bezier", (&["degree", "weights"], bezier)),
    ("hermite", (&["tangents"], hermite)),
    ("catmull-rom", (&["tension", "alpha", "closed"], catmull_rom)),
    ("natural", (&["closed"], |object| Ok(Shape::Natural { points: points(object)?, closed: closed(object)? }))),
    ("lagrange", (&[], |object| Ok(Shape::Lagrange { points: points(object)? }))),
    ("matrix", (&["basis", "step"], matrix)),
    ("polyline", (&["closed"], |object| Ok(Shape::Polyline { points: points(object)?, closed: closed(object)? }))),
];

/// A curve that only gives its geometry to something else.
pub(super) fn read(value: JsonValue<'_>) -> Result<'_, Curve> {
    read_painted(value, &Paints::default())
}

pub(super) fn read_painted<'a>(value: JsonValue<'a>, paints: &Paints) -> Result<'a, Curve> {
    let object = value.object()?;
    if object.get("type").is_none() {
        // The field may be there under a wrong spelling, which makes the better message.
        let own_fields = FAMILIES.iter().map(|(_, (fields, _))| *fields);
        let mut any_field: Vec<&str> = own_fields.chain([COMMON_FIELDS, paint::FIELDS]).flatten().copied().collect();
        any_field.sort_unstable();
        any_field.dedup();
        object.allow(&[&any_field])?;
    }
    let (own_fields, read_shape) = object.required("type")?.choice(&FAMILIES)?;
    object.allow(&[COMMON_FIELDS, own_fields, paint::FIELDS])?;
    let mut curve = Curve::from_shape(read_shape(&object)?).map_err(|error| blame(&object, &error))?;
    curve.name = object.optional("name", JsonValue::text)?.map(String::from);
    curve.layer = object.optional("layer", JsonValue::text)?.map(String::from);
    curve.style = object.optional("style", |style| style::read(style, paints))?.unwrap_or_default();
    curve.is_edge = object.optional("edge", JsonValue::flag)?.unwrap_or(false);
    paints.apply(&object, &mut curve)?;
    Ok(curve)
}

fn points<'a>(object: &Object<'a>) -> Result<'a, Vec<glam::DVec3>> {
    object.required("points")?.list(JsonValue::point)
}

fn closed<'a>(object: &Object<'a>) -> Result<'a, bool> {
    Ok(object.optional("closed", JsonValue::flag)?.unwrap_or(false))
}

fn numbers(value: JsonValue<'_>) -> Result<'_, Vec<f64>> {
    value.list(JsonValue::number)
}

fn bspline<'a>(object: &Object<'a>) -> Result<'a, Shape> {
    Ok(Shape::BSpline {
        degree: object.optional("degree", JsonValue::count)?.unwrap_or(DEFAULT_DEGREE),
        points: points(object)?,
        weights: object.optional("weights", numbers)?,
        knots: object.optional("knots", numbers)?,
        multiplicities: object.optional("multiplicities", |counts| counts.list(JsonValue::count))?,
        closed: closed(object)?,
    })
}

fn bezier<'a>(object: &Object<'a>) -> Result<'a, Shape> {
    Ok(Shape::Bezier {
        degree: object.optional("degree", JsonValue::count)?,
        points: points(object)?,
        weights: object.optional("weights", numbers)?,
    })
}

fn hermite<'a>(object: &Object<'a>) -> Result<'a, Shape> {
    Ok(Shape::Hermite { points: points(object)?, tangents: object.required("tangents")?.list(JsonValue::point)? })
}

fn catmull_rom<'a>(object: &Object<'a>) -> Result<'a, Shape> {
    Ok(Shape::CatmullRom {
        points: points(object)?,
        tension: object.optional("tension", JsonValue::number)?.unwrap_or(DEFAULT_TENSION),
        alpha: object.optional("alpha", JsonValue::number)?.unwrap_or(0.0),
        closed: closed(object)?,
    })
}

fn matrix<'a>(object: &Object<'a>) -> Result<'a, Shape> {
    Ok(Shape::Matrix {
        basis: object.required("basis")?.array(|row| row.array(JsonValue::number))?,
        step: object.optional("step", JsonValue::count)?.unwrap_or(1),
        points: points(object)?,
    })
}

/// Places an error at the value that caused it.
fn blame<'a>(object: &Object<'a>, error: &SplineError) -> JsonFault<'a> {
    use SplineError as E;
    let (field, index) = match *error {
        E::Degree { .. } => ("degree", None),
        E::Point { index, .. } => ("points", Some(index)),
        E::Weight { index, .. } => ("weights", Some(index)),
        E::WeightCount { .. } | E::WeightRatio { .. } => ("weights", None),
        E::Knot { index, .. } | E::KnotOrder { index, .. } => ("knots", Some(index)),
        E::KnotCount { .. } | E::PeriodicKnotCount { .. } | E::EmptyDomain { .. } => ("knots", None),
        E::ZeroMultiplicity { index } => ("multiplicities", Some(index)),
        E::MultiplicityCount { .. } => ("multiplicities", None),
        E::Tangent { index, .. } => ("tangents", Some(index)),
        E::TangentCount { .. } => ("tangents", None),
        E::Value { name, .. } => (name, None),
        _ => ("points", None),
    };
    object.place(field, index).fault(error)
}

/// Writes a curve's fields.
pub(super) fn write_painted(curve: &Curve, sharing: &Sharing, layout: &mut JsonWriter<'_>) -> io::Result<()> {
    write(curve, layout)?;
    style::write(&curve.style, curve.style.shading.as_ref().and_then(|own| sharing.shadings.number(own)), layout)?;
    paint::write(curve, sharing, layout)
}

/// Writes a curve's fields, but for how it is painted.
pub(super) fn write(curve: &Curve, layout: &mut JsonWriter<'_>) -> io::Result<()> {
    let shape = curve.shape();
    write_heading(shape.family(), curve, layout)?;
    layout.optional("edge", curve.is_edge.then_some(true))?;
    match &*shape {
        Shape::BSpline { degree, .. } | Shape::Bezier { degree: Some(degree), .. } => layout.field("degree", degree)?,
        Shape::CatmullRom { tension, alpha, .. } => {
            layout.field("tension", tension)?;
            layout.field("alpha", alpha)?;
        }
        Shape::Matrix { basis, step, .. } => {
            layout.key("basis")?.list(basis.iter().map(|row| &row[..]))?;
            layout.field("step", step)?;
        }
        _ => {}
    }
    if shape.is_closed() {
        layout.field("closed", true)?;
    }
    layout.key("points")?.points(shape.points())?;
    shape.weights().map_or(Ok(()), |weights| layout.key("weights")?.list(weights))?;
    match &*shape {
        Shape::BSpline { knots: Some(knots), multiplicities, .. } => {
            layout.key("knots")?.list(knots)?;
            multiplicities.as_ref().map_or(Ok(()), |counts| layout.key("multiplicities")?.list(counts))?;
        }
        Shape::Hermite { tangents, .. } => layout.key("tangents")?.points(tangents)?,
        _ => {}
    }
    Ok(())
}

/// Writes the fields of a polyline that has the name, layer and style of `source`, apart from a shading.
pub(super) fn write_polyline(
    source: &Curve,
    corners: &[glam::DVec3],
    closed: bool,
    layout: &mut JsonWriter<'_>,
) -> io::Result<()> {
    check_points(corners).map_err(io::Error::other)?;
    write_heading("polyline", source, layout)?;
    if closed {
        layout.field("closed", true)?;
    }
    layout.key("points")?.points(corners)?;
    style::write(&source.style, None, layout)
}

fn write_heading(family: &str, curve: &Curve, layout: &mut JsonWriter<'_>) -> io::Result<()> {
    layout.field("type", family)?;
    curve.name.as_deref().map_or(Ok(()), |name| layout.field("name", name))?;
    curve.layer.as_deref().map_or(Ok(()), |layer| layout.field("layer", layer))
}
