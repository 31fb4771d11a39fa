//! Lit strokes, highlights, and picking what the picture shows.

use loftline::glam::{DVec2, DVec3, dvec3};
use loftline::scene::{Cap, Color, Style, Width};
use loftline::spline::BSpline;
use loftline::{Camera, CurveSet, DepthUse, Layer, Placement, Target, View, ViewSettings, wgpu};

use crate::curves::Random;
use crate::frame::{Host, VIEWPORT, gpu, line, on_every_backend, set_of, snapping_slack, unit_view};
use crate::strokes::{pixels, wave};

/// A colour that tells which curve it belongs to.
fn color_of(index: usize) -> Color {
    Color::rgb(index as u8, (index >> 8) as u8, 0)
}

/// Another, with no relation to the first. A blend of two strands is never a third's colour in both.
fn check_color_of(index: usize) -> Color {
    let mut random = Random(index as u64);
    let [red, green, blue] = [(); 3].map(|()| random.between(0.0, 256.0) as u8);
    Color::rgb(red, green, blue)
}

#[test]
fn a_pick_agrees_with_the_picture_of_ten_thousand_strands() {
    let mut random = Random(9);
    let size = loftline::glam::UVec2::new(640, 360);
    for (width, depth) in [
        (Width::Pixels(3.0), DepthUse::Write),
        (Width::Model(0.012), DepthUse::Write),
        (Width::Pixels(3.0), DepthUse::Test),
    ] {
        let (mut set, mut ids) = (CurveSet::new(), Vec::new());
        for _ in 0..10_000 {
            let root = dvec3(random.between(-1.0, 1.0), random.between(-1.0, 1.0), 0.0);
            let lean = random.walk(1, dvec3(0.15, 0.15, 0.05))[0];
            let strand =
                BSpline::bezier([0.0, 0.3, 0.7, 1.0].map(|t| root + DVec3::Z * 0.3 * t + lean * t * t).to_vec())
                    .unwrap();
            ids.push(set.insert(&strand, &Style::default().with_width(width)).unwrap());
        }
        let camera = Camera::look_at(dvec3(0.3, -2.2, 1.4), DVec3::ZERO, DVec3::Z, 0.7).unwrap();
        let settings = ViewSettings::new(camera.clip_from_model(16.0 / 9.0, set.bounds()), size).with_depth(depth);
        let [picture, check] = [color_of, check_color_of].map(|color| {
            ids.iter().for_each(|&id| set.set_color(id, color(id.index())).unwrap());
            gpu().draw_picture(&mut [Layer::Curves(&mut set)], &settings, Color::TRANSPARENT).unwrap()
        });
        let (mut covered, mut agreed) = (0, 0);
        for (at, &pixel) in picture.rgba.as_chunks::<4>().0.iter().enumerate().step_by(23) {
            let (index, hit) = (usize::from(pixel[0]) | usize::from(pixel[1]) << 8, || {
                set.pick_drawn(&settings, DVec2::new((at % 640) as f64, (at / 640) as f64) + 0.5)
            });
            if [pixel, check.rgba.as_chunks().0[at]] == [color_of(index).0, check_color_of(index).0] {
                covered += 1;
                agreed += usize::from(hit().is_some_and(|hit| hit.curve.index() == index));
            } else if pixel[3] == 0 {
                assert_eq!(hit(), None);
            }
        }
        println!("{agreed} of {covered} pixels agree");
        let most_wrong = 0.01 * snapping_slack(gpu()) * covered as f64;
        assert!(
            covered > 1000 && (covered - agreed) as f64 <= most_wrong,
            "{width:?}, {depth:?}: {agreed} of {covered}"
        );
    }
}

#[test]
fn a_pick_goes_by_width_caps_and_taper() {
    let stroke = line([20.0, 64.0, 0.0], [100.0, 64.0, 0.0]);
    let hits = |style: Style, x: f64, y: f64| {
        set_of(&[(&stroke, &style)]).pick_drawn(&unit_view(), DVec2::new(x, y)).is_some()
    };
    let wide = || pixels(20.0);
    assert!(hits(wide(), 60.0, 73.5) && !hits(wide(), 60.0, 74.5));
    assert!(hits(wide(), 11.0, 64.0) && !hits(wide(), 11.0, 72.0));
    assert!(hits(wide().with_cap(Cap::Square), 109.0, 72.0) && !hits(wide().with_cap(Cap::Butt), 19.0, 64.0));
    assert!(hits(wide().with_taper([1.0, 0.0]), 60.0, 68.5) && !hits(wide().with_taper([1.0, 0.0]), 60.0, 69.5));
}

#[test]
fn a_hairline_is_picked_across_the_least_width() {
    let (stroke, view) = (line([20.0, 64.0, 0.0], [100.0, 64.0, 0.0]), unit_view().with_least_width(3.0));
    let hits = |width, y| set_of(&[(&stroke, &pixels(width))]).pick_drawn(&view, DVec2::new(60.0, y)).is_some();
    assert!(hits(0.1, 65.4) && !hits(0.1, 65.6) && !hits(0.0, 64.0));
}

