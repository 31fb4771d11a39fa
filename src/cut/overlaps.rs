//! What is drawn more than once is cut once, also where two lines or two arcs share only a stretch.
//!
//! Each move in turn takes what is left of it out of the later ones. Boxes alone would pair every long line with most of
//! the others, so a move is also filed under a point that its whole carrier shares: a circle's centre, or the point of a
//! line that is nearest to a fixed one.

use glam::{DVec2, dvec2};
use rayon::prelude::*;

use super::allowance::Allowance;
use super::area::{sift, trim};
use super::boxes::{BoxTree, Extent};
use super::shown::Source;
use crate::scene::{Move, Polyarc};

/// The fixed point, as a share of the drawing's box. It is nowhere that many lines would pass through.
const PIVOT: DVec2 = dvec2(0.371_9, 0.613_7);

/// Two moves that share a stretch of fewer times their distance than this only touch or cross.
const SHORTEST_STRETCH: f64 = 4.0;

/// A shorter stretch within a path, in tolerances, is cut again. Lines that touch at a tangent share that much, and to leave
/// it out would cost a pierce.
const SHORTEST_GAP: f64 = 25.0;

/// What is left of a move, as ranges of its length. `None` is all of it.
type Remainder = Option<Vec<[f64; 2]>>;

const WHOLE: &[[f64; 2]] = &[[0.0, 1.0]];

/// Returns what is left of `paths`, in their order, and the length that is saved in the job.
pub(super) fn remove(paths: Vec<Polyarc>, sources: &[Source], allowance: Allowance) -> (Vec<Polyarc>, f64) {
    // Strokes go before the outlines of fills, and whole contours before the pieces that lie on them.
    let lengths: Vec<f64> = paths.par_iter().map(Polyarc::length).collect();
    let mut order: Vec<usize> = (0..paths.len()).collect();
    let class = |index: usize| (!sources[paths[index].curve].is_stroked, !paths[index].is_closed());
    order.sort_by(|&a, &b| class(a).cmp(&class(b)).then(lengths[b].total_cmp(&lengths[a])));
    let (mut firsts, mut moves) = (vec![0; paths.len()], Vec::new());
    for index in order {
        firsts[index] = moves.len();
        moves.extend((0..paths[index].bulges.len()).map(|step| (index, step)));
    }
    let at = |index: usize| (&paths[moves[index].0], paths[moves[index].0].at(moves[index].1));

    let whole = Extent::of(paths.iter().flat_map(|path| &path.points).map(|&point| Extent::around([point; 2], 0.0)));
    let pivot = DVec2::from(whole.min) + (DVec2::from(whole.max) - DVec2::from(whole.min)) * PIVOT;
    let keys: Vec<Extent<4>> = (0..moves.len())
        .into_par_iter()
        .map(|index| key(at(index).1, pivot, allowance.overlaps(at(index).0.error)))
        .collect();
    let tree = BoxTree::new(keys.iter().copied());

    let (mut remainders, mut cuts): (Vec<Remainder>, _) = (vec![None; moves.len()], Vec::new());
    for index in 0..moves.len() {
        let (path, keeper) = at(index);
        let (remainder, later) = remainders[index..].split_first_mut().expect("the index is in range");
        for &range in remainder.as_deref().unwrap_or(WHOLE) {
            tree.for_each_meeting(&keys[index], |other| {
                let Some(slot) = other.checked_sub(index + 1) else { return };
                let (other_path, other_move) = at(other);
                let reach = allowance.overlaps(path.error + other_path.error);
                if sources[path.curve].stands_for(&sources[other_path.curve]) {
                    take_out(keeper.part(range), other_move, reach, &mut later[slot], &mut cuts);
                }
            });
        }
    }
    let (mut left, mut saved) = (Vec::with_capacity(paths.len()), 0.0);
    for ((path, first), length) in paths.into_iter().zip(firsts).zip(lengths) {
        let remainders = &mut remainders[first..][..path.bulges.len()];
        if remainders.iter().all(Option::is_none) {
            left.push(path);
            continue;
        }
        close_short_gaps(&path, remainders, SHORTEST_GAP * allowance.tolerance);
        let before = left.len();
        trim(&path, |step, kept| remainders[step].as_deref().unwrap_or(WHOLE).clone_into(kept), &mut left);
        if sources[path.curve].is_chosen {
            saved += length - left[before..].iter().map(Polyarc::length).sum::<f64>();
        }
    }
    (left, saved)
}

