//! Jobs as G-code, DXF and SVG, and exact curves as DXF's simplest entities.

use loftline::cut::{Selector, Settings};
use loftline::formats::{DxfVersion, PolylineFormat, WriteOptions, write_dxf_entities, write_job};
use loftline::glam::DAffine3;
use loftline::scene::Color;

use super::machine::written;
use super::*;

/// Its lower left corner is at 0, 0.
fn part() -> Scene {
    let blob =
        BSpline::uniform_periodic(3, space(&[[20.0, 9.0], [40.0, 4.0], [45.0, 25.0], [30.0, 15.0], [22.0, 28.0]]));
    let hook = BSpline::arc(DVec3::new(10.0, 22.0, 0.0), 5.0, 1.0, -5.0).unwrap();
    scene([
        on_layer(rectangle([0.0, 0.0], [50.0, 30.0]), "A"),
        on_layer(circle([8.0, 8.0], 1.6), "A"),
        on_layer(blob.unwrap().into(), "B"),
        hook.into(),
    ])
}

fn paths(scene: &Scene, shift: DVec2) -> Vec<Vec<DVec2>> {
    scene
        .curves
        .iter()
        .map(|curve| sampled(curve.spline(), TOLERANCE).iter().map(|point| point + shift).collect())
        .collect()
}

#[test]
fn every_format_holds_the_tolerance_and_the_order_with_arcs_and_without() {
    let drawing = part();
    for has_arcs in [true, false] {
        let job = Job::plan(&drawing, &in_place(|options| options.has_arcs = has_arcs)).unwrap();
        assert_cuts(&job, &drawing.curves);
        for (format, version) in [
            (PolylineFormat::Dxf, DxfVersion::R12),
            (PolylineFormat::Dxf, DxfVersion::R2004),
            (PolylineFormat::Svg, DxfVersion::R12),
        ] {
            let text = written(&job, format, &WriteOptions::default().with_dxf_version(version));
            let mut back = read(&text, format.extension());
            back.convert_units(Units::Millimeters).unwrap();
            assert_within(
                &paths(&back, DVec2::Y * if format == PolylineFormat::Svg { 30.0 } else { 0.0 }),
                &drawing.curves,
                TOLERANCE,
            );
            assert!(
                back.curves
                    .iter()
                    .zip(&job.cuts)
                    .all(|(curve, cut)| (curve.spline().length(1e-6) - cut.length()).abs() < 0.01)
            );
            assert_eq!(text.contains("\nCIRCLE\n") || text.contains(" A"), has_arcs);
        }
    }
    assert!(write_job(PolylineFormat::Csv, &plan(&drawing), &WriteOptions::default(), &mut Vec::new()).is_err());
}

#[test]
fn far_and_fine_jobs_keep_their_lines_short_and_their_radii_modest() {
    let far = scene([circle([-9e6, -9e6], 4e4)]);
    let job =
        Job::plan(&far, &in_place(|options| (options.tolerance, options.settings.feed) = (1e-4, 1_234_567.123_456)))
            .unwrap();
    assert!(written(&job, PolylineFormat::Gcode, &WriteOptions::default()).lines().all(|line| line.len() < 80));
    let flat = scene([BSpline::arc_between(DVec3::ZERO, DVec3::X * 900.0, DVec3::Z, 1e-3).unwrap().into()]);
    assert!(plan(&flat).cuts[0].path.bulges.iter().all(|&bulge| bulge == 0.0));
    assert_cuts(&plan(&flat), &flat.curves);
}

