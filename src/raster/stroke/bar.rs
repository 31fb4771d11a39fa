//! A *bar* is the part of a stroke that belongs to one line: a rectangle, with a cap or a join at either end.
//!
//! ```text
//!    +--------------------+.
//!    |                    | `.      Where the stroke goes on, the rectangle ends without antialiasing, and the bar
//!    o--------------------o---+     takes the wedge that is left open outside the turn. So bars leave no seam, none
//!    |                |   |   |     reaches past a flat cap or a bevel further on, and a wide stroke of many short
//!    +----------------|---+   |     lines costs its area only once.
//!                     |   :   |
//! ```

use fearless_simd::prelude::*;
use glam::Vec2;

use super::fragments::Fragments;
use super::strip::Strip;
use super::{LEAST_RADIUS, Line};
use crate::encode::curve::layout::LONGEST_MITER;
use crate::encode::curve::trace::{Pen, SHORTEST_LINE};
use crate::limits::MAX_STROKE_PIXELS;
use crate::raster::block::{Shade, Wide};
use crate::scene::{Cap, Join};

/// Farther than any pixel.
const FAR: f32 = 1e9;

/// Bars reach this many pixels into each other, so that rounding leaves no pinhole between them.
pub(super) const OVERLAP: f32 = 0.01;

/// A round stroke is the union of its discs. Where its radius grows by more than this for each pixel along it, they bulge
/// past a bar's sides, and each line is drawn with both its discs.
const STEEPEST_SLAB: f32 = 0.02;

/// One end of a bar. Its number is a distance along the line.
#[derive(Clone, Copy)]
pub(super) enum End {
    /// A half disc about this place.
    Round(f32),
    /// A straight edge here.
    Flat(f32),
    /// The stroke goes on past the line's end, to a straight edge here if it were straight.
    Joined(f32, Join),
}

impl End {
    /// The start (0) or the end (1) of a stroke or a dash that stops `at` some distance along a line. If it goes on past
    /// the line's own end, `at` may be infinite.
    #[inline(always)]
    pub fn new(line: &Line<'_>, pen: &Pen<'_>, end: usize, at: f32, goes_on: bool) -> Self {
        let (vertex, outward) = (line.ends[end], [-1.0, 1.0][end]);
        let own = [0.0, line.length][end];
        let beyond = (outward * (at - own)).min(if goes_on { vertex.to_ends[end] } else { 0.0 });
        let at = own + outward * beyond;
        let edge = match pen.cap {
            Cap::Butt => at,
            Cap::Square => at + outward * line.radius_at(at),
            Cap::Round if goes_on && pen.join == Join::Round && line.growth().abs() > STEEPEST_SLAB => {
                return Self::Round(own);
            }
            Cap::Round if goes_on => outward * FAR,
            Cap::Round => return Self::Round(at),
        };
        if !goes_on {
            return Self::Flat(edge);
        }
        let is_too_sharp = || {
            let limit = pen.miter_limit.min(LONGEST_MITER as f32 * (MAX_STROKE_PIXELS / 2.0) as f32 / vertex.radius);
            0.5 * (line.ends[0].onward + vertex.onward).length() * limit < 1.0
        };
        Self::Joined(
            edge.clamp(-FAR, FAR),
            match pen.join {
                _ if !vertex.is_corner => Join::Round,
                Join::Miter if is_too_sharp() => Join::Bevel,
                join => join,
            },
        )
    }
}

pub(super) struct Bar {
    pub ends: [End; 2],
    /// A factor on its coverage.
    pub strength: f32,
}

/// A bar as distances along its line, each for its start and its end.
pub(super) struct Outline {
    length: f32,
    per_length: f32,
    radii: [f32; 2],
    strength: f32,
    /// Where discs grow, the one that reaches farthest towards a pixel is this much further on for each pixel across.
    lean: f32,
    /// Beyond these, the distance from the axis is that from a point.
    round: [f32; 2],
    /// Beyond these, nothing is covered. Coverage falls to it over a pixel.
    soft: [f32; 2],
    /// Beyond these, nothing is covered but the wedge.
    hard: [f32; 2],
    /// Unless the join is round: the direction in which a bevel faces, and the share of the radius by which it falls
    /// short. A miter has zeros.
    corner: Option<(Vec2, f32)>,
    /// The next line's direction, along this one and across it.
    turn: Vec2,
}

