mod arranging;
mod no_loss;

use loftline::glam::{DVec3, dvec3};
use loftline::scene::{Curve, Scene, Shape, Surface};
use loftline::spline::BSpline;
use loftline::surface::BSplineSurface;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn ring(count: usize) -> Vec<DVec3> {
    (0..count).map(|i| i as f64 * 0.8).map(|t| dvec3(t.cos() * (3.0 + t), t.sin() * 3.0, t / 4.0)).collect()
}

fn document(shape: Shape) -> Document {
    let mut document = Document::new(Scene::new(vec![Curve::from_shape(shape).unwrap()]));
    document.select(0, None);
    document
}

fn shape(document: &Document) -> Shape {
    document.selected_curve().unwrap().shape().into_owned()
}

fn whole(document: &Document) -> Scene {
    document.scene(|_| true)
}

/// A unit square that starts at `x`.
fn patch(x: f64) -> Surface {
    let corners = vec![dvec3(x, 0.0, 0.0), dvec3(x, 1.0, 0.0), dvec3(x + 1.0, 0.0, 0.0), dvec3(x + 1.0, 1.0, 0.0)];
    Surface::from(BSplineSurface::bezier([2, 2], corners).unwrap())
}

/// Every family, and B-splines and chains with all that makes them awkward.
fn shapes() -> Vec<Shape> {
    let weights = Some(vec![1.0, 2.0, 0.5, 1.0, 3.0, 1.0, 0.7]);
    let bspline = |knots: &[f64], multiplicities, closed| Shape::BSpline {
        degree: 3,
        points: ring(7),
        weights: weights.clone(),
        knots: Some(knots.to_vec()),
        multiplicities,
        closed,
    };
    let mut shapes: Vec<_> = Family::ALL.iter().map(|row| row.0.over(ring(7)).unwrap()).collect();
    shapes.push(bspline(&[0.0, 1.0, 2.5, 4.0], Some(vec![4, 2, 1, 4]), false));
    shapes.push(bspline(&[-2.0, -1.0, 0.0, 0.5, 2.0, 3.0, 4.0, 6.0, 7.0], None, false));
    shapes.push(bspline(&[0.0, 1.0, 1.5, 1.5, 3.0, 3.2, 3.6, 4.0], None, true));
    shapes.push(Shape::Bezier { degree: Some(3), points: ring(7), weights });
    shapes
}

fn assert_same_curve(before: &BSpline, after: &BSpline) {
    assert_eq!(before.domain(), after.domain());
    let [start, end] = before.domain();
    for u in (0..=64).map(|i| start + (end - start) * f64::from(i) / 64.0) {
        assert!(before.eval(u).unwrap().distance(after.eval(u).unwrap()) < 1e-9, "at {u}");
    }
}

#[test]
fn a_drag_is_one_step_and_touches_one_curve() {
    let curves = [ring(5), ring(6)].map(|points| Curve::from(BSpline::clamped(3, points).unwrap()));
    let mut document = Document::new(Scene::new(curves.to_vec()));
    document.take_touched();
    document.select(1, Some(Handle::Point(2)));
    (1..=5).for_each(|step| document.move_handle(DVec3::splat(f64::from(step))).unwrap());
    assert_eq!(Vec::from_iter(document.take_touched()), [1]);
    assert!(document.is_modified() && document.outline_revision() == 0);
    document.undo();
    assert_eq!(
        (whole(&document).curves, document.undo_label(), document.is_modified()),
        (curves.to_vec(), None, false)
    );
    document.redo();
    assert_eq!(shape(&document).points()[2], DVec3::splat(5.0));
}

#[test]
fn undoing_past_a_save_is_a_modification() {
    let mut document = document(Family::Natural.over(ring(4)).unwrap());
    document.move_by(DVec3::X).unwrap();
    document.mark_saved();
    document.undo();
    assert!(document.is_modified());
    document.move_by(DVec3::Y).unwrap();
    assert!(document.is_modified() && document.redo_label().is_none());
}

