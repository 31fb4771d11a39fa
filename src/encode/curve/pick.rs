//! The curve under the pointer, found on the exact curves in `f64`.

use std::convert::Infallible;

use glam::{DVec2, DVec3, DVec4};

use super::chunk::Chunk;
use super::layout::{STYLE_CLIPS, STYLE_HIDDEN};
use super::plan::is_sliver;
use super::store::{CurveId, Group, Store};
use crate::encode::instance::InstanceId;
use crate::encode::tree::Node;
use crate::spline::{BezierSegment, Bounds, WeightedPoint};
use crate::tessellate::pieces::{Range, Verdict, WIDEST_SPREAD, walk};
use crate::view::{Projection, Seen};

/// Distances that differ by less than this many pixels are a tie, which the curve drawn later wins.
const TIE: f64 = 1e-6;

/// The point of a curve that is nearest to a pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The curve.
    pub curve: CurveId,
    /// The instance that shows it, if it is part of an object.
    pub instance: Option<InstanceId>,
    /// Its own parameter at the point.
    pub parameter: f64,
    /// The distance on screen from the pixel to the point, in pixels.
    pub distance: f64,
    /// The depth of the point, from 0 to 1.
    pub depth: f64,
}

/// A segment that may be near the pointer.
pub(super) struct Candidate<'a> {
    pub chunk: &'a Chunk,
    pub index: usize,
    /// The view in its own coordinates, in pixels from the pointer.
    pub projection: &'a Projection,
    /// Whether its instance leaves an opaque colour opaque.
    pub has_opaque_tint: bool,
    store: &'a Store,
    /// Its chunk's place in the drawing order.
    position: usize,
    instance: Option<InstanceId>,
}

/// What a walk over the trees looks for.
pub(super) trait Search {
    /// How far from the pointer a segment of `chunk` within `bounds` can be and still matter, in pixels.
    fn reach(&self, chunk: &Chunk, projection: &Projection, bounds: Bounds) -> f64;

    fn try_segment(&mut self, candidate: &Candidate<'_>);
}

/// Shows `search` every segment whose box is within its reach of the centre of `projection`'s window.
pub(super) fn search_store(store: &Store, projection: &Projection, search: &mut impl Search) {
    let half = projection.half_window.map_or(0.0, |half| half.x);
    let (mut chunks_before, mut found, mut hulls) = (0, Vec::new(), Vec::new());
    for Group { chunks, instance, .. } in store.groups() {
        let placed = instance.map(|(_, placement)| projection.placed(&placement.model_from_object, None));
        let has_opaque_tint = instance.is_none_or(|(_, placement)| placement.tint.0[3] == 255);
        let (projection, instance) = (placed.as_ref().unwrap_or(projection), instance.map(|(id, _)| id));
        for (position, chunk) in (chunks_before..).zip(chunks.iter().map(|&chunk| &store.chunks[chunk as usize])) {
            let Node { bounds, summary } = chunk.tree().root();
            let Some(window) =
                (summary.count > 0).then(|| projection.sides(search.reach(chunk, projection, *bounds) - half))
            else {
                continue;
            };
            found.clear();
            if !window.hide(*bounds) {
                chunk.tree().find_within(&window.0, &mut found);
            }
            // These are scattered in memory. A loop that only loads them lets many be fetched at once.
            found.retain(|&index| chunk.has_positions(index));
            hulls.clear();
            hulls.extend(found.iter().map(|&index| chunk.hull(index)));
            for (&index, _) in found.iter().zip(&hulls).filter(|&(_, &hull)| !window.hide(hull)) {
                search.try_segment(&Candidate { chunk, index, projection, has_opaque_tint, store, position, instance });
            }
        }
        chunks_before += chunks.len();
    }
}

impl Candidate<'_> {
    /// It is drawn after all segments with a lower one.
    pub fn order(&self) -> (usize, u32, usize) {
        (self.position, self.chunk.segments[self.index].curve, self.index)
    }

    fn is_drawn(&self) -> bool {
        self.chunk.segments[self.index].is_real()
            && !self.chunk.curve_of(self.index).style.has(STYLE_HIDDEN | STYLE_CLIPS)
    }

