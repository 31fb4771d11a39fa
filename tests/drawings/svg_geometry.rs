use loftline::glam::{DVec2, dvec2};
use loftline::scene::{Curve, Units};

use super::support::*;

/// The points in SVG's own coordinates, y down.
fn on_page(curve: &Curve) -> Vec<DVec2> {
    samples(curve).iter().map(|point| dvec2(point.x, -point.y)).collect()
}

fn path(data: &str) -> Vec<Curve> {
    svg_curves(&format!("<path d='{data}' fill='none' stroke='red'/>"))
}

#[test]
fn relative_smooth_and_packed_commands_equal_their_plain_forms() {
    for (short, plain) in [
        ("m1 1 2 0v3h-2z", "M1 1L3 1L3 4L1 4L1 1"),
        ("M0 0c1 2 3 2 4 0s3-2 4 0", "M0 0C1 2 3 2 4 0C5 -2 7 -2 8 0"),
        ("M0 0q1 2 2 0t2 0 2 0", "M0 0Q1 2 2 0Q3 -2 4 0Q5 2 6 0"),
        ("M0 0Q1 2 2 0S3 1 4 0T5 0", "M0 0Q1 2 2 0C2 0 3 1 4 0Q4 0 5 0"),
        ("M.5.5-1e1-.25", "M0.5 0.5L-10 -0.25"),
        ("M0 0a2 2 0 012 2", "M0 0A2 2 0 0 1 2 2"),
        ("M1 1h2v2zl4 0m1 1h1", "M1 1L3 1L3 3L1 1M1 1L5 1M6 2L7 2"),
        ("M0 0A0 5 0 0 0 4 0A5 5 0 1 1 4 0", "M0 0L4 0"),
    ] {
        assert_eq!(path(short), path(plain), "{short}");
    }
}

#[test]
fn a_subpath_of_mixed_pieces_is_one_closed_curve() {
    let [curve] = &path("M0 0H4Q6 0 6 2A2 2 0 0 1 4 4C2 4 0 4 0 2Z")[..] else { panic!() };
    assert!(curve.spline().is_closed());
    let root = std::f64::consts::SQRT_2;
    for (parameter, [x, y]) in
        [(0.5, [2.0, 0.0]), (1.5, [5.5, 0.5]), (2.5, [4.0 + root, 2.0 + root]), (3.5, [1.25, 3.75])]
    {
        assert_near(at(curve, parameter), [x, -y, 0.0]);
    }
    assert_eq!(path("m.1 .1 .2 0 0 .7-.2-.7z")[0].spline().points().len(), 4, "rounding adds no closing line");
}

#[test]
fn the_flags_choose_among_four_exact_arcs() {
    for (flags, center, middle) in [("0 0", -4.0, 1.0), ("0 1", 4.0, -1.0), ("1 0", 4.0, 9.0), ("1 1", -4.0, -9.0)] {
        let points = on_page(&path(&format!("M-3 0A5 5 0 {flags} 3 0"))[0]);
        assert!(points.iter().all(|point| (point.distance(dvec2(0.0, center)) - 5.0).abs() < 1e-13), "{flags}");
        assert!(points[48].abs_diff_eq(dvec2(0.0, middle), 1e-13), "{flags}");
    }
}

#[test]
fn arcs_at_their_extremes() {
    assert_box(&path("M0 0A1 2 90 0 1 8 0")[0], [0.0, -2.0, 8.0, 0.0]);
    assert_box(&path("M0 0A1e12 1e12 0 0 1 2000 0")[0], [0.0, -5e-7, 2000.0, 0.0]);
    assert_box(&path("M0 0a100 100 0 1 1 1e-10 0")[0], [-100.0, -200.0, 100.0, 0.0]);
}

