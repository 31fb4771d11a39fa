//! Objects placed by affine maps, and edits that cost less than the curves they change.

use loftline::glam::{DAffine3, DMat3, DQuat, DVec2, DVec3, dvec3};
use loftline::scene::{Color, Curve, Style, Width};
use loftline::spline::BSpline;
use loftline::{CurveSet, GpuError, Placement, View};

use crate::curves::Random;
use crate::frame::{SIZE, gpu, line, on_every_backend, pinhole, set_of, through_pinhole, unit_view, window};
use crate::outline::{Outline, samples, trace};
use crate::planning::{plain_host, scattered};
use crate::strokes::{pixels, wave};

fn object_of(spline: &BSpline, style: &Style) -> (CurveSet, loftline::ObjectId) {
    let mut set = CurveSet::new();
    let (object, _) = set.insert_object(&[Curve::from(spline.clone()).with_style(style.clone())]).unwrap();
    (set, object)
}

#[test]
fn the_tolerance_holds_under_any_map() {
    let spline = Random(4).spline(3, DVec3::splat(0.4), 3.0);
    let center = DAffine3::from_translation(-spline.bounds().center());
    let maps = [
        DMat3::from_quat(DQuat::from_rotation_y(0.7)),
        DMat3::from_cols_array(&[3.0, 0.1, 0.0, 2.0, 0.4, 0.3, 0.0, 0.0, -1.0]),
        DMat3::from_diagonal(dvec3(-2.0, 2.0, 0.0)),
        DMat3::from_cols_array(&[1.0, 2.0, 0.0, 2.0, 4.0, 0.0, -1.0, -2.0, 0.0]),
    ];
    on_every_backend(|host| {
        for matrix in maps {
            let map = DAffine3::from_mat3_translation(matrix, dvec3(0.1, 0.0, -2.0)) * center;
            let (mut set, object) = object_of(&spline, &pixels(2.0));
            set.place(object, Placement::new(map)).unwrap();
            let path: Vec<_> =
                samples(&spline, 600).into_iter().map(|point| through_pinhole(map.transform_point3(point))).collect();
            let (image, _) = host.frame(&mut set, &mut View::new(), &pinhole(0.01));
            assert!(image.ink() > 30.0);
            Outline::round(&path, 2.0).assert_drawn(&image, 1.0, &format!("{matrix}"));
        }
    });
}

#[test]
fn an_instance_is_exact_far_from_the_origin_at_any_scale_and_zoom() {
    let outline = Outline::round(&trace(&wave()), 3.0);
    on_every_backend(|host| {
        for (corner, pixel) in [(DVec2::new(5e8, -7e8), 1e-4), (DVec2::ZERO, 1e-60), (DVec2::ZERO, 1e60)] {
            let (mut set, object) = object_of(&wave(), &pixels(3.0));
            let map = DAffine3::from_translation(corner.extend(0.0)) * DAffine3::from_scale(DVec3::splat(pixel));
            set.place(object, Placement::new(map)).unwrap();
            let (image, info) =
                host.frame(&mut set, &mut View::new(), &window(corner + pixel * SIZE as f64 / 2.0, pixel));
            outline.assert_drawn(&image, 1.0, &format!("{pixel:e} at {corner}"));
            assert_eq!(info.refined_segments, 0);
        }
        // A unit circle, placed ten billion pixels across.
        let (mut set, object) = object_of(&BSpline::circle(DVec3::ZERO, 1.0).unwrap(), &pixels(3.0));
        set.place(
            object,
            Placement::new(DAffine3::from_scale(DVec3::splat(1e10))).with_tint(Color([255, 255, 255, 128])),
        )
        .unwrap();
        let (center, along) = (DVec2::from_angle(0.7), DVec2::from_angle(0.7).perp() * 100.0);
        let (image, _) = host.frame(&mut set, &mut View::new(), &window(center * 1e10, 1.0));
        Outline::round(&[64.0 - along, 64.0 + along], 3.0).assert_drawn(&image, 128.0 / 255.0, "a huge circle");
    });
}

