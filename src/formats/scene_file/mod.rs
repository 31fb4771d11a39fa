//! Loftline's own format: JSON that keeps each curve in the family it was authored in.

mod assembly;
mod curve;
mod json;
mod layout;
mod spelling;
mod style;
mod surface;

use std::io;

use glam::DVec3;

use self::json::JsonValue;
use self::layout::JsonWriter;
use super::{ReadError, Report, text};
use crate::scene::{Curve, Scene, Units};

const VERSION: usize = 1;

const FIELDS: &[&str] = &["version", "units", "curves", "surfaces", "parts", "nodes"];

/// Whether the content starts like a scene file: an object whose first field is one of ours.
pub(super) fn sniff(bytes: &[u8]) -> bool {
    let start = text::head(bytes);
    let first_key = start.trim_start().strip_prefix('{').and_then(|rest| rest.trim_start().strip_prefix('"'));
    first_key.and_then(|rest| rest.split_once('"')).is_some_and(|(key, _)| FIELDS.contains(&key))
}

/// Reads a scene file whole or not at all, so there is never anything to report.
pub(super) fn read(bytes: &[u8], _report: &mut Report) -> Result<Scene, ReadError> {
    let file = text::decode(bytes);
    read_scene(json::parse(file.trim_end_matches(text::is_blank))?).map_err(|fault| fault.locate(&file))
}

fn read_scene(root: JsonValue<'_>) -> json::Result<'_, Scene> {
    let object = root.object()?;
    // A later version may have other fields, so its number is the first thing to complain about.
    if let Some(version) = object.get("version")
        && version.count()? != VERSION
    {
        return Err(
            version.fault(format_args!("version {version} is not supported; this is a reader of version {VERSION}"))
        );
    }
    object.allow(&[FIELDS])?;
    object.required("version")?;

    let symbols: Vec<_> = Units::all().map(|units| (units.symbol(), units)).collect();
    let mut scene = Scene { units: object.optional("units", |units| units.choice(&symbols))?, ..Scene::default() };
    for (index, value) in object.optional("curves", JsonValue::items)?.into_iter().flatten().enumerate() {
        scene.curves.push(curve::read(value).map_err(|fault| fault.within(format_args!("curve {index}")))?);
    }
    for (index, value) in object.optional("surfaces", JsonValue::items)?.into_iter().flatten().enumerate() {
        scene.surfaces.push(surface::read(value).map_err(|fault| fault.within(format_args!("surface {index}")))?);
    }
    scene.assembly = assembly::read(&object)?;
    Ok(scene)
}

/// Writes a scene file, which reads back as an equal scene. A style that is not [valid](crate::scene::Style::validate)
/// is refused before anything is written.
pub fn write(scene: &Scene, out: &mut dyn io::Write) -> io::Result<()> {
    write_document(scene, out, |layout| {
        layout.key("curves")?.rows(&scene.curves, |layout, item| layout.object(|layout| curve::write(item, layout)))?;
        surface::write(scene, layout)?;
        assembly::write(&scene.assembly, layout)
    })
}

/// Writes a scene file of polylines without building them as curves. Each comes as the curve of `scene` that it stands
/// for, its corners, and whether it is closed.
pub(super) fn write_polylines<'a>(
    scene: &Scene,
    polylines: impl Iterator<Item = (&'a Curve, &'a [DVec3], bool)>,
    out: &mut dyn io::Write,
) -> io::Result<()> {
    write_document(scene, out, |layout| {
        layout.key("curves")?.rows(polylines, |layout, (source, corners, closed)| {
            layout.object(|layout| curve::write_polyline(source, corners, closed, layout))
        })
    })
}

fn write_document(
    scene: &Scene,
    out: &mut dyn io::Write,
    geometry: impl FnOnce(&mut JsonWriter<'_>) -> io::Result<()>,
) -> io::Result<()> {
    for (index, curve) in scene.curves.iter().enumerate() {
        let refuse = |error| io::Error::new(io::ErrorKind::InvalidInput, format!("curve {index}: {error}"));
        curve.style.validate().map_err(refuse)?;
    }
    JsonWriter::document(out, |layout| {
        layout.field("version", VERSION)?;
        scene.units.map_or(Ok(()), |units| layout.field("units", units.symbol()))?;
        geometry(layout)
    })
}