impl Bar {
    /// All of a line, whatever its dashes.
    pub fn whole(line: &Line<'_>, pen: &Pen<'_>) -> Self {
        Self {
            ends: [
                End::new(line, pen, 0, -FAR, line.ends[0].is_joined),
                End::new(line, pen, 1, FAR, line.ends[1].is_joined),
            ],
            strength: 1.0,
        }
    }

    /// Its outline, and a rectangle that holds it.
    #[inline]
    pub fn outline(&self, line: &Line<'_>) -> (Outline, Strip) {
        let (direction, onward) = (line.ends[0].onward, line.ends[1].onward);
        let (reach, turn) = (
            line.radii[0].max(line.radii[1]).max(LEAST_RADIUS) + 0.5,
            Vec2::new(direction.dot(onward), direction.perp_dot(onward)),
        );
        let growth = if matches!(self.ends, [End::Round(_), End::Round(_)]) { line.growth() } else { 0.0 };
        let mut outline = Outline {
            length: line.length,
            per_length: line.length.max(SHORTEST_LINE).recip(),
            radii: line.radii,
            strength: self.strength,
            lean: if growth == 0.0 { 0.0 } else { growth / (1.0 - growth * growth).sqrt() },
            round: [-FAR, FAR],
            soft: [-FAR, FAR],
            hard: [-FAR, FAR],
            corner: None,
            turn,
        };
        let mut along = [0.0; 2];
        for (end, outward) in [(0, -1.0), (1, 1.0)] {
            match self.ends[end] {
                End::Round(at) => (outline.round[end], along[end]) = (at, at + outward * reach),
                End::Flat(at) => (outline.soft[end], along[end]) = (at + outward * 0.5, at + outward * 0.5),
                End::Joined(at, _) if end == 0 => {
                    (outline.soft[0], outline.hard[0], along[0]) = (at - 0.5, -OVERLAP, -OVERLAP)
                }
                End::Joined(at, join) => {
                    (outline.round[1], outline.soft[1], outline.hard[1]) =
                        (line.length, at + 0.5, line.length + OVERLAP);
                    let radii = match join {
                        Join::Miter if turn.x < 0.0 => (1.0 - turn.x) / turn.y.abs().max(1e-6),
                        _ if turn.x < 0.0 => 1.0,
                        _ => turn.y.abs(),
                    };
                    along[1] = outline.hard[1] + radii * reach;
                    outline.corner = match join {
                        Join::Round => None,
                        Join::Miter => Some((Vec2::ZERO, 0.0)),
                        Join::Bevel => {
                            Some(((Vec2::X - turn).normalize_or(Vec2::X), 1.0 - 0.5 * (Vec2::X + turn).length()))
                        }
                    };
                }
            }
        }
        (outline, Strip { origin: line.ends[0].position, direction, along, across: reach })
    }
}

impl Outline {
    #[inline(always)]
    pub fn fragments<S: Simd>(&self, along: Wide<S>, across: Wide<S>) -> Fragments<S> {
        let nearest = across.abs().mul_add(self.lean, along).max(self.round[0]).min(self.round[1]);
        let (beyond, share, turn) = (along - nearest, (nearest * self.per_length).saturate(), self.turn);
        let true_radius = share.between(self.radii);
        let radius = true_radius.max(LEAST_RADIUS);
        let mut distance = beyond.mul_add(beyond, across * across).sqrt();
        if let Some((outward, cut)) = self.corner {
            let miter = across.abs().max(across.mul_add(turn.x, beyond * -turn.y).abs());
            let bevel = beyond.mul_add(outward.x, across.mul_add(outward.y, radius * cut));
            distance = along.simd_gt(self.hard[1]).select(miter.max(bevel), distance);
        }
        let ends = (nearest - self.soft[0]).saturate() - (nearest - (self.soft[1] - 1.0)).saturate();
        let fade = (true_radius * LEAST_RADIUS.recip()).min(1.0) * self.strength;
        let is_in_wedge = beyond.mul_add(turn.x, across * turn.y).simd_le(OVERLAP);
        let is_within = along.simd_ge(self.hard[0]) & (along.simd_le(self.hard[1]) | is_in_wedge);
        let coverage =
            is_within.select((radius + 0.5 - distance).saturate() * (ends * fade), Wide::splat(along.token(), 0.0));
        Fragments { coverage, share, radius, offset: [along - along.max(0.0).min(self.length), across] }
    }
}
