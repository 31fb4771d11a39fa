//! The longest line that passes, then the next from its end, with a chain of cubics in each lane.
//!
//! A line may cover any number of cubics. Each trial holds every piece that it covers against the one chord
//! ([`hull`](super::hull)), which gives the line's *load*: the square root of its distance over the tolerance, or its
//! length over the maximum if that is more. A line passes with a load up to 1. The load grows about in proportion to the
//! line, so the secant method finds one just below 1 in a few trials, and a bracket keeps it safe where it does not.
//!
//! ```text
//!   cubic 4          cubic 5     cubic 6
//! |----o===========|===========|=====o--------|
//!      start = 0.3                   start + width = 2.4
//! ```
//!
//! Lanes are not in step. Each round is one trial for each, whichever line it is at, and a lane that finishes its chain
//! takes the next.

use std::ops::Range;

use fearless_simd::SimdMask;

use super::chord::{Extent, TINY};
use super::cubic::{Cubics, Row, Vectors, rows_per_cubic};
use super::hull::Chords;
use super::lanes::{Lanes, Scalar, each, lanes_in};

/// The search aims at this load,
const AIM: f64 = 0.99;
/// and stops at a line that passes with at least this share of the aim. Lines are 1.5% short on average.
const ENOUGH: f64 = 0.978;

/// A line that would leave less than this share of itself is tried to the end of the chain instead.
const SHORTEST_REST: f64 = 0.12;

/// A last line that fails with a smaller load than this becomes two in any case,
const NEAR_MISS: f64 = 1.25;
/// and the first of them aims at this share of that load, which leaves no stub.
const NEAR_MISS_SHARE: f64 = 0.7;

/// A trial is within these multiples of the one before, unless a bracket says more.
const GROWTH: (f64, f64) = (0.1, 4.0);

/// A forecast is used if it is within these multiples of the line before,
const CREDIBLE: (f64, f64) = (0.3, 3.0);
/// and that line was at most this many cubics wide. It carries a cubic on past its end, which says little further out.
const WIDEST_FORECAST: f64 = 1.0;

/// After this many trials for one line, every other one halves the bracket, which the secant method may fail to do.
const SECANT_TRIALS: f64 = 5.0;

/// After this many the longest line that passed is taken. It takes about 20 halvings to find where a straight curve
/// turns back, and as many again to grow a line over a million cubics.
const MOST_TRIALS: f64 = 80.0;

/// A width of this many roundings is taken untested, so that the search ends whatever happens. The limits on a chain's
/// rounding keep such a line far within both the tolerance and the maximum length.
const LEAST_WIDTH: f64 = 4.0;

/// Room for lines is made for this many rounds at a time.
const ROUNDS_PER_CHECK: usize = 32;

/// Consecutive cubics that lines may pass over freely. Lengths are in tolerances.
pub(super) struct Route {
    /// The caller's name for it.
    pub chain: usize,
    pub first: u32,
    pub count: u32,
    /// A guess at the first line's width, in cubics.
    pub width: f64,
    /// What is left of the tolerance after rounding,
    pub tolerance: f64,
    /// besides the rounding that is this share of the line's length.
    pub rounding: f64,
    pub inverse_length: f64,
    /// The result: where the ends of its lines are, but for the last.
    pub stops: Range<usize>,
}

/// The end of a line.
#[derive(Clone, Copy, Default)]
pub(super) struct Stop {
    /// Counted from the chain's first.
    pub cubic: u32,
    pub t: f64,
}

/// The search for one line in each lane. Widths are in cubics.
#[derive(Clone, Copy)]
struct Search<L> {
    /// The next trial.
    width: L,
    /// The widest that passed, or 0.
    good: L,
    /// The narrowest that failed, or infinity.
    bad: L,
    /// The width and the load of the trial before.
    previous: [L; 2],
    aim: L,
    trials: L,
}

impl<L: Lanes> Search<L> {
    #[inline(always)]
    fn new(width: L) -> Self {
        let zero = width.splat(0.0);
        Self { width, good: zero, bad: zero.splat(f64::INFINITY), previous: [zero; 2], aim: zero + AIM, trials: zero }
    }

