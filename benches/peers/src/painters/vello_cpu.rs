use anyhow::Result;
use kurbo::BezPath;
use loftline::spline::BSpline;
use vello_cpu::peniko::Color;
use vello_cpu::{Pixmap, RenderContext, Resources};

use super::{Look, Painter};
use crate::ink::Ink;
use crate::paths;
use crate::workload::VIEWPORT;

/// With its defaults, which are the machine's best SIMD level and the mode for speed.
pub struct VelloCpu {
    paths: Vec<BezPath>,
    context: RenderContext,
    resources: Resources,
    pixmap: Pixmap,
    look: Look,
}

impl VelloCpu {
    pub fn new<'a>(paths: impl Iterator<Item = &'a [BSpline]>, look: Look) -> Self {
        let (width, height) = (VIEWPORT.x as u16, VIEWPORT.y as u16);
        Self {
            paths: paths.map(paths::kurbo).collect(),
            context: RenderContext::new(width, height),
            resources: Resources::new(),
            pixmap: Pixmap::new(width, height),
            look,
        }
    }
}

impl Painter for VelloCpu {
    fn paint(&mut self) -> Result<()> {
        self.context.reset();
        self.context.set_paint(Color::from_rgba8(0, 0, 0, self.look.alpha()));
        self.context.set_stroke(self.look.kurbo_stroke());
        self.paths.iter().for_each(|path| self.context.stroke_path(path));
        self.context.flush();
        self.context.render(&mut self.pixmap, &mut self.resources);
        Ok(())
    }

    fn ink(&self) -> Result<Ink> {
        Ok(Ink::from_rgba(self.pixmap.data_as_u8_slice()))
    }
}
