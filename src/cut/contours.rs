//! Pieces joined into contours, and those tidied for a machine.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::allowance::Allowance;
use super::pairing::EndPairing;
use super::shown::Source;
use super::{CutError, JobOptions};
use crate::limits::MAX_VERTICES;
use crate::scene::{Move, Polyarc};

/// An arc with a larger radius, in millimetres, becomes lines. A controller that works in `f32`, as GRBL does, misplaces
/// such a centre by micrometres.
const LARGEST_RADIUS: f64 = 50_000.0;

/// The contours come in the order of their first pieces, and run as those do.
pub(super) fn join(
    pieces: Vec<Polyarc>,
    sources: &[Source],
    options: &JobOptions,
    allowance: Allowance,
) -> Vec<Polyarc> {
    let mut groups = BTreeMap::<_, Vec<usize>>::new();
    for (index, piece) in pieces.iter().enumerate().filter(|(_, piece)| !piece.is_closed()) {
        let source = &sources[piece.curve];
        groups.entry((source.batch, source.pen.map(|pen| pen.0), source.is_dashed())).or_default().push(index);
    }
    let mut pairing =
        EndPairing::new(pieces.iter().map(|piece| (piece.ends().map(|end| end.extend(0.0)), piece.length())));
    for (&(.., is_dashed), group) in &groups {
        // The gaps between dashes are meant, however far apart other ends may be.
        let distance = if is_dashed { allowance.shortest_move() } else { options.join.unwrap_or(options.tolerance) };
        pairing.pair_up(group, distance, distance.min(allowance.shortest_move()));
    }
    let (mut pieces, mut contours): (Vec<Option<Polyarc>>, _) = (pieces.into_iter().map(Some).collect(), Vec::new());
    for first in 0..pieces.len() {
        let Some(curve) = pieces[first].as_ref().map(|piece| piece.curve) else { continue };
        let (entries, is_loop) = pairing.path(first);
        let mut chain = entries.filter_map(|entry| {
            let mut piece = pieces[entry / 2].take()?;
            if entry % 2 == 1 {
                piece.reverse();
            }
            Some(piece)
        });
        let mut contour = Polyarc { curve, ..chain.next().expect("a path has a piece") };
        let mut reach = allowance.snapping(&contour);
        for piece in chain {
            meet(&mut contour, piece.points[0], reach);
            piece.moves().for_each(|next| contour.push(next));
            (contour.error, reach) = (contour.error.max(piece.error), allowance.snapping(&piece));
        }
        let is_straight = contour.bulges == [0.0];
        if is_loop || options.closes_contours && !is_straight && !sources[curve].is_dashed() {
            let start = contour.points[0];
            meet(&mut contour, start, reach);
        }
        contours.push(contour);
    }
    contours
}

/// Makes `contour` end at `point`: by moving its end if that is within `reach`, and else by a line.
fn meet(contour: &mut Polyarc, point: glam::DVec2, reach: f64) {
    let last = contour.points.len() - 1;
    if contour.points[last].distance(point) <= reach {
        contour.points[last] = point;
    } else {
        contour.push(Move::line(contour.points[last], point));
    }
}

/// Gives each contour the moves that it is cut with. A speck is left with none.
pub(super) fn tidy(contours: &mut [Polyarc], allowance: Allowance) -> Result<(), CutError> {
    contours.par_iter_mut().for_each(|contour| {
        *contour = match contour.length() < allowance.tolerance {
            true => contour.emptied(),
            false => without_short_moves(contour, allowance.shortest_move()).merged(allowance.merging()),
        };
    });
    let moves = contours.iter().flat_map(Polyarc::moves).map(|next| chords(next, allowance).unwrap_or(1));
    if moves.fold(0, usize::saturating_add) > MAX_VERTICES {
        return Err(CutError::TooMany { things: "moves", limit: MAX_VERTICES });
    }
    let changed =
        contours.par_iter_mut().filter(|contour| contour.moves().any(|next| chords(next, allowance).is_some()));
    changed.for_each(|contour| {
        let mut lines = contour.emptied();
        for next in contour.moves() {
            let Some(count) = chords(next, allowance) else {
                lines.push(next);
                continue;
            };
            let point = |step: usize| next.point_at(step as f64 / count as f64);
            (0..count).for_each(|step| lines.push(Move::line(point(step), point(step + 1))));
        }
        *contour = lines;
    });
    Ok(())
}

/// How many equal chords replace an arc, unless it stays as it is.
fn chords(arc: Move, allowance: Allowance) -> Option<usize> {
    let sag = allowance.chords();
    if arc.bulge == 0.0 || allowance.has_arcs && arc.sagitta() > sag && arc.radius() <= LARGEST_RADIUS {
        return None;
    }
    // A chord over the angle a sags by 2 r sin²(a / 4).
    let widest = 4.0 * (sag / (2.0 * arc.radius())).sqrt().min(1.0).asin();
    Some(((arc.sweep().abs() / widest).ceil() as usize).max(1))
}

/// Each move that ends within `shortest` of the last vertex is left out, and the next starts from there instead.
fn without_short_moves(contour: &Polyarc, shortest: f64) -> Polyarc {
    let (mut kept, [mut at, end]) = (contour.emptied(), contour.ends());
    for next in contour.moves() {
        if next.end.distance(at) > shortest {
            kept.push(Move { start: std::mem::replace(&mut at, next.end), ..next });
        }
    }
    // A closed contour stays closed, unless that would make its last move too short.
    if let [.., before, last] = &mut kept.points[..]
        && contour.is_closed()
        && before.distance(end) > shortest / 2.0
    {
        *last = end;
    }
    kept
}
