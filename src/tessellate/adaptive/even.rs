//! Lines spread evenly over a segment, with one segment in each lane.
//!
//! This is the shader's method (`shaders/curve/subdivide.wgsl`), but a line that fails is not mended on the spot. So no
//! line waits for the test of another, and the processor overlaps them.
//!
//! A segment with few lines is planned by a coarse estimate, and one with many by a fine one. A batch takes
//! whichever most of its lanes want, and the others wait for a later round. So do those with a line that fails: they
//! get the fine estimate, and then one more line each time. The few that still fail are handed back to the caller.

use bytemuck::Pod;
use fearless_simd::SimdMask;

use super::chord::Extent;
use super::cubic::{Cubics, Vectors};
use super::density::{LineDensity, needs_more_than};
use super::lanes::{Lanes, MOST_LANES, Scalar, each, each_lane, lanes_in};

/// The bins of the two estimates. Most segments pass when there is about one bin to a line.
const COARSE_BINS: usize = 4;
const FINE_BINS: usize = 12;

/// The coarse estimate is for segments that seem to need no more lines than this.
const MOST_COARSE_LINES: f64 = 5.0;

/// The most lines of a segment. All lanes wait for the longest, and the bins describe a longer one poorly.
pub(crate) const MOST_LINES: usize = 64;

/// The share of lines that is added for each share of the tolerance that rounding takes: 1/√(1 - x) ≈ 1 + 0.8 x at most.
const LINES_PER_ROUNDING: f64 = 0.8;

/// Tries with the fine estimate.
const FINE_TRIES: u8 = 3;

/// The roundings of a cubic's size, which is the sum of its coefficients' sizes, that a line's test may be wrong by.
/// Forming the coefficients takes up to 8, the points at both ends 5, the tangents 5, and the test itself 8. A vertex
/// that is scaled back, or evaluated again in `f64`, moves by up to 6 more.
const ROUNDINGS: f64 = 32.0;

/// The largest share of the tolerance or the maximum length that is given up to `f32`. It costs 2% more lines.
pub(super) const MOST_ROUNDING: f64 = 0.04;

/// So this is the size of the largest polynomial cubic, in tolerances.
pub(crate) const LARGEST: f64 = MOST_ROUNDING / (ROUNDINGS * f32::ROUNDING);

/// The largest share for the rounding of the points that come out, which no method could avoid.
const MOST_PLACING: f64 = 0.4;

/// A segment in each lane. Each cubic starts at 0, and is measured from `origin` in tolerances of `unit`.
pub(crate) struct Segments<L, const D: usize, const RATIONAL: bool> {
    pub cubics: Cubics<L, D, RATIONAL>,
    pub origin: Vectors<L, D>,
    pub unit: L,
    /// How far rounding at the size of `origin` can misplace a point, in tolerances.
    pub placing: L,
    pub inverse_length: L,
    /// This many times the lines of the estimate are planned. With more, more segments pass at once.
    pub margin: f64,
}

pub(crate) trait Source<const D: usize, const RATIONAL: bool> {
    fn load<L: Lanes<Scalar = f32>>(&self, zero: L, indices: L::Each<u32>) -> Segments<L, D, RATIONAL>;
}

/// Where a segment's vertices are.
#[derive(Clone, Copy, Default)]
pub(crate) struct Slot {
    pub start: u32,
    /// 0 if the segment is handed back.
    pub lines: u32,
}

impl Slot {
    #[inline]
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.lines as usize
    }
}

/// The kernel's results, and the memory that it works in.
#[derive(Default)]
pub(crate) struct Spread {
    pub slots: Vec<Slot>,
    /// How many vertices the slots reach over.
    pub used: usize,
    /// The segments without lines, in no particular order.
    pub handed_back: Vec<u32>,
    /// How often each segment has been tried. The coarse estimate is try 0, and is left out for many lines.
    tries: Vec<u8>,
    pending: Vec<u32>,
    /// The segments for the next round, by the estimate that they are waiting for.
    deferred: [Vec<u32>; 2],
}

/// Where each line of a batch starts. The first row stays 0.
type Parameters<L> = [L; MOST_LINES];

/// Room for a batch, and what the last writes past its end.
const WINDOW: usize = (MOST_LANES + 1) * MOST_LINES;

