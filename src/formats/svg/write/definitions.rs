//! The `defs`: a gradient for each shading, and a clip path for each group that has one.

use std::io;

use super::{Writer, paint};
use crate::scene::{FillRule, Shading, ShadingKind, Spread};

impl Writer<'_> {
    pub(super) fn definitions(&mut self) -> io::Result<()> {
        let groups = self.sharing.groups.items.iter().enumerate();
        let clips: Vec<_> = groups.filter_map(|(number, group)| Some((number, group.clip()?))).collect();
        if clips.is_empty() && self.sharing.shadings.items.is_empty() {
            return Ok(());
        }
        self.buffer.text("<defs>\n");
        for (number, regions) in clips {
            self.buffer.text("<clipPath id=\"clip").integer(number).text("\">\n");
            for region in regions {
                self.buffer.text(if region.rule == FillRule::EvenOdd {
                    r#"<path clip-rule="evenodd""#
                } else {
                    "<path"
                });
                self.paths.data(&mut self.buffer, &region.contours)?;
                self.buffer.text("/>\n");
            }
            self.buffer.text("</clipPath>\n");
        }
        for (number, shading) in self.sharing.shadings.items.clone().into_iter().enumerate() {
            self.gradient(number, shading);
        }
        self.buffer.text("</defs>\n");
        Ok(())
    }

    fn gradient(&mut self, number: usize, shading: &Shading) {
        let tag = if shading.kind == ShadingKind::Linear { "linearGradient" } else { "radialGradient" };
        let buffer = self.buffer.text("<").text(tag).text(" id=\"shading").integer(number);
        buffer.text(r#"" gradientUnits="userSpaceOnUse""#);
        if let ShadingKind::Radial { focus, focal_radius } = shading.kind {
            buffer.text(r#" cx="0" cy="0" r="1" fx=""#).exact(focus.x).text("\" fy=\"").exact(focus.y);
            buffer.text("\" fr=\"").exact(focal_radius).text("\"");
        } else {
            buffer.text(r#" x1="0" y1="0" x2="1" y2="0""#);
        }
        let (map, origin) = (&shading.model_from_shading, self.sheet.place(shading.model_from_shading.translation));
        let entries = [map.x_axis.x, -map.x_axis.y, map.y_axis.x, -map.y_axis.y, origin.x, origin.y];
        for (index, entry) in entries.into_iter().enumerate() {
            buffer.text(if index == 0 { " gradientTransform=\"matrix(" } else { " " }).exact(entry);
        }
        buffer.text(match shading.spread {
            Spread::Pad => ")\">\n",
            Spread::Repeat => ")\" spreadMethod=\"repeat\">\n",
            Spread::Reflect => ")\" spreadMethod=\"reflect\">\n",
        });
        for &(offset, color) in &shading.stops {
            paint(buffer.text("<stop offset=\"").exact(offset).text("\""), ["stop-color", "stop"], color);
            buffer.text("/>\n");
        }
        buffer.text("</").text(tag).text(">\n");
    }
}
