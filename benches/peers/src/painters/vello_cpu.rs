use anyhow::Result;
use kurbo::{BezPath, Stroke};
use loftline::scene::Color;
use loftline::spline::BSpline;
use vello_cpu::{Pixmap, RenderContext, Resources};

use super::{Look, Painter};
use crate::ink::Ink;
use crate::paths;
use crate::shapes::Shape;
use crate::workload::VIEWPORT;

/// With its defaults, which are the machine's best SIMD level and the mode for speed.
pub struct VelloCpu {
    paths: Vec<(BezPath, Color)>,
    context: RenderContext,
    resources: Resources,
    pixmap: Pixmap,
    /// Without one, the paths are filled.
    stroke: Option<Stroke>,
}

impl VelloCpu {
    pub fn new<'a>(paths: impl Iterator<Item = &'a [BSpline]>, look: Look) -> Self {
        Self::of(paths.map(paths::kurbo).zip(look.colors()).collect(), Some(look.kurbo_stroke()))
    }

    pub fn filling(shapes: &[Shape]) -> Self {
        Self::of(shapes.iter().map(|shape| (shape.kurbo(), shape.color)).collect(), None)
    }

    fn of(paths: Vec<(BezPath, Color)>, stroke: Option<Stroke>) -> Self {
        let (width, height) = (VIEWPORT.x as u16, VIEWPORT.y as u16);
        Self {
            paths,
            context: RenderContext::new(width, height),
            resources: Resources::new(),
            pixmap: Pixmap::new(width, height),
            stroke,
        }
    }
}

impl Painter for VelloCpu {
    fn paint(&mut self) -> Result<()> {
        self.context.reset();
        self.context.set_stroke(self.stroke.clone().unwrap_or_default());
        for &(ref path, Color([red, green, blue, alpha])) in &self.paths {
            self.context.set_paint(vello_cpu::peniko::Color::from_rgba8(red, green, blue, alpha));
            if self.stroke.is_some() { self.context.stroke_path(path) } else { self.context.fill_path(path) }
        }
        self.context.flush();
        self.context.render(&mut self.pixmap, &mut self.resources);
        Ok(())
    }

    fn ink(&self) -> Result<Ink> {
        Ok(Ink::from_rgba(self.pixmap.data_as_u8_slice()))
    }
}