impl Spread {
    /// Fills a slot for each of the first `count` segments of `source`.
    ///
    /// A vertex is `WIDTH` numbers in `f32`: the parameter at the end of a line if that is 1, and else the point.
    #[inline(always)]
    pub fn run<L: Lanes<Scalar = f32>, V: Pod, const D: usize, const RATIONAL: bool, const WIDTH: usize>(
        &mut self,
        zero: L,
        source: &impl Source<D, RATIONAL>,
        count: usize,
        vertices: &mut Vec<V>,
    ) {
        let (mut pending, mut is_first) = (self.begin(count), true);
        let parameters = &mut [zero; MOST_LINES];
        while let Some(&last) = pending.last() {
            // Spare lanes repeat the last segment.
            let count = pending.len();
            pending.resize(count.next_multiple_of(L::COUNT), last);
            for (batch, indices) in pending.chunks_exact(L::COUNT).enumerate() {
                let indices = each_lane!(lane in L => indices[lane]);
                let (segments, lanes) =
                    (source.load(zero, indices), (1 << (count - batch * L::COUNT).min(L::COUNT)) - 1);
                let mut extra = zero;
                let mut is_fine = needs_more_than(MOST_COARSE_LINES, &segments.cubics, segments.inverse_length);
                if !is_first {
                    let tries = zero.load(each_lane!(lane in L => self.tries[indices[lane] as usize].into()));
                    (is_fine, extra) = (is_fine | extra.is_below(tries), extra.max(tries + -1.0));
                }
                if vertices.len() < self.used + WINDOW {
                    vertices.resize(self.used + WINDOW, V::zeroed());
                }
                let window = bytemuck::cast_slice_mut(&mut vertices[self.used..][..WINDOW]).as_chunks_mut::<WIDTH>().0;
                let fine = is_fine.to_bitmask() & lanes;
                let (tried, outcome) = if 2 * fine.count_ones() > lanes.count_ones() {
                    (fine, segments.attempt::<WIDTH, FINE_BINS>(is_fine, extra, parameters, window))
                } else {
                    (lanes & !fine, segments.attempt::<WIDTH, COARSE_BINS>(!is_fine, extra, parameters, window))
                };
                let (slots, mut used) = (&mut self.slots[..], self.used);
                for lane in 0..L::COUNT {
                    slots[indices[lane] as usize] = Slot { start: used as u32, lines: outcome.lines[lane] };
                    used += outcome.lines[lane] as usize;
                }
                self.used = used;
                for lane in lanes_in::<L>(lanes & !outcome.passed) {
                    let bit = |bits: u64| bits >> lane & 1 == 1;
                    self.defer(indices[lane], bit(fine), bit(tried).then_some(outcome.lines[lane]));
                }
            }
            pending.clear();
            self.deferred.iter_mut().for_each(|deferred| pending.append(deferred));
            is_first = false;
        }
        self.pending = pending;
    }

    /// Returns the segments of the first round.
    fn begin(&mut self, count: usize) -> Vec<u32> {
        self.slots.resize(count, Slot::default());
        self.handed_back.clear();
        self.tries.clear();
        self.tries.resize(count, 0);
        self.used = 0;
        self.pending.extend(0..count as u32);
        std::mem::take(&mut self.pending)
    }

    /// For a segment that did not pass. `lines` are those that it got if it had its turn, and 0 if it cannot be tried.
    #[inline(always)]
    fn defer(&mut self, index: u32, is_fine: bool, lines: Option<u32>) {
        let tries = &mut self.tries[index as usize];
        self.slots[index as usize].lines = 0;
        if lines.is_some() {
            *tries = (*tries).max(is_fine.into()) + 1;
        }
        if lines == Some(0) || *tries > FINE_TRIES {
            self.handed_back.push(index);
        } else {
            self.deferred[usize::from(is_fine || lines.is_some())].push(index);
        }
    }
}

/// What came of one batch.
struct Outcome<L: Lanes> {
    /// 0 in a lane that was not tried.
    lines: L::Each<u32>,
    /// The lanes in which every line passes.
    passed: u64,
}

