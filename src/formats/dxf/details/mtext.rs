//! `MTEXT`: paragraphs in a box that hangs from one of nine points.

use glam::{DAffine3, DVec2, DVec3};

use super::lettering::Look;
use super::mtext_layout::{Columns, Row};
use super::styles::TextStyle;
use super::{Builder, Built, mtext_codes, mtext_layout};
use crate::formats::ReadError;
use crate::formats::angle::direction;
use crate::formats::dxf::drawing::Paint;
use crate::formats::dxf::flags::background::{FILLED, FRAMED, LIKE_WINDOW};
use crate::formats::dxf::layers::{Properties, StatedColor};
use crate::formats::dxf::placement::{axes_along, rotation, world_from_object};
use crate::formats::dxf::record::Record;
use crate::scene::FillRule;
use crate::spline::BSpline;

/// From one baseline to the next, in heights of the text.
const LINE_PITCH: f64 = 5.0 / 3.0;

pub(super) struct TextBox<'s> {
    /// The origin is the point of attachment.
    pub world_from_box: DAffine3,
    pub style: &'s TextStyle,
    pub height: f64,
    /// The width that lines are wrapped at, if they are.
    pub width: Option<f64>,
    pub columns: Option<Columns>,
    /// From 1 at the top left, row by row, to 9.
    pub attachment: i64,
    pub line_spacing: f64,
    /// Otherwise taller letters push the lines apart.
    pub is_spacing_exact: bool,
    /// From the text to its frame, or to the edge of its background.
    pub margin: f64,
    pub background: Option<StatedColor>,
    pub is_framed: bool,
}

impl Builder<'_, '_> {
    pub(super) fn mtext(&mut self, record: &Record, mut own: Properties) -> Built {
        // A long text comes in pieces, with the last in group 1. They may part in the middle of a character.
        let pieces = [3, 1].into_iter().flat_map(|code| record.pairs.iter().filter(move |pair| pair.code == code));
        let text: Vec<u8> = pieces.flat_map(|pair| pair.untrimmed()).copied().collect();
        let (plane, style) = (world_from_object(record)?, self.styles.text(record.text(7)));
        let turned = plane * rotation(direction(record.real(50)?.unwrap_or(0.0)));
        // Without either an angle or a direction it runs along the world's x axis, not its plane's.
        let heading = if record.count(11) + record.count(50) == 0 { DVec3::X } else { record.vector(11)? };
        let axes = axes_along(heading, plane.z_axis).unwrap_or(turned);
        let height = record.real(40)?.filter(|&height| height > 0.0).or(style.height).unwrap_or(1.0);
        let bits = record.integer(90)?.unwrap_or(0);
        // Some programs put the background's true colour in the group that the text's own has before it.
        let (general, specific) = record.split_at(|pair| pair.code == 90);
        if specific.count(420) > 0 {
            own.color = StatedColor::from_groups(general.integer(62)?, general.integer(420)?);
        }
        let background = StatedColor::from_groups(record.integer(63)?, record.integer(421)?.or(specific.integer(420)?));
        let text_box = TextBox {
            world_from_box: DAffine3::from_mat3_translation(axes, record.point(10, "location")?),
            style,
            height,
            width: record.positive(41),
            columns: columns(record)?,
            attachment: record.integer(71)?.unwrap_or(1),
            line_spacing: record.positive(44).unwrap_or(1.0),
            is_spacing_exact: record.integer(73)? == Some(2),
            margin: (record.positive(45).unwrap_or(1.5) - 1.0) * height,
            // One in the ink's own colour would hide the text.
            background: Some(background).filter(|&color| bits & (FILLED | LIKE_WINDOW) == FILLED && color != own.color),
            is_framed: bits & FRAMED != 0,
        };
        self.text_box(&text, &text_box, record, own).map(drop)
    }

    /// Draws a text with inline codes, and gives the width of its widest row.
    pub(super) fn text_box(
        &mut self,
        text: &[u8],
        frame: &TextBox,
        record: &Record,
        own: Properties,
    ) -> Result<f64, ReadError> {
        let (text, mut rows) = (self.decode(text, record)?, Vec::new());
        let width = frame.columns.as_ref().map(|columns| columns.width).or(frame.width);
        for paragraph in mtext_codes::parse(&text, Look::new(frame.style, frame.height), self.styles.fonts) {
            mtext_layout::set(&paragraph, width, frame.height, &mut rows);
        }
        let pitch = |row: &Row| match frame.is_spacing_exact {
            true => LINE_PITCH * frame.height,
            false => row.height + (LINE_PITCH - 1.0) * row.letter_height,
        };
        let places = mtext_layout::places(&rows, frame.columns.as_ref(), |row| pitch(row) * frame.line_spacing);
        let Some(farthest) = places.iter().copied().reduce(DVec2::max) else { return Ok(0.0) };
        let widest = rows.iter().map(|row| row.width).fold(0.0, f64::max);
        let (width, place) = (width.unwrap_or(widest), frame.attachment.clamp(1, 9) - 1);
        let size = farthest + DVec2::X * width;
        let share = DVec2::new((place % 3) as f64, (place / 3) as f64) / 2.0;
        let (top_left, map) = (size * share * DVec2::new(-1.0, 1.0), &frame.world_from_box);

        let border = || {
            let corner = |[x, y]: [f64; 2]| {
                let from_top_left = (size + 2.0 * frame.margin) * DVec2::new(x, y) - frame.margin;
                map.transform_point3((top_left + from_top_left * DVec2::new(1.0, -1.0)).extend(0.0))
            };
            BSpline::polyline([[0.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, 0.0]].map(corner).to_vec(), true)
        };
        if let Some(color) = frame.background {
            self.note(border(), Paint::Area(FillRule::NonZero), record, own.part(color))?;
        }
        if frame.is_framed {
            self.note(border(), Paint::Line, record, own)?;
        }
        for (row, place) in rows.iter().zip(places) {
            let start =
                top_left + DVec2::new(place.x + (width - row.width) * row.alignment.unwrap_or(share.x), -place.y);
            for piece in &row.pieces {
                let corner = start + DVec2::new(piece.x, (row.height - piece.size.y) * piece.look.rise);
                for (letters, offset) in &piece.parts {
                    self.letters(letters, corner + *offset, map, record, own)?;
                }
                if let Some(height) = piece.bar {
                    self.rule(corner + DVec2::Y * height, piece.size.x, map, record, own.part(piece.look.color))?;
                }
            }
        }
        Ok(widest)
    }
}

/// Since 2018, columns are described in an embedded object. Before that, each was an `MTEXT` of its own.
fn columns(record: &Record) -> Result<Option<Columns>, ReadError> {
    let embedded = record.embedded();
    let (Some(1 | 2), Some(width)) = (embedded.integer(71)?, embedded.positive(44)) else { return Ok(None) };
    let heights = embedded.reals(if embedded.count(46) > 0 { 46 } else { 41 })?;
    let count = embedded.integer(72)?.and_then(|count| count.try_into().ok()).filter(|&count| count > 0);
    Ok(Some(Columns { width, gutter: embedded.real(45)?.unwrap_or(0.0), count, heights }))
}
