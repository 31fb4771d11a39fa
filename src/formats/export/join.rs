//! Chains polylines whose ends touch into longer ones, closed where they come round.

use std::collections::HashMap;

use glam::DVec3;

use super::contour::{Contour, OwnedContour};
use crate::cut::pairing::EndPairing;
use crate::limits::MAX_VERTICES;
use crate::scene::{Polyline, Scene};

/// What becomes of the gap between two ends.
#[derive(Clone, Copy)]
pub(super) struct Gaps {
    /// Up to this width the ends become one vertex.
    pub snap: f64,
    /// Up to this width the gap is bridged.
    pub widest: f64,
    /// The longest line of a bridge.
    pub longest: f64,
}

impl Gaps {
    /// How many equal lines a bridge has.
    fn lines(self, from: DVec3, to: DVec3) -> usize {
        ((from.distance(to) / self.longest) as usize).saturating_add(1)
    }

    /// Adds the vertices between the chain's end and `to`. They are on no curve, so they repeat the end's parameter.
    fn bridge(self, chain: &mut OwnedContour, to: DVec3) {
        let Some(last) = chain.curves.len().checked_sub(1) else { return };
        let (curve, parameter, from) =
            (chain.curves[last], chain.polyline.parameters[last], chain.polyline.points[last]);
        let lines = self.lines(from, to);
        (1..lines).for_each(|step| chain.push(curve, parameter, from + (to - from) * (step as f64 / lines as f64)));
    }
}

pub(super) fn join<'a>(scene: &Scene, polylines: &'a [Polyline], gaps: Gaps) -> Result<Vec<Contour<'a>>, String> {
    // Cutters tell cutting from engraving by layer or colour, so those never mix.
    let mut groups: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, polyline) in polylines.iter().enumerate().filter(|(_, polyline)| !polyline.is_closed()) {
        let curve = &scene.curves[polyline.curve];
        groups.entry((curve.layer.as_deref(), curve.style.color)).or_default().push(index);
    }
    let mut ends = EndPairing::new(polylines.iter().map(|Polyline { points, .. }| {
        ([points[0], points[points.len() - 1]], points.array_windows().map(|[from, to]| from.distance(*to)).sum())
    }));
    groups.values().for_each(|group| ends.pair_up(group, gaps.widest, gaps.snap));
    if ends.gaps().map(|[from, to]| gaps.lines(from, to) - 1).fold(0, usize::saturating_add) > MAX_VERTICES {
        return Err(format!("bridging the gaps would take more than the limit of {MAX_VERTICES} vertices"));
    }
    let mut taken = vec![false; polylines.len()];
    let mut contours = Vec::new();
    for first in 0..polylines.len() {
        if !taken[first] {
            contours.push(contour(polylines, &ends, first, gaps, &mut taken));
        }
    }
    Ok(contours)
}

/// The path or loop that piece `first` is in, running the same way as that piece.
fn contour<'a>(
    polylines: &'a [Polyline],
    ends: &EndPairing,
    first: usize,
    gaps: Gaps,
    taken: &mut [bool],
) -> Contour<'a> {
    let (entries, is_loop) = ends.path(first);
    if !is_loop && ends.path(first).0.nth(1).is_none() {
        return Contour::Run(&polylines[first]);
    }
    let mut chain = Box::<OwnedContour>::default();
    chain.polyline.curve = polylines[first].curve;
    for end in entries {
        taken[end / 2] = true;
        let piece = &polylines[end / 2];
        let vertex = |step: usize| if end % 2 == 0 { step } else { piece.points.len() - 1 - step };
        let merged =
            chain.polyline.points.last().is_some_and(|last| last.distance(piece.points[vertex(0)]) <= gaps.snap);
        gaps.bridge(&mut chain, piece.points[vertex(0)]);
        for vertex in (usize::from(merged)..piece.points.len()).map(vertex) {
            chain.push(piece.curve, piece.parameters[vertex], piece.points[vertex]);
        }
    }
    if is_loop {
        let (start, last) = (chain.polyline.points[0], chain.polyline.points.len() - 1);
        if chain.polyline.points[last].distance(start) <= gaps.snap {
            chain.polyline.points[last] = start;
        } else {
            let (curve, parameter) = (chain.curves[0], chain.polyline.parameters[0]);
            gaps.bridge(&mut chain, start);
            chain.push(curve, parameter, start);
        }
    }
    Contour::Chain(chain)
}
