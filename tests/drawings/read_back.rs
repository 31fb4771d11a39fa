//! What `flatten` writes reads back as the same polylines.

use loftline::formats::{PolylineFormat, WriteOptions, write_polylines};
use loftline::scene::Scene;
use loftline::{FlattenOptions, flatten};

use super::support::*;

const TOLERANCE: f64 = 0.01;

fn labels(scene: &Scene) -> Vec<[Option<&str>; 2]> {
    scene.curves.iter().map(|curve| [curve.name.as_deref(), curve.layer.as_deref()]).collect()
}

#[test]
fn flattened_files_keep_their_vertices_names_and_units() {
    let scene = import("a.svg", include_str!("fixtures/bracket.svg")).scene;
    let polylines = flatten(&scene.curves, &FlattenOptions::new(TOLERANCE)).unwrap();
    for format in [PolylineFormat::Csv, PolylineFormat::Obj, PolylineFormat::Svg] {
        let mut bytes = Vec::new();
        let options = WriteOptions::default().with_tolerance(TOLERANCE);
        write_polylines(format, &scene, &polylines, &options, &mut bytes).unwrap();
        let back = import("", bytes);
        assert!(back.report.is_clean(), "{:?}", back.report);
        assert_eq!(back.scene.curves.len(), polylines.len());
        // An SVG is moved onto a page of its own.
        let shift = back.scene.curves[0].spline().points()[0] - polylines[0].points[0];
        for (curve, polyline) in back.scene.curves.iter().zip(&polylines) {
            let points = curve.spline().points();
            assert_eq!((curve.spline().degree(), points.len()), (1, polyline.points.len()));
            for (&found, &written) in points.iter().zip(&polyline.points) {
                assert!(found.distance(written + shift) < TOLERANCE / 10.0, "{format:?}");
            }
        }
        if format != PolylineFormat::Csv {
            assert_eq!((labels(&back.scene), back.scene.units), (labels(&scene), scene.units), "{format:?}");
        }
    }
}
