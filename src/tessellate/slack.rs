//! What the host adds to an export by the compute shader.
//!
//! A thread sees one span, so the shader puts a vertex at every knot. That costs nothing where spans have many lines,
//! and nearly all the lines of a dense spline. A line over a knot depends on where the line before it ended, which does
//! not suit a GPU. So curves that came back with slack lines are flattened again on the CPU.

use super::{FlattenError, FlattenOptions, Keep, Method, flatten};
use crate::scene::Polyline;
use crate::spline::BSpline;

/// A curve keeps the shader's lines if they are at most this many times as many as it seems to need,
const MOST_SLACK: f64 = 1.03;
/// or, where its knots must be vertices, this many times and one for each span. Only a span that defeats the shader's
/// estimate takes more, as when it runs back along itself.
const MOST_SLACK_WITH_KNOTS: f64 = 2.0;

/// `polylines`, which have a vertex at every knot, with those of slack curves replaced.
pub(crate) fn tighten<C: AsRef<BSpline>>(
    curves: &[C],
    polylines: Vec<Polyline>,
    options: &FlattenOptions,
) -> Result<Vec<Polyline>, FlattenError> {
    if options.method != Method::Adaptive {
        return Ok(polylines);
    }
    let of_each_curve = polylines.chunk_by(|a, b| a.curve == b.curve);
    let slack = of_each_curve.filter(|runs| is_slack(curves[runs[0].curve].as_ref(), runs, options));
    let indices: Vec<usize> = slack.map(|runs| runs[0].curve).collect();
    let mut result = polylines;
    result.retain(|run| indices.binary_search(&run.curve).is_err());

    let splines: Vec<&BSpline> = indices.iter().map(|&index| curves[index].as_ref()).collect();
    result.extend(flatten(&splines, options)?.into_iter().map(|run| Polyline { curve: indices[run.curve], ..run }));
    // The sort is stable, and only merges two sorted halves.
    result.sort_by_key(|run| run.curve);
    Ok(result)
}

fn is_slack(spline: &BSpline, runs: &[Polyline], options: &FlattenOptions) -> bool {
    let lines = runs.iter().map(|run| run.points.len() - 1).sum::<usize>() as f64;
    let needed: f64 = runs.iter().map(|run| lines_needed(spline, run, options)).sum();
    match options.keep {
        Keep::Knots => lines > MOST_SLACK_WITH_KNOTS * needed + spline.knots().spans().count() as f64,
        Keep::Corners | Keep::Ends => lines > (MOST_SLACK * needed).floor() + 1.0,
    }
}

/// An estimate. Sag grows as the square of a line's length, so a line that sags by a quarter of the tolerance at its
/// middle does the work of half a line.
fn lines_needed(spline: &BSpline, run: &Polyline, options: &FlattenOptions) -> f64 {
    let longest = options.max_length.unwrap_or(f64::INFINITY);
    let shares = run.parameters.windows(2).zip(run.points.windows(2)).map(|(range, line)| {
        let middle = spline.eval(range[0].midpoint(range[1])).unwrap_or(line[0]);
        let [middle, chord] = [middle, line[1]].map(|point| (point - line[0]) / options.tolerance);
        let sag = middle.cross(chord.normalize_or_zero()).length();
        sag.sqrt().max(((line[1] - line[0]) / longest).length())
    });
    shares.sum()
}
