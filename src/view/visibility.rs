//! Whether a box or a piece of a curve shows in a view, and at what scale.

use glam::{DVec2, DVec3, DVec4};

use super::frustum::DEPTH_SLACK;
use super::{F32_ROUNDING, Projection};
use crate::spline::{Bounds, WeightedPoint};

/// Keeps a divisor off zero where a matrix gives every point the depth 0, as `TINY` does in the shaders.
const LEAST_DEPTH_STEP: f64 = 1e-30;

/// Scales within which the retained `f32` records neither overflow nor vanish.
const RETAINED_SCALES: std::ops::RangeInclusive<f64> = 1e-20..=1e20;

/// The same for their coordinates, whose squares must be in range too.
pub(crate) const RETAINED_MAGNITUDE: f64 = 1e15;

/// The roundings of a retained point's place, at the size of its distance from the anchor: the two differences from the
/// anchor, the matrix, and the three terms of their product.
pub(crate) const PLACE_ROUNDINGS: u32 = 6;

/// Where a box is, of the range between the near and the far plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Inside,
    Across,
    Outside,
}

/// How a piece of a curve shows.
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

/// Planes that are positive outside a window.
pub(crate) struct Sides(pub [DVec4; 4]);

impl Sides {
    /// Whether all of `bounds` is beyond one of them.
    #[inline]
    pub fn hide(&self, bounds: Bounds) -> bool {
        self.0.iter().map(|&plane| span(plane, bounds)).fold(false, |any, (beyond, reach)| any | (beyond > reach))
    }
}

impl Projection {
    /// The most tolerances that a model unit across the line of sight measures within `bounds`.
    pub fn largest_scale(&self, bounds: Bounds) -> f64 {
        let (w, reach) = span(self.w, bounds);
        self.scale / (w - reach).max(0.0)
    }

    /// Whether the shaders can take this view in `f32` at all.
    #[inline]
    pub fn suits_f32(&self) -> bool {
        RETAINED_SCALES.contains(&self.scale) && self.anchor.abs().max_element() <= RETAINED_MAGNITUDE
    }

    /// Whether all of `bounds` is beyond one side of the window, when that is `margin` tolerances larger on each.
    #[inline]
    pub fn is_beyond_window(&self, bounds: Bounds, margin: f64) -> bool {
        self.half_window.is_some() && self.sides(margin).hide(bounds)
    }

    /// The four sides of the window, when that is `margin` tolerances larger on each.
    #[inline]
    pub fn sides(&self, margin: f64) -> Sides {
        let half = self.half_window.unwrap_or(DVec2::INFINITY) + margin;
        Sides([
            self.x - self.w * half.x,
            -self.x - self.w * half.x,
            self.y - self.w * half.y,
            -self.y - self.w * half.y,
        ])
    }

    /// Where `bounds` is in depth. It is across a plane that is within `band` model units of it.
    #[inline]
    pub fn depth_side(&self, bounds: Bounds, band: f64) -> Side {
        if self.half_window.is_none() {
            return Side::Inside;
        }
        let (w, w_reach) = span(self.w, bounds);
        let (nearest, farthest) = (w - w_reach, w + w_reach);
        let mut side = if nearest > 0.0 { Side::Inside } else { Side::Across };
        for plane in [self.z, self.w - self.z] {
            let (inside, reach) = span(plane, bounds);
            let least = if band > 0.0 { band * plane.truncate().abs().element_sum() } else { -DEPTH_SLACK * nearest };
            if inside + reach < -least.max(DEPTH_SLACK * farthest.abs()) || farthest <= 0.0 {
                return Side::Outside;
            } else if inside - reach < least {
                side = Side::Across;
            }
        }
        side
    }

    /// Where a piece in refined space is in depth, by its control points.
    pub fn piece_depth_side(&self, piece: &[WeightedPoint]) -> Side {
        let beyond = piece.iter().map(|point| {
            let clip = self.clip_from_refined * point.position.extend(1.0);
            beyond_in_depth(clip) | u32::from(clip.w <= 0.0) << 2
        });
        match all_and_any(beyond) {
            (1.., _) => Side::Outside,
            (0, 1..) => Side::Across,
            (0, 0) => Side::Inside,
        }
    }

