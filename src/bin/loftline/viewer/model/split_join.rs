//! Cutting a curve in two, and making one of several. Neither changes what was there.

use std::collections::VecDeque;

use anyhow::{Context, Result, ensure};
use loftline::glam::DVec3;
use loftline::scene::{Compound, Curve, Shape};
use loftline::spline::BSpline;

use super::{Document, Family, Id, Object, points};

/// A cut this near to a knot, as a share of the domain, is made at the knot, so that it leaves no sliver of a span.
const AT_KNOT: f64 = 1e-9;

/// Ends that are farther apart than this share of their curves' size get a line between them. Nearer ones are welded.
const WIDEST_WELD: f64 = 1e-7;

/// Ordering the curves takes time by the square of their number.
const MOST_JOINED: usize = 10_000;

impl Document {
    /// Cuts an open curve in two and selects the second piece. A closed curve gets its two ends there instead.
    pub fn split(&mut self, id: Id, parameter: f64) -> Result<()> {
        let curve = self.get(id).and_then(Object::as_curve).context("only a curve can be split")?;
        let (spline, family) = (curve.spline(), Family::of(&curve.shape()));
        let [start, end] = spline.domain();
        let knot = spline.knots().values().iter().find(|&knot| (knot - parameter).abs() <= AT_KNOT * (end - start));
        let parameter = knot.copied().unwrap_or(parameter);
        ensure!(start < parameter && parameter < end, "the curve ends there already");
        let (before, after) = spline.split(parameter)?;
        if spline.is_closed() {
            let opened = reshaped(curve, &BSpline::join(&[after, before])?, family)?;
            self.commit("split", [(id, Some(Object::Curve(opened)))]);
            self.select(id, None);
            return Ok(());
        }
        let (first, mut second) = (reshaped(curve, &before, family)?, reshaped(curve, &after, family)?);
        second.compound = curve.fill().cloned().map(Compound::new);
        let added = self.ids().end;
        self.commit("split", [(id, Some(Object::Curve(first))), (added, Some(Object::Curve(second)))]);
        self.select(added, None);
        Ok(())
    }

    /// Makes one curve of the selected ones, end to nearest end, with the name and the look of the primary. Returns how
    /// many gaps it bridged with a straight line.
    pub fn join(&mut self) -> Result<usize> {
        let curves: Option<Vec<_>> = self.selected_objects().map(|(id, it)| Some((id, it.as_curve()?))).collect();
        let curves = curves.context("only curves can be joined")?;
        let (selection, primary) = self.selection().zip(self.selected_curve()).context("select some curves first")?;
        ensure!(curves.len() > 1, "select two curves or more, with Shift+click or a box");
        ensure!(curves.len() <= MOST_JOINED, "at most {MOST_JOINED} curves can be joined at once");
        ensure!(curves.iter().all(|(_, curve)| !curve.spline().is_closed()), "a closed curve has no end to join");

        let others = curves.iter().filter(|&&(id, _)| id != selection.id);
        let chain = chained(primary.spline().to_clamped(), others.map(|(_, it)| it.spline().to_clamped()).collect());
        let mut pieces: Vec<BSpline> = Vec::new();
        for piece in chain {
            if let Some(last) = pieces.last() {
                let ([_, from], [to, _]) = (ends(last), ends(&piece));
                if from.distance(to) > WIDEST_WELD * (last.bounds().size() + piece.bounds().size()).length() {
                    pieces.push(BSpline::line(from, to)?);
                }
            }
            pieces.push(piece);
        }
        let is_drawn = |curve: &Curve| curve.spline().degree() == 1 || Family::of(&curve.shape()) == Family::Bezier;
        let family = if curves.iter().all(|(_, curve)| is_drawn(curve)) { Family::Bezier } else { Family::BSpline };
        let joined = Object::Curve(reshaped(primary, &BSpline::join(&pieces)?, family)?);
        let changes: Vec<_> =
            curves.iter().map(|&(id, _)| (id, (id == selection.id).then(|| joined.clone()))).collect();
        let gaps = pieces.len() - curves.len();
        self.commit("join", changes);
        self.select(selection.id, None);
        Ok(gaps)
    }
}

/// Of a clamped spline.
fn ends(spline: &BSpline) -> [DVec3; 2] {
    [spline.points()[0], spline.points()[spline.points().len() - 1]]
}

/// Grows a chain from `first` at either end, each time by the piece with the nearest end, turned round if need be.
fn chained(first: BSpline, mut rest: Vec<BSpline>) -> VecDeque<BSpline> {
    let (mut tips, mut chain) = (ends(&first), VecDeque::from([first]));
    loop {
        let ways =
            (0..rest.len()).flat_map(|index| [(1, 0), (0, 1), (1, 1), (0, 0)].map(|(tip, end)| (index, tip, end)));
        let gap = |&(index, tip, end): &(usize, usize, usize)| tips[tip].distance_squared(ends(&rest[index])[end]);
        let Some((index, tip, end)) = ways.min_by(|a, b| gap(a).total_cmp(&gap(b))) else { return chain };
        let piece = rest.swap_remove(index);
        let piece = if tip == end { piece.reversed() } else { piece };
        tips[tip] = ends(&piece)[tip];
        if tip == 0 { chain.push_front(piece) } else { chain.push_back(piece) }
    }
}

/// `curve` with another shape. Polylines and Bézier chains stay what they are, unless they jump.
fn reshaped(curve: &Curve, spline: &BSpline, family: Family) -> Result<Curve> {
    let [start, end] = spline.domain();
    let jumps = spline.knots().distinct().any(|(knot, count)| start < knot && knot < end && count > spline.degree());
    let shape = match family {
        Family::Polyline | Family::Bezier if !jumps && spline.degree() == 1 => {
            Shape::Polyline { points: spline.points().to_vec(), closed: false }
        }
        Family::Bezier if !jumps => points::chain(&spline.to_bezier_form()),
        _ => Shape::from(spline),
    };
    let mut curve = curve.clone();
    curve.set_shape(shape)?;
    Ok(curve)
}
