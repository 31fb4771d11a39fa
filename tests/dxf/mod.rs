//! The DXF reader and the choice of a reader, against closed forms.

mod annotations;
mod blocks;
mod curves;
mod detection;
mod hatches;
mod looks;
mod spaces;
mod syntax;
mod text;

use loftline::formats::{self, Import, ReadError, ReadOptions};
use loftline::glam::DVec3;
use loftline::scene::Curve;
use loftline::spline::{BSpline, Bounds};
use loftline::text::Fonts;

const BRACKET: &str = include_str!("fixtures/bracket.dxf");

/// DXF from pairs written as `code value|code value`.
fn pairs(compact: &str) -> String {
    let lines = |pair: &str| pair.trim_start().replacen(' ', "\n", 1) + "\n";
    compact.split('|').filter(|pair| !pair.is_empty()).map(lines).collect()
}

/// A file of the given sections' contents.
fn file(sections: &[(&str, &str)]) -> String {
    let sections: String = sections.iter().map(|(name, body)| format!("0 SECTION|2 {name}|{body}|0 ENDSEC|")).collect();
    pairs(&(sections + "0 EOF"))
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Import, ReadError> {
    formats::read(bytes.as_ref(), "drawing.dxf", &ReadOptions::default())
}

/// With details, in the font that every machine has.
#[track_caller]
fn picture(sections: &[(&str, &str)]) -> Import {
    let options = ReadOptions::default().with_details(true).with_fonts(Fonts::Embedded);
    formats::read(file(sections).as_bytes(), "drawing.dxf", &options).unwrap()
}

/// The curves of a [`picture`] of these entities, which must read without complaint.
#[track_caller]
fn drawn(entities: &str) -> Vec<Curve> {
    let import = picture(&[("ENTITIES", entities)]);
    assert!(import.report.is_clean(), "{:?}", import.report);
    import.scene.curves
}

fn extent(curves: &[Curve]) -> Bounds {
    curves.iter().map(|curve| curve.spline().bounds()).reduce(Bounds::union).unwrap()
}

/// The one curve of a file with these entities, which must read without complaint.
#[track_caller]
fn curve(entities: &str) -> BSpline {
    let import = read(file(&[("ENTITIES", entities)])).unwrap();
    assert!(import.report.is_clean(), "{:?}", import.report);
    assert_eq!(import.scene.curves.len(), 1);
    import.scene.curves[0].spline().clone()
}

/// The point at a share of the domain.
fn at(spline: &BSpline, share: f64) -> DVec3 {
    let [start, end] = spline.domain();
    spline.eval((start + share * (end - start)).min(end)).unwrap()
}

fn samples(spline: &BSpline) -> impl Iterator<Item = DVec3> {
    (0..=96).map(|i| at(spline, f64::from(i) / 96.0))
}

#[track_caller]
fn assert_near(found: DVec3, expected: [f64; 3]) {
    assert!(found.distance(expected.into()) < 1e-9, "{found} is not {expected:?}");
}
