use loftline::formats::{DecimalMark, PointListOptions, PointListSpline, ReadOptions, read};
use loftline::glam::{DVec3, dvec3};
use loftline::scene::{Curve, Units};

use super::support::*;

const CLEAN: &str = "x,y\n0,0\n1.5,2\n3.25,2.5\n4,-1\n";
const POINTS: [[f64; 2]; 4] = [[0.0, 0.0], [1.5, 2.0], [3.25, 2.5], [4.0, -1.0]];

#[track_caller]
fn curves(text: impl AsRef<[u8]>, options: PointListOptions) -> Vec<Curve> {
    match read(text.as_ref(), "a.csv", &ReadOptions::default().with_point_list(options)) {
        Ok(import) => import.scene.curves,
        Err(error) => panic!("{error}\n{}", String::from_utf8_lossy(text.as_ref())),
    }
}

fn as_lines() -> PointListOptions {
    PointListOptions::default().with_spline(PointListSpline::Polyline)
}

#[track_caller]
fn points(text: impl AsRef<[u8]>, options: PointListOptions) -> Vec<Vec<[f64; 2]>> {
    let flat = |curve: &Curve| curve.spline().points().iter().map(|point| [point.x, point.y]).collect();
    curves(text, options).iter().map(flat).collect()
}

#[test]
fn every_spelling_gives_the_same_points() {
    for text in [
        "0,0\n1.5,2\n3.25,2.5\n4,-1",
        "\u{feff}X;Y\r\n0;0\r\n1,5;2\r\n3,25;2,5\r\n4;-1\r\n;\r\n\u{1a}",
        "sep=;\r0;0\r1.5;2\r3.25;2.5\r4;-1",
        "Station 4\n\nname, Y , X\na,0,0\nb,2,1.5\n \"c, aft\",2.5,3.25\nd,-1,4\nTotal,3.5,8.75\n",
        "# section\n  0   0 # keel\n  1.5E0   2\n\n  3.25   25D-1\n% chine\n  +4  -1.\n",
        "NACA 2412\n4\n0 0\n1,5 2\n3,25 2,5\n4 \u{2212}1\n",
        "0\t\t0\n1.5\t2\n3.25\t2.5\n4\t\t-1\n",
        "\"x\",\"y\"\n\"0\",\"0\"\n\"1,5\",\"2\"\n\"3,25\",\"2,5\"\n\"4\",\"-1\"\n",
        "0, 0\n1,5, 2\n3,25, 2,5\n4, -1\n",
        "0,0\n1.5, 2 // sloppy\n3.25 ,2.5,\n4,-1\n",
        "[\n(0, 0),\n(1.5, 2),\n(3.25, 2.5),\n(4, -1)\n]",
        "0 0;\n1.5 2;\n3.25 2.5;\n4 -1;",
        "| y | x |\n|---|---|\n| 0 | 0 |\n| 2 | 1.5 |\n| 2.5 | 3.25 |\n| -1 | 4 |",
        "# y x\n0 0\n2 1.5\n2.5 3.25\n-1 4",
        ",width,height\n0,0,0\n1,1.5,2\n2,3.25,2.5\n3,4,-1",
        "   y     x\n0  0     0\n1  2   1.5\n2  2.5 3.25\n3  -1    4",
        "#,posY,posX,speed\n1,0,0,9\n2,2,1.5,9\n3,2.5,3.25,\n4,-1,4,9",
        "x,y,z\n0,0,\n1.5,2,\nx,y,z\n3.25,2.5,\n4,-1,\nExported today",
        "P1 0 0\nP2 1.5 2\nP3 3.25 2.5\nP4 4 -1",
        "1,0,0,0\n2,1.5,2,0\n3,3.25,2.5,0\n4,4,-1,0",
    ] {
        assert_eq!(points(text, as_lines()), [POINTS], "{text}");
    }
}

#[test]
fn every_encoding_gives_the_same_points() {
    let marked = format!("\u{feff}{CLEAN}");
    for bytes in [
        utf_16(&marked, u16::to_le_bytes),
        utf_16(&marked, u16::to_be_bytes),
        utf_16(CLEAN, u16::to_le_bytes),
        marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
        [b"H\xf6he\n", CLEAN.as_bytes()].concat(),
    ] {
        assert_eq!(points(bytes, as_lines()), [POINTS]);
    }
}

