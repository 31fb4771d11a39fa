//! Whether a box or a piece of a curve shows in a view, and at what scale.

use glam::{DVec2, DVec3, DVec4};

use super::frustum::DEPTH_SLACK;
use super::{F32_ROUNDING, Projection};
use crate::spline::{Bounds, WeightedPoint};

/// Keeps a divisor off zero where a matrix gives every point the depth 0, as `TINY` does in the shaders.
const LEAST_DEPTH_STEP: f64 = 1e-30;

/// Scales within which the retained `f32` records neither overflow nor vanish.
const RETAINED_SCALES: std::ops::RangeInclusive<f64> = 1e-20..=1e20;

/// How a box in model space shows.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Seen {
    Outside,
    /// It may cross the near or the far plane.
    Clipped,
    Within(Footprint),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Footprint {
    /// Whether all of it is in the window.
    pub is_inside: bool,
    /// The most that a model unit anywhere in it can measure, in tolerances.
    pub scale: f64,
    /// Its largest w over its smallest.
    pub spread: f64,
    /// A bound on its size in the window, in tolerances.
    pub size: f64,
    /// How far the shader may misplace a retained point in it, in tolerances.
    pub misplacement: f64,
}

impl Projection {
    /// The most tolerances that a model unit across the line of sight measures within `bounds`.
    pub fn largest_scale(&self, bounds: Bounds) -> f64 {
        let (w, reach) = span(self.w, bounds);
        self.scale / (w - reach).max(0.0)
    }

    /// How `bounds` shows in the window when that is `margin` tolerances larger on each side.
    #[inline]
    pub fn see(&self, bounds: Bounds, margin: f64) -> Seen {
        let ((x, x_reach), (y, y_reach)) = (span(self.x, bounds), span(self.y, bounds));
        let (middle, reach) = (DVec2::new(x, y).abs(), DVec2::new(x_reach, y_reach));
        let (w, w_reach) = span(self.w, bounds);
        let (nearest, farthest) = (w - w_reach, w + w_reach);
        let mut is_inside = true;
        if let Some(half) = self.half_window {
            if (middle - reach).cmpgt((half + margin) * farthest).any() {
                return Seen::Outside;
            }
            let ((front, front_reach), (back, back_reach)) = (span(self.z, bounds), span(self.w - self.z, bounds));
            if (front + front_reach).min(back + back_reach) < -DEPTH_SLACK * farthest.abs() || farthest <= 0.0 {
                return Seen::Outside;
            }
            if (front - front_reach).min(back - back_reach) < -DEPTH_SLACK * nearest || nearest <= 0.0 {
                return Seen::Clipped;
            }
            is_inside = (middle + reach).cmple((half + margin) * nearest).all();
        }
        // The derivative of x / w is (x' - (x / w) w') / w.
        let scale = if self.is_perspective() {
            (self.scale + (middle + reach).length() / nearest * self.recession) / nearest
        } else {
            self.scale
        };
        let distance = ((bounds.center() - self.anchor).abs() + bounds.size() / 2.0).length();
        let magnitude = self.anchor.abs().max_element() + distance;
        let misplacement = if RETAINED_SCALES.contains(&scale) && RETAINED_SCALES.contains(&self.scale) {
            // The difference from the anchor, the matrix and their product each round; so do the two low parts.
            scale * F32_ROUNDING * (6.0 * distance + 4.0 * F32_ROUNDING * magnitude)
        } else {
            f64::INFINITY
        };
        Seen::Within(Footprint {
            is_inside,
            scale,
            spread: farthest / nearest,
            size: bounds.size().length() * scale,
            misplacement,
        })
    }

    /// Judges a piece in refined space by its control points, as [`see`](Self::see) judges a box. Where they are all
    /// in front of the eye, `projected` gets the piece as it shows, with depth in tolerances if `with_depth`, else 0;
    /// otherwise it is left empty.
    pub fn project(
        &self,
        piece: &[WeightedPoint],
        margin: f64,
        with_depth: bool,
        projected: &mut Vec<WeightedPoint>,
    ) -> Seen {
        let clip = piece.iter().map(|point| self.clip_from_refined * point.position.extend(1.0));
        let (nearest, farthest) = clip.clone().fold((f64::MAX, f64::MIN), |(a, b), c| (a.min(c.w), b.max(c.w)));
        projected.clear();
        if nearest > 0.0 {
            let start = self.clip_from_refined * piece[0].position.extend(1.0);
            let [a, b, c] = self.depth_step();
            let depth_scale = if with_depth {
                (a + b * start.z / start.w).abs().max(c * (start.z / start.w).abs()).max(LEAST_DEPTH_STEP).recip()
            } else {
                0.0
            };
            projected.extend(clip.clone().zip(piece).map(|(clip, point)| {
                let position = DVec3::new(clip.x, clip.y, (clip.z - start.z / start.w * clip.w) * depth_scale) / clip.w;
                WeightedPoint::new(position, point.weight * (clip.w / nearest))
            }));
        }
        // One bit for each of the six planes that a point is beyond.
        let beyond = |c: DVec4| {
            self.half_window.map_or(0, |half| {
                let (edge, slack) = ((half + margin) * c.w, DEPTH_SLACK * c.w.abs());
                let planes =
                    [c.z < -slack, c.z > c.w + slack, c.x > edge.x, -c.x > edge.x, c.y > edge.y, -c.y > edge.y];
                planes.into_iter().rev().fold(0u32, |bits, is_beyond| bits << 1 | u32::from(is_beyond))
            })
        };
        let (all, any) = clip.map(beyond).fold((u32::MAX, 0), |(all, any), bits| (all & bits, any | bits));
        if all != 0 || farthest <= 0.0 {
            return Seen::Outside;
        }
        match Bounds::of(projected.iter().map(|point| point.position)) {
            Some(Bounds { min, max }) if any & 0b11 == 0 => {
                // The shader takes x - (x₀ / w₀) w apart again, which rounds at the size of the two terms.
                let off_center = min.abs().max(max.abs()).truncate().length();
                let misplacement = 8.0 * F32_ROUNDING * off_center * (farthest / nearest - 1.0);
                let size = (max - min).truncate().length();
                Seen::Within(Footprint {
                    is_inside: any == 0,
                    scale: 1.0,
                    spread: farthest / nearest,
                    size,
                    misplacement,
                })
            }
            _ => Seen::Clipped,
        }
    }
}

/// A row's value at the centre of a box, and how far from that it gets within the box.
#[inline(always)]
fn span(row: DVec4, bounds: Bounds) -> (f64, f64) {
    (row.truncate().dot(bounds.center()) + row.w, row.truncate().abs().dot(bounds.size()) / 2.0)
}
