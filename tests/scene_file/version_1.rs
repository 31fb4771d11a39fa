//! Version 1 keeps its meaning.

use loftline::formats::{self, Format, ReadOptions};
use loftline::glam::DVec3;
use loftline::scene::{Cap, Color, Join, Style, Units, Width};

use super::{SURFACES, VERSION_1, read, write};

#[test]
fn every_family_has_its_domain_and_its_point_at_one_half() {
    let expected = [
        ("bspline", [0.0, 1.0], [50_f64.sqrt(), 50_f64.sqrt(), 0.0]),
        ("bspline", [0.0, 3.0], [142.0 / 96.0, 273.0 / 96.0, 0.0]),
        ("bspline", [-2.0, 2.0], [0.5, 3.5, 1.5]),
        ("bezier", [0.0, 1.0], [4.0, 6.0, 0.0]),
        ("bezier", [0.0, 2.0], [1.0, 1.5, 0.0]),
        ("hermite", [0.0, 1.0], [2.0, 2.0, 0.0]),
        ("catmull-rom", [0.0, 4.0], [2.0, -0.25, 0.0]),
        ("natural", [0.0, 4.0], [2.0, -0.75, 0.0]),
        ("lagrange", [0.0, 2.0], [0.5, 0.25, 0.0]),
        ("matrix", [0.0, 1.0], [2.0, 2.0, 0.0]),
        ("polyline", [0.0, 3.0], [1.5, 0.0, 0.0]),
    ];
    let scene = read(VERSION_1).unwrap();
    assert_eq!(scene.curves.len(), expected.len());
    for (curve, (family, domain, point)) in scene.curves.iter().zip(expected) {
        assert_eq!((curve.shape().family(), curve.spline().domain()), (family, domain));
        let found = curve.spline().eval(0.5).unwrap();
        assert!(found.distance(DVec3::from(point)) < 1e-14, "{family}: {found}");
    }
}

#[test]
fn units_names_and_styles() {
    let scene = read(VERSION_1).unwrap();
    let curves = &scene.curves;
    assert_eq!(scene.units, Some(Units::Millimeters));
    assert_eq!(
        (curves[0].name.as_deref(), curves[0].layer.as_deref()),
        (Some("quarter \"circle\" – ¼"), Some("outline"))
    );
    let dashed = Style::default().with_color(Color([0xd0, 0x40, 0x20, 0x80])).with_width(Width::Pixels(3.0));
    assert_eq!(
        curves[0].style,
        dashed.with_cap(Cap::Butt).with_join(Join::Miter).with_miter_limit(2.0).with_dash([8.0, 4.0])
    );
    let tapered = Style::default().with_width(Width::Model(0.2)).with_taper([0.0, 1.0, 0.5]);
    assert_eq!(curves[1].style, tapered.with_gradient([Color::rgb(255, 0, 0), Color([0, 0, 255, 0x40])]));
    assert_eq!(curves[2].style, Style::default().with_cap(Cap::Square).with_join(Join::Bevel));
    assert_eq!(curves[3].style, Style::default());
}

#[test]
fn it_is_written_back_letter_for_letter() {
    assert_eq!(write(&read(VERSION_1).unwrap()), VERSION_1.replace('\r', ""));
}

#[test]
fn fields_that_are_left_out_or_null_take_their_defaults() {
    let scene = |fields: [&str; 3]| {
        let points = r#""points": [[0, 0], [1, 2], [3, 2], [4, 0]]"#;
        let curves = ["bspline", "catmull-rom", "bezier"].into_iter().zip(fields);
        let curves: Vec<_> =
            curves.map(|(family, fields)| format!(r#"{{"type": "{family}", {points}{fields}}}"#)).collect();
        read(format!(r#"{{"version": 1.0, "curves": [{}], "surfaces": []}}"#, curves.join(","))).unwrap()
    };
    let spelled_out = [
        r#", "degree": 3.0, "closed": false, "weights": null"#,
        r#", "tension": 0.5, "alpha": 0, "name": null"#,
        r#", "style": {"width": 1.5, "width_unit": "pixels", "cap": "round", "join": "round", "miter_limit": 4}"#,
    ];
    assert_eq!(scene(spelled_out), scene([""; 3]));
}

#[test]
fn it_is_read_however_an_editor_saved_it_and_whatever_its_name() {
    let utf_16 =
        |bytes: fn(u16) -> [u8; 2]| "\u{feff}".encode_utf16().chain(VERSION_1.encode_utf16()).flat_map(bytes).collect();
    let saved: [Vec<u8>; 4] = [
        format!("\u{feff}{VERSION_1}").into(),
        VERSION_1.replace('\n', "\r\n").into(),
        utf_16(u16::to_le_bytes),
        utf_16(u16::to_be_bytes),
    ];
    for bytes in saved {
        let import = formats::read(&bytes, "", &ReadOptions::default()).unwrap();
        assert_eq!((import.format, Ok(import.scene)), (Format::Scene, read(VERSION_1)));
    }
}

#[test]
fn surfaces() {
    let scene = read(SURFACES).unwrap();
    let [cylinder, patch] = &scene.surfaces[..] else { panic!("{scene:?}") };
    assert_eq!((cylinder.name.as_deref(), cylinder.layer.as_deref()), (Some("quarter cylinder"), Some("shell")));
    assert_eq!(cylinder.color, Some(Color::rgb(0x33, 0x66, 0x99)));
    assert!(cylinder.spline().eval(0.5, 1.0).unwrap().distance(DVec3::new(2_f64.sqrt(), 2_f64.sqrt(), 2.0)) < 1e-14);
    assert_eq!((patch.family(), patch.spline().eval(0.5, 0.25).unwrap()), ("bezier", DVec3::new(3.0, 0.5, 0.5)));
    assert_eq!(read(write(&scene)), Ok(scene));
}
