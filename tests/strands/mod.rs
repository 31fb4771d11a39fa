//! The readers of HAIR and BCC files. The fixtures were packed byte by byte from the published layouts.

use loftline::formats::{Format, ReadOptions, read};
use loftline::glam::{DVec3, dvec3};
use loftline::scene::{Color, Shape, Width};

use crate::drawings::support::{assert_near, assert_refused, assert_warned, at, import, skipped};

/// Strands of 3, 2 and 4 points, with every array.
const TUFT: &[u8] = include_bytes!("fixtures/tuft.hair");

/// Where its arrays start.
const POSITIONS: usize = 128 + 2 * 3;
const THICKNESSES: usize = POSITIONS + 12 * 9;
const COLORS: usize = THICKNESSES + 8 * 9;

/// An open Catmull-Rom curve of 5 points and a closed one of 4.
const STITCH: &[u8] = include_bytes!("fixtures/stitch.bcc");

fn patched(file: &[u8], offset: usize, bytes: impl AsRef<[u8]>) -> Vec<u8> {
    [&file[..offset], bytes.as_ref(), &file[offset + bytes.as_ref().len()..]].concat()
}

#[test]
fn hair_has_its_thickness_colour_and_transparency_at_each_point() {
    let tuft = import("tuft.HAIR", TUFT);
    assert!(tuft.report.is_clean() && tuft.report.notes.is_empty());
    let [first, second, third] = &tuft.scene.curves[..] else { panic!("there are three strands") };
    assert_eq!([0.0, 1.0, 1.5].map(|u| at(first, u)), [DVec3::ZERO, DVec3::Z, dvec3(0.25, 0.0, 1.5)]);
    assert_eq!((first.style.width, &first.style.taper[..]), (Width::Model(0.5), &[1.0, 0.5, 0.0][..]));
    assert_eq!(first.style.gradient, [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 0]].map(Color));
    assert_eq!((second.style.width, second.style.color), (Width::Model(0.25), Some(Color([51, 102, 153, 204]))));
    assert!(second.style.taper.is_empty() && second.style.gradient.is_empty());
    assert_eq!((at(third, 3.0), &third.style.taper[..]), (dvec3(2.0, 2.0, 2.5), &[0.5, 1.0, 1.0, 0.5][..]));
}

#[test]
fn the_header_stands_in_for_each_array_that_hair_lacks() {
    let ends = [128, POSITIONS, THICKNESSES, THICKNESSES + 4 * 9, COLORS, TUFT.len()];
    for present in (0..32_u8).filter(|present| present & 2 != 0) {
        let has = |bit: usize| present >> bit & 1 == 1;
        let arrays = (0..5).filter(|&bit| has(bit)).flat_map(|bit| &TUFT[ends[bit]..ends[bit + 1]]);
        let file: Vec<u8> = patched(&TUFT[..128], 12, [present]).iter().chain(arrays).copied().collect();
        let tuft = import("", file);
        let (last, style) = (tuft.scene.curves[2].shape(), &tuft.scene.curves[2].style);
        assert!(tuft.report.is_clean() && tuft.format == Format::Hair);
        assert_eq!(last.points().len(), if has(0) { 4 } else { 3 });
        assert_eq!(style.width, Width::Model(if has(2) { 0.25 } else { 0.125 }));
        let color = if has(4) { Color::rgb(0, 0, 0) } else { Color::rgb(255, 153, 51) };
        assert_eq!(style.color, Some(color.with_alpha(if has(3) { 255 } else { 128 })));
    }
}

#[test]
fn yarn_is_the_uniform_catmull_rom_curve_and_a_negative_count_closes_it() {
    let stitch = import("", STITCH);
    assert!(stitch.report.is_clean() && stitch.report.notes.is_empty() && stitch.format == Format::Bcc);
    let [open, closed] = &stitch.scene.curves[..] else { panic!("there are two yarns") };
    // Halfway along a span, the weights of its four points are -1, 9, 9 and -1 sixteenths.
    assert_near(at(open, 1.5), dvec3(32.0, 36.0, 0.0) / 16.0);
    assert_near(at(closed, 3.5), dvec3(-4.0, 16.0, 47.0) / 16.0);
    assert_eq!((at(open, 0.0), at(open, 4.0)), (DVec3::ZERO, dvec3(6.0, 1.0, 2.0)));
    assert!(closed.spline().is_closed() && !open.spline().is_closed());
}

