//! Lessons that work an algorithm through, with live numbers under the canvas.

use anyhow::Result;
use loftline::scene::{Curve, Scene, Shape};
use loftline::spline::BSpline;

use super::{BLUE, CORAL, Content, GOLD, GREY, TEAL, VIOLET, named, named_spline, pen, plane, showing};
use crate::overlay::{Arguments, Caption, Criterion, Show, Study};

/// The `curves` with the first one selected, and its parameter `at`.
fn on_first(lesson: &'static str, curves: Vec<Curve>, show: &[Show], at: f64, study: Study) -> Content {
    (lesson, Scene::new(curves), Arguments { curve: Some(0), at: Some(at), study, ..showing(show) })
}

fn bezier(name: &str, points: &[(f64, f64)], offset: (f64, f64)) -> Result<Curve> {
    named(name, Shape::Bezier { degree: None, points: plane(points, offset), weights: None }, GREY)
}

fn wave() -> Result<Vec<Curve>> {
    let points = [(0.0, 0.0), (1.0, 4.2), (5.0, 5.0), (7.0, -0.4), (11.5, 0.0), (12.5, 4.8), (16.5, 3.6)];
    Ok(vec![named_spline("Cubic B-spline", &BSpline::clamped(3, plane(&points, (0.0, 0.0)))?, GREY)?])
}

pub fn basis() -> Result<Content> {
    let lesson = "A point of the curve is a mix of control points, and the basis functions say how much of each. Every \
                  function has its point's colour. Drag the orange ring along the curve, or press Play: at most four are \
                  above zero at a time.";
    Ok(on_first(lesson, wave()?, &[Show::Polygon, Show::Basis, Show::Blend], 1.6, Study::default()))
}

pub fn cox_de_boor() -> Result<Content> {
    let lesson = "A function of degree 0 is 1 on one span. Each higher one adds two neighbours of the degree below \
                  (dashed), one under a rising ramp and one under a falling ramp, and so gains a span and gets smoother. \
                  Choose the Degree from 0 up, and click a point to follow its function.";
    let study = Study { level: Some(2), ..Study::default() };
    let (lesson, scene, overlays) =
        on_first(lesson, wave()?, &[Show::Polygon, Show::Basis, Show::Recursion], 1.6, study);
    Ok((lesson, scene, Arguments { point: Some(3), ..overlays }))
}

pub fn hull() -> Result<Content> {
    let lesson = "A mix with no negative share cannot leave the convex hull of what is mixed. So each span lies inside \
                  the hull of its own four points, which lets a program cull or bound it unseen. Try to drag the bright \
                  span out, or put its four points in a line.";
    Ok(on_first(lesson, wave()?, &[Show::Polygon, Show::Hull, Show::Blend], 1.6, Study::default()))
}

pub fn blossom() -> Result<Content> {
    let lesson = "Give each round of de Casteljau's construction its own ratio, and the result is the blossom. The order \
                  does not matter, and each argument alone moves it along a line. Make all three equal to land on the \
                  curve, or make each 0 or 1 to land on a control point.";
    let curve = bezier("Cubic Bézier", &[(0.0, 0.0), (1.5, 6.0), (9.0, 6.5), (12.0, 0.5)], (0.0, 0.0))?;
    let study = Study { blossom: vec![0.25, 0.8, 0.4], ..Study::default() };
    Ok(on_first(lesson, vec![curve], &[Show::Polygon, Show::Blossom], 0.85, study))
}

pub fn derivatives() -> Result<Content> {
    let lesson = "The velocity x' is tangent to the curve, and the acceleration x'' says how it changes. Drawn from one \
                  origin, the velocities trace the hodograph: a spline of one degree less, whose control points are the \
                  sides of the polygon. Press Play. Where it meets its origin, the curve has a cusp.";
    let curve = bezier("Cubic Bézier", &[(0.0, 0.0), (1.0, 5.0), (6.0, 6.0), (8.0, 1.0)], (0.0, 0.0))?;
    Ok(on_first(lesson, vec![curve], &[Show::Polygon, Show::Derivatives], 0.3, Study::default()))
}

