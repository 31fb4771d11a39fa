//! The other libraries' frames: black strokes with round caps and joins, on a transparent background.
//!
//! Paths and scenes are built beforehand and buffers are reused, as our curves are uploaded beforehand.

mod lyon;
mod tiny_skia;
mod vello;
mod vello_cpu;

use anyhow::Result;
use loftline::Gpu;
use loftline::scene::{Color, Curve, Style};
use loftline::spline::BSpline;

pub use self::vello::Vello;
use crate::ink::Ink;
use crate::shapes::Shape;
use crate::workload::Random;

/// The alpha of a translucent stroke.
const HALF: u8 = 128;

/// The lengths of a dash and a gap, in pixels.
const DASH: [f64; 2] = [8.0, 4.0];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Opaque,
    /// Opaque, and each curve in its own colour.
    Colored,
    Translucent,
    Dashed,
}

impl Look {
    /// Our side's.
    pub fn style(self) -> Style {
        let style = Style::default().with_dash(self.dash());
        if self == Self::Translucent { style.with_color(Color::rgb(0, 0, 0).with_alpha(HALF)) } else { style }
    }

    /// Our side's.
    pub fn curves(self, splines: &[BSpline]) -> Vec<Curve> {
        let curve =
            |(spline, color): (&BSpline, _)| Curve::from(spline.clone()).with_style(self.style().with_color(color));
        splines.iter().zip(self.colors()).map(curve).collect()
    }

    /// One for each curve in turn.
    fn colors(self) -> impl Iterator<Item = Color> {
        let (mut random, brightest) = (Random(5), if self == Self::Colored { 256.0 } else { 0.0 });
        std::iter::repeat_with(move || {
            Color([(); 4].map(|()| random.within([0.0, brightest]) as u8)).with_alpha(self.alpha())
        })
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
    for &(way, curves_per_path) in &ways(splines, look) {
        entries.push(Entry {
            peer: "vello",
            way,
            painter: Box::new(vello::Vello::new(gpu, splines.chunks(curves_per_path), look)?),
        });
    }
    entries.extend(cpu_entries(splines, look));
    Ok(entries)
}

/// Those of the libraries that need no adapter.
pub fn cpu_entries<'a>(splines: &[BSpline], look: Look) -> Vec<Entry<'a>> {
    let entries = ways(splines, look).into_iter().flat_map(|(way, curves_per_path)| {
        let paths = || splines.chunks(curves_per_path);
        [
            Entry { peer: "tiny-skia", way, painter: Box::new(tiny_skia::TinySkia::new(paths(), look)) },
            Entry { peer: "vello_cpu", way, painter: Box::new(vello_cpu::VelloCpu::new(paths(), look)) },
        ]
    });
    entries.collect()
}

pub fn cpu_filling<'a>(shapes: &[Shape]) -> Entry<'a> {
    Entry { peer: "vello_cpu", way: "a path per shape", painter: Box::new(vello_cpu::VelloCpu::filling(shapes)) }
}

/// Each with the number of curves in a path.
fn ways(splines: &[BSpline], look: Look) -> Vec<(&'static str, usize)> {
    // The curves of one path have one colour and blend once where they cross, which can be another picture.
    let as_one = matches!(look, Look::Opaque | Look::Dashed).then_some(("one path", splines.len()));
    [("a path per curve", 1)].into_iter().chain(as_one).collect()
}

/// Our default width, in pixels.
fn width() -> f64 {
    Style::default().width.value()
}
