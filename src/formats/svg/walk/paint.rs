//! A paint to the one colour that stands for it.

use roxmltree::Node;

use super::TreeWalk;
use crate::formats::ReadError;
use crate::formats::svg::context::GraphicsState;
use crate::formats::svg::property::{Paint, PropertyValue};
use crate::formats::svg::xml;
use crate::scene::Color;

/// How many gradients are followed in search of stops. Editors write chains of two.
const LONGEST_GRADIENT_CHAIN: usize = 8;

impl TreeWalk<'_> {
    pub(super) fn color(&mut self, paint: &Paint, context: &GraphicsState) -> Result<Option<Color>, ReadError> {
        match paint {
            Paint::None => Ok(None),
            Paint::CurrentColor => Ok(Some(context.current_color)),
            Paint::Color(color) => Ok(Some(*color)),
            Paint::Server(id, fallback) => match (self.index.get(id), fallback) {
                (Some(server), _) => {
                    self.report.note("a gradient is drawn in the mean of its colours, and a pattern in plain ink");
                    Ok(self.server_color(server, LONGEST_GRADIENT_CHAIN)?.or(Some(context.current_color)))
                }
                (None, Some(fallback)) => self.color(fallback, context),
                // A browser would paint nothing, but the geometry matters more here than its colour.
                (None, None) => Ok(Some(context.current_color)),
            },
        }
    }

    /// The mean colour of a gradient's stops.
    fn server_color(&mut self, server: Node, links_left: usize) -> Result<Option<Color>, ReadError> {
        if let Some(&known) = self.server_colors.get(&server.id()) {
            return Ok(known);
        }
        let (mut sum, mut count) = ([0_usize; 3], 0);
        for stop in server.children().filter(|&child| xml::tag(child) == Some("stop")) {
            if let Some(PropertyValue::Paint(Paint::Color(color))) = self.declared(stop, false)?.get("stop-color") {
                sum = [0, 1, 2].map(|channel| sum[channel] + usize::from(color.0[channel]));
            }
            count += 1;
        }
        self.server_colors.insert(server.id(), None);
        let color = match self.index.target(server) {
            _ if count > 0 => {
                let [red, green, blue] = sum.map(|channel| (channel / count) as u8);
                Some(Color::rgb(red, green, blue))
            }
            Some(template) if links_left > 0 => self.server_color(template, links_left - 1)?,
            _ => None,
        };
        self.server_colors.insert(server.id(), color);
        Ok(color)
    }
}
