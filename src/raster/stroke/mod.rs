//! The coverage of strokes. A pixel gets the greatest coverage of any line, join, cap or dash of a path, so the path
//! blends once however it overlaps itself. A pixel whose centre is d inside an outline is covered by d + 1/2.
//!
//! A thin stroke that is round, solid and the same all along is a [capsule](capsules) for each line. Any other is made of
//! [bars](bar), which [dashes](dash) cut to length.

mod bar;
mod dash;
mod fragments;
mod strip;

use std::ops::Range;

use fearless_simd::Level;
use fearless_simd::prelude::*;
use glam::{Vec2, Vec3, Vec4};

use self::bar::{Bar, End, Outline};
pub(super) use self::fragments::Target;
use self::strip::{Strip, Strips};
use super::block::{Area, Wide, widest};
use super::depth::Depth;
use super::mask::Mask;
use crate::encode::curve::trace::{Pen, SHORTEST_LINE, Vertex};

/// The strips whose blocks are found together. More would not stay in the nearest cache.
const BATCH: usize = 64;

/// A hairline stays a pixel wide and fades, which keeps its ink even along its length.
const LEAST_RADIUS: f32 = 0.5;

/// Adds a capsule of `radius` about each line between consecutive `points`.
#[inline(always)]
pub(super) fn capsules<S: Simd>(
    simd: S,
    mask: &mut Mask,
    strips: &mut Strips,
    area: Area,
    points: &[Vec2],
    radius: f32,
) {
    let (reach, fade) = (radius.max(LEAST_RADIUS) + 0.5, (radius / LEAST_RADIUS).min(1.0));
    for first in (1..points.len()).step_by(BATCH) {
        strips.list.clear();
        for line in points[first - 1..points.len().min(first + BATCH)].windows(2) {
            // A line of no length gets a direction, and is a disc.
            let step = line[1] - line[0] + Vec2::new(1e-15, 0.0);
            let (length, origin) = (step.length(), line[0]);
            strips.list.push(Strip {
                origin,
                direction: step * length.recip(),
                along: [-reach, length + reach],
                across: reach,
            });
        }
        let (windows, list) = strips.windows(simd, area);
        for window in windows {
            let Strip { direction, along: [_, end], .. } = list[window.strip as usize];
            window.for_each_block(
                simd,
                direction,
                #[inline(always)]
                |place, along, across| {
                    let beyond = along - along.max(0.0).min(end - reach);
                    let inside = Wide::splat(simd, reach) - beyond.mul_add(beyond, across * across).sqrt();
                    let slot = mask.touch(place);
                    let coverage = &mut mask.coverage[slot];
                    coverage.store((inside.min(1.0) * fade).max(coverage.load(simd)));
                },
            );
        }
    }
}

/// It cuts strokes into bars, and covers those in batches: the last in [`finish`](Self::finish).
pub(super) struct Brush<'a> {
    pub level: Level,
    pub batch: &'a mut Batch,
    pub target: Target<'a>,
}

/// Bars that wait to be covered, each with the strip of its number.
#[derive(Default)]
pub(super) struct Batch {
    pub strips: Strips,
    outlines: Vec<(Outline, Shades)>,
}

/// One line of a stroke. Each pair is for its start and its end.
struct Line<'a> {
    ends: [&'a Vertex; 2],
    length: f32,
    radii: [f32; 2],
    shades: Shades,
}

#[derive(Clone, Copy)]
struct Shades {
    depths: [f32; 2],
    colors: [Vec4; 2],
    /// If it is lit: the curve's direction in view space.
    tangents: Option<[Vec3; 2]>,
}

impl<'a> Line<'a> {
    fn new(start: &'a Vertex, end: &'a Vertex, nearer: f32) -> Self {
        let (length, mut depths) = (start.position.distance(end.position), [start.depth, end.depth]);
        if length < SHORTEST_LINE {
            // It is seen end on.
            depths = [nearer * (nearer * start.depth).max(nearer * end.depth); 2];
        }
        let radii = [start.radius, end.radius];
        Self { ends: [start, end], length, radii, shades: Shades { depths, colors: [Vec4::ONE; 2], tangents: None } }
    }

    /// How much its radius grows for each pixel along it, short of where one disc would hold the next.
    fn growth(&self) -> f32 {
        ((self.radii[1] - self.radii[0]) / self.length.max(SHORTEST_LINE)).clamp(-0.9999, 0.9999)
    }

