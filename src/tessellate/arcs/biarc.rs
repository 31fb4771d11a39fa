//! A smooth run as biarcs, each nearly the longest that passes the [bound](super::bound).
//!
//! Two arcs that share a tangent can meet any two points in any two directions (Bolton, *Biarc curves*, 1975). That leaves
//! one freedom: their joint J may be anywhere on the circle from which the chord AB turns by half the whole turn. It is put
//! where the curve crosses that circle, as in Meek and Walton, *Approximating smooth planar curves by arc splines* (1995),
//! so that each arc stands for a piece of curve with the same ends.
//!
//! ```text
//!               J
//!         _.--"""o"--._            α: from the direction at A to the chord
//!      A o.............o B         β: from the chord to the direction at B
//! ```
//!
//! The turn from AJ to JB tends to α as J nears A, and to β as it nears B. So in between it is (α + β) / 2.

use std::f64::consts::FRAC_PI_2;

use glam::DVec2;

use super::bound::GREATEST_BULGE;
use super::run::Run;
use crate::scene::{Move, Polyarc, angle};

/// Where α and β differ by less than this, in radians, one arc serves.
const ONE_ARC: f64 = 2e-4;

/// The joint is found to within this angle. The two arcs meet with twice as much of a kink.
const JOINT_ANGLE: f64 = 1e-5;

/// The search for the joint takes about three steps. One that takes this many is given up, and a shorter biarc is tried.
const MOST_JOINT_STEPS: usize = 24;

/// An arc is at its farthest near these shares of its piece. Samples there only steer the search.
const SAMPLES: [f64; 3] = [0.3, 0.5, 0.7];

/// The search aims at this share of the tolerance,
const AIM: f64 = 0.92;
/// and stops at this one, where a biarc is 8% short of the longest, since its error grows as the cube of its length.
const ENOUGH: f64 = 0.78;

/// It also stops once what passes and what fails are within this ratio.
const NARROW_BRACKET: f64 = 1.06;

/// A trial is within these multiples of the one before.
const GROWTH: (f64, f64) = (0.3, 4.0);

/// Enough to shrink a trial to the rounding of its parameter.
const MOST_TRIALS: usize = 48;

/// A bend that is tighter than the tolerance is passed by lines of up to this many tolerances.
const LONGEST_SHORT_LINE: f64 = 4.0;

/// One move or two, and the parameters of their ends.
#[derive(Clone, Copy)]
struct Step {
    first: Move,
    /// With the parameter of its start.
    second: Option<(f64, Move)>,
    range: [f64; 2],
}

impl Step {
    fn moves(self) -> impl Iterator<Item = ([f64; 2], Move)> {
        let ([start, end], joint) = (self.range, self.second.map_or(self.range[1], |second| second.0));
        std::iter::once(([start, joint], self.first)).chain(self.second.map(|second| ([joint, end], second.1)))
    }
}

/// One line or arc for a whole run, if that keeps the tolerance. It serves between two corners, where no tangent is to be met.
pub(super) fn one_move(run: &mut Run, tolerance: f64) -> Option<Move> {
    let range = [0.0, run.width()];
    let [from, middle, to] = [0.0, range[1] / 2.0, range[1]].map(|at| run.point(at));
    Move::through(from, middle, to).into_iter().find(|&first| {
        from != to
            && sampled_error(run, Step { first, second: None, range }) <= tolerance
            && run.is_within(range, first, tolerance)
    })
}

/// Appends the moves of `run` to `path`. Returns false if that would take more than `most` in all.
pub(super) fn follow(run: &mut Run, tolerance: f64, most: usize, path: &mut Polyarc) -> bool {
    let (mut start, mut width) = (0.0, 1.0);
    while start < run.width() {
        let (from, heading) = (run.point(start), run.direction_after(start));
        let biarc = longest(run, [start, width], tolerance, |run, end| {
            let step = biarc(run, [start, end], from, heading)?;
            Some((step, sampled_error(run, step) / tolerance))
        });
        // Toward a cusp, biarcs would shrink without end.
        let is_useful =
            |step: &Step| step.range[1] == run.width() || from.distance(run.point(step.range[1])) >= tolerance;
        let step = biarc.filter(is_useful).unwrap_or_else(|| short_line(run, [start, width], from, tolerance));
        step.moves().map(|(_, next)| next).filter(|next| next.start != next.end).for_each(|next| path.push(next));
        (start, width) = (step.range[1], step.range[1] - start);
        if path.bulges.len() > most {
            return false;
        }
    }
    true
}

