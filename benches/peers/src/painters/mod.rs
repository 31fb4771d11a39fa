//! The other libraries' frames: black strokes with round caps and joins, on a transparent background.
//!
//! Paths and scenes are built beforehand and buffers are reused, as our curves are uploaded beforehand.

mod lyon;
mod tiny_skia;
mod vello;
mod vello_cpu;

use anyhow::Result;
use loftline::Gpu;
use loftline::scene::{Color, Style};
use loftline::spline::BSpline;

pub use self::vello::Vello;
use crate::ink::Ink;

/// The alpha of a translucent stroke.
const HALF: u8 = 128;

/// The lengths of a dash and a gap, in pixels.
const DASH: [f64; 2] = [8.0, 4.0];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Opaque,
    Translucent,
    Dashed,
}

impl Look {
    /// Our side's.
    pub fn style(self) -> Style {
        let style = Style::default().with_dash(self.dash());
        if self == Self::Translucent { style.with_color(Color::rgb(0, 0, 0).with_alpha(HALF)) } else { style }
    }

    fn alpha(self) -> u8 {
        if self == Self::Translucent { HALF } else { u8::MAX }
    }

    fn dash(self) -> &'static [f64] {
        if self == Self::Dashed { &DASH } else { &[] }
    }

    fn kurbo_stroke(self) -> kurbo::Stroke {
        let solid = kurbo::Stroke::new(width()).with_caps(kurbo::Cap::Round).with_join(kurbo::Join::Round);
        solid.with_dashes(0.0, self.dash())
    }
}

pub trait Painter {
    /// Draws the frame, and returns once it is finished.
    fn paint(&mut self) -> Result<()>;

    /// What the last frame shows.
    fn ink(&self) -> Result<Ink>;
}

/// One way of using a library. The fastest way that draws the picture stands for it.
pub struct Entry<'a> {
    pub peer: &'static str,
    pub way: &'static str,
    pub painter: Box<dyn Painter + 'a>,
}

pub fn entries<'a>(gpu: &'a Gpu, splines: &[BSpline], look: Look) -> Result<Vec<Entry<'a>>> {
    let mut entries = Vec::new();
    if look != Look::Dashed {
        entries.push(Entry { peer: "lyon", way: "one mesh", painter: Box::new(lyon::Lyon::new(gpu, splines, look)) });
    }
    // The curves of one path would blend once where they cross, which is another picture.
    let ways = [("a path per curve", 1), ("one path", splines.len())];
    for &(way, curves_per_path) in &ways[..if look == Look::Translucent { 1 } else { 2 }] {
        let paths = || splines.chunks(curves_per_path);
        entries.extend([
            Entry { peer: "tiny-skia", way, painter: Box::new(tiny_skia::TinySkia::new(paths(), look)) },
            Entry { peer: "vello", way, painter: Box::new(vello::Vello::new(gpu, paths(), look)?) },
            Entry { peer: "vello_cpu", way, painter: Box::new(vello_cpu::VelloCpu::new(paths(), look)) },
        ]);
    }
    Ok(entries)
}

/// Our default width, in pixels.
fn width() -> f64 {
    Style::default().width.value()
}
