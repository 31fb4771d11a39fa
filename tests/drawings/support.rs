use loftline::formats::{Import, ReadOptions, read};
use loftline::glam::DVec3;
use loftline::scene::Curve;
use loftline::text::Fonts;

#[track_caller]
pub fn import(name: &str, bytes: impl AsRef<[u8]>) -> Import {
    match read(bytes.as_ref(), name, &ReadOptions::default()) {
        Ok(import) => import,
        Err(error) => panic!("{error}\n{}", String::from_utf8_lossy(bytes.as_ref())),
    }
}

#[track_caller]
pub fn assert_refused(name: &str, bytes: impl AsRef<[u8]>, expected: &str) {
    let message = read(bytes.as_ref(), name, &ReadOptions::default()).map(|_| ()).expect_err(expected).to_string();
    assert!(message.contains(expected), "{message:?} lacks {expected:?}");
}

#[track_caller]
pub fn assert_warned(import: &Import, expected: &str) {
    let warnings = &import.report.warnings;
    assert!(warnings.iter().any(|warning| warning.contains(expected)), "{warnings:?} lacks {expected:?}");
}

#[track_caller]
pub fn assert_near(found: DVec3, expected: impl Into<DVec3>) {
    let expected = expected.into();
    assert!(found.abs_diff_eq(expected, 1e-9), "{found} is not {expected}");
}

/// The curve's box in SVG's own coordinates, y down.
#[track_caller]
pub fn assert_box(curve: &Curve, [left, top, right, bottom]: [f64; 4]) {
    let bounds = curve.spline().bounds();
    assert_near(bounds.min, [left, -bottom, 0.0]);
    assert_near(bounds.max, [right, -top, 0.0]);
}

pub fn skipped(import: &Import) -> Vec<(&str, usize)> {
    import.report.skipped.iter().map(|(kind, &count)| (kind.as_str(), count)).collect()
}

pub fn at(curve: &Curve, parameter: f64) -> DVec3 {
    curve.spline().eval(parameter).unwrap()
}

/// Points at equal steps of the parameter, with both ends.
pub fn samples(curve: &Curve) -> Vec<DVec3> {
    let [start, end] = curve.spline().domain();
    (0..=96).map(|i| at(curve, (start + (end - start) * f64::from(i) / 96.0).min(end))).collect()
}

pub fn svg(body: &str) -> String {
    format!("<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink'>\n{body}</svg>")
}

pub fn svg_curves(body: &str) -> Vec<Curve> {
    let import = import("a.svg", svg(body));
    assert!(import.report.is_clean(), "{:?}", import.report);
    import.scene.curves
}

pub fn utf_16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// With details, and in the embedded font.
#[track_caller]
pub fn picture(body: &str) -> Import {
    let options = ReadOptions::default().with_details(true).with_fonts(Fonts::Embedded);
    read(svg(body).as_bytes(), "a.svg", &options).unwrap()
}
