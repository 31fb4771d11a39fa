use loftline::scene::{Cap, Color, Join, Style, Width};

use super::support::*;

const BRACKET: &str = include_str!("fixtures/bracket.svg");
const RED: Color = Color::rgb(255, 0, 0);

fn style(around: &str, attributes: &str) -> Style {
    svg_curves(&around.replace('@', &format!("<path d='M0 0H9' {attributes}/>"))).remove(0).style
}

#[test]
fn a_drawing_keeps_its_layers_names_and_colours() {
    let import = import("a.svg", BRACKET);
    let found: Vec<_> = import
        .scene
        .curves
        .iter()
        .map(|curve| (curve.layer.as_deref(), curve.style.color.unwrap().to_string()))
        .collect();
    let cut = |color: &str| (Some("Découpe"), color.to_owned());
    assert_eq!(found, [cut("#cc0000"), cut("#cc0000"), cut("#0000ff"), (None, "#444444".to_owned())]);
    assert_eq!(import.scene.curves[0].name.as_deref(), Some("plate"));
    assert_eq!(skipped(&import), [("text", 1)]);
}

#[test]
fn the_declared_encoding_is_followed() {
    let expected = import("a.svg", BRACKET).scene;
    assert_eq!(import("", utf_16(&format!("\u{feff}{BRACKET}"), u16::to_le_bytes)).scene, expected);
    let cyrillic = b"<?xml version='1.0' encoding='windows-1251'?><svg><circle r='1' id='\xee\xf1\xfc'/></svg>";
    assert_eq!(import("a.svg", cyrillic).scene.curves[0].name.as_deref(), Some("ось"));
}

#[test]
fn strokes_are_inherited_and_scaled() {
    let group =
        "<g transform='scale(2 8)' stroke='red' stroke-width='3' stroke-dasharray='2,1' opacity='.5' fill='none'>@</g>";
    let plain = Style::default().with_cap(Cap::Butt).with_join(Join::Miter).with_color(RED.with_alpha(128));
    assert_eq!(style(group, ""), plain.clone().with_width(Width::Model(12.0)).with_dash([8.0, 4.0]));
    let fixed = "vector-effect='non-scaling-stroke' stroke-linecap='square' stroke-miterlimit='9'";
    let expected =
        plain.with_width(Width::Pixels(3.0)).with_dash([2.0, 1.0]).with_cap(Cap::Square).with_miter_limit(9.0);
    assert_eq!(style(group, fixed), expected);
    assert!(style(group, "stroke-dasharray='0 0'").dash.is_empty());
}

#[test]
fn path_length_stretches_the_dashes() {
    let dashed = "pathLength='3' stroke='red' stroke-dasharray='2 1'";
    assert_eq!(style("<g transform='scale(2)'>@</g>", dashed).dash, [12.0, 6.0]);
    let ring = svg_curves(&format!("<circle r='1.5' {dashed}/>")).remove(0).style.dash;
    assert!((ring[0] - std::f64::consts::TAU).abs() < 1e-9, "{ring:?}");
}

#[test]
fn a_fill_without_a_stroke_is_a_thin_outline() {
    assert_eq!(style("@", "fill='red' stroke-width='9'"), Style::default().with_color(RED));
    assert_eq!(style("@", "fill='red' stroke='blue' stroke-width='0'"), Style::default().with_color(RED));
}

#[test]
fn the_cascade_picks_red() {
    for (around, attributes) in [
        ("<style>path{stroke:red}</style>@", "stroke='blue'"),
        ("<style>#a{stroke:blue}</style>@", "id='a' style='STROKE: Red'"),
        ("<style>#a{stroke:red} .b{stroke:blue} *{stroke:blue}</style>@", "id='a' class='b'"),
        ("<style>.c{stroke:blue}</style>@<style>x,.b{stroke:red}</style>", "class='b\tc'"),
        ("<style>path{stroke:red ! important}</style>@", "style='stroke:blue'"),
        ("<style>svg g>[d]{stroke:red} a path{stroke:blue}</style><g>@</g>", ""),
        ("<style><![CDATA[@font-face{a:b} /* } */ path{font:12px/2 'a;}';--x:1;stroke:red}]]></style><g>@</g>", ""),
        ("<g stroke='currentColor' color='blue'>@</g>", "color='rgb(100%,0%,0%)' stroke='blue' style='stroke:inherit'"),
        ("<defs><g id='a' >@</g></defs><use href='#a' stroke='#f00'/>", ""),
        ("@", "stroke='url(#gone) red'"),
        ("@", "style='stroke: light-dark(rgb(255, 0, 0), blue)'"),
    ] {
        let path = format!("<path d='M0 0H9' {attributes}/>");
        let (before, after) = around.rsplit_once('@').unwrap();
        assert_eq!(svg_curves(&format!("{before}{path}{after}"))[0].style.color, Some(RED), "{around}");
    }
}

#[test]
fn hidden_elements_are_left_out_and_noted() {
    let hidden = "<g display='none'><circle r='1' display='inline'/></g><circle r='1' opacity='0'/>\
                  <circle r='1' style='font-family:宋体;display:none'/>\
                  <clipPath><circle r='1'/></clipPath>";
    assert_refused("a.svg", svg(hidden), "hidden element");
    let body = format!("{hidden}<g visibility='hidden'><circle r='1'/><circle id='a' r='1' visibility='visible'/></g>");
    let import = import("a.svg", svg(&body));
    assert_eq!(import.scene.curves.iter().map(|curve| curve.name.as_deref()).collect::<Vec<_>>(), [Some("a")]);
    assert!(import.report.is_clean() && import.report.notes.iter().any(|note| note.ends_with("left out: 4")));
}

#[test]
fn shapes_without_paint_are_kept_and_noted() {
    let import = import("a.svg", svg("<circle r='1' fill='none'/><line x2='1'/>"));
    assert_eq!(import.scene.curves.iter().map(|curve| &curve.style).collect::<Vec<_>>(), [&Style::default(); 2]);
    assert!(import.report.notes.iter().any(|note| note.contains("neither stroke nor fill") && note.ends_with(": 2")));
}

#[test]
fn a_subpath_without_length_is_a_dot_if_it_has_caps() {
    let dots =
        |cap: &str| svg_curves(&format!("<path d='M0 0H1M5 5zM6 6h0M7 7' stroke='red' stroke-linecap='{cap}'/>"));
    assert_eq!((dots("round").len(), dots("butt").len()), (3, 1));
}

#[test]
fn a_css_variable_gives_its_fallback_and_a_warning() {
    for (attributes, color, taken) in [
        ("stroke='var(--cut, red)'", RED, "red"),
        ("style='stroke: VAR(--cut, var(--ink, rgb(255, 0, 0)))'", RED, "rgb(255, 0, 0)"),
        ("color='blue' stroke='var(--cut)'", Color::rgb(0, 0, 255), "currentColor"),
        ("stroke='red' stroke-width='var(--thin)'", RED, "inherit"),
    ] {
        let import = import("a.svg", format!("<svg><path d='M0 0H9' {attributes}/></svg>"));
        assert_eq!(import.scene.curves[0].style.color, Some(color), "{attributes}");
        let [warning] = &import.report.warnings[..] else { panic!("{:?}", import.report) };
        assert!(warning.ends_with(&format!("CSS variables are not applied; it is taken as {taken:?}")), "{warning}");
    }
}
