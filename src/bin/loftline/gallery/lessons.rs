//! Short scenes that each teach one thing about splines.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use anyhow::Result;
use loftline::glam::{DAffine3, DVec3, dvec3};
use loftline::scene::{Curve, Scene, Shape};
use loftline::spline::BSpline;
use loftline::{FlattenOptions, flatten};

use super::{BLUE, CORAL, Content, GOLD, GREY, TEAL, VIOLET, captioned, named, named_spline, plane, showing};
use crate::common::tessellation::METHODS;
use crate::overlay::{Arguments, Caption, Show};

pub fn local_control() -> Result<Content> {
    let lesson = "Drag the orange point: only the highlighted stretch moves. Each point of a cubic B-spline shapes four \
                  spans and no more, because its basis function is zero everywhere else. Press ] for the next point, \
                  and K to see those functions.";
    let heights = [0.0, 2.6, -1.4, 2.0, -2.0, 1.2, 3.6, -0.8, -2.2, 2.2, -1.6, 2.4, 0.0];
    let points = (0..).zip(heights).map(|(i, y)| dvec3(f64::from(i) * 1.1, y, 0.0)).collect();
    let curve = named_spline("Cubic B-spline", &BSpline::clamped(3, points)?, BLUE)?;
    let overlays = showing(&[Show::Polygon, Show::Influence, Show::Knots]);
    Ok((lesson, Scene::new(vec![curve]), Arguments { curve: Some(0), point: Some(6), ..overlays }))
}

pub fn de_casteljau() -> Result<Content> {
    let lesson = "Divide each side of the polygon in the ratio u, join the new points, and repeat until one is left: it \
                  lies on the Bézier curve, and the last line is the tangent. Each round swaps one argument of the \
                  blossom b for u. Drag the orange ring, or press Play, to trace the curve.";
    let points = plane(&[(0.0, 0.0), (1.5, 6.0), (8.0, 6.5), (11.0, 0.5)], (0.0, 0.0));
    let curve = named("Cubic Bézier", Shape::Bezier { degree: None, points, weights: None }, CORAL)?;
    let overlays = showing(&[Show::Polygon, Show::DeCasteljau]);
    Ok((lesson, Scene::new(vec![curve]), Arguments { curve: Some(0), at: Some(0.4), ..overlays }))
}

pub fn de_boor() -> Result<Content> {
    let lesson = "Each control point is the blossom of three consecutive knots. Neighbours differ in one argument, so \
                  the line between them holds the point with u in its place. Three rounds reach b[u,u,u] on the \
                  curve. Drag the orange ring past a knot to use other points.";
    let points = plane(&[(-1.5, 2.5), (1.0, -1.0), (2.0, 6.5), (10.0, 7.0), (11.5, -0.5), (14.0, 3.5)], (0.0, 0.0));
    let curve =
        named_spline("Cubic B-spline", &BSpline::new(3, points, vec![0.0, 0.0, 0.0, 1.0, 4.0, 5.0, 5.0, 5.0])?, CORAL)?;
    let overlays = showing(&[Show::Polygon, Show::DeBoor]);
    Ok((lesson, Scene::new(vec![curve]), Arguments { curve: Some(0), at: Some(2.3), ..overlays }))
}