#[test]
fn layers_and_colours_have_their_own_feed_power_and_passes() {
    let (mut drawing, red) = (part(), Color::rgb(255, 0, 0));
    drawing.curves[3].style.color = Some(red);
    let settings = |feed, power, passes| {
        let mut settings = Settings::default();
        (settings.feed, settings.power, settings.passes) = (feed, Some(power), passes);
        settings
    };
    let overrides = vec![
        (Selector::Layer("B".to_owned()), settings(2000.0, 150.0, 3)),
        (Selector::Color(red), settings(500.0, 90.0, 2)),
    ];
    let job = Job::plan(&drawing, &in_place(|options| options.overrides = overrides)).unwrap();
    let cuts = machine::run(&job);
    for (curve, feed, power, passes) in [(2, 2000.0, 150.0, 3.0), (3, 500.0, 90.0, 2.0)] {
        let cut = cuts.iter().find(|cut| (cut.feed, cut.power) == (feed, power)).unwrap();
        let length: f64 = cut.points.array_windows().map(|[from, to]| from.distance(*to)).sum();
        assert!((length / drawing.curves[curve].spline().length(1e-6) - passes).abs() < 0.01);
        assert_eq!(cut.points.first(), cut.points.last());
    }
    assert_eq!((cuts[3].feed, cuts[3].power), (1000.0, 1000.0));
    let minutes =
        job.cuts.iter().map(|cut| cut.length() / cut.settings.feed).sum::<f64>() + job.travel_length() / 6000.0;
    assert!((job.time(6000.0).as_secs_f64() - 60.0 * minutes).abs() < 1e-6);
}

#[test]
fn the_power_goes_into_the_tool_lines_and_names_stay_text() {
    let drawing = scene([on_layer(circle([0.0, 0.0], 5.0), "a) G0 X9\n!é")]);
    let program = |on: &str, power| {
        let job = Job::plan(&drawing, &in_place(|options| options.settings.power = power)).unwrap();
        written(&job, PolylineFormat::Gcode, &WriteOptions::default().with_tool(on, "M5"))
    };
    assert!(program("M4 s 80.5 (S1) ; S2", Some(300.0)).contains("\nM4 s300 (S1) ; S2\n"));
    assert!(program("M3 S90", None).contains("\nM3 S90\n") && program("M4", None).contains("\nS1000\nM4\n"));
    assert!(!program("G1 Z0 F500", None).contains('S'));
    assert!(program("M3", None).contains("\n(layer a__G0_X9__e)\n"));
    let options = WriteOptions::default().with_tool("M3 (é)", "M5");
    assert!(write_job(PolylineFormat::Gcode, &plan(&drawing), &options, &mut Vec::new()).is_err());
}

#[test]
fn exact_lines_arcs_and_circles_are_written_as_those_entities() {
    let tilt = |curve: &Curve| Curve::from(curve.spline().transformed(&DAffine3::from_rotation_x(1.0)).unwrap());
    let mut drawing = part();
    let slot = [
        drawing.curves[3].spline().clone(),
        BSpline::line(drawing.curves[3].spline().points()[0], DVec3::ZERO).unwrap(),
    ];
    let oval = BSpline::ellipse(DVec3::ZERO, DVec3::X * 5.0, DVec3::Y * 5.000_01).unwrap();
    let more = [
        tilt(&drawing.curves[1]),
        tilt(&polyline(&[[0.0, 1.0], [2.0, 3.0]])),
        BSpline::join(&[slot[0].reversed(), slot[1].clone()]).unwrap().into(),
        oval.into(),
    ];
    drawing.curves.extend(more);
    let mut bytes = Vec::new();
    write_dxf_entities(&drawing, &mut bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let kinds = text.lines().filter(|line| ["LINE", "ARC", "CIRCLE", "LWPOLYLINE", "SPLINE"].contains(line));
    assert!(kinds.eq(["LWPOLYLINE", "CIRCLE", "SPLINE", "ARC", "CIRCLE", "LINE", "LWPOLYLINE", "SPLINE"]));
    for (back, curve) in read(&text, "dxf").curves.iter().zip(&drawing.curves) {
        let ([start, end], spline) = (back.spline().domain(), curve.spline());
        let points =
            (0..=20).map(|step| back.spline().eval((start + (end - start) * f64::from(step) / 20.0).min(end)).unwrap());
        assert!(points.into_iter().all(|point| spline.closest_point(point).unwrap().distance < 1e-7));
        assert!((back.spline().length(1e-9) - spline.length(1e-9)).abs() < 1e-7);
    }
}
