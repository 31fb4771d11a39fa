//! Every edge as a polyline that both its faces use.

use std::f64::consts::TAU;

use glam::DVec3;
use rayon::prelude::*;

use super::chart::Chart;
use super::tolerance::Tolerance;
use super::{Failure, TriangleBudget};
use crate::limits::MAX_TRIANGLES;
use crate::mesh::MeshError;
use crate::solid::arc::CircularArc;
use crate::solid::part::{Brep, Coedge, Edge};
use crate::spline::{BSpline, nearest_share};
use crate::tessellate::{FlattenError, FlattenOptions, Keep, flatten};

/// The most that one line of an arc turns through, so that a hole smaller than the tolerance is still a hole.
const WIDEST_STEP: f64 = TAU / 3.0 * (1.0 + 1e-6);

/// Points of an edge closer together than this share of the tolerance become one. Knots can crowd without limit.
const CROWDED_SHARE: f64 = 0.04;

/// Halving may take an edge to this many times its first number of lines, and this many more. Two edges that lie on
/// each other would otherwise double in every round.
const MOST_GROWTH: [usize; 2] = [8, 48];

/// A line of an edge: the edge, and the line's index along it.
pub(super) type Line = (usize, usize);

pub(super) struct Polylines {
    /// The part's vertices, and after them the points inside its edges.
    pub points: Vec<DVec3>,
    edges: Vec<Polyline>,
    /// The farthest that a curve's end is from its vertex.
    pub gap: f64,
}

struct Polyline {
    /// Each point's parameter on the curve, and its index.
    stops: Vec<(f64, u32)>,
    most_stops: usize,
    is_straight: bool,
}

impl Polylines {
    pub fn new(
        brep: &Brep,
        charts: &[Result<Chart, Failure>],
        tolerance: Tolerance<'_>,
        budget: &TriangleBudget,
    ) -> Result<Self, MeshError> {
        let (mut shares, mut uses) = (vec![1.0_f64; brep.edges.len()], vec![0; brep.edges.len()]);
        for (face, chart) in brep.faces.iter().zip(charts) {
            for coedge in face.loops.iter().flatten() {
                shares[coedge.edge] = shares[coedge.edge].min(chart.as_ref().map_or(1.0, |chart| chart.shares().edge));
                uses[coedge.edge] += 1;
            }
        }
        let divide = |((edge, share), uses): ((&Edge, f64), usize)| {
            let ends = edge.curve.domain().map(|end| edge.curve.eval(end).unwrap_or_default());
            let gap =
                [0, 1].map(|end| ends[end].distance(brep.vertices[edge.ends[end]])).into_iter().fold(0.0, f64::max);
            let mut inner = inner_stops(edge, share * tolerance.everywhere().allowance(&[], &[gap]))?;
            if tolerance.focus.is_some() && edge.curve.points().len() > 2 {
                inner = in_focus(&edge.curve, &inner, tolerance, |points| share * tolerance.allowance(points, &[gap]));
            }
            budget.claim_lines(inner.len() + 1, uses).map(|()| (inner, gap))
        };
        let divided: Vec<_> =
            brep.edges.par_iter().zip(shares).zip(uses).with_min_len(16).map(divide).collect::<Result<_, _>>()?;

        let mut polylines = Self { points: brep.vertices.clone(), edges: Vec::new(), gap: 0.0 };
        for (edge, (inner, gap)) in brep.edges.iter().zip(divided) {
            let [start, end] = edge.curve.domain();
            let mut stops = Vec::with_capacity(inner.len() + 2);
            stops.push((start, edge.ends[0] as u32));
            stops.extend(inner.into_iter().map(|(parameter, point)| (parameter, polylines.add(point))));
            stops.push((end, edge.ends[1] as u32));
            let (most_stops, is_straight) =
                (MOST_GROWTH[0] * stops.len() + MOST_GROWTH[1], edge.curve.points().len() == 2);
            polylines.edges.push(Polyline { stops, most_stops, is_straight });
            polylines.gap = polylines.gap.max(gap);
        }
        Ok(polylines)
    }

    fn add(&mut self, point: DVec3) -> u32 {
        self.points.push(point);
        self.points.len() as u32 - 1
    }

    pub fn is_straight(&self, edge: usize) -> bool {
        self.edges[edge].is_straight
    }

    fn line_count(&self, edge: usize) -> usize {
        self.edges[edge].stops.len() - 1
    }

    /// The lines of a loop in its own order and direction, each with its two points.
    pub fn lines<'a>(&'a self, coedges: &'a [Coedge]) -> impl Iterator<Item = (Line, [u32; 2])> + 'a {
        coedges.iter().flat_map(move |&Coedge { edge, forward }| {
            let (stops, count) = (&self.edges[edge].stops, self.line_count(edge));
            (0..count).map(move |step| match (forward, count - 1 - step) {
                (true, _) => ((edge, step), [stops[step].1, stops[step + 1].1]),
                (false, line) => ((edge, line), [stops[line + 1].1, stops[line].1]),
            })
        })
    }

