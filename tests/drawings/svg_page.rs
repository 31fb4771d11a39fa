//! The size of a drawing on paper, and what its viewports and conditions hide.

use loftline::scene::Units::{InkscapePixels, Pixels, Points};

use super::support::*;

#[test]
fn the_exporter_decides_the_unit_and_only_doubt_is_noted() {
    let illustrator = "<!-- Generator: Adobe Illustrator 25.2.0, SVG Export Plug-In -->";
    let inkscape =
        |version: &str| format!("xmlns:i='http://www.inkscape.org/namespaces/inkscape' i:version='{version}'");
    let (old, new) = (inkscape("0.48.4 r9939"), inkscape("1.3 (0e150ed, 2023-07-21)"));
    for (before, root, units, doubt) in [
        ("", "viewBox='0 0 24 24'", Pixels, None),
        (illustrator, "width='500px' height='500px'", Points, None),
        ("", "xmlns:i='http://ns.adobe.com/AdobeIllustrator/10.0/'", Points, None),
        (illustrator, "width='1in' viewBox='0 0 96 96'", Pixels, None),
        ("", &old, InkscapePixels, None),
        ("", &format!("{} width='210mm' height='297mm'", inkscape("0.91 r13725")), InkscapePixels, None),
        ("", &format!("{old} width='1in' viewBox='0 0 96 96'"), Pixels, None),
        ("", &inkscape("0.92.1"), Pixels, None),
        ("", &new, Pixels, None),
        (illustrator, &format!("\n   {new}"), Pixels, Some("began in Illustrator; for 72")),
        (illustrator, &format!("\n\t {new}"), Points, Some("Inkscape has had it before Illustrator; for 96")),
        ("<!-- Created with Inkscape -->", "", Pixels, Some("before 0.92; for 90")),
        ("", "data-name='Layer 1'", Pixels, Some("Illustrator")),
        ("", "viewBox='0 0 842 595'", Pixels, Some("A4 at 72")),
        ("", "width='765' height='990'", Pixels, Some("Letter at 90")),
    ] {
        let import = import("a.svg", format!("{before}<svg {root}><rect width='20' height='10'/></svg>"));
        assert_box(&import.scene.curves[0], [0.0, 0.0, 20.0, 10.0]);
        assert_eq!(import.scene.units, Some(units), "{root}");
        let notes = &import.report.notes;
        assert!(doubt.map_or(notes.is_empty(), |doubt| notes[0].contains(doubt)), "{root}: {notes:?}");
    }
    assert_eq!(InkscapePixels.millimeters() * 90.0, 25.4);
}

#[test]
fn what_leaves_an_inner_viewport_is_clipped() {
    let clips = |body: &str| svg_curves(body).iter().filter(|curve| curve.may_be_clipped()).count();
    let long = "<path d='M0 5H31'/>";
    assert_eq!(clips(&format!("<svg x='20' width='30' height='30'>{long}</svg>")), 1);
    assert_eq!(clips(&format!("<svg width='30' height='30' overflow='visible'>{long}</svg>")), 0);
    assert_eq!(clips(&format!("<svg width='30' height='30' viewBox='0 0 40 40'>{long}</svg>")), 0);
    let symbol = format!("<symbol id='a'>{long}</symbol><use href='#a' width='40'/><use href='#a' width='9'/>");
    assert_eq!(clips(&format!("<g transform='rotate(30)'>{symbol}</g>")), 1);
    // Its control point is outside, but the curve is not.
    assert_eq!(clips("<svg width='30' height='30'><path d='M0 0Q15 50 30 0'/></svg>"), 0);
    assert_refused("a.svg", svg(&format!("<svg width='0'>{long}</svg>")), "hidden element");
}

#[test]
fn curves_outside_the_page_are_noted() {
    let body = "<circle r='1' cx='-5'/><circle r='1' cx='20'/><circle r='99'/><circle r='1' cx='5' cy='5'/>";
    let notes = import("a.svg", format!("<svg viewBox='0 0 10 10'>{body}</svg>")).report.notes;
    assert!(notes[0].contains("outside the page") && notes[0].ends_with(": 2"), "{notes:?}");
}

#[test]
fn conditions_hold_in_a_switch_and_outside_one() {
    let radii =
        |body: &str| -> Vec<f64> { svg_curves(body).iter().map(|curve| curve.spline().bounds().max.x).collect() };
    assert_eq!(radii("<switch><stamp/><desc/><circle r='9'/><circle r='50'/></switch>"), [9.0]);
    assert_eq!(
        radii("<switch><circle r='1' systemLanguage='de'/><circle r='2' systemLanguage='fr, EN-gb'/></switch>"),
        [2.0]
    );
    assert_eq!(
        radii("<circle r='1' systemLanguage='tlh'/><circle r='2' requiredExtensions=''/><circle r='3'/>"),
        [3.0]
    );
    assert_refused("a.svg", svg("<switch><circle r='1' systemLanguage='de'/></switch>"), "1 hidden element");
}
