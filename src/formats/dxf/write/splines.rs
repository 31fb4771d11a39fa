use std::borrow::Cow;
use std::io::{self, Write};

use glam::DVec3;

use super::entities::Entity;
use super::line_types::lost_dashes;
use super::{DxfFile, DxfVersion, elevation, renamed_layers};
use crate::formats::buffer::Buffer;
use crate::formats::dxf::flags::spline::{CLOSED, PERIODIC, PLANAR, RATIONAL};
use crate::scene::Scene;
use crate::spline::{BSpline, Bounds, SplineError};

/// A `SPLINE` counts its knots, and its fewer points, in 16 bits.
const MOST_KNOTS: usize = i16::MAX as usize;

/// Writes each curve exactly, as a `SPLINE` with its layer, colour, dashes and width in pixels, in the DXF of AutoCAD
/// 2004. Hidden layers are switched off.
///
/// A curve with more than the 32,767 knots that DXF can count becomes several that follow each other. Surfaces and
/// fills are left out. Points and pixels, which DXF has no unit for, become millimetres. [`dxf_warnings`] says what else
/// is lost.
pub fn write_dxf(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    write(scene, false, out)
}

/// As [`write_dxf`], but a curve that is exactly a `LINE`, an `ARC`, a `CIRCLE` or a level `LWPOLYLINE` of lines and arcs is
/// written as that, which more programs can cut, offset and snap to.
///
/// Such a curve keeps its shape but not its parameter. An arc or a circle runs anticlockwise, as DXF has it.
pub fn write_dxf_entities(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    write(scene, true, out)
}

/// What [`write_dxf`] and [`write_dxf_entities`] cannot keep of the curves of `scene`, such as clips, dashes in pixels
/// and the names of layers that DXF forbids. There is a sentence for each kind of loss.
#[must_use]
pub fn dxf_warnings(scene: &Scene) -> Vec<String> {
    let clipped = scene.curves.iter().filter(|curve| curve.may_be_clipped()).count();
    let clips = (clipped > 0).then(|| format!("clips are not applied, so clipped curves come out whole: {clipped}"));
    [lost_dashes(scene), clips, renamed_layers(scene, DxfVersion::R2004)].into_iter().flatten().collect()
}

fn write(scene: &Scene, has_entities: bool, out: &mut dyn Write) -> io::Result<()> {
    let bounds = scene.bounds().unwrap_or(Bounds::at(DVec3::ZERO));
    let records = scene.curves.iter().map(|curve| cuts(curve.spline()).count() + 1).sum();
    let document = DxfFile::new(scene, DxfVersion::R2004, bounds, records).with_looks();
    out.write_all(&document.opening().0)?;
    let (mut buffer, mut record) = (Buffer::default(), 0);
    for (index, curve) in scene.curves.iter().enumerate() {
        if let Some(entity) = has_entities.then(|| Entity::of(curve.spline())).flatten() {
            buffer.0.clear();
            entity.write(&document, &mut buffer, record, index);
            out.write_all(&buffer.0)?;
            record += 1;
            continue;
        }
        for part in parts(curve.spline()).map_err(io::Error::other)? {
            buffer.0.clear();
            document.entity(&mut buffer, "SPLINE", record, index, &["AcDbSpline"]);
            geometry(&mut buffer, &part, document.scale);
            out.write_all(&buffer.0)?;
            record += 1;
        }
    }
    out.write_all(&document.closing().0)
}

/// The knots at which a spline is cut. A part has its own knots and, at most, a full multiplicity more at each end.
fn cuts(spline: &BSpline) -> impl Iterator<Item = f64> {
    let (knots, [start, end]) = (spline.knots().values(), spline.domain());
    let step = if knots.len() <= MOST_KNOTS { usize::MAX } else { MOST_KNOTS - 2 * (spline.degree() + 1) };
    knots.iter().copied().step_by(step).skip(1).filter(move |&knot| start < knot && knot < end)
}

/// The spline in parts that DXF can count, which meet bit for bit wherever the spline is unbroken.
fn parts(spline: &BSpline) -> Result<Vec<Cow<'_, BSpline>>, SplineError> {
    if spline.knots().values().len() <= MOST_KNOTS {
        return Ok(vec![Cow::Borrowed(spline)]);
    }
    let [start, end] = spline.domain();
    let ends: Vec<f64> = [start].into_iter().chain(cuts(spline)).chain([end]).collect();
    let mut parts = ends.array_windows().map(|&[from, to]| spline.trimmed(from, to)).collect::<Result<Vec<_>, _>>()?;
    for (index, &knot) in ends[1..].iter().enumerate() {
        let goes_on =
            if knot == end { spline.is_closed() } else { spline.knots().multiplicity(knot) <= spline.degree() };
        if goes_on {
            let next_start = parts[(index + 1) % parts.len()].points()[0];
            parts[index].weld_end(next_start);
        }
    }
    Ok(parts.into_iter().map(Cow::Owned).collect())
}

/// A periodic spline keeps its repeated points and outer knots, so it is right whether or not a reader heeds the flag.
fn geometry(buffer: &mut Buffer, spline: &BSpline, scale: f64) {
    let (points, knots) = (spline.points(), spline.knots().values());
    let level = elevation(points).is_some();
    if level {
        buffer.point(210, DVec3::Z);
    }
    let flags = [
        (CLOSED, spline.bezier_segments().is_closed()),
        (PERIODIC, spline.is_periodic()),
        (RATIONAL, spline.weights().is_some()),
        (PLANAR, level),
    ];
    buffer.count(70, flags.iter().filter(|flag| flag.1).map(|flag| flag.0).sum::<i64>());
    buffer.count(71, spline.degree()).count(72, knots.len()).count(73, points.len()).count(74, 0);
    for &knot in knots {
        buffer.real(40, knot);
    }
    for (index, &point) in points.iter().enumerate() {
        buffer.point(10, point * scale);
        if let Some(weights) = spline.weights() {
            buffer.real(41, weights[index]);
        }
    }
}
