//! Text, in the embedded font.

use loftline::glam::{DVec3, dvec3};
use loftline::scene::{Color, Curve, Role};
use loftline::text::{Font, Fonts, Line};

use super::support::*;

/// The letters of a text of size 10. An H is one curve.
fn letters(attributes: &str, content: &str) -> Vec<Curve> {
    picture(&format!("<text font-size='10' {attributes}>{content}</text>")).scene.curves
}

/// The corner of each H, from where that of one at the origin is, with y down.
#[track_caller]
fn assert_places(attributes: &str, content: &str, expected: &[[f64; 2]]) {
    let corner = |curve: &Curve| curve.spline().bounds().min;
    let (found, origin) = (letters(attributes, content), corner(&letters("", "H")[0]));
    assert_eq!(found.len(), expected.len());
    found.iter().zip(expected).for_each(|(letter, [x, y])| assert_near(corner(letter) - origin, [*x, -y, 0.0]));
}

fn advance(text: &str) -> f64 {
    10.0 * Line::new(text, &Font::default().with_fonts(Fonts::Embedded)).advance
}

#[test]
fn letters_are_filled_and_named_by_their_text() {
    let curves = letters("fill='red'", "H<tspan fill='blue'>H</tspan>");
    let colors: Vec<_> = curves.iter().map(|curve| curve.fill().unwrap().color.unwrap()).collect();
    assert_eq!(colors, [Color::rgb(255, 0, 0), Color::rgb(0, 0, 255)]);
    assert!(curves.iter().all(|curve| curve.role == Role::Lettering && curve.name.as_deref() == Some("HH")));
    assert_warned(&picture("<text>Hא</text>"), "no font has these characters: 'א'");
}

#[test]
fn what_is_not_applied_to_letters_is_said_once_and_only_where_they_ask_for_it() {
    const OWN_FONT: &str = "<style>@font-face { font-family: 'My Face'; src: url(data:font/woff;base64,AAAA) }</style>";
    let warnings = |style: &str, inner: &str| {
        let text = format!("<text><tspan style='{inner}'>H</tspan></text>");
        picture(&format!("{OWN_FONT}<g style='{style}'>\n{text}\n{text}</g>")).report.warnings
    };
    for (style, undoing, expected) in [
        ("font-family: MY FACE, serif", "font-family: serif", "stands in for \"my face\""),
        ("font-variant: small-caps", "font-variant: normal", "small caps"),
        ("font-variant-caps: all-petite-caps", "font: 9px serif", "small caps"),
        ("font: italic small-caps 9px serif", "font-variant-caps: normal", "small caps"),
        ("font-stretch: semi-condensed", "font-stretch: normal", "font-stretch"),
        ("font-stretch: 150%", "font-stretch: 100%", "font-stretch"),
        ("font: bold expanded 9px serif", "font: bold 9px serif", "font-stretch"),
        ("text-transform: uppercase", "text-transform: none", "text-transform"),
    ] {
        let found = warnings(style, "");
        assert!(matches!(&found[..], [one] if one.contains(expected) && one.contains("line 3")), "{style}: {found:?}");
        assert_eq!(warnings(style, undoing), Vec::<String>::new(), "{undoing}");
    }
}

#[test]
fn positions_anchors_and_spacing() {
    let (h, blank) = (advance("H"), advance(" "));
    assert_places("x='5 50' y='7' dy='0 0 2'", "HHH", &[[5.0, 7.0], [50.0, 7.0], [50.0 + h, 9.0]]);
    assert_places(
        "text-anchor='middle'",
        "HH<tspan x='0' dy='1em'>H</tspan>",
        &[[-h, 0.0], [0.0, 0.0], [-h / 2.0, 10.0]],
    );
    assert_places("text-anchor='end'", "\n  H \n<tspan> H </tspan> ", &[[-2.0 * h - blank, 0.0], [-h, 0.0]]);
    assert_places("xml:space='preserve' letter-spacing='1'", "  H", &[[2.0 * blank + 2.0, 0.0]]);
    assert_places("textLength='50'", "HH", &[[0.0, 0.0], [50.0 - h, 0.0]]);
    assert_places("", "H<tspan baseline-shift='30%'>H</tspan>H", &[[0.0, 0.0], [h, -3.0], [2.0 * h, 0.0]]);
}

#[test]
fn the_font_shorthand_sets_size_and_slant() {
    let written_out = letters("style='font-size:20px;font-style:italic'", "H");
    assert_eq!(letters("style='font: italic 700 20px / 2 \"A B\", serif'", "H"), written_out);
    assert_ne!(letters("style='font: 20px serif'", "H"), written_out);
}

#[test]
fn letters_follow_a_path_and_fall_off_its_end() {
    let body = "<defs><path id='a' d='M0 0V20'/></defs><text font-size='10'><textPath href='#a' startOffset='50%'>HHH</textPath></text>";
    let curves = picture(body).scene.curves;
    let upright = letters("", "H").remove(0);
    assert_eq!(curves.len(), 1);
    let turned = |point: DVec3| dvec3(point.y, -10.0 - point.x, 0.0);
    assert!(at(&curves[0], 0.0).abs_diff_eq(turned(at(&upright, 0.0)), 1e-5));
}

#[test]
fn an_underline_is_one_piece() {
    let curves = letters("text-decoration='underline'", "HH");
    let line = curves[2].spline().bounds();
    assert!(curves.len() == 3 && line.max.y < 0.0 && (line.size().x - advance("HH")).abs() < 1e-9);
}

#[test]
fn a_vertical_line_is_turned_about_its_middle() {
    let upright = letters("dominant-baseline='central'", "HH");
    for (turned, upright) in letters("x='7' y='3' writing-mode='tb'", "HH").iter().zip(&upright) {
        let point = at(upright, 0.0);
        assert_near(at(turned, 0.0), [7.0 + point.y, -3.0 - point.x, 0.0]);
    }
}