#[test]
fn instances_draw_like_copies_with_their_tints_widths_and_order() {
    let style = pixels(0.0).with_width(Width::Model(2.0)).with_color(Color::rgb(255, 200, 100)).with_dash([6.0, 4.0]);
    let (stroke, own) = (line([0.0, 0.0, 0.0], [28.0, 0.0, 0.0]), line([64.0, 0.0, 0.0], [64.0, 128.0, 0.0]));
    let tints = [Color::rgb(255, 0, 255), Color::rgb(0, 255, 0), Color::rgb(0, 0, 0)];
    let map = |i: usize| {
        DAffine3::from_scale_rotation_translation(
            DVec3::splat(3.0),
            DQuat::from_rotation_z(0.3 * i as f64),
            dvec3(20.0, 40.0, 0.0),
        )
    };
    on_every_backend(|host| {
        let (mut set, object) = object_of(&stroke, &style);
        let placed = [0, 1, 2].map(|i| set.place(object, Placement::new(map(i)).with_tint(tints[i])).unwrap());
        set.insert(&own, &pixels(5.0)).unwrap();
        set.set_placement(placed[2], Placement::new(map(2)).with_visible(false)).unwrap();
        let (image, _) = host.frame(&mut set, &mut View::new(), &unit_view());

        let copy = |color| pixels(0.0).with_width(Width::Model(6.0)).with_color(color).with_dash([18.0, 12.0]);
        let [first, second] = [0, 1].map(|i| stroke.transformed(&map(i)).unwrap());
        let copies =
            [(&own, &pixels(5.0)), (&first, &copy(Color::rgb(255, 0, 100))), (&second, &copy(Color::rgb(0, 200, 0)))];
        let expected = host.draw(&copies, &unit_view());
        for (at, (found, expected)) in image.0.iter().zip(&expected.0).enumerate() {
            assert!(
                found.iter().zip(expected).all(|(a, b)| a.abs_diff(*b) <= 2),
                "{found:?} at {at}, not {expected:?}"
            );
        }

        let hit = set.pick_drawn(&unit_view(), DVec2::new(23.0, 128.0 - 40.5)).unwrap();
        assert_eq!((hit.curve.index(), hit.instance), (0, Some(placed[1])));
        set.remove_object(object).unwrap();
        assert!(set.len() == 1 && set.remove_instance(placed[0]) == Err(GpuError::UnknownInstance));
        assert_eq!(set.place(object, Placement::default()), Err(GpuError::UnknownObject));
    });
}

#[test]
fn moving_instances_takes_no_dispatches_of_their_own_and_uploads_no_curve() {
    let (mut host, mut view) = (plain_host(), View::new());
    let dispatches = [200, 900].map(|count| {
        let (mut set, object) = object_of(&wave(), &pixels(1.0));
        let at =
            |i: u32| Placement::new(DAffine3::from_translation(dvec3(f64::from(i % 30), f64::from(i / 30), 0.0) * 9.0));
        let placed: Vec<_> = (0..count).map(|i| set.place(object, at(i)).unwrap()).collect();
        host.frame(&mut set, &mut view, &window(DVec2::splat(200.0), 5.0));
        (1..).zip(&placed).for_each(|(i, &instance)| set.set_placement(instance, at(i)).unwrap());
        assert_eq!(set.set_placement(placed[0], Placement::new(DAffine3::NAN)), Err(GpuError::Placement));
        assert_eq!(set.placement(placed[0]), Some(at(1)));
        let (_, info) = host.frame(&mut set, &mut view, &window(DVec2::splat(200.0), 5.0).with_line_count(true));
        assert_eq!(view.segment_count(), Some(u64::from(count) * wave().bezier_segments().iter().len() as u64));
        assert!(info.uploaded_bytes <= 180 * count as usize, "{info:?}");
        info.dispatches
    });
    // Each of the four prefix sums may need one more level.
    assert!(dispatches[1] <= dispatches[0] + 8, "{dispatches:?}");
}

#[test]
fn a_new_colour_or_dash_offset_is_drawn_without_a_dispatch() {
    let (red, stroke) = (Color::rgb(255, 0, 0), line([4.0, 20.0, 0.0], [204.0, 20.0, 0.0]));
    let dashed = pixels(4.0).with_cap(loftline::scene::Cap::Butt).with_dash([12.0, 8.0]);
    on_every_backend(|host| {
        let (mut set, mut view) = (set_of(&[(&stroke, &dashed)]), View::new());
        let id = set.insert(&wave(), &pixels(2.0)).unwrap();
        host.frame(&mut set, &mut view, &unit_view());
        set.set_color(id, red).unwrap();
        let settings = unit_view().with_default_color(Color::rgb(0, 90, 0));
        let (image, info) = host.frame(&mut set, &mut view, &settings);
        assert_eq!((info.dispatches, info.uploaded_bytes), (0, 16));
        assert!(image == host.draw(&[(&stroke, &dashed), (&wave(), &pixels(2.0).with_color(red))], &settings));

        // A quarter of the pattern is 5 pixels.
        let (moved, info) = host.frame(&mut set, &mut view, &settings.with_dash_offset(-2.75));
        assert!(info.dispatches == 0 && (10..100).all(|x| moved.at(x + 5, 20)[3].abs_diff(image.at(x, 20)[3]) <= 1));
        assert!(moved.alpha(20, 20) > 0.99 && moved.alpha(25, 20) < 0.01);

        set.set_color(id, red.with_alpha(100)).unwrap();
        let translucent = pixels(2.0).with_color(red.with_alpha(100));
        assert!(
            host.frame(&mut set, &mut view, &settings).0
                == host.draw(&[(&stroke, &dashed), (&wave(), &translucent)], &settings)
        );
    });
}

