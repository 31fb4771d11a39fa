//! The CPU backend: curves to polylines, on every core.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use fearless_simd::Level;
use glam::DVec3;
use rayon::prelude::*;

use super::adaptive::{Chains, Spacing, TooManyLines};
use super::corners::Corners;
use super::runs::{budget_after, export_rounding};
use super::subdivide::Subdivider;
use super::{Budget, FlattenError, FlattenOptions, Keep, Method};
use crate::limits::MAX_VERTICES;
use crate::scene::Polyline;
use crate::spline::{BSpline, BezierSegments};

/// A longer curve is shared between threads in parts of a multiple of this many segments.
const SEGMENTS_PER_TASK: usize = 4096;

/// Sharing puts a vertex between two parts. Where there would be none, a part must need at least this many lines.
const LEAST_TASK_LINES: usize = 64;

/// Chains wait until they hold this many cubics: enough to keep the lanes busy, and few enough to stay in the cache.
const CUBICS_PER_SOLVE: usize = 2048;

/// Turns curves into polylines within a tolerance, without a GPU.
///
/// The polylines come in the order of the curves: one for each, and one more for each jump. By default a line may pass
/// over smooth knots, and every corner is a vertex; see [`Keep`]. A curve's polylines depend neither on the other
/// curves nor on the number of threads.
///
/// For plain Bézier curves in buffers of your own, [`BezierFlattener`](crate::BezierFlattener) is several times as fast.
///
/// # The promise
///
/// Every vertex lies on the curve, and between two consecutive vertices the curve stays within the tolerance of the
/// line segment that joins them. No line is longer than the maximum length. Only [`Method::Uniform`] with a fixed
/// number of steps is exempt.
///
/// ```
/// use loftline::glam::DVec3;
/// use loftline::spline::BSpline;
/// use loftline::{FlattenOptions, flatten};
///
/// let circle = BSpline::circle(DVec3::ZERO, 10.0)?;
/// let polylines = flatten(&[circle], &FlattenOptions::new(0.01))?;
/// for line in polylines[0].points.windows(2) {
///     assert!(line[0].midpoint(line[1]).length() >= 10.0 - 0.01);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn flatten<C: AsRef<BSpline> + Sync>(
    curves: &[C],
    options: &FlattenOptions,
) -> Result<Vec<Polyline>, FlattenError> {
    flatten_on(Level::new(), curves, options)
}

fn flatten_on<C: AsRef<BSpline> + Sync>(
    level: Level,
    curves: &[C],
    options: &FlattenOptions,
) -> Result<Vec<Polyline>, FlattenError> {
    options.validate()?;
    let shared = Shared { options, level, claimed: AtomicUsize::new(0) };
    let workers = curves.par_iter().enumerate().try_fold(
        || Box::new(Worker::new(&shared)),
        |mut worker, (index, spline)| worker.add_curve(index, spline.as_ref()).map(|()| worker),
    );
    let mut groups = workers.map(|worker| worker?.finish()).collect::<Result<Vec<_>, _>>()?.into_iter();
    let mut polylines = groups.next().unwrap_or_default();
    groups.for_each(|group| polylines.extend(group));
    Ok(polylines)
}

/// What all threads of one call see.
struct Shared<'a> {
    options: &'a FlattenOptions,
    level: Level,
    /// The sure number of vertices so far.
    claimed: AtomicUsize,
}

impl Shared<'_> {
    /// Counts vertices against the limit, before they are made.
    fn claim(&self, vertices: usize) -> Result<(), FlattenError> {
        let is_within = self.claimed.fetch_add(vertices, Ordering::Relaxed) + vertices <= MAX_VERTICES;
        if is_within { Ok(()) } else { Err(self.options.too_many_vertices()) }
    }
}

/// One curve, ready to be flattened.
struct BezierCurve {
    index: usize,
    segments: BezierSegments,
    budget: Budget,
    corners: Corners,
}

impl BezierCurve {
    /// The ranges of segments that threads may take apart.
    fn tasks(&self, method: Method) -> Vec<Range<usize>> {
        let (count, mut tasks, mut first) = (self.segments.iter().len(), Vec::new(), 0);
        for end in (SEGMENTS_PER_TASK..count).step_by(SEGMENTS_PER_TASK) {
            let is_vertex = method != Method::Adaptive || self.corners.divides(&self.segments, end - 1, end);
            if is_vertex || self.needs_many_lines(end - SEGMENTS_PER_TASK..end) {
                tasks.push(first..end);
                first = end;
            }
        }
        tasks.push(first..count);
        tasks
    }

    /// Where the middle of three points of a curve is more than two tolerances from the line through the others, no one
    /// line covers all three. This counts such triples of knots, at several spacings.
    fn needs_many_lines(&self, range: Range<usize>) -> bool {
        let knot = |index: usize| self.segments.get(index).map_or(DVec3::ZERO, |segment| segment.start());
        [32, 8, 2, 1].into_iter().any(|step| {
            let bends = (range.start..=range.end - 2 * step).step_by(2 * step).filter(|&first| {
                let [middle, last] = [step, 2 * step].map(|i| (knot(first + i) - knot(first)) / self.budget.tolerance);
                middle.cross(last).length() > 2.0 * last.length()
            });
            bends.take(LEAST_TASK_LINES).count() == LEAST_TASK_LINES
        })
    }
}

/// A polyline whose chains are not solved yet.
struct PendingPolyline {
    curve: usize,
    /// Its first parameter and point.
    start: (f64, DVec3),
    chains: Range<usize>,
}

