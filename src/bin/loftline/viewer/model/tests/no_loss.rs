//! Edits that must take nothing with them, and that must leave a way back.

use loftline::scene::Units;

use super::*;

fn plane(points: &[[f64; 2]]) -> Vec<DVec3> {
    points.iter().map(|&[x, y]| dvec3(x, y, 0.0)).collect()
}

fn knots(document: &Document) -> Vec<f64> {
    document.selected_curve().unwrap().spline().knots().values().to_vec()
}

/// Makes one whole edit.
fn step(document: &mut Document, edit: impl FnOnce(&mut Document) -> anyhow::Result<()>) {
    edit(document).unwrap();
    document.end_gesture();
}

#[test]
fn an_end_that_passes_over_the_other_leaves_it_behind_in_every_family() {
    let points = plane(&[[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]]);
    for (family, ..) in Family::ALL {
        let mut document = document(family.over(points.clone()).unwrap());
        document.select_handle(Some(Handle::Point(3)));
        step(&mut document, |it| it.move_handle(DVec3::ZERO));
        step(&mut document, |it| it.move_handle(DVec3::X / 2.0));
        assert_eq!(shape(&document).points()[..3], points[..3], "{family:?}");
        document.undo();
        step(&mut document, |it| it.move_by(DVec3::Y));
        assert_eq!(shape(&document).points()[..3], points[..3], "{family:?}");

        // Left there and selected anew, the ends are one.
        document.undo();
        document.select_next_handle(true);
        document.select_handle(Some(Handle::Point(3)));
        step(&mut document, |it| it.move_by(DVec3::Z));
        assert_eq!(shape(&document).points()[0], DVec3::Z, "{family:?}");
    }
}

