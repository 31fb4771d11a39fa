//! How good a flattening is, judged from its points alone, so that every side is judged alike.

use anyhow::{Result, ensure};
use loftline::glam::DVec2;
use loftline::spline::{BSpline, BezierSegment, BezierSegments};

/// A polyline for each curve.
pub type Polylines = Vec<Vec<DVec2>>;

/// Enough to find the height of a parabolic bulge to 1%.
const SAMPLES_PER_LINE: usize = 12;
const LEAST_SAMPLES_PER_SEGMENT: usize = 48;

/// The fewest lines are found for the curves that hold the first so many segments. They have `skew`'s share of huge ones.
const SAMPLED_SEGMENTS: usize = 2000;

/// Halvings in the search for the longest chord, which leave it short by a 60,000th of the segment at most.
const BISECTIONS: usize = 16;

pub struct Quality {
    pub lines: usize,
    /// Its lines over the fewest, on the sample. Those are the longest chords one after the other, from corner to corner.
    pub over_fewest: f64,
    /// The same where every knot must be a vertex.
    pub over_fewest_at_knots: f64,
    /// The greatest distance from a curve to its polyline.
    pub error: f64,
}

/// The exact curves.
pub struct Judge {
    curves: Vec<BezierSegments>,
    sampled: usize,
    fewest: usize,
    fewest_at_knots: usize,
}

impl Judge {
    pub fn new(splines: &[BSpline], tolerance: f64) -> Self {
        let curves: Vec<_> = splines.iter().map(BSpline::bezier_segments).collect();
        let (mut sampled, mut count, mut fewest, mut fewest_at_knots) = (0, 0, 0, 0);
        while let Some(curve) = curves.get(sampled).filter(|_| count < SAMPLED_SEGMENTS) {
            let segments: Vec<_> = curve.iter().collect();
            fewest +=
                segments.chunk_by(|a, b| is_smooth(*a, *b)).map(|chain| fewest_lines(chain, tolerance)).sum::<usize>();
            fewest_at_knots += segments.chunks(1).map(|segment| fewest_lines(segment, tolerance)).sum::<usize>();
            (sampled, count) = (sampled + 1, count + segments.len());
        }
        Self { curves, sampled, fewest, fewest_at_knots }
    }

    pub fn quality(&self, polylines: &Polylines) -> Result<Quality> {
        let is_whole = polylines.len() == self.curves.len() && polylines.iter().all(|points| points.len() > 1);
        ensure!(is_whole, "a side left curves out");
        let lines = |count| polylines.iter().take(count).map(|points| points.len() - 1).sum::<usize>();
        Ok(Quality {
            lines: lines(usize::MAX),
            over_fewest: lines(self.sampled) as f64 / self.fewest as f64,
            over_fewest_at_knots: lines(self.sampled) as f64 / self.fewest_at_knots as f64,
            error: self.curves.iter().zip(polylines).fold(0.0, |worst, (curve, points)| error(curve, points, worst)),
        })
    }
}

/// The greatest distance from `curve` to the polyline, or `worst` if that is greater.
fn error(curve: &BezierSegments, points: &[DVec2], mut worst: f64) -> f64 {
    let lines = points.len() - 1;
    let samples = (SAMPLES_PER_LINE * lines / curve.iter().len()).max(LEAST_SAMPLES_PER_SEGMENT);
    let mut nearest = 0;
    for segment in curve.iter() {
        for sample in 0..=samples {
            let point = segment.eval(sample as f64 / samples as f64).truncate();
            // Any line within the worst so far settles a sample, and that is usually the last one or the next.
            let mut least = f64::INFINITY;
            for line in (nearest..lines).chain(0..nearest) {
                let distance = distance_to_line(point, points[line], points[line + 1]);
                if distance < least {
                    (least, nearest) = (distance, line);
                }
                if least <= worst {
                    break;
                }
            }
            worst = worst.max(least);
        }
    }
    worst
}

/// Whether two segments meet in one direction, as far as Loftline's default options are concerned.
fn is_smooth(before: BezierSegment<'_>, after: BezierSegment<'_>) -> bool {
    let arriving = before.end() - before.controls()[before.degree() - 1].position;
    let leaving = after.controls()[1].position - after.start();
    arriving.normalize_or_zero().distance(leaving.normalize_or_zero()) <= 1e-4
}

/// The lines that connected segments take if each is the longest chord that keeps the tolerance.
fn fewest_lines(segments: &[BezierSegment<'_>], tolerance: f64) -> usize {
    // The parameter counts segments.
    let at = |u: f64| {
        let index = (u as usize).min(segments.len() - 1);
        segments[index].eval(u - index as f64).truncate()
    };
    let fits = |from: f64, to: f64| {
        let (start, end, samples) = (at(from), at(to), SAMPLES_PER_LINE * (to - from).ceil() as usize);
        let mut inner = (1..samples).map(|i| at(from + (to - from) * i as f64 / samples as f64));
        inner.all(|point| distance_to_line(point, start, end) <= tolerance)
    };
    let (last, mut from, mut lines) = (segments.len() as f64, 0.0, 0);
    while from < last {
        let (mut good, mut bad) = (from, last.min(from + 1.0));
        while good < last && fits(from, bad) {
            (good, bad) = (bad, last.min(bad + 1.0));
        }
        for _ in 0..if good < last { BISECTIONS } else { 0 } {
            let middle = f64::midpoint(good, bad);
            *(if fits(from, middle) { &mut good } else { &mut bad }) = middle;
        }
        (from, lines) = (if good > from { good } else { bad }, lines + 1);
    }
    lines
}

fn distance_to_line(point: DVec2, start: DVec2, end: DVec2) -> f64 {
    let along = end - start;
    let t = (point - start).dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
    point.distance(start + t.clamp(0.0, 1.0) * along)
}