    /// The radius with which it is drawn at a distance `along` it.
    fn radius_at(&self, along: f32) -> f32 {
        let share = (along / self.length.max(SHORTEST_LINE)).clamp(0.0, 1.0);
        (self.radii[0] + (self.radii[1] - self.radii[0]) * share).max(LEAST_RADIUS)
    }
}

impl Brush<'_> {
    /// Adds the `lines` of a polyline, each of which starts at the vertex of its number.
    pub fn stroke(&mut self, vertices: &[Vertex], lines: Range<usize>, pen: &Pen<'_>) {
        for index in lines {
            let mut line = Line::new(&vertices[index], &vertices[index + 1], self.target.scale.nearer);
            line.shades.colors = [pen.color_at(line.ends[0].fraction), pen.color_at(line.ends[1].fraction)];
            line.shades.tangents = pen.is_lit.then(|| [index, index + 1].map(|at| self.tangent(vertices, at)));
            if pen.pattern.is_solid() {
                self.add(&line, &Bar::whole(&line, pen));
            } else {
                dash::for_each(&line, pen, self.target.area, |bar| self.add(&line, &bar));
            }
        }
    }

    /// Adds a capsule that is `width` wider than each line's stroke on every side.
    pub fn halo(&mut self, vertices: &[Vertex], lines: Range<usize>, width: f32) {
        for index in lines {
            let line = Line::new(&vertices[index], &vertices[index + 1], self.target.scale.nearer);
            self.add_capsule(Line { radii: [line.radii[0].max(line.radii[1]) + width; 2], ..line });
        }
    }

    /// Adds a disc on both ends of each line.
    pub fn dots(&mut self, vertices: &[Vertex], lines: Range<usize>, radius: f32) {
        for vertex in &vertices[lines.start..=lines.end] {
            self.add_capsule(Line { radii: [radius; 2], ..Line::new(vertex, vertex, self.target.scale.nearer) });
        }
    }

    fn add_capsule(&mut self, line: Line<'_>) {
        self.add(&line, &Bar { ends: [End::Round(0.0), End::Round(line.length)], strength: 1.0 });
    }

    fn add(&mut self, line: &Line<'_>, bar: &Bar) {
        if self.batch.outlines.is_empty() {
            self.batch.strips.list.clear();
        }
        let (outline, strip) = bar.outline(line);
        self.batch.outlines.push((outline, line.shades));
        self.batch.strips.list.push(strip);
        if self.batch.outlines.len() == BATCH {
            self.finish();
        }
    }

    pub fn finish(&mut self) {
        if !self.batch.outlines.is_empty() {
            widest!(self.level, simd => self.cover(simd));
            self.batch.outlines.clear();
        }
    }

    #[inline(always)]
    fn cover<S: Simd>(&mut self, simd: S) {
        let Self { batch, target, .. } = self;
        let (windows, strips) = batch.strips.windows(simd, target.area);
        let is_flat = target.depth == Depth::Ignore && target.colors.is_none();
        for window in windows {
            let ((outline, shades), direction) =
                (&batch.outlines[window.strip as usize], strips[window.strip as usize].direction);
            window.for_each_block(
                simd,
                direction,
                #[inline(always)]
                |place, along, across| {
                    let fragments = outline.fragments(along, across);
                    if is_flat {
                        let slot = target.mask.touch(place);
                        let before = &mut target.mask.coverage[slot];
                        before.store(fragments.coverage.max(before.load(simd)));
                    } else {
                        target.add(place, fragments, shades, direction);
                    }
                },
            );
        }
    }

    /// Between the directions of the lines on either side of a vertex, so that light moves smoothly along the stroke.
    fn tangent(&self, vertices: &[Vertex], at: usize) -> Vec3 {
        let in_view = Vec3::new(1.0, -1.0, self.target.scale.nearer / self.target.scale.per_pixel(vertices[at].depth));
        let [before, own, after] = [at.saturating_sub(1), at, (at + 1).min(vertices.len() - 1)]
            .map(|at| vertices[at].position.extend(vertices[at].depth));
        ((own - before) * in_view).normalize_or_zero() + ((after - own) * in_view).normalize_or_zero()
    }
}
