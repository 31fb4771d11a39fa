//! The entities that are simpler than a `SPLINE`, for the curves that are exactly one of them.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::{DxfFile, elevation};
use crate::formats::buffer::Buffer;
use crate::formats::dxf::flags::polyline::CLOSED;
use crate::formats::dxf::placement::arbitrary_axes;
use crate::scene::Polyarc;
use crate::spline::BSpline;
use crate::tessellate::exact_arcs;

/// An arc with a smaller bulge is written as one of a polyline, since its ends would lose digits to its distant centre.
const FLATTEST_ARC: f64 = 1e-4;

pub(super) enum Entity {
    Line([DVec3; 2]),
    /// Lines and arcs in the object coordinates of `normal`.
    Flat {
        path: Polyarc,
        normal: DVec3,
        elevation: f64,
    },
}

impl Entity {
    pub fn of(spline: &BSpline) -> Option<Self> {
        let points = spline.points();
        if let (1, &[start, end]) = (spline.degree(), points) {
            return Some(Self::Line([start, end]));
        } else if let Some(elevation) = elevation(points) {
            return Some(Self::Flat { path: exact_arcs(spline)?, normal: DVec3::Z, elevation });
        }
        // Out of level, only an arc or a circle is worth object coordinates, which simple readers ignore.
        let normal = (points[1] - points[0]).cross(*points.get(2)? - points[1]).try_normalize()?;
        let flat = spline.transformed(&DAffine3::from_mat3(DMat3::transpose(&arbitrary_axes(normal)))).ok()?;
        let (elevation, path) = (elevation(flat.points())?, exact_arcs(&flat)?);
        as_arc(&path).map(|_| Self::Flat { path, normal, elevation })
    }

    /// It takes the layer and the colour of `curve`.
    pub fn write(&self, document: &DxfFile, buffer: &mut Buffer, record: usize, curve: usize) {
        let (scale, start) =
            (document.scale, |buffer: &mut Buffer, kind, class| document.entity(buffer, kind, record, curve, &[class]));
        let (path, normal, elevation) = match self {
            Self::Flat { path, normal, elevation } if path.bulges != [0.0] => (path, *normal, *elevation),
            Self::Flat { path, elevation, .. } => {
                return Self::Line(path.ends().map(|end| end.extend(*elevation)))
                    .write(document, buffer, record, curve);
            }
            Self::Line([from, to]) => {
                start(buffer, "LINE", "AcDbLine");
                buffer.point(10, from * scale).point(11, to * scale);
                return;
            }
        };
        let Some((center, radius, ends)) = as_arc(path) else {
            start(buffer, "LWPOLYLINE", "AcDbPolyline");
            let corners = &path.points[..path.points.len() - usize::from(path.is_closed())];
            buffer
                .count(90, corners.len())
                .count(70, if path.is_closed() { CLOSED } else { 0 })
                .real(38, elevation * scale);
            for (index, corner) in corners.iter().enumerate() {
                buffer.real(10, corner.x * scale).real(20, corner.y * scale);
                if let Some(&bulge) = path.bulges.get(index).filter(|&&bulge| bulge != 0.0) {
                    buffer.real(42, bulge);
                }
            }
            return;
        };
        start(buffer, if ends.is_some() { "ARC" } else { "CIRCLE" }, "AcDbCircle");
        buffer.point(10, center.extend(elevation) * scale).real(40, radius * scale);
        if normal != DVec3::Z {
            buffer.point(210, normal);
        }
        if let Some([from, to]) =
            ends.map(|ends| ends.map(|end| (end - center).to_angle().to_degrees().rem_euclid(360.0)))
        {
            buffer.pair(100, "AcDbArc").real(50, from).real(51, to);
        }
    }
}

/// The centre and the radius of a path on one circle, and unless it is all of that, its ends in anticlockwise order.
fn as_arc(path: &Polyarc) -> Option<(DVec2, f64, Option<[DVec2; 2]>)> {
    if let Some((center, radius)) = path.circle() {
        return Some((center, radius, None));
    }
    let (first, [start, end]) = (path.at(0), path.ends());
    let center = first.center().filter(|_| first.bulge.abs() >= FLATTEST_ARC)?;
    let is_one = match path.bulges[..] {
        [_] => true,
        // More than half a turn comes as two equal halves.
        [early, late] => {
            early == late && start != end && path.at(1).center()?.distance(center) <= 1e-9 * first.radius()
        }
        _ => false,
    };
    is_one.then(|| (center, first.radius(), Some(if first.bulge > 0.0 { [start, end] } else { [end, start] })))
}