pub fn degree_raising() -> Result<Content> {
    let lesson = "A cubic is also a quartic, with one more control point. Each raise cuts every corner of the polygon and \
                  leaves the curve alone. Press More: the polygon closes in, though far more slowly than by inserting \
                  knots. R raises the curve itself.";
    let curve = bezier("Bézier curve", &[(0.0, 0.0), (1.0, 7.0), (12.0, 7.0), (10.0, 0.0)], (0.0, 0.0))?;
    Ok(on_first(lesson, vec![curve], &[Show::Polygon, Show::Raised], 0.5, Study::default()))
}

pub fn matrix() -> Result<Content> {
    let lesson = "Every cubic piece is U·M·G: the powers of u, a basis matrix, and four points or tangents. Only M tells \
                  one family from another, and U·M gives each row of G its share. Click each curve to see its matrix, \
                  and drag the orange ring.";
    let outline = [(0.0, 0.0), (0.8, 3.2), (3.6, 3.6), (4.6, 0.4)];
    let at = |place: u8| plane(&outline, (f64::from(place % 2) * 8.0, f64::from(place / 2) * -5.4));
    let tangents = plane(&[(2.4, 9.6), (3.0, -6.0)], (0.0, 0.0));
    let curves = vec![
        named("Blue curve", Shape::Bezier { degree: None, points: at(0), weights: None }, BLUE)?,
        named("Gold curve", Shape::Hermite { points: vec![at(1)[0], at(1)[3]], tangents }, GOLD)?,
        named("Teal curve", Shape::CatmullRom { points: at(2), tension: 0.5, alpha: 0.0, closed: false }, TEAL)?,
        named_spline("Violet curve", &BSpline::new(3, at(3), (0..6).map(f64::from).collect())?, VIOLET)?,
    ];
    let study = Study { caption: Caption::Family, ..Study::default() };
    Ok((lesson, Scene::new(curves), Arguments { study, ..showing(&[Show::Polygon, Show::Matrix, Show::Names]) }))
}

fn subdivided(lesson: &'static str, criterion: Criterion) -> Result<Content> {
    let curve = bezier("The true curve", &[(0.0, 0.0), (16.0, 0.0), (19.0, 10.0), (7.0, 8.0)], (0.0, 0.0))?;
    let study = Study { criterion, tolerance: Some(0.2), longest: Some(4.0), step: Some(0), ..Study::default() };
    Ok(on_first(lesson, vec![curve.with_style(pen(BLUE, 1.5))], &[Show::Polygon, Show::Subdivision], 0.5, study))
}

pub fn by_length() -> Result<Content> {
    let lesson = "To draw a curve with lines, test a piece: if it is short enough, draw its chord, and if not, halve it \
                  and test each half. Press Step or Play. Length spends lines on the straight stretch, and may still \
                  leave the grey band of tolerance in the bend.";
    subdivided(lesson, Criterion::Length)
}

pub fn by_flatness() -> Result<Content> {
    let lesson = "Now a piece passes when its control points lie within the tolerance of its chord. The curve is inside \
                  their hull, so the lines keep to the grey band, and they are short only where it bends. This is the idea of \
                  the Midpoint method. Press Step or Play, then narrow the Band.";
    subdivided(lesson, Criterion::Flatness)
}

pub fn traps() -> Result<Content> {
    let lesson = "The naive tests look only at the midpoint or at the chord's length, and accept one line for the first \
                  three curves. Click each, and untick Naive test to use the control points, which bound the whole piece. At \
                  the cusp, a test on angles would never end.";
    let cases: [(&str, &[_], _); 4] = [
        ("Midpoint on the chord", &[(0.0, 0.0), (20.0, 45.0), (40.0, -45.0), (60.0, 0.0)], (0.0, 0.0)),
        ("Chord of no length", &[(0.0, 0.0), (0.0, 60.0), (0.0, -60.0), (0.0, 0.0)], (88.0, 0.0)),
        ("Overshoot", &[(0.0, 0.0), (0.0, 0.0), (90.0, 0.0), (36.0, 0.0)], (116.0, 0.0)),
        ("Cusp", &[(0.0, 0.0), (60.0, 60.0), (0.0, 60.0), (60.0, 0.0)], (190.0, -22.0)),
    ];
    let curves = cases.map(|(name, points, offset)| Ok(bezier(name, points, offset)?.with_style(pen(CORAL, 1.5))));
    let study = Study { is_naive: true, tolerance: Some(2.5), longest: Some(40.0), ..Study::default() };
    Ok(on_first(lesson, curves.into_iter().collect::<Result<_>>()?, &[Show::Subdivision, Show::Names], 0.5, study))
}