#[test]
fn stepping_starts_on_the_first_point_visits_tangents_and_goes_round() {
    let mut document = document(Family::Hermite.over(ring(2)).unwrap());
    document.deselect();
    let visited = [(); 5].map(|()| {
        document.select_next_handle(true);
        document.selected_handle().unwrap().0
    });
    assert_eq!(visited, [Handle::Point(0), Handle::Tangent(0), Handle::Point(1), Handle::Tangent(1), Handle::Point(0)]);
    document.select_next_handle(false);
    document.move_handle(ring(2)[1] + DVec3::Y).unwrap();
    let derivative = document.selected_curve().unwrap().spline().derivative(1.0, 1).unwrap();
    assert!(derivative.distance(DVec3::Y * 3.0) < 1e-12);
}

#[test]
fn knot_and_degree_commands_keep_the_shape() {
    let commands: [fn(&mut Document) -> anyhow::Result<()>; 5] = [
        |document| document.insert_knot(0.3),
        |document| document.insert_knot(document.selected_curve().unwrap().spline().domain()[1] - 0.1),
        Document::raise_degree,
        Document::convert_to_bezier_form,
        Document::convert_to_bspline,
    ];
    for original in shapes() {
        for (index, command) in commands.iter().enumerate() {
            let mut document = document(original.clone());
            command(&mut document).unwrap();
            assert_same_curve(&original.to_spline().unwrap(), document.selected_curve().unwrap().spline());
            assert!(index >= 2 || shape(&document).is_closed() == original.is_closed());
        }
    }
}

#[test]
fn points_come_and_go_anywhere_in_every_family() {
    for original in shapes() {
        for index in 0..7 {
            let mut document = document(original.clone());
            document.select_handle(Some(Handle::Point(index)));
            document.add_point_after_selected().unwrap();
            assert!(shape(&document).points().len() > 7 && shape(&document).family() == original.family());
            document.delete_point().unwrap();
            assert_eq!(shape(&document).points().len(), 7, "{original:?}");
            while document.delete_point().is_ok() {}
            assert!(shape(&document).points().len() <= 4, "{original:?}");
        }
    }
}

#[test]
fn a_new_point_goes_into_the_nearest_side_or_past_the_nearest_end() {
    for (x, index) in [(-1.0, 0), (0.5, 1), (1.5, 2), (3.0, 3)] {
        let mut document = document(Family::CatmullRom.over(vec![DVec3::ZERO, DVec3::X, DVec3::X * 2.0]).unwrap());
        document.add_point_at(dvec3(x, 0.2, 0.0)).unwrap();
        assert_eq!(document.selected_handle(), Some((Handle::Point(index), dvec3(x, 0.2, 0.0))));
    }
}

#[test]
fn curves_close_open_and_change_family_over_the_same_points() {
    for original in
        shapes().into_iter().filter(|shape| !matches!(Family::of(shape), Family::Matrix) && !is_closed(shape))
    {
        let mut document = document(original.clone());
        document.set_closed(true).unwrap();
        assert!(document.selected_curve().unwrap().spline().is_closed(), "{original:?}");
        document.set_closed(false).unwrap();
        assert_eq!(shape(&document).points(), ring(7));
        for (family, name, _) in Family::ALL {
            document.set_family(family).unwrap();
            assert_eq!((shape(&document).family(), shape(&document).points()), (name, &ring(7)[..]));
        }
    }
}

#[test]
fn a_knot_passes_its_neighbours_and_lowers_the_continuity_where_it_lands_on_one() {
    let mut document = document(Family::BSpline.over(ring(7)).unwrap());
    document.move_knot(1.0, 3.0).unwrap();
    let joints = document.selected_curve().unwrap().spline().joints();
    assert_eq!(
        Vec::from_iter(joints.iter().map(|joint| (joint.parameter, joint.parametric))),
        [(2.0, Some(2)), (3.0, Some(1))]
    );
    assert!(document.move_knot(2.0, 4.0).is_err() && document.move_knot(2.5, 1.0).is_err());
}

#[test]
fn coincident_points_move_together_unless_told_otherwise() {
    let mut circle = document(Shape::from(&BSpline::circle(DVec3::ZERO, 1.0).unwrap()));
    circle.select_next_handle(true);
    circle.move_by(DVec3::X).unwrap();
    assert!(circle.selected_curve().unwrap().spline().is_closed());
    circle.welds = false;
    circle.move_by(DVec3::X).unwrap();
    assert!(!circle.selected_curve().unwrap().spline().is_closed());

    let scene = Scene::default().with_surfaces(vec![patch(0.0), patch(1.0)]);
    let mut patches = Document::new(scene.clone());
    patches.select(0, Some(Handle::Point(3)));
    patches.move_by(DVec3::Z).unwrap();
    assert_eq!(patches.get(1).unwrap().controls()[1], DVec3::ONE);
    patches.set_weight(3.0).unwrap();
    assert_eq!(patches.get(1).unwrap().weight(1), Some(3.0));
    patches.undo();
    patches.undo();
    assert_eq!(whole(&patches), scene);
}

