//! The scale that says which curvature each colour stands for.

use loftline::Analysis;
use loftline::glam::{DVec2, dvec2};
use loftline::scene::{Cap, Units};
use loftline::surface::Curvature;

use super::{Sketch, number};

/// Where the bar starts, from the top left corner, and its size, in pixels.
const START: DVec2 = dvec2(48.0, 44.0);
const SIZE: DVec2 = dvec2(240.0, 12.0);

/// How far the backing reaches past the bar.
const MARGIN: DVec2 = dvec2(38.0, 27.0);

impl Sketch {
    /// Draws nothing unless `analysis` is one of curvature.
    pub fn legend(&mut self, analysis: Option<Analysis>, units: Option<Units>) {
        let Some(Analysis::Curvature { kind, radius }) = analysis else { return };
        let unit =
            |before: &str, after: &str| units.map_or(String::new(), |it| format!("{before}{}{after}", it.symbol()));
        let both_ways = |end: f64| [number(-end, 3), "0".to_owned(), number(end, 3)];
        let (title, ticks, least) = match kind {
            Curvature::Gaussian => {
                (format!("Gaussian curvature{}", unit(", 1/", "²")), both_ways(radius.powi(-2)), -1.0)
            }
            Curvature::Mean => (format!("Mean curvature{}", unit(", 1/", "")), both_ways(radius.recip()), -1.0),
            _ => {
                let ticks = ["flat".to_owned(), number(2.0 * radius, 3), number(radius, 3)];
                (format!("Least radius{}", unit(", ", "")), ticks, 0.0)
            }
        };
        let (palette, end) = (self.palette, START + DVec2::X * SIZE.x);
        // A face behind it can have any of these colours.
        let backing = Self::pen(palette.background.with_alpha(225), SIZE.y + 2.0 * MARGIN.y).with_cap(Cap::Butt);
        self.path([START - DVec2::X * MARGIN.x, end + DVec2::X * MARGIN.x].map(|it| self.at_pixel(it)), false, backing);
        let mut bar = Self::pen(palette.ink, SIZE.y).with_cap(Cap::Butt);
        bar.gradient = (0..=16).map(|stop| Analysis::color(least + (1.0 - least) * f64::from(stop) / 16.0)).collect();
        self.path([START, end].map(|it| self.at_pixel(it)), false, bar);
        self.label(self.at_pixel(START.midpoint(end) - DVec2::Y * 5.0), title, palette.ink, -DVec2::Y);
        for (share, text) in [0.0, 0.5, 1.0].into_iter().zip(ticks) {
            self.label(self.at_pixel(START.lerp(end, share) + DVec2::Y * 5.0), text, palette.ink, DVec2::Y);
        }
    }
}
