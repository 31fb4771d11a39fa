//! Plates and sections.

use loftline::cut::{CutError, Section};
use loftline::scene::Surface;
use loftline::surface::BSplineSurface;

use super::*;

const FLANGE: &str = include_str!("../cad/fixtures/flange.step");
const PLATE: &str = include_str!("fixtures/plate.step");

fn section(scene: &Scene, section: Section) -> Result<Job, CutError> {
    Job::plan(scene, &in_place(|options| (options.section, options.tolerance) = (Some(section), 0.1)))
}

#[test]
fn a_plate_that_stands_upright_is_laid_flat_and_cut_once() {
    let job = Job::plan(&read(PLATE, "step"), &JobOptions::default()).unwrap();
    assert_cuts(&job, &[circle([10.0, 10.0], 4.0), rectangle([0.0, 0.0], [40.0, 20.0])]);
    assert!(job.cuts[0].path.circle().is_some() && job.left_out.is_empty() && job.warnings.is_empty());
}

#[test]
fn a_plate_with_a_face_that_cannot_be_meshed_is_cut_with_a_warning() {
    // The hole's wall is left with one circle, and so has no end.
    let job = Job::plan(&read(&PLATE.replace("(#124,#127)", "(#124)"), "step"), &JobOptions::default()).unwrap();
    assert!(matches!(&job.warnings[..], [only] if only.contains("missing from the outlines: 1")), "{:?}", job.warnings);
}

#[test]
fn a_section_may_lie_in_a_face_and_is_seen_along_its_axis() {
    let plate = read(PLATE, "step");
    for y in [0.0, 1.0, 3.0] {
        let job = section(&plate, Section::Y(y)).unwrap();
        assert_cuts(&job, &[circle([10.0, 10.0], 4.0), rectangle([0.0, 0.0], [40.0, 20.0])]);
        assert!(job.cuts[0].path.circle().is_some() && job.cuts[1].path.bulges == [0.0; 4]);
    }
    assert_cuts(
        &section(&plate, Section::X(10.0)).unwrap(),
        &[rectangle([0.0, 0.0], [3.0, 6.0]), rectangle([0.0, 14.0], [3.0, 20.0])],
    );
    assert!(matches!(section(&plate, Section::Z(21.0)), Err(CutError::SectionMisses { least: 0.0, most: 20.0 })));
}

#[test]
fn other_solids_need_a_section_which_holds_the_tolerance_at_a_shallow_angle() {
    assert!(matches!(Job::plan(&read(FLANGE, "step"), &JobOptions::default()), Err(CutError::NeedsSection(_))));
    assert_eq!(section(&scene([circle([0.0, 0.0], 1.0)]), Section::Z(0.0)), Err(CutError::NoSolid));

    // The dome z = 1 - (x² + y²) / 100, which meets the plane at 8°.
    let heights = [-1.0, 1.0, -1.0];
    let point =
        |i: usize, j: usize| DVec3::new(10.0 * i as f64 - 10.0, 10.0 * j as f64 - 10.0, 1.0 + heights[i] + heights[j]);
    let dome = BSplineSurface::bezier([3, 3], (0..9).map(|index| point(index / 3, index % 3)).collect()).unwrap();
    let drawing = scene([]).with_surfaces(vec![Surface::from(dome)]);
    assert!(matches!(Job::plan(&drawing, &JobOptions::default()), Err(CutError::NeedsSection(_))));
    let cuts = machine::run(&section(&drawing, Section::Z(0.51)).unwrap());
    assert_within(&Vec::from_iter(cuts.into_iter().map(|cut| cut.points)), &[circle([0.0, 0.0], 7.0)], 0.1);
}

#[test]
fn the_section_of_a_sheet_is_one_arc_whichever_way_the_sheet_faces() {
    for heights in [[0.0, 10.0], [10.0, 0.0]] {
        let [start, end] = heights.map(|z| DVec3::new(50.0, 0.0, z));
        let wall = BSplineSurface::revolve(&BSpline::line(start, end).unwrap(), DVec3::ZERO, DVec3::Z, 2.0).unwrap();
        let job = section(&scene([]).with_surfaces(vec![wall.into()]), Section::Z(4.0)).unwrap();
        let [cut] = &job.cuts[..] else { panic!("{} cuts", job.cuts.len()) };
        assert_eq!(cut.path.bulges.len(), 1, "{heights:?}");
        assert!((cut.path.length() - 100.0).abs() < 0.1);
    }
}

#[test]
fn the_outlines_of_a_plate_that_is_placed_too_often_are_refused_before_they_are_copied() {
    let plan = |copies: usize| {
        let points = Vec::from_iter((0..2000).map(|x| format!("[{x},{}]", x % 2))).join(",");
        let curve = format!(r#"{{"type":"polyline","closed":true,"points":[{points},[0,100]]}}"#);
        let face = r#"{"type":"plane","frame":[[1,0,0],[0,1,0],[0,0,1],[0,0,0]],"loops":[[1]]}"#;
        let part = format!(r#"{{"vertices":[[0,0]],"edges":[{{"ends":[0,0],"curve":{curve}}}],"faces":[{face}]}}"#);
        let nodes = vec![r#"{"part":0}"#; copies].join(",");
        let scene = read(&format!(r#"{{"version":1,"parts":[{part}],"nodes":[{nodes}]}}"#), "json");
        Job::plan(&scene, &JobOptions::default()).map(|job| job.cuts.len())
    };
    assert_eq!(plan(2), Ok(2));
    assert!(matches!(plan(10_000), Err(CutError::TooMany { things: "control points", .. })));
}
