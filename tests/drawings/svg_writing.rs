//! SVG with curves, read back.

use loftline::formats::{ReadOptions, read, write_svg};
use loftline::glam::{DVec3, dvec3};
use loftline::scene::{Curve, Scene, Units};
use loftline::spline::{BSpline, Bounds};
use loftline::text::Fonts;

use super::support::*;

fn with_details(bytes: &[u8]) -> Scene {
    read(bytes, "svg", &ReadOptions::default().with_details(true).with_fonts(Fonts::Embedded)).unwrap().scene
}

/// The scene that comes back, and how many segments were approximated.
fn round_trip(scene: &Scene, tolerance: f64) -> (Scene, usize) {
    let mut bytes = Vec::new();
    let written = write_svg(scene, tolerance, &mut bytes).unwrap();
    (with_details(&bytes), written.approximated)
}

/// On a page whose corner is the origin, so that coordinates come back as they are.
fn on_page(spline: BSpline) -> Scene {
    let mut scene = Scene::new(vec![spline.into()]);
    (scene.units, scene.page) = (Some(Units::Pixels), Bounds::of([DVec3::ZERO, dvec3(99.0, -99.0, 0.0)]));
    scene
}

fn distance(a: &Curve, b: &Curve) -> f64 {
    let one_way = |from: &Curve, to: &Curve| {
        samples(from).into_iter().map(|point| to.spline().closest_point(point).unwrap().distance).fold(0.0, f64::max)
    };
    one_way(a, b).max(one_way(b, a))
}

#[test]
fn lines_beziers_and_ellipses_are_exact_in_any_degree() {
    let (center, x_axis, y_axis) = (dvec3(40.0, -30.0, 0.0), dvec3(20.0, 5.0, 0.0), dvec3(7.0, -11.0, 0.0));
    let corner = BSpline::bezier(vec![center, center + x_axis, center + y_axis]).unwrap();
    for spline in [
        BSpline::circle(center, 9.0).unwrap(),
        BSpline::ellipse_arc(center, x_axis, y_axis, 0.3, 4.0).unwrap().raise_degree(2).unwrap(),
        BSpline::ellipse(center, y_axis, x_axis).unwrap(),
        corner.clone().with_weights(vec![1.0, 0.2, 4.0]).unwrap(),
        corner.with_weights(vec![1.0, 2.0, 4.0]).unwrap(),
        BSpline::uniform_periodic(3, vec![center, x_axis, y_axis, DVec3::ZERO]).unwrap().raise_degree(1).unwrap(),
    ] {
        let scene = on_page(spline);
        let (again, approximated) = round_trip(&scene, 1.0);
        assert!(approximated == 0 && distance(&scene.curves[0], &again.curves[0]) < 1e-8, "{scene:?}");
        assert_eq!(again.curves[0].spline().is_closed(), scene.curves[0].spline().is_closed());
    }
}

#[test]
fn any_other_curve_is_within_the_tolerance() {
    let zigzag = |count| (0..count).map(|i| dvec3(9.0 * f64::from(i), -50.0 * f64::from(i % 2), 0.0)).collect();
    let hyperbola = BSpline::bezier(zigzag(3)).unwrap().with_weights(vec![1.0, 5.0, 1.0]).unwrap();
    for scene in [hyperbola, BSpline::clamped(7, zigzag(10)).unwrap()].map(on_page) {
        for tolerance in [0.1, 1e-4] {
            let (again, approximated) = round_trip(&scene, tolerance);
            assert!(approximated > 0 && distance(&scene.curves[0], &again.curves[0]) <= tolerance);
        }
    }
}

#[test]
fn paint_clips_groups_and_layers_come_back() {
    let scene = with_details(include_bytes!("fixtures/badge.svg"));
    let (again, approximated) = round_trip(&scene, 1.0);
    assert_eq!((approximated, again.curves.len(), &again.hidden_layers), (0, scene.curves.len(), &scene.hidden_layers));
    let look = |curve: &Curve| {
        let shadings = curve.fill().and_then(|fill| fill.shading.as_ref()).into_iter().chain(&curve.style.shading);
        let groups = curve.group.iter().flat_map(|group| group.ancestors());
        let groups = groups
            .map(|group| (group.opacity(), group.clip().map(|clip| (clip[0].rule, clip[0].contours[0].bounds()))));
        let stroke = curve.is_stroked.then_some((
            curve.style.color,
            curve.style.width,
            &curve.style.dash,
            curve.style.dash_offset,
        ));
        let fill = curve.fill().map(|fill| (fill.color, fill.rule));
        let all = (&curve.name, &curve.layer, stroke, fill, shadings.collect::<Vec<_>>(), groups.collect::<Vec<_>>());
        // Rounded, since the page goes through millimetres.
        format!("{all:.6?}").replace("-0.000000", "0.000000")
    };
    for (old, new) in scene.curves.iter().zip(&again.curves) {
        assert_eq!(look(old), look(new));
        assert!(distance(old, new) < 1e-8);
    }
}
