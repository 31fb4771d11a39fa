use anyhow::Result;
use loftline::spline::BSpline;
use tiny_skia::{Color, LineCap, LineJoin, Paint, Path, Pixmap, Stroke, StrokeDash, Transform};

use super::{Look, Painter, width};
use crate::ink::Ink;
use crate::paths;
use crate::workload::VIEWPORT;

pub struct TinySkia {
    paths: Vec<(Path, [u8; 4])>,
    pixmap: Pixmap,
    look: Look,
}

impl TinySkia {
    pub fn new<'a>(paths: impl Iterator<Item = &'a [BSpline]>, look: Look) -> Self {
        let pixmap = Pixmap::new(VIEWPORT.x, VIEWPORT.y).expect("the frame is not empty");
        Self { paths: paths.map(paths::tiny_skia).zip(look.colors().map(|color| color.0)).collect(), pixmap, look }
    }
}

impl Painter for TinySkia {
    fn paint(&mut self) -> Result<()> {
        let mut paint = Paint { anti_alias: true, ..Paint::default() };
        let dash = StrokeDash::new(self.look.dash().iter().map(|&length| length as f32).collect(), 0.0);
        let stroke = Stroke {
            width: width() as f32,
            line_cap: LineCap::Round,
            line_join: LineJoin::Round,
            dash,
            ..Stroke::default()
        };
        self.pixmap.fill(Color::TRANSPARENT);
        for &(ref path, [red, green, blue, alpha]) in &self.paths {
            paint.set_color_rgba8(red, green, blue, alpha);
            self.pixmap.stroke_path(path, &paint, &stroke, Transform::identity(), None);
        }
        Ok(())
    }

    fn ink(&self) -> Result<Ink> {
        Ok(Ink::from_rgba(self.pixmap.data()))
    }
}