    #[inline(always)]
    fn replace(self, mask: L::Mask, other: Self) -> Self {
        Self {
            width: self.width.replace(mask, other.width),
            good: self.good.replace(mask, other.good),
            bad: self.bad.replace(mask, other.bad),
            previous: each!(i in 2 => self.previous[i].replace(mask, other.previous[i])),
            aim: self.aim.replace(mask, other.aim),
            trials: self.trials.replace(mask, other.trials),
        }
    }

    /// Takes the `load` of a trial of `width`. Returns the lanes in which that trial is the line, where the search
    /// begins anew. `forecast` is a guess at the next line's width there, or no number.
    #[inline(always)]
    fn step(&mut self, width: L, load: L, is_last: L::Mask, forecast: L) -> L::Mask {
        let (one, least) = (load.splat(1.0), load.splat(LEAST_WIDTH * L::Scalar::ROUNDING));
        let passes = load.is_at_most(one);
        let is_spent = load.splat(MOST_TRIALS).is_at_most(self.trials);
        let is_found =
            passes & (is_last | is_spent | (self.aim * ENOUGH).is_at_most(load)) | self.width.is_at_most(least);

        let is_near_miss = is_last & load.is_below(load.splat(NEAR_MISS));
        let aim = self.aim.replace(is_near_miss, load * NEAR_MISS_SHARE);
        let good = self.good.replace(passes, width).replace(is_near_miss, load.splat(0.0));
        let bad = width.replace(passes, self.bad);
        let scaled = width * (aim / (load + TINY)).clamp(GROWTH.0, GROWTH.1);
        // Where the two loads are equal this is no number, and fails the comparisons.
        let secant = width + (aim - load) * (width - self.previous[0]) / (load - self.previous[1]);
        let is_open = (width * GROWTH.1).is_below(bad);
        let fallback = ((good + bad) * 0.5).replace(!passes & good.is_at_most(least), scaled);
        let fallback = fallback.replace(is_open, scaled.max(width * 1.25));
        let is_odd = (self.trials * 0.5).floor().is_below(self.trials * 0.5);
        let must_halve = load.splat(SECANT_TRIALS).is_at_most(self.trials) & is_odd;
        let is_inside = good.max(width * GROWTH.0).is_below(secant) & secant.is_below(bad.min(width * GROWTH.1));
        let next = fallback.replace(is_inside & !must_halve, secant);

        // A bracket that has closed ends the search as well: the next trial repeats the best, and is taken.
        let is_closed = (bad - good).is_at_most(least * (good + 1.0)) | is_spent;
        let is_settled = is_closed & least.is_below(good);
        let trials = (self.trials + 1.0).replace(is_settled, load.splat(MOST_TRIALS));
        let going = Self { width: next.replace(is_settled, good), good, bad, previous: [width, load], aim, trials };
        let is_credible = (scaled * CREDIBLE.0).is_below(forecast) & forecast.is_below(scaled * CREDIBLE.1);
        *self = going.replace(is_found, Self::new(scaled.replace(is_credible, forecast)));
        self.width = self.width.max(least);
        is_found
    }
}