#[test]
fn basic_shapes() {
    let curves = svg_curves(
        "<circle cx='1in' cy='3' r='2'/><ellipse rx='3' ry='1'/><rect x='1' y='2' width='8' height='2' rx='3'/>\
         <rect width='2' height='1'/><line x1='1' x2='3' y2='4' stroke='red'/><polygon points='0,0 4,0 4,3'/>\
         <polyline points='0,0 4,0 4,3' stroke='red'/><circle r='0'/><rect width='5'/><circle style='r: 6pt'/>",
    );
    assert!(on_page(&curves[0]).iter().all(|point| (point.distance(dvec2(96.0, 3.0)) - 2.0).abs() < 1e-13));
    assert!(on_page(&curves[1]).iter().all(|point| ((*point / dvec2(3.0, 1.0)).length() - 1.0).abs() < 1e-13));
    assert_box(&curves[2], [1.0, 2.0, 9.0, 4.0]);
    assert_near(at(&curves[2], 1.5), [6.0 + 3.0 * 0.5_f64.sqrt(), 0.5_f64.sqrt() - 3.0, 0.0]);
    assert_eq!(curves[3].spline(), path("M0 0H2V1H0Z")[0].spline());
    assert_box(&curves[4], [1.0, 0.0, 3.0, 4.0]);
    assert_box(&curves[7], [-8.0, -8.0, 8.0, 8.0]);
    let closed: Vec<_> = curves.iter().map(|curve| curve.spline().is_closed()).collect();
    assert_eq!(closed, [true, true, true, true, false, true, false, true]);
}

#[test]
fn a_negative_radius_is_as_if_it_were_left_out() {
    let curves =
        |attributes: &str| svg_curves(&format!("<rect width='9' height='8' {attributes}/><ellipse {attributes}/>"));
    assert_eq!(curves("rx='-1'"), curves(""));
    assert_eq!(curves("rx='-1' ry='2'"), curves("rx='2' ry='2'"));
}

#[test]
fn a_fill_closes_every_subpath_that_has_area() {
    let filled = |element: &str| svg_curves(element).iter().map(|curve| curve.spline().clone()).collect::<Vec<_>>();
    for (open, closed) in [
        ("<path d='M1 1h4v3H1M9 9q1 1 2 0m3 0a1 1 0 0 0 2 0'/>", "M1 1h4v3H1zM9 9q1 1 2 0zM14 9a1 1 0 0 0 2 0z"),
        ("<polyline points='0 0 4 0 4 3'/>", "M0 0H4V3z"),
        ("<path d='M0 0H4V3' stroke='red' stroke-width='0'/>", "M0 0H4V3z"),
        ("<path d='M0 0l.1 .3l.2 .6'/>", "M0 0l.1 .3l.2 .6"),
        ("<path d='M0 0H4V3' fill='none'/>", "M0 0H4V3"),
    ] {
        assert!(filled(open).iter().eq(path(closed).iter().map(Curve::spline)), "{open}");
    }
    let stroked = import("a.svg", svg("<path d='M0 0H4V3' stroke='red'/>"));
    assert!(!stroked.scene.curves[0].spline().is_closed() && stroked.report.notes[0].contains("closes the fill"));
}

#[test]
fn transforms_nest_from_the_outside_in() {
    for (attributes, expected) in [
        ("transform='rotate(90) scale(2,3)'", [-3.0, 0.0, 0.0, 4.0]),
        ("transform='rotate(180 2 1)'", [2.0, 1.0, 4.0, 2.0]),
        ("transform='skewX(45)'", [0.0, 0.0, 3.0, 1.0]),
        ("transform='matrix(1 0 0-1 5,6),translate(1)'", [6.0, 5.0, 8.0, 6.0]),
        ("transform='scale(9)' style='transform: translateY(1in) rotate(0.5turn)'", [-2.0, 95.0, 0.0, 96.0]),
        ("style='transform: scale(3); transform-origin: center; transform-box: fill-box'", [-2.0, -1.0, 4.0, 2.0]),
    ] {
        let curves = svg_curves(&format!("<g transform='translate(10)'><rect width='2' height='1' {attributes}/></g>"));
        let [left, top, right, bottom] = expected;
        assert_box(&curves[0], [left + 10.0, top, right + 10.0, bottom]);
    }
}