#[test]
fn the_default_passes_through_the_points_by_chord_length() {
    let curve = &import("a.csv", CLEAN).scene.curves[0];
    let knots: Vec<f64> = curve.spline().knots().distinct().map(|(knot, _)| knot).collect();
    assert_eq!((curve.spline().degree(), knots.len()), (3, 4));
    for (&knot, [x, y]) in knots.iter().zip(POINTS) {
        assert_near(at(curve, knot), [x, y, 0.0]);
    }
    assert!(((knots[1] - knots[0]) / (knots[2] - knots[1]) - 2.5 / 1.75_f64.hypot(0.5)).abs() < 1e-12);
}

#[test]
fn every_family_reads_open_and_closed() {
    for family in PointListSpline::all() {
        assert_eq!(PointListSpline::from_name(family.name()), Some(family));
        let options = PointListOptions::default().with_spline(family);
        let open = samples(&curves(CLEAN, options.clone())[0]);
        assert_near(open[0], DVec3::ZERO);
        assert_near(open[96], [4.0, -1.0, 0.0]);
        let closed = curves(CLEAN, options.clone().with_closed(true));
        assert_near(samples(&closed[0])[96], samples(&closed[0])[0]);
        assert_eq!(curves(format!("{CLEAN}0,0"), options.with_closed(true)), closed);
    }
}

#[test]
fn weights_shape_a_curve_of_control_points() {
    let options = PointListOptions::default().with_spline(PointListSpline::Bezier);
    let quarter = &curves("x,y,w\n1,0,1\n1,1,0.7071067811865476\n0,1,1", options)[0];
    assert!(samples(quarter).iter().all(|point| (point.length() - 1.0).abs() < 1e-14));
}

#[test]
fn a_repeated_first_point_closes_smoothly_unless_it_is_a_sharp_edge() {
    let square = &import("a.csv", "1,0\n0,1\n-1,0\n0,-1\n1,0").scene.curves[0];
    assert!(samples(square).iter().all(|point| (point.length() - 1.0).abs() < 0.03));
    let airfoil = &import("a.dat", include_str!("fixtures/lednicer.dat")).scene.curves[0];
    assert!(samples(airfoil).iter().all(|point| point.x <= 1.0) && airfoil.spline().is_closed());
    assert_eq!(airfoil.name.as_deref(), Some("TEST SECTION 12"));
}

#[test]
fn lednicer_is_put_in_selig_order_whatever_its_counts_say() {
    let lednicer = include_str!("fixtures/lednicer.dat");
    let selig = "1 0\n.7 .035\n.3 .06\n.05 .035\n0 0\n.05 -.025\n.5 -.03\n1 0";
    for counts in [" 5.  4.", "3 7", "9 9", ""] {
        assert_eq!(points(lednicer.replace(" 5.  4.", counts), as_lines()), points(selig, as_lines()), "{counts}");
    }
    assert_eq!(points("3,4\n0,0\n1,1\n2,0\n0,2\n1,3\n2,2", as_lines())[0].len(), 7, "this is no airfoil");
}

#[test]
fn columns_titles_and_nan_divide_curves() {
    let stations = include_str!("fixtures/stations.csv");
    let expected = [[[0.0, 0.0], [10.0, 20.5], [30.0, 1200.25]], [[5.0, 0.0], [45.75, 12.0], [80.0, -4.0]]];
    assert_eq!(points(stations, as_lines()), expected);
    let scene = import("a.csv", stations).scene;
    assert_eq!((scene.units, scene.curves[1].name.as_deref()), (Some(Units::Millimeters), Some("stern")));
    for text in
        ["Rib 1\n0 0\n1 1\nRib 2\n2 2\n3 3", "0,0\n1,1\nNaN,NaN\n2,2\n3,3", "A\nx,y\n0,0\n1,1\nB\nx,y\n2,2\n3,3"]
    {
        assert_eq!(points(text, as_lines()), [[[0.0, 0.0], [1.0, 1.0]], [[2.0, 2.0], [3.0, 3.0]]]);
    }
}

#[test]
fn units_come_from_headings_or_a_row_of_their_own() {
    assert_eq!(import("a.csv", "x,y\nin,in\n0,0\n1,2").scene.units, Some(Units::Inches));
    assert_eq!(points("X (cm)  Y (mm)\n0 0\n1 20", as_lines()), [[[0.0, 0.0], [1.0, 2.0]]]);
    assert_eq!(import("a.csv", CLEAN).scene.units, None);
}