    /// How far from a plane, in model units, the shader may mistake the side of a retained point in `bounds`.
    #[inline]
    pub fn depth_rounding(&self, bounds: Bounds) -> f64 {
        4.0 * self.place_rounding(bounds)
    }

    /// How far the shader may misplace a retained point in `bounds`, in model units.
    #[inline]
    fn place_rounding(&self, bounds: Bounds) -> f64 {
        let distance = ((bounds.center() - self.anchor).abs() + bounds.size() / 2.0).length();
        // The two low parts round too.
        let magnitude = self.anchor.abs().max_element() + distance;
        F32_ROUNDING * (f64::from(PLACE_ROUNDINGS) * distance + 4.0 * F32_ROUNDING * magnitude)
    }

    /// How `bounds` shows if it is all in front of the eye. It counts as inside a window that is `margin` tolerances
    /// larger on each side.
    #[inline]
    pub fn footprint(&self, bounds: Bounds, margin: f64) -> Option<Footprint> {
        let ((x, x_reach), (y, y_reach), (w, w_reach)) =
            (span(self.x, bounds), span(self.y, bounds), span(self.w, bounds));
        let (extent, nearest) = (DVec2::new(x.abs() + x_reach, y.abs() + y_reach), w - w_reach);
        // The derivative of x / w is (x' - (x / w) w') / w.
        let scale = if self.is_perspective() {
            (self.scale + extent.length() / nearest * self.recession) / nearest
        } else {
            self.scale
        };
        let is_in_range = RETAINED_SCALES.contains(&scale) && self.suits_f32();
        (nearest > 0.0).then(|| Footprint {
            is_inside: self.half_window.is_none_or(|half| extent.cmple((half + margin) * nearest).all()),
            scale,
            spread: (w + w_reach) / nearest,
            size: bounds.size().length() * scale,
            misplacement: if is_in_range { scale * self.place_rounding(bounds) } else { f64::INFINITY },
        })
    }

    /// The change of depth, at `depth`, that counts as much as one step across the screen.
    pub fn depth_per_step(&self, depth: f64) -> f64 {
        let [a, b, c] = self.depth_step;
        (a + b * depth).abs().max(c * depth.abs()).max(LEAST_DEPTH_STEP)
    }

    /// Judges a piece in refined space by its control points, in a window that is `margin` larger. Where they are all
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
            let depth_scale = if with_depth { self.depth_per_step(start.z / start.w).recip() } else { 0.0 };
            projected.extend(clip.clone().zip(piece).map(|(clip, point)| {
                let position = DVec3::new(clip.x, clip.y, (clip.z - start.z / start.w * clip.w) * depth_scale) / clip.w;
                WeightedPoint::new(position, point.weight * (clip.w / nearest))
            }));
        }
        // One bit for each of the six planes that a point is beyond.
        let beyond = |c: DVec4| {
            self.half_window.map_or(0, |half| {
                let edge = (half + margin) * c.w;
                beyond_in_depth(c) | bits([c.x > edge.x, -c.x > edge.x, c.y > edge.y, -c.y > edge.y]) << 2
            })
        };
        let (all, any) = all_and_any(clip.map(beyond));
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

/// A bit for a point that is before the near plane, and one for beyond the far plane.
#[inline]
fn beyond_in_depth(clip: DVec4) -> u32 {
    let slack = DEPTH_SLACK * clip.w.abs();
    bits([clip.z < -slack, clip.z > clip.w + slack])
}

#[inline]
fn bits<const N: usize>(flags: [bool; N]) -> u32 {
    flags.into_iter().rev().fold(0, |bits, is_set| bits << 1 | u32::from(is_set))
}

#[inline]
fn all_and_any(masks: impl Iterator<Item = u32>) -> (u32, u32) {
    masks.fold((u32::MAX, 0), |(all, any), bits| (all & bits, any | bits))
}

/// A row's value at the centre of a box, and how far from that it gets within the box.
#[inline(always)]
fn span(row: DVec4, bounds: Bounds) -> (f64, f64) {
    (row.truncate().dot(bounds.center()) + row.w, row.truncate().abs().dot(bounds.size()) / 2.0)
}
