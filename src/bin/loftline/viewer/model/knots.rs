//! Changes to a curve's knots.

use anyhow::{Context, Result, bail, ensure};
use loftline::scene::Shape;
use loftline::spline::{BSpline, WeightedPoint};

use super::points;

/// Makes the shape a B-spline that lists every knot: in the full form if it is open, and one period if it is closed.
pub(super) fn spell_out(shape: &mut Shape) -> Result<()> {
    *shape = Shape::from(&shape.to_spline()?);
    Ok(())
}

/// The knots from the start of the domain to its end, as a range of those that [`spell_out`] lists.
fn domain_range(degree: usize, points: usize, closed: bool) -> (usize, usize) {
    if closed { (0, points) } else { (degree, points) }
}

/// Leaves a B-spline's knots out if they are the default ones, which then follow its points, and else spells them out.
fn settle(shape: &mut Shape) -> Result<()> {
    let Shape::BSpline { .. } = shape else { return Ok(()) };
    let spline = shape.to_spline()?;
    if let Shape::BSpline { knots, multiplicities, .. } = shape {
        (*knots, *multiplicities) = (None, None);
    }
    if !shape.to_spline().is_ok_and(|default| default.knots() == spline.knots()) {
        *shape = Shape::from(&spline);
    }
    Ok(())
}

/// Adds the knot that a B-spline needs for a new point at `index`, in the middle of the span that the point pulls on.
pub(super) fn make_room(shape: &mut Shape, index: usize) -> Result<()> {
    settle(shape)?;
    if let Shape::BSpline { degree, points, knots: Some(knots), closed, .. } = shape {
        let (first, last) = domain_range(*degree, points.len(), *closed);
        let wanted = (first + index).saturating_sub(*degree / 2 + 1);
        let spans = (first..last).filter(|&span| knots[span] < knots[span + 1]);
        let span = spans.min_by_key(|span| span.abs_diff(wanted)).context("the curve has no span")?;
        knots.insert(span + 1, knots[span].midpoint(knots[span + 1]));
    }
    Ok(())
}

/// Removes the knot that goes with point `index` of a B-spline, or lowers its degree if it has none to spare.
pub(super) fn close_up(shape: &mut Shape, index: usize) -> Result<()> {
    settle(shape)?;
    if let Shape::BSpline { degree, points, knots, closed, .. } = shape {
        let (first, last) = domain_range(*degree, points.len(), *closed);
        if first + 1 == last {
            (*degree, *knots) = (*degree - 1, None);
        } else if let Some(knots) = knots {
            knots.remove((first + index).saturating_sub(*degree / 2).clamp(first + 1, last - 1));
        }
    }
    Ok(())
}

/// Closes an open B-spline or opens a periodic one, and keeps the knots of the spans that both have.
///
/// With n points and degree p, the open curve has n - p spans and the periodic one has the same and then p more, which
/// lead back to the start. Closing adds those at the mean width, and opening drops them and clamps the ends.
pub(super) fn set_periodic(shape: &mut Shape, wanted: bool) -> Result<()> {
    let spline = shape.to_spline()?;
    let Shape::BSpline { degree, points, knots, multiplicities, closed, .. } = shape else { return Ok(()) };
    let (p, n) = (*degree, points.len());
    (*degree, *multiplicities, *closed) = (p.min(n - 1), None, wanted);
    if knots.take().is_none() || p >= n {
        return Ok(());
    }
    let [start, end] = spline.domain();
    let width = (end - start) / spline.knots().spans().count() as f64;
    let mut shared = spline.knots().values()[p..=n].to_vec();
    // A multiple knot at either end would be repeated too often by clamping, so it is spread out.
    let (first, last) = (shared[0], shared[n - p]);
    for index in (0..shared.partition_point(|&knot| knot == first) - 1).rev() {
        shared[index] = shared[index + 1] - width;
    }
    for index in shared.partition_point(|&knot| knot < last) + 1..shared.len() {
        shared[index] = shared[index - 1] + width;
    }
    let (first, last) = (shared[0], shared[n - p]);
    *knots = Some(if wanted {
        shared.into_iter().chain((1..=p).map(|step| last + width * step as f64)).collect()
    } else {
        [vec![first; p], shared, vec![last; p]].concat()
    });
    Ok(())
}

pub(super) fn relocate(shape: &mut Shape, from: f64, to: f64) -> Result<()> {
    ensure!(matches!(shape, Shape::BSpline { .. }), "only a B-spline's knots can be moved; convert the curve first");
    if from == to {
        return Ok(());
    }
    let spline = shape.to_spline()?;
    let [start, end] = spline.domain();
    ensure!([from, to].iter().all(|&knot| start < knot && knot < end), "the ends of the domain stay where they are");
    ensure!(spline.knots().multiplicity(to) <= spline.degree(), "the curve already comes apart at this knot");
    *shape = Shape::from(&spline);
    if let Shape::BSpline { knots: Some(knots), .. } = shape {
        *knots.iter_mut().find(|knot| **knot == from).with_context(|| format!("{from} is not a knot"))? = to;
        knots.sort_by(f64::total_cmp);
    }
    Ok(())
}

pub(super) fn insert(shape: &mut Shape, knot: f64) -> Result<()> {
    let spline = shape.to_spline()?;
    if spline.knots().multiplicity(knot) >= spline.degree() {
        bail!("the knot {knot} has full multiplicity already: the curve passes through a control point there");
    }
    let stays_periodic = spline.is_periodic() && spline.points().len() > 2 * spline.degree();
    *shape = Shape::from(&if stays_periodic { insert_periodic(&spline, knot)? } else { spline.insert_knot(knot)? });
    Ok(())
}

/// Boehm's insertion, with the indices taken round the loop so that the curve stays periodic.
fn insert_periodic(spline: &BSpline, knot: f64) -> Result<BSpline> {
    let (degree, knots, span) = (spline.degree(), spline.knots().values(), spline.knots().span_at(knot)?);
    let count = spline.points().len() - degree;
    let control =
        |i: usize| WeightedPoint::new(spline.points()[i % count], spline.weights().map_or(1.0, |w| w[i % count]));
    let mut controls = vec![WeightedPoint::default(); count + 1];
    for i in (span + 1 - degree..).take(count + 1) {
        let cut = || control(i - 1).lerp(control(i), (knot - knots[i]) / (knots[i + degree] - knots[i]));
        controls[i % (count + 1)] = if i <= span { cut() } else { control(i - 1) };
    }
    let period = [&knots[degree..=span], &[knot], &knots[span + 1..=degree + count]].concat();
    let finer = BSpline::periodic(degree, controls.iter().map(|control| control.position).collect(), &period)?;
    match spline.weights() {
        Some(_) => Ok(finer.with_weights(controls.iter().map(|control| control.weight).collect())?),
        None => Ok(finer),
    }
}

/// Raises the degree by one and keeps the shape. A Bézier curve stays one; any other family becomes a B-spline.
pub(super) fn raise_degree(shape: &mut Shape) -> Result<()> {
    let raised = shape.to_spline()?.raise_degree(1)?;
    *shape = if matches!(shape, Shape::Bezier { .. }) { points::chain(&raised) } else { Shape::from(&raised) };
    Ok(())
}