/// One thread's results, and the memory that it reuses from curve to curve.
struct Worker<'a> {
    shared: &'a Shared<'a>,
    polylines: Vec<Polyline>,
    chains: Chains,
    pending: Vec<PendingPolyline>,
    subdivider: Subdivider,
    /// The last curve's, for their memory.
    segments: Option<BezierSegments>,
}

impl<'a> Worker<'a> {
    fn new(shared: &'a Shared<'a>) -> Self {
        let (polylines, pending, subdivider) = Default::default();
        Self { shared, polylines, chains: Chains::new(shared.level), pending, subdivider, segments: None }
    }

    fn add_curve(&mut self, index: usize, spline: &BSpline) -> Result<(), FlattenError> {
        let (shared, rounding) = (self.shared, export_rounding(spline.points(), spline.degree()));
        let budget = budget_after(rounding, shared.options)?;
        let corners = Corners::new(shared.options.keep, budget, rounding);
        let curve =
            BezierCurve { index, segments: spline.bezier_segments_reusing(self.segments.take()), budget, corners };
        let count = curve.segments.iter().len();
        if count <= SEGMENTS_PER_TASK {
            self.add_segments(&curve, 0..count)?;
            self.segments = Some(curve.segments);
            return Ok(());
        }
        self.solve()?;
        let parts = curve.tasks(shared.options.method).into_par_iter().map(|range| {
            let mut worker = Worker::new(shared);
            worker.add_segments(&curve, range)?;
            worker.finish()
        });
        for run in parts.collect::<Result<Vec<_>, _>>()?.into_iter().flatten() {
            match self.polylines.last_mut() {
                Some(last) if last.curve == index && last.points.last() == run.points.first() => {
                    last.parameters.extend_from_slice(&run.parameters[1..]);
                    last.points.extend_from_slice(&run.points[1..]);
                }
                _ => self.polylines.push(run),
            }
        }
        Ok(())
    }

    fn add_segments(&mut self, curve: &BezierCurve, range: Range<usize>) -> Result<(), FlattenError> {
        let (Self { shared, polylines, chains, pending, subdivider, .. }, mut end) = (&mut *self, None);
        let segments = |range: Range<usize>| curve.segments.range(range);
        if shared.options.method != Method::Adaptive {
            shared.claim(subdivider.plan(segments(range.clone()), curve.budget, shared.options)? + 1)?;
            return subdivider.flatten(curve.index, segments(range), curve.budget, shared.options, polylines);
        }
        curve.corners.for_each_chain(&curve.segments, range, |range| {
            let first = segments(range.clone()).next().expect("a chain has a segment");
            if end != Some(first.start()) {
                let (start, chains) = ((first.domain()[0], first.start()), chains.count()..chains.count());
                pending.push(PendingPolyline { curve: curve.index, start, chains });
            }
            // A conic has no inflection, so even spacing takes as few lines. It looks better on an arc, too.
            let is_even = shared.options.keep == Keep::Knots || first.degree() <= 2;
            let spacing = if is_even { Spacing::Even } else { Spacing::Greedy };
            chains
                .add(segments(range.clone()), curve.budget, spacing)
                .map_err(|TooManyLines| shared.options.too_many_vertices())?;
            pending.last_mut().expect("the first chain starts a polyline").chains.end = chains.count();
            end = curve.segments.get(range.end - 1).map(|last| last.end());
            Ok(())
        })?;
        if self.chains.size() >= CUBICS_PER_SOLVE { self.solve() } else { Ok(()) }
    }

    /// Makes the pending polylines, each at exactly its size.
    fn solve(&mut self) -> Result<(), FlattenError> {
        self.shared.claim(self.chains.sure_lines() + self.pending.len())?;
        self.chains.solve();
        for PendingPolyline { curve, start, chains } in self.pending.drain(..) {
            let count = self.chains.lines(chains.clone()) + 1;
            let mut run = Polyline { curve, parameters: Vec::with_capacity(count), points: Vec::with_capacity(count) };
            run.parameters.push(start.0);
            run.points.push(start.1);
            self.chains.extend(chains, &mut run);
            self.polylines.push(run);
        }
        self.chains.clear();
        Ok(())
    }

    fn finish(mut self) -> Result<Vec<Polyline>, FlattenError> {
        self.solve().map(|()| self.polylines)
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    /// The other tests run on the machine's best instruction set.
    #[test]
    fn older_instruction_sets_keep_the_promise_with_as_few_lines() {
        let wave = BSpline::clamped(3, (0..40).map(|i| dvec3(f64::from(i), f64::from(i * i).sin(), 0.0)).collect());
        let circle = BSpline::circle(DVec3::ZERO, 3.0).unwrap();
        let tilted = circle.transformed(&glam::DAffine3::from_rotation_x(1.0)).unwrap();
        let curves = [wave.unwrap(), circle, tilted];
        for (tolerance, keep) in [(0.01, Keep::Knots), (0.01, Keep::Corners), (1e-5, Keep::Corners)] {
            let options = FlattenOptions::new(tolerance).with_keep(keep);
            #[cfg(target_arch = "x86_64")]
            if let Some(avx2) = Level::new().as_avx2() {
                assert_eq!(flatten_on(Level::Avx2(avx2), &curves, &options), flatten(&curves, &options));
            }
            let oldest = flatten_on(Level::baseline(), &curves, &options).unwrap();
            for (run, best) in oldest.iter().zip(flatten(&curves, &options).unwrap()) {
                assert!(run.points.len().abs_diff(best.points.len()) <= 1 + best.points.len() / 100);
                for (range, line) in run.parameters.windows(2).zip(run.points.windows(2)) {
                    let middle = curves[run.curve].eval(range[0].midpoint(range[1])).unwrap();
                    assert!((middle - line[0]).cross((line[1] - line[0]).normalize()).length() <= tolerance);
                }
            }
        }
    }
}
