use loftline::formats::PolylineFormat::{self, Csv, Gcode, Json, Obj, Svg};
use loftline::formats::write_polylines;
use loftline::glam::{DVec2, DVec3, dvec2, dvec3};
use loftline::scene::{Color, Curve, Style, Units};
use loftline::spline::BSpline;

use super::{HOSTILE, TOLERANCE, circle, csv_rows, flattened, line, on_layer, options, read_back, scene, text, write};

/// Long enough to be formatted in several parts.
fn long_loop() -> Curve {
    let point = |i: u32| dvec3(f64::from(i) / 7.0, f64::from(i % 2) * 0.3 - 0.1, 0.0);
    BSpline::polyline((0..2 << 14).map(point).collect(), true).unwrap().into()
}

fn hostile() -> Curve {
    let mut curve = on_layer(line([0.0, 0.0], [1.0, 1.0]), HOSTILE);
    curve.name = Some(HOSTILE.to_owned());
    curve
}

fn moves(program: &str) -> Vec<DVec2> {
    let word = |line: &str, axis| line.split(' ').find_map(|word| word.strip_prefix(axis)?.parse().ok());
    let moves = program.lines().filter(|line| line.starts_with('G'));
    moves.filter_map(|line| Some(dvec2(word(line, 'X')?, word(line, 'Y')?))).collect()
}

#[test]
fn csv_reads_back_bit_for_bit() {
    let scene = scene(None, [circle(1e-3), long_loop(), hostile()]);
    let mut expected = Vec::new();
    for (index, polyline) in flattened(&scene).iter().enumerate() {
        let row = |(&u, point): (&f64, &DVec3)| vec![index as f64, polyline.curve as f64, u, point.x, point.y, point.z];
        expected.extend(polyline.parameters.iter().zip(&polyline.points).map(row));
    }
    let file = text(Csv, &scene, &options());
    assert!(file.starts_with("polyline,curve,u,x,y,z\n"));
    assert!(csv_rows(&file) == expected);
}

#[test]
fn json_is_a_scene_file_of_polylines() {
    let style = Style::default().with_color(Color([1, 2, 3, 4])).with_dash([3.0, 1.0]);
    let original = scene(Some(Units::Feet), [circle(2.0).with_style(style.clone()), hostile()]);
    let copy = read_back(&write(Json, &original, &options()).0, Json);
    assert_eq!(copy.curves[0].spline().points(), flattened(&original)[0].points);
    assert_eq!((copy.units, &copy.curves[0].style), (original.units, &style));
    assert_eq!(copy.curves[1].name.as_deref(), Some(HOSTILE));
}

#[test]
fn obj_lines_index_their_own_vertices() {
    let scene = scene(None, [hostile(), long_loop(), circle(1.0)]);
    let (mut vertices, mut lines) = (Vec::new(), Vec::<Vec<DVec3>>::new());
    for row in text(Obj, &scene, &options()).lines() {
        match row.split(' ').collect::<Vec<_>>().as_slice() {
            ["v", x, y, z] => vertices.push(DVec3::from([x, y, z].map(|value| value.parse().unwrap()))),
            ["l", indices @ ..] => {
                lines.push(indices.iter().map(|i| vertices[i.parse::<usize>().unwrap() - 1]).collect())
            }
            ["o" | "g", name] => assert!(!name.contains(['#', '\\']), "{name}"),
            other => assert_eq!(other[0], "#"),
        }
    }
    assert!(lines.iter().eq(flattened(&scene).iter().map(|polyline| &polyline.points)));
}