#[test]
fn a_point_of_a_seam_takes_its_twin_along_and_nothing_that_it_passes() {
    let mut patches = Document::new(Scene::default().with_surfaces(vec![patch(0.0), patch(1.0)]));
    patches.select(0, Some(Handle::Point(3)));
    for x in [0.0, 2.0, 0.5] {
        step(&mut patches, |it| it.move_handle(dvec3(x, 1.0, 0.0)));
        step(&mut patches, |it| it.set_weight(2.0 + x));
    }
    let [left, right] = [0, 1].map(|id| patches.get(id).unwrap());
    assert_eq!(left.controls(), plane(&[[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [0.5, 1.0]]));
    assert_eq!(right.controls(), plane(&[[1.0, 0.0], [0.5, 1.0], [2.0, 0.0], [2.0, 1.0]]));
    assert_eq!([left.weight(1), right.weight(1), right.weight(3)], [Some(1.0), Some(2.5), Some(1.0)]);
}

#[test]
fn a_cancelled_gesture_leaves_no_trace_and_keeps_what_could_be_redone() {
    let mut document = document(Family::BSpline.over(ring(7)).unwrap());
    let original = whole(&document);
    step(&mut document, Document::raise_degree);
    document.undo();
    document.move_by(DVec3::X).unwrap();
    document.move_by(DVec3::Y).unwrap();
    document.move_knot(1.0, 1.5).unwrap();
    document.cancel_gesture();
    assert_eq!((whole(&document), document.is_modified()), (original, false));
    assert_eq!((document.undo_label(), document.redo_label()), (None, Some("raise degree")));
}

#[test]
fn switching_away_and_back_gives_the_same_curve() {
    let circle = Shape::from(&BSpline::circle(DVec3::ZERO, 1.0).unwrap());
    for original in shapes().into_iter().chain([circle]) {
        let (mut document, closed) = (document(original.clone()), is_closed(&original));
        for family in [Family::Polyline, Family::Hermite, Family::of(&original)] {
            step(&mut document, |it| it.set_family(family));
        }
        assert_eq!(shape(&document), original);
        if Family::of(&original) != Family::Matrix {
            step(&mut document, |it| it.set_closed(!closed));
            step(&mut document, |it| it.set_style(Default::default()));
            step(&mut document, |it| it.set_closed(closed));
            assert_eq!(shape(&document), original);
        }
        if let Shape::BSpline { degree, .. } = original {
            [degree + 1, 1, degree].into_iter().for_each(|degree| document.set_degree(degree).unwrap());
            assert_eq!(shape(&document), original);
        }
    }
}

#[test]
fn knots_come_back_after_points_have_moved_in_between() {
    for original in shapes().into_iter().filter(|shape| Family::of(shape) == Family::BSpline) {
        let mut document = document(original.clone());
        let before = knots(&document);
        step(&mut document, |it| it.set_closed(!original.is_closed()));
        document.select_handle(Some(Handle::Point(2)));
        step(&mut document, |it| it.move_handle(DVec3::ONE));
        step(&mut document, |it| it.set_closed(original.is_closed()));
        assert_eq!((knots(&document), shape(&document).points()[2]), (before, DVec3::ONE));
    }
}

#[test]
fn closing_keeps_the_middle_of_a_curve_and_its_knots_outlast_the_history() {
    let given = vec![0.0, 0.0, 0.0, 0.0, 0.3, 1.0, 1.0, 2.5, 2.7, 4.0, 9.0, 9.0, 9.0, 9.0];
    let open = BSpline::new(3, ring(10), given.clone()).unwrap();
    let mut first = document(Shape::from(&open));
    first.set_closed(true).unwrap();
    // Clamping reaches two spans in from either end, and no further.
    let closed = first.selected_curve().unwrap().spline();
    assert!(closed.is_periodic());
    assert_same_curve(&open.trimmed(1.0, 2.7).unwrap(), &closed.trimmed(1.0, 2.7).unwrap());
    let mut reopened = document(shape(&first));
    reopened.set_closed(false).unwrap();
    assert_eq!(knots(&reopened), given);
}

#[test]
fn a_closed_curve_opens_wherever_its_multiple_knots_are() {
    for doubled in 0..6 {
        let period = (0..8).map(|index| f64::from(index - i32::from(index > doubled))).collect::<Vec<_>>();
        let mut document = document(Shape::from(&BSpline::periodic(3, ring(7), &period).unwrap()));
        document.set_closed(false).unwrap();
        let spline = document.selected_curve().unwrap().spline();
        assert_eq!(spline.domain().map(|u| spline.eval(u).unwrap()), [ring(7)[0], ring(7)[6]]);
    }
}

#[test]
fn a_draft_can_be_undone_and_redone_at_every_stage_and_ends_as_one_step() {
    let mut document = Document::new(Scene::default());
    document.begin_draft();
    ring(4).into_iter().for_each(|point| document.extend_draft(point));
    document.shorten_draft();
    document.discard_draft();
    assert_eq!((document.draft(), document.is_modified()), (None, false));
    for count in [3, 4, 3, 2] {
        document.undo();
        assert_eq!(document.draft(), Some(&ring(count)[..]));
    }
    assert!(document.finish_draft(Family::Matrix).is_err());
    document.redo();
    document.keep_draft(Family::Matrix);
    assert_eq!((shape(&document).points(), document.draft()), (&ring(3)[..], None));
    document.undo();
    assert_eq!((document.is_empty(), document.draft(), document.undo_label()), (true, None, None));
    document.redo();
    assert_eq!((document.is_empty(), document.draft()), (false, None));
}

#[test]
fn a_reload_is_a_step_of_the_history() {
    let mut edited = document(Family::Natural.over(ring(5)).unwrap());
    let first = whole(&edited);
    step(&mut edited, |it| it.duplicate(DVec3::X));
    let (second, mut third) = (whole(&edited), Scene::default().with_surfaces(vec![patch(0.0)]));
    third.units = Some(Units::Millimeters);
    let mut document = Document::new(third.clone());
    document.succeed(edited);
    assert!(!document.is_modified());
    for earlier in [second, first] {
        document.undo();
        assert_eq!((whole(&document), document.is_modified()), (earlier, true));
    }
    document.redo();
    document.redo();
    assert_eq!((whole(&document), document.is_modified()), (third, false));
}