#[test]
fn yarn_of_the_other_kinds_in_the_plane_and_with_y_up() {
    let lines = import("a.bcc", patched(STITCH, 4, "PL")).scene;
    assert_near(at(&lines.curves[1], 3.5), dvec3(0.0, 1.0, 3.0));
    // At a knot, a uniform cubic weighs three points by 1, 4 and 1 sixths.
    let splines = import("a.bcc", patched(STITCH, 4, "BS"));
    assert_near(at(&splines.scene.curves[1], 0.0), dvec3(10.0, 2.0, 19.0) / 6.0);
    assert!(splines.report.notes[0].contains("uniform cubics"));

    let header = patched(&patched(&STITCH[..64], 6, [2, 1, 1]), 16, [2]);
    let body = [2_i32.to_le_bytes()].into_iter().chain([1.0, 2.0, 3.0, 4.0].map(f32::to_le_bytes)).flatten();
    let flat = import("a.bcc", header.into_iter().chain(body).collect::<Vec<_>>());
    assert!(
        matches!(&*flat.scene.curves[0].shape(), Shape::CatmullRom { points, .. } if points[1] == dvec3(3.0, 4.0, 0.0))
    );

    let upright = import("a.bcc", patched(STITCH, 7, [1]));
    assert!(upright.report.notes[0].contains("y up") && upright.scene == import("a.bcc", STITCH).scene);
}

#[test]
fn a_faulty_strand_is_skipped_with_its_place_and_the_rest_are_read() {
    for (offset, value, expected) in [
        (POSITIONS + 12 * 4, f32::INFINITY, "byte 170: strand 1: point 1"),
        (THICKNESSES, -1.0, "byte 134: strand 0: its thickness is -1.0"),
        (COLORS + 12 * 8, f32::NAN, "strand 2: its colour"),
    ] {
        let tuft = import("a.hair", patched(TUFT, offset, value.to_le_bytes()));
        assert_warned(&tuft, expected);
        assert_eq!((tuft.scene.curves.len(), skipped(&tuft)), (2, vec![("invalid strand", 1)]));
    }
    assert_warned(&import("a.hair", patched(TUFT, 128, [0, 0, 3])), "strand 0: the curve needs at least 2 points");
    let stitch = import("a.bcc", patched(STITCH, 68, f32::NAN.to_le_bytes()));
    assert_warned(&stitch, "byte 68: strand 0: point 0");
    assert_eq!(stitch.scene.curves.len(), 1);
}

#[test]
fn what_does_not_add_up_is_said() {
    assert_warned(&import("a.hair", [TUFT, &[0; 8]].concat()), "the 8 bytes after the last strand");
    assert_warned(&import("a.bcc", patched(STITCH, 8, [1])), "the 52 bytes after the last strand");
    assert_warned(&import("a.bcc", patched(STITCH, 16, [7])), "counts 7 points, but its strands have 9");
    assert_refused("a.hair", patched(TUFT, 128, [9]), "byte 8: the header counts 9 points, but its 3 strands have 16");
    assert_refused("a.hair", patched(TUFT, 12, [29]), "no positions");
    assert_refused("a.hair", patched(TUFT, 0, "RIAH"), "starts with the letters HAIR");
    assert_refused("a.bcc", patched(STITCH, 3, [0x48]), "byte 3: its numbers have the sizes 0x48");
    assert_refused("a.bcc", patched(STITCH, 4, "Z\n"), "byte 4: its curves are of kind \"Z\\n\"");
    assert_refused("a.bcc", patched(STITCH, 6, [4]), "4 dimensions");
}

#[test]
fn huge_counts_are_refused_before_anything_is_made() {
    for offset in [4, 8] {
        assert_refused("a.hair", patched(TUFT, offset, [0xff; 4]), "past the limit of 20000000");
        assert_refused("a.bcc", patched(STITCH, 2 * offset, [0xff; 8]), "past the limit of 20000000");
    }
    assert_refused("a.bcc", patched(STITCH, 64, i32::MIN.to_le_bytes()), "ends in strand 0 of 2");
}

#[test]
fn every_truncation_is_refused_as_one() {
    for (name, file) in [("a.hair", TUFT), ("a.bcc", STITCH)] {
        for end in 1..file.len() {
            assert_refused(name, &file[..end], &format!("byte {end}: the file ends in"));
            assert!(read(&file[..end], "", &ReadOptions::default()).is_err());
        }
    }
}

#[test]
fn a_table_whose_heading_starts_like_a_signature_is_still_a_table() {
    for heading in ["HAIR", "BCCD"] {
        assert_eq!(import("", format!("{heading}\nx,y\n0,0\n1,2\n3,1\n4,4\n")).format, Format::PointList);
    }
}
