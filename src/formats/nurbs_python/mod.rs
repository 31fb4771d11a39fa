//! The JSON that NURBS-Python (`geomdl.exchange.export_json`) and its converters write.

mod shapes;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use super::text::{self, LineIndex, excerpt};
use super::{Place, ReadError, Report, json, trims};
use crate::scene::Scene;

#[derive(Deserialize)]
struct GeomdlFile<T> {
    shape: T,
}

/// The items stay text at first, so that one at fault does not take the others with it.
#[derive(Deserialize)]
struct Shapes<'a> {
    #[serde(rename = "type")]
    kind: String,
    count: Option<shapes::Count>,
    #[serde(borrow)]
    data: Vec<&'a RawValue>,
}

/// Whether the content looks like this format.
pub(super) fn sniff(bytes: &[u8]) -> bool {
    let head = text::head(bytes);
    head.trim_start().strip_prefix('{').is_some_and(|fields| {
        fields.trim_start().starts_with("\"shape\"")
            || (fields.contains("\"shape\"")
                && serde_json::from_str::<GeomdlFile<IgnoredAny>>(&text::decode(bytes)).is_ok())
    })
}

pub(super) fn read(bytes: &[u8], report: &mut Report) -> Result<Scene, ReadError> {
    let text = text::decode(bytes);
    let lines = LineIndex::new(&text);
    let text = text.trim_end_matches(text::is_blank);
    let GeomdlFile::<Shapes> { shape } = serde_json::from_str(text).map_err(|error| {
        if error.is_data() { json_fault(&error, text, &lines) } else { json::syntax_error(text, &error) }
    })?;
    if let Some(shapes::Count(count)) = shape.count.filter(|count| count.0 != shape.data.len()) {
        report.warn(&ReadError::new(Place::File, format!("count is {count}, but data holds {}", shape.data.len())));
    }
    let mut scene = Scene::default();
    for (index, item) in shape.data.iter().map(|item| item.get()).enumerate() {
        let syntax = |error| json_fault(&error, item, &lines);
        let invalid = |cause| ReadError::new(lines.place_of(item), cause);
        let added = match shape.kind.as_str() {
            "curve" => serde_json::from_str::<shapes::CurveFields>(item)
                .map_err(syntax)
                .and_then(|fields| fields.curve().map_err(invalid))
                .map(|curve| scene.curves.push(curve)),
            "surface" => serde_json::from_str::<shapes::SurfaceFields>(item).map_err(syntax).and_then(|fields| {
                let loops = fields.trim_loops();
                scene.surfaces.push(fields.surface().map_err(invalid)?);
                if loops > 0 {
                    trims::ignore(loops, report);
                }
                Ok(())
            }),
            "volume" => {
                report.skip("volume", 1);
                Ok(())
            }
            other => {
                let cause = format!("the shape's type is {}, not curve, surface or volume", excerpt(other));
                return Err(ReadError::new(Place::File, cause));
            }
        };
        if let Err(ReadError { place, cause }) = added {
            report.skip_invalid(&shape.kind, &ReadError::new(place, format!("{} {index}: {cause}", shape.kind)));
        }
    }
    Ok(scene)
}

/// The error that parsing `part` of the file gave, at its line in the whole.
fn json_fault(error: &serde_json::Error, part: &str, lines: &LineIndex) -> ReadError {
    let line = part.split('\n').nth(error.line().saturating_sub(1)).unwrap_or(part);
    ReadError::new(lines.place_of(line), json::cause(error))
}