fn short_line(run: &mut Run, [start, width]: [f64; 2], from: DVec2, tolerance: f64) -> Step {
    let line =
        |run: &Run, end: f64| Step { first: Move::line(from, run.point(end)), second: None, range: [start, end] };
    let found = longest(run, [start, width], tolerance, |run, end| {
        let step = line(run, end);
        Some((step, (step.first.length() / (LONGEST_SHORT_LINE * tolerance)).powi(3)))
    });
    // One step of the parameter moves a point by no more than its rounding, which the tolerance allows for.
    found.unwrap_or_else(|| line(run, start.next_up()))
}

/// Nearly the longest of the steps from `start` that `propose` makes and that keep the tolerance. `width` is a guess at
/// its range. Each proposal comes with a load, which is to be at most 1 and grows about as the cube of the range.
fn longest(
    run: &mut Run,
    [start, mut width]: [f64; 2],
    tolerance: f64,
    propose: impl Fn(&Run, f64) -> Option<(Step, f64)>,
) -> Option<Step> {
    let (rest, mut best, mut good, mut bad) = (run.width() - start, None, 0.0, f64::INFINITY);
    for trial in 0..MOST_TRIALS {
        // A step that would leave a stub is tried to the end.
        let is_last = rest <= width || rest < bad && rest < 1.2 * width;
        let end = if is_last { run.width() } else { start + width };
        if end == start {
            break;
        }
        width = if is_last { rest } else { width };
        let proposal = propose(run, end);
        let mut load = proposal.map_or(8.0, |(_, load)| load);
        if load <= 1.0 && proposal?.0.moves().all(|(range, next)| run.is_within(range, next, tolerance)) {
            (best, good) = (Some(proposal?.0), width);
            if is_last || load >= ENOUGH {
                break;
            }
        } else {
            // Where the samples saw nothing wrong, they do not say by how much it failed.
            (bad, load) = (width, if load <= 1.0 { 1.0 + trial as f64 } else { load });
        }
        if bad <= good * NARROW_BRACKET {
            break;
        }
        let guess = width * (AIM / load).cbrt().clamp(GROWTH.0, GROWTH.1);
        let is_trusted = good < guess && guess < bad && (trial < 4 || good == 0.0);
        width = if is_trusted || bad == f64::INFINITY { guess } else { good.midpoint(bad) };
    }
    best
}

/// `from` and `heading` are the point and the direction at the start of `range`.
fn biarc(run: &Run, range: [f64; 2], from: DVec2, heading: DVec2) -> Option<Step> {
    let (to, leaving) = (run.point(range[1]), run.direction_before(range[1]));
    let (alpha, beta) = (angle(heading, to - from), angle(to - from, leaving));
    if (alpha - beta).abs() <= ONE_ARC && alpha.abs() <= FRAC_PI_2 {
        let arc = Move::arc(from, to, alpha + beta);
        let first = if arc.sagitta() <= run.noise { Move::line(from, to) } else { arc };
        return Some(Step { first, second: None, range });
    }
    // The Illinois method, on the turn at the joint less the turn that is wanted.
    let (mut kept, mut last) = ((range[0], (alpha - beta) / 2.0), (range[1], (beta - alpha) / 2.0));
    let mut at = range[0].midpoint(range[1]);
    for _ in 0..MOST_JOINT_STEPS {
        let joint = run.point(at);
        let excess = angle(joint - from, to - joint) - alpha.midpoint(beta);
        if excess.abs() <= JOINT_ANGLE {
            let first = Move::arc(from, joint, 2.0 * angle(heading, joint - from));
            let second = Move::arc(joint, to, 2.0 * angle(to - joint, leaving));
            let is_sound = |arc: &Move| arc.start != arc.end && arc.bulge.abs() <= GREATEST_BULGE;
            return [first, second].iter().all(is_sound).then_some(Step { first, second: Some((at, second)), range });
        }
        kept = if excess * last.1 < 0.0 { last } else { (kept.0, kept.1 / 2.0) };
        last = (at, excess);
        at = Some(at - excess * (at - kept.0) / (excess - kept.1)).filter(|&at| range[0] < at && at < range[1])?;
    }
    None
}

fn sampled_error(run: &Run, step: Step) -> f64 {
    let errors = step.moves().flat_map(|([start, end], arc)| {
        let carrier = arc.carrier();
        SAMPLES.map(|share| carrier.offset(run.point(start + (end - start) * share)).abs())
    });
    errors.fold(0.0, f64::max)
}
