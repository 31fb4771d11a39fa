//! Writers of flattened curves, and of jobs in lines and arcs.

mod contour;
mod csv;
mod dxf;
mod emit;
mod gcode;
mod job;
mod join;
mod json;
mod obj;
mod options;
mod overlap;
mod svg;
mod warnings;

use std::io::{self, Write};

pub use job::write_job;
pub(super) use obj::NAMES as OBJ_NAMES;
pub use options::{PolylineFormat, WriteOptions};

use super::names::{NameRules, Spellings};
use crate::scene::{Curve, Polyline, Scene};
use crate::spline::Bounds;
use contour::Contour;
use join::Gaps;

/// What [`write_polylines`] or [`write_job`] wrote.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// How many polylines, after joining.
    pub polylines: usize,
    /// How many of them are closed.
    pub closed: usize,
    /// How many straight lines they have in all.
    pub lines: usize,
    /// How many arcs, which only a job has. A circle is two.
    pub arcs: usize,
    /// What the format could not hold, and what had to be assumed.
    pub warnings: Vec<String>,
}

/// Writes `polylines`, which were flattened from the curves of `scene` and take their names, layers and styles.
///
/// ```
/// use loftline::formats::{PolylineFormat, WriteOptions, write_polylines};
/// use loftline::glam::dvec3;
/// use loftline::scene::Scene;
/// use loftline::spline::BSpline;
/// use loftline::{FlattenOptions, flatten};
///
/// let arch = BSpline::clamped(2, vec![dvec3(0.0, 0.0, 0.0), dvec3(5.0, 9.0, 0.0), dvec3(10.0, 0.0, 0.0)])?;
/// let scene = Scene::new(vec![arch.into()]);
/// let (format, options) = (PolylineFormat::Gcode, WriteOptions::default().with_tolerance(0.01));
/// let polylines = flatten(&scene.curves, &FlattenOptions::new(0.01 - options.displacement(format)))?;
/// let mut program = Vec::new();
/// write_polylines(format, &scene, &polylines, &options, &mut program)?;
/// assert!(String::from_utf8(program)?.contains("G1 X10.0 Y0.0"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_polylines(
    format: PolylineFormat,
    scene: &Scene,
    polylines: &[Polyline],
    options: &WriteOptions,
    out: &mut dyn Write,
) -> io::Result<Written> {
    let invalid = |cause: String| io::Error::new(io::ErrorKind::InvalidInput, cause);
    options.validate().map_err(invalid)?;
    if let Some(index) = polylines.iter().position(|polyline| !is_sound(polyline, scene)) {
        return Err(invalid(format!("polyline {index} was not flattened from this scene")));
    }
    let mut contours = match options.join {
        Some(distance) => {
            let longest =
                options.max_length.map_or(f64::INFINITY, |length| length - 2.0 * options.displacement(format));
            join::join(scene, polylines, Gaps { widest: distance, snap: options.snap(), longest }).map_err(invalid)?
        }
        None => polylines.iter().map(Contour::Run).collect(),
    };
    contours.iter_mut().for_each(Contour::drop_empty_lines);
    let bounds = Bounds::of(polylines.iter().flat_map(|polyline| polyline.points.iter().copied()));
    let bounds = bounds.unwrap_or(Bounds::at(glam::DVec3::ZERO));
    let rounding = options.rounding().unwrap_or(bounds.size().length() * options::DEFAULT_ROUNDING_SHARE);
    if format.is_for_paper() {
        // An upright edge would only pierce the sheet, or blot it.
        contours.retain(|contour| !contour.is_upright(rounding));
    }
    let drawing = FlatDrawing { scene, contours: &contours, bounds, rounding, options, is_job: false };
    match format {
        PolylineFormat::Csv => csv::write(&drawing, out),
        PolylineFormat::Json => json::write(&drawing, out),
        PolylineFormat::Dxf => dxf::write(&drawing, out),
        PolylineFormat::Svg => svg::write(&drawing, out),
        PolylineFormat::Obj => obj::write(&drawing, out),
        PolylineFormat::Gcode => gcode::write(&drawing, out),
    }?;
    Ok(Written {
        polylines: contours.len(),
        closed: contours.iter().filter(|contour| contour.is_closed()).count(),
        lines: contours.iter().map(|contour| contour.points.len() - 1).sum(),
        arcs: 0,
        warnings: warnings::warnings(&drawing, format),
    })
}

fn is_sound(polyline: &Polyline, scene: &Scene) -> bool {
    polyline.curve < scene.curves.len()
        && polyline.points.len() >= 2
        && polyline.parameters.len() == polyline.points.len()
        && polyline.points.iter().all(|point| point.is_finite())
}

/// What every writer works from.
struct FlatDrawing<'a> {
    scene: &'a Scene,
    contours: &'a [Contour<'a>],
    bounds: Bounds,
    /// How far rounding to a number of decimals may move a vertex.
    rounding: f64,
    options: &'a WriteOptions,
    /// Whether its contours are those of a job, whose order matters.
    is_job: bool,
}

impl FlatDrawing<'_> {
    /// The curve that gives a contour its name, layer and style.
    fn curve(&self, contour: &Contour) -> &Curve {
        &self.scene.curves[contour.curve]
    }

    /// How the layers are written in a format with these `rules`.
    fn layers(&self, rules: NameRules) -> Spellings<'_> {
        Spellings::new(self.scene.curves.iter().filter_map(|curve| curve.layer.as_deref()), rules)
    }
}