#[test]
fn svg_has_its_true_size_and_the_right_way_up() {
    let scene = scene(Some(Units::Inches), [line([5e8, 1.0], [5e8 + 4.0, 3.0])]);
    let file = text(Svg, &scene, &options());
    let document = roxmltree::Document::parse(&file).unwrap();
    let numbers =
        |text: &str| text.split([' ', ',', 'M', 'L', 'm']).filter_map(|n| n.parse().ok()).collect::<Vec<f64>>();
    let root = document.root_element();
    let (width, view) = (root.attribute("width").unwrap(), numbers(root.attribute("viewBox").unwrap()));
    assert!(width.ends_with("mm") && (numbers(width)[0] / view[2] - 25.4).abs() < 1e-12);
    let path = numbers(root.first_element_child().unwrap().attribute("d").unwrap());
    assert!(dvec2(path[2] - path[0], path[3] - path[1]).abs_diff_eq(dvec2(4.0, -2.0), 1e-4));
    assert!(path[0] > 0.0 && path[2] < view[2] && view[2] < 4.1);
}

#[test]
fn svg_has_one_group_for_each_layer_and_names_stay_text() {
    let scene = scene(None, [hostile(), circle(1.0), on_layer(long_loop(), "b"), hostile()]);
    let file = text(Svg, &scene, &options());
    let document = roxmltree::Document::parse(&file).unwrap();
    let elements: Vec<_> = document.descendants().filter(roxmltree::Node::is_element).collect();
    let tags: Vec<_> = elements.iter().map(|element| element.tag_name().name()).collect();
    assert_eq!(tags, ["svg", "g", "path", "title", "path", "title", "path", "g", "path"]);
    assert_eq!(elements[3].text().unwrap(), HOSTILE.replace(char::is_control, " "));
    let outline = elements[8].attribute("d").unwrap();
    assert!(outline.ends_with('Z') && outline.matches(',').count() == 2 << 14);
}

#[test]
fn gcode_is_a_whole_program() {
    let scene = scene(Some(Units::Centimeters), [on_layer(line([-1e-9, 0.1005], [-2.0, 3.0]), "Cut 1")]);
    let program = text(Gcode, &scene, &options().with_feed(600.0).with_tool("M4 S800\nG4 P0.1", "M5"));
    let expected = "(Polylines from Loftline)|G21|G90|M5|(layer Cut_1)|G0 X0.0 Y1.005|M4 S800|G4 P0.1|G1 X-20.0 Y30.0 F600.0|M5|M2|";
    assert_eq!(program.replace('\n', "|"), expected);
}

#[test]
fn gcode_rounds_within_its_share_of_the_tolerance() {
    for (units, scale, code) in
        [(Units::Millimeters, 1.0, "G21"), (Units::Feet, 12.0, "G20"), (Units::Meters, 1e3, "G21")]
    {
        let scene = scene(Some(units), [circle(7.3), line([1e-7, 5e8 + 0.123_456], [0.0, 0.0])]);
        let points: Vec<_> = flattened(&scene).into_iter().flat_map(|polyline| polyline.points).collect();
        for tolerance in [TOLERANCE, 1e-4] {
            let options = options().with_tolerance(tolerance);
            let program = text(Gcode, &scene, &options);
            assert!(program.contains(code) && moves(&program).len() == points.len());
            let error = |(written, point): (&DVec2, &DVec3)| (*written / scale).distance(point.truncate());
            assert!(moves(&program).iter().zip(&points).map(error).all(|error| error <= options.displacement(Gcode)));
        }
    }
}

#[test]
fn a_layer_cannot_leave_its_gcode_comment() {
    let program = text(Gcode, &scene(None, [hostile()]), &options());
    assert_eq!(moves(&program), [DVec2::ZERO, DVec2::ONE]);
    assert!(program.matches(')').count() == 2 && !program.contains(['!', '~', '?', ';', '%', '\0']), "{program}");
}