impl<L: Lanes<Scalar = f32>, const D: usize, const RATIONAL: bool> Segments<L, D, RATIONAL> {
    /// Gives each of the `chosen` segments `extra` lines more than it seems to need, and writes their ends to `out`, each
    /// lane's after those of the lane before.
    #[inline(always)]
    fn attempt<const WIDTH: usize, const BINS: usize>(
        &self,
        chosen: L::Mask,
        extra: L,
        parameters: &mut Parameters<L>,
        out: &mut [[f32; WIDTH]],
    ) -> Outcome<L> {
        let density = LineDensity::<_, BINS>::of(&self.cubics, self.inverse_length);
        // Rounding may leave a smaller share of the tolerance or of the maximum length.
        let (arithmetic, per_share) = (self.rounding(), (self.inverse_length * 2.0).max(extra.splat(1.0)));
        let is_precise = (arithmetic * per_share).is_at_most(extra.splat(MOST_ROUNDING))
            & (self.placing * per_share).is_at_most(extra.splat(MOST_PLACING));
        let rounding = arithmetic + self.placing;
        let scale = rounding.mul_add(per_share * LINES_PER_ROUNDING, extra.splat(self.margin));
        let planned = (density.total * scale).floor() + (extra + 1.0);
        let is_tried = chosen & is_precise & planned.is_at_most(extra.splat(MOST_LINES as f64));
        let lines = extra.splat(0.0).replace(is_tried, planned);
        let (counts, mut starts) = (lines.to_indices(), L::repeat(0));
        for lane in 1..L::COUNT {
            starts[lane] = starts[lane - 1] + counts[lane - 1] as usize;
        }
        let passes = self.spread(&density, lines, starts, parameters, out).passes(self.inverse_length, rounding);
        Outcome { lines: counts, passed: (is_tried & passes).to_bitmask() }
    }

    /// What the arithmetic may be wrong by. It is no number if a coordinate is not.
    #[inline(always)]
    fn rounding(&self) -> L {
        let size = Vectors(each!(axis in D => self.cubics.axes[axis].size())).length_bound();
        if !RATIONAL {
            return size * (ROUNDINGS * f32::ROUNDING);
        }
        let [a, b, c, d] = self.cubics.weight.ordinates();
        let gain = self.cubics.weight.size() / a.min(b).min(c.min(d));
        size * (ROUNDINGS * f32::ROUNDING) * (gain * gain)
    }

    /// Writes the ends of each lane's `lines` to `out` from its start on, and returns the extent of the worst.
    ///
    /// Lines are made last first, and a lane with fewer idles at its end until its turn. So no store needs a mask: what
    /// a lane writes past its own place is overwritten by the lane that the place belongs to.
    #[inline(always)]
    fn spread<const WIDTH: usize, const BINS: usize>(
        &self,
        density: &LineDensity<L, BINS>,
        lines: L,
        starts: L::Each<usize>,
        parameters: &mut Parameters<L>,
        out: &mut [[f32; WIDTH]],
    ) -> Extent<L> {
        let (zero, one, most) = (lines.splat(0.0), lines.splat(1.0), lines.greatest());
        // These limits change nothing, but let the compiler drop the bounds checks.
        let (out, starts) = (&mut out[..WINDOW], each_lane!(lane in L => starts[lane].min(WINDOW - MOST_LINES)));
        let (step, count) = (density.total / lines.max(one), (most as usize).min(MOST_LINES));

        // Finding a parameter and testing a line each take long. In two loops, the processor overlaps more of them.
        let (mut number, mut end) = (one.splat(most), one);
        for parameter in parameters[1..count.max(1)].iter_mut().rev() {
            number = number - one;
            let start = density.parameter(number * step).positive_max(zero).replace(lines.is_at_most(number), one);
            // No line starts after its end.
            end = start.positive_min(end);
            *parameter = end;
        }

        let (mut end, mut after, mut worst) = (one, self.cubics.jet(one), Extent::nothing(zero));
        for line in (0..count).rev() {
            let start = parameters[line % MOST_LINES];
            let (before, point) = (self.cubics.jet(start), after.point.mul_add(self.unit, self.origin));
            let columns = each!(axis in WIDTH => if WIDTH == 1 { end } else { point.0[axis] }.to_array());
            for lane in 0..L::COUNT {
                out[starts[lane] + line % MOST_LINES] = each!(axis in WIDTH => columns[axis][lane]);
            }
            worst = worst.max(Extent::between::<D, RATIONAL>(&before, &after, end - start));
            (end, after) = (start, before);
        }
        worst
    }
}
