//! The boundaries of filled areas: `HATCH`, `MPOLYGON`, `SOLID` and `TRACE`. Each loop is one closed curve.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};

use super::placement::{placed, world_from_object};
use super::record::Record;
use super::{conic, flags, polyline, spline};
use crate::formats::ReadError;
use crate::formats::angle::direction;
use crate::spline::{BSpline, SplineError, diagonal};

pub(super) const KINDS: [&str; 4] = ["HATCH", "MPOLYGON", "SOLID", "TRACE"];

/// Edges whose gap is within this share of their size are close enough for [`BSpline::join`] to weld.
const WELDED_GAP: f64 = 5e-7;

pub(super) fn boundary(record: &Record) -> Result<Vec<BSpline>, ReadError> {
    placed(&loops(record)?, &world_from_plane(record)?, record)
}

pub(super) fn world_from_plane(record: &Record) -> Result<DAffine3, ReadError> {
    let (axes, elevation) = (world_from_object(record)?, record.real(30)?.or(record.real(38)?).unwrap_or(0.0));
    Ok(DAffine3::from_mat3_translation(axes, axes.z_axis * elevation))
}

/// Whether it is filled evenly or by a gradient, and not by a pattern.
pub(super) fn is_solid(record: &Record) -> bool {
    let is_named_solid = || record.text(2).is_none_or(|name| name.eq_ignore_ascii_case(b"SOLID"));
    let flag = record.integer(if record.kind == "MPOLYGON" { 71 } else { 70 }).ok().flatten();
    flag.map_or_else(is_named_solid, |flag| flag != 0 || record.count(53) == 0 && is_named_solid())
}

/// The corners come as in a triangle strip, and a triangle repeats its last or leaves it out.
fn quadrilateral(record: &Record) -> Result<BSpline, ReadError> {
    let corner = |code| Ok::<_, ReadError>(record.point(code, "corner")?.with_z(0.0));
    let mut corners = vec![corner(10)?, corner(11)?, corner(if record.count(13) > 0 { 13 } else { 12 })?, corner(12)?];
    corners.dedup();
    BSpline::polyline(corners, true).map_err(|cause| record.fault(cause))
}

/// The groups of each loop. They lie between their count and the pattern's groups, which use the same codes again.
pub(super) fn paths<'r, 'a>(record: &Record<'r, 'a>) -> impl Iterator<Item = Record<'r, 'a>> + use<'r, 'a> {
    record.split_at(|pair| pair.code == 91).1.split_at(|pair| matches!(pair.code, 75 | 76 | 98)).0.parts(92)
}

/// In the entity's own plane.
pub(super) fn loops(record: &Record) -> Result<Vec<BSpline>, ReadError> {
    if matches!(record.kind, "SOLID" | "TRACE") {
        return Ok(vec![quadrilateral(record)?]);
    }
    paths(record).map(|path| closed_loop(&path)).collect()
}

pub(super) fn closed_loop(path: &Record) -> Result<BSpline, ReadError> {
    if path.integer(92)?.unwrap_or(0) & flags::boundary::POLYLINE != 0 {
        return polyline::boundary(path);
    }
    let edges = path.parts(72).filter_map(|part| edge(&part).transpose());
    closed_chain(edges.collect::<Result<_, _>>()?).map_err(|cause| path.fault(cause))
}

/// `None` for an edge without length.
fn edge(record: &Record) -> Result<Option<BSpline>, ReadError> {
    let edge = match record.integer(72)?.unwrap_or(0) {
        1 => conic::line(record)?,
        2 => return arc(record, DVec3::X * record.required(40, "radius")?, 1.0),
        3 => return arc(record, record.point(11, "major axis")?, record.required(40, "ratio of axes")?),
        4 => spline::boundary_edge(record)?,
        other => return Err(record.fault(format_args!("a boundary has an edge of the unknown type {other}"))),
    };
    Ok(Some(edge).filter(|edge| edge.points().iter().any(|&point| point != edge.points()[0])))
}

/// Unlike an `ELLIPSE`, an edge gives the true angles of its ends, and measures them the way that it runs.
fn arc(record: &Record, major: DVec3, ratio: f64) -> Result<Option<BSpline>, ReadError> {
    let (start, end) = (record.required(50, "start angle")?, record.required(51, "end angle")?);
    if start == end {
        return Ok(None);
    }
    let parameter = |degrees: f64| (direction(degrees) * DVec2::new(ratio, 1.0)).to_angle();
    let is_whole = conic::anticlockwise((end - start) / 360.0, conic::ELLIPSE_TURN_SLACK) == 1.0;
    let sweep = if is_whole { TAU } else { (parameter(end) - parameter(start)).rem_euclid(TAU) };
    let minor = DVec3::Z.cross(major) * if record.integer(73)? == Some(0) { -ratio } else { ratio };
    let arc = BSpline::ellipse_arc(record.point(10, "centre")?, major, minor, parameter(start), sweep);
    arc.map(Some).map_err(|cause| record.fault(cause))
}

/// Programs list a loop's edges in order, but not always in one direction. A line closes any gap, as the fill does.
fn closed_chain(mut edges: Vec<BSpline>) -> Result<BSpline, SplineError> {
    let ends = |edge: &BSpline| edge.domain().map(|parameter| edge.eval(parameter).unwrap_or_default());
    if let [first, second, ..] = &mut edges[..] {
        let gap = |point: DVec3| ends(second).map(|end| end.distance(point)).into_iter().fold(f64::INFINITY, f64::min);
        let [start, end] = ends(first);
        if gap(start) < gap(end) {
            *first = first.reversed();
        }
    }
    for index in 1..edges.len() {
        let ([_, from], [start, end]) = (ends(&edges[index - 1]), ends(&edges[index]));
        if from.distance(end) < from.distance(start) {
            edges[index] = edges[index].reversed();
        }
    }
    let size = |edge: &BSpline| diagonal(edge.points().iter().copied());
    let mut pieces = Vec::with_capacity(edges.len());
    for (edge, next) in edges.iter().zip(edges.iter().cycle().skip(1)) {
        let ([_, from], [to, _]) = (ends(edge), ends(next));
        pieces.push(edge.to_clamped());
        if from.distance(to) > WELDED_GAP * (size(edge) + size(next)) {
            pieces.push(BSpline::line(from, to)?);
        }
    }
    BSpline::join(&pieces)
}
