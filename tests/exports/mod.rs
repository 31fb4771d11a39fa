//! The writers, read back by our readers or taken apart by other means.

mod dxf;
mod gcode;
mod join;
mod text_formats;
mod units;

use loftline::formats::{self, PolylineFormat, ReadOptions, WriteOptions, Written, write_polylines};
use loftline::glam::{DVec3, dvec3};
use loftline::scene::{Curve, Polyline, Scene, Units};
use loftline::spline::BSpline;
use loftline::{FlattenOptions, flatten};

const TOLERANCE: f64 = 0.01;

/// A name that tries to break out of every format.
const HOSTILE: &str = "=1+1\"/><script>&\n0\nEOF\r\nv 9 9 9 #\\\n) G1 X999 ; ! ~ ? %\0";

fn scene(units: Option<Units>, curves: impl IntoIterator<Item = Curve>) -> Scene {
    let mut scene = Scene::new(curves.into_iter().collect());
    scene.units = units;
    scene
}

fn line(start: [f64; 2], end: [f64; 2]) -> Curve {
    BSpline::line(dvec3(start[0], start[1], 0.0), dvec3(end[0], end[1], 0.0)).unwrap().into()
}

fn circle(radius: f64) -> Curve {
    BSpline::circle(DVec3::ZERO, radius).unwrap().into()
}

fn on_layer(mut curve: Curve, layer: &str) -> Curve {
    curve.layer = Some(layer.to_owned());
    curve
}

fn flattened(scene: &Scene) -> Vec<Polyline> {
    flatten(&scene.curves, &FlattenOptions::new(TOLERANCE)).unwrap()
}

fn options() -> WriteOptions {
    WriteOptions::default().with_tolerance(TOLERANCE)
}

fn write(format: PolylineFormat, scene: &Scene, options: &WriteOptions) -> (Vec<u8>, Written) {
    let mut bytes = Vec::new();
    let written = write_polylines(format, scene, &flattened(scene), options, &mut bytes).unwrap();
    (bytes, written)
}

fn text(format: PolylineFormat, scene: &Scene, options: &WriteOptions) -> String {
    String::from_utf8(write(format, scene, options).0).unwrap()
}

fn read_back(bytes: &[u8], format: PolylineFormat) -> Scene {
    let import = formats::read(bytes, format.extension(), &ReadOptions::default()).unwrap();
    assert!(import.report.is_clean(), "{:?}", import.report);
    import.scene
}

fn csv_rows(text: &str) -> Vec<Vec<f64>> {
    text.lines().skip(1).map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
}