#[test]
fn hiding_deselects_is_no_modification_and_can_be_undone() {
    let mut document = document(Family::Polyline.over(ring(3)).unwrap());
    document.set_layer_hidden(None, true);
    assert!(document.selection().is_none() && document.bounds().is_none() && !document.is_modified());
    assert_eq!(whole(&document).curves.len(), 1);
    document.undo();
    assert!(document.selection().is_some() && document.is_visible(0) && !document.is_modified());
}

#[test]
fn a_file_s_hidden_layers_start_hidden_and_are_saved_so_until_they_are_shown() {
    let mut scene = whole(&document(Family::Polyline.over(ring(3)).unwrap()));
    (scene.curves[0].layer, scene.hidden_layers) = (Some("Old".into()), ["Old".into()].into());
    let mut document = Document::new(scene.clone());
    assert!(!document.is_visible(0) && whole(&document) == scene);
    document.set_layer_hidden(Some("Old"), false);
    assert!(document.is_visible(0) && whole(&document).hidden_layers.is_empty());
}

#[test]
fn a_page_is_saved_again_and_a_duplicate_has_a_fill_of_its_own() {
    let svg =
        "<svg viewBox='0 0 9 9'><linearGradient id='a'><stop/></linearGradient><circle r='1' fill='url(#a)'/></svg>";
    let scene = loftline::formats::read(svg.as_bytes(), "svg", &Default::default()).unwrap().scene;
    let mut document = Document::new(scene.clone());
    assert!(scene.page.is_some() && whole(&document) == scene);
    document.select(0, None);
    document.duplicate(DVec3::X).unwrap();
    let curves = whole(&document).curves;
    let origin = |index: usize| curves[index].fill().unwrap().shading.as_ref().unwrap().model_from_shading.translation;
    assert!(!curves[0].shares_path_with(&curves[1]) && origin(1) == origin(0) + DVec3::X);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_run_of_commands_is_undone_and_redone_exactly(
        commands in prop::collection::vec((0..16_u8, 0..8_usize, -1.0..5.0_f64), 1..60),
    ) {
        let mut document = Document::new(Scene::new(shapes().into_iter().map(|it| Curve::from_shape(it).unwrap()).collect()));
        let mut history = vec![whole(&document)];
        for (command, choice, value) in commands {
            let revision = document.revision();
            let result = match command {
                0 => { document.select(choice + usize::from(value > 2.0) * 4, Some(Handle::Point(choice))); Ok(()) }
                1 => { document.select_next_handle(value > 2.0); Ok(()) }
                2 => document.move_by(DVec3::splat(if choice == 0 { f64::NAN } else { value })),
                3 => document.set_weight(value),
                4 => document.add_point_at(dvec3(value, choice as f64, 0.0)),
                5 => document.add_point_after_selected(),
                6 | 7 => document.delete_point(),
                8 => document.set_family(Family::ALL[choice].0),
                9 => document.set_closed(value > 2.0),
                10 => document.insert_knot(value),
                11 => document.move_knot(choice as f64, value.round()),
                12 => document.raise_degree(),
                13 => Family::ALL[choice].0.over(ring(value as usize)).and_then(|it| document.paste(whole(&self::document(it)))),
                14 => document.duplicate(DVec3::X),
                _ => document.delete_selected(),
            };
            document.end_gesture();
            prop_assert!(result.is_ok() || document.revision() == revision);
            if document.revision() != revision {
                history.push(whole(&document));
            }
        }
        for earlier in history.iter().rev().skip(1) {
            document.undo();
            prop_assert_eq!(&whole(&document), earlier);
        }
        prop_assert!(!document.is_modified());
        for later in &history[1..] {
            document.redo();
            prop_assert_eq!(&whole(&document), later);
        }
    }
}