/// Puts back each stretch that was taken out of `path` and is shorter than `shortest`, unless that is all of it.
fn close_short_gaps(path: &Polyarc, remainders: &mut [Remainder], shortest: f64) {
    let (mut starts, mut kept) = (vec![0.0], Vec::<[f64; 2]>::new());
    for (next, remainder) in path.moves().zip(&*remainders) {
        let (start, length) = (starts[starts.len() - 1], next.length());
        for [from, to] in
            remainder.as_deref().unwrap_or(WHOLE).iter().map(|range| range.map(|share| start + share * length))
        {
            match kept.last_mut() {
                Some(last) if from - last[1] < shortest => last[1] = to,
                Some(_) => kept.push([from, to]),
                None => kept.push([if from < shortest { 0.0 } else { from }, to]),
            }
        }
        starts.push(start + length);
    }
    let total = starts[starts.len() - 1];
    if let Some(last) = kept.last_mut().filter(|last| total - last[1] < shortest) {
        last[1] = total;
    }
    for (remainder, &[start, end]) in remainders.iter_mut().zip(starts.array_windows()) {
        let ranges = kept[kept.partition_point(|range| range[1] <= start)..].iter().take_while(|range| range[0] < end);
        let shares = ranges.map(|range| range.map(|distance| ((distance - start) / (end - start)).clamp(0.0, 1.0)));
        *remainder = remainder.take().map(|_| shares.collect());
    }
}

/// Its box, and the box in which the point of any carrier lies that stays within `reach` of it.
fn key(path: Move, pivot: DVec2, reach: f64) -> Extent<4> {
    let (place, chord) = (Extent::around(path.corners(), reach), path.chord());
    let (point, leverage) = match path.center() {
        Some(center) => (center, 2.0 * path.radius() / path.sagitta()),
        None => {
            let foot = path.start + (pivot - path.start).project_onto_normalized(chord.normalize_or_zero());
            (foot, 4.0 * pivot.distance(path.middle()) / chord.length())
        }
    };
    let carrier = Extent::around([point; 2], reach * (1.0 + leverage));
    let [min, max] = [[place.min, carrier.min], [place.max, carrier.max]].map(|[[a, b], [c, d]]| [a, b, c, d]);
    Extent { min, max }
}

/// Takes out of the `remainder` of `other` what is within `reach` of `keeper`.
fn take_out(keeper: Move, other: Move, reach: f64, remainder: &mut Remainder, cuts: &mut Vec<f64>) {
    let is_near = |point: DVec2| keeper.distance(point) <= reach / 1.5;
    let ends = [keeper.start, keeper.end].map(|end| other.share_of(end));
    let (length, mut shared) = (other.length(), Vec::new());
    cuts.extend(ends.into_iter().filter(|&share| 0.0 < share && share < 1.0));
    // An arc that is near another at both ends and in the middle is within 1.5 times that all along.
    let is_shared = |[from, to]: [f64; 2]| {
        let is_short_but_along =
            to - from > 0.5 && other.chord().dot(keeper.chord()).abs() > other.chord().perp_dot(keeper.chord()).abs();
        ((to - from) * length > SHORTEST_STRETCH * reach || is_short_but_along)
            && (0.0..=1.0).contains(&keeper.share_of(other.point_at(from.midpoint(to))))
            && [from.midpoint(to), from, to].into_iter().all(|share| is_near(other.point_at(share)))
    };
    sift(cuts, is_shared, &mut shared);
    for [from, to] in shared {
        let old = remainder.take().unwrap_or_else(|| WHOLE.to_vec());
        let sides = old.iter().flat_map(|&[start, end]| [[start, end.min(from)], [start.max(to), end]]);
        *remainder = Some(sides.filter(|[start, end]| start < end).collect());
    }
}