#[test]
fn flattened_csv_reads_back_as_polylines() {
    let text = "polyline,curve,u,x,y,z\n0,0,0,0,0,1\n0,0,0.5,1,2,1\n0,0,1,2,0,1\n1,0,1,5,5,0\n1,0,2,6,5,0\n";
    let import = import("a.csv", text);
    let [first, second] = &import.scene.curves[..] else { panic!("{:?}", import.scene) };
    assert_near(at(first, 0.5), [0.5, 1.0, 1.0]);
    assert_eq!(second.spline().points(), [dvec3(5.0, 5.0, 0.0), dvec3(6.0, 5.0, 0.0)]);
    assert!(import.report.is_clean() && import.report.notes.is_empty());
}

#[test]
fn two_readings_are_refused_until_an_option_settles_them() {
    let thousands = "x\ty\n0\t0\n1,250\t7";
    assert_refused("a.tsv", thousands, "line 3: \"1,250\" could be a fraction or thousands");
    assert_eq!(points(thousands, as_lines().with_decimal(DecimalMark::Point))[0][1], [1250.0, 7.0]);
    assert_eq!(points(thousands, as_lines().with_decimal(DecimalMark::Comma))[0][1], [1.25, 7.0]);
    assert_refused("a.csv", "950;3\n1.200;4", "PointListOptions::decimal");
    assert_refused("a.csv", "1,5, 2,5\n3,5, 4,5", "PointListOptions::decimal");
    assert_eq!(points("1,5, 2,5\n3,5, 4,5", as_lines().with_decimal(DecimalMark::Comma)), [[[1.5, 2.5], [3.5, 4.5]]]);
    let wide = "a,b,c,d\n5,6,7,8\n1,2,3,4";
    assert_refused("a.csv", wide, "PointListOptions::columns");
    assert_eq!(points(wide, as_lines().with_columns(["D", "1"])), [[[8.0, 5.0], [4.0, 1.0]]]);
    assert_refused("a.csv", "x1,y1,x2,y2\n0,0,1,1\n2,2,3,3", "both \"x1\" and \"x2\" could be x");
}

#[test]
fn a_point_at_fault_stops_the_reading_at_its_line() {
    for (text, expected) in [
        ("x,y\n0,0\n1,O.5\n2,2", "line 3: y is \"O.5\""),
        ("x,y,note\n0,0,\"a\nb\"\n1,,c\n2,2", "line 4: y is missing"),
        ("0 0\n1 inf\n2 2", "line 2: y is \"inf\""),
        ("0 0\n1 1\nabout 2 0\n3 3", "line 3: there are numbers past"),
        ("0,0\n#N/A,1\n2,2", "line 2: x is \"#N/A\""),
        ("x,y\n0,0\n1,5,2\n4,-1", "line 3: there are numbers past the 2 columns"),
        ("0.5;0\n1,5;2\n4;-1", "line 2: x is \"1,5\", but the file is read with decimal points"),
        ("x,0,1,2\ny,0,3,4", "x and y are rows"),
        ("x,y\n1,2", "line 2"),
        ("1\n2\n3", "no row holds two numbers"),
        ("1 mm\n2 mm\n3 mm", "no row holds two numbers"),
        ("x,y\n0 mm,0\n20 mm,30", "line 2: \"0 mm\" is not a number; a unit belongs in the column's heading"),
        ("1,5in;2in\n3in;4in", "line 1: \"1,5in\" is not a number"),
    ] {
        assert_refused("a.csv", text, expected);
    }
}

#[test]
fn a_markdown_fence_is_neither_a_title_nor_a_faulty_row() {
    let fenced = format!("```csv\n{CLEAN}```\n");
    let import = import("a.csv", &fenced);
    assert_eq!(import.scene.curves[0].name, None);
    assert!(import.report.warnings.is_empty() && import.report.notes.is_empty() && skipped(&import).is_empty());
    assert_eq!(points(fenced, as_lines()), [POINTS]);
}

#[test]
fn rows_that_are_left_out_are_counted() {
    for text in
        ["0,O\n1,1\n2,0\n3,3", "n/a\t0\n1\t1\n2\t0", "NaN 0\n1 1\n2 0", "０,０\n1,1\n2,0", "x,y\n0,0\nn/a,n/a\n2,0"]
    {
        assert_eq!(skipped(&import("a.csv", text)), [("invalid row", 1)], "{text}");
    }
}

#[test]
fn curves_that_differ_only_in_letter_case_or_in_their_layer_stay_apart() {
    for table in ["curve,x,y\na,0,0\na,1,1\nA,5,0\nA,6,1", "layer,x,y\ncut,0,0\n,1,1\nCut,5,0\nCut,6,1"] {
        let starts: Vec<_> = import("a.csv", table).scene.curves.iter().map(|curve| at(curve, 0.0).x).collect();
        assert_eq!(starts, [0.0, 5.0], "{table}");
    }
}
