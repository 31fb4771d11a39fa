//! The window's icon: a cubic between its two end points, on a rounded tile. It is computed, so that no file is needed.

use loftline::glam::{DVec2, dvec2};
use loftline::scene::Color;
use winit::window::Icon;

use crate::overlay::{Palette, mix};

const SIZE: u32 = 64;

/// The curve is drawn as this many discs.
const DISCS: u32 = 100;

pub fn icon() -> Option<Icon> {
    let [a, b, c, d] = [dvec2(14.0, 48.0), dvec2(46.0, 52.0), dvec2(18.0, 12.0), dvec2(50.0, 16.0)];
    let at = |t: f64| a.lerp(b, t).lerp(b.lerp(c, t), t).lerp(b.lerp(c, t).lerp(c.lerp(d, t), t), t);
    let curve: Vec<_> = (0..=DISCS).map(|i| at(f64::from(i) / f64::from(DISCS))).collect();
    let color_at = |pixel: DVec2| -> Color {
        let coverage = |distance: f64| (0.5 - distance).clamp(0.0, 1.0);
        let discs = |centers: &[DVec2], radius| {
            coverage(centers.iter().map(|it| it.distance(pixel)).fold(f64::MAX, f64::min) - radius)
        };
        let tile = coverage(((pixel - 32.0).abs() - 18.0).max(DVec2::ZERO).length() - 13.0);
        let stroked = mix(Palette::DARK.background, Palette::DARK.accent, discs(&curve, 3.5));
        mix(stroked, Palette::DARK.chosen, discs(&[a, d], 6.0)).with_alpha((tile * 255.0) as u8)
    };
    let pixels = (0..SIZE * SIZE).flat_map(|i| color_at(dvec2(f64::from(i % SIZE), f64::from(i / SIZE)) + 0.5).0);
    Icon::from_rgba(pixels.collect(), SIZE, SIZE).ok()
}
