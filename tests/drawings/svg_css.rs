//! What CSS adds to SVG, against the shapes that the specifications give.

use loftline::scene::Color;

use super::support::*;

/// The width of a rectangle with these attributes, on a page of 200 by 100 whose font is 10 pixels.
fn width(attributes: &str) -> f64 {
    let text = format!(
        "<svg width='200' height='100' font-size='10'><g font-size='2em'><rect height='1' {attributes}/></g></svg>"
    );
    let import = import("a.svg", text);
    assert!(import.report.is_clean(), "{:?}", import.report);
    import.scene.curves[0].spline().bounds().size().x
}

#[test]
fn every_unit_of_length() {
    for (length, expected) in [
        ("50.8Q", 48.0),
        ("1.5PC", 24.0),
        ("3em", 60.0),
        ("1e1ex", 100.0),
        ("3rem", 30.0),
        ("2ch", 20.0),
        ("10vw", 20.0),
        ("10dvh", 10.0),
        ("10vmin", 10.0),
        ("10vmax", 20.0),
        ("calc(100% - 2px)", 198.0),
        ("calc( (1in + 1em) / 2 - 3 * calc(1rem) )", 28.0),
    ] {
        for attribute in [format!("width='{length}'"), format!("width='1' style='width: {length}'")] {
            assert!((width(&attribute) - expected).abs() < 1e-12, "{attribute}");
        }
    }
    for (font, expected) in [("font-size: x-large", 24.0), ("font-size: larger", 24.0), ("font: 700 7px/2 serif", 7.0)]
    {
        assert!((width(&format!("width='1em' style='{font}'")) - expected).abs() < 1e-12, "{font}");
    }
}

#[test]
fn what_is_no_length_is_reported() {
    let deep = format!("calc({}1{})", "(".repeat(100_000), ")".repeat(100_000));
    for length in ["2 px", "1lightyear", "calc(1px * 1px)", "calc(1px / 0)", "calc(1px", "min(1px, 2px)", "é", &deep] {
        assert_refused("a.svg", svg(&format!("<rect height='1' width='{length}'/>")), "which is not a length");
    }
}

#[test]
fn an_inherited_em_keeps_the_size_that_it_had() {
    let curves = svg_curves("<g font-size='10' stroke-width='2em'><path d='M0 0H9' stroke='red' font-size='99'/></g>");
    assert_eq!(curves[0].style.width.value(), 20.0);
}

#[test]
fn transforms_of_css() {
    for (style, expected) in [
        ("scale: 2; translate: 50px", [50.0, 0.0, 54.0, 2.0]),
        ("transform: translateX(1px); rotate: 90deg; scale: 200% 1", [-1.0, 2.0, 0.0, 6.0]),
        ("rotate: y 0.5turn", [-2.0, 0.0, 0.0, 1.0]),
        ("rotate: 1 1 0 180deg", [0.0, 0.0, 1.0, 2.0]),
        ("transform: rotateX(60deg) rotateX(-60deg) scale3d(1, 3, 9)", [0.0, 0.0, 2.0, 3.0]),
        ("transform: matrix3d(2,0,0,0, 0,1,0,0, 0,0,1,0, 5,6,0,1)", [5.0, 6.0, 9.0, 7.0]),
        ("transform: translate(10%, calc(50% - 1em))", [30.0, 59.0, 32.0, 60.0]),
        ("transform: translate(-50%, 100%); transform-box: fill-box", [-1.0, 1.0, 1.0, 2.0]),
        ("scale: 2; transform-origin: bottom right; transform-box: fill-box", [-2.0, -1.0, 2.0, 1.0]),
        ("scale: -1 1; transform-origin: 1rem", [30.0, 0.0, 32.0, 1.0]),
    ] {
        assert_box(&svg_curves(&format!("<rect width='2' height='1' style='{style}'/>"))[0], expected);
    }
    let page = import("a.svg", "<svg width='10' height='8' style='rotate: 180deg'><rect width='2' height='1'/></svg>");
    assert_box(&page.scene.curves[0], [8.0, 7.0, 10.0, 8.0]);
}

#[test]
fn a_transform_that_a_browser_drops_or_that_is_not_applied_is_reported() {
    for style in ["transform: translate(5, 5)", "rotate: 45", "transform: perspective(9px)", "offset-path: ray(9deg)"] {
        let import =
            import("a.svg", svg(&format!("<rect width='2' height='1' transform='scale(2)' style='{style}'/>")));
        assert_box(&import.scene.curves[0], [0.0, 0.0, 4.0, 2.0]);
        assert_warned(&import, "which is ignored");
    }
}

#[test]
fn css_gives_a_path_its_data_within_the_limit_on_copies() {
    let curves = svg_curves(
        r#"<style>.a { d: path("M0 0H50") }</style><path class="a" d="M0 0H9"/><path d="M0 0H9" style="d:none"/>"#,
    );
    assert_eq!(curves.len(), 1);
    assert_box(&curves[0], [0.0, 0.0, 50.0, 0.0]);
    let long = format!("<style>path {{ d: path('{}') }}</style>{}", "M0 0".repeat(100_000), "<path/>".repeat(99));
    assert_refused("a.svg", svg(&long), "expand past the limit");
}

#[test]
fn colours_of_css() {
    for (text, expected) in [
        ("RebeccaPurple", [102, 51, 153, 255]),
        ("#f008", [255, 0, 0, 136]),
        ("rgb(255 0 0 / 20%)", [255, 0, 0, 51]),
        ("hsl(0.5turn 100% 50%)", [0, 255, 255, 255]),
        ("hwb(120 0% 0%)", [0, 255, 0, 255]),
        ("oklch(62.8% 0.2577 29.23)", [255, 0, 0, 255]),
        ("color(srgb 0 0 1)", [0, 0, 255, 255]),
        ("#00f icc-color(press, 0.1, 0.2)", [0, 0, 255, 255]),
    ] {
        let curves = svg_curves(&format!("<path d='M0 0H9' stroke='{text}'/>"));
        assert_eq!(curves[0].style.color, Some(Color(expected)), "{text}");
    }
}