    /// Shows `visit` the pieces of the segment that are drawn, may be within `reach` of the pointer and are in the depth
    /// range, as they show and in refined space.
    pub fn for_each_piece(
        &self,
        reach: f64,
        scratch: &mut [Vec<WeightedPoint>; 2],
        mut visit: impl FnMut(BezierSegment<'_>, &[WeightedPoint], Range),
    ) {
        let (projection, [controls, projected]) = (self.projection, scratch);
        let margin = reach - projection.half_window.map_or(0.0, |half| half.x);
        self.chunk.controls(self.index, controls);
        controls.iter_mut().for_each(|point| *point = projection.refine(*point));
        let Ok(()) = walk::<Infallible>(controls, |piece, range| {
            match projection.project(piece, margin, false, projected) {
                Seen::Clipped if !is_sliver(projected) => return Ok(Verdict::Split),
                Seen::Clipped | Seen::Outside => {}
                Seen::Within(_) if strip(projected).0 > reach => {}
                // Halving is far cheaper than finding the closest point, and leaves few pieces that need it.
                Seen::Within(_) if strip(projected).1 > 2.0 * reach + 0.5 && range.can_split() => {
                    return Ok(Verdict::Split);
                }
                // This costs two cache misses, so it waits until the points alone have ruled most segments out.
                Seen::Within(_) if !self.is_drawn() => {}
                // Cutting away what is far off keeps the search accurate at any zoom.
                Seen::Within(footprint) if footprint.spread > WIDEST_SPREAD || footprint.size > 1e3 * (1.0 + reach) => {
                    return Ok(Verdict::Split);
                }
                Seen::Within(_) => visit(BezierSegment::new(projected, [0.0, 1.0]), piece, range),
            }
            Ok(Verdict::Settled)
        });
    }

    /// The point at `t` of a piece in refined space, in clip space.
    pub fn clip_at(&self, piece: &[WeightedPoint], t: f64) -> DVec4 {
        self.projection.clip_from_refined * BezierSegment::new(piece, [0.0, 1.0]).eval(t).extend(1.0)
    }

    /// The hit at `t` of the segment's own parameter, which is at `clip`.
    pub fn hit(&self, t: f64, distance: f64, clip: DVec4) -> Hit {
        let [start, end] = self.chunk.segments[self.index].domain;
        Hit {
            curve: self.store.id_of(self.chunk.curve_of(self.index).slot),
            instance: self.instance,
            parameter: (start + (end - start) * t).min(end),
            distance,
            depth: clip.z / clip.w,
        }
    }
}

/// The strip along a flat curve's chord that holds its control points: its distance from the origin, and its width.
fn strip(controls: &[WeightedPoint]) -> (f64, f64) {
    let chord = (controls[controls.len() - 1].position - controls[0].position).truncate();
    let across = chord.perp().normalize_or(DVec2::X);
    let offsets = controls.iter().map(|point| point.position.truncate().dot(across));
    let (low, high) = offsets.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), at| (low.min(at), high.max(at)));
    (low.max(-high), high - low)
}

struct Nearest {
    radius: f64,
    best: Option<(Hit, (usize, u32, usize))>,
    scratch: [Vec<WeightedPoint>; 2],
}

impl Nearest {
    fn farthest(&self) -> f64 {
        self.best.map_or(self.radius, |(best, _)| self.radius.min(best.distance + TIE))
    }
}

impl Search for Nearest {
    fn reach(&self, _: &Chunk, _: &Projection, _: Bounds) -> f64 {
        // Room for the rounding of the planes that cull.
        self.farthest() * (1.0 + 1e-9) + TIE
    }

    fn try_segment(&mut self, candidate: &Candidate<'_>) {
        let reach = self.reach(candidate.chunk, candidate.projection, Bounds::at(DVec3::ZERO));
        let (radius, best) = (self.radius, &mut self.best);
        candidate.for_each_piece(reach, &mut self.scratch, |shown, refined, range| {
            let Ok(closest) = shown.closest_point(DVec3::ZERO) else { return };
            let wins = best.is_none_or(|(best, order)| {
                closest.distance <= best.distance + if candidate.order() >= order { TIE } else { -TIE }
            });
            if wins && closest.distance <= radius {
                *best = Some((
                    candidate.hit(
                        range.at(closest.parameter),
                        closest.distance,
                        candidate.clip_at(refined, closest.parameter),
                    ),
                    candidate.order(),
                ));
            }
        });
    }
}

/// The nearest point within `radius` of the centre of `projection`'s window, which is in pixels and holds that radius.
pub(crate) fn pick(store: &Store, projection: &Projection, radius: f64) -> Option<Hit> {
    let radius = radius.is_sign_positive().then_some(radius.min(projection.diagonal())).filter(|_| !radius.is_nan())?;
    let mut nearest = Nearest { radius, best: None, scratch: Default::default() };
    search_store(store, projection, &mut nearest);
    nearest.best.map(|(hit, _)| hit)
}