#[test]
fn the_view_box_is_fitted_to_the_page() {
    for (page, expected) in [
        ("width='25.4mm' height='0.5in'", [0.0, 0.0, 96.0, 48.0]),
        ("width='100%' height='100%'", [0.0, 0.0, 20.0, 10.0]),
        ("height='30pt'", [0.0, 0.0, 80.0, 40.0]),
        ("width='40' height='40'", [0.0, 10.0, 40.0, 30.0]),
        ("width='40' height='40' preserveAspectRatio='xMinYMax'", [0.0, 20.0, 40.0, 40.0]),
        ("width='40' height='40' preserveAspectRatio='xMaxYMin slice'", [-40.0, 0.0, 40.0, 40.0]),
        ("width='40' height='40' preserveAspectRatio='none'", [0.0, 0.0, 40.0, 40.0]),
    ] {
        let text = format!("<svg {page} viewBox='5 -5 20 10'><rect x='5' y='-50%' width='100%' height='10'/></svg>");
        let scene = import("", text).scene;
        assert_box(&scene.curves[0], expected);
        assert_eq!(scene.units, Some(Units::Pixels));
    }
}

#[test]
fn use_symbol_inner_svg_and_switch() {
    let curves = svg_curves(
        "<defs><rect id='r' width='2' height='1'/><use id='twice' href='#r' y='5'/></defs>\
         <symbol id='s' viewBox='0 0 2 1'><use xlink:href='#r'/></symbol>\
         <use href='#twice' x='1' transform='scale(2)'/><use href='#s' x='3' width='8' height='8'/>\
         <svg x='7' width='4' height='2' viewBox='0 0 2 1'><use href='#r'/></svg>\
         <switch><g requiredExtensions='x'><use href='#r'/></g><use href='#r' x='9'/><use href='#r'/></switch>",
    );
    assert_eq!(curves.len(), 4);
    assert_box(&curves[0], [2.0, 10.0, 6.0, 12.0]);
    assert_box(&curves[1], [3.0, 2.0, 11.0, 6.0]);
    assert_box(&curves[2], [7.0, 0.0, 11.0, 2.0]);
    assert_box(&curves[3], [9.0, 0.0, 11.0, 1.0]);
}

#[test]
fn faults_are_reported_and_the_rest_is_read() {
    for (element, curves, expected) in [
        ("<path d='M0 0H5V5L7 x'/>", 2, "line 3: path: d is read only for its first 3 commands"),
        ("<polyline points='0 0 1 1 2'/>", 2, "the last x has no y"),
        ("<circle r='-1'/>", 1, "line 3: circle: r is negative"),
        ("<rect width='wide' height='1'/>", 1, "width is \"wide\""),
        ("<use href='#gone'/>", 1, "no element is called \"#gone\""),
        ("<circle r='1' transform='spin(3)'/>", 2, "transform is \"spin(3)\""),
        ("<circle r='1e60' transform='scale(1e60)'/>", 1, "past the limit"),
    ] {
        let import = import("a.svg", svg(&format!("<circle r='1'/>\n{element}")));
        assert_eq!(import.scene.curves.len(), curves, "{element}");
        assert_warned(&import, expected);
    }
    assert_refused("a.svg", "\n<svg>\n<g>\n</svg>", "line 4: the XML is faulty");
    assert_refused("a.svg", "<html/>", "not svg");
}

#[test]
fn what_is_not_drawn_is_counted() {
    let body = "<text>a</text><text>b</text><image href='a.png'/><use href='b.svg#c'/><style>@import 'd.css';</style>";
    assert_refused("a.svg", svg(body), "text");
    let import = import("a.svg", svg(&format!("{body}<path d='M0 0H1' clip-path='url(#e)' marker-end='url(#f)'/>")));
    let once = ["image", "marker", "style sheet in another file"].map(|kind| (kind, 1));
    assert_eq!(skipped(&import), [&once[..], &[("text", 2), ("use of another file", 1)]].concat());
}
