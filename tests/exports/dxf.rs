use std::collections::HashSet;

use loftline::formats::PolylineFormat::Dxf;
use loftline::formats::{DxfVersion, write_dxf};
use loftline::glam::dvec3;
use loftline::scene::{Color, Curve, Scene, Style, Units};
use loftline::spline::BSpline;

use super::{HOSTILE, circle, flattened, line, on_layer, options, read_back, scene, text, write};

const VERSIONS: [DxfVersion; 2] = [DxfVersion::R12, DxfVersion::R2004];

fn painted(curve: Curve, color: Color) -> Curve {
    curve.with_style(Style::default().with_color(color))
}

fn sample() -> Scene {
    let points = vec![dvec3(0.1, 0.0, 0.0), dvec3(4.0, 1e-7, 1.0), dvec3(5.0, 3.0, 2.0), dvec3(0.0, 5.0, -1.0)];
    let spatial = BSpline::periodic(3, points, &[0.0, 0.5, 2.0, 3.0, 5.0]).unwrap();
    let curves = [
        on_layer(painted(circle(3.0), Color::rgb(255, 0, 0)), "Cut"),
        on_layer(line([0.0, 0.0], [1.0 / 3.0, 5e8]), "Cut"),
        on_layer(spatial.with_weights(vec![1.0, 2.0, 0.5, 1.0]).unwrap().into(), "Sketch"),
        on_layer(BSpline::arc(dvec3(0.0, 0.0, 7.0), 2.0, 0.3, 2.0).unwrap().into(), "0"),
    ];
    scene(Some(Units::Inches), curves)
}

#[test]
fn polylines_keep_every_digit_their_layers_colours_units_and_closure() {
    let original = sample();
    for version in VERSIONS {
        let copy = read_back(&write(Dxf, &original, &options().with_dxf_version(version)).0, Dxf);
        assert_eq!((copy.units, copy.curves.len()), (original.units, original.curves.len()));
        for ((copy, curve), polyline) in copy.curves.iter().zip(&original.curves).zip(flattened(&original)) {
            assert_eq!(copy.spline().points(), polyline.points);
            assert_eq!(copy.spline().is_periodic(), polyline.is_closed());
            assert_eq!((&copy.layer, copy.style.color), (&curve.layer, curve.style.color));
        }
    }
}

#[test]
fn exact_splines_read_back_unchanged() {
    let (original, mut bytes) = (sample(), Vec::new());
    write_dxf(&original, &mut bytes).unwrap();
    assert_eq!(read_back(&bytes, Dxf), original);
}

#[test]
fn r12_has_the_nearest_colour_and_r2004_the_very_one() {
    let color = Color::rgb(250, 130, 3);
    let original = scene(None, [painted(circle(1.0), color)]);
    let through = |version| read_back(&write(Dxf, &original, &options().with_dxf_version(version)).0, Dxf);
    let colors = VERSIONS.map(|version| through(version).curves[0].style.color);
    assert_eq!(colors, [Some(Color::rgb(255, 127, 0)), Some(color)]);
}

#[test]
fn r12_holds_nothing_from_later_versions_and_rounding_does_not_make_it_3d() {
    let noisy = BSpline::line(dvec3(0.0, 0.0, 4e-16), dvec3(9.0, 9.0, -1e-15)).unwrap();
    let file = text(Dxf, &scene(None, [painted(noisy.into(), Color::rgb(1, 200, 3))]), &options());
    let codes: HashSet<u32> = file.lines().step_by(2).map(|code| code.trim().parse().unwrap()).collect();
    assert!(file.contains("AC1009") && codes.iter().all(|&code| code < 80), "{codes:?}");
    assert!(file.contains(" 30\n0.0\n 70\n0\n  0\nVERTEX"), "{file}");
}