    /// Halves `lines`, and says for each edge whether it has changed.
    pub fn halve(&mut self, brep: &Brep, mut lines: Vec<Line>) -> Vec<bool> {
        lines.sort_unstable();
        lines.dedup();
        let mut changed = vec![false; self.edges.len()];
        for of_edge in lines.chunk_by(|a, b| a.0 == b.0) {
            let edge = of_edge[0].0;
            if self.edges[edge].stops.len() + of_edge.len() > self.edges[edge].most_stops {
                continue;
            }
            for &(_, line) in of_edge {
                let middle = self.edges[edge].stops[line].0.midpoint(self.edges[edge].stops[line + 1].0);
                if let Ok(point) = brep.edges[edge].curve.eval(middle) {
                    let point = self.add(point);
                    self.edges[edge].stops.push((middle, point));
                }
            }
            self.edges[edge].stops.sort_by(|a, b| a.0.total_cmp(&b.0));
            changed[edge] = true;
        }
        changed
    }
}

/// The parameters and points between an edge's ends that keep it within `tolerance`.
fn inner_stops(edge: &Edge, tolerance: f64) -> Result<Vec<(f64, DVec3)>, MeshError> {
    let curve = &edge.curve;
    if curve.points().len() == 2 {
        return Ok(Vec::new());
    }
    if let Some(arc) = CircularArc::of(curve) {
        // A chord over the angle a is 2 r sin²(a / 4) from its arc.
        let step = (4.0 * (tolerance / (2.0 * arc.radius)).min(1.0).sqrt().asin()).min(WIDEST_STEP);
        let steps = (arc.sweep() / step).ceil() as usize;
        // It may go round any number of times.
        return if steps > MAX_TRIANGLES / 2 {
            Err(MeshError::TooManyTriangles)
        } else {
            Ok(evaluate(curve, arc.divide(steps)))
        };
    }
    // An edge's knots are often where its face's own spans meet it.
    let options = FlattenOptions::new((1.0 - CROWDED_SHARE) * tolerance).with_keep(Keep::Knots);
    let runs = flatten(&[curve], &options).map_err(|error| match error {
        FlattenError::TooFine { finest, .. } => MeshError::PartTooFine { finest: 4.0 * finest },
        _ => MeshError::TooManyTriangles,
    })?;
    let [start, end] = curve.domain();
    let stops = runs.into_iter().flat_map(|run| run.parameters.into_iter().zip(run.points));
    let mut stops: Vec<_> = stops.filter(|&(parameter, _)| start < parameter && parameter < end).collect();
    let is_crowded = |a: DVec3, b: DVec3| a.distance(b) <= CROWDED_SHARE / 2.0 * tolerance;
    let ends = [start, end].map(|end| curve.eval(end).unwrap_or(DVec3::NAN));
    stops.retain(|stop| !ends.iter().any(|&end| is_crowded(stop.1, end)));
    stops.dedup_by(|a, b| is_crowded(a.1, b.1));
    if edge.ends[0] == edge.ends[1] && stops.len() < 2 {
        // A closed edge must enclose something.
        stops.extend(evaluate(curve, [0.3, 0.7].into_iter().map(|share| start + share * (end - start))));
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    Ok(stops)
}

/// The stops, with each line halved until its piece's control points are within its own `allowance` of it.
fn in_focus(
    curve: &BSpline,
    stops: &[(f64, DVec3)],
    tolerance: Tolerance<'_>,
    allowance: impl Fn(&[DVec3]) -> f64,
) -> Vec<(f64, DVec3)> {
    let [mut from, end] = curve.domain();
    let (mut pending, mut kept): (Vec<f64>, _) =
        ([end].into_iter().chain(stops.iter().rev().map(|stop| stop.0)).collect(), Vec::new());
    while let Some(&to) = pending.last() {
        let is_coarse = curve.trimmed(from, to).is_ok_and(|piece| {
            let (points, middle) = (piece.points(), from.midpoint(to));
            let (chord, most) = ([points[0], points[points.len() - 1]], allowance(points));
            from < middle
                && middle < to
                && tolerance.among(points) < tolerance.base
                && points.iter().any(|&point| distance_to_line(point, chord) > most)
        });
        if is_coarse {
            pending.push(from.midpoint(to));
        } else {
            from = to;
            kept.extend(pending.pop().filter(|&stop| stop < end));
        }
    }
    evaluate(curve, kept.into_iter())
}

pub(super) fn distance_to_line(point: DVec3, [from, to]: [DVec3; 2]) -> f64 {
    from.lerp(to, nearest_share(point, from, to)).distance(point)
}

fn evaluate(curve: &BSpline, parameters: impl Iterator<Item = f64>) -> Vec<(f64, DVec3)> {
    parameters.filter_map(|parameter| Some((parameter, curve.eval(parameter).ok()?))).collect()
}
