//! DXF polylines: `POLYLINE` in R12, and `LWPOLYLINE` after it for those that are level. A job's arcs are
//! their bulges, and its circles are `CIRCLE`s.

use std::io::{self, Write};

use super::FlatDrawing;
use super::emit::emit;
use crate::formats::DxfVersion;
use crate::formats::dxf::flags::{polyline, vertex};
use crate::formats::dxf::write::{DxfFile, elevation};

pub(super) fn write(drawing: &FlatDrawing, out: &mut dyn Write) -> io::Result<()> {
    let version = drawing.options.dxf_version;
    let elevations: Vec<_> = drawing.contours.iter().map(|contour| elevation(&contour.points)).collect();
    // Each contour has room for a handle on itself, on every vertex and on the record that ends them.
    let mut records = 0;
    let mut firsts = Vec::with_capacity(drawing.contours.len());
    for contour in drawing.contours {
        firsts.push(records);
        records += contour.points.len() + 2;
    }
    let document = DxfFile::new(drawing.scene, version, drawing.bounds, records);

    out.write_all(&document.opening().0)?;
    emit(drawing.contours, out, |buffer, part| {
        let (contour, elevation, first) = (part.contour, elevations[part.index], firsts[part.index]);
        let light = elevation.is_some() && version != DxfVersion::R12;
        let scale = document.scale;
        if let Some((center, radius)) = contour.cut().and_then(|cut| cut.path.circle()) {
            document.entity(buffer, "CIRCLE", first, contour.curve, &["AcDbCircle"]);
            buffer.point(10, center.extend(0.0)).real(40, radius);
            return;
        }
        if part.is_first() {
            let closed = if contour.is_closed() { polyline::CLOSED } else { 0 };
            let z = elevation.unwrap_or(0.0) * scale;
            if light {
                document.entity(buffer, "LWPOLYLINE", first, contour.curve, &["AcDbPolyline"]);
                buffer.count(90, contour.corners().len()).count(70, closed).real(38, z);
            } else {
                document.entity(buffer, "POLYLINE", first, contour.curve, &["AcDb3dPolyline"]);
                let flags = closed | if elevation.is_some() { 0 } else { polyline::SPATIAL };
                buffer.count(66, 1).point(10, glam::dvec3(0.0, 0.0, z)).count(70, flags);
            }
        }
        for index in part.corners() {
            let point = contour.points[index] * scale;
            if !light {
                let classes = ["AcDbVertex", "AcDb3dPolylineVertex"];
                document.member(buffer, "VERTEX", [first + 1 + index, first], contour.curve, &classes);
            }
            buffer.real(10, point.x).real(20, point.y);
            match elevation {
                None => drop(buffer.real(30, point.z).count(70, vertex::SPATIAL)),
                Some(z) if !light && z != 0.0 => drop(buffer.real(30, z * scale)),
                Some(_) => {}
            }
            if let Some(arc) = contour.arc_from(index) {
                buffer.real(42, arc.bulge);
            }
        }
        if part.is_last() && !light {
            document.member(buffer, "SEQEND", [first + 1 + contour.points.len(), first], contour.curve, &[]);
        }
    })?;
    out.write_all(&document.closing().0)
}
