//! Points, faces, and the dimensions and tables that a block draws.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::{Builder, Built};
use crate::formats::dxf::drawing::Paint;
use crate::formats::dxf::layers::Properties;
use crate::formats::dxf::placement::{axes_along, extrusion, placed, world_from_object};
use crate::formats::dxf::record::Record;
use crate::scene::Role;
use crate::spline::BSpline;

// The bits of `$PDMODE` that add to the mark in its lowest three.
const CIRCLE: i64 = 32;
const SQUARE: i64 = 64;

impl<'a> Builder<'_, 'a> {
    /// A symbol whose size is a share of the screen becomes a dot.
    pub(super) fn point(&mut self, record: &Record, own: Properties) -> Built {
        let (mode, size, center) = (self.styles.point_mode, self.styles.point_size, record.point(10, "location")?);
        // Those only tie a dimension to what it measures.
        if mode == 1 || record.text(8).is_some_and(|layer| layer.eq_ignore_ascii_case(b"DEFPOINTS")) {
            return Ok(());
        }
        let lines: &[&[[f64; 2]]] = match mode & 7 {
            _ if size <= 0.0 => &[&[[0.0; 2]; 2]],
            0 => &[&[[0.0; 2]; 2]],
            2 => &[&[[-1.0, 0.0], [1.0, 0.0]], &[[0.0, -1.0], [0.0, 1.0]]],
            3 => &[&[[-0.707, -0.707], [0.707, 0.707]], &[[-0.707, 0.707], [0.707, -0.707]]],
            4 => &[&[[0.0, 0.0], [0.0, 0.5]]],
            _ => &[],
        };
        let has = |bit: i64| size > 0.0 && mode & bit != 0;
        let square = has(SQUARE).then_some(&[[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]][..]);
        let polyline = |points: &[[f64; 2]]| {
            BSpline::polyline(points.iter().map(|&point| DVec2::from(point).extend(0.0)).collect(), points.len() > 2)
        };
        let marks = lines.iter().copied().chain(square).map(polyline);
        let marks = marks.chain(has(CIRCLE).then(|| BSpline::circle(DVec3::ZERO, 0.5))).collect::<Result<Vec<_>, _>>();
        let map = DAffine3::from_mat3_translation(world_from_object(record)? * size.max(0.0), center);
        let curves = placed(&marks.map_err(|cause| record.fault(cause))?, &map, record)?;
        self.figure(curves, Paint::Line, Role::Decoration, own.continuous());
        Ok(())
    }

    /// A `3DFACE`, as a wireframe. Group 70 has a bit for each edge that is invisible.
    pub(super) fn face(&mut self, record: &Record, own: Properties) -> Built {
        let corner =
            |index: i16| record.point(if index == 3 && record.count(13) == 0 { 12 } else { 10 + index }, "corner");
        let (corners, invisible) = ([corner(0)?, corner(1)?, corner(2)?, corner(3)?], record.flags()?);
        let edges =
            (0..4).filter(|edge| invisible >> edge & 1 == 0).map(|edge| (corners[edge], corners[(edge + 1) % 4]));
        let lines = edges.filter(|(start, end)| start != end).map(|(start, end)| BSpline::line(start, end));
        let curves = lines.collect::<Result<_, _>>().map_err(|cause| record.fault(cause))?;
        self.figure(curves, Paint::Line, Role::Decoration, own);
        Ok(())
    }

    /// A dimension or a table, which the program that wrote it has drawn into a block.
    pub(super) fn drawn_by_block(&mut self, kind: &'static str, record: &Record<'_, 'a>, own: Properties) -> Built {
        let Some(name) = record.text(2).filter(|name| !name.is_empty()) else {
            self.report().skip(&format!("{kind} without a block"), 1);
            return Ok(());
        };
        let axes = world_from_object(record)?;
        let map = if kind == "ACAD_TABLE" {
            let axes = axes_along(record.vector(11)?, extrusion(record)?).unwrap_or(axes);
            DAffine3::from_mat3_translation(axes, record.vector(10)?)
        } else {
            // A copy of a dimension shares its block, and says in group 12 how far it was moved.
            let elevation = if axes == DMat3::IDENTITY { 0.0 } else { record.vector(11)?.z };
            DAffine3::from_mat3_translation(axes, axes * (record.vector(12)? + DVec3::Z * elevation))
        };
        self.insert(kind, name, map, record, own);
        Ok(())
    }
}
