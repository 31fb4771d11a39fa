//! Where the device puts the vertices of a small segment, near enough for a pick to tell on which side of a stroke's
//! edge a pixel is. It follows `adaptive` in `shaders/curve/subdivide.wgsl`, but promises nothing, and so samples where
//! that bounds.

use std::array;

use glam::DVec3;

use crate::spline::BezierSegment;

const BINS: usize = 8;

/// Past this many tries the segment is large on screen, and the guess would not be good.
const MOST_TRIES: usize = 48;

/// The vertices of a segment as it shows, for a tolerance in its own units.
pub(super) fn likely_vertices(shown: BezierSegment<'_>, tolerance: f64) -> Option<Vec<DVec3>> {
    let width = 1.0 / BINS as f64;
    let velocities: [_; BINS + 1] = array::from_fn(|at| {
        let t = at as f64 * width;
        (shown.eval(t + 1e-5) - shown.eval(t - 1e-5)) / 2e-5
    });
    let needs: [_; BINS] = array::from_fn(|bin| {
        let [before, after] = [velocities[bin], velocities[bin + 1]];
        let speed = before.length_squared().midpoint(after.length_squared()).sqrt() + f64::MIN_POSITIVE;
        (width / 8.0 * before.cross(after).length() / speed / tolerance).sqrt() + 0.002
    });
    let parameter_at = |mut need: f64| {
        let filled = needs.map(|bin| {
            need -= bin;
            (need / bin + 1.0).clamp(0.0, 1.0)
        });
        width * filled.iter().sum::<f64>()
    };

    let total: f64 = needs.iter().sum();
    let (mut vertices, mut t, mut done, mut planned) = (vec![shown.start()], 0.0, 0.0, total.floor() + 1.0);
    let mut step = total / planned;
    for _ in 0..MOST_TRIES {
        let next = if planned == 1.0 { 1.0 } else { parameter_at(done + step) };
        let (from, to) = (shown.eval(t), shown.eval(next));
        let sag = |share: f64| (shown.eval(t + (next - t) * share) - from).reject_from(to - from).length();
        let over = [0.4, 0.5, 0.6].map(sag).into_iter().fold(0.0, f64::max) / tolerance;
        if over > 1.0 {
            step *= (0.98 / over.sqrt()).clamp(0.3, if planned == 1.0 { 0.5 } else { 0.97 });
            planned = 0.0;
            continue;
        }
        vertices.push(to);
        if planned == 1.0 {
            return Some(vertices);
        }
        (t, done) = (next, done + step);
        planned = if planned == 0.0 { (total - done).floor().max(0.0) + 1.0 } else { planned - 1.0 };
        step = (total - done) / planned;
    }
    None
}
