use std::f64::consts::PI;

use loftline::glam::DAffine3;
use loftline::scene::{Color, Compound, Fill, Shading, Style, Units, Width};

use super::*;
use crate::viewer::model::arrange::{MOVE, ROTATE, SCALE, rotation, scaling};

fn line(from: [f64; 2], to: [f64; 2]) -> Curve {
    BSpline::line(dvec3(from[0], from[1], 0.0), dvec3(to[0], to[1], 0.0)).unwrap().into()
}

fn all_selected(curves: Vec<Curve>) -> Document {
    let mut document = Document::new(Scene::new(curves));
    document.select_many(document.ids());
    document
}

#[test]
fn four_quarter_turns_are_none_and_a_scale_of_zero_is_refused() {
    let mut document = all_selected(vec![line([0.0, 0.0], [3.0, 1.0]), line([5.0, 2.0], [7.0, 4.0])]);
    let (before, turn) = (whole(&document), rotation(dvec3(1.0, 1.0, 0.0), DVec3::Z, 90.0));
    document.transform(ROTATE, &turn).unwrap();
    assert_eq!(whole(&document).curves[1].spline().points()[0], dvec3(0.0, 5.0, 0.0));
    (0..3).for_each(|_| document.transform(ROTATE, &turn).unwrap());
    assert!(document.transform(SCALE, &scaling(DVec3::ZERO, 0.0)).is_err());
    assert_eq!(whole(&document), before);
}

#[test]
fn a_shaded_path_stays_one_path_when_it_is_moved_and_its_copy_is_another() {
    let shading = Shading::radial(Default::default(), 2.0, [(0.0, Color::rgb(0, 0, 0))]);
    let (path, shift) =
        (Compound::new(Fill::default().with_shading(shading.clone())), DAffine3::from_translation(DVec3::X));
    let ring =
        [2.0, 1.0].map(|radius| Curve::from(BSpline::circle(DVec3::ZERO, radius).unwrap()).with_compound(path.clone()));
    let mut document = all_selected(ring.to_vec());
    document.transform(MOVE, &shift).unwrap();
    assert_eq!(
        document.selected_curve().unwrap().fill().unwrap().shading.as_deref(),
        Some(&shading.transformed(&shift))
    );
    document.select(1, None);
    document.transform(MOVE, &shift).unwrap();
    document.select_many([0, 1]);
    document.duplicate(DVec3::Y).unwrap();
    assert_eq!((document.path_of(1), document.path_of(2), document.selected_count()), (vec![0, 1], vec![2, 3], 2));
}

#[test]
fn a_style_edit_gives_the_others_only_what_changed() {
    let wide = Style::default().with_width(Width::Pixels(9.0));
    let mut document = all_selected(vec![line([0.0; 2], [1.0; 2]), line([2.0; 2], [3.0; 2]).with_style(wide.clone())]);
    document.set_style(Style::default().with_color(Color::rgb(1, 2, 3))).unwrap();
    assert_eq!(whole(&document).curves[1].style, wide.with_color(Color::rgb(1, 2, 3)));
}

#[test]
fn every_family_is_split_and_joined_again_without_a_change_of_length() {
    for original in shapes() {
        let mut document = document(original);
        let spline = document.selected_curve().unwrap().spline().clone();
        let [start, end] = spline.domain();
        let at = start + (end - start) * 0.37;
        assert!(document.split(0, start).is_err());
        document.split(0, at).unwrap();
        assert!(document.selected_curve().unwrap().spline().points()[0].distance(spline.eval(at).unwrap()) < 1e-12);
        if !spline.is_closed() {
            document.select_many([1, 0]);
            assert_eq!(document.join().unwrap(), 0);
        }
        let [joined] = &whole(&document).curves[..] else { panic!("one curve should be left") };
        assert!((joined.spline().length(0.0) / spline.length(0.0) - 1.0).abs() < 1e-9);
        assert_eq!(joined.spline().is_closed(), spline.is_closed());
    }
}

#[test]
fn sides_in_any_order_and_direction_join_into_a_polygon_and_a_gap_is_bridged() {
    let [a, b, c, d] = [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 3.0]];
    let mut document = all_selected(vec![line(a, b), line(c, d), line(a, d), line(c, b)]);
    assert_eq!(document.join().unwrap(), 0);
    assert!((geometry::area_of(document.selected_curve().unwrap().spline()).unwrap() - 12.0).abs() < 1e-12);
    let mut document = all_selected(vec![line(a, b), line([9.0, 0.0], [5.0, 0.0])]);
    assert_eq!((document.join().unwrap(), shape(&document).points().len()), (1, 4));
}

#[test]
fn an_anchor_takes_its_handles_along_and_a_smooth_one_stays_smooth() {
    let mut document = Document { links_handles: true, ..Document::default() };
    document.begin_pen_draft();
    for (x, pull) in [(0.0, DVec3::ZERO), (3.0, DVec3::ZERO), (6.0, DVec3::Y), (9.0, DVec3::ZERO)] {
        document.place_anchor(DVec3::X * x);
        document.pull_handles(pull);
    }
    document.finish_draft(Family::default()).unwrap();
    for (index, to) in [(0, dvec3(0.0, 3.0, 0.0)), (6, dvec3(6.0, 2.0, 0.0)), (7, dvec3(8.0, 2.0, 0.0))] {
        document.select_handle(Some(Handle::Point(index)));
        document.move_handle(to).unwrap();
    }
    let points = shape(&document).points().to_vec();
    assert_eq!([points[1], points[2], points[5]], [dvec3(1.0, 2.0, 0.0), dvec3(2.0, 1.0, 0.0), dvec3(5.0, 2.0, 0.0)]);
}

#[test]
fn circles_are_told_from_ellipses_and_areas_agree_with_their_formulas() {
    let (center, tilt) = (dvec3(3.0, -2.0, 7.0), rotation(DVec3::ZERO, DVec3::X, 33.0));
    let arc = geometry::circle_of(&BSpline::arc(center, 2.5, 0.4, -4.0).unwrap().transformed(&tilt).unwrap()).unwrap();
    assert!(
        arc.is_exact && (arc.radius - 2.5).abs() < 1e-12 && arc.center.distance(tilt.transform_point3(center)) < 1e-12
    );
    let ellipse = BSpline::ellipse(center, DVec3::X * 2.0, DVec3::Z * 2.02).unwrap();
    assert_eq!(geometry::circle_of(&ellipse), None);
    assert!((geometry::area_of(&ellipse).unwrap() - PI * 4.04).abs() < 1e-9);
    let quarter = [DVec3::X, dvec3(1.0, 0.5523, 0.0), dvec3(0.5523, 1.0, 0.0), DVec3::Y];
    assert!(!geometry::circle_of(&BSpline::bezier(quarter.to_vec()).unwrap()).unwrap().is_exact);
    assert_eq!(geometry::area_of(&BSpline::polyline(ring(5), true).unwrap()), None);
}

#[test]
fn units_are_set_and_converted_in_steps_that_can_be_undone() {
    let mut document = all_selected(vec![line([0.0; 2], [2.0, 0.0])]);
    document.set_units(Units::from_symbol("in"));
    document.end_gesture();
    assert!(document.is_modified());
    document.convert_units(Units::from_symbol("mm").unwrap()).unwrap();
    assert_eq!(shape(&document).points()[1].x, 50.8);
    (0..2).for_each(|_| document.undo());
    assert_eq!((document.units(), shape(&document).points()[1].x, document.is_modified()), (None, 2.0, false));
}