/// Finds the lines of every route over the cubics in `rows`, and appends their ends to `stops`. Until a route is done
/// they wait in its lane's column of `columns`.
#[inline(always)]
pub(super) fn walk<L: Lanes, const D: usize, const RATIONAL: bool>(
    zero: L,
    rows: &[Row<L::Scalar>],
    routes: &mut [Route],
    columns: &mut Vec<Stop>,
    stops: &mut Vec<Stop>,
) {
    let simd = zero.token();
    let (one, mut waiting, mut active) = (zero + 1.0, 0..routes.len(), L::repeat(0));
    let (mut found, mut spare) = (L::repeat(0), 0);
    // The line starts at `point`, which is at the parameter `start` of `cubic`. `left` counts that and the later ones.
    let (mut cubic, mut start, mut left, mut point) = (zero, zero, one, Vectors([zero; D]));
    let (mut tolerance, mut rounding, mut inverse_length) = (one, zero, zero);
    let (mut search, mut busy, mut finished) = (Search::new(one), 0, (1 << L::COUNT) - 1);
    loop {
        for lane in lanes_in::<L>(finished) {
            if busy >> lane & 1 == 1 {
                let (route, first) = (&mut routes[active[lane]], stops.len());
                let column = columns.chunks_exact(L::COUNT).take(found[lane] - 1).map(|row| row[lane]);
                stops.extend(column.map(|stop| Stop { cubic: stop.cubic - route.first, ..stop }));
                (route.stops, found[lane]) = (first..stops.len(), 0);
            }
            let mask = L::Mask::from_bitmask(simd, 1 << lane);
            let Some(index) = waiting.next() else {
                // An idle lane tries one cubic again and again.
                (busy, start, left) = (busy & !(1 << lane), start.replace(mask, zero), left.replace(mask, one));
                continue;
            };
            (active[lane], busy) = (index, busy | 1 << lane);
            let route = &routes[index];
            cubic = cubic.replace(mask, zero.splat(route.first.into()));
            (start, left) = (start.replace(mask, zero), left.replace(mask, zero.splat(route.count.into())));
            let first = &rows[route.first as usize * rows_per_cubic(D, RATIONAL)..][..D];
            point = point.replace(mask, Vectors(each!(axis in D => zero.splat(first[axis][0].into()))));
            tolerance = tolerance.replace(mask, zero.splat(route.tolerance));
            rounding = rounding.replace(mask, zero.splat(route.rounding));
            inverse_length = inverse_length.replace(mask, zero.splat(route.inverse_length));
            search = search.replace(mask, Search::new(zero.splat(route.width)));
        }
        if busy == 0 {
            return;
        }

        let rest = left - start;
        let is_last = rest.is_at_most(search.width * (1.0 + SHORTEST_REST)) & rest.is_below(search.bad);
        let is_last = is_last & search.trials.is_below(one.splat(MOST_TRIALS)) | left.is_at_most(start + search.width);
        let reach = (start + search.width).replace(is_last, left);
        let crossed = reach.floor().min(left - one);
        let end = reach - crossed;

        let last = Cubics::<L, D, RATIONAL>::gather(zero, rows, (cubic + crossed).to_indices());
        let (jet, width) = (last.jet(end), search.width.replace(is_last, rest));
        let end_point = jet.point;
        // The next line, if this one passes, is first measured at the same width as though the last cubic went on.
        let next = Extent::between::<D, RATIONAL>(&jet, &last.jet(end + width), width);
        let forecast = width * AIM / (next.excess(inverse_length) + TINY).rough_fourth_root();
        let forecast = zero.replace(width.is_at_most(one.splat(WIDEST_FORECAST)), forecast);
        let chord = Chords::to(end_point - point);
        let mut piece = last.piece(start.replace(zero.is_below(crossed), zero), end, point);
        let (mut square, mut passed, mut from, mut is_covered) = (zero, zero, start, L::Mask::splat(simd, true));
        for earlier_pieces in (0..=crossed.greatest() as usize).rev() {
            square = square.replace(is_covered, square.positive_max(chord.squared_distance(&piece)));
            if earlier_pieces == 0 {
                break;
            }
            // A lane that has run out of pieces measures the line's own end, and ignores the result.
            is_covered = passed.is_below(crossed);
            let earlier = Cubics::<L, D, RATIONAL>::gather(zero, rows, (cubic + passed.min(crossed)).to_indices());
            piece = earlier.piece(end.replace(is_covered, from), end.replace(is_covered, one), point);
            (passed, from) = (passed + 1.0, zero);
        }
        let sag = (chord.length.mul_add(rounding, square.sqrt()) * (one / tolerance)).sqrt();
        let is_found = search.step(width, sag.max(chord.length * inverse_length), is_last, forecast);

        let is_found = is_found & L::Mask::from_bitmask(simd, busy);
        (cubic, left) = (cubic.replace(is_found, cubic + crossed), left.replace(is_found, left - crossed));
        (start, point) = (start.replace(is_found, end), point.replace(is_found, end_point));
        // Every lane writes, and those that found a line move on. That costs less than a branch that is hard to predict.
        if spare == 0 {
            spare = ROUNDS_PER_CHECK;
            let needed = ((0..L::COUNT).map(|lane| found[lane]).fold(0, usize::max) + ROUNDS_PER_CHECK) * L::COUNT;
            columns.resize(columns.len().max(needed), Default::default());
        }
        let (cubics, ends, bits) = (cubic.to_indices(), end.to_array(), is_found.to_bitmask() as usize);
        for lane in 0..L::COUNT {
            columns[found[lane] * L::COUNT + lane] = Stop { cubic: cubics[lane], t: ends[lane].into() };
            found[lane] += bits >> lane & 1;
        }
        spare -= 1;
        finished = (is_found & is_last).to_bitmask();
    }
}
