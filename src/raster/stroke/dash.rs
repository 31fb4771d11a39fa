//! The dashes of one line. They are cut as they are painted, so a fine pattern takes no memory, and only its part within
//! the band takes time.

use glam::Vec2;

use super::Line;
use super::bar::{Bar, End};
use crate::encode::curve::trace::{DASH_SNAP, Pen, SHORTEST_LINE};
use crate::raster::block::{Area, BAND_HEIGHT, pixels};
use crate::scene::Cap;

/// A pattern finer than this many pixels would shimmer, so it fades to its mean over the octave above.
const FINEST_PERIOD: f32 = 1.5;

/// Shows `visit` a bar for each dash on `line` that may show in a band.
pub(super) fn for_each(line: &Line<'_>, pen: &Pen<'_>, area: Area, mut visit: impl FnMut(Bar)) {
    let ([start, end], length) = (line.ends, line.length);
    if length < SHORTEST_LINE {
        return if pen.pattern.is_on(start.phase) {
            visit(Bar::whole(line, pen))
        };
    }
    let (period, radius) = (length / start.advance, line.radius_at(0.0).max(line.radius_at(length)));
    let (sharpness, mut tone) = ((period / FINEST_PERIOD - 1.0).clamp(0.0, 1.0), 0.0);
    if sharpness < 1.0 {
        let caps = if pen.cap == Cap::Butt { 0.0 } else { 2.0 * radius / period };
        tone = (1.0 - sharpness) * pen.pattern.dashes().map(|[from, to]| to - from + caps).sum::<f32>().min(1.0);
        visit(Bar { strength: tone, ..Bar::whole(line, pen) });
    }
    let Some(shown) = shown(line, area, (radius + 1.0) * pen.reach).filter(|_| sharpness > 0.0) else { return };

    // In perspective, equal lengths in the model shrink towards a line's far end.
    let warp = |share: f64, ratio: f64| {
        if (0.0..1.0).contains(&share) { share * ratio / (1.0 - share + share * ratio) } else { share }
    };
    let (ratio, phase, advance) =
        (f64::from(start.scale / end.scale), f64::from(start.phase), f64::from(start.advance).max(1e-30));
    let phase_at = |along: f32| phase + advance * warp(f64::from(along / length), ratio.recip());
    let along_at = |at: f64| length * warp((at - phase) / advance, ratio) as f32;
    for period in phase_at(shown[0]).floor() as i64..=phase_at(shown[1]).floor() as i64 {
        for dash in pen.pattern.dashes() {
            let [from, to] = dash.map(|share| along_at(period as f64 + f64::from(share)));
            let ended_before = from < -DASH_SNAP && to < DASH_SNAP;
            if ended_before || from >= length - DASH_SNAP || to < shown[0] || from > shown[1] {
                continue;
            }
            let goes_on = [from <= DASH_SNAP && start.is_within_dash, to >= length - DASH_SNAP && end.is_within_dash];
            let ends = [0, 1].map(|end| End::new(line, pen, end, [from, to][end], goes_on[end]));
            visit(Bar { ends, strength: tone + sharpness });
        }
    }
}

/// The distances along a line between which it is within `reach` of a band.
fn shown(line: &Line<'_>, area: Area, reach: f32) -> Option<[f32; 2]> {
    let (origin, direction) = (line.ends[0].position, line.ends[0].onward);
    let corners =
        [Vec2::new(0.0, area.top) - reach, Vec2::new(pixels(area.columns), area.top + BAND_HEIGHT as f32) + reach];
    let [a, b] = corners.map(|corner| (corner - origin) / direction);
    let [from, to] = [a.min(b).max_element().max(-DASH_SNAP), a.max(b).min_element().min(line.length)];
    (from <= to).then_some([from, to])
}