#[test]
fn scattered_edits_upload_in_proportion_to_their_number() {
    let curves = scattered(100_000, &pixels(1.0));
    let (mut host, (mut set, ids)) = (plain_host(), CurveSet::of(&curves).unwrap());
    let each = host.renderer.upload(&gpu().queue, &mut set).unwrap() / curves.len();
    for count in [40, 4000, 4200, 9000] {
        let edited = (0..count).map(|i| i * 7919 % curves.len());
        edited.for_each(|i| set.replace(ids[i], &curves[i].spline().reversed(), &curves[i].style).unwrap());
        assert_eq!(host.renderer.upload(&gpu().queue, &mut set).unwrap(), each * count);
    }
}

#[test]
fn points_set_in_bulk_draw_like_curves_made_one_by_one() {
    let mut random = Random(6);
    let square = random.walk(6, DVec3::ONE);
    let likes = [
        BSpline::bezier(square[..4].to_vec()).unwrap(),
        BSpline::clamped(1, square[..3].to_vec()).unwrap(),
        random.spline(2, DVec3::ONE, 5.0),
        random.spline(5, DVec3::ONE, 1.0),
        BSpline::periodic(3, square.clone(), &[0.0, 1.0, 1.5, 3.0, 4.0, 4.2, 5.0]).unwrap(),
        BSpline::new(2, square.clone(), [[0.0; 3], [1.0; 3], [2.0; 3]].concat()).unwrap(),
    ];
    let styles = [pixels(2.0), pixels(3.0).with_dash([5.0, 4.0]), pixels(4.0).with_taper([1.0, 0.3, 1.0, 0.6])];
    let (mut host, mut set, mut view) = (plain_host(), CurveSet::new(), View::new());
    let ids = [0, 0, 1, 2, 0].map(|style| (set.insert(&wave(), &styles[style]).unwrap(), &styles[style]));
    // Twice each, so that the second time the curves have the knots already.
    for like in likes.iter().flat_map(|like| [like, like]) {
        let count = like.points().len() - if like.is_periodic() { like.degree() } else { 0 };
        let mut points: Vec<_> = ids
            .iter()
            .flat_map(|_| random.walk(count, dvec3(25.0, 25.0, 0.0)))
            .map(|point| point + dvec3(64.0, 64.0, 0.0))
            .collect();
        // One curve closes, and one is a point.
        points[count - 1] = points[0];
        points[4 * count..].fill(dvec3(9.0, 9.0, 0.0));
        set.set_points(&ids.map(|(id, _)| id), like, &points).unwrap();

        let rebuilt = |points: &[DVec3]| match like.is_periodic() {
            true => BSpline::periodic(3, points.to_vec(), &like.knots().values()[3..10]).unwrap(),
            false => BSpline::new(like.degree(), points.to_vec(), like.knots().values().to_vec()).unwrap(),
        };
        let weighted = |spline: BSpline| {
            like.weights().map_or(spline.clone(), |weights| spline.with_weights(weights.to_vec()).unwrap())
        };
        let splines: Vec<_> = points.chunks(count).map(rebuilt).map(weighted).collect();
        let expected = host.draw(&Vec::from_iter(splines.iter().zip(ids.map(|(_, style)| style))), &unit_view());
        let (image, _) = host.frame(&mut set, &mut view, &unit_view());
        assert!(image.0.iter().zip(&expected.0).all(|(a, b)| a[3].abs_diff(b[3]) <= 2), "{like:?}");
    }

    let (before, id) = (host.frame(&mut set, &mut view, &unit_view()).0, [ids[0].0]);
    let refusal =
        |set: &mut CurveSet, points: &[DVec3]| set.set_points(&id, &likes[0], points).unwrap_err().to_string();
    assert!(refusal(&mut set, &square).contains("6 points were given for 1 curves of 4"));
    assert!(refusal(&mut set, &[DVec3::ZERO, DVec3::X, DVec3::NAN, DVec3::Y]).contains("point 2 of curve 0"));
    assert!(host.frame(&mut set, &mut view, &unit_view()).0 == before);
}

#[test]
fn many_points_set_at_once_move_the_boxes_too() {
    let curves = scattered(20_000, &pixels(1.0));
    let (mut host, (mut set, ids), mut view) = (plain_host(), CurveSet::of(&curves).unwrap(), View::new());
    let (before, _) = host.frame(&mut set, &mut view, &window(DVec2::splat(512.0), 0.5));
    let points: Vec<_> =
        curves.iter().flat_map(|curve| curve.spline().points()).map(|point| point + dvec3(4096.0, 0.0, 0.0)).collect();
    set.set_points(&ids, curves[0].spline(), &points).unwrap();
    let (after, _) = host.frame(&mut set, &mut view, &window(DVec2::new(4608.0, 512.0), 0.5));
    assert!(set.bounds().unwrap().min.x > 4000.0 && before.ink() > 200.0);
    assert!(after.0.iter().zip(&before.0).all(|(a, b)| a[3].abs_diff(b[3]) <= 2));
}