#[test]
fn a_highlight_outlines_a_curve_in_front_of_the_rest_and_leaves_its_style() {
    let (red, halo) = (Color::rgb(255, 0, 0), Color::rgb(0, 0, 255));
    let (chosen, over) = (line([10.0, 64.0, 0.0], [118.0, 64.0, 0.0]), line([64.0, 0.0, 0.0], [64.0, 128.0, 0.0]));
    let settings = unit_view().with_highlight(3.0, halo);
    on_every_backend(|host| {
        for style in [pixels(4.0).with_color(red), pixels(4.0).with_color(red).with_taper([1.0, 1.0])] {
            let (mut set, mut view) = (CurveSet::new(), View::new());
            let id = set.insert(&chosen, &style).unwrap();
            set.insert(&over, &pixels(20.0)).unwrap();
            let (plain, _) = host.frame(&mut set, &mut view, &settings);
            set.set_highlighted(id, true).unwrap();
            let (image, info) = host.frame(&mut set, &mut view, &settings);
            let column = [64, 65, 66, 68, 69].map(|y| image.at(64, y));
            assert_eq!((column, info.dispatches), ([red.0, red.0, halo.0, halo.0, [0, 0, 0, 255]], 0));
            set.set_highlighted(id, false).unwrap();
            assert!(host.frame(&mut set, &mut view, &settings).0 == plain);

            let (object, _) =
                set.insert_object(&[loftline::scene::Curve::from(chosen.clone()).with_style(style)]).unwrap();
            let raised = |y| Placement::new(loftline::glam::DAffine3::from_translation(DVec3::Y * y));
            let instances = [20.0, 40.0].map(|y| set.place(object, raised(y)).unwrap());
            set.set_instance_highlighted(instances[1], true).unwrap();
            let (image, _) = host.frame(&mut set, &mut view, &settings);
            assert_eq!([84, 87, 104, 107].map(|y| image.at(30, y)), [red.0, [0; 4], red.0, halo.0]);
        }
    });
}

#[test]
fn a_lit_stroke_is_shaded_across_its_width_and_keeps_its_outline() {
    let style = pixels(30.0).with_color(Color::rgb(200, 200, 200));
    let tube = line([0.0, 64.0, 0.0], [128.0, 64.0, 0.0]);
    on_every_backend(|host| {
        let image = host.draw(&[(&tube, &style.clone().with_lit(true))], &unit_view());
        // The main light is from above, at 38 degrees to the line of sight across this tube.
        let brightest = (49..79).max_by_key(|&y| image.at(64, y)[0]).unwrap();
        assert!((69..=73).contains(&brightest) && image.at(64, 50)[0] + 60 < image.at(64, brightest)[0], "{brightest}");
        assert!((10..118).all(|x| image.at(x, 60) == image.at(64, 60)));

        // As a strip, and as a sheet.
        for style in [pixels(3.9).with_taper([1.0, 0.5]), pixels(7.0).with_taper([1.0, 0.5]).with_dash([9.0, 9.0])] {
            let [lit, flat] =
                [true, false].map(|is_lit| host.draw(&[(&wave(), &style.clone().with_lit(is_lit))], &unit_view()));
            assert!(lit != flat && lit.0.iter().zip(&flat.0).all(|(a, b)| a[3] == b[3]));
        }
    });
}

#[test]
fn lit_strokes_that_cross_meet_as_tubes_do() {
    // Two tubes of radius 15 cross, the second 6 nearer. Each shows where its own front is the nearer one.
    let tube = |color| pixels(0.0).with_width(Width::Model(30.0)).with_color(color).with_lit(true);
    let (across, up) = (line([0.0, 64.0, 0.0], [128.0, 64.0, 0.0]), line([64.0, 0.0, 6.0], [64.0, 128.0, 6.0]));
    let (red, blue) = (tube(Color::rgb(255, 0, 0)), tube(Color::rgb(0, 0, 255)));
    let target = Target::new(wgpu::TextureFormat::Rgba8Unorm)
        .with_depth(wgpu::TextureFormat::Depth32Float, wgpu::CompareFunction::Less);
    let mut host = Host::new(gpu(), target);
    for order in [[(&across, &red), (&up, &blue)], [(&up, &blue), (&across, &red)]] {
        let mut set = set_of(&order);
        let mut camera = Camera::default();
        (camera.target, camera.height) = (dvec3(64.0, 64.0, 0.0), 128.0);
        let settings = ViewSettings::new(camera.clip_from_model(1.0, set.bounds()), VIEWPORT);
        let (image, _) = host.frame(&mut set, &mut View::new(), &settings);
        for (x, y) in (51..77).flat_map(|x| (51..77).map(move |y| (x, y))) {
            let [of_up, of_across] = [x, y].map(|at| (225.0 - (at as f64 - 63.5).powi(2)).sqrt());
            let (lead, [red, _, blue, _]) = (of_up + 6.0 - of_across, image.at(x, y));
            let picked = set.pick_drawn(&settings, DVec2::new(x as f64 + 0.5, 127.5 - y as f64)).unwrap();
            let picks_up = std::ptr::eq(order[picked.curve.index()].0, &up);
            assert!(lead.abs() < 0.4 || (blue > red, picks_up) == (lead > 0.0, lead > 0.0), "{x}, {y}");
        }
    }
}