#[test]
fn handles_are_distinct_and_below_the_seed() {
    let bytes = write(Dxf, &sample(), &options().with_dxf_version(DxfVersion::R2004)).0;
    let file = String::from_utf8_lossy(&bytes);
    let lines: Vec<&str> = file.lines().collect();
    let handles = lines.as_chunks().0.iter().filter(|[code, _]| *code == "  5");
    let handles: Vec<u64> = handles.map(|[_, handle]| u64::from_str_radix(handle, 16).unwrap()).collect();
    assert_eq!(handles.iter().collect::<HashSet<_>>().len(), handles.len());
    assert!(handles[1..].iter().all(|&handle| handle < handles[0]));
}

#[test]
fn layers_stay_names_and_stay_apart() {
    let names = [HOSTILE, "a/b", "a_b", "A_B", "a_b-2", "", "图层 Größe Слой 😀", r"\U+000A"];
    let original = scene(None, names.map(|name| on_layer(circle(1.0), name)));
    let copy = read_back(&write(Dxf, &original, &options().with_dxf_version(DxfVersion::R2004)).0, Dxf);
    assert_eq!((copy.curves.len(), copy.layers().len()), (names.len(), names.len()));
    assert_eq!(copy.curves[6].layer.as_deref(), Some(names[6]));
    assert!(copy.layers().iter().all(|layer| !layer.contains(char::is_control)));
}

#[test]
fn r12_has_only_names_that_it_allows_and_says_which_it_changed() {
    let long = "Engrave (0.5 mm) on the front face";
    let names = ["Layer 1", "Layer_1", "layer_1", "Резка", "Découpe", long, &format!("{long} too"), "$A-1"];
    let (bytes, written) = write(Dxf, &scene(None, names.map(|name| on_layer(circle(1.0), name))), &options());
    let copy = read_back(&bytes, Dxf);
    let found: Vec<_> = copy.curves.iter().map(|curve| curve.layer.as_deref().unwrap()).collect();
    let cut = ["Engrave__0_5_mm__on_the_front_f", "Engrave__0_5_mm__on_the_front-2"];
    assert_eq!(found, ["Layer_1-3", "Layer_1", "layer_1-2", "Rezka", "Decoupe", cut[0], cut[1], "$A-1"]);
    assert!(written.warnings[0].contains("\"Резка\" as Rezka") && !written.warnings[0].contains("$A"), "{written:?}");
}

#[test]
fn a_spline_too_long_for_16_bits_is_written_in_parts_that_are_the_same_curve() {
    let points: Vec<_> = (0..70_000).map(|i| dvec3(f64::from(i), f64::from(i * 7 % 13), 0.0)).collect();
    let weights = (0..70_000).map(|i| 1.0 + f64::from(i % 3)).collect();
    let ring = BSpline::uniform_periodic(3, points.clone()).unwrap().with_weights(weights).unwrap();
    for spline in [ring, BSpline::bezier_chain(3, points).unwrap()] {
        let mut bytes = Vec::new();
        write_dxf(&scene(None, [spline.clone().into()]), &mut bytes).unwrap();
        let copy = read_back(&bytes, Dxf);
        let parts: Vec<_> = copy.curves.iter().map(Curve::spline).collect();
        assert_eq!([parts.len(), parts.iter().filter(|part| part.knots().values().len() <= 32_767).count()], [3, 3]);
        assert_eq!([parts[0].domain()[0], parts[2].domain()[1]], spline.domain());
        for (index, part) in parts.iter().enumerate() {
            let ([start, end], next) = (part.domain(), parts[(index + 1) % 3]);
            assert_eq!(part.points().last() == next.points().first(), index < 2 || spline.is_closed());
            for parameter in [start, start + 0.3, start + 999.5, end - 0.3, end] {
                assert!(part.eval(parameter).unwrap().distance(spline.eval(parameter).unwrap()) < 1e-9);
            }
        }
    }
}

#[test]
fn pixels_become_millimetres() {
    let copy = read_back(&write(Dxf, &scene(Some(Units::Pixels), [line([0.0, 0.0], [96.0, 0.0])]), &options()).0, Dxf);
    assert_eq!(copy.units, Some(Units::Millimeters));
    assert!((copy.curves[0].spline().points()[1].x - 25.4).abs() < 1e-12);
}
