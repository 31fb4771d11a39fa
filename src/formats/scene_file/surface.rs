//! The list `surfaces`.

use std::io;

use super::json::{JsonFault, JsonValue, Object, Result};
use super::layout::{InlineObject, JsonWriter};
use super::style::read_color;
use crate::scene::{Color, Scene, Surface};
use crate::spline::{KnotVector, SplineError};
use crate::surface::{BSplineSurface, Direction, SurfaceError};

const DEFAULT_DEGREES: [usize; 2] = [3, 3];

const COMMON_FIELDS: &[&str] = &["type", "points", "weights", "name", "layer", "style", "face"];
const BSPLINE_FIELDS: &[&str] = &["degree", "knots"];

pub(super) fn read(value: JsonValue<'_>) -> Result<'_, Surface> {
    let object = value.object()?;
    object.allow(&[COMMON_FIELDS, BSPLINE_FIELDS])?;
    let is_bezier = object.required("type")?.choice(&[("bspline", false), ("bezier", true)])?;
    let (counts, points) = net(object.required("points")?, JsonValue::point)?;
    let weights = object.optional("weights", |value| match net(value, JsonValue::number)? {
        (found, weights) if found == counts => Ok(weights),
        _ => Err(value.expected(&format!("{} rows of {} weights, like the points", counts[0], counts[1]))),
    })?;
    let surface = if is_bezier {
        object.allow(&[COMMON_FIELDS])?;
        Surface::bezier(counts, points, weights)
    } else {
        let degrees = object.optional("degree", |value| value.array(JsonValue::count))?.unwrap_or(DEFAULT_DEGREES);
        let spline = match object.optional("knots", |value| value.array(|knots| knots.list(JsonValue::number)))? {
            Some(knots) => BSplineSurface::new(degrees, counts, points, knots),
            None => BSplineSurface::clamped(degrees, counts, points),
        };
        spline.and_then(|spline| weights.into_iter().try_fold(spline, BSplineSurface::with_weights)).map(Surface::from)
    };
    let mut surface = surface.map_err(|error| blame(&object, &error))?;
    surface.name = object.optional("name", JsonValue::text)?.map(String::from);
    surface.layer = object.optional("layer", JsonValue::text)?.map(String::from);
    surface.color = object.optional("style", read_style)?.flatten();
    surface.is_face = object.optional("face", JsonValue::flag)?.unwrap_or(false);
    Ok(surface)
}

/// A list of rows of equal length: how many there are of each, and the items row by row.
fn net<'a, T>(value: JsonValue<'a>, read: fn(JsonValue<'a>) -> Result<'a, T>) -> Result<'a, ([usize; 2], Vec<T>)> {
    let (rows, mut items, mut columns) = (value.items()?, Vec::new(), None);
    for &row in &rows {
        let found = row.list(read)?;
        let expected = *columns.get_or_insert(found.len());
        if found.len() != expected {
            return Err(row.fault(format_args!("this row has {} items, but the first has {expected}", found.len())));
        }
        items.extend(found);
    }
    if items.is_empty() {
        return Err(value.expected("rows that are not empty"));
    }
    Ok(([rows.len(), items.len() / rows.len()], items))
}

fn read_style(value: JsonValue<'_>) -> Result<'_, Option<Color>> {
    let object = value.object()?;
    object.allow(&[&["color"]])?;
    object.optional("color", read_color)
}

/// Places an error at the value that caused it.
fn blame<'a>(object: &Object<'a>, error: &SurfaceError) -> JsonFault<'a> {
    use SplineError as E;
    let (field, path) = match *error {
        SurfaceError::Point { index, .. } => ("points", index.to_vec()),
        SurfaceError::Weight { index, .. } => ("weights", index.to_vec()),
        SurfaceError::Spline(E::WeightRatio { .. }) => ("weights", vec![]),
        SurfaceError::Along { direction, ref fault } => match *fault {
            E::Degree { .. } => ("degree", vec![direction as usize]),
            E::Knot { index, .. } | E::KnotOrder { index, .. } => ("knots", vec![direction as usize, index]),
            E::KnotCount { .. } | E::EmptyDomain { .. } => ("knots", vec![direction as usize]),
            _ => ("points", vec![]),
        },
        _ => ("points", vec![]),
    };
    let item = |list: JsonValue<'a>, &index: &usize| list.items().ok()?.get(index).copied();
    path.iter().try_fold(object.place(field, None), item).unwrap_or(object.place(field, None)).fault(error)
}

/// Writes the field `surfaces`, if the scene has any.
pub(super) fn write(scene: &Scene, layout: &mut JsonWriter<'_>) -> io::Result<()> {
    if scene.surfaces.is_empty() {
        return Ok(());
    }
    layout.key("surfaces")?.rows(&scene.surfaces, |layout, surface| layout.object(|layout| write_one(surface, layout)))
}

pub(super) fn write_one(surface: &Surface, layout: &mut JsonWriter<'_>) -> io::Result<()> {
    let (spline, is_bezier) = (surface.spline(), surface.family() == "bezier");
    let columns = spline.counts()[1];
    layout.field("type", surface.family())?;
    surface.name.as_deref().map_or(Ok(()), |name| layout.field("name", name))?;
    surface.layer.as_deref().map_or(Ok(()), |layer| layout.field("layer", layer))?;
    layout.optional("face", surface.is_face.then_some(true))?;
    if !is_bezier {
        layout.field("degree", &spline.degrees()[..])?;
    }
    layout.key("points")?.rows(spline.points().chunks(columns), |layout, row| {
        layout.list(row.iter().map(|point| &AsRef::<[f64; 3]>::as_ref(point)[..]))
    })?;
    if let Some(weights) = spline.weights() {
        layout.key("weights")?.rows(weights.chunks(columns), |layout, row| layout.list(row))?;
    }
    if !is_bezier {
        let knots = Direction::BOTH.map(|direction| spline.knots(direction)).map(KnotVector::values);
        layout.key("knots")?.rows(knots, |layout, knots| layout.list(knots))?;
    }
    surface.color.map_or(Ok(()), |color| {
        let mut style = InlineObject::default();
        style.field("color", color);
        layout.field("style", style)
    })
}
