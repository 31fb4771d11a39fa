//! Wavefront OBJ: lines, free-form curves and free-form surfaces, trimmed or not, as appendix B1 of the Advanced Visualizer's manual
//! defines them.

mod basis;
mod build;
mod document;
mod statements;
mod trimmed;

use self::document::{ElementKind, FreeFormElement, ObjFile};
use super::{Place, ReadError, Report, text};
use crate::limits::MAX_EXPANDED_POINTS;
use crate::scene::{Curve, Scene, Surface, Units};
use crate::solid::Builder;
use crate::spline::{BSpline, WeightedPoint};

/// Whether the content looks like this format.
pub(super) fn sniff(bytes: &[u8]) -> bool {
    let head = text::head(bytes);
    let is_vertex = |statement: &statements::Statement| {
        statement.keyword == "v" && statement.words.len() >= 3 && statements::numbers(&statement.words).is_ok()
    };
    statements::statements(&head).filter(is_vertex).nth(1).is_some()
}

pub(super) fn read(bytes: &[u8], report: &mut Report) -> Result<Scene, ReadError> {
    let mut document = ObjFile::default();
    let text = text::decode(bytes);
    for statement in statements::statements(&text) {
        document.add(&statement, report);
    }
    if document.elements.is_empty() && !document.vertices.is_empty() {
        report.skip("vertex", document.vertices.iter().flatten().count());
    }
    let (mut scene, mut expanded) = (Scene { units: units(&text), ..Scene::default() }, 0);
    // Beside trimmed surfaces, a whole one is also a face of the same skin.
    let (has_trims, mut faces) =
        (document.elements.iter().any(|element| !element.trims.is_empty()), Builder::default());
    for element in &document.elements {
        let place = Place::Line(element.line);
        let added = match &element.fault {
            Some(fault) => Err(fault.clone()),
            None => add(element, &document.vertices, &mut scene, &mut expanded)
                .map_err(|cause| ReadError::new(place, cause)),
        };
        match added {
            Err(fault) if expanded > MAX_EXPANDED_POINTS => return Err(fault),
            Err(fault) => report.skip_invalid(element.kind.name(), &fault),
            Ok(()) if element.kind == ElementKind::Surface && (has_trims || element.trim_fault.is_some()) => {
                let Some(surface) = scene.surfaces.last_mut() else { continue };
                let added = element.trim_fault.clone().map_or(Ok(()), Err).and_then(|()| {
                    trimmed::add_faces((element, surface.spline()), &document, &mut faces, &mut expanded, report)
                        .map_err(|cause| ReadError::new(place, cause))
                });
                match added {
                    Err(fault) if expanded > MAX_EXPANDED_POINTS => return Err(fault),
                    Err(fault) => report.skip_invalid("set of trims", &fault),
                    Ok(()) => surface.is_face = true,
                }
            }
            Ok(()) => {}
        }
    }
    trimmed::finish(faces, &mut scene);
    Ok(scene)
}

/// OBJ has no units, so Loftline's writers put them in an opening comment.
fn units(text: &str) -> Option<Units> {
    let mut comments = text::lines(text).map_while(|line| line.strip_prefix('#'));
    comments.find_map(|comment| Units::from_symbol(comment.trim().strip_prefix("units:")?.trim()))
}

fn add(
    element: &FreeFormElement,
    vertices: &[Option<WeightedPoint>],
    scene: &mut Scene,
    expanded: &mut usize,
) -> build::Built<()> {
    let controls = build::controls(element, vertices)?;
    let labels = (element.name.as_deref().map(str::to_owned), element.layer.as_deref().map(str::to_owned));
    if element.kind == ElementKind::Surface {
        let mut surface = Surface::from(build::surface(element, &controls, expanded)?);
        (surface.name, surface.layer) = labels;
        scene.surfaces.push(surface);
    } else {
        let mut curve = Curve::from(match element.kind {
            ElementKind::Line => BSpline::polyline(controls.iter().map(|control| control.position).collect(), false)?,
            _ => build::curve(element, controls, expanded)?,
        });
        (curve.name, curve.layer) = labels;
        scene.curves.push(curve);
    }
    Ok(())
}
