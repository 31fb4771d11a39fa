//! Loftline's own format: JSON that keeps each curve in the family it was authored in.

mod assembly;
mod curve;
mod json;
mod layout;
mod paint;
mod spelling;
mod style;
mod surface;

use std::io;

use glam::DVec3;

use self::json::JsonValue;
use self::layout::JsonWriter;
use self::paint::Paints;
use super::sharing::{Sharing, check_paints};
use super::{ReadError, Report, text};
use crate::scene::{Curve, Scene, Units};
use crate::spline::{Bounds, check_points};

const VERSION: usize = 1;

const FIELDS: &[&str] = &[
    "version",
    "units",
    "curves",
    "surfaces",
    "parts",
    "nodes",
    "page",
    "hidden_layers",
    "unplotted_layers",
    "shadings",
    "compounds",
    "groups",
];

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
    scene.page = object.optional("page", read_page)?;
    for (name, layers) in
        [("hidden_layers", &mut scene.hidden_layers), ("unplotted_layers", &mut scene.unplotted_layers)]
    {
        layers
            .extend(object.optional(name, |list| list.list(JsonValue::text))?.into_iter().flatten().map(String::from));
    }
    let paints = Paints::read(&object)?;
    for (index, value) in object.optional("curves", JsonValue::items)?.into_iter().flatten().enumerate() {
        scene
            .curves
            .push(curve::read_painted(value, &paints).map_err(|fault| fault.within(format_args!("curve {index}")))?);
    }
    for (index, value) in object.optional("surfaces", JsonValue::items)?.into_iter().flatten().enumerate() {
        scene.surfaces.push(surface::read(value).map_err(|fault| fault.within(format_args!("surface {index}")))?);
    }
    scene.assembly = assembly::read(&object)?;
    Ok(scene)
}

fn read_page(value: JsonValue<'_>) -> json::Result<'_, Bounds> {
    let [min, max] = value.array(JsonValue::point)?;
    let page = Some(Bounds { min, max }).filter(is_page);
    page.ok_or_else(|| {
        value.expected("its lower left corner and then its upper right one, within the limit on coordinates")
    })
}

fn is_page(&Bounds { min, max }: &Bounds) -> bool {
    check_points(&[min, max]).is_ok() && min.truncate().cmplt(max.truncate()).all() && min.z <= max.z
}

/// Writes a scene file, which reads back as an equal scene. A style that is not [valid](crate::scene::Style::validate)
/// is refused before anything is written.
pub fn write(scene: &Scene, out: &mut dyn io::Write) -> io::Result<()> {
    if scene.page.is_some_and(|page| !is_page(&page)) {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "the page has no area, or is not finite"));
    }
    write_document(scene, out, |layout| {
        scene.page.map_or(Ok(()), |page| layout.key("page")?.list([page.min, page.max]))?;
        for (name, layers) in [("hidden_layers", &scene.hidden_layers), ("unplotted_layers", &scene.unplotted_layers)] {
            if !layers.is_empty() {
                layout.key(name)?.list(layers.iter().map(String::as_str))?;
            }
        }
        let sharing = Sharing::of(&scene.curves);
        paint::write_lists(&sharing, layout)?;
        layout
            .key("curves")?
            .rows(&scene.curves, |layout, item| layout.object(|layout| curve::write_painted(item, &sharing, layout)))?;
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
    check_paints(&scene.curves)?;
    JsonWriter::document(out, |layout| {
        layout.field("version", VERSION)?;
        scene.units.map_or(Ok(()), |units| layout.field("units", units.symbol()))?;
        geometry(layout)
    })
}
