//! A chain of cubic Bézier pieces as a pen draws it: every third point is an anchor on the curve, and the two beside
//! it are its handles.

use anyhow::{Result, ensure};
use loftline::glam::DVec3;
use loftline::scene::Shape;

/// Two directions count as one when the sine of their angle is below this. Files round their points.
const IN_LINE: f64 = 1e-3;

/// The chain through anchors that each come as three points: the arriving handle, the anchor and the leaving handle.
///
/// A handle that was not pulled out is put a third of the way to the next point, where it can be taken hold of.
pub(super) fn chain(anchors: &[DVec3]) -> Result<Shape> {
    ensure!(anchors.len() >= 6, "a curve needs two points or more");
    let mut points = anchors[1..anchors.len() - 1].to_vec();
    for start in (0..points.len() - 1).step_by(3) {
        let [a, b, c, d] = [0, 1, 2, 3].map(|offset| points[start + offset]);
        points[start + 1] = if a == b { a + (c - a) / 3.0 } else { b };
        points[start + 2] = if c == d { d + (b - d) / 3.0 } else { c };
    }
    Ok(Shape::Bezier { degree: Some(3), points, weights: None })
}

pub fn has_anchors(shape: &Shape) -> bool {
    matches!(shape, Shape::Bezier { degree: Some(3), .. })
}

/// Moves what should follow now that point `moved` has left its place in `before`. An anchor takes its handles along
/// and keeps straight pieces straight, and at a smooth anchor one handle turns the other.
pub(super) fn follow(before: &[DVec3], points: &mut [DVec3], moved: usize) {
    let last = points.len() - 1;
    if moved.is_multiple_of(3) {
        let pieces = [moved.checked_sub(3), (moved < last).then_some(moved)];
        for start in pieces.into_iter().flatten() {
            let [a, b, c, d] = [0, 1, 2, 3].map(|offset| before[start + offset]);
            if is_in_line(b - a, d - a) && is_in_line(d - c, d - a) {
                let (from, step) = (points[start], (points[start + 3] - points[start]) / 3.0);
                (points[start + 1], points[start + 2]) = (from + step, from + step * 2.0);
            } else {
                let handle = if start == moved { moved + 1 } else { moved - 1 };
                points[handle] = before[handle] + (points[moved] - before[moved]);
            }
        }
        return;
    }
    let (anchor, is_closed) = ((moved + 1) / 3 * 3, before[0] == before[last]);
    let opposite = match anchor {
        0 => is_closed.then(|| last - 1),
        _ if anchor == last => is_closed.then_some(1),
        _ => Some(2 * anchor - moved),
    };
    let center = before[anchor];
    if let Some(opposite) = opposite.filter(|&it| is_in_line(before[moved] - center, center - before[it]))
        && let Some(direction) = (center - points[moved]).try_normalize()
    {
        points[opposite] = center + direction * before[opposite].distance(center);
    }
}

fn is_in_line(a: DVec3, b: DVec3) -> bool {
    a.dot(b) > 0.0 && a.cross(b).length() <= IN_LINE * a.length() * b.length()
}