pub fn continuity() -> Result<Content> {
    let lesson = "Each repeat of a knot costs one order of continuity. A cubic is C2 at a single knot, C1 at a double \
                  one, has a corner at a triple one and comes apart at a fourfold one. Under the plot, drag the knot \
                  3 onto 2, or type the knots, to see it happen.";
    let points = [(0.0, 0.0), (0.3, 2.6), (2.0, 0.0), (2.6, 3.2), (3.8, 3.2), (4.2, 0.0), (6.0, 2.6), (6.4, 0.0)];
    let cases = [
        ("Blue curve", [1.0, 2.0, 3.0, 4.0], BLUE),
        ("Teal curve", [1.0, 2.0, 2.0, 4.0], TEAL),
        ("Violet curve", [2.0, 2.0, 2.0, 4.0], VIOLET),
        ("Red curve", [2.0; 4], CORAL),
    ];
    let curves = (0..).zip(cases).map(|(i, (name, inner, color))| {
        let knots = [&[0.0; 3][..], &inner, &[5.0; 3]].concat();
        let points = plane(&points, (f64::from(i % 2) * 9.0, f64::from(i / 2) * -4.8));
        named_spline(name, &BSpline::new(3, points, knots)?, color)
    });
    let overlays = captioned(Caption::Knots, &[Show::Polygon, Show::Knots, Show::Basis]);
    Ok((lesson, Scene::new(curves.collect::<Result<_>>()?), overlays))
}

pub fn corner_cutting() -> Result<Content> {
    let lesson = "These four curves are the same curve. Inserting a knot replaces a corner of the control polygon by a \
                  cut across it and leaves the shape alone. Halve every span again and again, and the polygon closes \
                  in on the curve. Select one and press I to insert a knot at the parameter.";
    let points = plane(&[(0.0, 0.0), (0.4, 3.4), (3.6, 3.4), (2.6, 0.0), (6.4, 0.0), (6.0, 3.2)], (0.0, 0.0));
    let (mut spline, mut curves) = (BSpline::clamped(2, points)?, Vec::new());
    for (i, color) in (0..).zip([BLUE, TEAL, VIOLET, CORAL]) {
        let place = DAffine3::from_translation(dvec3(f64::from(i % 2) * 8.0, f64::from(i / 2) * -4.8, 0.0));
        curves.push(named_spline(&format!("Round {i}"), &spline.transformed(&place)?, color)?);
        let knots = spline.knots().values();
        let middles: Vec<f64> = spline.knots().spans().map(|span| knots[span].midpoint(knots[span + 1])).collect();
        spline = spline.insert_knots(&middles)?;
    }
    Ok((lesson, Scene::new(curves), captioned(Caption::Points, &[Show::Polygon])))
}

pub fn periodic() -> Result<Content> {
    let lesson = "A clamped curve whose last point is its first does meet itself, but at a corner. A periodic curve \
                  wraps its points and knots round instead, so it has no ends and is C2 all the way. Select one and \
                  switch Closed to compare.";
    let star = |x: f64| -> Vec<DVec3> {
        let corner = |i: u8| (f64::from(i) * TAU / 10.0).sin_cos();
        (0..10).map(|i| dvec3(corner(i).0, corner(i).1, 0.0) * [3.4, 1.5][usize::from(i % 2)] + DVec3::X * x).collect()
    };
    let mut repeated = star(0.0);
    repeated.push(repeated[0]);
    let curves = vec![
        named_spline("Red curve", &BSpline::clamped(3, repeated)?, CORAL)?,
        named_spline("Teal curve", &BSpline::uniform_periodic(3, star(7.5))?, TEAL)?,
    ];
    Ok((lesson, Scene::new(curves), captioned(Caption::Ends, &[Show::Polygon, Show::Knots])))
}

