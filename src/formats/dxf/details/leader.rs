//! `LEADER`, and the lines and arrows that a `MULTILEADER` has too. Its text is an entity of its own.

use glam::{DAffine3, DVec3};

use super::{Builder, Built};
use crate::formats::dxf::drawing::Paint;
use crate::formats::dxf::layers::Properties;
use crate::formats::dxf::placement::{axes_along, extrusion, world_from_object};
use crate::formats::dxf::record::Record;
use crate::scene::FillRule;
use crate::spline::{BSpline, Ends, Spacing};

/// The usual arrowhead is three times as long as it is wide.
const ARROW_HALF_WIDTH: f64 = 1.0 / 6.0;

/// A line from the tip of an arrow to a note.
pub(super) struct Pointer {
    pub points: Vec<DVec3>,
    pub is_curved: bool,
    /// The direction in which a curved one arrives, if it has a landing.
    pub landing: Option<DVec3>,
    pub normal: DVec3,
    /// Zero for none.
    pub arrow_size: f64,
    /// The handle of a block that is drawn instead of the usual arrowhead.
    pub arrow_block: Option<u64>,
}

impl Builder<'_, '_> {
    pub(super) fn leader(&mut self, record: &Record, own: Properties) -> Built {
        let mut style = self.styles.leader(record.text(3));
        // Its own changes to the style are pairs of a group code and a value.
        let changes = record.extended(b"ACAD").split_at(|pair| pair.code == 1070).1;
        for [code, value] in changes.pairs.as_chunks().0 {
            style.set(code.integer().unwrap_or(0), value);
        }
        let (points, own) = (record.points(10)?, own.part(style.color));
        let [.., before, last] = points[..] else { return Err(record.fault("it has fewer than two vertices")) };
        let has_hook = record.integer(73)? == Some(0) && record.integer(75)? != Some(0);
        let along = record.vector(211)?.try_normalize().unwrap_or(world_from_object(record)?.x_axis);
        let landing = has_hook.then(|| along * along.dot(last - before).signum());
        if let (Some(landing), Some(width), true) = (landing, record.positive(41), style.underlines_text) {
            self.note(
                BSpline::line(last, last + landing * (width + style.gap * style.scale)),
                Paint::Line,
                record,
                own,
            )?;
        }
        let pointer = Pointer {
            points,
            is_curved: record.integer(72)? == Some(1),
            landing,
            normal: extrusion(record)?,
            arrow_size: if record.integer(71)? == Some(0) { 0.0 } else { style.arrow_size * style.scale },
            arrow_block: style.arrow_block,
        };
        self.pointer(pointer, record, own)
    }

    pub(super) fn pointer(&mut self, mut pointer: Pointer, record: &Record, own: Properties) -> Built {
        pointer.points.dedup();
        let ([tip, next, ..], size) = (&pointer.points[..], pointer.arrow_size) else { return Ok(()) };
        let (tip, next) = (*tip, *next);
        let line = if pointer.is_curved {
            let ends = Ends::Open { start: (next - tip).try_normalize(), end: pointer.landing };
            BSpline::interpolate_cubic(&pointer.points, Spacing::Chord, ends)
        } else {
            BSpline::polyline(pointer.points, false)
        };
        self.note(line, Paint::Line, record, own)?;
        let Some(axes) = axes_along(tip - next, pointer.normal).filter(|_| size > 0.0) else { return Ok(()) };
        let map = DAffine3::from_mat3_translation(axes * size, tip);
        if let Some(name) = self.styles.block_name(pointer.arrow_block) {
            self.insert("arrowhead", name, map, record, own);
            return Ok(());
        }
        let corners = [DVec3::ZERO, DVec3::new(-1.0, ARROW_HALF_WIDTH, 0.0), DVec3::new(-1.0, -ARROW_HALF_WIDTH, 0.0)];
        let head = BSpline::polyline(corners.map(|corner| map.transform_point3(corner)).to_vec(), true);
        self.note(head, Paint::Area(FillRule::NonZero), record, own)
    }
}