#[test]
fn flat_formats_warn_of_lost_heights_and_assumed_units() {
    let rising = Curve::from(BSpline::line(DVec3::ZERO, DVec3::ONE).unwrap());
    for format in PolylineFormat::all() {
        let warnings = |units, curve| write(format, &scene(units, [curve]), &options()).1.warnings.join(";");
        let flat = matches!(format, Svg | Gcode);
        assert_eq!(warnings(Some(Units::Meters), rising.clone()).contains("3D"), flat);
        assert_eq!(warnings(None, circle(1.0)).contains("no units"), flat);
        assert_eq!(warnings(Some(Units::Meters), circle(1.0)), "");
    }
}

#[test]
fn layers_and_names_that_differ_stay_apart() {
    let names = ["Layer 1", "Layer_1", "Layer\t1", "Layer\n1", "Резка", "Метка", "default", "unnamed", ""];
    let named = names.map(|name| {
        let mut curve = on_layer(circle(1.0), name);
        curve.name = Some(name.to_owned());
        curve
    });
    let scene = scene(None, named);
    for (format, start) in [(Obj, "g "), (Obj, "o "), (Gcode, "(layer "), (Svg, "<g ")] {
        let file = text(format, &scene, &options());
        let distinct: std::collections::HashSet<_> = file.lines().filter(|line| line.starts_with(start)).collect();
        assert_eq!(distinct.len(), names.len(), "{format}: {distinct:?}");
    }
    assert_eq!(read_back(&write(Obj, &scene, &options()).0, Obj).layers().len(), names.len());
}

#[test]
fn a_span_that_stands_still_gives_no_line() {
    let corners = [[0.0, 0.0], [0.0, 0.0], [5.0, 0.0], [5.0, 0.0], [5.0, 3.0], [5.0, 3.0]];
    let stuttering = BSpline::polyline(corners.map(|[x, y]| dvec3(x, y, 0.0)).to_vec(), false).unwrap();
    let rows = csv_rows(&text(Csv, &scene(None, [stuttering.into()]), &options()));
    let found: Vec<_> = rows.iter().map(|row| [row[3], row[4]]).collect();
    assert_eq!((found, rows[0][2], rows[2][2]), (vec![[0.0, 0.0], [5.0, 0.0], [5.0, 3.0]], 0.0, 5.0));
}

#[test]
fn what_a_format_loses_of_a_style_is_warned_of() {
    let colors = [Color::rgb(0, 0, 0), Color::rgb(9, 9, 9)];
    for format in PolylineFormat::all() {
        let warnings = |style| {
            let scene = scene(Some(Units::Meters), [circle(1.0).with_style(style)]);
            write(format, &scene, &options()).1.warnings.join(";")
        };
        assert_eq!(warnings(Style::default().with_dash([3.0])).contains("dashes"), !matches!(format, Svg | Json));
        assert_eq!(warnings(Style::default().with_dash([3.0, 0.0])), "");
        assert_eq!(warnings(Style::default().with_gradient(colors)).contains("gradients"), format == Svg);
        assert_eq!(warnings(Style::default().with_taper([1.0, 0.0])).contains("tapers"), format == Svg);
    }
}

#[test]
fn the_heights_in_a_warning_have_no_rounding_noise() {
    let rising = loftline::spline::BSpline::line([0.0, 0.0, -3e-16].into(), [1.0, 0.0, 1.375].into()).unwrap();
    let written = write(PolylineFormat::Svg, &scene(Some(Units::Inches), [rising.into()]), &options()).1;
    assert!(written.warnings[0].contains("z from 0 to 1.375,"), "{written:?}");
}

#[test]
fn polylines_of_another_scene_and_senseless_options_are_errors() {
    let (full, empty) = (scene(None, [circle(1.0)]), scene(None, []));
    for format in PolylineFormat::all() {
        assert!(write_polylines(format, &empty, &flattened(&full), &options(), &mut Vec::new()).is_err());
        assert!(write_polylines(format, &full, &[], &options().with_join(f64::NAN), &mut Vec::new()).is_err());
        assert_eq!(write(format, &empty, &options().with_join(1.0)).1.polylines, 0);
    }
}
