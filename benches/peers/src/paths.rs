//! The workloads in the other libraries' own types.

use anyhow::Result;
use curvo::prelude::NurbsCurve2D;
use kurbo::{BezPath, PathEl, Point};
use loftline::glam::{DVec2, DVec3, Vec2};
use loftline::spline::BSpline;

/// The Bézier control points of each span of a uniform cubic B-spline, by the closed form: the cheapest knot insertion
/// that there is.
pub fn cubics(spline: &BSpline) -> impl Iterator<Item = [DVec2; 4]> {
    spline.points().windows(4).map(|window| {
        let [a, b, c, d] = [window[0], window[1], window[2], window[3]].map(DVec3::truncate);
        let (third, sixth) = (1.0 / 3.0, 1.0 / 6.0);
        [(a + 4.0 * b + c) * sixth, (2.0 * b + c) * third, (b + 2.0 * c) * third, (b + 4.0 * c + d) * sixth]
    })
}

/// The Bézier control points of each span, of which there must be `N`.
pub fn beziers<const N: usize>(spline: &BSpline) -> Vec<[Vec2; N]> {
    let segments = spline.bezier_segments();
    segments
        .iter()
        .map(|segment| std::array::from_fn(|i| segment.controls()[i].position.truncate().as_vec2()))
        .collect()
}

fn point(point: DVec2) -> Point {
    Point::new(point.x, point.y)
}

/// For a uniform cubic B-spline.
pub fn kurbo_cubics(spline: &BSpline) -> impl Iterator<Item = PathEl> {
    let start = cubics(spline).next().map(|[start, ..]| PathEl::MoveTo(point(start)));
    start.into_iter().chain(cubics(spline).map(move |[_, b, c, d]| PathEl::CurveTo(point(b), point(c), point(d))))
}

/// For a chain of quadratic Bézier curves.
pub fn kurbo_quadratics(spline: &BSpline) -> impl Iterator<Item = PathEl> {
    let (start, rest) = (spline.points()[0].truncate(), spline.points()[1..].as_chunks().0.iter());
    let curves = rest.map(|[control, end]| PathEl::QuadTo(point(control.truncate()), point(end.truncate())));
    std::iter::once(PathEl::MoveTo(point(start))).chain(curves)
}

pub fn kurbo(splines: &[BSpline]) -> BezPath {
    match splines[0].degree() {
        2 => splines.iter().flat_map(kurbo_quadratics).collect(),
        _ => splines.iter().flat_map(kurbo_cubics).collect(),
    }
}

pub fn lyon_cubics(spline: &BSpline) -> impl Iterator<Item = lyon::geom::CubicBezierSegment<f32>> {
    cubics(spline).map(|cubic| {
        let [from, ctrl1, ctrl2, to] = cubic.map(|point| lyon::math::point(point.x as f32, point.y as f32));
        lyon::geom::CubicBezierSegment { from, ctrl1, ctrl2, to }
    })
}

pub fn lyon(splines: &[BSpline]) -> lyon::path::Path {
    let mut builder = lyon::path::Path::builder();
    for spline in splines {
        for (index, cubic) in lyon_cubics(spline).enumerate() {
            if index == 0 {
                builder.begin(cubic.from);
            }
            builder.cubic_bezier_to(cubic.ctrl1, cubic.ctrl2, cubic.to);
        }
        builder.end(false);
    }
    builder.build()
}

pub fn tiny_skia(splines: &[BSpline]) -> tiny_skia::Path {
    let mut builder = tiny_skia::PathBuilder::new();
    for (index, cubic) in splines.iter().flat_map(|spline| cubics(spline).enumerate()) {
        let [a, b, c, d] = cubic.map(|point| point.as_vec2());
        if index == 0 {
            builder.move_to(a.x, a.y);
        }
        builder.cubic_to(b.x, b.y, c.x, c.y, d.x, d.y);
    }
    builder.finish().expect("the curves are finite")
}

/// In two dimensions, which is less work for curvo than our three are for us.
pub fn curvo(spline: &BSpline) -> Result<NurbsCurve2D<f64>> {
    let points = spline.points().iter().enumerate().map(|(index, point)| {
        let weight = spline.weights().map_or(1.0, |weights| weights[index]);
        nalgebra::Point3::new(point.x * weight, point.y * weight, weight)
    });
    NurbsCurve2D::try_new(spline.degree(), points.collect(), spline.knots().values().to_vec())
}
