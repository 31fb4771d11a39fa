//! What a controller makes of a program.

use loftline::formats::PolylineFormat::{Gcode, Svg};
use loftline::formats::WriteOptions;
use loftline::glam::{DVec3, dvec3};
use loftline::scene::{Curve, Units};
use loftline::spline::BSpline;

use super::{circle, line, on_layer, options, scene, text, write};

fn polyline(points: &[[f64; 3]]) -> Curve {
    BSpline::polyline(points.iter().map(|&point| DVec3::from(point)).collect(), false).unwrap().into()
}

/// The program between its opening and its end, with `|` for the ends of lines.
fn body(curves: impl IntoIterator<Item = Curve>, options: &WriteOptions) -> String {
    let program = text(Gcode, &scene(Some(Units::Millimeters), curves), options);
    program.lines().skip(4).filter(|&line| line != "M2").collect::<Vec<_>>().join("|")
}

#[test]
fn the_tool_gets_a_power_and_the_feed_a_point() {
    let expected = "G0 X0.0 Y0.0|M3 S1000|G1 X1.0 Y0.0 F1000.0|M5";
    assert_eq!(body([line([0.0, 0.0], [1.0, 0.0])], &options()), expected);
}

#[test]
fn no_move_is_without_length() {
    let stuttering = polyline(&[[0.0, 0.0, 0.0], [-1e-6, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 0.0, 5.0], [1.0, 2.0, 5.0]]);
    let upright = polyline(&[[7.0, 7.0, 0.0], [7.0, 7.0, 5.0]]);
    let curves = [stuttering, upright, line([1.0, 2.0], [3.0, 2.0]), line([9.0, 9.0], [9.0, 9.0])];
    let expected = "G0 X0.0 Y0.0|M3|G1 X1.0 Y0.0 F5.0|G1 X1.0 Y2.0|M5|M3|G1 X3.0 Y2.0 F5.0|M5|G0 X9.0 Y9.0|M3|M5";
    let options = options().with_feed(5.0);
    assert_eq!(body(curves.clone(), &options.clone().with_tool("M3", "M5")), expected);
    for parking in ["g0x0 y0", "G28", "M98 P1", "PEN_UP"] {
        assert!(body(curves.clone(), &options.clone().with_tool("M3", parking)).contains("G0 X1.0 Y2.0"), "{parking}");
    }
}

#[test]
fn the_end_of_a_layer_is_marked() {
    let program = body([on_layer(circle(1.0), "Découpe"), circle(2.0)], &options());
    assert!(program.starts_with("(layer Decoupe)|") && program.contains("|M5|(no layer)|G0"), "{program}");
}

#[test]
fn given_lines_and_feeds_that_would_do_something_else_are_warned_of() {
    let pen = || options().with_tool("G1 Z-1 F200", "G0 Z5");
    for (units, options, expected) in [
        (Units::Inches, pen(), Some("inches (G20), like the drawing, and so are the given Z-1 F200 Z5;")),
        (Units::Feet, options().with_feed(600.0), Some("the given F600;")),
        (Units::Inches, options().with_tool("M4 S800 (Z9) ; F1", "G0 Z0"), None),
        (Units::Inches, options(), None),
        (Units::Millimeters, pen(), None),
        (Units::Millimeters, options().with_tool("g20", "M5"), Some("switch to G20")),
        (Units::Millimeters, options().with_tool("M03", "M5"), Some("without a speed or power")),
    ] {
        let warnings = write(Gcode, &scene(Some(units), [circle(1.0)]), &options).1.warnings;
        assert!(expected.map_or(warnings.is_empty(), |text| warnings[0].contains(text)), "{expected:?}: {warnings:?}");
    }
}

#[test]
fn lines_that_coincide_from_above_are_warned_of() {
    // The rims start at different angles and run opposite ways, so they share no vertex.
    let rim = |z: f64, radius: f64, start: f64, turns: f64| -> Curve {
        BSpline::arc(dvec3(0.0, 0.0, z), radius, start, turns * std::f64::consts::TAU).unwrap().into()
    };
    let warned = |curves: Vec<Curve>| {
        let scene = scene(Some(Units::Millimeters), curves);
        let [first, second] = [Gcode, Svg].map(|format| write(format, &scene, &options()).1.warnings.get(1).cloned());
        assert_eq!(first, second);
        first
    };
    assert!(warned(vec![rim(0.0, 9.0, 0.0, 1.0), rim(3.0, 9.0, 0.4, -1.0)]).unwrap().ends_with("100% of the length"));
    let partly = vec![rim(0.0, 9.0, 0.0, 1.0), rim(3.0, 9.0, 0.4, -1.0), rim(3.0, 18.0, 0.0, 1.0)];
    assert!(warned(partly).unwrap().ends_with("50% of the length"));
    assert_eq!(warned(vec![rim(0.0, 9.0, 0.0, 1.0), rim(3.0, 8.9, 0.4, -1.0), line([0.0, -20.0], [0.0, 20.0])]), None);
}
