//! `MULTILEADER`. Its *context* holds everything where it is drawn, so its style is not needed:
//!
//! ```text
//! 300 CONTEXT_DATA{   the text or the block
//!   302 LEADER{       where the lines meet, and the landing from there to the text
//!     304 LEADER_LINE{   points from the arrow on   305 }
//!   303 }
//! 301 }               the kind of line, the arrowhead, and the values of the block's attributes
//! ```

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::leader::Pointer;
use super::mtext::TextBox;
use super::{Builder, Built};
use crate::formats::dxf::drawing::Paint;
use crate::formats::dxf::layers::{Inherited, Properties, StatedColor};
use crate::formats::dxf::pairs::Pair;
use crate::formats::dxf::placement::{arbitrary_axes, axes_along, rotation};
use crate::formats::dxf::record::Record;
use crate::spline::BSpline;

/// The ways of attaching text, in groups 174 and 175, that draw the landing on under it.
const UNDERLINED: [i64; 3] = [5, 6, 8];

/// No real `ATTDEF` has more groups. Every leader that uses one reads it again.
const MOST_DEFINITION_GROUPS: usize = 256;

impl Builder<'_, '_> {
    pub(super) fn multileader(&mut self, record: &Record, own: Properties) -> Built {
        let (context, common) = record.split_at(|pair| pair.code == 300).1.split_at(|pair| pair.code == 301);
        if context.pairs.is_empty() {
            return Err(record.fault("it has no context (group 300)"));
        }
        let content = context.split_at(|pair| pair.code == 302).0;
        let colored = |record: &Record, code, own: Properties| {
            own.part(record.integer(code).ok().flatten().map_or(Inherited::ByBlock, StatedColor::from_packed))
        };
        let normal = content.vector(if content.count(341) > 0 { 14 } else { 11 })?.normalize_or(DVec3::Z);
        let mut text_width = 0.0;
        if let Some(text) = content.pairs.iter().find(|pair| pair.code == 304).map(Pair::untrimmed) {
            let axes = axes_along(content.vector(13)?, normal).unwrap_or(arbitrary_axes(normal));
            let style = self.styles.text_with_handle(content.handle(340));
            let text_box = TextBox {
                world_from_box: DAffine3::from_mat3_translation(axes, content.point(12, "text's location")?),
                style,
                height: content.positive(41).or(style.height).unwrap_or(1.0),
                width: content.positive(43),
                columns: None,
                attachment: content.integer(171)?.unwrap_or(1),
                line_spacing: content.positive(45).unwrap_or(1.0),
                is_spacing_exact: content.integer(170)? == Some(2),
                margin: content.positive(145).unwrap_or(0.0),
                background: None,
                is_framed: common.integer(292)? == Some(1),
            };
            text_width = self.text_box(text, &text_box, record, colored(&content, 90, own))? + text_box.margin;
        } else if let Some(name) = self.styles.block_name(content.handle(341)) {
            let scale = Some(content.vector(16)?).filter(|scale| scale.element_product() != 0.0).unwrap_or(DVec3::ONE);
            let turn = rotation(DVec2::from_angle(content.real(46)?.unwrap_or(0.0)));
            let axes = arbitrary_axes(normal) * turn * DMat3::from_diagonal(scale);
            let (map, own) = (DAffine3::from_mat3_translation(axes, content.vector(15)?), colored(&content, 93, own));
            let block = self.insert("MULTILEADER", name, map, record, own);
            let map = map * DAffine3::from_translation(-self.drawing.blocks[block].base);
            for value in common.parts(330) {
                let definition = value.handle(330).and_then(|handle| self.definitions.get(&handle));
                if let (Some(&index), Some(text)) = (definition, value.text(302)) {
                    let (definition, stated) = (self.records[index].0.record(), self.records[index].1);
                    if definition.pairs.len() + definition.trailer.len() <= MOST_DEFINITION_GROUPS {
                        self.label(text, &definition, &map, own.part(stated.color))?;
                    }
                }
            }
        }

        let kind = common.integer(170)?.unwrap_or(1);
        let (own, has_landing) = (colored(&common, 91, own), common.integer(291)? != Some(0));
        let (arrow_size, arrow_block) = (content.positive(140).unwrap_or(0.0), common.handle(342));
        let is_underlined =
            [174, 175].map(|code| content.integer(code).ok().flatten().is_some_and(|way| UNDERLINED.contains(&way)));
        let text_heading = content.vector(13)?.normalize_or(DVec3::X);
        for leader in context.parts(302).filter(|_| kind != 0) {
            let head = leader.split_at(|pair| pair.code == 304).0;
            let is_beside = leader.integer(271)?.unwrap_or(0) == 0;
            let (meeting, landing) =
                (head.point(10, "leader's end")?, head.vector(11)?.try_normalize().filter(|_| is_beside));
            for line in leader.parts(304) {
                let mut points = line.split_at(|pair| pair.code == 305).0.points(10)?;
                points.push(meeting);
                let pointer = Pointer { points, is_curved: kind == 2, landing, normal, arrow_size, arrow_block };
                self.pointer(pointer, record, colored(&line, 92, own))?;
            }
            let Some(landing) = landing else { continue };
            let underline = if is_underlined[usize::from(landing.dot(text_heading) < 0.0)] { text_width } else { 0.0 };
            let length = head.positive(40).filter(|_| has_landing).unwrap_or(0.0) + underline;
            if length > 0.0 {
                self.note(BSpline::line(meeting, meeting + landing * length), Paint::Line, record, own)?;
            }
        }
        Ok(())
    }
}