pub fn conics() -> Result<Content> {
    let lesson = "A weight pulls the curve towards its point. On a quadratic, a middle weight below 1 gives an ellipse, \
                  1 a parabola and more a hyperbola. With 0.707 on the corners of a square the circle is exact, which \
                  no polynomial can be. Click a point and drag its Weight.";
    let cases = [("Teal arc", 0.4, TEAL), ("Blue arc", 1.0, BLUE), ("Violet arc", 4.0, VIOLET)];
    let mut curves = Vec::new();
    for (i, (name, weight, color)) in (0..).zip(cases) {
        let points = plane(&[(0.0, 0.0), (2.0, 3.4), (4.0, 0.0)], (f64::from(i) * 5.0, 0.0));
        curves.push(named(name, Shape::Bezier { degree: None, points, weights: Some(vec![1.0, weight, 1.0]) }, color)?);
    }
    let square = [(2, 0), (2, 2), (0, 2), (-2, 2), (-2, 0), (-2, -2), (0, -2), (2, -2), (2, 0)];
    let square = square.map(|(x, y)| (f64::from(x), f64::from(y)));
    for (name, weight, x, color) in [("Gold loop", FRAC_1_SQRT_2, 4.0, GOLD), ("Red loop", 1.0, 10.0, CORAL)] {
        let weights = Some((0..9).map(|i| [1.0, weight][i % 2]).collect());
        curves.push(named(name, Shape::Bezier { degree: Some(2), points: plane(&square, (x, -3.6)), weights }, color)?);
    }
    Ok((lesson, Scene::new(curves), captioned(Caption::Conic, &[Show::Polygon])))
}

pub fn wiggle() -> Result<Content> {
    let lesson = "Both curves pass through the same eleven points. The single polynomial of degree 10 swings wildly \
                  near its ends (Runge's phenomenon), and every point moves all of it. The natural spline is ten \
                  cubics that bend as little as they can. Drag a point on each.";
    let bell: Vec<_> = (-5..=5).map(f64::from).map(|x| (x * 0.7, 3.0 / (1.0 + x * x))).collect();
    let curves = vec![
        named("Polynomial", Shape::Lagrange { points: plane(&bell, (0.0, 0.0)) }, CORAL)?,
        named("Natural cubic spline", Shape::Natural { points: plane(&bell, (8.5, 0.0)), closed: false }, TEAL)?,
    ];
    Ok((lesson, Scene::new(curves), captioned(Caption::Family, &[Show::Polygon])))
}

pub fn curvature() -> Result<Content> {
    let lesson = "The teeth of a comb grow with the curvature, and show what the eye misses. Both curves pass through \
                  the same points and look smooth, but the Catmull-Rom curve on the left is only C1: its comb jumps \
                  at each point. The natural spline is C2, so its comb is unbroken.";
    let points = [(0.4, -3.4), (2.4, -1.6), (1.3, 0.6), (0.9, 3.4), (-1.9, 2.2), (-2.2, -1.6)];
    let catmull_rom = Shape::CatmullRom { points: plane(&points, (0.0, 0.0)), tension: 0.5, alpha: 0.0, closed: true };
    let curves = vec![
        named("Catmull-Rom", catmull_rom, CORAL)?,
        named("Natural cubic spline", Shape::Natural { points: plane(&points, (7.5, 0.0)), closed: true }, BLUE)?,
    ];
    Ok((lesson, Scene::new(curves), showing(&[Show::Polygon, Show::Comb])))
}

pub fn steps() -> Result<Content> {
    let lesson = "Three polylines keep the same tolerance from the grey curve. Uniform steps are as fine everywhere as \
                  the sharpest bend needs. Midpoint halves until a piece is flat. Adaptive steps follow the curvature \
                  and need the fewest lines. Select the grey curve and press M to compare them live.";
    let points = plane(&[(0.0, 0.0), (0.5, 14.0), (5.5, 9.0), (-1.5, 3.0), (4.0, 0.0)], (0.0, 0.0));
    let spline = BSpline::bezier(points)?;
    let methods = METHODS.into_iter().zip([TEAL, GOLD, CORAL]);
    let mut curves = vec![named_spline("The curve", &spline, GREY)?];
    for (i, ((method, name), color)) in (1..).zip(methods) {
        let moved = spline.transformed(&DAffine3::from_translation(DVec3::X * f64::from(i) * 5.0))?;
        for run in flatten(&[Curve::from(moved)], &FlattenOptions::new(0.04).with_method(method))? {
            curves.push(named(name, Shape::Polyline { points: run.points, closed: false }, color)?);
        }
    }
    Ok((lesson, Scene::new(curves), captioned(Caption::Lines, &[Show::Polygon])))
}
